"""A transom, raked or curved, expanded to its true shape and less the planking that laps it."""

from dataclasses import dataclass, replace

import numpy as np
import shapely
from shapely import Polygon

from loftsman.builders.common.framing.faces import HAIR, largest, with_mirror_image, without_slivers
from loftsman.builders.common.marking import label, ruled, scribed
from loftsman.builders.moulds.depths import check_depth, depths_below_skin, first_at_depth
from loftsman.builders.moulds.rabbet import Backbone
from loftsman.builders.part import Frame, Kit, Part
from loftsman.core.arrays import Floats
from loftsman.core.figures import Table
from loftsman.core.units import Measure
from loftsman.geometry.closing import EndFace, end_closures, end_surface
from loftsman.geometry.hull import Hull
from loftsman.geometry.meshes.blocks import CORNER, bevelled, simplify_outline
from loftsman.geometry.meshes.booleans import as_manifold, as_mesh
from loftsman.geometry.meshes.mesh import Mesh
from loftsman.geometry.polylines import points_at, turns

RAYS = 60
REFINEMENTS = 4
OVERSHOOT = 12  # times the thickness: how much larger than the outer face the inner may be
_COLUMNS: dict[str, Measure | None] = {
    "Across": "length",
    "Up": "length",
    "Bevel": "angle",
    "Inner face larger by": "length",
}


@dataclass(frozen=True)
class _Surface:
    """The transom's outer face. `outward` is 1 at the high-x end, and -1 at the other."""

    face: EndFace
    outward: float

    def normals(self, y: Floats) -> Floats:
        """At half-breadths of shape (...): shape (..., 3)."""
        normals = np.stack(np.broadcast_arrays(1.0, -2 * self.face.curve * y, -self.face.rake), -1)
        return np.asarray(self.outward * normals / np.linalg.norm(normals, axis=-1, keepdims=True))

    def lifted(self, yz: Floats, depth: Floats | float = 0.0) -> Floats:
        """Points in hull axes, `depth` in from the face and square to it.

        From shape (..., 2) to (..., 3).
        """
        on_face = self.face.onto(np.insert(yz, 0, 0.0, axis=-1))
        return np.asarray(on_face - np.asarray(depth)[..., None] * self.normals(yz[..., 0]))

    def flat(self, yz: Floats) -> Floats:
        """Points (..., 2) in (y, z), as they lie on the expansion."""
        return self.face.unrolled(self.lifted(yz))

    def rolled(self, flat: Floats) -> Floats:
        """The (y, z) of points of the expansion."""
        breadths = np.linspace(-1, 1, 2001) * np.abs(flat[:, 0]).max()
        y = np.interp(flat[:, 0], self.flat(np.outer(breadths, [1, 0]))[:, 0], breadths)
        base, rake, curve = self.face.base, self.face.rake, self.face.curve
        z = (flat[:, 1] * np.hypot(1, rake) - rake * (base + curve * y**2)) / (1 + rake**2)
        return np.column_stack([y, z])


def make_transom(
    hull: Hull,
    end: int,
    planking: float,
    thickness: float,
    backbone: Backbone | None,
    crown: float = 0.0,
) -> Kit:
    """At the low-x (0) or high-x (1) end. The kit is empty if she has a stem there.

    Its top is carried on up in its own surface, by `crown` at the centreline.
    """
    if (face := end_surface(hull, end)) is None:
        return Kit(())
    name = "Bow transom" if (end == 0) == (hull.bow == "low-x") else "Transom"
    surface, hair = _Surface(face, 1.0 if end else -1.0), HAIR * hull.length
    edges = [_edge(hull, end, surface, planking, depth) for depth in (0.0, thickness)]
    if min(map(len, edges)) < RAYS / 2:
        return Kit((), notes=(f"The {name.lower()} is too shallow to cut, once less planking.",))
    top = end_closures(hull, end)[-1].grid(np.linspace(0, 1, 33), [1.0])[:, 0, 1:]
    top = top[np.argsort(-top[:, 0])]
    top[:, 1] += crown * (1 - (top[:, 0] / top[0, 0]) ** 2) if crown else 0.0
    sides = []
    for edge, depth in zip(edges, (10 * hair, thickness), strict=True):
        half = shapely.make_valid(Polygon([*edge, *top[top[:, 0] < edge[-1, 0] - 100 * hair]]))
        if backbone is not None:
            slant = np.hypot(1, face.rake)
            notch = backbone.notch(face.base - surface.outward * depth * slant, face.rake)
            drop = surface.outward * depth * face.rake / slant  # to the point square outside it
            half -= shapely.transform(notch, lambda yz, drop=drop: yz - [0, drop])
        flat = shapely.transform(largest(half), surface.flat)
        sides.append(
            simplify_outline(largest(without_slivers(with_mirror_image(flat), hair)), 5 * hair)
        )
    if any(side.is_empty or side.bounds[0] * side.bounds[2] > 0 for side in sides):
        return Kit((), notes=(f"The backbone leaves no room for a {name.lower()}: none is cut.",))

    shape = simplify_outline(largest(sides[0] | sides[1]), hair)
    marks = scribed([side.exterior for side in sides], shape.buffer(-10 * hair), thickness / 2)
    part = Part(
        name,
        "transom",
        shape=shape,
        thickness=thickness,
        marks=(*marks, *ruled(shape, [0.0])),
        labels=(label(name, sides[0] & sides[1], 2 * thickness),),
        material="timber",
        form="board",
    )
    # The check goes back from the flat outline to the boat, between the points that were found.
    spots = surface.rolled(points_at(surface.flat(edges[0]), np.linspace(0.02, 0.98, 49)))
    _, normals = depths_below_skin(hull, surface.lifted(spots))
    bevels = np.arcsin((normals * surface.normals(spots[:, 0])).sum(axis=1))
    flat = surface.flat(spots) - [0, shape.bounds[1]]
    rows = np.column_stack([flat, np.degrees(bevels), thickness * np.tan(bevels)])[::4]
    notes = []
    if face.curve:
        notes.append(f"The {name.lower()} is expanded on its outer face: bend it to her curve.")
    if crown:
        notes.append(
            f"The {name.lower()}'s top is crowned to the beam mould, so that the deck lands on it "
            "(hull.camber)."
        )
    return Kit(
        (_placed(part, surface, sides, thickness),),
        (check_depth(f"{name}'s edge", hull, surface.lifted(spots), planking, planking),),
        tuple(notes),
        tables=(Table(f"{name} bevels", _COLUMNS, tuple(map(tuple, rows.tolist()))),),
    )


def _edge(hull: Hull, end: int, surface: _Surface, planking: float, depth: float) -> Floats:
    """The (y, z) of the edge of the face at this depth, from the centreline up to the sheer.

    It is sought along rays to the middle of the top, from a little outside the hull's own edge.
    """
    up = np.linspace(0, 1, 100)
    rim = np.concatenate([strake.grid([float(end)], up)[0, :, 1:] for strake in hull.strakes])
    rim = np.concatenate([[rim[0] * [0, 1]], rim])
    hub = rim[-1] * [0, 1]

    def found(shares: Floats) -> Floats:
        spokes = points_at(rim, shares) - hub
        lengths = np.maximum(np.linalg.norm(spokes, axis=1, keepdims=True), 1e-12)
        spokes *= 1.5 + OVERSHOOT * depth / lengths if depth else 1.0

        def spot(along: Floats) -> Floats:
            return np.asarray(hub + (1 - along[..., None]) * spokes)

        return spot(first_at_depth(hull, lambda s: surface.lifted(spot(s), depth), planking))

    shares = np.linspace(0, 1, RAYS)
    points = found(shares)
    for _ in range(REFINEMENTS if np.isfinite(points).all() else 0):
        if len(bent := np.flatnonzero(np.abs(turns(points)) > CORNER / 10)):
            gaps = np.union1d(bent, bent + 1)
            more = (shares[gaps] + shares[gaps + 1]) / 2
            points = np.insert(points, gaps + 1, found(more), axis=0)
            shares = np.insert(shares, gaps + 1, more)
    return points if np.isfinite(points).all() else points[:0]


def _placed(part: Part, surface: _Surface, sides: list[Polygon], thickness: float) -> Part:
    """A flat transom gets a frame and a solid. A curved one gets a mesh, bent to its place."""
    from loftsman.geometry.kernel.blocks import block_solid

    if surface.face.curve:
        flat = bevelled(
            sides[0], sides[1], [], np.vstack([np.zeros(3), np.diag([1, 1, thickness])])
        )
        fine = as_mesh(as_manifold(flat.mesh()).refine_to_length(sides[0].bounds[2] / 12))
        bent = surface.lifted(surface.rolled(fine.vertices[:, :2]), fine.vertices[:, 2])
        return replace(part, mesh=Mesh(bent, fine.faces[:, :: -int(surface.outward)]))
    origin, up = surface.lifted(surface.rolled(np.array([[1.0, 0.0], [1.0, 1.0]]))) * [1, 0, 1]
    across = (0.0, -surface.outward, 0.0)
    inward = -thickness * surface.normals(np.zeros(1))[0]
    block = bevelled(sides[0], sides[1], [], np.array([origin, across, up - origin, inward]))
    frame = Frame(tuple(origin.tolist()), across, tuple((up - origin).tolist()))
    return replace(part, frame=frame, solid=block_solid(block), mesh=block.mesh())
