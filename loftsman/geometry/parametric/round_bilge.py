"""The outline of a round-bilge yacht, and the sections that fill it. Her stemhead is at x = 0."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.polynomial import Polynomial
from scipy.optimize import brentq

from loftsman.core.arrays import Floats
from loftsman.core.errors import InputError
from loftsman.core.units import Units
from loftsman.geometry.closing import cambered, close_hull
from loftsman.geometry.hull import Hull
from loftsman.geometry.parametric.settings import YachtSettings
from loftsman.geometry.patch import (
    Patch,
    clamped_knots,
    greville,
    interpolate_patch,
    interpolate_poles,
    subcurve,
)

Curve = Callable[[Floats], Floats]

WIDEST = 0.58  # of the waterline from forward: a little abaft the deepest, for a raking midsection
KEEL_SPAN = (0.06, 0.97)  # of the waterline: where a keel leaves the rabbet, and its post meets it
SIDING = (0.006, 0.04)  # of the beam: half a keel's breadth at its ends, and its swell amidships
POST_RAKE = np.radians(35)
TRANSOM_FOOT = 0.62  # of the freeboard aft
COUNTER = 0.3  # the steepest rise of a counter
# Firmness of bilge and hollow of garboard at the two ends: a rounded V, and a shallow U.
BOW, STERN = (1.7, 0.95), (3.2, 0.95)


@dataclass(frozen=True)
class Outline:
    """Heights are above her lowest point. `forward` is where the waterline begins."""

    length: float
    forward: float
    lwl: float
    waterline: float
    waterline_beam: float
    transom_rake: float
    keeled: bool
    rabbet: Curve
    sheer: Curve
    deck: Curve
    siding: Curve

    def breadth(self, x: Floats, heights: Floats, firmness: float, hollow: float) -> Floats:
        """Half-breadths at shares of the height from rabbet to sheer."""
        middle = self.forward + WIDEST * self.lwl
        bow, stern = (
            np.maximum(d, 0) ** 2 for d in (1 - x / middle, (x - middle) / (self.length - middle))
        )
        fades = [np.sin(np.pi / 2 * np.sqrt(np.minimum(end, 1))) ** 2 for end in (bow, stern)]
        p, q = (
            mid + fades[0] * (a - mid) + fades[1] * (b - mid)
            for mid, a, b in zip((firmness, hollow), BOW, STERN, strict=True)
        )
        # A little straight flare keeps the topsides from standing dead plumb at the sheer.
        share = 0.97 * (1 - np.maximum(1 - heights, 0) ** p) ** q + 0.03 * heights
        return np.asarray(self.siding(x) + (self.deck(x) - self.siding(x)) * share)

    def keel_bottom(self, along: Floats) -> Floats:
        """Points of the keel's lower edge, from where it leaves the rabbet to its heel.

        Shape (len(along), 3).
        """
        start, head = self.forward + self.lwl * np.array(KEEL_SPAN)
        heel = head - np.tan(POST_RAKE) * self.rabbet(np.array(head))
        x = start + along * (heel - start)
        # A cutaway forefoot sweeps down into a straight bottom with a little drag.
        cutaway = np.clip(1 - along / 0.72, 0, 1)
        drag = 0.1 * (1 - along)
        z = self.rabbet(np.array(start)) * (drag + 0.9 * cutaway**2 * (1.7 - 0.7 * cutaway**2))
        return np.stack(
            [x, self.siding(x), np.minimum(z, self.rabbet(x) * (1 - 0.1 * along))], axis=-1
        )

    def keel_area(self, x: Floats) -> Floats:
        """The area of the keel's section at each x."""
        if not self.keeled:
            return 0 * x
        bottom = self.keel_bottom(np.linspace(0, 1, 200))
        return np.asarray(
            2 * self.siding(x) * (self.rabbet(x) - np.interp(x, bottom[:, 0], bottom[:, 2]))
        )


def outline_of(
    settings: YachtSettings, area: float, camber: float, units: Units
) -> tuple[Outline, tuple[str, ...]]:
    """The outline for a greatest section of this `area`, and what was assumed."""
    lwl, beam, notes = settings.lwl, settings.beam, []
    forward, aft = settings.overhangs or (0.2 * lwl, 0.25 * lwl)
    fore, least, after = settings.freeboards or (0.12 * lwl, 0.08 * lwl, 0.09 * lwl)
    waterline_beam = settings.waterline_beam or 0.94 * beam
    keel = 2 * beam * sum(SIDING) if settings.draught else 0.0
    hung = keel * (settings.draught or 0.0)  # the keel's share of the section, were it full depth
    body = settings.body_draught or max(area - hung, area / 3) / (
        settings.midsection * waterline_beam - keel
    )
    for key, sizes in (
        ("overhangs", (forward, aft)),
        ("freeboards", (fore, least, after)),
        ("waterline_beam", (waterline_beam,)),
        ("body_draught", (body,)),
    ):
        if getattr(settings, key) is None:
            notes.append(f"Taken as {', '.join(map(units.length, sizes))} (yacht.{key}).")
    slope = np.tan(np.radians(settings.transom_rake))
    if slope > 0.6 * aft / after:
        slope = 0.6 * aft / after
        rake = np.degrees(np.arctan(slope))
        notes.append(
            f"Her overhang leaves room for a rake of only {rake:.0f}° (yacht.transom_rake)."
        )
    aft -= slope * camber * settings.transom * beam  # the crown of a raked transom is her very end
    waterline, length = settings.draught or body, forward + lwl + aft
    if min(forward, aft) < 0.02 * lwl:
        raise InputError(f"yacht.overhangs: give each at least {units.length(0.02 * lwl)}.")
    if least > min(fore, after):
        raise InputError(
            "yacht.freeboards: give them as [forward, least, aft], the middle one lowest."
        )
    if waterline < body * (1 - 1e-9):
        raise InputError(
            f"yacht.draught: her body alone draws {units.length(body)}. Give more, or none."
        )

    keeled = waterline > 1.02 * body
    waterline = waterline if keeled else body
    sheer = _sheer(length, fore, least, after, settings.sheer) + waterline
    rise = min(
        TRANSOM_FOOT * after, COUNTER * (aft - slope * after) / max(1 - COUNTER * slope, 0.1)
    )
    foot = aft - slope * (after - rise)
    rabbet = _profile(forward, lwl, body, settings.lcb, (forward, fore), (foot, rise))

    def siding(x: Floats) -> Floats:
        swell = np.exp(-(((x - forward) / lwl - 0.55) ** 2) / 0.09)
        return np.asarray(beam * (SIDING[0] + SIDING[1] * swell) * keeled)

    widest = forward + WIDEST * lwl
    terms = [
        [1, 0, 0, 0],
        widest ** np.arange(4),
        [0, 1, 2 * widest, 3 * widest**2],
        length ** np.arange(4),
    ]
    breadths = [float(siding(np.array(0.0))), beam / 2, 0, settings.transom * beam / 2]
    deck = Polynomial(np.linalg.solve(np.array(terms, float), breadths))
    return Outline(
        length,
        forward,
        lwl,
        waterline,
        waterline_beam,
        float(slope),
        keeled,
        lambda x: rabbet(x) + waterline,
        sheer,
        deck,
        siding,
    ), tuple(notes)


def _sheer(length: float, fore: float, least: float, after: float, kind: str) -> Polynomial:
    """Davis's arc bends evenly. His parabola starts straight, and quickens towards the stern."""
    power = 2 if kind == "arc" else 3

    def curve(lowest: float) -> Polynomial:
        shape = Polynomial.basis(power) - Polynomial(
            [(1 - power) * lowest**power, power * lowest ** (power - 1)]
        )
        return least + (fore + after - 2 * least) * shape / (shape(0) + shape(1))

    lowest = brentq(lambda at: curve(at)(0) - fore, 0, 1) if fore + after > 2 * least else 0.5
    return Polynomial(curve(lowest).coef, (0, length), (0, 1))


def _profile(
    forward: float,
    lwl: float,
    depth: float,
    lcb: float,
    stem: tuple[float, float],
    counter: tuple[float, float],
) -> Curve:
    """Heights from the waterline. `stem` and `counter` are each a run and a rise from its end."""
    skew = np.clip((lcb - 0.5) / (lcb * (1 - lcb)), -0.7, 0.7)

    # Under a long counter the run flattens before it leaves the water, so the counter is straight.
    ease = np.clip(1 - 1.25 * counter[1] / counter[0] / (np.pi * depth / lwl * (1 + skew)), 0, 0.5)

    def sag(along: Floats) -> Floats:
        return np.asarray(
            np.sin(np.pi * (along - skew * along * (1 - along))) * (1 - ease * along**5)
        )

    scale = depth / sag(np.linspace(0, 1, 2001)).max()
    slopes = np.pi * scale / lwl * np.array([1 - skew, (1 + skew) * (1 - ease)])

    def height(x: Floats) -> Floats:
        z = -scale * sag(np.clip((x - forward) / lwl, 0, 1))
        for (run, rise), beyond, slope in zip(
            (stem, counter), (forward - x, x - forward - lwl), slopes, strict=True
        ):
            # It leaves the water straight, then turns up or flattens to reach its end.
            out = np.maximum(beyond, 0)
            ratio, far = rise / (slope * run), (out / run) ** 2
            z = z + slope * out * (
                1 + (ratio - 1) * far if ratio >= 1 else (1 + (ratio**-2 - 1) * far) ** -0.5
            )
        return np.asarray(z)

    return height


def round_hull(outline: Outline, firmness: float, hollow: float, camber: float) -> Hull:
    ends = outline.forward + outline.lwl * np.array([0, 1])
    breaks = np.concatenate(
        [
            np.linspace(0, ends[0], 7)[:-1],
            np.linspace(ends[0], ends[1], 17)[:-1],
            np.linspace(ends[1], outline.length, 5),
        ]
    )
    u_knots, v_knots = clamped_knots(breaks / outline.length), clamped_knots(np.linspace(0, 1, 11))
    u, heights = greville(u_knots)[:, None], greville(v_knots) ** 1.5

    def rise(x: Floats) -> Floats:
        return np.asarray(outline.rabbet(x) + heights * (outline.sheer(x) - outline.rabbet(x)))

    # Each line ends on the raked transom, short of the sheer's end by this much.
    short, top = 0 * heights, outline.sheer(np.array(outline.length))
    for _ in range(60):
        short += 0.5 * (outline.transom_rake * (top - rise(outline.length - short)) - short)
    x = outline.length * u - short * u**4
    points = np.stack([x, outline.breadth(x, heights, firmness, hollow), rise(x)], axis=-1)
    points[0] = points[0, -1]
    skin = interpolate_patch("skin", u_knots, v_knots, points)
    skin.poles[0] = points[0]
    hull = close_hull([skin], _keel(outline, skin) if outline.keeled else None, cambered(camber))
    return replace(hull, waterline=outline.waterline)


def _keel(outline: Outline, skin: Patch) -> Patch:
    rabbet = skin.edge("lower")
    start, stop = (
        brentq(lambda u, x=x: rabbet(u)[0] - x, 0, 1)
        for x in outline.forward + outline.lwl * np.array(KEEL_SPAN)
    )
    top = subcurve(rabbet, start, stop)
    bottom = outline.keel_bottom((greville(top.t) - start) / (stop - start))
    bottom[0] = top.c[0]
    return Patch(
        "keel",
        top.t,
        clamped_knots(np.array([0.0, 1.0]), 1),
        np.stack([interpolate_poles(top.t, bottom), top.c], axis=1),
    )
