"""The sizes of the framing: as given, or else to suit the boat."""

from dataclasses import dataclass
from math import ceil

import numpy as np

from loftsman.core.errors import InputError
from loftsman.core.units import MILLIMETRE
from loftsman.geometry.hull import Hull


@dataclass(frozen=True)
class Scantling:
    """A fore-and-aft member's `width` along the skin, and its `thickness` square to it."""

    width: float
    thickness: float


def girth_size(hull: Hull) -> float:
    """The length that scantlings go by: the cube root of length, beam and depth of the body."""
    along = np.linspace(0, 1, 101)
    depth = hull.sheer(along)[:, 2].min() - hull.rabbet(along)[:, 2].min()
    beam = 2 * hull.bounds[1, 1]
    return float(np.cbrt(hull.length * beam * max(depth, beam / 10)))


def choose_datum(hull: Hull, given: float | None, clearance: float, key: str) -> float:
    """The level of the building board: by default, a round height `clearance` above her."""
    top = float(hull.bounds[1, 2])
    if given is None:
        step = 10.0 ** np.floor(np.log10(clearance))
        return float(ceil((top + clearance) / step) * step)
    if given <= top:
        raise InputError(
            f"{key}.datum is {given / MILLIMETRE:.0f} mm, but the building board must stand "
            f"clear of her highest point, at z = {top / MILLIMETRE:.1f} mm."
        )
    return given
