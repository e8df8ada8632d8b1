"""What is told of her stability."""

from dataclasses import asdict, replace
from pathlib import Path

from loftsman.analysis.heeled.sails import heeling_moment
from loftsman.analysis.heeled.stability import (
    CrossCurves,
    Stability,
)
from loftsman.core.errors import InputError
from loftsman.core.figures import Figure, Table
from loftsman.core.units import Measure, Unit, Units
from loftsman.design.boat import Boat
from loftsman.exports.formats.tables import write_csv
from loftsman.studies.context import StudyContext
from loftsman.studies.stability.righting import (
    ASK_FOR_VCG,
    Righting,
)
from loftsman.studies.study import Study, without_rounding


def write_stability(context: StudyContext, folder: Path) -> Study | None:
    """If the height of her centre of gravity is known."""
    from loftsman.exports.pictures import sailing_plots  # matplotlib is slow to import

    boat, righting, rig = context.boat, context.righting, context.rig
    if righting is None:
        return None
    curve, cross = righting.curve, righting.cross_curves
    wind = heeling_moment(rig.pressure, rig.area, rig.arm, 0.0) / curve.mass if rig else None
    plot, arms, crosses = files = ("stability.svg", "stability.csv", "cross-curves.csv")
    sailing_plots.plot_stability(curve, cross, wind, boat.design.name, boat.units, folder / plot)
    write_csv(arm_table(curve), boat.units, folder / arms)
    write_csv(cross_table(cross), boat.units, folder / crosses)
    return replace(stability_study(boat, righting), files=files)


def stability_study(boat: Boat, righting: Righting | None) -> Study:
    if righting is None:
        raise InputError(ASK_FOR_VCG)
    curve, experiment = righting.curve, righting.experiment
    rows: list[tuple[str, float | None, Measure]] = [
        ("Weight", curve.mass, "mass"),
        ("LCG, x", curve.lcg, "length"),
        ("VCG, z", curve.vcg, "length"),
        ("Trim by the stern", round(curve.trim[0], 2), "angle"),
        ("GM", curve.gm, "length"),
        ("GM, longitudinal", curve.gm_l, "length"),
        ("Greatest arm", curve.max_gz, "length"),
        ("Greatest arm at", curve.max_gz_angle, "angle"),
        ("Angle of loll", curve.loll_angle, "angle"),
        ("Deck edge under at", curve.deck_edge_angle, "angle"),
        ("Stability vanishes at", curve.vanishing_angle, "angle"),
    ]
    found = None
    notes = (*_verdicts(curve, boat.units), *righting.notes)
    if experiment is not None:
        ship, readings = experiment.boat, experiment.inclined.readings
        rows += [
            ("GM as inclined", experiment.inclined.gm, "length"),
            ("Weight, by inclining", ship.mass, "mass"),
            ("VCG, by inclining", ship.vcg, "length"),
            ("Spread of the readings", max(readings) - min(readings), "length"),
        ]
        found = asdict(experiment.inclined) | {"mass": ship.mass, "lcg": ship.lcg, "vcg": ship.vcg}
    record = asdict(curve) | {
        "cross_curves": asdict(righting.cross_curves),
        "inclining": found,
        "notes": notes,
    }
    figures = tuple(Figure(name, value, kind) for name, value, kind in rows if value is not None)
    arms = arm_table(curve)
    tables = (replace(arms, rows=arms.rows[::10]), cross_table(righting.cross_curves))
    return Study("Stability", record, figures, tables, notes)


def arm_table(curve: Stability) -> Table:
    columns: dict[str, Measure | None] = {
        "Heel (°)": None,
        "GZ": "length",
        "Trim by the stern": "angle",
        "Area under GZ, by radians": "length",
    }
    size = max(map(abs, curve.dynamical))
    rows = tuple(
        (f"{heel:g}", gz, round(trim, 2), without_rounding(area, size))
        for heel, gz, trim, area in zip(
            curve.heel, curve.gz, curve.trim, curve.dynamical, strict=True
        )
    )
    return Table("Righting arms", columns, rows)


def cross_table(curves: CrossCurves) -> Table:
    columns: dict[str, Measure | None] = {"Displacement": "mass"}
    columns |= {f"{heel:g}°": "length" for heel in curves.heel}
    rows = tuple((mass, *kn) for mass, kn in zip(curves.displacement, curves.kn, strict=True))
    return Table("Cross curves: KN", columns, rows)


def _verdicts(curve: Stability, units: Units) -> list[str]:
    if curve.vanishing_angle == 0:
        return ["She has no stability short of 90°, and will capsize (loading.vcg)."]
    mass, length = units.unit("mass"), units.unit("length")
    moment = Unit(f"{mass.symbol}·{length.symbol}", mass.size * length.size)
    notes = [
        f"Her greatest righting moment is {moment.format(curve.mass * curve.max_gz)}. Her "
        f"dynamical stability, the work to heel her to {curve.vanishing_angle:.0f}°, is "
        f"{moment.format(curve.mass * curve.positive_area)}."
    ]
    if curve.gm < 0:
        notes.append("Her GM is negative, so she will not float upright (loading.vcg).")
    return notes
