"""Normalise a table: one size, one way round, with its ends raked."""

from dataclasses import dataclass, replace
from math import nan, tan

import numpy as np
from numpy.typing import ArrayLike

from loftsman.core.arrays import Bools, Floats, Ints
from loftsman.core.errors import InputError
from loftsman.geometry.closing import NARROW, EndFace
from loftsman.offsets.model import Cell, Line, Offsets, Point, Role, Station

CROWDED = 60  # points in an end column: more than this is a slice of a scan
BOW, STERN = 0, 1
OFF_THE_SKIN = (Role.KEEL, Role.DECK)


@dataclass(frozen=True, eq=False)
class NormalisedTable:
    """A table as arrays, a row for each of `points`, with NaN for what it does not give.

    `columns` index the points of the two end stations. `faces` has None for an end that
    comes to a stem. Table metres are normalised units times `scale`, plus `shift`.
    """

    offsets: Offsets
    points: tuple[Point, ...]
    xyz: Floats
    station: Ints
    line: Ints
    lines: tuple[Line, ...]
    stations: Floats
    levels: Floats
    scale: Floats
    shift: Floats
    columns: tuple[Ints, ...] = ()
    faces: tuple[EndFace | None, ...] = ()

    def having(self, *roles: Role) -> Bools:
        return np.isin(self.line, [n for n, line in enumerate(self.lines) if line.role in roles])

    @property
    def whole(self) -> Bools:
        """The points of the skin whose place is fully known."""
        return np.isfinite(self.xyz).all(axis=1) & ~self.having(*OFF_THE_SKIN)

    @property
    def zeros(self) -> Bools:
        """The cells that may mean either the hull's edge or no hull at all."""
        return np.asarray(self.having(Role.WATERLINE) & (self.xyz[:, 1] == 0))

    @property
    def narrow(self) -> float:
        return NARROW * float(np.nanmax(self.xyz[:, 1]))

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

    def moved(self, index: int, point: Floats) -> "NormalisedTable":
        xyz = self.xyz.copy()
        xyz[index] = point
        return replace(self, xyz=xyz)


def normalise(offsets: Offsets) -> NormalisedTable:
    stations = _with_one_flat_bottom(_within_the_hull(offsets))
    if offsets.bow == "high-x":
        stations.reverse()
    points = tuple(point for station in stations for point in station.points)
    xyz = np.array(
        [(p.x, nan if p.y is None else p.y, nan if p.z is None else p.z) for p in points]
    )
    length = stations[-1].x - stations[0].x
    if not np.nan_to_num(xyz[:, 1]).max() > 0 or not np.ptp(xyz[np.isfinite(xyz[:, 2]), 2]) > 0:
        raise InputError(f"{offsets.source}: a hull needs both half-breadths and heights.")
    scale = np.array([length, abs(length), abs(length)])
    shift = np.array([stations[0].x, 0.0, np.nanmin(xyz[:, 2])])
    numbers = {line: number for number, line in enumerate(dict.fromkeys(p.line for p in points))}
    table = NormalisedTable(
        offsets,
        points,
        # Rounding makes the arrays the same, to the last bit, however the table was placed.
        xyz=np.round((xyz - shift) / scale, 13),
        station=np.repeat(np.arange(len(stations)), [len(s.points) for s in stations]),
        line=np.array([numbers[point.line] for point in points]),
        lines=tuple(numbers),
        stations=np.round((np.array([s.x for s in stations]) - shift[0]) / length, 13),
        levels=np.round((_levels(offsets) - shift[2]) / abs(length), 13),
        scale=scale,
        shift=shift,
    )
    table = replace(table, columns=(_column(table, BOW), _column(table, STERN)))
    faces = [_face(table, end) for end in (BOW, STERN)]
    xyz = table.xyz.copy()
    for column, face in zip(table.columns, faces, strict=True):
        if np.ptp(xyz[column, 0]) == 0:
            xyz[column, 0] = face.x(_filled(table, column))
    stems = [_is_stem(table, end) for end in (BOW, STERN)]
    return replace(
        table, xyz=xyz, faces=tuple(None if s else f for s, f in zip(stems, faces, strict=True))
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

    def empty(station: Station) -> bool:
        return all(p.y == 0 and p.line.role is Role.WATERLINE for p in station.points)

    for _ in range(2):
        while len(stations) > 2 and empty(stations[-1]) and empty(stations[-2]):
            stations.pop()
        stations.reverse()
    if len(stations) < 2 or stations[0].x == stations[-1].x:
        raise InputError(f"{offsets.source}: a hull needs at least two stations, some way apart.")
    return stations


def _with_one_flat_bottom(stations: list[Station]) -> list[Station]:
    """Where a chine is level with the keel all along, it is the edge of one flat bottom."""
    heights: dict[Line, dict[float, float]] = {}
    for station in stations:
        for point in station.points:
            if point.line.role in (Role.RABBET, Role.CHINE) and point.z is not None:
                heights.setdefault(point.line, {})[station.x] = point.z
    keel = next((line for line in heights if line.role is Role.RABBET), None)
    chine = next(
        (line for line in heights if keel and line != keel and heights[line] == heights[keel]), None
    )
    if chine is None or any(p.line.role is Role.KEEL for s in stations for p in s.points):
        return stations
    edge = replace(chine, role=Role.RABBET)
    return [
        replace(
            s,
            points=tuple(
                replace(p, line=edge) if p.line == chine else p for p in s.points if p.line != keel
            ),
        )
        for s in stations
    ]


def _column(table: NormalisedTable, end: int) -> Ints:
    """The points of an end station; of a scan's last slice, only its outline."""
    column = np.flatnonzero(table.station == end * table.station.max())
    x, _, z = table.xyz[column].T
    if len(column) <= CROWDED or np.ptp(x) == 0 or not np.isfinite(z).all():
        return column
    bands = np.rint((z - z.min()) / np.ptp(z) * 14)
    order = np.lexsort((-x if end else x, bands))
    return column[order[np.unique(bands[order], return_index=True)[1]]]


def _filled(table: NormalisedTable, column: Ints) -> Floats:
    """A column's points, with what each lacks borrowed from its nearest fellow on the line."""
    filled = table.xyz[column].copy()
    for row, axis in np.argwhere(np.isnan(filled)):
        fellows = table.xyz[(table.line == table.line[column[row]]) & ~np.isnan(table.xyz[:, axis])]
        nearness = np.abs(fellows[:, 0] - filled[row, 0])
        filled[row, axis] = fellows[nearness.argmin(), axis] if len(fellows) else 0.0
    return filled


def _face(table: NormalisedTable, end: int) -> EndFace:
    """The surface that an end column lies on, from its own positions or else its rake."""
    points = _filled(table, table.columns[end])
    x, y, z = points.T
    ends, outward = table.offsets.ends, 1.0 if end else -1.0
    if np.ptp(x) > 0:
        plane, miss = _fitted(np.column_stack([z**0, z]), x)
        curved, curved_miss = _fitted(np.column_stack([z**0, z, y**2]), x)
        bulges = len(x) > 3 and curved[2] * outward < 0 and curved_miss < miss / 3 and miss > 2e-4
        return EndFace(*(curved if bulges else plane).tolist())
    rake = outward * tan((ends.transom_rake if end else ends.stem_rake) or 0.0)
    radius = ends.transom_radius if end else None
    curve = -abs(table.scale[0]) / (2 * radius) if radius else 0.0
    head = z.argmax()
    return EndFace(float(x[head] - rake * z[head] - curve * y[head] ** 2), rake, float(curve))


def _fitted(terms: Floats, values: Floats) -> tuple[Floats, float]:
    weights = np.asarray(np.linalg.lstsq(terms, values, rcond=None)[0], float)
    return weights, float(np.abs(terms @ weights - values).max())


def _is_stem(table: NormalisedTable, end: int) -> bool:
    breadths = table.xyz[table.columns[end], 1]
    if np.isfinite(breadths).any():
        return bool(np.nanmax(breadths) <= table.narrow)
    # A column of heights alone: see whether the sides are closing in on it.
    inboard = np.unique(table.station[table.whole])[:: -1 if end else 1][:2]
    widths = [table.xyz[table.whole & (table.station == s), 1].max() for s in inboard]
    if len(widths) < 2:
        return False
    reach = (end - table.stations[inboard[0]]) / np.diff(table.stations[inboard])[0]
    return bool(widths[0] + reach * (widths[1] - widths[0]) <= 4 * table.narrow)
