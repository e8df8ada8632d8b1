"""The weight of a deck that is no part, from the hull's own surface."""

from collections.abc import Iterable

import numpy as np

from loftsman.analysis.weights import Weight, total_weight
from loftsman.geometry.meshes.mesh import grid_faces
from loftsman.geometry.patch import Patch, subdivide


def weigh_by_area(name: str, patches: Iterable[Patch], per_area: float) -> Weight:
    """Both sides of some patches, at so many kilograms to the square metre."""
    pieces = []
    for patch in patches:
        grid = patch.grid(subdivide(patch.u_breaks, 8), subdivide(patch.v_breaks, 8))
        a, b, c = np.moveaxis(grid.reshape(-1, 3)[grid_faces(grid)], 1, 0)
        areas = np.linalg.norm(np.cross(b - a, c - a), axis=1) / 2
        if area := float(areas.sum()):
            x, _, z = (areas @ (a + b + c) / 3 / area).tolist()
            pieces.append(Weight(name, 2 * area * per_area, x, z))
    return total_weight(pieces, name)
