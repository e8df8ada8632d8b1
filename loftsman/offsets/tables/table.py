"""A table as text: its stations, and each line's cells, not yet measured."""

from dataclasses import dataclass, field
from typing import TypeAlias

from loftsman.offsets.text.cells import Entry, is_value, is_word
from loftsman.offsets.text.labels import LineLabel, Measure

Grid: TypeAlias = list[list[Entry]]


@dataclass(frozen=True)
class TableRow:
    """One line's cells that are not blank, by station name.

    `left_off` gives the file's row for each station whose cell that row stops short of.
    """

    label: LineLabel
    measure: Measure | None
    entries: dict[str, Entry]
    left_off: dict[str, int] = field(default_factory=dict)


@dataclass
class TextTable:
    """A table with its stations across the top.

    `headers` holds the cell that names each station. `remarks` is the text around the
    offsets, and `titles` the labels of headers and headings, which may state a unit.
    """

    headers: dict[str, Entry] = field(default_factory=dict)
    positions: dict[str, Entry] = field(default_factory=dict)
    position_label: LineLabel | None = None
    spacings: TableRow | None = None
    rows: list[TableRow] = field(default_factory=list)
    remarks: list[Entry] = field(default_factory=list)
    titles: list[LineLabel] = field(default_factory=list)

    def drop_station(self, name: str) -> None:
        for cells in (self.headers, self.positions, *(row.entries for row in self.rows)):
            cells.pop(name, None)
        for row in self.rows:
            row.left_off.pop(name, None)


def written(line: list[Entry]) -> list[Entry]:
    return [entry for entry in line if entry.text]


def holds_data(line: list[Entry]) -> bool:
    values = sum(is_value(entry.text) for entry in line)
    return values >= 2 and values >= sum(is_word(entry.text) for entry in line) - 2
