"""Stations for points that do not all share positions: lines, and raked ends."""

import numpy as np

from loftsman.core.arrays import Floats, Ints

_MOST_LINES = 12
_FRAGMENT = 0.1  # of her depth
_FEWEST_ON_A_LINE = 3
_LONGEST_RAKE = 0.2  # of the length: a line that stops nearer an end stops on its stem or transom


def runs_fore_and_aft(x: Floats) -> list[Ints]:
    """The lines of a list that gives one after another with no gap; empty if it does not."""
    jumps = np.flatnonzero(np.abs(np.diff(x)) > np.ptp(x) / 2) + 1
    if not 0 < len(jumps) < _MOST_LINES:
        return []
    runs = np.split(np.arange(len(x)), jumps)
    are_lines = all(
        len(run) >= _FEWEST_ON_A_LINE and not np.ptp(np.sign(np.diff(x[run]))) for run in runs
    )
    return runs if are_lines else []


def stations_along(lines: list[Ints], x: Floats) -> list[Ints]:
    """Each point at the nearest station of the best-drawn line, and lines' ends at the ends."""

    def gaps(line: Ints) -> float:
        return float((np.diff(np.unique([x.min(), *x[line], x.max()])) ** 2).sum())

    places = np.unique(x[min(lines, key=gaps)])
    station = np.searchsorted((places[1:] + places[:-1]) / 2, x)
    reach = _LONGEST_RAKE * np.ptp(x)
    for line in lines:
        first, last = line[x[line].argmin()], line[x[line].argmax()]
        station[first] = 0 if x[first] < x.min() + reach else station[first]
        station[last] = len(places) - 1 if x[last] > x.max() - reach else station[last]
    return [np.flatnonzero(station == number) for number in range(len(places))]


def with_raked_ends(groups: list[Ints], points: Floats) -> list[Ints]:
    """The groups, in order of x, with the fragments near each end joined into one station.

    A fragment has too little height or breadth to be a section. Whole sections may lie among them.
    """
    x, y, z = points.T

    def is_fragment(group: Ints) -> bool:
        is_low = np.ptp(z[group]) <= _FRAGMENT * np.ptp(z)
        return bool(is_low or np.abs(y[group]).max() <= _FRAGMENT / 2 * np.abs(y).max())

    if sum(len(group) > 1 for group in groups) < 2:
        return groups
    for _ in ("low x", "high x"):
        near = [abs(x[group[0]] - x[groups[0][0]]) < _LONGEST_RAKE * np.ptp(x) for group in groups]
        joins = [is_near and is_fragment(g) for g, is_near in zip(groups, near, strict=True)]
        # Narrow sections that lead up to a stem are on the stations' own spacing, and whole.
        usual = np.median([len(group) for group in groups if len(group) > 1])
        joins = [bool(joined and len(g) < usual) for g, joined in zip(groups, joins, strict=True)]
        if joins[0] and sum(joins) > 1:
            ends, rest = (
                [g for g, j in zip(groups, joins, strict=True) if j is k] for k in (True, False)
            )
            groups = [np.concatenate(ends), *rest]
        groups = groups[::-1]
    return groups
