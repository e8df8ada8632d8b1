"""A smooth surface through scattered points, which carries on fairly beyond them.

It is a tensor-product P-spline (Eilers and Marx, Flexible smoothing with B-splines and penalties,
1996), penalised on its third differences, so that where there are no points it keeps its curvature.
"""

from functools import cache

import numpy as np
from scipy import sparse
from scipy.interpolate import BSpline, NdBSpline
from scipy.linalg import solveh_banded

from loftsman.core.arrays import Floats
from loftsman.geometry.patch import Patch, clamped_knots, greville, interpolate_patch

SMOOTHING = 1e-6  # of the points' own weight, for each pole
STRAIGHTENING = 1e-5  # of that: settles the curvature across a strip too narrow to show any


def fit_surface(sites: Floats, points: Floats, box: Floats, spans: tuple[int, int]) -> Patch:
    """The cubic patch that passes nearest to `points` (n, 3) at the parameters `sites` (n, 2).

    `box` is its least and greatest parameters, of shape (2, 2).
    """
    steps = (box[1] - box[0]) / spans
    knots = tuple(box[0, k] + steps[k] * np.arange(-3, spans[k] + 4) for k in (0, 1))
    along, across = (
        BSpline.design_matrix(sites[:, k], knots[k], 3, extrapolate=True) for k in (0, 1)
    )
    counts = spans[0] + 3, spans[1] + 3
    basis = sparse.csr_array(
        (
            (along.data.reshape(-1, 4, 1) * across.data.reshape(-1, 1, 4)).ravel(),
            (
                along.indices.reshape(-1, 4, 1) * counts[1] + across.indices.reshape(-1, 1, 4)
            ).ravel(),
            16 * np.arange(len(sites) + 1),
        ),
        shape=(len(sites), counts[0] * counts[1]),
    )
    penalty = _roughness(counts, 3) + STRAIGHTENING * _roughness(counts, 2)
    normal = basis.T @ basis + SMOOTHING * len(sites) / basis.shape[1] * penalty
    middle = points.mean(axis=0)
    lower = sparse.coo_array(sparse.tril(normal))
    bands = np.zeros(((lower.row - lower.col).max() + 1, basis.shape[1]))
    bands[lower.row - lower.col, lower.col] = lower.data
    poles = middle + solveh_banded(bands, basis.T @ (points - middle), lower=True)

    spline = NdBSpline(knots, poles.reshape(*counts, 3), 3)
    u_knots, v_knots = (clamped_knots(each[3:-3]) for each in knots)
    grid = np.stack(np.meshgrid(greville(u_knots), greville(v_knots), indexing="ij"), axis=-1)
    return interpolate_patch("skin", u_knots, v_knots, spline(grid))


@cache
def _roughness(counts: tuple[int, int], order: int) -> sparse.csr_array:
    """The sum of the squares of all the poles' differences of one order, mixed ones included."""
    total = sparse.csr_array((counts[0] * counts[1],) * 2)
    for along in range(order + 1):
        first, second = (
            sparse.csr_array(np.diff(np.eye(count), times, axis=0))
            for count, times in zip(counts, (along, order - along), strict=True)
        )
        total += sparse.kron(first.T @ first, second.T @ second)
    return sparse.csr_array(total)
