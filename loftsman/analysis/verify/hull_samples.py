"""A hull as close points, to be cut by planes."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from loftsman.core.arrays import Floats
from loftsman.geometry.hull import Hull
from loftsman.geometry.patch import Patch, subdivide

ALONG, ROUND = 160, 32  # samples on each side, besides those at its knots


@dataclass(frozen=True, eq=False)
class HullSamples:
    hull: Hull

    @cached_property
    def grids(self) -> list[Floats]:
        """For each side from the bottom up, (along, round, 4): x, y, z and a rank up the girth."""
        return [_grid(side, rank) for rank, side in enumerate(self.hull.sides)]

    @cached_property
    def borders(self) -> Floats:
        """Every edge of every side, as short segments: shape (n, 2, 3)."""
        edges = [e for g in self.grids for e in (g[0], g[-1], g[:, 0], g[:, -1])]
        return np.concatenate([np.stack([e[:-1, :3], e[1:, :3]], axis=1) for e in edges])

    @cached_property
    def _girths(self) -> list[Floats]:
        """Unit vectors round her girth, at the points of `grids`."""
        steps = [np.gradient(grid[..., :3], axis=1) for grid in self.grids]
        return [s / np.maximum(np.linalg.norm(s, axis=-1, keepdims=True), 1e-300) for s in steps]

    def cut(
        self, normal: Floats, level: float, *, keel: bool = True, least: float = -np.inf
    ) -> Floats:
        """Points where a plane cuts her, in no order: shape (n, 4), as in `grids`.

        Only those at which her girth crosses it at a sine of `least` or more are kept.
        """
        found = []
        first = 0 if keel else -len(self.hull.strakes)
        for grid, girth in zip(self.grids[first:], self._girths[first:], strict=True):
            off = grid[..., :3] @ normal - level
            square = girth @ normal >= least
            for points, gaps, kept in ((grid, off, square), (grid.swapaxes(0, 1), off.T, square.T)):
                crossed = ((gaps[:-1] > 0) != (gaps[1:] > 0)) & kept[1:]
                start, stop = points[:-1][crossed], points[1:][crossed]
                share = gaps[:-1][crossed] / (gaps[:-1][crossed] - gaps[1:][crossed])
                found.append(start + share[:, None] * (stop - start))
        return np.concatenate(found)

    def section(self, x: float) -> Floats:
        """The half section from the bottom up, as (y, z): shape (n, 2)."""
        points = self.cut(np.array([1.0, 0.0, 0.0]), x)
        return np.asarray(points[np.argsort(points[:, 3], kind="stable"), 1:3])

    def bottom(self, x: Floats, *, keel: bool = True) -> Floats:
        """The height of her profile's lower edge at each x; NaN beyond her ends."""
        grids = self.grids[0 if keel else -len(self.hull.strakes) :]
        edges = [e[:, [0, 2]] for g in grids for e in (g[0], g[-1], g[:, 0])]
        (x0, z0), (x1, z1) = (np.concatenate([e[rows] for e in edges]).T for rows in _PAIRS)
        crossed = (x0 > x[:, None]) != (x1 > x[:, None])
        share = (x[:, None] - x0) / np.where(x0 == x1, 1.0, x1 - x0)
        lowest = np.where(crossed, z0 + share * (z1 - z0), np.inf).min(axis=1)
        return np.where(np.isfinite(lowest), lowest, np.nan)


_PAIRS = (slice(None, -1), slice(1, None))


def _grid(side: Patch, rank: int) -> Floats:
    u, v = (
        np.union1d(subdivide(breaks, 2), np.linspace(breaks[0], breaks[-1], count))
        for breaks, count in ((side.u_breaks, ALONG), (side.v_breaks, ROUND))
    )
    return np.insert(side.grid(u, v), 3, rank + v, axis=-1)
