"""Prove a stack against the hull's own surface, not against the mesh that it was cut from."""

from collections.abc import Sequence

import numpy as np
import shapely
from shapely import Polygon

from loftsman.builders.lifts.blanks import Blank
from loftsman.builders.lifts.dowels import Dowel
from loftsman.builders.lifts.stack import Slab
from loftsman.core.arrays import Floats
from loftsman.core.check import Check
from loftsman.geometry.hull import Hull
from loftsman.geometry.inside.hollow import thinnest_wall
from loftsman.geometry.nearest import nearest_points
from loftsman.geometry.patch import Patch, subdivide

WALL_TOLERANCE = 0.01  # relative


def surface_points(patches: Sequence[Patch], half: bool) -> Floats:
    """Points all over some patches: shape (n, 3)."""
    grids = [
        p.grid(subdivide(p.u_breaks, 8), subdivide(p.v_breaks, 8)).reshape(-1, 3) for p in patches
    ]
    points = np.concatenate(grids)
    return points if half else np.concatenate([points, points * [1, -1, 1]])


def check_solids(blanks: Sequence[Blank], volumes: Sequence[float], tolerance: float) -> Check:
    """Each lift is cut twice, from the solid and from the mesh. A bad cut makes the two differ."""
    wrong = 0
    for blank, volume in zip(blanks, volumes, strict=True):
        a, b, c = np.moveaxis(blank.mesh.vertices[blank.mesh.faces], 1, 0)
        area = np.linalg.norm(np.cross(b - a, c - a), axis=1).sum() / 2
        valid = blank.solid is None or blank.solid.isValid()
        wrong += not valid or abs(volume - blank.mesh.volume) > tolerance * area
    return Check("Lifts with a faulty solid", int(wrong), 0, 0)


def check_cover(
    points: Floats, slabs: Sequence[Slab], shapes: Sequence[Sequence[Polygon]], tolerance: float
) -> Check:
    """How far any point of the hull stands outside the glued stack. `points` is (n, 3)."""
    axis = slabs[0].axis
    proud = np.full(len(points), np.inf)
    for slab, blanks in zip(slabs, shapes, strict=True):
        beyond = np.maximum(slab.low - points[:, axis], points[:, axis] - slab.high)
        rows = np.flatnonzero(beyond < 2 * tolerance)
        if not blanks:
            continue
        board, flat = shapely.MultiPolygon(blanks), np.delete(points[rows], axis, axis=1)
        off = ~shapely.contains_xy(board, flat)
        gaps = np.zeros(len(rows))
        gaps[off] = shapely.distance(board, shapely.points(flat[off]))
        proud[rows] = np.minimum(proud[rows], np.hypot(gaps, np.maximum(beyond[rows], 0)))
    worst = min(float(proud.max()), float(np.ptp(points)))
    return Check("Hull outside the stack of blanks", worst, 0.0, tolerance, "length")


def check_wall(
    hull: Hull, wall: float, carved: Floats, hollows: Sequence[tuple[Slab, Polygon]]
) -> Check:
    """The thinnest wall, at the carved inside and all down the sawn edge of each hollow.

    `carved` is points on that inside, of shape (n, 3).
    """
    points = [carved]
    for slab, shape in hollows:
        for ring in shape.interiors:
            flat = shapely.get_coordinates(ring)
            points += [
                np.insert(flat, slab.axis, level, axis=1)
                for level in np.linspace(slab.low, slab.high, 3)
            ]
    thinnest = min(thinnest_wall(hull, np.concatenate(points)), wall)
    return Check("Thinnest wall", thinnest, wall, WALL_TOLERANCE * wall, "length")


def check_dowels(hull: Hull, dowels: Sequence[Dowel], diameter: float) -> Check:
    """How far any dowel hole breaks out of the hull."""
    turn = np.exp(2j * np.pi * np.arange(8) / 8) * diameter / 2
    ring = np.column_stack([turn.real, turn.imag])
    points = np.concatenate(
        [
            np.insert(ring + dowel.at, dowel.blanks[0].slab.axis, level, axis=1)
            for dowel in dowels
            for level in np.linspace(dowel.span[0], dowel.span[1], 7)
        ]
    )
    points[:, 1] = np.abs(points[:, 1])
    feet = nearest_points(hull.patches, points)
    out = max(float(feet.distances[~feet.beyond].max(initial=0.0)), 0.0)
    return Check("Dowel holes breaking the skin", out, 0.0, 0.0, "length")
