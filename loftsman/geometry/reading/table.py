"""A table as arrays, at one size and one way round."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from loftsman.core.arrays import Bools, Floats, Ints
from loftsman.core.errors import InputError
from loftsman.geometry.closing import NARROW
from loftsman.offsets.model import Cell, Line, Offsets, Point, Role, Station
from loftsman.offsets.precision import rounding_step, tolerance_of

BOW, STERN = 0, 1
PLANES = (Role.WATERLINE, Role.BUTTOCK, Role.DIAGONAL)
LEVEL = 1e-9  # heights this close are the same height


@dataclass(frozen=True, eq=False)
class NormalisedTable:
    """A row for each of `points`. `xyz` is (n, 3), with NaN for what the table does not give.

    `station` indexes `columns` and their x, `stations`; `line` indexes `lines`. `levels` are those
    of the waterlines.
    An `absent` row is only a way of writing "not here". Offsets were rounded to `step`, and one
    within `tolerance` of the hull is met. Table metres are these units times `scale`, plus `shift`.
    """

    offsets: Offsets
    columns: tuple[Station, ...]
    points: tuple[Point, ...]
    xyz: Floats
    station: Ints
    line: Ints
    absent: Bools
    lines: tuple[Line, ...]
    stations: Floats
    levels: Floats
    step: float
    tolerance: float
    scale: Floats
    shift: Floats
    vouched: frozenset[int] = frozenset()  # rows of an edge that their sections bear out
    slipped: dict[int, Floats] = field(default_factory=dict)  # rows since faired, as given

    def having(self, *roles: Role) -> Bools:
        """The rows of lines in these roles, but for any that are absent."""
        return self.written(*roles) & ~self.absent

    def written(self, *roles: Role) -> Bools:
        return np.array([line.role in roles for line in self.lines])[self.line]

    @cached_property
    def whole(self) -> Bools:
        """The points of the skin whose place is fully known."""
        off_the_skin = self.written(Role.KEEL, Role.DECK) | self.absent
        return np.asarray(np.isfinite(self.xyz).all(axis=1) & ~off_the_skin)

    @cached_property
    def pinned(self) -> Bools:
        """The rows with a cell that the design says is right."""
        return np.array([any(cell.pinned for cell in point.cells) for point in self.points])

    @cached_property
    def beam(self) -> float:
        """Her greatest half-breadth."""
        return float(np.nanmax(self.xyz[:, 1]))

    @property
    def narrow(self) -> float:
        return NARROW * self.beam

    @property
    def noise(self) -> float:
        """The standard deviation of rounding."""
        return self.step / 12**0.5

    @cached_property
    def is_scan(self) -> bool:
        """Whether each station is a slice of scattered points, and no section."""
        x = self.xyz[:, 0]
        thick = sum(np.ptp(x[self.station == number]) for number in range(len(self.stations)))
        return bool(thick > 0.6 and self.written(Role.SKIN).all())

    def end_station(self, end: int) -> int:
        return end * (len(self.stations) - 1)

    def is_at_a_station(self, x: float) -> bool:
        return bool(np.abs(self.stations - x).min() < LEVEL)

    def direction(self, cell: Cell) -> Floats:
        return np.asarray(np.sign(self.scale) * cell.direction)

    def to_table(self, points: ArrayLike) -> Floats:
        return np.asarray(np.asarray(points) * self.scale + self.shift)

    def position(self, x: float) -> str:
        """A place along the boat, as the table would write it."""
        return self.offsets.position_notation.format(float(self.to_table([x, 0, 0])[0]))

    def station_name(self, x: float) -> str:
        """The name of the station nearest to a place."""
        along = self.to_table([x, 0, 0])[0]
        return min(self.offsets.stations, key=lambda station: abs(station.x - along)).name

    def moved(self, rows: Ints | int, points: Floats) -> "NormalisedTable":
        xyz = self.xyz.copy()
        xyz[rows] = points
        return replace(self, xyz=xyz)


def normalise(offsets: Offsets) -> NormalisedTable:
    stations = _within_the_hull(offsets)[:: 1 if offsets.bow == "low-x" else -1]
    points = tuple(point for station in stations for point in station.points)
    xyz = np.array([(p.x, p.y, p.z) for p in points], dtype=float)
    length = stations[-1].x - stations[0].x
    if not np.nan_to_num(xyz[:, 1]).max() > 0 or not np.ptp(xyz[np.isfinite(xyz[:, 2]), 2]) > 0:
        raise InputError(f"{offsets.source}: a hull needs both half-breadths and heights.")
    scale = np.array([length, abs(length), abs(length)])
    shift = np.array([stations[0].x, 0.0, np.nanmin(xyz[:, 2])])
    numbers = {line: number for number, line in enumerate(dict.fromkeys(p.line for p in points))}
    return NormalisedTable(
        offsets,
        tuple(stations),
        points,
        # Rounding makes the arrays the same, to the last bit, however the table was placed.
        xyz=np.round((xyz - shift) / scale, 13),
        station=np.repeat(np.arange(len(stations)), [len(s.points) for s in stations]),
        line=np.array([numbers[point.line] for point in points]),
        absent=np.zeros(len(points), bool),
        lines=tuple(numbers),
        stations=np.round((np.array([s.x for s in stations]) - shift[0]) / length, 13),
        levels=np.round((_levels(offsets) - shift[2]) / abs(length), 13),
        step=round(rounding_step(offsets) / abs(length), 13),
        tolerance=round(tolerance_of(offsets) / abs(length), 13),
        scale=scale,
        shift=shift,
    )


def _levels(offsets: Offsets) -> Floats:
    given = [line.level for line in offsets.lines if line.role is Role.WATERLINE]
    levels = np.unique([level for level in (*given, *offsets.empty_levels) if level is not None])
    # A base line that lies about one space below the lowest waterline is the next of them.
    if len(levels) > 1 and 0.5 < levels[0] / (levels[1] - levels[0]) < 1.5:
        return np.insert(levels, 0, 0.0)
    return levels


def _within_the_hull(offsets: Offsets) -> list[Station]:
    """The stations, less any columns of zeros beyond the first such column at each end."""
    stations = [station for station in offsets.stations if station.points]

    def is_empty(station: Station) -> bool:
        return all(p.y == 0 and p.line.role is Role.WATERLINE for p in station.points)

    for _ in range(2):
        while len(stations) > 2 and is_empty(stations[-1]) and is_empty(stations[-2]):
            stations.pop()
        stations.reverse()
    if len(stations) < 2 or stations[0].x == stations[-1].x:
        raise InputError(f"{offsets.source}: a hull needs at least two stations, some way apart.")
    return stations
