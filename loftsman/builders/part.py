"""What every builder returns. Lengths are in metres."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, TypeAlias

from shapely import Polygon

from loftsman.builders.joining import Fastening, Joint, Motion, Stage, Supply
from loftsman.core.arrays import Floats, Ints, Vector
from loftsman.core.check import Check
from loftsman.core.figures import Figure, Table
from loftsman.geometry.meshes.mesh import Mesh
from loftsman.geometry.patch import Patch

if TYPE_CHECKING:
    from loftsman.geometry.kernel.solid import Shape

Role: TypeAlias = Literal["boat", "jig", "template", "tooling"]
# How the stuff of a part comes: in sheets, as boards of solid wood, by the length, ready made,
# to be mixed or melted, or as waste on the blank of another part.
Form: TypeAlias = Literal["sheet", "board", "length", "bought", "bulk", "waste"]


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

    Parts share a sheet only if they have the same `material` and `thickness`. With `grain`,
    the wood's grain must run along the part's own x. With `mirrored`, every second one of
    the `quantity` is cut as the mirror image. `on_bed`, of shape (4, 4), takes the mesh from
    hull axes to where it lies on a printer's bed.

    Only a part whose `role` is "boat" goes afloat. One that is cut to a `length` has a `section`:
    width and thickness, or if it is `round` its diameter and any bore. It may be glued up from
    `layers`. One that is `bent` has that surface in place of a `frame`, as `plywood.bending`
    describes it. `hands` name the side of her that it is on, and its twin's. `key` is the one in
    the design that governs it. `board_length` is the longest board to be had for it, if that is
    not the usual. A plank's `spine`, of shape (n, 2), is the line along it that it was spiled to.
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
    material: str = ""
    mirrored: bool = False
    grain: bool = False
    on_bed: Floats | None = None
    role: Role = "boat"
    form: Form = "sheet"
    length: float | None = None
    section: tuple[float, ...] = ()
    round: bool = False
    layers: int = 1
    bent: Patch | None = None
    hands: tuple[str, str] | None = None
    key: str = ""
    board_length: float | None = None
    spine: Floats | None = None


@dataclass(frozen=True, eq=False)
class Scene:
    """Meshes in hull axes, to be drawn as "<name>.png". `colours` are "#rrggbb", one a mesh."""

    name: str
    meshes: tuple[Mesh, ...]
    colours: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class ColourMap:
    """A quantity over a flat shape, to be drawn as "<name>.png".

    `points` has shape (n, 2) and `triangles` (m, 3). `values` has one for each point or one
    for each triangle, in the unit that `legend` names. The colours run between `limits`.
    """

    name: str
    points: Floats
    triangles: Ints
    values: Floats
    legend: str
    limits: tuple[float, float] | None = None


@dataclass(frozen=True, eq=False)
class Diagram:
    """Polylines (n, 2) and words, in metres, to be drawn to scale as "<name>.pdf", SVG and DXF."""

    name: str
    heavy: tuple[Floats, ...]
    light: tuple[Floats, ...]
    labels: tuple[Label, ...]


@dataclass(frozen=True)
class Cladding:
    """A skin of planks. It lies on her lines all over if it is `flush`, and otherwise is lapped."""

    thickness: float
    flush: bool


@dataclass(frozen=True, eq=False)
class Kit:
    """A builder's parts, the checks that prove them, and what the user should know of them.

    `exploded` is the direction in which to pull the parts apart for their picture. The meshes
    of a `printable` kit are also written as they lie on the bed, as STL and 3MF.

    `joints` and `fastenings` may name the parts of other kits. `supplies` are what must be bought
    besides the parts' own stock. `wells` are where her skin is meant to be pierced, and `skin` is
    what its planks make, if it has any.
    """

    parts: tuple[Part, ...]
    checks: tuple[Check, ...] = ()
    notes: tuple[str, ...] = ()
    figures: tuple[Figure, ...] = ()
    tables: tuple[Table, ...] = ()
    exploded: Vector | None = None
    printable: bool = False
    pictures: tuple[Scene | ColourMap | Diagram, ...] = ()
    joints: tuple[Joint, ...] = ()
    fastenings: tuple[Fastening, ...] = ()
    motions: tuple[Motion, ...] = ()
    supplies: tuple[Supply, ...] = ()
    stages: tuple[Stage, ...] = ()
    wells: tuple[Mesh, ...] = ()
    skin: Cladding | None = None
