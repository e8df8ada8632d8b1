"""A strake with no offsets between its edges is straight across at every station."""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicSpline

from loftsman.core.arrays import Floats
from loftsman.geometry.lofting.charts import View
from loftsman.geometry.lofting.curves import Edge

# An edge that is steeper, or turns in less of her length, would crease the panel beside it.
STEEPEST, TIGHTEST = np.radians(70), 0.05
MOST_OF_IT = 0.7  # of an edge's length: what is left at its ends is carried on from the rest


@dataclass(frozen=True)
class Straight:
    """A sheet of straight sections. `rows` gives, by x, a point of each and its slope."""

    view: View
    rows: CubicSpline

    def outward(self, points: Floats) -> Floats:
        return self.view.outward(points)

    def gap(self, points: Floats) -> Floats:
        """How far each point must move `outward` to land on the sheet.

        From shape (..., 3) to (...).
        """
        x = points[..., 0]
        within = np.clip(x, *self.rows.x[[0, -1]])
        rows = self.rows(within) + (x - within)[..., None] * self.rows(within, 1)
        girth, height, slope = np.moveaxis(rows, -1, 0)
        return np.asarray(height + slope * (points @ self.view.up - girth) - points @ self.view.out)


def straight_across(lower: Edge, upper: Edge, stations: Floats) -> Straight | None:
    """None where an edge is too broken for stations to mean anything across it."""
    runs = [_short_of_stems(edge, stations) for edge in (lower, upper)]
    if runs[0] is None or runs[1] is None:
        return None
    start, stop = max(runs[0][0, 0], runs[1][0, 0]), min(runs[0][-1, 0], runs[1][-1, 0])
    if stop <= start:
        return None
    x = np.linspace(start, stop, 200)
    foot, head = (CubicSpline(run[:, 0], run)(x) for run in (runs[0], runs[1]))
    widths = np.linalg.norm(head - foot, axis=1)
    open_ = widths > 0.05 * widths.max()  # where a strake comes to a point it has no slope
    x, middle, across = x[open_], (foot + head)[open_] / 2, (head - foot)[open_]
    angles = np.arctan2(across[:, 2], across[:, 1])
    if len(x) < 4 or np.ptp(angles) > np.radians(130):
        return None
    view = View(float(angles.min() + angles.max()) / 2)
    rows = np.column_stack([middle @ view.up, middle @ view.out, np.tan(view.angle - angles)])
    return Straight(view, CubicSpline(x, rows))


def _short_of_stems(edge: Edge, stations: Floats) -> Floats | None:
    """An edge's points, (n, 3), as far as the last station before it climbs a stem or post."""
    run = max(edge.runs, key=lambda run: float(np.ptp(run[:, 0])))
    x, _, z = run.T
    kept = np.ones(len(run), bool)
    chords = np.diff(x) + 1j * np.diff(z)
    is_tight = np.abs(np.angle(chords[1:] * chords[:-1].conj())) * TIGHTEST > np.abs(chords[1:])
    for place in x[1:-1][is_tight | (np.abs(np.angle(chords[1:])) > STEEPEST)]:
        if place < x.mean():
            kept &= x >= stations[stations >= place].min(initial=np.inf)
        else:
            kept &= x <= stations[stations <= place].max(initial=-np.inf)
    is_most = kept.sum() > 3 and np.ptp(x[kept]) > MOST_OF_IT * np.ptp(edge.points[:, 0])
    return run[kept] if is_most else None
