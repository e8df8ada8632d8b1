"""A boat's weights summed, and where she floats under them."""

from dataclasses import dataclass

import numpy as np

from loftsman.analysis.heeled.floating import FloatingBody, cut_by_water, equilibrium
from loftsman.analysis.weights import Weight, total_weight
from loftsman.design.boat import Boat
from loftsman.geometry.meshes.mesh import Mesh
from loftsman.studies.weights.aboard import aboard, as_a_whole
from loftsman.studies.weights.ballast import ballast_of


@dataclass(frozen=True, eq=False)
class Loading:
    """The whole boat in kilograms, her centre of gravity in hull axes, and what makes her up.

    `vcg` is None if it is unknown. `notes` say what was assumed.
    """

    mass: float
    lcg: float
    vcg: float | None
    items: tuple[Weight, ...]
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Flotation:
    """How far she lies below her waterline: at its centre of area, and at each end of it.

    `trim` is in degrees, positive by the stern.
    """

    sinkage: float
    forward: float
    aft: float
    trim: float


def loading_of(boat: Boat) -> Loading:
    rest, given = aboard(boat), boat.design.loading
    if rest is None:
        whole = as_a_whole(boat)
        return Loading(whole.mass, whole.lcg, whole.vcg, (whole,), _assumed_of_the_whole(boat))
    items = list(rest.items)
    if boat.design.keel is not None:
        ballast = ballast_of(boat)
        replaced = rest.structure.replaced_by(ballast.room, ballast.line)
        items += [replaced, ballast.weight] if replaced.mass else [ballast.weight]
    whole = total_weight(items)
    vcg, notes = whole.vcg, list(rest.notes)
    if given is not None and given.mass is None and given.vcg is not None:
        vcg = given.vcg
    elif vcg is None and any(item.vcg is not None for item in rest.items):
        lacking = ", ".join(item.name for item in items if item.vcg is None)
        notes.append(f"The height of her centre of gravity is unknown: give a vcg for {lacking}.")
    return Loading(whole.mass, whole.lcg, vcg, tuple(items), tuple(notes))


def flotation(boat: Boat, mesh: Mesh, weight: Weight) -> Flotation:
    """`mesh` is of her whole hull."""
    level = boat.hydrostatics()
    # A mesh holds a little less than the hull, which must not pass for sinkage or trim.
    meshed = cut_by_water(FloatingBody.of(mesh), 0.0, 0.0, np.array([0.0, 0.0, boat.waterline]))
    mass = weight.mass * meshed.volume / level.volume
    lcg = weight.lcg + float(meshed.buoyancy[0]) - level.lcb
    afloat = equilibrium(mesh, mass, lcg, weight.vcg, level.density)
    places = (level.lcf, level.waterline_forward, level.waterline_aft)
    middle, forward, aft = (afloat.waterline_at(x) - boat.waterline for x in places)
    return Flotation(middle, forward, aft, afloat.trim * (-1 if boat.hull.bow == "low-x" else 1))


def _assumed_of_the_whole(boat: Boat) -> tuple[str, ...]:
    given, notes = boat.design.loading, []
    if given is None or given.mass is None:
        notes.append("She is taken to weigh what she displaces on her waterline (loading.mass).")
    elif boat.design.keel is not None and given.includes_keel is None:
        notes.append("loading.mass, lcg and vcg include the ballast (loading.includes_keel).")
    if given is None or given.lcg is None:
        notes.append("She is taken to float level (loading.lcg).")
    return tuple(notes)
