"""Lift a table of offsets from a lofted hull."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from loftsman.core.arrays import Floats
from loftsman.geometry.hull import Hull
from loftsman.geometry.patch import Patch, Side
from loftsman.offsets.model import Ends, Line, Offsets, Point, Role, Station
from loftsman.offsets.text.notation import Notation

SAMPLES = (800, 240)  # along and round a patch: straight lines between them are true to 1e-5
SUPPLIED_WATERLINES, SUPPLIED_BUTTOCKS = 12, 4
PLANES = (Role.WATERLINE, Role.BUTTOCK, Role.DIAGONAL)


def own_offsets(hull: Hull, notation: Notation) -> Offsets:
    """A table for a hull that never had one, at her own stations."""
    stations = tuple(Station(name, x, ()) for name, x in hull.stations)
    blank = Offsets(
        "", stations, hull.bow, hull.waterline, notation=notation, position_notation=notation
    )
    return faired_offsets(blank, hull)


def faired_offsets(offsets: Offsets, hull: Hull) -> Offsets:
    """The hull's own offsets, at the table's stations and on its lines.

    The result needs nothing assumed to be lofted again: it has every edge in both height
    and breadth, to the outside of the planking, and its end columns trace the ends.
    """
    edges = _edge_lines(offsets, hull)
    planes = _plane_lines(offsets, hull)
    grids = [_grid(side) for side in hull.sides]
    ends = hull.sheer([0.0, 1.0])[:, 0]
    inner = [s for s in offsets.stations[1:-1] if ends[0] < s.x < ends[1]]
    stations = []
    for station in inner:
        section = np.concatenate([_section(grid, station.x) for grid in grids])
        points = [
            _point(line, found)
            for line, curve in edges
            for found in _crossings(curve, curve[:, 0] - station.x)[:1]
        ]
        points += _on_planes(planes, section)
        stations.append(
            Station(station.name, station.x, tuple(replace(p, x=station.x) for p in points))
        )
    low, high = (
        _end_column(hull, offsets.stations[-end].name, end, edges, planes, inner) for end in (0, 1)
    )
    return replace(
        offsets,
        stations=(low, *stations, high),
        ends=Ends(sternpost_rake=offsets.ends.sternpost_rake),
        planking=0.0,
        notes=(),
    )


def _edge_lines(offsets: Offsets, hull: Hull) -> list[tuple[Line, Floats]]:
    """Each edge of the hull as close points, under the table's name for it if it has one."""
    named = {line.role: line for line in offsets.lines}

    def line(role: Role, name: str) -> Line:
        return named.get(role, Line(name, role))

    def height(chine: Line) -> float:
        points = [
            p for s in offsets.stations for p in s.points if p.line == chine and p.z is not None
        ]
        return min(points, key=lambda p: abs(p.x - hull.bounds[:, 0].mean())).z or 0.0

    # A chine that is the edge of a flat bottom has become the rabbet, and is the lowest.
    chines = sorted((a for a in offsets.lines if a.role is Role.CHINE), key=height)
    count = len(hull.chines)
    names = ["Chine"] if count == 1 else [f"Chine {number + 1}" for number in range(count)]
    chines = chines[len(chines) - count :] or [Line(name, Role.CHINE) for name in names]
    edges = [(line(Role.SHEER, "Sheer"), _border(hull.strakes[-1], "upper"))]
    edges += [(c, _border(s, "upper")) for c, s in zip(chines, hull.strakes, strict=False)][::-1]
    edges.append((line(Role.RABBET, "Rabbet"), _border(hull.strakes[0], "lower")))
    if hull.keel is not None:
        edges.append((line(Role.KEEL, "Keel"), _border(hull.keel, "lower")))
    deck = next(closure for closure in hull.closures if closure.kind == "deck")
    if deck.degrees[1] > 1:
        edges.append((line(Role.DECK, "Deck at centre"), _border(deck, "upper")))
    return edges


def _plane_lines(offsets: Offsets, hull: Hull) -> list[Line]:
    """The table's waterlines, buttocks and diagonals, and any that a round hull lacks."""
    lines = [line for line in offsets.lines if line.role in PLANES]
    roles = {line.role for line in offsets.lines}
    is_round = roles & {*PLANES, Role.SKIN} if roles else _has_curved_sections(hull)
    if not is_round:
        return lines
    notation = offsets.notation
    for name, role, span, count in (
        ("WL", Role.WATERLINE, hull.bounds[:, 2], SUPPLIED_WATERLINES),
        ("Buttock", Role.BUTTOCK, (0.0, hull.bounds[1, 1]), SUPPLIED_BUTTOCKS),
    ):
        levels = [] if role in roles else np.linspace(span[0], span[1], count + 2)[1:-1].tolist()
        lines += [
            Line(f"{name} {number}", role, notation.parse(notation.format(level)))
            for number, level in enumerate(levels, start=1)
        ]
    return lines


def _has_curved_sections(hull: Hull) -> bool:
    for strake in hull.strakes:
        section = _section(_grid(strake), hull.bounds[:, 0].mean())
        if np.linalg.svd(section - section.mean(axis=0), compute_uv=False)[1] > 1e-4 * hull.length:
            return True
    return False


def _end_column(
    hull: Hull,
    name: str,
    end: int,
    edges: list[tuple[Line, Floats]],
    planes: list[Line],
    inner: list[Station],
) -> Station:
    side: Side = "high-x" if end else "low-x"
    outline = np.concatenate([_border(strake, side) for strake in hull.strakes])
    rabbet = _border(hull.strakes[0], "lower")[:: 1 if end else -1]
    pointed = not np.ptp(hull.strakes[0].poles[-end], axis=0).any()
    if pointed and inner:  # the stem is part of the rabbet
        beyond = (rabbet[:, 0] - inner[-end].x) * (1 if end else -1) > 1e-3 * hull.length
        outline = np.concatenate([rabbet[beyond], outline])
        planes = [line for line in planes if line.role is Role.WATERLINE]
    flush = hull.keel is not None and hull.keel.u_knots[-end] == end
    points = [
        _point(line, curve[-end])
        for line, curve in edges
        if line.role in (Role.SHEER, Role.CHINE)
        or (line.role is Role.RABBET and not pointed)
        or (line.role is Role.KEEL and flush)
    ]
    points += _on_planes(planes, outline)
    return Station(name, (max if end else min)(point.x for point in points), tuple(points))


def _on_planes(lines: list[Line], section: Floats) -> Iterator[Point]:
    """Where each line first meets a section, going up from the keel."""
    _, y, z = section.T
    for line in lines:
        level, slope = line.level or 0.0, line.slope or 0.0
        off = y - level if line.role is Role.BUTTOCK else z - level + y * np.tan(slope)
        found = _crossings(section, off)
        for point in found[-1:] if line.role is Role.WATERLINE else found[:1]:
            yield _point(line, point)


def _point(line: Line, point: Floats) -> Point:
    x, y, z = point.tolist()
    return Point(line, x, None if line.role is Role.DECK else y, z)


def _crossings(curve: Floats, off: Floats) -> Floats:
    """The points of a polyline at which `off` passes through zero."""
    off = np.where(np.abs(off) < 1e-9, 0.0, off)
    at = np.flatnonzero((off[:-1] * off[1:] <= 0) & (off[:-1] != off[1:]))
    shares = off[at] / (off[at] - off[at + 1])
    return np.asarray(curve[at] + shares[:, None] * (curve[at + 1] - curve[at]))


def _grid(patch: Patch) -> Floats:
    return patch.grid(
        np.linspace(patch.u_knots[0], patch.u_knots[-1], SAMPLES[0]), np.linspace(0, 1, SAMPLES[1])
    )


def _section(grid: Floats, x: float) -> Floats:
    rows = [_crossings(row, row[:, 0] - x)[:1] for row in grid.swapaxes(0, 1)]
    return np.concatenate(rows)


def _border(patch: Patch, side: Side) -> Floats:
    edge = patch.edge(side)
    return np.asarray(edge(np.linspace(edge.t[0], edge.t[-1], 4 * SAMPLES[0])))
