"""Read a block in which each row is a line: its labels, headings, stations and cells."""

import re
from dataclasses import replace

from loftsman.core.errors import InputError
from loftsman.offsets.tables.table import Grid, TableRow, TextTable, holds_data, written
from loftsman.offsets.text.cells import Entry, is_blank, is_ditto, is_value, is_word, split_values
from loftsman.offsets.text.labels import (
    Kind,
    LineLabel,
    Measure,
    name_key,
    paired_labels,
    read_label,
)

_MOST_LABEL_COLUMNS = 3
_LEVEL_COLUMN = re.compile(r"(?:z|level|height|wl|waterline)\b.{0,8}", re.IGNORECASE)
_CODE_COLUMN = re.compile(r"id|code|key|symbol|abbr\w*\.?|ref\.?", re.IGNORECASE)


def _label_columns(grid: Grid) -> range:
    """The columns that hold labels: one, or a group and a name, and perhaps a unit or level."""
    lines = [line for line in grid if holds_data(line)]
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


def read_rows(grid: Grid, table: TextTable) -> None:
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
        filled, cells = written(line), line[columns.stop :]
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
            raise _unnamed(label, filled[0])
        else:
            entries = _entries(cells, names, table)
            left_off = {n: e.row for n, e in zip(names, cells, strict=True) if n and e.left_off}
            table.rows += _unpaired(TableRow(label, label.measure or heading, entries, left_off))


def _unnamed(label: LineLabel, first: Entry) -> InputError:
    if label.measure is not Measure.BREADTH:
        named = f'"{label.text}" names no line' if label.text else "these offsets have no label"
        return InputError(f"{first.place}: {named}. Name their line.")
    return InputError(
        f'{first.place}: "{label.text}" has one half-breadth for each station, at no height, so '
        'it gives no shape to her sections. Name its line, as "Sheer half-breadth", and add '
        "her chines or waterlines."
    )


def _unpaired(row: TableRow) -> list[TableRow]:
    """The row; or two, if each of its cells holds a half-breadth and a height."""
    if (labels := paired_labels(row.label.text)) is None:
        return [row]
    rows = [replace(row, label=label, measure=label.measure, entries={}) for label in labels]
    for name, entry in row.entries.items():
        texts = split_values(entry.text)
        texts = texts if len(texts) == 2 else [text.strip() for text in entry.text.split("/")]
        if len(texts) != 2:
            raise InputError(
                f'{entry.place}: "{entry.text}" is not a pair, as "{row.label.text}" says. Write '
                "both values with / between them, or x for one that is not given."
            )
        for half, text in zip(rows, texts, strict=True):
            half.entries.update({} if is_blank(text) else {name: replace(entry, text=text)})
    return rows


def _stations_first(grid: Grid, columns: range) -> Grid:
    """The block with its row of stations moved above its offsets, if it stood among them."""
    labels = {
        index: _label_of([entry.text for entry in line[columns.start : columns.stop]])
        for index, line in enumerate(grid)
        if len(written(line[columns.stop :])) > 1
    }
    stations = [index for index, label in labels.items() if label.kind is Kind.STATION]
    positions = [index for index, label in labels.items() if _is_position_row(label, True)]
    offsets = [index for index, label in labels.items() if label.names_a_line]
    if len(stations) != 1 or not holds_data(grid[stations[0]]):
        return grid
    header, top = stations[0], min(*stations, *positions, *offsets, len(grid))
    if any(holds_data(line) for line in grid[:top]):
        return grid
    return [*grid[:top], grid[header], *grid[top:header], *grid[header + 1 :]]


def _label_of(parts: list[str]) -> LineLabel:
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


def _is_header(label: LineLabel, cells: list[Entry], names: list[str], has_offsets: bool) -> bool:
    texts = [entry.text for entry in cells]
    if not names:
        return not label.names_a_line or (label.kind is Kind.WATERLINE and not label.mark)
    if label.kind is Kind.STATION:
        # Straight under the stations' names, a second such row gives their positions.
        is_titled = sum(map(is_word, names)) > 2 and not any(map(is_value, names))
        return has_offsets or is_titled or texts == names
    is_repeat = list(map(name_key, texts)) == list(map(name_key, names))
    return label.kind is Kind.NONE and label.measure is not Measure.POSITION and is_repeat


def _is_position_row(label: LineLabel, has_offsets: bool) -> bool:
    if label.kind is Kind.STATION:
        return not has_offsets
    return label.kind is Kind.NONE and label.measure is Measure.POSITION


def _add_stations(cells: list[Entry], table: TextTable) -> list[str]:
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


def _add_positions(label: LineLabel, entries: dict[str, Entry], table: TextTable) -> None:
    table.position_label = label
    for name, entry in entries.items():
        first = table.positions.setdefault(name, entry)
        if first.text != entry.text:
            raise InputError(
                f'{entry.place}: station "{name}" already has a position, at {first.place}. '
                "Keep one of them."
            )


def _entries(cells: list[Entry], names: list[str], table: TextTable) -> dict[str, Entry]:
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
