"""A triangle mesh, and the making of one from grids of points."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import cKDTree

from loftsman.core.arrays import Floats, Ints, norms


@dataclass(frozen=True, eq=False)
class Mesh:
    """Triangles wound outward. `vertices` is (n, 3), in metres; `faces` is (m, 3)."""

    vertices: Floats
    faces: Ints

    @property
    def volume(self) -> float:
        a, b, c = np.moveaxis(self.vertices[self.faces] - self.vertices[0], 1, 0)
        return float(np.einsum("ij,ij->", a, np.cross(b, c)) / 6)

    @property
    def areas(self) -> Floats:
        """Of each face."""
        a, b, c = self.vertices[self.faces.T]
        return norms(np.cross(b - a, c - a)) / 2

    @property
    def other_hand(self) -> "Mesh":
        """Its mirror image in the centre plane."""
        return Mesh(self.vertices * (1, -1, 1), self.faces[:, ::-1])


def weld(pieces: list[Mesh], gap: float) -> Mesh:
    """One mesh from several, with vertices closer than `gap` made one."""
    starts = np.cumsum([0] + [len(piece.vertices) for piece in pieces])
    vertices = np.concatenate([piece.vertices for piece in pieces])
    faces = np.concatenate([p.faces + s for p, s in zip(pieces, starts[:-1], strict=True)])
    pairs = cKDTree(vertices).query_pairs(gap, output_type="ndarray")
    links = coo_array((np.ones(len(pairs)), pairs.T), shape=(len(vertices),) * 2)
    _, groups = connected_components(links, directed=False)
    sizes = np.bincount(groups)
    means = np.column_stack([np.bincount(groups, column) / sizes for column in vertices.T])
    faces = groups[faces].astype(np.intp)
    return Mesh(means, faces[(faces != np.roll(faces, 1, axis=1)).all(axis=1)])


def grid_faces(points: Floats) -> Ints:
    """Triangles for a (u, v, 3) grid of points on a patch, as indices into it flattened."""
    index = np.arange(points[..., 0].size).reshape(points.shape[:2])
    a, b, c, d = index[:-1, :-1], index[:-1, 1:], index[1:, 1:], index[1:, :-1]
    rising = norms(points[1:, 1:] - points[:-1, :-1]) <= norms(points[1:, :-1] - points[:-1, 1:])
    # A patch's corner may be a straight angle, so the diagonal there must start from it.
    rising[0, -1] = rising[-1, 0] = False
    rising[0, 0] = rising[-1, -1] = True
    first = np.stack([a, b, np.where(rising, c, d)], axis=-1)
    second = np.stack([np.where(rising, a, b), c, d], axis=-1)
    return np.concatenate([first.reshape(-1, 3), second.reshape(-1, 3)])
