"""Whatever stands across her: frames, floors, bulkheads, moulds, and the frame of each transom.

Each is cut in one with legs that stand in the jig. They are sawn off once she is planked.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import shapely
from shapely import Geometry, LineString, Point, Polygon

from loftsman.builders.common.framing.faces import largest, with_mirror_image
from loftsman.builders.common.framing.frames import level_labels, limber_hole
from loftsman.builders.common.marking import polygons
from loftsman.builders.panels.jig import Jig, legs_of
from loftsman.builders.panels.sizes import PlywoodSizes
from loftsman.builders.panels.skin import PlywoodShell
from loftsman.builders.structure.pieces import (
    Need,
    Piece,
    Work,
    athwart,
    blunted,
    fitted,
    outline_of,
    sawn,
    shaped,
    vector,
)
from loftsman.builders.structure.shell import Span
from loftsman.core.errors import InputError
from loftsman.geometry.closing import end_surface
from loftsman.geometry.hull import Hull
from loftsman.geometry.meshes.booleans import bounds_of
from loftsman.geometry.meshes.extrusion import prism
from loftsman.geometry.meshes.slices import Plane, section_by

KEY = "panels.frames"
MOST = 16  # a table with more stations than this gets a frame at every second or third
WEB = 0.5  # of a frame's width: the least wood left behind a notch
LIGAMENT = 0.3  # of a frame's width: the least wood left round a lightening hole
BRIDGED = ("fin-box", "tube-block")  # what a frame is carried over, and not parted by
_WHOLE = ("transom-frame",)  # a member that meets one of these is bevelled to it, and not notched
_OVERHEAD = ("carlin", "king-plank")  # beams carry these, and a frame leaves no wood round them
_KEYS = {"frame": "at", "floor": "floors", "bulkhead": "bulkheads", "mould": "at"}


@dataclass(frozen=True)
class Place:
    """Where a member stands, and whether it was asked for there."""

    name: str
    kind: str
    x: float
    asked: bool


@dataclass(frozen=True, eq=False)
class _Section:
    """The inside of the skin where a plate stands: what both its faces have of that, less the
    `notches` for earlier pieces. `sheer` is how far up the plane her side ends, and `head` her
    half-breadth there, inside the inwale.
    """

    plane: Plane
    thickness: float
    core: Polygon
    notches: Geometry
    sheer: float
    head: float

    @property
    def everywhere(self) -> Polygon:
        return shapely.box(*self.core.buffer(self.core.length / 4).bounds)

    def below(self, level: float) -> Polygon:
        left, bottom, right, _ = self.everywhere.bounds
        return shapely.box(left, bottom, right, level)


def places_of(shell: PlywoodShell) -> Iterator[Place]:
    """They count from the bow."""
    frames, taken = shell.brief.settings.frames, []
    for kind in ("frame", "floor", "bulkhead"):
        places = shell.brief.places(getattr(frames, _KEYS[kind]) or ())
        taken += places
        for number, x in enumerate(places, start=1):
            yield Place(f"{kind.capitalize()} {number}", kind, x, True)
    # With nothing across her, there would be nothing to bend her round.
    if frames.at is not None and (taken or not frames.legs):
        return
    kind = "frame" if frames.at is None else "mould"
    for name, x in _stations(shell.hull, 2 * shell.sizes.frame):
        if all(abs(x - other) > 2 * shell.sizes.frame for other in taken):
            taken.append(x)
            yield Place(f"{kind.capitalize()} {name}", kind, x, False)


def spans_of(shell: PlywoodShell) -> tuple[Span, ...]:
    return tuple(
        Span(place.kind, *sorted((place.x, place.x + sense_at(shell, place.x) * shell.sizes.frame)))
        for place in places_of(shell)
    )


def _stations(hull: Hull, clear: float) -> list[tuple[str, float]]:
    low, high = hull.sheer([0.0, 1.0])[:, 0]
    found = [(name, x) for name, x in hull.stations if low + clear < x < high - clear]
    even = [(str(number), low + number * (high - low) / 5) for number in range(1, 5)]
    return found[:: 1 + max(len(found) - 1, 0) // MOST] or even


def make_members(shell: PlywoodShell, jig: Jig | None, taken: Sequence[Piece]) -> Work:
    """In order of x. One that was asked for must fit; a station with no room is passed over."""
    brief, sizes = shell.brief, shell.sizes
    pieces: list[Piece] = []
    stood: list[tuple[Place, Plane]] = []
    passed_over = []
    for place in sorted(places_of(shell), key=lambda place: place.x):
        plane = athwart(place.x, sense_at(shell, place.x))
        section = _section(shell, plane, sizes.frame, shell.sheer_at(place.x)[1], taken)
        made: tuple[Piece, ...] = ()
        if section is not None and (place.asked or _is_stout(section, sizes, taken)):
            made = _member(shell, jig, place, section, taken)
        if made:
            pieces += made
            stood.append((place, plane))
        elif place.asked:
            ends = " to ".join(brief.said(x) for x in shell.hull.sheer([0.0, 1.0])[:, 0])
            raise InputError(
                f"{KEY}.{_KEYS[place.kind]}: there is no room for a {place.kind} at "
                f"{brief.said(place.x)}. Her sheer runs from {ends}: move it toward amidships, or "
                "make the kelson, chine and inwale smaller."
            )
        else:
            passed_over.append(place.name.partition(" ")[2])
    for (first, near), (second, far) in pairwise(stood):
        if second.x - first.x < sizes.frame * ((near.x[1] > 0) + (far.x[1] < 0)) - 1e-9 or (
            second.x == first.x and near.x == far.x
        ):
            raise InputError(
                f"{KEY}: {first.name} and {second.name} run into each other at "
                f"{brief.said(second.x)}. Move one of them."
            )
    but = f", but for {', '.join(passed_over)}, where there is no room" if passed_over else ""
    unasked = {place.kind for place, _ in stood if not place.asked}
    words = {"frame": "Frames", "mould": "She has no frames, so moulds"}
    notes = tuple(f"{words[kind]} stand at her stations{but} ({KEY}.at)." for kind in unasked)
    return Work(tuple(pieces), notes=notes)


def sense_at(shell: PlywoodShell, x: float) -> float:
    """Which way a member's thickness lies: by `toward`, and where she grows smaller."""
    step = shell.sizes.frame
    # The sheer is no guide: a frame may be taller toward the bow, yet be bevelled that way.
    level = min(shell.sheer_at(x + way * step)[1] for way in (-1, 1))
    below = shapely.box(-shell.hull.length, -shell.hull.length + level, shell.hull.length, level)
    fore, aft = (
        (section_by(shell.inside, athwart(x + way * step)) & below).area for way in (-1, 1)
    )
    is_parallel = np.isclose(fore, aft)
    smaller = -1.0 if (x < shell.hull.bounds[:, 0].mean() if is_parallel else fore < aft) else 1.0
    return smaller if shell.brief.settings.frames.toward == "ends" else -smaller


def _section(
    shell: PlywoodShell, plane: Plane, thickness: float, sheer: float, taken: Sequence[Piece]
) -> _Section | None:
    """`sheer` is a z. None where she has no inside."""
    faces = [
        section_by(shell.inside, replace(plane, origin=vector(plane.origin + at * plane.normal)))
        for at in (max(thickness - shell.sizes.frame, 0) + shell.sizes.fit, thickness)
    ]
    core = largest(faces[0] & faces[1])
    if core.is_empty:
        return None
    slab = prism(plane, core.buffer(2 * thickness, 1), 0.0, thickness)
    cuts = [
        outline_of(piece.space ^ slab, plane)
        for piece in taken
        if piece.kind not in (*_WHOLE, *_OVERHEAD)
    ]
    notches = shapely.union_all(cuts)
    top = min((sheer - plane.origin[2]) / plane.y[2], core.bounds[3])
    # Measured a little way down, since a deck's crown may begin below the sheer of the far face.
    level = top - min(shell.sizes.batten.width, top - core.bounds[1]) / 3
    wales = [outline_of(piece.space ^ slab, plane) for piece in taken if piece.kind == "inwale"]
    upper = core & shapely.box(core.bounds[0], level, core.bounds[2], top)
    across = LineString([(0, level), (core.bounds[2], level)]) & core
    limits = [across.length, shapely.get_coordinates(upper)[:, 0].max(initial=0.0)]
    limits += [
        np.abs(shapely.get_coordinates(wale & core)[:, 0]).min(initial=np.inf) for wale in wales
    ]
    return _Section(plane, thickness, core, notches, float(top), float(min(limits)))


def _is_stout(section: _Section, sizes: PlywoodSizes, taken: Sequence[Piece]) -> bool:
    """Whether it has a head, is clear of the transom's frame, and has wood past its notches."""
    slab = prism(section.plane, section.core, -sizes.frame, 2 * sizes.frame)
    if any(not (slab ^ piece.body).is_empty() for piece in taken if piece.kind in _WHOLE):
        return False
    wood = (section.core & section.below(section.sheer)) - section.notches
    return section.head > sizes.frame and wood.buffer(-sizes.frame).area > section.core.area / 10


def _member(
    shell: PlywoodShell, jig: Jig | None, place: Place, section: _Section, taken: Sequence[Piece]
) -> tuple[Piece, ...]:
    sizes, plane, key = shell.sizes, section.plane, f"{KEY}.{_KEYS[place.kind]}"
    opening = _opening(section, sizes, taken)
    levels = {"Sheer": section.sheer}
    if shell.hull.waterline is not None:
        levels["LWL"] = shell.hull.waterline
    if place.kind == "mould":
        assert jig is not None
        outline = largest(_waste(jig, section, sizes, section.core.bounds[1], opening))
        mould = sawn(place.name, "mould", shell.plate(), key, plane, outline, None, ())
        return (_marked(replace(mould, role="jig", moves=True), outline, levels, sizes),)

    top = {"frame": section.sheer, "bulkhead": section.everywhere.bounds[3]}.get(
        place.kind, min(section.sheer, section.core.bounds[1] + sizes.floor_depth)
    )
    outline = section.below(top)
    if place.kind == "frame":
        outline -= opening
    low = section.core & section.below(section.core.bounds[1] + 2 * sizes.limber)
    if place.kind != "bulkhead" and sizes.limber and low.bounds[2] > 3 * sizes.limber:
        half = shapely.box(0, *section.everywhere.bounds[1:])
        hole = limber_hole(
            ((section.core - section.notches) & half).simplify(sizes.fit),
            largest(section.core & half),
            sizes.limber,
        )
        outline -= hole | shapely.transform(hole, lambda points: points * [-1, 1])
    piece = sawn(
        place.name, place.kind, shell.plate(), key, plane, outline, shell.room, taken, several=True
    )
    piece = blunted(piece, sizes)
    if piece.body.is_empty():
        return ()
    wood = outline_of(piece.body, plane)
    if place.kind != "bulkhead" and (
        holes := _lightening(wood & section.core - section.notches, sizes)
    ):
        bores = prism(plane, shapely.union_all(holes), -sizes.frame, 2 * sizes.frame)
        piece = replace(piece, body=piece.body - bores)
    piece = _marked(piece, wood, levels, sizes)
    if jig is None:
        return (piece,)
    level = min(top, section.sheer)
    return legs_of(piece, _waste(jig, section, sizes, level, opening, wood))


def make_transom_frames(shell: PlywoodShell, jig: Jig | None, taken: Sequence[Piece]) -> Work:
    """A ring inside each transom, with a post up its middle, notched for the stringers."""
    sizes, pieces = shell.sizes, list[Piece]()
    transoms = iter(panel for panel in shell.panels if panel.sheet.kind == "end")
    for end in (0, 1):
        if (face := end_surface(shell.hull, end)) is None:
            continue
        transom, inboard = next(transoms), -1.0 if end else 1.0
        up = np.array([face.rake, 0.0, 1.0]) / np.hypot(face.rake, 1.0)
        normal = np.cross([0.0, inboard, 0.0], up)
        corner = shell.hull.sheer(float(end))
        near = shell.inside.vertices[
            np.abs(shell.inside.vertices[:, 0] - corner[0]) < shell.hull.length / 3
        ]
        plane = Plane(vector((near @ normal).min() * normal), (0.0, inboard, 0.0), vector(up))
        # A curved transom needs a frame thick enough to be shaped to it.
        crown = abs(face.curve) * corner[1] ** 2 * up[2]
        stock = (
            shell.board(sizes.wood_for(sizes.frame + crown)) if crown > sizes.fit else shell.plate()
        )
        section = _section(shell, plane, stock.thickness, float(corner[2]), taken)
        if section is None:
            continue
        web = max(WEB * sizes.width, sizes.frame)
        opening = section.core.buffer(-sizes.width) - section.notches.buffer(web)
        post = max(sizes.width, sizes.kelson.width if sizes.kelson else 0.0) / 2
        opening -= shapely.box(-post, section.core.bounds[1], post, section.core.bounds[3])
        opening = opening.buffer(-sizes.width / 3).buffer(sizes.width / 3, 6)
        tool = prism(plane, section.everywhere - opening, -sizes.transom / 2, stock.thickness)
        name, key = f"{transom.name} frame", f"{KEY}.thickness"
        piece = shaped(
            name, "transom-frame", stock, key, plane, tool, shell.room, taken, several=True
        )
        piece = blunted(piece, sizes)
        if piece.body.is_empty():
            continue
        wood = outline_of(piece.body, plane)
        piece = _marked(
            piece.needing(Need(transom.name, sizes.landing(sizes.width))), wood, {}, sizes
        )
        # Its legs rake, but are lifted out plumb, past the inwales as those close in.
        section = replace(section, head=section.head - sizes.frame / 2)
        if jig is None or section.head < sizes.frame / 2:
            pieces.append(piece)
        else:
            piece, legs = legs_of(piece, _waste(jig, section, sizes, section.sheer, None, wood))
            # A thick frame is planed to a curved transom right up to the sheer.
            pieces += [
                piece,
                replace(legs, body=fitted(legs.body - shell.outside, None, ())) if crown else legs,
            ]
    return Work(tuple(pieces))


def _opening(section: _Section, sizes: PlywoodSizes, taken: Sequence[Piece]) -> Geometry:
    """What is cut from the middle. It leaves knees, and runs on up past the sheer."""
    _, _, _, top = section.everywhere.bounds
    reach = shapely.get_coordinates(section.core)
    side = reach[reach[:, 1] > section.sheer - sizes.width / 2, 0].max(initial=section.head)
    plumb = section.core | shapely.box(
        -side, section.sheer - sizes.fit, side, top + 2 * sizes.width
    )
    legs = shapely.box(-section.head, section.core.bounds[1], section.head, top + 2 * sizes.width)
    web = max(WEB * sizes.width, sizes.frame)
    room = plumb.buffer(-sizes.width) - section.notches.buffer(web, 4)
    room &= (legs | section.below(section.sheer - 2 * sizes.width)).buffer(
        -max(web, 0.8 * sizes.width)
    )
    slab = prism(section.plane, section.core, 0.0, section.thickness)
    for piece in taken:
        if (
            piece.kind in (*BRIDGED, "case")
            and (cut := outline_of(piece.space ^ slab, section.plane)).area
        ):
            if piece.kind in BRIDGED:
                room -= cut.buffer(sizes.width, 4)
            elif piece.name.endswith("side"):  # the frame runs up a case, and no further
                left, _, right, _ = cut.buffer(2 * web).bounds
                room |= shapely.box(left, bounds_of(piece.body)[1, 2] - sizes.fit, right, top)
    return room.buffer(-sizes.width / 2).buffer(sizes.width / 2, 6).simplify(sizes.tolerance)


def _waste(
    jig: Jig,
    section: _Section,
    sizes: PlywoodSizes,
    level: float,
    opening: Geometry | None,
    wood: Geometry | None = None,
) -> Geometry:
    """All that is sawn off above a level: two legs and a spall, shaped to be drawn straight out."""
    bar, slots = jig.spall(section.plane, section.thickness, section.head)
    _, under, _, foot = bar.bounds
    start = level - sizes.width / 4
    legs = shapely.box(-section.head, start, section.head, foot)
    legs &= section.core | shapely.box(-section.head, section.sheer - sizes.fit, section.head, foot)
    # Below the sheer it must pass whatever is notched into it, which stays in the boat.
    for notch in polygons(section.notches & section.core & legs):
        corners = shapely.get_coordinates(notch)
        dropped = np.column_stack([corners[:, 0], np.full(len(corners), start - sizes.width)])
        legs -= shapely.MultiPoint([*corners, *dropped]).convex_hull
    if opening is None:
        inner = section.head - sizes.width
        opening = (
            shapely.box(-inner, section.core.bounds[3], inner, foot) if inner > 0 else Polygon()
        )
    gap = opening & section.below(under)
    if wood is not None and wood.contains(Point(0, level - sizes.width / 2)):
        gap -= section.below(max(level, wood.bounds[3]) + sizes.fit)
        gap = gap.buffer(-sizes.width / 4).buffer(sizes.width / 4, 4)
    waste = ((legs - gap) | bar) - slots
    return with_mirror_image(waste & shapely.box(0, start, bar.bounds[2], foot))


def _marked(piece: Piece, wood: Geometry, levels: dict[str, float], sizes: PlywoodSizes) -> Piece:
    left, bottom, right, top = wood.buffer(4 * sizes.size).bounds
    lines = [[(0.0, bottom), (0.0, top)], *([(left, z), (right, z)] for z in levels.values())]
    labels = level_labels(wood, levels, sizes.width / 6)
    return replace(piece, marks=tuple(map(np.array, lines)), labels=tuple(labels))


def _lightening(wood: Geometry, sizes: PlywoodSizes) -> list[Polygon]:
    """Round holes in pairs, working out from the kelson, each as large as its place allows."""
    if not sizes.lightening or wood.is_empty:
        return []
    ligament = max(LIGAMENT * sizes.width, sizes.frame)
    radius, least = sizes.lightening / 2, min(sizes.lightening / 2, sizes.width / 4)
    _, bottom, side, top = wood.bounds
    heights = np.linspace(bottom, top, 200)
    holes: list[Polygon] = []
    y = (sizes.kelson.width / 2 if sizes.kelson else 0.0) + ligament + radius
    while y < side:
        spots = shapely.points(y, heights[shapely.contains_xy(wood, y, heights)])
        room = shapely.distance(wood.boundary, spots) - ligament
        if len(room) and room.max() >= least:
            centre, size = spots[np.argmax(room)], min(radius, float(room.max()))
            holes += [Point(at, centre.y).buffer(size, quad_segs=12) for at in (y, -y)]
        y += 2 * radius + 2 * ligament
    return holes
