"""The bevels round a frame or mould, and the proof that its edge is where it should be."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from math import ceil

import numpy as np
import shapely

from loftsman.builders.common.framing.faces import FrameFace, FrameFaces
from loftsman.core.arrays import Floats
from loftsman.core.check import Check
from loftsman.core.figures import Table
from loftsman.core.units import MILLIMETRE, Measure
from loftsman.geometry.inside.inner_skin import InnerSkin
from loftsman.geometry.meshes.blocks import CORNER
from loftsman.geometry.nearest import nearest_points
from loftsman.geometry.patch import Patch
from loftsman.geometry.polylines import lengths_along, points_at, turns

SPOTS = 6  # round a half section, and at least one on each flat of it
TOLERANCE = 0.5 * MILLIMETRE, 0.02  # outright, or of the deduction if that is more

_COLUMNS: dict[str, Measure | None] = {
    "Part": None,
    "x": "length",
    "Thickness lies": None,
    "Half-breadth": "length",
    "Height": "length",
    "Bevel": "angle",
    "Other face smaller by": "length",
}


def bevel_table(name: str, inner: InnerSkin, members: Mapping[str, FrameFaces]) -> Table:
    """Bevels from square, taken square to the edge: positive where the station face is larger."""
    rows: list[tuple[float | str, ...]] = []
    for part, faces in members.items():
        spots = _spots(faces.station)
        normals = nearest_points(inner.skin, spots).normals
        bevels = np.arctan2(faces.sense * normals[:, 0], np.hypot(*normals[:, 1:].T))
        thickness = abs(faces.other.x - faces.station.x)
        lies = "aft" if (faces.sense > 0) == (inner.hull.bow == "low-x") else "forward"
        rows += [
            (part, x, lies, y, z, float(np.degrees(bevel)), thickness * float(np.tan(bevel)))
            for (x, y, z), bevel in zip(spots.tolist(), bevels, strict=True)
        ]
    return Table(name, _COLUMNS, tuple(rows))


def _spots(face: FrameFace) -> Floats:
    """Points up the edge of a half section, clear of its corners. Shape (n, 3)."""
    ring = shapely.get_coordinates(shapely.orient_polygons(face.section))[:-1]
    hair = 1e-6 * face.section.length
    centre = np.flatnonzero(ring[:, 0] < hair)
    ring = np.roll(ring, -centre[np.argmin(ring[centre, 1])], axis=0)
    edge = ring[: np.argmax(ring[:, 1] >= ring[:, 1].max() - hair) + 1]
    corners = [0, *(1 + np.flatnonzero(np.abs(turns(edge)) > CORNER / 4)), len(edge) - 1]
    girth, spots = lengths_along(edge)[-1], []
    for start, stop in pairwise(corners):
        run = edge[start : stop + 1]
        count = ceil(SPOTS * lengths_along(run)[-1] / girth - 0.1)
        spots.append(points_at(run, (np.arange(count) + 0.5) / max(count, 1)))
    return np.insert(np.concatenate(spots), 0, face.x, axis=1)


def check_deduction(name: str, skin: Sequence[Patch], deduction: float, points: Floats) -> Check:
    """The distance inside the outer skin of whichever point is furthest from being right.

    `points` has shape (n, 3).
    """
    depths = -nearest_points(skin, points).distances if len(points) else ()
    worst = float(max(depths, key=lambda depth: abs(depth - deduction), default=deduction))
    tolerance = max(TOLERANCE[0], TOLERANCE[1] * deduction)
    return Check(name, worst, deduction, tolerance, "length", conclusive=bool(len(points)))
