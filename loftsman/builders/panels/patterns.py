"""Trim each flat sheet to where its middle meets the middle of the next.

Both sides of a seam are then one curve in the boat, so they come out the same length.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress, pairwise

import numpy as np
import shapely
from shapely import LineString, Polygon

from loftsman.builders.common.squaring import Squaring, square_up
from loftsman.builders.panels.sheets import PlySheet
from loftsman.core.arrays import Floats
from loftsman.geometry.hull import Hull
from loftsman.geometry.nearest import nearest_points
from loftsman.geometry.patch import Patch, Side
from loftsman.geometry.plywood.flattening import SIDES
from loftsman.geometry.polylines import extended

SITES = np.linspace(0, 1, 401)


@dataclass(frozen=True, eq=False)
class Border:
    """One edge of a sheet, at `SITES` along it.

    `outer` is the edge on the outside of the hull, and `angles` are how far the skin turns
    there. `flat` is the trimmed edge on the pattern, and `inward` the way into the sheet.
    `meets` names the sheet across it: its own name for its mirror image, or None.
    """

    outer: Floats
    angles: Floats
    flat: Floats
    inward: Floats
    meets: str | None


@dataclass(frozen=True, eq=False)
class Pattern:
    """A sheet's true shape. `layout` takes its flattened pieces to the same axes."""

    sheet: PlySheet
    layout: Squaring
    shape: Polygon
    borders: tuple[Border, ...]

    def seam_with(self, name: str) -> float:
        """The length of its edge that meets another sheet, on one side of the boat."""
        edge = self.shape.exterior.buffer(1e-7 * self.shape.length, 2)
        lines = [
            LineString(extended(h.flat, self.shape.length / 50))
            for h in self.borders
            if h.meets == name
        ]
        return float(shapely.union_all(lines).intersection(edge).length)


def pattern(sheet: PlySheet, sheets: Sequence[PlySheet], hull: Hull, thickness: float) -> Pattern:
    """`sheets` are all those of the skin."""
    outline = np.concatenate([piece.outline for piece in sheet.pieces])
    if sheet.kind == "end":
        layout = square_up(outline, 1 + 0j)
    else:
        start, stop = sheet.pieces[0].at([0.0, 1.0], 0.5) @ [1, 1j]
        layout = square_up(outline, None if sheet.paired else complex(stop - start))
    last = len(sheet.pieces) - 1
    by_side = [
        [_border(sheet, piece, side, sheets, hull, thickness, layout) for piece in pieces]
        for side, pieces in zip(SIDES, ([0], [last], range(last + 1), range(last + 1)), strict=True)
    ]
    lower, upper, start, stop = (
        np.concatenate([border.flat for border in side]) for side in by_side
    )
    real = [
        np.ptp(np.concatenate([h.outer for h in side]), axis=0).max() > thickness / 2
        for side in by_side
    ]
    ring = compress((lower, stop, upper[::-1], start[::-1]), (real[i] for i in (0, 3, 1, 2)))
    lines = [extended(line, 12 * thickness) for line in ring]
    lines += [np.array([a[-1], b[0]]) for a, b in pairwise([*lines, lines[0]])]
    if sheet.paired and sheet.kind == "skin":  # in a fine entry the two sides meet early
        lines += [
            extended(layout(line), 6 * thickness) for line in sheet.pieces[0].crossing(1, 0.0)
        ]
    noded = shapely.get_parts(shapely.union_all([LineString(line) for line in lines]))
    shape = max(shapely.get_parts(shapely.polygonize(noded)), key=lambda area: area.area)
    borders = tuple(
        border
        for side in by_side
        for border in side
        if np.ptp(border.outer, axis=0).max() > thickness
    )
    return Pattern(sheet, layout, Polygon(shape.exterior), borders)


def _border(
    sheet: PlySheet,
    piece: int,
    side: Side,
    sheets: Sequence[PlySheet],
    hull: Hull,
    thickness: float,
    layout: Squaring,
) -> Border:
    outside, flat = sheet.outside[piece], sheet.pieces[piece].flat
    lengthwise, far = side in ("lower", "upper"), side in ("upper", "high-x")
    u, v = (SITES, far + 0 * SITES) if lengthwise else (far + 0 * SITES, SITES)
    outer, normals = outside.at(u, v), outside.normals(u, v)
    onward = np.cross(normals, _tangents(outer)) * (1 if far != lengthwise else -1)

    others: list[tuple[str | None, Sequence[Patch]]] = [
        (s.name, s.outside) for s in sheets if s is not sheet
    ]
    others.append((None, [patch for patch in hull.closures if patch.kind == "deck"]))
    mirror = np.where(outer[:, [1]] < 0, [1, -1, 1], 1)
    probes = (outer * mirror)[[120, 280]]
    gaps = [np.abs(nearest_points(patches, probes).distances).max() for _, patches in others]
    name, patches = others[int(np.argmin(gaps))]
    beyond, flush = nearest_points(patches, outer * mirror).normals * mirror, name is None
    if min(gaps) > thickness / 20:  # it runs into the side of a stem or keel
        name, beyond, flush = None, np.array([[0.0, 1.0, 0.0]]), False
    cosines, sines = (beyond * normals).sum(axis=1), (beyond * onward).sum(axis=1)
    angles = np.arctan2(sines, cosines)
    # The deck lies on top of the sheer, so there the sheet ends flush with it.
    trim = -cosines / np.maximum(sines, 0.2) if flush else np.tan(angles / 2)
    trim = thickness / 2 * np.clip(trim, -4, 4)
    if sheet.kind == "deck":
        name, trim = None, 0 * trim
    elif name is None and not flush and not sheet.paired:
        # The nose of a flat bottom ends where the middles of the sides do.
        corner = np.abs(outer[:1] * [0, 1, 0]) + outer[:1] * [1, 0, 1]
        side_normal = nearest_points(
            [s.outside[0] for s in sheets if s.paired][:1], corner
        ).normals[0]
        mitre = np.linalg.lstsq(np.array([side_normal, normals[0], beyond[0]]), np.ones(3))[0]
        trim = thickness / 2 * np.clip(onward @ mitre, -10, 10)
    elif sheet.paired and outer[:, 1].max() < thickness / 2:
        name, angles = sheet.name, 2 * np.arcsin(np.clip(np.abs(normals[:, 1]), 0, 1))
        trim = np.maximum(trim, 0)  # on a flat floor nothing else would stop it at the centreline
    edge = layout(flat.at(u, v))
    by_u, by_v = (flat.at(0.5, 0.5, du, 1 - du)[:2] @ [1, 1j] for du in (1, 0))
    hand = np.sign((by_v / by_u).imag) * (1 if far != lengthwise else -1)
    inward = hand * _tangents(edge)[:, ::-1] * [-1, 1]
    return Border(outer, angles, edge + trim[:, None] * inward, inward, name)


def _tangents(line: Floats) -> Floats:
    steps = np.gradient(line, axis=0, edge_order=2)
    return np.asarray(steps / np.maximum(np.linalg.norm(steps, axis=1, keepdims=True), 1e-30))
