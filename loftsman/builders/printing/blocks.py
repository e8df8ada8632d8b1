"""Plain solids, square to the hull's axes, to cut with."""

import numpy as np
import shapely
from manifold3d import CrossSection, Manifold

from loftsman.core.arrays import Floats


def block(bounds: Floats, around: Manifold) -> Manifold:
    """A box between (2, 3) bounds. Infinite ones are brought in to just clear of a body."""
    extent = np.reshape(around.bounding_box(), (2, 3))
    margin = np.ptp(extent, axis=0).max()
    low, high = np.clip(bounds, extent[0] - margin, extent[1] + margin)
    # Each corner is given its bound outright, so that neighbours meet to the last bit.
    return Manifold.cube().warp_batch(lambda corners: np.where(corners > 0.5, high, low))


def prism(
    shape: shapely.Polygon, axis: int, levels: Floats, spreads: Floats | None = None
) -> Manifold:
    """A shape drawn out along an axis, through rising levels.

    At each level it is stretched, so that its bounding box grows all round by that level's spread.
    """
    bounds = np.reshape(shape.bounds, (2, 2))
    middle, half = bounds.mean(axis=0), np.ptp(bounds, axis=0) / 2
    growth = np.zeros(len(levels)) if spreads is None else spreads
    # Drawn at unit size: a cross-section's points are rounded to a fixed number of decimals.
    rings = [(shapely.get_coordinates(r)[:-1] - middle) / half for r in shapely.get_rings(shape)]
    last = len(levels) - 1
    # Seen along y the other two axes are left-handed, so there the levels are taken in reverse.
    order = np.arange(len(levels))[:: -1 if axis == 1 else 1]

    def placed(points: Floats) -> Floats:
        layers = order[np.rint(points[:, 2]).astype(int)]
        flat = middle + points[:, :2] * (half + growth[layers, None])
        return np.asarray(np.insert(flat, axis, levels[layers], axis=1))

    return CrossSection.even_odd(rings).extrude(last, n_divisions=last - 1).warp_batch(placed)
