"""Find slips in several short lines at once, such as a sheer and its chines.

Seven offsets say little of how fair one line should be. But neighbouring lines bend alike, so each
is a witness for the next. They are modelled as in `line_model`, with one smoothing and one noise,
and with a correlation that falls off from line to line (a separable covariance).
"""

import numpy as np

from loftsman.core.arrays import Bools, Floats, Ints
from loftsman.geometry.battens.line_model import log_odds, restricted_likelihoods, wiener_kernel
from loftsman.offsets.precision import LEAST_SLIP

CORRELATIONS = (0.0, 0.9, 0.99)  # between neighbouring lines
SLIP_ODDS = 3.0  # log odds that must be beaten
FEWEST_SPARE = 4  # offsets, beyond those that fix each line's parabola


def find_family_slips(
    lines: Ints, sites: Floats, values: Floats, spread: float, trusted: Bools
) -> dict[int, float]:
    """The fair value of each slip, by its index. `lines` numbers each offset's line, in order."""
    centred, own = sites - sites.mean(), lines[:, None] == np.unique(lines)
    free = np.column_stack([own * centred[:, None] ** power for power in range(3)])
    apart, spreads = np.abs(lines[:, None] - lines), np.full(len(sites), spread)
    kernels = [wiener_kernel(sites) * correlation**apart for correlation in CORRELATIONS]
    each = np.eye(len(sites))
    slips: dict[int, float] = {}
    while len(sites) - free.shape[1] >= FEWEST_SPARE:
        fits = [restricted_likelihoods(kernel, values, spreads, free) for kernel in kernels]
        odds, sizes = log_odds(each, *(np.concatenate(part) for part in zip(*fits, strict=True)))
        odds[np.abs(sizes) < LEAST_SLIP] = -np.inf
        odds[list(slips)] = -np.inf
        worst = int(odds.argmax())
        if odds[worst] < SLIP_ODDS:
            break
        slips[worst] = float(values[worst] - sizes[worst])
        free = np.column_stack([free, each[:, worst]])
    # A surprise in a trusted offset is set aside too, so that it is not blamed on its neighbour.
    return {index: fair for index, fair in slips.items() if not trusted[index]}
