"""A finished sweep, and its table and plot."""

import csv
from collections.abc import Mapping
from dataclasses import dataclass
from math import nan
from os import PathLike
from pathlib import Path

from loftsman.core.figures import Table
from loftsman.core.units import Measure, Units
from loftsman.exports.formats.tables import without_formulas
from loftsman.exports.pictures.sweep_plot import plot_sweep
from loftsman.pipeline.sweeps.ranges import in_digits, on_one_scale
from loftsman.studies.study import Study

MOST_SHOWN = 20  # cases, on a screen


@dataclass(frozen=True)
class Case:
    """The `values` that the swept keys had, and then either `figures`, in SI, or an `error`."""

    values: Mapping[str, object]
    figures: Mapping[str, float]
    error: str | None = None


@dataclass(frozen=True)
class Sweep:
    """`cases` are in order, the last key changing fastest. `measures` names every figure."""

    name: str
    cases: tuple[Case, ...]
    measures: Mapping[str, Measure]
    units: Units

    def write(self, folder: str | PathLike[str]) -> tuple[Path, Path]:
        """Write sweep.csv and sweep.svg, in the design's units, and return their paths."""
        table, plot = Path(folder, "sweep.csv"), Path(folder, "sweep.svg")
        table.parent.mkdir(parents=True, exist_ok=True)
        text = without_formulas(self._table(digits=6))
        # Without the byte-order mark, Excel misreads "²".
        with table.open("w", encoding="utf-8-sig", newline="") as file:
            csv.writer(file).writerows([text.columns, *text.rows])
        self._plot(plot)
        return table, plot

    def study(self) -> Study:
        """For a screen: the first cases, the figures that change, and why any failed."""
        whole, failed = self._table(digits=4), [case for case in self.cases if case.error]
        wanted = {*self.cases[0].values, *map(self._heading, self._changing())}
        kept = [index for index, heading in enumerate(whole.columns) if heading in wanted]
        brief = Table(
            "Cases" if len(self.cases) <= MOST_SHOWN else f"The first {MOST_SHOWN} cases",
            dict.fromkeys(heading for heading in whole.columns if heading in wanted),
            tuple(tuple(row[index] for index in kept) for row in whole.rows[:MOST_SHOWN]),
        )
        notes = tuple(f"{_label(case.values)}: {case.error}" for case in failed[:MOST_SHOWN])
        title = f"{self.name}: {len(self.cases)} cases, of which {len(failed)} failed"
        return Study(title, {}, (), (brief,), notes)

    def _heading(self, figure: str) -> str:
        symbol = self.units.unit(self.measures[figure]).symbol
        return f"{figure} ({symbol})" if symbol else figure

    def _shown(self, case: Case, figure: str) -> float:
        return case.figures.get(figure, nan) / self.units.unit(self.measures[figure]).size

    def _table(self, digits: int) -> Table:
        """All as text, since a case that failed has no figures."""
        headings = [*self.cases[0].values, *map(self._heading, self.measures), "error"]
        rows = tuple(
            (
                *map(str, case.values.values()),
                *(
                    in_digits(self._shown(case, name), digits) if name in case.figures else ""
                    for name in self.measures
                ),
                case.error or "",
            )
            for case in self.cases
        )
        return Table(self.name, dict.fromkeys(headings), rows)

    def _changing(self) -> list[str]:
        """The figures that differ from case to case; all of them, if none does."""

        def changes(name: str) -> bool:
            return len({f"{c.figures[name]:.5g}" for c in self.cases if name in c.figures}) > 1

        return list(filter(changes, self.measures)) or list(self.measures)

    def _plot(self, path: Path) -> None:
        """The first key runs along each panel, with a line for each setting of the others."""
        first = next(iter(self.cases[0].values))
        steps = list(dict.fromkeys(str(case.values[first]) for case in self.cases))
        places, unit = on_one_scale(steps) or (steps, "")
        lines: dict[str, dict[str, Case]] = {}
        for case in self.cases:
            others = {key: value for key, value in case.values.items() if key != first}
            lines.setdefault(_label(others), {})[str(case.values[first])] = case
        panels = {
            self._heading(name): {
                label: [self._shown(line[step], name) for step in steps]
                for label, line in lines.items()
            }
            for name in self._changing()
        }
        failed = sum(case.error is not None for case in self.cases)
        title = f"{self.name}: {len(self.cases)} cases"
        title += f", of which {failed} failed and are left out" if failed else ""
        plot_sweep(title, f"{first} ({unit})" if unit else first, places, panels, path)


def _label(values: Mapping[str, object]) -> str:
    return ", ".join(f"{key} = {value}" for key, value in values.items())
