"""How a table writes a length: reading one, writing one, and recognising the style."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, TypeAlias

from loftsman.core.errors import InputError
from loftsman.core.quantities import NUMBER, number_value, split_sign, terms_of
from loftsman.core.units import FOOT, INCH, LENGTHS

TableUnits: TypeAlias = Literal["ft-in-eighths", "ft-in-sixteenths", "m", "cm", "mm", "ft", "in"]
Style: TypeAlias = Literal["decimal", "fraction", "marks"]

# What a plain number stands for: in feet-inches-eighths, the leading unit.
METRES: dict[TableUnits, float] = {
    "ft-in-eighths": FOOT,
    "ft-in-sixteenths": FOOT,
    "m": 1.0,
    "cm": 0.01,
    "mm": 0.001,
    "ft": FOOT,
    "in": INCH,
}
UNIT_WORDS: dict[str, TableUnits] = {
    **dict.fromkeys(("m", "metre", "metres", "meter", "meters"), "m"),
    **dict.fromkeys(("cm", "centimetres", "centimeters"), "cm"),
    **dict.fromkeys(("mm", "millimetres", "millimeters"), "mm"),
    **dict.fromkeys(("ft", "foot", "feet"), "ft"),
    **dict.fromkeys(("in", "ins", "inch", "inches"), "in"),
}
_UNITS_BY_SIZE = {METRES[units]: units for units in UNIT_WORDS.values()}
LONGEST_DIMENSION = 40  # characters
LARGEST_LENGTH = 1e5  # metres
# A table of round numbers is no reason to write faired values coarser than a millimetre.
_FEWEST_PLACES: dict[TableUnits, int] = {"m": 3, "cm": 1, "mm": 0, "ft": 3, "in": 2}
_MOST_PLACES = 6

_PLAIN = re.compile(NUMBER)
_THREE_PARTS = re.compile(r"(\d{1,3}) ?([-,.: ]) ?(\d{1,3}) ?\2 ?(\d{1,2}(?:\.5| 1/2)?) ?([-+]?)")
_TWO_PARTS = re.compile(r"(\d{1,3}) ?- ?((?:\d+ )?\d+/[1-9]\d*|\d{1,2}(?:\.\d+)?) ?([-+]?)")
_GROUPED = re.compile(r"[1-9]\d{0,2}(?:(,)\d{3}\.\d+|(\.)\d{3},\d+|( )\d{3}(?:[.,]\d+)?)")


def plain_number(text: str) -> float | None:
    """The value of a number that has no unit and no parts, or None."""
    sign, body = split_sign(text)
    is_plain = len(body) <= LONGEST_DIMENSION and _PLAIN.fullmatch(body)
    return sign * number_value(body) if is_plain else None


def is_dimension(text: str) -> bool:
    """Whether the text is a length in any notation."""
    body = split_sign(text)[1]
    forms = (_PLAIN, _THREE_PARTS, _TWO_PARTS, _GROUPED)
    return (
        0 < len(body) <= LONGEST_DIMENSION
        and body[0] not in "- "
        and (any(form.fullmatch(body) for form in forms) or bool(terms_of(body, LENGTHS)))
    )


def last_part(text: str) -> float | None:
    """The eighths of a cell in feet, inches and eighths, or None."""
    match = _THREE_PARTS.fullmatch(split_sign(text)[1])
    return number_value(match[4]) if match else None


@dataclass(frozen=True)
class Notation:
    """A table's way of writing lengths.

    Feet, inches and eighths are joined by `separator`, and end in + for a further
    sixteenth if `halves`. Other units follow `style`: decimals to `places` after the
    `point`, fractions (7 1/2) or marks (2' 7 1/2"), both to one part in `denominator`.
    """

    units: TableUnits = "m"
    style: Style = "decimal"
    places: int = 4
    point: str = "."
    separator: str = "-"
    halves: bool = False
    denominator: int = 16

    @property
    def has_parts(self) -> bool:
        return self.units in ("ft-in-eighths", "ft-in-sixteenths")

    @property
    def is_metric(self) -> bool:
        return self.units in ("m", "cm", "mm")

    @property
    def parts_per_inch(self) -> int:
        return 16 if self.units == "ft-in-sixteenths" else 8

    @property
    def resolution(self) -> float:
        """The least step that `format` writes, in metres."""
        if self.has_parts:
            return INCH / self.parts_per_inch / (2 if self.halves else 1)
        if self.style == "decimal":
            return METRES[self.units] / 10.0**self.places
        return (INCH if self.style == "marks" else METRES[self.units]) / self.denominator

    def parse(self, text: str) -> float:
        """The length in metres. Text that carries its own unit is read in that unit."""
        sign, body = split_sign(text)
        length = self._magnitude(body) if is_dimension(text) else None
        if length is None or length > LARGEST_LENGTH:
            raise InputError(
                f'"{text[:LONGEST_DIMENSION]}" is not a dimension in {self.units}; '
                f"write one such as {self.format(31.5 * INCH)}."
            )
        return sign * length

    def _magnitude(self, body: str) -> float | None:
        if self.has_parts and self.separator in ".,":
            body = re.sub(rf"^(\d+)[{self.separator}](\d\d?)$", r"\1-\2", body)
        three, two = _THREE_PARTS.fullmatch(body), _TWO_PARTS.fullmatch(body)
        if three:
            return self._from_parts(three[1], three[3], three[4], three[5])
        if two and (self.has_parts or not _PLAIN.fullmatch(body)):
            return self._from_parts(two[1], two[2], "0", two[3])
        if grouped := _GROUPED.fullmatch(body):
            body = body.replace(grouped[1] or grouped[2] or grouped[3], "")
        if _PLAIN.fullmatch(body):
            return number_value(body) * METRES[self.units]
        terms = terms_of(body, LENGTHS)
        return sum(number * size for number, size in terms) if terms else None

    def _from_parts(self, feet: str, inches: str, parts: str, tail: str) -> float | None:
        if METRES[self.units] != FOOT and self.style != "marks":
            return None
        shade = {"+": 0.5, "-": -0.5, "": 0.0}[tail]
        fraction = (number_value(parts) + shade) / self.parts_per_inch
        return (12 * int(feet) + number_value(inches) + fraction) * INCH

    def format(self, metres: float) -> str:
        """The length as the table would write it, to the table's precision."""
        steps = round(abs(metres) / self.resolution)
        sign = "-" if metres < 0 and steps else ""
        if self.has_parts:
            parts, half = divmod(steps, 2 if self.halves else 1)
            inches, part = divmod(parts, self.parts_per_inch)
            return sign + self.separator.join(map(str, (*divmod(inches, 12), part))) + "+" * half
        if self.style == "decimal":
            return sign + f"{steps / 10**self.places:.{self.places}f}".replace(".", self.point)
        if self.style == "fraction":
            return sign + self._mixed_number(steps)
        feet, steps = divmod(steps, 12 * self.denominator) if self.units == "ft" else (0, steps)
        return sign + (f"{feet}' " if feet else "") + self._mixed_number(steps) + '"'

    def format_exactly(self, metres: float) -> str:
        """As `format`, but in metres where the table's precision would move the value."""
        text = self.format(metres)
        return text if math.isclose(self.parse(text), metres, abs_tol=1e-9) else f"{metres:.9f} m"

    def _mixed_number(self, steps: int) -> str:
        whole, rest = divmod(steps, self.denominator)
        words = (whole, Fraction(rest, self.denominator))
        return " ".join(str(word) for word in words if word) or "0"


def evident_units(texts: Sequence[str]) -> TableUnits | None:
    """The units that most of these cells show by their very form, if they do."""
    bodies = [body for text in texts if (body := split_sign(text)[1]).strip("0.,")]
    votes: Counter[TableUnits | None] = Counter()
    for body in bodies:
        if _THREE_PARTS.fullmatch(body):
            votes["ft-in-eighths"] += 1
        elif _PLAIN.fullmatch(body) or _GROUPED.fullmatch(body):
            votes[None] += 1
        elif _TWO_PARTS.fullmatch(body):
            votes["ft-in-eighths"] += 1
        elif terms := terms_of(body, LENGTHS):
            votes[_UNITS_BY_SIZE[terms[0][1]]] += 1
    if votes["ft"]:
        votes["ft"] += votes.pop("in", 0)
    return votes.most_common(1)[0][0] if bodies and votes else None


def notation_of(texts: Sequence[str], units: TableUnits) -> Notation:
    """The style and precision in which these cells are written."""
    bodies = [split_sign(text)[1] for text in texts]
    if units not in _FEWEST_PLACES:
        matches = [match for body in bodies if (match := _THREE_PARTS.fullmatch(body))]
        separator = Counter(match[2] for match in matches).most_common(1)[0][0] if matches else "-"
        return Notation(units, separator=separator, halves=any(match[5] for match in matches))
    denominators = [int(match[1]) for body in bodies if (match := re.search(r"/(\d{1,2})\b", body))]
    marked = sum(bool(re.search("['\"]|ft|in", body)) for body in bodies)
    if 2 * marked > len(bodies):
        return Notation(units, "marks", denominator=max([8, *denominators]))
    decimals = [match for body in bodies if (match := re.search(r"([.,])(\d+)$", body))]
    if len(denominators) > len(decimals):
        return Notation(units, "fraction", denominator=max([8, *denominators]))
    places = max([_FEWEST_PLACES[units], *(len(match[2]) for match in decimals)])
    point = "," if 2 * sum(match[1] == "," for match in decimals) > len(decimals) else "."
    return Notation(units, places=min(places, _MOST_PLACES), point=point)
