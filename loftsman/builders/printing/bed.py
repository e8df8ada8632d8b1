"""Whether a thing fits a printer's bed, and how best to stand it there.

A `bed` is its three sizes: shape (3,).
"""

from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy.spatial import ConvexHull

from loftsman.core.arrays import Floats
from loftsman.geometry.meshes.mesh import Mesh

ROUNDING = 2e-6  # metres: a thing that fills the bed exactly still fits
FIRST_LAYER = 1e-4  # metres: what is this near the bed lies on it
STEEPEST_OVERHANG = np.radians(50)  # from the vertical: more than this wants support
_TURNS = np.radians([0, 90, *range(1, 90), *range(91, 180)])


@dataclass(frozen=True, eq=False)
class BedPlacement:
    """`matrix`, of shape (4, 4), stands a mesh in the middle of a bed whose corner is the origin.

    `footing` is the area that then lies on the bed, and `overhang` the area that wants support.
    """

    matrix: Floats
    size: Floats
    footing: float
    overhang: float

    def place(self, points: Floats) -> Floats:
        """Points (n, 3) in hull axes, as they lie on the bed."""
        return np.asarray(points @ self.matrix[:3, :3].T + self.matrix[:3, 3])


def turn_to_fit(footprint: Floats, bed: Floats) -> float | None:
    """An angle at which (n, 2) points fit the bed: square if they will, or else the roomiest."""
    cosines, sines = np.cos(_TURNS), np.sin(_TURNS)
    spare = np.minimum(
        bed[0] - np.ptp(footprint @ [cosines, -sines], axis=0),
        bed[1] - np.ptp(footprint @ [sines, cosines], axis=0),
    )
    for choices in (spare[:2], spare):
        if choices.max() >= -ROUNDING:
            return float(_TURNS[choices.argmax()])
    return None


def place_on_bed(mesh: Mesh, bed: Floats) -> BedPlacement:
    """Of the six ways up that fit, the one that wants least support for its footing.

    If none fits, the best of them all: it is for the caller to check the size.
    """
    corners = mesh.vertices[mesh.faces]
    areas = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]) / 2
    least_downward = np.sin(STEEPEST_OVERHANG) * np.linalg.norm(areas, axis=1)
    placements = []
    for axis, sign in product(range(3), (1, -1)):
        first, _, up = np.roll(np.eye(3), axis + 1, axis=1) * [[1], [1], [sign]]
        upright = np.array([first, np.cross(up, first), up])
        heights, downward = corners @ up, -areas @ up
        grounded = heights.max(axis=1) < heights.min() + FIRST_LAYER
        hanging = (downward > least_downward) & ~grounded
        matrix, size = _centred(mesh.vertices, upright, bed)
        placements.append(
            BedPlacement(
                matrix, size, float(downward[grounded].sum()), float(downward[hanging].sum())
            )
        )
    return min(placements, key=lambda s: ((s.size > bed + ROUNDING).any(), s.overhang - s.footing))


def _centred(points: Floats, upright: Floats, bed: Floats) -> tuple[Floats, Floats]:
    footprint = points @ upright[:2].T
    angle = turn_to_fit(footprint[ConvexHull(footprint).vertices], bed) or 0.0
    cosine, sine = np.round([np.cos(angle), np.sin(angle)], 15)
    matrix = np.eye(4)
    matrix[:3, :3] = np.array([[cosine, -sine, 0], [sine, cosine, 0], [0, 0, 1]]) @ upright
    placed = points @ matrix[:3, :3].T
    size = np.ptp(placed, axis=0)
    matrix[:3, 3] = (bed - size) * [0.5, 0.5, 0] - placed.min(axis=0)
    return matrix, size
