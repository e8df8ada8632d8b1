"""Seams between strakes: named chines and found ones, sharp for all of her length or for some."""

from dataclasses import dataclass, replace
from math import inf

import numpy as np

from loftsman.geometry.battens.batten import fit_batten
from loftsman.geometry.reading.corners import Polyline, meeting_point
from loftsman.geometry.reading.nodes import Node, points_of, tabulated
from loftsman.geometry.reading.sections import Section
from loftsman.geometry.reading.table import NormalisedTable
from loftsman.geometry.reading.tracks import Place, Track, polyline_of
from loftsman.offsets.model import Role

CLEAR = 0.08  # of a section's depth: a seam any nearer its foot has run out on the profile


@dataclass(frozen=True)
class Seam:
    """`nodes` are in order from the bow. It is a corner only between the two x that are `sharp`.

    Beyond those it is just a line on a smooth skin, where one patch ends and the next begins.
    """

    name: str
    nodes: tuple[Node, ...]
    sharp: tuple[float, float] = (-inf, inf)
    is_found: bool = False

    @property
    def fades(self) -> bool:
        return bool(np.isfinite(self.sharp).any())

    @property
    def corners(self) -> tuple[Node, ...]:
        return tuple(node for node in self.nodes if self.sharp[0] <= node.x <= self.sharp[1])

    def is_sharp_at(self, end: int) -> bool:
        return bool(np.isinf(self.sharp[end]))


def named_seams(table: NormalisedTable) -> list[Seam]:
    lines = [(n, line) for n, line in enumerate(table.lines) if line.role is Role.CHINE]
    seams = [
        Seam(a.name, tuple(tabulated(table, (table.line == n) & ~table.absent))) for n, a in lines
    ]
    return [seam for seam in seams if seam.nodes]


def seam_of(table: NormalisedTable, sections: list[Section], track: Track) -> Seam | None:
    """None if the sections show that there is a corner, but not where."""
    line = track.places[0].line
    if line >= 0 and all(place.line == line for place in track.places):
        nodes = tabulated(table, (table.line == line) & ~table.absent)
        return Seam(table.lines[line].name, tuple(nodes), is_found=True)
    polylines = {p: polyline_of(table, sections[p.section]) for p in track.places}
    located = {p: _located(sections[p.section], polylines[p], p) for p in track.places}
    known = [node for node in located.values() if node is not None]
    if len(known) < 2:
        return None
    # Where its place is unsure it keeps a fair height, and its breadth is read off her side.
    x, _, z = points_of(known).T
    fair = fit_batten(x, z, np.array([n.spread for n in known]), nailed=np.zeros(len(x), bool))
    nodes = []
    for place, node in located.items():
        if node is None or node.spread > table.tolerance / 4:
            at = sections[place.section].x
            node = _on_side(table, at, polylines[place], place.index, float(fair(at)))
        nodes += [] if node is None else [node]
    return Seam("", tuple(nodes), is_found=True) if nodes else None


def _located(section: Section, line: Polyline, place: Place) -> Node | None:
    if place.span == 1:
        return section.nodes[place.index]
    found = meeting_point(line, place.index)
    return None if found is None else Node(section.x, found[0].real, found[0].imag, found[1])


def _on_side(table: NormalisedTable, x: float, line: Polyline, gap: int, z: float) -> Node | None:
    """Where the chord above a gap, carried down into it, reaches a height."""
    low, stop, beyond = line.points[gap : gap + 3]
    if stop.imag == beyond.imag:
        return None
    z = float(np.clip(z, *sorted((low.imag, stop.imag))))
    y = stop.real + (z - stop.imag) * (stop - beyond).real / (stop - beyond).imag
    return Node(x, max(float(y), 0.0), z, table.noise + table.tolerance / 10)


def continued(table: NormalisedTable, sections: list[Section], seam: Seam) -> Seam:
    """The seam carried on over any sections beyond its ends that go on without it."""
    seam = replace(seam, nodes=tuple(sorted(seam.nodes, key=lambda node: node.x)))
    whole = list({node.x: node for node in seam.nodes if np.isfinite(node.point).all()}.values())
    if len(whole) < 2:
        return seam
    sharp, nodes = [-inf, inf], list(seam.nodes)
    for end, outward in ((0, -1), (1, 1)):
        last, before = whole[-end], whole[-2 if end else 1]
        beyond = [s for s in sections[::outward] if outward * (s.x - seam.nodes[-end].x) > 1e-3]
        beyond = [
            s for s in beyond if last.source is None or s.station != table.station[last.source]
        ]
        slope, spacing = (last.z - before.z) / (last.x - before.x), abs(last.x - before.x)
        for section in beyond:
            z = section.outline[:, 1]
            if not any(not node.corner for node in section.inner):
                break
            # It carries on as it was going, and within a few stations runs level.
            reach = 2 * max(spacing, 0.05)
            height = last.z + slope * reach * np.tanh((section.x - last.x) / reach)
            if height < z[0] + CLEAR * np.ptp(z):
                break
            height = min(height, z[-1] - CLEAR * np.ptp(z))
            node = Node(section.x, section.smooth_breadth_at(height), height, table.tolerance / 2)
            nodes.insert(len(nodes) * end, node)
            sharp[end] = last.x
    return replace(seam, nodes=tuple(nodes), sharp=(sharp[0], sharp[1]))
