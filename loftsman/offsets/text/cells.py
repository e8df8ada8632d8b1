"""The text of one cell: blank, ditto, one dimension or two."""

import re
from dataclasses import dataclass
from functools import lru_cache

from loftsman.core.quantities import plain_text
from loftsman.offsets.text.notation import LONGEST_DIMENSION, is_dimension

_BLANK = re.compile(r"[-_.*\u00b7\u00d7 ]*|x+|n/?a|#n/a|nan|none|null")
_FORMULA_ERROR = re.compile(r"#(?:N/A|[A-Z/0]+[!?])")
_DITTO = re.compile(r"\"|\u3003|,,|do\.?|ditto|same")
_BETWEEN_VALUES = re.compile(
    r" and | ?[&;] ?| / |(?<=\d)/(?=\d+[-.]\d)|(?<=\d[.]\d)/|(?<=[.]\d\d)/|, "
)
_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_DATE = re.compile(
    rf"(?:\d{{4}}([-/])\d\d?\1\d\d?|\d\d?([-/.])\d\d?\2\d{{4}}|\d\d?/\d\d?/\d\d)(?:[ t][\d:]+)?"
    rf"|\d\d?[-. ]+{_MONTH}(?:[- ]\d+)?|{_MONTH}[- ]\d+"
)


@dataclass(frozen=True, slots=True)
class Entry:
    """A cell's text, and its row and column in the file, counted from 1.

    A cell is `left_off` if its row ends before it, without even a separator.
    """

    text: str
    row: int
    column: int
    left_off: bool = False

    @property
    def place(self) -> str:
        return f"row {self.row}, column {self.column}"


def is_blank(text: str) -> bool:
    """Whether the cell says that the line does not cross the station."""
    return bool(_BLANK.fullmatch(plain_text(text)))


def is_ditto(text: str) -> bool:
    return bool(_DITTO.fullmatch(plain_text(text)))


def is_formula_error(text: str) -> bool:
    return bool(_FORMULA_ERROR.fullmatch(text))


def is_date(text: str) -> bool:
    return bool(_DATE.fullmatch(plain_text(text)))


def split_values(text: str) -> list[str]:
    """The dimensions of a cell that holds two, or else the cell whole."""
    if len(text) > 3 * LONGEST_DIMENSION or is_dimension(text):
        return [text]
    parts = _BETWEEN_VALUES.split(plain_text(text))
    return parts if len(parts) == 2 and all(map(is_dimension, parts)) else [text]


@lru_cache(maxsize=4096)
def is_value(text: str) -> bool:
    """Whether the cell holds a measurement, even one that a spreadsheet has spoilt."""
    is_spoilt = is_date(text) or (is_formula_error(text) and not is_blank(text))
    return is_dimension(text) or len(split_values(text)) == 2 or is_spoilt


def is_word(text: str) -> bool:
    """Whether the cell is text that could not stand among the offsets."""
    return not (is_value(text) or is_blank(text) or is_ditto(text))
