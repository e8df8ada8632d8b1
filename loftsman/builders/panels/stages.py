"""The stages of building a plywood boat, and what a builder must be told at each."""

from loftsman.builders.joining import Stage
from loftsman.builders.panels.pieces import Piece
from loftsman.builders.panels.sizes import Sizes

OFF_THE_JIG = 50


def _on_the_jig(
    rank: float, title: str, kinds: str, advice: str, *, starts: bool = False, apart: bool = False
) -> Stage:
    return Stage(rank, title, tuple(kinds.split()), advice, apart, starts, inverted=True)


def _upright(rank: float, title: str, kinds: str, advice: str) -> Stage:
    return Stage(rank, title, tuple(kinds.split()), advice)


_ALWAYS = (
    _on_the_jig(
        10, "Lay down the jig", "jig-beam cross-piece",
        "Stand the beams on a flat floor, slots up, and pack them until both are level.",
        starts=True,
    ),
    _on_the_jig(
        12, "Set up the frames", "frame floor bulkhead mould transom-frame stem legs",
        "First bevel each edge down to the line marked on its smaller face. Press each one home, "
        "its smaller face toward where she narrows, and sight along the centrelines: they must "
        "be one line. Put no glue in the jig's slots.",
        starts=True,
    ),
    _on_the_jig(
        14, "Build in the case", "case fin-box tube-block",
        "Seal the inside faces with epoxy first, since they cannot be reached again. Glue it up "
        "on the bench, round a packing piece as thick as its posts, and then set it on the "
        "centreline. Prop it there until the next step holds it.",
        starts=True,
    ),
    _on_the_jig(16, "Lay the kelson", "kelson", "Bend it in dry first, and cut its ends to fit."),
    _on_the_jig(18, "Fit the transom knee", "transom-knee", ""),
    _on_the_jig(
        20, "Spring the chine logs", "chine-log",
        "Cut each forward end to lie against the stem. Work aft on both sides together, so as not "
        "to pull her out of line, and trim them flush with the transom's frame.",
    ),
    _on_the_jig(22, "Spring the inwales", "inwale", "Work aft on both sides together."),
    Stage(
        24, "Close the transom", (), "Line it up by its marks, and plane its edge to the frame's.",
        inverted=True, names=("Transom", "Bow transom"),
    ),
    _on_the_jig(
        36, "Cap the stem", "cutwater",
        "Plane the panels' ends flat across to take it, and shape it to her sides afterward.",
    ),
    _on_the_jig(
        40, "Fit the skeg and keel", "skeg keel",
        "Scribe it to her bottom. If it has a tab, cut the slot that is marked for that; if not, "
        "drive its screws from inside.",
    ),
    _upright(54, "Tie in her ends", "breasthook knee", "Plane the tops flush with the sheer."),
    _upright(
        56, "Frame the deck", "beam carlin king-plank",
        "Beams go in first. Then plane everything fair with their tops, trying it with a batten.",
    ),
    _upright(
        58, "Fit the rudder tube", "tube",
        "Bore plumb through the block and her bottom, from the hole that is marked, and roughen "
        "the tube where it is glued.",
    ),
    _upright(59, "Fit the cleats", "cleat", "Each goes on its mark, with its top level."),
    _upright(60, "Fit the thwarts", "thwart", "Tilt each one to get it under the inwales."),
    _upright(61, "Fit the thwarts' knees", "thwart-knee", ""),
    _upright(62, "Fit the rowlock blocks", "rowlock-block", "Bore each to suit its socket."),
    _upright(
        66, "Lay the deck", "deck",
        "Seal all of her inside first, and the deck's underside. Plane its edge flush afterward.",
    ),
    _upright(68, "Fit the coamings", "coaming", "The two ends go in first."),
    _upright(
        70, "Fit the rubbing strakes", "rubbing-strake",
        "Mitre them at the stem, and work aft on both sides together.",
    ),
    _upright(74, "Seal and paint her", "", "Round every edge, seal all bare wood, and paint."),
    _upright(
        78, "Bolt on the fin", "fin",
        "Slide its head up into the box from below, bedded in sealant, with a washer under each "
        "head and nut.",
    ),
    _upright(80, "Fit the ballast", "bulb keel-casting deadwood", "Fair the joints with filler."),
    _upright(
        82, "Ship the centreboard", "centreboard washer",
        "Round its leading edge and taper its trailing one where it shows. Bed any bolt in "
        "sealant, and leave it slack enough for the board to swing.",
    ),
    _upright(
        84, "Hang the rudder", "gudgeon pintle stock rudder tiller",
        "Put the fittings on one straight line, or pass the stock up the tube from below. The "
        "tiller goes on last. Try the helm hard over each way.",
    ),
    _upright(88, "Fit the hatch", "hatch", "Hold it down with waterproof tape."),
)  # fmt: skip
_HANG, _FILLET = 30, 52
_RANKS = {"panel": _HANG, "fillet": _FILLET} | {
    k: s.rank for s in _ALWAYS for k in (*s.kinds, *s.names)
}


def rank_of(piece: Piece) -> float:
    return _RANKS.get(piece.name) or _RANKS.get(piece.kind, 0.0)


def stages_of(sizes: Sizes, *, jig: bool, slotted: bool) -> tuple[Stage, ...]:
    """`slotted` is whether anything passes through her bottom."""
    prepare = (
        "Join any part that is cut in pieces, flat on the floor, as joints.pdf shows, and scarf "
        "any timber that is too short."
    )
    if jig:
        prepare = (
            "Cut the test comb first, and try an offcut in it: if a slot other than the middle "
            "one fits best, give its number as panels.frames.clearance, in mm, and build again. "
            f"{prepare}"
        )
    if sizes.chine is None:
        fair = "Plane the inwales and any frame that stands proud, until a batten lies fair."
        hang = (
            "Its marks go inside, on the parts that they name. Wire it loosely to its neighbours "
            "through the holes, with the ticks together and the inner corners touching."
        )
        seams = (
            "Tighten the wires, sight her for twist, and tack every seam with thickened epoxy. "
            "When that is hard, draw the wires, fill the grooves and holes, round the corners, "
            "and tape the seams outside."
        )
    else:
        fair = (
            "Plane the stem, kelson, chine logs and inwales to their bevels, until a batten lies "
            "flat across them and on the frames."
        )
        hang = (
            "Its marks go inside, on the parts that they name. Try it dry, and fasten it from "
            "amidships toward the ends. Then plane its edges flush, for the next to lap or butt."
        )
        seams = "Fill the screw heads, round the corners, and tape the seams outside."
    if slotted:
        seams += " Cut the slot in her bottom from the marks, through to the case, and seal it."
    lift = (
        "Saw through every leg at its line, lift her off, and turn her over onto padded trestles. "
        "Plane the sheer fair."
    )
    return (
        Stage(0, "Cut and join the parts", (), prepare),
        *_ALWAYS,
        _on_the_jig(26, "Fair the framing", "", fair),
        _on_the_jig(_HANG, "Hang the {}", "panel", hang, apart=True),
        _on_the_jig(38, "Finish the seams outside", "", seams),
        Stage(OFF_THE_JIG, "Turn her over", (), lift if jig else "Set her on padded trestles."),
        _upright(
            _FILLET, "Fillet the seams", "fillet",
            "Spread each with a rounded stick, and lay tape on it while it is soft.",
        ),
    )  # fmt: skip
