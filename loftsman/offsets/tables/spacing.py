"""How stations are spaced: a row that says so, one that is out of step, those not placed."""

import re
from collections.abc import Iterable
from itertools import accumulate, pairwise

import numpy as np

from loftsman.offsets.text.labels import LineLabel
from loftsman.offsets.text.notation import Notation, plain_number

STATION_PREFIX = re.compile(r"^(?:station|stn|sta|st|section|frame|fr|s|x)[ ._=#]*", re.IGNORECASE)
_SPACING = re.compile(r"(?:(?:station|frame|mou?ld)[ _])?(?:spacing|interval)s?", re.IGNORECASE)
_EVEN = 0.002  # of a space: the rounding that evenly spaced stations may show
_OUT_OF_STEP = 3  # times that rounding


def is_spacing_row(label: LineLabel) -> bool:
    return bool(_SPACING.fullmatch(label.name))


def station_numbers(names: Iterable[str]) -> dict[str, float]:
    """The number of each station that has one."""
    numbers = {name: plain_number(STATION_PREFIX.sub("", name)) for name in names}
    return {name: number for name, number in numbers.items() if number is not None}


def summed_positions(names: list[str], spaces: dict[str, float]) -> dict[str, float]:
    """Positions from the first station, or none if it is unclear which gap each space is."""
    gaps = [spaces.get(name, 0.0) for name in names]
    if not gaps[0] or len(set(gaps)) == 1:  # each is measured from the station before
        gaps = gaps[1:]
    elif not gaps[-1]:  # or to the station after
        gaps = gaps[:-1]
    if len(gaps) != len(names) - 1 or min(gaps, default=0.0) <= 0:
        return {}
    if len(gaps) > 2 and all(before < after for before, after in pairwise(gaps)):
        return {}  # more likely positions, under the wrong label
    return dict(zip(names, accumulate(gaps, initial=0.0), strict=True))


def evenly_filled(names: list[str], positions: dict[str, float]) -> dict[str, float]:
    """A position for every station, carrying on the spacing of those that have one."""
    known = {index: positions[name] for index, name in enumerate(names) if name in positions}
    known = known or {0: 0.0}
    columns, places = list(known), list(known.values())
    step = float(np.median(np.diff(places) / np.diff(columns))) if len(known) > 1 else 1.0
    every = np.arange(len(names))
    beyond = every - np.clip(every, columns[0], columns[-1])
    filled = np.interp(every, columns, places) + step * beyond
    return dict(zip(names, filled.tolist(), strict=True))


def out_of_step(positions: dict[str, float], notation: Notation) -> tuple[str, float] | None:
    """The one inner station that breaks an even spacing, and where that spacing would put it.

    `positions` are in the table's order.
    """
    counts = _whole_counts(list(positions)[1:-1])
    if len(set(counts.values())) < 4:
        return None
    names = sorted(counts, key=lambda name: counts[name])
    n, x = np.array([(counts[name], positions[name]) for name in names]).T
    # A slip drags the line toward itself, so it need not be the very furthest from it.
    for odd in np.argsort(-np.abs(np.polyval(np.polyfit(n, x, 1), n) - x), kind="stable")[:3]:
        others = np.arange(len(n)) != odd
        even = np.polyval(np.polyfit(n[others], x[others], 1), n)
        space = float(np.median(np.abs(np.diff(even))))
        rounding = max(notation.resolution, _EVEN * space)
        misfit = np.abs(even - x)
        if misfit[others].max() > rounding or misfit[odd] <= _OUT_OF_STEP * rounding:
            continue
        name, place = names[odd], float(even[odd])
        is_outermost = odd in (0, len(n) - 1)
        if is_outermost and (len(n) < 5 or _may_be_meant(name, place, positions, space, rounding)):
            continue
        return name, place
    return None


def _whole_counts(names: list[str]) -> dict[str, float]:
    """How many spaces along each whole station is, by its number or else by its letter."""
    if numbers := station_numbers(names):
        return {name: number for name, number in numbers.items() if number.is_integer()}
    letters = [name for name in names if len(name) == 1]
    return {name: float(index) for index, name in enumerate(letters)}


def _may_be_meant(
    name: str, place: float, positions: dict[str, float], space: float, rounding: float
) -> bool:
    """Whether a station near an end was drawn in for want of room, or is a half station."""
    first, *_, last = positions.values()
    room = min(place - min(first, last), max(first, last) - place)
    is_half = abs(abs(positions[name] - place) - space / 2) <= rounding
    return room <= rounding or (is_half and abs(room - space) > rounding)
