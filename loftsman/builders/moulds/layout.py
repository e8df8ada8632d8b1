"""The whole of a planked boat, laid out piece by piece. It needs no CAD kernel.

The order here is that in which pieces give way to one another, and not that of building her.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from loftsman.builders.common.framing.sizes import girth_size
from loftsman.builders.moulds.backbone import Backbone, make_backbone
from loftsman.builders.moulds.bolts import make_bolts
from loftsman.builders.moulds.brief import PlankedBrief
from loftsman.builders.moulds.deck import make_deck, make_deck_beams
from loftsman.builders.moulds.fastening import TO_A_FRAME, Fastenings
from loftsman.builders.moulds.frames import floor_places, frame_stations, make_floors, make_frames
from loftsman.builders.moulds.places import named_places
from loftsman.builders.moulds.settings import MouldSettings
from loftsman.builders.moulds.shell import PlankedShell, make_shell
from loftsman.builders.moulds.sizes import OPEN, choose_sizes, is_decked
from loftsman.builders.moulds.stages import stages_of
from loftsman.builders.moulds.stringers import make_chine_logs, make_rubbing_strakes, make_stringers
from loftsman.builders.moulds.transom import make_knees_to, make_transoms
from loftsman.builders.planks.planking import Plank, butt_blocks, hang_planks
from loftsman.builders.structure.blades import make_fin, make_skeg
from loftsman.builders.structure.cases import Slot, make_case
from loftsman.builders.structure.centreboard import CASE, FREEBOARD, make_centreboard
from loftsman.builders.structure.deck import make_carlins, make_coamings
from loftsman.builders.structure.knees import make_knees
from loftsman.builders.structure.layout import Layout, standing, with_passages
from loftsman.builders.structure.openings import plan_openings
from loftsman.builders.structure.pieces import Piece, Work, fitted
from loftsman.builders.structure.rudder import make_rudder
from loftsman.builders.structure.shell import Span
from loftsman.builders.structure.thwarts import make_thwarts
from loftsman.core.arrays import Floats
from loftsman.core.errors import InputError
from loftsman.rules.scantlings.fastenings import plank_screw

SPACES_IN_A_BOARD = 16


@dataclass(frozen=True, eq=False)
class PlankedLayout(Layout):
    """`work` has all that goes afloat. `backbone` is None if she is to have none.

    `frames` are the x at her frame spacing, from end to end.
    """

    shell: PlankedShell
    backbone: Backbone | None
    planks: tuple[Plank, ...]
    frames: Floats


def lay_out(brief: PlankedBrief) -> PlankedLayout:
    brief = replace(brief, settings=_as_usual(brief))
    sizes = choose_sizes(brief)
    shell = make_shell(brief, sizes)
    backbone = make_backbone(shell) if sizes.siding else None
    if backbone is not None:
        shell = replace(shell, room=fitted(shell.room - backbone.space, None, ()))
    work = Work(backbone.pieces if backbone else ()) + make_transoms(shell, ())
    transoms = work.of_kind("transom")
    stations = frame_stations(shell)
    keel = shell.hull.bounds[:, 0] if backbone is None else backbone.moulding.face.keel[[0, -1], 0]
    floors = floor_places(shell, stations, (keel[0], keel[1]))
    spans = (sorted((each.x, each.x + each.inboard * sizes.floor.thickness)) for each in floors)
    room = fitted(shell.room, None, transoms)
    shell = replace(shell, room=room, frames=tuple(Span("floor", *span) for span in spans))

    work += make_chine_logs(shell, work.pieces)
    for make in (make_fin, make_centreboard, _make_slot, make_skeg, make_rudder):
        work += make(shell, work.pieces)
    work += make_knees_to(shell, transoms, work.pieces)
    work += make_frames(shell, stations, work.pieces)
    work += make_floors(shell, floors, work.pieces)
    # With no frames to go by, joints are shifted by spaces that suit the length of her boards.
    spacing = sizes.spacing
    if sizes.frames == "none" and brief.settings.spacing is None:
        spacing = max(
            min(spacing, sizes.planking.board[0] / SPACES_IN_A_BOARD), shell.hull.length / 100
        )
    frames = np.array([x for _, x in named_places(shell.hull, "frames", spacing, "spacing")])
    hung = hang_planks(shell.planking, (frames[1:] + frames[:-1]) / 2, shell.ends, brief.units)
    work += butt_blocks(shell, shell.planking, hung.butts, sizes.spacing, work.pieces)
    work += make_stringers(shell, work.pieces)
    wells = work.of_kind("case", "fin-box")
    openings, planned = plan_openings(shell, wells)
    work += planned + make_carlins(shell, openings, work.pieces)
    work += make_deck_beams(shell, stations, openings, work.pieces)
    work += make_knees(shell, work.pieces)
    work += make_thwarts(shell, openings, work.pieces)
    work += make_coamings(shell, openings, standing(work))
    work += make_deck(shell, openings, wells)
    work += make_rubbing_strakes(
        shell, [*work.of_kind("deck"), *(replace(p, space=p.body) for p in work.of_kind("stem"))]
    )

    work = with_passages([*work.pieces, *hung.pieces], work)
    if backbone is not None:
        work += Work(holes=tuple(make_bolts(shell, backbone, work.pieces, work.holes)))
    stages = stages_of(shell, work.pieces)
    return PlankedLayout(
        shell, work, stages, _fastenings(shell, work), backbone, hung.planks, frames
    )


def _as_usual(brief: PlankedBrief) -> MouldSettings:
    """A yacht has no thwarts, nor a glued shell any knees, unless they are asked for."""
    given, usual = brief.settings, dict[str, object]()
    if given.thwarts is None and is_decked(brief) and girth_size(brief.hull.bare) >= OPEN:
        usual["thwarts"] = ()
    if given.knees is None and brief.planks.style in ("strip", "cold-moulded"):
        usual["knees"] = False
    return given.model_copy(update=usual)


def _make_slot(shell: PlankedShell, taken: Sequence[Piece]) -> Work:
    """A case over the slot in her ballast, where the design draws no board for it."""
    if shell.brief.slot is None or shell.brief.appendage("centreboard") is not None:
        return Work()
    start, stop = shell.brief.places(shell.brief.slot[:2])
    sheer = min(shell.sheer_at(x)[1] for x in (start, stop))
    water = shell.hull.waterline if shell.hull.waterline is not None else sheer
    slot = Slot(start, stop, shell.brief.slot[2] / 2, water + FREEBOARD * (sheer - water))
    try:
        return make_case(shell, CASE, "case", "keel.slot", slot, taken, capped=True)
    except InputError:
        raise InputError(
            "keel.slot: she is too shallow or narrow there for its case. Move it toward amidships."
        ) from None


def _fastenings(shell: PlankedShell, work: Work) -> Fastenings:
    rule, sizes = shell.brief.settings.rule or "herreshoff", shell.sizes
    bolted = frozenset(frozenset(pair) for hole in work.holes for pair in pairwise(hole.through))
    return Fastenings(
        sizes, plank_screw(rule, sizes.skin), TO_A_FRAME[rule], shell.brief.rules.units, bolted
    )
