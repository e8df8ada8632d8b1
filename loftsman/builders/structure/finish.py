"""A boat finished: ballasted, drilled and jointed, and in the axes of her design."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Generic, TypeVar

import numpy as np
from manifold3d import Manifold

from loftsman.builders.assembly.holes import COVER, spans
from loftsman.builders.joining import Fastening, Motion
from loftsman.builders.keel.ballast import DEADWOOD, NAME, Ballast
from loftsman.builders.keel.bolts import FULL
from loftsman.builders.structure.joints import Landing, find_joints
from loftsman.builders.structure.layout import Layout
from loftsman.builders.structure.pieces import Hole, Need, Piece, Stock, vector, without_crumbs
from loftsman.core.arrays import Floats, Vector
from loftsman.geometry.meshes.booleans import as_manifold, raw_mesh
from loftsman.geometry.meshes.contact import are_near
from loftsman.geometry.meshes.mesh import Mesh
from loftsman.geometry.meshes.tools import Rod, carve_manifold

Laid_co = TypeVar("Laid_co", bound=Layout, covariant=True)
Laid = TypeVar("Laid", bound=Layout)


@dataclass(frozen=True, eq=False)
class Structure(Generic[Laid_co]):
    """`pieces` are drilled, and still lie as they were laid out: `turn` takes them to hull axes."""

    layout: Laid_co
    pieces: tuple[Piece, ...]
    fastenings: tuple[Fastening, ...]

    @cached_property
    def landings(self) -> list[Landing]:
        layout = self.layout
        return find_joints(self.pieces, layout.shell.sizes, layout.rank_of, layout.fasten)

    @property
    def turn(self) -> Floats:
        return self.layout.shell.brief.turn

    @property
    def motions(self) -> tuple[Motion, ...]:
        turned = max(stage.rank for stage in self.layout.stages if stage.inverted)
        later = tuple(piece.name for piece in self.pieces if self.layout.rank_of(piece) > turned)
        jig = {piece.name for piece in self.pieces if piece.role == "jig"}
        return tuple(
            replace(
                motion,
                origin=self._turned(motion.origin),
                axis=self._turned(motion.axis),
                before=later if jig >= set(motion.parts) else (),
            )
            for motion in self.layout.work.motions
        )

    @property
    def wells(self) -> tuple[Mesh, ...]:
        passages = (each for each in self.layout.work.passages if not each.only)
        return tuple(raw_mesh(each.space.scale(self.turn)) for each in passages)

    def _turned(self, point: Vector) -> Vector:
        return vector(self.turn * point + 0.0)


def finish(layout: Laid, ballast: Ballast | None = None) -> Structure[Laid]:
    turn = layout.shell.brief.turn
    pieces, holes = list(layout.work.pieces), list(layout.work.holes)
    if ballast is not None:
        pieces = [piece for piece in pieces if not piece.cast]
        pieces += _cast(ballast, turn, pieces)
        holes += [
            _keel_bolt(n, rod, ballast, turn, pieces)
            for n, rod in enumerate(ballast.bolts.holes, 1)
        ]
    fastenings = []
    for hole in holes:
        fastening = _trimmed(hole, pieces)
        bore = fastening.hole(FULL if hole.kind == "bolt" else 1.0).manifold()
        pieces = [_drilled(piece, bore) for piece in pieces]
        ends = {end: vector(turn * getattr(fastening, end) + 0.0) for end in ("start", "end")}
        fastenings.append(replace(fastening, start=ends["start"], end=ends["end"]))
    return Structure(layout, tuple(pieces), tuple(fastenings))


def _cast(ballast: Ballast, turn: Floats, pieces: Sequence[Piece]) -> list[Piece]:
    """The keel's own parts. It writes them itself, and they are here to be joined to."""
    bodies = {(NAME, "keel-casting"): as_manifold(ballast.casting)}
    if (deadwood := ballast.deadwood) is not None:
        bodies[DEADWOOD, "deadwood"] = carve_manifold(deadwood, ballast.holes)
    cast = [
        Piece(name, kind, body.scale(turn), Stock("", "bulk"), "keel.within", kit="keel")
        for (name, kind), body in bodies.items()
    ]
    plates = (piece for piece in pieces if piece.kind == "fin")
    cast[0] = cast[0].needing(*(Need(each.name, each.stock.thickness, "bolted") for each in plates))
    return cast


def _keel_bolt(
    number: int, rod: Rod, ballast: Ballast, turn: Floats, pieces: Sequence[Piece]
) -> Hole:
    """It goes through the casting, and through whatever else is all round it."""
    diameter = ballast.bolts.diameter
    start, end = rod.start * turn, rod.end * turn
    if end[2] > start[2]:  # on up, through whatever lies on her bottom
        end = end + (end - start) / rod.length * 20 * diameter
    rod, met = Rod(start, end, diameter / 2), []
    for piece in (piece for piece in pieces if piece.role == "boat"):
        lengths, limits = spans(piece.whole, rod, COVER * diameter)
        if lengths.all() or piece.name == NAME:
            met.append((np.nanmean(limits, axis=0), piece.name))
    met.sort(key=lambda each: each[0][0])
    # It ends at the first air: a deck overhead is none of its business.
    gaps = [
        n
        for n in range(1, len(met))
        if met[n][0][0] > max(each[0][1] for each in met[:n]) + diameter
    ]
    names = [name for _, name in met[: gaps[0] if gaps else None]]
    if ballast.room.plate is not None:
        names.append(NAME)
    return Hole(f"Keel bolt {number}", "bolt", diameter, start, end, tuple(names))


def _trimmed(hole: Hole, pieces: Sequence[Piece]) -> Fastening:
    """From where it enters the first of its parts to where it leaves the last."""
    rod = Rod(hole.start, hole.end, hole.diameter / 2)
    limits = [spans(p.whole, rod, 0.6 * hole.diameter)[1] for p in pieces if p.name in hole.through]
    places = np.concatenate([each.ravel() for each in limits])
    places = places[np.isfinite(places)]
    reach = (places.min(), places.max()) if len(places) else (0.0, rod.length)
    start, end = (vector(hole.start + at * rod.axes[2]) for at in reach)
    return Fastening(hole.name, hole.kind, hole.diameter, start, end, hole.through)


def _drilled(piece: Piece, bore: Manifold) -> Piece:
    if piece.role != "boat" or piece.kit == "keel" or not are_near(piece.body, bore):
        return piece
    return replace(piece, body=without_crumbs(piece.body - bore, several=True))
