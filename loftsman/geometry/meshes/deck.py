"""A solid that lies on her deck."""

import numpy as np
from manifold3d import Manifold

from loftsman.core.arrays import unit_vectors
from loftsman.geometry.hull import Hull
from loftsman.geometry.meshes.extrusion import between
from loftsman.geometry.meshes.mesh import grid_faces
from loftsman.geometry.patch import subdivide

ACROSS = 12  # steps in the deck, from its edge to its crown


def over_the_deck(hull: Hull, height: float, reach: float = 0.0) -> Manifold:
    """A layer on her deck, which runs on level past its edges by `reach`."""
    deck = next(patch for patch in hull.closures if patch.kind == "deck")
    u = np.union1d(subdivide(deck.u_breaks, 2).round(6), np.linspace(0, 1, 161).round(6))
    shares = np.linspace(0, 1, 1 + (ACROSS if deck.degrees[1] > 1 else 1))
    half = deck.grid(u, shares)
    half[..., 1] = np.maximum(half[..., 1], (1 - shares) * 1e-5 * hull.length)
    if reach:
        half = np.concatenate([half[:, :1] + np.array([0, reach, 0]), half], axis=1)
        tips = []
        for tip, by in ((half[0], half[2]), (half[-1], half[-3])):
            run, _, rise = tip[1] - by[1]
            tips.append(tip + reach * unit_vectors(np.array([run, 0.0, rise])))
        half = np.concatenate([tips[0][None], half, tips[1][None]])
    grid = np.concatenate([half, half[:, -2::-1] * [1, -1, 1]], axis=1)
    points = grid.reshape(-1, 3)
    return between(points, points + np.array([0, 0, height]), grid_faces(grid))
