"""Figures, tables and files, as a document's blocks in the design's units."""

import csv
import re
from collections.abc import Iterable, Sequence
from pathlib import Path, PurePosixPath

from loftsman.core.figures import Figure, Table
from loftsman.core.units import Measure, Units
from loftsman.exports.formats.tables import as_text
from loftsman.exports.html.document import Figures, Link, Links, TextGrid

_GUARD = re.compile(r"^'(?=\s*[-+=@])")  # what keeps a spreadsheet from running a cell


def figure_block(found: Sequence[Figure], units: Units, title: str = "") -> Figures:
    return Figures(tuple((f.name, units.format(f.value, f.measure)) for f in found), title)


def grid_block(title: str, lines: Sequence[Sequence[str]]) -> TextGrid:
    """The first of the `lines` is the headings."""
    headings, *rows = map(tuple, lines)
    return TextGrid(title, headings, tuple(rows))


def in_decimals(table: Table, units: Units) -> TextGrid:
    """For figures that are to be compared, or reckoned with."""
    return grid_block(table.name, as_text(table, units))


def off_the_rule(table: Table, units: Units) -> TextGrid:
    """For figures that are to be marked on wood: feet, inches and fractions, or millimetres."""

    def said(cell: float | str, measure: Measure | None) -> str:
        return str(cell) if isinstance(cell, str) or not measure else units.format(cell, measure)

    rows = [list(map(said, row, table.columns.values())) for row in table.rows]
    return grid_block(table.name, [list(table.columns), *rows])


def read_csv(name: str, path: Path, units: Units) -> Table:
    """What `write_csv` wrote, with its lengths in metres again and all else as text."""
    with path.open(encoding="utf-8-sig", newline="") as file:
        headings, *lines = csv.reader(file)
    unit = units.unit("length")
    mark = f" ({unit.symbol})"
    columns: dict[str, Measure | None] = {
        heading.removesuffix(mark): "length" if heading.endswith(mark) else None
        for heading in headings
    }
    rows = tuple(
        tuple(
            float(cell) * unit.size if measure else _GUARD.sub("", cell)
            for cell, measure in zip(line, columns.values(), strict=True)
        )
        for line in lines
    )
    return Table(name, columns, rows)


def by_name(paths: Iterable[str]) -> Links:
    return Links(tuple(Link(PurePosixPath(path).name, path) for path in paths))
