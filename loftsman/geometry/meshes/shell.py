"""A watertight triangle mesh, straight from the hull's patches.

Patches that meet are sampled at the same parameters along the edge that they share, so
their vertices coincide and need only be welded. A chord's sag goes as its length squared, so
samples are spread to share out the square root of the sag equally (de Boor's equidistribution).
"""

from itertools import pairwise

import numpy as np

from loftsman.core.arrays import Floats, Ints, norms
from loftsman.core.errors import LoftsmanError
from loftsman.geometry.closing import COINCIDENT
from loftsman.geometry.hull import Hull
from loftsman.geometry.meshes.mesh import Mesh, grid_faces, weld
from loftsman.geometry.patch import Patch

FINEST = 1e-6  # of the length: a finer mesh would run to millions of triangles
SPREADING_PASSES = 4
MOST_PASSES = 30


def triangulate_shell(hull: Hull, tolerance: float) -> Mesh:
    """Both sides of the hull, without her appendages, to a chord tolerance."""
    along, around = _sample(hull, tolerance)
    pieces = []
    for side, v in zip(hull.sides, around, strict=True):
        points = side.grid(_within(along, side), v)
        pieces.append(Mesh(points.reshape(-1, 3), grid_faces(points)))
    for closure in hull.closures:
        if closure.kind == "end":
            pieces.append(_zipped(closure, around[_side_of(closure, hull)], tolerance))
        else:
            pieces.append(_zipped(closure, _within(along, closure), tolerance))
    mirrored = [Mesh(p.vertices * [1, -1, 1], p.faces[:, ::-1]) for p in pieces]
    return weld(pieces + mirrored, 10 * COINCIDENT * hull.length)


def _sample(hull: Hull, tolerance: float) -> tuple[Floats, list[Floats]]:
    """The u that all patches share, and each side's v, spaced so that the sag is even."""
    fixed = np.unique([patch.u_knots[[0, -1]] for patch in hull.sides])
    along = np.union1d(hull.strakes[0].u_breaks, fixed)
    around = [np.union1d(side.v_breaks, [0.5]) for side in hull.sides]
    along = _halved(along)
    for turn in range(MOST_PASSES):
        u_sag, v_sags = _sags(hull, along, around, tolerance)
        # Each direction is allowed half of the tolerance.
        needs = [np.sqrt(2 * sag / tolerance) for sag in (u_sag, *v_sags)]
        if turn < SPREADING_PASSES:
            along = _spread(along, needs[0], fixed)
            around = [_spread(v, n, v[[0, -1]]) for v, n in zip(around, needs[1:], strict=True)]
        elif max(need.max() for need in needs) <= 1:
            return along, around
        else:
            along = _split(along, needs[0])
            around = [_split(v, need) for v, need in zip(around, needs[1:], strict=True)]
    raise LoftsmanError("The hull could not be meshed to the chord tolerance asked for.")


def _sags(
    hull: Hull, along: Floats, around: list[Floats], tolerance: float
) -> tuple[Floats, list[Floats]]:
    """The worst gap between mesh and surface that each interval of u and of v is to blame for."""
    u_sag, v_sags = np.zeros(len(along) - 1), []
    lengthwise = [closure for closure in hull.closures if closure.kind != "end"]
    across = [np.linspace(0, 1, _divisions(_rows(c), tolerance).max() + 1) for c in lengthwise]
    for patch, v in zip([*hull.sides, *lengthwise], around + across, strict=True):
        u = _within(along, patch)
        points = patch.grid(_halved(u), _halved(v))
        corners = points[::2, ::2]
        normals = np.cross(corners[1:, 1:] - corners[:-1, :-1], corners[1:, :-1] - corners[:-1, 1:])
        warp = np.diff(np.diff(corners, axis=0), axis=1)
        twist = np.abs((warp * normals).sum(axis=-1)) / np.maximum(norms(normals), 1e-300) / 8
        by_u = _chord_sag(points[:, ::2])
        by_v = _chord_sag(points[::2].swapaxes(0, 1))
        worst = (np.maximum(by_u[:, 1:], by_u[:, :-1]) + twist).max(axis=1)
        cells = slice(np.searchsorted(along, u[0]), np.searchsorted(along, u[-1]))
        u_sag[cells] = np.maximum(u_sag[cells], worst)
        v_sags.append((np.maximum(by_v[:, 1:], by_v[:, :-1]) + twist.T).max(axis=1))
    return u_sag, v_sags[: len(around)]


def _chord_sag(points: Floats) -> Floats:
    """How far each odd row of points lies from the chord between the rows either side.

    From shape (2n + 1, m, 3) to (n, m).
    """
    chord, reach = points[2::2] - points[:-2:2], points[1::2] - points[:-2:2]
    along = (reach * chord).sum(axis=-1) / np.maximum((chord**2).sum(axis=-1), 1e-300)
    return norms(reach - np.clip(along, 0, 1)[..., None] * chord)


def _spread(samples: Floats, need: Floats, fixed: Floats) -> Floats:
    """New samples, through the fixed ones, where each old interval needs `need` of them."""
    # The floor keeps a few samples on straight runs, where a midpoint may miss an S-bend.
    floor = 4 * np.diff(samples) / np.ptp(samples)
    total = np.concatenate([[0], np.cumsum(np.maximum(1.12 * need, floor))])
    marks = np.interp(fixed, samples, total)
    runs = [
        np.interp(np.linspace(a, b, max(2, int(np.ceil(b - a - 1e-9))) + 1)[1:-1], total, samples)
        for a, b in pairwise(marks)
    ]
    return np.unique(np.concatenate([fixed, *runs]))


def _split(samples: Floats, need: Floats) -> Floats:
    return np.union1d(samples, _halved(samples)[1::2][need > 1])


def _halved(samples: Floats) -> Floats:
    return np.insert(samples, np.arange(1, len(samples)), (samples[1:] + samples[:-1]) / 2)


def _within(along: Floats, patch: Patch) -> Floats:
    return np.asarray(along[(along >= patch.u_knots[0]) & (along <= patch.u_knots[-1])])


def _side_of(end: Patch, hull: Hull) -> int:
    """Which of the hull's sides an end closure hangs from."""
    edge = max(end.poles[[0, -1]], key=lambda row: row[:, 1].sum())
    gaps = [
        np.abs(side.poles[[0, -1]] - edge).max(axis=(1, 2)).min()
        if side.poles.shape[1] == len(edge)
        else np.inf
        for side in hull.sides
    ]
    return int(np.argmin(gaps))


def _rows(closure: Patch, samples: Floats | None = None) -> Floats:
    """The start, middle and finish of rows across a closure: shape (rows, 3, 3)."""
    across = [0.0, 0.5, 1.0]
    if closure.kind == "end":
        return closure.grid(across, closure.v_breaks if samples is None else samples).swapaxes(0, 1)
    return closure.grid(closure.u_breaks if samples is None else samples, across)


def _divisions(rows: Floats, tolerance: float) -> Ints:
    """How many chords each parabola needs. Closures that share a row agree on it."""
    sag = norms(rows[:, 1] - (rows[:, 0] + rows[:, 2]) / 2)
    return np.maximum(1, np.ceil(np.sqrt(2 * sag / tolerance) - 1e-6)).astype(np.intp)


def _zipped(closure: Patch, samples: Floats, tolerance: float) -> Mesh:
    """A closure's mesh. Each row has only the vertices it needs, so a stem has no slivers."""
    counts = _divisions(_rows(closure, samples), tolerance)
    starts = np.cumsum(counts + 1) - (counts + 1)
    rows = np.repeat(np.arange(len(samples)), counts + 1)
    steps = np.arange(len(rows)) - starts[rows]
    # Each strip between two rows has a triangle on every chord of both, in order across it.
    chords = np.flatnonzero(steps < counts[rows])
    near, far = chords[rows[chords] < len(samples) - 1], chords[rows[chords] > 0]
    both, on_far = np.append(near, far), np.arange(len(near) + len(far)) >= len(near)
    order = np.lexsort(((steps[both] + 0.5) / counts[rows[both]], rows[both] - on_far))
    strips, on_far = (rows[both] - on_far)[order], on_far[order]
    i = np.cumsum(~on_far) - ~on_far + strips
    j = np.cumsum(on_far) - on_far + strips + starts[1]
    faces = np.column_stack([i, np.where(on_far, j + 1, i + 1), j])
    lengthwise, crosswise = samples[rows], steps / counts[rows]
    if closure.kind == "end":
        return Mesh(closure.at(crosswise, lengthwise), faces[:, ::-1])
    return Mesh(closure.at(lengthwise, crosswise), faces)
