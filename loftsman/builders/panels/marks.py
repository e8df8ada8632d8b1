"""A pattern as a part: its marks and holes, and the points to plot it by."""

from collections.abc import Sequence

import numpy as np
import shapely
from shapely import LineString, Polygon

from loftsman.builders.common.marking import label, label_beside, scribed
from loftsman.builders.panels.patterns import Border, Pattern
from loftsman.builders.panels.settings import PanelSettings
from loftsman.builders.part import Part
from loftsman.core.arrays import Floats
from loftsman.geometry.kernel import solid as solids
from loftsman.geometry.meshes.plates import plate, plate_mesh

TICKS = 16  # in the length of the boat


def panel_part(
    pattern: Pattern, lines: Sequence[tuple[str, float]], settings: PanelSettings, length: float
) -> Part:
    """`lines` are the names and x of the stations and frames. `length` is the boat's."""
    sheet, true = pattern.sheet, pattern.shape.simplify(length / 400_000)
    shape = (
        true.buffer(settings.allowance, join_style="mitre", mitre_limit=2)
        if settings.allowance
        else true
    )
    marks = [shapely.get_coordinates(true.exterior)] if settings.allowance else []
    size, room = length / 250, true.buffer(-length / 1e5)
    labels = [label(sheet.name, true, 3 * size)]

    def crossings(axis: int, level: float) -> tuple[Floats, ...]:
        found = [line for piece in sheet.pieces for line in piece.crossing(axis, level)]
        return scribed(
            [LineString(pattern.layout(a)).simplify(size / 200) for a in found], room, size
        )

    for name, x in lines if sheet.kind != "end" else ():
        found = crossings(0, x)
        marks += found
        labels += label_beside(name, found[0], size, true, labels) if found and name else []
    if not sheet.paired:
        marks += crossings(1, 1e-9 * length)

    inset, bore = max(2 * settings.thickness, length / 500), min(settings.thickness / 2, 0.003)
    holes: list[Polygon] = []
    for border in (border for border in pattern.borders if border.meets):
        ticks = _along(border, true, length / TICKS, inset, middles=False)
        marks += scribed(shapely.linestrings(ticks), room) if len(ticks) else ()
        stitches = (
            _along(border, true, settings.stitches, inset, middles=True)
            if settings.stitches
            else ticks[:0]
        )
        for centre in shapely.points(stitches[:, 1]):
            clear = not holes or shapely.distance(holes, centre).min() > 2 * bore
            if clear and true.contains(centre.buffer(2 * bore)):
                holes.append(centre.buffer(bore / 2, 4))

    faces = plate(sheet.outside, sheet.inside)
    return Part(
        sheet.name,
        "panel",
        quantity=2 if sheet.paired else 1,
        shape=Polygon(shape.exterior, [hole.exterior for hole in holes]),
        thickness=settings.thickness,
        marks=tuple(marks),
        labels=tuple(labels),
        solid=solids.enclosed(faces),
        mesh=plate_mesh(faces),
        material="plywood",
        mirrored=sheet.paired,
        grain=True,
    )


def _along(border: Border, shape: Polygon, spacing: float, inset: float, middles: bool) -> Floats:
    """Evenly spaced steps in from an edge, of shape (n, 2, 2).

    They are counted on the seam in the boat, so its two sides get the same.
    """
    runs = np.concatenate([[0], np.cumsum(np.linalg.norm(np.diff(border.outer, axis=0), axis=1))])
    count = int(np.ceil(runs[-1] / spacing - 1e-6))
    shares = (np.arange(count) + 0.5) / count if middles else np.arange(1, count) / count
    points, inward = (
        np.column_stack([np.interp(shares * runs[-1], runs, column) for column in rows.T])
        for rows in (border.flat, border.inward)
    )
    # At a keel or stem the edge has been cut back to the centre plane.
    edge = shapely.get_coordinates(shapely.shortest_line(shape.exterior, shapely.points(points)))[
        ::2
    ]
    return np.stack([edge, edge + inset * inward], axis=1)


def plotting_points(pattern: Pattern, spacing: float) -> list[tuple[float | str, ...]]:
    """Rows of (panel, what, along, up): each corner, and both edges at even steps along."""
    shape = pattern.shape.simplify(pattern.shape.length / 1e6)
    left, bottom, right, top = shape.bounds
    ring = shapely.get_coordinates(shape.exterior)[:-1] @ [1, 1j]
    turns = np.abs(np.angle((np.roll(ring, -1) - ring) / (ring - np.roll(ring, 1))))
    rows = [("corner", float(p.real), float(p.imag)) for p in ring[turns > np.radians(10)]]
    for x in (x for x in np.arange(spacing, right, spacing).tolist() if x > left):
        _, low, _, high = (shape & LineString([(x, bottom), (x, top)])).bounds
        rows += [("lower edge", x, low), ("upper edge", x, high)]
    return [(pattern.sheet.name, *row) for row in sorted(rows, key=lambda row: row[1:])]
