"""A piece: what is cut from a sheet in one, be it a whole part or some of one. In metres."""

from dataclasses import dataclass, replace

import numpy as np
import shapely
from shapely import Polygon

from loftsman.builders.part import Part
from loftsman.core.arrays import Floats
from loftsman.core.units import MILLIMETRE
from loftsman.exports.shop.lettering import Lettering, rotation_matrix, text_corners

ROUNDING = 1e-9
_TALLEST_NAME, _SMALLEST_NAME = 25 * MILLIMETRE, 1 * MILLIMETRE
_OFF_THE_CUT = 0.02 * MILLIMETRE  # so that no line is both scribed and cut


@dataclass(frozen=True, eq=False)
class Piece:
    """`along` is the direction on the piece, in radians, to lay along a sheet's length.

    With `grain` it must lie so, or end for end; without, it may also lie across.
    """

    name: str
    shape: Polygon
    marks: tuple[Floats, ...] = ()
    labels: tuple[Lettering, ...] = ()
    grain: bool = False
    along: float = 0.0

    def moved(self, angle: float, shift: tuple[float, float] = (0.0, 0.0)) -> "Piece":
        """Turned about the origin, then shifted."""
        return self._mapped(rotation_matrix(angle), shift)

    def mirrored(self) -> "Piece":
        """Of the other hand, but with its labels still readable."""
        return self._mapped(np.diag([1.0, -1.0]), (0.0, 0.0))

    def _mapped(self, matrix: Floats, shift: tuple[float, float]) -> "Piece":
        def place(points: Floats) -> Floats:
            return np.asarray(points @ matrix.T + shift)

        def direction(angle: float) -> float:
            x, y = matrix @ (np.cos(angle), np.sin(angle))
            return float(np.arctan2(y, x))

        labels = (
            replace(label, at=tuple(place(np.array(label.at))), angle=direction(label.angle))
            for label in self.labels
        )
        return replace(
            self,
            shape=shapely.transform(self.shape, place),
            marks=tuple(map(place, self.marks)),
            labels=tuple(labels),
            along=direction(self.along),
        )


def whole_piece(part: Part) -> Piece:
    """A flat part as it stands."""
    labels = tuple(Lettering(label.text, label.at, label.height) for label in part.labels)
    return Piece(part.name, part.shape, part.marks, labels, part.grain)


def turned(shape: Polygon, angle: float) -> Polygon:
    return shapely.transform(shape, lambda points: points @ rotation_matrix(angle).T)


def extents(shape: Polygon, along: float = 0.0) -> Floats:
    """A shape's length in a direction, and its width across that."""
    return np.asarray(np.ptp(shapely.get_coordinates(shape) @ rotation_matrix(along), axis=0))


def lengthwise(shape: Polygon) -> float:
    """The direction of the longer sides of the least rectangle that holds a shape."""
    corners = shapely.get_coordinates(shapely.oriented_envelope(shape))
    x, y = max(np.diff(corners[:3], axis=0), key=lambda side: float(np.hypot(*side)))
    angle = float((np.arctan2(y, x) + np.pi / 2) % np.pi - np.pi / 2)
    square = 0.0 if abs(angle) < np.pi / 4 else np.pi / 2
    # A part that lies nearly as well square to its own axes is easier to check that way.
    return square if extents(shape).prod() < 1.03 * extents(shape, angle).prod() else angle


def polygons_in(geometry: shapely.Geometry) -> list[Polygon]:
    return [part for part in shapely.get_parts(geometry) if part.area > ROUNDING**2 * 1e6]


def lines_within(lines: list[Floats] | tuple[Floats, ...], shape: Polygon) -> tuple[Floats, ...]:
    """So much of the polylines as lies on the shape: the rest would mark its neighbours."""
    if not lines:
        return ()
    inside = shape.buffer(-_OFF_THE_CUT, join_style="mitre")
    shapely.prepare(inside)
    strings = line_strings(lines)
    whole = shapely.contains(inside, strings)
    crossing = strings[~whole & shapely.intersects(inside, strings)]
    joined = shapely.line_merge(shapely.intersection(crossing, inside), directed=True)
    return (
        *(line for line, kept in zip(lines, whole, strict=True) if kept),
        *map(shapely.get_coordinates, shapely.get_parts(joined)),
    )


def line_strings(lines: list[Floats] | tuple[Floats, ...]) -> shapely.Geometry:
    """An array of geometries, one for each polyline. Each is (n, 2)."""
    owners = np.repeat(np.arange(len(lines)), [len(line) for line in lines])
    return shapely.linestrings(np.concatenate(lines), indices=owners)


def with_label(
    piece: Piece, text: str, near: tuple[float, float] | None = None, tallest: float = _TALLEST_NAME
) -> Piece:
    """The piece with these words as large as they fit, on the wood and clear of its labels.

    They go close to `near`, or else to its middle. A piece too small for them is left bare.
    """
    shape = piece.shape
    shapely.prepare(shape)
    height = min(tallest, 0.7 * shape.area / shape.length)
    if near is None:
        spots = _middles(shape, piece.along)
        near = shape.centroid.coords[0]
    else:
        steps = np.linspace(-4, 4, 7) * height
        spots = np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2) + near
    spots = spots[shapely.contains_xy(shape, spots)]
    spots = spots[np.argsort(np.hypot(*(spots - near).T).round(9), kind="stable")]
    taken = np.array([label.box for label in piece.labels], dtype=object)
    height = max(height, _SMALLEST_NAME)
    while height >= _SMALLEST_NAME and len(spots):
        for angle in (piece.along, piece.along + np.pi / 2):
            boxes = shapely.polygons(spots[:, None] + text_corners(text, height, angle))
            for index in np.flatnonzero(shapely.contains(shape, boxes)):
                if not shapely.intersects(boxes[index], taken).any():
                    label = Lettering(text, tuple(spots[index]), height, angle)
                    return replace(piece, labels=(*piece.labels, label))
        height *= 0.7
    return piece


def _middles(shape: Polygon, along: float) -> Floats:
    """Points in the thick of a shape, found on lines drawn across it."""
    to_length = rotation_matrix(along)
    points = shapely.get_coordinates(shape) @ to_length
    (left, bottom), (right, top) = points.min(axis=0), points.max(axis=0)
    ends = np.array([[(x, bottom), (x, top)] for x in np.linspace(left, right, 11)[1:-1]])
    chords = shapely.get_parts(shapely.intersection(shapely.linestrings(ends @ to_length.T), shape))
    chords = chords[shapely.length(chords) > 0]
    spots = shapely.line_interpolate_point(chords[:, None], [0.5, 0.25, 0.75], normalized=True)
    return np.asarray(shapely.get_coordinates(spots))
