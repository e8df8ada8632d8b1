"""Table VIII of Norman L. Skene's "Elements of Yacht Design" (1904): cruising keel boats."""

import math

from loftsman.core.units import FOOT, POUND
from loftsman.rules.scantlings.bolts import SKENE_LOADS, skene_bolt
from loftsman.rules.scantlings.clauses import skene_framing
from loftsman.rules.scantlings.particulars import Particulars
from loftsman.rules.scantlings.schedule import Schedule, Size, inches, out_of_range, read_off

# The waterline in feet; then in inches, the keel's and stem's siding, frame spacing and area,
# planking, deck, and the areas of deck beams, shelf and clamp, and stringers.
TABLE = (
    (15, 7, 2.75, 8, 0.9, 0.625, 0.75, 1, 3, 4),
    (18, 8, 3, 9, 1.0, 0.75, 0.875, 1.3, 4, 4),
    (21, 9, 3.25, 10, 2.3, 0.875, 1, 1.7, 8, 6),
    (25, 11, 3.75, 12, 3.3, 1, 1.125, 2.3, 12, 8),
    (30, 13, 4.25, 12, 4.8, 1.125, 1.25, 3.0, 16, 10),
    (35, 14, 5, 12, 6.0, 1.25, 1.375, 3.7, 20, 12),
    (40, 15, 5.5, 14, 7.7, 1.375, 1.5, 4.4, 24, 14),
    (45, 16, 6, 16, 11, 1.5, 1.625, 5.1, 28, 16),
    (50, 17, 6.5, 18, 14, 1.625, 1.75, 6.5, 31, 18),
    (60, 19, 7.5, 22, 21, 1.875, 2, 13, 37, 23),
    (70, 21, 8, 24, 28, 2.125, 2.25, 19, 43, 27),
    (80, 23, 9, 24, 36, 2.375, 2.375, 22, 49, 31),
    (90, 25, 9.5, 24, 43, 2.625, 2.5, 24, 55, 35),
)
POWERS = (1, 1, 1, 2, 1, 1, 2, 2, 2)
WOODS = {
    "planking": "yellow pine, cedar, white pine, Spanish cedar, mahogany",
    "frames": "oak, American elm, hackmatack",
    "keel": "oak, maple, elm, beech, birch",
    "stem": "oak, hackmatack",
    "floors": "oak",
    "clamp_and_stringers": "yellow pine, oak, spruce",
    "deck_beams": "oak, spruce",
    "deck": "white pine",
}


def skene(yacht: Particulars) -> Schedule:
    lwl = yacht.lwl / FOOT
    keel, stem, spacing, frame, plank, deck, beam, clamp, stringer = read_off(TABLE, lwl, POWERS)
    sizes = inches(planking=plank) | inches("spacing", frame_spacing=spacing)
    side = math.sqrt(frame)
    sizes |= inches(
        frame_siding=side, frame_moulding=side, keel_siding=keel, stem_siding=stem, deck=deck
    )
    sizes |= inches(
        "area",
        frame_area=frame,
        deck_beam_area=beam,
        clamp_and_shelf_area=clamp,
        stringer_area=stringer,
    )
    warnings = out_of_range("Her waterline in feet", lwl, TABLE[0][0], TABLE[-1][0])
    if yacht.ballast is not None:
        sizes["keel_bolts"] = Size(yacht.bolts, "number")
        sizes["keel_bolt"] = Size(skene_bolt(yacht.ballast, yacht.bolts), "rod")
        load = yacht.ballast / POUND / yacht.bolts
        warnings += out_of_range("Each bolt's load in lb", load, 200, SKENE_LOADS[-1][0])
    notes = [
        "These are sizes typical of cruising keel boats, not least sizes. He gives a frame's "
        "area: it is taken as square. Deck beams are spaced as the frames."
    ]
    notes.append(skene_framing(lwl))
    if side > 2:
        notes.append("Frames over 2 in square do not bend readily: saw them.")
    return Schedule(sizes, WOODS, tuple(notes), warnings)
