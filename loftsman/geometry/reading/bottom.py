"""A flat bottom: her sections stand on its edge, and not on the centreline."""

from dataclasses import replace

import numpy as np

from loftsman.geometry.reading.nodes import Node
from loftsman.geometry.reading.sections import Section, side_at
from loftsman.geometry.reading.table import NormalisedTable
from loftsman.geometry.reading.tracks import Track
from loftsman.offsets.model import Role


def with_flat_bottom(
    table: NormalisedTable, sections: list[Section], nodes: list[Node]
) -> list[Section] | None:
    """The sections standing on a line, if that is level with their feet all along; else None.

    One station may differ, as a slip would make it.
    """
    edge = {_section_of(table, sections, node): node for node in nodes}
    feet = {n: s.foot for n, s in enumerate(sections) if n in edge and s.foot is not None}
    rises = np.abs([edge[number].z - foot.z for number, foot in feet.items()])
    rises = np.sort(rises[np.isfinite(rises)])
    spread = np.median([node.spread for node in nodes]) if nodes else 0.0
    if len(rises) < 2 or np.median(rises) > table.step / 2 + spread + 1e-9:
        return None
    if rises[-2 if len(rises) > 4 else -1] > table.tolerance:
        return None
    flat = list(sections)
    for number in feet:
        section, node = sections[number], edge[number]
        above = [n for n in section.inner if n.source != node.source]
        inner = tuple(n for n in above if n.y > node.y or n.z > node.z + table.step + spread)
        foot = replace(feet[number], y=node.y) if node.source is None else node
        flat[number] = replace(section, foot=replace(foot, corner=False), inner=inner)
    return flat


def with_sides_run_down(
    table: NormalisedTable, sections: list[Section], track: Track
) -> list[Section]:
    """Where no waterline cuts her bottom it is taken as flat, and her sides run down to it."""
    flat = list(sections)
    first, last = track.places[0].section, track.places[-1].section
    for number, section in enumerate(sections):
        foot = section.foot
        if foot is None or foot.y > table.narrow or not first <= number <= last:
            continue
        if foot.source is not None and table.written(Role.WATERLINE)[foot.source]:
            continue  # its breadth is measured
        inner = tuple(node for node in section.inner if node.z > foot.z + table.step)
        side = replace(section, foot=None, inner=inner).outline
        if len(side) > 1:
            foot = replace(foot, y=side_at(side, foot.z), spread=max(foot.spread, 1e-5))
            flat[number] = replace(section, foot=foot, inner=inner)
    return flat


def _section_of(table: NormalisedTable, sections: list[Section], node: Node) -> int:
    """Its index among the sections; -1 for a node in a stem's column."""
    if node.source is None:
        return int(np.argmin([abs(section.x - node.x) for section in sections]))
    numbers = [section.station for section in sections]
    station = int(table.station[node.source])
    return numbers.index(station) if station in numbers else -1
