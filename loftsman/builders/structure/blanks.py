"""A piece as a part: its blank, taken from its own shape, with what is marked on that."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from math import ceil

import numpy as np
import shapely
from shapely import Geometry, LineString, Polygon

from loftsman.builders.common.framing.faces import largest
from loftsman.builders.common.marking import label, polygons, scribed
from loftsman.builders.part import Frame, Label, Part
from loftsman.builders.structure.finish import Structure
from loftsman.builders.structure.layout import Layout
from loftsman.builders.structure.marks import landing_marks
from loftsman.builders.structure.pieces import Piece, vector
from loftsman.builders.structure.sizes import Sizes
from loftsman.core.arrays import Floats
from loftsman.core.units import INCH, MILLIMETRE
from loftsman.geometry.meshes.booleans import as_mesh, bounds_of, raw_mesh
from loftsman.geometry.meshes.mesh import Mesh
from loftsman.geometry.meshes.slices import section_at, slab_outline
from loftsman.geometry.patch import Patch
from loftsman.geometry.plywood.bending import tightest_radius, unbent

SPARE = 2  # widths: what a length of timber is cut too long by, to fit its ends
HANDS = ("starboard", "port")
GRAINED = ("sheet", "board")


@dataclass(frozen=True, eq=False)
class Blanking:
    """What a builder adds to the blank of a piece of her skin: an `allowance` all round, and the
    lines and holes that `marked` gives for its true outline.
    """

    allowance: float = 0.0
    marked: Callable[[Polygon], tuple[list[Geometry], list[Polygon]]] = lambda true: ([], [])


def part_of(piece: Piece, structure: Structure[Layout], skin: Blanking | None = None) -> Part:
    """It has its mesh, but no solid."""
    stock, turn = piece.stock, structure.turn
    part = Part(
        piece.name,
        piece.kind,
        quantity=1 + piece.paired,
        mesh=None if piece.body.is_empty() else as_mesh(piece.body.scale(turn)),
        material=stock.material,
        mirrored=piece.paired,
        role=piece.role,
        form=stock.form,
        section=stock.section,
        round=stock.round,
        hands=HANDS if piece.paired else None,
        key=piece.key,
        board_length=stock.long,
        spine=piece.spine,
    )
    if stock.form == "length":
        return _as_a_length(part, piece, structure.layout.shell.sizes)
    if stock.form not in GRAINED or piece.lies is None:
        return replace(part, thickness=stock.thickness or None)
    if isinstance(piece.lies, Patch):
        part = replace(part, bent=replace(piece.lies, poles=piece.lies.poles * turn))
    else:
        axes = (piece.lies.origin, piece.lies.x, piece.lies.y)
        part = replace(part, frame=Frame(*(vector(turn * each + 0.0) for each in axes)))
    return _as_flat(part, piece, structure, skin)


def taken_flat(piece: Piece) -> Mesh:
    """Its body on its stock: across that in x and y, and through it in z."""
    mesh = raw_mesh(piece.body)
    if isinstance(piece.lies, Patch):
        return unbent(piece.lies, mesh)
    assert piece.lies is not None
    return Mesh(piece.lies.local(mesh.vertices), mesh.faces)


def _as_a_length(part: Part, piece: Piece, sizes: Sizes) -> Part:
    step = INCH / 4 if sizes.imperial else 5 * MILLIMETRE
    if not isinstance(piece.lies, Patch):
        length = float(np.ptp(bounds_of(piece.body), axis=0).max())
        if piece.role == "jig":  # which is cut square, to just this
            return replace(part, length=length)
        length += piece.stock.section[0]
        return replace(part, length=ceil(length / step) * step)
    flat = taken_flat(piece).vertices
    length, *found = np.ptp(flat, axis=0)
    # Where the skin is hollow, it takes more wood than was asked for to leave that much.
    width, thickness = (
        given if needed <= given + sizes.fit else sizes.wood_for(needed)
        for given, needed in zip(piece.stock.section, found, strict=True)
    )
    radius = tightest_radius(piece.lies, flat[:, 0].min(), flat[:, 0].max())
    return replace(
        part,
        length=ceil((length + SPARE * width) / step) * step,
        section=(width, thickness),
        thickness=thickness,
        layers=max(ceil(piece.stock.bends * thickness / radius), 1),
    )


def _as_flat(part: Part, piece: Piece, structure: Structure[Layout], skin: Blanking | None) -> Part:
    sizes, thickness = structure.layout.shell.sizes, piece.stock.thickness
    wood: Geometry = Polygon()
    lines: list[Geometry] = [LineString(mark) for mark in piece.marks]
    if not piece.body.is_empty():
        flat = taken_flat(piece)
        wood = _tidied(slab_outline(flat, 2), sizes.fit)
        # Each face's own outline is the line to bevel to, and shows where waste is sawn off.
        low = -thickness / 2 if isinstance(piece.lies, Patch) else 0.0
        margin = min(sizes.fit, thickness / 4)
        depths = (low + margin, low + thickness - margin)
        for depth in depths if piece.scribed else ():
            lines.append(_tidied(section_at(flat, 2, depth), sizes.fit).boundary)
    is_drawn = piece.waste.buffer(sizes.fit / 2).contains(wood)
    true = piece.waste if is_drawn else _tidied(wood | piece.waste, sizes.fit)
    is_skin, allowance = skin is not None, skin.allowance if skin else 0.0
    shape = largest(
        true.buffer(allowance, join_style="mitre", mitre_limit=2) if allowance else true
    )

    height = min(sizes.size / 30, sizes.width / 2.5) if not is_skin else sizes.size / 25
    labels: list[Label] = list(piece.labels)
    if all(words.text != piece.name for words in labels):
        labels.insert(0, label(piece.name, largest(wood) if wood.area else shape, height))
    lines += [true.boundary] * bool(allowance)
    if piece.scribed and (is_skin or piece.kind in ("rudder", "case", "fin-box")):
        landed, labels = landing_marks(piece, structure, largest(true), labels)
        lines += landed
    if skin is not None:
        more, holes = skin.marked(largest(true))
        lines += more
        shape = largest(shape - shapely.union_all(holes))
    room = shape.buffer(-2 * sizes.fit, join_style="mitre")
    return replace(
        part,
        shape=shape,
        thickness=thickness,
        marks=_marks(lines, room, sizes),
        labels=tuple(labels),
        grain=is_skin or (piece.stock.form == "board" and _runs_along_x(shape)),
    )


def _runs_along_x(shape: Polygon) -> bool:
    """Whether its own x is near enough its length, for the grain to follow that."""
    return bool(
        shape.envelope.area < 1.3 * shapely.oriented_envelope(shape).area
        and np.ptp(shape.bounds[::2]) > np.ptp(shape.bounds[1::2])
    )


def _tidied(shape: Geometry, fit: float) -> Geometry:
    """Without cracks, specks, or points that say nothing."""
    hair = fit / 20
    closed = shape.buffer(hair, join_style="mitre").buffer(-hair, join_style="mitre")
    pieces = [
        Polygon(
            piece.exterior, [ring for ring in piece.interiors if Polygon(ring).area > 4 * fit**2]
        )
        for piece in polygons(closed, 4 * fit**2)
    ]
    return shapely.simplify(shapely.MultiPolygon(pieces), fit / 10)


def _marks(lines: Sequence[Geometry], room: Geometry, sizes: Sizes) -> tuple[Floats, ...]:
    """None is drawn twice, nor so near the edge that the saw would take it."""
    marks: list[Floats] = []
    for line in (line for line in lines if line is not None and not line.is_empty):
        if found := scribed([line], room, 10 * sizes.fit):
            marks += found
            room -= shapely.MultiLineString(found).buffer(sizes.fit, 1, cap_style="flat")
    return tuple(marks)
