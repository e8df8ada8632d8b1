"""The whole of a plywood boat, laid out piece by piece. It needs no CAD kernel.

The order here is that in which pieces give way to one another, and not that of building her.
"""

from dataclasses import dataclass, replace
from functools import partial

from loftsman.builders.panels import deck, frames, jig
from loftsman.builders.panels.backbone import make_backbone, with_outer_stems
from loftsman.builders.panels.fastening import fasten
from loftsman.builders.panels.sizes import PlywoodBrief, choose_sizes
from loftsman.builders.panels.skin import PlywoodShell, make_shell
from loftsman.builders.panels.stages import stages_of
from loftsman.builders.panels.stringers import make_rubbing_strakes, make_stringers
from loftsman.builders.structure.blades import make_fin, make_keel, make_skeg
from loftsman.builders.structure.centreboard import make_centreboard
from loftsman.builders.structure.deck import make_beams, make_carlins, make_coamings
from loftsman.builders.structure.knees import make_knees, make_transom_knees
from loftsman.builders.structure.layout import Layout, standing, with_passages
from loftsman.builders.structure.openings import plan_openings
from loftsman.builders.structure.pieces import Work
from loftsman.builders.structure.rudder import make_rudder
from loftsman.builders.structure.thwarts import make_thwarts


@dataclass(frozen=True, eq=False)
class PlywoodLayout(Layout):
    shell: PlywoodShell


def lay_out(brief: PlywoodBrief) -> PlywoodLayout:
    shell = with_outer_stems(make_shell(brief, choose_sizes(brief)))
    shell = replace(shell, frames=frames.spans_of(shell))
    stand, work = jig.plan_jig(shell)
    work += make_backbone(shell)
    work += make_stringers(shell, work.pieces)
    work += frames.make_transom_frames(shell, stand, work.pieces)
    work += make_keel(shell)
    for make in (make_fin, make_centreboard, make_skeg, make_rudder):
        work += make(shell, work.pieces)
    wells = work.of_kind("case", "fin-box")
    openings, planned = plan_openings(shell, wells)
    work += planned + make_carlins(shell, openings, work.pieces)
    work += deck.make_king_planks(shell, openings, work.pieces)
    work += frames.make_members(shell, stand, work.pieces)
    if shell.decked:
        planes, key = deck.beam_planes(shell, openings, work.pieces), "panels.frames.width"
        work += make_beams(shell, planes, shell.plate(), "beam", key, openings, work.pieces)
    work += make_transom_knees(shell, work.of_kind("transom-frame"), work.pieces)
    work += make_knees(shell, work.pieces)
    work += make_thwarts(shell, openings, work.pieces)
    work += make_coamings(shell, openings, standing(work))
    work += deck.make_deck(shell, openings, wells)
    work += make_rubbing_strakes(shell, work.of_kind("deck"))

    pieces = [*shell.pieces, *work.pieces]
    if stand is not None:
        pieces = [
            each
            for piece in pieces
            for each in (jig.stand_stem(stand, shell, piece) if piece.kind == "stem" else (piece,))
        ]
    work = with_passages(pieces, work)
    work += Work() if stand is None else jig.make_beams(stand, shell, work.pieces)
    stages = stages_of(shell.sizes, {piece.kind for piece in work.pieces})
    return PlywoodLayout(shell, work, stages, partial(fasten, shell.sizes))
