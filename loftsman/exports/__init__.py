"""From hulls, parts and numbers to files."""
