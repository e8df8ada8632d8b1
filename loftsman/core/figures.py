"""Numbers on their way to a report, which know what kind of unit they need."""

from collections.abc import Mapping
from dataclasses import dataclass

from loftsman.core.units import Measure


@dataclass(frozen=True)
class Figure:
    """A number worth reporting, in the SI unit of its measure."""

    name: str
    value: float
    measure: Measure


@dataclass(frozen=True)
class Table:
    """Rows of figures. `columns` maps each heading to its measure, or to None for text.

    A `fine` one is in inches or millimetres, whatever the size of the boat.
    """

    name: str
    columns: Mapping[str, Measure | None]
    rows: tuple[tuple[float | str, ...], ...]
    fine: bool = False
