"""Dowels that register each lift on the next, and never come out through the skin."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise, product

import numpy as np
import shapely
from manifold3d import Manifold
from shapely import Geometry, Point, Polygon

from loftsman.builders.common.marking import polygons
from loftsman.builders.lifts.blanks import Blank
from loftsman.builders.lifts.stack import Slab
from loftsman.core.arrays import Floats
from loftsman.core.units import MILLIMETRE
from loftsman.geometry.hull import Hull
from loftsman.geometry.meshes.booleans import as_manifold, as_mesh
from loftsman.geometry.meshes.mesh import Mesh
from loftsman.geometry.meshes.slices import slab_outline

STOCK = np.array([1.5, 2, 3, 4, 5, 6, 8, 10, 12, 16, 20, 25]) * MILLIMETRE
BLIND = 1 / 3  # of a board's thickness
# In diameters, from a dowel's centre:
COVER = 1.2  # to the skin, and to the edge of its blank
LUG = 2.0  # to the wall of a hollow, from which a lug may be left to hold it
APART = 3.0  # to the next dowel


@dataclass(frozen=True)
class Dowel:
    """A dowel across a joint. In each of its two `blanks` its hole goes through, or is blind."""

    at: tuple[float, float]
    blanks: tuple[Blank, Blank]
    through: tuple[bool, bool]

    @property
    def span(self) -> tuple[float, float]:
        """How far its holes reach along the stack's axis."""
        below, above = (blank.slab for blank in self.blanks)
        return _reach(below, self.through[0], up=False)[0], _reach(above, self.through[1], up=True)[
            1
        ]


def stock_dowel(hull: Hull, slabs: Sequence[Slab]) -> float:
    wanted = min(hull.bounds[1, 1] / 18, min(slab.thickness for slab in slabs))
    return float(STOCK[max(np.searchsorted(STOCK, wanted, side="right") - 1, 0)])


def place_dowels(hull: Mesh, lifts: Sequence[Sequence[Blank]], diameter: float) -> list[Dowel]:
    """Two dowels, as far apart as may be, wherever one blank lies on another and has room."""
    low, high = hull.vertices.min(axis=0) - 1, hull.vertices.max(axis=0) + 1
    room = Manifold.cube(tuple(high - low)).translate(tuple(low))
    air = as_mesh(room - as_manifold(hull))
    cores: dict[tuple[float, float], Geometry] = {}

    def core(slab: Slab, through: bool, up: bool) -> Geometry:
        """Where a hole of that depth stays well inside the hull."""
        span = _reach(slab, through, up)
        if span not in cores:
            # Cover is needed past the far end of the hole too.
            cover = 0.1 * diameter
            outside = slab_outline(air, slab.axis, span[0] - cover, span[1] + cover)
            whole = shapely.box(*np.delete(low + 0.5, slab.axis), *np.delete(high - 0.5, slab.axis))
            cores[span] = (whole - outside).simplify(diameter / 20).buffer(-COVER * diameter, 4)
        return cores[span]

    dowels: list[Dowel] = []
    for pair in (pair for lower, upper in pairwise(lifts) for pair in product(lower, upper)):
        below, above = (blank.shape.simplify(diameter / 20) for blank in pair)
        joint = below & above
        if joint.is_empty:
            continue
        near = below.buffer(LUG * diameter, 2) & above.buffer(LUG * diameter, 2)
        for other in (d for d in dowels if set(d.blanks) & set(pair)):
            near -= Point(other.at).buffer(APART * diameter, 4)
        best: list[Dowel] = []
        for through in ((True, True), (False, True), (True, False), (False, False)):
            region = near
            for blank, right_through, up in zip(pair, through, (False, True), strict=True):
                region = shapely.MultiPolygon(
                    polygons(region & core(blank.slab, right_through, up))
                )
            found = [Dowel((x, y), pair, through) for x, y in _spots(region, APART * diameter)]
            best = max(best, found, key=_spread)
            if _spread(best) > 0.4 * (joint.bounds[2] - joint.bounds[0]):
                break
        dowels += best
    return dowels


def drilled(blank: Blank, dowels: Sequence[Dowel], diameter: float) -> tuple[Polygon, list[Point]]:
    """A blank's shape with its dowel holes, and lugs to hold them; and its blind holes."""
    shape = blank.shape
    blind: list[Point] = []
    holes: list[Point] = []
    for dowel in (dowel for dowel in dowels if blank in dowel.blanks):
        centre = Point(dowel.at)
        boss = centre.buffer(0.98 * COVER * diameter, 6)
        if not blank.shape.contains(boss):
            wall = blank.shape & centre.buffer(blank.shape.distance(centre) + diameter, 6)
            shape |= (boss | wall).convex_hull
        (holes if dowel.through[dowel.blanks.index(blank)] else blind).append(centre)
    for centre in holes:
        shape -= centre.buffer(diameter / 2, 12)
    return shape, blind


def _reach(slab: Slab, through: bool, up: bool) -> tuple[float, float]:
    """The levels between which a hole lies, drilled up from a slab's floor or down from its top."""
    depth = slab.high - slab.low if through else BLIND * slab.thickness
    return (slab.low, slab.low + depth) if up else (slab.high - depth, slab.high)


def _spots(region: Geometry, apart: float) -> list[list[float]]:
    """Two places far apart in a region: on the centreline, where that serves nearly as well."""
    if region.is_empty or not region.area:
        return []
    left, _, right, _ = region.bounds
    corners = shapely.get_coordinates(region.convex_hull)
    choices: list[Floats] = [corners]
    middle = shapely.get_coordinates(region & shapely.LineString([(left, 0), (right, 0)]))
    if len(middle):
        choices.append(middle)
    pairs = []
    for points in choices:
        gaps = np.linalg.norm(points[:, None] - points, axis=-1)
        pairs.append((gaps.max(), points[list(np.unravel_index(gaps.argmax(), gaps.shape))]))
    gap, ends = pairs[-1] if pairs[-1][0] > 0.75 * pairs[0][0] else pairs[0]
    return list(ends[: 2 if gap > apart else 1].tolist())


def _spread(dowels: list[Dowel]) -> float:
    return float(np.hypot(*np.subtract(dowels[0].at, dowels[-1].at))) if dowels else -1.0
