"""What the rules ask besides their tables: fastenings, and the lesser members.

Each is given as sizes where it has any, and otherwise in words.
"""

from collections.abc import Iterator, Mapping

from loftsman.core.units import INCH
from loftsman.rules.scantlings.particulars import Particulars
from loftsman.rules.scantlings.schedule import Size, inches, read_off

# Nevins's gauge and body drill, and the diameter of the numbered drill that he gives for the lead.
DRILLS = (
    *((6, 1 / 8, 0.0785), (7, 9 / 64, 0.086), (8, 5 / 32, 0.098), (9, 11 / 64, 0.104)),
    *((10, 3 / 16, 0.113), (12, 13 / 64, 0.1285), (14, 15 / 64, 0.1495), (16, 17 / 64, 0.1695)),
    *((18, 9 / 32, 0.185), (20, 5 / 16, 0.209)),
)
NEVINS_NOTES = (
    "Frames, stringers, clamp and shelf keep their size for 3/4 of the waterline, and then taper.",
    "Butts in one frame space have three clear planks between them, and those in neighbouring "
    "planks are three frame spaces apart.",
    "Deck screws may be a gauge smaller. Bolts or rivets in their place need the screw's area.",
    "Ceiling runs the length of the waterline, from the sole to the clamp. Three masts need six "
    "pairs of belt frames.",
)


def herreshoff_clauses(
    yacht: Particulars, two: float, three: float, main: Mapping[str, Size]
) -> dict[str, Size]:
    """`two` and `three` are his factors (II) and (III), in metres."""
    plank, spacing, frame = (
        main[key].exact for key in ("planking", "frame_spacing", "frame_siding")
    )
    least = {
        "planking_inner_skin": 3 / 8 * plank,
        "planking_sheer_strake_swell": 1.25 * plank,
        "frame_siding_by_an_engine": 1.5 * frame,
        "transom_unreinforced": 0.18 * two,
        "floor_arm_lap": 6 * frame,
        "deck_camber": yacht.beam / 36,
        "deck_plank_breadth": 0.185 * two,
        "house_beam_shelf": 0.1 * two,
        "house_glass": 7 / 32 * INCH,
        "mast_partners_length": 2.5 * spacing,
        "fitting_partners_length": 1.5 * spacing,
        "ceiling_length": 0.75 * (2 * yacht.lwl + yacht.loa) / 3,
    }
    most = {
        "planking_inner_skin_at_most": plank / 2,
        "deck_camber_at_most": yacht.beam / 24,
        "deck_plank_breadth_at_most": 0.26 * two,
        "house_bolt_spacing": 2 * spacing,
    }
    counts = {"backbone_scarf_bolts": 4, "floor_arm_bolts": 3, "mast_step_floors": 3}
    if yacht.type == "inside-ballast":
        least["keel_moulding_at_ends"] = 0.5 * two
    else:
        least["keel_moulding_in_lead"] = 1.5 * main["keel_moulding"].exact
        most["belt_frame_fastening_spacing"] = three
    if "house_beam_moulding" in main:
        least["house_beam_shelf_breadth"] = 1.75 * main["house_beam_moulding"].exact
    if yacht.ballast is not None:
        counts |= {"ballast_floor_arm_bolts": 4, "strap_screws_in_ballast": 8, "strap_bolts": 9}
        least["keel_bolt_thread"] = 7 * main["keel_bolt"].exact
        least["body_strap_breadth"] = 1.5 * main["strap_breadth"].exact
    return {
        **{key: Size(length) for key, length in least.items()},
        **{key: Size(length, "limit") for key, length in most.items()},
        **inches("number", **counts),
    }


def herreshoff_notes(yacht: Particulars) -> Iterator[str]:
    yield (
        "Under No. 10, putty a screw's head and take it 1/8 in longer. Double planking has its "
        "garboard and sheer strake single, and each skin's screws go by what they pass through."
    )
    yield (
        "The covering board's butts are two frame spaces from the sheer strake's and the clamp's. "
        "Deck straps lie 30 to 45° from the centreline. A house has the deck's share of camber."
    )
    yield "Ceiling runs from the sole to within a frame space of the beams."
    if yacht.type != "deep-keel":
        yield (
            "Beside a centreboard the keel is at least 0.35 (II) deep, and 0.55 (II) wide plus the "
            "slot. A main keel of lead has its bed logs, floors' arms and rabbet cast with it."
        )
    if yacht.type != "deep-keel" and 300 <= yacht.cubic_feet <= 500:
        yield "She may have arched stringers in place of diagonal straps."
    if yacht.type != "inside-ballast":
        yield (
            "A main keel of lead has 5 to 7.5 % of antimony. Belt frames are 6.5 to 8 ft "
            "apart or more."
        )
    if yacht.ballast is not None:
        yield (
            "A keel bolt at each end goes right through. The rest may be lag screws, with a pitch "
            "of 1/5 and a depth of 1/10 of their diameter. Straps go on consecutive timbers "
            "amidships, and alternate ones at the ends."
        )


def nevins_clauses(yacht: Particulars, main: Mapping[str, Size]) -> dict[str, Size]:
    body, lead = read_off(DRILLS, main["screw_gauge"].exact, (1, 1))
    spacing = main["frame_spacing"].exact
    return {
        **inches("drill", screw_body_drill=body, screw_lead_drill=lead),
        **inches("number", floor_arm_bolts=4),
        "floor_bolt_spacing": Size(1.5 * main["floor_siding"].exact),
        "planking_butts_apart": Size(3 * spacing),
        "frame_full_size_length": Size(0.75 * yacht.lwl),
    }


def skene_framing(lwl: float) -> str:
    """For a waterline in feet."""
    if lwl > 40:
        return "At her length all her frames are usually sawn."
    mixed = " From 25 ft on the waterline every second or third is often sawn." * (lwl >= 25)
    return f"Frames are bent up to about 30 ft on the waterline, on moulds 2 to 4 ft apart.{mixed}"
