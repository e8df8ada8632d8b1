"""Share the offsets out among the strakes and the keel, and fair each between its edges."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from scipy.spatial import cKDTree

from loftsman.core.arrays import Bools, Floats, Ints
from loftsman.geometry.closing import EndFace
from loftsman.geometry.lofting.bulge import fit_bulge
from loftsman.geometry.lofting.charts import View, chart_of, choose_view
from loftsman.geometry.lofting.convexity import chord_middles
from loftsman.geometry.lofting.curves import SAME, Edge, Projection, is_steep, projection_for
from loftsman.geometry.lofting.edges import Edges
from loftsman.geometry.lofting.gaussian_process import Crease
from loftsman.geometry.lofting.height_field import Evidence, HeightField, fit_height_field
from loftsman.geometry.lofting.keel import Keel
from loftsman.geometry.lofting.spanning import Curve, Panel, reparametrise
from loftsman.geometry.lofting.straight import straight_across
from loftsman.geometry.reading.model import Reading
from loftsman.geometry.reading.seams import Seam
from loftsman.geometry.reading.table import BOW, STERN, NormalisedTable
from loftsman.offsets.girth import girth_order
from loftsman.offsets.model import Role

STRAIGHT = 2.5e-4  # sections this near straight, or within their rounding, are meant to be straight
FEWEST_FOR_A_SHEET = 20  # offsets between a strake's edges
FADE = 0.2  # of her length: how far beyond its last offset a chine may still be felt
KEEL, NOWHERE = -1, -2


@dataclass(frozen=True)
class Skin:
    """`placed` marks the rows of the table that shaped it, `strays` those it would not follow."""

    strakes: tuple[Panel, ...]
    keel: Panel | None
    placed: Bools
    strays: Bools


def fair_skin(reading: Reading, edges: Edges, keel: Keel | None, doubted: int = -1) -> Skin:
    """`doubted` is the number of a line to fair past, all its offsets being taken as strays."""
    table = reading.table
    # Lines from edge to edge lean inboard only if they must, to get clear of a steep stem.
    lowest = [edges.lines[0], keel.bottom] if keel else [edges.lines[0]]
    projection = projection_for(table) if any(is_steep(e.points) for e in lowest) else Projection()
    first, last = projection(edges.lines[-1].points[[0, -1]])[0]
    curves = [
        reparametrise(e, projection, lambda u: first + u * (last - first)) for e in edges.lines
    ]
    homes = _homes(table, edges, keel)
    placed = homes != NOWHERE
    strays = placed & (table.line == doubted)
    homes[strays] = NOWHERE

    panels = []
    for index in range(len(curves) - 1):
        borders = edges.lines[index : index + 2]
        stems = [_stem(table, edges.profile, borders, end) for end in (BOW, STERN)]
        panels.append(Panel(curves[index], curves[index + 1], (stems[0], stems[1])))
    # Strakes that a fading seam parts are one sheet.
    cuts = [0, *(n for n, seam in enumerate(reading.seams, 1) if not seam.fades), len(panels)]
    strakes: list[Panel] = []
    for low, high in pairwise(cuts):
        rows = (homes >= low) & (homes < high)
        sheet = _Sheet(panels[low:high], edges.lines[low : high + 1], reading.seams[low : high - 1])
        faired, strays[rows] = _fair(table, sheet, rows, homes[rows] - low)
        strakes += [_with_transoms(reading, panel) for panel in faired]

    side = None
    if keel is not None:
        u = np.linspace(0, 1, 4001)
        x = np.maximum.accumulate(curves[0](u)[:, 0])
        start, stop = np.interp(keel.heads, x, u).tolist()
        span = (0.0 if start < 1e-3 else start, 1.0 if stop > 1 - 1e-3 else stop)
        lower = reparametrise(keel.bottom, projection, lambda u: projection(curves[0](u))[0], span)
        sheet = _Sheet([Panel(lower, curves[0], span=span)], (keel.bottom, edges.lines[0]), ())
        rows = homes == KEEL
        (side,), strays[rows] = _fair(table, sheet, rows, 0 * homes[rows])
    return Skin(tuple(strakes), side, placed, strays)


@dataclass(frozen=True, eq=False)
class _Sheet:
    """Neighbouring `panels`, their `borders` from the bottom up, and the `seams` between them."""

    panels: list[Panel]
    borders: tuple[Edge, ...]
    seams: tuple[Seam, ...]


def _homes(table: NormalisedTable, edges: Edges, keel: Keel | None) -> Ints:
    """The strake that each row belongs to, judged by whichever of its figures is not measured."""
    x, y, z = table.xyz.T
    waterline, buttock = table.having(Role.WATERLINE), table.having(Role.BUTTOCK)
    homes = np.zeros(len(x), np.intp)
    crossings = [line.at(x) for line in edges.lines]
    for index, seam in enumerate(edges.lines[1:-1], start=1):
        off = table.xyz - crossings[index]
        onward = (off * (crossings[index + 1] - crossings[index - 1]))[:, 1:].sum(axis=1)
        above = np.where(waterline, off[:, 2], np.where(buttock, off[:, 1], onward)) > 0
        homes += above | (x < seam.end(BOW)[0]) | (x > seam.end(STERN)[0])
    rabbet = edges.lines[0]
    _, siding, height = crossings[0].T
    below = (z < height - STRAIGHT) & (y < siding + 2 * table.narrow) & ~buttock
    below &= (x > rabbet.end(BOW)[0] + SAME) & (x < rabbet.end(STERN)[0] - SAME)
    if keel is not None:
        homes[below] = np.where((x >= keel.heads[0]) & (x <= keel.heads[1]), KEEL, NOWHERE)[below]
    elif table.having(Role.RABBET).any():
        homes[below & waterline] = NOWHERE
    # Points across a flat bottom are on no strake.
    homes[(np.abs(z - height) <= table.step + STRAIGHT) & (y < siding - table.tolerance)] = NOWHERE
    homes[edges.used | ~table.whole] = NOWHERE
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


def _with_transoms(reading: Reading, panel: Panel) -> Panel:
    ends = [
        _transom(panel, end.face, number) if end.face and not stem else stem
        for number, (end, stem) in enumerate(zip(reading.ends, panel.ends, strict=True))
    ]
    return replace(panel, ends=(ends[0], ends[1]))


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


def _fair(
    table: NormalisedTable, sheet: _Sheet, rows: Bools, homes: Ints
) -> tuple[list[Panel], Bools]:
    """The panels faired through their offsets, and which of those they would not follow."""
    points, panels, borders = table.xyz[rows], sheet.panels, sheet.borders
    bulges = np.zeros(len(points))
    for index in range(len(panels)):
        bulges[homes == index] = _bulges(points[homes == index], borders[index : index + 2])
    if not len(points) or np.quantile(bulges, 0.75) < max(STRAIGHT, 2 * table.noise):
        flat = [
            replace(panel, field=straight_across(lower, upper, table.stations))
            for panel, (lower, upper) in zip(panels, pairwise(borders), strict=True)
        ]
        return flat, bulges > table.tolerance / 2

    cells = [table.points[row].cells for row in np.flatnonzero(rows)]
    pinned = np.array([any(cell.pinned for cell in c) for c in cells])
    u = np.linspace(*panels[0].span, 80)
    lower, upper = panels[0].lower(u), panels[-1].upper(u)
    beneath = borders[0].at(upper[:, 0])
    view = choose_view(_sections(table, borders, rows), beneath, upper)
    crossed = (table.stations > upper[0, 0]) & (table.stations < upper[-1, 0])
    counts = np.bincount(table.station[rows], minlength=len(crossed))[crossed]
    if len(points) < FEWEST_FOR_A_SHEET or (counts > 0).sum() < len(counts) * 2 / 3:
        reach, out = 1.5 * float(np.median(np.diff(table.stations))), View(view.angle).out
        bulged, strays = [], np.zeros(len(points), bool)
        for index, panel in enumerate(panels):
            own = homes == index
            if own.any():
                panel, strays[own] = fit_bulge(panel, points[own], pinned[own], out, reach)
            bulged.append(panel)
        return bulged, strays

    framing = _framing(table, sheet, points)
    directions = np.array([c[0].direction if len(c) == 1 else (0, 0, 0) for c in cells], float)
    evidence = Evidence(
        np.concatenate([points, framing]),
        np.concatenate([directions * np.sign(table.scale), 0 * framing]),
        trusted=np.concatenate([pinned, np.ones(len(framing), bool)]),
        pinned=np.concatenate([pinned, np.zeros(len(framing), bool)]),
        rounding=table.noise,
    )
    creases = tuple(map(_crease, sheet.seams, borders[1:-1]))
    stems = [end(np.linspace(0, 1, 9)) for panel in panels for end in panel.ends if end]
    sharp = [c.points[::3][c.sharpness(c.points[::3, 0]) == 1] for c in creases]
    outline = np.concatenate([lower, upper, *stems, *sharp])

    def within(strays: Bools) -> Floats:
        believed = rows.copy()
        believed[rows] = ~strays[: len(points)]
        square = [] if table.is_scan else _sections(table, borders, believed)
        return chord_middles([s for s in square if np.ptp(s[:, 0]) < SAME], table.noise)

    chart = chart_of(view, beneath, upper)
    field, strays = fit_height_field(evidence, chart, creases, outline, within)
    fields = [replace(field, strake=index) for index in range(len(panels))] if creases else [field]
    inner = map(_landed, (panel.upper for panel in panels), creases, fields)
    curves = [panels[0].lower, *inner, panels[-1].upper]
    faired = [
        replace(panel, lower=curves[index], upper=curves[index + 1], field=fields[index])
        for index, panel in enumerate(panels)
    ]
    return faired, strays[: len(points)]


def _crease(seam: Seam, edge: Edge) -> Crease:
    def sharpness(x: Floats) -> Floats:
        beyond = np.clip(np.abs(x - np.clip(x, *seam.sharp)) / FADE, 0, 1)
        return np.asarray(1 - beyond**3 * (10 - 15 * beyond + 6 * beyond**2))

    return Crease(edge.at(np.linspace(edge.end(BOW)[0], edge.end(STERN)[0], 100)), sharpness)


def _landed(seam: Curve, crease: Crease, field: HeightField) -> Curve:
    """A seam that lies on the sheet, but for its ends, which must stay on her stem or transom."""

    def curve(u: Floats) -> Floats:
        points = seam(np.concatenate([[0.0, 1.0], u]))
        gaps = field.gap(points)
        gaps = gaps[2:] - np.clip(1 - np.abs(u[:, None] - [0, 1]) / FADE, 0, 1) ** 3 @ gaps[:2]
        return np.asarray(points[2:] + gaps[:, None] * field.outward(points[2:]))

    return curve


def _sections(table: NormalisedTable, borders: tuple[Edge, ...], rows: Bools) -> list[Floats]:
    """Each station's points from edge to edge, in order: each of shape (n, 3)."""
    sections = []
    for station in np.unique(table.station[rows]):
        points = table.xyz[rows & (table.station == station)]
        ends = [border.at(table.stations[[station]]) for border in (borders[0], borders[-1])]
        sections.append(np.concatenate([ends[0], points[girth_order(points[:, 1:])], ends[1]]))
    return sections


def _framing(table: NormalisedTable, sheet: _Sheet, inside: Floats) -> Floats:
    """The faired edges where the table vouches for them, to count as offsets themselves."""
    found = [border.at(table.stations) for border in sheet.borders]
    found += [border.end(end)[None] for border in sheet.borders for end in (BOW, STERN)]
    frame = np.unique(np.round(np.concatenate(found), 12), axis=0)
    tabulated = table.xyz[np.isfinite(table.xyz[:, 2]) & ~table.absent][:, ::2]
    frame = frame[cKDTree(tabulated).query(frame[:, ::2])[0] < table.tolerance]
    for seam, edge in zip(sheet.seams, sheet.borders[1:-1], strict=True):
        is_smooth = (frame[:, 0] < seam.sharp[0] - SAME) | (frame[:, 0] > seam.sharp[1] + SAME)
        frame = frame[~(is_smooth & (np.abs(frame - edge.at(frame[:, 0])).max(axis=1) < 1e-9))]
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
