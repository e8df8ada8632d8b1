"""File names that are safe on every system."""

import re
import unicodedata

_LONGEST_NAME = 60
_WINDOWS_DEVICES = re.compile(r"con|prn|aux|nul|com\d|lpt\d")


def file_stem(name: str) -> str:
    """A name that someone typed, reduced to one that is a plain file on every system."""
    words = re.findall(r"\w+", unicodedata.normalize("NFKC", name).lower())
    stem = "-".join(words)[:_LONGEST_NAME]
    return f"{stem}_" if not stem or _WINDOWS_DEVICES.fullmatch(stem) else stem
