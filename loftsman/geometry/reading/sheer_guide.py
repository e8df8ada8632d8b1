"""A line carried on toward the stem by its likeness to the sheer, which is known all the way there.

This is kriging with an external drift (Chilès and Delfiner, Geostatistics, 1999).
The line's half-breadth is a quadratic in the sheer's, plus a Matérn process along her.
"""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicSpline

from loftsman.core.arrays import Floats
from loftsman.geometry.battens.matern import matern

NEAREST = 5  # offsets: further ones tell little, and may hold a slip
# Standard deviations before the offsets are seen, in her greatest half-breadth: of the terms in
# 1, s, s² and ds, for a sheer's half-breadth s at a distance d from its head; and of all else.
TERMS, UNLIKE = (1.0, 1.0, 0.45, 0.3), 0.28
LENGTH_SCALE = 0.7  # of her length


@dataclass(frozen=True, eq=False)
class SheerGuide:
    """`breadths` gives the sheer's, over `beam`, by the distance in from its head."""

    breadths: CubicSpline
    beam: float

    def run_out(self, distances: Floats, breadths: Floats, noise: float) -> tuple[float, float]:
        """How far in from the head a line closes, and the standard deviation of that.

        Its offsets are each of shape (n,), nearest the head first.
        """
        sites, values = distances[:NEAREST], breadths[:NEAREST] / self.beam
        ahead = np.linspace(sites[0], 0, 101)
        given = self._covariance(sites, sites) + np.eye(len(sites)) * (noise / self.beam) ** 2
        cross = self._covariance(sites, ahead)
        weights = np.linalg.solve(given, cross)
        means = values @ weights
        variances = np.diag(self._covariance(ahead, ahead)) - (weights * cross).sum(axis=0)
        falling = -np.minimum.accumulate(means)
        closes = float(np.interp(0, falling, ahead))
        at = np.abs(ahead - closes).argmin()
        slope = max(np.gradient(means, ahead)[at], 1e-3)
        return closes, float(np.sqrt(max(variances[at], 0)) / slope)

    def _covariance(self, first: Floats, second: Floats) -> Floats:
        drift = self._terms(first) @ self._terms(second).T
        return np.asarray(drift + UNLIKE**2 * matern(first, second, LENGTH_SCALE))

    def _terms(self, distances: Floats) -> Floats:
        sheer = self.breadths(distances)
        return np.column_stack([np.ones(len(sheer)), sheer, sheer**2, distances * sheer]) * TERMS
