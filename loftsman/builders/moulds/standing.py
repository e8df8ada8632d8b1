"""Where the moulds stand, and the section that each is cut to."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import Geometry, Polygon
from shapely.affinity import translate

from loftsman.builders.common.framing.faces import FrameFaces, Notcher, faces_at, largest
from loftsman.builders.common.framing.notches import slot
from loftsman.builders.common.framing.sizes import Scantling
from loftsman.builders.common.marking import polygons
from loftsman.builders.moulds.places import placed
from loftsman.builders.moulds.shapes import ribbands
from loftsman.builders.moulds.shell import PlankedShell
from loftsman.builders.moulds.sizes import PlankedSizes
from loftsman.builders.structure.pieces import Piece, polygon
from loftsman.core.arrays import Floats, unit_vectors
from loftsman.core.errors import InputError
from loftsman.geometry.inside.inner_skin import InnerSkin
from loftsman.geometry.meshes.booleans import raw_mesh
from loftsman.geometry.meshes.slices import section_at
from loftsman.geometry.polylines import crossings, extended


@dataclass(frozen=True, eq=False)
class FacetedSkin(InnerSkin):
    """The inside of lapstrake: straight from the upper edge of each plank to that of the next.

    `edges` are those, and the middle line, each as (n, 3) points in order from the keel up.
    """

    edges: Sequence[Floats]

    def corners(self, x: float) -> Floats:
        """Where they cross a station, in (y, z)."""
        return np.concatenate([crossings(edge, x)[:1] for edge in self.edges])

    def section(self, x: float) -> Polygon:
        corners, top = self.corners(x), self.sheer_at(x)
        if len(corners) < 2:
            return super().section(x)
        corners = extended(corners, 10 * self.deduction)
        below = shapely.box(0, corners[:, 1].min(), self.hull.length, top)
        return largest(polygon((0, corners[0, 1]), *corners, (0, max(corners[-1, 1], top))) & below)


def inner_skin(shell: PlankedShell) -> InnerSkin:
    sizes, planking = shell.sizes, shell.planking
    if not planking.skin.is_lapped or sizes.deduction != sizes.skin:
        return InnerSkin(shell.hull, sizes.deduction)
    middle = planking.rabbet.points - sizes.skin * planking.rabbet.normals
    return FacetedSkin(
        shell.hull, sizes.deduction, [middle, *(inner for _, _, inner in planking.seams())]
    )


def stand_moulds(
    shell: PlankedShell, inner: InnerSkin, taken: Sequence[Piece]
) -> tuple[dict[str, FrameFaces], list[str]]:
    """They are notched for the `taken` pieces. One that was asked for by its x must fit, but a
    station with no room is passed over.
    """
    brief, settings, thickness = shell.brief, shell.brief.settings, shell.sizes.mould
    notcher, (low, high) = _notcher(shell, taken), shell.hull.sheer([0.0, 1.0])[:, 0]
    moulds: dict[str, FrameFaces] = {}
    passed_over, last = [], -np.inf
    for name, x in placed(brief, settings.at, shell.sizes.spacing, "at"):
        faces = None
        if low < x < high:
            faces = faces_at(inner, x, thickness, notcher, to_smaller=settings.toward == "ends")
        if faces is not None and all(
            face.is_stout(thickness) and face.x >= last - 1e-9 for face in faces.both
        ):
            moulds[f"Mould {name}"] = faces
            last = max(face.x for face in faces.both)
        elif isinstance(settings.at, str):
            passed_over.append(name)
        else:
            raise InputError(
                f"moulds.at: there is no room for a mould at {brief.said(x)}. Her sheer runs from "
                f"{brief.said(low)} to {brief.said(high)}: move it toward amidships, and clear of "
                "its neighbour."
            )
    if not moulds:
        raise InputError(
            "There is no room for any mould: give moulds.at, or less moulds.planking, ribs, "
            f"ribbands or inwale. The deduction is {brief.units.length(shell.sizes.deduction)}."
        )
    but = f", but for {', '.join(passed_over)}, where there is no room" if passed_over else ""
    return moulds, [f"Moulds stand at her {settings.at}{but} (moulds.at)."] * isinstance(
        settings.at, str
    )


def _notcher(shell: PlankedShell, taken: Sequence[Piece]) -> Notcher:
    settings, sizes, let_in = shell.brief.settings, shell.sizes, []
    if settings.ribband_notch:
        let_in = ribbands(
            shell.hull, sizes.deduction, Scantling(*settings.ribband_notch), settings.ribband_count
        )
    meshes = [(piece, raw_mesh(piece.body)) for piece in taken]
    reach = 2 * (sizes.deduction + sizes.skin + sizes.ribs)

    def notcher(x: float, section: Polygon) -> list[Polygon]:
        notches = [stringer.notch(x) for stringer in let_in]
        for piece, mesh in meshes:
            if not mesh.vertices[:, 0].min() < x < mesh.vertices[:, 0].max():
                continue
            for shape in polygons(section_at(mesh, 0, x)):
                notches.append(_notch(piece, shape, section, reach, sizes))
        return notches

    return notcher


def _notch(
    piece: Piece, shape: Polygon, section: Polygon, reach: float, sizes: PlankedSizes
) -> Polygon:
    """For a piece that has this shape at a station. So that it comes out, that is open."""
    if piece.kind in ("rib", "plank"):
        return shape
    shape = shape.buffer(sizes.fit, 1, join_style="mitre")
    if not piece.paired:
        _, bottom, half, top = shape.bounds
        return slot(2 * half, bottom - sizes.size, top)
    edge = shapely.get_coordinates(shapely.shortest_line(shape.centroid, _edge_of(section)))
    out, up = reach * unit_vectors(edge[1] - edge[0]), np.array([0, sizes.size / 5])
    steps = (out, out + up, up) if piece.kind in ("clamp", "inwale") else (out,)
    moved = shapely.union_all([shape, *(translate(shape, *step) for step in steps)])
    return moved.convex_hull.simplify(sizes.tolerance)


def _edge_of(section: Polygon) -> Geometry:
    """Of a half section: the part of its boundary that the skin lies on."""
    left, bottom, right, top = section.bounds
    hair = 1e-4 * (top - bottom)
    return section.exterior & shapely.box(left + hair, bottom - hair, right + hair, top - hair)
