"""A part while the boat is being laid out, and the ways of fitting one among the rest.

Each piece is its own plain shape, cut to the inside of the skin, less the shapes of the pieces
fitted before it. Those shapes run on past the finished wood, so no two faces of a boolean lie
together, and every joint is the same surface in both of its parts.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

import numpy as np
import shapely
from manifold3d import Manifold
from shapely import Geometry, Polygon

from loftsman.builders.common.marking import polygons
from loftsman.builders.joining import JointKind, Motion
from loftsman.builders.part import Form, Label, Role
from loftsman.builders.structure.sizes import Sizes
from loftsman.core.arrays import Floats, Vector, unit_vectors
from loftsman.core.figures import Figure, Table
from loftsman.geometry.meshes.booleans import raw_mesh, union, with_other_hand
from loftsman.geometry.meshes.contact import are_near
from loftsman.geometry.meshes.extrusion import prism
from loftsman.geometry.meshes.slices import Plane, shadow
from loftsman.geometry.patch import Patch
from loftsman.geometry.plywood.bending import unbend

CRUMB = 0.05  # of a piece's largest body: a smaller one is an offcut
PLYWOOD = "plywood"


@dataclass(frozen=True)
class Stock:
    """What a piece is made from. A `round` one has its diameter and any bore as its `section`.

    A length `bends` to a radius of so many thicknesses. A board is as `long` as given, if it is.
    """

    material: str
    form: Form
    thickness: float = 0.0
    section: tuple[float, ...] = ()
    round: bool = False
    bends: float = 100.0
    long: float | None = None


@dataclass(frozen=True)
class Need:
    """A joint that a piece must have. Left without a `kind`, it is as usual between the two."""

    host: str
    landing: float
    kind: JointKind | None = None


@dataclass(frozen=True, eq=False)
class Piece:
    """`body` is the finished part: of a `paired` piece, the starboard one.

    `space` is what later pieces must keep out of, on both sides. It `lies` on a plane, with its
    thickness along the normal, or is bent to a surface. `waste` is cut in one with it, and `marks`,
    `labels` and `spine` are on its blank. One that `moves` has no joints but those that it `needs`.
    A ballast keel takes the place of one that is `cast`. Unless it is `scribed`, its blank has no
    marks but its own.
    `kit` is the builder that writes it, if not her own, and `key` the one that governs it.
    """

    name: str
    kind: str
    body: Manifold
    stock: Stock
    key: str
    lies: Plane | Patch | None = None
    space: Manifold = field(default_factory=Manifold)
    paired: bool = False
    needs: tuple[Need, ...] = ()
    role: Role = "boat"
    kit: str = ""
    moves: bool = False
    cast: bool = False
    scribed: bool = True
    waste: Geometry = field(default_factory=Polygon)
    marks: tuple[Floats, ...] = ()
    labels: tuple[Label, ...] = ()
    spine: Floats | None = None

    @cached_property
    def whole(self) -> Manifold:
        """Its body, and its twin's."""
        return with_other_hand(self.body) if self.paired else self.body

    def needing(self, *needs: Need) -> "Piece":
        return replace(self, needs=(*self.needs, *needs))


@dataclass(frozen=True, eq=False)
class Hole:
    """Where a fastening goes. Its ends are clear of the parts that it must pass `through`."""

    name: str
    kind: Literal["bolt", "pin"]
    diameter: float
    start: Floats
    end: Floats
    through: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Passage:
    """A slot or a bore, cut through every piece that does not move, but those that it `spares`.

    One that is `only` through some kinds of piece does not pierce her skin.
    """

    space: Manifold
    spares: tuple[str, ...] = ()
    only: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Work:
    """What one stage of the layout adds to the boat."""

    pieces: tuple[Piece, ...] = ()
    holes: tuple[Hole, ...] = ()
    passages: tuple[Passage, ...] = ()
    motions: tuple[Motion, ...] = ()
    notes: tuple[str, ...] = ()
    figures: tuple[Figure, ...] = ()
    tables: tuple[Table, ...] = ()

    def __add__(self, other: "Work") -> "Work":
        return Work(**{name: mine + getattr(other, name) for name, mine in vars(self).items()})

    def of_kind(self, *kinds: str) -> list[Piece]:
        return [piece for piece in self.pieces if piece.kind in kinds]


def fitted(
    tool: Manifold, within: Manifold | None, taken: Iterable[Piece], *, several: bool = False
) -> Manifold:
    """So much of a tool as is `within` a solid and clear of earlier pieces.

    That is its largest body, or if it may be in `several`, all but the crumbs.
    """
    body = tool if within is None else tool ^ within
    for piece in taken:
        if not body.is_empty() and are_near(body, piece.space):
            body -= piece.space
    return without_crumbs(body, several=several)


def without_crumbs(body: Manifold, *, several: bool) -> Manifold:
    bodies = sorted(body.decompose(), key=lambda each: -each.volume())
    kept = [each for each in bodies if each.volume() > CRUMB * bodies[0].volume()]
    return union(kept if several else kept[:1])


def shaped(
    name: str,
    kind: str,
    stock: Stock,
    key: str,
    lies: Plane | Patch,
    tool: Manifold,
    within: Manifold | None,
    taken: Iterable[Piece],
    *,
    paired: bool = False,
    several: bool = False,
) -> Piece:
    """A piece fitted from a tool. One of a pair stops at the centre plane."""
    own = starboard(tool) if paired else tool
    body = fitted(own, within, taken, several=several)
    space = with_other_hand(tool) if paired else tool
    return Piece(name, kind, body, stock, key, lies, space, paired)


def sawn(
    name: str,
    kind: str,
    stock: Stock,
    key: str,
    plane: Plane,
    outline: Geometry,
    within: Manifold | None,
    taken: Iterable[Piece],
    *,
    paired: bool = False,
    several: bool = False,
) -> Piece:
    """A flat piece, fitted from an outline on a plane."""
    tool = prism(plane, outline, 0.0, stock.thickness)
    return shaped(
        name, kind, stock, key, plane, tool, within, taken, paired=paired, several=several
    )


def on_its_blank(piece: Piece, points: Floats) -> Floats:
    """Where points (n, 3) in the boat lie on a piece's stock: shape (n, 2)."""
    assert piece.lies is not None
    flat = unbend(piece.lies, points) if isinstance(piece.lies, Patch) else piece.lies.local(points)
    return flat[:, :2]


def board_plane(points: Floats, grain: Floats) -> tuple[Plane, float]:
    """The face of the flattest board that holds (n, 3) points, and its thickness."""
    middle = points.mean(axis=0)
    normal = np.linalg.svd(points - middle, full_matrices=False)[2][-1]
    heights, across = (points - middle) @ normal, unit_vectors(np.cross(normal, grain))
    origin = middle + heights.min() * normal
    return Plane(vector(origin), vector(np.cross(across, normal)), vector(across)), float(
        np.ptp(heights)
    )


def starboard(body: Manifold) -> Manifold:
    return body.trim_by_plane((0, 1, 0), 0.0)


def outline_of(
    body: Manifold, plane: Plane, low: float = -np.inf, high: float = np.inf
) -> Geometry:
    """The shadow on a plane of a solid, or of what lies between two distances along its normal."""
    return Polygon() if body.is_empty() else shadow(raw_mesh(body), plane, low, high)


def in_profile(half: float) -> Plane:
    """The plane, in (x, z), of a piece on the centreline that is twice this thick."""
    return Plane((0.0, half, 0.0), (1.0, 0.0, 0.0), (0.0, 0.0, 1.0))


def athwart(x: float, sense: float = 1.0) -> Plane:
    """The plane of a piece that stands across her, with its thickness aft (1) or forward (-1)."""
    return Plane((x, 0.0, 0.0), (0.0, sense, 0.0), (0.0, 0.0, 1.0))


def through(outline: Geometry, half: float) -> Manifold:
    """An outline in (x, z), carried so far to each side."""
    return prism(in_profile(half), outline, 0.0, 2 * half)


def vector(point: Floats | Sequence[float]) -> Vector:
    x, y, z = map(float, point)
    return x, y, z


def polygon(*corners: Floats | Sequence[float]) -> Geometry:
    return shapely.make_valid(Polygon(corners), method="structure", keep_collapsed=False)


def blunted(piece: Piece, sizes: Sizes) -> Piece:
    """A flat piece without any tooth that is narrower than its stock is thick."""
    assert isinstance(piece.lies, Plane)
    shape, half = outline_of(piece.body, piece.lies), 0.49 * min(sizes.frame, sizes.width)
    stout = shape.buffer(-half, join_style="mitre").buffer(
        half + sizes.fit, join_style="mitre", mitre_limit=2
    )
    teeth = polygons(shape - stout, half**2)
    if not teeth:
        return piece
    cuts = shapely.union_all(shapely.buffer(teeth, sizes.fit, join_style="mitre"))
    reach = 2 * piece.stock.thickness
    body = piece.body - prism(piece.lies, cuts.simplify(sizes.tolerance), -reach, reach)
    return replace(piece, body=fitted(body, None, (), several=True))
