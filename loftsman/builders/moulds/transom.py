"""A transom, raked or curved. The planking laps its edge, and the backbone runs through it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely
from shapely import Geometry, Point
from shapely.affinity import translate

from loftsman.builders.moulds.shell import PlankedShell, transom_slab
from loftsman.builders.structure.blanks import taken_flat
from loftsman.builders.structure.knees import make_transom_knees
from loftsman.builders.structure.pieces import Need, Piece, Work, on_its_blank, shaped, vector
from loftsman.core.arrays import Floats, unit_vectors
from loftsman.core.figures import Table
from loftsman.core.units import Measure
from loftsman.geometry.closing import end_surface
from loftsman.geometry.meshes.slices import Plane, slab_outline
from loftsman.geometry.patch import Patch
from loftsman.geometry.plywood.bending import bend

KEY = "moulds.transom"
FASHION = 1.5  # of the transom and its fashion piece together: the width of that


def make_transoms(shell: PlankedShell, taken: Sequence[Piece]) -> Work:
    """One that is too thin to take the planks' fastenings has a fashion piece up each side."""
    sizes, pieces = shell.sizes, list[Piece]()
    for end in (end for end in (0, 1) if end_surface(shell.hull, end) is not None):
        name = "Transom" if end else "Bow transom"
        transom = _slab(shell, end, name, "transom", 0.0, sizes.transom, None, taken)
        if transom.body.is_empty():
            continue
        pieces.append(replace(transom, marks=_plank_marks(shell, transom, end)))
        if sizes.transom < sizes.unframed - sizes.fit:
            shape = slab_outline(taken_flat(transom), 2).simplify(sizes.tolerance)
            left, bottom, right, top = shape.buffer(sizes.size / 4).bounds
            # Her top is left clear, by carrying the outline on up.
            middle = shapely.union_all([translate(shape, 0, n * sizes.skin) for n in range(12)])
            outline = shapely.box(left, bottom, right, top) - middle.buffer(
                -FASHION * sizes.unframed, 4
            )
            depth = sizes.transom + sizes.wood_for(max(sizes.unframed - sizes.transom, sizes.skin))
            title = "Fashion piece" if end else "Bow fashion piece"
            piece = _slab(shell, end, title, "fashion-piece", sizes.transom, depth, outline, taken)
            pieces += [] if piece.body.is_empty() else [piece.needing(Need(name, sizes.skin / 2))]
    return Work(tuple(pieces))


def _slab(
    shell: PlankedShell,
    end: int,
    name: str,
    kind: str,
    low: float,
    high: float,
    outline: Geometry | None,
    taken: Sequence[Piece],
) -> Piece:
    sizes, hull = shell.sizes, shell.hull
    lies, tool = transom_slab(hull, end, low, high, sizes.tolerance, outline)
    if not low:  # its outer face is her own
        tool = transom_slab(hull, end, -high, high, sizes.tolerance)[1]
    stock = shell.board(high - low)
    return shaped(name, kind, stock, KEY, lies, tool, shell.room, taken, paired=bool(low))


def _plank_marks(shell: PlankedShell, transom: Piece, end: int) -> tuple[Floats, ...]:
    """The centreline, and a tick in from the edge at each seam."""
    planking, marks = shell.planking, [np.array([[0.0, -1.0], [0.0, 1.0]]) * shell.hull.length]
    if not planking.skin.is_spiled:
        return tuple(marks)
    place = planking.chart.sections.places[-end]
    for strake in planking.strakes[:-1]:
        at = np.array([[place, strake.number + 1]])
        if planking.chart.region.contains(Point(at[0])):
            outer, inner = strake.plain.at(at)
            tick = on_its_blank(transom, inner + np.outer([-1, 3], inner - outer))
            marks += [tick, tick * [-1, 1]]
    return tuple(marks)


def make_knees_to(shell: PlankedShell, transoms: Sequence[Piece], taken: Sequence[Piece]) -> Work:
    """Between each transom and the backbone. A curved one is taken as flat at its middle."""
    flat = []
    for transom in transoms:
        if isinstance(surface := transom.lies, Patch):
            across, up = (unit_vectors(surface.at(0.0, 0.0, *order)) for order in ((1, 0), (0, 1)))
            origin = bend(surface, np.zeros((1, 2)), -transom.stock.thickness / 2)[0]
            flat.append(replace(transom, lies=Plane(vector(origin), vector(across), vector(up))))
        else:
            flat.append(transom)
    return make_transom_knees(shell, flat, taken)


def transom_table(shell: PlankedShell, transom: Piece) -> Table:
    """The bevel at places up its edge. Heights are from its blank's lowest point."""
    end, sections = int(transom.name == "Transom"), shell.planking.chart.sections
    face = end_surface(shell.hull, end)
    assert face is not None
    girths = np.outer(sections.depths, np.linspace(0.98, 0.02, 13))
    points, normals = (each[-end] for each in sections.at(girths))
    sines = (unit_vectors(normals) * face.normals(points)).sum(axis=1) * (1 if end else -1)
    bevels = np.arcsin(sines)
    flat = on_its_blank(transom, points - shell.sizes.skin * normals)
    lowest = taken_flat(transom).vertices[:, 1].min()
    rows = np.column_stack(
        [
            np.abs(flat[:, 0]),
            flat[:, 1] - lowest,
            np.degrees(bevels),
            transom.stock.thickness * np.tan(bevels),
        ]
    )
    columns: dict[str, Measure | None] = {
        "Across": "length",
        "Up": "length",
        "Bevel": "angle",
        "Inner face larger by": "length",
    }
    return Table(f"{transom.name} bevels", columns, tuple(map(tuple, rows.tolist())))
