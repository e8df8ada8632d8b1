"""Fair curves from their ends and their turning point."""

from dataclasses import dataclass
from math import sqrt

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq
from scipy.special import hyp1f1

from loftsman.core.arrays import Floats
from loftsman.core.errors import InputError

HARDEST = 8.0  # the logarithm of the most that a curve may bend at one end, over the other


@dataclass(frozen=True)
class FairCurve:
    """A curve that is zero and level at x = `turn`, and rises to either side.

    Its second derivative is 2 `bend` exp(`growth` (x - turn)). That never jumps or changes sign,
    so the curve has no hard spot and no hollow. With no growth it is a parabola.
    """

    turn: float
    bend: float
    growth: float = 0.0

    def __call__(self, x: ArrayLike) -> Floats:
        away = np.asarray(x, float) - self.turn
        return np.asarray(self.bend * away**2 * hyp1f1(1, 3, self.growth * away))


def fit_fair_curve(
    ends: tuple[float, float], rises: tuple[float, float], turn: float | None = None, key: str = ""
) -> FairCurve:
    """The curve with these rises at these ends. `key` is the one that gave the `turn`.

    Its growth is found by Brent's method.
    """
    (start, stop), (first, last) = ends, rises
    span, roots = stop - start, sqrt(first) + sqrt(last)
    if not roots:
        return FairCurve((start + stop) / 2 if turn is None else turn, 0.0)
    natural = start + span * sqrt(first) / roots
    if turn is None:
        return FairCurve(natural, (roots / span) ** 2)

    def imbalance(growth: float) -> float:
        unit = FairCurve(turn, 1.0, growth)
        return float(unit(stop) * first - unit(start) * last)

    limit = HARDEST / span
    if not start < turn < stop or imbalance(-limit) * imbalance(limit) > 0:
        way = "aft" if turn < natural else "forward"
        raise InputError(
            f"{key}: no fair curve turns there and meets both her ends. "
            f"Move it {way}, or leave it out."
        )
    growth = float(brentq(imbalance, -limit, limit, xtol=1e-14))
    return FairCurve(turn, (first + last) / float(FairCurve(turn, 1.0, growth)(ends).sum()), growth)
