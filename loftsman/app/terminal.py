"""What the commands print."""

from __future__ import annotations

import textwrap
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

from rich.console import Console
from rich.padding import Padding
from rich.table import Table as Grid
from rich.text import Text

from loftsman.analysis.upright.hydrostatics import Hydrostatics
from loftsman.core.check import Check
from loftsman.core.figures import Figure, Table
from loftsman.core.units import Units
from loftsman.design.boat import Boat
from loftsman.exports.formats.drawing import printable
from loftsman.exports.formats.tables import as_text
from loftsman.studies import summary
from loftsman.studies.study import Study

if TYPE_CHECKING:
    from loftsman.pipeline.build import Build
    from loftsman.rules.scantlings.compare import Scantlings

_INDENT = 2
_GAP = 2
_ALARM = "bold red"


class Terminal:
    """Prints to one stream. Everything goes as `Text`, so nothing is ever read as markup."""

    def __init__(self, *, stderr: bool = False) -> None:
        self._console = Console(stderr=stderr)

    @contextmanager
    def progress(self) -> Iterator[Callable[[str], None]]:
        """A way to announce each step: by a spinner on a screen, or a line each in a log."""
        if self._console.is_terminal:
            with self._console.status("") as status:
                yield lambda step: status.update(Text(step))
        else:
            yield lambda step: self.line(f"{step}...")

    def line(self, text: str, style: str = "") -> None:
        self._console.print(Text(printable(text), style), soft_wrap=True)

    def heading(self, text: str, style: str = "bold") -> None:
        self.line("")
        self.line(text, style)

    def caveats(self, boat: Boat) -> None:
        """What was assumed of her, and which of her offsets were not believed."""
        if boat.assumptions:
            self.heading("Assumptions")
            self._notes(boat.assumptions)
        if suspects := summary.suspect_records(boat):
            self.heading("Suspect offsets, faired past (offsets.pin keeps one as given)", "yellow")
            fields = ("station", "line", "given", "suggested", "slip")
            rows = [[suspect[field] for field in fields] for suspect in suspects]
            self._grid([["Station", "Line", "Given", "Fair", "Likely slip"], *rows])

    def fit(self, boat: Boat) -> None:
        if misfits := summary.misfits(boat):
            table_units = Units(boat.units.imperial, model=True)
            self._figures("Offsets from the surface", misfits, table_units)

    def hydrostatics(self, boat: Boat, afloat: Hydrostatics) -> None:
        self._figures(boat.design.name, summary.particulars(boat), boat.units)
        title = f"Hydrostatics, in water of {boat.units.format(afloat.density, 'density')}"
        self._figures(title, summary.hydrostatic_figures(afloat), boat.units)

    def table(self, table: Table, units: Units) -> None:
        """A table, in as many blocks as the screen needs, each led by the first column."""
        self.heading(table.name)
        first, *rest = zip(*as_text(table, units), strict=True)
        blocks = [[first]]
        for column in rest:
            width = sum(max(map(len, cells)) + _GAP for cells in (*blocks[-1], column))
            if width + _INDENT > self._console.width and len(blocks[-1]) > 1:
                blocks.append([first])
            blocks[-1].append(column)
        for block in blocks:
            self._grid(list(zip(*block, strict=True)))
            self.line("")

    def scantlings(self, found: Scantlings) -> None:
        from loftsman.rules.scantlings.compare import CAUTION
        from loftsman.studies import scantlings

        if found.assumptions:
            self.heading("Assumptions")
            self._notes(found.assumptions)
        self._figures("Particulars", scantlings.entered_with(found), found.units)
        unit = "inches" if found.units.imperial else "millimetres"
        self.heading(f"Scantlings, in {unit} (square for areas): exact, and as stock")
        self._grid(scantlings.side_by_side(found))
        for name, schedule in found.schedules.items():
            self.heading(name.capitalize(), "yellow" if schedule.warnings else "bold")
            woods = [f"{scantlings.in_words(key)}: {wood}." for key, wood in schedule.woods.items()]
            self._notes([*schedule.warnings, *schedule.notes, *woods])
        self.heading("Caution")
        self._wrapped(CAUTION)

    def study(self, study: Study, units: Units, *, tables: bool = True) -> None:
        self._figures(study.name, study.figures, units)
        self._notes(study.notes)
        for table in study.tables if tables else ():
            self.table(table, units)

    def build(self, boat: Boat, built: Build) -> None:
        self.caveats(boat)
        self.fit(boat)
        self.hydrostatics(boat, built.hydrostatics)
        for study in built.studies.values():
            if study.printed != "nothing":
                self.study(study, boat.units, tables=study.printed == "tables")
        for name, kit in built.kits.items():
            count = sum(part.quantity for part in kit.parts)
            self._figures(f"{name.capitalize()}: {count} parts", kit.figures, boat.units)
            self._notes(kit.notes)
        self.checks((*built.checks, *built.inconclusive), boat.units)
        self.heading(f"Files, in {built.folder}")
        counts = Counter("".join(name.partition("/")[:2]) for name in built.files)
        names = [f"{name} ({n} files)" if "/" in name else name for name, n in counts.items()]
        self._wrapped(", ".join(names))
        if built.passed:
            self.heading(f"All {len(built.checks)} checks passed.", "bold green")
            if doubt := summary.suspects_warning(boat):
                self.line(doubt, "yellow")

    def failure(self, built: Build) -> None:
        failed = [check for check in built.checks if not check.passed]
        self.heading(f"FAILED: {len(failed)} of {len(built.checks)} checks.", _ALARM)
        self._notes(summary.failures(failed))
        self.line(f"Cut nothing from the files in {built.folder}.", _ALARM)

    def wrong_shape(self, boat: Boat) -> None:
        """The checks of her loft that failed, and how to see the places."""
        self.heading("FAILED: she is not her table's boat. Trust no figure of hers.", _ALARM)
        for check in (check for check in boat.checks if not check.passed):
            _, name, found, _, within = summary.check_row(
                check, Units(boat.units.imperial, model=True)
            )
            self._notes([f"{name}: {found}, where {within} is allowed. {check.advice}"])
        self.line(f'To see where: loftsman check "{boat.source}" --plot where.svg')

    def reading(self, boat: Boat) -> None:
        if rows := summary.reading_rows(boat):
            self.heading("The table is read as")
            self._grid(rows)

    def checks(self, checks: Iterable[Check], units: Units) -> None:
        if rows := [summary.check_row(check, units) for check in checks]:
            self.heading("Checks")
            self._grid([["", "", "Found", "Expected", "Within"], *rows])

    def _figures(self, title: str, figures: Sequence[Figure], units: Units) -> None:
        """Names and values, in two columns where there are many."""
        self.heading(title)
        cells = [[figure.name, units.format(figure.value, figure.measure)] for figure in figures]
        half = len(cells) if len(cells) < 8 else (len(cells) + 1) // 2
        rows = cells[:half]
        for row, more in zip(rows, cells[half:], strict=False):
            row += ["", *more]
        self._grid(rows)

    def _notes(self, notes: Iterable[str]) -> None:
        for note in notes:
            self._wrapped(note, bullet="- ")

    def _wrapped(self, text: str, bullet: str = "") -> None:
        first = " " * _INDENT + bullet
        wrapper = textwrap.TextWrapper(
            self._console.width, first, " " * len(first), break_on_hyphens=False
        )
        for line in wrapper.wrap(text):
            self.line(line)

    def _grid(self, rows: Sequence[Sequence[str]]) -> None:
        grid = Grid.grid(padding=(0, _GAP))
        for _ in range(max(map(len, rows), default=0)):
            grid.add_column(overflow="fold")  # a figure cut short would be a wrong one
        for row in rows:
            style = _ALARM if row[0] == "FAIL" else ""
            grid.add_row(*(Text(printable(cell), style) for cell in row))
        self._console.print(Padding.indent(grid, _INDENT))
