"""What every format shares once it has stations: the bow, the ends, the planking and the pins."""

from dataclasses import replace
from itertools import pairwise

from loftsman.core.errors import InputError
from loftsman.offsets.ends import check_bow, find_bow, find_ends
from loftsman.offsets.model import Cell, Offsets, Role, Station
from loftsman.offsets.settings import MissingKeyError, TableSettings
from loftsman.offsets.source import Source
from loftsman.offsets.tables.assemble import Stations
from loftsman.offsets.tables.measuring import (
    parse_setting,
    parse_size,
)
from loftsman.offsets.text.cells import Entry
from loftsman.offsets.text.labels import name_key, read_label, unknown_name
from loftsman.offsets.text.metadata import Metadata
from loftsman.offsets.text.notation import Notation


def finish_offsets(
    source: Source,
    body: Stations,
    angles: dict[str, Entry],
    notation: Notation,
    along: Notation,
    settings: TableSettings,
    metadata: Metadata,
    notes: list[str],
) -> Offsets:
    stations = sorted((s for s in body.stations if s.points), key=lambda station: station.x)
    _check_shape(stations)
    if settings.bow:
        check_bow(stations, settings.bow, notes)
    bow = settings.bow or find_bow(stations, notes)
    ends = find_ends(stations, bow, angles, notation, along, settings, metadata, notes)
    thickness = _planking(notation, settings, metadata, source.planking, notes)
    return Offsets(
        source=source.path.name,
        stations=tuple(_pin(stations, settings)),
        bow=bow,
        waterline=body.waterline,
        ends=ends,
        planking=thickness,
        notes=tuple(dict.fromkeys(notes + metadata.note())),
        notation=notation,
        position_notation=along,
        heights=body.heights,
        empty_levels=body.empty_levels,
        seeks_chines=settings.chines != (),
    )


def given_waterline(
    notation: Notation, settings: TableSettings, metadata: Metadata, notes: list[str]
) -> float | None:
    """The design waterline that the key or a remark gives, as the table would write it."""
    if settings.waterline is not None:
        return parse_setting(notation, "waterline", settings.waterline)
    if (stated := metadata.waterline()) is None:
        return None
    notes.append(f"The design waterline is at {stated}, as the table states (offsets.waterline).")
    return parse_setting(notation, "waterline", stated)


def _planking(
    notation: Notation,
    settings: TableSettings,
    metadata: Metadata,
    fallback: float | None,
    notes: list[str],
) -> float:
    said_inside = metadata.says(r"\bto (?:the )?inside\b|\binside of (?:the )?(?:plank|skin)")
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
