"""Sections of the inside of a hull, less a deduction taken square to the skin.

The skin is moved in along its true normals and cut by the station. Those lines cross and loop
at chines, keels and tight turns, so the section is made of just those areas between them that
really are the deduction clear of the skin.

The cut is traced by marching squares on a grid of the offset surface.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from contourpy import contour_generator
from shapely import LineString, Polygon

from loftsman.core.arrays import Floats
from loftsman.geometry.closing import body_of
from loftsman.geometry.hull import Hull
from loftsman.geometry.nearest import nearest_points
from loftsman.geometry.patch import Patch, subdivide
from loftsman.geometry.polylines import extended

SAMPLES = (320, 140)  # along and round a strake, at the least
CLEAR = 0.995  # of the deduction: what the straight lines between samples may lose


@dataclass(frozen=True, eq=False)
class InnerSkin:
    """The inside of a hull's skin. The keel is no part of it: she is closed across the rabbet."""

    hull: Hull
    deduction: float

    @cached_property
    def skin(self) -> tuple[Patch, ...]:
        """The outer surface that the deduction is taken from."""
        body = body_of(self.hull)
        return tuple(patch for patch in body.patches if patch.kind != "deck")

    @cached_property
    def _grids(self) -> list[Floats]:
        grids = []
        for patch in self.skin:
            counts = {"skin": SAMPLES, "end": (12, SAMPLES[1])}.get(patch.kind, (SAMPLES[0], 3))
            u, v = (
                subdivide(breaks, 1 + count // (len(breaks) - 1))
                for breaks, count in zip((patch.u_breaks, patch.v_breaks), counts, strict=True)
            )
            grids.append(patch.grid(u, v) - self.deduction * patch.normal_grid(u, v))
        return grids

    def sheer_at(self, x: float) -> float:
        sheer = self.hull.sheer(np.linspace(0, 1, 2001))
        return float(np.interp(x, sheer[:, 0], sheer[:, 2]))

    def section(self, x: float) -> Polygon:
        """The half section, as (y, z), up to the height of the sheer. Empty if there is none."""
        hull = self.hull
        reach = 6 * self.deduction + hull.length / 300
        lines = [
            LineString(extended(line, reach)) for grid in self._grids for line in _cut(grid, x)
        ]
        frame = shapely.box(
            0, hull.bounds[0, 2] - reach, hull.bounds[1, 1] + reach, self.sheer_at(x)
        )
        noded = shapely.union_all([*lines, frame.exterior], grid_size=1e-9 * hull.length)
        areas = shapely.get_parts(shapely.polygonize(shapely.get_parts(noded)))
        areas = areas[shapely.within(shapely.point_on_surface(areas), frame)]
        spots = np.insert(shapely.get_coordinates(shapely.point_on_surface(areas)), 0, x, axis=1)
        feet = nearest_points(self.skin, spots)
        inside = shapely.union_all(areas[feet.distances <= -CLEAR * self.deduction])
        pieces = shapely.get_parts(inside)
        if inside.is_empty:
            return Polygon()
        return Polygon(max(pieces, key=lambda piece: piece.area).exterior).simplify(
            1e-7 * hull.length
        )


def _cut(grid: Floats, x: float) -> list[Floats]:
    """Where a station cuts a grid of points, as lines of (y, z)."""
    beyond = grid[..., 0] > x
    crossed = np.flatnonzero(
        (beyond[1:] != beyond[:-1]).any(axis=1) | (beyond != beyond[:, :1]).any(axis=1)[1:]
    )
    if not len(crossed):
        return []
    near = grid[crossed[0] : crossed[-1] + 2]
    lines = contour_generator(near[..., 1], near[..., 2], near[..., 0]).lines(x)
    return [np.asarray(line) for line in lines if np.ptp(np.asarray(line), axis=0).any()]
