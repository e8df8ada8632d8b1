"""Matérn's correlation of order 5/2 (Rasmussen and Williams, 2006, chapter 4)."""

import numpy as np

from loftsman.core.arrays import Floats


def matern(first: Floats, second: Floats, length_scale: float) -> Floats:
    """Between sites on a line, of shapes (n,) and (m,): shape (n, m)."""
    r = np.sqrt(5) * np.abs(first[:, None] - second) / length_scale
    return np.asarray((1 + r + r**2 / 3) * np.exp(-r))
