"""Hulls drawn from a few figures, with no table."""
