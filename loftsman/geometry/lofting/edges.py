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
from loftsman.geometry.lofting.edge_points import (
    EdgePoint,
    Sketch,
    sketch_profile,
    sketch_sheer,
    tabulated,
)
from loftsman.geometry.lofting.normalised import BOW, STERN, NormalisedTable
from loftsman.offsets.model import Role


@dataclass(frozen=True)
class Edges:
    """`lines` are the rabbet, each chine and the sheer, from the bottom up.

    `profile` is the rabbet carried on up any stems. `used` marks the rows of the table
    that went into them.
    """

    lines: tuple[Edge, ...]
    profile: Edge
    used: Bools
    slips: tuple[Slip, ...]


def fair_edges(table: NormalisedTable) -> Edges:
    edges = _edges(table)
    # On a raked transom a wrong height has also put its point in the wrong place fore and aft.
    moved = []
    for end, face in enumerate(table.faces):
        for slip in edges.slips:
            if face is not None and face.rake and slip.row in table.columns[end]:
                corners = np.array([line.end(end) for line in edges.lines])
                corner = corners[np.abs(corners - slip.fair)[:, 2].argmin()]
                given = table.xyz[slip.row]
                if slip.fair[2] != given[2]:
                    moved.append(Slip(slip.row, np.array([given[0], given[1], corner[2]])))
                    table = table.moved(slip.row, np.array([corner[0], given[1], np.nan]))
    if not moved:
        return edges
    edges = _edges(table)
    return replace(edges, slips=(*moved, *edges.slips))


def _edges(table: NormalisedTable) -> Edges:
    projection = projection_for(table)
    sketch = sketch_profile(table)
    sheer_marks = sketch_sheer(table, sketch)
    battens, slips = fair_line(table, sheer_marks, "sheer")
    sheer = battens.edge(*(_end_of(table, battens, sheer_marks, end) for end in (BOW, STERN)))

    marks, clear = sketch.marks, sketch.clear
    for end, inward in ((BOW, 1), (STERN, -1)):
        if table.faces[end] is None:
            head = sheer.end(end)
            marks = [
                mark
                for mark in marks
                if not inward * (projection.place(mark.point) - projection.place(head)) < 1e-3
                and mark.source not in {m.source for m in sheer_marks if m.source is not None}
            ]
            if all(inward * (m.x - head[0]) > (-SAME if m.spread else 1e-3) for m in marks):
                # Nothing says that the stem stands out beyond its head, so it must not.
                plumb = np.linspace((head[0], np.nanmin(table.xyz[:, 2])), head[::2], 25)[:-1]
                clear = np.concatenate([clear, plumb])
            marks.append(EdgePoint(*head.tolist()))
    profile, found = fair_outline(table, marks, clear, table.faces)
    slips += found

    chines = []
    for number, line in enumerate(table.lines):
        if line.role is Role.CHINE:
            chine, found = _chine(table, number, sketch, profile)
            chines.append(chine)
            slips += found
    chines.sort(key=lambda chine: chine.at(0.5)[1:] @ [0.2, 1.0])

    lowest = [*chines, sheer][0]
    feet = [_foot(table, profile, lowest.end(end), end, projection) for end in (BOW, STERN)]
    if feet[1] - feet[0] < 0.05:
        raise InputError(
            f"{table.offsets.source}: the keel line meets the lines above it amidships. "
            "Check offsets.heights, offsets.chines and offsets.ignore."
        )
    used = table.having(Role.SHEER, Role.CHINE, Role.RABBET)
    used[[m.source for m in marks + sheer_marks if m.source is not None and not m.spread]] = True
    return Edges((profile.between(projection, *feet), *chines, sheer), profile, used, tuple(slips))


def _end_of(table: NormalisedTable, battens: Battens, marks: list[EdgePoint], end: int) -> float:
    face = table.faces[end]
    return marks[-end].x if face is None else battens.meets(face, marks[-end].x)


def _chine(
    table: NormalisedTable, number: int, sketch: Sketch, profile: Edge
) -> tuple[Edge, list[Slip]]:
    """A chine, from transom or stem to transom or stem, however short its offsets stop."""
    name = table.lines[number].name
    marks = sorted(tabulated(table, table.line == number), key=lambda mark: mark.x)
    battens, slips = fair_line(table, marks, name)
    slipped = {slip.row for slip in slips}
    for end, inward in ((BOW, 1), (STERN, -1)):
        last = marks[-end]
        aim = sketch.run_outs.get((number, end))
        if aim is None and table.faces[end] is not None:
            continue
        if aim is None and last.source in table.columns[end] and last.source not in slipped:
            aim = last if np.isfinite(last.z) else None
        on_stem = _landing(profile, battens, last.x, end) if aim is None else aim.point
        point = _on_profile(profile, on_stem, projection_for(table))
        marks = [mark for mark in marks if inward * (mark.x - point[0]) > 2e-3]
        marks.insert(len(marks) * end, replace(EdgePoint(*point.tolist()), corner=True))
    if len(marks) < 2:
        raise InputError(f"{table.offsets.source}: the chine {name!r} needs at least two stations.")
    battens, slips = fair_line(table, marks, name)
    span = [marks[-e].x if marks[-e].corner else _end_of(table, battens, marks, e) for e in (0, 1)]
    return battens.edge(*span), slips


def _landing(profile: Edge, line: Battens, x: float, end: int) -> Floats:
    """Where a line, carried on from x, first crosses the profile; else the stemhead."""
    points = profile.points[:: 1 if end else -1]
    points = points[(points[:, 0] >= x - 1e-3) if end else (points[:, 0] <= x + 1e-3)]
    above = points[points[:, 2] >= line(points[:, 0])[:, 2]]
    return np.asarray(above[0]) if len(above) else profile.end(end)


def _on_profile(profile: Edge, point: Floats, projection: Projection) -> Floats:
    """The point of the profile that a mark stands for: a corner, if there is one close by."""
    place = projection.place(point)
    corners = [projection.place(run[i]) for run in profile.runs for i in (0, -1)]
    nearest = min(corners, key=lambda corner: abs(corner - place))
    place = nearest if abs(nearest - place) < 1e-3 else np.clip(place, corners[0], corners[-1])
    return np.asarray(profile.curve(projection)(place))


def _foot(
    table: NormalisedTable, profile: Edge, above: Floats, end: int, projection: Projection
) -> float:
    """The place on the profile where the rabbet ends and the end of the lowest strake begins.

    That is the forefoot if it is a corner. A rounded stem has no such place, so there the
    rabbet runs on up to the line above, and the strake comes to a point.
    """
    place, inward = projection.place(above), -1 if end else 1
    on_stem = np.abs(profile.curve(projection)(place) - above).max() < 1e-5
    if table.faces[end] is not None and not on_stem:
        return projection.place(profile.end(end))
    corners = [run[0] for run in profile.runs[1:] if inward * (run[0, 0] - above[0]) < 0.25]
    feet = [
        foot for foot in map(projection.place, corners[::inward]) if inward * (foot - place) > -SAME
    ]
    return feet[0] if feet else place
