"""The curve of areas: how much of each section is under water."""

from dataclasses import dataclass

import numpy as np

from loftsman.core.arrays import Floats
from loftsman.geometry.meshes.mesh import Mesh

ORDINATES = 41
_INSIDE = 1e-9  # of the length: a plumb end is measured just inside its face


@dataclass(frozen=True)
class AreaCurve:
    """Immersed `areas`, both sides, at even steps of `x` from one end of her to the other."""

    x: tuple[float, ...]
    areas: tuple[float, ...]
    greatest: float
    greatest_at: float


def area_curve(mesh: Mesh, waterline: float) -> AreaCurve:
    """The curve of areas of a symmetrical hull, over the length that is under water."""
    _, y, z = mesh.vertices.T
    wanted = (z < waterline)[mesh.faces].any(axis=1) & (y > 0)[mesh.faces].any(axis=1)
    triangles = mesh.vertices[mesh.faces[wanted]]
    start, stop = _wet_length(triangles, waterline)
    margin = _INSIDE * (stop - start)
    x = np.linspace(start + margin, stop - margin, ORDINATES)
    areas = _areas(triangles, x, waterline)

    peak = _middle_of_greatest(areas)
    near = np.linspace(x[max(peak - 1, 0)], x[min(peak + 1, ORDINATES - 1)], ORDINATES)
    close = _areas(triangles, near, waterline)
    peak = _middle_of_greatest(close)
    return AreaCurve(
        tuple(np.linspace(start, stop, ORDINATES).tolist()),
        tuple(areas.tolist()),
        float(close[peak]),
        float(near[peak]),
    )


def _middle_of_greatest(areas: Floats) -> int:
    """Along a parallel middle body, the middle of it."""
    equals = np.flatnonzero(areas >= areas.max() * (1 - 1e-10))
    return int(equals[len(equals) // 2])


def _wet_length(triangles: Floats, waterline: float) -> tuple[float, float]:
    """The least and greatest x under water, of triangles (n, 3, 3)."""
    x, depth = triangles[..., 0], waterline - triangles[..., 2]
    next_x, next_depth = np.roll(x, 1, axis=1), np.roll(depth, 1, axis=1)
    cut = (depth > 0) != (next_depth > 0)
    awash = x[cut] + (next_x - x)[cut] * depth[cut] / (depth - next_depth)[cut]
    wet = np.concatenate([x[depth > 0], awash])
    return float(wet.min()), float(wet.max())


def _areas(triangles: Floats, positions: Floats, waterline: float) -> Floats:
    """Twice the integral of y dz round each half-section, up to the waterline.

    Cutting every section at once, and never joining the pieces into rings, is what makes this quick
    enough to repeat at each draught. That integral is Green's theorem. `triangles` is (n, 3, 3).
    """
    passed = np.searchsorted(positions, triangles[..., 0])
    first, counts = passed.min(axis=1), np.ptp(passed, axis=1)
    faces = np.repeat(np.arange(len(triangles)), counts)
    sections = np.arange(len(faces)) + (first + counts - np.cumsum(counts))[faces]
    starts = triangles[faces]
    stops, x = np.roll(starts, -1, axis=1), positions[sections]
    beyond, next_beyond = starts[..., 0] > x[:, None], stops[..., 0] > x[:, None]

    ends = []
    for edge in (beyond & ~next_beyond, ~beyond & next_beyond):
        a, b = starts[edge], stops[edge]
        ends.append(a[:, 1:] + ((x - a[:, 0]) / (b[:, 0] - a[:, 0]))[:, None] * (b - a)[:, 1:])
    (y0, z0), (y1, z1) = ends[0].T, ends[1].T
    low, high = np.minimum(z0, waterline), np.minimum(z1, waterline)
    share = np.divide((low + high) / 2 - z0, z1 - z0, out=np.zeros_like(z0), where=low != high)
    strips = 2 * (y0 + share * (y1 - y0)) * (high - low)
    return np.bincount(sections, strips, minlength=len(positions)).astype(float)
