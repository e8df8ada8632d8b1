"""Round a panel that has only a few offsets between its edges.

So few say nothing of how supple the skin is, and a sheet faired through them could swing
wide. Instead the panel stays straight across, except near an offset that says otherwise.

The bulge is a Gaussian process with zero mean: Matérn 5/2 along the panel, and a sine series across
it. A slip is found by its leave-one-out error, as in `height_field`.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.spatial import cKDTree

from loftsman.core.arrays import Bools, Floats
from loftsman.geometry.battens.matern import matern
from loftsman.geometry.lofting.height_field import STRAY
from loftsman.geometry.lofting.spanning import Panel
from loftsman.offsets.precision import LEAST_SLIP

USUAL_BULGE = 0.05  # of the panel's width
NOISE = 2e-4
WAVES = np.arange(1, 6)  # a section is a sum of sine waves, the shorter ones much the smaller


def fit_bulge(
    panel: Panel, points: Floats, trusted: Bools, out: Floats, reach: float
) -> tuple[Panel, Bools]:
    """The panel, bulged along `out` to meet the points; and which of them it would not.

    An offset is felt for about `reach` along the boat. `points` is (n, 3), and `trusted` and the
    result (n,).
    """
    u, v = np.linspace(*panel.span, 400), np.linspace(0, 1, 61)
    flat = panel.grid(u, v)
    normals = np.cross(np.gradient(flat, axis=1), np.gradient(flat, axis=0)).reshape(-1, 3)
    _, feet = cKDTree(flat.reshape(-1, 3)).query(points)
    off = ((points - flat.reshape(-1, 3)[feet]) * normals[feet]).sum(axis=1)
    heights = off / np.maximum(
        normals[feet] @ out, 0.3 * np.linalg.norm(normals[feet], axis=1) + 1e-30
    )
    at_u, at_v = u[feet // len(v)], v[feet % len(v)]
    along, across = _kernels(panel, at_u, at_v, reach)

    covariance = along(at_u) * across(at_v) + np.diag(np.where(trusted, NOISE / 10, NOISE) ** 2)
    kept = np.ones(len(points), bool)
    while True:
        precision = np.linalg.inv(covariance[np.ix_(kept, kept)])
        alpha, diagonal = precision @ heights[kept], precision.diagonal()
        doubtful = ~trusted[kept] & (np.abs(alpha) / diagonal > LEAST_SLIP)
        scores = np.where(doubtful, np.abs(alpha) / np.sqrt(diagonal), 0.0)
        if scores.max(initial=0.0) < STRAY:
            break
        kept[np.flatnonzero(kept)[scores.argmax()]] = False

    def bulge(u: Floats, v: Floats) -> Floats:
        return np.asarray(((along(u)[:, kept] * alpha) @ across(v)[:, kept].T)[..., None] * out)

    return replace(panel, bulge=bulge), ~kept


def _kernels(
    panel: Panel, at_u: Floats, at_v: Floats, reach: float
) -> tuple[Callable[[Floats], Floats], Callable[[Floats], Floats]]:
    """How the bulge anywhere goes with that at each offset: along the panel, and across it."""

    def size(u: Floats) -> Floats:
        return np.asarray(USUAL_BULGE * np.linalg.norm(panel.upper(u) - panel.lower(u), axis=1))

    def along(u: Floats) -> Floats:
        return np.asarray(matern(u, at_u, reach) * np.outer(size(u), size(at_u)))

    def across(v: Floats) -> Floats:
        waves, others = (np.sin(np.pi * np.outer(w, WAVES)) / WAVES**2 for w in (v, at_v))
        return np.asarray(waves @ others.T)

    return along, across
