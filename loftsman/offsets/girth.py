"""The order of points round a half section, and of lines up a hull."""

from collections.abc import Sequence

import numpy as np

from loftsman.core.arrays import Floats, Ints

OUTWARD = 0.1  # of a point's half-breadth, added to its height: this orders a flat bottom


def girth_order(section: Floats) -> Ints:
    """Indices of points (y, z), of shape (n, 2), from the keel round to the sheer and any deck.

    They are sorted by height, by breadth, and by bearing from the centreline. Each fails on some
    shape, as breadth does on tumblehome, and zigzags when it does: so the shortest path is kept.
    """
    y, z = section.T
    poles = z.min() + np.ptp(z) * np.array([0.5, 0.8])
    keys = [z + OUTWARD * y, z, *(np.arctan2(y, pole - z) for pole in poles), y + OUTWARD * z]
    orders = [np.lexsort((y, z, key)) for key in keys]
    girths = np.array([np.hypot(*np.diff(section[order], axis=0).T).sum() for order in orders])
    return orders[int(np.argmax(girths <= girths.min() * (1 + 1e-9)))]


def upward_order(lines: Sequence[Floats]) -> list[int]:
    """Indices of lines that run fore and aft, each (n, 3), from the keel up.

    Two lines are compared only where both run, since one that climbs a stem ends up high.
    """

    def is_above(line: Floats, other: Floats) -> bool:
        start, stop = max(line[0, 0], other[0, 0]), min(line[-1, 0], other[-1, 0])
        x = np.linspace(start, stop, 21)
        ours, theirs = (np.interp(x, p[:, 0], p[:, 2] + OUTWARD * p[:, 1]) for p in (line, other))
        return bool(np.median(ours - theirs) > 0)

    lines = [line[np.argsort(line[:, 0], kind="stable")] for line in lines]
    below = [sum(is_above(line, other) for other in lines) for line in lines]
    return sorted(range(len(lines)), key=lambda index: below[index])
