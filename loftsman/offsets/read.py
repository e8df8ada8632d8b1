"""Read a table of offsets from a file."""

from dataclasses import replace
from itertools import pairwise
from pathlib import Path

from loftsman.errors import InputError
from loftsman.offsets.assemble import Body, assemble
from loftsman.offsets.cells import Entry
from loftsman.offsets.dates import recover_dates
from loftsman.offsets.ends import check_bow, find_bow, find_ends
from loftsman.offsets.files import Sheet, read_sheet
from loftsman.offsets.grid_chines import with_chine
from loftsman.offsets.labels import Measure, name_key, read_label, unknown_name
from loftsman.offsets.layout import read_table
from loftsman.offsets.measuring import (
    parse_setting,
    parse_size,
    position_notation,
    read_run,
    station_positions,
    table_notation,
)
from loftsman.offsets.model import Cell, Offsets, Role, Station
from loftsman.offsets.notation import Notation
from loftsman.offsets.point_lists import PointList, find_point_list, measure_points
from loftsman.offsets.point_stations import stations_of_points
from loftsman.offsets.remarks import Remarks
from loftsman.offsets.roles import listed, sort_runs
from loftsman.offsets.settings import MissingKeyError, TableSettings
from loftsman.offsets.sides import one_side
from loftsman.offsets.spacing import is_spacing_row
from loftsman.offsets.table import Table


def read_offsets(path: Path, settings: TableSettings, planking: float | None = None) -> Offsets:
    """The table in `path`, as points in metres.

    `planking`, in metres at the table's size, is used for offsets to the inside of the
    planking if `settings` gives no thickness. Raises `InputError`, naming the file and
    the cell or key, for whatever cannot be read safely.
    """
    try:
        sheet = read_sheet(path, settings.sheet)
        points = find_point_list(sheet, settings)
        if points is None:
            return _read_table(path.name, sheet, settings, planking)
        return _read_points(path.name, points, settings, planking)
    except InputError as error:
        error.args = (f"{path}: {error}",)
        raise


def _read_table(
    source: str, sheet: Sheet, settings: TableSettings, planking: float | None
) -> Offsets:
    notes: list[str] = []
    table = read_table(sheet, settings, notes)
    remarks = Remarks(table.remarks)
    settings = remarks.under(settings)
    _check_names(table, settings)
    angles = _take_out_rows(table, settings, notes)
    recover_dates(table, notes)
    notation = table_notation(table, settings, remarks, notes)
    along = position_notation(table, notation, settings, remarks, notes)
    runs = [
        read_run(row, along if row.measure is Measure.POSITION else notation, notes)
        for row in table.rows
    ]
    runs = sort_runs(one_side(runs, notes), settings, notes)
    positions = station_positions(table, runs, along, settings, remarks, notes)
    waterline = _waterline(notation, settings, remarks, notes)
    body = assemble(runs, positions, waterline, notation, settings, remarks, notes)
    if waterline is None and body.waterline is not None:
        level = notation.format(-body.waterline if body.heights == "down" else body.waterline)
        notes.append(f"The design waterline is the table's own, at {level} (offsets.waterline).")
    offsets = _finish(source, body, angles, notation, settings, remarks, planking, notes)
    return replace(offsets, position_notation=along)


def _read_points(
    source: str, points: PointList, settings: TableSettings, planking: float | None
) -> Offsets:
    notes: list[str] = []
    remarks = Remarks(points.remarks)
    settings = remarks.under(settings)
    cloud = measure_points(points, settings, remarks, notes)
    waterline = _waterline(cloud.notation, settings, remarks, notes)
    body = Body(
        stations_of_points(cloud, settings, notes),
        "down" if cloud.up < 0 else "up",
        None if waterline is None else cloud.up * waterline,
    )
    offsets = _finish(source, body, {}, cloud.notation, settings, remarks, planking, notes)
    return replace(offsets, position_notation=cloud.position_notation)


def _finish(
    source: str,
    body: Body,
    angles: dict[str, Entry],
    notation: Notation,
    settings: TableSettings,
    remarks: Remarks,
    planking: float | None,
    notes: list[str],
) -> Offsets:
    stations = sorted((s for s in body.stations if s.points), key=lambda station: station.x)
    _check_shape(stations)
    if settings.chines != ():
        stations = with_chine(stations, notes)
    if settings.bow:
        check_bow(stations, settings.bow, notes)
    bow = settings.bow or find_bow(stations, notes)
    ends = find_ends(stations, bow, angles, notation, settings, remarks, notes)
    thickness = _planking(notation, settings, remarks, planking, notes)
    return Offsets(
        source=source,
        stations=tuple(_pin(stations, settings)),
        bow=bow,
        waterline=body.waterline,
        ends=ends,
        planking=thickness,
        notes=tuple(dict.fromkeys(notes + remarks.note())),
        notation=notation,
        heights=body.heights,
        empty_levels=body.empty_levels,
    )


def _check_names(table: Table, settings: TableSettings) -> None:
    """A misspelt name in the settings would otherwise change nothing, and say nothing."""
    labels = [row.label for row in table.rows]
    known = {name_key(name) for label in labels for name in (label.text, label.name, label.mark)}
    for key in ("chines", "ignore", "levels", "diagonals", "below", "roles"):
        for name in getattr(settings, key) or ():
            if name_key(name) not in known:
                raise unknown_name(key, name, (label.name for label in labels if label.name))


def _take_out_rows(table: Table, settings: TableSettings, notes: list[str]) -> dict[str, Entry]:
    """Remove the rows that are ignored and those of spacings and angles; return the angles."""
    ignored = [row for row in table.rows if any(map(row.label.answers_to, settings.ignore))]
    if ignored:
        notes.append(f"Left out: {listed([row.label.name for row in ignored])} (offsets.ignore).")
    rows = [row for row in table.rows if row not in ignored]
    table.spacings = next((row for row in rows if is_spacing_row(row.label)), None)
    rows = [row for row in rows if row is not table.spacings]
    table.rows = [row for row in rows if row.measure is not Measure.ANGLE]
    angles = [row.entries for row in rows if row.measure is Measure.ANGLE]
    return {name: entry for entries in angles for name, entry in entries.items()}


def _waterline(
    notation: Notation, settings: TableSettings, remarks: Remarks, notes: list[str]
) -> float | None:
    """The design waterline that the key or a remark gives, as the table would write it."""
    if settings.waterline is not None:
        return parse_setting(notation, "waterline", settings.waterline)
    if (stated := remarks.waterline()) is None:
        return None
    notes.append(f"The design waterline is at {stated}, as the table states (offsets.waterline).")
    return parse_setting(notation, "waterline", stated)


def _planking(
    notation: Notation,
    settings: TableSettings,
    remarks: Remarks,
    fallback: float | None,
    notes: list[str],
) -> float:
    said_inside = remarks.says(r"\bto (?:the )?inside\b|\binside of (?:the )?(?:plank|skin)")
    if settings.to is None:
        face = "inside" if said_inside else "outside"
        notes.append(f"Offsets are taken to the {face} of the planking (offsets.to).")
    if settings.to == "outside" or (settings.to is None and not said_inside):
        if settings.planking is not None:
            notes.append('offsets.planking is not used unless offsets.to is "inside".')
        return 0.0
    if settings.planking is not None:
        return parse_size(notation, "planking", settings.planking)
    if fallback is None:
        problem = "is to the inside of the planking, whose thickness is not given."
        raise MissingKeyError("planking", problem, '"6 mm"')
    notes.append(f"The hull is grown by {fallback * 1000:.3g} mm of planking (offsets.planking).")
    return fallback


def _check_shape(stations: list[Station]) -> None:
    points = [point for station in stations for point in station.points]
    if len({station.x for station in stations}) < 2:
        raise InputError("has fewer than two stations with offsets. A hull needs at least two.")
    if not any(point.y for point in points):
        raise InputError('has no half-breadths. Put them under a heading of "Half-breadths".')
    if len({point.z for point in points if point.z is not None}) < 2:
        raise InputError('has no depth. Give waterlines, or a block headed "Heights".')
    square = [s for s in stations if all(point.x == s.x for point in s.points)]
    for before, after in pairwise(square):
        if before.x == after.x:
            raise InputError(
                f'stations "{before.name}" and "{after.name}" are at the same position. '
                "Correct one, or set offsets.positions."
            )
    sheer = [p.z for p in points if p.line.role is Role.SHEER and p.z is not None]
    wet = [p for p in points if p.line.role is Role.WATERLINE and p.y and p.z is not None]
    if sheer and 2 * sum((point.z or 0.0) > max(sheer) + 1e-6 for point in wet) > len(wet):
        problem = "has most of its waterlines above the sheer, so their labels are not heights."
        raise MissingKeyError("waterline_spacing", problem, '"6 in"')


def _pin(stations: list[Station], settings: TableSettings) -> list[Station]:
    if not settings.pin:
        return stations

    def is_named(cell: Cell, station: str, line: str) -> bool:
        is_here = name_key(cell.station) == name_key(station)
        return is_here and read_label(cell.line).answers_to(line)

    def pinned(cell: Cell) -> Cell:
        return replace(cell, pinned=any(is_named(cell, *pin) for pin in settings.pin))

    cells = [cell for station in stations for point in station.points for cell in point.cells]
    for pin in settings.pin:
        if not any(is_named(cell, *pin) for cell in cells):
            raise unknown_name("pin", ", ".join(pin), (f"{c.station}, {c.line}" for c in cells))
    return [
        replace(s, points=tuple(replace(p, cells=tuple(map(pinned, p.cells))) for p in s.points))
        for s in stations
    ]
