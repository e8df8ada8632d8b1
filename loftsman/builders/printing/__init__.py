"""A hull or half model in segments for a 3-D printer (docs/printing.md)."""
