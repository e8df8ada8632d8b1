"""Mark the points that the sheer and the profile must pass through.

Where the table does not give an edge, it is found as a draughtsman would: by carrying a
section or a waterline on until it meets the centreline. Such a mark says how unsure it is.
"""

from dataclasses import dataclass, replace
from math import acos, asin, cos, inf, sin

import numpy as np

from loftsman.core.arrays import Bools, Floats, Ints
from loftsman.geometry.lofting.batten import fit_batten
from loftsman.geometry.lofting.normalised import BOW, STERN, NormalisedTable
from loftsman.offsets.model import Role

LEVEL = 1e-9  # heights this close are the same height
REACHES = 0.88  # of the way to the next station: a line that gets so far ends on that station
WALL_SIDED = 5.0  # a line that needs this many gaps to reach the centreline ends at a corner
SCAN_SPREAD = 4e-4
FEWEST_SCANNED = 20  # points in a slice, each at its own x


@dataclass(frozen=True)
class EdgePoint:
    """A point for a batten. y or z may be NaN. `source` is its row in the table, if it has one."""

    x: float
    y: float
    z: float
    spread: float = 0.0
    source: int | None = None
    corner: bool = False

    @property
    def point(self) -> Floats:
        return np.array([self.x, self.y, self.z])


@dataclass(frozen=True)
class Sketch:
    """Marks for the profile, and what else was learnt in finding them.

    `clear` holds (x, z) that the profile must not pass below. `run_outs` has the likely end
    of each (line, end) that stops short on the profile. `sidings` are the stems' half-breadths.
    """

    marks: list[EdgePoint]
    clear: Floats
    run_outs: dict[tuple[int, int], EdgePoint]
    sidings: tuple[float, float]


def tabulated(table: NormalisedTable, rows: Bools | Ints) -> list[EdgePoint]:
    indices = np.arange(len(table.xyz))[rows].tolist()
    points = table.xyz[indices].tolist()
    return [EdgePoint(x, y, z, source=row) for row, (x, y, z) in zip(indices, points, strict=True)]


def carried_on(sites: Floats, breadths: Floats, siding: float) -> tuple[float, float]:
    """How far past its last point a line narrows to `siding`: run straight, and still turning.

    `sites` grow toward that end. A turning line stops turning once square to the centreline.
    """
    drop = breadths[-1] - siding
    if drop <= 0 or len(sites) < 2:
        return (0.0, 0.0) if drop <= 0 else (inf, 0.0)
    runs, falls = np.diff(sites[-3:]), -np.diff(breadths[-3:])
    straight = float(drop * runs[-1] / falls[-1]) if falls[-1] > 0 else inf
    headings = np.arctan2(falls, runs)
    curvature = 2 * sin(headings[-1] - headings[0]) / np.hypot(runs.sum(), falls.sum())
    if abs(curvature) < 1e-9:
        return straight, straight
    half_turn = asin(np.clip(curvature * np.hypot(runs[-1], falls[-1]) / 2, -1, 1))
    heading = min(headings[-1] + half_turn, np.pi / 2)
    closing = cos(heading) - curvature * drop
    if curvature < 0 and (closing >= 1 or heading <= 0):
        return straight, inf
    return straight, max((sin(acos(max(closing, 0.0))) - sin(heading)) / curvature, 0.0)


def _likely(straight: float, turning: float, gap: float) -> tuple[float, float]:
    """The likeliest run within `gap`, and its uncertainty."""
    straight, turning = min(straight, gap), min(turning, gap)
    run = (straight + 2 * turning) / 3
    return run, abs(straight - turning) / 2 + 0.05 * run + 1e-5


def section(table: NormalisedTable, station: int) -> Ints:
    """The rows that outline a station, from the bottom up."""
    rows = np.flatnonzero(table.whole & ~table.zeros & (table.station == station))
    return rows[np.argsort(table.xyz[rows, 2] + 0.05 * table.xyz[rows, 1], kind="stable")]


def sketch_profile(table: NormalisedTable) -> Sketch:
    """Marks for the skin's edge on the centreline, from stemhead or transom to the other end."""
    sidings = (_siding(table, BOW), _siding(table, STERN))
    run_outs: dict[tuple[int, int], EdgePoint] = {}
    marks: list[EdgePoint] = []
    on_hull = ~table.zeros
    for end in (BOW, STERN):
        found, reached = _run_outs(table, end, sidings[end])
        run_outs |= {(line, end): mark for line, mark in found.items()}
        on_hull[reached] = True
        on_hull[_on_a_given_stem(table, end)] = True
    marks += run_outs.values()

    clear = []
    for station in range(len(table.stations)):
        here = table.station == station
        given = _rabbet_at(table, here, on_hull, min(sidings))
        if station in (0, len(table.stations) - 1):
            end = STERN if station else BOW
            given = [replace(mark, corner=True) for mark in given]
            column = table.columns[end]
            edge = (
                table.zeros
                if table.faces[end]
                else ~table.having(Role.RABBET, Role.KEEL, Role.DECK)
            )
            column = column[(edge & on_hull & np.isfinite(table.xyz[:, 2]))[column]]
            given += [
                m if m.y >= 0 else replace(m, y=sidings[end]) for m in tabulated(table, column)
            ]
            if table.faces[end] is None:
                marks += given
                continue
        marks += given
        if not given and (not table.having(Role.RABBET).any() or (table.zeros & here).any()):
            foot, below = _foot_of(table, station)
            marks += foot
            clear += below
    return Sketch(marks, np.array(clear).reshape(-1, 2), run_outs, sidings)


def _on_a_given_stem(table: NormalisedTable, end: int) -> Ints:
    """The zeros above a stem's tabulated foot, unless the next station shows that to be false."""
    column, z = table.columns[end], table.xyz[:, 2]
    feet = table.having(Role.RABBET) & np.isfinite(z)
    inboard = table.station == table.station[column[0]] + (-1 if end else 1)
    if table.faces[end] is not None or not feet[column].any():
        return column[:0]
    if not _rabbet_at(table, inboard, ~table.zeros, 0.0):
        return column[:0]
    return np.asarray(column[table.zeros[column] & (z[column] >= z[column][feet[column]].min())])


def _siding(table: NormalisedTable, end: int) -> float:
    """The half-breadth at which lines meet the stem or post."""
    column = table.xyz[table.columns[end], 1]
    rabbet = table.xyz[table.having(Role.RABBET), 1][:: -1 if end else 1]
    for breadths in (
        column if table.faces[end] is None else column[column == 0],
        rabbet[np.isfinite(rabbet)][:1],
    ):
        if np.isfinite(breadths).any() and np.nanmin(breadths) <= table.narrow:
            return float(np.nanmin(breadths))
    return 0.0


def _rabbet_at(
    table: NormalisedTable, here: Bools, on_hull: Bools, siding: float
) -> list[EdgePoint]:
    """The tabulated lower edge at a station, unless zeros above it show that it is no hull."""
    rabbet = table.having(Role.RABBET)
    marks = []
    for mark in tabulated(table, rabbet & here):
        z = table.xyz[:, 2]
        top = z[here & (table.xyz[:, 1] > 0) & ~rabbet].min(initial=inf)
        if (here & ~on_hull & (z > mark.z + LEVEL) & (z < top)).any():
            continue
        # A waterline level with the keel gives the breadth of a flat bottom.
        flat = table.xyz[here & table.having(Role.WATERLINE) & (np.abs(z - mark.z) < LEVEL), 1]
        if len(flat) and not mark.y > 0:
            mark = replace(mark, y=float(flat.max()))
        elif np.isnan(table.xyz[rabbet, 1]).all():
            mark = replace(mark, y=siding)
        marks.append(mark)
    return marks


def _foot_of(
    table: NormalisedTable, station: int
) -> tuple[list[EdgePoint], list[tuple[float, float]]]:
    """Where a section with no tabulated edge ends, and any place known to be clear below it."""
    rows = section(table, station)
    if not len(rows):
        return [], []
    points = table.xyz[rows]
    x, y, z = points[0].tolist()
    if len(rows) > FEWEST_SCANNED and np.ptp(points[:, 0]) > 0:
        return [EdgePoint(x, 0.0, z, max(float(np.ptp(points[:4, 2])), SCAN_SPREAD))], []
    role = table.lines[table.line[rows[0]]].role
    lower = table.levels[table.levels < z - LEVEL]
    if role in (Role.BUTTOCK, Role.DIAGONAL) and len(rows) > 1 and points[1, 1] > y:
        drop = y * max(points[1, 2] - z, 0.0) / (points[1, 1] - y)
        return [EdgePoint(x, 0.0, z - drop, 0.3 * drop)], []
    if role is not Role.WATERLINE or not len(lower):
        return tabulated(table, rows[np.abs(points[:, 2] - z) < LEVEL][-1:]), []
    gap = z - lower[-1]
    straight, turning = carried_on(-points[2::-1, 2], points[2::-1, 1], 0.0)
    if min(straight, turning) > WALL_SIDED * gap and y > table.narrow:
        flat = EdgePoint(x, np.nan, z - gap / 2, gap / 3, int(rows[0]))
        return [replace(_widened(table, flat), source=None)], [(x, float(lower[-1]))]
    run, spread = _likely(straight, turning, gap)
    # The lowest waterline of a table is nearly always drawn along the bottom of the keel.
    if run >= REACHES * gap or (len(lower) == 1 and straight >= gap):
        run, spread = gap, 2 * spread
    return [EdgePoint(x, 0.0, z - run, spread)], [(x, float(lower[-1]))]


def _run_outs(
    table: NormalisedTable, end: int, siding: float
) -> tuple[dict[int, EdgePoint], list[int]]:
    """Where lines that stop short of an end meet the centreline; and the zeros that they reach."""
    outward, last = (1, len(table.stations) - 1) if end else (-1, 0)
    face = table.faces[end]
    sided = table.whole & ~table.zeros
    edged = set(table.station[table.having(Role.RABBET) & np.isfinite(table.xyz[:, 2])].tolist())
    for station in edged & set(table.station[table.zeros].tolist()):
        if not _rabbet_at(table, table.station == station, ~table.zeros, siding):
            edged.remove(station)
    column = table.columns[end]
    drawn = table.xyz[column[(~table.zeros & ~table.having(Role.KEEL, Role.DECK))[column]], 2]
    if len(_on_a_given_stem(table, end)):
        edged.add(last)

    lines = [
        np.flatnonzero(sided & (table.line == line))[::outward] for line in range(len(table.lines))
    ]
    lines = [rows for rows in lines if len(rows) == len(set(table.station[rows].tolist())) > 0]
    found: dict[int, EdgePoint] = {}
    reached: list[int] = []
    short_of = None  # the x of the last waterline above that fell short
    for rows in sorted(lines, key=lambda rows: -table.xyz[rows[-1], 2]):
        line, station = int(table.line[rows[-1]]), int(table.station[rows[-1]])
        role = table.lines[line].role
        beyond = np.flatnonzero((table.line == line) & (table.station == station + outward))
        zero = beyond[table.zeros[beyond]]
        if station == last or len(beyond) > len(zero) or role in (Role.BUTTOCK, Role.DIAGONAL):
            continue
        x, y, z = table.xyz[rows[-3:]].T
        under = table.xyz[sided & (table.station == station + outward), 2] < z[-1] - LEVEL
        if role is Role.WATERLINE and station + outward != last and under.any():
            continue  # it has left by the sheer, or a cell is missing
        limit = table.xyz[zero[0], 0] if len(zero) else table.stations[station + outward]
        gap = outward * (limit - x[-1])
        if gap <= 0 or (len(rows) < 2 and y[-1] > siding):
            continue
        straight, turning = carried_on(outward * x, y, siding)
        if min(straight, turning) > WALL_SIDED * gap and y[-1] > table.narrow:
            continue
        run, spread = _likely(straight, turning, gap)
        if role is Role.WATERLINE:
            if run < (gap if face else REACHES * gap):
                short_of = x[-1] + outward * run
            elif short_of is not None and outward * (limit - short_of) > 0:
                run, spread = (
                    float(np.clip(outward * (short_of - x[-1]), 0.1 * gap, gap)),
                    0.1 * gap,
                )
            elif len(zero) and station + outward == last:
                reached.append(int(zero[0]))
                continue
        if not len(zero) and min(straight, turning) > (gap if face else 1.5 * gap):
            continue  # a missing cell, not the end of the line
        rise = (
            np.polyval(np.polyfit(x - x[-1], z, len(x) - 1), outward * run) if np.ptp(z) else z[-1]
        )
        mark = EdgePoint(float(x[-1] + outward * run), siding, float(rise), spread)
        if role is Role.RABBET:
            if y.max() > table.narrow and y[-1] > siding:
                found[line] = replace(mark, corner=True)  # the point of a flat bottom
        elif run == 0:
            if role is Role.CHINE or station not in edged:
                found[line] = tabulated(table, rows[-1:])[0]
        elif station + outward == last and face is None:
            if not np.nanmin(drawn, initial=inf) <= mark.z <= np.nanmax(drawn, initial=-inf):
                found[line] = mark
        elif role is Role.CHINE or station + outward not in edged:
            found[line] = mark
    return found, reached + _heel(table, end, reached)


def _heel(table: NormalisedTable, end: int, reached: list[int]) -> list[int]:
    """The zero in the corner of a grid, where a plumb stem comes down to a level keel."""
    column = table.columns[end]
    zeros = column[table.zeros[column]]
    if not reached:
        return []
    below = zeros[table.xyz[zeros, 2] < table.xyz[reached, 2].min() - LEVEL]
    if len(below) != 1 or (table.xyz[table.line == table.line[below[0]], 1] > 0).any():
        return []
    return [int(below[0])]


def sketch_sheer(table: NormalisedTable, sketch: Sketch) -> list[EdgePoint]:
    """Marks for the sheer: as tabulated, or else the top of each section."""
    marks = tabulated(table, table.having(Role.SHEER))
    stations = [s for s in range(len(table.stations)) if len(section(table, s))]
    if sum(np.isfinite(mark.z) for mark in marks) < 2:
        marks += _heads(table, stations)
    elif sum(mark.y > table.narrow for mark in marks) < len(stations) / 3:
        marks = [_widened(table, mark) for mark in marks]
    for end in (BOW, STERN):
        if table.faces[end] is not None:
            continue
        # A stem's head is its highest mark, unless the sheer is tabulated there.
        column = set(table.columns[end].tolist())
        heads = [mark for mark in marks if mark.source in column]
        near = [mark for mark in sketch.marks if abs(mark.x - end) < 0.3 and mark.z >= 0]
        highest = max(near, key=lambda m: (m.z, -abs(m.x - end)), default=EdgePoint(end, 0.0, -inf))
        marks = [mark for mark in marks if mark not in heads]
        head = max(heads, key=lambda mark: mark.z, default=replace(highest, spread=0.0))
        nearest = min((m for m in marks if m.z >= 0), key=lambda m: abs(m.x - end), default=head)
        if not heads and (highest.z < nearest.z - LEVEL or nearest.spread > SCAN_SPREAD):
            head = EdgePoint(table.stations[-end], sketch.sidings[end], np.nan)
        marks.append(replace(head, y=head.y if head.y >= 0 else sketch.sidings[end], corner=True))
    return sorted(marks, key=lambda mark: mark.x)


def _heads(table: NormalisedTable, stations: list[int]) -> list[EdgePoint]:
    """The top of each section. Where those climb a grid in steps, the sheer lies between steps."""
    heads = []
    for station in stations:
        rows = section(table, station)
        x, _, z = table.xyz[rows].T
        head = tabulated(table, rows[z >= z.max() - LEVEL][-1:])[0]
        if len(x) > FEWEST_SCANNED and np.ptp(x):  # the highest of a scatter falls short by chance
            head = replace(head, spread=max(float(np.ptp(np.sort(z)[-4:])), SCAN_SPREAD))
        heads.append(head)
    x, _, z = np.array([head.point for head in heads]).T
    on_grid = all(table.points[h.source or 0].line.role is Role.WATERLINE for h in heads)
    if not on_grid or np.ptp(z) < LEVEL:
        return heads
    steps = np.diff(table.levels)
    gaps = steps[np.minimum(np.searchsorted(table.levels, z - LEVEL), len(steps) - 1)]
    sheer = fit_batten(x, z + gaps / 2, gaps / 2, nailed=np.zeros(len(x), bool))(x)
    return [
        _widened(table, EdgePoint(head.x, np.nan, height, 2 * SCAN_SPREAD, head.source))
        for head, height in zip(heads, sheer.tolist(), strict=True)
    ]


def _widened(table: NormalisedTable, mark: EdgePoint) -> EdgePoint:
    """A sheer mark that has only a height, given the breadth that its section is heading for."""
    if mark.source is None:
        return mark
    rows = section(table, table.station[mark.source])
    if np.isfinite(mark.y) or not np.isfinite(mark.z) or not len(rows):
        return mark
    _, y, z = table.xyz[rows].T
    heights, first = np.unique(z, return_index=True)
    nearest = np.argsort(np.abs(heights - mark.z))[:3]
    rises, breadths = heights[nearest] - mark.z, y[first[nearest]]
    # A parabola is only to be trusted about as far again as the points are apart.
    degree = min(len(rises) - 1, 2 if np.abs(rises).min() <= 0.75 * np.ptp(rises) else 1)
    return replace(mark, y=max(float(np.polyfit(rises, breadths, degree)[-1]), 0.0))
