"""The proofs of a printed kit, made on the numbers that its files will hold."""

from collections.abc import Sequence

import numpy as np
from manifold3d import Manifold

from loftsman.builders.forms import Forms
from loftsman.builders.printing.bed import BedPlacement
from loftsman.core.arrays import Floats
from loftsman.core.check import Check
from loftsman.core.units import MILLIMETRE
from loftsman.geometry.inside.hollow import thinnest_wall
from loftsman.geometry.meshes.booleans import as_mesh
from loftsman.geometry.meshes.mesh import Mesh

VOLUME_TOLERANCE = 1e-4  # relative
WALL_TOLERANCE = 0.01  # of the wall, besides the mesh's own tolerance
BED_TOLERANCE = 0.005 * MILLIMETRE


def check_segments(
    meshes: Sequence[Mesh], placements: Sequence[BedPlacement], whole: float, bed: Floats
) -> list[Check]:
    """Each segment is written twice, in hull axes and on the bed, and must be sound in both."""
    in_hull = [_as_stored(mesh.vertices, mesh) for mesh in meshes]
    on_bed = [_as_stored(s.place(m.vertices), m) for m, s in zip(meshes, placements, strict=True)]
    sound = sum(_watertight(a) and _watertight(b) for a, b in zip(in_hull, on_bed, strict=True))
    total = sum(mesh.volume for mesh in on_bed)
    beyond = max(float(np.maximum(-m.vertices, m.vertices - bed).max()) for m in on_bed)
    return [
        Check("Every segment is watertight", sound, len(meshes), 0),
        Check("Segments sum to the whole", total, whole, VOLUME_TOLERANCE * whole, "volume"),
        Check("Every segment fits the bed", max(beyond, 0.0), 0.0, BED_TOLERANCE, "length"),
    ]


def check_wall_cover(name: str, forms: Forms, removed: Manifold, cover: float) -> Check:
    """That what is taken out of the hull comes no nearer to her skin than `cover`."""
    least = min(thinnest_wall(forms.hull, as_mesh(removed).vertices), cover)
    return Check(name, least, cover, WALL_TOLERANCE * cover + forms.tolerance, "length")


def _as_stored(points: Floats, mesh: Mesh) -> Mesh:
    """As read from an STL: in single precision, and joined only where corners are then equal.

    `points` are the mesh's vertices as placed, of shape (n, 3).
    """
    stored = (points / MILLIMETRE).astype(np.float32).astype(float)
    vertices, index = np.unique(stored + 0.0, axis=0, return_inverse=True)
    return Mesh(vertices * MILLIMETRE, index.reshape(-1)[mesh.faces])


def _watertight(mesh: Mesh) -> bool:
    """Whether every edge is run once each way, round a positive volume."""
    starts, ends = mesh.faces.ravel(), np.roll(mesh.faces, 1, axis=1).ravel()
    count = len(mesh.vertices)
    forth, back = np.sort(starts * count + ends), np.sort(ends * count + starts)
    return bool((forth == back).all() and (np.diff(forth) > 0).all() and mesh.volume > 0)
