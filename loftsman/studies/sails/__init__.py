"""A design's sail plan."""
