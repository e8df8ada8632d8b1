"""A constant-angle sharpie, punt or barge. `docs/sharpie.md` describes her.

Every section of the side has one slope, and so has every section of the bottom. Each is
therefore a cylinder, whatever curves are drawn for the sheer and the keel. The chine is where
the two meet, and a stem is where the side meets the centre plane.

x runs aft from her foremost point, and z up from her lowest.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from math import radians, tan
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from loftsman.core.arrays import Floats
from loftsman.core.errors import InputError
from loftsman.core.units import Units
from loftsman.geometry.closing import cambered, close_hull
from loftsman.geometry.hull import Hull
from loftsman.geometry.parametric.curves import FairCurve, fit_fair_curve
from loftsman.geometry.parametric.settings import SharpieSettings
from loftsman.geometry.patch import Patch, clamped_knots, greville, interpolate_patch

STATIONS = 10  # equal spaces along the sheer
SPANS = (32, 6)  # along and up a panel
LEAST = 0.01  # of her beam or depth: the narrowest that a panel may be, short of a stem

Curve: TypeAlias = Callable[[ArrayLike], Floats]


@dataclass(frozen=True)
class _End:
    """`outward` is -1 at the bow. `rocker` and `sheer` are rises; `rake` is a tangent."""

    key: str
    outward: float
    breadth: float
    rake: float
    rocker: float
    sheer: float


@dataclass(frozen=True)
class _Side:
    """The side's cylinder, which hangs from the sheer. `flare` is a tangent."""

    half_beam: float
    narrowing: FairCurve
    depth: float
    spring: FairCurve
    flare: float

    def sheer(self, x: ArrayLike) -> Floats:
        return np.stack([x, self.half_beam - self.narrowing(x), self.depth + self.spring(x)], -1)

    def breadth(self, x: ArrayLike, z: ArrayLike) -> Floats:
        _, y, top = self.sheer(x).T
        return np.asarray(y - (top - z) * self.flare)


def draw_sharpie(
    settings: SharpieSettings, camber: float | None, units: Units
) -> tuple[Hull, tuple[str, ...]]:
    """The hull, with no waterline, and notes of what was assumed."""
    if settings.flare + settings.deadrise > 80:
        raise InputError(
            "sharpie.flare and sharpie.deadrise leave her no chine: keep their sum to 80 degrees."
        )
    length = settings.length
    beam = settings.beam or length / 4
    depth = settings.depth or beam / 3
    ends = _ends(settings, beam, depth)
    bow, stern = ends
    heads = _head(bow, 0.0, depth, camber), _head(stern, length, depth, camber)
    if heads[1] - heads[0] < length / 2:
        raise InputError("sharpie.depth is too great for her length, with transoms at that rake.")

    def place(share: float | None) -> float | None:
        return None if share is None else share * length

    narrowings = max(beam - bow.breadth, 0) / 2, max(beam - stern.breadth, 0) / 2
    side = _Side(
        beam / 2,
        fit_fair_curve(heads, narrowings, place(settings.beam_at), "sharpie.beam_at"),
        depth,
        fit_fair_curve(heads, (bow.sheer, stern.sheer)),
        tan(radians(settings.flare)),
    )
    feet = _foot(bow, heads[0], side), _foot(stern, heads[1], side)
    if feet[1] - feet[0] < length / 4:
        raise InputError("sharpie.depth is too great for her length: her ends leave no bottom.")
    rocker = fit_fair_curve(
        feet, (bow.rocker, stern.rocker), place(settings.rocker_at), "sharpie.rocker_at"
    )
    strakes = _strakes(side, rocker, tan(radians(settings.deadrise)), ends, heads, feet)

    stations = enumerate(np.linspace(*heads, STATIONS + 1).tolist())
    hull = replace(
        close_hull(strakes, None, cambered(camber or 0.0)),
        stations=tuple((str(number), x) for number, x in stations),
    )
    taken = {
        "beam": units.length(beam),
        "depth": units.length(depth),
        "rocker": f"{units.length(bow.rocker)} forward and {units.length(stern.rocker)} aft",
        "sheer": f"{units.length(bow.sheer)} forward and {units.length(stern.sheer)} aft",
        "flare": f"{settings.flare:g}°",
        "deadrise": f"{settings.deadrise:g}°",
        "transom": units.length(stern.breadth),
        "transom_rake": f"{settings.transom_rake:g}°" * bool(stern.breadth),
        "bow_transom_rake": f"{settings.bow_transom_rake:g}°" * bool(bow.breadth),
        "beam_at": f"{side.narrowing.turn / length:.2f}",
        "rocker_at": f"{rocker.turn / length:.2f}",
    }
    given = settings.model_fields_set - ({"sheer"} if len(settings.sheer or ()) == 1 else set())
    assumed = [f"sharpie.{key}, {text}" for key, text in taken.items() if text and key not in given]
    return hull, (f"She is drawn with {'; '.join(assumed)}.",) * bool(assumed)


def _ends(settings: SharpieSettings, beam: float, depth: float) -> tuple[_End, _End]:
    rocker = settings.rocker or (0.3 * depth, 0.45 * depth)
    sheer = settings.sheer or (settings.length / 25,)
    transom = 0.65 * beam if settings.transom is None else settings.transom
    bow_rake, rake = (tan(radians(a)) for a in (settings.bow_transom_rake, settings.transom_rake))
    ends = (
        _End("bow_transom", -1, settings.bow_transom, bow_rake, rocker[0], sheer[0]),
        _End("transom", 1, transom, rake, rocker[-1], (*sheer, sheer[0] / 3)[1]),
    )
    for end in ends:
        if end.breadth > beam * (1 + 1e-9):
            raise InputError(f"sharpie.{end.key} is wider than sharpie.beam: make it no more.")
        if end.rocker > (1 - LEAST) * depth + end.sheer:
            raise InputError(
                "sharpie.rocker lifts her bottom to her sheer: give less, or more depth or sheer."
            )
    return ends


def _head(end: _End, extreme: float, depth: float, camber: float | None) -> float:
    """Where the sheer ends, for the furthest point of a transom to be at `extreme`."""
    if not end.breadth:
        return extreme
    crown, foot = (camber or 0.0) * end.breadth, end.rocker - depth - end.sheer
    return extreme - end.outward * max(crown * end.rake, foot * end.rake)


def _foot(end: _End, head: float, side: _Side) -> float:
    """Where the keel ends."""
    if end.breadth:
        return head + end.outward * end.rake * (end.rocker - side.depth - end.sheer)
    if side.breadth(side.narrowing.turn, end.rocker) <= 0:
        raise InputError("sharpie.flare leaves her no bottom: give less, or more beam.")
    return _root(lambda x: float(side.breadth(x, end.rocker)), head, side.narrowing.turn)


def _strakes(
    side: _Side,
    rocker: FairCurve,
    deadrise: float,
    ends: tuple[_End, _End],
    heads: tuple[float, float],
    feet: tuple[float, float],
) -> list[Patch]:
    def keel(x: ArrayLike) -> Floats:
        return np.stack([x, np.zeros_like(x), rocker(x)], -1)

    def chine(x: ArrayLike) -> Floats:
        y = side.breadth(x, rocker(x)) / (1 - side.flare * deadrise)
        return np.stack([x, y, rocker(x) + y * deadrise], -1)

    def limit(index: int, lower: Curve, upper: Curve, v: float) -> float:
        """The x at which a line along a panel, `v` of the way up it, reaches one end."""
        end, head, foot = ends[index], heads[index], feet[index]
        if not end.breadth and upper is chine:
            return foot

        def beyond(x: float) -> float:
            _, y, z = (1 - v) * lower(x) + v * upper(x)
            overhang = end.outward * (x - head) - end.rake * (z - side.depth - end.sheer)
            return float(overhang if end.breadth else -y)

        return _root(beyond, head, foot)

    inner = np.linspace(*feet, 101)[int(not ends[0].breadth) : 100 + bool(ends[1].breadth)]
    _refuse_crossed(chine(inner), side, ends)
    u_knots, v_knots = (clamped_knots(np.linspace(0, 1, count + 1)) for count in SPANS)
    strakes: list[Patch] = []
    for lower, upper in [(keel, chine), (chine, side.sheer)][deadrise == 0 :]:
        rows = []
        for v in greville(v_knots):
            start, stop = (limit(index, lower, upper, v) for index in (0, 1))
            x = start + (stop - start) * greville(u_knots)
            rows.append((1 - v) * lower(x) + v * upper(x))
        points = np.stack(rows, axis=1)
        for index, end in enumerate(ends):
            points[-index, :, 1] *= bool(end.breadth)  # a stem is sharp to the last bit
        strake = interpolate_patch("skin", u_knots, v_knots, points)
        if strakes:
            strake.poles[:, 0] = strakes[-1].poles[:, -1]
        strakes.append(strake)
    return strakes


def _refuse_crossed(chine: Floats, side: _Side, ends: tuple[_End, _End]) -> None:
    x, y, z = chine.T
    if (side.sheer(x)[:, 2] - z).min() < LEAST * side.depth:
        raise InputError(
            "sharpie.deadrise and sharpie.rocker lift her chine to her sheer: "
            "give less of either, or more depth."
        )
    for index, end in enumerate(ends):
        if end.breadth and y[-index] < LEAST * side.half_beam:
            raise InputError(
                f"sharpie.{end.key} is too narrow for her flare, and has no foot: "
                'widen it, give less flare, or make it "0 mm" for a sharp end.'
            )
    if y.min() <= 0:
        raise InputError("sharpie.flare leaves her no bottom: give less, or more beam.")


def _root(function: Callable[[float], float], one: float, other: float) -> float:
    """A zero that is known to lie between two places, or to rounding at one of them."""
    if function(one) * function(other) >= 0:
        return min(one, other, key=lambda x: abs(function(x)))
    return float(brentq(function, one, other, xtol=1e-14))
