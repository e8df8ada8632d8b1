"""Read a table that has stations and lines."""

from collections.abc import Mapping
from dataclasses import replace

from loftsman.offsets.corrections import correct_table
from loftsman.offsets.finish import finish_offsets, given_waterline
from loftsman.offsets.model import Offsets
from loftsman.offsets.settings import TableSettings
from loftsman.offsets.source import Source
from loftsman.offsets.tables.assemble import assemble
from loftsman.offsets.tables.dates import recover_dates
from loftsman.offsets.tables.layout import find_table
from loftsman.offsets.tables.measuring import (
    Run,
    position_notation,
    read_run,
    station_positions,
    table_notation,
)
from loftsman.offsets.tables.roles import listed, sort_runs
from loftsman.offsets.tables.sides import one_side
from loftsman.offsets.tables.spacing import is_spacing_row
from loftsman.offsets.tables.table import TextTable
from loftsman.offsets.text.cells import Entry
from loftsman.offsets.text.labels import Measure, is_total, name_key, unknown_name
from loftsman.offsets.text.metadata import Metadata


def read_table(source: Source) -> Offsets:
    notes: list[str] = []
    table = find_table(source.sheet, source.settings, notes)
    metadata = Metadata(table.remarks)
    settings = metadata.under(source.settings)
    _check_names(table, settings)
    correct_table(table, settings, notes)
    angles = _take_out_rows(table, settings, notes)
    recover_dates(table, 16 if settings.units == "ft-in-sixteenths" else 8, notes)
    notation = table_notation(table, settings, metadata, notes)
    along = position_notation(table, notation, settings, metadata, notes)
    runs = [
        read_run(row, along if row.measure is Measure.POSITION else notation, notes)
        for row in table.rows
    ]
    every = one_side(runs, notes)
    runs = sort_runs(every, settings, notes)
    positions = station_positions(table, runs, along, settings, metadata, notes)
    waterline = given_waterline(notation, settings, metadata, notes)
    body = assemble(runs, positions, waterline, notation, settings, metadata, notes)
    if waterline is None and body.waterline is not None:
        level = notation.format(-body.waterline if body.heights == "down" else body.waterline)
        notes.append(f"The design waterline is the table's own, at {level} (offsets.waterline).")
    offsets = finish_offsets(source, body, angles, notation, along, settings, metadata, notes)
    used = {run.label.name for run in runs}
    left_out = [run for run in every if run.label.name not in used]
    return replace(offsets, coaming=_coaming(left_out, positions))


def _coaming(
    left_out: list[Run], positions: Mapping[str, float]
) -> tuple[tuple[float, float], ...]:
    """It is no part of the shell, but a deck is cut to it."""
    for run in left_out:
        if run.measure is Measure.BREADTH and "coaming" in run.label.name.lower():
            found = sorted(
                (positions[name], y) for name, y in run.values.items() if name in positions
            )
            return tuple(found) if len(found) > 1 else ()
    return ()


def _check_names(table: TextTable, settings: TableSettings) -> None:
    """A misspelt name in the settings would otherwise change nothing, and say nothing."""
    labels = [row.label for row in table.rows]
    known = {name_key(name) for label in labels for name in (label.text, label.name, label.mark)}
    for key in ("chines", "ignore", "levels", "diagonals", "below", "roles"):
        for name in getattr(settings, key) or ():
            if name_key(name) not in known:
                raise unknown_name(key, name, (label.name for label in labels if label.name))


def _take_out_rows(table: TextTable, settings: TableSettings, notes: list[str]) -> dict[str, Entry]:
    """Remove the rows that are ignored and those of spacings and angles; return the angles."""
    ignored = [row for row in table.rows if any(map(row.label.answers_to, settings.ignore))]
    if ignored:
        notes.append(f"Left out: {listed([row.label.name for row in ignored])} (offsets.ignore).")
    rows = [row for row in table.rows if row not in ignored and not is_total(row.label.text)]
    totals = [name for name in table.headers if is_total(name)]
    for name in totals:
        table.drop_station(name)
    if totals := totals + [row.label.text for row in table.rows if is_total(row.label.text)]:
        notes.append(f"Left out, as sums and not offsets: {listed(totals)}.")
    table.spacings = next((row for row in rows if is_spacing_row(row.label)), None)
    rows = [row for row in rows if row is not table.spacings]
    table.rows = [row for row in rows if row.measure is not Measure.ANGLE]
    angles = [row.entries for row in rows if row.measure is Measure.ANGLE]
    return {name: entry for entries in angles for name, entry in entries.items()}
