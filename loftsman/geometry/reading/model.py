"""One way of reading a table."""

from dataclasses import dataclass, replace

import numpy as np

from loftsman.geometry.reading.ends import End
from loftsman.geometry.reading.nodes import Node
from loftsman.geometry.reading.profile import Profile
from loftsman.geometry.reading.seams import Seam
from loftsman.geometry.reading.sections import Section
from loftsman.geometry.reading.table import NormalisedTable
from loftsman.offsets.model import Line, Offsets, Point, Role


@dataclass(frozen=True, eq=False)
class Reading:
    """All that the loft is told of her shape, in the table's normalised units.

    `sections` run from bow to stern, and `seams` from the bottom up. `keel` is the lower edge of
    any keel. `notes` say what was decided, each with the key that overrides it. `cost` is the log
    odds against this reading before it is fitted, beside the likeliest.
    """

    table: NormalisedTable
    ends: tuple[End, End]
    sections: tuple[Section, ...]
    seams: tuple[Seam, ...]
    profile: Profile
    keel: tuple[Node, ...]
    notes: tuple[str, ...] = ()
    cost: float = 0.0

    @property
    def offsets(self) -> Offsets:
        """The table as it is read: without absent cells, and with each edge under its role."""
        table = self.table
        named = {line.role: line for line in table.lines}
        if self.keel and Role.KEEL not in named and Role.RABBET in named:  # the rabbet is ours
            named[Role.KEEL] = replace(named.pop(Role.RABBET), role=Role.KEEL)
        edges = [
            (named.get(Role.RABBET, Line("Rabbet", Role.RABBET)), [s.foot for s in self.sections]),
            (named.get(Role.KEEL, Line("Keel", Role.KEEL)), self.keel),
            *((Line(seam.name, Role.CHINE), seam.corners) for seam in self.seams),
        ]
        points: dict[int, Point] = {}
        added: list[tuple[int, Point]] = []
        for line, nodes in edges:
            for node in (node for node in nodes if node is not None):
                x, y, z = (None if np.isnan(v) else v for v in table.to_table(node.point).tolist())
                if node.source is not None and table.written(Role.WATERLINE)[node.source]:
                    continue
                if node.source is not None:
                    given = table.points[node.source]
                    points[node.source] = replace(given, line=line, y=given.y or y)
                elif line.role is Role.CHINE or self.keel:
                    number = min(self.sections, key=lambda s: abs(s.x - node.x)).station
                    places = {point.x for point in table.columns[number].points}
                    # A column that a key rakes is still square in the table.
                    x = places.pop() if len(places) == 1 else x
                    added.append((number, Point(line, x or 0.0, y, z)))
        taken = {(int(table.station[row]), point.line) for row, point in points.items()}
        taken |= {(number, point.line) for number, point in added}
        for row, point in enumerate(table.points):
            number = int(table.station[row])
            is_kept = not table.absent[row] or (point.line.role is Role.WATERLINE and not point.y)
            if row in points or (is_kept and (number, point.line) not in taken):
                added.append((number, points.get(row, point)))
        stations = [
            replace(station, points=tuple(point for n, point in added if n == number))
            for number, station in enumerate(table.columns)
        ]
        return replace(table.offsets, stations=tuple(sorted(stations, key=lambda s: s.x)))
