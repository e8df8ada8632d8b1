"""A board that is raised into a case: on a pivot, or as a dagger."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely
from manifold3d import Manifold
from shapely import Geometry, Point
from shapely.affinity import rotate, translate

from loftsman.builders.common.framing.faces import largest
from loftsman.builders.common.stock import RODS, stock_for
from loftsman.builders.joining import Motion
from loftsman.builders.structure.blades import across, blade_piece, root_of, solid_of
from loftsman.builders.structure.cases import Slot, bed_log_height, floor_line, make_case
from loftsman.builders.structure.pieces import (
    Need,
    Passage,
    Piece,
    Stock,
    Work,
    in_profile,
    outline_of,
    polygon,
    through,
)
from loftsman.builders.structure.shell import Shell
from loftsman.core.arrays import Floats
from loftsman.core.errors import InputError
from loftsman.core.figures import Figure
from loftsman.geometry.appendages.settings import CentreboardSettings
from loftsman.geometry.meshes.booleans import bounds_of
from loftsman.geometry.meshes.tools import Rod

KIT, CASE = "centreboard", "Case"
PLAY = 1 / 8  # of the board's thickness, on its two sides together
FREEBOARD = 0.45  # of her own: the least that the case stands above the water
PROUD = 0.3  # of her depth: the most that the case may stand above her sheer
NOSE = 4  # of the height of the pivot: how far from it a board may be cut back, to house
FURTHEST = 100  # degrees that a board may swing


@dataclass(frozen=True, eq=False)
class _Board:
    """What shows of it when it is down, in profile, and where that leaves her: (2, 2).

    `under` is all that lies below her bottom. `lowest` and `highest` are the z between which the
    top of its case may be.
    """

    showing: Geometry
    root: Floats
    half: float
    play: float
    under: Geometry
    lowest: float
    highest: float


def make_centreboard(shell: Shell, taken: Sequence[Piece]) -> Work:
    body, settings = shell.brief.appendage(KIT), shell.brief.appendages.get(KIT)
    if body is None or not isinstance(settings, CentreboardSettings):
        return Work()
    whole = solid_of(shell, body)
    board = _measured(shell, whole)
    work = None if settings.raised == "dagger" else _on_a_pivot(shell, board, whole, taken)
    if work is None and settings.raised == "pivot":
        raise InputError(
            "centreboard.raised: on a pivot the board would need too tall a case. Shorten "
            'centreboard.root_chord, give it more sweep, or set raised = "dagger".'
        )
    how = "swings on a pivot" if work else "would not house on a pivot, so it is a daggerboard"
    notes = (f"The centreboard {how} (centreboard.raised).",) * (settings.raised is None)
    return (work or _as_a_dagger(shell, board, whole, taken)) + Work(notes=notes)


def _measured(shell: Shell, whole: Manifold) -> _Board:
    root, half = root_of(shell, whole), float(bounds_of(whole)[1, 1])
    (low, _, keel), (high, _, _) = shell.hull.bounds
    x = np.linspace(low, high, 301)
    bottom = np.column_stack([x, [shell.heights(shell.outside, at)[0] for at in x]])
    bottom = bottom[np.isfinite(bottom[:, 1])]
    deep = keel - 2 * shell.hull.length
    far = np.array(
        [[high + shell.hull.length, bottom[-1, 1]], [low - shell.hull.length, bottom[0, 1]]]
    )
    under = polygon(*bottom, far[0], (far[0, 0], deep), (far[1, 0], deep), far[1])
    sheer = min(shell.sheer_at(at)[1] for at in root[:, 0])
    water = shell.hull.waterline if shell.hull.waterline is not None else float(keel)
    showing = largest(outline_of(whole, in_profile(0.0)) & under)
    play = stock_for(max(PLAY * half, 3 * shell.sizes.fit), RODS[shell.sizes.imperial])
    return _Board(
        showing,
        root,
        half,
        play,
        under,
        water + FREEBOARD * (sheer - water),
        sheer + PROUD * (sheer - float(keel)),
    )


def _top(shell: Shell, board: _Board, wanted: float, start: float, stop: float) -> float:
    """A case that would be shut in under the deck goes up through it."""
    settings, top = shell.brief.settings, max(wanted, board.lowest)
    asked = settings.cockpit if settings.cockpit else settings.hatch
    ends = shell.brief.places(asked or ())
    shut = settings.cockpit == () if not ends else not ends[0] < start < stop < ends[1]
    if shell.decked and (shut or shell.sizes.is_model):
        crowns = [shell.heights(shell.outside, x)[1] for x in np.linspace(start, stop, 9)]
        return max(top, float(np.nanmax(crowns)) + 3 * shell.sizes.skin)
    return top


def _whole(outline: Geometry, fit: float) -> Geometry:
    """Without the cracks and spikes that are left where its head joins it."""
    for distance in (fit, -2 * fit, fit):
        outline = outline.buffer(distance, join_style="mitre")
    return largest(outline).simplify(fit / 4)


def _solid(shell: Shell, board: _Board, whole: Manifold, outline: Geometry) -> Manifold:
    """The blade as it is drawn where it shows, and its full thickness above."""
    settings = shell.brief.appendages[KIT]
    if isinstance(settings, CentreboardSettings) and settings.thickness:
        return through(outline, board.half)
    blade = whole ^ through(
        board.under.buffer(-shell.sizes.fit) & outline.buffer(shell.sizes.fit), 2 * board.half
    )
    return blade + through(largest(outline - board.under.buffer(-2 * shell.sizes.fit)), board.half)


def _on_a_pivot(
    shell: Shell, board: _Board, whole: Manifold, taken: Sequence[Piece]
) -> Work | None:
    """None if it would not house."""
    sizes, (fore, aft) = shell.sizes, board.root
    diameter = sizes.rod(1 / 110)
    outer = board.half + board.play + sizes.frame + sizes.wood(1 / 55)
    floor = np.nanmax([fore[1], *floor_line(shell, fore[0], (fore[0] + aft[0]) / 2, outer)[:, 1]])
    # The bolt goes through the middle of the bed logs, or over them.
    level = floor + max(bed_log_height(shell) / 2, 3 * diameter)
    radius = min(float(level - max(fore[1], floor - 6 * diameter)), 0.4 * (aft[0] - fore[0]))
    pivot = Point(fore[0] + radius, level)
    boss = pivot.buffer(0.9 * radius, 8)
    # The corner ahead of the pivot dips as the board rises, so it is left out, and later cut off.
    least = (board.showing | shapely.MultiPoint(board.root).buffer(sizes.fit, 1)) - pivot.buffer(
        NOSE * radius
    )
    swing = next(
        (a for a in range(5, FURTHEST + 1) if not rotate(least, a, pivot).intersects(board.under)),
        None,
    )
    if swing is None or (needed := rotate(least, swing, pivot).bounds[3]) > board.highest:
        return None

    # Its head is as much as stays within the case, both down and up.
    top = max(needed, board.lowest, level + radius) + board.play
    bury = shapely.box(
        fore[0] + 0.1 * radius,
        shell.hull.bounds[0, 2] - sizes.fit,
        aft[0],
        min(top, level + (aft[0] - fore[0]) / 2),
    )
    housed = shapely.box(
        pivot.x - 1.5 * radius, fore[1] - sizes.size, pivot.x + shell.hull.length, top - board.play
    )
    head = (bury - board.under) & rotate(housed - board.under.buffer(board.play), -swing, pivot)
    head = (largest(head) | boss | shapely.MultiPoint(board.root).buffer(sizes.fit, 1)).convex_hull
    outline = board.showing | (head - board.under.buffer(-4 * sizes.fit))
    outline = _whole(outline - rotate(board.under.buffer(2 * sizes.fit), -swing, pivot), sizes.fit)
    swept = [rotate(outline, angle, pivot) for angle in np.linspace(0, swing, 2 * swing + 1)]
    within = shapely.total_bounds(shapely.difference(swept, board.under))
    start, _, stop, highest = (within + board.play * np.array([-1, -1, 1, 1])).tolist()
    slot = Slot(start, stop, board.half + board.play, _top(shell, board, highest, start, stop))
    try:
        case = make_case(shell, CASE, "case", f"{KIT}.at", slot, taken, capped=False)
    except InputError:
        return None

    spot = np.array([pivot.x, pivot.y])
    ends = [np.array([pivot.x, y, pivot.y]) for y in (board.half, slot.half)]
    ring = Rod(ends[0], ends[1], min(2 * diameter, 0.8 * radius))
    side = case.pieces[0].name
    stock = Stock("nylon washer", "bought", board.play, (2 * ring.radius, diameter), round=True)
    washer = Piece(
        "Pivot washer",
        "washer",
        ring.manifold(),
        stock,
        f"{KIT}.raised",
        paired=True,
        kit=KIT,
        moves=True,
    )
    blade = blade_piece(
        shell, KIT, _solid(shell, board, whole, outline), Need(washer.name, diameter / 4, "bearing")
    )
    logs = [piece.name for piece in case.pieces if piece.name.endswith("log")]
    stack = [*logs, side, washer.name]
    hole = across("Pivot bolt", diameter, spot, 2 * outer, *stack, blade.name, *stack[::-1])
    motion = Motion(
        "The centreboard houses",
        (blade.name,),
        "turn",
        (pivot.x, 0.0, pivot.y),
        (0.0, -1.0, 0.0),
        0.0,
        swing,
        f"{KIT}.raised",
        houses=True,
    )
    pieces = washer.needing(Need(side, diameter / 4, "bearing")), replace(blade, moves=True)
    return case + Work(
        pieces,
        (hole,),
        (
            Passage(
                through(
                    shapely.box(start, slot.top - sizes.fit, stop, slot.top + sizes.size), slot.half
                ),
                tuple(p.name for p in case.pieces),
            ),
        ),
        (motion,),
        figures=(
            Figure("Centreboard's swing", float(swing), "angle"),
            Figure("Slot length", stop - start, "length"),
        ),
    )


def _as_a_dagger(shell: Shell, board: _Board, whole: Manifold, taken: Sequence[Piece]) -> Work:
    """It is drawn straight up, through a slot as long as the whole of it."""
    sizes = shell.sizes
    fore, tip, aft, _ = board.showing.bounds
    start, stop = fore - board.play, aft + board.play
    top = _top(shell, board, board.lowest, start, stop)
    slot = Slot(start, stop, board.half + board.play, top)
    case = make_case(shell, CASE, "case", f"{KIT}.at", slot, taken, capped=False)

    shoulder, grip = max(sizes.wood(1 / 35), 2 * sizes.frame), sizes.size / 14
    stem = shapely.box(fore, shell.hull.bounds[0, 2] - 4 * sizes.fit, aft, top + sizes.fit)
    stem -= board.under.buffer(-4 * sizes.fit)
    handle = shapely.box(start - shoulder, top, stop + shoulder, top + grip)
    middle, reach = (fore + aft) / 2, min(grip, (aft - fore) / 2) / 2
    handle -= shapely.LineString(
        [(middle - reach, top + grip / 2), (middle + reach, top + grip / 2)]
    ).buffer(grip / 6, 6)
    outline = _whole(board.showing | stem | handle, sizes.fit)
    rests = [Need(p.name, board.half, "bearing") for p in case.pieces if p.name.endswith("post")]
    blade = replace(
        blade_piece(shell, KIT, _solid(shell, board, whole, outline), *rests), moves=True
    )
    rise = next(
        float(step)
        for step in np.linspace(0, top - tip, 101)
        if not translate(board.showing, 0, step).intersects(board.under)
    )
    motion = Motion(
        "The daggerboard houses",
        (blade.name,),
        "slide",
        (0, 0, 0),
        (0, 0, 1),
        0.0,
        rise,
        f"{KIT}.at",
        houses=True,
    )
    way = shapely.box(
        start - shoulder - board.play, top, stop + shoulder + board.play, top + sizes.size
    )
    passage = Passage(through(way, slot.half), tuple(piece.name for piece in case.pieces))
    return case + Work(
        (blade,),
        passages=(passage,),
        motions=(motion,),
        figures=(Figure("Slot length", stop - start, "length"),),
    )
