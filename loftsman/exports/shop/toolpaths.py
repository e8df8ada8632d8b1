"""From a true shape to the path that a tool must follow to leave it."""

import numpy as np
import shapely
from shapely import Polygon

from loftsman.core.arrays import Floats
from loftsman.exports.shop.pieces import ROUNDING
from loftsman.exports.shop.settings import SheetSettings

_CORNER = np.radians(35)  # a lesser turn is a facet of some curve
_EASE = 1.02  # a dog-bone is a shade wider than the bit, so that the bit is sure to enter it


def toolpath(shape: Polygon, settings: SheetSettings) -> shapely.Geometry:
    """The region that the cut goes round: dog-boned for a router, and grown by half the kerf."""
    if settings.bit:
        radius = settings.bit / 2
        centres = shapely.points(_dog_bone_centres(shape, radius))
        shape = shape - shapely.union_all(shapely.buffer(centres, _EASE * radius, quad_segs=12))
    if settings.kerf:
        shape = shape.buffer(settings.kerf / 2, join_style="mitre", mitre_limit=1.5)
    return shape


def holes_too_small(shape: Polygon, settings: SheetSettings) -> list[Polygon]:
    """The holes that the tool cannot enter."""
    holes = map(Polygon, shape.interiors if settings.tool else ())
    return [hole for hole in holes if hole.buffer(-settings.tool / 2).is_empty]


def _dog_bone_centres(shape: Polygon, radius: float) -> Floats:
    """Where a bit's centre must go for its edge to reach each inside corner.

    Shape (n, 2).
    """
    shape = shapely.orient_polygons(shapely.remove_repeated_points(shape, ROUNDING))
    centres = []
    for ring in (shape.exterior, *shape.interiors):
        points = shapely.get_coordinates(ring)
        onward = np.diff(points, axis=0)
        onward /= np.hypot(*onward.T)[:, None]
        before = np.roll(onward, 1, axis=0)
        sines = before[:, 0] * onward[:, 1] - before[:, 1] * onward[:, 0]
        # The waste is to the right, so that is the way an inside corner turns.
        inside = np.arctan2(sines, (before * onward).sum(axis=1)) < -_CORNER
        outward = (onward - before)[inside]
        centres.append(points[:-1][inside] + radius * outward / np.hypot(*outward.T)[:, None])
    return np.concatenate(centres)
