"""A closed mesh afloat at any heel, free to sink and to trim.

She is heeled about her own x axis, the +y side going down, and then trimmed about the level
athwartships axis, the high-x end going up. Angles are in degrees.

Volume and moments are sums of signed tetrahedra (Zhang and Chen, Efficient feature extraction for
2D/3D objects in mesh representation, 2001). Equilibrium is found by Newton's method, safeguarded by
bisection, and failing that by Brent's.
"""

from dataclasses import dataclass
from math import copysign, cos, degrees, radians, sin

import numpy as np
from scipy.optimize import brentq

from loftsman.core.arrays import Floats, Ints, Vector
from loftsman.core.errors import InputError, LoftsmanError
from loftsman.geometry.meshes.mesh import Mesh

TOLERANCE = 1e-8  # of her volume, and of her length: what may be left out of balance
TRIM_STEP = 1.0  # degrees: short enough that she does not step over a trim where she would rest
NEWTON_STEPS = 8
SINKING_STEPS = 100


@dataclass(frozen=True, eq=False)
class Immersed:
    """What is under a plane of water. Places are in hull axes.

    `axes` holds the level fore-and-aft, the level athwartships and the upward directions as
    rows. `flotation` is the waterplane's centre, and the inertias are about it.
    """

    heel: float
    trim: float
    axes: Floats
    volume: float
    buoyancy: Floats
    flotation: Floats
    waterplane_area: float
    inertia_t: float
    inertia_l: float

    def waterline_at(self, x: float) -> float:
        """The z at which the water cuts her centre plane there, while she is near upright."""
        up = self.axes[2]
        return float((self.flotation @ up - x * up[0]) / up[2])

    def height_of(self, points: Floats) -> Floats:
        """How far points are above the water. (..., 3) to (...)."""
        return np.asarray((points - self.flotation) @ self.axes[2])

    def righting_arm(self, gravity: Vector) -> float:
        return float((self.buoyancy - gravity) @ self.axes[1])

    def trimming_arm(self, gravity: Vector) -> float:
        """Positive when it would lift the high-x end."""
        return float((self.buoyancy - gravity) @ self.axes[0])

    def separation(self, gravity: Vector) -> float:
        """The height of gravity over buoyancy: her potential energy for each unit of weight."""
        return float((gravity - self.buoyancy) @ self.axes[2])


@dataclass(frozen=True, eq=False)
class FloatingBody:
    """A mesh made ready to be floated many times.

    Each face is the base of a tetrahedron with its apex at `middle`. `cones` holds their
    volumes and moments, (4, faces), so only the faces that the water cuts need any geometry.
    `points` are from `middle`, (3, vertices), and `corners` is (3, faces).
    """

    middle: Floats
    length: float
    points: Floats
    corners: Ints
    cones: Floats
    volume: float

    @classmethod
    def of(cls, mesh: Mesh) -> "FloatingBody":
        low, high = mesh.vertices.min(axis=0), mesh.vertices.max(axis=0)
        middle = (low + high) / 2
        points = mesh.vertices - middle
        a, b, c = points[mesh.faces.T]
        volumes = np.einsum("ij,ij->i", a, np.cross(b, c)) / 6
        cones = np.ascontiguousarray(np.vstack([volumes, volumes * (a + b + c).T / 4]))
        length, whole = float((high - low).max()), float(volumes.sum())
        return cls(middle, length, points.T.copy(), mesh.faces.T.copy(), cones, whole)


def equilibrium(mesh: Mesh, mass: float, lcg: float, vcg: float | None, density: float) -> Immersed:
    """Where she floats upright. With no `vcg`, her weight is taken as level with her buoyancy."""
    body, volume = FloatingBody.of(mesh), mass / density
    level = find_sinkage(body, volume, 0.0, 0.0)
    gravity = (lcg, 0.0, float(level.buoyancy[2]) if vcg is None else vcg)
    return find_sinkage_and_trim(body, volume, gravity, 0.0, level)


def water_axes(heel: float, trim: float) -> Floats:
    """Level fore-and-aft, level athwartships, and up, in hull axes. Shape (3, 3)."""
    sh, ch, st, ct = sin(radians(heel)), cos(radians(heel)), sin(radians(trim)), cos(radians(trim))
    return np.array([[ct, st * sh, -st * ch], [0.0, ch, sh], [st, -ct * sh, ct * ch]])


def cut_by_water(body: FloatingBody, heel: float, trim: float, through: Floats) -> Immersed:
    """Held at this heel and trim, with the water's surface passing through a point."""
    axes = water_axes(heel, trim)
    level = float((through - body.middle) @ axes[2])
    heights = axes[2] @ body.points - level
    wet = (heights < 0).view(np.uint8).take(body.corners)
    count = wet[0] + wet[1] + wet[2]
    sums = body.cones @ (count >= 2).astype(float)

    # The water cuts a tip off each face that it crosses: a wet one to add, or a dry one to
    # take from a face that was counted whole.
    cut = np.flatnonzero((count == 1) | (count == 2))
    wet_tip = count[cut] == 1
    odd = wet.take(cut, axis=1) == wet_tip
    order = body.corners[(odd[1] + 2 * odd[2] + np.arange(3)[:, None]) % 3, cut]
    corners, above = body.points.take(order, axis=1), heights.take(order)
    shares = above[0] / (above[0] - above[1:])
    ends = corners[:, :1] + shares * (corners[:, 1:] - corners[:, :1])
    signs = np.where(wet_tip, 1.0, -1.0)
    tips = signs * shares[0] * shares[1] * body.cones[0, cut]
    volume = float(sums[0] + tips.sum())
    moment = sums[1:] + (corners[:, 0] + ends[:, 0] + ends[:, 1]) @ tips / 4

    # The cuts bound the waterplane, which is the base of one more cone.
    first, second = axes[:2] @ ends[:, 0], axes[:2] @ ends[:, 1]
    fans = signs * (second[0] * first[1] - first[0] * second[1]) / 2
    area = float(fans.sum())
    both = first + second
    centre = both @ fans / (3 * area) if area > 0 else axes[:2] @ (through - body.middle)
    inertia_l, inertia_t = ((both**2 - first * second) @ fans / 6 - area * centre**2).tolist()
    flotation = centre @ axes[:2] + level * axes[2]
    volume += area * level / 3
    moment += area * level / 4 * flotation
    buoyancy = body.middle + (moment / volume if volume > 0 else flotation)
    return Immersed(
        heel, trim, axes, volume, buoyancy, body.middle + flotation, area, inertia_t, inertia_l
    )


def find_sinkage(
    body: FloatingBody, volume: float, heel: float, trim: float, near: Immersed | None = None
) -> Immersed:
    """Held at this heel and trim, and free to rise or sink until she displaces `volume`."""
    if not 0 < volume < body.volume:
        raise InputError(
            f"loading.mass: she cannot float at this weight, which is {volume / body.volume:.1%} "
            "of what would put her deck under."
        )
    up = water_axes(heel, trim)[2]
    heights = up @ body.points
    low, high = float(heights.min()), float(heights.max())
    level = 0.0 if near is None else float((near.flotation - body.middle) @ up)
    for _ in range(SINKING_STEPS):
        if not low < level < high:
            level = (low + high) / 2
        afloat = cut_by_water(body, heel, trim, body.middle + level * up)
        excess = afloat.volume - volume
        if abs(excess) <= TOLERANCE * volume:
            return afloat
        low, high = (low, level) if excess > 0 else (level, high)
        if afloat.waterplane_area > 0:
            level -= excess / afloat.waterplane_area
    raise LoftsmanError(f"No waterline could be found for her at {heel:g}° of heel.")


def find_sinkage_and_trim(
    body: FloatingBody, volume: float, gravity: Vector, heel: float, near: Immersed | None = None
) -> Immersed:
    """Held at this heel, and let go from the trim of `near` to sink and trim until she rests.

    On her side or bottom up she may have several trims of equilibrium. This is the stable one
    that she would fall into.
    """
    start = near or find_sinkage(body, volume, heel, 0.0)
    trim, through = start.trim, start.flotation
    # Turning about the centre of flotation leaves the volume as it is, so Newton's steps in
    # sinkage and in trim come apart.
    for _ in range(NEWTON_STEPS):
        afloat = cut_by_water(body, heel, trim, through)
        along, _, up = afloat.axes
        lack = volume - afloat.volume
        if afloat.waterplane_area <= 0 or abs(lack) > volume / 2:
            break
        stiffness = afloat.inertia_l - afloat.volume * afloat.separation(gravity)
        arm = afloat.trimming_arm(gravity)
        if stiffness <= 0:
            break
        if abs(lack) <= TOLERANCE * volume and abs(arm) <= TOLERANCE * body.length:
            return afloat
        moment = afloat.volume * arm + lack * float((afloat.flotation - gravity) @ along)
        trim += degrees(moment / stiffness)
        if abs(trim - start.trim) > TRIM_STEP:
            break
        through = afloat.flotation + up * (lack / afloat.waterplane_area)
    return _bracket_trim(body, volume, gravity, find_sinkage(body, volume, heel, start.trim, start))


def _bracket_trim(body: FloatingBody, volume: float, gravity: Vector, afloat: Immersed) -> Immersed:
    """Slow and sure: trim her the way that she wants to go, until she wants to come back."""

    def arm_at(trim: float) -> float:
        return find_sinkage(body, volume, afloat.heel, trim, afloat).trimming_arm(gravity)

    arm = afloat.trimming_arm(gravity)
    stable = afloat.inertia_l > volume * afloat.separation(gravity)
    if abs(arm) <= TOLERANCE * body.length:
        if stable:
            return afloat
        afloat = find_sinkage(
            body, volume, afloat.heel, afloat.trim + TRIM_STEP / 10, afloat
        )  # a nudge
        arm = afloat.trimming_arm(gravity)
    step = copysign(TRIM_STEP, arm)
    while abs(afloat.trim + step) < 90:
        ahead = find_sinkage(body, volume, afloat.heel, afloat.trim + step, afloat)
        if ahead.trimming_arm(gravity) * step <= 0:
            trim = brentq(arm_at, afloat.trim, ahead.trim, xtol=TOLERANCE)
            return find_sinkage(body, volume, afloat.heel, trim, afloat)
        afloat = ahead
    raise InputError(
        f"At {afloat.heel:g}° of heel she finds no trim to rest at, and stands on end. "
        "Check loading.lcg and loading.vcg."
    )
