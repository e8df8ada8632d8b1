"""The grammar of a number with units, such as `4 ft 6 1/2"`, in a design file or in a table."""

import re
import unicodedata
from collections.abc import Mapping
from fractions import Fraction
from functools import lru_cache

DECIMAL = r"(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:e[-+]?\d{1,2})?"
NUMBER = rf"(?:(?:\d+[ -])?\d+/[1-9]\d*|{DECIMAL})"

_UNIT = r"[a-z]+/[a-z]+3?|[a-z]+|['\"]"
_STOP = r"\.(?!\d)|(?<!')(?<!eet)(?<!oot)\."  # after an abbreviation: in 4'.5 it is a decimal point
_TERM = re.compile(rf"({NUMBER}) ?({_UNIT})(?:{_STOP})?(?:[ -]+(?=[\d.,]))?")
_FEET = ("ft", "foot", "feet", "'")
_MIXED_NUMBER = re.compile(r"(?<![\d./])\d+[ -](\d+)/(\d+)")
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


def split_sign(text: str) -> tuple[int, str]:
    """1 or -1, and the rest as plain text."""
    text = plain_text(text)
    return (-1 if text.startswith("-") else 1), re.sub(r"^[-+] ?", "", text)


def number_value(text: str) -> float:
    """The value of text that matches `NUMBER`."""
    if "/" not in text:
        return float(text.replace(",", "."))
    return float(sum(Fraction(part) for part in re.split("[ -]", text)))


def has_improper_fraction(text: str) -> bool:
    """Whether it holds such as "1 11/8", which is a slip. "11/8" alone is not."""
    return any(int(above) >= int(below) for above, below in _MIXED_NUMBER.findall(plain_text(text)))


def terms_of(text: str, sizes: Mapping[str, float]) -> list[tuple[float, float]]:
    """Each number in unsigned plain text, with the size of its unit; none if it is no quantity.

    The units are among `sizes`, the largest first. Only inches after feet may go unmarked.
    """
    terms: list[tuple[float, float]] = []
    while text:
        term = _TERM.match(text)
        if term is None or term[2] not in sizes or (terms and sizes[term[2]] >= terms[-1][1]):
            return []
        terms.append((number_value(term[1]), sizes[term[2]]))
        text = text[term.end() :]
        if term[2] in _FEET and re.fullmatch(NUMBER, text):
            text += "in"
    return terms
