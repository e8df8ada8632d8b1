"""Fair the hull's edges, and join them up into the borders of its strakes."""

from dataclasses import dataclass, replace

import numpy as np

from loftsman.core.arrays import Bools, Floats
from loftsman.core.errors import InputError
from loftsman.geometry.lofting.curves import (
    SAME,
    Battens,
    Edge,
    Projection,
    Slip,
    fair_line,
    fair_outline,
    projection_for,
)
from loftsman.geometry.lofting.vouching import is_borne_out
from loftsman.geometry.reading.model import Reading
from loftsman.geometry.reading.nodes import Node
from loftsman.geometry.reading.table import BOW, STERN
from loftsman.offsets.model import Role

SAME_PLACE = 1e-3  # of her length: an edge that ends this near a corner of the profile ends there
SHORTEST_RABBET = 0.05
LONGEST_STEM = 0.25  # a corner further than this from the end of a strake is not its forefoot


@dataclass(frozen=True)
class Edges:
    """`lines` are the rabbet, each seam and the sheer, from the bottom up.

    `profile` is the rabbet carried on up any stems. `used` marks the rows of the table
    that went into them.
    """

    lines: tuple[Edge, ...]
    profile: Edge
    used: Bools
    slips: tuple[Slip, ...]


def fair_edges(reading: Reading) -> Edges:
    edges = _edges(reading)
    # To believe one offset may throw the blame on the next.
    while borne_out := {slip.row for slip in edges.slips if is_borne_out(reading, slip)}:
        if borne_out <= reading.table.vouched:
            break
        table = replace(reading.table, vouched=reading.table.vouched | borne_out)
        reading = replace(reading, table=table)
        edges = _edges(reading)
    return _with_transom_slips(reading, edges)


def _with_transom_slips(reading: Reading, edges: Edges) -> Edges:
    """On a raked transom a wrong height has also put its point in the wrong place fore and aft."""
    table, moved = reading.table, {}
    for number, end in enumerate(reading.ends):
        for slip in edges.slips:
            given = table.xyz[slip.row]
            if end.face and end.face.rake and slip.row in end.column and slip.fair[2] != given[2]:
                corners = np.array([line.end(number) for line in edges.lines])
                corner = corners[np.abs(corners - slip.fair)[:, 2].argmin()]
                moved[slip.row] = corner[0], Slip(slip.row, np.append(given[:2], corner[2]))
    if not moved:
        return edges

    def mended(nodes: tuple[Node, ...]) -> tuple[Node, ...]:
        return tuple(
            replace(n, x=moved[n.source][0], z=np.nan) if n.source in moved else n for n in nodes
        )

    profile = reading.profile
    edges = _edges(
        replace(
            reading,
            seams=tuple(replace(seam, nodes=mended(seam.nodes)) for seam in reading.seams),
            profile=replace(profile, nodes=mended(profile.nodes), sheer=mended(profile.sheer)),
        )
    )
    return replace(edges, slips=(*(slip for _, slip in moved.values()), *edges.slips))


def _edges(reading: Reading) -> Edges:
    table, ends = reading.table, reading.ends
    projection, heads = projection_for(table), list(reading.profile.sheer)
    battens, slips = fair_line(table, heads, "sheer")
    sheer = battens.edge(*(_end_of(reading, battens, heads, end) for end in (BOW, STERN)))

    nodes, clear = list(reading.profile.nodes), reading.profile.clear
    for end, inward in ((BOW, 1), (STERN, -1)):
        if ends[end].face is None:
            head = sheer.end(end)
            place = projection.place(head)
            nodes = [
                n for n in nodes if not inward * (projection.place(n.point) - place) < SAME_PLACE
            ]
            if all(inward * (n.x - head[0]) > (-SAME if n.spread else SAME_PLACE) for n in nodes):
                # Nothing says that the stem stands out beyond its head, so it must not.
                plumb = np.linspace((head[0], np.nanmin(table.xyz[:, 2])), head[::2], 25)[:-1]
                clear = np.concatenate([clear, plumb])
            nodes.append(Node(*head.tolist()))
    profile, found = fair_outline(table, nodes, clear, (ends[0].face, ends[1].face))
    slips += found

    seams = []
    for number in range(len(reading.seams)):
        seam, found = _seam(reading, number, profile)
        seams.append(seam)
        slips += found

    lowest = [*seams, sheer][0]
    feet = [_foot(reading, profile, lowest.end(end), end, projection) for end in (BOW, STERN)]
    if feet[1] - feet[0] < SHORTEST_RABBET:
        raise InputError(
            f"{table.offsets.source}: the keel line meets the lines above it amidships. "
            "Check offsets.heights, offsets.chines and offsets.ignore."
        )
    used = table.having(Role.SHEER, Role.CHINE, Role.RABBET)
    taken = (*nodes, *heads, *reading.keel, *(n for seam in reading.seams for n in seam.nodes))
    used[[node.source for node in taken if node.source is not None and not table.is_scan]] = True
    return Edges((profile.between(projection, *feet), *seams, sheer), profile, used, tuple(slips))


def _end_of(reading: Reading, battens: Battens, nodes: list[Node], end: int) -> float:
    face = reading.ends[end].face
    return nodes[-end].x if face is None else battens.meets(face, nodes[-end].x)


def _seam(reading: Reading, number: int, profile: Edge) -> tuple[Edge, list[Slip]]:
    """A seam, from transom or stem to transom or stem, however short its offsets stop."""
    table, name = reading.table, reading.seams[number].name
    nodes = sorted(reading.seams[number].nodes, key=lambda node: node.x)
    battens, slips = fair_line(table, nodes, name)
    slipped = {slip.row for slip in slips}
    for end, inward in ((BOW, 1), (STERN, -1)):
        aim, face = reading.profile.landings.get((number, end)), reading.ends[end].face
        if aim is None and face is not None:
            at = battens(battens.meets(face, float(end)))
            if at[2] >= profile.end(end)[2] - table.tolerance:
                continue
        if not nodes:
            break
        if aim is None or aim.source in slipped:
            on_stem = _landing(profile, battens, nodes[-end].x, end)
        else:
            on_stem = aim.point
        point = _on_profile(profile, on_stem, projection_for(table))
        nodes = [node for node in nodes if inward * (node.x - point[0]) > 2 * SAME_PLACE]
        nodes.insert(len(nodes) * end, replace(Node(*point.tolist()), corner=True))
    if len(nodes) < 2:
        raise InputError(f"{table.offsets.source}: the chine {name!r} needs at least two stations.")
    battens, slips = fair_line(table, nodes, name)
    span = [
        nodes[-e].x if nodes[-e].corner else _end_of(reading, battens, nodes, e) for e in (0, 1)
    ]
    return battens.edge(*span), slips


def _landing(profile: Edge, line: Battens, x: float, end: int) -> Floats:
    """Where a line, carried on from x, first crosses the profile; else the stemhead."""
    points = profile.points[:: 1 if end else -1]
    points = points[(points[:, 0] >= x - SAME_PLACE) if end else (points[:, 0] <= x + SAME_PLACE)]
    above = points[points[:, 2] >= line(points[:, 0])[:, 2]]
    return np.asarray(above[0]) if len(above) else profile.end(end)


def _on_profile(profile: Edge, point: Floats, projection: Projection) -> Floats:
    """The point of the profile that a node stands for: a corner, if there is one close by."""
    place = projection.place(point)
    corners = [projection.place(run[i]) for run in profile.runs for i in (0, -1)]
    nearest = min(corners, key=lambda corner: abs(corner - place))
    is_near = abs(nearest - place) < SAME_PLACE
    return np.asarray(
        profile.curve(projection)(nearest if is_near else np.clip(place, corners[0], corners[-1]))
    )


def _foot(
    reading: Reading, profile: Edge, above: Floats, end: int, projection: Projection
) -> float:
    """The place on the profile where the rabbet ends and the end of the lowest strake begins.

    That is the forefoot if it is a corner. A rounded stem has no such place, so there the
    rabbet runs on up to the line above, and the strake comes to a point.
    """
    place, inward = projection.place(above), -1 if end else 1
    on_stem = np.abs(profile.curve(projection)(place) - above).max() < 1e-5
    if reading.ends[end].face is not None and not on_stem:
        return projection.place(profile.end(end))
    corners = [r[0] for r in profile.runs[1:] if inward * (r[0, 0] - above[0]) < LONGEST_STEM]
    # The end of a strake lies on the centreline: a corner of a flat bottom is not in it.
    corners = [corner for corner in corners if corner[1] <= reading.table.narrow]
    places = map(projection.place, corners[::inward])
    return next((foot for foot in places if inward * (foot - place) > -SAME), place)
