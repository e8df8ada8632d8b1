"""Frames, floors and bulkheads, from their two faces.

All three are cut alike: a ring that stands on the datum. They differ in how much of the ring
is filled in, and in where the waste is sawn off once she is planked.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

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
from loftsman.builders.common.framing.sizes import FramingSizes
from loftsman.builders.common.marking import label, polygons, ruled, scribed
from loftsman.builders.part import Label, Part
from loftsman.geometry.hull import Hull
from loftsman.geometry.meshes.blocks import bevelled, simplify_outline

Kind: TypeAlias = Literal["frame", "floor", "bulkhead"]

WEB = 0.5  # of a frame's width: the least wood left behind a notch
LIGAMENT = 0.3  # of a frame's width: the least wood left round a lightening hole


@dataclass(frozen=True, eq=False)
class Member:
    """A frame, floor or bulkhead in its place."""

    name: str
    kind: Kind
    faces: FrameFaces


def make_member(
    hull: Hull, member: Member, sizes: FramingSizes, deck: float, tolerance: float
) -> Part:
    """The blank covers both faces, whose outlines are marked. The solid is the finished part.

    `deck` is the thickness of a deck that lies within the hull's surface.
    """
    from loftsman.geometry.kernel.blocks import block_solid

    faces, hair = member.faces, HAIR * hull.length
    top = float(hull.bounds[1, 2]) + 3 * sizes.width if sizes.datum is None else sizes.datum
    head = min(face.head for face in faces.both)
    bodies = [with_mirror_image(with_legs(face, head, top)) for face in faces.both]
    cut_offs = [_cut_off(hull, member, face, sizes, deck) for face in faces.both]
    kept = [_below(line, hull) for line in cut_offs]

    opening = _opening(faces, bodies[0] & bodies[1], sizes, top)
    if member.kind != "frame":
        opening = _rounded(opening - (kept[0] | kept[1]), sizes.width / 4)
    finished = [
        simplify_outline(largest(without_slivers((body & keep) - opening, hair)), tolerance / 4)
        for body, keep in zip(bodies, kept, strict=True)
    ]
    holes = [] if member.kind == "bulkhead" else _lightening(finished[0] & finished[1], sizes)
    blank = shapely.union_all(finished if sizes.datum is None else bodies) - opening
    shape = simplify_outline(largest(blank - shapely.union_all(holes)), hair)

    block = bevelled(finished[0], finished[1], holes, faces.placing)
    on_wood = shape.buffer(-10 * hair)
    outlines = [
        with_mirror_image(face.notched).exterior - _above(face, hull, hair) for face in faces.both
    ]
    levels = {"Sheer": faces.station.sheer}
    if hull.waterline is not None:
        levels["LWL"] = hull.waterline
    on_sheer = np.allclose(shapely.get_coordinates(cut_offs[0])[:, 1], faces.station.sheer)
    marks = scribed([*outlines, *([] if on_sheer else cut_offs[:1])], on_wood, sizes.width / 20)
    return Part(
        member.name,
        member.kind,
        shape=shape,
        thickness=sizes.thickness,
        marks=(*marks, *ruled(shape, [0.0], levels.values())),
        labels=(
            label(member.name, largest(finished[0] & shape), sizes.width / 3),
            *level_labels(shape, levels, sizes.width / 6),
        ),
        frame=faces.frame,
        solid=block_solid(block),
        mesh=block.mesh(),
    )


def limber_hole(notched: Geometry, section: Polygon, radius: float) -> Polygon:
    """A hole at the lowest place where a half frame bears on the skin: beside the kelson."""
    points = shapely.get_coordinates(notched)
    on_edge = shapely.dwithin(section.exterior, shapely.points(points), 1e-4 * radius)
    low = points[on_edge & (points[:, 0] > 1e-4 * radius) | (points[:, 1] <= section.bounds[1])]
    if not len(low):
        return Polygon()
    return Point(low[np.argmin(low @ [0.1, 1.0])]).buffer(radius, quad_segs=8)


def with_legs(face: FrameFace, head: float, top: float) -> Geometry:
    """A half face carried plumb up to the datum, inside the inwale."""
    return face.notched | shapely.box(0, face.notched.bounds[3] - 1e-6 * head, head, top)


def _cut_off(
    hull: Hull, member: Member, face: FrameFace, sizes: FramingSizes, deck: float
) -> LineString:
    """The top of the finished part, carried right across the boat."""
    reach = 2 * hull.bounds[1, 1]
    level = face.sheer - deck
    if member.kind == "floor":
        floor = max(each.section.bounds[1] for each in member.faces.both) + sizes.floor_depth
        level = min(level, floor)
    if member.kind != "bulkhead":
        return LineString([(-reach, level), (reach, level)])
    patch = next(closure for closure in hull.closures if closure.kind == "deck")
    rows = patch.grid(np.linspace(0, 1, 401), np.linspace(0, 1, 17)).swapaxes(0, 1)
    half = np.array([[np.interp(face.x, row[:, 0], row[:, k]) for k in (1, 2)] for row in rows])
    half = np.concatenate([[[reach, half[0, 1]]], half]) - [0, deck]
    return LineString(np.concatenate([half, half[-2::-1] * [-1, 1]]))


def _below(line: LineString, hull: Hull) -> Polygon:
    points = shapely.get_coordinates(line)
    under = hull.bounds[0, 2] - hull.length
    return Polygon([*points, (points[-1, 0], under), (points[0, 0], under)])


def _above(face: FrameFace, hull: Hull, hair: float) -> Polygon:
    return shapely.box(-hull.length, face.sheer - hair, hull.length, face.sheer + hull.length)


def _opening(faces: FrameFaces, body: Geometry, sizes: FramingSizes, top: float) -> Geometry:
    """What is cut from the middle, leaving knees in the corners and a spall on the datum."""
    plumb = [
        with_mirror_image(with_legs(face, face.head, top) | face.section) for face in faces.both
    ]
    room = (plumb[0] & plumb[1]).buffer(-sizes.width) & body.buffer(-WEB * sizes.width)
    return _rounded(room, sizes.width / 2)


def _rounded(shape: Geometry, radius: float) -> Polygon:
    """The main part of a symmetrical shape that a disc of this radius can sweep."""
    pieces = polygons(shape.buffer(-radius).buffer(radius, quad_segs=8))
    central = [piece for piece in pieces if piece.bounds[0] < 0 < piece.bounds[2]]
    return largest(shapely.union_all(central))


def _lightening(wood: Geometry, sizes: FramingSizes) -> list[Polygon]:
    """Round holes in pairs, working out from the kelson, each as large as its place allows."""
    if not sizes.lightening:
        return []
    ligament = LIGAMENT * sizes.width
    radius, least = sizes.lightening / 2, min(sizes.lightening / 2, sizes.width / 4)
    _, bottom, side, top = wood.bounds
    heights = np.linspace(bottom, top, 200)
    holes: list[Polygon] = []
    y = (sizes.kelson.width / 2 if sizes.kelson else 0.0) + ligament + radius
    while y < side:
        spots = shapely.points(y, heights[shapely.contains_xy(wood, y, heights)])
        room = shapely.distance(wood.boundary, spots) - ligament
        if len(room) and room.max() >= least:
            centre, size = spots[np.argmax(room)], min(radius, float(room.max()))
            holes += [Point(at, centre.y).buffer(size, quad_segs=12) for at in (y, -y)]
        y += 2 * radius + 2 * ligament
    return holes


def level_labels(shape: Polygon, levels: dict[str, float], height: float) -> Sequence[Label]:
    """The name of each level line, just under it, wherever there is wood enough."""
    labels = []
    for text, level in levels.items():
        strip = shapely.box(0, level - 2 * height, shape.bounds[2], level) & shape
        if pieces := polygons(strip, 4 * height**2):
            labels.append(label(text, pieces[-1], height))
    return labels
