"""Meshes in and out of manifold3d, whose booleans are quick and always watertight."""

import numpy as np
from manifold3d import Error, Manifold, Mesh64

from loftsman.errors import LoftsmanError
from loftsman.geometry.mesh import Mesh


def as_manifold(mesh: Mesh) -> Manifold:
    vertices = np.ascontiguousarray(mesh.vertices)
    body = Manifold(Mesh64(vertices, np.ascontiguousarray(mesh.faces, np.uint64)))
    if body.status() != Error.NoError:
        raise LoftsmanError("A mesh that was to be cut is not watertight.")
    return body


def as_mesh(body: Manifold) -> Mesh:
    """Without the slivers that a cut leaves, which an STL's coarse numbers would close up."""
    size = float(np.abs(body.bounding_box()).max())
    found = body.as_original().simplify(1e-6 * size).to_mesh64()
    return Mesh(np.array(found.vert_properties)[:, :3], np.array(found.tri_verts, np.intp))
