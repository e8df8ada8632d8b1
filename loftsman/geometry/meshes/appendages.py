"""A hull's appendages, joined to her mesh or parted from it."""

import atexit
from functools import lru_cache

from manifold3d import Manifold

from loftsman.geometry.hull import Hull
from loftsman.geometry.meshes.booleans import as_manifold, as_mesh
from loftsman.geometry.meshes.mesh import Mesh
from loftsman.geometry.meshes.shell import FINEST, triangulate_shell


def with_appendages(hull: Hull, tolerance: float) -> Mesh:
    whole = as_manifold(triangulate_shell(hull.bare, tolerance))
    for appendage in hull.appendages:
        whole += _body(appendage.body, tolerance / 3)
    return as_mesh(whole)


def exposed_meshes(hull: Hull, tolerance: float) -> list[Mesh]:
    """The part of each appendage that is outside the hull and the appendages before it."""
    return [as_mesh(part) for part, _ in outside_parts(hull, tolerance, tolerance / 3)]


@lru_cache(maxsize=4)
def outside_parts(hull: Hull, tolerance: float, finer: float) -> list[tuple[Manifold, int]]:
    """As `exposed_meshes`, each with the ID that its own faces bear. `finer` is their tolerance."""
    taken, parts = as_manifold(triangulate_shell(hull.bare, tolerance)), []
    for appendage in hull.appendages:
        body = _body(appendage.body, finer).as_original()
        parts.append((body - taken, body.original_id()))
        taken += body
    return parts


atexit.register(outside_parts.cache_clear)  # or manifold3d reports what is held as leaked


def _body(body: Hull, tolerance: float) -> Manifold:
    return as_manifold(triangulate_shell(body, max(tolerance, 2 * FINEST * body.length)))
