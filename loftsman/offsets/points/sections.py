"""The shape of one section given as loose (y, z) points, shape (n, 2)."""

import numpy as np
from scipy.spatial import KDTree

from loftsman.core.arrays import Bools, Floats, Ints

_STEEPEST_DECK = np.tan(np.radians(30))
_STANDS_OUT = 3.0  # how many times sharper than its neighbours a corner turns
_WIDEST_KEEL = 0.15  # of its section's half-breadth
_NEIGHBOURS = 12
_FEW_POINTS = 4  # a section of no more is drawn by its corners alone


def _polar(section: Floats, pole: float) -> tuple[Floats, Floats]:
    """Angle from straight down, and distance, about a point on the centreline."""
    y, drop = np.abs(section[:, 0]), pole - section[:, 1]
    return np.arctan2(y, drop), np.hypot(y, drop)


def _pole(section: Floats) -> float:
    """A height on the centreline from which the whole section is in view."""
    heights = section[section[:, 0] != 0, 1]
    return float(0.25 * heights.min() + 0.75 * heights.max())


def girth_order(section: Floats) -> Ints:
    """Indices of the distinct points, from the keel round to the sheer and any deck."""
    _, distinct = np.unique(section, axis=0, return_index=True)
    points = section[distinct]
    y, z = points.T
    # With one point to a height, as up a stem or the side of a bulbed keel, height is the order.
    is_stacked = np.all(np.diff(np.sort(z)) > 0) and y[np.argmax(z)] >= 0.5 * y.max()
    if is_stacked or not y.any():
        return distinct[np.argsort(z)]
    return distinct[np.lexsort((z, _polar(points, _pole(points))[0]))]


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


def keel_top(outline: Floats) -> int:
    """The index at which a keel or skeg with parallel sides meets the bottom; 0 if none does."""
    y, z = outline.T
    top = int(np.argmax(np.abs(y - y[0]) > 0.02 * y[0])) - 1
    if top < 1 or not 0 < y[0] < _WIDEST_KEEL * y.max():
        return 0
    return top if y[top + 1] - y[top] > z[top + 1] - z[top] else 0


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


def corners(outline: Floats, sharp: float) -> Ints:
    """Indices at which an ordered outline turns by `sharp` or more, and far more than nearby."""
    steps = np.diff(outline[:, 0] + 1j * outline[:, 1])
    turns = np.abs(np.angle(steps[1:] * steps[:-1].conj()))
    padded = np.pad(turns, 1)
    stands_out = turns > _STANDS_OUT * np.maximum(padded[:-2], padded[2:])
    if len(outline) <= _FEW_POINTS:
        return np.flatnonzero((turns >= sharp / 2) & (turns.max(initial=0) >= sharp)) + 1
    return np.flatnonzero(stands_out & (turns >= sharp / 2)) + 1


def lopsidedness(section: Floats) -> float | None:
    """The usual gap between one side and the other's mirror image; None if a side is missing."""
    sides = section[section[:, 0] > 0], section[section[:, 0] < 0]
    if min(map(len, sides)) == 0:
        return None
    (angles, radii), (other_angles, other_radii) = (_polar(s, _pole(section)) for s in sides)
    order = np.argsort(other_angles)
    mirrored = np.interp(angles, other_angles[order], other_radii[order])
    return float(np.median(np.abs(radii - mirrored)))


def is_multihull(section: Floats) -> bool:
    """Whether a half-section is deepest well off the centreline, and rises again inboard."""
    y, z = section.T
    depth, width = np.ptp(z), y.max()
    keel = y[z <= z.min() + 0.02 * depth].min()
    inboard = z[y < keel - 0.03 * width]
    has_inner_side = np.any(inboard < z.min() + 0.7 * depth)
    is_open = not np.any(z[y < 0.15 * width] < z.min() + 0.25 * depth)
    return bool(keel > 0.3 * width and has_inner_side and is_open)
