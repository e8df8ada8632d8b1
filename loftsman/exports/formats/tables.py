"""Tables of figures as text in a report's units, and as CSV."""

import csv
import re
from pathlib import Path

from loftsman.core.figures import Table
from loftsman.core.units import Units
from loftsman.exports.formats.drawing import printable

# A spreadsheet runs whatever starts so, unless it is a mere signed number or a dash.
_FORMULA = re.compile(r"\s*[=@]|\s*[+-](?![\d.]*$)")


def as_text(table: Table, units: Units, digits: int = 4) -> list[list[str]]:
    """The headings, each with its column's unit, and then the rows."""
    column_units = [units.unit(measure) if measure else None for measure in table.columns.values()]
    headings = [
        f"{heading} ({unit.symbol})" if unit and unit.symbol else heading
        for heading, unit in zip(table.columns, column_units, strict=True)
    ]
    rows = [
        [
            unit.figure(cell, digits) if unit and not isinstance(cell, str) else str(cell)
            for cell, unit in zip(row, column_units, strict=True)
        ]
        for row in table.rows
    ]
    return [headings, *rows]


def write_csv(table: Table, units: Units, path: Path) -> None:
    # Without the byte-order mark, Excel misreads "³".
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file).writerows(as_text(table, units, digits=6))


def without_formulas(table: Table) -> Table:
    """The table with an apostrophe before any text that a spreadsheet would take to be one."""
    rows = tuple(
        tuple(_inert(cell) if isinstance(cell, str) else cell for cell in row) for row in table.rows
    )
    return Table(table.name, {_inert(name): unit for name, unit in table.columns.items()}, rows)


def _inert(text: str) -> str:
    text = printable(text)
    return f"'{text}" if _FORMULA.match(text) else text
