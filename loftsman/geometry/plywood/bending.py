"""Flat stock bent into place, and taken flat again.

A bent surface is a patch whose parameters are metres on the flat stock, at the middle of its
thickness. Depth is measured from it toward dS/du x dS/dv, which on a hull is inboard.
"""

import numpy as np
import shapely
from manifold3d import Manifold
from scipy.interpolate import make_lsq_spline

from loftsman.core.arrays import Floats, norms, unit_vectors
from loftsman.geometry.meshes.extrusion import between, triangulated
from loftsman.geometry.meshes.mesh import Mesh
from loftsman.geometry.nearest import parameters_of
from loftsman.geometry.patch import Patch, clamped_knots, greville, interpolate_patch
from loftsman.geometry.polylines import lengths_along, points_at
from loftsman.geometry.surface_fit import fit_surface

SPANS = 48  # along a sheet
PROBES = (120, 24)
FEWEST_CELLS = (8, 1)


def sheet_surface(flat: Floats, points: Floats, margin: float, tolerance: float) -> Patch:
    """The surface that takes `flat` (n, 2) to `points` (n, 3), and runs on by a margin.

    It is made finer until it is within a tolerance of them, or as fine as they can settle.
    """
    box = np.array([flat.min(axis=0) - margin, flat.max(axis=0) + margin])
    sides = box[1] - box[0]
    for most in SPANS * np.array([0.25, 1, 2.5]):
        spans = np.clip(np.ceil(2 * most * sides / sides.max()), 3, [most, most // 3]).astype(int)
        surface = fit_surface(flat, points, box, (spans[0], spans[1]))
        misses = ((surface.at(*flat.T) - points) * surface.normals(*flat.T)).sum(axis=1)
        if np.abs(misses).max() < tolerance or len(points) < 4 * spans.prod():
            break
    return surface


def batten_surface(line: Floats, across: Floats, reach: float, spans: int = SPANS // 2) -> Patch:
    """A strip along a `line`, which it leaves in the directions `across`. Both are (n, 3).

    u is 0 where the line starts. The strip runs on straight by `reach` at each end, and as far to
    each side.
    """
    lengths = lengths_along(line)
    sites = np.linspace(0, lengths[-1], 8 * spans)
    rows = np.column_stack([np.interp(sites, lengths, each) for each in (*line.T, *across.T)])
    curve = make_lsq_spline(sites, rows, clamped_knots(np.linspace(0, lengths[-1], spans + 1)))

    beyond = reach * np.array([0.25, 0.5, 1.0])
    u_knots = clamped_knots(np.concatenate([-beyond[::-1], curve.t[3:-3], lengths[-1] + beyond]))
    v_knots = clamped_knots(np.array([-reach, reach]))
    u = greville(u_knots)
    on_line = np.clip(u, 0, lengths[-1])
    centres = curve(on_line)[:, :3] + (u - on_line)[:, None] * unit_vectors(
        curve(on_line, 1)[:, :3]
    )
    ways = unit_vectors(curve(on_line)[:, 3:])
    grid = centres[:, None] + greville(v_knots)[:, None] * ways[:, None]
    return interpolate_patch("skin", u_knots, v_knots, grid)


def bend(surface: Patch, flat: Floats, depth: Floats | float) -> Floats:
    """Where points (n, 2) of the stock lie, at a depth: shape (n, 3)."""
    u, v = flat.T
    return np.asarray(surface.at(u, v) - np.reshape(depth, (-1, 1)) * surface.normals(u, v))


def unbend(surface: Patch, points: Floats) -> Floats:
    """The place on the stock and the depth of each of (n, 3) points: shape (n, 3)."""
    flat = parameters_of(surface, points)
    u, v = flat.T
    depths = ((surface.at(u, v) - points) * surface.normals(u, v)).sum(axis=1)
    return np.column_stack([flat, depths])


def unbent(surface: Patch, mesh: Mesh) -> Mesh:
    return Mesh(unbend(surface, mesh.vertices), mesh.faces)


def layer(
    surface: Patch, outline: shapely.Geometry, low: float, high: float, tolerance: float
) -> Manifold:
    """The solid between two depths over an outline on the flat, to a chord tolerance."""
    flat, faces = triangulated(outline, *_grid(surface, outline, tolerance))
    return between(bend(surface, flat, low), bend(surface, flat, high), faces)


def tightest_radius(surface: Patch, start: float, stop: float) -> float:
    """Of a batten's bend through its thickness, between two places along it."""
    u = np.linspace(start, stop, PROBES[0])
    line = points_at(surface.at(u, 0 * u), np.linspace(0, 1, 17))
    step = lengths_along(line)[-1] / 16
    middles = np.linspace(start, stop, 17)[1:-1]
    bends = (np.diff(line, 2, axis=0) * surface.normals(middles, 0 * middles)).sum(axis=1)
    return float(step**2 / max(np.abs(bends).max(), 1e-12))


def _grid(surface: Patch, outline: shapely.Geometry, tolerance: float) -> list[Floats]:
    """Lines each way that share out the chords' sag equally, as `meshes.shell` does."""
    left, bottom, right, top = outline.bounds
    u, v = np.linspace(left, right, PROBES[0]), np.linspace(bottom, top, PROBES[1])
    reach = float(np.hypot(u[1] - u[0], v[1] - v[0]))
    near = shapely.contains_xy(outline.buffer(reach, 2), *np.meshgrid(u, v, indexing="ij"))
    twist = np.abs((surface.grid(u, v, 1, 1) * surface.normal_grid(u, v)).sum(axis=-1))
    lines = []
    for axis, (sites, order) in enumerate(((u, (2, 0)), (v, (0, 2)))):
        bends = (near * (norms(surface.grid(u, v, *order)) + twist)).max(axis=1 - axis)
        density = np.maximum(np.sqrt(bends / (4 * tolerance)), FEWEST_CELLS[axis] / np.ptp(sites))
        counts = np.concatenate([[0], np.cumsum((density[1:] + density[:-1]) / 2 * np.diff(sites))])
        cells = int(np.ceil(counts[-1] - 1e-9))
        lines.append(np.interp(np.linspace(0, counts[-1], cells + 1)[1:-1], counts, sites))
    return lines
