"""The names that a design gives to sizes of stock."""

from collections.abc import Iterator, Mapping
from contextlib import suppress

from loftsman.core.errors import InputError
from loftsman.core.units import parse_length

# Keys that name something to be bought, in whichever section they stand.
_STOCK = [
    "thickness",
    "transom",
    "templates",
    "lifts",
    "planking",
    "kelson",
    "chine",
    "inwale",
    "rubbing_strake",
    "stem",
    "stock",
    "size",
    "bolt_diameter",
    "dowels",
]


def stock_names(keys: Mapping[str, object]) -> Iterator[tuple[float, str]]:
    """Each size in metres, with its words. Ply goes by its nominal size, whatever it measures."""
    for key, value in keys.items():
        if isinstance(value, Mapping):
            yield from stock_names(value)
        elif key in (*_STOCK, "measured"):
            for text in value if isinstance(value, list | tuple) else [value]:
                words = keys.get("thickness", text) if key == "measured" else text
                with suppress(InputError):  # it is a choice or a count, and not a size
                    yield parse_length(str(text)), " ".join(str(words).split())
