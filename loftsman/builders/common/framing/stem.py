"""A rabbeted stem, or the like post at a sharp stern.

The stem is sided to one thickness. The rabbet line is where the outside of the skin meets its
side, and the bearding line where the inside does. The middle line is the rabbet's inner corner.
Ahead of the rabbet the stem is itself the hull's surface, tapering to the cutwater.

Curves have shape (n, 3), and a set of lines (line, slice, 3).
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely
from contourpy import contour_generator
from shapely import LineString, Polygon

from loftsman.builders.common.framing.faces import largest
from loftsman.builders.common.framing.notches import slot
from loftsman.builders.common.marking import label, ruled, scribed
from loftsman.builders.part import Frame, Part
from loftsman.core.arrays import Floats
from loftsman.core.figures import Table
from loftsman.core.units import Measure
from loftsman.geometry.hull import Hull
from loftsman.geometry.meshes.blocks import SAME, Block
from loftsman.geometry.nearest import nearest_points
from loftsman.geometry.polylines import lengths_along, points_at

FOREFOOT = np.radians(25)  # the stem gives way to the kelson where her profile is flatter
BEHIND = 0.6  # of the siding: the wood behind the bearding, for the stringers to land on
KNEE = 2.0  # the most that the stem may be moulded at its heel, over what it is higher up
SLICES, TRIALS = 49, 120
TRUE = 0.02  # of the skin's thickness: how near its right depth the rabbet must be at the heel
CUTWATER, RABBET, MIDDLE, BEARDING, BACK = range(5)


@dataclass(frozen=True, eq=False)
class Stem:
    """`lines` has shape (5, n, 3): on the side where y >= 0, the cutwater, the rabbet, middle and
    bearding lines and the back, each from heel to head.
    """

    name: str
    siding: float
    lines: Floats

    @property
    def profile(self) -> Polygon:
        """In (x, z)."""
        outline = np.concatenate([self.lines[CUTWATER], self.lines[BACK, ::-1]])
        return largest(shapely.make_valid(Polygon(outline[:, ::2])))

    def notch(self, x: float) -> Polygon:
        """What a frame at x must give up to it, in (y, z)."""
        _, bottom, _, top = self.profile.bounds
        cut = self.profile & LineString([(x, bottom), (x, top)])
        if cut.is_empty:
            return Polygon()
        return slot(self.siding, 2 * bottom - top, cut.bounds[3])


def face_breadth(hull: Hull, end: int) -> float:
    """The greatest breadth of the flat that the hull has down one end."""
    return 2 * max(float(strake.poles[-end, :, 1].max()) for strake in hull.strakes)


def lay_off_stem(hull: Hull, end: int, skin: float, siding: float) -> Stem | None:
    """The stem at the low-x (0) or high-x (1) end. None if that end is too flat to have one."""
    aft = -1.0 if end else 1.0
    cutwater, heel_slope = _cutwater(hull, end, 4 * siding)
    if np.ptp(cutwater[:, 2]) < max(4 * skin, siding):
        return None
    rabbet, normals = _at_side(hull, end, 0.0, siding / 2)
    bearding, _ = _at_side(hull, end, skin, siding / 2)
    if min(len(rabbet), len(bearding)) < 2:
        return None
    curves = [run_on(curve, 4 * siding) for curve in (rabbet, rabbet - skin * normals, bearding)]
    head, behind = hull.sheer([float(end), abs(end - 0.02)])
    head_slope = (behind[2] - head[2]) / abs(behind[0] - head[0])

    def ray(share: float) -> tuple[Floats, Floats]:
        """A way in from the cutwater. These fan from the heel's slope to the sheer's."""
        way = np.array([aft, 0.0, heel_slope + share * (head_slope - heel_slope)])
        return points_at(cutwater, np.array([share]))[0], way / np.linalg.norm(way)

    def sliced(shares: Floats) -> Floats:
        return np.stack([_slice(curves, *ray(share), skin) for share in shares], axis=1)

    def is_above_bottom(share: float) -> bool:
        x, _, z = ray(share)[0] - cutwater[0]
        return bool(z - heel_slope * aft * x >= skin * np.hypot(1, heel_slope))

    trials = np.linspace(_bisect(is_above_bottom), 1, TRIALS)
    heel = _heel(hull, sliced(trials), skin)
    if heel is None:
        return None
    shares = np.linspace(trials[heel], 1, SLICES)
    lines = sliced(shares)
    ways = np.array([ray(share)[1] for share in shares])
    lines = np.concatenate([lines, [_behind(lines[BEARDING], ways, BEHIND * siding)]])
    return Stem("Stem" if (end == 0) == (hull.bow == "low-x") else "Sternpost", siding, lines)


def _slice(curves: Sequence[Floats], start: Floats, way: Floats, skin: float) -> Floats:
    """A point on the cutwater, and those of the rabbet, middle and bearding lines behind it."""
    points = np.array([start, *(_crossing(curve, start, way, 4 * skin) for curve in curves)])
    # Where she is bluff the three lines all but coincide, and must not change places.
    gaps = np.arange(len(points)) * skin / 200
    along = (points - start) @ way - gaps
    return np.asarray(points + np.outer(np.maximum.accumulate(along) - along, way))


def _heel(hull: Hull, lines: Floats, skin: float) -> int | None:
    """The lowest of some slices that has a true rabbet, as have all those above it.

    Further down, the rabbet runs away along the keel, or the bottom's planking cuts into it.
    """
    found = np.asarray(np.isfinite(lines).all(axis=(0, 2)))
    mouldings = np.linalg.norm(lines[BEARDING] - lines[CUTWATER], axis=1)
    upper = slice(len(found) // 2, None)
    if not found[upper].all():
        return None
    depths = np.zeros(len(found))
    depths[found] = -nearest_points(hull.strakes, lines[BEARDING, found]).distances
    true = (np.abs(depths - skin) < TRUE * skin) & (mouldings <= KNEE * mouldings[upper].max())
    return int(np.flatnonzero(~true[: upper.start]).max(initial=-1)) + 1


def _behind(bearding: Floats, ways: Floats, distance: float) -> Floats:
    """The back of the stem: along each of `ways`, the point this far square off the bearding."""
    wood = LineString(run_on(bearding, 3 * distance)[:, ::2]).buffer(distance)
    rays = shapely.linestrings(np.stack([bearding, bearding + 4 * distance * ways], 1)[..., ::2])
    return np.asarray(bearding + shapely.length(shapely.intersection(rays, wood))[:, None] * ways)


def _bisect(holds: Callable[[float], bool]) -> float:
    """The share between 0 and 1 above which something holds."""
    low, high = 0.0, 1.0
    for _ in range(20):
        middle = (low + high) / 2
        low, high = (low, middle) if holds(middle) else (middle, high)
    return high


def _cutwater(hull: Hull, end: int, reach: float) -> tuple[Floats, float]:
    """Her profile from the forefoot up, and the slope to cut the heel at.

    At a hard forefoot that is the bottom's own, over `reach`. Otherwise the heel is level.
    """
    keel = hull.rabbet(np.abs(end - np.linspace(0, 0.5, 1001)))
    run, _, rise = np.diff(keel, axis=0).T
    foot = int(np.argmax(np.arctan2(-rise, np.abs(run)) < FOREFOOT))
    edges = [strake.grid([float(end)], np.linspace(0, 1, 60))[0] for strake in hull.strakes]
    away = np.abs(keel[foot:, 0] - keel[foot, 0])
    slope = (np.interp(reach, away, keel[foot:, 2]) - keel[foot, 2]) / reach
    return np.concatenate([keel[: foot + 1][::-1], *edges]), 0.0 if foot else float(slope)


def _at_side(hull: Hull, end: int, depth: float, half: float) -> tuple[Floats, Floats]:
    """Where the skin, `depth` in from its outside, has this half-breadth; and its normals there."""
    away, up = np.linspace(0, 1, 300) ** 2 / 2, np.linspace(0, 1, 100)
    points, normals = [np.empty((0, 3))], [np.empty((0, 3))]
    for strake in hull.strakes:
        u = np.abs(end - away)
        breadths = (strake.grid(u, up) - depth * strake.normal_grid(u, up))[..., 1]
        lines = [np.asarray(line) for line in contour_generator(up, away, breadths).lines(half)]
        if lines:
            line = min(lines, key=lambda line: line[:, 1].min())
            v, along = line[:: 1 if line[0, 0] < line[-1, 0] else -1].T
            normals.append(strake.normals(np.abs(end - along), v))
            points.append(strake.at(np.abs(end - along), v) - depth * normals[-1])
            points[-1][:, 1] = half
    return np.concatenate(points), np.concatenate(normals)


def run_on(curve: Floats, reach: float) -> Floats:
    """A line carried straight on at both ends, so that the heel and head are sure to cut it."""
    step = min(0.02, reach / lengths_along(curve)[-1] / 20)
    foot, above, below, head = points_at(curve, np.array([0, step, 1 - step, 1]))
    ways = [(tip - by) / np.linalg.norm(tip - by) for tip, by in ((foot, above), (head, below))]
    return np.concatenate([[foot + reach * ways[0]], curve, [head + reach * ways[1]]])


def _crossing(curve: Floats, start: Floats, way: Floats, loop: float) -> Floats:
    """Where a curve crosses the athwartships plane along `way` from `start`; NaN if it does not.

    Inside a chine the two panels' lines overrun each other, and the further one is right.
    """
    above = (curve - start) @ np.cross(way, [0.0, 1.0, 0.0])
    at = np.flatnonzero((above[:-1] > 0) != (above[1:] > 0))
    shares = above[at] / (above[at] - above[at + 1])
    points = curve[at] + shares[:, None] * (curve[at + 1] - curve[at])
    distances = (points - start) @ way
    ahead = distances > -SAME
    if not ahead.any():
        return np.full(3, np.nan)
    near = ahead & (distances <= distances[ahead].min() + loop)
    return np.asarray(points[near][np.argmax(distances[near])])


def make_stem(hull: Hull, stem: Stem, datum: float | None) -> Part:
    """The profile to saw, running on plumb to the datum, and the finished solid."""
    from loftsman.geometry.kernel.blocks import block_solid

    shape, head = stem.profile, stem.lines[[CUTWATER, BACK], -1, ::2]
    if datum is not None:
        ear = Polygon([*head, (head[1, 0], datum), (head[0, 0], datum)])
        shape = largest(shapely.union_all([shape, ear], grid_size=SAME))
    scribes = [LineString(stem.lines[line, :, ::2]) for line in (RABBET, MIDDLE, BEARDING)]
    marks = scribed([*scribes, LineString(head)], shape.buffer(-stem.siding / 1000))
    block = block_of(stem)
    return Part(
        stem.name,
        "stem",
        shape=shape.simplify(stem.siding / 2000),
        thickness=stem.siding,
        marks=(*marks, *ruled(shape, up=[] if hull.waterline is None else [hull.waterline])),
        labels=(label(stem.name, stem.profile, stem.siding / 2),),
        frame=Frame((0.0, stem.siding / 2, 0.0), (1.0, 0.0, 0.0), (0.0, 0.0, 1.0)),
        solid=block_solid(block),
        mesh=block.mesh(),
        material="timber",
    )


def block_of(stem: Stem) -> Block:
    side = stem.lines.copy()
    sharp = side[CUTWATER, :, 1].max() < stem.siding / 1000
    side[CUTWATER, :, 1] = 0 if sharp else np.maximum(side[CUTWATER, :, 1], stem.siding / 1000)
    ring = np.concatenate([side, (side * [1, -1, 1])[::-1], side[:1]])[: -1 if sharp else None]
    if np.cross(np.diff(side[BACK], axis=0), (side[BACK] - side[CUTWATER])[1:])[:, 1].sum() > 0:
        ring = ring[::-1]
    return Block((tuple(np.stack(pair) for pair in pairwise(ring)),))


def stem_table(hull: Hull, stems: Iterable[Stem]) -> Table:
    """Each line's place, and the bevel between skin and side, taken square to the rabbet."""
    columns: dict[str, Measure | None] = {"Part": None}
    for line in ("Cutwater", "Rabbet", "Middle line", "Bearding"):
        columns |= {f"{line} x": "length", f"{line} z": "length"}
    rows = []
    for stem in stems:
        lines = stem.lines[:, ::6]
        bevels = np.degrees(np.arccos(nearest_points(hull.strakes, lines[RABBET]).normals[:, 1]))
        places = lines[:BACK, :, ::2].swapaxes(0, 1).reshape(len(bevels), -1)
        rows += [(stem.name, *row) for row in np.column_stack([places, bevels]).tolist()]
    return Table("Stem bevels", columns | {"Bevel": "angle"}, tuple(rows))
