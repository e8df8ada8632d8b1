"""Flat cuts of a closed mesh: sections by a plane, and outlines of what lies between two.

Results are in metres, in the plane's own two axes. For a plane square to one of the hull's
axes (0, 1 or 2) those are the other two in order: (y, z), (x, z) or (x, y).
"""

from dataclasses import dataclass
from math import inf

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon

from loftsman.core.arrays import Bools, Floats, Ints, Vector
from loftsman.core.errors import LoftsmanError
from loftsman.geometry.meshes.mesh import Mesh

ON_PLANE = 1e-10  # of the mesh's size: a vertex this near a plane lies in it
GRID = 2.0**-40  # of the mesh's size: crossing lines are rounded to this, which makes it robust
SLIVER = 1e-9  # of the mesh's size: a piece or a hole this thin is only rounding


@dataclass(frozen=True)
class Plane:
    """A plane with axes of its own: `x` and `y` are unit vectors square to each other."""

    origin: Vector
    x: Vector
    y: Vector

    @classmethod
    def square_to(cls, axis: int, level: float) -> "Plane":
        axes: list[Vector] = [(1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)]
        along, across, up = axes.pop(axis)
        return cls((along * level, across * level, up * level), *axes)

    @property
    def normal(self) -> Floats:
        return np.asarray(np.cross(self.x, self.y), float)

    def local(self, points: Floats) -> Floats:
        """Points in the plane's axes, the third being the distance along its normal.

        Shape (n, 3).
        """
        return np.asarray((points - self.origin) @ np.array([self.x, self.y, self.normal]).T)

    def placed(self, flat: Floats) -> Floats:
        """Points (n, 2) of the plane, in hull axes: shape (n, 3)."""
        return np.asarray(self.origin + flat @ np.array([self.x, self.y]))


def section_by(mesh: Mesh, plane: Plane) -> MultiPolygon:
    """Every area of the plane that is in the solid or on it. Empty if the plane misses."""
    points, size = _in_plane_axes(mesh, plane, (0.0,))
    heights = points[:, 2]
    cut = _region(_loops(points, mesh.faces, 0.0, heights > 0))
    if (heights == 0).any():
        # A face may lie in the plane, so the cuts a hair above and below it may differ.
        cut = cut.union(_region(_loops(points, mesh.faces, 0.0, heights >= 0)))
    return _without_slivers(cut, SLIVER * size)


def section_at(mesh: Mesh, axis: int, level: float) -> MultiPolygon:
    """The section at a station (axis 0), a buttock (1) or a waterline (2)."""
    return section_by(mesh, Plane.square_to(axis, level))


def shadow(mesh: Mesh, plane: Plane, low: float = -inf, high: float = inf) -> MultiPolygon:
    """The shadow on a plane of all the solid between two distances along its normal.

    Solid that only touches the slab from outside casts none.
    """
    if not low < high:
        raise ValueError(f"A slab cannot run from {low} to {high}.")
    points, size = _in_plane_axes(mesh, plane, (low, high))
    over_low, over_high = points[:, 2] > low, points[:, 2] >= high
    faces = mesh.faces[over_low[mesh.faces].any(axis=1) & ~over_high[mesh.faces].all(axis=1)]
    first, second = (points[faces[:, i], :2] - points[faces[:, 0], :2] for i in (1, 2))
    downward = first[:, 0] * second[:, 1] - first[:, 1] * second[:, 0] < -((ON_PLANE * size) ** 2)
    # Whatever casts a shadow stands on the slab's floor or has a downward face beneath it.
    # These segments bound those areas, and so wind round every point in shadow.
    segments = np.concatenate(
        [
            _crossings(points, _cut_edges(faces[~downward], over_low), low),
            _crossings(points, _cut_edges(faces[downward], over_high), high),
            _clipped(points, free_edges(faces[downward][:, ::-1]), low, high),
        ]
    )
    return _without_slivers(_wound_round(segments, size), SLIVER * size)


def slab_outline(mesh: Mesh, axis: int, low: float = -inf, high: float = inf) -> MultiPolygon:
    """The outline of all the solid between two levels, seen along an axis."""
    plane = Plane.square_to(axis, 0.0)
    if plane.normal[axis] < 0:
        low, high = -high, -low
    return shadow(mesh, plane, low, high)


def _in_plane_axes(mesh: Mesh, plane: Plane, levels: tuple[float, ...]) -> tuple[Floats, float]:
    """The vertices, with those that all but lie at a level put on it, and the mesh's size."""
    points = plane.local(mesh.vertices)
    size = max(float(np.ptp(column)) for column in points.T)
    for level in levels:
        points[np.abs(points[:, 2] - level) < ON_PLANE * size, 2] = level
    return points, size


def _cut_edges(faces: Ints, above: Bools) -> Ints:
    """The two edges that a level cuts in each face, each as (vertex below, vertex above).

    Shape (n, 2, 2). From the first edge to the second, the solid lies to the left.
    """
    sides = above[faces]
    crossed = (sides[:, 0] != sides[:, 1]) | (sides[:, 0] != sides[:, 2])
    starts, sides = faces[crossed], sides[crossed]
    stops, next_sides = np.roll(starts, -1, axis=1), np.roll(sides, -1, axis=1)
    falling, rising = sides & ~next_sides, ~sides & next_sides
    edges = [stops[falling], starts[falling], starts[rising], stops[rising]]
    return np.column_stack(edges).reshape(-1, 2, 2)


def _crossings(points: Floats, edges: Ints, level: float) -> Floats:
    """Where edges (..., 2) cross a level: shape (..., 2). Exact where a vertex lies on it."""
    below, above = points[edges[..., 0]], points[edges[..., 1]]
    share = (level - below[..., 2:]) / (above[..., 2:] - below[..., 2:])
    between = below[..., :2] + share * (above[..., :2] - below[..., :2])
    return np.where(share == 1, above[..., :2], between)


def _loops(points: Floats, faces: Ints, level: float, above: Bools) -> list[Floats]:
    """The rings of a cut, joined by the edges that faces share and not by nearness."""
    edges = _cut_edges(faces, above)
    entries, exits = (edges[..., 0] * len(points) + edges[..., 1]).T
    by_entry, by_exit = np.argsort(entries), np.argsort(exits)
    if not np.array_equal(entries[by_entry], exits[by_exit]):
        raise LoftsmanError("The mesh is not closed, so it has no section.")
    following = dict(zip(by_exit.tolist(), by_entry.tolist(), strict=True))
    corners = _crossings(points, edges[:, 0], level)
    loops = []
    while following:
        start, face = following.popitem()
        loop = [start]
        while face != start:
            loop.append(face)
            face = following.pop(face)
        loops.append(corners[loop])
    return loops


def _region(loops: list[Floats]) -> shapely.Geometry:
    """The area inside anticlockwise loops and outside clockwise ones, however they nest."""
    rings = [(_signed_area(loop), loop) for loop in loops if len(loop) > 2]
    region = Polygon()
    for area, loop in sorted(rings, key=lambda ring: -abs(ring[0])):
        # A ring touches itself where the plane runs along a ridge or through a saddle.
        inside = shapely.make_valid(Polygon(loop), method="structure", keep_collapsed=False)
        region = region.union(inside) if area > 0 else region.difference(inside)
    return region


def _signed_area(loop: Floats) -> float:
    """Of a ring (n, 2), by the shoelace formula."""
    x, y = (loop - loop[0]).T
    return float(x[:-1] @ y[1:] - x[1:] @ y[:-1]) / 2


def free_edges(faces: Ints) -> Ints:
    """The edges, in their faces' own direction, that no other of these faces shares."""
    starts, stops = faces.ravel(), np.roll(faces, -1, axis=1).ravel()
    count = faces.max(initial=0) + 1
    free = ~np.isin(starts * count + stops, stops * count + starts, assume_unique=True)
    return np.column_stack([starts[free], stops[free]])


def _clipped(points: Floats, edges: Ints, low: float, high: float) -> Floats:
    """The parts of edges that lie inside a slab, seen from above: shape (n, 2, 2)."""
    heights = points[edges, 2]
    edges = edges[(heights.max(axis=1) > low) & (heights.min(axis=1) < high)]
    heights = points[edges, 2]
    upward = np.where(heights[:, :1] < heights[:, 1:], edges, edges[:, ::-1])
    segments = points[edges, :2]
    for level, beyond in ((low, heights < low), (high, heights > high)):
        segments[beyond] = _crossings(points, upward[beyond.any(axis=1)], level)
    return segments


def _wound_round(segments: Floats, size: float) -> shapely.Geometry:
    """The area that a closed tangle of segments (n, 2, 2) winds round anticlockwise.

    The segments are noded into cells, and each cell kept by its winding number.
    """
    segments = segments[(segments[:, 0] != segments[:, 1]).any(axis=1)]
    if not len(segments):
        return Polygon()
    grid = GRID * 2.0 ** np.ceil(np.log2(size))  # a power of two leaves round numbers alone
    lines = shapely.union_all(shapely.multilinestrings(segments), grid_size=grid)
    cells = shapely.get_parts(shapely.polygonize([lines]))
    probes = shapely.get_coordinates(shapely.point_on_surface(cells))
    (x0, y0), (x1, y1) = segments.transpose(1, 2, 0)
    windings = []
    for x, y in probes:
        met = np.flatnonzero((x0 <= x) != (x1 <= x))
        run = x1[met] - x0[met]
        beneath = y0[met] + (x - x0[met]) / run * (y1[met] - y0[met]) < y
        windings.append(np.sign(run[beneath]).sum())
    enclosed = (x0 - x1) @ (y0 + y1) / 2
    if abs(shapely.area(cells) @ windings - enclosed) > SLIVER * size * lines.length:
        raise LoftsmanError("The mesh's outline does not close.")
    return shapely.union_all(cells[np.array(windings) > 0])


def _without_slivers(region: shapely.Geometry, width: float) -> MultiPolygon:
    def has_width(ring: shapely.LinearRing) -> bool:
        return bool(Polygon(ring).area > width * ring.length)

    pieces = [
        Polygon(piece.exterior, list(filter(has_width, piece.interiors)))
        for piece in shapely.get_parts(shapely.remove_repeated_points(region))
        if piece.area and has_width(piece.exterior)
    ]
    pieces.sort(key=lambda piece: piece.bounds)
    return shapely.orient_polygons(MultiPolygon(pieces))
