"""A table's rows -> stations of points."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

from loftsman.core.arrays import Vector
from loftsman.core.errors import InputError
from loftsman.offsets.model import Cell, Heights, Line, Point, Role, Station
from loftsman.offsets.settings import TableSettings
from loftsman.offsets.tables.heights import check_order, evident_sense, stations_below
from loftsman.offsets.tables.levels import Levels, find_levels
from loftsman.offsets.tables.measuring import Reading, Run, parse_setting, setting_for
from loftsman.offsets.tables.roles import NamedLine, assign_roles, listed, pair_battens, repeated
from loftsman.offsets.tables.traced_ends import end_profiles, trace_columns
from loftsman.offsets.tables.warnings import short_rows, swapped_breadths
from loftsman.offsets.text.labels import Kind, LineLabel, Measure, name_key
from loftsman.offsets.text.metadata import Metadata
from loftsman.offsets.text.notation import Notation

OUTBOARD: Vector = (0.0, 1.0, 0.0)
_SIDING = 0.04  # of the greatest half-breadth: a buttock this near the centreline is the rabbet


@dataclass(frozen=True)
class Stations:
    """The stations of a hull, with what was learnt of its heights in reading them."""

    stations: list[Station]
    heights: Heights
    waterline: float | None
    empty_levels: tuple[float, ...] = ()


@dataclass(frozen=True)
class _Frame:
    """What turns a height as written into z."""

    up: int
    below: dict[LineLabel, list[str]]

    def sign(self, run: Run, station: str) -> int:
        return -1 if station in self.below.get(run.label, ()) else self.up

    def z(self, run: Run | None) -> dict[str, float]:
        return {name: self.sign(run, name) * v for name, v in run.values.items()} if run else {}


def assemble(
    runs: list[Run],
    positions: dict[str, float],
    waterline: float | None,
    notation: Notation,
    settings: TableSettings,
    metadata: Metadata,
    notes: list[str],
) -> Stations:
    """Turn the rows into points. `waterline` is as the table would write it."""
    profiles = [run for run in runs if run.measure is Measure.END_PROFILE]
    traced = [run for run in runs if run.measure is Measure.POSITION]
    runs = [run for run in runs if run.measure not in (Measure.END_PROFILE, Measure.POSITION)]
    _check_runs(runs)
    battens = pair_battens(runs, settings)
    sense = settings.heights or evident_sense(battens, runs)
    up = -1 if sense == "down" else 1
    if waterline is not None:
        waterline *= up
    level_notes: list[str] = []
    levels = find_levels(runs, sense, waterline, notation, settings, metadata, level_notes)
    if settings.heights is None and sense == "up" and _lacks_signs(runs, battens, levels):
        sense, level_notes = "about-waterline", []
        levels = find_levels(runs, sense, waterline, notation, settings, metadata, level_notes)
    notes += level_notes
    if settings.heights is None and sense != "up":
        reading = "down from the base" if sense == "down" else "unsigned, about the waterline"
        notes.append(f"Heights are taken as {reading}, from the lines' order (offsets.heights).")
    frame = _Frame(up, {})
    if sense == "about-waterline":
        frame = _Frame(up, _find_signs(runs, battens, levels, positions, settings, notes))
    heights = {batten: frame.z(batten.heights) for batten in battens}
    check_order(battens, heights)
    breadths = [y for run in runs if run.measure is Measure.BREADTH for y in run.values.values()]
    widest = max(breadths, default=0.0)
    battens = assign_roles(battens, heights, widest, not levels.of, settings, notes)
    notes += [*short_rows(battens, runs), *swapped_breadths(battens)]

    points: dict[str, list[Point]] = defaultdict(list)
    for batten in battens:
        for name, point in _batten_points(batten, frame, positions, notes):
            points[name].append(point)
    rabbet = _buttock_for_rabbet(battens, levels, widest, settings, notes)
    for run in runs:
        if run.label in levels.of:
            level = levels.of[run.label]
            line = Line(run.label.name, Role(run.label.kind.value), level)
            line = Line(line.name, Role.RABBET) if run.label == rabbet else line
            for name, point in _level_points(run, line, level, frame, positions, notes):
                points[name].append(point)
    for name, point in _diagonal_points(runs, up, positions, notation, settings, notes):
        points[name].append(point)
    stations = [Station(name, x, tuple(points[name])) for name, x in positions.items()]
    stations = trace_columns(stations, traced, notes)
    stations += end_profiles(stations, profiles, up, notation, notes)
    empty = tuple(
        levels.of[run.label]
        for run in runs
        if run.label in levels.of and not run.values and run.label.kind.value == "waterline"
    )
    return Stations(stations, sense, levels.waterline if waterline is None else waterline, empty)


def _check_runs(runs: list[Run]) -> None:
    seen = set()
    for run in runs:
        key = (name_key(run.label.name), run.label.mark, run.label.kind, run.measure)
        if key in seen:
            raise repeated(run)
        seen.add(key)
        if run.measure is Measure.BREADTH:
            for reading in (r for readings in run.readings.values() for r in readings):
                if reading.value < 0:
                    raise InputError(
                        f'{reading.place}: the half-breadth "{reading.text}" is negative. Give '
                        "one side of the hull, measured out from the centreline."
                    )


def _lacks_signs(runs: list[Run], battens: list[NamedLine], levels: Levels) -> bool:
    """Whether there is hull below z = 0 though no height is negative."""
    lower = [b.z for b in battens if b.label.kind in (Kind.RABBET, Kind.KEEL)]
    lower += [run.values for run in runs if run.label.kind is Kind.BUTTOCK]
    heights = [z for line in lower for z in line.values()]
    is_deep = any(levels.of.get(run.label, 0) < 0 and any(run.values.values()) for run in runs)
    return is_deep and bool(heights) and min(heights) >= 0


def _find_signs(
    runs: list[Run],
    battens: list[NamedLine],
    levels: Levels,
    positions: dict[str, float],
    settings: TableSettings,
    notes: list[str],
) -> dict[LineLabel, list[str]]:
    waterlines = [(levels.of[r.label], r.values) for r in runs if r.label.kind is Kind.WATERLINE]
    lines = [(batten.heights, batten.y) for batten in battens if batten.heights]
    lines += [
        (run, dict.fromkeys(run.readings, levels.of[run.label]))
        for run in runs
        if run.label.kind is Kind.BUTTOCK
    ]
    below = {
        run.label: stations_below(run, breadths, waterlines, positions, settings)
        for run, breadths in lines
        if min(run.values.values()) >= 0
    }
    inferred = [
        f'"{label.text}" at stations {names[0]} to {names[-1]}'
        for label, names in below.items()
        if names and setting_for(label, settings.below) is None
    ]
    if inferred and not waterlines:
        notes.append("With no waterlines to check them, signs rest on fairness alone: check them.")
    if inferred:
        notes.append(f"Taken to lie below the waterline: {'; '.join(inferred)} (offsets.below).")
    return below


def _cell(run: Run, station: str, reading: Reading, direction: Vector) -> Cell:
    return Cell(station, run.label.text, reading.text, reading.value, direction, reading.place)


def _outermost(run: Run, station: str, sign: int, notes: list[str]) -> Reading:
    """The reading that lies furthest in the direction of `sign`: the hull's outline."""
    readings = run.readings[station]
    chosen = max(readings, key=lambda reading: sign * reading.value)
    if len(readings) > 1:
        notes.append(
            f'"{run.label.text}" has two values at station {station} ({chosen.place}); '
            f"{chosen.text} is used, as the outline of the hull."
        )
    return chosen


def _batten_points(
    batten: NamedLine, frame: _Frame, positions: dict[str, float], notes: list[str]
) -> Iterator[tuple[str, Point]]:
    line = Line(batten.label.name, batten.role)
    outward = 1 if batten.role in (Role.SHEER, Role.DECK) else -1
    halves = []
    for name, x in positions.items():
        y = z = None
        cells = []
        if batten.heights and name in batten.heights.readings:
            sign = frame.sign(batten.heights, name)
            reading = _outermost(batten.heights, name, sign * outward, notes)
            z = sign * reading.value
            cells.append(_cell(batten.heights, name, reading, (0.0, 0.0, float(sign))))
        if batten.breadths and name in batten.breadths.readings:
            reading = _outermost(batten.breadths, name, 1, notes)
            y = reading.value
            cells.append(_cell(batten.breadths, name, reading, OUTBOARD))
        if len(cells) == 1 and batten.role is Role.SKIN:
            halves.append(name)
        elif cells:
            yield name, Point(line, x, y, z, tuple(cells))
    if halves:
        notes.append(
            f'"{line.name}" is not used at stations {", ".join(halves)}, where it lacks a '
            "height or a half-breadth."
        )


def _buttock_for_rabbet(
    battens: list[NamedLine],
    levels: Levels,
    widest: float,
    settings: TableSettings,
    notes: list[str],
) -> LineLabel | None:
    """A buttock on the face of the keel, which stands for a rabbet that the table lacks."""
    buttocks = [label for label in levels.of if label.kind is Kind.BUTTOCK]
    if not buttocks or any(batten.role is Role.RABBET for batten in battens):
        return None
    inmost = min(buttocks, key=lambda label: levels.of[label])
    told = setting_for(inmost, settings.roles)
    if levels.of[inmost] > _SIDING * widest or told is not None:
        return None
    notes.append(f'The buttock "{inmost.text}" is taken as the rabbet (offsets.roles).')
    return inmost


def _level_points(
    run: Run, line: Line, level: float, frame: _Frame, positions: dict[str, float], notes: list[str]
) -> Iterator[tuple[str, Point]]:
    for name, readings in run.readings.items():
        x = positions[name]
        if line.role is Role.WATERLINE:
            reading = _outermost(run, name, 1, notes)
            yield name, Point(line, x, reading.value, level, (_cell(run, name, reading, OUTBOARD),))
            continue
        sign = frame.sign(run, name)
        if line.role is Role.RABBET:
            readings = (_outermost(run, name, -sign, notes),)
        elif len(readings) > 1:
            notes.append(f'"{run.label.text}" has two heights at station {name}; both are used.')
        for reading in readings:
            cell = _cell(run, name, reading, (0.0, 0.0, float(sign)))
            yield name, Point(line, x, level, sign * reading.value, (cell,))


def _diagonal_points(
    runs: list[Run],
    up: int,
    positions: dict[str, float],
    notation: Notation,
    settings: TableSettings,
    notes: list[str],
) -> Iterator[tuple[str, Point]]:
    unused = []
    for run in runs:
        if run.label.kind is not Kind.DIAGONAL:
            continue
        diagonal = setting_for(run.label, settings.diagonals) or setting_for(
            replace(run.label, name=run.label.mark), settings.diagonals
        )
        if diagonal is None:
            unused.append(run.label.text)
            continue
        height = up * parse_setting(notation, "diagonals", diagonal.height)
        slope = math.radians(diagonal.angle or 0.0)
        if diagonal.through is not None:
            out, z = (parse_setting(notation, "diagonals", text) for text in diagonal.through)
            if out <= 0:
                raise InputError("offsets.diagonals: `through` needs a half-breadth above zero.")
            slope = math.atan2(height - up * z, out)
        line = Line(run.label.name, Role.DIAGONAL, height, slope)
        along = (0.0, math.cos(slope), -math.sin(slope))
        for name in run.readings:
            reading = _outermost(run, name, 1, notes)
            y, z = reading.value * along[1], height + reading.value * along[2]
            yield name, Point(line, positions[name], y, z, (_cell(run, name, reading, along),))
    if unused:
        notes.append(
            f"Not used, as the table does not say where they lie: {listed(unused)} "
            "(offsets.diagonals)."
        )
