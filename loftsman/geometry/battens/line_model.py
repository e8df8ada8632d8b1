"""Estimate a line's noise and smoothing from its offsets, and find the slips among them.

The line is a twice-integrated Wiener process, measured with white noise: the model under which a
quintic smoothing spline is the posterior mean (Wahba, Spline Models for Observational Data, 1990).
Every question is answered by its restricted likelihood (REML: Patterson and Thompson, 1971),
summed over a grid of smoothing and noise. A slip has to explain the offsets better than a real
knuckle or a sudden change of curve does.
"""

from dataclasses import dataclass

import numpy as np

from loftsman.core.arrays import Bools, Floats
from loftsman.offsets.precision import LEAST_SLIP

PLUNGE = 0.01
USUAL_NOISE = 1.2e-4  # a table of 30 ft read to the nearest 1/8 in
ROUGHEST = 5e-4  # a batten is held this close to its offsets, however rough they seem
NOISES = ROUGHEST * 2.5 ** np.arange(-6, 3)
SMOOTHINGS = np.geomspace(1e-3, 1e5, 29)
FEWEST_TO_TEST = 6

# Log odds that must be beaten.
SLIP_ODDS = 3.0
KNUCKLE_ODDS = 3.0
FEW_OFFSETS_ODDS = 25.0


@dataclass(frozen=True)
class EndPrior:
    """Extra log odds that a surprise in a line's last offset is the boat's own.

    It may be higher or lower than foreseen, or plunge: drop, where the line was rising.
    """

    higher: float = 0.0
    lower: float = 0.0
    plunging: float = 0.0

    def odds(self, departure: float, step: float) -> float:
        if departure > 0:
            return self.higher
        return self.plunging if step < -PLUNGE and step - departure > 0 else self.lower


NO_END_PRIOR = EndPrior()
BREADTH_PRIOR = EndPrior(lower=10.0, plunging=10.0)  # a bluff bow closes in at the last moment
HEIGHT_PRIOR = EndPrior(higher=10.0)  # a canoe's sheer sweeps up
BOTTOM_PRIOR = EndPrior(higher=10.0, plunging=-6.0)


@dataclass(frozen=True)
class LineModel:
    """`smoothing` is the standard deviation of the third derivative: larger follows more closely.

    `slips` has shape (n,).
    """

    noise: float
    smoothing: float
    slips: Bools


def estimate_line_model(
    sites: Floats, values: Floats, spread: Floats, trusted: Bools, end_prior: EndPrior
) -> LineModel:
    """The model for `values` at sorted `sites`. All four arrays have shape (n,).

    `spread` is each value's own uncertainty beyond the table's noise. A `trusted` value is no slip.
    """
    count = len(sites)
    slips = np.zeros(count, bool)
    if len(np.unique(sites)) < 4:
        return LineModel(USUAL_NOISE, 1.0, slips)
    centred = sites - sites.mean()
    trend = np.column_stack([centred**0, centred, centred**2])
    bends, kernel = _bends(sites), wiener_kernel(sites)
    allowed = np.zeros((count, 0))  # the knuckles found so far
    while True:
        free = np.column_stack([trend, np.eye(count)[:, slips], allowed])
        log_likelihoods, alpha, factor = restricted_likelihoods(kernel, values, spread, free)
        if count - free.shape[1] < FEWEST_TO_TEST - 3:
            break
        slip_odds, sizes = log_odds(np.eye(count), log_likelihoods, alpha, factor)
        for end, inboard in ((0, 1), (-1, -2)):
            slip_odds[end] -= end_prior.odds(sizes[end], values[end] - values[inboard])
        slip_odds[trusted | slips | (np.abs(sizes) < LEAST_SLIP)] = -np.inf
        bend_odds, _ = log_odds(bends, log_likelihoods, alpha, factor)
        # A few offsets may fall on a parabola by chance, and so seem to condemn the next.
        caution = FEW_OFFSETS_ODDS / (count - free.shape[1] - 1) ** 2
        slip = slip_odds.max() - SLIP_ODDS - caution
        bend = bend_odds.max(initial=-np.inf) - KNUCKLE_ODDS - caution
        if max(slip, bend) < 0:
            break
        # Real knuckles are rarer than slips, but to mistake one for a slip spoils the boat.
        if slip > max(bend - 2.0, 0.0):
            slips[slip_odds.argmax()] = True
        else:
            allowed = np.column_stack([allowed, bends[:, bend_odds.argmax()]])

    # The batten itself has no knuckles, so it must be supple enough to pass them.
    noise = int(np.logaddexp.reduce(log_likelihoods[NOISES <= ROUGHEST], axis=1).argmax())
    if allowed.shape[1]:
        log_likelihoods, _, _ = restricted_likelihoods(
            kernel, values, spread, free[:, : 3 + slips.sum()]
        )
    return LineModel(
        float(NOISES[noise]), float(SMOOTHINGS[log_likelihoods[noise].argmax()]), slips
    )


def _bends(sites: Floats) -> Floats:
    """A column for each place and way that the line might truly step, kink or change its curve."""
    nodes = np.unique(sites)[2:-2]
    places = np.concatenate([nodes, (nodes[1:] + nodes[:-1]) / 2])
    beyond = np.maximum(sites[:, None] - places, 0)
    return np.column_stack([beyond[:, len(nodes) :] > 0, beyond, beyond**2])


def wiener_kernel(sites: Floats) -> Floats:
    """Its generalised covariance, (n, n), which holds once any parabola is set aside."""
    return np.asarray(-(np.abs(sites[:, None] - sites) ** 5) / 240)


def restricted_likelihoods(
    kernel: Floats, values: Floats, spread: Floats, free: Floats
) -> tuple[Floats, Floats, Floats]:
    """Log likelihoods, (noise, smoothing), blind to anything in the span of `free`, (n, k).

    Also returns, for `log_odds`, alpha = P @ values and a factor F of each precision matrix
    P = F' F: shapes (noise, smoothing, n) and (noise, smoothing, n - k, n).
    """
    basis, sizes, _ = np.linalg.svd(free)
    contrasts = basis[:, int((sizes > 1e-10 * sizes[0]).sum()) :]
    kernel = contrasts.T @ kernel @ contrasts
    variances = NOISES[:, None] ** 2 + spread**2
    whiten = np.linalg.inv(np.linalg.cholesky((contrasts.T * variances[:, None, :]) @ contrasts))
    strengths, modes = np.linalg.eigh(whiten @ kernel @ whiten.swapaxes(1, 2))
    to_modes = modes.swapaxes(1, 2) @ whiten @ contrasts.T
    scales = 1 + SMOOTHINGS[:, None] ** 2 * np.maximum(strengths, 0)[:, None, :]
    factor = to_modes[:, None] / np.sqrt(scales)[..., None]
    standard = factor @ values
    log_likelihoods = -((standard**2).sum(axis=-1) + np.log(scales).sum(axis=-1)) / 2
    log_likelihoods += np.log(np.diagonal(whiten, axis1=1, axis2=2)).sum(axis=-1)[:, None]
    log_likelihoods -= 2 * np.log1p(np.log(NOISES / USUAL_NOISE) ** 2 / 3)[:, None]
    return log_likelihoods, np.einsum("nsij,nsi->nsj", factor, standard), factor


def log_odds(
    shapes: Floats, log_likelihoods: Floats, alpha: Floats, factor: Floats
) -> tuple[Floats, Floats]:
    """For each column of `shapes`: the log odds that the values hold some of it, and how much."""
    if not shapes.shape[1]:
        return np.zeros(0), np.zeros(0)
    precision = np.maximum(((factor @ shapes) ** 2).sum(axis=-2), 1e-30).reshape(
        -1, shapes.shape[1]
    )
    sizes = (alpha @ shapes).reshape(precision.shape) / precision
    scores = sizes**2 * precision
    # Any order of magnitude is as likely as any other, so the prior density falls as 1 / size.
    freed = log_likelihoods.reshape(-1, 1) + scores / 2 - np.log1p(scores) / 2
    odds = (
        np.logaddexp.reduce(freed, axis=0)
        - np.logaddexp.reduce(log_likelihoods.ravel())
        - np.log(4)
    )
    return odds, sizes[freed.argmax(axis=0), np.arange(shapes.shape[1])]
