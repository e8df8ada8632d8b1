"""A design's righting arms, from her weights or from an inclining experiment."""

from dataclasses import dataclass, replace
from math import atan, degrees

import numpy as np

from loftsman.analysis.heeled.floating import FloatingBody, cut_by_water
from loftsman.analysis.heeled.stability import (
    CrossCurves,
    Inclined,
    Stability,
    cross_curves,
    righting_curve,
    solve_inclining,
)
from loftsman.analysis.weights import Weight, remainder, total_weight
from loftsman.core.errors import InputError
from loftsman.design.boat import Boat
from loftsman.design.sections.inclining import IncliningSettings
from loftsman.geometry.meshes.mesh import Mesh
from loftsman.studies.study import aft_of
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
    body, water = FloatingBody.of(mesh), boat.design.hull.water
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
    curve = righting_curve(body, sheer, weight.mass, gravity, water)
    curve = replace(curve, trim=tuple(-aft_of(boat) * trim for trim in curve.trim))  # by the stern
    notes.append(
        "She is taken as watertight, decked at her sheer, with no house, cockpit or spars. "
        "An open boat swamps at her deck-edge angle, and the curve beyond it does not apply."
    )
    return Righting(
        curve, cross_curves(body, weight.mass, gravity, water), experiment, tuple(notes)
    )


def _work_back(
    boat: Boat, body: FloatingBody, given: IncliningSettings, loaded: Weight
) -> Experiment:
    visitor = [] if given.at is None else [Weight("Inclining weight", given.weight, *given.at)]
    aboard, lean = total_weight([loaded, *visitor]), 0.0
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
    found = solve_inclining(
        body,
        aboard.mass / boat.design.hull.water,
        lambda vcg: aboard.lcg + lean * vcg,
        [given.weight * shift / aboard.mass for shift in given.shifts],
        heels,
    )
    whole = Weight("As inclined", aboard.mass, aboard.lcg + lean * found.vcg, found.vcg)
    return Experiment(found, remainder(whole, visitor, "Boat"))


def _by_her_marks(
    boat: Boat, body: FloatingBody, forward: float, aft: float
) -> tuple[Weight, float]:
    """Her weight, and the vertical through its centre: as its x at the base, and its lean."""
    level = boat.hydrostatics()
    lean = (forward - aft) / (level.waterline_aft - level.waterline_forward)
    mark = np.array([level.waterline_forward, 0.0, forward])
    afloat = cut_by_water(body, 0.0, degrees(atan(lean)), mark)
    if afloat.waterplane_area <= 0:
        low, high = map(boat.units.length, boat.hull.bounds[:, 2])
        raise InputError(
            f"inclining.waterline is clear of the hull, which reaches from {low} to {high} "
            "above the base."
        )
    x, _, z = afloat.buoyancy.tolist()
    return Weight("As inclined", afloat.volume * boat.design.hull.water, x - lean * z), lean
