"""Fit a batten to a line's offsets.

The batten is a penalised cubic B-spline (O'Sullivan, 1986) whose curvature changes as little as it
can, with constraints on the sign of that curvature: it bends the other way only where the offsets
do. The penalty is reweighted along the line, so that a hard bend does not ripple the rest.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import BSpline
from scipy.linalg import solve_triangular
from scipy.optimize import nnls

from loftsman.core.arrays import Bools, Floats
from loftsman.geometry.battens.line_model import NO_END_PRIOR, EndPrior, estimate_line_model
from loftsman.geometry.patch import clamped_knots, greville, subdivide
from loftsman.offsets.precision import LEAST_SLIP

MOST_SPANS = 90
NAILED = 1e-8  # the uncertainty of a point that the batten must pass through
REWEIGHTINGS, MOST_TURNS = 2, 8


@dataclass(frozen=True)
class Batten:
    """A fair function of one variable. `slips` marks the offsets that it would not follow."""

    spline: BSpline
    slips: Bools

    def __call__(self, sites: ArrayLike) -> Floats:
        """Its values. Past its last offset it carries on, gradually straightening."""
        start, stop = self.spline.t[[0, -1]]
        inside = np.clip(sites, start, stop)
        beyond = np.asarray(sites) - inside
        if not np.any(beyond):
            return np.asarray(self.spline(inside))
        bend = self.spline(inside, 2) * beyond / 2 / (1 + 4 * np.abs(beyond) / (stop - start))
        return np.asarray(self.spline(inside) + beyond * (self.spline(inside, 1) + bend))


def fit_batten(
    sites: Floats,
    values: Floats,
    spread: Floats,
    *,
    nailed: Bools,
    trusted: Bools | None = None,
    end_prior: EndPrior = NO_END_PRIOR,
    least: Floats | None = None,
) -> Batten:
    """The batten for `values` at sorted `sites`, each (n,), as `estimate_line_model` takes them.

    It passes exactly through the `nailed` values, and takes no `trusted` one for a slip.
    `least` holds rows of (site, value) that it must not pass below.
    """
    if np.ptp(values) < 1e-12 or np.ptp(sites) < 1e-9:
        level = BSpline(
            clamped_knots(sites[0] + np.array([0.0, 1.0])), np.full(4, values.mean()), 3
        )
        return Batten(level, np.zeros(len(sites), bool))
    level = level_gaps(np.where(spread < LEAST_SLIP / 2, values, np.nan))
    believed = nailed | (np.convolve(level, [1, 1]) > 0)
    believed |= False if trusted is None else trusted
    between = (sites[1:] + sites[:-1])[level] / 2, values[1:][level]
    model = estimate_line_model(sites, values, spread, believed, end_prior)
    slips = model.slips
    sites, values, spread, nailed = sites[~slips], values[~slips], spread[~slips], nailed[~slips]
    if (spread[nailed] > 2 * np.median(spread)).any():
        # A guess condemns no offset. But once nailed, the batten must be supple enough to reach it.
        sure = np.where(nailed, np.median(spread), spread)
        model = estimate_line_model(sites, values, sure, np.ones(len(sites), bool), end_prior)
    errors = np.where(nailed, NAILED, np.hypot(model.noise, spread))
    # Fitting only what departs from a straight line keeps straight lines exact.
    chord = np.polynomial.Polynomial.fit(sites, values, 1)

    nodes = _distinct(sites)
    each = int(np.clip(MOST_SPANS // (len(nodes) - 1), 2, 6))
    breaks = subdivide(nodes, each)
    knots = clamped_knots(breaks)
    basis = BSpline(knots, np.eye(len(knots) - 4), 3)
    middles, widths = (breaks[1:] + breaks[:-1]) / 2, np.diff(breaks)

    places, known = np.append(sites, between[0]), np.append(values, between[1])
    weights = 1 / np.append(errors, np.full(len(between[0]), np.median(errors)))
    measured, wanted = basis(places), known - chord(places)
    jerk, bend = basis(middles, 3), basis(breaks, 2)
    signs = _bending_signs(_node_values(nodes, sites, values, errors), breaks)
    floors = np.zeros((0, 2)) if least is None else least
    above = basis(np.clip(floors[:, 0], sites[0], sites[-1])), floors[:, 1] - chord(floors[:, 0])

    smoothing = model.smoothing
    smoothings = np.full(len(middles), smoothing)
    for turn in range(MOST_TURNS):
        # A trace of plain stiffness settles the curve where there are too few offsets to.
        stiffness = [
            jerk * (np.sqrt(widths) / smoothings)[:, None],
            bend * 1e-3 / max(smoothing, 1.0),
        ]
        rows = np.vstack([measured * weights[:, None], *stiffness])
        limits = np.vstack([bend[signs != 0] * signs[signs != 0, None], above[0]])
        bounds = np.pad(above[1], (len(limits) - len(floors), 0))
        poles = _constrained_least_squares(rows, wanted * weights, limits, bounds)
        # No offset that is believed may be missed like a slip, even if the batten must reverse.
        misses = np.abs(measured @ poles - wanted)[: len(sites)]
        is_missed = misses > np.maximum(0.75 * LEAST_SLIP, 3 * spread)
        if turn >= REWEIGHTINGS and not is_missed.any():
            break
        smoothing *= 10 if is_missed.any() else 1
        smoothings = smoothing * _local_smoothing(jerk @ poles, widths, each)
        signs[np.interp(breaks, sites, is_missed) > 0] = 0
    return Batten(BSpline(knots, poles + chord(greville(knots)), 3), slips)


def level_gaps(values: Floats) -> Bools:
    """The gaps among three or more equal values: a parallel body or a level keel, and no chance."""
    same = np.pad(np.diff(values) == 0, 1)
    return np.asarray(same[1:-1] & (same[:-2] | same[2:]))


def _distinct(sites: Floats) -> Floats:
    """The sites, less any that crowd the one before."""
    gap = 0.004 * np.ptp(sites)
    nodes = [sites[0]]
    for site in sites[1:-1]:
        if site - nodes[-1] > gap and sites[-1] - site > gap:
            nodes.append(site)
    return np.array([*nodes, sites[-1]])


def _node_values(nodes: Floats, sites: Floats, values: Floats, errors: Floats) -> Floats:
    """Rows of (site, value, error): the surest offset near each node."""
    nearest = np.abs(sites[:, None] - nodes).argmin(axis=1)
    order = np.lexsort((errors, nearest))
    surest = order[np.unique(nearest[order], return_index=True)[1]]
    return np.column_stack([sites, values, errors])[surest]


def _bending_signs(offsets: Floats, breaks: Floats) -> Floats:
    """Which way the batten must bend at each break: 1, -1, or 0 close to an inflection."""
    sites, values, errors = offsets.T
    turns = []
    for index in range(1, len(sites) - 1):
        # Look further afield until the bend stands clear of the noise.
        for reach in range(1, 4):
            trio = [max(index - reach, 0), index, min(index + reach, len(sites) - 1)]
            before, after = np.diff(sites[trio])
            weights = np.array([after, -(before + after), before]) / (before + after)
            sag = weights @ values[trio]
            if abs(sag) > 2.5 * np.linalg.norm(weights * errors[trio]):
                turns.append((sites[index], sag / (before * after)))
                break
    if not turns:
        return np.zeros(len(breaks))
    signs = np.full(len(breaks), np.sign(turns[0][1]))
    for (site, turn), (next_site, next_turn) in pairwise(turns):
        if turn * next_turn < 0:
            share = np.clip(turn / (turn - next_turn), 0.3, 0.7)
            inflection = site + share * (next_site - site)
            signs[breaks > inflection] = np.sign(next_turn)
            signs[np.abs(breaks - inflection) < 0.3 * (next_site - site)] = 0
    return signs


def _local_smoothing(jerk: Floats, widths: Floats, each: int) -> Floats:
    """Thin the batten where it must bend hard, so the effort does not ring along the rest."""
    window = np.hanning(2 * each + 3)
    padded = np.pad(np.abs(jerk), each + 1, mode="edge")
    local = np.convolve(padded, window / window.sum(), mode="valid")
    typical = np.sqrt(np.average(local**2, weights=widths))
    return np.asarray(0.03 + local / typical) if typical > 1e-9 else np.ones(len(jerk))


def _constrained_least_squares(
    rows: Floats, wanted: Floats, limits: Floats, bounds: Floats
) -> Floats:
    """Least squares with limits @ poles >= bounds, by the least-distance dual.

    That is problem LSI of Lawson and Hanson, Solving Least Squares Problems (1974), chapter 23.
    `rows` and `limits` have a column for each pole. `wanted` is for the first rows, and the rest
    want zero.
    """
    order = np.argsort(-np.abs(rows).max(axis=1), kind="stable")  # heavy rows first, for accuracy
    q, r = np.linalg.qr(rows[order])
    poles = solve_triangular(r, q.T @ np.pad(wanted, (0, len(rows) - len(wanted)))[order])
    short = bounds - limits @ poles
    if not (short > 1e-12).any():
        return np.asarray(poles)
    steered = solve_triangular(r, limits.T, trans="T")
    lengths = np.linalg.norm(steered, axis=0)
    scale = (short / lengths).max()
    system = np.vstack([steered, short / scale]) / lengths
    target = np.eye(len(system))[-1]
    left = system @ nnls(system, target, maxiter=50 * len(system))[0] - target
    return np.asarray(poles - scale * solve_triangular(r, left[:-1]) / left[-1])
