"""The sawn blanks of each lift, with what is carved from each."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import Polygon

from loftsman.builders.common.marking import polygons
from loftsman.builders.lifts.stack import Slab
from loftsman.core.arrays import Floats
from loftsman.core.units import MILLIMETRE
from loftsman.geometry.kernel import solid as solids
from loftsman.geometry.kernel.split import split_into_slabs
from loftsman.geometry.meshes.booleans import as_manifold, as_mesh
from loftsman.geometry.meshes.mesh import Mesh, weld
from loftsman.geometry.meshes.slices import slab_outline


@dataclass(frozen=True, eq=False)
class Blank:
    """One piece of board. `solid` and `mesh` are what is left of it after carving."""

    name: str
    slab: Slab
    shape: Polygon
    solid: solids.Shape | None
    mesh: Mesh


def saw(
    mesh: Mesh, solid: solids.Shape, slabs: Sequence[Slab], tolerance: float, allowance: float
) -> list[list[Blank]]:
    """The blanks of each slab. Each is the outline of all the wood within its thickness."""
    axis, joints = slabs[0].axis, [slab.low for slab in slabs[1:]]
    pieces = split_into_slabs(solid, axis, joints)
    lifts = []
    for slab, carved, meshes in zip(slabs, pieces, _sliced(mesh, axis, joints), strict=True):
        # The true surface may lie a tolerance beyond the mesh, up or down as well as outward.
        outline = slab_outline(mesh, axis, slab.low - tolerance, slab.high + tolerance)
        outline = outline.buffer(1.25 * tolerance + allowance, join_style="mitre", mitre_limit=1.5)
        shapes = [_without_pinholes(p, 3 * allowance + 20 * tolerance) for p in polygons(outline)]
        shapes = [shape.simplify(tolerance / 4) for shape in shapes]
        mesh_homes = _homes(shapes, [m.vertices[0] for m in meshes], axis)
        corners = [np.array(piece.Vertices()[0].toTuple()) * MILLIMETRE for piece in carved]
        solid_homes = _homes(shapes, corners, axis)
        used = sorted(set(mesh_homes))
        blanks = []
        for number, home in enumerate(used, start=1):
            own: list[solids.Shape] = [
                p for p, h in zip(carved, solid_homes, strict=True) if h == home
            ]
            blanks.append(
                Blank(
                    slab.name if len(used) == 1 else f"{slab.name}.{number}",
                    slab,
                    shapes[home],
                    solids.together(own) if own else None,
                    weld([m for m, h in zip(meshes, mesh_homes, strict=True) if h == home], 0.0),
                )
            )
        lifts.append(blanks)
    return lifts


def _sliced(mesh: Mesh, axis: int, joints: Sequence[float]) -> list[list[Mesh]]:
    """The separate pieces of a mesh in each slab."""
    normal = tuple(np.eye(3)[axis])
    bodies = [(as_manifold(mesh), list(joints))]
    # Halving the stack each time keeps the work from growing as the square of the lifts.
    while any(levels for _, levels in bodies):
        halves = []
        for body, levels in bodies:
            if not levels:
                halves.append((body, levels))
                continue
            middle = len(levels) // 2
            above, below = body.split_by_plane(normal, levels[middle])
            halves += [(below, levels[:middle]), (above, levels[middle + 1 :])]
        bodies = halves
    crumb = 1e-9 * mesh.volume
    meshes = [[as_mesh(p) for p in body.decompose() if p.volume() > crumb] for body, _ in bodies]
    return [[piece for piece in pieces if len(piece.faces)] for pieces in meshes]


def _homes(shapes: list[Polygon], points: list[Floats], axis: int) -> list[int]:
    """The shape that each point lies over."""
    flat = [shapely.Point(np.delete(point, axis)) for point in points]
    return [int(np.argmin(shapely.distance(shapes, point))) for point in flat if shapes]


def _without_pinholes(shape: Polygon, narrowest: float) -> Polygon:
    """A hollow too narrow to get a saw round is left for the gouge."""
    holes = [r for r in shape.interiors if not Polygon(r).buffer(-narrowest / 2).is_empty]
    return Polygon(shape.exterior, holes)
