"""The Marblehead, or M class: 50 inches and 800 square inches."""

from loftsman.core.units import INCH
from loftsman.rules.ratings.canvas import Canvas
from loftsman.rules.ratings.certificate import UNSEEN_GAP, Certificate, excess, limit, term
from loftsman.rules.ratings.tape import InTank

TITLE = "Marblehead"
LENGTH, LEEWAY = 50.0, 0.25
MOST_SAIL, MOST_ROACH, JIBSTAY_SHARE = 800.0, 2.0, 0.8
GARBOARD_RADIUS = 1.0


def rate(afloat: InTank, canvas: Canvas | None) -> Certificate:
    model = afloat.model
    blades = model.hull.appendages
    # A fin must have its hollow even if it stands clear of her midship section.
    fins = [float(each.body.bounds[:, 0].mean()) for each in blades if each.kind == "fin"]
    gap = max(model.garboard_gap(x, GARBOARD_RADIUS) for x in (afloat.station(0.5), *fins))
    stern = float(model.hull.bare.bounds[1, 0])
    rudders = [float(each.body.bounds[1, 0]) for each in blades if each.kind == "rudder"]
    limits = [
        limit("Length overall", model.hull.length, least=LENGTH - LEEWAY, most=LENGTH + LEEWAY),
        limit("Gap under the garboard disc", gap, most=UNSEEN_GAP),
        limit("Overhang of the rudder", excess(max(rudders, default=stern), stern), most=0.0),
    ]
    if canvas:
        limits.append(limit("Sail area", canvas.actual, "area", most=MOST_SAIL))
    if rigging := canvas.rigging if canvas else None:
        limits += [
            limit("Roach", rigging.roach, most=MOST_ROACH),
            limit("Height of jibstay", rigging.fore_triangle, most=JIBSTAY_SHARE * rigging.rig),
        ]
    return Certificate(
        TITLE,
        (term("LWL", afloat.lwl), term("Weight", afloat.weight, "mass")),
        tuple(limits),
        most_sail=MOST_SAIL * INCH**2,
        barred=("Centreboards are prohibited.",) if model.has("centreboard") else (),
        notes=("A [fin] is drawn with no fillet, and the rule needs one.",) if fins else (),
        unchecked="battens, headboards, spars, spinnaker, bowsprit, bumper and shifting ballast",
    )
