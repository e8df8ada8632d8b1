"""A shape as runs along narrow rows, and the places where it will go among others.

Only the width of the sheet is divided into rows: along them, positions are all but exact.
A run covers whatever the shape touches anywhere in its row, so shapes whose runs do not
overlap cannot overlap themselves. Runs are kept as whole numbers on one long line, row
after row, so that a sort is all that it takes to merge them.
"""

from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import Polygon

from loftsman.core.arrays import Floats, Ints

MOST_ROWS = 256  # across a sheet
STEPS = 2**19  # along it
_STRIDE = 4 * STEPS  # from row to row on the long line, leaving room for overhangs
_GLANCE = 16
Keys = NDArray[np.int32]


@dataclass(frozen=True, eq=False)
class Runs:
    """Where runs start and stop on the long line, in order."""

    starts: Keys
    stops: Keys

    def joined(self, other: "Runs", row: int, step: int) -> "Runs":
        """These and the others, which are first moved up and along."""
        shift = np.int32(row * _STRIDE + step)
        return _merged(
            np.concatenate([self.starts, other.starts + shift]),
            np.concatenate([self.stops, other.stops + shift]),
        )


NOTHING = Runs(np.zeros(0, np.int32), np.zeros(0, np.int32))


def runs_of(shape: Polygon, rows: int, steps: int) -> Runs:
    """The runs of a shape measured in steps and rows, which lies within these many of each."""
    points, rings = shapely.get_coordinates(
        shapely.get_rings(shapely.get_parts(shape)), return_index=True
    )
    edges = np.flatnonzero(rings[1:] == rings[:-1])
    rising = points[edges, 1] <= points[edges + 1, 1]
    (x0, y0), (x1, y1) = points[edges + ~rising].T, points[edges + rising].T
    first, last = (np.clip(y, 0, rows - 1).astype(np.intp) for y in (y0, y1))
    counts = last - first + 1
    edge = np.repeat(np.arange(len(counts)), counts)
    row = np.arange(len(edge)) + (last + 1 - np.cumsum(counts))[edge]
    x0, y0, x1, y1 = x0[edge], y0[edge], x1[edge], y1[edge]

    def x_at(y: Floats | Ints, if_level: float) -> Floats:
        share = np.divide(y - y0, y1 - y0, out=np.full(len(y0), if_level), where=y1 > y0)
        return np.asarray(row * _STRIDE + np.clip(x0 + share.clip(0, 1) * (x1 - x0), 0, steps))

    # The shape touches a row where its edges do, and between them along the row's middle.
    enters, leaves = x_at(row, 0.0), x_at(row + 1, 1.0)
    crossings = np.sort(x_at(row + 0.5, 0.0)[(y0 <= row + 0.5) & (row + 0.5 < y1)])
    starts = np.concatenate([np.minimum(enters, leaves), crossings[0::2]])
    stops = np.concatenate([np.maximum(enters, leaves), crossings[1::2]])
    return _merged(np.floor(starts).astype(np.int32), np.ceil(stops).astype(np.int32))


def free_places(taken: Runs, shape: Runs, last_row: int, last_step: int) -> tuple[Ints, Ints]:
    """The row and step of every place where a shape fits and can slide no further left."""
    if len(shape.starts) > _GLANCE:
        # Most tries fail, and where a few of its runs cannot fit, the whole shape cannot.
        few = slice(None, None, _GLANCE)
        hopes = free_places(taken, Runs(shape.starts[few], shape.stops[few]), last_row, last_step)
        if not len(hopes[0]):
            return hopes
    # Each pair of runs, one of the shape's and one already taken, bars one run of places.
    # Only the taken runs in the rows that a shape's run can reach need be paired with it.
    last_place = last_row * _STRIDE + last_step
    first = np.searchsorted(taken.stops, shape.starts, side="right")
    reach = max(int((np.searchsorted(taken.starts, shape.stops + last_place) - first).max()), 0)
    first = np.minimum(first, len(taken.starts) - reach)
    starts = (_windows(taken.starts, reach)[first] - shape.stops[:, None]).ravel()
    stops = (_windows(taken.stops, reach)[first] - shape.starts[:, None]).ravel()
    # The sheet's ends bar everything from one row's last place to the next row's first.
    lines = np.arange(last_row + 2, dtype=np.int32) * _STRIDE
    starts = np.sort(np.concatenate([starts, lines - (_STRIDE - last_step)]))
    stops = np.sort(np.concatenate([stops, lines]))
    places = stops[:-1][stops[:-1] <= starts[1:]].astype(np.intp)
    row, step = np.divmod(places[(places >= 0) & (places <= last_place)], _STRIDE)
    return row, step


def _windows(keys: Keys, width: int) -> Keys:
    """As numpy's sliding_window_view, whose own checks would take a fifth of the nesting."""
    return np.ndarray((len(keys) - width + 1, width), keys.dtype, keys, 0, (keys.itemsize,) * 2)


def _merged(starts: Keys, stops: Keys) -> Runs:
    starts, stops = np.sort(starts), np.sort(stops)
    apart = starts[1:] > stops[:-1]
    return Runs(starts[np.append(True, apart)], stops[np.append(apart, True)])
