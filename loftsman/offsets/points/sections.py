"""The shape of one section given as loose (y, z) points, shape (n, 2)."""

import numpy as np
from scipy.spatial import KDTree

from loftsman.core.arrays import Bools, Floats, Ints

_STEEPEST_DECK = np.tan(np.radians(30))
_NEIGHBOURS = 12


def _polar(section: Floats, pole: float) -> tuple[Floats, Floats]:
    """Angle from straight down, and distance, about a point on the centreline."""
    y, drop = np.abs(section[:, 0]), pole - section[:, 1]
    return np.arctan2(y, drop), np.hypot(y, drop)


def _pole(section: Floats) -> float:
    """A height on the centreline from which the whole section is in view."""
    heights = section[section[:, 0] != 0, 1]
    return float(0.25 * heights.min() + 0.75 * heights.max())


def deck_start(outline: Floats) -> int:
    """How many points of an ordered outline come before a deck that runs in to the centreline."""
    end = len(outline)
    if outline[-1, 0] > 0.25 * outline[:, 0].max():
        return end
    while end > 2:
        outward, rise = outline[end - 2] - outline[end - 1]
        if outward <= 0 or abs(rise) > _STEEPEST_DECK * outward:
            break
        end -= 1
    return end


def scanned_deck(points: Floats, slices: list[Ints]) -> Bools:
    """Which (x, y, z) of a scan lie on a level surface in the upper part of their slice."""
    is_high = np.zeros(len(points), dtype=bool)
    for members in slices:
        z = points[members, 2]
        is_high[members] = z > z.min() + 0.6 * np.ptp(z)
    high = np.flatnonzero(is_high)
    if len(high) < 10 * _NEIGHBOURS:
        return np.zeros(len(points), dtype=bool)
    upper = points[high]
    _, near = KDTree(upper).query(upper, _NEIGHBOURS)
    spread = upper[near] - upper[near].mean(axis=1, keepdims=True)
    variances, axes = np.linalg.eigh(spread.transpose(0, 2, 1) @ spread)
    normals = axes[:, :, 0]
    is_level = np.hypot(normals[:, 0], normals[:, 1]) < _STEEPEST_DECK * np.abs(normals[:, 2])
    is_flat = variances[:, 0] < 0.02 * variances[:, 1]
    is_deck = np.zeros(len(points), dtype=bool)

    def distance_from(surface: Bools) -> Floats:
        gaps, nearest = KDTree(upper[surface]).query(upper)
        offsets = upper - upper[surface][nearest]
        return np.asarray(np.abs(np.sum(offsets * normals[surface][nearest], axis=1)) + 0.05 * gaps)

    deck, side = is_flat & is_level, is_flat & ~is_level
    if min(deck.mean(), side.mean()) > 0.05:
        # Neighbours straddle the sheer, so each point goes with the surface that passes nearer.
        is_deck[high] = distance_from(deck) < distance_from(side)
    return is_deck


def lopsidedness(section: Floats) -> float | None:
    """The usual gap between one side and the other's mirror image; None if a side is missing."""
    sides = section[section[:, 0] > 0], section[section[:, 0] < 0]
    if min(map(len, sides)) == 0:
        return None
    (angles, radii), (other_angles, other_radii) = (_polar(s, _pole(section)) for s in sides)
    order = np.argsort(other_angles)
    mirrored = np.interp(angles, other_angles[order], other_radii[order])
    return float(np.median(np.abs(radii - mirrored)))
