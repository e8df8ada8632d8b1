"""Stems, posts and transoms that a table traces point by point."""

from collections import defaultdict
from dataclasses import replace

from loftsman.core.errors import InputError
from loftsman.offsets.model import Cell, Line, Point, Role, Station
from loftsman.offsets.tables.measuring import Run
from loftsman.offsets.tables.roles import listed
from loftsman.offsets.text.labels import name_key
from loftsman.offsets.text.notation import Notation, is_dimension

_END_PROFILE = Line("End profile", Role.SKIN)


def trace_columns(stations: list[Station], traced: list[Run], notes: list[str]) -> list[Station]:
    """Move each point to the x that a block of positions gives for its line."""
    lines = sorted(
        dict.fromkeys(point.line for station in stations for point in station.points),
        key=lambda line: line.role is not Role.BUTTOCK,  # a bare level means the waterline
    )
    by_name = {name_key(line.name): line for line in lines}
    runs = {by_name[key]: run for run in traced if (key := name_key(run.label.name)) in by_name}
    if unused := [run.label.text for run in traced if name_key(run.label.name) not in by_name]:
        notes.append(f"Positions are not used for lines that have no offsets: {listed(unused)}.")
    return [_trace(station, runs, notes) for station in stations] if runs else stations


def _trace(station: Station, runs: dict[Line, Run], notes: list[str]) -> Station:
    readings = {
        line: run.readings[station.name][0]
        for line, run in runs.items()
        if station.name in run.readings
    }
    if all(reading.value == station.x for reading in readings.values()):
        return station

    def moved(point: Point) -> Point:
        if point.line not in readings:
            return point
        reading, label = readings[point.line], runs[point.line].label.text
        along = (1.0, 0.0, 0.0)
        cell = Cell(station.name, label, reading.text, reading.value, along, reading.place)
        return replace(point, x=reading.value, cells=(*point.cells, cell))

    present = {point.line for point in station.points}
    bare = [line for line in readings if line not in present and line.role is Role.WATERLINE]
    siding = min((point.y for point in station.points if point.y is not None), default=0.0)
    if bare:
        notes.append(
            f"At {station.name}, the column's least half-breadth is used where only a position "
            f"is given: {listed([line.name for line in bare])}."
        )
    added = [Point(line, station.x, siding, line.level) for line in bare]
    return replace(station, points=tuple(map(moved, (*station.points, *added))))


def end_profiles(
    stations: list[Station], profiles: list[Run], up: int, notation: Notation, notes: list[str]
) -> list[Station]:
    """A further station for each end whose profile is given, height by height."""
    columns: dict[str, list[Run]] = defaultdict(list)
    for run in profiles:
        if not is_dimension(run.label.mark):
            place = next(iter(run.readings.values()))[0].place
            raise InputError(f'{place}: label this end profile by height, not "{run.label.text}".')
        for name in run.readings:
            columns[name].append(run)
    positions = {station.name: station.x for station in stations}
    low, high = min(positions.values()), max(positions.values())
    lines = (point.line for station in stations for point in station.points)
    sheer = next((line for line in lines if line.role is Role.SHEER), Line("Sheer", Role.SHEER))
    # A profile given by position reaches to the far end; distances beyond a station do not.
    reach = max((value for run in profiles for value in run.values.values()), default=low)
    are_positions = reach > (low + high) / 2 > 0
    ends = []
    for name, runs in columns.items():
        if positions[name] not in (low, high):
            raise InputError(f'has an end profile at "{name}", which is not an end station.')
        outward = 1.0 if positions[name] == high else -1.0
        origin, sign = (0.0, 1.0) if are_positions else (positions[name], outward)
        points = []
        for run in runs:
            reading = run.readings[name][0]
            along = (sign, 0.0, 0.0)
            cell = Cell(name, run.label.text, reading.text, reading.value, along, reading.place)
            z = up * notation.parse(run.label.mark)
            points.append(Point(_END_PROFILE, origin + sign * reading.value, 0.0, z, (cell,)))
        points.sort(key=lambda point: point.z or 0.0)
        points[-1] = replace(points[-1], line=sheer)
        outermost = outward * max(outward * point.x for point in points)
        ends.append(Station(f"End at {name}", outermost, tuple(points)))
    if ends:
        reading_as = "positions" if are_positions else "distances beyond the end stations"
        notes.append(f"End profiles are taken as {reading_as}, with the sheer at their tops.")
    return ends
