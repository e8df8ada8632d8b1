"""What frames and moulds have in common: limber holes, legs, and the names of their levels."""

from collections.abc import Sequence

import numpy as np
import shapely
from shapely import Geometry, Point, Polygon

from loftsman.builders.common.framing.faces import (
    FrameFace,
)
from loftsman.builders.common.marking import label, polygons
from loftsman.builders.part import Label


def limber_hole(notched: Geometry, section: Polygon, radius: float) -> Polygon:
    """A hole at the lowest place where a half frame bears on the skin: beside the kelson."""
    points = shapely.get_coordinates(notched)
    on_edge = shapely.dwithin(section.exterior, shapely.points(points), 1e-4 * radius)
    low = points[on_edge & (points[:, 0] > 1e-4 * radius) | (points[:, 1] <= section.bounds[1])]
    if not len(low):
        return Polygon()
    return Point(low[np.argmin(low @ [0.1, 1.0])]).buffer(radius, quad_segs=8)


def with_legs(face: FrameFace, head: float, top: float) -> Geometry:
    """A half face carried plumb up to the datum, inside the inwale."""
    return face.notched | shapely.box(0, face.notched.bounds[3] - 1e-6 * head, head, top)


def level_labels(shape: Polygon, levels: dict[str, float], height: float) -> Sequence[Label]:
    """The name of each level line, just under it, wherever there is wood enough."""
    labels = []
    for text, level in levels.items():
        strip = shapely.box(0, level - 2 * height, shape.bounds[2], level) & shape
        if pieces := polygons(strip, 4 * height**2):
            labels.append(label(text, pieces[-1], height))
    return labels
