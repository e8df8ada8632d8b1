"""A part's own files: its true shape as DXF, and its solid as STEP and STL."""

from pathlib import Path

import numpy as np
from shapely import Polygon, orient_polygons

from loftsman.builders.part import Part
from loftsman.exports.drawing import Drawing, Item, Layer, Polyline, Text
from loftsman.exports.dxf import write_dxf
from loftsman.exports.folder import file_stem
from loftsman.exports.step import write_step
from loftsman.exports.stl import write_stl
from loftsman.geometry.solid import to_mesh
from loftsman.units import MILLIMETRE

CUT = Layer("CUT", "#ff0000", 0.13)
MARK = Layer("MARK", "#0000ff", 0.13)
LABEL = Layer("LABEL", "#00a500", 0.13)


def write_part(part: Part, folder: Path, tolerance: float) -> dict[str, Path]:
    """Write whichever files the part has the geometry for, and return them by format."""
    stem = file_stem(part.name)
    if any(folder.glob(f"{stem}.*")):
        raise ValueError(f"Two parts would share the file name {stem}.")
    folder.mkdir(exist_ok=True)
    files = {}
    if part.shape is not None:
        files["dxf"] = folder / f"{stem}.dxf"
        write_dxf(Drawing(part.name, (*_contours(part.shape), *_markings(part))), files["dxf"])
    mesh = part.mesh
    if part.solid is not None:
        files["step"] = folder / f"{stem}.step"
        write_step(part.solid, files["step"])
        mesh = mesh or to_mesh(part.solid, tolerance)
    if mesh is not None:
        files["stl"] = folder / f"{stem}.stl"
        write_stl(mesh, files["stl"])
    return files


def _contours(shape: Polygon) -> list[Item]:
    """The outline anticlockwise, then the holes clockwise: the waste is always to the right."""
    shape = orient_polygons(shape)
    return [
        Polyline(CUT, np.array(ring.coords[:-1]) / MILLIMETRE, closed=True)
        for ring in (shape.exterior, *shape.interiors)
    ]


def _markings(part: Part) -> list[Item]:
    items: list[Item] = [Polyline(MARK, mark / MILLIMETRE) for mark in part.marks]
    for label in part.labels:
        x, y, height = (length / MILLIMETRE for length in (*label.at, label.height))
        items.append(Text(LABEL, (x, y - height / 2), label.text, height, "middle"))
    return items
