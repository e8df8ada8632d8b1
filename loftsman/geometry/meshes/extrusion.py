"""Solids made by carrying an outline through a thickness."""

from collections.abc import Iterable

import numpy as np
import shapely
from manifold3d import Manifold

from loftsman.core.arrays import Floats, Ints
from loftsman.geometry.meshes.booleans import as_manifold
from loftsman.geometry.meshes.mesh import Mesh
from loftsman.geometry.meshes.slices import Plane, free_edges

GRID = 2.0**-30  # metres: corners are rounded to this, which keeps the noding robust


def prism(plane: Plane, outline: shapely.Geometry, low: float, high: float) -> Manifold:
    """The solid over an outline, between two distances along a plane's normal."""
    flat, faces = triangulated(outline)
    points = plane.placed(flat)
    return between(points + low * plane.normal, points + high * plane.normal, faces)


def triangulated(
    outline: shapely.Geometry, columns: Iterable[float] = (), rows: Iterable[float] = ()
) -> tuple[Floats, Ints]:
    """Points (n, 2) and anticlockwise triangles (m, 3), none of which crosses a column or row."""
    parts = shapely.get_parts(shapely.get_parts(shapely.set_precision(outline, GRID)))
    area = shapely.multipolygons(parts[shapely.area(parts) > 0])
    if area.is_empty:
        return np.empty((0, 2)), np.empty((0, 3), np.intp)
    left, bottom, right, top = area.bounds
    lines = [shapely.LineString([(x, bottom - 1), (x, top + 1)]) for x in columns]
    lines += [shapely.LineString([(left - 1, y), (right + 1, y)]) for y in rows]
    cells = shapely.get_parts(area)
    if lines:
        noded = shapely.union_all([area.boundary, *lines], grid_size=GRID)
        cells = shapely.get_parts(shapely.polygonize([noded]))
        cells = cells[shapely.contains(area, shapely.point_on_surface(cells))]
    triangles = shapely.get_parts(shapely.constrained_delaunay_triangles(cells))
    corners = shapely.get_coordinates(shapely.orient_polygons(triangles)).reshape(-1, 4, 2)[:, :3]
    points, faces = np.unique(corners.reshape(-1, 2), axis=0, return_inverse=True)
    return points, faces.reshape(-1, 3)


def between(near: Floats, far: Floats, faces: Ints) -> Manifold:
    """The solid between two sets of (n, 3) points. Seen from `far`, `faces` run anticlockwise."""
    if not len(faces):
        return Manifold()
    count = len(near)
    start, stop = free_edges(faces).T
    # Each diagonal goes by the points' order, so that two solids that share a wall fold it alike.
    rising = start < stop
    walls = [
        (start, stop, np.where(rising, stop, start) + count),
        (np.where(rising, start, stop), stop + count, start + count),
    ]
    every = [faces[:, ::-1], faces + count, *map(np.column_stack, walls)]
    return as_manifold(Mesh(np.concatenate([near, far]), np.concatenate(every)))
