"""How closely a table gives its hull."""

import numpy as np

from loftsman.offsets.model import Offsets

# Of her length, or 1/2 in on 32 ft. Printed tables are read off small drawings, and their own
# lines disagree by nearly this much; so anything less is faired without a word.
LEAST_SLIP = 1.3e-3

_STEPS = np.array([1, 2, 4, 5, 8, 10, 20, 50, 100])  # of the least that the notation can write
_COARSEST = 0.006  # of her length: rounder numbers than this were chosen, and not rounded to
_FEWEST_VALUES = 10  # different ones, which share a step of 2 by chance once in a thousand


def length_of(offsets: Offsets) -> float:
    return offsets.stations[-1].x - offsets.stations[0].x


def rounding_step(offsets: Offsets) -> float:
    """What its offsets were rounded to, in metres: 5 mm if they all end in 0 or 5. May be 0."""
    cells = (cell for s in offsets.stations for point in s.points for cell in point.cells)
    values = np.unique([cell.value for cell in cells if cell.value and not cell.direction[0]])
    steps = offsets.notation.resolution * _STEPS[: None if len(values) >= _FEWEST_VALUES else 1]
    counts = values / steps[:, None]
    # A slip may fall between the steps.
    shared = (np.abs(counts - np.rint(counts)) < 1e-6).sum(axis=1) >= 0.9 * len(values)
    return float(steps[shared & (steps <= _COARSEST * length_of(offsets))].max(initial=0.0))


def tolerance_of(offsets: Offsets) -> float:
    """How far a fair hull may lie from an offset that is right."""
    return max(LEAST_SLIP * length_of(offsets), rounding_step(offsets))
