"""A rabbeted stem, or the like post at a sharp stern.

The stem is sided to one thickness. The rabbet line is where the outside of the skin meets its
side, and the bearding line where the inside does. The middle line is the rabbet's inner corner.
Ahead of the rabbet the stem is itself the hull's surface, tapering to the cutwater.

Curves have shape (n, 3), and a set of lines (line, slice, 3).
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely
from shapely import Polygon

from loftsman.builders.common.framing.faces import largest
from loftsman.core.arrays import Floats
from loftsman.geometry.hull import Hull
from loftsman.geometry.meshes.blocks import Block
from loftsman.geometry.polylines import lengths_along, points_at

FOREFOOT = np.radians(25)  # the stem gives way to the kelson where her profile is flatter


CUTWATER, RABBET, MIDDLE, BEARDING, BACK = range(5)


@dataclass(frozen=True, eq=False)
class Stem:
    """`lines` has shape (5, n, 3): on the side where y >= 0, the cutwater, the rabbet, middle and
    bearding lines and the back, each from heel to head.
    """

    name: str
    siding: float
    lines: Floats

    @property
    def profile(self) -> Polygon:
        """In (x, z)."""
        outline = np.concatenate([self.lines[CUTWATER], self.lines[BACK, ::-1]])
        return largest(shapely.make_valid(Polygon(outline[:, ::2])))


def face_breadth(hull: Hull, end: int) -> float:
    """The greatest breadth of the flat that the hull has down one end."""
    return 2 * max(float(strake.poles[-end, :, 1].max()) for strake in hull.strakes)


def run_on(curve: Floats, reach: float) -> Floats:
    """A line carried straight on at both ends, so that the heel and head are sure to cut it."""
    step = min(0.02, reach / lengths_along(curve)[-1] / 20)
    foot, above, below, head = points_at(curve, np.array([0, step, 1 - step, 1]))
    ways = [(tip - by) / np.linalg.norm(tip - by) for tip, by in ((foot, above), (head, below))]
    return np.concatenate([[foot + reach * ways[0]], curve, [head + reach * ways[1]]])


def block_of(stem: Stem) -> Block:
    side = stem.lines.copy()
    sharp = side[CUTWATER, :, 1].max() < stem.siding / 1000
    side[CUTWATER, :, 1] = 0 if sharp else np.maximum(side[CUTWATER, :, 1], stem.siding / 1000)
    ring = np.concatenate([side, (side * [1, -1, 1])[::-1], side[:1]])[: -1 if sharp else None]
    if np.cross(np.diff(side[BACK], axis=0), (side[BACK] - side[CUTWATER])[1:])[:, 1].sum() > 0:
        ring = ring[::-1]
    return Block((tuple(np.stack(pair) for pair in pairwise(ring)),))
