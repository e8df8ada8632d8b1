"""From a lofted design to a built folder."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import asdict, dataclass
from importlib.metadata import version
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from loftsman.analysis.upright.hydrostatics import Hydrostatics
from loftsman.builders.forms import Forms
from loftsman.builders.part import Kit
from loftsman.core.check import Check
from loftsman.core.errors import InputError
from loftsman.core.figures import Figure
from loftsman.design.boat import Boat
from loftsman.exports.formats.strict_json import to_json
from loftsman.pipeline import folder as folders
from loftsman.pipeline import jobs
from loftsman.pipeline.parallel import run_jobs
from loftsman.pipeline.registry import BUILDERS
from loftsman.pipeline.report.book import REPORT, write_report
from loftsman.studies import summary
from loftsman.studies.study import Study
from loftsman.studies.weights.ballast import ballast_of

if TYPE_CHECKING:
    from loftsman.pipeline.kits import WrittenKit
    from loftsman.pipeline.whole_boat import WholeBoat

Progress: TypeAlias = Callable[[str], None]

FAILED_FOLDER = "failed"
FAILED_NOTICE = "FAILED.txt"


@dataclass(frozen=True, eq=False)
class Build:
    """A finished build. `files` are relative to `folder`, and `kits` are by builder.

    `inconclusive` are checks that did not fail, but were too coarse to be counted as passed.
    """

    folder: Path
    files: tuple[str, ...]
    hydrostatics: Hydrostatics
    kits: Mapping[str, Kit]
    checks: tuple[Check, ...]
    studies: Mapping[str, Study]
    whole: "WholeBoat"
    inconclusive: tuple[Check, ...] = ()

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
    processes: int = 1,
) -> Build:
    """Write the hull, her drawings and her kits, and check them.

    `folder` defaults to "<design file's stem>-build". `only` names the builders to run.
    `progress` is told of each step as it starts. With more `processes` than one the work is
    shared out, and a script must then guard its top level with `if __name__ == "__main__"`.

    A failed check raises nothing: see `Build.passed`. Such a build never replaces a good one,
    but goes in "failed" within it.
    """
    target = Path(f"{boat.source.stem}-build" if folder is None else folder)
    builders = _chosen(boat, only)
    afloat = boat.hydrostatics()
    forms = Forms(boat.hull, boat.chord_tolerance)
    # A keel that cannot be cast is refused before the long wait.
    ballast = ballast_of(boat) if "keel" in builders else None
    with folders.staging(target) as stage:
        context, queue = jobs.BuildContext(boat, forms, ballast, stage), jobs.job_order(builders)
        results = run_jobs(
            jobs.run_job, context, queue, processes, lambda job: progress(jobs.describe_job(job))
        )
        written = {name: kit for name in builders if (kit := results[name].written)}
        if written:
            progress("Putting her together")
        whole = _whole_boat(boat, written, stage)
        made = [check for job in (jobs.HULL, *builders) for check in results[job].checks]
        made += whole.checks
        checks = [check for check in made if check.conclusive]
        inconclusive = tuple(check for check in made if not check.conclusive)
        studies = results[jobs.FIGURES].studies
        kits = {name: each.kit for name, each in written.items()}

        failed = write_failure(checks, stage)
        keep_earlier = failed and (folders.read_manifest(target) or {}).get("passed")
        place = target / FAILED_FOLDER if keep_earlier else target
        files = tuple(sorted([*folders.files_in(stage), folders.MANIFEST, REPORT]))
        built = Build(place, files, afloat, kits, tuple(checks), studies, whole, inconclusive)
        manifest = _manifest(boat, built, written)
        (stage / folders.MANIFEST).write_bytes(f"{to_json(manifest)}\n".encode())
        progress("Writing the book")
        write_report(boat, built, manifest, stage)
        folders.publish(stage, place)
        if not keep_earlier:
            folders.withdraw(target / FAILED_FOLDER)
    return built


def _whole_boat(boat: Boat, written: Mapping[str, "WrittenKit"], folder: Path) -> "WholeBoat":
    from loftsman.pipeline.whole_boat import write_whole_boat  # which loads the CAD kernel

    return write_whole_boat(boat, written, folder)


def write_failure(checks: Collection[Check], folder: Path) -> bool:
    """Leave a warning in the folder if any check failed, and say whether one did."""
    failed = summary.failures(checks)
    if failed:
        notice = ["Cut nothing from this folder. These checks failed:", *failed, ""]
        (folder / FAILED_NOTICE).write_text("\n".join(notice), encoding="utf-8")
    return bool(failed)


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


def _manifest(boat: Boat, built: Build, written: Mapping[str, "WrittenKit"]) -> dict[str, object]:
    def by_name(figures: tuple[Figure, ...]) -> dict[str, float]:
        return {figure.name.lower().replace(" ", "_"): figure.value for figure in figures}

    return {
        "generator": folders.GENERATOR,
        "version": version("loftsman"),
        "name": boat.design.name,
        "passed": built.passed,
        "assumptions": boat.assumptions,
        "suspects": summary.suspect_records(boat),
        "guesses": [asdict(guess) for guess in boat.loft.guesses],
        "misfits": by_name(summary.misfits(boat)),
        "particulars": by_name(summary.particulars(boat)),
        "hydrostatics": asdict(built.hydrostatics),
        **{name: study.record for name, study in built.studies.items()},
        "checks": summary.check_records(built.checks),
        "inconclusive": [asdict(check) for check in built.inconclusive],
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
        **built.whole.record,
        "files": built.files,
    }
