"""The designer's own sums: Simpson's first rule and the trapezoid rule, at any spacing.

Ordinates and positions have shape (n,). Uneven spacing is handled by the composite rule for
irregular data in `scipy.integrate.simpson`.
"""

from dataclasses import dataclass
from itertools import pairwise
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from scipy import integrate

Rule: TypeAlias = Literal["simpson", "trapezoid"]

UNEVEN = 3.0  # a parabola across two gaps more unequal than this would swing wide


@dataclass(frozen=True)
class Sum:
    """The area under a curve, its centre, and its second moment about that centre."""

    total: float
    centre: float
    inertia: float


def integral(ordinates: ArrayLike, positions: ArrayLike, rule: Rule = "simpson") -> float:
    """The area under a curve. The positions may be uneven, and odd or even in number."""
    y, x = np.asarray(ordinates, float), np.asarray(positions, float)
    if rule == "trapezoid" or len(x) < 3:
        return float(np.trapezoid(y, x))
    steps = np.abs(np.diff(np.log(np.diff(x))))
    breaks = [0, *(1 + np.flatnonzero(steps > np.log(UNEVEN))), len(x) - 1]
    runs = [(y[first : last + 1], x[first : last + 1]) for first, last in pairwise(breaks)]
    # An odd gap is left over at one end or the other: taking both keeps the sum the same
    # when the table is turned end for end.
    return float(
        sum(integrate.simpson(a, x=b) - integrate.simpson(a[::-1], x=b[::-1]) for a, b in runs) / 2
    )


def summed(ordinates: ArrayLike, positions: ArrayLike, rule: Rule = "simpson") -> Sum:
    """Of section areas: the volume and the LCB. Of breadths: the waterplane, LCF and inertia."""
    y, x = np.asarray(ordinates, float), np.asarray(positions, float)
    total = integral(y, x, rule)
    centre = x[0] + integral(y * (x - x[0]), x, rule) / total
    return Sum(total, float(centre), integral(y * (x - centre) ** 2, x, rule))


def transverse_inertia(
    half_breadths: ArrayLike, positions: ArrayLike, rule: Rule = "simpson"
) -> float:
    """A waterplane's second moment about the centreline."""
    return 2 / 3 * integral(np.asarray(half_breadths, float) ** 3, positions, rule)
