"""The curves of a lines plan, in hull axes, on the side of the boat where y >= 0."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import tan

import contourpy
import numpy as np
import shapely

from loftsman.core.arrays import Floats, Vector
from loftsman.exports.lines.grid import Grid, GridLine
from loftsman.geometry.hull import Hull
from loftsman.geometry.meshes.appendages import exposed_meshes
from loftsman.geometry.meshes.mesh import Mesh
from loftsman.geometry.meshes.slices import section_at, slab_outline
from loftsman.geometry.meshes.triangulation import default_tolerance
from loftsman.geometry.patch import Patch, Side

ALONG, AROUND, ACROSS = 400, 120, 24  # samples of a patch: fore and aft, upward, and inboard
INSIDE = 1e-7  # of the length: a cut at a plumb end or a flat bottom is made this far inside


@dataclass(frozen=True, eq=False)
class Curves:
    """Each curve is points (n, 3). A cut may come in several pieces."""

    sections: dict[GridLine, list[Floats]]
    waterlines: dict[GridLine, list[Floats]]
    buttocks: dict[GridLine, list[Floats]]
    diagonals: dict[GridLine, list[Floats]]
    outline: list[Floats]
    sheer: Floats
    chines: list[Floats]
    rabbet: Floats
    deck: list[Floats]


def take_off(hull: Hull, grid: Grid) -> Curves:
    """Cut the shell, but not the deck, on every line of the grid, and trace its edges."""
    nets = [_net(patch) for patch in hull.patches if patch.kind != "deck"]

    blades = exposed_meshes(hull, default_tolerance(hull)) if hull.appendages else []

    def cut(normal: Vector, level: float) -> list[Floats]:
        pieces = _cut(nets, np.array(normal), level, INSIDE * hull.length)
        return pieces + ([] if normal[1] else _cut_appendages(blades, normal, level))

    outline = [_edge(side, end) for side in hull.sides for end in ("low-x", "high-x")]
    outline.append(_edge(hull.sides[0], "lower"))
    for blade in blades:
        rings = shapely.get_parts(slab_outline(blade, 1).boundary)
        outline += [np.insert(shapely.get_coordinates(ring), 1, 0.0, axis=1) for ring in rings]
    deck = []
    for closure in hull.closures:
        sides: list[Side] = ["lower", "upper", "low-x", "high-x"]
        edges = [_edge(closure, side) for side in sides]
        if closure.kind == "deck":
            deck.append(edges[1])
            outline += edges[2:]
        else:
            outline += edges[2:] if closure.kind == "end" else [edges[0], *edges[2:]]
    return Curves(
        sections={grid_line: cut((1, 0, 0), grid_line.level) for grid_line in grid.stations},
        waterlines={grid_line: cut((0, 0, 1), grid_line.level) for grid_line in grid.waterlines},
        buttocks={grid_line: cut((0, 1, 0), grid_line.level) for grid_line in grid.buttocks},
        diagonals={
            grid_line: cut((0, tan(grid_line.slope), 1), grid_line.level)
            for grid_line in grid.diagonals
        },
        outline=outline,
        sheer=_edge(hull.strakes[-1], "upper"),
        chines=[_edge(strake, "upper") for strake in hull.strakes[:-1]],
        rabbet=_edge(hull.strakes[0], "lower"),
        deck=deck,
    )


def _cut_appendages(blades: Sequence[Mesh], normal: Vector, level: float) -> list[Floats]:
    """Their sections or waterlines, on the side where y is positive."""
    axis, pieces = int(np.argmax(normal)), []
    for blade in blades:
        reach = float(np.abs(blade.vertices).max()) * 2
        side = (
            shapely.box(0, -reach, reach, reach)
            if axis == 0
            else shapely.box(-reach, 0, reach, reach)
        )
        found = section_at(blade, axis, level)
        lines = (
            [] if found.is_empty else shapely.get_parts(shapely.line_merge(found.boundary & side))
        )
        pieces += [np.insert(shapely.get_coordinates(line), axis, level, axis=1) for line in lines]
    return pieces


def _samples(patch: Patch) -> tuple[Floats, Floats]:
    """Even steps in each span, since the knots crowd where the surface bends."""
    counts = {"end": (ACROSS, AROUND), "bottom": (ALONG, ACROSS), "deck": (ALONG, ACROSS)}
    u, v = (
        np.unique(np.linspace(breaks[:-1], breaks[1:], count // len(breaks) + 3))
        for breaks, count in zip(
            (patch.u_breaks, patch.v_breaks), counts.get(patch.kind, (ALONG, AROUND)), strict=True
        )
    )
    return u, v


def _net(patch: Patch) -> tuple[Patch, Floats, Floats, Floats]:
    u, v = _samples(patch)
    return patch, u, v, patch.grid(u, v)


def _edge(patch: Patch, side: Side) -> Floats:
    """One side of a patch as close points: shape (n, 3)."""
    u, v = _samples(patch)
    return np.asarray(patch.edge(side)(u if side in ("lower", "upper") else v))


def _cut(
    nets: Sequence[tuple[Patch, Floats, Floats, Floats]], normal: Floats, level: float, tiny: float
) -> list[Floats]:
    """Where a plane cuts the patches, by marching squares: lines of shape (n, 3)."""
    fields = [points @ normal for *_, points in nets]
    middle = (min(field.min() for field in fields) + max(field.max() for field in fields)) / 2
    level += tiny if level < middle else -tiny
    pieces = []
    for (patch, u, v, _), field in zip(nets, fields, strict=True):
        if field.min() < level < field.max():
            for line in contourpy.contour_generator(v, u, field).lines(level):
                along_v, along_u = np.asarray(line).T
                pieces.append(patch.at(along_u, along_v))
    return pieces
