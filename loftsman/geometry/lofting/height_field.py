"""Fair a strake's offsets as one sheet that carries on past the strake's edges.

Seen from the right place, about square to the turn of the bilge, no part of a half section hides
another. So the skin is a height field, and fairing it is plain regression, with no parameters to
guess for the points. Waterlines, buttocks and diagonals are all alike.

The regression is a Gaussian process, with alpha = K⁻¹y. Its hyperparameters are those under which
the offsets are likeliest, so an exact table is followed exactly and a rough one is faired. A slip
is an offset whose leave-one-out error, alpha over the diagonal of K⁻¹, is much larger than its
neighbours'. Points have shape (..., 3) throughout.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.interpolate import RectBivariateSpline
from scipy.linalg import cho_factor, cho_solve, solve_triangular
from scipy.spatial import cKDTree

from loftsman.core.arrays import Bools, Floats, Ints
from loftsman.geometry.lofting.charts import Chart
from loftsman.geometry.lofting.gaussian_process import START, Crease, GaussianProcess, likeliest
from loftsman.offsets.precision import LEAST_SLIP

MOST_TO_FIT = 1500  # beyond this, one offset stands for its neighbours
EDGE_SLACK = 2e-4  # how far the sheet may miss an edge between stations
STIFFNESS = 2.0
MOST_NOISE = LEAST_SLIP / 2
GRID, SKETCH = (110, 90), (30, 30)  # on which a finished sheet is kept, and one on the way to it
STRAY = 4.5  # standard errors
NEIGHBOURS = 12
ROUNDS = 4


@dataclass(frozen=True, eq=False)
class Posterior:
    """A process conditioned on `points` at `sites`. `factor` is the Cholesky factor of their K."""

    process: GaussianProcess
    points: Floats
    errors: Floats
    sites: Floats
    factor: Floats
    alpha: Floats
    mean: float
    signal_sd: float

    @classmethod
    def of(cls, process: GaussianProcess, points: Floats, errors: Floats) -> "Posterior":
        heights = process.chart.view.height(points)
        mean = float(heights.mean())
        factor = cho_factor(process.covariance(points, errors), lower=True)
        alpha = cho_solve(factor, heights - mean)
        signal_sd = max(float(np.sqrt((heights - mean) @ alpha / len(points))), 1e-9)
        sites = process.sites(points)
        return cls(process, points, errors, sites, factor[0], alpha, mean, signal_sd)

    def height(self, points: Floats) -> Floats:
        """Its mean height at (n, 3) points."""
        return self.mean + self.process.kernel(self.process.sites(points), self.sites) @ self.alpha

    def deviation(self, points: Floats) -> Floats:
        """The standard deviation of its height at (n, 3) points."""
        sites = self.process.sites(points)
        white = solve_triangular(self.factor, self.process.kernel(self.sites, sites), lower=True)
        prior = 1 + (sites[:, 2:] ** 2).sum(axis=1)
        return np.asarray(self.signal_sd * np.sqrt(np.maximum(prior - (white**2).sum(axis=0), 0)))


@dataclass(frozen=True, eq=False)
class HeightField:
    """The faired sheet, kept on a grid of `counts` that spans the chart's `reach`, (n, 2).

    Where it has creases it is that of one `strake`. `offsets_alone` is what it was before it was
    drawn to the faired edges, and so knows how much the table leaves open.
    """

    posterior: Posterior
    offsets_alone: Posterior
    reach: Floats
    counts: tuple[int, int]
    strake: int | None = None

    @property
    def chart(self) -> Chart:
        return self.posterior.process.chart

    @cached_property
    def heights(self) -> RectBivariateSpline:
        posterior, process = self.posterior, self.posterior.process
        along, around = map(_spanning, self.reach.T, self.counts)
        rows = [
            process.kernel(process.sites_at(a + 0 * around, around, self.strake), posterior.sites)
            @ posterior.alpha
            for a in along
        ]
        return RectBivariateSpline(along, around, posterior.mean + np.array(rows))

    def outward(self, points: Floats) -> Floats:
        return self.chart.view.outward(points)

    def gap(self, points: Floats) -> Floats:
        """How far each point must move `outward` to land on the sheet."""
        return np.asarray(self.heights.ev(*self.chart(points)) - self.chart.view.height(points))

    def land(self, points: Floats) -> Floats:
        return points + self.gap(points)[..., None] * self.outward(points)

    def slopes(self, points: Floats) -> Floats:
        """The gradient of `gap`."""
        steps = 1e-5 * np.eye(3)
        return np.stack([self.gap(points + s) - self.gap(points - s) for s in steps], -1) / 2e-5

    def deviation(self, points: Floats) -> Floats:
        """Its standard deviation square to itself, at (n, 3) points on it."""
        square = np.linalg.norm(self.slopes(points), axis=1)
        return np.asarray(self.offsets_alone.deviation(points) / square)


@dataclass(frozen=True)
class Evidence:
    """Points on a strake. `directions` are those they were measured in, or zero if unknown.

    `trusted` points are never set aside, and `pinned` ones are followed closely too. `rounding` is
    the standard deviation of the table's.
    """

    points: Floats
    directions: Floats
    trusted: Bools
    pinned: Bools
    rounding: float


def fit_height_field(
    evidence: Evidence,
    chart: Chart,
    creases: tuple[Crease, ...],
    edges: Floats,
    within: Callable[[Bools], Floats],
) -> tuple[HeightField, Bools]:
    """The sheet through the evidence, and which points it would not follow.

    It also passes near `edges`, points along the faired edges; and outside the points that
    `within` gives, once it is told of the strays.
    """
    chosen, cells = _representatives(chart, evidence.points)
    points, trusted = evidence.points[chosen], evidence.trusted[chosen]
    noise_scale, strays = np.ones(len(points)), np.zeros(len(points), bool)
    process = GaussianProcess(chart, creases, START)
    for turn in range(ROUNDS):
        kept = points[~strays], noise_scale[~strays]
        process = likeliest(process, *kept, evidence.rounding, thorough=turn > 0)
        found, roughness = _find_strays(process, points, noise_scale, trusted)
        settled = turn > 0 and (found == strays).all()
        strays = found
        alone = Posterior.of(process, points[~strays], process.noise * noise_scale[~strays])
        reach = np.concatenate([alone.sites, process.sites(edges)])[:, :2]
        field = HeightField(alone, alone, reach, SKETCH)
        noise_scale = _noise_scales(field, points, evidence.directions[chosen])
        if settled:
            break
    all_strays = np.zeros(len(cells), bool)
    if len(chosen) < len(cells):
        points, all_strays = _averaged(field, evidence, points, cells)
    all_strays[chosen] = strays
    # The likeliest sheet follows errors that neighbours share, where a batten would not.
    # But no offset that is believed may be doubted so much that it is missed like a slip.
    most = max(MOST_NOISE / (process.noise * alone.signal_sd), STIFFNESS)
    inflation = np.clip(STIFFNESS * roughness**2, STIFFNESS, most)
    noise_scale *= np.where(evidence.pinned[chosen], 0.03, inflation)
    slack = np.full(len(edges), np.hypot(process.noise, EDGE_SLACK / alone.signal_sd))
    errors = np.append(process.noise * noise_scale[~strays], slack)
    posterior = _following(process, np.concatenate([points[~strays], edges]), errors, len(edges))
    posterior = _outside(posterior, within(all_strays), float(slack[0]))
    return HeightField(posterior, alone, reach, GRID), all_strays


def _following(process: GaussianProcess, points: Floats, errors: Floats, edges: int) -> Posterior:
    """The sheet, made to follow more closely wherever it misses two neighbours the same way.

    That is a hard turn and no slip. The last `edges` of the points are not offsets.
    """
    count = len(points) - edges
    sites = process.sites(points[:count])[:, :2]
    _, near = cKDTree(sites / np.ptp(sites, axis=0)).query(sites / np.ptp(sites, axis=0), 5)
    for _ in range(ROUNDS):
        posterior = Posterior.of(process, points, errors)
        misses = (errors**2 * posterior.alpha)[:count]
        signs = np.sign(misses) * (np.abs(misses) > MOST_NOISE)
        in_a_run = (signs[near[:, 1:]] * signs[:, None] > 0).any(axis=1)
        if not in_a_run.any():
            break
        errors = errors / np.pad(1.0 + in_a_run, (0, edges), constant_values=1.0)
    return posterior


def _outside(posterior: Posterior, inner: Floats, error: float) -> Posterior:
    """The sheet, drawn out to any of the (n, 3) `inner` points that it passes inside."""
    for _ in range(ROUNDS):
        inside = posterior.process.chart.view.height(inner) - posterior.height(inner) > EDGE_SLACK
        if not inside.any():
            break
        points = np.concatenate([posterior.points, inner[inside]])
        errors = np.append(posterior.errors, np.full(inside.sum(), error))
        posterior, inner = Posterior.of(posterior.process, points, errors), inner[~inside]
    return posterior


def _spanning(sites: Floats, count: int) -> Floats:
    margin = 0.1 * np.ptp(sites)
    return np.linspace(sites.min() - margin, sites.max() + margin, count)


def _find_strays(
    model: GaussianProcess, points: Floats, noise_scale: Floats, trusted: Bools
) -> tuple[Bools, Floats]:
    """Set aside, worst first, each point that is far odder than its neighbours are without it.

    Also returns how rough the rest are about each point, in standard errors.
    """
    strays = np.zeros(len(points), bool)
    heights = model.chart.view.height(points)
    heights = heights - heights.mean()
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
    moved = field.land(chosen) - means[:, None] * field.outward(chosen)
    return np.where(counts[:, None] > 0, moved, chosen), strays
