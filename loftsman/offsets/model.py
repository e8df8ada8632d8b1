"""A table of offsets, once read: points in hull axes that remember their cells.

Lengths are in metres at the table's own size. x is the table's position, y the
half-breadth and z the height up from the table's base.
"""

from dataclasses import dataclass, field
from enum import Enum
from typing import Literal, TypeAlias

from loftsman.core.arrays import Vector
from loftsman.offsets.text.notation import Notation

Bow: TypeAlias = Literal["low-x", "high-x"]
EndKind: TypeAlias = Literal["stem", "transom"]
Heights: TypeAlias = Literal["up", "down", "about-waterline"]


class Role(Enum):
    """What a line of the table is to the hull."""

    SHEER = "sheer"
    CHINE = "chine"  # a hard corner in the skin
    RABBET = "rabbet"  # the skin's lower edge: rabbet, fairbody, or edge of a flat bottom
    KEEL = "keel"  # the bottom of a keel and deadwood that stand below a rabbet
    DECK = "deck"  # the height of the deck on the centreline
    WATERLINE = "waterline"
    BUTTOCK = "buttock"
    DIAGONAL = "diagonal"
    SKIN = "skin"  # any other points on the skin: a fair line, an end profile, a scan


@dataclass(frozen=True, slots=True)
class Line:
    """A line of the table.

    `level` is a waterline's z, a buttock's y, or the z at which a diagonal leaves the
    centreline. `slope` is a diagonal's angle below the horizontal, in radians.
    """

    name: str
    role: Role
    level: float | None = None
    slope: float | None = None


@dataclass(frozen=True, slots=True)
class Cell:
    """One number of the table, with its labels and text as the table writes them.

    `direction` is the unit vector along which the point moves as `value` grows, so the
    value that would put the point a distance d further along it is `value + d`.
    A `pinned` cell is one that the user vouches for.
    """

    station: str
    line: str
    text: str
    value: float
    direction: Vector
    place: str = ""
    pinned: bool = False


@dataclass(frozen=True, slots=True)
class Point:
    """Where a line crosses a station.

    Only a sheer, chine, rabbet, keel or deck may lack its y or its z. A waterline's
    zero is kept as y = 0: the loft decides whether it is the hull's edge or no hull.
    `cells` are those that were measured here, not the station's position or the level.
    """

    line: Line
    x: float
    y: float | None
    z: float | None
    cells: tuple[Cell, ...] = ()


@dataclass(frozen=True, slots=True)
class Station:
    """A column of the table.

    Its points lie at `x`, except in an end column that traces a stem, post or transom:
    there each has its own x, and the station's is the outermost of them.
    """

    name: str
    x: float
    points: tuple[Point, ...]


@dataclass(frozen=True)
class Ends:
    """What is known of the ends beyond the points themselves.

    A rake is in radians from the vertical, positive where the top overhangs the foot.
    It swings the end column about its sheer point, keeping the heights. None: not given.
    """

    stem_rake: float | None = None
    transom_rake: float | None = None
    transom_radius: float | None = None
    sternpost_rake: float | None = None
    # For the bow and the stern: how the design says that she ends, and the x of a stem's head.
    asked: tuple[tuple[EndKind | None, float | None], ...] = ((None, None), (None, None))


@dataclass(frozen=True)
class Offsets:
    """A whole table.

    `stations` are in order of x. There is at most one line each in the roles of sheer,
    rabbet, keel and deck. `planking` is the thickness by which to grow the hull outward:
    zero where the offsets are to the outside. `notes` tell the user what was assumed and
    what was left unused, each with the key that overrides it. `notation`,
    `position_notation` and `heights` record how the table writes its numbers.
    """

    source: str
    stations: tuple[Station, ...]
    bow: Bow
    waterline: float | None = None
    ends: Ends = Ends()
    planking: float = 0.0
    notes: tuple[str, ...] = ()
    notation: Notation = field(default_factory=Notation)
    position_notation: Notation = field(default_factory=Notation)
    heights: Heights = "up"
    empty_levels: tuple[float, ...] = ()  # waterlines that the table lists but leaves blank
    seeks_chines: bool = True  # besides those that are named
    coaming: tuple[tuple[float, float], ...] = ()  # x and half-breadth, where the table has one

    @property
    def lines(self) -> tuple[Line, ...]:
        """Every line that has a point, in order of first appearance."""
        return tuple(dict.fromkeys(p.line for s in self.stations for p in s.points))


@dataclass(frozen=True)
class Suspect:
    """A cell that lies too far from the fair hull to be believed.

    `fair` is the value that would agree with its neighbours. `given_point` and
    `fair_point` are where the two values put the point.
    """

    cell: Cell
    fair: float
    given_point: Vector
    fair_point: Vector
