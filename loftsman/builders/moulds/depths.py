"""How far inside the planked skin a point lies, and where a path first reaches a given depth."""

from collections.abc import Callable

import numpy as np

from loftsman.builders.common.framing.bevels import TOLERANCE
from loftsman.core.arrays import Floats
from loftsman.core.check import Check
from loftsman.geometry.closing import has_flat_bottom
from loftsman.geometry.hull import Hull
from loftsman.geometry.nearest import nearest_points

# Close together at first, since the planking is thin beside the length of a path.
PROBES = np.array([0, 0.01, 0.03, 0.06, 0.1, 0.16, 0.25, 0.37, 0.52, 0.72, 1])
STEPS = 7


def depths_below_skin(hull: Hull, points: Floats) -> tuple[Floats, Floats]:
    """The depths of (n, 3) points inside the planking's outer face, and its normals there.

    Stem, keel and transom are not planked, so the planking is carried straight on past its edges.
    """
    skins = [hull.strakes]
    if has_flat_bottom(hull):
        skins.append(tuple(patch for patch in hull.closures if patch.kind == "bottom"))
    feet = [nearest_points(skin, points) for skin in skins]
    depths = np.array([((foot.points - points) * foot.normals).sum(axis=1) for foot in feet])
    least = depths.argmin(axis=0), np.arange(len(points))
    return depths[least], np.array([foot.normals for foot in feet])[least]


def depth_tolerance(planking: float) -> float:
    return max(TOLERANCE[0], TOLERANCE[1] * planking)


def check_depth(name: str, hull: Hull, points: Floats, depth: float, planking: float) -> Check:
    """The depth of whichever point is furthest from being right. `points` is (n, 3)."""
    depths, _ = depths_below_skin(hull, points)
    worst = float(depths[np.argmax(np.abs(depths - depth))])
    return Check(
        f"{name}, inside the outer skin", worst, depth, depth_tolerance(planking), "length"
    )


def first_at_depth(hull: Hull, path: Callable[[Floats], Floats], depth: float) -> Floats:
    """How far along each of n paths, from 0 to 1, it first lies this deep; NaN if it never does.

    `path` takes shares of shape (..., n), or (..., 1), to points of shape (..., n, 3). The depth is
    bracketed, and then found by the Illinois form of false position (Dowell and Jarratt, 1971).
    """
    points = path(PROBES[:, None])
    excess = depths_below_skin(hull, points.reshape(-1, 3))[0].reshape(points.shape[:2]) - depth
    after = np.argmax(excess >= 0, axis=0)
    before, paths = np.maximum(after - 1, 0), np.arange(len(after))
    low, high = PROBES[before], PROBES[after]
    short, over = excess[before, paths], excess[after, paths]
    for _ in range(STEPS):  # false position, in the Illinois manner
        shares = low + (high - low) * np.clip(short / np.minimum(short - over, -1e-30), 0, 1)
        found = depths_below_skin(hull, path(shares))[0] - depth
        deep = found >= 0
        low, high = np.where(deep, low, shares), np.where(deep, shares, high)
        short, over = np.where(deep, short / 2, found), np.where(deep, found, over / 2)
    return np.where((excess >= 0).any(axis=0), shares, np.nan)
