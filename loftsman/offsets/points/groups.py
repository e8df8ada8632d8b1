"""Stations for points that do not all share positions: lines, and raked ends."""

import numpy as np

from loftsman.core.arrays import Floats, Ints

_MOST_LINES = 12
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
    places = np.unique(x[max(lines, key=lambda line: len(np.unique(x[line])))])
    station = np.searchsorted((places[1:] + places[:-1]) / 2, x)
    reach = _LONGEST_RAKE * np.ptp(x)
    for line in lines:
        first, last = line[x[line].argmin()], line[x[line].argmax()]
        station[first] = 0 if x[first] < x.min() + reach else station[first]
        station[last] = len(places) - 1 if x[last] > x.max() - reach else station[last]
    return [np.flatnonzero(station == number) for number in range(len(places))]


def with_raked_ends(groups: list[Ints]) -> list[Ints]:
    """The groups, in order of x, with the fragments at each end joined into one station."""
    sizes = [len(group) for group in groups if len(group) > 1]
    if len(sizes) < 2:
        return groups
    usual = int(np.median(sizes))
    for _ in ("low x", "high x"):
        totals = np.cumsum([len(group) for group in groups])
        count = int(np.searchsorted(totals, usual, side="right"))
        if 1 < count < len(groups) - 1:
            groups = [np.concatenate(groups[:count]), *groups[count:]]
        groups = groups[::-1]
    return groups
