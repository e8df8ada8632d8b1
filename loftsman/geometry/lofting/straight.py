"""A strake with no offsets between its edges is straight across at every station."""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicSpline

from loftsman.core.arrays import Floats
from loftsman.geometry.lofting.curves import Edge, Projection, is_steep
from loftsman.geometry.lofting.height_field import View


@dataclass(frozen=True)
class Straight:
    """A sheet of straight sections. `rows` gives, by x, a point of each and its slope."""

    view: View
    rows: CubicSpline

    @property
    def out(self) -> Floats:
        return self.view.out

    def gap(self, points: Floats) -> Floats:
        """How far each point must move along `out` to land on the sheet.

        From shape (..., 3) to (...).
        """
        x = points[..., 0]
        within = np.clip(x, *self.rows.x[[0, -1]])
        rows = self.rows(within) + (x - within)[..., None] * self.rows(within, 1)
        girth, height, slope = np.moveaxis(rows, -1, 0)
        return np.asarray(height + slope * (points @ self.view.up - girth) - points @ self.out)


def straight_across(lower: Edge, upper: Edge) -> Straight | None:
    """None where an edge is too steep or too broken for stations to mean anything across it."""
    if any(is_steep(edge.points) or len(edge.runs) > 1 for edge in (lower, upper)):
        return None
    start, stop = max(lower.end(0)[0], upper.end(0)[0]), min(lower.end(1)[0], upper.end(1)[0])
    if stop <= start:
        return None
    x = np.linspace(start, stop, 200)
    foot, head = lower.curve(Projection())(x), upper.curve(Projection())(x)
    widths = np.linalg.norm(head - foot, axis=1)
    open_ = widths > 0.05 * widths.max()  # where a strake comes to a point it has no slope
    x, middle, across = x[open_], (foot + head)[open_] / 2, (head - foot)[open_]
    angles = np.arctan2(across[:, 2], across[:, 1])
    if len(x) < 4 or np.ptp(angles) > np.radians(130):
        return None
    view = View(float(angles.min() + angles.max()) / 2)
    rows = np.column_stack([middle @ view.up, middle @ view.out, np.tan(view.angle - angles)])
    return Straight(view, CubicSpline(x, rows))
