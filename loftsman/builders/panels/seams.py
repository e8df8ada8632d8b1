"""Each panel as a surface on its flat stock, and the seams where two meet."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely
from shapely import Geometry, Polygon

from loftsman.builders.common.framing.faces import largest
from loftsman.builders.common.squaring import Squaring, square_up
from loftsman.builders.panels.sheets import PlySheet
from loftsman.builders.structure.battens import SITES
from loftsman.core.arrays import Floats, unit_vectors
from loftsman.geometry.patch import Patch
from loftsman.geometry.plywood.bending import sheet_surface, unbend
from loftsman.geometry.polylines import lengths_along

FITTED = (300, 33)  # points along and across a sheet, that its surface is fitted to


@dataclass(frozen=True, eq=False)
class Panel:
    """A sheet, bent to its `surface`. `outline` is the hull's own edges, on the flat.

    `layout` takes the sheet's flattened pieces to the same axes.
    """

    sheet: PlySheet
    surface: Patch
    outline: Polygon
    layout: Squaring

    @property
    def name(self) -> str:
        return self.sheet.name

    def flat(self, points: Floats) -> Floats:
        """Where points (n, 3) on it or near it lie on the flat: shape (n, 2)."""
        return unbend(self.surface, points)[:, :2]


@dataclass(frozen=True, eq=False)
class Seam:
    """Where two panels meet on the starboard side. Each array has a row for each of `SITES`.

    `points` are on the outside. `up` and `down` lead square from the seam into each panel, and
    `inward` is square to the upper one. `turns` are how far the skin turns, in radians: positive
    where the seam stands out.
    """

    lower: Panel
    upper: Panel
    points: Floats
    up: Floats
    down: Floats
    inward: Floats
    turns: Floats

    @property
    def length(self) -> float:
        return float(lengths_along(self.points)[-1])

    def set_back(self, thickness: float) -> Floats:
        """How far short of the seam the inner faces meet."""
        return np.asarray(thickness * np.tan(np.clip(self.turns, 0, np.radians(150)) / 2))

    def corners(self, thickness: float) -> Floats:
        """Where the inner faces meet: shape (n, 3)."""
        along = thickness * np.tan(np.clip(self.turns, -2.6, 2.6) / 2)
        return np.asarray(self.points + thickness * self.inward + along[:, None] * self.up)


def panel_of(sheet: PlySheet, margin: float, tolerance: float) -> Panel:
    """Its surface runs on past its edges by a margin."""
    edges = np.concatenate([piece.outline for piece in sheet.pieces])
    if sheet.kind == "end":
        layout = square_up(edges, 1 + 0j)
    else:
        start, stop = sheet.pieces[0].at([0.0, 1.0], 0.5) @ [1, 1j]
        layout = square_up(edges, None if sheet.paired else complex(stop - start))
    counts = (FITTED[1], FITTED[1]) if sheet.kind == "end" else FITTED
    u, v = (np.linspace(0, 1, count) for count in counts)
    flat = np.concatenate([layout(p.flat.grid(u, v)[..., :2]).reshape(-1, 2) for p in sheet.pieces])
    points = np.concatenate([piece.surface.grid(u, v).reshape(-1, 3) for piece in sheet.pieces])
    rings = [shapely.make_valid(Polygon(layout(piece.outline))) for piece in sheet.pieces]
    outline = shapely.union_all(shapely.buffer(rings, margin / 1000, quad_segs=1))
    return Panel(sheet, sheet_surface(flat, points, margin, tolerance), largest(outline), layout)


def seams_between(panels: list[Panel]) -> list[Seam]:
    """`panels` are those that run fore and aft, from the bottom up."""
    seams = []
    for lower, upper in pairwise(panels):
        strake = upper.sheet.outside[0]
        tangents = unit_vectors(strake.edge("lower")(np.clip(SITES, 1e-4, 1 - 1e-4), 1))
        above, below = strake.normals(SITES, 0.0), lower.sheet.outside[0].normals(SITES, 1.0)
        up, down = np.cross(tangents, above), np.cross(below, tangents)
        turns = np.arctan2(-(below * up).sum(axis=1), (below * above).sum(axis=1))
        seams.append(Seam(lower, upper, strake.at(SITES, 0.0), up, down, -above, turns))
    return seams


def beyond(panel: Panel, points: Floats, into: Floats, short: Floats, reach: float) -> Geometry:
    """What lies, on the flat, beyond an edge that stops `short` of some points of a seam.

    `into` leads from each of them into the panel. The strip runs on by `reach` each way.
    """
    sides = [1.0] if panel.sheet.paired else [1.0, -1.0]
    strips = []
    for side in sides:
        flat = panel.flat(points * [1, side, 1])
        inward = unit_vectors(panel.flat((points + reach / 100 * into) * [1, side, 1]) - flat)
        inner, outer = flat + short[:, None] * inward, flat - reach * inward
        ends = reach * unit_vectors(np.array([flat[0] - flat[2], flat[-1] - flat[-3]]))
        inner, outer = (np.vstack([e[0] + ends[0], e, e[-1] + ends[1]]) for e in (inner, outer))
        quads = np.stack([inner[:-1], inner[1:], outer[1:], outer[:-1]], axis=1)
        strips += list(shapely.convex_hull(shapely.multipoints(quads)))
    return shapely.union_all(shapely.buffer(strips, reach * 1e-6, quad_segs=1, join_style="mitre"))
