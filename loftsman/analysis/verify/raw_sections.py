"""The immersed area of each station, straight from the table's own numbers.

Nothing here may use the loft, or share its code: this is what the loft is checked against.

Points along a section have shape (n, 3), from keel to sheer. Curves through them are cubic splines
by chord length.
"""

from collections.abc import Collection
from dataclasses import dataclass, replace
from itertools import pairwise
from math import inf, tan

import numpy as np
from scipy.interpolate import CubicSpline, PchipInterpolator

from loftsman.core.arrays import Bools, Floats
from loftsman.geometry.closing import NARROW
from loftsman.offsets.model import Cell, Line, Offsets, Point, Role, Station

EDGES = (Role.SHEER, Role.CHINE, Role.RABBET, Role.KEEL)
FLARE = 0.5  # z + FLARE * y grows from keel to sheer, along a flat floor and over tumblehome
CROWDED = 0.3  # of the usual gap: closer points would turn their rounding into a kink
MOST_POINTS = 60  # to a curve: a closely measured section is thinned to about this
FULLEST = 0.95  # of the next half-breadth up: any fuller, and the side is a wall
FAIRING = 0.001  # of a half-breadth: how far fairing out the rounding may move a whole section
STEPS = 16  # chords drawn between one point and the next


@dataclass(frozen=True, eq=False)
class RawSection:
    """A station's areas below a waterline, both sides of the boat.

    `area` is the body's, and `uncertainty` is how much of that the table's points leave open.
    `x` is the area's centre, which in a raked end column is not the station's position.
    `keel_area` is None where the table gives no keel. `foot` is the skin's lowest (x, z).
    """

    x: float
    area: float
    uncertainty: float
    keel_area: float | None
    foot: tuple[float, float]


def raw_sections(
    offsets: Offsets, waterline: float, left_out: Collection[Cell]
) -> list[RawSection]:
    """A section for each station that has points enough, with the named cells left out."""
    levels = [line.level for line in offsets.lines if line.role is Role.WATERLINE]
    stations = _completed(list(offsets.stations), frozenset(left_out))
    # Raked only now, so that a height which is left out does not move its point along.
    stations = raked_stations(replace(offsets, stations=tuple(_squared(stations))))
    stations = _clear_of_transoms(stations)
    grid = _Grid(np.array([*levels, *offsets.empty_levels], float), _fullest(stations))
    sections = [_section(station, grid, waterline, offsets.planking) for station in stations]
    return [section for section in sections if section is not None]


def _clear_of_transoms(stations: list[Station]) -> list[Station]:
    """Without those that a raked transom cuts short, since its own column stands for them."""
    first, *inner, last = stations
    beam = max(point.y or 0.0 for station in stations for point in station.points)
    for end in (first, last):
        if max((point.y or 0.0 for point in end.points), default=0.0) > NARROW * beam:
            places = [point.x for point in end.points]
            inner = [station for station in inner if not min(places) < station.x < max(places)]
    return [first, *inner, last]


@dataclass(frozen=True, eq=False)
class _Grid:
    """The table's waterlines, and for each the fullest section that it is the lowest to cut."""

    levels: Floats
    fullest: dict[float, float]


def _fullest(stations: list[Station]) -> dict[float, float]:
    fullest: dict[float, float] = {}
    for station in stations:
        points = sorted((p.z, p.y) for p in station.points if p.y and p.z is not None)
        if len(points) > 1:
            (level, first), (_, second) = points[:2]
            fullest[level] = max(fullest.get(level, 0.0), _depth(first, second))
    return fullest


def _depth(first: float, second: float) -> float:
    """How many waterline spacings a parabola with these lowest half-breadths reaches below them."""
    squared = min(first / second, FULLEST) ** 2
    return squared / (1 - squared)


def _completed(stations: list[Station], left_out: frozenset[Cell]) -> list[Station]:
    """The stations without the cells left out, and with the gaps in their edges filled."""
    stations = _with_blank_rabbets(stations)
    edges: dict[Line, list[Point]] = {}
    for station in stations:
        for point in station.points:
            if point.line.role in EDGES:
                edges.setdefault(point.line, []).append(point)
    filled = {
        point: replace(point, y=y, z=z)
        for points in edges.values()
        for point, y, z in zip(
            points, _along_edge(points, 1, left_out), _along_edge(points, 2, left_out), strict=True
        )
    }
    return [
        replace(
            station,
            points=tuple(
                filled[point] if point.line.role in EDGES else point
                for point in station.points
                if point.line.role in EDGES
                or (point.line.role is not Role.DECK and left_out.isdisjoint(point.cells))
            ),
        )
        for station in stations
    ]


def _with_blank_rabbets(stations: list[Station]) -> list[Station]:
    """With an empty point wherever the rabbet passes a station without one."""
    rabbets = [next((p for p in s.points if p.line.role is Role.RABBET), None) for s in stations]
    given = [point for point in rabbets if point is not None]
    return [
        replace(station, points=(*station.points, Point(given[0].line, station.x, None, None)))
        if rabbet is None and given and given[0].x < station.x < given[-1].x
        else station
        for station, rabbet in zip(stations, rabbets, strict=True)
    ]


def _squared(stations: list[Station]) -> list[Station]:
    """Where each line has its own positions, the lines read off at the inner stations."""
    first, *inner, last = stations
    if all(point.x == station.x for station in inner for point in station.points):
        return stations
    lines: dict[Line, list[Point]] = {}
    for station in stations:
        for point in station.points:
            lines.setdefault(point.line, []).append(point)
    battens = {}
    for line, points in lines.items():
        x, y, z = np.array([(p.x, p.y, p.z) for p in points], dtype=float).T
        order = np.argsort(x)
        if len(x) < 2 or np.isnan(y + z).any() or not np.diff(x[order]).all():
            return stations  # loose points, not lines
        battens[line] = PchipInterpolator(x[order], np.column_stack([y, z])[order])

    def read_off(station: Station) -> Station:
        points = tuple(
            Point(line, station.x, *batten(station.x).tolist())
            for line, batten in battens.items()
            if batten.x[0] <= station.x <= batten.x[-1]
        )
        return replace(station, points=points)

    start = max((point.x for point in first.points), default=first.x)
    stop = min((point.x for point in last.points), default=last.x)
    return [first, *(read_off(station) for station in inner if start < station.x < stop), last]


def _along_edge(points: list[Point], axis: int, left_out: frozenset[Cell]) -> list[float | None]:
    """An edge's y or z at each point, read off its neighbours where it is blank or left out."""
    given = [point.y if axis == 1 else point.z for point in points]
    spurned = [any(c in left_out and c.direction[axis] for c in point.cells) for point in points]
    known = {
        point.x: value
        for point, value, out in zip(points, given, spurned, strict=True)
        if value is not None and not out
    }
    if len(known) < 2:
        return given
    x = sorted(known)
    batten = PchipInterpolator(x, [known[place] for place in x])
    return [
        float(batten(point.x)) if out or (value is None and x[0] < point.x < x[-1]) else value
        for point, value, out in zip(points, given, spurned, strict=True)
    ]


def raked_stations(offsets: Offsets) -> list[Station]:
    """The stations, with each square end column swung and bent as the design says."""
    stations, ends = list(offsets.stations), offsets.ends
    shapes = ((ends.stem_rake, None), (ends.transom_rake, ends.transom_radius))
    low, high = shapes if offsets.bow == "low-x" else shapes[::-1]
    for end, inward, (rake, radius) in ((0, 1, low), (-1, -1, high)):
        points = stations[end].points
        placed = [point for point in points if point.z is not None]
        if placed and (rake or radius) and len({point.x for point in points}) == 1:
            head = max(placed, key=lambda point: point.z or 0.0)
            moved = []
            for point in points:
                run = 0.0 if point.z is None else ((head.z or 0.0) - point.z) * tan(rake or 0.0)
                run += ((point.y or 0.0) ** 2 - (head.y or 0.0) ** 2) / (2 * (radius or inf))
                moved.append(replace(point, x=point.x + inward * run))
            stations[end] = replace(stations[end], points=tuple(moved))
    return stations


def _section(station: Station, grid: _Grid, waterline: float, planking: float) -> RawSection | None:
    placed = [point for point in station.points if point.z is not None]
    if not placed:
        return None
    points = np.array([(p.x, p.y, p.z) for p in placed], dtype=float)  # a blank is not a number
    roles = np.array([point.line.role for point in placed])
    sheer, rabbet, keel = (points[roles == role] for role in (Role.SHEER, Role.RABBET, Role.KEEL))
    z = points[:, 2]
    if len(sheer) == len(points) and z[0] < waterline:
        return None  # only the head of a stem, which says nothing of what is under it
    floor, ceiling = rabbet[:, 2].min(initial=np.inf), sheer[:, 2].max(initial=-np.inf)
    floor = floor if len(rabbet) else keel[:, 2].max(initial=-np.inf)
    ceiling = ceiling if len(sheer) else np.inf
    measured = np.isfinite(points[:, 1]) & (roles != Role.KEEL)
    on_skin = measured & (z <= ceiling) & (z >= min(floor, ceiling))
    skin, corners = points[on_skin], roles[on_skin] == Role.CHINE

    order = np.argsort(skin[:, 2] + FLARE * skin[:, 1], kind="stable")
    skin, corners = skin[order], corners[order]
    foot = (rabbet if len(rabbet) else keel)[:1]
    start, added, unknown = _foot(skin, foot, grid)
    skin = np.concatenate([added, skin[start:]])
    corners = np.concatenate([np.zeros(len(added), bool), corners[start:]])
    if not len(skin):
        return RawSection(station.x, 0.0, 0.0, None, (points[z.argmin(), 0], z.min()))

    fair = _battened(skin, corners)
    if len(sheer) and ceiling > skin[-1, 2]:  # a sheer with a height but no breadth
        head = np.array([[sheer[0, 0], skin[-1, 1], ceiling]])
        skin, fair = np.concatenate([skin, head]), np.concatenate([fair, head])
    area, centre, girth = _immersed(fair, waterline)
    straight, _, _ = _immersed(skin, waterline)
    shell = planking * girth if area > 0 else 0.0
    uncertainty = (
        abs(area - straight) + shell / 10 + (FAIRING * skin[:, 1].max() * girth if area else 0.0)
    )
    if skin[0, 2] < waterline:
        uncertainty = max(uncertainty, unknown)
    keel_area = None
    if len(keel) and len(rabbet):
        keel_area = _keel_area(keel[0], points[measured & (z < floor)], skin[0], waterline)
    return RawSection(centre, area + shell, uncertainty, keel_area, (skin[0, 0], skin[0, 2]))


def _foot(skin: Floats, given: Floats, grid: _Grid) -> tuple[int, Floats, float]:
    """Where the skin starts: its first real point, any point to put before it, and the uncertainty.

    Zeros beneath the hull, like blanks, only show that she starts somewhere above them.
    """
    nothing = np.empty((0, 3))
    if not (skin[:, 1] > 0).any():  # a stem, or no hull at all
        return 0, (nothing if len(skin) else np.nan_to_num(given)), 0.0
    start = int(np.argmax(skin[:, 1] > 0))
    x, y, z = skin[start:].T
    beneath = skin[:start]
    if len(given) and not (beneath[:, 2] > given[0, 2]).any():
        reached = given[0, 2] >= z[0] or given[0, 1] > 0
        return start, nothing if reached else np.array([[given[0, 0], 0.0, given[0, 2]]]), 0.0
    if np.ptp(skin[:, 0]) > 0:
        return max(start - 1, 0), nothing, 0.0
    clear = np.concatenate([beneath[:, 2], grid.levels[grid.levels < z[0]]])
    if not len(clear) or clear.max() >= z[0]:
        return start, nothing, 0.0
    # The fuller the section at its lowest waterline, the further it reaches to the next.
    gap, reach = z[0] - clear.max(), 1.0
    if len(y) > 1 and y[1] > 0 and z[0] in grid.fullest:
        reach = min(1.0, _depth(y[0], y[1]) / grid.fullest[z[0]])
    return start, np.array([[x[0], 0.0, z[0] - reach * gap]]), float(y[0] * gap / 2)


def _battened(skin: Floats, corners: Bools) -> Floats:
    """Many points on curves through the skin's points, straight where a chine follows a chine."""
    flat = np.flatnonzero(skin[:, 2] == skin[0, 2])[-1]  # the edge of a flat bottom
    breaks = np.unique([0, flat, *np.flatnonzero(corners), len(skin) - 1])
    curves = [skin[:1]]
    for first, last in pairwise(breaks):
        run = _spaced(skin[first : last + 1])
        along = np.concatenate([[0], np.cumsum(_gaps(run))])
        if len(run) > 2:
            run = CubicSpline(along, run)(np.linspace(along[:-1], along[1:], STEPS + 1).T.ravel())
        curves.append(run)
    return np.concatenate(curves)


def _spaced(run: Floats) -> Floats:
    gaps = _gaps(run)
    if not gaps.any():
        return run[:1]
    least = max(CROWDED * np.median(gaps[gaps > 0]), gaps.sum() / MOST_POINTS)
    kept = [run[0]]
    for point in run[1:-1]:
        if _gaps(np.array([kept[-1], point, run[-1]])).min() >= least:
            kept.append(point)
    return np.array([*kept, run[-1]])


def _gaps(points: Floats) -> Floats:
    return np.asarray(np.linalg.norm(np.diff(points, axis=0), axis=1))


def _immersed(curve: Floats, waterline: float) -> tuple[float, float, float]:
    """The area under water between a curve and its mirror image, its centre's x, and its girth."""
    z = np.minimum(curve[:, 2], waterline)
    rises, whole = np.diff(z), np.diff(curve[:, 2])
    wet = np.divide(rises, whole, out=(z[1:] < waterline).astype(float), where=whole != 0)
    middle = np.where(whole >= 0, wet / 2, 1 - wet / 2)
    x, y, _ = (curve[:-1] + middle[:, None] * np.diff(curve, axis=0)).T
    strips = 2 * np.maximum(y, 0) * rises
    weights = strips if strips.sum() > 0 else rises
    centre = np.average(x, weights=weights) if weights.sum() > 0 else curve[0, 0]
    if np.ptp(curve[:, 0]) == 0:
        centre = curve[0, 0]
    girth = 2 * (curve[0, 1] + _gaps(curve) @ wet)
    return float(strips.sum()), float(centre), float(girth)


def _keel_area(bottom: Floats, side: Floats, rabbet: Floats, waterline: float) -> float:
    """Straight from point to point. Without a breadth of its own, a keel is parallel-sided."""
    if bottom[2] >= rabbet[2]:
        return 0.0
    points = np.concatenate([side[side[:, 2] > bottom[2]], [rabbet]])
    points = points[np.argsort(points[:, 2])]
    foot = np.where(np.isfinite(bottom), bottom, points[0])
    return _immersed(np.concatenate([[foot], points]), waterline)[0]
