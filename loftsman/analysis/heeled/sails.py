"""Sails as flat shapes in the centre plane, and the heel that a wind on them gives.

Pressures are in kilograms weight to the square metre.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import cos, radians
from typing import TypeAlias

import numpy as np
from shapely import Polygon

from loftsman.analysis.heeled.stability import Stability
from loftsman.core.arrays import Floats

Corner: TypeAlias = tuple[float, float]

ROACH_CENTRE = 0.4  # of its depth: where a parabolic segment's centre lies from its chord


@dataclass(frozen=True)
class Sail:
    """`corners` are (x, z): the tack, up the luff, and round to the clew. The leech ends there."""

    name: str
    kind: str
    corners: tuple[Corner, ...]
    roach: float
    area: float
    centre: Corner

    def outline(self) -> list[Corner]:
        """The corners, with the roach drawn in."""
        top, clew = np.array(self.corners[-2:])
        along = np.linspace(0, 1, 25)[:, None]
        bulge = 4 * self.roach * along * (1 - along) * _outward(self.corners)
        leech = top + along * (clew - top) + bulge
        return [*self.corners[:-2], *((x, z) for x, z in leech.tolist())]


def sail(name: str, kind: str, corners: Sequence[Corner], roach: float = 0.0) -> Sail:
    """The roach is a parabola, and so adds two thirds of its chord times its depth."""
    flat = Polygon(corners)
    top, clew = np.array(corners[-2:])
    extra = 2 / 3 * roach * float(np.linalg.norm(top - clew))
    extra_at = (top + clew) / 2 + ROACH_CENTRE * roach * _outward(corners)
    area = flat.area + extra
    x, z = ((flat.area * np.array(flat.centroid.coords[0]) + extra * extra_at) / area).tolist()
    return Sail(name, kind, tuple(corners), roach, area, (x, z))


def centre_of_effort(sails: Sequence[Sail]) -> Corner:
    areas = [each.area for each in sails]
    x, z = np.average([each.centre for each in sails], axis=0, weights=areas).tolist()
    return x, z


def heeling_moment(pressure: float, area: float, arm: float, heel: float) -> float:
    """As Skene has it, and Daniels and Tucker: the arm shortens as the cosine of the heel."""
    return pressure * area * arm * cos(radians(heel))


def pressure_to_heel(curve: Stability, area: float, arm: float, heel: float) -> float | None:
    """The pressure that holds her at this heel; None if she has no righting arm there."""
    righting = curve.mass * float(np.interp(heel, curve.heel, curve.gz))
    return righting / heeling_moment(1.0, area, arm, heel) if righting > 0 else None


def heel_under(curve: Stability, pressure: float, area: float, arm: float) -> float | None:
    """The least heel at which she stands up to a steady wind; None if it capsizes her."""
    heels = [heel for heel in curve.heel if heel <= min(90, curve.vanishing_angle)]
    spare = [
        curve.mass * gz - heeling_moment(pressure, area, arm, heel)
        for heel, gz in zip(heels, curve.gz, strict=False)
    ]
    held = next((index for index, moment in enumerate(spare) if moment > 0), None)
    if held is None:
        return None
    return float(np.interp(0.0, spare[held - 1 : held + 1], heels[held - 1 : held + 1]))


def _outward(corners: Sequence[Corner]) -> Floats:
    """The unit vector square to the leech that points away from the tack."""
    tack, top, clew = np.array([corners[0], *corners[-2:]])
    square = (clew - top)[::-1] * [1, -1] / np.linalg.norm(clew - top)
    return np.asarray(square * np.sign(square @ (clew - tack)))
