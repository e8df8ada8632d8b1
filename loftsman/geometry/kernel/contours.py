"""The curves in which a level cuts a patch, both in space and in the patch's own parameters.

A contour is traced by marching squares, projected onto the level by Newton's method, and
interpolated by cubic splines that are refined until they agree. Parameters have shape (n, 2).
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely
from contourpy import contour_generator
from scipy.interpolate import BSpline, make_interp_spline

from loftsman.core.arrays import Floats
from loftsman.geometry.patch import Patch, subdivide

GRID = 160  # samples each way, at the least, on a curved patch
MOST_REFINEMENTS = 16


@dataclass(frozen=True, eq=False)
class ContourArc:
    """Part of a contour, as rough (u, v), between two of the crossings that it was given.

    `ends` are their indices, or None for a closed loop that meets no crossing.
    """

    rough: Floats
    ends: tuple[int, int] | None


def trace_contours(
    patch: Patch, axis: int, levels: Sequence[float], crossings: Sequence[Floats]
) -> list[list[ContourArc]]:
    """The contours at each level, broken at that level's crossings, which are (n, 2) of (u, v).

    Those are where the level is known to cross the edges of a face on this patch.
    """
    sites = []
    for index, (breaks, degree) in enumerate(
        zip((patch.u_breaks, patch.v_breaks), patch.degrees, strict=True)
    ):
        even = subdivide(breaks, 4 + GRID // (len(breaks) - 1) if degree > 1 else 8)
        # A sample between each pair of crossings lets the grid see the least excursion.
        known = [np.unique(found[:, index]) for found in crossings]
        between = np.concatenate([even, *((k[1:] + k[:-1]) / 2 for k in known)])
        between = np.unique(np.clip(between, breaks[0], breaks[-1]))
        sites.append(between[np.diff(between, prepend=-np.inf) > 1e-12 * np.ptp(breaks)])
    heights = patch.grid(sites[0], sites[1])[..., axis]
    tracer = contour_generator(sites[0], sites[1], heights.T)
    return [
        _broken([np.asarray(line) for line in tracer.lines(level)], found, _spans(patch))
        for level, found in zip(levels, crossings, strict=True)
    ]


def _broken(lines: list[Floats], crossings: Floats, spans: Floats) -> list[ContourArc]:
    shapes = [shapely.LineString(line / spans) for line in lines]
    marks: list[list[tuple[float, int]]] = [[] for _ in lines]
    for index, point in enumerate(shapely.points(crossings / spans) if lines else []):
        nearest = int(np.argmin(shapely.distance(shapes, point)))
        marks[nearest].append((shapes[nearest].project(point), index))
    found = []
    for line, shape, along in zip(lines, shapes, marks, strict=True):
        closed = shape.is_closed
        if not along:
            found += [ContourArc(line, None)] if closed else []
            continue
        runs = _arc_lengths(line / spans)
        along.sort()
        if closed:
            along.append((along[0][0] + runs[-1], along[0][1]))
            line, runs = (
                np.concatenate([line, line[1:]]),
                np.concatenate([runs, runs[1:] + runs[-1]]),
            )
        for (start, first), (stop, last) in pairwise(along):
            margin = min(0.3 * (stop - start), 0.2 / GRID)
            inner = line[(runs > start + margin) & (runs < stop - margin)]
            found.append(
                ContourArc(np.vstack([crossings[first], inner, crossings[last]]), (first, last))
            )
    return found


def fit_contour(
    patch: Patch, axis: int, level: float, rough: Floats, tolerance: float
) -> tuple[BSpline, BSpline, float]:
    """An arc as a curve in space and one in (u, v), and the greatest gap between the two.

    They share a parameter, and keep the arc's two ends exactly.
    """
    # Grid lines bunch here and there, and points that bunch would make a spline swing.
    points = patch.at(*rough.T)
    runs = _arc_lengths(points)
    turns = _arc_lengths(np.gradient(points, runs, axis=0))
    effort = runs / runs[-1] * 8 + turns * 6 + _arc_lengths(rough / _spans(patch)) * 16
    places = np.linspace(0, effort[-1], 4 + int(effort[-1]))
    uv = np.column_stack([np.interp(places, effort, column) for column in rough.T])
    uv[1:-1] = project_to_level(patch, axis, level, uv[1:-1])
    for turn in range(MOST_REFINEMENTS + 1):
        points = patch.at(*uv.T)
        points[:, axis] = level
        t = _arc_lengths(points)
        flat, curve = make_interp_spline(t, uv), make_interp_spline(t, points)
        probes = subdivide(t, 4)
        gaps = np.linalg.norm(patch.at(*flat(probes).T) - curve(probes), axis=1)
        worst = gaps[1:].reshape(-1, 4).max(axis=1)
        wide = np.flatnonzero((worst > max(tolerance, worst.max() / 50)) & (np.diff(t) > tolerance))
        if not len(wide) or turn == MOST_REFINEMENTS:
            break
        middles = project_to_level(patch, axis, level, (uv[wide] + uv[wide + 1]) / 2)
        uv = np.insert(uv, wide + 1, middles, axis=0)
    return curve, flat, float(gaps.max())


def _arc_lengths(points: Floats) -> Floats:
    """The distance along a line of points to each, never quite the same for two."""
    steps = np.linalg.norm(np.diff(points, axis=0), axis=1)
    return np.concatenate([[0], np.cumsum(steps + 1e-12 * steps.sum() + 1e-30)])


def _spans(patch: Patch) -> Floats:
    return np.array([np.ptp(patch.u_knots), np.ptp(patch.v_knots)])


def project_to_level(patch: Patch, axis: int, level: float, uv: Floats) -> Floats:
    """Parameters moved onto the level, by Newton's steps straight up or down the slope."""
    for _ in range(4 if len(uv) else 0):
        u, v = uv.T
        tangents = np.stack([patch.at(u, v, du=1), patch.at(u, v, dv=1)], axis=1)
        metric = tangents @ tangents.swapaxes(1, 2)
        metric += (
            np.eye(2) * 1e-6 * metric.diagonal(axis1=1, axis2=2)[:, None, :] + np.eye(2) * 1e-30
        )
        slope = tangents[..., axis]
        steepest = np.linalg.solve(metric, slope[..., None])[..., 0]
        short = level - patch.at(u, v)[:, axis]
        step = steepest * (short / np.maximum((steepest * slope).sum(axis=1), 1e-30))[:, None]
        reach = 4 * _spans(patch) / GRID
        uv = _within(patch, uv + np.clip(step, -reach, reach))
    return uv


def _within(patch: Patch, uv: Floats) -> Floats:
    low, high = np.array([patch.u_knots[[0, -1]], patch.v_knots[[0, -1]]]).T
    return np.asarray(np.clip(uv, low, high))
