"""The proof that each blank holds its part.

A blank was found by taking its part flat. Here the outline that was written is put back in the
boat, bent if need be; and a length of timber is measured by cutting across it.
"""

from collections.abc import Iterator, Mapping
from itertools import product

import numpy as np
import shapely
from shapely import Polygon

from loftsman.builders.assembly.solids import Solids, counted
from loftsman.builders.part import Part
from loftsman.core.arrays import Floats, unit_vectors
from loftsman.core.check import Check
from loftsman.geometry.meshes.booleans import raw_mesh
from loftsman.geometry.meshes.extrusion import prism
from loftsman.geometry.meshes.mesh import Mesh
from loftsman.geometry.meshes.slices import Plane, section_by
from loftsman.geometry.plywood.bending import layer
from loftsman.geometry.polylines import lengths_along

CUTS = 25  # across a length of timber
STRETCH = 0.01  # of its area: more than that, and a blank has been forced and not bent
TILTS = np.array(sorted(product((0, -0.15, 0.15, -0.3, 0.3), repeat=2), key=np.linalg.norm))
TURNS = np.radians(np.arange(0, 180, 0.25))


def check_blanks(solids: Solids, blanks: Mapping[str, Polygon]) -> Check:
    """`blanks` are the outlines in the parts' own files."""

    def faults() -> Iterator[str]:
        for name in (*solids.named("boat"), *solids.named("jig")):
            part = solids.assembly.parts[name]
            fault = ""
            if name in blanks:
                fault = _past_its_outline(solids, part, blanks[name])
            elif part.form == "length":
                fault = _past_its_stock(solids, part)
            if fault:
                yield f"{name} {fault}{solids.keys(name)}"

    return counted("parts that their blanks do not hold", faults())


def _past_its_outline(solids: Solids, part: Part, outline: Polygon) -> str:
    fit, thickness = solids.fit, part.thickness or 0.0
    # A stitch hole is filled.
    holes = [ring for ring in outline.interiors if Polygon(ring).area > thickness**2]
    spare = Polygon(outline.exterior, holes if part.bent else outline.interiors).buffer(
        fit, join_style="mitre"
    )
    if part.bent is not None:
        blank = layer(part.bent, spare, -thickness / 2 - fit, thickness / 2 + fit, fit / 8)
        if abs(blank.volume() / (thickness + 2 * fit) / spare.area - 1) > STRETCH:
            return "would have to be stretched from its blank"
    elif part.frame is not None:
        plane = Plane(part.frame.origin, part.frame.x, part.frame.y)
        blank = prism(plane, spare, -fit, thickness + fit)
    else:
        return "has no place on its blank"
    left = solids.bodies[part.name] - blank
    if left.volume() <= fit**3:
        return ""
    return f"stands outside its blank {solids.at(raw_mesh(left).vertices[0])}"


def _past_its_stock(solids: Solids, part: Part) -> str:
    mesh, fit = solids.meshes[part.name], solids.fit
    axis = np.linalg.svd(mesh.vertices - mesh.vertices.mean(axis=0), full_matrices=False)[2][0]
    along = mesh.vertices @ axis
    levels = along.min() + np.ptp(along) * (np.arange(CUTS) + 0.5) / CUTS
    cuts = [_cut(mesh, level * axis, axis) for level in levels]
    centres = np.array([points.mean(axis=0) for points in cuts if len(points)])
    ends = [
        centres[n] + (level - centres[n] @ axis) * axis
        for n, level in ((0, along.min()), (-1, along.max()))
    ]
    if lengths_along(np.vstack([ends[0], centres, ends[1]]))[-1] > (part.length or 0.0) + fit:
        return "is longer than its stock"
    sides = np.array(part.section[:1] * 2 if part.round else part.section)
    for centre, tangent in zip(
        centres[2:-2], unit_vectors(centres[3:-1] - centres[1:-3]), strict=True
    ):
        # The line of centres swerves where it is bevelled away, so other cuts are tried too.
        aside = np.linalg.svd(tangent[None])[2][1:]
        normals = unit_vectors(tangent + TILTS @ aside)
        # A cut that is not quite square to it is that much the wider.
        if all(
            _excess(mesh, centre, each, sides) > 2 * fit + STRETCH * sides.max() for each in normals
        ):
            return f"is larger than its stock {solids.at(centre)}"
    return ""


def _excess(mesh: Mesh, centre: Floats, normal: Floats, sides: Floats) -> float:
    """By how much a cut is larger than a section, turned as best suits."""
    points = _cut(mesh, centre, normal)
    if not len(points):
        return 0.0
    flat = (points - centre) @ np.linalg.svd(normal[None])[2][1:].T @ [1, 1j]
    turned = flat[:, None] * np.exp(1j * TURNS)
    spans = np.array([np.ptp(turned.real, axis=0), np.ptp(turned.imag, axis=0)])
    return float((spans - sides[:, None]).max(axis=0).min())


def _cut(mesh: Mesh, point: Floats, normal: Floats) -> Floats:
    """Points spread round the outline of a section: shape (n, 3)."""
    x, y = np.linalg.svd(normal[None])[2][1:]
    plane = Plane(tuple(point), tuple(x), tuple(y))
    outline = section_by(mesh, plane).convex_hull
    if outline.area == 0:
        return np.empty((0, 3))
    return plane.placed(shapely.get_coordinates(outline.segmentize(outline.length / 60)))
