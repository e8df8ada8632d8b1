"""A check: one figure found two ways, and how far apart the two may lie."""

from dataclasses import dataclass

from loftsman.core.units import Measure


@dataclass(frozen=True)
class Check:
    """`value`, `expected` and the absolute `tolerance` are in the SI unit of `measure`."""

    name: str
    value: float
    expected: float
    tolerance: float
    measure: Measure = "ratio"

    @property
    def passed(self) -> bool:
        """False, too, if any of the figures is not a number."""
        return bool(abs(self.value - self.expected) <= self.tolerance)
