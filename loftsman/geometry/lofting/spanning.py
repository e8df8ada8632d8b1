"""Span B-spline patches between faired edges, so that neighbours share their edge poles.

A patch only traces a shape that is already fair. Knots are added where it falls short of
that shape, so a corner in an edge gathers knots but leaves no crease in the skin above.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np

from loftsman.core.arrays import Floats
from loftsman.geometry.closing import HAIRLINE, separate_lands
from loftsman.geometry.lofting.curves import Edge, Projection
from loftsman.geometry.lofting.height_field import HeightField
from loftsman.geometry.lofting.straight import Straight
from loftsman.geometry.patch import Patch, clamped_knots, greville, interpolate_patch, subcurve

Curve: TypeAlias = Callable[[Floats], Floats]

TRACING = 1.5e-5  # of the length: how closely a patch follows its fair shape
FINEST_SPAN = 1 / 1500
END_ZONE = 0.25  # of a panel's length: as far as the shape of an end is felt


@dataclass(frozen=True)
class Panel:
    """The fair shape of one side patch, over `span` of u.

    Its `ends` run from the lower edge to the upper; None is a straight one. It lies on its
    `field` if it has one. Otherwise it is straight from edge to edge, but for any `bulge`.
    """

    lower: Curve
    upper: Curve
    ends: tuple[Curve | None, Curve | None] = (None, None)
    field: HeightField | Straight | None = None
    bulge: Callable[[Floats, Floats], Floats] | None = None
    span: tuple[float, float] = (0.0, 1.0)

    def grid(self, u: Floats, v: Floats) -> Floats:
        """A transfinite blend of its borders (Coons, 1967): shape (len(u), len(v), 3)."""
        # The borders are worked too, since what they lack is shared out over the rest.
        u, v = np.concatenate([self.span, u]), np.concatenate([[0.0, 1.0], v])
        lower, upper = self.lower(u)[:, None], self.upper(u)[:, None]
        points = lower + v[:, None] * (upper - lower)
        if self.bulge is not None:
            points = points + self.bulge(u, v)
        inboard = np.abs(u[:, None] - self.span) / (END_ZONE * (self.span[1] - self.span[0]))
        nearness = np.clip(1 - inboard, 0, 1) ** 3
        for end, curve in enumerate(self.ends):
            if curve is not None:
                bow = curve(v) - points[end]
                bow -= np.outer(1 - v, bow[0]) + np.outer(v, bow[1])
                points = points + nearness[:, end, None, None] * bow
        if self.field is not None:
            gaps = self.field.gap(points)
            gaps = gaps - gaps[:, :2] @ np.array([(1 - v) ** 3, v**3])
            gaps = gaps - nearness @ gaps[:2]
            points = points + gaps[..., None] * self.field.outward(points)
        return np.asarray(points[2:, 2:])


def reparametrise(
    edge: Edge, projection: Projection, guide: Curve, span: tuple[float, float] = (0.0, 1.0)
) -> Curve:
    """An edge as a function of u over `span`, in step with other edges except near its ends.

    `guide` gives, for each u, the place in the projection of an edge that keeps step.
    """
    curve, ends = edge.curve(projection), guide(np.array(span))
    lags = curve.x[[0, -1]] - ends
    length = ends[1] - ends[0]
    zones = np.clip(5 * np.abs(lags) / length, 0.1, 1.0)
    powers = np.clip(0.6 * zones * length / np.maximum(np.abs(lags), 1e-12), 1, 3)

    def at(u: Floats) -> Floats:
        share = (np.asarray(u) - span[0]) / (span[1] - span[0])
        nearness = np.clip(1 - np.abs(share[..., None] - [0, 1]) / zones, 0, 1) ** powers
        return np.asarray(curve(guide(np.asarray(u)) + nearness @ lags))

    return at


def trace(strakes: Sequence[Panel], keel: Panel | None) -> tuple[list[Patch], Patch | None]:
    """Patches for the panels, with one set of knots along the boat."""
    panels = [*strakes, keel] if keel else list(strakes)
    fixed = np.unique([panel.span for panel in panels])
    along = np.linspace(0, 1, 5)
    along = np.union1d(fixed, along[np.abs(along[:, None] - fixed).min(axis=1) > 0.06])
    around = [np.array([0.0, 1.0]) for _ in panels]
    while True:
        patches, more_along, finished = [], [], True
        for index, panel in enumerate(panels):
            breaks = along[(along >= panel.span[0]) & (along <= panel.span[1])]
            patch, more_u, more_v = _traced(panel, breaks, around[index])
            patches.append(patch)
            more_along.append(more_u)
            around[index] = _graded(np.union1d(around[index], more_v))
            finished &= not len(more_u) and not len(more_v)
        if finished:
            return _joined(patches[: len(strakes)], patches[-1] if keel else None)
        along = _graded(np.union1d(along, np.concatenate(more_along)))


def _traced(panel: Panel, along: Floats, around: Floats) -> tuple[Patch, Floats, Floats]:
    """A patch on these breaks, and the breaks that it lacks in each direction."""
    u_knots, v_knots = clamped_knots(along), clamped_knots(around)
    u, v = greville(u_knots), greville(v_knots)
    patch = interpolate_patch("skin", u_knots, v_knots, panel.grid(u, v))
    wanted = []
    for axis, breaks in enumerate((along, around)):
        probes = (breaks[:-1, None] + np.diff(breaks)[:, None] * [0.2, 0.5, 0.8]).ravel()
        sites = (u, probes) if axis else (probes, v)
        miss = panel.grid(*sites) - patch.grid(*sites)
        # A point that has only slid along the curve is no loss.
        tangent = patch.grid(sites[0], sites[1], du=1 - axis, dv=axis)
        tangent /= np.maximum(np.linalg.norm(tangent, axis=-1, keepdims=True), 1e-12)
        miss -= 0.9 * tangent * (miss * tangent).sum(axis=-1, keepdims=True)
        worst = np.linalg.norm(miss, axis=-1).max(axis=1 - axis).reshape(-1, 3).max(axis=1)
        finest = FINEST_SPAN * (10 if axis else 1)
        wanted.append(probes[1::3][(worst > TRACING) & (np.diff(breaks) > 2 * finest)])
    return patch, wanted[0], wanted[1]


def _graded(breaks: Floats) -> Floats:
    """More breaks, so that no span is much longer than its neighbour: such spans would ring."""
    while True:
        widths = np.maximum(np.diff(breaks), FINEST_SPAN)
        beside = np.minimum(np.append(widths[1:], np.inf), np.insert(widths[:-1], 0, np.inf))
        long = widths > 4.5 * beside
        if not long.any():
            return breaks
        breaks = np.union1d(breaks, (breaks[:-1] + widths / 2)[long])


def _joined(strakes: list[Patch], keel: Patch | None) -> tuple[list[Patch], Patch | None]:
    """The patches with shared edges made identical, and nothing across the centre plane."""
    nets = [strake.poles.copy() for strake in strakes]
    for net in nets:
        net[1:-1, 1:, 1] = np.maximum(net[1:-1, 1:, 1], HAIRLINE)
    separate_lands(nets, HAIRLINE, keeled=keel is not None)
    for index, net in enumerate(nets):
        if index:
            net[:, 0] = nets[index - 1][:, -1]
        _close_points(net)
    strakes = [replace(strake, poles=net) for strake, net in zip(strakes, nets, strict=True)]
    if keel is None:
        return strakes, None
    net = keel.poles.copy()
    net[..., 1] = np.maximum(net[..., 1], HAIRLINE)
    net[:, -1] = subcurve(strakes[0].edge("lower"), *keel.u_knots[[0, -1]]).c
    _close_points(net[:, ::-1])
    return strakes, Patch("keel", keel.u_knots, keel.v_knots, net)


def _close_points(net: Floats) -> None:
    """Make an end that is next to no length exactly a point: that of its first pole."""
    for end in (0, -1):
        if np.abs(net[end, 0] - net[end, -1]).max() < 5 * TRACING:
            net[end] = net[end, 0]
