"""What goes into her once she is off the jig: knees, breasthooks, thwarts and rowlock blocks."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely
from shapely import Geometry

from loftsman.builders.common.framing.faces import largest
from loftsman.builders.common.stock import BOARD_WIDTHS, stock_size
from loftsman.builders.panels.deck import PLAN, Opening
from loftsman.builders.panels.pieces import (
    Need,
    Piece,
    Work,
    athwart,
    in_profile,
    polygon,
    sawn,
    shaped,
    vector,
)
from loftsman.builders.panels.skin import Shell
from loftsman.core.arrays import Floats, unit_vectors
from loftsman.core.errors import InputError
from loftsman.core.figures import Figure
from loftsman.core.units import INCH
from loftsman.geometry.closing import end_surface
from loftsman.geometry.meshes.booleans import bounds_of, raw_mesh
from loftsman.geometry.meshes.extrusion import prism
from loftsman.geometry.meshes.slices import Plane, section_at
from loftsman.geometry.meshes.tools import Rod

ARM = 1 / 7  # of her size: the length of each arm of a knee
SEAT = 0.58  # of her depth: the height of a thwart
THWARTS = {2: (0.48, 0.85), 3: (0.27, 0.53, 0.85)}  # of her length from the bow
LONG = 3.2  # metres: a longer boat has three thwarts
REACH = 0.3  # metres: from the after edge of a thwart to its rowlocks
SPAN = 0.95  # metres: a narrower boat is paddled
SHOT = INCH / 4  # what a board loses when its edges are planed
SOCKET = 0.75 * INCH  # the hole for a socket that takes a half-inch shank


def knee_outline(
    first: Floats, corner: Floats, second: Floats, toe: float, back: float
) -> Geometry:
    """A knee in the angle at a `corner`, with arms along it to two points. Each is (2,).

    Its toes stand out by `toe`, and its back runs on by `back` into what it is to be fitted to.
    """
    arms = unit_vectors(np.array([first - corner, second - corner]))
    # Square to each arm, on the side toward the other.
    inward = unit_vectors(arms[::-1] - arms * (arms[0] @ arms[1]))
    toes = np.array([first, second]) + toe * inward
    throat = corner + 1.6 * toe * inward.sum(axis=0) / (1 + inward[0] @ inward[1])
    shares = np.linspace(0, 1, 13)[:, None]
    curve = (1 - shares) ** 2 * toes[0] + 2 * shares * (1 - shares) * throat + shares**2 * toes[1]
    heel = corner - back * inward.sum(axis=0) / (1 + inward[0] @ inward[1])
    return polygon(first - back * inward[0], *curve, second - back * inward[1], heel)


def make_transom_knees(shell: Shell, taken: Sequence[Piece]) -> Work:
    """Between each transom's post and the kelson, where the transom is deep enough for one."""
    sizes, pieces = shell.sizes, []
    floor = sizes.kelson.thickness if sizes.kelson else 0.0
    for frame in (piece for piece in taken if piece.kind == "transom-frame"):
        assert isinstance(frame.lies, Plane)
        up, inboard = np.array(frame.lies.y)[::2], frame.lies.x[1]
        on_face = (frame.lies.origin + frame.stock.thickness * frame.lies.normal)[::2]
        corner = on_face + up * (bounds_of(frame.body)[0, 2] - on_face[1]) / up[1]
        for _ in range(4):
            level = shell.heights(shell.room, corner[0])[0] + floor
            corner = on_face + up * (np.nan_to_num(level, nan=corner[1]) - on_face[1]) / up[1]
        arm = min(ARM * sizes.size, (bounds_of(frame.body)[1, 2] - corner[1]) / up[1] - sizes.width)
        x = corner[0] + inboard * arm
        along = np.array([x, shell.heights(shell.room, x)[0] + floor])
        if not (arm > 1.5 * sizes.width and np.isfinite(along).all()):
            continue
        siding = sizes.wood(1 / 45)
        outline = knee_outline(along, corner, corner + arm * up, arm / 7, sizes.frame / 2)
        name, plane = frame.name.replace("frame", "knee"), in_profile(siding / 2)
        knee = sawn(
            name, "transom-knee", shell.board(siding), frame.key, plane, outline, shell.room, taken
        )
        pieces += [] if knee.body.is_empty() else [knee]
    return Work(tuple(pieces))


def make_knees(shell: Shell, taken: Sequence[Piece]) -> Work:
    """A breasthook behind each stem and knees at each transom, flush with the sheer."""
    sizes, settings, pieces = shell.sizes, shell.brief.settings, list[Piece]()
    knees = not settings.deck and not sizes.is_model if settings.knees is None else settings.knees
    hooks = not sizes.is_model if settings.breasthook is None else settings.breasthook
    inset = sizes.skin + (sizes.inwale.thickness if sizes.inwale else 0.0)
    for end, inboard in ((0, 1.0), (1, -1.0)):
        x, y, _ = shell.hull.sheer(float(end))
        arm, toe = ARM * sizes.size, ARM * sizes.size / 8
        if end_surface(shell.hull, end) is not None:
            arm = min(arm, 0.8 * (y - inset))
            x += inboard * (sizes.transom + sizes.frame)
            along = np.array([x + inboard * arm, shell.sheer_at(x + inboard * arm)[0] - inset])
            corner = np.array([x, shell.sheer_at(x)[0] - inset])
            if knees and arm > 3 * toe:
                plan = knee_outline(along, corner, corner - [0, arm], toe, 2 * inset)
                name = "Quarter knee" if end else "Bow knee"
                pieces += _under_the_deck(shell, name, "knee", "panels.knees", plan, taken, True)
        elif hooks:
            # It starts where there is room between the inwales, and is as wide as that is long.
            places = x + inboard * np.linspace(0, shell.hull.length / 3, 200)
            breadths = np.array([shell.sheer_at(at)[0] for at in places]) - inset
            toes = int(np.argmax(breadths >= min(arm / 2, breadths.max())))
            shares = np.linspace(-1, 1, 13)
            throat = np.column_stack(
                [
                    places[toes] - inboard * arm / 5 * (1 - shares**2),
                    shares * (breadths[toes] - toe / 2),
                ]
            )
            wide, ahead = breadths[toes] + 2 * inset, x - inboard * inset
            plan = polygon(
                (ahead, -wide), (places[toes], -wide), *throat, (places[toes], wide), (ahead, wide)
            )
            name = "Stern hook" if end else "Breasthook"
            pieces += _under_the_deck(
                shell, name, "breasthook", "panels.breasthook", plan, taken, False
            )
    return Work(tuple(pieces))


def _under_the_deck(
    shell: Shell,
    name: str,
    kind: str,
    key: str,
    plan: Geometry,
    taken: Sequence[Piece],
    paired: bool,
    thickness: float | None = None,
) -> list[Piece]:
    """A board that lies in her top as nearly as a flat one can, and is planed down to that."""
    sizes = shell.sizes
    left, near, right, far = plan.bounds
    x, y = (
        each.ravel()
        for each in np.meshgrid(np.linspace(left, right, 15), np.linspace(near, far, 15))
    )
    z = np.array([shell.heights(shell.outside, *place)[1] for place in zip(x, y, strict=True)])
    sheer = np.array([shell.sheer_at(at) for at in x])
    known = np.isfinite(z) & shapely.contains_xy(plan.buffer(sizes.skin), x, y)
    known &= (np.abs(y) < sheer[:, 0]) & (z > sheer[:, 1] - sizes.fit)
    if known.sum() < 6:
        return []
    points = np.column_stack([x, y, z])[known]
    middle = points.mean(axis=0)
    normal = np.linalg.svd(points - middle, full_matrices=False)[2][-1]
    normal *= np.sign(normal[2])
    heights = (points - middle) @ normal
    thickness = sizes.wood_for((thickness or sizes.wood(1 / 70)) + np.ptp(heights))
    along = unit_vectors(np.cross([0.0, 1.0, 0.0], normal))
    origin = middle + (heights.max() + sizes.fit / 2 - thickness) * normal
    plane = Plane(vector(origin), vector(along), vector(np.cross(normal, along)))

    def onto(flat: Floats) -> Floats:
        rise = origin[2] - (flat - origin[:2]) @ normal[:2] / normal[2]
        return plane.local(np.column_stack([flat, rise]))[:, :2]

    stock = shell.board(thickness)
    piece = sawn(
        name,
        kind,
        stock,
        key,
        plane,
        shapely.transform(plan, onto),
        shell.room,
        taken,
        paired=paired,
    )
    return [] if piece.body.is_empty() else [piece]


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
                f"panels.thwarts: there is no room for one at {brief.said(x)}, with its top at "
                f"z = {brief.units.length(seat)}. Move it, or change panels.seat."
            )
    if made and settings.thwarts is None:
        work += Work(
            notes=(f"Her thwarts are at {', '.join(map(brief.said, made))} (panels.thwarts).",)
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
    if settings.deck:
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
    sizes, key = shell.sizes, "panels.thwarts"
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
    plan = shapely.box(start, 0, stop, reach) - level.buffer(-cleat.thickness).simplify(
        sizes.tolerance
    )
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
    if (not settings.deck if settings.knees is None else settings.knees) and not framed:
        foot = float(
            bounds_of(
                thwart.body ^ prism(athwart(x), shapely.box(0, under, reach, seat), 0, sizes.frame)
            )[1, 1]
        )
        head = side - sizes.skin - (sizes.inwale.thickness if sizes.inwale else 0.0)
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
            shell.ply,
            "panels.knees",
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
    if given and brief.settings.deck:
        raise InputError("panels.rowlocks go on an open boat's gunwales, but panels.deck = true.")
    places = brief.places(given or ())
    if given is None and thwarts and not (brief.settings.deck or sizes.is_model):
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
        made = _under_the_deck(
            shell, name, "rowlock-block", "panels.rowlocks", plan, taken, True, sizes.batten.width
        )
        foot, head = (
            np.array([x, side - inset - breadth / 2, top + way * sizes.size / 8]) for way in (-1, 1)
        )
        socket = Rod(foot, head, SOCKET / 2).manifold()
        if made and (made[0].body - socket).genus() == 1:  # there is wood all round it
            pieces.append(replace(made[0], body=made[0].body - socket))
            notes += [f"Her rowlocks are at {brief.said(x)} (panels.rowlocks)."] * (given is None)
        elif given is not None:
            raise InputError(
                f"panels.rowlocks: there is no room for a block at {brief.said(x)}. Move it clear "
                "of her frames and her ends."
            )
    return Work(tuple(pieces), notes=tuple(notes))
