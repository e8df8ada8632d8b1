"""Marks and labels for any flat part."""

from collections.abc import Iterable

import shapely
from shapely import Geometry, LineString, Polygon
from shapely.ops import polylabel

from loftsman.builders.part import Label
from loftsman.core.arrays import Floats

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
    for step in range(20):
        found = Label(text, (centre.x, centre.y), tallest * 0.8**step)
        if shape.contains(_room_for(found)):
            break
    return found


def label_beside(
    text: str, line: Floats, height: float, shape: Polygon, others: Iterable[Label]
) -> list[Label]:
    """A name to the right of an upright line, if there is room on the shape among the others."""
    upward = LineString(line[:: 1 if line[0, 1] < line[-1, 1] else -1])
    for share in (0.3, 0.5, 0.7):
        at = upward.interpolate(share, normalized=True)
        found = Label(text, (at.x + height * (0.5 + LETTER_WIDTH * len(text) / 2), at.y), height)
        if shape.contains(_room_for(found)) and not any(
            _room_for(a).intersects(_room_for(found)) for a in others
        ):
            return [found]
    return []


def _room_for(words: Label) -> Polygon:
    (x, y), half = words.at, words.height * LETTER_WIDTH * len(words.text) / 2
    return shapely.box(x - half, y - 0.7 * words.height, x + half, y + 0.7 * words.height)
