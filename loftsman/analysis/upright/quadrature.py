"""Gauss points on the part of a patch that lies under water.

The patch is taken a row (one value of u) at a time. Along a row it is a chain of
polynomials in v, whose roots give the wet intervals exactly. Across the rows the result is
smooth except where the waterline meets the patch's edge or turns back, so u is split there.

The rule is Gauss-Legendre in both directions, on a geometrically graded mesh near each split (Davis
and Rabinowitz, Methods of Numerical Integration, 1984).
"""

from dataclasses import dataclass
from math import factorial

import numpy as np
from scipy.interpolate import BSpline, PPoly

from loftsman.core.arrays import Bools, Floats, Ints
from loftsman.geometry.patch import Patch

ORDER = 6  # exact for the volume of a bicubic patch and for its moments
# A wet interval may open like a square root, so the rows close in on each split by these steps.
GRADING = 4.0 ** -np.arange(1, 9)
ZOOMS, ZOOM_ROWS = 4, 17  # in the search for a turn, or for the greatest breadth

_roots, _weights = np.polynomial.legendre.leggauss(ORDER)
NODES, WEIGHTS = (_roots + 1) / 2, _weights / 2


@dataclass(frozen=True, eq=False)
class WetSurface:
    """`points` with their outward vector `areas`, and points on the `waterline`: each (n, 3).

    The waterline's points include its ends and its greatest breadth.
    """

    points: Floats
    areas: Floats
    waterline: Floats


@dataclass(frozen=True, eq=False)
class _Intervals:
    """Stretches of rows, in order, each within one span and wholly wet or wholly dry."""

    rows: Ints
    spans: Ints
    starts: Floats
    stops: Floats
    wet: Bools


def wet_surface(patch: Patch, level: float, tiny: float) -> WetSurface:
    """The part of a patch below a level. What lies within `tiny` of the level is dry."""
    poles = patch.poles - (0.0, 0.0, level)
    poles[np.abs(poles[..., 2]) <= tiny, 2] = 0.0
    if poles[..., 2].min() >= 0:
        return WetSurface(*np.empty((3, 0, 3)))
    u_degree, v_degree = patch.degrees
    # Called with u, this gives each row's polynomials: shape (row, span, power, 3).
    rows = BSpline(patch.u_knots, _polynomials(patch.v_knots, poles, v_degree), u_degree)

    on_edges = [_edge_crossings(patch, poles[:, side]) for side in (0, -1)]
    splits = np.concatenate(on_edges)
    breaks = _graded(patch.u_breaks, splits)
    turns = _turns(rows, breaks, splits)
    breaks = _graded(breaks, turns)

    u = (breaks[:-1, None] + np.outer(np.diff(breaks), NODES)).ravel()
    points, areas = _wet_nodes(rows, u, np.outer(np.diff(breaks), WEIGHTS).ravel())
    corners = poles[[0, -1]][:, [0, -1]].reshape(-1, 3)
    waterline = np.concatenate(
        [
            _waterline(rows, np.union1d(u, breaks), tiny),
            BSpline(patch.u_knots, poles[:, 0], u_degree)(on_edges[0]),
            BSpline(patch.u_knots, poles[:, -1], u_degree)(on_edges[1]),
            corners[corners[:, 2] == 0],
        ]
    )
    rise = np.array([0.0, 0.0, level])
    return WetSurface(points + rise, areas, waterline + rise)


def _polynomials(knots: Floats, poles: Floats, degree: int) -> Floats:
    """Splines (n, pole, 3) as polynomials (n, span, power, 3), each span running from 0 to 1."""
    breaks = np.unique(knots)
    spline = BSpline(knots, poles, degree, axis=1)
    widths = np.diff(breaks)[:, None]
    terms = [spline(breaks[:-1], k) * widths**k / factorial(k) for k in range(degree + 1)]
    return np.stack(terms, axis=2)


def _zeros(polynomials: Floats) -> tuple[Ints, Floats]:
    """The roots in [0, 1] of polynomials (n, power): which one, and where."""
    sizes = np.abs(polynomials)
    reach = sizes[:, 1:].sum(axis=1)
    near = np.flatnonzero((sizes[:, 0] <= reach * (1 + 1e-9)) & (reach > 0))
    if not len(near):
        return near, np.empty(0)
    # A leading term that is only rounding would spoil the other roots.
    terms = np.where(sizes[near] > 1e-12 * reach[near, None], polynomials[near], 0.0)
    chain = PPoly(terms.T[::-1], np.arange(len(near) + 1.0))
    roots = chain.roots(discontinuity=False, extrapolate=False)
    roots = roots[np.isfinite(roots)]
    links = np.minimum(roots.astype(np.intp), len(near) - 1)
    return near[links], roots - links


def _edge_crossings(patch: Patch, edge: Floats) -> Floats:
    """The u at which an edge, given by its poles, meets the water. `edge` is (poles, 3)."""
    spans, shares = _zeros(_polynomials(patch.u_knots, edge[None], patch.degrees[0])[0, ..., 2])
    return np.asarray(patch.u_breaks[spans] + shares * np.diff(patch.u_breaks)[spans])


def _graded(breaks: Floats, splits: Floats) -> Floats:
    steps = np.ptp(breaks) * np.concatenate([-GRADING, [0.0], GRADING])
    return np.union1d(breaks, np.clip(splits[:, None] + steps, breaks[0], breaks[-1]))


def _intervals(polynomials: Floats) -> _Intervals:
    """Of polynomials of shape (row, span, power, 3)."""
    heights = polynomials[..., 2].reshape(-1, polynomials.shape[2])
    cut, roots = _zeros(heights)
    pieces = np.concatenate([np.arange(len(heights)), cut])
    starts = np.concatenate([np.zeros(len(heights)), roots])
    order = np.lexsort((starts, pieces))
    pieces, starts = pieces[order], starts[order]
    stops = np.append(np.where(np.diff(pieces) == 0, starts[1:], 1.0), 1.0)
    kept = stops - starts > 1e-12
    pieces, starts, stops = pieces[kept], starts[kept], stops[kept]
    middles = _powers((starts + stops) / 2, heights.shape[1])
    rows, spans = np.divmod(pieces, polynomials.shape[1])
    return _Intervals(rows, spans, starts, stops, (middles * heights[pieces]).sum(axis=1) < 0)


def _crossing_counts(rows: BSpline, u: Floats) -> Ints:
    found = _intervals(rows(u))
    crossed = (np.diff(found.rows) == 0) & (found.wet[1:] != found.wet[:-1])
    return np.bincount(found.rows[1:][crossed], minlength=len(u))


def _turns(rows: BSpline, breaks: Floats, splits: Floats) -> Floats:
    """The u at which a row gains or loses crossings, other than over an edge."""
    u = (breaks[:-1, None] + np.outer(np.diff(breaks), NODES)).ravel()
    changed = np.diff(_crossing_counts(rows, u)) != 0
    explained = np.diff(np.searchsorted(np.sort(splits), u)) > 0
    turns = []
    for index in np.flatnonzero(changed & ~explained):
        low, high = u[index : index + 2]
        for _ in range(ZOOMS):
            probes = np.linspace(low, high, ZOOM_ROWS)
            first = int(np.argmax(np.diff(_crossing_counts(rows, probes)) != 0))
            low, high = probes[first : first + 2]
        turns.append((low + high) / 2)
    return np.array(turns)


def _wet_nodes(rows: BSpline, u: Floats, u_weights: Floats) -> tuple[Floats, Floats]:
    """The wet Gauss points on these rows and their vector areas, each (n, 3)."""
    polynomials = rows(u)
    found = _intervals(polynomials)
    row, span = found.rows[found.wet], found.spans[found.wet]
    starts, widths = found.starts[found.wet], (found.stops - found.starts)[found.wet]
    terms = polynomials[row, span]
    count = terms.shape[1]
    powers = _powers(starts[:, None] + np.outer(widths, NODES), count)
    by_u = powers @ rows(u, 1)[row, span]
    by_v = powers[..., :-1] @ (terms[:, 1:] * np.arange(1, count)[:, None])
    weights = np.outer(u_weights[row] * widths, WEIGHTS)
    areas = np.cross(by_v, by_u) * weights[..., None]
    return (powers @ terms).reshape(-1, 3), areas.reshape(-1, 3)


def _waterline(rows: BSpline, u: Floats, tiny: float) -> Floats:
    """Where these rows leave the water, and more rows about the broadest place. Shape (n, 3)."""
    found = []
    for _ in range(ZOOMS):
        polynomials = rows(u)
        parts = _intervals(polynomials)
        row, span = parts.rows[parts.wet], parts.spans[parts.wet]
        ends = np.column_stack([parts.starts, parts.stops])[parts.wet]
        points = _powers(ends, polynomials.shape[2]) @ polynomials[row, span]
        awash = np.abs(points[..., 2]) <= tiny
        found.append(points[awash])
        if not awash.any():
            break
        broadest = row[np.nonzero(awash)[0][np.argmax(found[-1][:, 1])]]
        u = np.linspace(u[max(broadest - 1, 0)], u[min(broadest + 1, len(u) - 1)], ZOOM_ROWS)
    return np.concatenate(found)


def _powers(t: Floats, count: int) -> Floats:
    """Shape (..., count), from the zeroth power up."""
    return np.asarray(np.polynomial.polynomial.polyvander(t, count - 1), float)
