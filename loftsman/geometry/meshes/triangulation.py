"""The mesh of a whole hull, appendages and all."""

import numpy as np

from loftsman.core.arrays import norms
from loftsman.core.errors import InputError
from loftsman.geometry.hull import Hull
from loftsman.geometry.meshes.mesh import Mesh
from loftsman.geometry.meshes.shell import FINEST, triangulate_shell


def default_tolerance(hull: Hull) -> float:
    """A chord tolerance at which the mesh loses about 0.04 % of the hull's displacement.

    Chords lie about 0.3 of the tolerance inside the skin on average, so the loss depends on
    the volume that she has for each unit of wetted area.
    """
    waterline = np.inf if hull.waterline is None else hull.waterline
    volume = area = 0.0
    middles = (np.arange(60) + 0.5) / 60
    for side in hull.sides:
        u = np.interp(middles, [0, 1], side.u_knots[[0, -1]])
        points = side.grid(u, middles)
        wet = points[..., 2] < waterline
        outward = np.cross(side.grid(u, middles, dv=1), side.grid(u, middles, du=1))[wet]
        volume += np.ptp(u) * (points[wet][:, 1] * outward[:, 1]).sum()
        area += np.ptp(u) * norms(outward).sum()
    wanted = 0.0013 * volume / area if area else np.inf
    return float(np.clip(wanted, hull.length / 200_000, hull.length / 20_000))


def triangulate(hull: Hull, tolerance: float | None = None) -> Mesh:
    """The whole hull, both sides, nowhere further than `tolerance` from its surface."""
    tolerance = default_tolerance(hull) if tolerance is None else tolerance
    if tolerance < FINEST * hull.length:
        raise InputError(
            f"A chord tolerance of {tolerance * 1000:.2g} mm is too fine for this hull: "
            f"give at least {FINEST * hull.length * 1000 * 1.05:.2g} mm."
        )
    if hull.appendages:
        from loftsman.geometry.meshes.appendages import with_appendages  # which loads manifold3d

        return with_appendages(hull, tolerance)
    return triangulate_shell(hull, tolerance)
