"""Meshes in and out of manifold3d, whose booleans are quick and always watertight."""

from collections.abc import Iterable

import numpy as np
from manifold3d import Manifold, ManifoldError, Mesh64, OpType
from scipy.spatial import cKDTree

from loftsman.core.arrays import Floats
from loftsman.core.errors import LoftsmanError
from loftsman.geometry.meshes.mesh import Mesh

LEAST_GAP = 3e-7  # of the greatest coordinate: over twice the step of single precision
LEAST_SIZE = 0.5  # metres: a small part may yet be moved this far out, on a printer's bed
MOST_PASSES = 12


def as_manifold(mesh: Mesh) -> Manifold:
    vertices = np.ascontiguousarray(mesh.vertices)
    try:
        return Manifold(Mesh64(vertices, np.ascontiguousarray(mesh.faces, np.uint64)))
    except ManifoldError as error:
        raise LoftsmanError("A mesh that was to be cut is not watertight.") from error


def as_mesh(body: Manifold) -> Mesh:
    """A mesh that stays watertight in an STL, where corners are told apart only by position."""
    return _separate_vertices(raw_mesh(body.as_original().remove_degenerates()))


def raw_mesh(body: Manifold) -> Mesh:
    """Its mesh exactly, to be measured and not written."""
    found = body.to_mesh64()
    return Mesh(np.array(found.vert_properties)[:, :3], np.array(found.tri_verts, np.intp))


def union(bodies: Iterable[Manifold]) -> Manifold:
    return Manifold.batch_boolean(list(bodies), OpType.Add)


def with_other_hand(body: Manifold) -> Manifold:
    """A solid and its mirror image in the centre plane."""
    return body + body.mirror((0, 1, 0))


def bounds_of(body: Manifold) -> Floats:
    """Its least and greatest x, y and z: shape (2, 3)."""
    return np.reshape(body.bounding_box(), (2, 3))


def _separate_vertices(mesh: Mesh) -> Mesh:
    """With vertices that single precision would run together drawn a hair apart.

    Each goes towards its neighbours. Merging them instead could pinch a thin wall shut.
    """
    vertices, faces = mesh.vertices.copy(), mesh.faces
    gap = LEAST_GAP * np.abs(vertices).max(initial=LEAST_SIZE)
    for turn in range(1, MOST_PASSES + 1):
        crowded = np.unique(cKDTree(vertices).query_pairs(gap, output_type="ndarray")[:, 1])
        if not len(crowded):
            break
        pulls = np.zeros_like(vertices)
        np.add.at(pulls, faces, vertices[np.roll(faces, 1, axis=1)] - vertices[faces])
        lengths = np.maximum(np.linalg.norm(pulls[crowded], axis=1, keepdims=True), 1e-300)
        vertices[crowded] += (1 + turn / 3) * gap * pulls[crowded] / lengths
    return Mesh(vertices, faces)
