"""What a rule gives: a schedule of sizes, exact and as they can be bought."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

import numpy as np

from loftsman.core.units import INCH, MILLIMETRE, Units

# A "size" or a "rod" is a least dimension, a "spacing" or a "limit" a greatest, and a "drill"
# is taken as near as may be.
Kind: TypeAlias = Literal["size", "spacing", "limit", "drill", "rod", "area", "number"]

_POWERS: Mapping[Kind, int] = {
    "size": 1,
    "spacing": 1,
    "limit": 1,
    "drill": 1,
    "rod": 1,
    "area": 2,
    "number": 0,
}
_METRIC_RODS = (3, 4, 5, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 27, 30, 33, 36, 39, 42, 45, 48)
_ROUNDING = 1e-6  # of a step: a size that is a stock size already stays so


@dataclass(frozen=True)
class Size:
    """One figure of a rule, in metres or square metres, or a plain number.

    One that takes a `bolt` must be so many `bolts` wide, and a further length `besides`, once the
    bolt has been rounded.
    """

    exact: float
    kind: Kind = "size"
    bolt: float = 0.0
    bolts: float = 0.0
    besides: float = 0.0

    def scaled(self, factor: float) -> "Size":
        exact = self.exact * factor ** _POWERS[self.kind]
        return replace(self, exact=exact, bolt=self.bolt * factor, besides=self.besides * factor)

    def stock(self, units: Units) -> float:
        """Rounded to the safe side. An area becomes that of the next square of stock."""
        if self.kind == "number":
            return self.exact
        if self.bolt:
            least = self.bolts * Size(self.bolt, "rod").stock(units) + self.besides
            return Size(max(self.exact, least)).stock(units)
        if self.kind == "area":
            return Size(math.sqrt(self.exact)).stock(units) ** 2
        if self.kind == "rod" and not (units.imperial or units.model):
            rods = (rod * MILLIMETRE for rod in _METRIC_RODS)
            if found := next((rod for rod in rods if rod >= self.exact * (1 - _ROUNDING)), None):
                return found
        if self.kind == "drill":
            step = INCH / 64 if units.imperial else MILLIMETRE / 10
            return step * max(1, round(self.exact / step))
        step = self._step(units)
        if self.kind in ("spacing", "limit"):
            return step * max(1, math.floor(self.exact / step + _ROUNDING))
        return step * math.ceil(self.exact / step - _ROUNDING)

    def _step(self, units: Units) -> float:
        if units.model:
            return INCH / 64 if units.imperial else MILLIMETRE / 10
        if self.kind == "spacing":
            return INCH / 4 if units.imperial else 5 * MILLIMETRE
        if units.imperial:
            return INCH / 16 if self.exact < 3 * INCH else INCH / 8
        return MILLIMETRE if self.exact < 75 * MILLIMETRE else 5 * MILLIMETRE


@dataclass(frozen=True)
class Schedule:
    """A rule's sizes and materials, by member. `warnings` say where it is being stretched."""

    sizes: Mapping[str, Size]
    woods: Mapping[str, str]
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    def scaled(self, factor: float) -> "Schedule":
        return replace(self, sizes={key: s.scaled(factor) for key, s in self.sizes.items()})


def inches(kind: Kind = "size", **figures: float) -> dict[str, Size]:
    """Sizes from figures in inches or square inches, as the rules give them."""
    return {key: Size(figure, kind).scaled(INCH) for key, figure in figures.items()}


def read_off(table: Sequence[Sequence[float]], x: float, powers: Iterable[int]) -> list[float]:
    """The rest of a table's row where its first column is x, by straight lines between rows.

    Beyond the table, its last row is scaled as a similar boat would be: each column by its power.
    """
    entries, *columns = np.array(table, float).T
    within = float(np.clip(x, entries[0], entries[-1]))
    return [
        float(np.interp(within, entries, column)) * (x / within) ** power
        for column, power in zip(columns, powers, strict=True)
    ]


def row_for(table: Sequence[Sequence[float]], x: float) -> Sequence[float]:
    """The first row that is meant for x or more; failing that, the last."""
    return next((row for row in table if row[0] >= x - _ROUNDING), table[-1])


def out_of_range(what: str, x: float, low: float, high: float) -> tuple[str, ...]:
    """A warning, if a table is entered with a figure that it does not reach."""
    if low - _ROUNDING <= x <= high + _ROUNDING:
        return ()
    return (
        f"{what} is {x:.3g}, outside the table's range of {low:g} to {high:g}: "
        "the rule is being stretched.",
    )
