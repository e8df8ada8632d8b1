"""Where the fore-and-aft members pass through a station, as shapes in (y, z).

Each member is set square to the skin in three dimensions, so where it crosses a station
aslant its notch is larger than its own section. Notches run on outside the skin.
"""

from dataclasses import dataclass

import numpy as np
import shapely
from shapely import Polygon

from loftsman.core.arrays import Floats

ALONG = np.linspace(0, 1, 401)
STEEPEST = 0.3  # the cosine of the greatest angle at which a member is taken to cross a station


@dataclass(frozen=True, eq=False)
class Stringer:
    """A member that follows the skin. Each array has a row for each of some places along it.

    It runs along `tangents`. Its notch spans `spans` from the `line` toward `up`, and reaches
    `thickness` toward `inward`.
    """

    line: Floats
    tangents: Floats
    inward: Floats
    up: Floats
    spans: Floats
    thickness: float

    def notch(self, x: float) -> Polygon:
        """Empty beyond the member's ends."""
        along = np.maximum.accumulate(self.line[:, 0])
        if not along[0] <= x <= along[-1]:
            return Polygon()
        point, tangent, inward, up, (low, high) = (
            np.array([np.interp(x, along, column) for column in rows.T])
            for rows in (self.line, self.tangents, self.inward, self.up, self.spans)
        )
        reach = max(self.thickness, high - low)
        section = [(low, -reach), (high, -reach), (high, self.thickness), (low, self.thickness)]
        corners = np.array(section) @ [up, inward]
        corners -= np.outer(corners[:, 0] / max(tangent[0], STEEPEST), tangent)
        return Polygon((point + corners)[:, 1:])


def slot(siding: float, bottom: float, top: float) -> Polygon:
    """The notch for an upright member on the centreline."""
    return shapely.box(-siding / 2, bottom, siding / 2, top)
