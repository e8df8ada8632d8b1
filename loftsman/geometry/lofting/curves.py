"""Fair nodes into curves in space: lines that run fore and aft, and outlines in profile."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise
from math import inf

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import CubicSpline, PPoly
from scipy.optimize import brentq

from loftsman.core.arrays import Floats
from loftsman.core.errors import InputError
from loftsman.geometry.battens.batten import Batten, fit_batten
from loftsman.geometry.battens.line_model import BOTTOM_PRIOR, BREADTH_PRIOR, HEIGHT_PRIOR, EndPrior
from loftsman.geometry.closing import EndFace
from loftsman.geometry.lofting.profile_corners import (
    is_no_slip,
    with_corners,
    without_guessed_hollows,
)
from loftsman.geometry.reading.nodes import Node
from loftsman.geometry.reading.table import NormalisedTable
from loftsman.offsets.model import Role

STEEP = 1.2  # rise over run
SAME = 1e-7  # nodes this close are one node


@dataclass(frozen=True)
class Slip:
    """A row of the table that a batten would not follow, and where it would have had it."""

    row: int
    fair: Floats


@dataclass(frozen=True)
class Projection:
    """A perspective view of the profile, from a point `height` above the middle of the base.

    In it stem, keel and sternpost form one function, though any of them be plumb. Straight
    lines stay straight and convex curves convex. An infinite height gives plain x and z.
    """

    height: float = inf

    def __call__(self, points: Floats) -> tuple[Floats, Floats]:
        x, z = points[..., 0], points[..., 2]
        nearness = 1 / (1 - z / self.height)
        return 0.5 + (x - 0.5) * nearness, z * nearness

    def back(self, along: ArrayLike, up: ArrayLike) -> tuple[Floats, Floats]:
        nearness = 1 + np.asarray(up) / self.height
        return 0.5 + (np.asarray(along) - 0.5) / nearness, np.asarray(up) / nearness

    def place(self, point: Floats) -> float:
        return float(self(point)[0])


def projection_for(table: NormalisedTable) -> Projection:
    return Projection(float(np.nanmax(table.xyz[:, 2])) + 0.5)


def is_steep(points: Floats) -> bool:
    run, _, rise = np.diff(points, axis=0).T
    return bool((np.abs(rise) > STEEP * run + SAME).any())


@dataclass(frozen=True, eq=False)
class Edge:
    """A faired curve, as close points along each smooth run between its corners."""

    runs: tuple[Floats, ...]

    @property
    def points(self) -> Floats:
        return np.concatenate(self.runs)

    def end(self, end: int) -> Floats:
        return np.asarray(self.runs[-end][-end])

    def curve(self, projection: Projection) -> PPoly:
        """Its points as a function of their place in a projection."""
        for run in self.runs:
            if (back := np.diff(projection(run)[0]) <= 0).any():
                raise InputError(
                    f"An edge of the hull doubles back, {np.clip(run[back.argmax(), 0], 0, 1):.0%} "
                    "of the way aft. Check the positions there, and the heights of sheer, chines "
                    "and keel."
                )
        splines = [CubicSpline(projection(run)[0], run) for run in self.runs]
        breaks = np.concatenate([spline.x[:-1] for spline in splines] + [splines[-1].x[-1:]])
        return PPoly(np.concatenate([spline.c for spline in splines], axis=1), breaks)

    def between(self, projection: Projection, start: float, stop: float) -> "Edge":
        curve, runs = self.curve(projection), []
        for run in self.runs:
            places = projection(run)[0]
            first, last = max(places[0], start), min(places[-1], stop)
            if last - first > SAME:
                inner = places[(places > first + 100 * SAME) & (places < last - 100 * SAME)]
                runs.append(curve(np.concatenate([[first], inner, [last]])))
        return Edge(tuple(runs))

    def at(self, x: ArrayLike) -> Floats:
        """Its points at given x, near enough for sorting offsets by; level past its ends."""
        points = self.points
        sites = np.maximum.accumulate(points[:, 0])
        return np.stack(
            [np.interp(np.asarray(x, float), sites, column) for column in points.T], axis=-1
        )


@dataclass(frozen=True)
class Battens:
    """A fore-and-aft line in plan and in profile."""

    plan: Batten
    profile: Batten

    def __call__(self, x: ArrayLike) -> Floats:
        return np.stack([np.asarray(x), np.maximum(self.plan(x), 0), self.profile(x)], axis=-1)

    def edge(self, start: float, stop: float) -> Edge:
        return Edge((self(_closely(self.profile, start, stop)),))

    def meets(self, face: EndFace, x: float) -> float:
        """The x at which it reaches an end, starting from an x near there."""
        return _root(lambda at: float(at - face.x(self(at))), x)


def fair_line(table: NormalisedTable, nodes: list[Node], name: str) -> tuple[Battens, list[Slip]]:
    """Battens for a sheer or chine. They pass exactly through any corner nodes."""
    nodes = sorted(nodes, key=lambda node: node.x)
    battens, slips = [], []
    for axis, end_prior, what in (
        (1, BREADTH_PRIOR, "half-breadths"),
        (2, HEIGHT_PRIOR, "heights"),
    ):
        known = [node for node in nodes if np.isfinite(node.point[axis])]
        if not known:
            raise InputError(
                f"{table.offsets.source}: the line {name!r} has no {what}. "
                "Give them, or list the line in offsets.ignore."
            )
        sites, values = np.array([node.point for node in known]).T[[0, axis]]
        # A stemhead's height may be a slip like any other; its breadth is the stem's own.
        nailed = [node.corner and (axis == 1 or not _is_sheer(table, node)) for node in known]
        batten = _fit_edge_points(table, known, sites, values, nailed, end_prior)
        battens.append(batten)
        slips += _slips(known, batten, sites, axis)
    return Battens(*battens), slips


def _is_sheer(table: NormalisedTable, node: Node) -> bool:
    return node.source is not None and table.points[node.source].line.role is Role.SHEER


def fair_outline(
    table: NormalisedTable,
    nodes: list[Node],
    clear: Floats,
    faces: tuple[EndFace | None, ...],
) -> tuple[Edge, list[Slip]]:
    """A rabbet or keel, round any stems, corner to corner, and run on to any end faces."""
    projection = projection_for(table)
    placed = _ordered([node for node in nodes if np.isfinite(node.z)], projection)
    placed = without_guessed_hollows(table, placed, [face is not None for face in faces])
    placed = with_corners(table, placed)
    if len(placed) < 2:
        raise InputError(
            f"{table.offsets.source}: the keel needs heights at two stations at least."
        )
    breadths_only = [node for node in nodes if np.isnan(node.z) and np.isfinite(node.y)]
    cuts = [0, *(i for i in range(1, len(placed) - 1) if placed[i].corner), len(placed) - 1]
    runs, slips = [], []
    for first, last in pairwise(cuts):
        ends = (faces[0] if first == 0 else None, faces[1] if last == cuts[-1] else None)
        run, found = _fair_run(table, placed[first : last + 1], breadths_only, clear, ends)
        runs.append(run)
        slips += found
    for before, after in pairwise(runs):  # a corner with no breadth takes its neighbours' mean
        step = (after[0, 1] - before[-1, 1]) / 2
        before[:, 1] += step * np.linspace(0, 1, len(before)) ** 3
        after[:, 1] -= step * np.linspace(1, 0, len(after)) ** 3
        after[0] = before[-1]
    return Edge(tuple(runs)), slips


def _fair_run(
    table: NormalisedTable,
    nodes: list[Node],
    breadths_only: list[Node],
    clear: Floats,
    faces: tuple[EndFace | None, EndFace | None],
) -> tuple[Floats, list[Slip]]:
    points = np.array([node.point for node in nodes])
    projection = projection_for(table) if is_steep(points) else Projection()
    sites, values = projection(points)
    nailed = [False] * len(nodes)
    nailed[0], nailed[-1] = faces[0] is None, faces[1] is None
    least = np.column_stack(projection(np.insert(clear, 1, 0.0, axis=1)))
    least = least[(least[:, 0] > sites[0]) & (least[:, 0] < sites[-1])]
    lowest = np.flatnonzero(values == values.min())
    if len(lowest) > 2 or nodes[lowest[0]].corner:  # a level keel, or a heel
        floor = np.linspace((sites[0], values.min()), (sites[-1], values.min()), 40)[1:-1]
        least = np.concatenate([least, floor - [0, table.tolerance]])
    # A guess condemns no offset, and nor does a forefoot.
    guessed = [n.source is None and not table.is_at_a_station(n.x) for n in nodes]
    sure = is_no_slip(table, nodes) | (np.convolve(guessed, [1, 0, 1])[1:-1] > 0)
    rows = {n.source for n, ok in zip(nodes, sure, strict=True) if ok and n.source is not None}
    table = replace(table, vouched=table.vouched | rows)
    profile = _fit_edge_points(table, nodes, sites, values, nailed, BOTTOM_PRIOR, least)

    # A slip in height has put its node in the wrong place in the projection.
    close = _closely(profile, sites[0], sites[-1])
    outline = np.insert(np.column_stack(projection.back(close, profile(close))), 1, 0.0, axis=1)
    slips = [
        Slip(node.source, _slid(table, node, outline))
        for node, slip in zip(nodes, profile.slips, strict=True)
        if slip and node.source is not None
    ]
    start, stop = np.where([face is None for face in faces], points[[0, -1], 0], [-1, 2])
    within = [node for node in breadths_only if start <= node.x <= stop]
    sided = [(site, node, nail) for site, node, nail in zip(sites, nodes, nailed, strict=True)]
    sided += [
        (
            np.interp(node.x, outline[:, 0], close)
            + node.x
            - np.clip(node.x, *outline[[0, -1], 0]),
            node,
            False,
        )
        for node in within
    ]
    sided = sorted((s for s in sided if np.isfinite(s[1].y)), key=lambda s: s[0])
    places = np.array([s[0] for s in sided] or sites[:1])
    known = [replace(s[1], spread=0.0) for s in sided] or [replace(nodes[0], y=0.0)]
    breadths = np.array([node.y for node in known])
    plan = _fit_edge_points(
        table, known, places, breadths, [s[2] for s in sided] or [False], BREADTH_PRIOR
    )
    slips += _slips(known, plan, places, 1)

    def at(along: ArrayLike) -> Floats:
        x, z = projection.back(along, profile(along))
        # Past its last breadth a keel keeps its siding.
        y = plan(
            np.clip(along, *np.where(breadths[[0, -1]] < table.narrow, places[[0, -1]], [-1, 2]))
        )
        return np.stack([x, np.maximum(y, 0), z], axis=-1)

    def overshoot(face: EndFace, along: float) -> float:
        return float(at(along)[0] - face.x(at(along)))

    span = [float(sites[0]), float(sites[-1])]
    for end, face in enumerate(faces):
        if face is not None and abs(overshoot(face, span[end])) > 1e-5:
            span[end] = _root(partial(overshoot, face), span[end])
    return at(_closely(profile, *span)), slips


def _fit_edge_points(
    table: NormalisedTable,
    nodes: list[Node],
    sites: Floats,
    values: Floats,
    nailed: list[bool],
    end_prior: EndPrior,
    least: Floats | None = None,
) -> Batten:
    pinned = [node.source is not None and table.pinned[node.source] for node in nodes]
    return fit_batten(
        sites,
        values,
        np.hypot(table.noise, [node.spread for node in nodes]),
        nailed=np.array(nailed) | np.array(pinned),
        trusted=np.array([n.source in table.vouched or _is_led_to(table, n) for n in nodes]),
        end_prior=end_prior,
        least=least,
    )


def _is_led_to(table: NormalisedTable, node: Node) -> bool:
    """Whether it is where a section's own offsets lead, so that it stands or falls with them."""
    return node.source is None and not table.is_scan and table.is_at_a_station(node.x)


def _slips(nodes: list[Node], batten: Batten, sites: Floats, axis: int) -> list[Slip]:
    slips = []
    for index in np.flatnonzero(batten.slips):
        node, fair = nodes[index], nodes[index].point
        fair[axis] = batten(sites[index])
        if node.source is not None and not node.spread:
            slips.append(Slip(node.source, fair))
    return slips


def _slid(table: NormalisedTable, node: Node, outline: Floats) -> Floats:
    """A node moved onto an outline, up or along as its cell was measured."""
    cells = table.points[node.source].cells if node.source is not None else ()
    moves, stays = (0, 2) if any(abs(cell.direction[0]) > 0.5 for cell in cells) else (2, 0)
    fair = node.point
    misses = np.abs(outline[:, stays] - fair[stays]) + 0.02 * np.abs(
        outline[:, moves] - fair[moves]
    )
    first = int(np.clip(misses.argmin() - 1, 0, len(outline) - 3))
    near = outline[first : first + 3]
    near = near[np.argsort(near[:, stays])]
    fair[moves] = np.interp(fair[stays], near[:, stays], near[:, moves])
    return fair


def _ordered(nodes: list[Node], projection: Projection) -> list[Node]:
    """Marks in order round the profile, with one for each place."""
    ordered: list[Node] = []
    for node in sorted(nodes, key=lambda node: projection.place(node.point)):
        if ordered and np.abs(node.point - ordered[-1].point)[::2].max() < SAME:
            twins = (ordered.pop(), node)
            surer = min(twins, key=lambda m: (m.spread, -np.nan_to_num(m.y, nan=-1.0)))
            node = replace(surer, corner=any(twin.corner for twin in twins))
        ordered.append(node)
    return ordered


def _closely(batten: Batten, start: float, stop: float) -> Floats:
    """Sites close enough for a spline through them to be the batten."""
    breaks = np.unique(batten.spline.t)
    gap = (stop - start) * 1e-3
    breaks = np.concatenate(
        [[start], breaks[(breaks > start + gap) & (breaks < stop - gap)], [stop]]
    )
    counts = np.maximum(3, np.ceil(np.diff(breaks) / (stop - start) * 200)).astype(int)
    steps = [
        np.linspace(a, b, n, endpoint=False)
        for (a, b), n in zip(pairwise(breaks), counts, strict=True)
    ]
    return np.concatenate([*steps, [stop]])


def _root(miss: Callable[[float], float], start: float) -> float:
    """The zero of `miss` nearest to `start`; or `start`, if the line never gets there."""
    for reach in 0.002 * 2.0 ** np.arange(9):
        for other in (start - reach, start + reach):
            if miss(start) * miss(other) <= 0:
                return float(brentq(miss, start, other, xtol=1e-14))
    return start
