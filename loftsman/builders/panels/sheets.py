"""The sheets that plank a hull, each laid flat at the middle of its thickness."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.spatial import cKDTree

from loftsman.core.arrays import Floats
from loftsman.geometry.closing import (
    EndFace,
    both_sides,
    end_closures,
    end_surface,
    has_flat_bottom,
)
from loftsman.geometry.hull import Hull
from loftsman.geometry.patch import Patch, greville
from loftsman.geometry.plywood.developable import is_round
from loftsman.geometry.plywood.flattening import Flattened, flatten, tightest_curvatures
from loftsman.geometry.plywood.rulings import Rulings, true_rulings

PROBES = (200, 16)
GAUGE = 25  # thicknesses: the radius over which strain and bend are read


@dataclass(frozen=True, eq=False)
class Survey:
    """Grids over a sheet: places on the flat, the area about each, its strain and its curvature."""

    points: Floats
    areas: Floats
    strains: Floats
    curvatures: Floats


@dataclass(frozen=True, eq=False)
class PlySheet:
    """One panel. `pieces` are stacked in v: only a transom has more than one.

    `outside` is its face, piece by piece. A `paired` sheet has a mirror image.
    """

    name: str
    thickness: float
    pieces: tuple[Flattened, ...]
    outside: tuple[Patch, ...]
    paired: bool = False
    rulings: Rulings | None = None

    @property
    def kind(self) -> str:
        return self.outside[0].kind

    @cached_property
    def survey(self) -> Survey:
        grids = zip(*(_survey(piece, self.thickness) for piece in self.pieces), strict=True)
        return Survey(*(np.concatenate(stack, axis=1) for stack in grids))


def skin_sheets(hull: Hull, thickness: float, transom: float) -> list[PlySheet]:
    """Bottom, bilges and side from the keel up; then the transoms."""
    flat = has_flat_bottom(hull)
    sheets = []
    if flat:
        bottom = _cubic(both_sides(next(p for p in hull.closures if p.kind == "bottom")))
        piece = flatten(bottom.offset(-thickness / 2))
        sheets.append(PlySheet("Bottom", thickness, (piece,), (bottom,)))
    names = [] if flat or len(hull.strakes) == 1 else ["Bottom"]
    bilges = len(hull.strakes) - len(names) - 1
    names += [*(["Bilge"] if bilges == 1 else [f"Bilge {n + 1}" for n in range(bilges)]), "Side"]
    for name, strake in zip(names, map(_cubic, hull.strakes), strict=True):
        rulings = None if is_round(strake) else true_rulings(strake)
        piece = flatten(strake.offset(-thickness / 2))
        sheets.append(PlySheet(name, thickness, (piece,), (strake,), True, rulings))
    for end in (0, 1):
        face = end_surface(hull, end)
        if face is not None:
            name = "Bow transom" if (hull.bow == "low-x") == (end == 0) else "Transom"
            sheets.append(_transom(name, hull, end, face, transom))
    return sheets


def _transom(name: str, hull: Hull, end: int, face: EndFace, thickness: float) -> PlySheet:
    outsides = tuple(map(both_sides, end_closures(hull, end)))
    inner = replace(face, curve=face.curve / (1 - abs(face.curve) * thickness))
    pieces = []
    for outside in outsides:
        net = outside.refined(np.linspace(0, 1, 5), np.zeros(0))
        points = net.grid(greville(net.u_knots), greville(net.v_knots))
        # The patch's own normals are unsure where a flat floor comes to the centreline.
        points = points + thickness / 2 * face.normals(points) * (-1 if end else 1)
        laid = np.insert(inner.unrolled(points) * [-1 if end else 1, 1], 2, 0.0, axis=-1)
        pieces.append(Flattened(net.passing(points), net.passing(laid)))
    return PlySheet(name, thickness, tuple(pieces), outsides)


def deck_sheet(hull: Hull, thickness: float, most_strain: float) -> PlySheet:
    """The deck, laid on top of the sheer. One that will not go on whole goes on in halves."""
    half = next(patch for patch in hull.closures if patch.kind == "deck")
    for surface, paired in ((both_sides(half), False), (half, True)):
        piece = flatten(_cubic(surface).offset(thickness / 2), seams=())
        sheet = PlySheet("Deck", thickness, (piece,), (surface,), paired)
        if sheet.survey.strains.max() <= most_strain:
            break
    return sheet


def _cubic(patch: Patch) -> Patch:
    return patch.refined(np.zeros(0), np.zeros(0))


def _survey(piece: Flattened, thickness: float) -> tuple[Floats, ...]:
    surface = piece.surface
    counts = (PROBES[1], PROBES[1]) if surface.kind == "end" else PROBES
    u, v = ((np.arange(count) + 0.5) / count for count in counts)
    areas = np.linalg.norm(np.cross(surface.grid(u, v, du=1), surface.grid(u, v, dv=1)), axis=-1)
    points = piece.flat.grid(u, v)[..., :2]
    # Ply spreads a hard spot over the wood about it, so each reading is a mean over a disc.
    places, weights = points.reshape(-1, 2), areas.ravel()
    tree = cKDTree(places)
    near = tree.sparse_distance_matrix(tree, GAUGE * thickness, output_type="ndarray")
    first, second = near["i"], near["j"]
    gauged = [
        np.bincount(first, (values.ravel() * weights)[second]) / np.bincount(first, weights[second])
        for values in (piece.strains(u, v), tightest_curvatures(surface, u, v))
    ]
    return points, areas / areas.size, *(values.reshape(areas.shape) for values in gauged)
