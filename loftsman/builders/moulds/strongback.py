"""What the moulds stand on, and the forms that hold her ends.

She is laid out upright, so all of this lies above her: the datum is the top of the strongback as
she is built, and the floor is beyond that.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import ceil

import numpy as np
import shapely
from manifold3d import Manifold
from shapely import Geometry, LineString, Polygon

from loftsman.builders.common.framing.faces import largest, without_slivers
from loftsman.builders.common.framing.sizes import Scantling, choose_datum
from loftsman.builders.moulds.shell import PlankedShell
from loftsman.builders.moulds.sizes import PlankedSizes
from loftsman.builders.structure.pieces import (
    Need,
    Piece,
    Stock,
    Work,
    in_profile,
    outline_of,
    polygon,
)
from loftsman.builders.structure.stem import all_round
from loftsman.core.arrays import Floats
from loftsman.geometry.closing import end_surface
from loftsman.geometry.meshes.booleans import bounds_of, raw_mesh, union
from loftsman.geometry.meshes.contact import are_near
from loftsman.geometry.meshes.extrusion import prism
from loftsman.geometry.meshes.slices import Plane, section_at

KEY = "moulds.strongback"
GAUGE = 0.35  # of her half-breadth: how far out each rail stands
HEADROOM = 0.65  # metres from the floor to her sheer, to get under her
LEGS_APART = 16  # depths of a rail
SOFTWOOD = "softwood, for the set-up"


@dataclass(frozen=True, eq=False)
class Stood:
    """A mould as it is set up. It lies between two x, and is `head` wide each side at the datum."""

    piece: Piece
    span: tuple[float, float]
    head: float


def choose_datum_for(shell: PlankedShell) -> float:
    """Clear of her by a cleat, and by as much again."""
    return choose_datum(shell.hull, shell.brief.settings.datum, 2 * shell.sizes.foot, "moulds")


def make_strongback(
    shell: PlankedShell, datum: float, moulds: Sequence[Stood], taken: Sequence[Piece]
) -> Work:
    """Two rails on legs, or a building board. Each mould is screwed to a cleat across that."""
    sizes, rail = shell.sizes, shell.sizes.strongback
    half = GAUGE * float(shell.hull.bounds[1, 1]) + (rail.width if rail else 0.0)
    base, middle = "Strongback" if rail else "Building board", shell.hull.bounds[:, 0].mean()
    pieces, cleats = list[Piece](), list[Piece]()

    def cleat(name: str, start: float, reach: float) -> Piece:
        corners = (start, -reach, datum - sizes.foot), (start + sizes.foot, reach, datum)
        cleats.append(_timber(name, "jig-cleat", *corners, Need(base, min(sizes.foot, half) / 3)))
        return cleats[-1]

    last = -np.inf
    for mould, following in zip(moulds, [*moulds[1:], None], strict=True):
        # It lies toward amidships, where there is room; moulds that stand too close share one.
        ahead, abaft = mould.span[0] - sizes.foot, mould.span[1]
        free = [
            x
            for x in (ahead, abaft)
            if last <= x
            and (following is None or x + sizes.foot <= following.span[0] or x == ahead)
        ]
        piece = mould.piece
        if free:
            start = min(free, key=lambda x: abs(x - middle))
            name = cleat(
                f"Cleat {piece.name.removeprefix('Mould ')}", start, max(mould.head, half)
            ).name
            piece = piece.needing(Need(name, min(sizes.foot, mould.head) / 3))
        last = max(mould.span[1], bounds_of(cleats[-1].body)[1, 0] if cleats else last)
        pieces.append(piece)
    for end, mould in enumerate((moulds[0], moulds[-1])):
        form = _end_form(shell, end, mould, datum - sizes.foot, half, [*taken, *cleats])
        if form is not None:
            ends = _top(form)
            if np.ptp(ends) > 2.5 * sizes.foot:
                reach = max(half, bounds_of(form.body)[1, 1] + sizes.mould)
                name = cleat(f"{form.name} cleat", ends[end] - end * sizes.foot, reach).name
                form = form.needing(Need(name, sizes.mould / 3))
            pieces.append(form)
    start, stop = bounds_of(union(piece.body for piece in (*pieces, *cleats)))[:, 0]
    span = start - sizes.foot, stop + sizes.foot
    if rail is None:
        half = max(half, *(mould.head for mould in moulds)) + sizes.foot
        return Work((_board(shell, datum, span, half, moulds), *cleats, *pieces))
    return Work((*_rails(shell, datum, span, half, rail), *cleats, *pieces))


def _top(form: Piece) -> Floats:
    """The x of each end of a form's edge on the cleats."""
    points = raw_mesh(form.body).vertices
    top = points[points[:, 2] > points[:, 2].max() - 1e-6]
    return np.sort(top[:, 0])[[0, -1]]


def _timber(
    name: str, kind: str, low: Sequence[float], high: Sequence[float], *needs: Need
) -> Piece:
    """A plain length between two corners. One that is all to starboard has a twin."""
    sides = np.subtract(high, low)
    thickness, width, _ = np.sort(sides).round(9).tolist()
    stock = Stock(SOFTWOOD, "length", thickness, (width, thickness))
    body = Manifold.cube(sides).translate(low)
    return Piece(
        name, kind, body, stock, KEY, paired=low[1] > 0, needs=needs, role="jig", moves=True
    )


def _rails(
    shell: PlankedShell, datum: float, span: tuple[float, float], half: float, rail: Scantling
) -> Iterator[Piece]:
    """With a spacer between them at each pair of legs, which a tie and a brace hold square."""
    width, depth, inner = rail.width, rail.thickness, half - rail.width
    yield _timber(
        "Strongback", "strongback", (span[0], inner, datum), (span[1], half, datum + depth)
    )
    floor = max(float(shell.hull.bounds[1, 2]) + HEADROOM, datum + 4 * depth)
    count = 1 + ceil((span[1] - span[0]) / (LEGS_APART * depth))
    places = np.linspace(span[0] + 2 * width, span[1] - 2 * width - depth, max(count, 2)).tolist()
    on_rails = Need("Strongback", min(width, depth) / 2)
    for number, x in enumerate(places, start=1):
        corners = (x, -inner, datum), (x + width, inner, datum + depth)
        yield _timber(f"Spacer {number}", "spacer", *corners, on_rails)
        if shell.sizes.is_model:
            continue
        leg = _timber(
            f"Leg {number}", "leg", (x, half, datum), (x + depth, half + width, floor), on_rails
        )
        yield leg
        corners = (x - width, -2 * half, floor - depth), (x, 2 * half, floor)
        yield _timber(f"Foot {number}", "leg", *corners, Need(leg.name, min(width, depth) / 2))
        if number in (1, len(places)):
            way = 1.0 if number == 1 else -1.0
            rise = floor - datum - 2 * depth
            line = np.array(
                [
                    [x + depth / 2, floor - 1.5 * depth],
                    [x + depth / 2 + way * rise, datum + depth / 2],
                ]
            )
            outline = LineString(line).buffer(depth / 3, cap_style="flat")
            body = prism(in_profile(half), outline, 0.0, width) - Manifold.cube(
                (span[1] - span[0], 2 * half, 2 * depth)
            ).translate((span[0], 0, datum - depth))
            plane = in_profile(half)
            yield Piece(
                f"Brace {1 + (number > 1)}",
                "leg",
                body,
                Stock(SOFTWOOD, "board", width),
                KEY,
                plane,
                paired=True,
                needs=(Need(leg.name, depth / 5),),
                role="jig",
                moves=True,
            )


def _board(
    shell: PlankedShell,
    datum: float,
    span: tuple[float, float],
    half: float,
    moulds: Sequence[Stood],
) -> Piece:
    """Its working face looks down the hull's z, so that is the side from which it is drawn."""
    thickness = shell.sizes.mould
    plane = Plane((0.0, 0.0, datum + thickness), (1.0, 0.0, 0.0), (0.0, -1.0, 0.0))
    body = prism(plane, shapely.box(span[0], -half, span[1], half), 0.0, thickness)
    marks = [np.array([[x, -half], [x, half]]) for mould in moulds for x in mould.span]
    marks.append(np.array([[span[0], 0], [span[1], 0]]))
    stock = Stock("", "sheet", thickness)
    return Piece(
        "Building board",
        "building-board",
        body,
        stock,
        KEY,
        plane,
        role="jig",
        moves=True,
        marks=tuple(marks),
    )


def _end_form(
    shell: PlankedShell, end: int, mould: Stood, top: float, half: float, taken: Sequence[Piece]
) -> Piece | None:
    """A sheet that stands fore and aft against the last mould: one that the stem is cramped to, or
    a pair that the transom is screwed to. There is none if the mould is all but there itself.
    """
    sizes, has_transom = shell.sizes, end_surface(shell.hull, end) is not None
    side = min(half, 0.5 * float(shell.hull.sheer(float(end))[1]), mould.head - sizes.mould)
    near = max(side, sizes.size / 40) if has_transom else -sizes.mould / 2
    plane = in_profile(near + sizes.mould)
    room = shapely.intersection_all(
        [section_at(shell.inside, 1, y) for y in (near, near + sizes.mould)]
    )
    left, bottom, right, _ = all_round(shell).bounds
    beyond = shapely.box(
        *((mould.span[1], bottom, right, top) if end else (left, bottom, mould.span[0], top))
    )
    room = largest(room & beyond)
    if room.is_empty:
        return None
    corners = shapely.get_coordinates(room)
    sheer = np.array([shell.sheer_at(x)[1] for x in corners[:, 0]])
    rim = corners[corners[:, 1] > sheer - 2 * sizes.skin]
    if not len(rim):
        return None
    column = polygon(
        *(rim := rim[np.argsort(rim[:, 0])]) - [0, sizes.skin], (rim[-1, 0], top), (rim[0, 0], top)
    )
    outline = room | (column & beyond)
    if has_transom:  # it bears on the transom alone, and is clear of the planking
        foot = corners[corners[:, 0].argmax() if end else corners[:, 0].argmin(), 1]
        foot = min(
            foot,
            max(
                float(
                    shell.heights(
                        shell.room,
                        float(shell.hull.rabbet(float(end))[0])
                        + (-2 if end else 2) * sizes.unframed,
                        near,
                    )[0]
                ),
                bottom,
            ),
        )
        outline &= shapely.box(left, foot + sizes.skin, right, top)
    slab = prism(plane, shapely.box(*outline.bounds), 0.0, sizes.mould)
    for piece in taken:
        if are_near(piece.body, slab):
            outline -= outline_of(piece.body ^ slab, plane).buffer(
                sizes.fit / 4, 1, join_style="mitre"
            )
    outline = largest(without_slivers(outline, sizes.mould / 4)).simplify(sizes.tolerance)
    if outline.buffer(-sizes.foot / 2).is_empty:
        return None
    if not has_transom:
        outline -= _cramp_holes(outline, room, mould.span[end], sizes)
    name = (
        ("Transom form" if end else "Bow transom form")
        if has_transom
        else ("Stern form" if end else "Stem form")
    )
    body, stock = prism(plane, outline, 0.0, sizes.mould), Stock("", "sheet", sizes.mould)
    piece = Piece(
        name,
        "end-form",
        body,
        stock,
        "moulds.at",
        plane,
        paired=has_transom,
        role="jig",
        moves=True,
    )
    return piece.needing(Need(mould.piece.name, sizes.mould / 4))


def _cramp_holes(outline: Polygon, room: Polygon, face: float, sizes: PlankedSizes) -> Geometry:
    """Along the edge that the stem lies on."""
    radius = sizes.foot / 2.5
    ring = largest(outline.buffer(-3 * radius)).exterior
    if ring.is_empty:
        return Polygon()
    spots = shapely.line_interpolate_point(ring, np.arange(0, ring.length - 4 * radius, 6 * radius))
    near = (np.abs(shapely.get_x(spots) - face) > 4 * radius) & (
        shapely.get_y(spots) < room.bounds[3] - 3 * radius
    )
    return (
        shapely.union_all(
            shapely.buffer(spots[near & shapely.contains(room, spots)], radius, quad_segs=6)
        )
        or Polygon()
    )
