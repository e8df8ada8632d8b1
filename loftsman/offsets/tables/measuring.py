"""A table's text -> metres: its units, its stations' positions and its rows of values."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeVar

import numpy as np

from loftsman.core.errors import InputError
from loftsman.core.quantities import has_improper_fraction
from loftsman.offsets.settings import MissingKeyError, TableSettings
from loftsman.offsets.tables.spacing import (
    STATION_PREFIX,
    evenly_filled,
    out_of_step,
    station_numbers,
    summed_positions,
)
from loftsman.offsets.tables.table import TableRow, TextTable
from loftsman.offsets.text.cells import Entry, is_formula_error, is_value, split_values
from loftsman.offsets.text.labels import Kind, LineLabel, Measure, name_key, unknown_name
from loftsman.offsets.text.metadata import Metadata
from loftsman.offsets.text.notation import (
    METRES,
    Notation,
    TableUnits,
    evident_units,
    is_dimension,
    last_part,
    notation_of,
    plain_number,
)
from loftsman.offsets.text.toml_text import toml_value

T = TypeVar("T")

# Length over beam. Outside these bounds the positions are more likely in another unit.
_STUBBIEST, _SLENDEREST = 0.8, 45.0
_USUAL_LENGTH = 3.5
_STUBBIEST_IF_NUMBERED, _SLENDEREST_IN_FEET = 1.5, 16.0


@dataclass(frozen=True, slots=True)
class Reading:
    """One dimension of a cell, in metres, signed as the table writes it."""

    text: str
    value: float
    place: str


@dataclass(frozen=True)
class Run:
    """A row of the table in metres: the one or two readings at each station, by its name."""

    label: LineLabel
    measure: Measure | None
    readings: dict[str, tuple[Reading, ...]]
    left_off: dict[str, int] = field(default_factory=dict)  # as in `TableRow`

    @property
    def values(self) -> dict[str, float]:
        return {station: readings[0].value for station, readings in self.readings.items()}


def parse_setting(notation: Notation, key: str, text: str) -> float:
    """A setting's length in metres; an error names the key."""
    try:
        return notation.parse(text)
    except InputError as error:
        raise InputError(f"offsets.{key}: {error}") from error


def parse_size(notation: Notation, key: str, text: str) -> float:
    """As `parse_setting`, for a length that must be more than nothing."""
    size = parse_setting(notation, key, text)
    if size <= 0:
        raise InputError(f"offsets.{key} must be greater than zero.")
    return size


def parse_entry(notation: Notation, entry: Entry) -> float:
    """A cell's length in metres; an error names the cell."""
    if is_formula_error(entry.text):
        raise InputError(
            f'{entry.place}: "{entry.text}" is a formula that has no value. Mend it in the '
            "spreadsheet, and save that again."
        )
    try:
        return notation.parse(entry.text)
    except InputError as error:
        raise InputError(f"{entry.place}: {error}") from error


def setting_for(label: LineLabel, by_name: Mapping[str, T]) -> T | None:
    """What a table of settings, keyed by line, holds for this label."""
    if label.text in by_name:
        return by_name[label.text]
    return next((value for name, value in by_name.items() if label.answers_to(name)), None)


def choose_notation(
    texts: Sequence[str], given: TableUnits | None, stated: set[TableUnits], notes: list[str]
) -> Notation:
    """The notation of these cells, from the key, their form, or what the table states."""
    evident = evident_units(texts)
    only_stated = next(iter(stated)) if len(stated) == 1 else None
    units = given or evident or only_stated
    if units is None:
        problem = "has plain numbers and does not say in what unit (m, cm, mm, ft or in)."
        raise MissingKeyError("units", problem, '"mm"')
    if evident == "ft-in-eighths" and units == "ft":
        units = evident
    if given is None:
        reason = "their form shows" if evident else "the table states"
        notes.append(f"The offsets' unit is {units}, as {reason} (offsets.units).")
    elif only_stated and not evident and METRES[only_stated] != METRES[given]:
        notes.append(f"The table states {only_stated}, but is read in {given} (offsets.units).")
    notation = notation_of(texts, units)
    if notation.has_parts and not evident and any(plain_number(text) for text in texts):
        raise InputError(f"has plain numbers, but offsets.units is {units}. Use ft or in.")
    return notation


def table_notation(
    table: TextTable, settings: TableSettings, metadata: Metadata, notes: list[str]
) -> Notation:
    rows = [row for row in table.rows if row.measure not in (Measure.POSITION, Measure.ANGLE)]
    entries = [entry for row in rows for entry in row.entries.values()]
    texts = [text for entry in entries for text in split_values(entry.text)]
    titles = [label for label in table.titles if label.measure is not Measure.POSITION]
    stated = _units_of([*titles, *(row.label for row in rows)]) or metadata.units()
    if not stated and table.position_label:
        stated = _units_of([table.position_label])
    if len(stated) > 1 and all(row.label.units for row in rows):
        stated = _units_of([rows[0].label])
    notation = choose_notation(texts, settings.units, stated, notes)
    if notation.units == "ft-in-eighths":
        _check_eighths(entries, settings, notes)
    if notation.units == "mm":
        _refuse_thousands([*entries, *table.positions.values()])
    return notation


def _units_of(labels: Iterable[LineLabel]) -> set[TableUnits]:
    return {label.units for label in labels if label.units}


def _check_eighths(entries: list[Entry], settings: TableSettings, notes: list[str]) -> None:
    odd = [entry for entry in entries if (last_part(entry.text) or 0) > 8]
    if len(odd) > max(2, len(entries) // 20) and settings.units is None:
        problem = f'has many cells with too many eighths: "{odd[0].text}" at {odd[0].place}.'
        raise MissingKeyError("units", problem, '"ft-in-sixteenths"')
    notes += [
        f'"{entry.text}" at {entry.place} has more than eight eighths; it is read as written.'
        for entry in odd
    ]


def _refuse_thousands(entries: list[Entry]) -> None:
    """Among whole millimetres, "1,250" may be a thousand times what it seems."""
    marked = [entry for entry in entries if re.search(r"\d[.,]\d", entry.text)]
    if marked and all(re.fullmatch(r"-?[1-9]\d?[.,]\d{3}", entry.text) for entry in marked):
        raise InputError(
            f'{marked[0].place}: "{marked[0].text}" could hold a decimal mark or a thousands '
            "separator. Save the table without thousands separators."
        )


def read_run(row: TableRow, notation: Notation, notes: list[str]) -> Run:
    """The row in metres. A unit in its label goes before the table's."""
    if row.label.units and METRES[row.label.units] != METRES[notation.units]:
        notes.append(f'"{row.label.text}" is read in {row.label.units}, as its label says.')
        notation = Notation(row.label.units)
    readings = {}
    for station, entry in row.entries.items():
        if has_improper_fraction(entry.text):
            notes.append(
                f'"{entry.text}" at {entry.place} has a fraction of more than a whole; '
                "it is read as written."
            )
        if notation.has_parts and row.measure is not Measure.POSITION:
            _check_lone_number(entry, notation, notes)
        readings[station] = tuple(
            Reading(text, parse_entry(notation, replace(entry, text=text)), entry.place)
            for text in split_values(entry.text)
        )
    return Run(row.label, row.measure, readings, row.left_off)


def _check_lone_number(entry: Entry, notation: Notation, notes: list[str]) -> None:
    number = plain_number(entry.text)
    if not number or notation.separator in entry.text.lstrip("-"):
        return
    if number.is_integer() and abs(number) < 100:
        notes.append(f'"{entry.text}" at {entry.place} is read as whole feet.')
        return
    cause = " A spreadsheet may have made a date of it." if number > 30_000 else ""
    raise InputError(
        f'{entry.place}: "{entry.text}" is not in {notation.units} like the rest.{cause} '
        "Write it in the form 2-7-4."
    )


def position_notation(
    table: TextTable,
    notation: Notation,
    settings: TableSettings,
    metadata: Metadata,
    notes: list[str],
) -> Notation:
    """The notation of the stations' positions, which is often not that of the offsets."""
    texts = [entry.text for entry in table.positions.values()] or [
        entry.text
        for row in table.rows
        if row.measure is Measure.POSITION
        for entry in row.entries.values()
    ]
    labels = [table.position_label] if table.position_label else table.titles[:1]
    if not texts and table.spacings:
        texts = [entry.text for entry in table.spacings.entries.values()]
        labels = [table.spacings.label] if table.spacings.label.units else labels
    texts = texts or [name for name in table.headers if is_dimension(name)]
    stated = next(iter(_units_of(labels)), None)
    units = settings.position_units or evident_units(texts) or stated
    if units is None and notation.units != "in" and not notation.is_metric:
        numbers = sorted(number for text in texts if (number := plain_number(text)) is not None)
        spacing = metadata.spacing("station")
        if spacing and len(numbers) > 2 and plain_number(spacing) is None:
            step = float(np.median(np.diff(numbers)))
            if np.isclose(step * METRES["in"], notation.parse(spacing)):
                units = "in"
                notes.append(
                    f"Positions are in inches, as the stations are said to be {spacing} apart "
                    "(offsets.position_units)."
                )
    if units is None and notation.has_parts and any(map(plain_number, texts)):
        units = "ft"
    return notation_of(texts, units) if units else notation


def station_positions(
    table: TextTable,
    runs: list[Run],
    notation: Notation,
    settings: TableSettings,
    metadata: Metadata,
    notes: list[str],
) -> dict[str, float]:
    """Each station's x. For an end column with a position per line, the outermost."""
    positions = {name: parse_entry(notation, entry) for name, entry in table.positions.items()}
    traced = [run.values for run in runs if run.measure is Measure.POSITION]
    if traced:
        middle = float(np.median([x for values in traced for x in values.values()]))
        for name in table.headers:
            if own := [values[name] for values in traced if name in values]:
                positions.setdefault(name, max(own, key=lambda x: abs(x - middle)))
    if table.spacings and (positions or settings.station_spacing):
        notes.append(f'The row "{table.spacings.label.text}" is not used: positions are given.')
    elif table.spacings:
        positions = _positions_from_spacings(table, table.spacings, notation, settings, notes)
    from_names = not positions
    if from_names:
        positions = _positions_from_names(table, notation, settings, metadata, notes)
    elif settings.station_spacing is not None:
        notes.append("offsets.station_spacing is not used: the table gives positions.")
    names = {name_key(name): name for name in table.headers}
    for name, text in settings.positions.items():
        if name_key(name) not in names:
            raise unknown_name("positions", name, table.headers)
        positions[names[name_key(name)]] = parse_setting(notation, "positions", text)
    is_assumed = settings.position_units is None and settings.station_spacing is None
    if any(name not in positions for name in table.headers):
        filled = evenly_filled(list(table.headers), positions)
        if is_assumed and from_names and len(positions) > 1 and not settings.positions:
            # Station numbers that want a spacing would make nonsense of the example.
            _check_proportions(table, filled, runs, notation, from_names)
        raise _unplaced(table, positions, filled, notation, settings)
    if len(set(positions.values())) < 2:
        raise InputError("has fewer than two stations. A hull needs at least two.")
    if is_assumed:
        _check_proportions(table, positions, runs, notation, from_names)
    odd = out_of_step({name: positions[name] for name in table.headers}, notation)
    if odd and not from_names and name_key(odd[0]) not in map(name_key, settings.positions):
        name, even = odd
        entry = table.positions.get(name)
        given = f"{entry.text} ({entry.place})" if entry else notation.format(positions[name])
        notes.append(
            f'Station "{name}" is at {given}, but the even spacing of the others would put it at '
            f"{notation.format(even)}. It is used as given: correct it, or confirm it "
            "(offsets.positions)."
        )
    return positions


def _unplaced(
    table: TextTable,
    positions: dict[str, float],
    filled: dict[str, float],
    notation: Notation,
    settings: TableSettings,
) -> MissingKeyError:
    """The error for stations with no position, whose example places them all."""
    missing = [name for name in table.headers if name not in positions]
    places = ", ".join(f'"{name}" ({table.headers[name].place})' for name in missing)
    problem = (
        f"gives no position for {'stations' if len(missing) > 1 else 'station'} {places}. "
        "The example only spaces the stations evenly: take the true figures from the plans."
    )
    example = settings.positions | {name: notation.format(filled[name]) for name in missing}
    return MissingKeyError("positions", problem, toml_value(example))


def _positions_from_spacings(
    table: TextTable, row: TableRow, notation: Notation, settings: TableSettings, notes: list[str]
) -> dict[str, float]:
    names = list(table.headers)
    spaces = {name: parse_entry(notation, entry) for name, entry in row.entries.items()}
    positions = summed_positions(names, spaces)
    if positions:
        notes.append(
            f'Positions are summed from the row "{row.label.text}", in {notation.units}, with '
            f'station "{names[0]}" at 0 (offsets.positions, offsets.position_units).'
        )
    elif set(map(name_key, names)) <= set(map(name_key, settings.positions)):
        notes.append(f'The row "{row.label.text}" is not used: positions are given.')
    else:
        raise InputError(
            f'the row "{row.label.text}" does not show which gap each figure measures. Write 0 '
            "under the first station, and under each other its distance from the one before. If "
            'they are all from one end, label the row "Position". Or set offsets.station_spacing.'
        )
    return positions


def _positions_from_names(
    table: TextTable,
    notation: Notation,
    settings: TableSettings,
    metadata: Metadata,
    notes: list[str],
) -> dict[str, float]:
    marks = {name: STATION_PREFIX.sub("", name) for name in table.headers}
    numbers = station_numbers(table.headers)
    spacing = settings.station_spacing or metadata.spacing("station")
    if spacing is not None and len(numbers) > 1:
        size = parse_size(notation, "station_spacing", spacing)
        step = float(np.median(np.diff(sorted(numbers.values()))))
        if settings.station_spacing or not np.isclose(step * METRES[notation.units], size):
            if settings.station_spacing is None:
                notes.append(f"Stations are {spacing} apart, as stated (offsets.station_spacing).")
            return {name: number * size for name, number in numbers.items()}
    if numbers:
        notes.append(
            f"The stations' numbers are taken as their positions, in {notation.units} "
            "(offsets.station_spacing, offsets.position_units)."
        )
    return {
        name: parse_entry(notation, replace(table.headers[name], text=mark))
        for name, mark in marks.items()
        if is_value(mark)
    }


def _check_proportions(
    table: TextTable,
    positions: dict[str, float],
    runs: list[Run],
    notation: Notation,
    from_names: bool,
) -> None:
    """Ask, where positions in an assumed unit would make a hull like no boat."""
    widest = [
        max(run.values.values(), default=0.0)
        for run in runs
        if run.measure is Measure.BREADTH
        or (run.label.kind in (Kind.WATERLINE, Kind.LEVEL) and run.measure is None)
        or (run.label.kind is Kind.WATERLINE and run.measure is Measure.HEIGHT)
    ]
    texts = [entry.text for entry in table.positions.values()] or list(table.headers)
    is_stated = evident_units(texts) or (table.position_label and table.position_label.units)
    if is_stated or max(widest, default=0) <= 0:
        return
    places = np.sort(list(positions.values()))
    ratio = np.ptp(places) / (2 * max(widest))
    problem = f"would be {ratio:.3g} times as long as wide with positions in {notation.units}."
    is_numbered = from_names and np.isclose(np.median(np.diff(places)), METRES[notation.units])
    if is_numbered and ratio < _STUBBIEST_IF_NUMBERED:
        example = notation.format(_USUAL_LENGTH * 2 * max(widest) / (len(places) - 1))
        raise MissingKeyError("station_spacing", problem, toml_value(example))
    slenderest = _SLENDEREST_IN_FEET if notation.units == "ft" else _SLENDEREST
    if not _STUBBIEST <= ratio <= slenderest:
        raise MissingKeyError("position_units", problem, '"m"' if notation.is_metric else '"in"')
