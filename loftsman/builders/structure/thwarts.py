"""Thwarts, with their cleats and knees, and the blocks for her rowlocks."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from loftsman.builders.common.framing.faces import largest
from loftsman.builders.common.stock import BOARD_WIDTHS, stock_size
from loftsman.builders.structure.knees import knee_outline, under_the_deck
from loftsman.builders.structure.openings import PLAN, Opening
from loftsman.builders.structure.pieces import (
    Need,
    Piece,
    Work,
    athwart,
    polygon,
    sawn,
    shaped,
)
from loftsman.builders.structure.shell import Shell
from loftsman.core.errors import InputError
from loftsman.core.figures import Figure
from loftsman.core.units import INCH
from loftsman.geometry.meshes.booleans import bounds_of, raw_mesh
from loftsman.geometry.meshes.extrusion import prism
from loftsman.geometry.meshes.slices import Plane, section_at
from loftsman.geometry.meshes.tools import Rod

SEAT = 0.58  # of her depth: the height of a thwart
THWARTS = {2: (0.48, 0.85), 3: (0.27, 0.53, 0.85)}  # of her length from the bow
LONG = 3.2  # metres: a longer boat has three thwarts
REACH = 0.3  # metres: from the after edge of a thwart to its rowlocks
SPAN = 0.95  # metres: a narrower boat is paddled
SHOT = INCH / 4  # what a board loses when its edges are planed
SOCKET = 0.75 * INCH  # the hole for a socket that takes a half-inch shank


def make_thwarts(shell: Shell, openings: Sequence[Opening], taken: Sequence[Piece]) -> Work:
    """Each rests on a cleat at either end, and in an open boat has a knee there."""
    brief, sizes, settings = shell.brief, shell.sizes, shell.brief.settings
    width = stock_size(sizes.size / 6, BOARD_WIDTHS[sizes.imperial]) - SHOT
    width = sizes.wood(1 / 6) if sizes.is_model else width
    sheer = float(shell.hull.sheer(np.linspace(0, 1, 101))[:, 2].min())
    seat = sheer - (1 - SEAT) * (sheer - float(shell.hull.bounds[0, 2]))
    seat = seat if settings.seat is None else settings.seat
    work, made = Work(), list[float]()
    for x in _thwart_places(shell, openings, width, taken):
        name = f"Thwart {len(made) + 1}"
        pieces = _thwart(shell, name, x, width, seat, [*taken, *work.pieces])
        if pieces:
            made.append(x)
            work += Work(tuple(pieces))
        elif settings.thwarts is not None:
            raise InputError(
                f"{brief.section}.thwarts: there is no room for one at {brief.said(x)}, with its "
                f"top at z = {brief.units.length(seat)}. Move it, or change {brief.section}.seat."
            )
    if made and settings.thwarts is None:
        work += Work(
            notes=(
                f"Her thwarts are at {', '.join(map(brief.said, made))} ({brief.section}.thwarts).",
            )
        )
    if made:
        work += Work(figures=(Figure("Thwarts' tops, z", seat, "length"),))
    return work + _rowlocks(shell, made, width, [*taken, *work.pieces])


def _thwart_places(
    shell: Shell, openings: Sequence[Opening], width: float, taken: Sequence[Piece]
) -> list[float]:
    settings = shell.brief.settings
    if settings.thwarts is not None or shell.sizes.is_model:
        return shell.brief.places(settings.thwarts or ())
    low, high = shell.hull.sheer([0.0, 1.0])[:, 0]
    places = [low + share * (high - low) for share in THWARTS[2 + (high - low > LONG)]]
    if shell.decked:
        places = [float(np.mean(each.ends)) for each in openings if each.kind == "cockpit"]
    # One that would be cut through by a case or a bulkhead goes to whichever side is nearer.
    free = np.linspace(low, high, 400)
    for piece in (p for p in taken if p.kind in ("case", "fin-box", "bulkhead", "tube-block")):
        start, stop = bounds_of(piece.body)[:, 0]
        free = free[(free < start - width / 2) | (free > stop + width / 2)]
    found: list[float] = []
    for x in sorted(places, key=lambda x: abs(x - (low + high) / 2)):
        if len(free) and abs((at := float(free[np.abs(free - x).argmin()])) - x) < (high - low) / 5:
            found.append(at)
            free = free[np.abs(free - at) > 2.5 * width]
    return sorted(found)


def _thwart(
    shell: Shell, name: str, x: float, width: float, seat: float, taken: Sequence[Piece]
) -> list[Piece]:
    sizes, key = shell.sizes, shell.brief.key("thwarts")
    thickness, cleat = sizes.wood(1 / 65), sizes.batten
    under, start, stop = seat - thickness, x - width / 2, x + width / 2
    lowest = under - cleat.width
    floors = [shell.heights(shell.room, at)[0] for at in (start, stop)]
    if not (all(np.array(floors) < lowest - cleat.thickness) and seat < shell.sheer_at(x)[1]):
        return []
    reach = 2 * float(shell.hull.bounds[1, 1])
    # Its grain, which is its own x, runs across her.
    plane = Plane((0.0, 0.0, under), (0.0, 1.0, 0.0), (-1.0, 0.0, 0.0))
    outline = shapely.box(-reach, -stop, reach, -start)
    thwart = sawn(
        name, "thwart", shell.board(thickness), key, plane, outline, shell.room, taken, several=True
    )
    if thwart.body.is_empty():
        return []

    level = largest(section_at(shell.inside, 2, lowest)) & largest(
        section_at(shell.inside, 2, under)
    )
    plan = shapely.box(start, 0, stop, reach) - level.buffer(
        -sizes.ribs - cleat.thickness
    ).simplify(sizes.tolerance)
    plane = replace(PLAN, origin=(0.0, 0.0, lowest))
    tool = prism(plane, plan, 0.0, cleat.width)
    rest = shaped(
        f"{name} cleat",
        "cleat",
        shell.board(cleat.width),
        key,
        plane,
        tool,
        shell.room,
        taken,
        paired=True,
    )
    if rest.body.is_empty():
        return []
    pieces = [rest, thwart.needing(Need(rest.name, cleat.thickness / 2))]

    settings, (side, sheer) = shell.brief.settings, shell.sheer_at(x)
    framed = any(
        start < bounds_of(piece.body)[:, 0].mean() < stop
        for piece in taken
        if piece.kind == "frame"
    )
    if (not shell.decked if settings.knees is None else settings.knees) and not framed:
        foot = float(
            bounds_of(
                thwart.body ^ prism(athwart(x), shapely.box(0, under, reach, seat), 0, sizes.frame)
            )[1, 1]
        )
        head = side - sizes.skin - sizes.ribs - (sizes.inwale.thickness if sizes.inwale else 0.0)
        arm, toe = min(1.2 * (sheer - seat), 0.6 * foot), max(sizes.frame, sizes.width / 3)
        corner = np.array([min(foot, head), seat])
        outline = knee_outline(
            corner - [arm, 0], corner, np.array([head, sheer]), toe, thickness / 2
        )
        outline |= shapely.box(corner[0], seat - thickness / 2, reach, sheer - toe / 2) - polygon(
            corner, (head, sheer), (0, sheer), (0, seat)
        )
        knee = sawn(
            f"{name} knee",
            "thwart-knee",
            shell.plate(),
            shell.brief.key("knees"),
            athwart(x),
            outline,
            shell.room,
            [*taken, thwart],
            paired=True,
        )
        if arm > 2 * toe and not knee.body.is_empty():
            pieces.append(knee.needing(Need(name, sizes.frame / 2)))
    return pieces


def _rowlocks(shell: Shell, thwarts: list[float], width: float, taken: Sequence[Piece]) -> Work:
    """A block inside each gunwale, bored for the socket."""
    brief, sizes, given = shell.brief, shell.sizes, shell.brief.settings.rowlocks
    if given and shell.decked:
        raise InputError(
            f"{brief.section}.rowlocks go on an open boat's gunwales, "
            f"but {brief.section}.deck = true."
        )
    places = brief.places(given or ())
    if given is None and thwarts and not (shell.decked or sizes.is_model):
        middle = float(shell.hull.bounds[:, 0].mean())
        x = min(thwarts, key=lambda x: abs(x - middle)) + width / 2 + REACH
        is_rowed = 2 * shell.sheer_at(x)[0] > SPAN and x < middle + shell.hull.length / 3
        places = [x] if is_rowed else []
    half, breadth = sizes.size / 14, max(2.2 * SOCKET, sizes.wood(1 / 30))
    frames = [
        bounds_of(p.body)[:, 0] for p in taken if p.kind in ("frame", "bulkhead", "thwart-knee")
    ]
    pieces, notes = [], []
    for number, x in enumerate(places, start=1):
        for start, stop in frames if given is None else ():
            if start - half < x < stop + half:
                x = stop + half if x > start else start - half
        along = np.linspace(x - half, x + half, 9)
        y = np.array([shell.sheer_at(at)[0] for at in along])
        side, top = shell.sheer_at(x)
        # Under flare, an inwale's lower edge is well inboard of its upper one.
        wales = (section_at(raw_mesh(p.body), 0, x) for p in taken if p.kind == "inwale")
        inset = max([sizes.skin, *(side - wale.bounds[0] for wale in wales if wale.area)])
        plan = polygon(
            *np.column_stack([along, y + inset]),
            *np.column_stack([along, y - inset - breadth])[[-1, 0]],
        )
        name = f"Rowlock block {number}" if len(places) > 1 else "Rowlock block"
        made = under_the_deck(
            shell,
            name,
            "rowlock-block",
            shell.brief.key("rowlocks"),
            plan,
            taken,
            True,
            sizes.batten.width,
        )
        foot, head = (
            np.array([x, side - inset - breadth / 2, top + way * sizes.size / 8]) for way in (-1, 1)
        )
        socket = Rod(foot, head, SOCKET / 2).manifold()
        if made and (made[0].body - socket).genus() == 1:  # there is wood all round it
            pieces.append(replace(made[0], body=made[0].body - socket))
            notes += [f"Her rowlocks are at {brief.said(x)} ({brief.section}.rowlocks)."] * (
                given is None
            )
        elif given is None:
            notes.append(
                f"There is no room for rowlocks at {brief.said(x)} ({brief.key('rowlocks')})."
            )
        else:
            raise InputError(
                f"{brief.section}.rowlocks: there is no room for a block at {brief.said(x)}. "
                "Move it clear of her frames and her ends."
            )
    return Work(tuple(pieces), notes=tuple(notes))
