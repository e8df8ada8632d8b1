"""Planks, strips and veneers (docs/planks.md)."""
