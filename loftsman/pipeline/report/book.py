"""The book's contents, in the order that they are read."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Protocol

from loftsman.analysis.upright.hydrostatics import Hydrostatics
from loftsman.builders.part import Kit
from loftsman.core.check import Check
from loftsman.core.units import Units
from loftsman.design.boat import Boat
from loftsman.exports.html.document import (
    Block,
    Chapter,
    Document,
    Figures,
    HullView,
    Notes,
    Picture,
    ViewedPart,
)
from loftsman.exports.html.write import write_book
from loftsman.exports.pictures.render import WOODS
from loftsman.geometry.meshes.triangulation import triangulate
from loftsman.pipeline.report import blocks, building
from loftsman.pipeline.report.kits import Record, kit_chapter
from loftsman.rules.scantlings.compare import CAUTION
from loftsman.studies import scantlings, summary
from loftsman.studies.study import Study

if TYPE_CHECKING:
    from loftsman.pipeline.whole_boat import WholeBoat

REPORT = "report.html"

_COARSE = 1 / 2500  # of her length: the chord tolerance of the view, under half a pixel
_HEADLINE = ("Length overall", "LWL", "Beam", "Draught", "Displacement")


class Results(Protocol):
    """As much of a build as the book tells."""

    @property
    def hydrostatics(self) -> Hydrostatics: ...
    @property
    def studies(self) -> Mapping[str, Study]: ...
    @property
    def kits(self) -> Mapping[str, Kit]: ...
    @property
    def checks(self) -> tuple[Check, ...]: ...
    @property
    def inconclusive(self) -> tuple[Check, ...]: ...
    @property
    def whole(self) -> WholeBoat: ...


def write_report(boat: Boat, built: Results, manifest: Record, folder: Path) -> None:
    """Into the `folder` that holds the rest of the build. `manifest` is its build.json."""
    write_book(book_of(boat, built, manifest, folder), folder / REPORT)


def book_of(boat: Boat, built: Results, manifest: Record, folder: Path) -> Document:
    units, files, afloat = boat.units, manifest["files"], built.hydrostatics
    whole = built.whole
    sizes = (*summary.particulars(boat), *summary.hydrostatic_figures(afloat))
    said = dict(blocks.figure_block(sizes, units).pairs)
    sections = (
        _suspects(boat),
        building.construction_chapter(whole, files),
        building.buying_chapter(whole, files),
        building.cutting_chapter(whole, files, units),
        building.doing_chapter(whole),
        *(kit_chapter(name, kit, manifest, units) for name, kit in built.kits.items()),
        _particulars(boat, afloat, files),
        _lines(boat, files),
        _hydrostatics(files),
        *(_study(study, folder, units) for study in built.studies.values() if study.in_the_book),
        Chapter("Scantlings", tuple(_scantlings(boat)) if _is_plank_on_frame(boat) else ()),
        Chapter("Assumptions", (Notes(boat.assumptions),)),
        _checks((*built.checks, *built.inconclusive), units),
    )
    return Document(
        title=boat.design.name,
        subtitle=_subtitle(boat, built.checks),
        alarm=_alarm(built.checks),
        model=_model(boat, whole),
        headline=Figures(tuple((name, said[name]) for name in _HEADLINE)),
        sections=sections,
        colophon=f"Made by Loftsman {manifest['version']} from {boat.source.name}. "
        "The links lead to files in the folder that this page was built in.",
    )


def _subtitle(boat: Boat, checks: Sequence[Check]) -> str:
    scale = boat.design.hull.scale
    ratio = f"1:{1 / scale:.4g}" if scale < 1 else f"{scale:.4g}:1"
    passed = sum(check.passed for check in checks)
    count = f"All {passed}" if passed == len(checks) else f"Only {passed} of {len(checks)}"
    title = f"The builder's book{'' if scale == 1 else f', at {ratio}'}."
    return f"{title} {count} checks passed. {summary.suspects_warning(boat)}".strip()


def _alarm(checks: Sequence[Check]) -> Notes | None:
    failed = tuple(summary.failures(checks))
    title = f"FAILED: {len(failed)} of {len(checks)} checks. Cut nothing from this folder."
    return Notes(failed, title) if failed else None


def _model(boat: Boat, whole: WholeBoat) -> HullView:
    # In profile her bow is to the right, as on the lines plan. The first view is the still's.
    quarter, ahead = (-125.0, 180.0) if boat.hull.bow == "low-x" else (-55.0, 0.0)
    views = (
        ("Off the bow", quarter, 28.0 if whole.proved else 15.0),
        ("Profile", ahead - 90, 0.0),
        ("Ahead", ahead, 0.0),
        ("Astern", ahead + 180, 0.0),
        *([("Above", ahead - 90, 90.0)] if whole.proved else []),
        ("Below", ahead - 90, -90.0),
    )
    if whole.proved is not None:
        still = Picture("boat.png", f"{boat.design.name} as she will be built")
        steps = tuple((step.title, step.inverted) for step in whole.steps)
        return HullView(building.viewed_parts(whole, boat.hull.length), None, views, still, steps)
    hull = ViewedPart("Hull", triangulate(boat.hull, _COARSE * boat.hull.length), WOODS[0])
    return HullView(
        (hull,), boat.waterline, views, Picture("hull.png", f"{boat.design.name}'s hull")
    )


def _named(files: Sequence[str], *stems: str) -> list[str]:
    return [path for stem in stems for path in files if path.rpartition(".")[0] == stem]


def _particulars(boat: Boat, afloat: Hydrostatics, files: Sequence[str]) -> Chapter:
    water = boat.units.format(afloat.density, "density")
    title = f"On her design waterline, in water of {water}"
    return Chapter(
        "Particulars",
        (
            blocks.figure_block(summary.particulars(boat), boat.units),
            blocks.figure_block(summary.hydrostatic_figures(afloat), boat.units, title),
            blocks.by_name(_named(files, "hull", "build")),
        ),
    )


def _lines(boat: Boat, files: Sequence[str]) -> Chapter:
    table_units = Units(boat.units.imperial, model=True)
    title = "Offsets from the faired surface, at the table's size"
    misfits = summary.misfit_table(boat)
    each = [replace(blocks.in_decimals(misfits, table_units), folded=True)] if misfits else []
    return Chapter(
        "Lines plan",
        (
            Picture("lines-plan.svg", "Her lines. Measure from the PDF or the DXF, not from this."),
            blocks.by_name(_named(files, "lines-plan", "body-plan", "faired-offsets", "misfits")),
            blocks.figure_block(summary.misfits(boat), table_units, title),
            *each,
            Picture("fairness.png", "In a fair hull the stripes flow, and the combs swell evenly."),
        ),
    )


def _suspects(boat: Boat) -> Chapter:
    fields = ("station", "line", "given", "suggested", "slip", "place")
    rows = [[suspect[field] for field in fields] for suspect in summary.suspect_records(boat)]
    headings = ["Station", "Line", "Given", "Fair", "Likely slip", "In the table"]
    advice = (
        "These lie too far from a fair hull to be believed, and she is faired past them. "
        "Compare them with the original; offsets.pin keeps one as given."
    )
    found = (Notes((advice,), warning=True), blocks.grid_block("", [headings, *rows]))
    return Chapter("Suspect offsets", found if rows else ())


def _hydrostatics(files: Sequence[str]) -> Chapter:
    tables = [path for path in _named(files, "hydrostatics", "curve-of-areas") if ".csv" in path]
    return Chapter(
        "Hydrostatics",
        (
            Picture(
                "hydrostatics.svg", "Upright and level. The dashed line is her design draught."
            ),
            Picture("curve-of-areas.svg", "The immersed area of each section."),
            blocks.by_name(tables),
        ),
    )


def _study(study: Study, folder: Path, units: Units) -> Chapter:
    plots, sheets = (
        [path for path in study.files if path.endswith(end)] for end in (".svg", ".csv")
    )
    # A study that has no table brief enough for a terminal has its working on file.
    tables = study.tables or [blocks.read_csv("", folder / path, units) for path in sheets]
    return Chapter(
        study.name,
        (
            blocks.figure_block(study.figures, units),
            Notes(study.notes),
            *(Picture(path, study.name) for path in plots),
            *(blocks.in_decimals(table, units) for table in tables),
            blocks.by_name(sheets),
        ),
    )


def _is_plank_on_frame(boat: Boat) -> bool:
    """Whether she is, or may be: the rules say nothing of a carved model or a plywood hull."""
    design = boat.design
    asked = "scantlings" in design.model_fields_set or design.moulds or design.planks
    return bool(asked) or not (boat.units.model or design.panels)


def _scantlings(boat: Boat) -> Iterator[Block]:
    found = scantlings.scantlings_of(boat)
    unit = "inches" if found.units.imperial else "millimetres"
    yield Notes((CAUTION,), warning=True)
    yield blocks.figure_block(scantlings.entered_with(found), found.units)
    yield Notes(found.assumptions)
    title = f"In {unit} (square for areas): exact, and as stock"
    yield blocks.grid_block(title, scantlings.side_by_side(found))
    for name, schedule in found.schedules.items():
        woods = [f"{scantlings.in_words(key)}: {wood}." for key, wood in schedule.woods.items()]
        yield Notes((*schedule.warnings, *schedule.notes, *woods), name.capitalize())


def _checks(checks: Sequence[Check], units: Units) -> Chapter:
    rows = [summary.check_row(check, units) for check in checks]
    grid = blocks.grid_block("", [["", "Check", "Found", "Expected", "Within"], *rows])
    failed = frozenset(index for index, check in enumerate(checks) if not check.passed)
    return Chapter("Checks", (replace(grid, alarms=failed),))
