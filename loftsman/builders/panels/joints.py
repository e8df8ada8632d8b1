"""The joints of a plywood boat: what lands on what, and how each is made."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from math import ceil

import numpy as np
from manifold3d import Manifold

from loftsman.builders.joining import Joint, JointKind
from loftsman.builders.panels.pieces import Need, Piece
from loftsman.builders.panels.sizes import Sizes
from loftsman.builders.panels.stages import rank_of
from loftsman.core.arrays import Floats, unit_vectors
from loftsman.core.units import INCH, MILLIMETRE
from loftsman.geometry.meshes.booleans import raw_mesh
from loftsman.geometry.meshes.contact import Contact, are_near, contact, grown

SURE = 0.85  # of a joint's mean width as drawn: what is promised of it
PITCH = 1 / 9  # of her size: between screws
LEAST_HOLD = 9 * MILLIMETRE  # of a screw's thread, and of the wood that it is driven into
TIMBER = ("length", "board")
# By whether she is imperial. They are few, so that a builder need not buy a box of each.
SCREWS = {
    True: {
        0.625 * INCH: "No. 6 x 5/8 in",
        INCH: "No. 8 x 1 in",
        1.5 * INCH: "No. 10 x 1 1/2 in",
        2.5 * INCH: "No. 12 x 2 1/2 in",
    },
    False: {0.016: "3.5 x 16 mm", 0.025: "4 x 25 mm", 0.04: "4.5 x 40 mm", 0.06: "5 x 60 mm"},
}


@dataclass(frozen=True, eq=False)
class Landing:
    """A joint, and the surface that its two parts share."""

    joint: Joint
    contact: Contact


def find_joints(pieces: Sequence[Piece], sizes: Sizes) -> list[Landing]:
    """Every joint that a piece needs, whether it has it or not, and every other that it has."""
    solid = {piece.name: piece for piece in pieces if not piece.body.is_empty()}
    needs = {
        frozenset((piece.name, need.host)): need
        for piece in solid.values()
        for need in piece.needs
        if need.host in solid
    }
    hosts = {name: piece.body.as_original() for name, piece in solid.items()}
    reaches = {name: grown(raw_mesh(body), sizes.fit) for name, body in hosts.items()}
    found = []
    for host, piece in combinations(sorted(solid.values(), key=rank_of), 2):
        need = needs.get(frozenset((piece.name, host.name)))
        is_loose = piece.moves or host.moves or not are_near(piece.body, host.body, sizes.fit)
        if need is None and is_loose:
            continue
        shared = contact(reaches[piece.name], hosts[host.name])
        # Two parts that meet only along an edge share a strip about as wide as the fit.
        if need is not None or shared.width > max(4 * sizes.fit, sizes.skin / 2):
            there = [
                each.body
                for each in solid.values()
                if each.role == "boat" and rank_of(each) <= rank_of(piece)
            ]
            found.append(Landing(_joint(piece, host, need, shared, there, sizes), shared))
    return found


def _joint(
    piece: Piece,
    host: Piece,
    need: Need | None,
    shared: Contact,
    there: Sequence[Manifold],
    sizes: Sizes,
) -> Joint:
    names, landing = (piece.name, host.name), max(SURE * shared.width, need.landing if need else 0)
    length = shared.length * (1 + (piece.paired or host.paired))
    kind = (need.kind if need else None) or _usual(piece, host, sizes)
    if kind == "uncut":
        return Joint(names, kind, 0.0)
    if kind != "screwed":
        return Joint(names, kind, landing, length)
    if "bought" in (piece.stock.form, host.stock.form):
        return Joint(names, kind, landing, length, 4, "to suit the fitting")
    screw = _screw(shared, there, sizes)
    count = int(1 + (piece.paired or host.paired)) * (
        1 + ceil(shared.length / (PITCH * sizes.size) - 0.4)
    )
    return Joint(
        names, "screwed" if screw else "glued", landing, length, count if screw else 0, screw
    )


def _usual(piece: Piece, host: Piece, sizes: Sizes) -> JointKind:
    kinds, forms = {piece.kind, host.kind}, {piece.stock.form, host.stock.form}
    if "fillet" in kinds:
        return "filleted"
    if kinds == {"panel", "thwart"}:  # its cleat carries it
        return "glued"
    if forms & set(TIMBER) and "bulk" not in forms and not (piece.stock.round or host.stock.round):
        return "glued" if sizes.is_model else "screwed"
    if "transom-frame" in kinds or not sizes.stitched or "deck" in kinds:
        return "glued"
    return "taped" if len(kinds) > 1 and "panel" in kinds else "glued"


def _screw(shared: Contact, there: Sequence[Manifold], sizes: Sizes) -> str:
    """One that is driven from the side where less wood is `there`, and stays inside the rest.

    There may be none.
    """
    if shared.width < 1.5 * LEAST_HOLD or shared.length < 3 * LEAST_HOLD:
        return ""
    surface = shared.surface
    order = np.argsort(surface.vertices[surface.faces].mean(axis=1)[:, 0], kind="stable")
    totals = np.cumsum(surface.areas[order])
    depths = []
    for face in order[np.searchsorted(totals, totals[-1] * np.array([0.2, 0.35, 0.5, 0.65, 0.8]))]:
        a, b, c = surface.vertices[surface.faces[face]]
        centre, normal = (a + b + c) / 3, unit_vectors(np.cross(b - a, c - a))
        depths.append([_wood_along(centre, way, there, sizes) for way in (normal, -normal)])
    thin, thick = np.sort(np.median(depths, axis=0))
    longest = thin + min(max(2 * thin, 3 * LEAST_HOLD), 0.95 * thick)
    sold = [
        words
        for length, words in SCREWS[sizes.imperial].items()
        if thin + LEAST_HOLD <= length <= longest
    ]
    return sold[-1] if sold else ""


def _wood_along(start: Floats, way: Floats, bodies: Sequence[Manifold], sizes: Sizes) -> float:
    """How far a line from a joint runs before it comes out into the air."""
    start, runs = start + 2 * sizes.fit * way, list[tuple[float, float]]()
    for body in bodies:
        hits = [
            float((hit.position - start) @ way)
            for hit in body.ray_cast(start, start + 10 * sizes.size * way)
        ]
        hits = [0.0] * (len(hits) % 2) + hits
        runs += zip(hits[::2], hits[1::2], strict=True)
    reach = 0.0
    for enters, leaves in sorted(runs):
        reach = max(reach, leaves) if enters < reach + 2 * sizes.fit else reach
    return reach + 2 * sizes.fit
