"""Each station as a half section, in order from its foot on the centreline to its head."""

from dataclasses import dataclass, replace
from itertools import takewhile

import numpy as np
from scipy.interpolate import CubicSpline

from loftsman.core.arrays import Bools, Floats, Ints
from loftsman.geometry.battens.batten import fit_batten
from loftsman.geometry.reading.ends import End
from loftsman.geometry.reading.nodes import Node, points_of, run_to_centreline, tabulated
from loftsman.geometry.reading.table import LEVEL, PLANES, NormalisedTable
from loftsman.offsets.girth import girth_order
from loftsman.offsets.model import Role

WIDEST_KEEL = 0.2  # of her half-beam: anything wider is a bottom
WALL_SIDED = 5.0  # a side that needs this many gaps to reach the centreline ends at a corner
SCAN_SPREAD = 4e-4  # the least that the highest or lowest of a scatter is taken to be out by
KEEL_SIDE = 0.3  # half-breadth gained per unit of height: any steeper side may be a keel's
LEAST_DEADRISE = 0.1  # rise over run, beside the flat of a keel
PARALLEL = 0.8  # a keel's side is parallel if it would keep this much of its breadth to the foot


@dataclass(frozen=True)
class Section:
    """`foot` and `head` are None where the table neither gives them nor leads to them."""

    station: int
    foot: Node | None
    inner: tuple[Node, ...]
    head: Node | None

    @property
    def nodes(self) -> tuple[Node, ...]:
        ends = [(node,) if node and np.isfinite(node.z) else () for node in (self.foot, self.head)]
        return (*ends[0], *self.inner, *(node for node in ends[1] if np.isfinite(node.y)))

    @property
    def outline(self) -> Floats:
        """Its nodes as (y, z): shape (n, 2). A foot with no breadth is on the centreline."""
        return np.nan_to_num(points_of(self.nodes)[:, 1:])

    @property
    def x(self) -> float:
        return float(np.median([node.x for node in self.nodes]))

    def breadth_at(self, z: float) -> float:
        """Where it first reaches a height, along straight lines; NaN if it does not."""
        y, heights = self.outline.T
        heights = np.maximum.accumulate(heights)
        return float(np.interp(z, heights, y, np.nan, np.nan))

    def smooth_breadth_at(self, z: float) -> float:
        """Likewise on a smooth curve through its points."""
        outline = self.outline
        girths = np.concatenate([[0], np.cumsum(np.hypot(*np.diff(outline, axis=0).T))])
        girths, distinct = np.unique(girths.round(3), return_index=True)
        if len(girths) < 3:
            return self.breadth_at(z)
        y, heights = CubicSpline(girths, outline[distinct])(np.linspace(0, girths[-1], 200)).T
        return max(float(np.interp(z, np.maximum.accumulate(heights), y)), 0.0)


def read_sections(table: NormalisedTable, ends: tuple[End, End]) -> list[Section]:
    """Of every station that has any breadth: a stem's column has none."""
    stems = [table.end_station(end) for end in (0, 1) if ends[end].face is None]
    numbers = [number for number in range(len(table.stations)) if number not in stems]
    sections = [_section(table, number, ends) for number in numbers]
    sections = [section for section in sections if section.nodes]
    if not table.is_scan:
        sections = _with_keel_breadths(table, sections)
    return _with_heads(table, sections)


def _section(table: NormalisedTable, number: int, ends: tuple[End, End]) -> Section:
    here, (_, y, z) = table.station == number, table.xyz.T
    if table.is_scan:
        return _scanned(table, number)
    foot, head = (_only(table, here & table.having(role)) for role in (Role.RABBET, Role.SHEER))
    inner = here & table.whole & ~table.written(Role.RABBET, Role.SHEER)
    if foot is not None:  # anything narrow beneath a rabbet is on the keel
        inner &= ~((z < foot.z - table.step - LEVEL) & (y <= WIDEST_KEEL * table.beam))
    if head is not None:
        inner &= ~((z > head.z - LEVEL) & table.written(*PLANES) & np.isfinite(head.y))
    rows = np.flatnonzero(inner)
    rows = rows[girth_order(table.xyz[rows, 1:])] if len(rows) else rows
    is_chine = table.written(Role.CHINE)
    nodes = [replace(n, corner=bool(is_chine[n.source])) for n in tabulated(table, rows)]
    section = Section(number, foot, tuple(nodes), head)
    if foot is None or np.isnan(foot.z):
        siding = ends[round(table.stations[number])].siding
        section = _with_foot(table, section, siding if foot is None else foot.y)
    return _on_its_land(table, section)


def _on_its_land(table: NormalisedTable, section: Section) -> Section:
    """Loose points may cross the flat of a keel, whose edge is then the foot."""
    foot = section.foot
    if foot is None or foot.y > 0:
        return section

    def is_on_land(node: Node) -> bool:
        is_loose = node.source is not None and table.points[node.source].line.role is Role.SKIN
        return is_loose and node.z == foot.z and node.y <= WIDEST_KEEL * table.beam

    land = list(takewhile(is_on_land, section.inner))
    rest = section.inner[len(land) :]
    above = next((node for node in (*rest, section.head) if node is not None), None)
    # A floor that is only very flat has no corner there.
    if not land or above is None or above.z - foot.z < LEAST_DEADRISE * (above.y - land[-1].y):
        return section
    return replace(section, foot=land[-1], inner=rest)


def _only(table: NormalisedTable, rows: Bools) -> Node | None:
    return next(iter(tabulated(table, rows)), None)


def _scanned(table: NormalisedTable, number: int) -> Section:
    """A slice's lowest and highest points, which fall short of her edges by chance."""
    rows = np.flatnonzero(table.station == number)
    rows = rows[np.argsort(table.xyz[rows, 2], kind="stable")]
    z = table.xyz[rows, 2]
    low, high = tabulated(table, rows[[0, -1]])
    foot = Node(low.x, 0.0, low.z, max(float(np.ptp(z[:4])), SCAN_SPREAD))
    return Section(number, foot, (), replace(high, spread=max(float(np.ptp(z[-4:])), SCAN_SPREAD)))


def _with_foot(table: NormalisedTable, section: Section, siding: float) -> Section:
    """The section carried on down to her siding, where no keel height is given for it."""
    if not section.inner:
        return section
    lowest, x = section.inner[0], section.inner[0].x
    keels = table.station[table.having(Role.RABBET) & np.isfinite(table.xyz[:, 2])]
    has_zeros = (table.absent & (table.station == section.station)).any()
    if len(keels) and keels.min() < section.station < keels.max() and not has_zeros:
        return section  # only a missing cell
    role = table.lines[table.line[lowest.source]].role
    clear = table.levels[table.levels < lowest.z - LEVEL]
    if lowest.y <= siding or (role not in PLANES and not len(keels)):
        return replace(section, foot=replace(lowest, corner=False), inner=section.inner[1:])
    if role is Role.CHINE:
        return section  # her side says nothing of the bottom beyond it
    if role is Role.WATERLINE and not len(clear):
        return replace(section, foot=lowest, inner=section.inner[1:])  # the edge of a flat bottom

    y, z = section.outline[2::-1].T
    gap = lowest.z - clear[-1] if len(clear) else lowest.y
    if min(run_to_centreline(-z, y, siding)) > WALL_SIDED * gap and lowest.y > table.narrow:
        level = lowest.z - gap / 2
        return replace(section, foot=Node(x, side_at(section.outline, level), level, gap / 3))
    run, spread = carried_down(section.outline, siding, gap)
    # The lowest waterline of a table is nearly always drawn along the bottom of the keel.
    if len(clear) == 1 and gap - run <= 2 * spread:
        run = gap
    return replace(section, foot=Node(x, siding, lowest.z - run, spread))


def carried_down(outline: Floats, siding: float, most: float) -> tuple[float, float]:
    """How far below its first point a section, (n, 2), narrows to `siding`; and the spread."""
    y, z = outline[2::-1].T
    straight, turning = (min(run, most) for run in run_to_centreline(-z, y, siding))
    # Sections mostly go on curving, though seldom as hard as at the bilge.
    run = (straight + 2 * turning) / 3
    if run >= most * (1 - LEVEL):  # it must turn harder than it has shown, somewhere
        return run, most / 4
    return run, abs(straight - turning) / 2 + 0.05 * run + 1e-5


def side_at(outline: Floats, z: float) -> float:
    """The half-breadth that a section, (n, 2), is heading for at a height beyond its points."""
    heights, first = np.unique(outline[:, 1], return_index=True)
    nearest = np.argsort(np.abs(heights - z))[:3]
    rises, breadths = heights[nearest] - z, outline[first[nearest], 0]
    # A parabola is only to be trusted about as far again as the points are apart.
    degree = min(len(rises) - 1, 2 if np.abs(rises).min() <= 0.75 * np.ptp(rises) else 1)
    return max(float(np.polyfit(rises, breadths, degree)[-1]), 0.0)


def _with_keel_breadths(table: NormalisedTable, sections: list[Section]) -> list[Section]:
    """Where a keel is given only its heights, and waterlines show its sides, it is that wide."""

    def is_on_keel(section: Section) -> bool:
        lacks_breadth = section.foot is not None and np.isnan(section.foot.y)
        narrow = bool(section.inner) and section.inner[0].y <= WIDEST_KEEL * table.beam
        return lacks_breadth and narrow

    widths = {}
    for section in filter(is_on_keel, sections):
        (_, foot), *side = section.outline[:3]
        is_steep = len(side) > 1 and side[1][0] - side[0][0] <= KEEL_SIDE * (
            side[1][1] - side[0][1]
        )
        if is_steep and section.outline[:, 0].max() > 2 * WIDEST_KEEL * table.beam:
            width = side_at(np.array(side), foot)
            if PARALLEL * side[0][0] <= width <= side[0][0] / PARALLEL:
                widths[section.station] = width
    if len(widths) < 2:
        return sections

    def widened(section: Section) -> Section:
        if section.foot is None or not np.isnan(section.foot.y):
            return section
        width = np.interp(section.station, list(widths), list(widths.values()))
        least = min((node.y for node in section.inner[:1]), default=width)
        return replace(
            section, foot=replace(section.foot, y=min(width, least), spread=table.tolerance / 10)
        )

    return list(map(widened, sections))


def _with_heads(table: NormalisedTable, sections: list[Section]) -> list[Section]:
    """Each with a head: the sheer, with any breadth that it lacks; or else its topmost point."""
    sheer = table.xyz[table.having(Role.SHEER)]
    if table.is_scan or not sections:
        return sections
    if np.isfinite(sheer[:, 2]).sum() < 2:
        return _topped(table, sections)
    if 3 * (sheer[:, 1] > table.narrow).sum() >= len(sections):
        return sections
    return [
        replace(s, head=replace(s.head, y=side_at(s.outline, s.head.z)))
        if s.head and s.inner and np.isnan(s.head.y) and np.isfinite(s.head.z)
        else s
        for s in sections
    ]


def _topped(table: NormalisedTable, sections: list[Section]) -> list[Section]:
    """Where the sections' tops climb a grid in steps, the sheer lies between the steps."""
    topped = [s for s in sections if s.inner]
    heads = {s.station: s.inner[-1] for s in topped}
    rows: Ints = np.array([head.source for head in heads.values()], np.intp)
    x, _, z = table.xyz[rows].T
    if len(rows) and table.written(Role.WATERLINE)[rows].all() and np.ptp(z) > LEVEL:
        steps = np.diff(table.levels)
        gaps = steps[np.minimum(np.searchsorted(table.levels, z - LEVEL), len(steps) - 1)]
        heights = fit_batten(x, z + gaps / 2, gaps / 2, nailed=np.zeros(len(x), bool))(x)
        above = {
            s.station: Node(s.inner[-1].x, side_at(s.outline, height), height, 2 * SCAN_SPREAD)
            for s, height in zip(topped, heights.tolist(), strict=True)
        }
        return [replace(s, head=above.get(s.station, s.head)) for s in sections]
    return [
        replace(s, inner=s.inner[:-1], head=replace(s.inner[-1], corner=False)) if s.inner else s
        for s in sections
    ]
