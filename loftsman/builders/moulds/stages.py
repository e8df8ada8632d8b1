"""The stages of building a planked boat, and what a builder must be told at each."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from loftsman.builders.joining import Stage
from loftsman.builders.moulds.shell import PlankedShell
from loftsman.builders.planks.skin import Skin
from loftsman.builders.structure.pieces import Piece
from loftsman.builders.structure.stages import fit_out_stages, staged

HANG, TURN = 30, 50
_ON_THE_MOULDS = (
    (10, "Build the strongback", "strongback spacer leg building-board",
     "Stand it where it can stay, and work to set-up-plan.pdf.",
     "Wedge it until its top is level along and across, fix it down, and stretch a centreline."),
    (11, "Lay the cleats", "jig-cleat",
     "Measure each from the same end, and square it to the centreline.", ""),
    (12, "Set up the moulds", "mould",
     "Bevel each edge to its marked line, and tape it against glue. Its smaller face looks toward "
     "where she narrows.",
     "Stand each plumb, sight along their centrelines, and brace them."),
    (13, "Set up the forms for her ends", "end-form", "", "Plumb each, and block it to its mould."),
    (14, "Make the backbone", "stem keel horn-timber hog apron",
     "Cut the scarfs and the rabbet on the bench, and bend in any timber whose blank is flat. Let "
     "any bolt's head in flush, and put a stopwater where a joint crosses the rabbet.",
     "Drop it into the moulds' notches, and cramp it to the forms."),
    (16, "Set up the transom", "transom fashion-piece transom-knee",
     "Bevel it to its marked lines. If it is curved, steam or laminate it.",
     "Screw it to its forms."),
    (18, "Spring the chine logs", "chine-log", "", "Work on both sides together."),
    (32, "Fit the butt blocks", "butt-block", "Bed each, with its grain along the plank.", ""),
    (36, "Fit the deadwood", "deadwood sternpost", "Bed each layer, and bore for its bolts.", ""),
)  # fmt: skip
_CASE = "Clear any slot, and seal the faces that cannot be reached again."
_FAIRING = "Try a batten everywhere, and pare the rabbet to it."


def stages_of(
    shell: PlankedShell, pieces: Sequence[Piece], in_the_way: Collection[str] = ()
) -> tuple[Stage, ...]:
    """Those that are `in_the_way` of a mould go in once it is out."""
    sizes, skin, kinds = shell.sizes, shell.sizes.planking, {piece.kind for piece in pieces}
    stages = [
        replace(stage, starts=rank < 16, inverted=True)
        for rank, stage in staged(_ON_THE_MOULDS).items()
    ]
    is_framed_first = skin.settings.style == "carvel" and sizes.frames != "none"
    frames = {
        "bent": (
            "Steam in the ribs",
            (
                "Steam each for an hour to the inch, and twist it to lie flat. Split one "
                "that is listed in layers."
            ),
        ),
        "sawn": ("Fit the frames", "Bevel each piece to its marked line, and bolt up its laps."),
        "none": ("", ""),
    }[sizes.frames]
    wales = ("clamp", "inwale")
    both = "Work on both sides together."
    if is_framed_first:
        where = "over" if sizes.deducted_ribs else "inside"
        first = f"Spring ribbands round the moulds, and set the frames {where} them. {frames[1]}"
        early = tuple(
            p.name for p in pieces if p.kind in ("rib", "frame") and p.name not in in_the_way
        )
        stages += (
            [
                Stage(22, frames[0], names=early, first=first, inverted=True, starts=True),
                Stage(24, "Spring the {}", wales, both, inverted=True),
            ]
            if early
            else []
        )
    if in_the_way:
        stages.append(
            Stage(TURN + 0.5, "Fit what the moulds were in the way of", names=tuple(in_the_way))
        )
    stages += [
        Stage(TURN + 1, frames[0], ("rib", "frame"), first=frames[1]),
        Stage(
            TURN + 1.5, "Build in the case or block", ("case", "fin-box", "tube-block"), first=_CASE
        ),
        Stage(TURN + 2, "Fit the floors", ("floor",), "See that the limbers are clear."),
        Stage(TURN + 3, "Spring the {}", (*wales, "bilge-stringer"), both),
    ]
    return (*stages, *_planking(skin, pieces), *_without_parts(skin), *fit_out_stages(kinds))


def _planking(skin: Skin, pieces: Sequence[Piece]) -> Iterator[Stage]:
    names = [piece.name for piece in pieces if piece.kind == "plank"]
    if skin.settings.style == "cold-moulded":
        advice = (
            "Fit each veneer to the last, staple it, and draw the staples before the next layer."
        )
        for number, name in enumerate(names):
            yield Stage(
                HANG + number / 10,
                "Lay {}",
                names=(name,),
                advice=advice,
                inverted=True,
                starts=True,
            )
        return
    strakes = [tuple(its) for _, its in groupby(names, lambda name: name.partition(".")[0])]
    groups: Sequence[tuple[str, Sequence[tuple[str, ...]]]]
    if skin.settings.style == "strip":
        groups = ("Lay the sheer strips", strakes[-1:]), ("Strip her", strakes[:-1])
        first = (
            "Bevel each strip's edge, or cut it to a bead and cove, and staple it to the moulds."
        )
    else:
        groups = (
            ("Hang the garboards", strakes[:1]),
            ("Plank her up", strakes[1:-1]),
            ("Hang the sheer strakes", strakes[1:][-1:]),
        )
        first = (
            "Scarf each strake on the bench. Plane the bevel of its lap and cut its "
            "gains to the marks, before the next goes on. "
            "The marks are on its inside: prick the upper lap's through to the outside."
            if skin.is_lapped
            else "Hollow each plank to the frames, and bevel its edges to the marks."
        )
    advice = (
        "Work on both sides together, a strake at a time, and take off any ribband as you reach it."
    )
    for number, (title, group) in enumerate(groups):
        if group:
            its = tuple(name for strake in group for name in strake)
            yield Stage(
                HANG + number / 10,
                title,
                names=its,
                first=first,
                advice=advice,
                inverted=True,
                starts=not number,
            )


def _without_parts(skin: Skin) -> Iterator[Stage]:
    yield Stage(
        0,
        "Cut the parts",
        advice=(
            "Join any that is cut in pieces, as joints.pdf shows, and scarf any length that "
            "is too short."
        ),
    )
    yield Stage(26, "Fair the set-up", advice=_FAIRING, inverted=True)
    finish = "Plane and sand her fair."
    if not skin.is_spiled:
        finish += (
            " Sheathe her in glass cloth and epoxy, and do the same inside once she is off "
            "the moulds."
        )
    elif skin.is_lapped:
        finish = "Trim the planks' ends, and clean off the laps."
    elif not skin.is_glued:
        finish += " Caulk the seams with cotton, pay them, and bung the screws."
    yield Stage(34, "Finish her outside", advice=finish, inverted=True)
    turn = (
        "Free the moulds from their cleats, turn her over, and take them out one by one, "
        "tying her sheer across as you go."
    )
    yield Stage(TURN, "Turn her over", advice=turn)
    yield Stage(74, "Seal and paint her", advice="Round every edge, seal all bare wood, and paint.")
