"""Cells that the design file corrects. The table itself is never written to."""

from dataclasses import replace

from loftsman.core.errors import InputError
from loftsman.offsets.settings import TableSettings
from loftsman.offsets.tables.table import TableRow, TextTable
from loftsman.offsets.text.cells import Entry, is_blank, is_value
from loftsman.offsets.text.files import Row
from loftsman.offsets.text.labels import Measure, name_key, read_label, unknown_name

_AXES = (Measure.POSITION, Measure.BREADTH, Measure.HEIGHT)


def correct_table(table: TextTable, settings: TableSettings, notes: list[str]) -> None:
    stations = {name_key(name): name for name in table.headers}
    for station, line, text in settings.correct:
        if name_key(station) not in stations:
            raise unknown_name("correct", station, table.headers)
        name, row = stations[name_key(station)], _row_called(table, line)
        header = table.headers[name]
        old = row.entries.pop(name, replace(header, text=""))
        row.left_off.pop(name, None)
        if not is_blank(_checked(text)):
            row.entries[name] = Entry(text, old.row, old.column)
        notes.append(_note(f'"{line}" at station {name}', old.text, text))


def correct_points(
    rows: list[Row], columns: tuple[int, ...], settings: TableSettings, notes: list[str]
) -> None:
    """`columns` are those of x, y and z."""
    indices = {f"row{row.number}": index for index, row in enumerate(rows)}
    for place, axis, text in settings.correct:
        index, measure = indices.get(name_key(place)), read_label(axis).measure
        if index is None or measure not in _AXES or is_blank(_checked(text)):
            raise InputError(
                f'offsets.correct names no value in this list with "{place}" and "{axis}". '
                f'Write such as ["row {rows[0].number}", "z", "0.25"].'
            )
        column = columns[_AXES.index(measure)]
        cells = [*rows[index].cells, *[""] * (column + 1 - len(rows[index].cells))]
        notes.append(_note(f"{axis} in {place}", cells[column], text))
        cells[column] = text
        rows[index] = rows[index]._replace(cells=tuple(cells))


def _row_called(table: TextTable, line: str) -> TableRow:
    """By its label; or by its name and measure, as "Sheer height", where two share a label."""
    wanted = read_label(line)
    rows = [row for row in table.rows if row.label.answers_to(line)] or [
        row
        for row in table.rows
        if row.label.answers_to(wanted.name) and row.measure is wanted.measure
    ]
    if not rows:
        raise unknown_name("correct", line, (row.label.text for row in table.rows))
    if len(rows) > 1:
        raise InputError(
            f'offsets.correct: "{line}" has more rows than one. '
            f'Write "{line} height" or "{line} half-breadth".'
        )
    return rows[0]


def _checked(text: str) -> str:
    if not (is_value(text) or is_blank(text)):
        raise InputError(f'offsets.correct: "{text}" is not a dimension. Write x to empty a cell.')
    return text


def _note(cell: str, old: str, new: str) -> str:
    return f"{cell} is read as {new}, where the table has {old or 'nothing'} (offsets.correct)."
