"""The proof that her parts make a boat, from their files as they were written."""

from collections.abc import Iterator, Mapping
from pathlib import Path

import ezdxf
import numpy as np
import trimesh
from ezdxf.path import make_path
from shapely import Polygon

from loftsman.builders.assembly.model import Assembly
from loftsman.builders.assembly.proof import check_assembly
from loftsman.builders.assembly.solids import Solids, counted
from loftsman.builders.structure.sizes import fit_of
from loftsman.core.check import Check
from loftsman.core.errors import LoftsmanError
from loftsman.core.units import MILLIMETRE
from loftsman.design.boat import Boat
from loftsman.exports.shop.drawings import CUT
from loftsman.geometry.closing import body_of
from loftsman.geometry.meshes.booleans import as_manifold
from loftsman.geometry.meshes.mesh import Mesh

Files = Mapping[str, Mapping[str, Path]]  # each part's, by format


def prove(boat: Boat, assembly: Assembly, files: Files) -> list[Check]:
    named = [part.name for part in assembly.in_role("boat", "jig")]
    meshes = {name: read_stl(files[name]["stl"]) for name in named if "stl" in files[name]}
    unsound = counted("parts that have no sound solid", _unsound(named, meshes))
    if not unsound.passed:
        return [unsound]
    blanks = {name: read_outline(files[name]["dxf"]) for name in named if "dxf" in files[name]}
    solids = Solids(assembly, meshes, fit_of(boat.hull.length, boat.units), boat.units)
    return [unsound, *check_assembly(solids, blanks, body_of(boat.hull))]


def _unsound(names: list[str], meshes: Mapping[str, Mesh]) -> Iterator[str]:
    for name in names:
        try:
            if name not in meshes or as_manifold(meshes[name]).volume() <= 0:
                yield f"{name} has no solid"
        except LoftsmanError:
            yield f"{name} is not watertight"


def read_stl(path: Path) -> Mesh:
    corners = trimesh.load_mesh(path, file_type="stl", process=False).triangles.reshape(-1, 3)
    vertices, faces = np.unique(corners, axis=0, return_inverse=True)
    return Mesh(vertices * MILLIMETRE, faces.reshape(-1, 3))


def read_outline(path: Path) -> Polygon:
    cuts = ezdxf.readfile(path).modelspace().query(f'*[layer=="{CUT.name}"]')
    outer, *holes = (
        np.array(make_path(cut).control_vertices())[:, :2] * MILLIMETRE for cut in cuts
    )
    return Polygon(outer, holes)
