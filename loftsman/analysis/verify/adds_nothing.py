"""She adds nothing: no fin, notch, fold, bulge or wave that her offsets do not call for."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from scipy.spatial import ConvexHull

from loftsman.analysis.verify.envelope import excess
from loftsman.analysis.verify.finding import Finding
from loftsman.analysis.verify.hull_samples import HullSamples
from loftsman.analysis.verify.table_points import TablePoints
from loftsman.core.arrays import Floats, Ints
from loftsman.offsets.model import Role

DIAGONALS = 7
SLOPE = np.array([0.0, 0.5, np.sqrt(0.75)])  # their normal: they fall 30° outboard
GLANCING = 0.4  # sine: where a diagonal only grazes her tumblehome, a hair moves it a long way
# Of a kink's own turn. A slip turns each of its neighbours back by half, and a corner not at all.
SIDE_TURN = 0.15


def bulges_round_sections(table: TablePoints, samples: HullSamples) -> Iterator[Finding]:
    """At each station, between one offset and the next."""
    for x, section, _, met in _sections(table, samples):
        nodes = section[np.unique([0, *met, len(section) - 1])]
        points = np.insert(section, 0, x, axis=1)
        yield _worst(f"her section {table.place_of(x)}", excess(nodes, section), points)


def hollows(table: TablePoints, samples: HullSamples, least: float) -> Iterator[Finding]:
    """How much hollower each section is than its offsets, if they have no hollow of `least`."""
    for x, section, given, met in _sections(table, samples):
        run = section[met.min() : met.max() + 1]
        if len(given) > 3 and len(run) > 3 and (own := _hollow_depths(given).max()) < least:
            points = np.insert(run, 0, x, axis=1)
            yield _worst(f"her section {table.place_of(x)}", _hollow_depths(run) - own, points)


def bulges_along_her(table: TablePoints, samples: HullSamples) -> Iterator[Finding]:
    """Between one station and the next, along her sheer and some diagonals."""
    places = np.array([station.x for station in table.offsets.stations])
    sheer = samples.grids[-1][:, -1, :3]
    lines = [("sheer", sheer, sheer[:, axis]) for axis in (1, 2)]
    skin = np.concatenate(
        [grid.reshape(-1, 4) for grid in samples.grids[-len(samples.hull.strakes) :]]
    )
    levels = skin[:, :3] @ SLOPE
    for level in np.linspace(levels.min(), levels.max(), DIAGONALS + 2)[1:-1]:
        points = samples.cut(SLOPE, level, keel=False, least=GLANCING)[:, :3]
        points = points[np.argsort(points[:, 0], kind="stable")]
        for piece in np.split(
            points, 1 + np.flatnonzero(np.diff(points[:, 0]) > np.ptp(places) / 40)
        ):
            lines.append(("side", piece, piece[:, 1] / SLOPE[2]))
    for name, points, values in lines:
        x = points[:, 0]
        crossed = places[(places > x[0]) & (places < x[-1])] if len(x) else places[:0]
        if len(crossed) > 1:
            sites = np.concatenate([x[:1], crossed, x[-1:]])
            nodes = np.column_stack([sites, np.interp(sites, x, values)])
            outside = excess(nodes, np.column_stack([x, values]))
            yield _worst(f"her {name} {table.place_of(x[outside.argmax()])}", outside, points)


def fins(table: TablePoints, samples: HullSamples, tolerance: float) -> Iterator[Finding]:
    """How far she hangs below the run of her bottom, between two sections or beyond the last."""
    given = table.believed & np.isfinite(table.xyz[:, 2]) & ~table.having(Role.KEEL, Role.SHEER)
    places = np.array([station.x for station in table.offsets.stations])
    places = np.unique(places[table.station[given]])
    if len(places) < 2:
        return
    heights = samples.bottom(places + 1e-5 * (places.mean() - places), keel=False)
    slopes = np.diff(heights) / np.diff(places)
    first, last = samples.hull.bounds[:, 0]
    for bay, (start, stop) in enumerate(pairwise([first, *places, last])):
        x = np.linspace(start, stop, 40)[1:-1]
        # From either side she may run on down, or level off as a counter does, but not turn down.
        runs = [
            heights[near] + np.minimum(slopes[slope] * (x - places[near]), 0)
            for near, slope in ((bay - 1, bay - 2), (bay, bay))
            if 0 <= slope < len(slopes)
        ]
        bottom = samples.bottom(x, keel=False)
        beside = heights[max(bay - 1, 0) : bay + 1].min()
        below = np.minimum(np.max(runs, axis=0), beside) - bottom if runs else np.nan * x
        if np.isfinite(below).any() and stop - start > tolerance:
            where = f"her bottom {table.place_of(x[np.nanargmax(below)])}"
            yield _worst(where, np.nan_to_num(below), np.column_stack([x, 0 * x, bottom]))


def waves(table: TablePoints, samples: HullSamples) -> Iterator[Finding]:
    """An edge that swerves to meet one offset and back: half the height of the swerve."""
    pinned = {table.station[r] for r, p in enumerate(table.points) for c in p.cells if c.pinned}
    strakes = samples.grids[-len(samples.hull.strakes) :]
    edges = [("bottom", strakes[0][:, 0]), *(("chine", grid[:, -1]) for grid in strakes[:-1])]
    if samples.hull.keel is not None and not table.having(Role.KEEL).any():
        del edges[0]  # the table has no rabbet, so hers is only a line on the skin
    numbers, places = np.array(list(_square_stations(table))).reshape(-1, 2).T
    for name, edge in (*edges, ("sheer", strakes[-1][:, -1])):
        x = np.maximum.accumulate(edge[:, 0])
        crossed = (places >= x[0]) & (places <= x[-1])
        points = np.column_stack([np.interp(places[crossed], x, edge[:, k]) for k in range(3)])
        share = np.diff(points[:-1, :1], axis=0) / (points[2:, :1] - points[:-2, :1])
        sags = (points[1:-1] - points[:-2] - share * (points[2:] - points[:-2]))[:, 1:]
        sides = np.minimum(-sags[:-2] * sags[1:-1], -sags[2:] * sags[1:-1])
        for at, axis in np.argwhere(sides > SIDE_TURN * sags[1:-1] ** 2):
            if numbers[crossed][at + 2] not in pinned:
                where = f"her {name} swerves {table.place_of(points[at + 2, 0])}"
                yield Finding(abs(sags[at + 1, axis]) / 2, where, points[[at + 2]])


def _square_stations(table: TablePoints) -> Iterator[tuple[int, float]]:
    """The number and x of each whose points all lie on it. An end one is taken just inboard."""
    places = np.array([station.x for station in table.offsets.stations])
    for number, x in enumerate(places):
        if np.allclose(table.xyz[table.station == number, 0], x, rtol=0, atol=1e-9):
            yield number, float(x + 1e-5 * (places.mean() - x))


def _worst(where: str, sizes: Floats, points: Floats) -> Finding:
    return Finding(float(sizes.max()), where, points[[sizes.argmax()]])


def _sections(
    table: TablePoints, samples: HullSamples
) -> Iterator[tuple[float, Floats, Floats, Ints]]:
    """Each station's x; her section and its offsets, as (y, z); and the index nearest to each."""
    xyz = table.xyz.copy()
    rabbet, sidings = table.having(Role.RABBET), np.zeros(len(table.offsets.stations))
    sidings[table.station[rabbet]] = xyz[rabbet, 1]
    bare = table.having(Role.KEEL) & np.isnan(xyz[:, 1])  # as thick as her rabbet is wide
    xyz[bare, 1] = sidings[table.station[bare]]
    xyz[table.having(Role.RABBET, Role.KEEL) & np.isnan(xyz[:, 1]), 1] = 0.0
    known = table.believed & np.isfinite(xyz).all(axis=1)
    for number, x in _square_stations(table):
        section, given = samples.section(x), xyz[known & (table.station == number), 1:]
        if len(section) > 2 and len(given):
            met = np.linalg.norm(section[:, None] - given, axis=2).argmin(axis=0)
            yield x, section, given[np.argsort(met, kind="stable")], np.sort(met)


def _hollow_depths(curve: Floats) -> Floats:
    """How far each point of a section, (n, 2), lies inside a string stretched round it."""
    closing = curve[[0, -1]] + np.abs(curve).max() * np.array([[-2, -1e-6], [-2, 1e-6]])
    planes = ConvexHull(np.concatenate([curve, closing])).equations
    return np.asarray(-(curve @ planes[:, :2].T + planes[:, 2]).max(axis=1))
