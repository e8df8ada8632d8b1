"""The I.Y.R.U. 6-metre model."""

from dataclasses import dataclass
from math import cbrt, sqrt

from loftsman.core.units import INCH
from loftsman.rules.ratings.canvas import Canvas
from loftsman.rules.ratings.certificate import UNSEEN_GAP, Certificate, excess, limit, term
from loftsman.rules.ratings.settings import DoubtfulFigures
from loftsman.rules.ratings.tape import (
    InTank,
    chain_girth,
    section_above,
    section_between,
    skin_girth,
)

TITLE = "6-metre"
SALT_RATING, FRESH_RATING = 32.80, 32.96
DIVISOR = 2.37
LENGTH_HEIGHT = 0.5  # above the waterline
BOW_GIRTH_HEIGHT = 1.62  # above that
LEAST_BOW_DIFFERENCE = 0.98
GIRTH_STATION, GIRTH_DEPTH = 0.55, 4.1
MOST_FREEBOARD, LEAST_BEAM = 4.0, 10.0
TALLEST_RIG, TALLEST_FORE_TRIANGLE, HIGHEST_BOOM = 71.1, 53.3, 6.01
FRESH_WEIGHT = 35 / 36
TABLED_LWL = (35.0, 42.8)


@dataclass(frozen=True)
class SixMetreMeasures:
    """Inches and pounds. Girths are of both sides, and `freeboards` are from forward."""

    lwl: float
    length: float
    bow_girth: float
    stern_girth: float
    stern_side: float
    girth_difference: float
    freeboards: tuple[float, ...]
    weight: float
    draught: float
    rule_beam: float
    beam: float
    tumblehome: float = 0.0
    hog: float = 0.0
    hollow: float = 0.0
    fresh: bool = False


def least_weight(lwl: float) -> float:
    """In salt water. With `most_draught`, a fit to the rule's table."""
    return (0.2 * lwl + 0.83) ** 3 / 27


def most_draught(lwl: float) -> float:
    return 0.16 * lwl + 2.734


def measure(afloat: InTank, doubtful: DoubtfulFigures) -> SixMetreMeasures:
    model, plane = afloat.model, afloat.waterline + LENGTH_HEIGHT
    (bow, stern), station = model.ends(plane), afloat.station(GIRTH_STATION)
    middle = section_between(
        model.side(station, appendages=True), low=afloat.waterline - GIRTH_DEPTH
    )
    stem, quarter = (section_above(model.side(x), plane) for x in (bow, stern))
    return SixMetreMeasures(
        lwl=afloat.lwl,
        length=stern - bow,
        bow_girth=2 * skin_girth(section_between(stem, high=plane + BOW_GIRTH_HEIGHT)),
        stern_girth=2 * skin_girth(quarter),
        stern_side=excess(float(quarter[-1, 1]), plane),
        girth_difference=2 * excess(skin_girth(middle), chain_girth(middle)),
        freeboards=tuple(afloat.freeboard(x) for x in (bow, station, stern)),
        weight=afloat.weight,
        draught=afloat.draught,
        rule_beam=model.beam_at(
            afloat.waterline + doubtful.beam_height * afloat.freeboard(station)
        ),
        beam=model.beam,
        tumblehome=model.tumblehome,
        hog=model.hog,
        # A hollow that comes of the stern's profile is allowed.
        hollow=model.hollow(afloat.waterline, forward_of=afloat.station(1)),
        fresh=afloat.fresh,
    )


def rate(boat: SixMetreMeasures, canvas: Canvas | None, doubtful: DoubtfulFigures) -> Certificate:
    bow_tax = 1.5 * max(boat.bow_girth - 2 * BOW_GIRTH_HEIGHT, LEAST_BOW_DIFFERENCE)
    stern_tax = excess(boat.stern_girth, 2 * boat.stern_side) / 3
    allowance = FRESH_WEIGHT if boat.fresh else 1.0
    lwl_for_weight = 5 * (cbrt(27 * boat.weight / allowance) - 0.83)
    too_light = 2 * excess(boat.lwl, lwl_for_weight)
    too_narrow = 4 * excess(LEAST_BEAM, boat.rule_beam)
    length = boat.length + bow_tax + stern_tax + too_light + too_narrow

    freeboard = min(sum(boat.freeboards) / 3, MOST_FREEBOARD)
    too_deep = 3 * excess(boat.draught, most_draught(boat.lwl))
    tumbled = 3 * excess(boat.tumblehome, 0.02 * boat.beam)
    hull = length + boat.girth_difference * 2 - freeboard
    most_rating = FRESH_RATING if boat.fresh else SALT_RATING

    places = ("forward", "at 55 %", "aft")
    terms = [
        term("LWL", boat.lwl),
        term("Measured length", boat.length),
        term("Bow girth", boat.bow_girth),
        term("Bow tax", bow_tax),
        term("Stern girth", boat.stern_girth),
        term("Height of side aft", boat.stern_side),
        term("Stern tax", stern_tax),
        term("Rated length, L", length),
        term("Girth difference, d", boat.girth_difference),
        *(term(f"Freeboard {p}", f) for p, f in zip(places, boat.freeboards, strict=True)),
        term("Rated freeboard, F", freeboard),
        term("Penalties on the rating", too_deep + tumbled),
    ]
    lightest = allowance * least_weight(boat.lwl)
    limits = [
        limit("Weight", boat.weight, "mass", least=lightest, penalty=too_light),
        limit("Beam", boat.rule_beam, least=LEAST_BEAM, penalty=too_narrow),
        limit("Draught", boat.draught, most=most_draught(boat.lwl), penalty=too_deep),
        limit("Tumblehome", boat.tumblehome, most=0.02 * boat.beam, penalty=tumbled),
        limit("Hog of the sheer", boat.hog, most=UNSEEN_GAP),
        limit("Hollow in the topsides", boat.hollow, most=UNSEEN_GAP),
    ]
    rigging = canvas.rigging if canvas else None
    if rigging:
        limits += [
            limit("Height of rig", rigging.rig, most=TALLEST_RIG),
            limit("Height of fore-triangle", rigging.fore_triangle, most=TALLEST_FORE_TRIANGLE),
            limit("Height of boom", rigging.boom, most=HIGHEST_BOOM),
        ]
    rating = None
    if canvas:
        rating = (hull + sqrt(canvas.rated)) / DIVISOR + too_deep + tumbled
        terms.append(term("Sail area, S", canvas.rated, "area"))
        limits.append(limit("Rating", rating, most=most_rating))

    notes = [
        "Rating = (L + 2d + √S - F) / 2.37, and the penalties for draught and tumblehome. Those "
        "for weight and beam are added to L.",
        f"Doubtful: beam is taken {doubtful.beam_height:g} of the way up her freeboard "
        "(rating.doubtful.beam_height).",
    ]
    shortest, longest = TABLED_LWL
    if not shortest <= boat.lwl <= longest:
        notes.append(
            f"The rule tables weight and draught for waterlines of {shortest:g} to {longest:g} in "
            "only. Hers are extrapolated."
        )
    return Certificate(
        TITLE,
        tuple(terms),
        tuple(limits),
        None if rating is None else rating * INCH,
        (excess(DIVISOR * (most_rating - too_deep - tumbled), hull) * INCH) ** 2,
        notes=tuple(notes),
        unchecked="battens, headstick, spinnaker, the jib's overlap, spars, and hollows fore and "
        "aft" + ("" if rigging else "; nor, without [sails], the height of her rig"),
    )
