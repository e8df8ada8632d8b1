"""What a stack of lifts is carved to. It needs no CAD kernel, so it can be weighed quickly."""

from dataclasses import dataclass
from functools import lru_cache

from loftsman.builders.forms import Forms
from loftsman.builders.lifts.settings import LiftSettings
from loftsman.core.errors import InputError
from loftsman.geometry.hull import Hull
from loftsman.geometry.inside.hollow import Walls, cavity
from loftsman.geometry.meshes.booleans import as_manifold, as_mesh
from loftsman.geometry.meshes.mesh import Mesh
from loftsman.geometry.meshes.triangulation import triangulate

_cavity = lru_cache(maxsize=1)(cavity)  # a build both weighs the hull and cuts it


@dataclass(frozen=True, eq=False)
class Carving:
    """What the stack is carved to. `outside` is that before it is hollowed."""

    outside: Mesh
    mesh: Mesh
    hollow: Hull | None


def carving(forms: Forms, settings: LiftSettings) -> Carving:
    outside, hollow = as_manifold(forms.mesh), None
    if settings.half:
        outside = outside.trim_by_plane((0, 1, 0), 0.0)
    body = outside
    if settings.wall is not None:
        wall = settings.wall
        walls = Walls(wall, max(settings.gunwale or 2 * wall, wall), settings.stem or 4 * wall)
        try:
            hollow = _cavity(forms.hull, walls)
        except InputError as error:
            raise InputError(f"lifts.wall: {error} Give a thinner one, or leave it out.") from error
        body = outside - as_manifold(triangulate(hollow, forms.tolerance))
    return Carving(as_mesh(outside), as_mesh(body), hollow)
