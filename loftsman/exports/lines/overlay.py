"""What a lines plan shows of the table: offsets and their misfits, suspects, guesses, faults."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import ceil
from string import ascii_uppercase

import numpy as np

from loftsman.analysis.verify.raw_sections import raked_stations
from loftsman.analysis.verify.scans import is_scan
from loftsman.analysis.verify.verdict import Verdict
from loftsman.core.arrays import Floats
from loftsman.exports.lines.grid import Grid, GridLine
from loftsman.geometry.lofting.guesses import Guess
from loftsman.offsets.model import Line, Offsets, Role, Suspect

MOST_DOTS = 40  # to a station, of points that lie on no named line
TAGS = ascii_uppercase  # for suspects: any past the last are only ringed


@dataclass(frozen=True, eq=False)
class Spot:
    """A point of the table, as built. A suspect has a `fair` place, and a `tag` to go by.

    `misfit` is its distance outside her surface, as a share of what is allowed.
    """

    line: Line
    at: Floats
    fair: Floats | None = None
    tag: str = ""
    misfit: float = 0.0


@dataclass(frozen=True, eq=False)
class Overlay:
    """All at the table's size. The hull is built at `scale` times that."""

    offsets: Offsets | None = None
    suspects: Sequence[Suspect] = ()
    scale: float = 1.0
    verdict: Verdict | None = None
    guesses: Sequence[Guess] = ()

    @property
    def faults(self) -> Floats:
        """Where the verdict's checks failed, as built: shape (n, 3)."""
        checks = self.verdict.checks if self.verdict else ()
        return np.multiply(self.scale, [p for c in checks for p in c.places]).reshape(-1, 3)

    @property
    def guessed(self) -> Floats:
        """The corners of each guess, as built: shape (n, 2, 2), of x and z."""
        boxes = [((guess.start, guess.low), (guess.stop, guess.high)) for guess in self.guesses]
        return np.multiply(self.scale, boxes).reshape(-1, 2, 2)

    def widened(self, grid: Grid) -> Grid:
        """With each tagged suspect's station: it is no use without the section it strays from."""
        named = {suspect.cell.station for suspect in self.suspects[: len(TAGS)]}
        drawn = {grid_line.level for grid_line in grid.stations}
        wanted = [
            GridLine(station.name, station.x * self.scale)
            for station in (self.offsets.stations if self.offsets else ())
            if station.name in named and station.x * self.scale not in drawn
        ]
        stations = sorted([*grid.stations, *wanted], key=lambda grid_line: grid_line.level)
        return replace(grid, stations=tuple(stations))

    def spots(self, grid: Grid) -> list[Spot]:
        if self.offsets is None or is_scan(self.offsets):
            return []
        return self._offset_spots(self.offsets, grid) + self._suspect_spots(self.offsets)

    def _offset_spots(self, offsets: Offsets, grid: Grid) -> list[Spot]:
        """The table's points on the stations and lines that are drawn."""
        stations = {grid_line.level for grid_line in grid.stations}
        drawn = {each.line for each in (*grid.waterlines, *grid.buttocks, *grid.diagonals)}
        misfits = {}
        if self.verdict is not None:
            shares = (self.verdict.misfits / self.verdict.tolerance).tolist()
            misfits = dict(zip(self.verdict.points, shares, strict=True))
        spots = []
        for station in (s for s in raked_stations(offsets) if s.x * self.scale in stations):
            loose = [point for point in station.points if point.line.role is Role.SKIN]
            lined = [
                point
                for point in station.points
                if point.line.role is not Role.SKIN
                and (point.line.level is None or point.line in drawn)
                and not (point.line.role is Role.WATERLINE and point.y == 0)  # may mean no hull
                and (not misfits or point in misfits or point.line.role is Role.DECK)
            ]
            for point in lined + loose[:: max(1, ceil(len(loose) / MOST_DOTS))]:
                at = self.scale * np.array([point.x, point.y, point.z], float)
                spots.append(Spot(point.line, at, misfit=misfits.get(point, 0.0)))
        return spots

    def _suspect_spots(self, offsets: Offsets) -> list[Spot]:
        lines = {cell: p.line for s in offsets.stations for p in s.points for cell in p.cells}
        spots = []
        for number, suspect in enumerate(self.suspects):
            given, fair = self.scale * np.array([suspect.given_point, suspect.fair_point])
            spots.append(Spot(lines[suspect.cell], given, fair, TAGS[number : number + 1]))
        return spots


NO_OVERLAY = Overlay()
