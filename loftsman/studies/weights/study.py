"""What is told of her weights, and of where she floats."""

from dataclasses import asdict, replace
from pathlib import Path

from loftsman.analysis.weights import Weight
from loftsman.core.figures import Figure, Table
from loftsman.core.units import Measure
from loftsman.design.boat import Boat
from loftsman.exports.formats.tables import without_formulas, write_csv
from loftsman.geometry.meshes.mesh import Mesh
from loftsman.studies.context import StudyContext
from loftsman.studies.study import Study, without_rounding
from loftsman.studies.weights.loading import Loading, flotation


def write_weights(context: StudyContext, folder: Path) -> Study | None:
    """If the design says anything of them, or her structure could be weighed."""
    boat, loading = context.boat, context.loading
    if boat.design.loading is None and len(loading.items) == 1:
        return None
    study = weights_study(boat, context.mesh, loading)
    write_csv(without_formulas(study.tables[0]), boat.units, folder / "weights.csv")
    return replace(study, files=("weights.csv",), printed="tables")


def weights_study(boat: Boat, mesh: Mesh, loading: Loading) -> Study:
    whole = Weight("Total", loading.mass, loading.lcg, loading.vcg)
    afloat, size = flotation(boat, mesh, whole), boat.hull.length
    figures = [
        Figure("Weight", whole.mass, "mass"),
        Figure("LCG, x", whole.lcg, "length"),
        *([] if whole.vcg is None else [Figure("VCG, z", whole.vcg, "length")]),
        Figure("Sinkage", without_rounding(afloat.sinkage, size), "length"),
        Figure("Trim by the stern", without_rounding(afloat.trim, 360), "angle"),
        Figure("Sinkage forward", without_rounding(afloat.forward, size), "length"),
        Figure("Sinkage aft", without_rounding(afloat.aft, size), "length"),
    ]
    listed = (*loading.items, whole) if len(loading.items) > 1 else loading.items
    columns: dict[str, Measure | None] = {"Item": None, "Weight": "mass", "LCG": "length"}
    rows: list[tuple[float | str, ...]] = [(w.name, w.mass, w.lcg) for w in listed]
    if len(heights := [w.vcg for w in listed if w.vcg is not None]) == len(rows):
        columns["VCG"] = "length"
        rows = [(*row, height) for row, height in zip(rows, heights, strict=True)]
    table = Table("Weights, item by item", columns, tuple(rows))
    record = {
        "mass": whole.mass,
        "lcg": whole.lcg,
        "vcg": whole.vcg,
        "sinkage": afloat.sinkage,
        "trim": afloat.trim,
        "sinkage_forward": afloat.forward,
        "sinkage_aft": afloat.aft,
        "items": [asdict(item) for item in loading.items],
        "notes": loading.notes,
    }
    return Study("Weights", record, tuple(figures), (table,), loading.notes)
