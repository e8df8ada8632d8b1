"""Lay a flattened shape square on its board."""

from dataclasses import dataclass

import numpy as np
import shapely

from loftsman.core.arrays import Floats


@dataclass(frozen=True)
class Squaring:
    """A turn and a shift in the plane, which puts a shape's corner at the origin."""

    turn: complex
    corner: complex

    def __call__(self, points: Floats) -> Floats:
        """Points of shape (..., 2), turned and shifted."""
        placed = (points[..., 0] + 1j * points[..., 1]) * self.turn - self.corner
        return np.stack([placed.real, placed.imag], axis=-1)


def square_up(outline: Floats, along: complex | None = None) -> Squaring:
    """With the direction `along` laid on x; or else in the narrowest strip that will hold it.

    `outline` is (n, 2). The narrowest strip lies along a side of its convex hull (Houle and
    Toussaint, Computing the width of a set, 1988).
    """
    points = outline[:, 0] + 1j * outline[:, 1]
    if along is None:
        hull = shapely.get_coordinates(shapely.MultiPoint(outline).convex_hull) @ [1, 1j]
        sides = np.diff(hull) * np.where(np.diff(hull).real < 0, -1, 1)
        along = complex(
            sides[np.ptp((hull[:, None] * np.abs(sides) / sides).imag, axis=0).argmin()]
        )
    turn = abs(along) / along
    return Squaring(turn, complex((points * turn).real.min(), (points * turn).imag.min()))
