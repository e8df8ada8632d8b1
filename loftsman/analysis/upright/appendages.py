"""What appendages add to a hull's wet surface, with nothing counted twice."""

import atexit
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from manifold3d import Manifold

from loftsman.core.arrays import Floats
from loftsman.geometry.hull import Hull
from loftsman.geometry.meshes.appendages import outside_parts
from loftsman.geometry.meshes.triangulation import default_tolerance

FINER = 8  # than the hull's own mesh, since a blade is all surface


@dataclass(frozen=True, eq=False)
class AddedSurface:
    """A rule for integrating over half of the wet parts that stand outside the hull.

    `areas` are outward vectors at `points`. `wetting` is 1 on an appendage's own surface, and
    -1 where it covers the hull or another. `waterline` is points (x, y) where they pierce it.
    """

    points: Floats
    areas: Floats
    wetting: Floats
    waterline: Floats


def added_surface(hull: Hull, level: float) -> AddedSurface:
    corners, wetting, pierced = [], [], []
    for half, own in _halves(hull):
        wet = half.trim_by_plane((0, 0, -1), -level).to_mesh64()
        triangles = np.array(wet.vert_properties)[np.array(wet.tri_verts, int).reshape(-1, 3), :3]
        makers = np.repeat(wet.run_original_id, np.diff(wet.run_index).astype(int) // 3)
        tiny = 1e-9 * hull.length
        at_level = np.abs(triangles[..., 2] - level) < tiny
        # The faces left by the cuts, at the waterline and down the middle, are not skin.
        skin = ~at_level.all(axis=1) & (triangles[..., 1].max(axis=1) > tiny)
        corners.append(triangles[skin])
        wetting.append(np.where(makers[skin] == own, 1.0, -1.0))
        pierced.append(triangles[at_level][:, :2])
    a, b, c = np.moveaxis(np.concatenate(corners), 1, 0)
    # The middles of its three sides integrate a quadratic over a triangle exactly.
    return AddedSurface(
        np.concatenate([a + b, b + c, c + a]) / 2,
        np.tile(np.cross(b - a, c - a) / 6, (3, 1)),
        np.tile(np.concatenate(wetting), 3),
        np.concatenate(pierced),
    )


@lru_cache(maxsize=2)
def _halves(hull: Hull) -> list[tuple[Manifold, int]]:
    tolerance = default_tolerance(hull)
    return [
        (part.trim_by_plane((0, 1, 0), 0.0), own)
        for part, own in outside_parts(hull, tolerance, tolerance / FINER)
    ]


atexit.register(_halves.cache_clear)  # or manifold3d reports what is held as leaked
