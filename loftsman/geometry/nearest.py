"""The nearest point of a hull's surface to any other point.

This is point projection (Piegl and Tiller, The NURBS Book, 1997, section 6.1) by Gauss-Newton
steps, started from the nearest sample in a k-d tree.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.spatial import cKDTree

from loftsman.core.arrays import Bools, Floats
from loftsman.geometry.patch import Patch

SEEDS = (160, 40)  # along and round each patch
STEPS = 6


@dataclass(frozen=True, eq=False)
class NearestPoints:
    """For each point asked about: the foot of its perpendicular, and the outward normal there.

    `distances` are positive outside. `beyond` marks points that lie off an edge of the
    patches, not over them.
    """

    points: Floats
    normals: Floats
    distances: Floats
    beyond: Bools


def nearest_points(patches: Sequence[Patch], points: Floats) -> NearestPoints:
    """Feet on whichever of the patches is nearest, for (n, 3) points with y >= 0."""
    feet, normals = np.zeros_like(points), np.zeros_like(points)
    best = np.full(len(points), np.inf)
    seeds = [_seeds(patch) for patch in patches]
    rough = [seed.tree.query(points) for seed in seeds]
    within = np.min([distances for distances, _ in rough], axis=0)
    for patch, seed, (distances, index) in zip(patches, seeds, rough, strict=True):
        rows = np.flatnonzero(distances <= within + seed.spacing)
        u, v = _parameters(patch, points[rows], seed.parameters[index[rows]])
        found = patch.at(u, v)
        distances = np.linalg.norm(points[rows] - found, axis=1)
        nearer = distances < best[rows]
        rows = rows[nearer]
        best[rows], feet[rows] = distances[nearer], found[nearer]
        normals[rows] = patch.normals(u[nearer], v[nearer])
    outward = ((points - feet) * normals).sum(axis=1)
    return NearestPoints(feet, normals, np.copysign(best, outward), np.abs(outward) < 0.7 * best)


def parameters_of(patch: Patch, points: Floats) -> Floats:
    """The (u, v) of the foot of each of (n, 3) points on one patch: shape (n, 2)."""
    seeds = _seeds(patch)
    return np.column_stack(
        _parameters(patch, points, seeds.parameters[seeds.tree.query(points)[1]])
    )


@dataclass(frozen=True, eq=False)
class _Seeds:
    """A grid of points on a patch, none of which is further than `spacing` from the next."""

    tree: cKDTree
    parameters: Floats
    spacing: float


@lru_cache(maxsize=64)
def _seeds(patch: Patch) -> _Seeds:
    u = np.linspace(patch.u_knots[0], patch.u_knots[-1], SEEDS[0])
    v = np.linspace(patch.v_knots[0], patch.v_knots[-1], SEEDS[1])
    if patch.kind == "end":
        u = np.linspace(0, 1, SEEDS[1])
    elif patch.kind in ("bottom", "deck"):
        v = v[:: (SEEDS[1] - 1) // 3]
    points = patch.grid(u, v)
    spacing = np.linalg.norm(points[1:, 1:] - points[:-1, :-1], axis=-1).max()
    parameters = np.stack(np.meshgrid(u, v, indexing="ij"), axis=-1).reshape(-1, 2)
    tree = cKDTree(points.reshape(-1, 3), compact_nodes=False, balanced_tree=False, leafsize=32)
    return _Seeds(tree, parameters, float(spacing))


def _parameters(patch: Patch, points: Floats, at: Floats) -> tuple[Floats, Floats]:
    """The (u, v) of each point's foot, by Gauss-Newton steps from `at`."""
    low, high = np.array([patch.u_knots[[0, -1]], patch.v_knots[[0, -1]]]).T
    miss = points - patch.at(*at.T)
    stride = np.ones((len(points), 1))
    for _ in range(STEPS):
        u, v = at.T
        tangents = np.stack([patch.at(u, v, du=1), patch.at(u, v, dv=1)], axis=1)
        gradient = (tangents @ miss[..., None])[..., 0]
        # At an edge, slide along it rather than press against it.
        held = ((at <= low) & (gradient < 0)) | ((at >= high) & (gradient > 0))
        tangents[held], gradient[held] = 0, 0
        metric = tangents @ tangents.swapaxes(1, 2)
        metric += np.eye(2) * (1e-9 * np.trace(metric, axis1=1, axis2=2)[:, None, None] + 1e-30)
        trial = np.clip(
            at + stride * np.linalg.solve(metric, gradient[..., None])[..., 0], low, high
        )
        trial_miss = points - patch.at(*trial.T)
        better = ((trial_miss**2).sum(axis=1) <= (miss**2).sum(axis=1))[:, None]
        at, miss = np.where(better, trial, at), np.where(better, trial_miss, miss)
        stride = np.where(better, stride, stride / 3)
    return at[:, 0], at[:, 1]
