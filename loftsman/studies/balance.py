"""A design's balance, and what is told of it."""

from dataclasses import asdict, astuple, replace
from pathlib import Path

import numpy as np

from loftsman.analysis.heeled.balance import Balance, Shelf, heeled_balance
from loftsman.analysis.upright.hydrostatics import Hydrostatics
from loftsman.core.figures import Figure, Table
from loftsman.core.units import Measure
from loftsman.design.boat import Boat
from loftsman.exports.formats.tables import write_csv
from loftsman.geometry.meshes.mesh import Mesh
from loftsman.rules.proportions import Proportion, proportions
from loftsman.studies.context import StudyContext
from loftsman.studies.study import Study, aft_of, without_rounding
from loftsman.studies.weights.ballast import ballast_of

USUAL_HEEL, LESSER_HEEL = 25.0, 20.0
NIL_SHIFT = 0.001  # of the waterline: Daniels and Tucker take 0.07 % as none


def write_balance(context: StudyContext, folder: Path) -> Study:
    from loftsman.exports.pictures import sailing_plots  # matplotlib is slow to import

    boat, afloat, found = context.boat, context.afloat, balance_of(context.boat, context.mesh)
    plot, shifts, sections = files = ("balance.svg", "balance.csv", "heeled-sections.csv")
    sailing_plots.plot_balance(found, afloat, boat.design.name, boat.units, folder / plot)
    write_csv(shift_table(found, afloat), boat.units, folder / shifts)
    write_csv(section_table(found), boat.units, folder / sections)
    # Without sails it was not asked for, and is left to the book.
    study = balance_study(context, found)
    if _is_rowed(boat):
        record = {**study.record, "notes": ()}
        return Study(study.name, record, (), files=files, printed="nothing", in_the_book=False)
    return replace(study, files=files, printed="figures" if boat.design.sails else "nothing")


def _is_rowed(boat: Boat) -> bool:
    """Whether she is a plywood boat, and nothing in her design says that she sails."""
    design = boat.design
    signs = (
        design.sails,
        design.rating,
        design.fin,
        design.centreboard,
        design.keel,
        boat.hull.keel,
    )
    asked = "balance" in design.model_fields_set
    return design.panels is not None and not asked and all(sign is None for sign in signs)


def balance_of(boat: Boat, mesh: Mesh) -> Balance:
    heel = boat.design.balance.heel or (USUAL_HEEL if _awash(boat) > USUAL_HEEL else LESSER_HEEL)
    return heeled_balance(mesh, boat.waterline, heel, aft_of(boat))


def balance_study(context: StudyContext, found: Balance) -> Study:
    boat, afloat, advice = context.boat, context.afloat, _proportions(context)
    figures = [Figure("Heel", found.heel, "angle")]
    for way, wedges in (("pivoted", found.pivoted), ("re-floated", found.refloated)):
        shift = without_rounding(wedges.shift, afloat.lwl)
        figures += [
            Figure(f"In-wedge, {way}", wedges.in_volume, "volume"),
            Figure(f"Out-wedge, {way}", wedges.out_volume, "volume"),
            Figure(f"Shift aft, {way}", shift, "length"),
            Figure(f"% of LWL, {way}", 100 * shift / afloat.lwl, "ratio"),
        ]
    under = ", which puts her deck edge under" if found.heel > _awash(boat) else ""
    notes = (
        f"She is heeled {found.heel:g}° from her design waterline{under} (balance.heel).",
        _shift_verdict(found.refloated.shift / afloat.lwl),
        _shelf_verdict(found.shelf),
        "Skene's proportions are those of cruising yachts in 1904: advice, and no test.",
    )
    skene = Table(
        "Skene's proportions",
        {"Proportion": None, "Hers": "ratio", "His": None, "She is": None},
        tuple((p.name, p.value, f"{p.low:g} to {p.high:g}", p.verdict) for p in advice),
    )
    record = asdict(found) | {"proportions": [asdict(each) for each in advice], "notes": notes}
    return Study("Balance", record, tuple(figures), (shift_table(found, afloat), skene), notes)


def shift_table(found: Balance, afloat: Hydrostatics) -> Table:
    columns: dict[str, Measure | None] = {
        "Heel (°)": None,
        "Pivoted": "length",
        "Re-floated": "length",
        "Gain": "ratio",
        "Rise": "length",
        "Trim by the stern": "angle",
    }
    sizes = (afloat.lwl, afloat.lwl, 1.0, afloat.lwl, 100.0)
    rows: tuple[tuple[float | str, ...], ...] = tuple(
        (f"{heel:g}", *map(without_rounding, values, sizes))
        for heel, *values in zip(*astuple(found.shifts), strict=True)
    )
    return Table("Shift of buoyancy aft", columns, rows)


def section_table(found: Balance) -> Table:
    curves: dict[str, tuple[Measure, tuple[float, ...]]] = {
        "x": ("length", found.x),
        "Upright": ("area", found.upright_areas),
    }
    for way, wedges in (("pivoted", found.pivoted), ("re-floated", found.refloated)):
        curves[f"Heeled, {way}"] = ("area", wedges.areas)
        curves[f"In-wedge, {way}"] = ("area", wedges.in_areas)
        curves[f"Out-wedge, {way}"] = ("area", wedges.out_areas)
    curves["Shelf moment"] = ("volume", found.shelf.moments)
    rows = tuple(zip(*(values for _, values in curves.values()), strict=True))
    return Table("Heeled sections", {name: kind for name, (kind, _) in curves.items()}, rows)


def _proportions(context: StudyContext) -> tuple[Proportion, ...]:
    ballast = ballast_of(context.boat).weight.mass if context.boat.design.keel else None
    return proportions(
        context.afloat,
        sail_area=context.rig.area if context.rig else None,
        ballast_ratio=ballast / context.loading.mass if ballast else None,
    )


def _awash(boat: Boat) -> float:
    """The heel at which pivoting her brings the deck edge to the water."""
    _, y, z = boat.hull.sheer(np.linspace(0, 1, 201)).T
    return float(np.degrees(np.arctan2(z - boat.waterline, y)).min())


def _shift_verdict(share: float) -> str:
    if abs(share) < NIL_SHIFT:
        return (
            "Re-floated, her buoyancy moves less than 0.1 % of her waterline: she keeps her trim."
        )
    way, effect = ("aft", "bore by the head") if share > 0 else ("forward", "squat")
    return (
        f"Re-floated, her buoyancy moves {way} by {100 * abs(share):.2f} % of her waterline, "
        f"so she tends to {effect} as she heels."
    )


def _shelf_verdict(shelf: Shelf) -> str:
    if shelf.form == "straight":
        return "Her metacentric shelf is straight, which Turner counts as balanced."
    if shelf.mismatch is None:
        return "The ends of her metacentric shelf lie on opposite sides: unbalanced, by Turner."
    return (
        "The ends of her metacentric shelf lie on one side, and differ by "
        f"{100 * shelf.mismatch:.0f} % of their sum. Turner would have them equal."
    )
