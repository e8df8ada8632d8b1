"""Points that a reading is made of: the table's own, and those worked out from them."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import acos, asin, cos, inf, sin

import numpy as np

from loftsman.core.arrays import Bools, Floats, Ints
from loftsman.geometry.reading.table import NormalisedTable


@dataclass(frozen=True)
class Node:
    """y or z may be NaN. `source` is its row in the table, if it has one.

    `spread` is its standard deviation, beyond the table's own noise. A line may turn sharply at a
    `corner`.
    """

    x: float
    y: float
    z: float
    spread: float = 0.0
    source: int | None = None
    corner: bool = False

    @property
    def point(self) -> Floats:
        return np.array([self.x, self.y, self.z])


def tabulated(table: NormalisedTable, rows: Bools | Ints) -> list[Node]:
    indices = np.arange(len(table.xyz))[rows].tolist()
    points = table.xyz[indices].tolist()
    return [Node(x, y, z, source=row) for row, (x, y, z) in zip(indices, points, strict=True)]


def points_of(nodes: Sequence[Node]) -> Floats:
    """Shape (n, 3)."""
    return np.array([(node.x, node.y, node.z) for node in nodes]).reshape(-1, 3)


def run_to_centreline(sites: Floats, breadths: Floats, siding: float) -> tuple[float, float]:
    """How far past its last point a line narrows to `siding`: run straight, and still turning.

    `sites` grow toward that end. The turning line follows the circle through its last three points,
    until it is square to the centreline. Either run is infinite if it never gets there.
    """
    drop = breadths[-1] - siding
    if drop <= 0 or len(sites) < 2:
        return (0.0, 0.0) if drop <= 0 else (inf, 0.0)
    runs, falls = np.diff(sites[-3:]), -np.diff(breadths[-3:])
    straight = float(drop * max(runs[-1], 0) / falls[-1]) if falls[-1] > 0 else inf
    headings = np.arctan2(falls, runs)
    curvature = 2 * sin(headings[-1] - headings[0]) / max(np.hypot(runs.sum(), falls.sum()), 1e-30)
    if abs(curvature) < 1e-9:
        return straight, straight
    half_turn = asin(np.clip(curvature * np.hypot(runs[-1], falls[-1]) / 2, -1, 1))
    heading = min(headings[-1] + half_turn, np.pi / 2)
    closing = cos(heading) - curvature * drop
    if curvature < 0 and (closing >= 1 or heading <= 0):
        return straight, inf
    return straight, max((sin(acos(max(closing, 0.0))) - sin(heading)) / curvature, 0.0)
