"""The jobs that a build is made of. Each writes its own files, and none needs another's.

They import what they need when they start, since each may be run in a process of its own.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from loftsman.builders.forms import Forms
from loftsman.core.check import Check
from loftsman.core.units import Units
from loftsman.design.boat import Boat
from loftsman.pipeline.registry import BUILDERS

if TYPE_CHECKING:
    from loftsman.builders.keel.ballast import Ballast
    from loftsman.pipeline.kits import WrittenKit
    from loftsman.studies.study import Study

HULL, LINES, FIGURES = "hull", "lines", "figures"
STEPS = {
    HULL: "Making the solid, and reading it back",
    LINES: "Drawing her lines",
    FIGURES: "Floating and heeling her",
}
LONGEST = ("lifts", "moulds", "panels", "print", "keel", "planks")  # as they usually rank


@dataclass(frozen=True, eq=False)
class BuildContext:
    """What every job works from, and the folder that it writes in."""

    boat: Boat
    forms: Forms
    ballast: Ballast | None
    folder: Path


@dataclass(frozen=True, eq=False)
class JobResult:
    checks: tuple[Check, ...] = ()
    studies: Mapping[str, Study] = field(default_factory=dict)
    written: WrittenKit | None = None


def job_order(builders: Collection[str]) -> list[str]:
    """The long jobs at the two ends and the short between, so that processes finish together."""
    ranked = [name for name in dict.fromkeys((*LONGEST, *builders)) if name in builders]
    return [*ranked[::2], HULL, LINES, FIGURES, *reversed(ranked[1::2])]


def describe_job(job: str) -> str:
    return STEPS.get(job, f"Making, nesting and writing the {job}")


def run_job(context: BuildContext, job: str) -> JobResult:
    """`job` is one of `STEPS`, or the name of a builder."""
    if job == HULL:
        return _hull(context.boat, context.forms, context.folder)
    if job == LINES:
        _lines(context)
        return JobResult()
    if job == FIGURES:
        _hydrostatics(context.boat, context.folder)
        return JobResult(studies=_studies(context))
    return _kit(context, job)


def _hull(boat: Boat, forms: Forms, folder: Path) -> JobResult:
    from loftsman.analysis.verify.table_volume import check_loft
    from loftsman.analysis.verify.written_files import check_step, check_stl
    from loftsman.exports.formats.step import write_step
    from loftsman.exports.formats.stl import write_stl

    step, stl = folder / "hull.step", folder / "hull.stl"
    write_stl(forms.mesh, stl)
    write_step(forms.solid, step)
    checks = [
        *check_step(boat.hull, step, boat.waterline),
        *check_stl(boat.hull, stl, boat.waterline),
    ]
    checks += boat.checks
    if boat.loft.reading is not None:
        scale, slips = boat.design.hull.scale, [suspect.cell for suspect in boat.loft.suspects]
        lofted = boat.loft.hull.mapped(scale)  # as the table has her, before any reshaping
        level = lofted.waterline or 0.0
        checks += check_loft(boat.loft.reading.offsets, lofted, level, scale=scale, left_out=slips)
    return JobResult(tuple(checks))


def _lines(context: BuildContext) -> None:
    from loftsman.exports.formats.by_suffix import SUFFIXES, write_drawing
    from loftsman.exports.formats.tables import write_csv
    from loftsman.exports.pictures.fairness import draw_fairness
    from loftsman.exports.pictures.render import off_the_bow, render
    from loftsman.offsets.write import format_table
    from loftsman.pipeline.plans import body_plan_of, lines_plan_of
    from loftsman.studies import summary

    boat, folder = context.boat, context.folder
    plan = lines_plan_of(boat, context.ballast)
    for suffix in SUFFIXES:
        write_drawing(plan, folder / f"lines-plan{suffix}")
    write_drawing(body_plan_of(boat), folder / "body-plan.pdf")
    (folder / "faired-offsets.csv").write_bytes(format_table(boat.faired_offsets()).encode())
    if misfits := summary.misfit_table(boat):
        write_csv(misfits, Units(boat.units.imperial, model=True), folder / "misfits.csv")
    draw_fairness(boat.hull, boat.design.name, folder / "fairness.png")
    azimuth = off_the_bow(boat.hull.bow)
    render([context.forms.mesh], folder / "hull.png", azimuth=azimuth, waterline=boat.waterline)


def _hydrostatics(boat: Boat, folder: Path) -> None:
    from loftsman.exports.formats.tables import write_csv
    from loftsman.exports.pictures.plots import plot_area_curve, plot_hydrostatic_curves
    from loftsman.studies import summary

    afloat, draughts, name = boat.hydrostatics(), boat.over_draughts(), boat.design.name
    write_csv(summary.draught_table(draughts), boat.units, folder / "hydrostatics.csv")
    write_csv(summary.area_table(afloat), boat.units, folder / "curve-of-areas.csv")
    plot_hydrostatic_curves(draughts, afloat, name, boat.units, folder / "hydrostatics.svg")
    plot_area_curve(afloat, name, boat.units, folder / "curve-of-areas.svg")


def _studies(context: BuildContext) -> dict[str, Study]:
    from loftsman.studies.context import StudyContext
    from loftsman.studies.registry import write_studies

    return write_studies(StudyContext(context.boat, context.forms.mesh), context.folder)


def _kit(context: BuildContext, builder: str) -> JobResult:
    from loftsman.pipeline.kits import write_kit

    boat, forms = context.boat, context.forms
    written = write_kit(boat, BUILDERS[builder](boat, forms), context.folder / builder, forms)
    return JobResult(written.kit.checks, written=written)
