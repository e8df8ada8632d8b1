"""The curvature of a patch's plane sections, from its own derivatives.

A section's curvature is the surface's normal curvature along it, over the cosine of the angle
between their normals (Meusnier's theorem; do Carmo, Differential Geometry of Curves and Surfaces).
"""

import numpy as np

from loftsman.core.arrays import Floats, unit_vectors
from loftsman.geometry.patch import Patch


def section_curvatures(patch: Patch, u: Floats, v: Floats, plane: Floats) -> Floats:
    """Curvature vectors, (n, 3), at (u, v) of the cut that a plane with this normal makes there.

    Each points to its centre of curvature.
    """
    by_u, by_v = patch.at(u, v, du=1), patch.at(u, v, dv=1)
    normals = unit_vectors(np.cross(by_u, by_v))
    a, b = (by_v @ plane)[:, None], -(by_u @ plane)[:, None]  # the cut's direction, in u and v
    tangents = a * by_u + b * by_v
    bend = a**2 * patch.at(u, v, du=2) + 2 * a * b * patch.at(u, v, du=1, dv=1)
    bend += b**2 * patch.at(u, v, dv=2)
    sideways = unit_vectors(np.cross(plane, tangents))
    scale = (tangents**2).sum(axis=1) * (sideways * normals).sum(axis=1)
    curvatures = (bend * normals).sum(axis=1) / np.where(scale == 0, np.inf, scale)
    return np.asarray(curvatures[:, None] * sideways)
