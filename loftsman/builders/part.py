"""What every builder returns. Lengths are in metres."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from shapely import Polygon

from loftsman.analysis.check import Check
from loftsman.analysis.figures import Figure, Table
from loftsman.arrays import Floats, Vector
from loftsman.geometry.mesh import Mesh

if TYPE_CHECKING:
    from loftsman.geometry.solid import Shape


@dataclass(frozen=True)
class Frame:
    """Where a flat part sits: its point (a, b) is at origin + a x + b y in hull axes.

    `x` and `y` are unit vectors, and the part's thickness lies toward their cross product.
    """

    origin: Vector
    x: Vector = (1.0, 0.0, 0.0)
    y: Vector = (0.0, 1.0, 0.0)


@dataclass(frozen=True)
class Label:
    """Words on a flat part, centred on `at`."""

    text: str
    at: tuple[float, float]
    height: float


@dataclass(frozen=True, eq=False)
class Part:
    """One thing to make, `quantity` times: a flat shape, a solid, or both.

    `shape` is the true outline with its holes, without kerf. `marks` are polylines to be
    scribed on it, each of shape (n, 2). `solid` and `mesh` are the finished part, in hull
    axes; a solid that comes without a mesh is given one when it is written.
    """

    name: str
    kind: str
    quantity: int = 1
    shape: Polygon | None = None
    thickness: float | None = None
    marks: tuple[Floats, ...] = ()
    labels: tuple[Label, ...] = ()
    frame: Frame | None = None
    solid: Shape | None = None
    mesh: Mesh | None = None


@dataclass(frozen=True, eq=False)
class Kit:
    """A builder's parts, the checks that prove them, and what the user should know of them."""

    parts: tuple[Part, ...]
    checks: tuple[Check, ...] = ()
    notes: tuple[str, ...] = ()
    figures: tuple[Figure, ...] = ()
    tables: tuple[Table, ...] = ()
