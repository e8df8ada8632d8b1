"""Share the offsets out among the strakes and the keel, and fair each between its edges."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.polynomial import Polynomial
from scipy.spatial import cKDTree

from loftsman.core.arrays import Bools, Floats, Ints
from loftsman.geometry.closing import Face
from loftsman.geometry.lofting import field
from loftsman.geometry.lofting.bulge import rounded
from loftsman.geometry.lofting.curves import SAME, Edge, Fan, fan_over, is_steep
from loftsman.geometry.lofting.edges import Edges
from loftsman.geometry.lofting.field import Chart, Evidence, Field, View
from loftsman.geometry.lofting.floor import BOW, STERN, Floor
from loftsman.geometry.lofting.judge import LEAST_SLIP
from loftsman.geometry.lofting.keel import Keel
from loftsman.geometry.lofting.spanning import Curve, Panel, paced
from loftsman.geometry.lofting.straight import straight_across
from loftsman.offsets.model import Role

STRAIGHT = 2.5e-4  # sections this near straight are meant to be straight
FEWEST_FOR_A_SHEET = 20  # offsets between a strake's edges
KEEL, NOWHERE = -1, -2


@dataclass(frozen=True)
class Skin:
    """`placed` marks the rows of the floor that shaped it, `strays` those it would not follow."""

    strakes: tuple[Panel, ...]
    keel: Panel | None
    placed: Bools
    strays: Bools


def fair_skin(floor: Floor, edges: Edges, keel: Keel | None, doubted: int = -1) -> Skin:
    """`doubted` is the number of a line to fair past, all its offsets being taken as strays."""
    # Lines from edge to edge lean inboard only if they must, to get clear of a steep stem.
    lowest = [edges.lines[0], keel.bottom] if keel else [edges.lines[0]]
    fan = fan_over(floor) if any(is_steep(edge.points) for edge in lowest) else Fan()
    first, last = fan(edges.lines[-1].points[[0, -1]])[0]
    curves = [paced(line, fan, lambda u: first + u * (last - first)) for line in edges.lines]
    homes = _homes(floor, edges, keel)
    placed = homes != NOWHERE
    strays = placed & (floor.line == doubted)
    homes[strays] = NOWHERE

    strakes = []
    for index in range(len(curves) - 1):
        borders = edges.lines[index : index + 2]
        stems = [_stem(floor, edges.profile, borders, end) for end in (BOW, STERN)]
        panel = Panel(curves[index], curves[index + 1], (stems[0], stems[1]))
        panel, strays[homes == index] = _faired(floor, panel, borders, homes == index)
        ends = [
            _transom(panel, face, end) if face and not stem else stem
            for end, (face, stem) in enumerate(zip(floor.faces, stems, strict=True))
        ]
        strakes.append(replace(panel, ends=(ends[0], ends[1])))

    side = None
    if keel is not None:
        u = np.linspace(0, 1, 4001)
        x = np.maximum.accumulate(curves[0](u)[:, 0])
        start, stop = np.interp(keel.heads, x, u).tolist()
        span = (0.0 if start < 1e-3 else start, 1.0 if stop > 1 - 1e-3 else stop)
        lower = paced(keel.bottom, fan, lambda u: fan(curves[0](u))[0], span)
        side = Panel(lower, curves[0], span=span)
        borders = (keel.bottom, edges.lines[0])
        side, strays[homes == KEEL] = _faired(floor, side, borders, homes == KEEL)
    return Skin(tuple(strakes), side, placed, strays)


def _homes(floor: Floor, edges: Edges, keel: Keel | None) -> Ints:
    """The strake that each row belongs to, judged by whichever of its figures is not measured."""
    x, y, z = floor.xyz.T
    waterline, buttock = floor.having(Role.WATERLINE), floor.having(Role.BUTTOCK)
    homes = np.zeros(len(x), np.intp)
    for chine in edges.lines[1:-1]:
        _, across, up = (floor.xyz - chine.at(x)).T
        above = np.where(waterline, up, np.where(buttock, across, across + up)) > 0
        homes += above | (x < chine.end(BOW)[0]) | (x > chine.end(STERN)[0])
    rabbet = edges.lines[0]
    _, siding, height = rabbet.at(x).T
    below = (z < height - STRAIGHT) & (y < siding + 2 * floor.narrow) & ~buttock
    below &= (x > rabbet.end(BOW)[0] + SAME) & (x < rabbet.end(STERN)[0] - SAME)
    if keel is not None:
        homes[below] = np.where((x >= keel.heads[0]) & (x <= keel.heads[1]), KEEL, NOWHERE)[below]
    elif floor.having(Role.RABBET).any():
        homes[below & waterline] = NOWHERE
    homes[edges.used | floor.zeros | ~floor.whole] = NOWHERE
    return homes


def _stem(floor: Floor, profile: Edge, borders: tuple[Edge, ...], end: int) -> Curve | None:
    """The piece of the profile that ends a strake, if the strake ends on a stem."""
    fan = fan_over(floor)
    curve = profile.curve(fan)
    corners = np.array([border.end(end) for border in borders])
    places = fan(corners)[0]
    if np.abs(curve(places) - corners).max() > 1e-5 or np.ptp(places) < SAME:
        return None
    return lambda v: np.asarray(curve(places[0] + v * (places[1] - places[0])))


def _transom(panel: Panel, face: Face, end: int) -> Curve:
    """Where a strake meets an end face."""
    at, sheet = np.array(panel.span[end : end + 1]), panel.field

    def edge(v: Floats) -> Floats:
        points = face.onto(panel.grid(at, v)[0])
        if isinstance(sheet, Field):
            for _ in range(12):
                points = face.onto(points + 0.7 * (sheet.land(points) - points))
        return points

    return edge


def _faired(
    floor: Floor, panel: Panel, borders: tuple[Edge, ...], rows: Bools
) -> tuple[Panel, Bools]:
    """The panel faired through its offsets, and which of them it would not follow."""
    points = floor.xyz[rows]
    bulges = _bulges(points, borders)
    if not len(points) or np.quantile(bulges, 0.75) < STRAIGHT:
        return replace(panel, field=straight_across(*borders)), bulges > LEAST_SLIP / 2

    cells = [floor.points[row].cells for row in np.flatnonzero(rows)]
    pinned = np.array([any(cell.pinned for cell in c) for c in cells])
    view = _view(floor, borders, rows)
    u = np.linspace(*panel.span, 80)
    outline = [panel.lower(u), panel.upper(u), *(e(np.linspace(0, 1, 9)) for e in panel.ends if e)]
    x = outline[1][[0, -1], 0]
    crossed = (floor.stations > x[0]) & (floor.stations < x[1])
    counts = np.bincount(floor.station[rows], minlength=len(crossed))[crossed]
    if len(points) < FEWEST_FOR_A_SHEET or (counts > 0).sum() < len(counts) * 2 / 3:
        reach = 1.5 * float(np.median(np.diff(floor.stations)))
        return rounded(panel, points, pinned, view.out, reach)

    framing = _framing(floor, borders, points)
    directions = np.array([c[0].direction if len(c) == 1 else (0, 0, 0) for c in cells], float)
    evidence = Evidence(
        np.concatenate([points, framing]),
        np.concatenate([directions * np.sign(floor.scale), 0 * framing]),
        trusted=np.concatenate([pinned, np.ones(len(framing), bool)]),
        pinned=np.concatenate([pinned, np.zeros(len(framing), bool)]),
    )
    chart = _chart(view, outline[1], borders[0])
    sheet, strays = field.fair(evidence, chart, np.concatenate(outline))
    return replace(panel, field=sheet), strays[: len(points)]


def _framing(floor: Floor, borders: tuple[Edge, ...], inside: Floats) -> Floats:
    """The faired edges where the table vouches for them, to count as offsets themselves."""
    found = [border.at(floor.stations) for border in borders]
    found += [border.end(end)[None] for border in borders for end in (BOW, STERN)]
    frame = np.unique(np.round(np.concatenate(found), 12), axis=0)
    tabulated = floor.xyz[np.isfinite(floor.xyz[:, 2]) & ~floor.zeros][:, ::2]
    frame = frame[cKDTree(tabulated).query(frame[:, ::2])[0] < LEAST_SLIP]
    # A point that stood twice would pass for proof that the table has no noise.
    frame = frame[cKDTree(inside).query(frame)[0] > STRAIGHT]
    twins = cKDTree(frame).query_pairs(STRAIGHT, output_type="ndarray")
    return np.asarray(np.delete(frame, twins[:, 1], axis=0))


def _bulges(points: Floats, borders: tuple[Edge, ...]) -> Floats:
    """How far each point lies from the straight line across its strake."""
    lower, upper = (border.at(points[:, 0]) for border in borders)
    chords = upper - lower
    lengths = np.maximum(np.linalg.norm(chords, axis=1), SAME)
    return np.asarray(np.abs(np.cross(chords, points - lower)[:, 0]) / lengths)


def _view(floor: Floor, borders: tuple[Edge, ...], rows: Bools) -> View:
    """The slant halfway between the flattest and the most upright parts of the sections."""
    slopes = []
    for station in np.unique(floor.station[rows]):
        ends = [border.at(floor.stations[station]) for border in borders]
        points = np.vstack([floor.xyz[rows & (floor.station == station)], *ends])[:, 1:]
        points = points[np.argsort(points.sum(axis=1), kind="stable")]
        steps = np.diff(points[:: 1 + len(points) // 40], axis=0)
        slopes += np.arctan2(*steps[steps.sum(axis=1) > 1e-3].T[::-1]).tolist()
    flattest, steepest = np.quantile(slopes or [np.pi / 4], [0.04, 0.96])
    flattest = max(flattest - np.radians(20), 0.0)  # a floor is flatter than its first chord
    degrees = 5 * np.round(np.degrees(flattest + steepest) / 10)
    return View(float(np.radians(np.clip(degrees, 25, 80))))


def _chart(view: View, upper: Floats, lower: Edge) -> Chart:
    x, top = upper[:, 0], upper @ view.up
    width = top - lower.at(x) @ view.up
    return Chart(view, Polynomial.fit(x, top, 4), Polynomial.fit(x, width, 4), float(width.max()))
