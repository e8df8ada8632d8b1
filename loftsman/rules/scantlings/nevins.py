"""Henry B. Nevins's "Scantling Rules for Wooden Yachts", in inches and cubic feet."""

import math

from loftsman.core.units import INCH
from loftsman.rules.scantlings.bolts import NEVINS_LOAD, nevins_bolt
from loftsman.rules.scantlings.clauses import NEVINS_NOTES, nevins_clauses
from loftsman.rules.scantlings.particulars import Particulars
from loftsman.rules.scantlings.schedule import (
    Schedule,
    Size,
    inches,
    out_of_range,
    read_off,
    row_for,
)

# The cube root of the displacement; planking; frame area, side and spacing; deck beam area.
TABLE = (
    (3.8, 0.56, 0.65, 0.81, 6.03, 0.75),
    (4.0, 0.56, 0.65, 0.81, 6.03, 0.75),
    (4.2, 0.59, 0.75, 0.87, 6.30, 0.88),
    (4.4, 0.62, 0.86, 0.93, 6.58, 1.03),
    (4.6, 0.66, 1.00, 1.00, 6.84, 1.18),
    (4.8, 0.69, 1.13, 1.07, 7.12, 1.33),
    (5.0, 0.72, 1.28, 1.13, 7.38, 1.49),
    (5.2, 0.75, 1.43, 1.20, 7.64, 1.65),
    (5.4, 0.79, 1.60, 1.27, 7.91, 1.81),
    (5.6, 0.82, 1.80, 1.34, 8.18, 1.98),
    (5.8, 0.86, 1.98, 1.41, 8.44, 2.15),
    (6.0, 0.90, 2.20, 1.48, 8.70, 2.33),
    (6.2, 0.93, 2.40, 1.55, 8.97, 2.50),
    (6.4, 0.96, 2.61, 1.62, 9.22, 2.67),
    (6.6, 1.00, 2.83, 1.69, 9.49, 2.85),
    (6.8, 1.04, 3.10, 1.76, 9.73, 3.03),
    (7.0, 1.08, 3.34, 1.83, 10.00, 3.22),
    (7.2, 1.12, 3.59, 1.90, 10.25, 3.42),
    (7.4, 1.15, 3.84, 1.96, 10.50, 3.62),
    (7.6, 1.18, 4.12, 2.03, 10.75, 3.82),
    (7.8, 1.22, 4.40, 2.10, 11.00, 4.02),
    (8.0, 1.25, 4.70, 2.17, 11.25, 4.22),
    (8.2, 1.29, 5.00, 2.24, 11.50, 4.43),
    (8.4, 1.32, 5.30, 2.30, 11.75, 4.64),
    (8.6, 1.36, 5.60, 2.37, 12.00, 4.86),
    (8.8, 1.40, 5.90, 2.43, 12.25, 5.09),
    (9.0, 1.43, 6.23, 2.50, 12.50, 5.32),
    (9.2, 1.46, 6.53, 2.56, 12.75, 5.55),
    (9.4, 1.50, 6.89, 2.63, 13.00, 5.78),
    (9.6, 1.53, 7.22, 2.69, 13.23, 6.02),
    (9.8, 1.56, 7.58, 2.76, 13.47, 6.27),
    (10.0, 1.60, 7.92, 2.82, 13.72, 6.53),
    (10.2, 1.63, 8.30, 2.88, 13.95, 6.79),
    (10.4, 1.66, 8.70, 2.95, 14.20, 7.05),
    (10.6, 1.70, 9.10, 3.02, 14.44, 7.31),
    (10.8, 1.73, 9.50, 3.09, 14.68, 7.58),
    (11.0, 1.76, 9.92, 3.15, 14.92, 7.85),
    (11.2, 1.80, 10.36, 3.22, 15.16, 8.12),
    (11.4, 1.83, 10.80, 3.29, 15.40, 8.41),
    (11.6, 1.86, 11.29, 3.36, 15.63, 8.70),
    (11.8, 1.90, 11.78, 3.44, 15.88, 9.00),
    (12.0, 1.93, 12.30, 3.51, 16.12, 9.30),
    (12.2, 1.96, 12.80, 3.58, 16.35, 9.60),
    (12.4, 1.99, 13.31, 3.65, 16.60, 9.91),
    (12.6, 2.02, 13.87, 3.73, 16.83, 10.22),
    (12.8, 2.05, 14.42, 3.80, 17.07, 10.53),
    (13.0, 2.09, 15.00, 3.88, 17.31, 10.84),
    (13.2, 2.12, 15.55, 3.95, 17.55, 11.16),
    (13.4, 2.15, 16.14, 4.02, 17.80, 11.49),
    (13.6, 2.18, 16.74, 4.09, 18.03, 11.82),
    (13.8, 2.22, 17.33, 4.16, 18.28, 12.16),
    (14.0, 2.25, 17.95, 4.24, 18.50, 12.50),
    (14.2, 2.28, 18.60, 4.32, 18.75, 12.84),
    (14.4, 2.31, 19.20, 4.39, 19.00, 13.18),
    (14.6, 2.34, 19.87, 4.46, 19.22, 13.52),
    (14.8, 2.37, 20.50, 4.53, 19.45, 13.86),
    (15.0, 2.40, 21.12, 4.60, 19.70, 14.21),
    (15.2, 2.43, 21.80, 4.67, 19.95, 14.58),
    (15.4, 2.46, 22.50, 4.75, 20.18, 14.95),
    (15.6, 2.50, 23.17, 4.82, 20.42, 15.31),
    (15.8, 2.53, 23.90, 4.89, 20.65, 15.68),
    (16.0, 2.55, 24.60, 4.96, 20.88, 16.05),
    (16.2, 2.58, 25.30, 5.03, 21.12, 16.43),
    (16.4, 2.60, 26.00, 5.10, 21.36, 16.80),
)
# Planking, its screw's gauge, and the bung. The smallest heads are puttied.
SCREWS = (
    *((0.25, 6, 0), (0.375, 7, 0), (0.5, 8, 0), (0.625, 9, 0.375), (0.75, 10, 0.5)),
    *((0.875, 12, 0.5), (1, 14, 0.5), (1.125, 16, 0.625), (1.25, 18, 0.625), (1.5, 20, 0.75)),
    *((1.75, 22, 0), (2, 24, 0), (2.25, 26, 0), (2.5, 28, 0)),  # he gives these no bung
)
BEAM_PROPORTION = 0.65  # the most that a deck beam's siding may be of its moulding
CEILED_ABOVE = 10  # the cube root of the displacement

_BACKBONE, _LENGTHWISE = "white oak, teak, mahogany", "longleaf yellow pine, Douglas fir"
WOODS = {
    "planking": f"teak, mahogany, {_LENGTHWISE}",
    "frames": "white oak",
    "keel": _BACKBONE,
    "stem": _BACKBONE,
    "sternpost_and_horn_timber": _BACKBONE,
    "floors": _BACKBONE,
    "clamp_and_stringers": _LENGTHWISE,
    "deck_beams": f"oak, chestnut, ash, teak, mahogany, {_LENGTHWISE}",
    "deck": "white pine, cedar, spruce, cypress, Douglas fir, teak",
    "ceiling": f"{_LENGTHWISE}, spruce",
    "bolts_and_straps": "bronze of 60,000 lb/in²",
}


def nevins(yacht: Particulars) -> Schedule:
    root = yacht.cubic_feet ** (1 / 3)
    plank, frame, side, spacing, beam = read_off(TABLE, root, (1, 2, 1, 1, 2))
    beam_moulding = math.sqrt(beam / BEAM_PROPORTION)
    _, gauge, bung = row_for(SCREWS, plank)
    sizes = inches(planking=plank, teak_planking=0.9 * plank)
    sizes |= inches("spacing", frame_spacing=spacing)
    sizes |= inches(
        frame_siding=side,
        frame_moulding=side,
        keel_moulding=0.7 * root,
        keel_siding=1.4 * root,
        stem_siding=4 * plank,
        stem_moulding=4 * plank,
        sternpost_siding=4 * plank,
        sternpost_moulding=4 * plank,
        horn_timber_moulding=2 * plank,
        horn_timber_siding=4 * plank,
        floor_siding=side,
        belt_frame_siding=side,
        belt_frame_moulding=0.75 * side,
        ceiling=0.4 * plank,
        deck_beam_moulding=beam_moulding,
        deck_beam_at_ends=0.75 * beam_moulding,
        deck_beam_siding=beam / beam_moulding,
        partner_beam_siding=1.75 * beam / beam_moulding,
        deck=plank,
        teak_deck=0.9 * plank,
        canvassed_deck=max(plank - 1 / 8, plank / 2),  # never nothing, however stretched
        hanging_knee_arm=1.75 * spacing,
        strap_breadth=2 * plank,
        strap_thickness=0.1 * plank,
        screw_diameter=0.060 + 0.013 * gauge,
        screw_length=2 * plank,
    )
    sizes |= inches(
        "area",
        frame_area=frame,
        frame_area_at_head=0.75 * frame,
        end_frame_area=0.85 * frame,
        sawn_frame_area=1.5 * frame,
        heavy_frame_area=1.75 * frame,
        floor_area=2 * frame,
        stringer_area=3 * frame,
        stringer_area_at_ends=1.5 * frame,
        clamp_and_shelf_area=3.5 * frame,
        clamp_and_shelf_area_at_ends=1.75 * frame,
        deck_beam_area=beam,
        half_beam_area=0.75 * beam,
    )
    sizes |= inches("number", screw_gauge=gauge, belt_frames_each_side=4)
    sizes |= nevins_clauses(yacht, sizes)
    if bung:
        sizes |= inches(bung=bung)
    if yacht.ballast is not None:
        bolt = nevins_bolt(yacht.ballast, yacht.bolts)
        sizes |= {
            "keel_bolts": Size(yacht.bolts, "number"),
            "keel_bolt": Size(bolt, "rod"),
            "keel_bolts_area": Size(yacht.ballast / NEVINS_LOAD, "area"),
            "ballast_floor_siding": Size(
                side * INCH + bolt, bolt=bolt, bolts=1, besides=side * INCH
            ),
        }
    notes = (
        "She must be ceiled, with belt frames at the masts."
        if root > CEILED_ABOVE
        else "Either ceil her and fit belt frames, or fit bilge stringers and heavy frames.",
        "At each mast, two diagonal straps cross each side and two the deck.",
        "Sawn frames are double. Deck beams and floors are spaced as the frames.",
        *NEVINS_NOTES,
    )
    what = "The cube root of her displacement in ft³"
    warnings = out_of_range(what, root, TABLE[0][0], TABLE[-1][0])
    warnings += out_of_range("For screws, the planking in inches", plank, 0.25, 2.5)
    return Schedule(sizes, WOODS, notes, warnings)
