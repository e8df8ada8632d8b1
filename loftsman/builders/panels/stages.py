"""The stages of building a plywood boat, and what a builder must be told at each."""

from collections.abc import Collection, Iterator
from dataclasses import replace

from loftsman.builders.joining import Stage
from loftsman.builders.panels.sizes import PlywoodSizes
from loftsman.builders.structure.stages import fit_out_stages, staged

HANG, OFF_THE_JIG = 30, 50
_STAGES = (
    (10, "Lay down the jig", "jig-beam cross-piece",
     "Stand the beams on a flat floor, slots up.", "Pack them until both are level."),
    (12, "Set up the frames", "frame floor bulkhead mould transom-frame stem legs",
     "Bevel each edge down to the line that is marked, and stand each frame with its smaller face "
     "toward where she narrows.",
     "Use no glue. Press each one home, and sight along the centrelines: they must be one line."),
    (14, "Build in the case", "case fin-box",
     "Seal the inside faces with epoxy, since they cannot be reached again, and put it together "
     "on the bench.",
     "Set it on the centreline, and prop it there until her bottom holds it."),
    (16, "Lay the kelson", "kelson", "Bend it in dry, and cut its ends to fit.", ""),
    (17, "Fit the block for the rudder's tube", "tube-block", "", ""),
    (18, "Fit the transom knee", "transom-knee", "", ""),
    (20, "Spring the chine logs", "chine-log", "Bend each in dry, and cut its ends to fit.",
     "Work on both sides together, so as not to pull her out of line."),
    (22, "Spring the inwales", "inwale", "Bend each in dry, and cut its ends to fit.",
     "Work on both sides together."),
    (HANG, "Hang the {}", "panel", "", ""),
    (36, "Cap the stem", "cutwater", "Plane the panels' ends flat across to take it.",
     "Then shape it to her sides."),
    (52, "Fillet the seams", "fillet", "",
     "Spread each fillet with a rounded stick, and lay tape on it while it is soft."),
)  # fmt: skip
_TRANSOM = Stage(
    24,
    "Close the transom",
    advice="Line it up by its marks, and plane its edge to the frame's.",
    inverted=True,
    names=("Transom", "Bow transom"),
)


def stages_of(sizes: PlywoodSizes, kinds: Collection[str]) -> tuple[Stage, ...]:
    """`kinds` are those of all her parts, and what is said depends on them."""
    stages = {
        rank: replace(stage, apart=rank == HANG, starts=rank < 16, inverted=rank < OFF_THE_JIG)
        for rank, stage in staged(_STAGES).items()
    }
    marks = "Its marks go inside, on the parts that they name."
    if sizes.chine is None:
        wire = "Wire it loosely through the holes, ticks together and inner corners touching."
        stages[HANG] = replace(
            stages[HANG],
            first=f"{marks} Use no glue yet. {wire}",
            leaves=("glued", "screwed", "taped"),
        )
        stages[52] = replace(stages[52], takes=("taped",))
    else:
        after = "Work from amidships toward the ends. Then plane its edges for the next to fit."
        stages[HANG] = replace(
            stages[HANG], first=f"{marks} Try it dry.", advice=after, leaves=("taped",)
        )
    if "stem" not in kinds:
        tie = " Where two meet with no stem, mitre them and wire them together."
        stages[22] = replace(stages[22], advice=stages[22].advice + tie)
    return (*stages.values(), _TRANSOM, *_without_parts(sizes, kinds), *fit_out_stages(kinds))


def _without_parts(sizes: PlywoodSizes, kinds: Collection[str]) -> Iterator[Stage]:
    def said(*sentences: str | bool) -> str:
        return " ".join(each for each in sentences if isinstance(each, str))

    jig, stitched = "jig-beam" in kinds, sizes.chine is None
    prepare = said(
        jig
        and "Cut the test comb first, and try an offcut in it: if a slot other than the middle one "
        "fits best, give its number as panels.frames.clearance, in mm, and build again.",
        "Join any part that is cut in pieces, flat on the floor, as joints.pdf shows, and scarf "
        "any timber that is too short.",
        any(kind in kinds for kind in ("fin", "centreboard", "rudder"))
        and "Round each blade's leading edge and taper its trailing one, where it will be in the "
        "water; or shape it to its templates, if it has them.",
    )
    yield Stage(0, "Cut and join the parts", advice=prepare)
    fair = "Plane the framing to its bevels, until a batten lies flat on it everywhere."
    yield Stage(26, "Fair the framing", advice=fair, inverted=True)
    if stitched:
        yield Stage(
            34,
            "True her up",
            first="Tighten the wires, and sight her for twist. Only then glue the joints.",
            advice="Tack every seam with thickened epoxy. When that is hard, draw the wires.",
            inverted=True,
            takes=("glued", "screwed"),
        )
    seams = said(
        "Fill the grooves and holes."
        if stitched
        else not sizes.is_model and "Fill the screw heads.",
        "Round the corners, and tape the seams.",
        ("case" in kinds or "fin-box" in kinds)
        and "Cut the slot in her bottom through to the case, and seal its edges.",
    )
    yield Stage(38, "Finish the seams outside", advice=seams, inverted=True)
    lift = said(
        jig and "Saw through every leg at its line, and lift her off.",
        "Turn her over onto padded trestles, and plane the sheer fair.",
    )
    yield Stage(OFF_THE_JIG, "Turn her over", advice=lift)
    paint = said(
        "deck" in kinds
        and "bulkhead" in kinds
        and not sizes.is_model
        and "Fit an inspection hatch in each bulkhead, to air the tank and to reach any nuts.",
        "Round every edge, seal all bare wood, her loose parts too, and paint.",
    )
    yield Stage(74, "Seal and paint her", advice=paint)
