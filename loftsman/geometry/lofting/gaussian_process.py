"""A strake's heights as a Gaussian process, and the hyperparameters that make them likeliest.

The kernel is Matérn's (Rasmussen and Williams, Gaussian Processes for Machine Learning, 2006,
chapters 2, 4 and 5). A seam that fades adds a second process, multiplied by the distance from
that seam: so the skin may have a corner there, but only where the seam is sharp.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.linalg import LinAlgError, cho_factor, solve_triangular
from scipy.spatial.distance import cdist

from loftsman.core.arrays import Floats, Ints
from loftsman.geometry.lofting.charts import Chart

MOST_TO_TUNE = 320  # offsets used to choose the hyperparameters
EXACT = 2e-6  # to predict an offset more closely than this earns no credit
USUAL_NOISE = 2e-4  # a small table says little of its own noise, and must not call its shape noise
JITTER = 1e-13
MATERN = {1: (1, 1), 2: (1 / 3, 1, 1), 3: (1 / 15, 0.4, 1, 1)}  # the polynomial, by order
STRETCHES = (0.0, 0.4, 1.0, 2.0, 4.0)


class Hyperparameters(NamedTuple):
    """A point on a lattice, so that rounding cannot lead the search elsewhere.

    The length scales are in half doublings, and `noise` in doublings of the signal's standard
    deviation. The kernel's order is `order` + 1/2. `taper` and `stretch` are steps of the chart's.
    """

    length_along: int
    length_round: int
    noise: int
    order: int
    taper: int
    stretch: int


START = Hyperparameters(0, 0, -11, 2, 2, 1)
LOWEST = Hyperparameters(-5, 0, -21, 1, 0, 0)
HIGHEST = Hyperparameters(6, 6, -3, 3, 3, len(STRETCHES) - 1)


@dataclass(frozen=True, eq=False)
class Crease:
    """A seam within a sheet. `points`, (n, 3), are in order of x; `sharpness` is 0 to 1, by x."""

    points: Floats
    sharpness: Callable[[Floats], Floats]


@dataclass(frozen=True, eq=False)
class GaussianProcess:
    """Its sites are rows: along and round the chart, and then the distance below each crease."""

    base: Chart
    creases: tuple[Crease, ...]
    theta: Hyperparameters

    @cached_property
    def chart(self) -> Chart:
        return replace(self.base, taper=self.theta.taper / 3, stretch=STRETCHES[self.theta.stretch])

    @property
    def noise(self) -> float:
        """As a fraction of the signal's standard deviation."""
        return float(2.0**self.theta.noise)

    @cached_property
    def _creases(self) -> list[CubicSpline]:
        charted = [(*self.chart(c.points), c.sharpness(c.points[:, 0])) for c in self.creases]
        return [CubicSpline(along, np.column_stack(rest)) for along, *rest in charted]

    def sites(self, points: Floats) -> Floats:
        return self.sites_at(*self.chart(points))

    def sites_at(self, along: Floats, around: Floats, strake: int | None = None) -> Floats:
        """With a `strake`, counted from the bottom, its own skin is carried on past its seams."""
        columns = [along, around]
        for number, crease in enumerate(self._creases):
            place, sharpness = crease(np.clip(along, *crease.x[[0, -1]])).T
            below = sharpness * (around - place)
            columns.append(
                np.abs(below) if strake is None else below if strake <= number else -below
            )
        return np.column_stack(columns)

    def kernel(self, first: Floats, second: Floats) -> Floats:
        """Between two sets of sites: shape (len(first), len(second))."""
        order = self.theta.order
        lengths = np.array([self.theta.length_along, self.theta.length_round])
        scale = np.sqrt(2 * order + 1) / 2 ** (lengths / 2)
        r = cdist(first[:, :2] * scale, second[:, :2] * scale)
        shared = np.full_like(r, MATERN[order][0])
        for term in MATERN[order][1:]:  # in place, since this is most of the loft's work
            shared *= r
            shared += term
        shared *= np.exp(np.negative(r, out=r), out=r)
        if self.creases:
            shared *= 1 + first[:, 2:] @ second[:, 2:].T
        return np.asarray(shared)

    def covariance(self, points: Floats, errors: Floats) -> Floats:
        sites = self.sites(points)
        shared = self.kernel(sites, sites)
        shared.flat[:: len(points) + 1] += errors**2 + JITTER
        return shared


def likeliest(
    process: GaussianProcess, points: Floats, noise_scale: Floats, rounding: float, thorough: bool
) -> GaussianProcess:
    """Maximum likelihood, by compass search from its own theta. The signal is profiled out."""
    some = np.sort(np.random.default_rng(0).permutation(len(points))[:MOST_TO_TUNE])
    points, noise_scale = points[some], noise_scale[some]
    heights = process.base.view.height(points)
    heights = heights - heights.mean()
    if np.abs(heights).max() < 1e-12:
        return process

    @cache
    def cost(theta: Hyperparameters) -> float:
        trial = replace(process, theta=theta)
        shared = trial.covariance(points, trial.noise * noise_scale)
        try:
            factor, _ = cho_factor(shared.T, lower=True, overwrite_a=True, check_finite=False)
        except LinAlgError:
            return np.inf
        white = solve_triangular(factor, heights, lower=True, check_finite=False)
        signal_sd = np.sqrt(white @ white / len(points))
        too_noisy = max(np.log(signal_sd * trial.noise / max(USUAL_NOISE, rounding)), 0.0)
        return float(np.log(np.hypot(signal_sd * factor.diagonal(), EXACT)).sum() + too_noisy**2)

    along, around, noise, order, taper, stretch = np.eye(6, dtype=int)
    # A longer scale goes with a larger signal, so less noise; a higher order with a shorter scale.
    moves = [2 * noise, along - noise, around - noise, taper, stretch]
    if thorough:
        moves += [
            order,
            order - 2 * (along + around),
            along + around - 2 * noise,
            along,
            around,
            noise,
        ]
    best, improved = process.theta, True
    while improved:
        improved = False
        for move in (sign * move for move in moves for sign in (1, -1)):
            while cost(trial := _stepped(best, move)) < cost(best) - 0.5:
                best, improved = trial, True
    return replace(process, theta=best)


def _stepped(theta: Hyperparameters, move: Ints) -> Hyperparameters:
    return Hyperparameters(*np.clip(move + theta, LOWEST, HIGHEST).tolist())
