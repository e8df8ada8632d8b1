"""Share the offsets out among the strakes and the keel, and fair each between its edges."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.polynomial import Polynomial
from scipy.spatial import cKDTree

from loftsman.core.arrays import Bools, Floats, Ints
from loftsman.geometry.closing import EndFace
from loftsman.geometry.lofting import height_field
from loftsman.geometry.lofting.bulge import fit_bulge
from loftsman.geometry.lofting.curves import SAME, Edge, Projection, is_steep, projection_for
from loftsman.geometry.lofting.edges import Edges
from loftsman.geometry.lofting.height_field import Chart, Evidence, HeightField, View
from loftsman.geometry.lofting.keel import Keel
from loftsman.geometry.lofting.line_model import LEAST_SLIP
from loftsman.geometry.lofting.normalised import BOW, STERN, NormalisedTable
from loftsman.geometry.lofting.spanning import Curve, Panel, reparametrise
from loftsman.geometry.lofting.straight import straight_across
from loftsman.offsets.model import Role

STRAIGHT = 2.5e-4  # sections this near straight are meant to be straight
FEWEST_FOR_A_SHEET = 20  # offsets between a strake's edges
KEEL, NOWHERE = -1, -2


@dataclass(frozen=True)
class Skin:
    """`placed` marks the rows of the table that shaped it, `strays` those it would not follow."""

    strakes: tuple[Panel, ...]
    keel: Panel | None
    placed: Bools
    strays: Bools


def fair_skin(table: NormalisedTable, edges: Edges, keel: Keel | None, doubted: int = -1) -> Skin:
    """`doubted` is the number of a line to fair past, all its offsets being taken as strays."""
    # Lines from edge to edge lean inboard only if they must, to get clear of a steep stem.
    lowest = [edges.lines[0], keel.bottom] if keel else [edges.lines[0]]
    projection = (
        projection_for(table) if any(is_steep(edge.points) for edge in lowest) else Projection()
    )
    first, last = projection(edges.lines[-1].points[[0, -1]])[0]
    curves = [
        reparametrise(line, projection, lambda u: first + u * (last - first))
        for line in edges.lines
    ]
    homes = _homes(table, edges, keel)
    placed = homes != NOWHERE
    strays = placed & (table.line == doubted)
    homes[strays] = NOWHERE

    strakes = []
    for index in range(len(curves) - 1):
        borders = edges.lines[index : index + 2]
        stems = [_stem(table, edges.profile, borders, end) for end in (BOW, STERN)]
        panel = Panel(curves[index], curves[index + 1], (stems[0], stems[1]))
        panel, strays[homes == index] = _fair_panel(table, panel, borders, homes == index)
        ends = [
            _transom(panel, face, end) if face and not stem else stem
            for end, (face, stem) in enumerate(zip(table.faces, stems, strict=True))
        ]
        strakes.append(replace(panel, ends=(ends[0], ends[1])))

    side = None
    if keel is not None:
        u = np.linspace(0, 1, 4001)
        x = np.maximum.accumulate(curves[0](u)[:, 0])
        start, stop = np.interp(keel.heads, x, u).tolist()
        span = (0.0 if start < 1e-3 else start, 1.0 if stop > 1 - 1e-3 else stop)
        lower = reparametrise(keel.bottom, projection, lambda u: projection(curves[0](u))[0], span)
        side = Panel(lower, curves[0], span=span)
        borders = (keel.bottom, edges.lines[0])
        side, strays[homes == KEEL] = _fair_panel(table, side, borders, homes == KEEL)
    return Skin(tuple(strakes), side, placed, strays)


def _homes(table: NormalisedTable, edges: Edges, keel: Keel | None) -> Ints:
    """The strake that each row belongs to, judged by whichever of its figures is not measured."""
    x, y, z = table.xyz.T
    waterline, buttock = table.having(Role.WATERLINE), table.having(Role.BUTTOCK)
    homes = np.zeros(len(x), np.intp)
    for chine in edges.lines[1:-1]:
        _, across, up = (table.xyz - chine.at(x)).T
        above = np.where(waterline, up, np.where(buttock, across, across + up)) > 0
        homes += above | (x < chine.end(BOW)[0]) | (x > chine.end(STERN)[0])
    rabbet = edges.lines[0]
    _, siding, height = rabbet.at(x).T
    below = (z < height - STRAIGHT) & (y < siding + 2 * table.narrow) & ~buttock
    below &= (x > rabbet.end(BOW)[0] + SAME) & (x < rabbet.end(STERN)[0] - SAME)
    if keel is not None:
        homes[below] = np.where((x >= keel.heads[0]) & (x <= keel.heads[1]), KEEL, NOWHERE)[below]
    elif table.having(Role.RABBET).any():
        homes[below & waterline] = NOWHERE
    homes[edges.used | table.zeros | ~table.whole] = NOWHERE
    return homes


def _stem(
    table: NormalisedTable, profile: Edge, borders: tuple[Edge, ...], end: int
) -> Curve | None:
    """The piece of the profile that ends a strake, if the strake ends on a stem."""
    projection = projection_for(table)
    curve = profile.curve(projection)
    corners = np.array([border.end(end) for border in borders])
    places = projection(corners)[0]
    if np.abs(curve(places) - corners).max() > 1e-5 or np.ptp(places) < SAME:
        return None
    return lambda v: np.asarray(curve(places[0] + v * (places[1] - places[0])))


def _transom(panel: Panel, face: EndFace, end: int) -> Curve:
    """Where a strake meets an end face."""
    at, sheet = np.array(panel.span[end : end + 1]), panel.field

    def edge(v: Floats) -> Floats:
        points = face.onto(panel.grid(at, v)[0])
        if isinstance(sheet, HeightField):
            for _ in range(12):
                points = face.onto(points + 0.7 * (sheet.land(points) - points))
        return points

    return edge


def _fair_panel(
    table: NormalisedTable, panel: Panel, borders: tuple[Edge, ...], rows: Bools
) -> tuple[Panel, Bools]:
    """The panel faired through its offsets, and which of them it would not follow."""
    points = table.xyz[rows]
    bulges = _bulges(points, borders)
    if not len(points) or np.quantile(bulges, 0.75) < STRAIGHT:
        return replace(panel, field=straight_across(*borders)), bulges > LEAST_SLIP / 2

    cells = [table.points[row].cells for row in np.flatnonzero(rows)]
    pinned = np.array([any(cell.pinned for cell in c) for c in cells])
    view = _view(table, borders, rows)
    u = np.linspace(*panel.span, 80)
    outline = [panel.lower(u), panel.upper(u), *(e(np.linspace(0, 1, 9)) for e in panel.ends if e)]
    x = outline[1][[0, -1], 0]
    crossed = (table.stations > x[0]) & (table.stations < x[1])
    counts = np.bincount(table.station[rows], minlength=len(crossed))[crossed]
    if len(points) < FEWEST_FOR_A_SHEET or (counts > 0).sum() < len(counts) * 2 / 3:
        reach = 1.5 * float(np.median(np.diff(table.stations)))
        return fit_bulge(panel, points, pinned, view.out, reach)

    framing = _framing(table, borders, points)
    directions = np.array([c[0].direction if len(c) == 1 else (0, 0, 0) for c in cells], float)
    evidence = Evidence(
        np.concatenate([points, framing]),
        np.concatenate([directions * np.sign(table.scale), 0 * framing]),
        trusted=np.concatenate([pinned, np.ones(len(framing), bool)]),
        pinned=np.concatenate([pinned, np.zeros(len(framing), bool)]),
    )
    chart = _chart(view, outline[1], borders[0])
    sheet, strays = height_field.fit_height_field(evidence, chart, np.concatenate(outline))
    return replace(panel, field=sheet), strays[: len(points)]


def _framing(table: NormalisedTable, borders: tuple[Edge, ...], inside: Floats) -> Floats:
    """The faired edges where the table vouches for them, to count as offsets themselves."""
    found = [border.at(table.stations) for border in borders]
    found += [border.end(end)[None] for border in borders for end in (BOW, STERN)]
    frame = np.unique(np.round(np.concatenate(found), 12), axis=0)
    tabulated = table.xyz[np.isfinite(table.xyz[:, 2]) & ~table.zeros][:, ::2]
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


def _view(table: NormalisedTable, borders: tuple[Edge, ...], rows: Bools) -> View:
    """The slant halfway between the flattest and the most upright parts of the sections."""
    slopes = []
    for station in np.unique(table.station[rows]):
        ends = [border.at(table.stations[station]) for border in borders]
        points = np.vstack([table.xyz[rows & (table.station == station)], *ends])[:, 1:]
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
