"""A design, run over ranges of its keys."""
