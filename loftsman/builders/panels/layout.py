"""The whole of a plywood boat, laid out piece by piece. It needs no CAD kernel.

The order here is that in which pieces give way to one another, and not that of building her.
"""

from dataclasses import dataclass, replace

from loftsman.builders.panels import deck, frames, jig, knees
from loftsman.builders.panels.backbone import make_backbone, with_outer_stems
from loftsman.builders.panels.blades import make_fin, make_keel, make_skeg
from loftsman.builders.panels.brief import Brief
from loftsman.builders.panels.centreboard import make_centreboard
from loftsman.builders.panels.openings import plan_openings
from loftsman.builders.panels.pieces import Passage, Piece, Work, without_crumbs
from loftsman.builders.panels.rudder import make_rudder
from loftsman.builders.panels.sizes import choose_sizes
from loftsman.builders.panels.skin import Shell, make_shell
from loftsman.builders.panels.stringers import make_rubbing_strakes, make_stringers
from loftsman.builders.panels.thwarts import make_thwarts
from loftsman.core.errors import InputError
from loftsman.geometry.meshes.booleans import bounds_of
from loftsman.geometry.meshes.contact import are_near


@dataclass(frozen=True, eq=False)
class Layout:
    """With her bow at low x, whichever way her design has it. No hole is drilled yet."""

    shell: Shell
    work: Work


def lay_out(brief: Brief) -> Layout:
    shell = with_outer_stems(make_shell(brief, choose_sizes(brief)))
    stand, work = jig.plan_jig(shell)
    work += make_backbone(shell)
    work += make_stringers(shell, work.pieces)
    work += frames.make_transom_frames(shell, stand, work.pieces)
    work += make_keel(shell)
    for make in (make_fin, make_centreboard, make_skeg, make_rudder):
        work += make(shell, work.pieces)
    wells = work.of_kind("case", "fin-box")
    openings, planned = plan_openings(shell, wells)
    work += planned + deck.make_carlins(shell, openings, work.pieces)
    work += frames.make_members(shell, stand, work.pieces)
    work += deck.make_beams(shell, openings, work.pieces)
    work += knees.make_transom_knees(shell, work.pieces)
    work += knees.make_knees(shell, work.pieces)
    work += make_thwarts(shell, openings, work.pieces)
    work += deck.make_coamings(shell, openings, _standing(work))
    work += deck.make_deck(shell, openings, wells)
    work += make_rubbing_strakes(shell, work.of_kind("deck"))

    pieces = [*shell.pieces, *work.pieces]
    if stand is not None:
        pieces = [
            each
            for piece in pieces
            for each in (jig.stand_stem(stand, shell, piece) if piece.kind == "stem" else (piece,))
        ]
    pieces = [each for piece in pieces for each in _apart(_cut(piece, work.passages))]
    for piece in pieces:
        if piece.body.is_empty() and piece.role != "template":
            raise InputError(f"{piece.key}: there is no room in her for the {piece.name.lower()}.")
    work = replace(work, pieces=tuple(pieces))
    return Layout(shell, work if stand is None else work + jig.make_beams(stand, shell, pieces))


def _standing(work: Work) -> list[Piece]:
    """What may stand in a cockpit, each taking up no more than its own wood."""
    kinds = ("frame", "bulkhead", "case", "fin-box", "thwart", "tube-block", "knee", "thwart-knee")
    return [replace(piece, space=piece.whole) for piece in work.of_kind(*kinds)]


def _cut(piece: Piece, passages: tuple[Passage, ...]) -> Piece:
    body = piece.body
    for passage in passages if piece.role == "boat" and not piece.moves else ():
        if piece.name not in passage.spares and are_near(body, passage.space):
            body -= passage.space
    return piece if body is piece.body else replace(piece, body=without_crumbs(body, several=True))


def _apart(piece: Piece) -> list[Piece]:
    """A flat piece that is in several bodies, and has no waste to join them, is several pieces."""
    bodies = piece.body.decompose()
    if len(bodies) < 2 or piece.lies is None or piece.role != "boat" or piece.waste.area:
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
