"""The surface that a sheet of ply takes between two edges.

A sheet bends about straight lines, its rulings, and each ruling touches both edges with one
tangent plane. Where a panel twists these lean fore or aft, and may run off its ends, so the
edges are carried on past their ends. Where no such rulings exist, these come nearest.

Their lean is a spline, fitted by nonlinear least squares to make the warp angle between the two
tangent planes zero (Pottmann and Wallner, Computational Line Geometry, 2001, chapter 6).
"""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import BSpline, CubicSpline
from scipy.optimize import least_squares

from loftsman.core.arrays import Floats
from loftsman.geometry.patch import Patch, clamped_knots, greville, interpolate_poles, subdivide

SPANS, SAMPLES = 24, 160
OVERRUN = 0.25  # of its length: how far each edge is carried on
STEEPEST_FAN = 0.6  # at 1 the rulings would meet in a point, where ply would crack


@dataclass(frozen=True, eq=False)
class Rulings:
    """`surface` runs on past the panel. `ends`, of shape (n, 2, 3), are the rulings within it.

    `twist` is the greatest angle, in radians, by which the surface turns along any of them.
    """

    surface: Patch
    ends: Floats
    twist: float


def true_rulings(strake: Patch) -> Rulings:
    lower, upper = _extrapolate_edge(strake.edge("lower")), _extrapolate_edge(strake.edge("upper"))
    pointed = np.linalg.norm(strake.poles[[0, -1], 0] - strake.poles[[0, -1], -1], axis=1) == 0
    reach = np.where(pointed, [0, 1], [-OVERRUN / 2, 1 + OVERRUN / 2])
    sites = np.linspace(reach[0], reach[1], SAMPLES)
    lean = BSpline(clamped_knots(np.linspace(reach[0], reach[1], SPANS + 1)), np.eye(SPANS + 3), 3)
    # Ruling m joins the lower edge at m - lean(m) to the upper at m + lean(m).
    free = np.delete(np.eye(SPANS + 3), np.array([0, SPANS + 2])[pointed], axis=1)
    leans, fans, bends = (lean(sites, order) @ free for order in range(3))
    widths = np.linalg.norm(upper(sites) - lower(sites), axis=1)

    def twists(offsets: Floats) -> Floats:
        ruling = upper(sites + offsets) - lower(sites - offsets)
        first, second = (
            np.cross(lower(sites - offsets, 1), ruling),
            np.cross(upper(sites + offsets, 1), ruling),
        )
        sine = (np.cross(first, second) * ruling).sum(axis=1)
        cosine = (first * second).sum(axis=1) * np.linalg.norm(ruling, axis=1)
        return np.asarray(np.arctan2(sine, cosine))

    def on_panel(offsets: Floats) -> Floats:
        return np.asarray((sites + np.abs(offsets) >= 0) & (sites - np.abs(offsets) <= 1), float)

    def residuals(poles: Floats, weights: Floats) -> Floats:
        crowding = np.maximum(np.abs(fans @ poles) - STEEPEST_FAN, 0)
        return np.concatenate([weights * twists(leans @ poles), 3 * crowding, gentle @ poles])

    def jacobian(poles: Floats, weights: Floats) -> Floats:
        offsets, fan = leans @ poles, fans @ poles
        turning = weights * (twists(offsets + 1e-6) - twists(offsets - 1e-6)) / 2e-6
        crowding = 3 * np.sign(fan) * (np.abs(fan) > STEEPEST_FAN)
        return np.vstack([turning[:, None] * leans, crowding[:, None] * fans, gentle])

    # On a flat any rulings will do: these keep them short, and from crowding.
    gentle = np.vstack([2e-3 * leans, 1e-3 * fans, 1e-4 * bends])
    poles = np.zeros(free.shape[1])
    for _ in range(2):
        weights = np.maximum(on_panel(leans @ poles), 0.05) * np.minimum(
            5 * widths / widths.max(), 1
        )
        poles = least_squares(residuals, poles, jacobian, args=(weights,), max_nfev=40).x

    knots = clamped_knots(np.linspace(reach[0], reach[1], 4 * SPANS + 1))
    m = greville(knots)
    offsets = lean(m) @ free @ poles
    foot, head = lower(m - offsets), upper(m + offsets)
    rows = np.stack([foot - 0.1 * (head - foot), head + 0.1 * (head - foot)], axis=1)
    surface = Patch("skin", knots, np.array([0.0, 0, 1, 1]), interpolate_poles(knots, rows))
    offsets = leans @ poles
    within = (sites - np.abs(offsets) >= 0) & (sites + np.abs(offsets) <= 1)
    ends = np.stack([lower(sites - offsets), upper(sites + offsets)], axis=1)[within]
    counted = (on_panel(offsets) > 0) & (widths > 0.1 * widths.max())
    return Rulings(surface, ends, float(np.abs(twists(offsets)[counted]).max()))


def _extrapolate_edge(edge: BSpline) -> CubicSpline:
    """An edge by its share of its own length, running on past both ends as it was curving."""
    points = edge(subdivide(np.unique(edge.t), 3 + 200 // len(edge.c)))
    runs = np.concatenate([[0], np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1))])
    points, runs = points[np.diff(runs, prepend=-1) > 0], np.unique(runs)
    curve = CubicSpline(runs / runs[-1], points)
    beyond = OVERRUN * np.arange(1, 21)[:, None] / 20
    tails = []
    for end, outward in ((0, -1), (1, 1)):
        bend = (curve(end, 1) - curve(end - outward * 0.02, 1)) / (outward * 0.02)
        tails.append(curve(end) + outward * beyond * curve(end, 1) + beyond**2 / 2 * bend)
    sites = np.concatenate([-beyond[::-1, 0], curve.x, 1 + beyond[:, 0]])
    return CubicSpline(sites, np.concatenate([tails[0][::-1], points, tails[1]]))
