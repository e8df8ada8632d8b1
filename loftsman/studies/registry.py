"""The tables and plots that a build writes of her weights, stability, balance and sails."""

from pathlib import Path

from loftsman.analysis.heeled.sails import heeling_moment
from loftsman.exports.formats.tables import without_formulas, write_csv
from loftsman.exports.pictures import sailing_plots as plots
from loftsman.geometry.meshes.slices import slab_outline
from loftsman.studies.balance import section_table, shift_table
from loftsman.studies.context import Trial
from loftsman.studies.stability.righting import arm_table, cross_table
from loftsman.studies.study import Study
from loftsman.studies.weights.study import weights_study


def write_trial(trial: Trial, folder: Path) -> dict[str, Study]:
    """Whatever the design has enough for. Returns the studies by their names in JSON."""
    name, units = trial.boat.design.name, trial.boat.units
    afloat, rig, studies = trial.afloat, trial.rig, {}
    if trial.boat.design.loading is not None or len(trial.loading.items) > 1:
        studies["weights"] = weights_study(trial.boat, trial.mesh, trial.loading)
        write_csv(without_formulas(studies["weights"].tables[0]), units, folder / "weights.csv")
    if trial.righting is not None:
        studies["stability"] = trial.stability_study()
        curve, cross = trial.righting.curve, trial.righting.cross_curves
        wind = heeling_moment(rig.pressure, rig.area, rig.arm, 0.0) / curve.mass if rig else None
        write_csv(arm_table(curve), units, folder / "stability.csv")
        write_csv(cross_table(cross), units, folder / "cross-curves.csv")
        plots.write_stability(curve, cross, wind, name, units, folder / "stability.svg")
    write_csv(shift_table(trial.balance, afloat), units, folder / "balance.csv")
    write_csv(section_table(trial.balance), units, folder / "heeled-sections.csv")
    plots.write_balance(trial.balance, afloat, name, units, folder / "balance.svg")
    if rig is not None:
        profile = slab_outline(trial.mesh, 1)
        plots.write_sail_plan(rig.sails, profile, afloat, name, units, folder / "sail-plan.svg")
    return studies | trial.balance_studies()
