"""Weigh a line's offsets: how noisy are they, how supple is the line, and which are slips?

The line is taken to be a random curve whose third derivative is white noise, measured with
random error. Every question is answered by the likelihood of the offsets under that model,
averaged over a grid of suppleness and noise. A slip has to explain the offsets better than
a real knuckle or a sudden change of curve does.
"""

from dataclasses import dataclass

import numpy as np

from loftsman.core.arrays import Bools, Floats

LEAST_SLIP = 1.3e-3  # of the length, or 1/2 in on 32 ft: anything less is faired without a word
PLUNGE = 0.01
USUAL_NOISE = 1.2e-4  # a table of 30 ft read to the nearest 1/8 in
ROUGHEST = 5e-4  # a batten is held this close to its offsets, however rough they seem
NOISES = ROUGHEST * 2.5 ** np.arange(-6, 3)
SUPPLENESS = np.geomspace(1e-3, 1e5, 29)
FEWEST_TO_JUDGE = 6

# Log odds that must be beaten.
SLIP_ODDS = 3.0
KNUCKLE_ODDS = 3.0
FEW_OFFSETS_ODDS = 25.0


@dataclass(frozen=True)
class Habit:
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


ANY = Habit()
BREADTH = Habit(lower=10.0, plunging=10.0)  # a bluff bow closes in at the last moment
HEIGHT = Habit(higher=10.0)  # a canoe's sheer sweeps up
BOTTOM = Habit(higher=10.0, plunging=-6.0)


@dataclass(frozen=True)
class Verdict:
    noise: float
    suppleness: float
    slips: Bools


def judge(sites: Floats, values: Floats, spread: Floats, trusted: Bools, habit: Habit) -> Verdict:
    """Judge `values` at sorted `sites`.

    `spread` is each value's own uncertainty beyond the table's noise.
    """
    count = len(sites)
    slips = np.zeros(count, bool)
    if len(np.unique(sites)) < 4:
        return Verdict(USUAL_NOISE, 1.0, slips)
    centred = sites - sites.mean()
    trend = np.column_stack([centred**0, centred, centred**2])
    bends = _bends(sites)
    allowed = np.zeros((count, 0))  # the knuckles found so far
    while True:
        free = np.column_stack([trend, np.eye(count)[:, slips], allowed])
        fits, pull, precision = _likelihoods(sites, values, spread, free)
        if count - free.shape[1] < FEWEST_TO_JUDGE - 3:
            break
        slip_odds, sizes = _odds(np.eye(count), fits, pull, precision)
        for end, inboard in ((0, 1), (-1, -2)):
            slip_odds[end] -= habit.odds(sizes[end], values[end] - values[inboard])
        slip_odds[trusted | slips | (np.abs(sizes) < LEAST_SLIP)] = -np.inf
        bend_odds, _ = _odds(bends, fits, pull, precision)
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
    noise = int(np.logaddexp.reduce(fits[NOISES <= ROUGHEST], axis=1).argmax())
    if allowed.shape[1]:
        fits, _, _ = _likelihoods(sites, values, spread, free[:, : 3 + slips.sum()])
    return Verdict(float(NOISES[noise]), float(SUPPLENESS[fits[noise].argmax()]), slips)


def _bends(sites: Floats) -> Floats:
    """A column for each place and way that the line might truly step, kink or change its curve."""
    nodes = np.unique(sites)[2:-2]
    places = np.concatenate([nodes, (nodes[1:] + nodes[:-1]) / 2])
    beyond = np.maximum(sites[:, None] - places, 0)
    return np.column_stack([beyond[:, len(nodes) :] > 0, beyond, beyond**2])


def _likelihoods(
    sites: Floats, values: Floats, spread: Floats, free: Floats
) -> tuple[Floats, Floats, Floats]:
    """Log likelihood over (noise, suppleness), blind to anything in the span of `free`.

    Also returns, for `_odds`, P @ values and a factor F of each precision matrix P = F' F.
    """
    basis, sizes, _ = np.linalg.svd(free)
    contrasts = basis[:, int((sizes > 1e-10 * sizes[0]).sum()) :]
    kernel = contrasts.T @ (-(np.abs(sites[:, None] - sites) ** 5) / 240) @ contrasts
    variances = NOISES[:, None] ** 2 + spread**2
    whiten = np.linalg.inv(np.linalg.cholesky((contrasts.T * variances[:, None, :]) @ contrasts))
    strengths, modes = np.linalg.eigh(whiten @ kernel @ whiten.swapaxes(1, 2))
    to_modes = modes.swapaxes(1, 2) @ whiten @ contrasts.T
    scales = 1 + SUPPLENESS[:, None] ** 2 * np.maximum(strengths, 0)[:, None, :]
    factor = to_modes[:, None] / np.sqrt(scales)[..., None]
    standard = factor @ values
    fits = -((standard**2).sum(axis=-1) + np.log(scales).sum(axis=-1)) / 2
    fits += np.log(np.diagonal(whiten, axis1=1, axis2=2)).sum(axis=-1)[:, None]
    fits -= 2 * np.log1p(np.log(NOISES / USUAL_NOISE) ** 2 / 3)[:, None]
    return fits, np.einsum("nsij,nsi->nsj", factor, standard), factor


def _odds(shapes: Floats, fits: Floats, pull: Floats, factor: Floats) -> tuple[Floats, Floats]:
    """For each column of `shapes`: the log odds that the values hold some of it, and how much."""
    if not shapes.shape[1]:
        return np.zeros(0), np.zeros(0)
    firmness = np.maximum(((factor @ shapes) ** 2).sum(axis=-2), 1e-30).reshape(-1, shapes.shape[1])
    sizes = (pull @ shapes).reshape(firmness.shape) / firmness
    scores = sizes**2 * firmness
    # Any order of magnitude is as likely as any other, so the prior density falls as 1 / size.
    freed = fits.reshape(-1, 1) + scores / 2 - np.log1p(scores) / 2
    odds = np.logaddexp.reduce(freed, axis=0) - np.logaddexp.reduce(fits.ravel()) - np.log(4)
    return odds, sizes[freed.argmax(axis=0), np.arange(shapes.shape[1])]
