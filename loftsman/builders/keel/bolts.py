"""How many bolts hold a casting, how thick they are, and where they go."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import Geometry

from loftsman.analysis.heeled.floating import FloatingBody, find_sinkage
from loftsman.analysis.weights import volume_and_centre
from loftsman.builders.keel.room import BallastRoom
from loftsman.builders.keel.settings import KeelSettings
from loftsman.core.arrays import Bools, Floats
from loftsman.core.errors import InputError
from loftsman.core.units import INCH, MILLIMETRE, Units
from loftsman.geometry.meshes.mesh import Mesh
from loftsman.geometry.meshes.slices import section_at
from loftsman.geometry.meshes.tools import Prism, Rod, on_centre_plane
from loftsman.rules.scantlings.bolts import herreshoff_bolt, nevins_bolt
from loftsman.rules.scantlings.schedule import Size

FULL = 17 / 16  # a hole over its bolt
# In diameters:
COVER = 1.0  # from a bolt's axis to the outside, or to a slot
NUT = 1.5  # from its axis to a floor
BURY = 3.0  # the least metal that it passes through
APART = 4.0
PLACES = 400  # tried along the casting
THREE_RODS = 5.0  # kg: a model's lead any heavier gets a third rod
_MODEL_RODS = {
    False: [size * MILLIMETRE for size in (2, 2.5, 3, 4, 5, 6, 8, 10)],
    True: [size / 32 * INCH for size in (2, 3, 4, 5, 6, 8, 10, 12)],
}


@dataclass(frozen=True, eq=False)
class Surroundings:
    """What the bolts must get past: the whole `boat`, and floors that reach `siding` each side of
    these x.

    A bolt must stay inside her up to `waterline`. `usual` is the number that a yacht is given.
    """

    boat: Mesh
    waterline: float
    floors: Sequence[float]
    siding: float
    usual: int
    units: Units


@dataclass(frozen=True, eq=False)
class Bolts:
    """Their `holes` run on past the casting at both ends."""

    diameter: float
    holes: tuple[Rod, ...]

    @property
    def cored(self) -> tuple[Rod, ...]:
        """Only a hole that lies in the mould's joint can be cast. The rest are drilled."""
        return tuple(hole for hole in self.holes if hole.start[1] == hole.end[1] == 0)


def bolts_for(
    casting: Mesh, weight: float, room: BallastRoom, around: Surroundings, settings: KeelSettings
) -> Bolts:
    """The number asked for; or else the usual number, or another that there is room for."""
    usual = (2 if weight < THREE_RODS else 3) if around.units.model else around.usual
    if settings.bolts == 0:
        return Bolts(0.0, ())
    # A shallow casting needs more and thinner bolts, and a short one fewer.
    counts = [usual, 2 * usual, 4 * usual, *range(usual - 1, 1, -1)]
    for count in [settings.bolts] if settings.bolts else counts:
        diameter = settings.bolt_diameter or bolt_size(weight, count, around.units)
        if room.plate is not None:
            trials = iter([_through_plate(casting, room.plate, count, diameter)])
        else:
            trials = _upright(casting, room, around, count, diameter)
        for holes in trials:
            if len(holes) == count:
                return Bolts(diameter, tuple(holes))
    if settings.bolts or settings.bolt_diameter:
        raise InputError(
            f"There is no room in the casting for {settings.bolts or usual} such bolts, clear of "
            "its sides, any slot and the floors. "
            "Change keel.bolts, keel.bolt_diameter or keel.floors."
        )
    return Bolts(0.0, ())


def bolt_size(weight: float, count: int, units: Units) -> float:
    least = max(herreshoff_bolt(weight, count), nevins_bolt(weight, count))
    if not units.model:
        return Size(least, "rod").stock(units)
    # The rules would give a model wire, which would not stand her being carried by the deck.
    rods = (rod for rod in _MODEL_RODS[units.imperial] if rod >= 2 * least)
    return next(rods, 2 * least)


def _upright(
    casting: Mesh, room: BallastRoom, around: Surroundings, count: int, diameter: float
) -> Iterator[list[Rod]]:
    """Plumb bolts, and then ones that rake as a swept fin does."""
    _, centre = volume_and_centre(casting)
    body = FloatingBody.of(casting)
    # Each takes an equal share of the weight: these x have the shares' middles on their low side.
    shares = (np.arange(count) + 0.5) / count
    wanted = [find_sinkage(body, share * body.volume, 0.0, 90.0).flotation[0] for share in shares]
    rakes = [0.0]
    if room.beyond is not None:
        tip, root = room.bodies[0].strakes[0].grid([0.55], [0.0, 1.0])[0]
        rakes.append(float((root[0] - tip[0]) / (root[2] - tip[2])))
    x = np.linspace(casting.vertices[:, 0].min(), casting.vertices[:, 0].max(), PLACES)
    levels = np.array([room.mesh.vertices[:, 2].min() - diameter, around.waterline])
    for rake in rakes:
        ends = np.stack(np.broadcast_arrays(x[:, None] + rake * (levels - centre[2]), levels), -1)
        offsets = np.zeros(PLACES)
        free = _has_room(casting, around, ends, 0.0, diameter)
        if room.slot is not None:
            beside = shapely.dwithin(shapely.linestrings(ends), room.slot.profile, NUT * diameter)
            offsets[beside] = offset = room.slot.high + COVER * diameter
            free[beside] = _has_room(casting, around, ends[beside], offset, diameter)
        free &= _misses_floors(ends, room, around, diameter)
        holes: list[Rod] = []
        while len(holes) < count:
            free &= (offsets == 0) | (count - len(holes) > 1)  # beside a slot they go in pairs
            if not free.any():
                break
            best = np.argmin(np.where(free, np.abs(x - wanted[len(holes)]), np.inf))
            for y in sorted({-offsets[best], offsets[best]}):
                foot, head = (on_centre_plane(end, y + 0.0) for end in ends[best])
                holes.append(Rod(foot, head, FULL * diameter / 2))
            free &= np.abs(x - x[best]) >= APART * diameter
        yield sorted(holes, key=lambda hole: hole.start.tolist())


def _has_room(
    casting: Mesh, around: Surroundings, ends: Floats, offset: float, diameter: float
) -> Bools:
    """Which lines pass through enough metal, and stay inside the boat from there up."""
    cover = COVER * diameter
    metal = section_at(casting, 1, offset + cover)
    inside = section_at(around.boat, 1, offset + cover).buffer(-cover)
    found = np.zeros(len(ends), bool)
    if metal.is_empty or not len(ends):
        return found
    # A hole must not break out of an end, so both its sides are tried as well as its axis.
    runs = [
        shapely.intersection(shapely.linestrings(ends + np.array([shift, 0.0])), metal)
        for shift in (0.0, -cover, cover)
    ]
    deep = np.flatnonzero(shapely.length(runs).min(axis=0) >= BURY * diameter)
    for index in deep:
        points = shapely.get_coordinates(runs[0][index])
        head = points[np.argmax(points[:, 1])]
        found[index] = inside.contains(shapely.LineString([head, ends[index, 1]]))
    return found


def _misses_floors(ends: Floats, room: BallastRoom, around: Surroundings, diameter: float) -> Bools:
    """A raked bolt meets it at the fin's root."""
    root = min(room.mesh.vertices[:, 2].max(), around.waterline)
    (x, z), (run, rise) = ends[:, 0].T, (ends[:, 1] - ends[:, 0]).T
    gaps = np.abs((x + run * (root - z) / rise)[:, None] - np.array(around.floors))
    return np.asarray((gaps >= around.siding + NUT * diameter).all(axis=1))


def _through_plate(casting: Mesh, plate: Prism, count: int, diameter: float) -> list[Rod]:
    """Bolts athwartships, through a bulb and the plate that is let into it."""
    cheek: Geometry = section_at(casting, 1, plate.high + diameter)
    lap = (cheek & plate.profile).buffer(-NUT * diameter)
    if lap.is_empty or lap.bounds[2] - lap.bounds[0] < count * APART * diameter:
        return []
    reach = float(casting.vertices[:, 1].max()) + diameter
    return [
        Rod(on_centre_plane(spot, -reach), on_centre_plane(spot, reach), FULL * diameter / 2)
        for spot in spots_along(lap, count)
    ]


def spots_along(area: Geometry, count: int) -> list[Floats]:
    """Points in an area, spread evenly in x, each at half its depth there. Each is (2,)."""
    left, bottom, right, top = area.bounds
    spots = []
    for x in left + (np.arange(count) + 0.5) / count * (right - left):
        cuts = shapely.get_parts(area & shapely.LineString([(x, bottom), (x, top)]))
        if (cut := max(cuts, key=shapely.length, default=None)) is not None and cut.length:
            spots.append(np.array(cut.centroid.coords[0]))
    return spots
