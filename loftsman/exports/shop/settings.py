"""The `[sheet]` section."""

from loftsman.keys import Section


class SheetSettings(Section):
    """The stock that flat parts are cut from, and the tool: see [The shop](shop.md)."""
