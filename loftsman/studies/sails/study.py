"""What is told of her sail plan."""

from dataclasses import asdict, replace
from pathlib import Path

from loftsman.analysis.heeled.stability import Stability
from loftsman.analysis.upright.hydrostatics import Hydrostatics
from loftsman.core.figures import Figure, Table
from loftsman.core.units import FOOT, GRAVITY, POUND, Unit
from loftsman.design.boat import Boat
from loftsman.geometry.meshes.slices import slab_outline
from loftsman.rules.proportions import LEAD
from loftsman.studies.context import StudyContext
from loftsman.studies.sails.rig import Rig
from loftsman.studies.study import Study


def write_sails(context: StudyContext, folder: Path) -> Study | None:
    """If she has any."""
    from loftsman.exports.pictures import sailing_plots  # matplotlib is slow to import

    boat, rig, afloat = context.boat, context.rig, context.afloat
    if rig is None:
        return None
    profile, plot = slab_outline(context.mesh, 1), folder / "sail-plan.svg"
    sailing_plots.plot_sail_plan(rig.sails, profile, afloat, boat.design.name, boat.units, plot)
    return replace(rig_study(boat, rig, afloat, context.curve), files=(plot.name,))


def rig_study(boat: Boat, rig: Rig, afloat: Hydrostatics, curve: Stability | None) -> Study:
    figures = [
        Figure("Sail area", rig.area, "area"),
        Figure("Centre of effort, x", rig.effort_x, "length"),
        Figure("Centre of effort, z", rig.effort_z, "length"),
        Figure("Lead", rig.lead, "length"),
        Figure("Lead, of LWL", rig.lead / afloat.lwl, "ratio"),
        Figure("Heeling arm", rig.arm, "length"),
    ]
    unit = Unit("lb/ft²", POUND / FOOT**2) if boat.units.imperial else Unit("Pa", 1 / GRAVITY)
    wind = f"A wind of {unit.format(rig.pressure, 3)} (sails.pressure)"
    if curve is None:
        notes = ["Her heel under sail needs the height of her centre of gravity (loading.vcg)."]
    elif rig.heel is None:
        notes = [f"{wind} capsizes her."]
    else:
        figures.append(Figure("Heel in the wind", rig.heel, "angle"))
        under = curve.deck_edge_angle is not None and rig.heel > curve.deck_edge_angle
        notes = [f"{wind} heels her {rig.heel:.1f}°{', deck edge under' if under else ''}."]
    if rig.pressure_at_20 is not None:
        notes.append(f"It takes {unit.format(rig.pressure_at_20, 3)} to heel her 20°.")
    notes.append(
        f"Lead is of the centre of effort ahead of the lateral plane's. Skene's is about {LEAD} "
        "of the waterline."
    )
    table = Table(
        "Sails",
        {"Sail": None, "Area": "area", "Centre, x": "length", "Centre, z": "length"},
        tuple((each.name, each.area, *each.centre) for each in rig.sails),
    )
    return Study(
        "Sail plan", asdict(rig) | {"notes": notes}, tuple(figures), (table,), tuple(notes)
    )
