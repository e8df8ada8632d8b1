"""Points that must lie inside her: between two offsets of a convex run, she is outside the chord.

A regression knows nothing of this, and would ripple beside a hard bilge.
"""

import numpy as np

from loftsman.core.arrays import Floats, as_complex
from loftsman.geometry.reading.corners import SLIGHT, Polyline


def chord_middles(sections: list[Floats], noise: float) -> Floats:
    """Of `sections`, each (n, 3) from the bottom up, wherever none of the nearest turns is hollow.

    `noise` is the standard deviation of their points. The result has shape (m, 3).
    """
    middles = [np.zeros((0, 3))]
    for points in (section for section in sections if len(section) > 2):
        line = Polyline(as_complex(points[:, 1:]), np.full(len(points), noise))
        hollow = line.turns < SLIGHT / 2 - line.noises
        near_hollow = np.convolve(hollow, np.ones(4))[2:-2] > 0
        middles.append(((points[1:] + points[:-1]) / 2)[~near_hollow])
    return np.concatenate(middles)
