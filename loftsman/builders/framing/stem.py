"""A rabbeted stem, or the like post at a sharp stern.

The stem is sided to one thickness. The rabbet line is where the outside of the skin meets its
side, and the bearding line where the inside does. The middle line is the rabbet's inner corner.
Ahead of the rabbet the stem is itself the hull's surface, tapering to the cutwater.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely
from shapely import LineString, Polygon

from loftsman.analysis.figures import Table
from loftsman.arrays import Floats
from loftsman.builders.framing.faces import largest
from loftsman.builders.framing.notches import slot
from loftsman.builders.marking import label, ruled, scribed
from loftsman.builders.part import Frame, Part
from loftsman.geometry.blocks import SAME, Block, lengths_along, points_at
from loftsman.geometry.hull import Hull
from loftsman.geometry.nearest import nearest
from loftsman.units import Measure

FOREFOOT = np.radians(25)  # the stem gives way to the kelson where her profile is flatter
KNEE = 2.0  # the most that the stem may be moulded at its heel, over what it is higher up
SLICES = 33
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
    curves = [_run_on(curve, 4 * siding) for curve in (rabbet, rabbet - skin * normals, bearding)]
    head, behind = hull.sheer([float(end), abs(end - 0.02)])
    head_slope = (behind[2] - head[2]) / abs(behind[0] - head[0])

    def sliced(share: float) -> Floats:
        """The five lines' points, in a plane that fans from the keel's slope to the sheer's."""
        start = points_at(cutwater, np.array([share]))[0]
        way = np.array([aft, 0.0, heel_slope + share * (head_slope - heel_slope)])
        way /= np.linalg.norm(way)
        points = np.array([start, *(_crossing(curve, start, way, siding) for curve in curves)])
        return np.concatenate([points, points[-1:] + way * siding / 2])

    def moulding(share: float) -> float:
        points = sliced(share)
        return float(np.linalg.norm(points[BACK] - points[CUTWATER]))

    usual = float(np.fmax(moulding(0.6), moulding(1.0)))
    on_bottom = _first(
        lambda share: _height(sliced(share)[0], cutwater[0], aft, heel_slope) >= skin
    )
    heel = max(on_bottom, _first(lambda share: moulding(share) <= KNEE * usual))
    lines = np.stack([sliced(share) for share in np.linspace(heel, 1, SLICES)], axis=1)
    if heel > 0.9 or not np.isfinite(lines).all():
        return None
    return Stem("Stem" if (end == 0) == (hull.bow == "low-x") else "Sternpost", siding, lines)


def _height(point: Floats, foot: Floats, aft: float, slope: float) -> float:
    """How far a point stands above the line of the keel."""
    x, _, z = point - foot
    return float((z - slope * aft * x) / np.hypot(1, slope))


def _first(holds: Callable[[float], bool]) -> float:
    """The share between 0 and 1 above which something holds."""
    low, high = 0.0, 1.0
    for _ in range(20):
        middle = (low + high) / 2
        low, high = (low, middle) if holds(middle) else (middle, high)
    return high


def _cutwater(hull: Hull, end: int, reach: float) -> tuple[Floats, float]:
    """Her profile from the forefoot up, and how the keel rises over `reach` going away from it."""
    keel = hull.rabbet(np.abs(end - np.linspace(0, 0.5, 1001)))
    run, _, rise = np.diff(keel, axis=0).T
    foot = int(np.argmax(np.arctan2(-rise, np.abs(run)) < FOREFOOT))
    edges = [strake.grid([float(end)], np.linspace(0, 1, 60))[0] for strake in hull.strakes]
    away = np.abs(keel[foot:, 0] - keel[foot, 0])
    slope = (np.interp(reach, away, keel[foot:, 2]) - keel[foot, 2]) / reach
    return np.concatenate([keel[: foot + 1][::-1], *edges]), float(slope)


def _at_side(hull: Hull, end: int, depth: float, half: float) -> tuple[Floats, Floats]:
    """Where the skin, `depth` in from its outside, first has this half-breadth; and its normals."""
    u = np.abs(end - np.linspace(0, np.sqrt(0.5), 300) ** 2)
    v = np.linspace(0, 1, 80)
    found = []
    for strake in hull.strakes:
        normals = strake.normal_grid(u, v)
        rows = np.concatenate([strake.grid(u, v) - depth * normals, normals], axis=-1)
        for row in rows.swapaxes(0, 1):
            if len(wide := np.flatnonzero(row[:, 1] > half)) and wide[0]:
                a, b = row[wide[0] - 1 : wide[0] + 1]
                found.append(a + (b - a) * (half - a[1]) / (b[1] - a[1]))
    both = np.reshape(found, (-1, 6))
    return both[:, :3], both[:, 3:]


def _run_on(curve: Floats, reach: float) -> Floats:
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
    at = np.flatnonzero(above[:-1] * above[1:] < 0)
    points = (
        curve[at] + (above[at] / (above[at] - above[at + 1]))[:, None] * np.diff(curve, axis=0)[at]
    )
    distances = (points - start) @ way
    ahead = distances > -SAME
    if not ahead.any():
        return np.full(3, np.nan)
    near = ahead & (distances <= distances[ahead].min() + loop)
    return np.asarray(points[near][np.argmax(distances[near])])


def make_stem(hull: Hull, stem: Stem, datum: float | None) -> Part:
    """The profile to saw, running on plumb to the datum, and the finished solid."""
    from loftsman.geometry.solid_parts import solid_of

    shape, head = stem.profile, stem.lines[[CUTWATER, BACK], -1, ::2]
    if datum is not None:
        ear = Polygon([*head, (head[1, 0], datum), (head[0, 0], datum)])
        shape = largest(shapely.union_all([shape, ear], grid_size=SAME))
    scribes = [LineString(stem.lines[line, :, ::2]) for line in (RABBET, MIDDLE, BEARDING)]
    marks = scribed([*scribes, LineString(head)], shape.buffer(-stem.siding / 1000))
    block = _block(stem)
    return Part(
        stem.name,
        "stem",
        shape=shape.simplify(stem.siding / 2000),
        thickness=stem.siding,
        marks=(*marks, *ruled(shape, up=[] if hull.waterline is None else [hull.waterline])),
        labels=(label(stem.name, stem.profile, stem.siding / 2),),
        frame=Frame((0.0, stem.siding / 2, 0.0), (1.0, 0.0, 0.0), (0.0, 0.0, 1.0)),
        solid=solid_of(block),
        mesh=block.mesh(),
        material="timber",
    )


def _block(stem: Stem) -> Block:
    side = stem.lines.copy()
    sharp = side[CUTWATER, :, 1].max() < stem.siding / 1000
    side[CUTWATER, :, 1] = 0 if sharp else np.maximum(side[CUTWATER, :, 1], stem.siding / 1000)
    ring = np.concatenate([side, (side * [1, -1, 1])[::-1], side[:1]])[: -1 if sharp else None]
    if side[BACK, 0, 0] > side[CUTWATER, 0, 0]:
        ring = ring[::-1]
    return Block((tuple(np.stack(pair) for pair in pairwise(ring)),))


def stem_table(hull: Hull, stems: Iterable[Stem]) -> Table:
    """Each line's place, and the bevel between skin and side, taken square to the rabbet."""
    columns: dict[str, Measure | None] = {"Part": None}
    for line in ("Cutwater", "Rabbet", "Middle line", "Bearding"):
        columns |= {f"{line} x": "length", f"{line} z": "length"}
    rows = []
    for stem in stems:
        lines = stem.lines[:, ::4]
        bevels = np.degrees(np.arccos(nearest(hull.strakes, lines[RABBET]).normals[:, 1]))
        places = lines[:BACK, :, ::2].swapaxes(0, 1).reshape(len(bevels), -1)
        rows += [(stem.name, *row) for row in np.column_stack([places, bevels]).tolist()]
    return Table("Stem bevels", columns | {"Bevel": "angle"}, tuple(rows))
