"""What is marked on a panel: where each part lands, ticks along its seams, and stitch holes."""

from collections.abc import Iterator

import numpy as np
import shapely
from contourpy import contour_generator
from shapely import Geometry, LineString, Polygon

from loftsman.builders.common.marking import label_beside, polygons
from loftsman.builders.panels.pieces import Piece
from loftsman.builders.panels.seams import Panel
from loftsman.builders.panels.skin import Shell
from loftsman.builders.panels.structure import Structure
from loftsman.builders.part import Label
from loftsman.core.arrays import Floats, unit_vectors
from loftsman.core.units import MILLIMETRE
from loftsman.geometry.meshes.mesh import Mesh
from loftsman.geometry.meshes.slices import free_edges
from loftsman.geometry.patch import Patch
from loftsman.geometry.plywood.bending import bend, unbend
from loftsman.geometry.polylines import lengths_along, points_at

_UNMARKED = ("fillet", "panel", "rubbing-strake")
TICKS = 16  # in the length of the boat
WIDEST_BORE = 3 * MILLIMETRE


def landing_marks(
    piece: Piece, structure: Structure, shape: Polygon, labels: list[Label]
) -> tuple[list[Geometry], list[Label]]:
    """The outline of everything that lands on its faces, and the labels with their names."""
    sizes, outlines = structure.layout.shell.sizes, []
    paired = {each.name for each in structure.pieces if each.paired}
    fillets = {each.name for each in structure.pieces if each.kind in _UNMARKED}
    for landing in structure.landings:
        others = set(landing.joint.parts) - {piece.name}
        if len(others) > 1 or others & fillets or not landing.contact.area:
            continue
        (name,), surface = others, landing.contact.surface
        sides = (1, -1) if name in paired and not piece.paired else (1,)
        for side in sides:
            for patch, is_outside in _on_its_faces(piece, surface, side, sizes.fit):
                outlines.append(patch.boundary)
                words = f"{name}, outside" if is_outside else name
                labels = labels + _name_beside(words, patch, sizes.size / 90, shape, labels)
    return outlines, labels


def _on_its_faces(
    piece: Piece, surface: Mesh, side: int, fit: float
) -> Iterator[tuple[Polygon, bool]]:
    """On the flat: what lies on a piece's faces of a surface, to starboard (1) or to port.

    With each is whether that is the outside of a panel. Of a blade, one face says all.
    """
    used, faces = np.unique(surface.faces, return_inverse=True)
    points, faces = surface.vertices[used] * [1, side, 1], faces.reshape(-1, 3)
    half = piece.stock.thickness / 2
    if isinstance(piece.lies, Patch):
        flat, ways = unbend(piece.lies, points), [1, -1]
    else:
        assert piece.lies is not None
        flat, ways = piece.lies.local(points) - [0, 0, half], [-1]
    for way in ways:
        lying = faces[(way * flat[faces, 2]).min(axis=1) > half - 3 * fit]
        if len(lying):
            edges = shapely.linestrings(flat[free_edges(lying), :2])
            area = shapely.build_area(shapely.union_all(edges, grid_size=fit / 100))
            for patch in polygons(area.simplify(fit / 4), 50 * fit**2):
                if patch.area > 2 * fit * patch.length:  # and not a mere edge
                    yield patch, way < 0 and len(ways) > 1


def _name_beside(
    name: str, patch: Polygon, height: float, shape: Polygon, others: list[Label]
) -> list[Label]:
    """To the right of a landing that runs across the panel, and on one that runs along it."""
    left, bottom, right, top = patch.bounds
    if right - left > top - bottom:
        x = left + 0.4 * (right - left)
        _, low, _, high = (patch & LineString([(x, bottom), (x, top)])).bounds
        line = np.array([(x, low), (x, high)])
        return (
            label_beside(name, line, min(height, 0.6 * (high - low)), shape, others)
            if high > low
            else []
        )
    rows = [patch & LineString([(left, y), (right, y)]) for y in np.linspace(bottom, top, 7)[1:-1]]
    line = np.array([(row.bounds[2], row.bounds[1]) for row in rows if not row.is_empty])
    return label_beside(name, line, height, shape, others) if len(line) > 1 else []


def centreline(piece: Piece, shape: Geometry) -> Geometry:
    """Of a panel that spans her."""
    assert isinstance(piece.lies, Patch)
    left, bottom, right, top = shape.bounds
    u, v = np.linspace(left, right, 40), np.linspace(bottom, top, 40)
    lines = contour_generator(v, u, piece.lies.grid(u, v)[..., 1]).lines(0.0)
    return shapely.MultiLineString([np.asarray(line)[:, ::-1] for line in lines]).simplify(1e-5)


def seam_marks(piece: Piece, shell: Shell, shape: Polygon) -> tuple[list[Geometry], list[Polygon]]:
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


def _seams_of(panel: Panel, shell: Shell, shape: Polygon) -> Iterator[tuple[Floats, Floats]]:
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
