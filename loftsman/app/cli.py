"""The `loftsman` command: arguments in, messages out.

Each command imports what it needs when it runs, so that none waits for another's libraries.
"""

import io
import signal
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import loftsman
from loftsman.core.errors import InputError, LoftsmanError
from loftsman.core.units import parse_mass
from loftsman.exports.formats.drawing import printable

if TYPE_CHECKING:
    from loftsman.design.boat import Boat
    from loftsman.studies.study import Study

CHECK_FAILED = 1
BAD_INPUT = 2
INTERRUPTED = 130

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)

DesignPath = Annotated[
    Path, typer.Argument(metavar="DESIGN", help="A .toml design file, or a bare table.")
]
Assignments = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="SECTION.KEY=VALUE", help="Override any key. Repeatable."),
]
TableUnits = Annotated[
    str | None,
    typer.Option("--units", help="The table's units: ft-in-eighths, m, cm, mm, ft or in."),
]
Waterline = Annotated[
    str | None, typer.Option("--waterline", help="Its height, as the table would write it.")
]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON alone, in SI units.")]


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        typer.echo(f"loftsman {version('loftsman')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Loft a fair hull from a table of offsets, and cut from it what a builder needs."""


@app.command()
def build(
    design: DesignPath,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="DIR", help="Default: <design's stem>-build."),
    ] = None,
    only: Annotated[
        str | None,
        typer.Option(metavar="NAMES", help="Run only these builders; 'hull' for none."),
    ] = None,
    processes: Annotated[
        int | None,
        typer.Option(min=1, envvar="LOFTSMAN_PROCESSES", help="Default: one a core, up to two."),
    ] = None,
    assignments: Assignments = None,
    units: TableUnits = None,
    waterline: Waterline = None,
) -> None:
    """Write and check everything that the design asks for."""
    from loftsman.app.terminal import Terminal
    from loftsman.pipeline.parallel import usable_cores

    names = None if only is None else [name.strip() for name in only.split(",")]
    aside = Terminal(stderr=True)
    with _plain_errors():
        boat = loftsman.load(design, _overrides(assignments, units, waterline))
        boat.hydrostatics()  # a bad waterline is refused before the long wait
        with aside.progress() as progress:
            processes = processes or min(usable_cores(), 2)
            built = loftsman.build(boat, output, only=names, progress=progress, processes=processes)
    Terminal().build(boat, built)
    if not built.passed:
        aside.failure(built)
        raise typer.Exit(CHECK_FAILED)


@app.command()
def init(
    table: Annotated[Path, typer.Argument(metavar="TABLE", help="A table of offsets.")],
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="Default: <table's stem>.toml."),
    ] = None,
    assignments: Assignments = None,
    units: TableUnits = None,
    waterline: Waterline = None,
) -> None:
    """Write a commented design file for a table."""
    from loftsman.design.starter import write_starter_design

    path = output or Path(f"{table.stem}.toml")
    with _plain_errors():
        write_starter_design(table, path, _overrides(assignments, units, waterline))
    typer.echo(f"Wrote {path}. Read it through, and fill in whatever is marked NEEDED. Then:")
    typer.echo(f"  loftsman check {_quoted(path)}")


@app.command()
def check(
    design: DesignPath,
    plot: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="Draw them, and any fault, on the body plan: .svg, .pdf or .dxf."
        ),
    ] = None,
    as_json: AsJson = False,
    assignments: Assignments = None,
    units: TableUnits = None,
    waterline: Waterline = None,
) -> None:
    """Judge the loft, and name the offsets that look like mistakes. Exits 1 if any do."""
    from loftsman.app.terminal import Terminal
    from loftsman.exports.formats.strict_json import to_json
    from loftsman.studies.summary import check_records, shortness_warning, suspect_records

    with _plain_errors():
        boat = loftsman.load(design, _overrides(assignments, units, waterline))
        if plot is not None:
            from loftsman.exports.formats.by_suffix import write_drawing
            from loftsman.pipeline.plans import body_plan_of

            write_drawing(body_plan_of(boat), plot)
    if as_json:
        record = {
            "suspects": suspect_records(boat),
            "assumptions": boat.assumptions,
            "too_short": bool(shortness_warning(boat)),
            "checks": check_records(boat.checks),
            "guesses": [asdict(guess) for guess in boat.loft.guesses],
        }
        typer.echo(to_json(record))
    else:
        terminal = Terminal()
        terminal.caveats(boat)
        terminal.reading(boat)
        terminal.fit(boat)
        terminal.checks(boat.checks, boat.units)
        found = len(boat.loft.suspects) or ("none" if boat.offsets else "none, as she has no table")
        terminal.heading(f"Suspect offsets: {found}.")
        if warning := shortness_warning(boat):
            terminal.line(warning, "yellow")
    _exit_if_wrong(boat)
    if boat.loft.suspects:
        raise typer.Exit(CHECK_FAILED)


@app.command()
def hydro(
    design: DesignPath,
    weight: Annotated[
        str | None, typer.Option(help="Float her level at this weight, such as '26600 lb'.")
    ] = None,
    draughts: Annotated[
        int | None,
        typer.Option(metavar="N", min=1, max=1000, help="A table at N draughts, up to the sheer."),
    ] = None,
    as_json: AsJson = False,
    assignments: Assignments = None,
    units: TableUnits = None,
    waterline: Waterline = None,
) -> None:
    """Hydrostatics: at a waterline, for a weight, or over draughts."""
    from loftsman.app.terminal import Terminal
    from loftsman.exports.formats.strict_json import to_json
    from loftsman.studies.summary import draught_table

    with _plain_errors():
        if sum(option is not None for option in (waterline, weight, draughts)) > 1:
            raise InputError("Give only one of --waterline, --weight and --draughts.")
        mass = None if weight is None else parse_mass(weight)
        boat = loftsman.load(design, _overrides(assignments, units, waterline))
        rows = boat.over_draughts(draughts) if draughts else (boat.hydrostatics(mass=mass),)
    terminal = Terminal(stderr=as_json)
    terminal.caveats(boat)
    if as_json:
        typer.echo(to_json([asdict(row) for row in rows] if draughts else asdict(rows[0])))
    elif draughts:
        terminal.table(draught_table(rows), boat.units)
    else:
        terminal.hydrostatics(boat, rows[0])
    _exit_if_wrong(boat)


@app.command()
def scantlings(
    design: DesignPath,
    as_json: AsJson = False,
    assignments: Assignments = None,
    units: TableUnits = None,
    waterline: Waterline = None,
) -> None:
    """The sizes of her timbers, by the rules of Herreshoff, Nevins and Skene."""
    from loftsman.app.terminal import Terminal
    from loftsman.exports.formats.strict_json import to_json
    from loftsman.studies.scantlings import load_scantlings, scantling_record

    with _plain_errors():
        boat, found = load_scantlings(design, _overrides(assignments, units, waterline))
    if as_json:
        typer.echo(to_json(scantling_record(found)))
    else:
        Terminal().scantlings(found)
    if boat is not None:
        _exit_if_wrong(boat)


@app.command()
def stability(
    design: DesignPath,
    as_json: AsJson = False,
    assignments: Assignments = None,
    units: TableUnits = None,
    waterline: Waterline = None,
) -> None:
    """Her righting arms from 0 to 180 degrees, free to sink and trim, and her cross curves."""
    from loftsman.studies.context import StudyContext
    from loftsman.studies.stability.study import stability_study

    with _plain_errors():
        boat = loftsman.load(design, _overrides(assignments, units, waterline))
        study = stability_study(boat, StudyContext.of(boat).righting)
    _tell(boat, study.record, [study], as_json)


@app.command()
def balance(
    design: DesignPath,
    as_json: AsJson = False,
    assignments: Assignments = None,
    units: TableUnits = None,
    waterline: Waterline = None,
) -> None:
    """How her buoyancy shifts as she heels, her sail plan's lead, and Skene's proportions."""
    from loftsman.studies.balance import balance_of, balance_study
    from loftsman.studies.context import StudyContext
    from loftsman.studies.sails.study import rig_study

    with _plain_errors():
        boat = loftsman.load(design, _overrides(assignments, units, waterline))
        context = StudyContext.of(boat)
        studies = {"balance": balance_study(context, balance_of(boat, context.mesh))}
        if context.rig is not None:
            studies["sails"] = rig_study(boat, context.rig, context.afloat, context.curve)
    _tell(boat, {name: study.record for name, study in studies.items()}, studies.values(), as_json)


@app.command()
def rate(
    design: DesignPath,
    as_json: AsJson = False,
    assignments: Assignments = None,
    units: TableUnits = None,
    waterline: Waterline = None,
) -> None:
    """Measure a model by the class rules of about 1951. Exits 1 if she is out of her own."""
    from loftsman.studies import rating

    with _plain_errors():
        boat = loftsman.load(design, _overrides(assignments, units, waterline))
        found = rating.rating_of(boat)
    studies = (*rating.class_studies(found), rating.rating_study(found))
    _tell(boat, rating.rating_record(found), studies, as_json)
    named = boat.design.rating and boat.design.rating.class_name
    if named and not found.classes[named].in_class:
        raise typer.Exit(CHECK_FAILED)


@app.command()
def sweep(
    design: DesignPath,
    over: Annotated[
        list[str],
        typer.Option(metavar="KEY=VALUES", help="START:STOP:COUNT, or A,B,C. Repeatable."),
    ],
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="DIR", help="Default: <design's stem>-sweep."),
    ] = None,
    assignments: Assignments = None,
    units: TableUnits = None,
    waterline: Waterline = None,
) -> None:
    """Run a design over ranges of any keys, to a table and a plot. Exits 1 if every case fails."""
    from loftsman.app.terminal import Terminal
    from loftsman.pipeline.sweeps.ranges import parse_ranges

    with _plain_errors():
        ranges = parse_ranges(over)
        boat = loftsman.load(design, _overrides(assignments, units, waterline))
        with Terminal(stderr=True).progress() as progress:
            found = loftsman.sweep(boat, ranges, progress=progress)
        table, plot = found.write(output or f"{design.stem}-sweep")
    terminal = Terminal()
    terminal.caveats(boat)
    terminal.study(found.study(), boat.units)
    terminal.line(f"Wrote {table} and {plot}.")
    _exit_if_wrong(boat)
    if all(case.error for case in found.cases):
        raise typer.Exit(CHECK_FAILED)


@app.command()
def example(
    name: Annotated[str, typer.Argument(metavar="NAME", help="Which example.")] = "monsoon",
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="DIR", help="Default: its name.")
    ] = None,
) -> None:
    """Write out an example's table and design file."""
    from loftsman.app.examples import write_example

    with _plain_errors():
        path = write_example(name, output or Path(name))
    typer.echo(f"Wrote {path}. Next:\n  loftsman build {_quoted(path)}")


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # not every console has "³"
    with _interruptible():
        app()


@contextmanager
def _interruptible() -> Iterator[None]:
    """Tidy up and leave quietly, on Ctrl-C or on being told to stop."""
    signals = []

    def interrupt(number: int, _frame: object) -> None:
        signals.append(number)
        raise KeyboardInterrupt

    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, interrupt)
    try:
        yield
    except Exception:
        if not signals:
            raise
        # Interrupted while it loads, the CAD kernel swallows that and fails in another way.
        sys.exit(INTERRUPTED)


def _tell(boat: "Boat", record: object, studies: Iterable["Study"], as_json: bool) -> None:
    """Her caveats, and then the record as JSON or the studies in words."""
    from loftsman.app.terminal import Terminal
    from loftsman.exports.formats.strict_json import to_json

    terminal = Terminal(stderr=as_json)
    terminal.caveats(boat)
    if as_json:
        typer.echo(to_json(record))
    else:
        for study in studies:
            terminal.study(study, boat.units)
    _exit_if_wrong(boat)


def _exit_if_wrong(boat: "Boat") -> None:
    from loftsman.app.terminal import Terminal

    if not all(check.passed for check in boat.checks):
        Terminal(stderr=True).wrong_shape(boat)
        raise typer.Exit(CHECK_FAILED)


def _overrides(
    assignments: list[str] | None, units: str | None, waterline: str | None
) -> dict[str, object]:
    from loftsman.design.load import parse_override

    shorthands = {"offsets.units": units, "offsets.waterline": waterline}
    given = {key: value for key, value in shorthands.items() if value is not None}
    return dict(map(parse_override, assignments or ())) | given


@contextmanager
def _plain_errors() -> Iterator[None]:
    """Turn the user's mistakes, and the disk's, into one message. Our own bugs still show."""
    try:
        yield
    except (LoftsmanError, OSError) as error:
        message = str(error)
        if isinstance(error, OSError) and error.filename:
            message = f"{error.filename}: {error.strerror}."
        typer.echo("Error: " + "\n".join(map(printable, message.splitlines())), err=True)
        raise typer.Exit(BAD_INPUT) from error


def _quoted(path: Path) -> str:
    return f'"{path}"' if " " in str(path) else str(path)
