"""Rows of text -> a table of labelled rows, whichever way round it was set out."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace
from itertools import zip_longest
from typing import TypeAlias

import numpy as np

from loftsman.errors import InputError
from loftsman.offsets.cells import Entry, is_blank, is_ditto, is_value, is_word
from loftsman.offsets.files import Row, Sheet
from loftsman.offsets.labels import Kind, Label, Measure, name_key, read_label
from loftsman.offsets.notation import Notation, is_dimension
from loftsman.offsets.settings import MissingKeyError, TableSettings
from loftsman.offsets.triples import with_stations

MOST_CELLS = 500_000
_MOST_LABEL_COLUMNS = 3
_FORMULA_ERROR = re.compile(r"#(?:N/A|[A-Z/0]+[!?])")
_LEVEL_COLUMN = re.compile(r"(?:z|level|height|wl|waterline)\b.{0,8}", re.IGNORECASE)
_CODE_COLUMN = re.compile(r"id|code|key|symbol|abbr\w*\.?|ref\.?", re.IGNORECASE)

Grid: TypeAlias = list[list[Entry]]


@dataclass(frozen=True)
class TableRow:
    """One line's cells that are not blank, by station name."""

    label: Label
    measure: Measure | None
    entries: dict[str, Entry]


@dataclass
class Table:
    """A table with its stations across the top.

    `headers` holds the cell that names each station. `remarks` is the text around the
    offsets, and `titles` the labels of headers and headings, which may state a unit.
    """

    headers: dict[str, Entry] = field(default_factory=dict)
    positions: dict[str, Entry] = field(default_factory=dict)
    position_label: Label | None = None
    rows: list[TableRow] = field(default_factory=list)
    remarks: list[Entry] = field(default_factory=list)
    titles: list[Label] = field(default_factory=list)


def is_comment(row: Row) -> bool:
    first = row.cells[0] if row.cells else ""
    if not first.startswith(("#", "//", "%")) or _FORMULA_ERROR.fullmatch(first):
        return False
    label = read_label(first.lstrip("# ") or "#")
    heads_a_table = label.kind is Kind.STATION or label.measure is Measure.POSITION
    is_prose = len(first) > 24 or (len(row.cells) > 1 and row.cells[1].islower() and first == "#")
    return is_prose or not (heads_a_table and len(row.cells) > 2)


def as_remark(row: Row) -> Entry:
    return Entry(" ".join(cell for cell in row.cells if cell), row.number, 1)


def read_table(sheet: Sheet, settings: TableSettings, notes: list[str]) -> Table:
    """Find the stations, the lines and the remarks."""
    rows = [row for row in sheet.rows if row.cells]
    width = max((len(row.cells) for row in rows), default=0)
    if width * len(rows) > MOST_CELLS:
        raise InputError(f"is a table of more than {MOST_CELLS:,} cells, the limit. Thin it out.")
    grid: Grid = []
    for row in rows:
        cells = (as_remark(row).text,) if is_comment(row) else row.cells
        padded = zip_longest(range(1, width + 1), cells, fillvalue="")
        grid.append([Entry(str(text), row.number, int(column)) for column, text in padded])
    grid = _without_particulars(grid)
    if not any(_is_data(line) for line in grid):
        raise InputError("holds no table of offsets: no row has two dimensions in it.")
    if not sheet.keeps_blanks:
        _refuse_short_rows(grid)
    table = Table()
    if (triples := with_stations(grid)) is not None:
        notes.append("The lines stand side by side, each with its own x, y and z.")
        _read_rows(triples, table)
    elif _stations_are_rows(grid, settings, notes):
        for block in _blocks(grid):
            _read_rows(block, table)
    else:
        _read_rows(grid, table)
    _drop_empty_stations(table)
    if not table.rows:
        raise InputError("holds no offsets under its row of stations.")
    return table


def _filled(line: list[Entry]) -> list[Entry]:
    return [entry for entry in line if entry.text]


def _is_data(line: list[Entry]) -> bool:
    values = sum(is_value(entry.text) for entry in line)
    return values >= 2 and values >= sum(is_word(entry.text) for entry in line) - 2


def _without_particulars(grid: Grid) -> Grid:
    """The grid with short rows of words and numbers, as "LOA, 14, Beam, 5", made remarks."""
    widest = max((len(_filled(line)) for line in grid), default=0)

    def is_particulars(texts: list[str]) -> bool:
        if not 2 < len(texts) < widest or any(map(is_blank, texts)):
            return False
        words = [text for text in texts if is_word(text)]
        is_mixed = len(texts) <= 2 * len(words) < 2 * len(texts)
        kinds = {read_label(text).kind for text in words}
        return is_mixed and Kind.OTHER in kinds and read_label(texts[0]).kind is Kind.OTHER

    def as_one_cell(line: list[Entry]) -> list[Entry]:
        text = " ".join(entry.text for entry in _filled(line))
        return [replace(line[0], text=text), *(replace(entry, text="") for entry in line[1:])]

    return [
        as_one_cell(line) if is_particulars([entry.text for entry in _filled(line)]) else line
        for line in grid
    ]


def _refuse_short_rows(grid: Grid) -> None:
    lines = [_filled(line) for line in grid if _is_data(line)]
    width = Counter(map(len, lines)).most_common(1)[0][0]
    for line in lines[1:]:
        if len(line) < width and read_label(line[0].text).kind is not Kind.STATION:
            raise InputError(
                f"row {line[0].row} is shorter than the others, and spaces do not show which of "
                "its cells are empty. Write x in each empty cell."
            )


def _stations_are_rows(grid: Grid, settings: TableSettings, notes: list[str]) -> bool:
    if settings.stations is not None:
        return settings.stations == "rows"
    grid = [line for line in grid if len(_filled(line)) > 1]
    words = [(entry, read_label(entry.text)) for line in grid for entry in _filled(line)]
    lines = [entry for entry, label in words if label.names_a_line]
    across = max(Counter(entry.row for entry in lines).values(), default=0)
    down = max(Counter(entry.column for entry in lines).values(), default=0)
    if across != down:
        return across > down
    # A label for positions heads the row or the column that holds them, unless it is
    # in the corner, where it could head either.
    top, left = grid[0][0].row, min(entry.column for entry, _ in words)
    for entry, label in words:
        is_position = label.is_heading and label.measure is Measure.POSITION
        if is_position and (entry.row == top) != (entry.column == left):
            return entry.row == top
    by_rows = _longer_way_is_down([line[left - 1 :] for line in grid if _is_data(line)])
    notes.append(
        f"Each {'row' if by_rows else 'column'} is taken as a station, from the run of the "
        "numbers (offsets.stations)."
    )
    return by_rows


def _longer_way_is_down(grid: Grid) -> bool:
    """Which way the length runs in a grid that has only numbers for labels."""
    notation = Notation("ft")  # any unit serves, as only proportions matter

    def number(entry: Entry) -> float:
        return notation.parse(entry.text) if is_dimension(entry.text) else np.nan

    numbers = np.array([[number(entry) for entry in line] for line in grid])
    across, down = (edge[np.isfinite(edge)] for edge in (numbers[0, 1:], numbers[1:, 0]))
    if len(across) < 2 or len(down) < 2:
        return len(down) > len(across)
    longer_down = bool(np.ptp(down) > np.ptp(across))
    # Half-breadths fall away toward both ends of a hull, but only toward the foot of a section.
    body = np.nan_to_num(numbers[1:, 1 : 1 + len(across)])
    humps = [
        1 - max(widest[0], widest[-1]) / max(widest.max(), 1e-12)
        for widest in (body.sum(axis=1), body.sum(axis=0))
    ]
    if abs(humps[0] - humps[1]) < 0.15 or (humps[0] > humps[1]) == longer_down:
        return longer_down
    problem = "has no labels to show whether its stations are rows or columns."
    raise MissingKeyError("stations", problem, '"rows"' if humps[0] > humps[1] else '"columns"')


def _blocks(grid: Grid) -> list[Grid]:
    """Each block of a table whose stations are rows, turned about, after its headings."""
    blocks: list[Grid] = []
    headings: Grid = []
    body: Grid = []

    def close() -> None:
        blocks.append([*headings, *(list(column) for column in zip(*body, strict=True))])
        headings.clear()
        body.clear()

    for line in grid:
        filled = _filled(line)
        labels = [read_label(entry.text) for entry in filled]
        values = any(is_value(entry.text) for entry in filled[1:])
        is_header = len(filled) > 1 and (
            labels[0].kind is Kind.STATION
            or (not values and sum(label.names_a_line or label.is_heading for label in labels) > 1)
        )
        has_data = any(_is_data(earlier) for earlier in body[1:3]) or len(body) > 3
        is_row = len(filled) > 1 and (is_header or _is_data(line) or bool(body))
        is_prose = len(filled) > 1 and not values and all(is_word(entry.text) for entry in filled)
        if has_data and (is_header or (len(filled) == 1 and labels[0].is_heading)):
            close()
        if is_row and not (has_data and is_prose and not is_header):
            body.append(line)
        else:
            text = " ".join(entry.text for entry in filled)
            headings.append([replace(filled[0], text=text)])
    close()
    return blocks


def _label_columns(grid: Grid) -> range:
    """The columns that hold labels: one, or a group and a name, and perhaps a unit or level."""
    lines = [line for line in grid if _is_data(line)]
    if not lines:
        return range(1)
    first = min(index for line in lines for index, entry in enumerate(line) if entry.text)
    end = first + 1
    while end < min(first + _MOST_LABEL_COLUMNS, len(lines[0]) - 2):
        texts = [line[end].text for line in lines if line[end].text]
        unlabelled = any(not any(e.text for e in line[first:end]) for line in lines[1:])
        is_levels = any(
            len(line) > end and _LEVEL_COLUMN.fullmatch(line[end].text) for line in grid
        )
        groups = {read_label(line[first].text).measure for line in lines}
        grouped = unlabelled and bool(groups & {Measure.HEIGHT, Measure.BREADTH})
        is_levels = is_levels or _holds_levels(lines, first, end)
        if not (grouped or is_levels or 2 * sum(map(is_word, texts)) > len(texts)):
            break
        end += 1
    return range(first, end)


def _holds_levels(lines: Grid, labels: int, column: int) -> bool:
    """Whether the column is filled for every waterline and for nothing else, stations included."""
    is_waterline = [read_label(line[labels].text).kind is Kind.WATERLINE for line in lines]
    return (
        any(is_waterline)
        and not all(is_waterline)
        and is_waterline == [bool(line[column].text) for line in lines]
    )


def _read_rows(grid: Grid, table: Table) -> None:
    """Add to `table` a block in which each row is a line."""
    columns = _label_columns(grid)
    names: list[str] = []
    heading: Measure | None = None
    group = ""
    rows_before = len(table.rows)
    # A column of short codes beside the lines' names is no part of those names.
    codes = {
        index
        for line in grid
        for index in columns[1:]
        if index < len(line) and _CODE_COLUMN.fullmatch(line[index].text)
    }
    for line in _stations_first(grid, columns):
        filled, cells = _filled(line), line[columns.stop :]
        parts = [line[index].text for index in columns if index < len(line) and index not in codes]
        if not filled:
            continue
        if len(parts) > 1:  # a merged cell names its group only once
            group = parts[0] = parts[0] or group
        label = _label_of(parts)
        words = sum(is_word(entry.text) for entry in cells)
        values = sum(is_value(entry.text) for entry in cells)
        has_offsets = len(table.rows) > rows_before
        is_empty_waterline = label.kind is Kind.WATERLINE and not words and not label.is_heading
        if len(filled) == 1 and (alone := read_label(filled[0].text)).is_heading:
            heading = alone.measure
            table.titles.append(alone)
            table.remarks.append(replace(filled[0], row=0))
        elif words + values > 1 and _is_header(label, cells, names, has_offsets):
            if names and not has_offsets and not table.positions and len(table.headers) > 0:
                table.remarks += [table.headers.pop(name) for name in names if name]
            names = _add_stations(cells, table)
            table.titles.append(label)
            if label.is_heading and label.measure is Measure.POSITION:
                _add_positions(label, _entries(cells, names, table), table)
            elif label.is_heading and not _LEVEL_COLUMN.fullmatch(label.text):
                heading = label.measure
        elif (
            not (values or is_empty_waterline)
            or not names
            or (words > values and not label.names_a_line)
        ):
            table.remarks.append(replace(filled[0], text=" ".join(e.text for e in filled)))
        elif _is_position_row(label, has_offsets):
            _add_positions(label, _entries(cells, names, table), table)
        elif label.kind is Kind.NONE and label.measure is not Measure.ANGLE:
            raise InputError(f"{filled[0].place}: these offsets have no label. Name their line.")
        else:
            entries = _entries(cells, names, table)
            table.rows.append(TableRow(label, label.measure or heading, entries))


def _stations_first(grid: Grid, columns: range) -> Grid:
    """The block with its row of stations moved above its offsets, if it stood among them."""
    labels = {
        index: _label_of([entry.text for entry in line[columns.start : columns.stop]])
        for index, line in enumerate(grid)
        if len(_filled(line[columns.stop :])) > 1
    }
    stations = [index for index, label in labels.items() if label.kind is Kind.STATION]
    positions = [index for index, label in labels.items() if _is_position_row(label, True)]
    offsets = [index for index, label in labels.items() if label.names_a_line]
    if len(stations) != 1 or not _is_data(grid[stations[0]]):
        return grid
    header, top = stations[0], min(*stations, *positions, *offsets, len(grid))
    if any(_is_data(line) for line in grid[:top]):
        return grid
    return [*grid[:top], grid[header], *grid[top:header], *grid[header + 1 :]]


def _label_of(parts: list[str]) -> Label:
    parts = [part for part in parts if part]
    if len(parts) < 2:
        return read_label("".join(parts))
    group, rest = read_label(parts[0]), read_label(" ".join(parts[1:]))
    if group.is_heading and rest.kind not in (Kind.STATION, Kind.NONE, Kind.OTHER):
        return replace(rest, measure=rest.measure or group.measure, units=rest.units or group.units)
    if group.kind in (Kind.WATERLINE, Kind.BUTTOCK) and rest.kind is Kind.LEVEL:
        return replace(group, mark=f"={rest.mark}")
    whole = read_label(" ".join(parts))
    if group.kind is Kind.STATION and whole.measure is not Measure.POSITION:
        return group
    return replace(whole, text=rest.text) if group.is_heading and whole.name else whole


def _is_header(label: Label, cells: list[Entry], names: list[str], has_offsets: bool) -> bool:
    texts = [entry.text for entry in cells]
    if not names:
        return not label.names_a_line or (label.kind is Kind.WATERLINE and not label.mark)
    if label.kind is Kind.STATION:
        # Straight under the stations' names, a second such row gives their positions.
        is_titled = sum(map(is_word, names)) > 2 and not any(map(is_value, names))
        return has_offsets or is_titled or texts == names
    is_repeat = list(map(name_key, texts)) == list(map(name_key, names))
    return label.kind is Kind.NONE and label.measure is not Measure.POSITION and is_repeat


def _is_position_row(label: Label, has_offsets: bool) -> bool:
    if label.kind is Kind.STATION:
        return not has_offsets
    return label.kind is Kind.NONE and label.measure is Measure.POSITION


def _add_stations(cells: list[Entry], table: Table) -> list[str]:
    """Record a header's stations, and return their names by column."""
    known = {name_key(name): name for name in table.headers}
    names: list[str] = []
    seen: set[str] = set()
    for entry in cells:
        name = known.get(name_key(entry.text), entry.text)
        if name in seen:
            raise InputError(
                f'{entry.place}: station "{name}" comes twice. Give each station its own name.'
            )
        if name:
            seen.add(name)
            table.headers.setdefault(name, entry)
        names.append(name)
    return names


def _add_positions(label: Label, entries: dict[str, Entry], table: Table) -> None:
    table.position_label = label
    for name, entry in entries.items():
        first = table.positions.setdefault(name, entry)
        if first.text != entry.text:
            raise InputError(
                f'{entry.place}: station "{name}" already has a position, at {first.place}. '
                "Keep one of them."
            )


def _entries(cells: list[Entry], names: list[str], table: Table) -> dict[str, Entry]:
    entries: dict[str, Entry] = {}
    previous = ""
    for entry, name in zip(cells, names, strict=True):
        if is_ditto(entry.text):
            if is_blank(previous):
                raise InputError(f"{entry.place}: a ditto follows no value. Write the value.")
            entry = replace(entry, text=previous)
        previous = entry.text
        if is_blank(entry.text):
            continue
        if name:
            entries[name] = entry
        elif is_value(entry.text):
            raise InputError(
                f'{entry.place}: "{entry.text}" belongs to no station. Name the station, or look '
                "for a cell that has slipped or a comma inside a number."
            )
        else:
            table.remarks.append(entry)
    return entries


def _drop_empty_stations(table: Table) -> None:
    """A station that holds only words is a column of remarks."""
    for name in list(table.headers):
        entries = [row.entries[name] for row in table.rows if name in row.entries]
        if not any(is_value(entry.text) for entry in entries):
            table.remarks += [table.headers.pop(name), *entries]
            table.positions.pop(name, None)
            for row in table.rows:
                row.entries.pop(name, None)
    # An empty waterline still says that the hull does not reach so far.
    table.rows[:] = [row for row in table.rows if row.entries or row.label.kind is Kind.WATERLINE]
