"""Solids bounded by two flat faces and ruled strips between them, such as a bevelled frame."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

import numpy as np
import shapely
from manifold3d import triangulate
from shapely import LinearRing, Polygon

from loftsman.core.arrays import Floats, Ints
from loftsman.geometry.meshes.mesh import Mesh, grid_faces, weld
from loftsman.geometry.polylines import lengths_along, points_at, turns

CORNER = np.radians(20)  # an outline that turns by less than this is taken for a curve
CLOSEST = 2e-3  # of a run's length: the least step along it
SAME = 1e-8  # metres: points this close are one point


@dataclass(frozen=True, eq=False)
class Block:
    """`walls` are the outside, and then each hole. A wall is a ring of strips, edge to edge.

    A strip is a grid of shape (round, through, 3), whose first and last columns lie in the
    two flat faces. Seen from the last face, the outside runs anticlockwise and holes clockwise.
    """

    walls: tuple[tuple[Floats, ...], ...]

    def mesh(self) -> Mesh:
        pieces = [
            Mesh(strip.reshape(-1, 3), grid_faces(strip)[:, ::-1])
            for wall in self.walls
            for strip in wall
        ]
        for face, sense in ((0, -1), (-1, 1)):
            rings = [np.concatenate([strip[:-1, face] for strip in wall]) for wall in self.walls]
            pieces.append(Mesh(np.concatenate(rings), _filled(rings)[:, ::sense]))
        return weld(pieces, SAME)


def _filled(rings: Sequence[Floats]) -> Ints:
    """Triangles over a flat face, wound as its first ring is."""
    outside = rings[0] - rings[0][0]
    normal = np.cross(outside, np.roll(outside, -1, axis=0)).sum(axis=0)
    across = outside[np.argmax(np.linalg.norm(outside, axis=1))]
    axes = np.array([across, np.cross(normal, across)])
    axes /= np.linalg.norm(axes, axis=1, keepdims=True)
    return np.array(triangulate([ring @ axes.T for ring in rings]), np.intp)


def bevelled(near: Polygon, far: Polygon, holes: Sequence[Polygon], placing: Floats) -> Block:
    """A plate whose edge runs straight from one face's outline to the other's.

    The holes go square through. `placing`, of shape (4, 3), is the near face's origin, its two
    axes, and the step to the far face.
    """
    origin, axes, step = placing[0], placing[1:3], placing[3]
    pairs = [(_points(near.exterior, True), _points(far.exterior, True))]
    pairs += [(_points(hole.exterior, False),) * 2 for hole in holes]
    return Block(
        tuple(
            tuple(np.stack([a @ axes, b @ axes + step], axis=1) + origin for a, b in _runs(*rings))
            for rings in pairs
        )
    )


def _points(ring: LinearRing, anticlockwise: bool) -> Floats:
    """A closed ring that starts from its upper left corner, so that two alike start alike."""
    points = shapely.get_coordinates(ring)[:-1][:: 1 if ring.is_ccw == anticlockwise else -1]
    start = np.argmin(points[:, 0] - 2 * points[:, 1])
    points = np.roll(points, -start, axis=0)
    return np.concatenate([points, points[:1]])


def _runs(near: Floats, far: Floats) -> list[tuple[Floats, Floats]]:
    """Two rings cut at their matching corners, with as many points in one run as in its fellow.

    Rings and runs have shape (n, 2).
    """
    runs = []
    for (a, b), (c, d) in pairwise(_matched_corners(near, far)):
        pair = near[a : c + 1], far[b : d + 1]
        shares = np.union1d(*(lengths_along(run) / lengths_along(run)[-1] for run in pair))
        shares = _thinned(shares)
        runs.append((points_at(pair[0], shares), points_at(pair[1], shares)))
    return runs


def _thinned(shares: Floats) -> Floats:
    """Without those that crowd the last one kept. A tight curve keeps some, however dense."""
    kept = [0.0]
    for share in shares[shares < 1 - CLOSEST].tolist():
        if share - kept[-1] > CLOSEST:
            kept.append(share)
    return np.array([*kept, 1.0])


def _matched_corners(near: Floats, far: Floats) -> list[tuple[int, int]]:
    """Indices of corners that answer to each other, in order. Either may have some to spare.

    It is a sequence alignment, by dynamic programming (Needleman and Wunsch, 1970).
    """
    angles = turns(near), turns(far)
    ours, theirs = (np.flatnonzero(np.abs(angle) > CORNER).tolist() for angle in angles)
    size = float(np.ptp(near, axis=0).max())

    @cache
    def best(i: int, j: int) -> tuple[float, tuple[tuple[int, int], ...]]:
        if i == len(ours) or j == len(theirs):
            return 0.0, ()
        a, b = ours[i], theirs[j]
        gap = float(np.linalg.norm(near[a + 1] - far[b + 1]))
        likeness = 1 - abs(angles[0][a] - angles[1][b]) - 4 * gap / size
        score, rest = best(i + 1, j + 1)
        return max((score + likeness, ((a + 1, b + 1), *rest)), best(i + 1, j), best(i, j + 1))

    return [(0, 0), *best(0, 0)[1], (len(near) - 1, len(far) - 1)]


def simplify_outline(shape: Polygon, tolerance: float) -> Polygon:
    """A shape without the points that say nothing, wherever its rings happen to start."""
    return shapely.simplify(shapely.remove_repeated_points(shape, tolerance), tolerance)
