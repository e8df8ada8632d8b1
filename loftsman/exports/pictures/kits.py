"""Pictures of a kit: its parts together or pulled apart, and quantities mapped over them."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from loftsman.builders.part import ColourMap, Part
from loftsman.core.arrays import Vector
from loftsman.exports.formats.drawing import printable
from loftsman.geometry.meshes.mesh import Mesh

_SPREAD = 0.4  # of the kit's length: how much further apart its first and last parts are drawn


def assembled(parts: Sequence[Part], exploded: Vector | None) -> list[Mesh]:
    """The parts' meshes, a handed pair as both, drawn apart in the direction `exploded`."""
    meshes, anchors = [], []
    for part in parts:
        if part.mesh is None:
            continue
        vertices = part.mesh.vertices
        # Parts cut from one layer share the plane of their frames, and so move together.
        middle = (vertices.min(axis=0) + vertices.max(axis=0)) / 2
        anchor = middle if part.frame is None else np.array(part.frame.origin)
        meshes.append(part.mesh)
        anchors.append(anchor)
        if part.mirrored and part.quantity > 1:
            meshes.append(part.mesh.other_hand)
            anchors.append(anchor * (1, -1, 1))
    if exploded is None or not meshes:
        return meshes
    direction = np.divide(exploded, np.linalg.norm(exploded))
    places = np.array(anchors) @ direction
    length = np.ptp(np.concatenate([mesh.vertices for mesh in meshes]), axis=0).max()
    shifts = _SPREAD * length * (places - places.min()) / (np.ptp(places) or 1.0)
    return [
        Mesh(mesh.vertices + shift * direction, mesh.faces)
        for mesh, shift in zip(meshes, shifts, strict=True)
    ]


def write_colour_map(picture: ColourMap, path: Path) -> None:
    """Write a PNG of the shape in its true proportions, with a scale of the colours."""
    from matplotlib.figure import Figure  # slow to load, and few kits have such a picture
    from matplotlib.tri import Triangulation

    length, width = np.ptp(picture.points, axis=0)
    figure = Figure(figsize=(12, 1.6 + min(11 * width / length, 8)))
    height = figure.get_figheight()
    axes = figure.add_axes((0.04, 1.1 / height, 0.92, 1 - 1.6 / height), aspect="equal")
    low, high = picture.limits or (None, None)
    net = Triangulation(picture.points[:, 0], picture.points[:, 1], picture.triangles)
    shading = axes.tripcolor(net, picture.values, vmin=low, vmax=high, cmap="viridis")
    axes.set_axis_off()
    figure.suptitle(printable(picture.name), y=1 - 0.12 / height, parse_math=False)
    scale = figure.add_axes((0.3, 0.65 / height, 0.4, 0.18 / height))
    bar = figure.colorbar(shading, scale, orientation="horizontal")
    bar.set_label(printable(picture.legend), parse_math=False)
    figure.savefig(path, format="png", dpi=100, metadata={"Software": "Loftsman"})
