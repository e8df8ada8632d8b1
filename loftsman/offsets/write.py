"""Offsets -> a CSV table that can be read back with no design file."""

import csv
import io
import math
import re
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from loftsman.core.units import INCH
from loftsman.offsets.model import Line, Offsets, Point, Role, Station
from loftsman.offsets.text.labels import Kind, name_key, read_label
from loftsman.offsets.text.toml_text import toml_value

_LEVEL_ROLES = (Role.WATERLINE, Role.BUTTOCK)
_ROW_ORDER = (
    *(Role.SHEER, Role.DECK, Role.CHINE, Role.SKIN, Role.RABBET, Role.KEEL),
    *(Role.BUTTOCK, Role.WATERLINE, Role.DIAGONAL),
)


@dataclass
class _Row:
    """A line, with one point at most for each station, by the station's index."""

    line: Line
    label: str = ""
    points: dict[int, Point] = field(default_factory=dict)


def format_table(offsets: Offsets) -> str:
    """The table as CSV text, in the notation and to the precision that it was read in.

    Unsigned heights are written with their signs. A waterline, buttock or diagonal is
    written by its one offset, so its points are taken to lie in its plane.
    """
    notation = offsets.notation
    up = -1 if offsets.heights == "down" else 1
    rows = _rows(offsets.stations)

    def position(point: Point, station: Station) -> str | None:
        return None if point.x == station.x else _rounded_position(point.x, offsets)

    def height(point: Point, _: Station) -> str | None:
        is_written = point.line.role not in (Role.WATERLINE, Role.DIAGONAL)
        return notation.format(up * point.z) if is_written and point.z is not None else None

    def breadth(point: Point, _: Station) -> str | None:
        is_written = point.line.role not in (Role.BUTTOCK, Role.DIAGONAL)
        return notation.format(max(point.y, 0.0)) if is_written and point.y is not None else None

    def distance(point: Point, _: Station) -> str | None:
        if point.line.slope is None or point.y is None:
            return None
        return notation.format(point.y / math.cos(point.line.slope))

    table = [
        *(
            [f"# offsets.{key} = {toml_value(value)}"]
            for key, value in _settings(offsets, rows, up)
        ),
        ["Station", *_unique(station.name or "Station" for station in offsets.stations)],
        ["Position", *_station_positions(offsets)],
        *_block("Heights", rows, offsets.stations, height),
        *_block("Half-breadths", rows, offsets.stations, breadth),
        *_block("Diagonals", rows, offsets.stations, distance),
        *_block("Fore-and-aft positions", rows, offsets.stations, position),
    ]
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(table)
    return text.getvalue()


def _rounded_position(x: float, offsets: Offsets) -> str:
    """The position in the table's notation, unless that is too coarse, as eighths of a foot are."""
    along = offsets.position_notation
    is_fine = along.resolution <= max(offsets.notation.resolution, INCH / 8)
    return along.format(x) if is_fine else along.format_exactly(x)


def _station_positions(offsets: Offsets) -> list[str]:
    """Inner stations must not move from their offsets. The ends are measured, like any offset."""
    along, stations = offsets.position_notation, offsets.stations
    texts = [along.format_exactly(station.x) for station in stations]
    for end, neighbour in ((0, 1), (-1, -2)):
        if abs(stations[end].x - stations[neighbour].x) > along.resolution:
            texts[end] = _rounded_position(stations[end].x, offsets)
    return texts


def _rows(stations: tuple[Station, ...]) -> list[_Row]:
    """A row for each line, and further rows for one that meets a station more than once."""
    by_line: dict[tuple[Line, int], _Row] = {}
    for index, station in enumerate(stations):
        met: Counter[Line] = Counter()
        for point in station.points:
            by_line.setdefault((point.line, met[point.line]), _Row(point.line)).points[index] = (
                point
            )
            met[point.line] += 1
    rows = sorted(
        by_line.values(), key=lambda row: (_ROW_ORDER.index(row.line.role), -(row.line.level or 0))
    )
    for row, label in zip(rows, _unique(_label(row.line) for row in rows), strict=True):
        row.label = label
    return rows


def _label(line: Line) -> str:
    """The line's own name, unless that would be read as something other than a line."""
    name = re.sub(r"^[#%/=@\s]+", "", line.name)
    label = read_label(name)
    if label.kind is Kind.LEVEL:
        return f"{line.role.value.capitalize()} {name}"
    is_plain = label.kind not in (Kind.NONE, Kind.STATION) and not (label.measure or label.units)
    return name if is_plain else line.role.value.capitalize()


def _unique(names: Iterable[str]) -> list[str]:
    seen: Counter[str] = Counter()
    unique = []
    for name in names:
        seen[name_key(name)] += 1
        count = seen[name_key(name)]
        unique.append(name if count == 1 else f"{name} ({count})")
    return unique


def _block(
    heading: str,
    rows: list[_Row],
    stations: tuple[Station, ...],
    text_of: Callable[[Point, Station], str | None],
) -> list[list[str]]:
    block = []
    for row in rows:
        texts = {index: text_of(point, stations[index]) for index, point in row.points.items()}
        if any(texts.values()):
            block.append([row.label, *(texts.get(index) or "" for index in range(len(stations)))])
    return [[heading], *block] if block else []


def _settings(offsets: Offsets, rows: list[_Row], up: int) -> list[tuple[str, object]]:
    """Everything that a design file would otherwise have to say."""
    exact = offsets.notation.format_exactly
    settings: list[tuple[str, object]] = [
        ("units", offsets.notation.units),
        ("position_units", offsets.position_notation.units),
        ("heights", "up" if up > 0 else "down"),
        ("bow", offsets.bow),
        ("to", "inside" if offsets.planking else "outside"),
    ]
    lengths = {
        "planking": offsets.planking or None,
        "waterline": None if offsets.waterline is None else up * offsets.waterline,
        "transom_radius": offsets.ends.transom_radius,
    }
    settings += [(key, exact(length)) for key, length in lengths.items() if length is not None]
    for key in ("stem_rake", "transom_rake", "sternpost_rake"):
        if (rake := getattr(offsets.ends, key)) is not None:
            settings.append((key, round(math.degrees(rake), 9)))
    for row in rows:
        line, name = row.line, toml_value(row.label)
        if line.role not in _LEVEL_ROLES or read_label(row.label).kind.value != line.role.value:
            settings.append((f"roles.{name}", line.role.value))
        if line.level is None:
            continue
        level = exact(line.level if line.role is Role.BUTTOCK else up * line.level)
        if line.slope is None:
            settings.append((f"levels.{name}", level))
        else:
            angle = round(math.degrees(line.slope), 9)
            settings.append((f"diagonals.{name}", {"height": level, "angle": angle}))
    return settings
