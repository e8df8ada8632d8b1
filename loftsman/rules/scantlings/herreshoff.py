"""N. G. Herreshoff's "Rules for the Construction of Wooden Yachts" (1927).

It works in feet, cubic feet and inches. Where its prose and its summary table differ, the
table is followed; docs/scantlings.md lists the misprints.
"""

import math
from dataclasses import dataclass, replace

from loftsman.core.units import FOOT, INCH
from loftsman.rules.scantlings.bolts import herreshoff_bolt, herreshoff_strap
from loftsman.rules.scantlings.clauses import herreshoff_clauses, herreshoff_notes
from loftsman.rules.scantlings.particulars import Particulars
from loftsman.rules.scantlings.schedule import Schedule, Size, inches, out_of_range, row_for
from loftsman.rules.scantlings.settings import YachtType

RANGE = (3.0, 14.9)
LARGEST_IN_WOOD = 1200  # cubic feet
# The keel's depth in (II), the timbers' greatest size in (III), and their taper in inches a foot.
BY_TYPE: dict[YachtType, tuple[float, float, float]] = {
    "deep-keel": (0.28, 0.24, 1 / 16),
    "centreboard": (0.35, 0.23, 3 / 64),
    "inside-ballast": (0.80, 0.22, 1 / 32),
}
# Planking; and its screw's diameter, gauge and length, and the bung.
SCREWS = (
    (3 / 8, 9 / 64, 6, 3 / 4, 5 / 16),
    (7 / 16, 5 / 32, 7, 7 / 8, 5 / 16),
    (1 / 2, 11 / 64, 8, 1, 3 / 8),
    (9 / 16, 3 / 16, 9, 1.125, 3 / 8),
    (5 / 8, 3 / 16, 10, 1.25, 7 / 16),
    (3 / 4, 7 / 32, 12, 1.5, 7 / 16),
    (7 / 8, 1 / 4, 14, 1.75, 1 / 2),
    (1, 17 / 64, 16, 2, 9 / 16),
    (1.125, 19 / 64, 18, 2.25, 5 / 8),
    (1.25, 5 / 16, 20, 2.5, 11 / 16),
    (1.5, 11 / 32, 22, 2.75, 11 / 16),
    (1.75, 3 / 8, 24, 3, 3 / 4),
    (2, 13 / 32, 26, 3.5, 13 / 16),
)
# Up to a displacement: diagonal straps on each side, body straps, and belt frames on each side.
STRAPPING = ((100, 0, 0, 0), (175, 2, 0, 0), (300, 3, 0, 0), (500, 5, 0, 0), (900, 5, 1, 2))
MOST_STRAPPING = (math.inf, 7, 1, 3)
DECK_STRAP_PAIRS = ((175, 0), (300, 1), (700, 2), (math.inf, 3))


@dataclass(frozen=True)
class Factors:
    """The fundamental factors (I) to (IV), in inches."""

    spacing: float
    lengthwise: float
    athwart: float
    beams: float


def table_row(x: float) -> tuple[float, float, float]:
    """The columns (I), (III) and a of the table of factors, by the curves that it follows."""
    return 2.2 * x**0.9, x**1.1, 0.9966 * x**0.1238


def mean_length(yacht: Particulars) -> float:
    return (2 * yacht.lwl + yacht.loa) / 3


def herreshoff(yacht: Particulars) -> Schedule:
    volume = yacht.cubic_feet
    entries = {
        "The cube root of her displacement in ft³": volume ** (1 / 3),
        "Her mean length over her depth": mean_length(yacht) / yacht.depth,
        "The fourth root of displacement times beam": (volume * yacht.beam / FOOT) ** 0.25,
    }
    by_volume, by_depth, by_beam = map(table_row, entries.values())
    factors = Factors(by_volume[0], by_depth[2] * by_volume[1], by_volume[1], by_beam[1])
    sizes = members(factors, yacht.type)
    sizes |= _house(yacht, sizes) | _fastenings(yacht, sizes) | _ballast(yacht, sizes)
    sizes |= _rudder(yacht, factors)
    sizes |= herreshoff_clauses(yacht, factors.lengthwise * INCH, factors.athwart * INCH, sizes)

    warnings = [w for what, x in entries.items() for w in out_of_range(what, x, *RANGE)]
    planking = sizes["planking"].exact / INCH
    warnings += out_of_range("For screws, the planking in inches", planking, 3 / 8, 2)
    if volume > LARGEST_IN_WOOD:
        warnings.append(f"Over {LARGEST_IN_WOOD} ft³ he advises composite construction.")
    notes = ["Timbers are steam-bent and square. Hull and deck straps are as the ballast's."]
    if yacht.type != "deep-keel":
        notes.append("Add the width of any centreboard slot to the keel's siding.")
    if yacht.ballast is not None and yacht.ballast_ratio is None:
        notes.append(
            "The straps are for ballast whose centre lies no deeper than its top is broad. Deeper "
            "ballast needs more (scantlings.ballast_depth, scantlings.ballast_breadth)."
        )
    if yacht.house_beam is None:
        notes.append("House beams are not sized without their length (scantlings.house_beam).")
    notes += herreshoff_notes(yacht)
    return Schedule(sizes, _woods(volume), tuple(notes), tuple(warnings))


def members(factors: Factors, kind: YachtType) -> dict[str, Size]:
    """The summary table."""
    two, three, four = factors.lengthwise, factors.athwart, factors.beams
    keel, timber, taper = BY_TYPE[kind]
    sole_beam = 0.055 * two + 0.20
    sizes = inches(planking=0.105 * two)
    sizes |= inches("spacing", frame_spacing=factors.spacing)
    sizes |= inches(
        frame_siding=timber * three,
        frame_moulding=timber * three,
        frame_at_head=0.20 * three,
        frame_taper_length=7.2 * three,
        frame_taper_per_foot=taper,
        keel_moulding=keel * two,
    )
    if kind != "deep-keel":  # whose plank keel is as wide as her lines make it
        sizes |= inches(keel_siding=0.55 * two)
    sizes |= inches(
        stem_siding=0.50 * three,
        stem_moulding=0.70 * three,
        backbone_scarf=2.5 * factors.spacing,
        transom=0.095 * two,
        transom_reinforcing=0.18 * two,
        floor_siding=0.185 * three,
        crook_floor_siding=0.28 * three,
        crook_floor_moulding=0.32 * three,
        clamp=0.24 * two,
        deck_beam_moulding=0.28 * four,
        deck_beam_at_ends=0.20 * four,
        deck_beam_siding=0.17 * three,
        partner_beam_siding=0.23 * three,
        large_hatch_beam_siding=0.30 * three,
        half_beam_moulding=0.20 * four,
        half_beam_siding=0.17 * three,
        deck=0.105 * two,
        teak_deck=0.075 * two,
        canvassed_deck=max(0.100 * two - 0.05, 0.05 * two),  # never nothing, however stretched
        planksheer=0.105 * two,
        planksheer_breadth=0.38 * two,
        nibbed_planksheer_breadth=0.42 * two,
        softwood_house_side=0.110 * two,
        mahogany_house_side=0.100 * two,
        teak_house_side=0.095 * two,
        house_frame=0.120 * two,
        house_panel=0.060 * two,
        mast_partners=0.125 * two,
        ceiling=0.025 * two + 0.20,
        sole=0.035 * two + 0.20,
        sole_beam_siding=sole_beam,
        sole_beam_moulding=2.5 * sole_beam,
    )
    if kind != "inside-ballast":
        sizes |= inches(belt_frame_siding=0.23 * three, belt_frame_moulding=0.23 * three)
    return sizes | inches("spacing", clamp_chamfer=0.05 * two)


def _house(yacht: Particulars, main: dict[str, Size]) -> dict[str, Size]:
    sizes: dict[str, Size] = {}
    if yacht.house_beam is not None:
        _, five, _ = table_row((yacht.cubic_feet * yacht.house_beam / FOOT) ** 0.25)
        least = 2 / 3 * main["deck_beam_moulding"].exact / INCH
        sizes |= inches(house_beam_moulding=max(0.28 * five, least))
    if yacht.house_length is not None:
        share = max(math.sqrt(yacht.house_length / mean_length(yacht)), 2 / 3)
        sizes["house_beam_siding"] = main["deck_beam_siding"].scaled(share)
        sizes["house_beam_spacing"] = main["frame_spacing"].scaled(share)
        sizes["house_deck"] = main["deck"].scaled(share)
    return sizes


def _fastenings(yacht: Particulars, main: dict[str, Size]) -> dict[str, Size]:
    _, diameter, gauge, length, bung = row_for(SCREWS, main["planking"].exact / INCH)
    _, diagonal, body, belts = row_for((*STRAPPING, MOST_STRAPPING), yacht.cubic_feet)
    _, deck = row_for(DECK_STRAP_PAIRS, yacht.cubic_feet)
    timber = main["frame_siding"].exact / INCH
    return {
        **inches("number", screw_gauge=gauge),
        **inches(screw_diameter=diameter, screw_length=length, bung=bung),
        **inches("rod", timber_bolt=timber / 6, floor_bolt=timber / 5),
        "floor_siding": replace(main["floor_siding"], bolt=timber / 5 * INCH, bolts=3),
        **inches(
            "number",
            hull_straps_each_side=diagonal,
            body_straps=body,
            deck_strap_pairs=deck,
            belt_frames_each_side=0 if yacht.type == "inside-ballast" else belts,
        ),
    }


def _ballast(yacht: Particulars, main: dict[str, Size]) -> dict[str, Size]:
    if yacht.ballast is None:
        return {}
    bolt = herreshoff_bolt(yacht.ballast, yacht.bolts)
    strap = herreshoff_strap(yacht.ballast, yacht.straps, yacht.ballast_ratio or 1.0)
    return {
        "keel_bolts": Size(yacht.bolts, "number"),
        "keel_bolt": Size(bolt, "rod"),
        "keel_bolt_bury": Size(8 * bolt, bolt=bolt, bolts=8),
        "ballast_floor_siding": Size(max(3 * bolt, main["floor_siding"].exact), bolt=bolt, bolts=3),
        "ballast_straps_each_side": Size(yacht.straps, "number"),
        "strap_area": Size(strap.area, "area"),
        "strap_breadth": Size(strap.breadth),
        "strap_thickness": Size(strap.thickness),
        "strap_screw": Size(strap.screw, "rod"),
        "strap_lap_on_ballast": Size(5 * strap.breadth),
        "strap_lap_on_timbers": Size(8 * strap.breadth),
    }


def _rudder(yacht: Particulars, factors: Factors) -> dict[str, Size]:
    stock = 0.155 * yacht.beam / FOOT
    if yacht.rudder is not None:
        depth, width = (side / FOOT for side in yacht.rudder)
        stock = max(stock, (0.02 * width / 2 * depth * width * mean_length(yacht) / FOOT) ** 0.25)
    sizes = inches("rod", rudder_stock=stock)
    if yacht.type == "inside-ballast":
        three = factors.athwart
        sizes |= inches("rod", power_rudder_stock=0.18 * three, power_spade_stock=0.225 * three)
    return sizes


def _woods(volume: float) -> dict[str, str]:
    """He names light woods for small yachts and hard ones for large."""
    size = (volume > 100) + (volume > 250)
    return {
        "planking": (
            "white cedar",
            "Port Orford cedar, Mexican mahogany, Douglas fir",
            "Georgia pine, oak, teak, hard mahogany",
        )[size],
        "sheer_strake": "white oak, teak, hard mahogany",
        "frames": "white oak",
        "keel": "white oak, teak",
        "stem": "white oak, teak" + (", hackmatack" if volume <= 150 else ""),
        "transom": "white oak, teak" + (", mahogany, butternut" if volume <= 500 else ""),
        "floors": "white oak",
        "clamp": "Douglas fir, Georgia pine, oak" if size else "spruce",
        "deck_beams": (
            "white ash, chestnut, butternut",
            "yellow-bark oak, white ash, chestnut",
            "white oak, yellow-bark oak",
        )[size],
        "deck": "white pine, teak; under canvas, spruce or cedar",
        "planksheer": "teak, white oak, hard mahogany"
        if size == 2
        else "mahogany, Georgia pine, Douglas fir",
        "ceiling_and_sole": "Douglas fir, Georgia pine" if size == 2 else "cedar",
        "bolts_and_straps": "Tobin bronze",
    }
