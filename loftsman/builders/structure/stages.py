"""The stages of fitting her out, once she is turned over, whatever her skin."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import TypeAlias

from loftsman.builders.joining import Stage

# Each stage's rank, title and kinds of part, what is done first, and what afterward.
Row: TypeAlias = tuple[float, str, str, str, str]
_FIT_OUT: Sequence[Row] = (
    (53.5, "Fit the {}", "skeg keel",
     "Drill down through its marks to find its place from outside, and cut any slot that is "
     "marked. Scribe it to her bottom.", "Any screws are driven from inside."),
    (54, "Tie in her ends", "breasthook knee", "", "Plane the tops flush with the sheer."),
    (56, "Frame the deck", "beam deck-beam carlin king-plank", "Beams go in first.",
     "Plane everything fair with their tops, trying it with a batten."),
    (58, "Fit the rudder tube", "tube",
     "Bore plumb through the block and her bottom, and roughen the tube.", ""),
    (59, "Fit the cleats", "cleat", "", "Each goes on its mark, with its top level."),
    (60, "Fit the thwarts", "thwart", "Tilt each one to get it under the inwales.", ""),
    (61, "Fit the thwarts' knees", "thwart-knee", "", ""),
    (62, "Fit the rowlock blocks", "rowlock-block", "", "Screw a socket into each."),
    (66, "Lay the deck", "deck", "Seal all of her inside, and the deck's underside.",
     "Plane its edge flush."),
    (68, "Fit the coamings", "coaming", "The two ends go in first.", ""),
    (70, "Fit the rubbing strakes", "rubbing-strake", "Cut their ends to fit.",
     "Work on both sides together."),
    (78, "Bolt on the fin", "fin", "Slide its head up into the box, bedded in sealant.",
     "Put a washer under each head and nut."),
    (80, "Fit the ballast", "bulb keel-casting deadwood", "", "Fair the joints with filler."),
    (82, "Ship the centreboard", "centreboard washer", "", ""),
    (84, "Hang the rudder", "gudgeon pintle stock rudder tiller", "",
     "The tiller goes on last. Try the helm hard over each way."),
    (88, "Fit the hatch", "hatch", "", "Hold it down with waterproof tape."),
)  # fmt: skip


def staged(rows: Sequence[Row]) -> dict[float, Stage]:
    """By rank."""
    return {
        rank: Stage(rank, title, tuple(kinds.split()), after, first=first)
        for rank, title, kinds, first, after in rows
    }


def fit_out_stages(kinds: Collection[str]) -> tuple[Stage, ...]:
    """`kinds` are those of all her parts, and what is said depends on them."""
    stages = staged(_FIT_OUT)
    swings = "Bed the bolt in sealant, and leave it slack enough for the board to swing."
    stages[82] = replace(
        stages[82], advice=swings if "washer" in kinds else "Drop it in from above."
    )
    fittings = "Set the fittings on their marks, with their pins on one straight line."
    stages[84] = replace(
        stages[84], first="Pass the stock up the tube." if "stock" in kinds else fittings
    )
    return tuple(stages.values())
