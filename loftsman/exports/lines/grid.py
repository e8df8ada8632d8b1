"""The stations, waterlines, buttocks and diagonals that a lines plan is drawn on."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import atan2, ceil, floor

import numpy as np

from loftsman.analysis.upright.hydrostatics import Hydrostatics
from loftsman.analysis.verify.scans import is_scan
from loftsman.core.units import FOOT, INCH, Units
from loftsman.geometry.hull import Hull
from loftsman.offsets.model import Line, Offsets, Role

MOST_STATIONS, MOST_WATERLINES, MOST_BUTTOCKS, MOST_DIAGONALS = 26, 14, 7, 6
LONGEST_NAME = 12
_METRIC_STEPS = [step * 10.0**power for power in range(-4, 3) for step in (1, 2, 2.5, 5)]
_IMPERIAL_STEPS = [inches * INCH for inches in (1 / 16, 1 / 8, 1 / 4, 1 / 2, 1, 2, 3, 4, 6)] + [
    feet * FOOT for feet in (1, 2, 3, 4, 5, 10, 20, 50, 100, 200)
]


@dataclass(frozen=True)
class GridLine:
    """A line of the grid, at the size as built. `level` and `slope` are as a `Line` has them.

    `line` is the table's line, if it is one.
    """

    name: str
    level: float
    slope: float = 0.0
    line: Line | None = None


@dataclass(frozen=True)
class Grid:
    """`load` is the load waterline, which is also among the `waterlines`."""

    stations: tuple[GridLine, ...]
    waterlines: tuple[GridLine, ...]
    buttocks: tuple[GridLine, ...]
    diagonals: tuple[GridLine, ...]
    load: GridLine | None


def round_step(least: float, units: Units) -> float:
    """The smallest round length that is no less than this."""
    steps = _IMPERIAL_STEPS if units.imperial else _METRIC_STEPS
    return next((step for step in steps if step >= least), least)


def choose_grid(
    hull: Hull,
    units: Units,
    offsets: Offsets | None,
    scale: float,
    hydrostatics: Hydrostatics | None = None,
) -> Grid:
    """The table's own grid, thinned where it is crowded and supplied where there is none."""
    (_, _, foot), (_, half_beam, head) = hull.bounds.tolist()
    tiny = 1e-6 * hull.length
    points = Counter(p.line for s in (offsets.stations if offsets else ()) for p in s.points)

    def own(role: Role, prefix: str) -> list[GridLine]:
        # A line with one point is only there to place the foot of a stem.
        lines = [line for line, count in points.items() if line.role is role and count > 1]
        are_brief = all(len(line.name) <= LONGEST_NAME for line in lines)
        grid_lines = []
        for line in lines:
            place = (line.level or 0.0) * scale
            name = line.name if are_brief else f"{prefix} {units.length(place)}"
            if not any(letter.isalpha() for letter in name):
                name = f"{prefix} {name}"
            grid_lines.append(GridLine(name, place, line.slope or 0.0, line))
        return sorted(grid_lines, key=lambda grid_line: grid_line.level)

    level = hydrostatics.waterline if hydrostatics else hull.waterline
    waterlines = [m for m in own(Role.WATERLINE, "WL") if foot - tiny <= m.level <= head + tiny]
    if not waterlines:
        step = round_step((head - foot) / 10, units)
        levels = _steps(level or 0.0, step, foot, head).values()
        waterlines = [GridLine(f"WL {units.length(z)}", z) for z in levels]
    load = None
    if level is not None:
        same = [grid_line for grid_line in waterlines if abs(grid_line.level - level) <= tiny]
        load = replace(same[0], name="LWL") if same else GridLine("LWL", level)
        waterlines = [*(grid_line for grid_line in waterlines if grid_line not in same), load]
    waterlines = _thinned(waterlines, MOST_WATERLINES, load)

    buttocks = _thinned([m for m in own(Role.BUTTOCK, "B") if m.level > 0], MOST_BUTTOCKS)
    if not buttocks:
        breadths = _steps(0.0, round_step(half_beam / 6, units), tiny, 0.97 * half_beam).values()
        buttocks = [GridLine(f"B {units.length(y)}", y) for y in breadths]
    diagonals = own(Role.DIAGONAL, "D")
    diagonals = diagonals[:: max(1, ceil(len(diagonals) / MOST_DIAGONALS))] or _diagonals(hull)
    return Grid(
        tuple(_stations(hull, offsets, scale, hydrostatics)),
        tuple(waterlines),
        tuple(buttocks),
        tuple(diagonals),
        load,
    )


def _stations(
    hull: Hull, offsets: Offsets | None, scale: float, hydrostatics: Hydrostatics | None
) -> list[GridLine]:
    named = list(hull.stations)
    if offsets:
        named = [] if is_scan(offsets) else [(s.name, s.x * scale) for s in offsets.stations]
    if named:
        return _thinned([GridLine(name[:LONGEST_NAME], x) for name, x in named], MOST_STATIONS)
    low, high = hull.bounds[:, 0].tolist()
    forward, aft = (low, high) if hull.bow == "low-x" else (high, low)
    if hydrostatics and hydrostatics.lwl > hull.length / 2:
        forward, aft = hydrostatics.waterline_forward, hydrostatics.waterline_aft
    places = _steps(forward, (aft - forward) / 10, low, high)
    return sorted((GridLine(str(number), x) for number, x in places.items()), key=lambda m: m.level)


def _steps(origin: float, step: float, low: float, high: float) -> dict[int, float]:
    first, last = sorted(((low - origin) / step, (high - origin) / step))
    return {n: origin + n * step for n in range(ceil(first - 1e-9), floor(last + 1e-9) + 1)}


def _thinned(
    grid_lines: Sequence[GridLine], most: int, anchor: GridLine | None = None
) -> list[GridLine]:
    """No more than `most`, evenly spaced each way from the anchor or from the first."""
    ordered = sorted(grid_lines, key=lambda grid_line: grid_line.level)
    if len(ordered) <= most:
        return ordered
    gap = (ordered[-1].level - ordered[0].level) / (most - 1)
    start = ordered.index(anchor) if anchor else 0
    kept = [ordered[start]]
    for run in (ordered[start::-1], ordered[start:]):
        last = run[0]
        for grid_line in run:
            if abs(grid_line.level - last.level) >= gap:
                kept.append(last := grid_line)
    return sorted(kept, key=lambda grid_line: grid_line.level)


def _diagonals(hull: Hull) -> list[GridLine]:
    """Three that cross the topsides, the bilge and the floors about squarely."""
    along = np.linspace(0, 1, 101)
    foot, head = (float(edge(along)[:, 2].min()) for edge in (hull.rabbet, hull.sheer))
    half_beam, depth = float(hull.bounds[1, 1]), head - foot
    # Shares of the depth and the half-beam: the height at the centreline, then a point aimed at.
    aims = ((1.0, 1.0, 0.45), (0.9, 0.9, 0.1), (0.75, 0.45, 0.0))
    return [
        GridLine(f"D {number}", foot + start * depth, atan2((start - up) * depth, out * half_beam))
        for number, (start, out, up) in enumerate(aims, start=1)
    ]
