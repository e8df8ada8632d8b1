"""Marks that show where other parts land on one."""

from collections.abc import Iterator

import numpy as np
import shapely
from shapely import Geometry, LineString, Polygon

from loftsman.builders.common.marking import label_beside, polygons
from loftsman.builders.part import Label
from loftsman.builders.structure.finish import Structure
from loftsman.builders.structure.layout import Layout
from loftsman.builders.structure.pieces import Piece
from loftsman.geometry.meshes.mesh import Mesh
from loftsman.geometry.meshes.slices import free_edges
from loftsman.geometry.patch import Patch
from loftsman.geometry.plywood.bending import unbend

_UNMARKED = ("fillet", "panel", "rubbing-strake")


def landing_marks(
    piece: Piece, structure: Structure[Layout], shape: Polygon, labels: list[Label]
) -> tuple[list[Geometry], list[Label]]:
    """The outline of everything that lands on its faces, and the labels with their names."""
    sizes, outlines = structure.layout.shell.sizes, []
    paired = {each.name for each in structure.pieces if each.paired}
    fillets = {each.name for each in structure.pieces if each.kind in _UNMARKED}
    for landing in structure.landings:
        others = set(landing.joint.parts) - {piece.name}
        if len(others) > 1 or others & fillets or not landing.contact.area:
            continue
        (name,), surface = others, landing.contact.surface
        sides = (1, -1) if name in paired and not piece.paired else (1,)
        for side in sides:
            for patch, is_outside in _on_its_faces(piece, surface, side, sizes.fit):
                outlines.append(patch.boundary)
                words = f"{name}, outside" if is_outside else name
                labels = labels + _name_beside(words, patch, sizes.size / 90, shape, labels)
    return outlines, labels


def _on_its_faces(
    piece: Piece, surface: Mesh, side: int, fit: float
) -> Iterator[tuple[Polygon, bool]]:
    """On the flat: what lies on a piece's faces of a surface, to starboard (1) or to port.

    With each is whether that is the outside of a panel. Of a blade, one face says all.
    """
    used, faces = np.unique(surface.faces, return_inverse=True)
    points, faces = surface.vertices[used] * [1, side, 1], faces.reshape(-1, 3)
    half = piece.stock.thickness / 2
    if isinstance(piece.lies, Patch):
        flat, ways = unbend(piece.lies, points), [1, -1]
    else:
        assert piece.lies is not None
        flat, ways = piece.lies.local(points) - [0, 0, half], [-1]
    for way in ways:
        lying = faces[(way * flat[faces, 2]).min(axis=1) > half - 3 * fit]
        if len(lying):
            edges = shapely.linestrings(flat[free_edges(lying), :2])
            area = shapely.build_area(shapely.union_all(edges, grid_size=fit / 100))
            for patch in polygons(area.simplify(fit / 4), 50 * fit**2):
                if patch.area > 2 * fit * patch.length:  # and not a mere edge
                    yield patch, way < 0 and len(ways) > 1


def _name_beside(
    name: str, patch: Polygon, height: float, shape: Polygon, others: list[Label]
) -> list[Label]:
    """To the right of a landing that runs across the panel, and on one that runs along it."""
    left, bottom, right, top = patch.bounds
    if right - left > top - bottom:
        x = left + 0.4 * (right - left)
        _, low, _, high = (patch & LineString([(x, bottom), (x, top)])).bounds
        line = np.array([(x, low), (x, high)])
        return (
            label_beside(name, line, min(height, 0.6 * (high - low)), shape, others)
            if high > low
            else []
        )
    rows = [patch & LineString([(left, y), (right, y)]) for y in np.linspace(bottom, top, 7)[1:-1]]
    line = np.array([(row.bounds[2], row.bounds[1]) for row in rows if not row.is_empty])
    return label_beside(name, line, height, shape, others) if len(line) > 1 else []
