"""Lines given as points joined in order, of shape (n, 2) or (n, 3)."""

import numpy as np

from loftsman.core.arrays import Floats


def turns(points: Floats) -> Floats:
    """The angle through which a polyline turns to the left at each of its inner points.

    From shape (n, 2) to (n - 2,).
    """
    steps = np.diff(points, axis=0) @ [1, 1j]
    return np.asarray(np.angle(steps[1:] / steps[:-1]))


def lengths_along(points: Floats) -> Floats:
    """The distance along a polyline to each of its points: shape (n,)."""
    return np.concatenate([[0.0], np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1))])


def points_at(points: Floats, shares: Floats) -> Floats:
    """The points at these shares of a polyline's length. A row for each share."""
    along = lengths_along(points)
    return np.column_stack([np.interp(shares * along[-1], along, column) for column in points.T])


def extended(line: Floats, reach: float) -> Floats:
    """A line carried straight on at both ends, to be sure of meeting its neighbours."""
    tips = []
    for points in (line, line[::-1]):
        gaps = np.linalg.norm(points - points[0], axis=1)
        back = np.argmax(gaps >= min(reach / 100, gaps.max()))
        tips.append(points[0] + reach * (points[0] - points[back]) / gaps[back])
    return np.vstack([tips[0], line, tips[1]])


def crossings(line: Floats, x: float) -> Floats:
    """The (y, z) at which a line of (n, 3) points crosses a station, each time that it does."""
    at = np.flatnonzero((line[1:, 0] > x) != (line[:-1, 0] > x))
    steps = line[at + 1] - line[at]
    return np.asarray(line[at] + steps * (x - line[at, :1]) / steps[:, :1])[:, 1:]
