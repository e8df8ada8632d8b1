"""The keel and deadwood that stand below the rabbet."""

from dataclasses import dataclass, replace
from itertools import pairwise
from math import tan

import numpy as np

from loftsman.geometry.lofting.curves import Edge, Slip, fair_outline
from loftsman.geometry.lofting.edge_points import EdgePoint, tabulated
from loftsman.geometry.lofting.normalised import BOW, STERN, NormalisedTable
from loftsman.offsets.model import Role

FLUSH = 2e-4  # a keel no deeper than this is no keel
SHALLOW = 0.01  # a keel no deeper than this follows the rabbet, like a stem or horn timber


@dataclass(frozen=True)
class Keel:
    """`bottom` is its lower edge. `heads` are the x at which its two ends meet the rabbet."""

    bottom: Edge
    heads: tuple[float, float]
    slips: tuple[Slip, ...]


def fair_keel(table: NormalisedTable, rabbet: Edge) -> tuple[Keel | None, list[str]]:
    """The keel, if the table has one, and what was assumed about it."""
    given = tabulated(table, table.having(Role.KEEL))
    marks = [mark for mark in given if np.isfinite(mark.z)]
    deep = [i for i, mark in enumerate(marks) if _depth(rabbet, mark) > FLUSH]
    if not deep:
        return None, []
    name = next(line.name for line in table.lines if line.role is Role.KEEL)
    notes = []
    if not any(mark.y > 0 for mark in given):
        if not rabbet.at([marks[i].x for i in deep])[:, 1].any():
            return None, [
                f"{name!r} is left off the hull, as the table gives it no thickness. "
                "Add half-breadths for it or for the rabbet."
            ]
        notes.append("The keel's sides are taken as parallel, at the rabbet's half-breadth.")
        given = marks = [replace(mark, y=float(rabbet.at(mark.x)[1])) for mark in marks]

    kept = marks[deep[0] : deep[-1] + 1]
    heads = []
    for end in (BOW, STERN):
        beyond = marks[deep[-1] + 1 :] if end else marks[: deep[0]][::-1]
        head, foot = _ending(table, rabbet, kept[:: 1 if end else -1], beyond, end)
        heads.append(head)
        where = table.position(head)
        if foot is not None:
            kept.insert(len(kept) * end, foot)
            notes += [] if beyond else [f"The keel is run out into the rabbet at {where}."]
        elif head < rabbet.end(end)[0] and end:
            notes.append(
                f"The keel ends in a square sternpost at {where} (offsets.sternpost_rake)."
            )
    breadths = [mark for mark in given if np.isnan(mark.z)]
    bottom, slips = fair_outline(
        table, kept + _following(rabbet, kept) + breadths, np.zeros((0, 2)), (None, None)
    )
    for run in bottom.runs:
        run[1:-1, 2] = np.minimum(run[1:-1, 2], rabbet.at(run[1:-1, 0])[:, 2] - 1e-6)
    return Keel(bottom, (heads[0], heads[1]), tuple(slips)), notes


def _depth(rabbet: Edge, mark: EdgePoint) -> float:
    return float(rabbet.at(mark.x)[2] - mark.z)


def _ending(
    table: NormalisedTable, rabbet: Edge, marks: list[EdgePoint], beyond: list[EdgePoint], end: int
) -> tuple[float, EdgePoint | None]:
    """Where the keel's end meets the rabbet; and a last mark there, unless it ends square.

    `marks` run toward that end. `beyond` are any further marks that lie on the rabbet.
    """
    outward, last = 1 if end else -1, marks[-1]
    limit, depth = float(rabbet.end(end)[0]), _depth(rabbet, last)
    if last.source in table.columns[end]:
        return limit, None
    ahead = outward * (np.append(table.stations, limit) - last.x)
    gap = min(ahead[ahead > 1e-6].min(initial=1.0), outward * (limit - last.x))
    run = outward * (beyond[0].x - last.x) if beyond else np.inf
    if not beyond and len(marks) > 1 and (loss := _depth(rabbet, marks[-2]) - depth) > 0:
        run = depth * abs(last.x - marks[-2].x) / loss
    if gap <= 0:
        return limit, None
    if end == STERN and not beyond and run > 1.2 * gap and depth > SHALLOW:
        head = last.x
        for _ in range(20):
            rise = rabbet.at(head)[2] - last.z
            head = min(last.x + rise * tan(table.offsets.ends.sternpost_rake or 0.0), limit)
        return float(head), None
    head = last.x + outward * (run if beyond or run < 0.8 * gap else gap)
    head = min(head, limit) if end else max(head, limit)
    point = rabbet.end(end) if head == limit else rabbet.at(head)
    return float(head), EdgePoint(*point.tolist())


def _following(rabbet: Edge, marks: list[EdgePoint]) -> list[EdgePoint]:
    """Marks between stations where the keel is shallow, so that it keeps clear of the rabbet."""
    more = []
    for first, second in pairwise(marks):
        depths = _depth(rabbet, first), _depth(rabbet, second)
        if max(depths) < SHALLOW:
            for share in (1 / 3, 2 / 3):
                x, _, z = rabbet.at(first.x + share * (second.x - first.x))
                depth = depths[0] + share * (depths[1] - depths[0])
                more.append(EdgePoint(float(x), np.nan, float(z - depth), 0.1 * max(depths)))
    return more
