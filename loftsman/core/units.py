"""Quantities as people write them, on the way in and on the way out. Inside, all is SI."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Literal, TypeAlias

from loftsman.core.errors import InputError
from loftsman.core.quantities import (
    NUMBER,
    number_value,
    plain_text,
    split_sign,
    terms_of,
)

MILLIMETRE = 0.001
INCH = 0.0254
FOOT = 0.3048
POUND = 0.45359237
OUNCE = POUND / 16
GRAVITY = 9.80665  # m/s²

Measure: TypeAlias = Literal[
    "length", "area", "volume", "mass", "density", "angle", "ratio", "mass/length", "moment/length"
]

LENGTHS = {
    name: size
    for size, names in {
        MILLIMETRE: "mm millimetre millimetres millimeter millimeters",
        0.01: "cm centimetre centimetres centimeter centimeters",
        1.0: "m metre metres meter meters",
        INCH: 'in ins inch inches "',
        FOOT: "ft foot feet '",
    }.items()
    for name in names.split()
}
# A bare "ton" is left out: it is 2240 lb to some builders and 2000 lb to others.
_MASSES = {
    name: size
    for size, names in {
        0.001: "g gram grams",
        1.0: "kg kilogram kilograms",
        1000.0: "t tonne tonnes",
        OUNCE: "oz ounce ounces",
        POUND: "lb lbs pound pounds",
    }.items()
    for name in names.split()
}
_DENSITIES = {
    "kg/m3": 1.0,
    "t/m3": 1000.0,
    "g/cm3": 1000.0,
    "kg/l": 1000.0,
    "lb/ft3": POUND / FOOT**3,
    "lb/in3": POUND / INCH**3,
    "oz/in3": OUNCE / INCH**3,
}

_LONGEST_QUANTITY = 80


def parse_length(text: str) -> float:
    """Metres, from such as "18 mm", "1 1/8 in" or "4 ft 6 in"."""
    return _parse(text, LENGTHS, 'a length, such as "18 mm", "1 1/8 in" or "4 ft 6 in"')


def parse_area(text: str) -> float:
    """Square metres, from such as "1140 in2", "1140 sq in" or "0.74 m2"."""
    match = re.fullmatch(
        rf"({NUMBER}) ?(?:(?:sq\.?|square) ?([a-z]+)\.?|([a-z]+)2)", _checked(text)
    )
    side = LENGTHS.get(match[2] or match[3]) if match else None
    if match is None or side is None:
        raise InputError(f'"{text}" is not an area, such as "1140 in2" or "0.74 m2"')
    return number_value(match[1]) * side**2


def parse_mass(text: str) -> float:
    """Kilograms, from such as "12 kg" or "26 lb 12 oz"."""
    return _parse(text, _MASSES, 'a weight, such as "12 kg", "3.5 t" or "26 lb 12 oz"')


def parse_density(text: str) -> float:
    """Kilograms per cubic metre, from such as "11340 kg/m3" or "64 lb/ft3"."""
    return _parse(text, _DENSITIES, 'a density, such as "1025 kg/m3" or "64 lb/ft3"')


def parse_scale(text: str) -> float:
    """The size as built over the size as drawn, from such as "1:12"."""
    match = re.fullmatch(rf"({NUMBER}) ?: ?({NUMBER})", _checked(text))
    built, drawn = map(number_value, match.groups()) if match else (0.0, 0.0)
    if not (built > 0 and drawn > 0):
        raise InputError(f'"{text}" is not a scale: write built to drawn, such as "1:12"')
    return built / drawn


def parse_pressure(text: str) -> float:
    """Kilograms weight to the square metre, from such as "1.15 lb/ft2" or "55 Pa"."""
    refusal = InputError(f'"{text}" is not a pressure, such as "1.15 lb/ft2" or "55 Pa"')
    if pascals := re.fullmatch(r"(\d+\.?\d*) ?(?:pa|n/m[2²])", text.strip().lower()):
        return float(pascals[1]) / GRAVITY
    weight, _, square = text.strip().rpartition("/")
    if not square.endswith(("2", "²")):
        raise refusal
    try:
        return parse_mass(weight) / parse_length(f"1 {square[:-1]}") ** 2
    except InputError as error:
        raise refusal from error


def _parse(text: str, sizes: Mapping[str, float], wanted: str) -> float:
    sign, body = split_sign(_checked(text))
    if not (terms := terms_of(body, sizes)):
        raise InputError(f'"{text}" is not {wanted}')
    return sign * sum(number * size for number, size in terms)


def _checked(text: str) -> str:
    """As plain text; empty if too long to be a quantity.

    A lone value has no neighbours to show what was meant, as a table's cell has. So what a
    table reads by its style, or names as a slip, is refused here.
    """
    if len(text) > _LONGEST_QUANTITY:
        return ""
    if "," in text:
        # "1,250 kg" is a thousand times more to an American than to a German.
        raise InputError(f'"{text}" has a comma: use a point for decimals, nothing for thousands')
    return plain_text(text).replace("^", "").rstrip(" -")


@dataclass(frozen=True)
class Unit:
    """A unit to show figures in. `size` is one of it, in SI."""

    symbol: str
    size: float

    def figure(self, value: float, digits: int = 4) -> str:
        """The bare number, to that many significant digits but never less than whole units."""
        number = value / self.size
        if number == 0 or not math.isfinite(number):
            return f"{abs(number) if number == 0 else number:g}"
        decimals = digits - 1 - math.floor(math.log10(abs(number)))
        return f"{number:.1e}" if decimals > digits + 4 else f"{number:.{max(decimals, 0)}f}"

    def format(self, value: float, digits: int = 4) -> str:
        gap = "" if self.symbol in ("", "°") else " "
        return f"{self.figure(value, digits)}{gap}{self.symbol}"


# For each measure: a metric boat, a metric model, an imperial boat, an imperial model.
_SHOWN: dict[Measure, tuple[tuple[str, float], ...]] = {
    "length": (("m", 1.0), ("mm", MILLIMETRE), ("ft", FOOT), ("in", INCH)),
    "area": (("m²", 1.0), ("cm²", 1e-4), ("ft²", FOOT**2), ("in²", INCH**2)),
    "volume": (("m³", 1.0), ("cm³", 1e-6), ("ft³", FOOT**3), ("in³", INCH**3)),
    "mass": (("kg", 1.0),) * 2 + (("lb", POUND),) * 2,
    "density": (("kg/m³", 1.0),) * 2 + (("lb/ft³", POUND / FOOT**3),) * 2,
    "angle": (("°", 1.0),) * 4,
    "ratio": (("", 1.0),) * 4,
    "mass/length": (("kg/cm", 100.0), ("g/mm", 1.0), *(("lb/in", POUND / INCH),) * 2),
    "moment/length": (
        ("kg·m/cm", 100.0),
        ("g·cm/mm", 0.01),
        ("lb·ft/in", POUND * FOOT / INCH),
        ("lb·in/in", POUND),
    ),
}
_LONGEST_MODEL = 2.5  # metres: an A-class model is 2.1, a small pram dinghy about the same


@dataclass(frozen=True)
class Units:
    """The units that a report speaks. A `model` is measured in inches or millimetres.

    Every method takes SI, except that angles are in degrees.
    """

    imperial: bool = False
    model: bool = False
    names: tuple[tuple[float, str], ...] = ()  # sizes of stock, as the design writes them

    @classmethod
    def for_boat(cls, length: float, *, imperial: bool) -> "Units":
        """Units to suit a boat of this length overall, as built."""
        return cls(imperial, model=length < _LONGEST_MODEL)

    @property
    def shop(self) -> "Units":
        """A shop measures in inches or millimetres, whatever the size of the boat."""
        return replace(self, model=True)

    def stock(self, metres: float) -> str:
        """A size by the name that it was given, so that 6 mm ply is never called 15/64 in."""
        given = (name for size, name in self.names if math.isclose(size, metres, abs_tol=1e-9))
        return next(given, None) or self.shop.length(metres)

    def unit(self, measure: Measure) -> Unit:
        """The one decimal unit for a measure: for a table's column or a plot's axis."""
        return Unit(*_SHOWN[measure][2 * self.imperial + self.model])

    def format(self, value: float, measure: Measure) -> str:
        """A figure with its unit, as a builder would say it."""
        if measure == "length":
            return self.length(value)
        if measure == "mass":
            return self.mass(value)
        if measure == "ratio" and isinstance(value, int):
            return str(value)  # a count
        return self.unit(measure).format(value, 3 if measure in ("angle", "ratio") else 4)

    def length(self, metres: float) -> str:
        """As read off a rule: to 1/16 in or 1 mm for a boat, 1/64 in or 0.1 mm for a model."""
        if not math.isfinite(metres):
            return str(metres)
        if self.imperial:
            return _inches(metres, 64 if self.model else 16, feet=not self.model)
        millimetres = round(metres / MILLIMETRE, 1 if self.model or abs(metres) < 0.1 else 0)
        if self.model or abs(millimetres) < 1000:
            return f"{millimetres + 0.0:g} mm"
        return f"{metres:.3f} m"

    def area(self, square_metres: float) -> str:
        return self.format(square_metres, "area")

    def volume(self, cubic_metres: float) -> str:
        return self.format(cubic_metres, "volume")

    def mass(self, kilograms: float) -> str:
        if not (self.model and 0 < kilograms < math.inf):
            return self.unit("mass").format(kilograms)
        if not self.imperial:
            return (Unit("g", 0.001) if kilograms < 1 else self.unit("mass")).format(kilograms)
        pounds, tenths = divmod(round(10 * kilograms / OUNCE), 160)
        if not pounds:
            return Unit("oz", OUNCE).format(kilograms, 3)
        return f"{pounds} lb {tenths / 10:g} oz" if tenths else f"{pounds} lb"


def _inches(metres: float, parts: int, *, feet: bool) -> str:
    ticks = round(abs(metres) / INCH * parts)
    if ticks == 0 and abs(metres) > INCH / 2000:
        return f"{metres / INCH:.3f} in"  # a glue line, say: too fine for a rule, yet not nothing
    whole_feet, rest = divmod(ticks, 12 * parts) if feet else (0, ticks)
    inches, fraction = divmod(Fraction(rest, parts), 1)
    words = [f"{whole_feet} ft"] if whole_feet else []
    if rest or not whole_feet:
        words += [str(part) for part in (inches, fraction) if part] or ["0"]
        words.append("in")
    return ("-" if metres < 0 and ticks else "") + " ".join(words)
