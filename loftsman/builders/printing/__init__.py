"""A hull or half model in segments for a 3-D printer."""

from loftsman.builders.printing.kit import make_print

__all__ = ["make_print"]
