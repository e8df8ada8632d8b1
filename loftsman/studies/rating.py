"""A design's rating in each class, and what is told of it."""

from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, replace
from functools import cache
from pathlib import Path
from typing import TypeAlias

from loftsman.analysis.heeled.sails import sail
from loftsman.analysis.upright.hydrostatics import for_mass
from loftsman.core.figures import Table
from loftsman.core.units import INCH
from loftsman.design.boat import Boat
from loftsman.design.sections.hull import WATERS
from loftsman.exports.formats.tables import write_csv
from loftsman.rules.ratings import a_class, marblehead, restricted, six_metre, ten_rater
from loftsman.rules.ratings.canvas import Canvas, measure_sails
from loftsman.rules.ratings.certificate import Certificate, shown, term
from loftsman.rules.ratings.settings import DoubtfulFigures, RatingSettings
from loftsman.rules.ratings.tape import InTank, MeasuredHull, UnmeasurableError
from loftsman.studies.context import StudyContext
from loftsman.studies.sails.rig import sails_of
from loftsman.studies.study import Study, aft_of
from loftsman.studies.weights.loading import loading_of

CAUTION = (
    "These are the rules of about 1951, as Daniels and Tucker give them in Model Sailing Craft. "
    "Today's class rules differ, and this is no certificate."
)
_Formula: TypeAlias = Callable[[InTank, Canvas | None, DoubtfulFigures], Certificate]


@dataclass(frozen=True)
class _Rule:
    """`waters` are those that she may be measured in; none, if the rule does not float her."""

    title: str
    waters: tuple[str, ...]
    rate: _Formula


_RULES: Mapping[str, _Rule] = {
    "10-rater": _Rule(ten_rater.TITLE, ("fresh",), lambda a, c, _: ten_rater.rate(a.lwl, c)),
    "a-class": _Rule(
        a_class.TITLE, ("salt",), lambda a, c, d: a_class.rate(a_class.measure(a), c, d)
    ),
    "6-metre": _Rule(
        six_metre.TITLE,
        ("salt", "fresh"),
        lambda a, c, d: six_metre.rate(six_metre.measure(a, d), c, d),
    ),
    "marblehead": _Rule(marblehead.TITLE, (), lambda a, c, _: marblehead.rate(a, c)),
    "36-inch": _Rule(restricted.TITLE, (), lambda a, _, __: restricted.rate(a)),
}


@dataclass(frozen=True)
class Ratings:
    """Her certificate in each class that was tried, by its name in `rating.class`."""

    classes: Mapping[str, Certificate]
    assumptions: tuple[str, ...]


def rating_of(boat: Boat) -> Ratings:
    """In the class that `[rating]` names, or else in every class."""
    settings = boat.design.rating or RatingSettings()
    model, own_water = MeasuredHull.of(boat.hull), boat.design.hull.water
    designed = boat.hydrostatics().displacement
    weighed = boat.design.loading is not None or boat.design.keel is not None
    mass = loading_of(boat).mass if weighed else designed
    canvas, sail_note = _canvas(boat, model, settings)

    @cache
    def afloat_in(water: float) -> InTank:
        level = boat.waterline
        if (mass, water) != (designed, own_water):
            level = for_mass(boat.hull, mass, water, key="loading.mass", units=boat.units).waterline
        return InTank.of(model, level, mass, fresh=water == WATERS["fresh"])

    def certify(rule: _Rule) -> Certificate:
        name = min(rule.waters, key=lambda each: abs(WATERS[each] - own_water), default=None)
        afloat = afloat_in(own_water if name is None else WATERS[name])
        try:
            found = rule.rate(afloat, canvas, settings.doubtful)
        except UnmeasurableError as error:
            return Certificate(rule.title, (), (), barred=(str(error),))
        if name is None:
            return found
        note = f"She is measured in {name} water"
        if abs(sinkage := afloat.waterline * INCH - boat.waterline) >= 0.005 * INCH:
            way = "deeper" if sinkage > 0 else "lighter"
            note += f", where she floats {shown(abs(sinkage), 'length')} {way} than her marks"
        return replace(found, notes=(*found.notes, f"{note}."))

    names = [settings.class_name] if settings.class_name else list(_RULES)
    source = "her weights" if weighed else "her design waterline (loading.mass)"
    notes = [f"She floats level at {shown(mass, 'mass')}, from {source}.", sail_note]
    if not boat.units.model:
        length = boat.units.length(boat.hull.length)
        notes.append(f"These rules are for models, and she is {length} long (hull.scale).")
    return Ratings({name: certify(_RULES[name]) for name in names}, tuple(notes))


def _canvas(boat: Boat, model: MeasuredHull, settings: RatingSettings) -> tuple[Canvas | None, str]:
    """Her sails as measured, and a note of where the figure came from."""
    if settings.sail_area is not None:
        area = settings.sail_area / INCH**2
        return Canvas(area, area), "Her sail area is taken as given (rating.sail_area)."
    if boat.design.sails is None:
        return None, "Her hull alone is judged, as she has no [sails] or rating.sail_area."
    aft = aft_of(boat)
    sails = [
        sail(s.name, s.kind, [(aft * x / INCH, z / INCH) for x, z in s.corners], s.roach / INCH)
        for s in sails_of(boat, boat.design.sails)
    ]
    canvas = measure_sails(sails, model.deck_at)
    note = "Her sail is measured from [sails], with each luff for its mast"
    if canvas.rigging and canvas.rigging.base:
        height, base = canvas.rigging.fore_triangle, canvas.rigging.base
        note += f" and a fore-triangle of {height:.2f} by {base:.2f} in"
    return canvas, f"{note} (rating.sail_area)."


def rating_record(found: Ratings) -> dict[str, object]:
    """For JSON."""
    classes = {
        name: {
            "in_class": each.in_class,
            "reasons": each.reasons,
            "rating": each.rating,
            "most_sail": each.most_sail,
            "terms": [asdict(figure) for figure in each.terms],
            "limits": [asdict(bound) for bound in each.limits],
            "notes": _notes(each),
        }
        for name, each in found.classes.items()
    }
    return {"classes": classes, "assumptions": found.assumptions, "caution": CAUTION}


def rating_study(found: Ratings) -> Study:
    """The verdicts, in brief."""
    verdicts = [" ".join([verdict(each), *each.reasons]) for each in found.classes.values()]
    return Study("Rating", rating_record(found), (), (), (*verdicts, *found.assumptions, CAUTION))


def class_studies(found: Ratings) -> list[Study]:
    """The working of each class."""
    return [
        Study(verdict(each), {}, (), (working(each),) if each.terms else (), _notes(each))
        for each in found.classes.values()
    ]


def verdict(certificate: Certificate) -> str:
    if not certificate.in_class:
        return f"{certificate.title}: out of class."
    most = certificate.most_sail
    canvas = "any sail" if most is None else f"up to {shown(most, 'area')} of sail"
    return f"{certificate.title}: in class, with {canvas}."


def working(certificate: Certificate) -> Table:
    """Every term and limit as text, in the rule's own inches and pounds."""
    terms = [*certificate.terms]
    if certificate.most_sail is not None:
        terms.append(term("Most sail", certificate.most_sail / INCH**2, "area"))
    rows = [(each.name, shown(each.value, each.measure), "", "") for each in terms]
    for each in certificate.limits:
        penalty = f"penalty {shown(each.penalty or 0.0, 'length')}"
        result = "ok" if each.met else "OUT" if each.bars else penalty
        rows.append((each.name, shown(each.value, each.measure), each.allowed, result))
    columns = dict.fromkeys(("Figure", "Measured", "Allowed", "Result"))
    return Table(f"{certificate.title}: terms and limits", columns, tuple(rows))


def write_rating(context: StudyContext, folder: Path) -> Study | None:
    """If the design has `[rating]`."""
    boat = context.boat
    if boat.design.rating is None:
        return None
    found = rating_of(boat)
    rows: list[tuple[float | str, ...]] = []
    for each in found.classes.values():
        rows += [(each.title, *row) for row in working(each).rows]
        rows.append(
            (each.title, "Rules of about 1951", "", "", "in class" if each.in_class else "OUT")
        )
    columns = dict.fromkeys(("Class", "Figure", "Measured", "Allowed", "Result"))
    write_csv(Table("Rating", columns, tuple(rows)), boat.units, folder / "rating.csv")
    return replace(rating_study(found), files=("rating.csv",))


def _notes(certificate: Certificate) -> tuple[str, ...]:
    unchecked = [f"Not checked: {certificate.unchecked}."] if certificate.unchecked else []
    return (*certificate.notes, *unchecked)
