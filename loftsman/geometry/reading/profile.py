"""Her profile and sheer from end to end, with the ends that the table only leads to."""

from dataclasses import dataclass, replace

import numpy as np

from loftsman.core.arrays import Floats
from loftsman.geometry.reading.ends import End
from loftsman.geometry.reading.nodes import Node, points_of, tabulated
from loftsman.geometry.reading.run_outs import Ending
from loftsman.geometry.reading.seams import Seam
from loftsman.geometry.reading.sections import Section
from loftsman.geometry.reading.table import BOW, LEVEL, STERN, NormalisedTable
from loftsman.offsets.model import Role


@dataclass(frozen=True)
class Profile:
    """`nodes` lie on her lower edge and stems, in no order, and `sheer` runs from bow to stern.

    She does not pass below the (x, z) that are `clear`, of shape (n, 2). `landings` has, for each
    (seam, end), any offset at which that seam ends on the profile. `run_outs` are where her lines
    were heading, with the spread of each, before a stem was faired through them.
    """

    nodes: tuple[Node, ...]
    sheer: tuple[Node, ...]
    clear: Floats
    landings: dict[tuple[int, int], Node]
    run_outs: tuple[Node, ...]


def read_profile(
    table: NormalisedTable, ends: tuple[End, End], sections: list[Section], seams: list[Seam]
) -> Profile:
    feet = _feet(table, ends, sections)
    sheer = [section.head for section in sections if section.head is not None]
    loose = table.having(Role.SHEER) & ~np.isin(table.station, [s.station for s in sections])
    sheer += tabulated(table, loose)
    nodes, run_outs = list(feet), []
    landings: dict[tuple[int, int], Node] = {}
    for number, end in enumerate(ends):
        column = _stem_column(table, end)
        sheer = [node for node in sheer if end.face or node.source not in end.column.tolist()]
        ending = Ending(table, number, end, sections[:: 1 if number else -1], column)
        head = ending.head(sheer) if end.face is None else None
        ending = ending.guided(sheer, head)
        found = []
        if not ending.is_cutwater:
            aims = {
                n: ending.run_out(s.nodes) for n, s in enumerate(seams) if s.is_sharp_at(number)
            }
            landings |= {(n, number): a for n, a in aims.items() if a and a.source is not None}
            found = [aim for aim in aims.values() if aim and aim.source is None]
            found += ending.bottom(feet) + ending.waterlines()
            found += [] if aims else ending.stem_lines()
        found = [node for node in found if not ending.is_drawn_at(node)]
        if head is not None:
            top = replace(head, z=_sheer_height(sheer, head))
            found = [node for node in found if not node.z > top.z - table.tolerance]
            sheer.append(head)
            column = [node for node in column if node.source != head.source]
            lowest = min([top, *column], key=lambda node: node.z)
            nodes += column + ending.swept(ending.faired(ending.in_line(found), lowest), top)
        else:
            nodes += ending.in_line(found)
        run_outs += found
    # A seam that closes just above a section's foot shows a thin section, and not a plumb stem.
    inner = [s.foot for s in sections if s.foot and 0 < s.station < len(table.stations) - 1]
    nodes += [
        replace(node, corner=True)
        for node in landings.values()
        if not any(foot.x == node.x and foot.z < node.z for foot in inner)
    ]
    sheer.sort(key=lambda node: node.x)
    return Profile(tuple(nodes), tuple(sheer), _clear(table, sections), landings, tuple(run_outs))


def _clear(table: NormalisedTable, sections: list[Section]) -> Floats:
    """The waterline below each foot that is only worked out, which that section does not reach."""
    feet = [s.foot for s in sections if s.foot is not None and s.foot.source is None and s.inner]
    below = [(foot.x, table.levels[table.levels < foot.z + LEVEL]) for foot in feet]
    return np.array([(x, levels[-1]) for x, levels in below if len(levels)]).reshape(-1, 2)


def _feet(table: NormalisedTable, ends: tuple[End, End], sections: list[Section]) -> list[Node]:
    """The sections' feet, but for any on a raked transom, and the rabbet where it stands alone."""
    feet = [section.foot for section in sections if section.foot is not None]
    alone = table.having(Role.RABBET) & ~np.isin(table.station, [s.station for s in sections])
    feet += tabulated(
        table, alone & (table.station > 0) & (table.station < len(table.stations) - 1)
    )
    if np.isnan(points_of(feet)[:, 1]).all():
        feet = [replace(foot, y=min(end.siding for end in ends)) for foot in feet]
    for end, outward in ((BOW, -1), (STERN, 1)):
        last = next((s.foot for s in sections if s.station == table.end_station(end)), None)
        if last is not None:
            feet = [f for f in feet if f.x == last.x or outward * (f.x - last.x) < -table.tolerance]
    return feet


def _stem_column(table: NormalisedTable, end: End) -> list[Node]:
    """The points that the table gives down a stem or post."""
    if end.face is not None:
        return []
    on_stem = ~table.written(Role.KEEL, Role.DECK) & np.isfinite(table.xyz[:, 2])
    is_foot = table.written(Role.RABBET)
    return [
        replace(node, y=node.y if node.y >= 0 else end.siding, corner=bool(is_foot[node.source]))
        for node in tabulated(table, end.column[on_stem[end.column]])
    ]


def _sheer_height(sheer: list[Node], head: Node) -> float:
    """The stemhead's own, or else that which her sheer is heading for."""
    known = sorted((n for n in sheer if np.isfinite(n.z)), key=lambda node: abs(node.x - head.x))
    if np.isfinite(head.z) or not known:
        return head.z
    x, _, z = points_of(known[:3]).T
    return float(np.polyfit(x - head.x, z, len(set(x.tolist())) - 1)[-1])
