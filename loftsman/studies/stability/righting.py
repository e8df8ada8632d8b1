"""A design's stability, and what is told of it."""

from dataclasses import asdict, dataclass, replace
from math import atan, degrees

import numpy as np

from loftsman.analysis.heeled.floating import Body, immersed
from loftsman.analysis.heeled.stability import (
    CrossCurves,
    Inclined,
    Stability,
    cross_curves,
    inclined,
    stability,
)
from loftsman.analysis.weights import Weight, remainder, total
from loftsman.core.errors import InputError
from loftsman.core.figures import Figure, Table
from loftsman.core.units import Measure, Unit, Units
from loftsman.design.boat import Boat
from loftsman.design.sections.inclining import IncliningSettings
from loftsman.geometry.meshes.mesh import Mesh
from loftsman.studies.study import Study, aft_of, without_rounding
from loftsman.studies.weights.loading import Loading

SHEER_POINTS = 2001
ASK_FOR_VCG = (
    "loading.vcg is needed: her stability depends on the height of her centre of gravity above "
    'the base, such as vcg = "3.8 ft" under [loading]. If her weights are itemised, give each '
    "its vcg. An [inclining] experiment will also find it."
)


@dataclass(frozen=True)
class Experiment:
    """`boat` is what is left once any weight that was brought aboard is taken off."""

    inclined: Inclined
    boat: Weight


@dataclass(frozen=True)
class Righting:
    """All that is known of her stability. `notes` say what was assumed."""

    curve: Stability
    cross_curves: CrossCurves
    experiment: Experiment | None
    notes: tuple[str, ...]


def righting_of(boat: Boat, mesh: Mesh, loading: Loading) -> Righting | None:
    """None if the height of her centre of gravity is unknown."""
    if loading.vcg is None and boat.design.inclining is None:
        return None
    body, water = Body.of(mesh), boat.design.hull.water
    weight = Weight("Boat", loading.mass, loading.lcg, loading.vcg)
    notes, experiment = list(loading.notes), None
    if boat.design.inclining is not None:
        experiment = _work_back(boat, body, boat.design.inclining, weight)
        if weight.vcg is None:
            weight = experiment.boat
            notes.append("Her centre of gravity is that found by [inclining] (loading.vcg).")
    assert weight.vcg is not None
    gravity = (weight.lcg, 0.0, weight.vcg)
    sheer = boat.hull.sheer(np.linspace(0, 1, SHEER_POINTS))
    curve = stability(body, sheer, weight.mass, gravity, water)
    curve = replace(curve, trim=tuple(-aft_of(boat) * trim for trim in curve.trim))  # by the stern
    notes.append(
        "She is taken as watertight, decked at her sheer, with no house, cockpit or spars. "
        "An open boat swamps at her deck-edge angle, and the curve beyond it does not apply."
    )
    return Righting(
        curve, cross_curves(body, weight.mass, gravity, water), experiment, tuple(notes)
    )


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


def _work_back(boat: Boat, body: Body, given: IncliningSettings, loaded: Weight) -> Experiment:
    visitor = [] if given.at is None else [Weight("Inclining weight", given.weight, *given.at)]
    aboard, lean = total([loaded, *visitor]), 0.0
    if given.waterline is not None:
        aboard, lean = _by_her_marks(boat, body, *given.waterline)
    if given.weight >= aboard.mass:
        raise InputError(
            f"inclining.weight must be less than all that she displaces, "
            f"{boat.units.mass(aboard.mass)}."
        )
    heels = given.heels
    if given.pendulum is not None:
        heels = tuple(degrees(atan(each / given.pendulum)) for each in given.deflections)
    found = inclined(
        body,
        aboard.mass / boat.design.hull.water,
        lambda vcg: aboard.lcg + lean * vcg,
        [given.weight * shift / aboard.mass for shift in given.shifts],
        heels,
    )
    whole = Weight("As inclined", aboard.mass, aboard.lcg + lean * found.vcg, found.vcg)
    return Experiment(found, remainder(whole, visitor, "Boat"))


def _by_her_marks(boat: Boat, body: Body, forward: float, aft: float) -> tuple[Weight, float]:
    """Her weight, and the vertical through its centre: as its x at the base, and its lean."""
    level = boat.hydrostatics()
    lean = (forward - aft) / (level.waterline_aft - level.waterline_forward)
    mark = np.array([level.waterline_forward, 0.0, forward])
    afloat = immersed(body, 0.0, degrees(atan(lean)), mark)
    if afloat.waterplane_area <= 0:
        low, high = map(boat.units.length, boat.hull.bounds[:, 2])
        raise InputError(
            f"inclining.waterline is clear of the hull, which reaches from {low} to {high} "
            "above the base."
        )
    x, _, z = afloat.buoyancy.tolist()
    return Weight("As inclined", afloat.volume * boat.design.hull.water, x - lean * z), lean
