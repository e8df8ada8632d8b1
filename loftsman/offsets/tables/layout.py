"""Rows of text -> a table of labelled rows, whichever way round it was set out."""

from collections import Counter
from dataclasses import replace

import numpy as np

from loftsman.core.errors import InputError
from loftsman.offsets.settings import MissingKeyError, TableSettings
from loftsman.offsets.tables.rows import read_rows
from loftsman.offsets.tables.table import Grid, TextTable, holds_data, written
from loftsman.offsets.tables.triples import with_stations
from loftsman.offsets.text.cells import Entry, is_blank, is_formula_error, is_value, is_word
from loftsman.offsets.text.files import Row, Worksheet
from loftsman.offsets.text.labels import Kind, Measure, read_label
from loftsman.offsets.text.notation import Notation, is_dimension

MOST_CELLS = 500_000


def is_comment(row: Row) -> bool:
    first = row.cells[0] if row.cells else ""
    if not first.startswith(("#", "//", "%")) or is_formula_error(first):
        return False
    label = read_label(first.lstrip("# ") or "#")
    heads_a_table = label.kind is Kind.STATION or label.measure is Measure.POSITION
    is_prose = len(first) > 24 or (len(row.cells) > 1 and row.cells[1].islower() and first == "#")
    return is_prose or not (heads_a_table and len(row.cells) > 2)


def as_remark(row: Row) -> Entry:
    return Entry(" ".join(cell for cell in row.cells if cell), row.number, 1)


def find_table(sheet: Worksheet, settings: TableSettings, notes: list[str]) -> TextTable:
    """Find the stations, the lines and the remarks."""
    rows = [row for row in sheet.rows if row.cells]
    width = max((len(row.cells) for row in rows), default=0)
    if width * len(rows) > MOST_CELLS:
        raise InputError(f"is a table of more than {MOST_CELLS:,} cells, the limit. Thin it out.")
    grid: Grid = []
    for row in rows:
        cells = (as_remark(row).text,) if is_comment(row) else row.cells
        padded = enumerate([*cells, *[""] * (width - len(cells))], 1)
        typed = row.typed or width
        grid.append([Entry(text, row.number, column, column > typed) for column, text in padded])
    grid = _without_particulars(grid)
    if not any(holds_data(line) for line in grid):
        raise InputError("holds no table of offsets: no row has two dimensions in it.")
    if not sheet.keeps_blanks:
        _refuse_short_rows(grid)
    table = TextTable()
    if (triples := with_stations(grid)) is not None:
        notes.append("The lines stand side by side, each with its own x, y and z.")
        read_rows(triples, table)
    elif _stations_are_rows(grid, settings, notes):
        for block in _blocks(grid):
            read_rows(block, table)
    else:
        read_rows(grid, table)
    _drop_empty_stations(table)
    if not table.rows:
        raise InputError("holds no offsets under its row of stations.")
    return table


def _without_particulars(grid: Grid) -> Grid:
    """The grid with short rows of words and numbers, as "LOA, 14, Beam, 5", made remarks."""
    widest = max((len(written(line)) for line in grid), default=0)

    def is_particulars(texts: list[str]) -> bool:
        if not 2 < len(texts) < widest or any(map(is_blank, texts)):
            return False
        words = [text for text in texts if is_word(text)]
        is_mixed = len(texts) <= 2 * len(words) < 2 * len(texts)
        kinds = {read_label(text).kind for text in words}
        return is_mixed and Kind.OTHER in kinds and read_label(texts[0]).kind is Kind.OTHER

    def as_one_cell(line: list[Entry]) -> list[Entry]:
        text = " ".join(entry.text for entry in written(line))
        return [replace(line[0], text=text), *(replace(entry, text="") for entry in line[1:])]

    return [
        as_one_cell(line) if is_particulars([entry.text for entry in written(line)]) else line
        for line in grid
    ]


def _refuse_short_rows(grid: Grid) -> None:
    lines = [written(line) for line in grid if holds_data(line)]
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
    grid = [line for line in grid if len(written(line)) > 1]
    words = [(entry, read_label(entry.text)) for line in grid for entry in written(line)]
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
    by_rows = _longer_way_is_down([line[left - 1 :] for line in grid if holds_data(line)])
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
        filled = written(line)
        labels = [read_label(entry.text) for entry in filled]
        values = any(is_value(entry.text) for entry in filled[1:])
        is_header = len(filled) > 1 and (
            labels[0].kind is Kind.STATION
            or (not values and sum(label.names_a_line or label.is_heading for label in labels) > 1)
        )
        has_data = any(holds_data(earlier) for earlier in body[1:3]) or len(body) > 3
        is_row = len(filled) > 1 and (is_header or holds_data(line) or bool(body))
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


def _drop_empty_stations(table: TextTable) -> None:
    """A station that holds only words is a column of remarks."""
    for name in list(table.headers):
        entries = [row.entries[name] for row in table.rows if name in row.entries]
        if not any(is_value(entry.text) for entry in entries):
            table.remarks += [table.headers[name], *entries]
            table.drop_station(name)
    # An empty waterline still says that the hull does not reach so far.
    table.rows[:] = [row for row in table.rows if row.entries or row.label.kind is Kind.WATERLINE]
