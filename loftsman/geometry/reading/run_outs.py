"""An end that the table does not draw, found by carrying her lines on to the centreline."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.optimize import nnls

from loftsman.core.arrays import Floats
from loftsman.geometry.reading.ends import End
from loftsman.geometry.reading.nodes import Node, points_of, run_to_centreline, tabulated
from loftsman.geometry.reading.sections import WALL_SIDED, WIDEST_KEEL, Section
from loftsman.geometry.reading.sheer_guide import NEAREST, SheerGuide
from loftsman.geometry.reading.table import LEVEL, NormalisedTable
from loftsman.offsets.model import Role

LEVELS = 9  # waterlines drawn through a table that has none of its own
SHARES = (0.15, 0.3, 0.5, 0.75)  # of each section's depth: the lines that lead to a stem
NOISY = 0.12  # of the gap between two stations: a run-out less sure than this tells nothing
STEEP = 0.5  # rise over run: a profile steeper than this is a stem, and no longer a keel
RUN_OUT_ERROR = 0.04  # of the run: the least that a line carried on is taken to be out by
DRAWN_ERROR = 0.003  # of her half-beam: of a breadth taken between the offsets of a section
FASTEST_RISE = 12.0  # from one gap to the next: a keel that seems to rise faster was level before
USUAL_RAKE = 0.35  # of a straight stem, as run over rise; and also the spread of that


@dataclass(frozen=True, eq=False)
class Ending:
    """One end of her. `sections` run toward it, and `column` is what the table gives of a stem.

    There is a `guide` where the table gives her sheer all the way to the stemhead.
    """

    table: NormalisedTable
    number: int
    end: End
    sections: list[Section]
    column: list[Node]
    guide: SheerGuide | None = None

    @property
    def outward(self) -> int:
        return 1 if self.number else -1

    @property
    def limit(self) -> float:
        return float(self.table.stations[-self.number])

    @property
    def is_cutwater(self) -> bool:
        """Whether her last section is no thicker than a stem, so that its lines lead nowhere."""
        last = self.sections[-1].outline
        return (
            self.end.face is None and len(last) > 1 and bool(last[:, 0].max() <= self.table.narrow)
        )

    def is_drawn_at(self, node: Node) -> bool:
        """Whether the table gives the stem itself, at this height or above and below it."""
        heights = [given.z for given in self.column]
        return len(heights) > 1 and node.z > min(heights) - self.table.tolerance

    def head(self, sheer: list[Node]) -> Node:
        """The stemhead: the column's highest point, if that stands about as high as her sheer."""
        table, rows = self.table, self.end.column
        for given in tabulated(table, rows[table.written(Role.SHEER)[rows]]):
            sided = [node for node in self.column if node.source != given.source]
            nearest = max(sided, key=lambda node: node.z).y if sided else self.end.siding
            return replace(given, y=given.y if given.y >= 0 else nearest, corner=True)
        known = [node for node in sheer if np.isfinite(node.z)]
        last = min(known, key=lambda node: abs(node.x - self.limit), default=None)
        top = max(self.column, key=lambda node: node.z, default=None)
        if top and (last is None or (top.z >= last.z - LEVEL and last.source is not None)):
            return replace(top, corner=True)
        x = self.limit
        if top is None and (found := self.run_out(sheer)) is not None:
            x = x if abs(found.x - x) <= 2 * found.spread else found.x
        return Node(x, self.end.siding, np.nan, corner=True)

    def guided(self, sheer: list[Node], head: Node | None) -> "Ending":
        """With her sheer as a guide, if the table gives its head."""
        if head is None or head.source is None:
            return self
        x, y, _ = self._toward([node for node in sheer if node.x != head.x]).T
        distances, first = np.unique(np.append(np.abs(x - self.limit), 0), return_index=True)
        if len(distances) < 4:
            return self
        _, turning = run_to_centreline(self.outward * x, y, head.y)
        if not 0.5 * distances[1] < turning < 2 * distances[1]:  # no fair line leads to that head
            return self
        shares = np.append(y - head.y, 0)[first] / self.table.beam
        plan = CubicSpline(distances[: NEAREST + 2], shares[: NEAREST + 2])
        return replace(self, guide=SheerGuide(plan, self.table.beam))

    def run_out(self, line: Sequence[Node], limit: float | None = None) -> Node | None:
        """Where a line that stops short meets the centreline, before the next station."""
        table, siding = self.table, self.end.siding
        given = [node for node in line if np.isfinite(node.point).all()]
        if not given:
            return None
        x, y, z = self._toward(given)[-3:].T
        last = next(node for node in given if node.x == x[-1])
        if y[-1] <= siding + table.step / 2 or last.source in self.end.column.tolist():
            return last if y[-1] <= table.narrow else None
        ahead = self.outward * ((table.stations if limit is None else np.array([limit])) - x[-1])
        gap = float(ahead[ahead > table.tolerance].min(initial=np.inf))
        if np.isinf(gap) or len(np.unique(x)) < max(len(x), 2):
            return None
        straight, turning = run_to_centreline(self.outward * x, y, siding)
        is_last_gap = self.end.face is None and abs(abs(self.limit - x[-1]) - gap) < LEVEL
        if is_last_gap and min(straight, turning) > WALL_SIDED * gap and y[-1] > table.narrow:
            return None
        run = turning if np.isfinite(turning) else straight
        if run >= gap and not is_last_gap:
            return None  # a missing cell, or the transom, and not the end of the line
        spread = abs(min(straight, 2 * gap) - min(run, 2 * gap)) / 3
        if self.guide is not None and is_last_gap and len(x) > 2:
            along, breadths, _ = self._toward(given)[::-1].T
            noise = np.hypot(table.noise, max(last.spread, 1e-6))
            inset, unsure = self.guide.run_out(abs(along - self.limit), breadths - siding, noise)
            run, spread = gap - inset, unsure / 2  # its prior is wide, to let the offsets lead
        run = min(run, gap)
        height = np.polyval(np.polyfit(x - x[-1], z - z[-1], len(x) - 1), self.outward * run)
        at = float(x[-1] + self.outward * run)
        return Node(at, siding, float(z[-1] + height), float(spread + RUN_OUT_ERROR * run))

    def bottom(self, feet: list[Node]) -> list[Node]:
        """The point of a flat bottom, where its edge runs in to a stem."""
        wide = [node for node in feet if node.y > self.end.siding + self.table.step]
        if not any(node.y > WIDEST_KEEL * self.table.beam for node in wide):
            return []
        last = max(wide, key=lambda node: self.outward * node.x)
        beyond = [n for n in (*feet, *self.column) if self.outward * (n.x - last.x) > 0]
        if any(node.corner for node in beyond) or last.source in self.end.column.tolist():
            return []
        nearest = min(beyond, key=lambda node: self.outward * node.x, default=None)
        found = self.run_out(wide, nearest.x if nearest else None)
        if found is None or found.source is not None:
            return []
        if nearest and nearest in feet and abs(found.x - nearest.x) < 2 * found.spread:
            return [replace(nearest, corner=True)]
        is_level = nearest in feet and found.z > nearest.z - self.table.tolerance
        return [] if is_level else [replace(found, corner=True)]

    def waterlines(self) -> list[Node]:
        """Where each leaves her, if her profile is steep there and the table does not give it."""
        table, sections = self.table, self.sections
        if any(node.corner for node in sections[-1].inner) or not any(s.inner for s in sections):
            return []
        levels = table.levels
        if not len(levels):
            heights = table.xyz[table.whole, 2]
            levels = np.linspace(heights.min(), heights.max(), LEVELS + 2)[1:-1]
        found, unguided = [], replace(self, guide=None)  # a waterline is not like the sheer
        for level in levels.tolist():
            breadths = np.array([section.breadth_at(level) for section in sections])
            cut = np.flatnonzero(breadths > self.end.siding + table.step)
            if len(cut) < 2:
                continue
            line = [Node(sections[n].x, breadths[n], level) for n in cut[-3:]]
            feet = [section.foot for section in sections[cut[-1] : cut[-1] + 2]]
            if len(feet) == 1 and self.end.face is None and self._is_on_the_stem:
                found.append(unguided.run_out(line, self.limit))
            elif len(feet) == 2 and feet[0] and feet[1] and self._rises_unseen(feet[0], feet[1]):
                found += [unguided.run_out(line, feet[1].x)] if feet[1].z >= level - LEVEL else []
        return [
            node for node in found if node is not None and node.spread < NOISY * self._gap(node)
        ]

    def stem_lines(self) -> list[Node]:
        """Where lines that keep their share of her depth end, as her planks would.

        They are straighter than waterlines, which cross the turn of the bilge as it rises.
        """
        whole = [s for s in self.sections[-NEAREST:] if len(s.nodes) > 2]
        if self.end.face is not None or self._is_on_the_stem or self.sections[-1] not in whole:
            return []
        found = []
        for share in SHARES:
            heights = [np.interp(share, [0, 1], s.outline[[0, -1], 1]) for s in whole]
            line = [
                Node(s.x, s.smooth_breadth_at(z), z, DRAWN_ERROR * self.table.beam)
                for s, z in zip(whole, heights, strict=True)
            ]
            found.append(self.run_out(line, self.limit))
        return [node for node in found if node is not None and node.spread]

    def swept(self, stem: list[Node], top: Node) -> list[Node]:
        """The `stem` that her lines lead to; or else her keel, swept up to a lone stemhead.

        It is swept if it already curves ever faster, as a spoon bow does, or if her lines show no
        rake: a plumb stem would have had its foot in the table. Its rise from one station to the
        next then goes on growing in one ratio.
        """
        x, y, z = self._last_feet.T
        is_lone = all(top.z - node.z <= self.table.tolerance for node in self.column)
        if len(x) < 2 or not is_lone or self._is_plumb or self._is_on_the_stem:
            return stem
        if (y > WIDEST_KEEL * self.table.beam).any():  # a flat bottom ends in a point of its own
            return stem
        runs, reach = np.abs(np.diff(x)), abs(top.x - x[-1])
        if not reach:  # her last foot is under the head
            return stem
        bends = np.diff(np.diff(z) / runs)
        insets = [abs(top.x - node.x) for node in stem]
        quickens = len(bends) > 1 and bends[1] > 1.5 * max(bends[0], self.table.tolerance / reach)
        is_run_out = self.table.offsets.ends.asked[self.number][0] == "stem"
        lacks_foot = self.table.having(Role.RABBET).any() and not is_run_out
        if max(insets, default=0.0) >= reach * (0.4 if quickens else RUN_OUT_ERROR * lacks_foot):
            return stem
        rise, before = top.z - z[-1], (z[-1] - z[-2]) * reach / runs[-1]
        if self.is_cutwater or rise <= max(before, self.table.tolerance):
            return stem
        ratio, shares = rise / max(before, rise / FASTEST_RISE), np.arange(1, 5) / 5
        places = x[-1] + shares * (top.x - x[-1])
        heights = z[-1] + rise * (ratio**shares - 1) / (ratio - 1)
        return [
            Node(at, self.end.siding, height, 1e-5)
            for at, height in zip(places.tolist(), heights.tolist(), strict=True)
        ]

    def faired(self, found: list[Node], top: Node) -> list[Node]:
        """Those beyond her last section, put on a fair stem that comes down from `top`.

        It is straight, but for any rounding toward the forefoot that is clear of their scatter.
        The lines are all out in the same way, so their spread tilts it but does not bend it.
        """
        last = self.sections[-1]
        beyond = [n for n in found if self.outward * (n.x - last.x) > 0 and n.z < top.z]
        if not beyond:
            return found
        x, _, z = points_of(beyond).T
        drops, insets = top.z - z, self.outward * (top.x - x)
        spreads = np.maximum([node.spread for node in beyond], 1e-6)
        fitted = drops * np.average(insets / drops, weights=(drops / spreads) ** 2)
        terms = np.column_stack([drops, drops**3])
        rounded = terms @ nnls(terms / spreads[:, None], insets / spreads)[0]
        if (
            np.abs(rounded - fitted).max() <= RUN_OUT_ERROR / 2 * abs(top.x - last.x)
            or self._is_plumb
        ):
            fitted = drops * self._rake(fitted[0] / drops[0], (spreads / drops).min(), top)
        elif self._is_on_the_stem:
            return found
        else:
            fitted = rounded
        on_stem = [
            replace(node, x=top.x - self.outward * inset, spread=1e-6)
            for node, inset in zip(beyond, fitted.tolist(), strict=True)
            if inset < self.outward * (top.x - last.x) - self.table.tolerance
        ]
        return [*(node for node in found if node not in beyond), *on_stem]

    def in_line(self, found: list[Node]) -> list[Node]:
        """With those between two sections put on one straight line, if they may all lie on it."""
        places = np.array([section.x for section in self.sections])
        gaps = [int((self.outward * (node.x - places) > 0).sum()) for node in found]
        lined = []
        for gap in set(gaps):
            nodes = [node for node, own in zip(found, gaps, strict=True) if own == gap]
            x, _, z = points_of(nodes).T
            spreads = np.maximum([node.spread for node in nodes], 1e-6)
            if len(set(z.tolist())) > 2 and (gap < len(places) or self.end.face):
                line = np.polyfit(z, x, 1, w=1 / spreads)
                leans_in = self.outward * line[0] < 0  # a post may be plumb, but seldom does that
                fitted = np.polyval(np.polyfit(z, x, 0, w=1 / spreads) if leans_in else line, z)
                if (
                    leans_in
                    or (abs(fitted - x) < 3 * np.hypot(spreads, self.table.tolerance)).all()
                ):
                    nodes = [
                        replace(n, x=at, spread=1e-6)
                        for n, at in zip(nodes, fitted.tolist(), strict=True)
                    ]
            lined += nodes
        return lined

    def _rake(self, rake: float, error: float, top: Node) -> float:
        """That which her lines give, drawn toward the usual as far as they are unsure."""
        if rake < (2 * error if self._is_plumb else min(error, USUAL_RAKE / 3)):
            return 0.0
        rake = float(np.average([rake, USUAL_RAKE], weights=[USUAL_RAKE**2, error**2]))
        foot = self.sections[-1].foot or top
        through_foot = self.outward * (top.x - foot.x) / max(top.z - foot.z, 1e-9)
        return through_foot if rake > through_foot - min(error, USUAL_RAKE) else rake

    @property
    def _is_plumb(self) -> bool:
        """Whether the end column has a keel height that may be the foot of a plumb stem."""
        table, foot = self.table, self.sections[-1].foot
        rows = table.written(Role.RABBET) & (table.station == table.end_station(self.number))
        return foot is not None and bool((abs(table.xyz[rows, 2] - foot.z) <= table.step).any())

    @property
    def _is_on_the_stem(self) -> bool:
        """Whether her last section stands there: her keel is steep, or heads for her topsides."""
        x, _, z = self._last_feet[-3:].T
        if len(x) < 3:
            return False
        reached = np.polyfit(x - self.limit, z, 2)[-1]
        middle = self.sections[-1].outline[[0, -1], 1].mean()
        return bool(z[2] - z[1] > STEEP * abs(x[2] - x[1]) or reached > middle)

    @property
    def _last_feet(self) -> Floats:
        feet = {s.foot.x: s.foot for s in self.sections[-4:] if s.foot and s.foot.z >= 0}
        return points_of(list(feet.values()))

    def _rises_unseen(self, foot: Node, beyond: Node) -> bool:
        is_given = foot.source is not None and beyond.source is not None
        is_keel_line = is_given and not foot.y > self.table.narrow
        return not is_keel_line and beyond.z - foot.z > STEEP * abs(beyond.x - foot.x)

    def _gap(self, node: Node) -> float:
        """The distance between the stations on either side of it."""
        stations = self.table.stations
        return float(np.diff(stations)[np.searchsorted(stations[1:-1], node.x)])

    def _toward(self, line: Sequence[Node]) -> Floats:
        points = points_of(line)
        points = points[np.isfinite(points[:, 1])]
        return np.asarray(points[np.argsort(self.outward * points[:, 0], kind="stable")])
