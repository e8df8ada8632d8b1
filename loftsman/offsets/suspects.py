"""A suspect cell in the table's own terms: what it should say, and how it may have gone wrong."""

import re
from collections.abc import Iterator
from itertools import pairwise

from loftsman.core.errors import InputError
from loftsman.core.units import FOOT, INCH
from loftsman.offsets.model import Offsets, Suspect
from loftsman.offsets.precision import tolerance_of
from loftsman.offsets.text.notation import Notation

# A slip explains a cell if undoing it leaves no more than this share of the error.
_LEFT_OVER = 0.25


def suggested_text(suspect: Suspect, offsets: Offsets) -> str:
    """The fair value, as the table would write it."""
    return _notation(suspect, offsets).format(suspect.fair)


def likely_slip(suspect: Suspect, offsets: Offsets) -> str | None:
    """The slip of the pen that would explain the cell, such as "a foot out", if one would."""
    notation = _notation(suspect, offsets)
    allowed = min(_LEFT_OVER * abs(suspect.cell.value - suspect.fair), 3 * tolerance_of(offsets))
    best: tuple[float, str] | None = None
    for slip, meant in _undone(suspect.cell.text, suspect.cell.value, notation):
        gap = abs(meant - suspect.fair)
        # The commoner slips come first, and yield only to one that fits clearly better.
        if gap <= allowed and (best is None or gap < best[0] / 2 - notation.resolution):
            best = gap, slip
    return best[1] if best else None


def _notation(suspect: Suspect, offsets: Offsets) -> Notation:
    is_position = abs(suspect.cell.direction[0]) == 1
    return offsets.position_notation if is_position else offsets.notation


def _undone(text: str, value: float, notation: Notation) -> Iterator[tuple[str, float]]:
    """Each slip, with the value that was meant if that slip was made."""
    yield "the wrong sign", -value
    if not notation.is_metric:
        for slip, size in (("a foot out", FOOT), ("an inch out", INCH)):
            yield from ((slip, value + size), (slip, value - size))
    if not notation.has_parts:
        for factor in (10, 0.1, 100, 0.01, 1000, 0.001):
            yield "the decimal point misplaced", value * factor
    for slip, meant in _retyped(text, notation.parts_per_inch):
        if re.fullmatch(r"\d+(\D)\d+\1\d+\D?", meant) and not _in_range(
            meant, notation.parts_per_inch
        ):
            continue
        try:
            yield slip, notation.parse(meant)
        except InputError:
            continue  # that slip would not have left a dimension


def _in_range(text: str, parts: int) -> bool:
    """Whether anyone would have meant these feet, inches and eighths."""
    _, inches, eighths = map(int, re.findall(r"\d+", text))
    return inches < 12 and eighths < parts


def _retyped(text: str, per_inch: int) -> Iterator[tuple[str, str]]:
    if parts := re.fullmatch(r"(\d+)(\D)(\d+)\2(\d+)(\D?)", text):
        feet, mark, inches, eighths, tail = parts.groups()
        yield "feet and inches swapped", mark.join((inches, feet, eighths)) + tail
        name = "eighths" if per_inch == 8 else "sixteenths"
        yield f"inches and {name} swapped", mark.join((feet, eighths, inches)) + tail
    places = [index for index, character in enumerate(text) if character.isdigit()]
    for first, second in pairwise(places):
        between = text[first + 1 : second]
        yield (
            "digits swapped",
            text[:first] + text[second] + between + text[first] + text[second + 1 :],
        )
    for place in places:
        for digit in "0123456789":
            yield "one digit wrong", text[:place] + digit + text[place + 1 :]
    for place in places:
        yield "a digit too many", text[:place] + text[place + 1 :]
        for digit in "0123456789":
            yield "a digit left out", text[:place] + digit + text[place:]
