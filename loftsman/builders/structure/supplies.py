"""What any wooden boat uses up, in the units that it is sold by."""

from collections.abc import Iterator
from math import ceil

from loftsman.builders.joining import Supply
from loftsman.builders.structure.finish import Structure
from loftsman.builders.structure.layout import Layout
from loftsman.core.units import FOOT, INCH, OUNCE, POUND, Units

GLUING = 0.5  # kilograms of mixed epoxy to the square metre: a usual figure, from no rule
COVERAGE, COATS = 10.0, 3  # square metres to the litre, of paint
SPARE = 1.2  # for what is left in the pot, or cut to waste


def by_weight(name: str, size: str, kilograms: float, units: Units) -> Supply:
    amount, unit = (kilograms / POUND, "lb") if units.imperial else (kilograms, "kg")
    return Supply(name, size, ceil(10 * SPARE * amount) / 10, unit)


def by_length(name: str, size: str, metres: float, units: Units) -> Supply:
    amount, unit = (metres / FOOT, "ft") if units.imperial else (metres, "m")
    return Supply(name, size, ceil(SPARE * amount), unit)


def by_area(name: str, size: str, square_metres: float, units: Units) -> Supply:
    amount, unit = (square_metres / FOOT**2, "ft²") if units.imperial else (square_metres, "m²")
    return Supply(name, size, ceil(10 * SPARE * amount) / 10, unit)


def rate(kilograms: float, units: Units) -> str:
    """To the square metre."""
    ounces = kilograms / OUNCE * FOOT**2
    return f"{ounces:.1f} oz/ft²" if units.imperial else f"{kilograms * 1000:.0f} g/m²"


def paint_for(area: float) -> Supply:
    litres = ceil(10 * SPARE * COATS * area / COVERAGE) / 10
    return Supply(
        "Paint or varnish", f"{COATS} coats, at {COVERAGE:g} m² to the litre", litres, "litre"
    )


def fittings_of(structure: Structure[Layout]) -> Iterator[Supply]:
    sizes, units = structure.layout.shell.sizes, structure.layout.shell.brief.units
    boat = [piece for piece in structure.pieces if piece.role == "boat"]
    kinds = [piece.kind for piece in boat]
    if "deck" in kinds and "bulkhead" in kinds and not sizes.is_model:
        yield Supply("Inspection hatches", "to admit an arm", kinds.count("bulkhead"), "each")
    if structure.fastenings:
        yield Supply("Sealant", "for bedding bolts", 1, "tube")
    if any(piece.kind == "hatch" for piece in boat):
        yield Supply("Waterproof tape", "for the hatch", 1, "roll")
    if any(piece.kind == "washer" for piece in boat):
        yield Supply("Lanyard and cleat", "to raise the centreboard", 1, "set")
    if blocks := [piece for piece in boat if piece.kind == "rowlock-block"]:
        yield Supply("Rowlocks and sockets", "1/2 in shank", len(blocks), "pair")
        # The usual rule: 25/7 of what is inboard, which is half the span and two inches.
        oar = 25 / 7 * (blocks[0].body.bounding_box()[4] + 2 * INCH)
        step = FOOT / 2 if units.imperial else 0.1
        yield Supply("Oars", units.length(round(oar / step) * step), len(blocks), "pair")
