"""The keel and deadwood that stand below the rabbet."""

from dataclasses import dataclass, replace
from itertools import pairwise
from math import tan

import numpy as np

from loftsman.geometry.lofting.curves import Edge, Slip, fair_outline
from loftsman.geometry.reading.model import Reading
from loftsman.geometry.reading.nodes import Node, run_to_centreline
from loftsman.geometry.reading.table import BOW, STERN
from loftsman.offsets.model import Role

FLUSH = 2e-4  # a keel no deeper than this is no keel
SHALLOW = 0.01  # a keel no deeper than this follows the rabbet, like a stem or horn timber


@dataclass(frozen=True)
class Keel:
    """`bottom` is its lower edge. `heads` are the x at which its two ends meet the rabbet."""

    bottom: Edge
    heads: tuple[float, float]
    slips: tuple[Slip, ...]


def fair_keel(reading: Reading, rabbet: Edge) -> tuple[Keel | None, list[str]]:
    """The keel, if the table has one, and what was assumed about it."""
    table, given = reading.table, list(reading.keel)
    nodes = [node for node in given if np.isfinite(node.z)]
    deep = [i for i, node in enumerate(nodes) if _depth(rabbet, node) > FLUSH]
    if not deep:
        return None, []
    name = next((line.name for line in table.lines if line.role is Role.KEEL), "Keel")
    notes = []
    if not any(node.y > 0 for node in given):
        if not rabbet.at([nodes[i].x for i in deep])[:, 1].any():
            return None, [
                f"{name!r} is left off the hull, as the table gives it no thickness. "
                "Add half-breadths for it or for the rabbet."
            ]
        notes.append("The keel's sides are taken as parallel, at the rabbet's half-breadth.")
        given = nodes = [replace(node, y=float(rabbet.at(node.x)[1])) for node in nodes]

    kept = nodes[deep[0] : deep[-1] + 1]
    heads = []
    for end in (BOW, STERN):
        beyond = nodes[deep[-1] + 1 :] if end else nodes[: deep[0]][::-1]
        head, foot = _ending(reading, rabbet, kept[:: 1 if end else -1], beyond, end)
        heads.append(head)
        where = table.position(head)
        if foot is not None:
            kept.insert(len(kept) * end, foot)
            notes += [] if beyond else [f"The keel is run out into the rabbet at {where}."]
        elif head < rabbet.end(end)[0] and end:
            notes.append(
                f"The keel ends in a square sternpost at {where} (offsets.sternpost_rake)."
            )
    breadths = [node for node in given if np.isnan(node.z)]
    bottom, slips = fair_outline(
        table, kept + _following(rabbet, kept) + breadths, np.zeros((0, 2)), (None, None)
    )
    for run in bottom.runs:
        run[1:-1, 2] = np.minimum(run[1:-1, 2], rabbet.at(run[1:-1, 0])[:, 2] - 1e-6)
    return Keel(bottom, (heads[0], heads[1]), tuple(slips)), notes


def _depth(rabbet: Edge, node: Node) -> float:
    return float(rabbet.at(node.x)[2] - node.z)


def _ending(
    reading: Reading, rabbet: Edge, nodes: list[Node], beyond: list[Node], end: int
) -> tuple[float, Node | None]:
    """Where the keel's end meets the rabbet; and a last node there, unless it ends square.

    `nodes` run toward that end. `beyond` are any further nodes that lie on the rabbet.
    """
    outward, last = 1 if end else -1, nodes[-1]
    limit, depth = float(rabbet.end(end)[0]), _depth(rabbet, last)
    table = reading.table
    if last.source in reading.ends[end].column.tolist():
        return limit, None
    ahead = outward * (np.append(table.stations, limit) - last.x)
    gap = min(ahead[ahead > 1e-6].min(initial=1.0), outward * (limit - last.x))
    run = outward * (beyond[0].x - last.x) if beyond else np.inf
    if not beyond and len(nodes) > 1 and (loss := _depth(rabbet, nodes[-2]) - depth) > 0:
        run = depth * abs(last.x - nodes[-2].x) / loss
    if gap <= 0:
        return limit, None
    if end == STERN and not beyond and run > 1.2 * gap and depth > SHALLOW:
        head = last.x
        for _ in range(20):
            rise = rabbet.at(head)[2] - last.z
            head = min(last.x + rise * tan(table.offsets.ends.sternpost_rake or 0.0), limit)
        return float(head), None
    if not beyond and len(nodes) > 2:  # a keel mostly curves up toward its end
        sites, depths = np.array([(outward * n.x, _depth(rabbet, n)) for n in nodes[-3:]]).T
        run = min(run, run_to_centreline(sites, depths, 0.0)[1])
    head = last.x + outward * (run if beyond or run < 0.8 * gap else gap)
    head = min(head, limit) if end else max(head, limit)
    point = rabbet.end(end) if head == limit else rabbet.at(head)
    x, y, z = point.tolist()
    return float(head), Node(x, y, z, depth / 2)


def _following(rabbet: Edge, nodes: list[Node]) -> list[Node]:
    """Marks between stations where the keel is shallow, so that it keeps clear of the rabbet."""
    more = []
    for first, second in pairwise(nodes):
        depths = _depth(rabbet, first), _depth(rabbet, second)
        if max(depths) < SHALLOW:
            for share in (1 / 3, 2 / 3):
                x, _, z = rabbet.at(first.x + share * (second.x - first.x))
                depth = depths[0] + share * (depths[1] - depths[0])
                more.append(Node(float(x), np.nan, float(z - depth), 0.1 * max(depths)))
    return more
