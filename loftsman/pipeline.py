"""From a lofted design to a built folder."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import asdict, dataclass
from importlib.metadata import version
from os import PathLike
from pathlib import Path
from typing import TypeAlias

from loftsman import orders, summary
from loftsman.analysis.check import Check
from loftsman.analysis.crosschecks import check_step, check_stl
from loftsman.analysis.figures import Figure
from loftsman.analysis.hydrostatics import Hydrostatics
from loftsman.analysis.simpson import check_loft
from loftsman.boat import Boat
from loftsman.builders.forms import Forms
from loftsman.builders.keel.ballast import Ballast
from loftsman.builders.part import Kit
from loftsman.errors import InputError
from loftsman.exports import folder as folders
from loftsman.exports.formats import SUFFIXES, write_drawing
from loftsman.exports.picture import render
from loftsman.exports.plots import write_area_curve, write_hydrostatic_curves
from loftsman.exports.step import write_step
from loftsman.exports.stl import write_stl
from loftsman.exports.tables import write_csv
from loftsman.geometry.appendages.fitting import APPENDAGES
from loftsman.geometry.mesh import default_tolerance
from loftsman.kits import WrittenKit, write_kit
from loftsman.offsets.write import format_table
from loftsman.plans import body_plan_of, lines_plan_of
from loftsman.rating import write_rating
from loftsman.sailing.study import Study
from loftsman.sailing.trial import Trial
from loftsman.sailing.write import write_trial
from loftsman.weighing.ballast import ballast_of
from loftsman.weighing.checks import check_casting

Progress: TypeAlias = Callable[[str], None]

# Each builder, under the name of the design section that starts it and the folder that it fills.
BUILDERS: Mapping[str, orders.Order] = {
    "lifts": orders.from_section("lifts", "loftsman.builders.lifts:make_lifts"),
    "moulds": orders.moulds_for,
    "planks": orders.planks_for,
    "print": orders.from_section("print", "loftsman.builders.printing:make_print"),
    "panels": orders.from_section("panels", "loftsman.builders.panels:make_panels"),
    "keel": orders.keel_for,
    **{kind: orders.appendage(kind) for kind in APPENDAGES},
}
FAILED_FOLDER = "failed"
FAILED_NOTICE = "FAILED.txt"


@dataclass(frozen=True, eq=False)
class Build:
    """A finished build. `files` are relative to `folder`, and `kits` are by builder."""

    folder: Path
    files: tuple[str, ...]
    hydrostatics: Hydrostatics
    kits: Mapping[str, Kit]
    checks: tuple[Check, ...]
    studies: Mapping[str, Study]

    @property
    def passed(self) -> bool:
        """Whether every check passed. Cut nothing from a build that did not."""
        return all(check.passed for check in self.checks)


def build(
    boat: Boat,
    folder: str | PathLike[str] | None = None,
    *,
    only: Collection[str] | None = None,
    progress: Progress = lambda step: None,
) -> Build:
    """Write the hull, her drawings and her kits, and check them.

    `folder` defaults to "<design file's stem>-build". `only` names the builders to run.
    `progress` is told of each step as it starts. A failed check raises nothing: see
    `Build.passed`. Such a build never replaces a good one, but goes in "failed" within it.
    """
    target = Path(f"{boat.source.stem}-build" if folder is None else folder)
    builders = _chosen(boat, only)
    afloat = boat.hydrostatics()
    forms = Forms(boat.hull, boat.design.hull.chord_tolerance or default_tolerance(boat.hull))
    # A keel that cannot be cast is refused before the long wait.
    ballast = ballast_of(boat) if "keel" in builders else None
    with folders.staging(target) as stage:
        checks = _write_hull(boat, forms, stage, progress)
        _write_lines(boat, forms, ballast, stage, progress)
        _write_hydrostatics(boat, afloat, stage, progress)
        progress("Heeling her")
        studies = write_trial(Trial(boat, forms.mesh), stage) | write_rating(boat, stage)
        written = {}
        for name in builders:
            progress(f"Making the {name}")
            kit = BUILDERS[name](boat, forms)
            progress(f"Nesting and writing the {name}: {len(kit.parts)} parts")
            written[name] = write_kit(boat, kit, stage / name, forms.tolerance)
            checks += written[name].kit.checks
        if ballast is not None:
            checks += check_casting(boat, forms.mesh, stage / "keel")
        kits = {name: each.kit for name, each in written.items()}

        failed = [check.name for check in checks if not check.passed]
        if failed:
            notice = ["Cut nothing from this folder. These checks failed:", *failed, ""]
            (stage / FAILED_NOTICE).write_text("\n".join(notice), encoding="utf-8")
        keep_earlier = failed and (folders.read_manifest(target) or {}).get("passed")
        place = target / FAILED_FOLDER if keep_earlier else target
        files = tuple(sorted([*folders.files_in(stage), folders.MANIFEST]))
        built = Build(place, files, afloat, kits, tuple(checks), studies)
        manifest = summary.to_json(_manifest(boat, built, written))
        (stage / folders.MANIFEST).write_bytes(f"{manifest}\n".encode())
        folders.publish(stage, place)
        if not keep_earlier:
            folders.withdraw(target / FAILED_FOLDER)
    return built


def _chosen(boat: Boat, only: Collection[str] | None) -> list[str]:
    present = [name for name in BUILDERS if getattr(boat.design, name) is not None]
    for name in only or ():
        if name not in (*BUILDERS, "hull"):
            raise InputError(
                f'--only: there is no "{name}". Choose from: hull, {", ".join(BUILDERS)}.'
            )
        if name in BUILDERS and name not in present:
            raise InputError(f"--only {name}: {boat.source} has no [{name}] section.")
    return [name for name in present if only is None or name in only]


def _write_hull(boat: Boat, forms: Forms, folder: Path, progress: Progress) -> list[Check]:
    step, stl = folder / "hull.step", folder / "hull.stl"
    progress("Making the mesh and the solid")
    write_stl(forms.mesh, stl)
    write_step(forms.solid, step)
    progress("Reading them back to check them")
    checks = [
        *check_step(boat.hull, step, boat.waterline),
        *check_stl(boat.hull, stl, boat.waterline),
    ]
    if boat.offsets is not None:
        scale, slips = boat.design.hull.scale, [suspect.cell for suspect in boat.loft.suspects]
        lofted = boat.loft.hull.mapped(scale)  # as the table has her, before any reshaping
        level = lofted.waterline or 0.0
        checks += check_loft(boat.offsets, lofted, level, scale=scale, left_out=slips)
    return checks


def _write_lines(
    boat: Boat, forms: Forms, ballast: Ballast | None, folder: Path, progress: Progress
) -> None:
    progress("Drawing the lines")
    plan = lines_plan_of(boat, ballast)
    for suffix in SUFFIXES:
        write_drawing(plan, folder / f"lines-plan{suffix}")
    write_drawing(body_plan_of(boat), folder / "body-plan.pdf")
    table = format_table(boat.faired_offsets())
    (folder / "faired-offsets.csv").write_bytes(table.encode())
    off_the_bow = -125.0 if boat.hull.bow == "low-x" else -55.0
    render([forms.mesh], folder / "hull.png", azimuth=off_the_bow, waterline=boat.waterline)


def _write_hydrostatics(boat: Boat, afloat: Hydrostatics, folder: Path, progress: Progress) -> None:
    progress("Floating her at each draught")
    draughts = boat.over_draughts()
    write_csv(summary.draught_table(draughts), boat.units, folder / "hydrostatics.csv")
    write_csv(summary.area_table(afloat), boat.units, folder / "curve-of-areas.csv")
    name = boat.design.name
    write_hydrostatic_curves(draughts, afloat, name, boat.units, folder / "hydrostatics.svg")
    write_area_curve(afloat, name, boat.units, folder / "curve-of-areas.svg")


def _manifest(boat: Boat, built: Build, written: Mapping[str, WrittenKit]) -> dict[str, object]:
    def by_name(figures: tuple[Figure, ...]) -> dict[str, float]:
        return {figure.name.lower().replace(" ", "_"): figure.value for figure in figures}

    return {
        "generator": folders.GENERATOR,
        "version": version("loftsman"),
        "name": boat.design.name,
        "passed": built.passed,
        "assumptions": boat.assumptions,
        "suspects": summary.suspect_records(boat),
        "misfits": by_name(summary.misfits(boat)),
        "particulars": by_name(summary.particulars(boat)),
        "hydrostatics": asdict(built.hydrostatics),
        **{name: study.record for name, study in built.studies.items()},
        "checks": [asdict(check) | {"passed": check.passed} for check in built.checks],
        "kits": {
            name: {
                "figures": by_name(kit.figures),
                "notes": kit.notes,
                "files": written[name].files,
            }
            for name, kit in built.kits.items()
        },
        "parts": [part for each in written.values() for part in each.parts],
        "sheets": [sheet for each in written.values() for sheet in each.sheets],
        "files": built.files,
    }
