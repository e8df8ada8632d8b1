"""The body that is to be printed, hollowed, flanged, drilled and cut up."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np
from manifold3d import Manifold

from loftsman.builders.forms import Forms
from loftsman.builders.printing.blocks import block
from loftsman.builders.printing.joints import Hole, flanges, pin_holes, union
from loftsman.builders.printing.layout import Layout, SegmentJoint, layouts
from loftsman.core.arrays import Floats
from loftsman.core.errors import InputError
from loftsman.geometry.hull import Hull
from loftsman.geometry.inside.hollow import Walls, cavity
from loftsman.geometry.meshes.booleans import as_manifold, as_mesh
from loftsman.geometry.meshes.mesh import Mesh
from loftsman.geometry.meshes.triangulation import triangulate

CRUMB = 0.02  # of the mean segment's volume
DUST = 1e-9  # of the body's volume: what a cut along a face leaves is only rounding
MOST_TRIES = 4
_STARBOARD = np.array([[-np.inf, 0.0, -np.inf], [np.inf] * 3])
_BACK = SegmentJoint(1, 0.0, np.array([[-np.inf, 0.0, -np.inf], [np.inf, 0.0, np.inf]]))


@dataclass(frozen=True, eq=False)
class PrintSizes:
    """The settings with every default filled in. `hole` and `flange` are zero for none."""

    bed: Floats
    half: bool
    walls: Walls | None
    flange: float
    hole: float

    @property
    def cover(self) -> float:
        """The least that is left between a pin hole and the outside."""
        return self.hole if self.walls is None else self.walls.skin


@dataclass(frozen=True, eq=False)
class Segments:
    """`meshes` are in groups, one to each length of the hull, in the order of x.

    `volume` is that of the body before it was cut. `hollow` is the space within her.
    """

    meshes: list[list[Mesh]]
    volume: float
    hollow: Manifold | None
    holes: list[Hole]
    crumbs: int


def cut_segments(forms: Forms, sizes: PrintSizes) -> Segments:
    solid = as_manifold(forms.mesh)
    if sizes.half:
        solid ^= block(_STARBOARD, solid)
    hollow = None if sizes.walls is None else _hollow(forms, sizes.walls, sizes.half)
    outside = as_mesh(solid)
    inside = None if hollow is None else as_mesh(hollow)
    on_back = sizes.half and hollow is None

    tried = []
    for layout in islice(
        layouts(outside, inside, 3 * sizes.flange, sizes.bed, on_back), MOST_TRIES
    ):
        space = None if hollow is None else _flanged(hollow, solid, layout, sizes)
        body = solid if space is None else solid - space
        lengths = _cut(body, layout)
        tried.append((layout, space, body, lengths))
        if not _crumbs(lengths):
            break
    layout, space, body, lengths = min(tried, key=lambda attempt: _crumbs(attempt[-1]))

    holes = []
    if sizes.hole:
        holes = pin_holes(outside, as_mesh(body), layout.joints, sizes.hole, sizes.cover)
    bores = union([hole.bore for hole in holes])
    return Segments(
        [[as_mesh(piece - bores) for piece in length] for length in lengths],
        (body - bores).volume(),
        None if space is None else space ^ solid,
        holes,
        _crumbs(lengths),
    )


def _hollow(forms: Forms, walls: Walls, decked: bool) -> Manifold:
    try:
        space = as_manifold(triangulate(cavity(forms.hull, walls), forms.tolerance))
    except InputError as error:
        raise InputError(f"print.wall: {error} Give less, or leave it out.") from error
    if decked:
        drop = walls.skin * _deck_secant(forms.hull) + forms.tolerance
        space ^= as_manifold(forms.mesh).translate((0.0, 0.0, -drop))
    return space


def _deck_secant(hull: Hull) -> float:
    """The depth, straight down, of a deck of unit thickness where it is steepest."""
    shares = np.linspace(0.02, 0.98, 25)
    secant = 1.0
    for deck in (patch for patch in hull.closures if patch.kind == "deck"):
        normals = deck.normals(shares[:, None], shares[None, :])
        secant = max(secant, 1 / float(np.abs(normals[..., 2]).min()))
    return secant


def _flanged(hollow: Manifold, solid: Manifold, layout: Layout, sizes: PrintSizes) -> Manifold:
    joints = [*layout.joints, _BACK] if sizes.half else layout.joints
    if sizes.flange and joints:
        hollow -= flanges(hollow, as_mesh(hollow), joints, sizes.flange, sizes.cover)
    # A pocket that the flanges have sealed off is filled.
    pockets = hollow.decompose()
    return union([p for p in pockets if len(pockets) == 1 or not (p - solid).is_empty()])


def _cut(body: Manifold, layout: Layout) -> list[list[Manifold]]:
    """The separate pieces in each length of the hull."""
    dust = DUST * body.volume()
    lengths = []
    for low, high in sorted({tuple(cell[:, 0]) for cell in layout.cells}):
        length = body ^ block(np.array([[low, -np.inf, -np.inf], [high, np.inf, np.inf]]), body)
        cells = [cell for cell in layout.cells if cell[0, 0] == low]
        # The ends are cut already, and are better not cut twice in one plane.
        boxes = [np.column_stack([[-np.inf, np.inf], cell[:, 1:]]) for cell in cells]
        pieces = [piece for box in boxes for piece in (length ^ block(box, body)).decompose()]
        lengths.append([piece for piece in pieces if piece.volume() > dust])
    return lengths


def _crumbs(lengths: Sequence[Sequence[Manifold]]) -> int:
    volumes = np.array([piece.volume() for length in lengths for piece in length])
    return int((volumes < CRUMB * volumes.mean()).sum())
