"""The International A class."""

from dataclasses import dataclass
from math import cbrt, inf, sqrt

from loftsman.core.units import INCH
from loftsman.rules.ratings.canvas import Canvas
from loftsman.rules.ratings.certificate import UNSEEN_GAP, Certificate, excess, limit, term
from loftsman.rules.ratings.settings import DoubtfulFigures
from loftsman.rules.ratings.tape import InTank, UnmeasurableError

TITLE = "A class"
MOST_RATING = 39.37
POUNDS_PER_CUBIC_INCH = 0.037
TALLEST_RIG, TALLEST_FORE_TRIANGLE = 85.3, 64.0


@dataclass(frozen=True)
class AClassMeasures:
    """Inches and pounds. `freeboards` are at the waterline's ends and middle, from forward."""

    lwl: float
    waterline_beam: float
    quarter_beam_length: float
    weight: float
    draught: float
    freeboards: tuple[float, ...]
    deck_beam: float = 0.0
    crown: float = 0.0
    hog: float = 0.0
    hollow: float = 0.0
    centreboard: bool = False


def measure(afloat: InTank) -> AClassMeasures:
    model, middle = afloat.model, afloat.station(0.5)
    beam = model.beam_at(afloat.waterline)
    half_breadth, sheer = model.sheer_at(middle)
    return AClassMeasures(
        lwl=afloat.lwl,
        waterline_beam=beam,
        quarter_beam_length=model.buttock_length(beam / 4, afloat.waterline + beam / 10),
        weight=afloat.weight,
        draught=afloat.draught,
        freeboards=tuple(afloat.freeboard(afloat.station(share)) for share in (0, 0.5, 1)),
        deck_beam=2 * half_breadth,
        crown=excess(model.deck_at(middle), sheer),
        hog=model.hog,
        hollow=model.hollow(afloat.waterline),
        centreboard=model.has("centreboard"),
    )


def rate(boat: AClassMeasures, canvas: Canvas | None, doubtful: DoubtfulFigures) -> Certificate:
    free_length = boat.lwl * (100 - sqrt(boat.lwl / 2)) / 100
    overhang_penalty = excess(boat.quarter_beam_length, free_length) / 2
    length = boat.lwl + overhang_penalty

    volume = boat.weight / POUNDS_PER_CUBIC_INCH
    root, least_root, most_root = cbrt(volume), boat.lwl / 5 + 0.4, boat.lwl / 5 + 1
    cap = inf if doubtful.most_deduction is None else doubtful.most_deduction / INCH
    rated_root = min(root, most_root) - min(excess(least_root, root), cap)
    if rated_root <= 0:
        raise UnmeasurableError("She is so light for her length that the formula has no value.")

    most_draught, least_freeboard = 0.16 * boat.lwl + 3.5, 0.28 * root + 1
    freeboard = sum(boat.freeboards) / 3
    rigging = canvas.rigging if canvas else None
    too_deep, too_low = 3 * excess(boat.draught, most_draught), excess(least_freeboard, freeboard)
    too_tall = excess(rigging.rig, TALLEST_RIG) if rigging else 0.0
    penalties = too_deep + too_low + too_tall

    places = ("forward", "amidships", "aft")
    terms = [
        term("LWL", boat.lwl),
        term("Waterline beam", boat.waterline_beam),
        term("Rated length, L", length),
        term("Weight", boat.weight, "mass"),
        term("Displacement, D", volume, "volume"),
        term("Rated cube root of D", rated_root),
        *(term(f"Freeboard {p}", f) for p, f in zip(places, boat.freeboards, strict=True)),
        term("Penalties on the rating", penalties),
    ]
    limits = [
        limit(
            "Quarter-beam length",
            boat.quarter_beam_length,
            most=free_length,
            penalty=overhang_penalty,
        ),
        limit("Cube root of D", root, least=least_root, most=most_root, penalty=root - rated_root),
        limit("Draught", boat.draught, most=most_draught, penalty=too_deep),
        limit("Mean freeboard", freeboard, least=least_freeboard, penalty=too_low),
        limit("Deck round", boat.crown, most=doubtful.deck_round * boat.deck_beam),
        limit("Hog of the sheer", boat.hog, most=UNSEEN_GAP),
        limit("Hollow in the topsides", boat.hollow, most=UNSEEN_GAP),
    ]
    if rigging:
        limits += [
            limit("Height of rig", rigging.rig, most=TALLEST_RIG, penalty=too_tall),
            limit("Height of fore-triangle", rigging.fore_triangle, most=TALLEST_FORE_TRIANGLE),
        ]
    rating = None
    if canvas:
        sail = sqrt(canvas.rated)
        first, second = (length + sail) / 4, length * sail / (12 * rated_root)
        rating = first + second + penalties
        terms += [
            term("Sail area, S", canvas.rated, "area"),
            term("First term", first),
            term("Second term", second),
        ]
        limits.append(limit("Rating", rating, most=MOST_RATING))

    most_sail = excess(MOST_RATING, length / 4 + penalties) / (1 / 4 + length / (12 * rated_root))
    notes = [
        "Rating = (L + √S) / 4 + L √S / (12 ∛D), and the penalties for draught, freeboard and "
        "rig. The quarter-beam penalty is added to L, and that on ∛D is taken from it.",
        f"Doubtful: a deck round of {doubtful.deck_round:g} (rating.doubtful.deck_round).",
    ]
    if root < least_root:
        notes.append(
            "Doubtful: how much may be taken from ∛D for lightness "
            "(rating.doubtful.most_deduction)."
        )
    return Certificate(
        TITLE,
        tuple(terms),
        tuple(limits),
        None if rating is None else rating * INCH,
        (most_sail * INCH) ** 2,
        ("Centreboards are prohibited.",) if boat.centreboard else (),
        tuple(notes),
        "battens, headstick, spinnaker, spar sections, hollows fore and aft, and notches at the "
        "waterline's ends" + ("" if rigging else "; nor, without [sails], the height of her rig"),
    )
