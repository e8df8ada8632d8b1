"""Marks and labels for any flat part."""

from collections.abc import Iterable

import numpy as np
import shapely
from shapely import Geometry, LineString, Polygon
from shapely.ops import polylabel

from loftsman.arrays import Floats
from loftsman.builders.part import Label

LETTER_WIDTH = 0.85  # of its height


def polygons(geometry: Geometry, least_area: float = 0.0) -> list[Polygon]:
    """The polygons in any geometry, from left to right."""
    parts = shapely.get_parts(shapely.get_parts(geometry))
    found = [part for part in parts if isinstance(part, Polygon) and part.area > least_area]
    return sorted(found, key=lambda polygon: polygon.bounds)


def scribed(
    lines: Iterable[Geometry], shape: Geometry, shortest: float = 0.0
) -> tuple[Floats, ...]:
    """What lies on a shape of some lines, as polylines."""
    pieces = [
        piece
        for line in lines
        for piece in shapely.get_parts(shapely.line_merge(shapely.intersection(line, shape)))
    ]
    return tuple(shapely.get_coordinates(piece) for piece in pieces if piece.length > shortest)


def ruled(
    shape: Polygon, across: Iterable[float] = (), up: Iterable[float] = ()
) -> tuple[Floats, ...]:
    """Straight marks on a shape: upright ones at each of `across`, level ones at each of `up`."""
    left, bottom, right, top = shape.bounds
    hair = 1e-6 * (right - left)  # a mark along an edge would only be burnt twice
    lines = [LineString([(x, bottom), (x, top)]) for x in across if left < x < right]
    lines += [LineString([(left, y), (right, y)]) for y in up if bottom < y < top]
    return scribed(lines, shape.buffer(-hair, join_style="mitre"))


def label(text: str, shape: Polygon, tallest: float) -> Label:
    """Words where the shape is roomiest, as tall as will lie wholly upon it."""
    simple = shape.simplify(shape.area / shape.length / 20)
    centre = polylabel(simple, tolerance=shape.area / shape.length / 8)
    reach = np.array([LETTER_WIDTH * len(text) / 2, 0.7])
    height = tallest
    for _ in range(20):
        low, high = np.array(centre.coords[0]) + np.outer([-1, 1], reach * height)
        if shape.contains(shapely.box(*low, *high)):
            break
        height *= 0.8
    return Label(text, (centre.x, centre.y), height)
