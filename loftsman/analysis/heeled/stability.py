"""The curve of righting arms and what is read from it, cross curves, and the inclining experiment.

Weights are in kilograms, so a moment or a piece of work is in kilogram-metres.

Zeros and the greatest arm are found between whole degrees by Brent's methods (Algorithms for
Minimization without Derivatives, 1973), and areas by the trapezoid rule.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from loftsman.analysis.heeled.floating import FloatingBody, Immersed, find_sinkage_and_trim
from loftsman.core.arrays import Floats, Vector
from loftsman.core.errors import LoftsmanError

HEELS = tuple(map(float, range(181)))
CROSS_HEELS = tuple(map(float, range(10, 91, 10)))
CROSS_LOADS = (0.5, 0.75, 1.0, 1.25, 1.5)  # of her weight
DEEPEST_LOAD = 0.8  # of the weight that would sink her
NO_ARM = 1e-7  # of her length: an arm this short is only rounding
FINE_ANGLE = 1e-3  # degrees


@dataclass(frozen=True)
class Stability:
    """docs/stability.md defines each figure. The first four are lists, an entry for each heel."""

    heel: tuple[float, ...]
    gz: tuple[float, ...]
    trim: tuple[float, ...]
    dynamical: tuple[float, ...]
    mass: float
    lcg: float
    vcg: float
    gm: float
    gm_l: float
    max_gz: float
    max_gz_angle: float
    loll_angle: float | None
    vanishing_angle: float
    deck_edge_angle: float | None
    positive_area: float
    negative_area: float


@dataclass(frozen=True)
class CrossCurves:
    """`kn[i][j]` is the arm at `displacement[i]` and `heel[j]` about her keel, at z = `keel`."""

    heel: tuple[float, ...]
    displacement: tuple[float, ...]
    kn: tuple[tuple[float, ...], ...]
    keel: float


@dataclass(frozen=True)
class Inclined:
    """As she was inclined. `readings` holds the vcg that each reading would give alone."""

    vcg: float
    gm: float
    readings: tuple[float, ...]


def heel_through(
    body: FloatingBody, volume: float, gravity: Vector, heels: Iterable[float]
) -> list[Immersed]:
    """At each heel in turn, let go from the trim that she had at the one before."""
    states: list[Immersed] = []
    for heel in heels:
        states.append(
            find_sinkage_and_trim(body, volume, gravity, heel, states[-1] if states else None)
        )
    return states


def righting_curve(
    body: FloatingBody, sheer: Floats, mass: float, gravity: Vector, density: float
) -> Stability:
    """`sheer` is points along her deck edge on the +y side. It has shape (n, 3)."""
    volume = mass / density
    states = heel_through(body, volume, gravity, HEELS)
    arms = np.array([state.righting_arm(gravity) for state in states])
    arms[np.abs(arms) < NO_ARM * body.length] = 0.0

    def between(heel: float) -> Immersed:
        return find_sinkage_and_trim(body, volume, gravity, heel, states[int(heel)])

    def arm_at(heel: float) -> float:
        return between(heel).righting_arm(gravity)

    def freeboard(afloat: Immersed) -> float:
        return float(afloat.height_of(sheer).min())

    loll, vanishing = _positive_range(arms, arm_at)
    peak = int(arms[: int(vanishing) + 1].argmax())
    greatest, greatest_at = float(arms[peak]), HEELS[peak]
    if greatest > 0:
        best = minimize_scalar(
            lambda heel: -arm_at(heel), bounds=(peak - 1, peak + 1), options={"xatol": FINE_ANGLE}
        )
        greatest, greatest_at = max((greatest, greatest_at), (-float(best.fun), float(best.x)))
    deck_edge = next((state.heel for state in states if freeboard(state) <= 0), None)
    if deck_edge:
        deck_edge = _zero_before(deck_edge, lambda heel: freeboard(between(heel)))
    strips = np.radians(np.diff(HEELS)) * (arms[1:] + arms[:-1]) / 2
    areas = np.concatenate([[0.0], np.cumsum(strips)])
    at_rest, at_vanishing = np.interp([loll or 0.0, vanishing], HEELS, areas).tolist()
    upright = states[0]
    return Stability(
        heel=HEELS,
        gz=tuple(arms.tolist()),
        trim=tuple(state.trim for state in states),
        dynamical=tuple(areas.tolist()),
        mass=mass,
        lcg=gravity[0],
        vcg=gravity[2],
        gm=_metacentric_height(upright, gravity),
        gm_l=upright.inertia_l / volume - upright.separation(gravity),
        max_gz=greatest,
        max_gz_angle=greatest_at,
        loll_angle=loll,
        vanishing_angle=vanishing,
        deck_edge_angle=deck_edge,
        positive_area=at_vanishing - at_rest,
        negative_area=at_vanishing - float(areas[-1]),
    )


def cross_curves(body: FloatingBody, mass: float, gravity: Vector, density: float) -> CrossCurves:
    """Lighter and heavier than she is, each time free to trim about the same centre of gravity."""
    keel = float(body.middle[2] + body.points[2].min())
    most = max(mass, DEEPEST_LOAD * density * body.volume)
    masses = tuple(load * mass for load in CROSS_LOADS if load * mass <= most)
    curves = (heel_through(body, each / density, gravity, CROSS_HEELS) for each in masses)
    kn = tuple(tuple(state.righting_arm((0.0, 0.0, keel)) for state in curve) for curve in curves)
    return CrossCurves(CROSS_HEELS, masses, kn, keel)


def solve_inclining(
    body: FloatingBody,
    volume: float,
    lcg_at: Callable[[float], float],
    offsets: Sequence[float],
    heels: Sequence[float],
) -> Inclined:
    """The height of G at which moving it `offsets` athwartships would give her these `heels`.

    Her true buoyancy at each heel is used, so the angles need not be small. `lcg_at` gives
    the x of G from its z, as the two go together when all that is known is how she trims.

    The height is fitted to the readings by least squares, and iterated with her trim.
    """
    sines, cosines = np.sin(np.radians(heels)), np.cos(np.radians(heels))
    vcg = float(body.middle[2])
    for _ in range(20):  # her trim depends a little on the answer
        gravity = (lcg_at(vcg), 0.0, vcg)
        states = heel_through(body, volume, gravity, heels)
        about_base = np.array([state.righting_arm((0.0, 0.0, 0.0)) for state in states])
        arms = about_base - cosines * offsets
        vcg = float(arms @ sines / (sines @ sines))
        if abs(vcg - gravity[2]) < 10 * NO_ARM * body.length:
            gm = _metacentric_height(find_sinkage_and_trim(body, volume, gravity, 0.0), gravity)
            return Inclined(vcg, gm, tuple((arms / sines).tolist()))
    raise LoftsmanError("No centre of gravity fits the readings of [inclining].")


def _metacentric_height(upright: Immersed, gravity: Vector) -> float:
    return upright.inertia_t / upright.volume - upright.separation(gravity)


def _positive_range(arms: Floats, arm_at: Callable[[float], float]) -> tuple[float | None, float]:
    """Her angle of loll, if she has one, and of vanishing stability: 0 if she has no stability."""
    righting = np.flatnonzero(arms[:90] > 0)
    if not len(righting):
        return None, 0.0
    first = int(righting[0])
    last = first + int(np.argmax(arms[first:] <= 0))
    loll = _zero_before(first, arm_at) if arms[first - 1] < 0 else None
    return loll, _zero_before(last, arm_at) if arms[last] < 0 else HEELS[last]


def _zero_before(heel: float, function: Callable[[float], float]) -> float:
    """Where a function changes sign, in the degree that ends at this heel."""
    return float(brentq(function, heel - 1, heel, xtol=FINE_ANGLE))
