"""Where the first release's manual finds these. Their home is `core.settings`."""

from loftsman.core.settings import Section, Thickness

__all__ = ["Section", "Thickness"]
