"""Her set-up: the moulds, and all that they stand on. It is no part of her weight."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from loftsman.builders.common.framing.faces import FrameFaces
from loftsman.builders.moulds.backbone import RABBETED
from loftsman.builders.moulds.layout import PlankedLayout
from loftsman.builders.moulds.shapes import Markings, make_mould
from loftsman.builders.moulds.stages import stages_of
from loftsman.builders.moulds.standing import inner_skin, stand_moulds
from loftsman.builders.moulds.strongback import choose_datum_for, make_strongback
from loftsman.builders.structure.pieces import Work
from loftsman.core.figures import Figure
from loftsman.geometry.inside.inner_skin import InnerSkin
from loftsman.geometry.meshes.contact import are_near, clash

_NOTCHED = (
    "hog",
    "apron",
    "transom-knee",
    "fashion-piece",
    "transom",
    "chine-log",
    "clamp",
    "inwale",
)


@dataclass(frozen=True, eq=False)
class SetUp:
    """`layout` is hers with the set-up added. `moulds` are the faces of each, by name."""

    layout: PlankedLayout
    inner: InnerSkin
    moulds: Mapping[str, FrameFaces]
    datum: float


def set_up(layout: PlankedLayout) -> SetUp:
    shell, sizes = layout.shell, layout.shell.sizes
    turned = max(stage.rank for stage in layout.stages if stage.inverted)
    early = [p for p in layout.work.pieces if p.role == "boat" and layout.rank_of(p) <= turned]
    early = early if shell.brief.settings.planking != 0 else []
    # A frame is in the way of a mould unless that is cut back for it, and then goes in later.
    kinds = (
        *RABBETED,
        *_NOTCHED,
        *["rib"] * (sizes.deducted_ribs >= sizes.ribs),
        *["plank"] * sizes.planking.is_lapped,
    )
    inner, datum = inner_skin(shell), choose_datum_for(shell)
    notched = [piece for piece in early if piece.kind in kinds]
    moulds, notes = stand_moulds(shell, inner, notched)
    units, seams = shell.brief.units, [edge for _, _, edge in shell.planking.seams()]
    markings = Markings(
        {z: f"WL {units.length(z)}" for z in shell.brief.waterlines},
        shell.brief.buttocks,
        seams if sizes.planking.is_spiled else (),
    )
    taken = [replace(p, space=p.whole) for p in notched if p.kind not in ("rib", "plank")]
    stood = [
        make_mould(name, faces, shell, datum, markings, taken) for name, faces in moulds.items()
    ]
    jig = make_strongback(
        shell, datum, stood, [piece for piece in early if piece.kind in (*RABBETED, *_NOTCHED)]
    )
    in_the_way = [
        piece.name
        for piece in early
        if piece.kind in ("rib", "frame", "butt-block")
        and any(
            are_near(piece.body, each.body)
            and clash(piece.body, each.whole, sizes.fit / 2) is not None
            for each in jig.of_kind("mould", "end-form")
        )
    ]
    work = (
        layout.work
        + jig
        + Work(notes=tuple(notes), figures=(Figure("Datum height", datum, "length"),))
    )
    stages = stages_of(shell, work.pieces, in_the_way)
    return SetUp(replace(layout, work=work, stages=stages), inner, moulds, datum)
