"""The `[print]` section."""

from loftsman.keys import Section


class PrintSettings(Section):
    """A hull or half model for a 3-D printer: see [3-D printing](printing.md)."""
