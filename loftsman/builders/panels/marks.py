"""What is marked on a panel: where each part lands, ticks along its seams, and stitch holes."""

from collections.abc import Iterator

import numpy as np
import shapely
from contourpy import contour_generator
from shapely import Geometry, LineString, Polygon

from loftsman.builders.panels.seams import Panel
from loftsman.builders.panels.skin import PlywoodShell
from loftsman.builders.structure.pieces import Piece
from loftsman.core.arrays import Floats, unit_vectors
from loftsman.core.units import MILLIMETRE
from loftsman.geometry.patch import Patch
from loftsman.geometry.plywood.bending import bend
from loftsman.geometry.polylines import lengths_along, points_at

TICKS = 16  # in the length of the boat
WIDEST_BORE = 3 * MILLIMETRE


def centreline(piece: Piece, shape: Geometry) -> Geometry:
    """Of a panel that spans her."""
    assert isinstance(piece.lies, Patch)
    left, bottom, right, top = shape.bounds
    u, v = np.linspace(left, right, 40), np.linspace(bottom, top, 40)
    lines = contour_generator(v, u, piece.lies.grid(u, v)[..., 1]).lines(0.0)
    return shapely.MultiLineString([np.asarray(line)[:, ::-1] for line in lines]).simplify(1e-5)


def seam_marks(
    piece: Piece, shell: PlywoodShell, shape: Polygon
) -> tuple[list[Geometry], list[Polygon]]:
    """Ticks and holes. They are counted on the seam in the boat, so both its sides get the same."""
    sizes, length = shell.sizes, shell.hull.length
    panel = next((each for each in shell.panels if each.name == piece.name), None)
    inset, bore = max(2 * sizes.skin, length / 500), min(sizes.skin / 2, WIDEST_BORE)
    ticks: list[Geometry] = []
    holes: list[Polygon] = []
    for points, into in () if panel is None else _seams_of(panel, shell, shape):
        assert panel is not None
        ticks += list(
            shapely.linestrings(_steps_in(panel, shape, points, into, length / TICKS, inset, 0.0))
        )
        stitches = (
            _steps_in(panel, shape, points, into, sizes.stitches, inset, 0.5)
            if sizes.stitches
            else ()
        )
        for centre in (shapely.Point(step[1]) for step in stitches):
            is_clear = not holes or shapely.distance(holes, centre).min() > 2 * bore
            if is_clear and shape.contains(centre.buffer(2 * bore)):
                holes.append(centre.buffer(bore / 2, 4))
    return ticks, holes


def _seams_of(panel: Panel, shell: PlywoodShell, shape: Polygon) -> Iterator[tuple[Floats, Floats]]:
    """Points along each seam, and the way into the panel from each. Both are (n, 3)."""
    for seam in shell.seams:
        for side in (1,) if panel.sheet.paired else (1, -1):
            if panel in (seam.lower, seam.upper):
                into = seam.down if seam.lower is panel else seam.up
                yield seam.points * [1, side, 1], into * [1, side, 1]
    if not panel.sheet.paired or shell.sizes.chine is not None:
        return
    # Where it meets its twin, along her keel and up her stem.
    ring = shapely.get_coordinates(
        shapely.orient_polygons(shape).exterior.segmentize(2 * shell.sizes.skin)
    )[:-1]
    near = bend(panel.surface, ring, shell.sizes.skin / 2)[:, 1] < shell.sizes.fillet / 2
    ring, near = (np.roll(each, -int(np.argmin(near)), axis=0) for each in (ring, near))
    breaks = np.flatnonzero(np.diff(near)) + 1
    for run, meets in zip(np.split(ring, breaks), np.split(near, breaks), strict=True):
        if meets[0] and len(run) > 3:
            inward = unit_vectors(np.gradient(run, axis=0))[:, ::-1] * [-1, 1]
            points = bend(panel.surface, run, 0.0)
            yield (
                points,
                unit_vectors(bend(panel.surface, run + shell.sizes.skin * inward, 0.0) - points),
            )


def _steps_in(
    panel: Panel,
    shape: Polygon,
    points: Floats,
    into: Floats,
    spacing: float,
    inset: float,
    phase: float,
) -> Floats:
    """Evenly spaced steps in from an edge, of shape (n, 2, 2)."""
    count = int(np.ceil(lengths_along(points)[-1] / spacing - 1e-6))
    shares = (np.arange(0 if phase else 1, count) + phase) / count
    if not len(shares):
        return np.empty((0, 2, 2))
    spots, further = points_at(points, shares), points_at(points + inset * into, shares)
    flat = panel.flat(spots)
    inward = unit_vectors(panel.flat(further) - flat)
    edge = shapely.get_coordinates(shapely.shortest_line(shape.exterior, shapely.points(flat)))[::2]
    return np.stack([edge, edge + inset * inward], axis=1)


def plotting_points(name: str, shape: Polygon, spacing: float) -> list[tuple[float | str, ...]]:
    """Rows of (panel, what, along, up): each corner, and both edges at even steps along."""
    shape = shape.simplify(shape.length / 1e5)
    left, bottom, right, top = shape.bounds
    ring = shapely.get_coordinates(shape.exterior)[:-1] @ [1, 1j]
    turns = np.abs(np.angle((np.roll(ring, -1) - ring) / (ring - np.roll(ring, 1))))
    rows = [("corner", float(p.real), float(p.imag)) for p in ring[turns > np.radians(10)]]
    for x in (x for x in np.arange(spacing, right, spacing).tolist() if x > left):
        _, low, _, high = (shape & LineString([(x, bottom), (x, top)])).bounds
        rows += [("lower edge", x, low), ("upper edge", x, high)]
    return [(name, *row) for row in sorted(rows, key=lambda row: row[1:])]
