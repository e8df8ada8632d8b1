"""How a table writes a length: reading one, writing one, and recognising the style."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import Literal, TypeAlias

from loftsman.core.errors import InputError

Units: TypeAlias = Literal["ft-in-eighths", "ft-in-sixteenths", "m", "cm", "mm", "ft", "in"]
Style: TypeAlias = Literal["decimal", "fraction", "marks"]

INCH = 0.0254
FOOT = 12 * INCH
# What a plain number stands for: in feet-inches-eighths, the leading unit.
METRES: dict[Units, float] = {
    "ft-in-eighths": FOOT,
    "ft-in-sixteenths": FOOT,
    "m": 1.0,
    "cm": 0.01,
    "mm": 0.001,
    "ft": FOOT,
    "in": INCH,
}
UNIT_WORDS: dict[str, Units] = {
    **dict.fromkeys(("m", "metre", "metres", "meter", "meters"), "m"),
    **dict.fromkeys(("cm", "centimetres", "centimeters"), "cm"),
    **dict.fromkeys(("mm", "millimetres", "millimeters"), "mm"),
    **dict.fromkeys(("ft", "foot", "feet"), "ft"),
    **dict.fromkeys(("in", "ins", "inch", "inches"), "in"),
}
LONGEST_DIMENSION = 40  # characters
LARGEST_LENGTH = 1e5  # metres
# A table of round numbers is no reason to write faired values coarser than a millimetre.
_FEWEST_PLACES: dict[Units, int] = {"m": 3, "cm": 1, "mm": 0, "ft": 3, "in": 2}
_MOST_PLACES = 6

_DECIMAL = r"(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:e[-+]?\d{1,2})?"
_NUMBER = rf"(?:(?:\d+[ -])?\d+/[1-9]\d*|{_DECIMAL})"
_PLAIN = re.compile(_NUMBER)
_THREE_PARTS = re.compile(r"(\d{1,3}) ?([-,.: ]) ?(\d{1,3}) ?\2 ?(\d{1,2}(?:\.5| 1/2)?) ?([-+]?)")
_TWO_PARTS = re.compile(r"(\d{1,3}) ?- ?((?:\d+ )?\d+/[1-9]\d*|\d{1,2}(?:\.\d+)?) ?([-+]?)")
_MARKS = re.compile(
    rf"(?:({_NUMBER}) ?(?:'|ft\.?|feet|foot))?(?:[ -]*({_NUMBER}) ?(?:\"|ins?\.?|inch(?:es)?)?)?"
)
_METRIC = re.compile(rf"({_DECIMAL}) ?(mm|cm|m)")
_GROUPED = re.compile(r"[1-9]\d{0,2}(?:(,)\d{3}\.\d+|(\.)\d{3},\d+|( )\d{3}(?:[.,]\d+)?)")
_VULGAR_FRACTION = re.compile("[\u00bc-\u00be\u2150-\u215e]")
_TYPOGRAPHY = str.maketrans(
    dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2212", "-")
    | dict.fromkeys("\u2018\u2019\u2032\u00b4", "'")
    | dict.fromkeys("\u201c\u201d\u2033", '"')
)


@lru_cache(maxsize=4096)  # each cell is looked at many times while its table is made out
def plain_text(text: str) -> str:
    """The text in lower case, with single spaces and typewriter dashes, quotes and fractions."""
    if not text.isascii():
        text = _VULGAR_FRACTION.sub(r" \g<0>", text.translate(_TYPOGRAPHY))
        text = unicodedata.normalize("NFKC", text).replace("\u2044", "/").replace("- ", "-")
    return " ".join(text.lower().replace("''", '"').split())


def _unsigned(text: str) -> tuple[int, str]:
    text = plain_text(text)
    return (-1 if text.startswith("-") else 1), re.sub(r"^[-+] ?", "", text)


def _number(text: str) -> float:
    if "/" not in text:
        return float(text.replace(",", "."))
    return float(sum(Fraction(part) for part in re.split("[ -]", text)))


def plain_number(text: str) -> float | None:
    """The value of a number that has no unit and no parts, or None."""
    sign, body = _unsigned(text)
    is_plain = len(body) <= LONGEST_DIMENSION and _PLAIN.fullmatch(body)
    return sign * _number(body) if is_plain else None


def is_dimension(text: str) -> bool:
    """Whether the text is a length in any notation."""
    body = _unsigned(text)[1]
    forms = (_PLAIN, _THREE_PARTS, _TWO_PARTS, _METRIC, _GROUPED, _MARKS)
    return (
        0 < len(body) <= LONGEST_DIMENSION
        and body[0] not in "- "
        and any(form.fullmatch(body) for form in forms)
    )


def last_part(text: str) -> float | None:
    """The eighths of a cell in feet, inches and eighths, or None."""
    match = _THREE_PARTS.fullmatch(_unsigned(text)[1])
    return _number(match[4]) if match else None


@dataclass(frozen=True)
class Notation:
    """A table's way of writing lengths.

    Feet, inches and eighths are joined by `separator`, and end in + for a further
    sixteenth if `halves`. Other units follow `style`: decimals to `places` after the
    `point`, fractions (7 1/2) or marks (2' 7 1/2"), both to one part in `denominator`.
    """

    units: Units = "m"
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
        sign, body = _unsigned(text)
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
            return _number(body) * METRES[self.units]
        if metric := _METRIC.fullmatch(body):
            return _number(metric[1]) * METRES[UNIT_WORDS[metric[2]]]
        if marks := _MARKS.fullmatch(body):
            return _number(marks[1] or "0") * FOOT + _number(marks[2] or "0") * INCH
        return None

    def _from_parts(self, feet: str, inches: str, parts: str, tail: str) -> float | None:
        if METRES[self.units] != FOOT and self.style != "marks":
            return None
        shade = {"+": 0.5, "-": -0.5, "": 0.0}[tail]
        fraction = (_number(parts) + shade) / self.parts_per_inch
        return (12 * int(feet) + _number(inches) + fraction) * INCH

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


def evident_units(texts: Sequence[str]) -> Units | None:
    """The units that most of these cells show by their very form, if they do."""
    bodies = [body for text in texts if (body := _unsigned(text)[1]).strip("0.,")]
    votes: Counter[Units | None] = Counter()
    for body in bodies:
        if _THREE_PARTS.fullmatch(body):
            votes["ft-in-eighths"] += 1
        elif _PLAIN.fullmatch(body) or _GROUPED.fullmatch(body):
            votes[None] += 1
        elif metric := _METRIC.fullmatch(body):
            votes[UNIT_WORDS[metric[2]]] += 1
        elif _TWO_PARTS.fullmatch(body):
            votes["ft-in-eighths"] += 1
        elif marks := _MARKS.fullmatch(body):
            votes["ft" if marks[1] else "in"] += 1
    if votes["ft"]:
        votes["ft"] += votes.pop("in", 0)
    return votes.most_common(1)[0][0] if bodies and votes else None


def notation_of(texts: Sequence[str], units: Units) -> Notation:
    """The style and precision in which these cells are written."""
    bodies = [_unsigned(text)[1] for text in texts]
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
