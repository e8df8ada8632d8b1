"""Feet-inches-eighths that a spreadsheet has turned into dates."""

import re
from dataclasses import replace

import numpy as np

from loftsman.core.errors import InputError
from loftsman.core.units import FOOT
from loftsman.offsets.tables.table import TextTable
from loftsman.offsets.text.cells import Entry, is_date
from loftsman.offsets.text.notation import Notation, is_dimension, last_part

# Where the feet, inches and eighths went, among the year, month and day.
_ORDERS = ((1, 2, 0), (2, 1, 0), (0, 1, 2))
_DECISIVE = 2.0  # how many times rougher the next best order must leave the lines
_FEET = Notation("ft-in-eighths")


def recover_dates(table: TextTable, parts: int, notes: list[str]) -> None:
    """Put back what was typed, where only one reading is possible; otherwise raise.

    The table has so many `parts` to the inch.
    """
    rows = [table.positions, *(row.entries for row in table.rows)]
    entries = [entry for row in rows for entry in row.values()]
    dates = [entry for entry in entries if is_date(entry.text)]
    for row in table.rows:
        if is_date(row.label.text):
            raise _spoilt(replace(next(iter(row.entries.values())), text=row.label.text))
    if not dates:
        return
    readings = [{entry: _typed(entry.text, order, parts) for entry in dates} for order in _ORDERS]
    possible = [
        reading
        for index, reading in enumerate(readings)
        if all(reading.values()) and reading not in readings[:index] and _fits(rows, reading)
    ]
    possible.sort(key=lambda reading: _roughness(rows, reading))
    roughness = [_roughness(rows, reading) for reading in possible]
    if not possible or (len(possible) > 1 and roughness[1] <= _DECISIVE * roughness[0]):
        raise _spoilt(dates[0])
    # "4-0" and "4-1-0" both become 1 April 2000.
    if any(re.fullmatch(r"\d+-\d+", entry.text) for entry in entries):
        for entry in dates:
            if re.fullmatch(r"\d+-1-0", possible[0][entry]):
                raise _spoilt(entry)
    for cells in rows:
        for name, entry in cells.items():
            cells[name] = replace(entry, text=possible[0].get(entry, entry.text))
    notes.append(
        f"A spreadsheet had turned {len(dates)} cells into dates. They are read as typed: "
        f"{dates[0].text} at {dates[0].place} as {possible[0][dates[0]]}, and so on."
    )


def _spoilt(entry: Entry) -> InputError:
    return InputError(
        f'{entry.place}: a spreadsheet has turned a dimension into the date "{entry.text}", and '
        "what was typed is not certain. Format the cells as text and type them again."
    )


def _typed(date: str, order: tuple[int, int, int], parts: int) -> str:
    """The dimension that would have become this date, or "" if none would."""
    match = re.match(r"(\d+)[-/.](\d+)[-/.](\d+)", date)
    if match is None:
        return ""
    shown = [int(part) for part in match.groups()]
    # A date with its year last is shown in the order in which it was typed.
    typed = [shown[index] for index in order] if len(match[1]) == 4 else shown
    feet, inches, eighths = (part - 2000 if part >= 2000 else part for part in typed)
    return f"{feet}-{inches}-{eighths}" if feet < 100 and inches < 12 and eighths <= parts else ""


def _fits(rows: list[dict[str, Entry]], reading: dict[Entry, str]) -> bool:
    """Whether each recovered cell is of a size with the cells of its row that were spared."""
    for row in rows:
        spared = [_FEET.parse(e.text) for e in row.values() if last_part(e.text) is not None]
        recovered = [_FEET.parse(reading[entry]) for entry in row.values() if entry in reading]
        if len(spared) > len(recovered) > 0 and max(recovered) > 2 * max(spared) + 2 * FOOT:
            return False
    return True


def _roughness(rows: list[dict[str, Entry]], reading: dict[Entry, str]) -> float:
    total = 0.0
    for row in rows:
        if any(entry in reading for entry in row.values()):
            texts = [reading.get(entry, entry.text) for entry in row.values()]
            known = [text for text in texts if is_dimension(text) and last_part(text) is not None]
            total += float(np.abs(np.diff([_FEET.parse(text) for text in known], 2)).sum())
    return total
