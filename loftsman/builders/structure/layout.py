"""A boat laid out, before any hole is drilled."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from loftsman.builders.joining import Stage, stage_of
from loftsman.builders.structure.joints import Fastener
from loftsman.builders.structure.pieces import Passage, Piece, Work, without_crumbs
from loftsman.builders.structure.shell import Shell
from loftsman.core.errors import InputError
from loftsman.geometry.meshes.booleans import bounds_of
from loftsman.geometry.meshes.contact import are_near


@dataclass(frozen=True, eq=False)
class Layout:
    """With her bow at low x, whichever way her design has it.

    `stages` are those of building her, and `fasten` says how any two of her pieces are joined.
    """

    shell: Shell
    work: Work
    stages: tuple[Stage, ...]
    fasten: Fastener

    def rank_of(self, piece: Piece) -> float:
        """That of the stage in which it goes on."""
        stage = stage_of(self.stages, piece.name, piece.kind)
        return stage.rank if stage else 0


def with_passages(pieces: Sequence[Piece], work: Work) -> Work:
    """The work with these for its pieces, and its slots and bores cut through them."""
    cut = [each for piece in pieces for each in _apart(_cut(piece, work.passages))]
    for piece in cut:
        if piece.body.is_empty() and piece.role != "template":
            raise InputError(f"{piece.key}: there is no room in her for the {piece.name.lower()}.")
    return replace(work, pieces=tuple(cut))


def standing(work: Work) -> list[Piece]:
    """What may stand in a cockpit, each taking up no more than its own wood."""
    kinds = ("frame", "bulkhead", "case", "fin-box", "thwart", "tube-block", "knee", "thwart-knee")
    return [replace(piece, space=piece.whole) for piece in work.of_kind(*kinds)]


def _cut(piece: Piece, passages: tuple[Passage, ...]) -> Piece:
    body = piece.body
    for passage in passages if piece.role == "boat" and not piece.moves else ():
        is_cut = piece.kind in passage.only if passage.only else piece.name not in passage.spares
        if is_cut and are_near(body, passage.space):
            body -= passage.space
    return piece if body is piece.body else replace(piece, body=without_crumbs(body, several=True))


def _apart(piece: Piece) -> list[Piece]:
    """A flat piece that is in several bodies, and has no waste to join them, is several pieces."""
    bodies = piece.body.decompose()
    if (
        len(bodies) < 2
        or piece.lies is None
        or piece.role != "boat"
        or piece.waste.area
        or piece.kind == "plank"
    ):
        return [piece]
    bodies.sort(key=lambda body: -body.volume())
    found = [
        replace(piece, body=body, paired=piece.paired or bool(bounds_of(body)[0, 1] > 0))
        for body in bodies
        if bounds_of(body)[1, 1] > 0  # one that is all to port is the twin of another
    ]
    others = (
        replace(each, name=f"{piece.name}, piece {n}", needs=())
        for n, each in enumerate(found[1:], 2)
    )
    return [found[0], *others]
