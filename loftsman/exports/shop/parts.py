"""A part's own files: its true shape as DXF, and its solid as STEP, STL and 3MF."""

from pathlib import Path

import numpy as np

from loftsman.builders.part import Part
from loftsman.exports.formats.dxf import write_dxf
from loftsman.exports.formats.step import write_step
from loftsman.exports.formats.stl import write_stl
from loftsman.exports.formats.three_mf import write_3mf
from loftsman.exports.shop.drawings import part_drawing
from loftsman.exports.shop.pieces import whole_piece
from loftsman.geometry.meshes.mesh import Mesh


def write_part(part: Part, folder: Path, stem: str, *, printable: bool = False) -> dict[str, Path]:
    """Write whichever files the part has the geometry for, and return them by format."""
    files = {}
    if part.shape is not None:
        files["dxf"] = folder / f"{stem}.dxf"
        write_dxf(part_drawing(whole_piece(part)), files["dxf"])
    if part.solid is not None:
        files["step"] = folder / f"{stem}.step"
        write_step(part.solid, files["step"])
    if part.mesh is not None:
        files["stl"] = folder / f"{stem}.stl"
        write_stl(part.mesh, files["stl"])
    if part.mesh is not None and printable:
        (folder / "bed").mkdir(exist_ok=True)
        files["bed_stl"], files["3mf"] = (folder / f"bed/{stem}.{end}" for end in ("stl", "3mf"))
        lying = _on_bed(part, part.mesh)
        write_stl(lying, files["bed_stl"])
        write_3mf(lying, part.name, files["3mf"])
    return files


def _on_bed(part: Part, mesh: Mesh) -> Mesh:
    """As the part says, or else unturned in the bed's corner."""
    if part.on_bed is None:
        return Mesh(mesh.vertices - mesh.vertices.min(axis=0), mesh.faces)
    turn, shift = part.on_bed[:3, :3], part.on_bed[:3, 3]
    faces = mesh.faces if np.linalg.det(turn) > 0 else mesh.faces[:, ::-1]
    return Mesh(mesh.vertices @ turn.T + shift, faces)
