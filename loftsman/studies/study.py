"""Results, ready to be printed or filed."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from loftsman.core.figures import Figure, Table
from loftsman.design.boat import Boat


@dataclass(frozen=True)
class Study:
    """`record` is for JSON. `tables` are brief enough for a screen; `notes` are sentences.

    `files` names the plots and tables that were written of it. `printed` is how much of it a
    build prints: the book has it all, unless it is not `in_the_book`.
    """

    name: str
    record: Mapping[str, object]
    figures: tuple[Figure, ...]
    tables: tuple[Table, ...] = ()
    notes: tuple[str, ...] = ()
    files: tuple[str, ...] = ()
    printed: Literal["tables", "figures", "nothing"] = "figures"
    in_the_book: bool = True


def aft_of(boat: Boat) -> int:
    """The way that x runs from her bow: 1 or -1."""
    return 1 if boat.hull.bow == "low-x" else -1


def without_rounding(value: float, size: float) -> float:
    """Nothing, if a value is so small beside `size` that it would only print as noise."""
    return 0.0 if abs(value) < 1e-6 * size else value
