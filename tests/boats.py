"""Boats of 30 ft whose shapes are formulas, and the tables that a designer would lift from them."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import brentq

from loftsman.geometry.lofting.loft import loft
from loftsman.offsets.model import Cell, Line, Offsets, Point, Role, Station

FOOT, INCH = 0.3048, 0.0254
LENGTH = 30 * FOOT
OUT, UP = (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)


@dataclass(frozen=True)
class Boat:
    """Functions of t, from 0 at the bow to 1 at the stern, in metres.

    `fullness(t, h)` is the half-breadth as a share of the sheer's, at a share h of the depth.
    """

    keel: Callable
    sheer: Callable
    beam: Callable
    fullness: Callable
    waterline: float

    def breadth(self, t, z):
        keel, depth = self.keel(t), np.maximum(self.sheer(t) - self.keel(t), 1e-12)
        return self.beam(t) * self.fullness(t, np.clip((z - keel) / depth, 0, 1)) * (z >= keel)

    @property
    def volume(self):
        shares = (np.arange(1500) + 0.5) / 1500
        t = shares[:, None]
        depth = np.maximum(self.waterline - self.keel(t), 0)
        return 2 * LENGTH * (self.breadth(t, self.keel(t) + shares * depth) * depth).mean()


def _sheer(t):
    return 1.75 + 1.1 * (t - 0.65) ** 2


def _rounded(h, power):
    return 1 - (1 - h) ** power


BOATS = {
    "spoon bow and counter": Boat(
        keel=lambda t: 0.2 + 2.9 * (t - 0.5) ** 2 + (_sheer(0) - 0.925) * (1 - t) ** 14,
        sheer=_sheer,
        beam=lambda t: 1.45 * np.sin(2.6 * t**0.9),
        fullness=lambda t, h: _rounded(h, 1.6 + 3 * t),
        waterline=0.75,
    ),
    "wineglass": Boat(
        keel=lambda t: 1.5 * np.cos(np.pi * (0.04 + 0.86 * t)) ** 4,
        sheer=lambda t: _sheer(t) + 0.5,
        beam=lambda t: 1.35 * np.sin(2.5 * t),
        fullness=lambda t, h: (
            0.25 * h + 0.75 * np.sin(np.pi / 2 * h) ** (1 + 2.2 * np.sin(3 * t) ** 2)
        ),
        waterline=1.45,
    ),
    "double-ender with tumblehome": Boat(
        keel=lambda t: 0.25 + 0.25 * (2 * t - 1) ** 4,
        sheer=lambda t: 1.3 + 1.4 * (t - 0.52) ** 2,
        beam=lambda t: 1.05 * np.sin(np.pi * t) * (1 + 0.1 * t),
        fullness=lambda t, h: (
            (_rounded(h, 2 + 3 * np.sin(np.pi * t)) - 0.2 * np.sin(np.pi * t) * h**3)
            / (1 - 0.2 * np.sin(np.pi * t))
        ),
        waterline=0.7,
    ),
    "round-bottomed launch": Boat(
        keel=lambda t: 0.15 + 0.3 * (1 - t) ** 6 + 0.4 * t**3,
        sheer=lambda t: 1.35 + 0.5 * (1 - t) ** 2,
        beam=lambda t: 1.2 * np.sin(2.2 * t**0.85),
        fullness=lambda t, h: (1 - (1 - h) ** 2) ** (0.95 - 0.45 * np.sin(2 * t)),
        waterline=0.7,
    ),
    "pram": Boat(
        keel=lambda t: 0.15 + 2.6 * (t - 0.56) ** 2,
        sheer=lambda t: 1.4 + 0.6 * (t - 0.6) ** 2,
        beam=lambda t: 1.5 - 2.3 * (t - 0.6) ** 2,
        fullness=lambda t, h: _rounded(h, 3 + t),
        waterline=0.6,
    ),
}


def tabulate(boat, stations=13, spacing=0.5 * FOOT, buttocks=3, edges=True, zeros=False, step=0.0):
    """A table of waterlines and buttocks, rounded to `step` if there is one."""
    lines = {"Sheer": Line("Sheer", Role.SHEER), "Rabbet": Line("Rabbet", Role.RABBET)}
    levels = np.arange(0, max(boat.sheer(0.0), boat.sheer(1.0)), spacing)
    widest = boat.beam(np.linspace(0, 1, 101)).max()
    columns = []
    for number, t in enumerate(np.linspace(0, 1, stations)):
        x, keel, sheer, name = t * LENGTH, boat.keel(t), boat.sheer(t), str(number)

        def cell(line, value, direction, name=name):
            value = round(value / step) * step if step else float(value)
            return Cell(name, line.name, f"{value:.4f}", value, direction)

        points = []
        if edges:
            y, z = cell(lines["Sheer"], max(boat.beam(t), 0), OUT), cell(lines["Sheer"], sheer, UP)
            points.append(Point(lines["Sheer"], x, y.value, z.value, (y, z)))
            if keel < sheer - 1e-6:
                z = cell(lines["Rabbet"], keel, UP)
                points.append(Point(lines["Rabbet"], x, None, z.value, (z,)))
        for level in levels.tolist():
            line = Line(f"WL {level:.3f}", Role.WATERLINE, level)
            y = cell(line, boat.breadth(t, level) * (level <= sheer), OUT)
            if y.value > 1e-6 or zeros:
                points.append(Point(line, x, y.value if y.value > 1e-6 else 0.0, level, (y,)))
        for out in (widest * np.arange(1, buttocks + 1) / (buttocks + 1)).tolist():
            if boat.beam(t) > out:
                line = Line(f"Buttock {out:.3f}", Role.BUTTOCK, out)
                z = cell(
                    line, brentq(lambda z, t=t, y=out: boat.breadth(t, z) - y, keel, sheer), UP
                )
                points.append(Point(line, x, out, z.value, (z,)))
        columns.append(Station(name, x, tuple(points)))
    return Offsets("boat", tuple(columns), "low-x", boat.waterline, empty_levels=tuple(levels))


def as_lines(boat, stations=11, count=7):
    """A table of longitudinal lines, evenly spaced in height."""
    roles = [Role.RABBET, *[Role.SKIN] * (count - 2), Role.SHEER]
    columns = []
    for number, t in enumerate(np.linspace(0, 1, stations)):
        points = []
        for index, role in enumerate(roles):
            z = float(
                np.interp((index / (count - 1)) ** 1.5, [0, 1], [boat.keel(t), boat.sheer(t)])
            )
            y = max(float(boat.breadth(t, z)), 0.0)
            cells = tuple(Cell(str(number), f"L{index}", "", v, d) for v, d in ((y, OUT), (z, UP)))
            points.append(Point(Line(f"L{index}", role), t * LENGTH, y, z, cells))
        columns.append(Station(str(number), t * LENGTH, tuple(points)))
    return Offsets("boat", tuple(columns), "low-x", boat.waterline)


def scan(boat, count, noise=0.0, seed=0):
    """Points scattered over the skin, as (count, 3)."""
    rng = np.random.default_rng(seed)
    t, h = rng.random((2, count))
    z = boat.keel(t) + h**1.6 * (boat.sheer(t) - boat.keel(t))
    points = np.column_stack([t * LENGTH, boat.breadth(t, z), z]) + rng.normal(0, noise, (count, 3))
    points[:, 1] = np.abs(points[:, 1])
    return points


def cells_of(offsets):
    return [(point, cell) for s in offsets.stations for point in s.points for cell in point.cells]


def with_slips(offsets, slips):
    """The table with each cell in `slips` changed by the amount given for it."""

    def changed(point):
        for cell in point.cells:
            if cell in slips:
                _, out, up = np.multiply(cell.direction, slips[cell]).tolist()
                point = replace(
                    point,
                    y=None if point.y is None else point.y + out,
                    z=None if point.z is None else point.z + up,
                    cells=tuple(
                        replace(c, value=c.value + slips[cell]) if c == cell else c
                        for c in point.cells
                    ),
                )
        return point

    stations = [replace(s, points=tuple(map(changed, s.points))) for s in offsets.stations]
    return replace(offsets, stations=tuple(stations))


def planted_slips(offsets, seed, count=4):
    """Slips of an inch or more, up or down, in any cells at all. Half are of just one inch."""
    rng = np.random.default_rng(seed)
    cells = [cell for _, cell in cells_of(offsets)]
    slips = {}
    for index in rng.choice(len(cells), count, replace=False):
        size = rng.choice([1, 1, 1, 2, 4, 12]) * INCH
        slips[cells[index]] = size * (rng.choice([-1, 1]) if cells[index].value > size else 1)
    return slips


def slip_trials(boat, seeds):
    """Counts of slips planted, slips found, good cells, and good cells blamed."""
    clean = tabulate(boat, step=INCH / 8)
    counts = np.zeros(4, int)
    for seed in seeds:
        slips = planted_slips(clean, seed)
        planted = {(cell.station, cell.line, cell.direction) for cell in slips}
        suspects = loft(with_slips(clean, slips)).suspects
        named = {(s.cell.station, s.cell.line, s.cell.direction) for s in suspects}
        good = len(cells_of(clean)) - len(planted)
        counts += [len(planted), len(planted & named), good, len(named - planted)]
    return counts.tolist()
