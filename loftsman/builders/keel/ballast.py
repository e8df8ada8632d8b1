"""The casting of a given weight and centre, net of its holes; or why there can be none."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
import shapely
from manifold3d import Manifold

from loftsman.analysis.heeled.floating import FloatingBody
from loftsman.analysis.weights import Weight, weigh
from loftsman.builders.keel.bolts import Bolts, Surroundings, bolts_for
from loftsman.builders.keel.lead_line import LeadLine, centres_reached, nearest_line
from loftsman.builders.keel.room import BallastRoom
from loftsman.builders.keel.settings import KeelSettings
from loftsman.core.arrays import Floats
from loftsman.core.errors import InputError
from loftsman.core.units import Units
from loftsman.geometry.meshes.booleans import as_mesh
from loftsman.geometry.meshes.mesh import Mesh
from loftsman.geometry.meshes.slices import slab_outline
from loftsman.geometry.meshes.tools import Tool, carve_manifold

NAME, DEADWOOD = "Ballast keel", "Deadwood"
WEIGHT_TOLERANCE = 0.002  # of the weight
CENTRE_TOLERANCE = 0.0005  # of the waterline's length
MOST_PASSES = 60
SETTLED = 1e-6  # of the weight and of the waterline's length
SPECK = 1e-6  # of the casting: a piece this small is only rounding

# The weight and centre that are wanted of a casting, given its lead line or, at first, None.
# The line matters because the metal takes the place of wood that has been weighed already.
WantedWeight: TypeAlias = Callable[[LeadLine | None], Weight]


@dataclass(frozen=True, eq=False)
class Ballast:
    """`blank` is all the room under the lead line, and `casting` is that with its holes."""

    room: BallastRoom
    line: LeadLine
    bolts: Bolts
    blank: Mesh
    casting: Mesh
    wanted: Weight
    weight: Weight

    @property
    def deadwood(self) -> Manifold | None:
        """What the casting leaves of its room, undrilled. A hull's own bottom leaves none."""
        rest = self.line.parted(self.room.shape)[1]
        is_speck = rest.volume() < WEIGHT_TOLERANCE * self.room.mesh.volume
        return None if is_speck or self.room.ceiling is not None else rest

    @property
    def holes(self) -> tuple[Tool, ...]:
        return (*self.room.pockets, *self.bolts.holes)

    def lead_line(self) -> list[Floats]:
        """The casting's top as it shows in profile: polylines in hull axes.

        Each has shape (n, 3).
        """
        hair = 2 * self.room.tolerance
        whole = slab_outline(self.room.mesh, 1)
        left, _, right, _ = whole.bounds
        line = shapely.LineString([(x, self.line.at(x)) for x in (left - hair, right + hair)])
        pieces = shapely.get_parts(shapely.line_merge(line & whole))
        return [np.insert(shapely.get_coordinates(piece), 1, 0.0, axis=1) for piece in pieces]


def solve_ballast(
    room: BallastRoom, want: WantedWeight, lwl: float, around: Surroundings, settings: KeelSettings
) -> Ballast:
    density, units = settings.density, around.units
    # The bolts are placed in a first casting that has no holes, and then stay where they are.
    shape = carve_manifold(room.shape, room.pockets)
    if shape.is_empty():
        raise InputError(f"keel.slot leaves nothing of her {room.name}: make it smaller.")
    line, wanted = _solve_lead_line(FloatingBody.of(as_mesh(shape)), want, lwl, density)
    first = as_mesh(line.parted(shape)[0])
    reached = weigh(NAME, first, density)
    try:
        bolts = bolts_for(first, reached.mass, room, around, settings)
    except InputError:
        if _is_near(reached, wanted, lwl):
            raise
        unbolted = FloatingBody.of(as_mesh(shape))  # the bolts are the lesser trouble
        raise InputError(_out_of_reach(room, unbolted, wanted, settings, units)) from None

    shape = carve_manifold(shape, bolts.holes)
    body = FloatingBody.of(as_mesh(shape))
    line, wanted = _solve_lead_line(body, want, lwl, density)
    under = line.parted(shape)[0]
    casting = as_mesh(under)
    reached = weigh(NAME, casting, density)
    if not _is_near(reached, wanted, lwl):
        raise InputError(_out_of_reach(room, body, wanted, settings, units))
    if sum(piece.volume() > SPECK * under.volume() for piece in under.decompose()) > 1:
        raise InputError(
            "The casting would be in more than one piece. Change keel.weight or keel.lcg"
            + (", or make keel.slot shorter or narrower." if room.slot else ".")
        )
    blank = as_mesh(line.parted(room.shape)[0])
    return Ballast(room, line, bolts, blank, casting, wanted, reached)


def _solve_lead_line(
    body: FloatingBody, want: WantedWeight, lwl: float, density: float
) -> tuple[LeadLine, Weight]:
    wanted = want(None)
    for _ in range(MOST_PASSES):
        line = nearest_line(body, wanted.mass / density, wanted.lcg)
        last, wanted = wanted, want(line)
        if max(abs(last.mass / wanted.mass - 1), abs(last.lcg - wanted.lcg) / lwl) < SETTLED:
            break
    return line, wanted


def _is_near(found: Weight, wanted: Weight, lwl: float) -> bool:
    """Within half of what the checks allow."""
    return (
        abs(found.mass / wanted.mass - 1) <= WEIGHT_TOLERANCE / 2
        and abs(found.lcg - wanted.lcg) <= CENTRE_TOLERANCE / 2 * lwl
    )


def _out_of_reach(
    room: BallastRoom, body: FloatingBody, wanted: Weight, settings: KeelSettings, units: Units
) -> str:
    density, most = settings.density, body.volume * settings.density
    asked = f"{units.mass(wanted.mass)} of ballast at x = {units.length(wanted.lcg)}"
    if wanted.mass < most:
        key = "keel.lcg"
        low, high = centres_reached(body, wanted.mass / density)
        spare = (high - low) / 100  # so that the figures, once rounded, are still within reach
        reach = (
            f"That weight can be centred from x = {units.length(low + spare)} "
            f"to {units.length(high - spare)}."
        )
    else:
        key = "keel.weight"
        whole = body.middle[0] + body.cones[1].sum() / body.volume
        reach = f"It holds {units.mass(most)} at the most, centred at x = {units.length(whole)}."
    volumes = np.linspace(0.01, 0.99, 99) * body.volume
    ranges = np.array([centres_reached(body, volume) for volume in volumes])
    weights = density * volumes[(ranges[:, 0] <= wanted.lcg) & (wanted.lcg <= ranges[:, 1])]
    there = "No weight can be centred there."
    if len(weights):
        lightest = f"from {units.mass(weights[0])} " if weights[0] > density * volumes[0] else ""
        there = f"At that centre it can weigh {lightest}up to {units.mass(weights[-1])}."
    cures = ["Give keel.weight and keel.lcg within those"]
    if settings.weight is None or settings.lcg is None:
        cures.append("change the other weights in [loading]")
    if room.kinds:
        cures.append(f"move or enlarge the {room.name}")
    elif room.ceiling is None:
        cures.append('let the metal rise above the rabbet with keel.within = "hull"')
    return (
        f"{key}: {asked} cannot be cut from her {room.name}. {reach} {there} {', or '.join(cures)}."
    )
