"""A check: one figure found two ways, and how far apart the two may lie."""

from dataclasses import dataclass

from loftsman.core.arrays import Vector
from loftsman.core.units import Measure


@dataclass(frozen=True)
class Check:
    """`value`, `expected` and the absolute `tolerance` are in the SI unit of `measure`.

    One that has failed may give `advice`, on where and what to do, and the `places` at fault.
    One that is not `conclusive` is too coarse to vouch for anything, though it can still fail.
    """

    name: str
    value: float
    expected: float
    tolerance: float
    measure: Measure = "ratio"
    advice: str = ""
    places: tuple[Vector, ...] = ()
    conclusive: bool = True

    @property
    def passed(self) -> bool:
        """False, too, if any of the figures is not a number."""
        return bool(abs(self.value - self.expected) <= self.tolerance)
