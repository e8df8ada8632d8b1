"""Binary STL, in millimetres."""

from pathlib import Path

import numpy as np
from trimesh import Trimesh
from trimesh.exchange.stl import export_stl

from loftsman.core.units import MILLIMETRE
from loftsman.geometry.meshes.mesh import Mesh


def write_stl(mesh: Mesh, path: Path) -> None:
    # Rounded first, so that the normals are those of the triangles as the file holds them.
    vertices = (mesh.vertices / MILLIMETRE).astype(np.float32)
    path.write_bytes(export_stl(Trimesh(vertices, mesh.faces, process=False)))
