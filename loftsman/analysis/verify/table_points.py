"""A table's points as typed, and which of them a hull is bound to meet.

This shares nothing with the loft's reading of the table, which is among the things it checks.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from loftsman.analysis.verify.raw_sections import raked_stations
from loftsman.core.arrays import Bools, Floats, Ints
from loftsman.geometry.closing import NARROW
from loftsman.offsets.model import Offsets, Point, Role, Station, Suspect


@dataclass(frozen=True, eq=False)
class TablePoints:
    """A row for each of `points`. `xyz` is (n, 3), with NaN for what the table does not give.

    A point is `optional` if it may only be a way of writing "not here".
    """

    offsets: Offsets
    points: tuple[Point, ...]
    xyz: Floats
    station: Ints
    optional: Bools
    suspect: Bools

    @classmethod
    def of(cls, offsets: Offsets, suspects: Sequence[Suspect]) -> "TablePoints":
        stations, cells = raked_stations(offsets), {suspect.cell for suspect in suspects}
        points = tuple(point for station in stations for point in station.points)
        xyz = np.array([(point.x, point.y, point.z) for point in points], dtype=float)
        narrow, ends = NARROW * np.nanmax(xyz[:, 1]), (stations[0], stations[-1])
        return cls(
            offsets,
            points,
            xyz,
            np.repeat(np.arange(len(stations)), [len(station.points) for station in stations]),
            np.concatenate([_optional(s, narrow if s in ends else 0.0) for s in stations]),
            np.array([not cells.isdisjoint(point.cells) for point in points]),
        )

    def having(self, *roles: Role) -> Bools:
        return np.array([point.line.role in roles for point in self.points])

    @property
    def believed(self) -> Bools:
        return ~self.optional & ~self.suspect & ~self.having(Role.DECK)

    def name_of(self, row: int) -> str:
        """Such as "W.L. 4 at station 5"."""
        point = self.points[row]
        line = point.cells[0].line if point.cells and point.line.role is Role.SKIN else None
        return (
            f"{line or point.line.name} at station {self.offsets.stations[self.station[row]].name}"
        )

    def place_of(self, x: float) -> str:
        """Such as "at station 4" or "between stations 4 and 5"."""
        stations = self.offsets.stations
        places = np.array([station.x for station in stations])
        nearest = int(np.abs(places - x).argmin())
        after = int(np.searchsorted(places, x))
        if abs(places[nearest] - x) < 1e-3 * np.ptp(places):
            return f"at station {stations[nearest].name}"
        if not 0 < after < len(places):
            return f"beyond station {stations[nearest].name}"
        return f"between stations {stations[after - 1].name} and {stations[after].name}"


def _optional(station: Station, narrow: float) -> Bools:
    """Zeros; and in an end column no wider than `narrow`, the stem's siding on each waterline."""
    zeros = [p for p in station.points if p.cells and not any(cell.value for cell in p.cells)]
    breadths = [point.y for point in station.points if point.y is not None and point not in zeros]
    siding = min(filter(None, breadths), default=0.0) if max(breadths, default=0.0) <= narrow else 0
    empty = [point.z or 0.0 for point in zeros if point.line.role is Role.WATERLINE]

    def may_be_absent(point: Point) -> bool:
        if point.line.role is Role.WATERLINE:
            return not point.y or (point.y == siding and len(point.cells) < 2)
        # A keel's height beneath an empty waterline is that of the keel elsewhere.
        is_keel = point.line.role in (Role.RABBET, Role.KEEL) and not point.y and not narrow
        if is_keel and point.z is not None and any(level > point.z for level in empty):
            return True
        # A keel that lies on the base line is written as a lone zero too.
        return point in zeros and (len(zeros) > 1 or point.line.role is not Role.RABBET)

    return np.array([may_be_absent(point) for point in station.points], dtype=bool)
