"""The plane under which a solid has a given volume, centred at a given x.

It is a waterline by another name. At any slope one height gives the volume, and the centre
then moves steadily one way as the slope grows, so both are found by bracketing.
"""

from dataclasses import dataclass
from math import atan, degrees, hypot, radians, tan

import numpy as np
from manifold3d import Manifold
from scipy.optimize import brentq

from loftsman.analysis.heeled.floating import FloatingBody, Immersed, cut_by_water, find_sinkage
from loftsman.analysis.weights import Weight
from loftsman.core.arrays import Floats
from loftsman.geometry.meshes.mesh import Mesh

STEEPEST = 45.0  # degrees
FULLEST = 0.9995  # of the solid: a line any higher would leave nothing above it to cut off


@dataclass(frozen=True)
class LeadLine:
    """The plane z = `height` + `slope` x."""

    height: float
    slope: float

    def at(self, x: float) -> float:
        return self.height + self.slope * x

    @property
    def axes(self) -> Floats:
        """Unit vectors in (x, z) as rows: along the line, and up from it."""
        run = 1 / hypot(1.0, self.slope)
        return np.array([[run, run * self.slope], [-run * self.slope, run]])

    def weight_under(self, solid: Mesh, density: float) -> Weight:
        through = np.array([0.0, 0.0, self.height])
        under = cut_by_water(FloatingBody.of(solid), 0.0, -degrees(atan(self.slope)), through)
        x, _, z = under.buoyancy.tolist()
        return Weight("", under.volume * density, x, z)

    def parted(self, solid: Manifold) -> tuple[Manifold, Manifold]:
        """What is under it, and what is over."""
        x, z = self.axes[1].tolist()
        over, under = solid.split_by_plane((x, 0.0, z), self.height * z)
        return under, over


def centres_reached(solid: FloatingBody, volume: float) -> tuple[float, float]:
    """The least and greatest x at which this much of the solid can be centred."""
    low, high = (_under(solid, volume, tilt).buoyancy[0] for tilt in (STEEPEST, -STEEPEST))
    return float(low), float(high)


def nearest_line(solid: FloatingBody, volume: float, centre: float) -> LeadLine:
    """The line that gives this volume and centre, or else comes nearest to it.

    The slope is found by Brent's method.
    """
    low, high = centres_reached(solid, volume)
    tilt = STEEPEST if centre <= low else -STEEPEST
    if low < centre < high:
        tilt = brentq(
            lambda tilt: _under(solid, volume, tilt).buoyancy[0] - centre,
            -STEEPEST,
            STEEPEST,
            xtol=1e-7,
        )
    return LeadLine(_under(solid, volume, tilt).waterline_at(0.0), -tan(radians(tilt)))


def _under(solid: FloatingBody, volume: float, tilt: float) -> Immersed:
    return find_sinkage(solid, min(volume, FULLEST * solid.volume), 0.0, tilt)
