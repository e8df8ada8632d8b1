"""Lists of x y z points: recognising one, and reading it into an array."""

import re
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from loftsman.core.arrays import Bools, Floats, Ints
from loftsman.core.errors import InputError
from loftsman.offsets.settings import MissingKeyError, TableSettings
from loftsman.offsets.tables.layout import as_remark, is_comment
from loftsman.offsets.tables.measuring import choose_notation, parse_entry
from loftsman.offsets.text.cells import Entry, is_value
from loftsman.offsets.text.files import Row, Worksheet
from loftsman.offsets.text.labels import Kind, LineLabel, Measure, read_label
from loftsman.offsets.text.metadata import Metadata
from loftsman.offsets.text.notation import (
    LARGEST_LENGTH,
    METRES,
    Notation,
    TableUnits,
    notation_of,
    plain_number,
)

_SAMPLE = 300
_FEWEST_POINTS = 4
_MOST_GRID_ROWS = 60
_AXES = (Measure.POSITION, Measure.BREADTH, Measure.HEIGHT)
_FREESHIP_UNITS: dict[str, TableUnits] = {"0": "m", "1": "ft"}
_KNUCKLE_MARKS = ("1", "k", "knuckle", "chine", "true", "yes")
_CURVE = re.compile(r"(?:station|buttock|waterline|diagonal|controlcurve)\b", re.IGNORECASE)
_NUMERIC = re.compile(r"[-+\u2212]?[.,]?\d")


@dataclass(frozen=True)
class PointList:
    """The rows that hold points, and which of their columns are x, y and z.

    `blocks` numbers each row's group between blank lines.
    """

    rows: list[Row]
    blocks: list[int]
    columns: tuple[int, ...]
    header: list[LineLabel]
    stated_units: TableUnits | None
    remarks: list[Entry]


@dataclass(frozen=True)
class Cloud:
    """A list's points in metres, shape (n, 3), with z up."""

    source: PointList
    points: Floats
    blocks: Ints
    knuckles: Bools
    up: int
    notation: Notation
    position_notation: Notation


def find_point_list(sheet: Worksheet, settings: TableSettings) -> PointList | None:
    """The sheet as a list of points, or None if it is a table."""
    if settings.stations is not None:
        return None
    filled = [row for row in sheet.rows[: 10 * _SAMPLE] if row.cells][:_SAMPLE]
    data = [row for row in filled if not is_comment(row) and sum(map(is_value, row.cells)) >= 3]
    if len(data) < _FEWEST_POINTS:
        return None
    header_row, header = _find_header([row for row in filled if row.number < data[0].number])
    columns = _named_columns(header) or _bare_columns(data, filled, settings)
    if columns is None:
        return None
    if settings.axes is not None:
        columns = tuple(sorted(columns)[settings.axes.index(axis)] for axis in "xyz")
    units = _FREESHIP_UNITS.get(filled[0].cells[0]) if len(filled[0].cells) == 1 else None
    points = PointList([], [], columns, header, units, [])
    block = 0
    for row in sheet.rows:
        numbers = sum(c < len(row.cells) and bool(_NUMERIC.match(row.cells[c])) for c in columns)
        is_point = numbers >= 2 and not is_comment(row)
        if is_point and (row.number >= data[0].number or len(row.cells) == len(data[0].cells)):
            points.rows.append(row)
            points.blocks.append(block)
            continue
        block += 1
        is_format = row is header_row or (units and row is filled[0]) or row.cells == ("EOF",)
        if row.cells and not is_format:
            points.remarks.append(as_remark(row))
    return points


def stations_alone(points: PointList, notes: list[str]) -> PointList:
    """Where blocks are headed "Station", as FREE!ship writes them, only those.

    Its buttocks and waterlines are other cuts of the same hull.
    """
    titles = sorted((e.row, e.text) for e in points.remarks if _CURVE.match(e.text))
    above = np.searchsorted([row for row, _ in titles], [row.number for row in points.rows]) - 1
    kinds = [titles[index][1].split()[0].lower() if index >= 0 else "" for index in above.tolist()]
    others = Counter(kind for kind in kinds if kind != "station")
    if "station" not in kinds or not others or "" in others:
        return points
    notes.append(
        f"She is lofted from the blocks headed Station. Not used: {others.total()} points under "
        f"{', '.join(kind.capitalize() for kind in others)}."
    )
    kept = [index for index, kind in enumerate(kinds) if kind == "station"]
    return replace(
        points, rows=[points.rows[i] for i in kept], blocks=[points.blocks[i] for i in kept]
    )


def _find_header(rows: list[Row]) -> tuple[Row | None, list[LineLabel]]:
    for row in reversed(rows):
        cells = list(row.cells)
        if is_comment(row) or len(cells) == 1:
            cells = re.split(r"[\s,;]+(?![\s(\[])", as_remark(row).text.lstrip("#/% "))
        header = [read_label(cell) for cell in cells]
        if _named_columns(header):
            return row, header
        if sum(read_label(cell).names_a_line for cell in row.cells) > 1:
            break  # the names of lines, under headings that span them
    return None, []


def _named_columns(header: list[LineLabel]) -> tuple[int, ...] | None:
    # A grid unrolled to one cell a row heads its heights "waterline" or "waterline z".
    levels = [
        column
        for column, label in enumerate(header)
        if label.kind is Kind.WATERLINE and label.mark in ("", "index", "number", "no")
    ]
    others = [label for column, label in enumerate(header) if column > 2 and column not in levels]
    if any(label.names_a_line and label.kind is not Kind.CHINE for label in others):
        return None
    measures = [label.measure if label.is_heading else None for label in header]
    if Measure.HEIGHT not in measures and (heights := [c for c in levels if not header[c].mark]):
        measures[max(heights, key=lambda c: header[c].measure is Measure.HEIGHT)] = Measure.HEIGHT
    kinds = [label.kind for label in header]
    if Measure.POSITION not in measures and Kind.STATION in kinds:
        measures[kinds.index(Kind.STATION)] = Measure.POSITION
    if len(header) <= 7 and all(measures.count(axis) == 1 for axis in _AXES):
        return tuple(measures.index(axis) for axis in _AXES)
    return None


def _bare_columns(
    data: list[Row], filled: list[Row], settings: TableSettings
) -> tuple[int, ...] | None:
    """The three columns of a list that has no header; None if the rows make a grid instead."""
    first = min(next(i for i, cell in enumerate(row.cells) if cell) for row in data)
    shapes = Counter(
        all(map(is_value, row.cells[first : first + 3]))
        and len(row.cells) <= first + 4
        and "".join(row.cells[first + 3 :]).lower() in ("", "0", *_KNUCKLE_MARKS)
        for row in data
    )
    if shapes[False] > len(data) // 10:
        return None
    if settings.axes is None:
        titles = [read_label(c) for row in filled if not is_comment(row) for c in row.cells]
        leading = [row.cells[first] for row in data[1:]]
        is_short = len(data) <= _MOST_GRID_ROWS and len(set(leading)) == len(leading)
        if is_short or sum(label.kind in (Kind.WATERLINE, Kind.SHEER) for label in titles) > 1:
            return None
    return (first, first + 1, first + 2)


def measure_points(
    source: PointList, settings: TableSettings, metadata: Metadata, notes: list[str]
) -> Cloud:
    """The points in metres."""
    for row in source.rows:
        if len(row.cells) <= max(source.columns):
            raise InputError(f"row {row.number} lacks one of x, y and z. Complete or delete it.")
    if settings.heights == "about-waterline":
        raise InputError("is a list of points, whose heights need signs. Remove offsets.heights.")
    sample = source.rows[:: 1 + len(source.rows) // _SAMPLE]
    named = [source.header[c].units if source.header else None for c in source.columns]
    stated = {units for units in named[1:] if units} or metadata.units()
    stated = stated or {units for units in (named[0], source.stated_units) if units}
    texts = [row.cells[column] for row in sample for column in source.columns[1:]]
    notation = choose_notation(texts, settings.units, stated, notes)
    position_units = settings.position_units or (named[0] if named[0] != named[1] else None)
    along = notation_of(
        [row.cells[source.columns[0]] for row in sample], position_units or notation.units
    )
    notations = (along, notation, notation)
    points = np.column_stack(
        [_column(source.rows, *pair) for pair in zip(source.columns, notations, strict=True)]
    )
    if settings.axes is None:
        _check_axes(points)
        if not source.header:
            notes.append("Columns are taken as length, half-breadth, height (offsets.axes).")
    for label in (source.header[column] for column in source.columns if source.header):
        if label.measure is None:
            notes.append(f'"{label.text}" is taken to hold distances, not serial numbers.')
    up = -1 if settings.heights == "down" else 1
    points[:, 2] *= up
    knuckles = _knuckles(source, notes)
    return Cloud(source, points, np.array(source.blocks), knuckles, up, notation, along)


def _column(rows: list[Row], column: int, notation: Notation) -> Floats:
    texts = [row.cells[column] for row in rows]
    if not notation.has_parts:
        try:  # plain decimals are read at once; anything else cell by cell
            values = np.array([text.replace(",", ".") for text in texts], dtype=np.float64)
        except ValueError:
            values = np.array([np.nan])
        if np.all(np.abs(values) * METRES[notation.units] <= LARGEST_LENGTH):
            return values * METRES[notation.units]
    entries = (Entry(text, row.number, column + 1) for text, row in zip(texts, rows, strict=True))
    return np.array([parse_entry(notation, entry) for entry in entries])


def _check_axes(points: Floats) -> None:
    spans = np.ptp(points, axis=0)
    if spans[0] < spans[1:].max():
        problem = "is not longest along the column taken for its length."
        raise MissingKeyError("axes", problem, '"yxz"' if spans[1] > spans[2] else '"yzx"')
    is_centred = np.abs(points.max(axis=0) + points.min(axis=0)) < 1e-2 * spans
    if is_centred[2] and not is_centred[1] and spans[2] > 1.2 * spans[1]:
        problem = "is centred on zero, like a beam, in the column taken for its height."
        raise MissingKeyError("axes", problem, '"xzy"')


def _knuckles(source: PointList, notes: list[str]) -> Bools:
    """Which points carry a corner mark, in the column after their coordinates."""
    column = max(source.columns) + 1
    if source.header:
        kinds = [label.kind for label in source.header]
        column = kinds.index(Kind.CHINE) if Kind.CHINE in kinds else -1
        used = (*source.columns, column)
        unused = [label.text for i, label in enumerate(source.header) if i not in used]
        if any(unused):
            notes.append(f"Columns not used: {', '.join(filter(None, unused))}.")
        if column < 0:
            return np.zeros(len(source.rows), dtype=bool)
    marks = [row.cells[column].lower() if len(row.cells) > column else "" for row in source.rows]
    return np.array([m in _KNUCKLE_MARKS or (m != "" and plain_number(m) == 1) for m in marks])
