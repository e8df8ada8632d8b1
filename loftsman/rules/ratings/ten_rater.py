"""The 10-rater: length and sail area."""

from loftsman.rules.ratings.canvas import Canvas
from loftsman.rules.ratings.certificate import RULE_UNITS, Certificate, limit, term

TITLE = "10-rater"
MOST_RATING = 10.0
DIVISOR = 6000.0


def rate(lwl: float, canvas: Canvas | None) -> Certificate:
    terms, limits, rating = [term("LWL", lwl)], [], None
    if canvas:
        rating = lwl * canvas.rated / DIVISOR
        terms.append(term("Sail area, S", canvas.rated, "area"))
        limits.append(limit("Rating", rating, "ratio", most=MOST_RATING))
    return Certificate(
        TITLE,
        tuple(terms),
        tuple(limits),
        rating,
        MOST_RATING * DIVISOR / lwl * RULE_UNITS["area"].size,
        notes=("Rating = LWL x S / 6000.",),
        unchecked="battens and headboard, beyond whose limits the roach counts as sail",
    )
