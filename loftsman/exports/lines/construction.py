"""The construction plan: her parts in profile, in plan and in section. Her bow is to the right."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import Geometry

from loftsman.builders.common.marking import polygons
from loftsman.builders.part import Part
from loftsman.core.arrays import Floats
from loftsman.core.units import MILLIMETRE, Units
from loftsman.exports.formats.drawing import Drawing, Layer
from loftsman.exports.lines import pens
from loftsman.exports.lines.board import Board
from loftsman.exports.lines.sheet import particulars, reductions, title_block
from loftsman.geometry.hull import Hull
from loftsman.geometry.meshes.mesh import Mesh
from loftsman.geometry.meshes.slices import section_at, slab_outline

CUT = Layer("CUT", "#000000", 0.4)
HATCHING = Layer("HATCHING", "#8a6a3c", 0.1)
SEEN = Layer("SEEN", "#30343a", 0.2)
WIDEST = 700.0  # mm, that she may be drawn: it leaves room on an A1 sheet
GAP, PITCH = 16.0, 1.0  # mm between views, and between lines of hatching
MOST_SECTIONS = 3
ACROSS = ("frame", "floor", "bulkhead")
SKIN = ("panel",)
DECKING = ("deck", "hatch")


@dataclass(frozen=True, eq=False)
class _Shown:
    """A part as one view has it: the shape that it is `cut` in, and what is `seen` beyond."""

    name: str
    cut: Geometry
    seen: Geometry


def construction_plan(parts: Sequence[Part], hull: Hull, title: str, units: Units) -> Drawing:
    forward = -1.0 if hull.bow == "low-x" else 1.0
    solid = [(part, _turned(part.mesh, forward, part.mirrored)) for part in parts if part.mesh]
    length = float(np.ptp(np.concatenate([mesh.vertices[:, 0] for _, mesh in solid])))
    reduction = next(n for n in reductions(units) if length / MILLIMETRE / n <= WIDEST)
    scale = 1 / MILLIMETRE / reduction
    level = hull.waterline

    named: set[str] = set()
    views = [
        ("PROFILE, cut on the centreline", _drawn(_profile(solid), scale, named, level)),
        (
            "PLAN" + ", with the deck off one side" * any(p.kind in DECKING for p in parts),
            _drawn(_plan(solid), scale, named, None),
        ),
    ]
    board, top = Board(), 0.0
    for heading, view in views:
        (left, bottom), (_, height) = view.extent
        board.write(heading, (left, top), height=3.5)
        board.paste(view, (0.0, top - 5 - height))
        top -= height - bottom + 5 + GAP
    left, right = board.extent[:, 0]

    members = [(p, m) for p, m in solid if p.kind in ACROSS]
    count = min(len(members), MOST_SECTIONS)
    picks = [members[int((n + 0.5) * len(members) / count)] for n in range(count)]
    places = [(f"AT {p.name.upper()}", _middle(m)) for p, m in picks]
    x = left
    for heading, at in sorted(
        places or [("AMIDSHIPS", forward * hull.bounds[:, 0].mean())], key=lambda p: p[1]
    ):
        view = _drawn(
            _section(solid, at), scale, named if len(board.items) and x > left else set(), level
        )
        (start, _), (stop, height) = view.extent
        board.write(f"SECTION {heading}", (x, top), height=3.5)
        board.paste(view, (x - start, top - 5 - height))
        x += stop - start + GAP
    notes = ("Hatched parts are cut through. Take sizes from the cut list.",)
    block = title_block(
        title, particulars(hull, units, None), notes, reduction, units, "CONSTRUCTION"
    )
    width = block.extent[1, 0]
    board.paste(block, (right - width, top + 4 if x < right - width else board.extent[0, 1] - GAP))
    return Drawing(f"{title}: construction plan", tuple(board.items), margin=15.0)


def _middle(mesh: Mesh) -> float:
    return float(mesh.vertices[:, 0].min() + np.ptp(mesh.vertices[:, 0]) / 2)


def _turned(mesh: Mesh, forward: float, paired: bool) -> Mesh:
    """With her bow toward greater x; and one of a pair on the side where y is positive."""
    turned = Mesh(mesh.vertices * (forward, forward, 1), mesh.faces)
    return turned.other_hand if paired and turned.vertices[:, 1].mean() < 0 else turned


def _nearest_first(
    solid: Iterable[tuple[Part, Mesh]], distance: Callable[[Floats], Floats]
) -> list[tuple[Part, Mesh]]:
    """By the mean of their surfaces. The skin is behind all that is in her."""

    def mean(each: tuple[Part, Mesh]) -> tuple[bool, float]:
        part, mesh = each
        centres = mesh.vertices[mesh.faces].mean(axis=1)
        return part.kind in SKIN, float(np.average(distance(centres), weights=mesh.areas))

    return sorted(solid, key=mean)


def _profile(solid: Sequence[tuple[Part, Mesh]]) -> list[_Shown]:
    hair = 1e-4 * max(float(np.ptp(mesh.vertices[:, 1])) for _, mesh in solid)
    return [
        _Shown(part.name, section_at(mesh, 1, hair), slab_outline(mesh, 1, hair))
        for part, mesh in _nearest_first(solid, lambda centres: np.abs(centres[:, 1]))
    ]


def _plan(solid: Sequence[tuple[Part, Mesh]]) -> list[_Shown]:
    shown = []
    for part, mesh in _nearest_first(solid, lambda centres: -centres[:, 2]):
        seen: Geometry = slab_outline(mesh, 2)
        if part.mirrored:
            seen |= shapely.transform(seen, lambda points: points * [1, -1])
        if part.kind in DECKING:
            left, bottom, right, _ = seen.bounds
            seen &= shapely.box(left, bottom, right, 0)
        shown.append(_Shown(part.name, shapely.Polygon(), seen))
    # A deck lies over all that is under it, however high that stands in her ends.
    over = {part.name for part, _ in solid if part.kind in (*DECKING, "tiller", "coaming")}
    return sorted(shown, key=lambda each: each.name not in over)


def _section(solid: Sequence[tuple[Part, Mesh]], x: float) -> list[_Shown]:
    """Only what the plane cuts."""
    shown = []
    for part, mesh in solid:
        cut: Geometry = section_at(mesh, 0, x)
        if part.mirrored:
            cut = shapely.GeometryCollection([cut, shapely.transform(cut, lambda p: p * [-1, 1])])
        shown.append(_Shown(part.name, cut, shapely.Polygon()))
    return shown


def _drawn(shown: Sequence[_Shown], scale: float, named: set[str], level: float | None) -> Board:
    """Parts that are not yet `named` are labelled, above the view or below it."""

    def on_paper(shape: Geometry) -> Geometry:
        pieces = polygons(shapely.transform(shape, lambda points: scale * points), 0.01)
        return shapely.GeometryCollection([piece.simplify(0.01) for piece in pieces])

    board, spots = Board(), {}
    cuts = {each.name: on_paper(each.cut) for each in shown}
    covered = shapely.union_all(shapely.buffer(list(cuts.values()), 0.02, quad_segs=1))
    for number, each in enumerate(shown):
        for piece in cuts[each.name].geoms:
            _stroke(board, CUT, piece.boundary)
            _stroke(board, HATCHING, _hatching(piece, number % 2 == 0))
        pieces = list(cuts[each.name].geoms)
        for piece in on_paper(each.seen).geoms:
            _stroke(board, SEEN, piece.boundary - covered)
            pieces += [] if cuts[each.name].area else polygons(piece - covered, 1.0)
            covered |= piece.buffer(0.02, 1)
        if pieces and each.name not in named:
            spots[each.name] = np.array(
                max(pieces, key=lambda p: p.area).point_on_surface().coords[0]
            )
    (left, bottom), (right, top) = board.extent
    if level is not None:
        board.line(pens.WATERLINES, [(left - 5, scale * level), (right + 5, scale * level)])
    for name, (x, y) in sorted(spots.items(), key=lambda spot: spot[1][0]):
        way = 1 if y > (bottom + top) / 2 else -1
        foot = (x, top + 2 if way > 0 else bottom - 2)
        board.line(pens.LEADERS, [(x, y), foot])
        board.dot(pens.LEADERS, np.array([x, y]), 0.35)
        board.label(name, foot, (0, way))
    named.update(spots)
    return board


def _stroke(board: Board, layer: Layer, lines: Geometry) -> None:
    merged = [line for line in shapely.get_parts(lines) if line.length]
    for line in shapely.get_parts(shapely.line_merge(shapely.MultiLineString(merged))):
        board.line(layer, shapely.get_coordinates(line))


def _hatching(shape: Geometry, rising: bool) -> Geometry:
    left, bottom, right, top = shape.bounds
    height = top - bottom
    starts = np.arange(left - height, right, PITCH * (1 + (shape.area > 2000) * 2))
    low, high = (bottom, top) if rising else (top, bottom)
    return shapely.MultiLineString([[(x, low), (x + height, high)] for x in starts]) & shape
