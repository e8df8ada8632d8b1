"""Her joints: what lands on what, and the screws that the wood will take."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from math import ceil
from typing import TypeAlias

import numpy as np
from manifold3d import Manifold

from loftsman.builders.joining import Joint, JointKind
from loftsman.builders.structure.pieces import Need, Piece
from loftsman.builders.structure.sizes import Sizes
from loftsman.core.arrays import Floats, unit_vectors
from loftsman.core.units import INCH, MILLIMETRE
from loftsman.geometry.meshes.booleans import raw_mesh
from loftsman.geometry.meshes.contact import Contact, are_near, contact, grown, near_pairs

SURE = 0.85  # of a joint's mean width as drawn: what is promised of it
PITCH = 1 / 9  # of her size: the usual distance between screws
LEAST_HOLD = 9 * MILLIMETRE  # of a screw's thread, and of the wood that it is driven into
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


@dataclass(frozen=True, eq=False)
class Meeting:
    """A `piece` as it goes on to a `host`. `there` are all the parts that are in her by then."""

    piece: Piece
    host: Piece
    need: Need | None
    shared: Contact
    there: Sequence[Manifold]

    @property
    def sides(self) -> int:
        return 1 + (self.piece.paired or self.host.paired)

    def joint(self, usual: JointKind) -> Joint:
        """Of the kind that is needed, or else the usual one. It has no screws yet."""
        names, need = (self.piece.name, self.host.name), self.need
        kind = (need.kind if need else None) or usual
        if kind == "uncut":
            return Joint(names, kind, 0.0)
        landing = max(SURE * self.shared.width, need.landing if need else 0)
        return Joint(names, kind, landing, self.sides * self.shared.length)


Fastener: TypeAlias = Callable[[Meeting], Joint]


def screwed(joint: Joint, meeting: Meeting, sizes: Sizes, pitch: float) -> Joint:
    """With screws along it; or only glued, if the wood will take none."""
    if "bought" in (meeting.piece.stock.form, meeting.host.stock.form):
        return replace(joint, screws=4, screw="to suit the fitting")
    if not (screw := _screw(meeting.shared, meeting.there, sizes)):
        return replace(joint, kind="glued")
    count = meeting.sides * (1 + ceil(meeting.shared.length / pitch - 0.4))
    return replace(joint, screws=count, screw=screw)


def find_joints(
    pieces: Sequence[Piece], sizes: Sizes, rank_of: Callable[[Piece], float], fasten: Fastener
) -> list[Landing]:
    """Every joint that a piece needs, whether it has it or not, and every other that it has."""
    solid = {piece.name: piece for piece in pieces if not piece.body.is_empty()}
    needs = {
        frozenset((piece.name, need.host)): need
        for piece in solid.values()
        for need in piece.needs
        if need.host in solid
    }
    ranks = {name: rank_of(piece) for name, piece in solid.items()}
    order = sorted(solid.values(), key=lambda piece: ranks[piece.name])
    hosts = [piece.body.as_original() for piece in order]
    meshes = [raw_mesh(body) for body in hosts]
    reaches = [grown(mesh, sizes.fit) for mesh in meshes]
    near, found = set(near_pairs(meshes, sizes.fit)), []
    for (first, host), (second, piece) in combinations(enumerate(order), 2):
        need = needs.get(frozenset((piece.name, host.name)))
        if need is None and (piece.moves or host.moves or (first, second) not in near):
            continue
        shared = contact(reaches[second], hosts[first])
        # Two parts that meet only along an edge share a strip about as wide as the fit.
        if need is not None or shared.width > max(4 * sizes.fit, sizes.skin / 2):
            there = [
                p.body for p in order if p.role == "boat" and ranks[p.name] <= ranks[piece.name]
            ]
            found.append(Landing(fasten(Meeting(piece, host, need, shared, there)), shared))
    return found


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
        reach = Manifold.cube([4 * max(SCREWS[True])] * 3, center=True).translate(centre)
        near = [body for body in there if are_near(body, reach)]
        depths.append([_wood_along(centre, way, near, sizes) for way in (normal, -normal)])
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
