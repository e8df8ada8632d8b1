"""Fair a strake's offsets as one sheet that carries on past the strake's edges.

Seen from the right slant, about square to the turn of the bilge, no part of a half section
hides another: flat floor, hollow garboard and tumblehome all face the viewer. So the skin
is a height field over the plane square to that view, and fairing it is plain regression,
with no parameters to guess for the points. Waterlines, buttocks and diagonals are all alike.

The regression is a Gaussian process with a Matérn kernel (Rasmussen and Williams, Gaussian
Processes for Machine Learning, 2006, chapters 2, 4 and 5), with alpha = K⁻¹y. Its hyperparameters,
theta, are those under which the offsets are likeliest, so an exact table is followed exactly and
a rough one is faired. A slip is an offset whose leave-one-out error, alpha over the diagonal of
K⁻¹, is much larger than its neighbours'. Points have shape (..., 3) throughout.
"""

from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Polynomial
from scipy.interpolate import RectBivariateSpline
from scipy.linalg import LinAlgError, cho_factor, cho_solve, solve_triangular
from scipy.spatial import cKDTree
from scipy.spatial.distance import cdist

from loftsman.core.arrays import Bools, Floats, Ints
from loftsman.geometry.lofting.line_model import LEAST_SLIP

MOST_TO_TUNE = 320  # offsets used to choose the smoothing
MOST_TO_FIT = 1500  # beyond this, one offset stands for its neighbours
EDGE_SLACK = 2e-4  # how far the sheet may miss an edge between stations
EXACT = 2e-6  # to foresee an offset more closely than this earns no credit
STIFFNESS = 2.0
MOST_NOISE = LEAST_SLIP / 2
GRID, SKETCH = (110, 90), (30, 30)  # on which a finished sheet is kept, and one on the way to it
JITTER = 1e-13
MATERN = {1: (1, 1), 2: (1 / 3, 1, 1), 3: (1 / 15, 0.4, 1, 1)}  # the polynomial, by order
STRAY = 4.5  # standard errors
NEIGHBOURS = 12
ROUNDS = 4


@dataclass(frozen=True)
class View:
    """The slant from which a strake is a height field: `angle` is its sections' mean slope."""

    angle: float

    @property
    def up(self) -> Floats:
        """The direction in which girth is measured."""
        return np.array([0.0, np.cos(self.angle), np.sin(self.angle)])

    @property
    def out(self) -> Floats:
        """The direction in which height is measured."""
        return np.array([0.0, np.sin(self.angle), -np.cos(self.angle)])


@dataclass(frozen=True)
class Chart:
    """Coordinates in which the bilge and other features run roughly straight along the boat.

    They follow low polynomials, not the edges, so that no corner of an edge creases the skin.
    """

    view: View
    top: Polynomial
    width: Polynomial
    widest: float
    taper: float = 1.0  # how far features crowd together as the strake narrows
    stretch: float = 0.0  # how much faster things change at the ends

    def __call__(self, points: Floats) -> tuple[Floats, Floats]:
        x = points[..., 0]
        width = np.hypot(self.width(x) / self.widest, 0.3) ** self.taper * self.widest
        middle = 2 * x - 1
        along = (middle + self.stretch * middle**3) / (2 + self.stretch)
        return along, (self.top(x) - points @ self.view.up) / width


@dataclass(frozen=True)
class HeightField:
    """The faired sheet."""

    chart: Chart
    heights: RectBivariateSpline

    @property
    def out(self) -> Floats:
        return self.chart.view.out

    def gap(self, points: Floats) -> Floats:
        """How far each point must move along `out` to land on the sheet."""
        return np.asarray(self.heights.ev(*self.chart(points)) - points @ self.out)

    def land(self, points: Floats) -> Floats:
        return points + self.gap(points)[..., None] * self.out

    def slopes(self, points: Floats) -> Floats:
        """The gradient of `gap`."""
        steps = 1e-5 * np.eye(3)
        return np.stack([self.gap(points + s) - self.gap(points - s) for s in steps], -1) / 2e-5


@dataclass(frozen=True)
class Evidence:
    """Points on a strake. `directions` are those they were measured in, or zero if unknown.

    `trusted` points are never set aside, and `pinned` ones are followed closely too.
    """

    points: Floats
    directions: Floats
    trusted: Bools
    pinned: Bools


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
HIGHEST = Hyperparameters(6, 6, -3, 3, 3, 4)


def fit_height_field(evidence: Evidence, chart: Chart, edges: Floats) -> tuple[HeightField, Bools]:
    """The sheet through the evidence, and which points it would not follow.

    It also passes near `edges`, points along the faired edges.
    """
    chosen, cells = _representatives(chart, evidence.points)
    points, trusted = evidence.points[chosen], evidence.trusted[chosen]
    noise_scale, strays, theta = np.ones(len(points)), np.zeros(len(points), bool), START
    for turn in range(ROUNDS):
        theta = _choose_hyperparameters(
            chart, points[~strays], noise_scale[~strays], theta, thorough=turn > 0
        )
        model = _GaussianProcess(_chart_for(chart, theta), theta)
        found, roughness = _find_strays(model, points, noise_scale, trusted)
        settled = turn > 0 and (found == strays).all()
        strays = found
        field, signal_sd = model.through(points[~strays], noise_scale[~strays], edges)
        noise_scale = _noise_scales(field, points, evidence.directions[chosen])
        if settled:
            break
    all_strays = np.zeros(len(cells), bool)
    if len(chosen) < len(cells):
        points, all_strays = _averaged(field, evidence, points, cells)
    all_strays[chosen] = strays
    # The likeliest sheet follows errors that neighbours share, where a batten would not.
    # But no offset that is believed may be doubted so much that it is missed like a slip.
    most = max(MOST_NOISE / (model.noise * signal_sd), STIFFNESS)
    inflation = np.clip(STIFFNESS * roughness**2, STIFFNESS, most)
    noise_scale *= np.where(evidence.pinned[chosen], 0.03, inflation)
    field, _ = model.through(points[~strays], noise_scale[~strays], edges, EDGE_SLACK / signal_sd)
    return field, all_strays


@dataclass(frozen=True)
class _GaussianProcess:
    chart: Chart
    theta: Hyperparameters

    @property
    def noise(self) -> float:
        """The noise, as a fraction of the signal's standard deviation."""
        return float(2.0**self.theta.noise)

    def sites(self, points: Floats) -> Floats:
        return np.column_stack(self.chart(points))

    def kernel(self, first: Floats, second: Floats) -> Floats:
        """The Matérn kernel of order 3/2, 5/2 or 7/2 between two sets of sites."""
        order = self.theta.order
        scale = np.sqrt(2 * order + 1) / 2 ** (
            np.array([self.theta.length_along, self.theta.length_round]) / 2
        )
        r = cdist(first * scale, second * scale)
        shared = np.full_like(r, MATERN[order][0])
        for term in MATERN[order][1:]:  # in place, since this is most of the loft's work
            shared *= r
            shared += term
        shared *= np.exp(np.negative(r, out=r), out=r)
        return np.asarray(shared)

    def covariance(self, points: Floats, errors: Floats) -> Floats:
        sites = self.sites(points)
        shared = self.kernel(sites, sites)
        shared.flat[:: len(points) + 1] += errors**2 + JITTER
        return shared

    def heights(self, points: Floats) -> Floats:
        return np.asarray(points @ self.chart.view.out)

    def through(
        self, points: Floats, noise_scale: Floats, edges: Floats, slack: float | None = None
    ) -> tuple[HeightField, float]:
        """The sheet through `points`, to within any `slack` of the `edges`; and its signal_sd."""
        errors = self.noise * noise_scale
        if slack is not None:
            errors = np.append(errors, np.full(len(edges), np.hypot(self.noise, slack)))
            points = np.concatenate([points, edges])
        mean = self.heights(points).mean()
        heights = self.heights(points) - mean
        alpha = cho_solve(cho_factor(self.covariance(points, errors), lower=True), heights)
        sites = self.sites(points)
        reach = np.concatenate([sites, self.sites(edges)])
        counts = SKETCH if slack is None else GRID
        along, around = _spanning(reach[:, 0], counts[0]), _spanning(reach[:, 1], counts[1])
        rows = [
            self.kernel(np.column_stack([a + 0 * around, around]), sites) @ alpha for a in along
        ]
        sheet = RectBivariateSpline(along, around, mean + np.array(rows))
        return HeightField(self.chart, sheet), max(
            float(np.sqrt(heights @ alpha / len(points))), 1e-9
        )


def _spanning(sites: Floats, count: int) -> Floats:
    margin = 0.1 * np.ptp(sites)
    return np.linspace(sites.min() - margin, sites.max() + margin, count)


def _chart_for(chart: Chart, theta: Hyperparameters) -> Chart:
    return replace(chart, taper=theta.taper / 3, stretch=(0.0, 0.4, 1.0, 2.0, 4.0)[theta.stretch])


def _choose_hyperparameters(
    chart: Chart, points: Floats, noise_scale: Floats, start: Hyperparameters, thorough: bool
) -> Hyperparameters:
    """Maximum likelihood, by compass search. The signal's variance is profiled out."""
    some = np.sort(np.random.default_rng(0).permutation(len(points))[:MOST_TO_TUNE])
    points, noise_scale = points[some], noise_scale[some]
    heights = points @ chart.view.out
    heights = heights - heights.mean()
    if np.abs(heights).max() < 1e-12:
        return start

    @cache
    def cost(theta: Hyperparameters) -> float:
        model = _GaussianProcess(_chart_for(chart, theta), theta)
        shared = model.covariance(points, model.noise * noise_scale)
        try:
            factor, _ = cho_factor(shared.T, lower=True, overwrite_a=True, check_finite=False)
        except LinAlgError:
            return np.inf
        white = solve_triangular(factor, heights, lower=True, check_finite=False)
        signal_sd = np.sqrt(white @ white / len(points))
        # A small table says little about its own noise: do not let it call its shape noise.
        too_noisy = max(np.log(signal_sd * model.noise / 2e-4), 0.0)
        return float(np.log(np.hypot(signal_sd * factor.diagonal(), EXACT)).sum() + too_noisy**2)

    steps = np.eye(6, dtype=int)
    # A longer scale goes with a larger signal, so less noise; a higher order with a shorter scale.
    moves = [2 * steps[2], steps[0] - steps[2], steps[1] - steps[2], steps[4], steps[5]]
    if thorough:
        moves += [
            steps[3],
            steps[3] - 2 * steps[0] - 2 * steps[1],
            steps[0] + steps[1] - 2 * steps[2],
            *steps[:3],
        ]
    best, improved = start, True
    while improved:
        improved = False
        for move in (sign * move for move in moves for sign in (1, -1)):
            while cost(trial := _stepped(best, move)) < cost(best) - 0.5:
                best, improved = trial, True
    return best


def _stepped(theta: Hyperparameters, move: Ints) -> Hyperparameters:
    return Hyperparameters(*np.clip(move + theta, LOWEST, HIGHEST).tolist())


def _find_strays(
    model: _GaussianProcess, points: Floats, noise_scale: Floats, trusted: Bools
) -> tuple[Bools, Floats]:
    """Set aside, worst first, each point that is far odder than its neighbours are without it.

    Also returns how rough the rest are about each point, in standard errors.
    """
    strays = np.zeros(len(points), bool)
    heights = model.heights(points) - model.heights(points).mean()
    if len(points) <= 2 * NEIGHBOURS or np.abs(heights).max() < 1e-12:
        return strays, np.ones(len(points))
    factor = cho_factor(model.covariance(points, model.noise * noise_scale), lower=True)
    precision = cho_solve(factor, np.eye(len(points)))
    alpha = precision @ heights
    sites = np.column_stack(model.chart(points))
    _, near = cKDTree(sites / np.ptp(sites, axis=0)).query(
        sites / np.ptp(sites, axis=0), NEIGHBOURS + 1
    )
    near, rows = near[:, 1:], np.arange(len(points))[:, None]
    for _ in range(len(points) // 6):
        diagonal = np.where(strays, 1.0, precision.diagonal())
        scores = np.where(strays, 0.0, np.abs(alpha) / np.sqrt(diagonal))
        links = precision[rows, near]
        after = np.abs(alpha[near] - links * (alpha / diagonal)[:, None]) / np.sqrt(
            np.maximum(diagonal[near] - links**2 / diagonal[:, None], 1e-9 * diagonal[near])
        )
        # Quantiles that estimate a standard error, and that a second slip does not sway.
        usual = np.maximum(np.quantile(after, 0.68, axis=1), np.quantile(scores[~strays], 0.68))
        odd = (
            ~trusted
            & (scores > STRAY * usual)
            & (np.abs(alpha) / diagonal > 0.8 * LEAST_SLIP * noise_scale)
        )
        if not odd.any():
            break
        worst = int(np.where(odd, scores, 0).argmax())
        column = precision[:, worst].copy()
        alpha -= column * alpha[worst] / column[worst]
        precision -= np.outer(column, column / column[worst])
        strays[worst] = True
    return strays, np.sqrt(
        (scores**2 + 0.5 * (scores[near] ** 2).sum(axis=1)) / (1 + NEIGHBOURS / 2)
    )


def _noise_scales(field: HeightField, points: Floats, directions: Floats) -> Floats:
    """How much of each offset's error shows in the sheet's height.

    A half-breadth on a flat floor can be well out and hardly move the skin.
    """
    slopes = field.slopes(points)
    square = np.linalg.norm(slopes, axis=1)
    along = np.where(directions.any(axis=1), np.abs((slopes * directions).sum(axis=1)), square)
    return np.asarray(np.hypot(along, 0.3 * square))


def _representatives(chart: Chart, points: Floats) -> tuple[Ints, Ints]:
    """The points to fit, and for every point the index among them of the one that stands for it."""
    if len(points) <= MOST_TO_FIT:
        return np.arange(len(points)), np.arange(len(points))
    sites = np.column_stack(chart(points))
    sites = (sites - sites.min(axis=0)) / np.ptp(sites, axis=0) * (np.sqrt(MOST_TO_FIT) - 1)
    _, cells = np.unique(np.rint(sites) @ [1000, 1], return_inverse=True)
    order = np.lexsort((np.abs(sites - np.rint(sites)).sum(axis=1), cells))
    return order[np.unique(cells[order], return_index=True)[1]], cells


def _averaged(
    field: HeightField, evidence: Evidence, chosen: Floats, cells: Ints
) -> tuple[Floats, Bools]:
    """Each representative moved to agree with all it stands for; and the strays among those."""
    gaps = field.gap(evidence.points)
    strays = ~evidence.trusted & (np.abs(gaps) > 1.5 * STRAY * np.quantile(np.abs(gaps), 0.68))
    counts = np.bincount(cells, ~strays)
    means = np.bincount(cells, np.where(strays, 0, gaps)) / np.maximum(counts, 1)
    moved = field.land(chosen) - means[:, None] * field.out
    return np.where(counts[:, None] > 0, moved, chosen), strays
