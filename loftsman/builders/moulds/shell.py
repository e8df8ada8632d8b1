"""Her planking and the room that it leaves, before any timber is put there."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import shapely
from manifold3d import Manifold
from shapely import Geometry

from loftsman.builders.common.framing.faces import HAIR
from loftsman.builders.moulds.brief import PlankedBrief
from loftsman.builders.moulds.sizes import PlankedSizes, is_decked
from loftsman.builders.planks.planking import Planking, plank_her
from loftsman.builders.planks.sections import belts_of
from loftsman.builders.structure.pieces import vector, without_crumbs
from loftsman.builders.structure.shell import Shell
from loftsman.core.arrays import Floats, unit_vectors
from loftsman.geometry.closing import (
    Crowns,
    body_of,
    close_hull,
    crowns_of,
    end_surface,
    face_breadth,
    has_flat_bottom,
    stem_ends,
)
from loftsman.geometry.hull import Hull
from loftsman.geometry.meshes.booleans import as_manifold
from loftsman.geometry.meshes.deck import over_the_deck
from loftsman.geometry.meshes.extrusion import prism
from loftsman.geometry.meshes.slices import Plane
from loftsman.geometry.meshes.triangulation import triangulate
from loftsman.geometry.patch import Patch
from loftsman.geometry.plywood.bending import batten_surface, layer
from loftsman.geometry.polylines import lengths_along

USUAL_CAMBER = 1 / 24  # of her beam: half an inch to the foot, as Davis and Herreshoff allow
LEAST_LAND = 1.25  # times the planking: a table whose keel is narrower each side gives no rabbet
BETWEEN_RABBETS = 1.5  # times the planking: the least wood each side of the centre, if it does


@dataclass(frozen=True, eq=False)
class PlankedShell(Shell):
    """`ends` is all that lies above her deck or beyond a transom. She has a `land` if her table
    gives the rabbet itself.
    """

    brief: PlankedBrief
    sizes: PlankedSizes
    planking: Planking
    ends: Manifold
    land: bool


def make_shell(brief: PlankedBrief, sizes: PlankedSizes) -> PlankedShell:
    hull = crowned(brief)
    outside = as_manifold(triangulate(hull, sizes.tolerance))
    land = float(np.median(hull.rabbet(np.linspace(0.2, 0.8, 25))[:, 1]))
    has_land = not has_flat_bottom(brief.hull) and land >= LEAST_LAND * sizes.skin
    half = _half_siding(brief, sizes, hull, has_land)
    planking = plank_her(hull, belts_of(brief.hull), half, sizes.planking)
    room = without_crumbs(outside - planking.space, several=False)
    ends = over_the_deck(hull, sizes.size, sizes.size / 5)
    for end in (end for end in (0, 1) if end_surface(hull, end) is not None):
        ends += transom_slab(hull, end, -sizes.size / 5, 0.0, sizes.tolerance)[1]
    return PlankedShell(
        brief, sizes, hull, outside, room, (), is_decked(brief), (), planking, ends, has_land
    )


def crowned(brief: PlankedBrief) -> Hull:
    """Her body. If it is to have a deck and the design gives that no camber, all its beams are cut
    to one usual curve, and her transom with them.
    """
    hull = body_of(brief.hull)
    if not has_usual_camber(brief):
        return hull
    widest = float(hull.bounds[1, 1])
    crowns = Crowns(
        lambda sheer: 2 * USUAL_CAMBER * sheer[:, 1] ** 2 / widest, crowns_of(hull).radii
    )
    return replace(hull, closures=close_hull(hull.strakes, None, crowns).closures)


def has_usual_camber(brief: PlankedBrief) -> bool:
    hull = brief.hull.bare
    crown = crowns_of(hull).deck(hull.sheer(np.linspace(0, 1, 41)))
    return (
        is_decked(brief) and brief.camber is None and bool(np.abs(crown).max() < HAIR * hull.length)
    )


def slot_of(brief: PlankedBrief) -> tuple[float, float, float] | None:
    """From what x to what x a blade passes through her backbone, and how wide."""
    for body in filter(None, map(brief.appendage, ("centreboard", "fin"))):
        (start, _, tip), (stop, half, root) = body.bounds.tolist()
        swing = (root - tip) * (body is brief.appendage("centreboard"))
        return start, max(stop, start + swing), 2.25 * half
    if brief.slot is None:
        return None
    start, stop = brief.places(brief.slot[:2])
    return start, stop, brief.slot[2]


def _half_siding(
    brief: PlankedBrief, sizes: PlankedSizes, hull: Hull, has_land: bool
) -> Callable[[Floats], Floats]:
    """Half the backbone's least breadth outside, at any x."""
    least = min(sizes.siding / 2, BETWEEN_RABBETS * sizes.skin) if has_land else sizes.siding / 2
    if (
        has_flat_bottom(brief.hull) and least
    ):  # whose lower edge is a chine, so her stems alone have a say
        least = max([least, *(0.55 * face_breadth(hull, end) for end in stem_ends(hull))])
    slot = slot_of(brief) if sizes.siding else None

    def half(x: Floats) -> Floats:
        if slot is None:
            return 0 * x + max(least, sizes.tolerance)
        # She is wider by the slot (Herreshoff), and tapers from there toward her ends.
        beyond = (np.maximum(slot[0] - x, x - slot[1]) / (hull.length / 4)).clip(0, 1)
        return np.asarray(least + slot[2] / 2 * (1 + np.cos(np.pi * beyond)) / 2)

    return half


def transom_slab(
    hull: Hull, end: int, low: float, high: float, tolerance: float, outline: Geometry | None = None
) -> tuple[Plane | Patch, Manifold]:
    """What lies between two depths inside the transom at her bow (0) or stern (1): the plane or
    surface that it is on, and its solid. That is over an `outline`, or else larger than she is.
    """
    face = end_surface(hull, end)
    assert face is not None
    inboard, up = -1.0 if end else 1.0, unit_vectors(np.array([face.rake, 0.0, 1.0]))
    corner = hull.sheer(float(end))
    half, depth = 1.1 * float(hull.bounds[1, 1]), 1.5 * float(np.ptp(hull.bounds[:, 2])) / up[2]
    half = min(half, 2 * corner[1] + np.ptp(hull.bounds[:, 2])) if face.curve else half
    y = inboard * np.linspace(-half, half, 81)
    line = face.onto(np.column_stack([0 * y, y, 0 * y + corner[2]]))
    inward = inboard * face.normals(line)
    if outline is None:
        outline = shapely.box(-2 * half, -depth, 2 * half, depth / 2)
    if not face.curve:
        plane = Plane(vector(line[40] + low * inward[40]), (0.0, inboard, 0.0), vector(up))
        return plane, prism(plane, outline, 0.0, high - low)
    line += (low + high) / 2 * inward
    line -= np.outer((line - line[40]) @ up, up)
    bent = batten_surface(line, np.tile(up, (len(line), 1)), max(depth, 2 * half))
    bent = replace(bent, u_knots=bent.u_knots - lengths_along(line)[-1] / 2)
    return bent, layer(bent, outline, (low - high) / 2, (high - low) / 2, tolerance)
