"""One mould: its outline, marks and solid."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import shapely
from shapely import Geometry, LineString, Point, Polygon

from loftsman.builders.common.framing.faces import (
    HAIR,
    FrameFace,
    FrameFaces,
    largest,
    with_mirror_image,
    without_slivers,
)
from loftsman.builders.common.framing.frames import with_legs
from loftsman.builders.common.framing.notches import ALONG, Stringer
from loftsman.builders.common.framing.sizes import Scantling
from loftsman.builders.common.marking import LETTER_WIDTH, label, polygons, ruled, scribed
from loftsman.builders.moulds.shell import PlankedShell
from loftsman.builders.moulds.sizes import PlankedSizes
from loftsman.builders.moulds.strongback import Stood
from loftsman.builders.part import Label
from loftsman.builders.structure.pieces import Piece, Stock, athwart, fitted
from loftsman.core.arrays import Floats
from loftsman.geometry.hull import Hull
from loftsman.geometry.meshes.blocks import bevelled, simplify_outline
from loftsman.geometry.meshes.booleans import as_manifold
from loftsman.geometry.meshes.extrusion import prism
from loftsman.geometry.polylines import lengths_along


@dataclass(frozen=True, eq=False)
class Markings:
    """Each waterline's name by its z, the y of each buttock, and each seam in space."""

    waterlines: Mapping[float, str] = field(default_factory=dict)
    buttocks: Sequence[float] = ()
    seams: Sequence[Floats] = ()


def make_mould(
    name: str,
    faces: FrameFaces,
    shell: PlankedShell,
    datum: float,
    markings: Markings,
    taken: Sequence[Piece],
) -> Stood:
    """It is cut to its station face. Wherever the other face is the smaller, that is marked."""
    hull, sizes, settings = shell.hull, shell.sizes, shell.brief.settings
    hair, tolerance = HAIR * hull.length, sizes.tolerance

    def laid(half: Geometry) -> Geometry:
        """In the part's own axes, whose x may run against the hull's y."""
        if settings.halves:
            return shapely.transform(half, lambda points: points * [faces.sense, 1])
        return shapely.union_all([half, shapely.transform(half, lambda points: points * [-1, 1])])

    head = min(face.head for face in faces.both)
    near, far = (with_legs(face, head, datum) for face in faces.both)
    near, far = (
        largest(without_slivers(laid(half) if settings.halves else with_mirror_image(half), hair))
        for half in (near, near & far)
    )
    holes = []
    if settings.hollow is not None:
        radius = settings.hollow / 2
        room = far.buffer(-settings.hollow - radius).buffer(radius, quad_segs=8)
        holes = [simplify_outline(Polygon(hole.exterior), tolerance / 4) for hole in polygons(room)]
    shape = simplify_outline(largest(near - shapely.union_all(holes)), hair)
    block = bevelled(
        simplify_outline(near, tolerance / 4),
        simplify_outline(far, tolerance / 4),
        holes,
        faces.placing,
    )

    levels: dict[float, str] = {}
    for z, text in (
        (hull.waterline, "LWL"),
        (faces.station.sheer, "Sheer"),
        *markings.waterlines.items(),
    ):
        if z is not None and shape.bounds[1] < z < shape.bounds[3]:
            levels.setdefault(round(z, 7), text)
    buttocks = np.unique([0.0, *markings.buttocks, *np.negative(markings.buttocks)])
    ticks = [laid(tick) for tick in _seam_ticks(faces.station, markings.seams, sizes)]
    marks = scribed([far.exterior, *ticks], shape.buffer(-10 * hair), sizes.foot / 20)
    plane = athwart(faces.station.x, faces.sense)
    blank = prism(
        plane, shape.buffer(tolerance, 1, join_style="mitre"), -sizes.mould, 2 * sizes.mould
    )
    piece = Piece(
        name,
        "mould",
        fitted(as_manifold(block.mesh()), blank, taken),
        Stock("", "sheet", sizes.mould),
        "moulds.at",
        plane,
        paired=settings.halves,
        role="jig",
        moves=True,
        scribed=False,
        waste=shape,
        marks=(*marks, *ruled(shape, buttocks, sorted(levels))),
        labels=_labels(label(name, shape, sizes.foot), shape, levels, sizes.foot / 3),
    )
    low, high = sorted(face.x for face in faces.both)
    return Stood(piece, (low, high), head)


def _labels(
    title: Label, shape: Polygon, levels: Mapping[float, str], height: float
) -> tuple[Label, ...]:
    """The title, and each level's name just under its line. The first named get the best room."""
    labels, free = [title], shape - _ground(title)
    for z, text in levels.items():
        gap = min((z - other for other in levels if other < z), default=np.inf)
        tries = _places_under(text, z, min(max(gap / 2, height / 2), height), shape)
        if words := next((words for words in tries if free.contains(_ground(words))), None):
            labels.append(words)
            free -= _ground(words).buffer(height / 4, join_style="mitre")
    return tuple(labels)


def _places_under(text: str, z: float, tallest: float, shape: Polygon) -> Iterator[Label]:
    """Outward from beside the centreline, then across it, as in a forefoot; and then smaller."""
    for height in (tallest, 0.7 * tallest, 0.5 * tallest):
        beside = height * (LETTER_WIDTH * len(text) + 1) / 2
        outward = np.arange(beside, np.abs(shape.bounds[::2]).max(), 2 * tallest)
        for y in (*np.outer(outward, [1, -1]).ravel().tolist(), 0.0):
            yield Label(text, (y, z - 0.9 * height), height)


def _ground(words: Label) -> Polygon:
    """The wood that a label covers."""
    reach = np.array([LETTER_WIDTH * len(words.text), 1.0]) * words.height / 2
    return shapely.box(*(words.at - reach), *(words.at + reach))


def _seam_ticks(face: FrameFace, seams: Sequence[Floats], sizes: PlankedSizes) -> list[LineString]:
    """A tick in from the edge, square beneath each seam that crosses the station."""
    ticks, edge = [], face.section.exterior
    for seam in seams:
        beyond = seam[:, 0] > face.x
        for index in np.flatnonzero(beyond[1:] != beyond[:-1]):
            a, b = seam[index : index + 2]
            at = edge.project(Point((a + (b - a) * (face.x - a[0]) / (b[0] - a[0]))[1:]))
            steps = np.array([-1, 0, 1]) * sizes.foot / 50
            before, spot, after = shapely.get_coordinates(
                shapely.line_interpolate_point(edge, (at + steps) % edge.length)
            )
            square = (after - before)[::-1] * [-1, 1] / np.linalg.norm(after - before)
            ticks.append(LineString(spot + np.outer([-1, 1], square) * sizes.foot / 2))
    return ticks


def ribbands(hull: Hull, deduction: float, size: Scantling, count: int) -> list[Stringer]:
    """Let in flush with the moulds' edges, at even shares of the girth."""
    round_her = np.linspace(0, 1, 60)
    points = np.concatenate([s.grid(ALONG, round_her) for s in hull.strakes], axis=1)
    normals = np.concatenate([s.normal_grid(ALONG, round_her) for s in hull.strakes], axis=1)
    shares = np.arange(1, count + 1) / (count + 1)
    found = []
    for section in np.concatenate([points, -normals], axis=-1):
        girths = lengths_along(section[:, :3])
        found.append([np.interp(shares * girths[-1], girths, column) for column in section.T])
    spans = np.tile([-size.width / 2, size.width / 2], (len(ALONG), 1))
    stringers = []
    for run in np.moveaxis(np.array(found), 2, 0):
        inward, tangents = run[:, 3:], np.gradient(run[:, :3], axis=0)
        tangents /= np.linalg.norm(tangents, axis=1, keepdims=True)
        line, up = run[:, :3] + deduction * inward, np.cross(inward, tangents)
        stringers.append(Stringer(line, tangents, inward, up, spans, size.thickness))
    return stringers
