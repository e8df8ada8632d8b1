"""A part too large for the sheet, divided into pieces that join up again."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import count, pairwise

import numpy as np
import shapely
from shapely import Polygon

from loftsman.core.arrays import Floats
from loftsman.core.errors import InputError
from loftsman.core.units import MILLIMETRE
from loftsman.exports.shop.pieces import (
    ROUNDING,
    Piece,
    extents,
    lengthwise,
    lines_within,
    polygons_in,
    with_label,
)
from loftsman.exports.shop.settings import SheetSettings

MOST_PIECES = 1000  # of one part
_THICKEST_PLY, _THICKEST_FINGERED = 12.8 * MILLIMETRE, 40 * MILLIMETRE
_SLENDER = 4.0  # length over width, beyond which a piece's grain follows the piece itself
_SHORTEST = 0.25  # of the sheet: a piece that reaches less far from its joint is a sliver
_MOST_TRIES = 40
_SMALL_HOLE = 0.15  # of the sheet's width: a joint may cross a larger one


@dataclass(frozen=True)
class Joint:
    """`lap` is the length of wood that the joint takes up; `finger` is a finger's width."""

    kind: str
    lap: float = 0.0
    finger: float = 0.0


@dataclass(frozen=True)
class Division:
    """The pieces, where they lie in the part, and the kinds of joint between them."""

    pieces: tuple[Piece, ...]
    joints: tuple[Joint, ...] = ()


def divide(
    whole: Piece, thickness: float, settings: SheetSettings, *, from_far_end: bool = False
) -> Division:
    """The part as pieces that each fit a sheet: itself alone, if it does.

    Pieces are as long as the sheet allows, starting from one end of the part or the other.
    """
    room = np.array(settings.room)
    along = _lie(whole.shape, room, grain=whole.grain)
    if along is not None:
        return Division((replace(whole, along=along),))
    turn = _best_turn(whole, room) + np.pi * from_far_end
    if whole.shape.area > MOST_PIECES * room.prod():
        raise InputError(
            f"sheet.size: {whole.name} would be cut in over {MOST_PIECES} pieces. "
            "Give a larger sheet, or build her smaller with hull.scale."
        )
    # The work is done with the part's length along x, and its labels left for last.
    waiting, cut = [whole.moved(-turn)], []
    numbers, joints = count(1), []
    while waiting:
        piece = waiting.pop()
        slender = np.divide(*extents(piece.shape, lengthwise(piece.shape))) > _SLENDER
        along = _lie(piece.shape, room, grain=whole.grain and not slender, across=not whole.grain)
        if along is not None:
            cut.append(replace(piece, along=along).moved(turn))
            continue
        length = extents(piece.shape)[0] - ROUNDING
        # A narrow, curved part is cut shorter rather than ripped down its length.
        narrow = piece.shape.area / piece.shape.length < 0.3 * room[1]
        axis = 0 if length > room[0] or (narrow and length > 3 * room[1]) else 1
        joints.append(_joint(whole, thickness, room[axis], settings))
        reach = room[axis] if axis or length > room[0] else 0.6 * length
        waiting += _cut_in_two(piece, axis, reach, joints[-1], numbers, room)
    cut.sort(key=lambda piece: np.round(piece.shape.bounds, 6).tolist())
    pieces = [
        replace(piece, name=f"{whole.name} ({number}/{len(cut)})")
        for number, piece in enumerate(cut, start=1)
    ]
    return Division(tuple(pieces), tuple(dict.fromkeys(joints)))


def _lie(shape: Polygon, room: Floats, *, grain: bool, across: bool = True) -> float | None:
    """The direction on a shape to lay along the sheet so that it fits, if there is one."""
    if extents(shape).max() > np.hypot(*room):
        return None
    angles = np.zeros(1)
    if not grain:
        best = lengthwise(shape)
        askew = np.radians(np.arange(1, 180 if across else 1))
        angles = np.array([best, 0.0, *(best + askew)])
    outline = shapely.get_coordinates(shape.convex_hull)
    lengths = np.ptp(outline @ [np.cos(angles), np.sin(angles)], axis=0)
    widths = np.ptp(outline @ [-np.sin(angles), np.cos(angles)], axis=0)
    fitting = angles[(lengths <= room[0] + ROUNDING) & (widths <= room[1] + ROUNDING)]
    return float(fitting[0]) if len(fitting) else None


def _best_turn(whole: Piece, room: Floats) -> float:
    if whole.grain:
        return 0.0
    best = lengthwise(whole.shape)
    return min(
        (best, best + np.pi / 2), key=lambda a: np.ceil(extents(whole.shape, a) / room).prod()
    )


def _joint(whole: Piece, thickness: float, room: float, settings: SheetSettings) -> Joint:
    scarf = settings.scarf * thickness
    kind: str | None = settings.joint
    if kind is None:
        bends = whole.grain or thickness <= _THICKEST_PLY
        fingered = "finger" if thickness <= _THICKEST_FINGERED else "butt"
        kind = "scarf" if bends and 0 < scarf <= room / 5 else fingered
    if kind == "butt":
        return Joint(kind)
    if kind == "finger":
        finger = max(2 * thickness, 4 * settings.tool, 10 * MILLIMETRE)
        return Joint(kind, min(finger, room / 8), finger)
    if scarf > room / 3:
        raise InputError(
            f"sheet.joint: a scarf in {whole.name} would be {scarf / MILLIMETRE:.0f} mm long, "
            'over a third of the sheet. Lower sheet.scarf, or choose "finger" or "butt".'
        )
    return Joint(kind, scarf)


def _cut_in_two(
    piece: Piece, axis: int, reach: float, joint: Joint, numbers: Iterator[int], room: Floats
) -> list[Piece]:
    """Cut square to an axis, at most `reach` from the low end. Either side may fall apart."""
    turn = -axis * np.pi / 2
    piece = piece.moved(turn)
    at, sides = _place_joint(piece.shape, reach, joint, _SMALL_HOLE * room[1])
    _, bottom, _, top = piece.shape.bounds
    seams = shapely.get_parts(piece.shape & shapely.LineString([(at, bottom), (at, top)]))
    seams = [(next(numbers), seam) for seam in seams if seam.length > 0]
    marks = [mark for _, seam in seams for mark in _match_marks(seam, joint)]
    if joint.kind == "scarf":
        marks += [np.array([(x, bottom), (x, top)]) for x in at + joint.lap * np.array([-0.5, 0.5])]
    pieces = []
    for sign, face, shapes in zip((-1, 1), ("face", "back"), sides, strict=True):
        for shape in shapes:
            shapely.prepare(shape)
            labels = tuple(label for label in piece.labels if shape.intersects(label.box))
            kept = lines_within((*piece.marks, *marks), shape)
            new = replace(piece, shape=shape, marks=kept, labels=labels, along=turn)
            for number, seam in seams:
                if shape.distance(seam.centroid) <= joint.lap / 2 + ROUNDING:
                    text = f"J{number} scarf {face}" if joint.kind == "scarf" else f"J{number}"
                    height = min(12 * MILLIMETRE, seam.length / 5)
                    near = (at + sign * (joint.lap / 2 + 6 * height), seam.centroid.y)
                    new = with_label(new, text, near, height)
            pieces.append(new.moved(-turn))
    return pieces


def _place_joint(
    shape: Polygon, reach: float, joint: Joint, small_hole: float
) -> tuple[float, tuple[list[Polygon], list[Polygon]]]:
    """The furthest x at which to cut that spares small holes and leaves no sliver."""
    left, _, right, _ = shape.bounds
    shortest = min(_SHORTEST * reach, (right - left) / 3)
    furthest = min(left + reach, right - shortest) - joint.lap / 2
    places = left + (furthest - left) * np.linspace(1, 0.5, 601)

    faults = np.zeros(len(places))
    for hole in shape.interiors:
        low, bottom, high, top = hole.bounds
        if (size := max(high - low, top - bottom)) < small_hole:
            clear = (high - low + joint.lap) / 2 + min(size, shortest / 8)
            faults += 10 * (np.abs(places - (low + high) / 2) < clear)
    # A cut just beside an edge, such as a notch's or a finger's, would leave a splinter.
    for ring in (shape.exterior, *shape.interiors):
        points = shapely.get_coordinates(ring)
        run, rise = np.abs(np.diff(points, axis=0)).T
        edges = points[:-1, 0][(run < 0.05 * rise) & (rise > 2 * MILLIMETRE)]
        clear = joint.finger / 4 if joint.finger else joint.lap / 2 + shortest / 32
        faults += (np.abs(places[:, None] - edges) < clear).any(axis=1)

    tried = []
    places = places[faults == faults.min()]
    for at in places[:: 1 + len(places) // _MOST_TRIES]:
        low, high = sides = _sides(shape, at, joint)
        stubs = [at - part.bounds[0] for part in low] + [part.bounds[2] - at for part in high]
        stub = min(stubs) - joint.lap / 2
        if stub >= shortest / 4:
            return float(at), sides
        tried.append((stub, float(at), sides))
    return max(tried, key=lambda attempt: attempt[0])[1:]


def _sides(shape: Polygon, at: float, joint: Joint) -> tuple[list[Polygon], list[Polygon]]:
    left, bottom, right, top = np.add(shape.bounds, (-1, -1, 1, 1))
    if joint.kind == "scarf":
        start, stop = at - joint.lap / 2, at + joint.lap / 2
        low = polygons_in(shape & shapely.box(left, bottom, stop, top))
        high = polygons_in(shape & shapely.box(start, bottom, right, top))
        # A tip that lies wholly within the lap belongs to the other side alone.
        return (
            [part for part in low if part.bounds[0] < start - ROUNDING],
            [part for part in high if part.bounds[2] > stop + ROUNDING],
        )
    fingers = _fingers(shape, at, joint) if joint.kind == "finger" else []
    before = Polygon([(left, bottom), (at, bottom), *fingers, (at, top), (left, top)])
    return polygons_in(shape & before), polygons_in(shape - before)


def _fingers(shape: Polygon, at: float, joint: Joint) -> list[tuple[float, float]]:
    """A square wave up the line x = `at`, wherever there is wood for a finger's whole length."""
    _, bottom, _, top = shape.bounds
    band = shapely.box(at - joint.lap / 2, bottom - 1, at + joint.lap / 2, top + 1)
    gaps = sorted(part.bounds[1::2] for part in polygons_in(band - shape))
    wave, start = [], bottom - 1
    for stop, next_start in gaps:
        # Half a finger's width at each end stays a plain butt, so that no edge is feathered.
        if (widths := round((stop - start) / joint.finger)) >= 2:
            half = (stop - start) / widths / 2
            steps = np.linspace(start + half, stop - half, widths).tolist()
            wave.append((at, steps[0]))
            for index, (low, high) in enumerate(pairwise(steps)):
                x = at + (-1) ** index * joint.lap / 2
                wave += [(x, low), (x, high)]
            wave.append((at, steps[-1]))
        start = max(start, next_start)
    return wave


def _match_marks(seam: shapely.LineString, joint: Joint) -> list[Floats]:
    """Two ticks across a seam, unevenly placed so that they meet only the right way round.

    Each has shape (2, 2).
    """
    x, bottom, _, top = seam.bounds
    reach = joint.lap / 2 + min(20 * MILLIMETRE, seam.length / 2)
    heights = bottom + (top - bottom) * np.array([0.15, 0.7])
    return [np.array([(x - reach, y), (x + reach, y)]) for y in heights]
