"""Corners that run from section to section: the chines and tucks that a table does not name.

Each is the best path through the places where the sections may have a corner, found as in a hidden
Markov model (Viterbi, 1967). One section proves little, since a slip can look like a corner; but
slips do not line up.
"""

from dataclasses import dataclass

import numpy as np

from loftsman.core.arrays import as_complex
from loftsman.geometry.reading.corners import (
    MOST_ODDS,
    SLIGHT,
    Polyline,
    corner_odds,
    is_polygon,
    meeting_point,
)
from loftsman.geometry.reading.sections import WIDEST_KEEL, Section
from loftsman.geometry.reading.table import PLANES, NormalisedTable
from loftsman.offsets.model import Role

FEW_LINES = 3  # between keel and sheer: nobody draws a round bilge by so few, so each is a chine
WORTH_A_TRY = 2.5  # log odds
LEAST_ODDS = -1.5  # of a place that a track may pass through
UNPROVED = 0.9
ENDING = 1.5  # log odds against a corner that begins or ends in mid-hull, or misses a station
DRIFT = 0.1  # of her girth, beam or depth: how far a corner usually moves between stations
STATIONS = 10  # more than this many tell little more, as each is so like the last


@dataclass(frozen=True)
class Place:
    """At the node `index` of a section, or if `span` is 2, between it and the next.

    `at` is y + iz. `line` is the number of the fore-and-aft line that it is on, or -1.
    """

    section: int
    index: int
    span: int
    odds: float
    turn: float
    at: complex
    share: float
    line: int


@dataclass(frozen=True)
class Track:
    places: tuple[Place, ...]
    odds: float

    @property
    def is_hollow(self) -> bool:
        return sum(place.turn for place in self.places) < 0


def polyline_of(table: NormalisedTable, section: Section) -> Polyline:
    errors = np.hypot(table.noise, [node.spread for node in section.nodes])
    return Polyline(as_complex(section.outline), errors)


def find_tracks(table: NormalisedTable, sections: list[Section]) -> list[Track]:
    """Every one that is worth a try, the likeliest first."""
    lines = [polyline_of(table, section) for section in sections]
    shown = [line for line in lines if len(line.points) > 3]
    is_panelled = 5 * sum(map(is_polygon, shown)) >= 4 * len(shown)
    few = _has_few_lines(table, sections)
    places = [
        _places(table, number, section, line, is_panelled, few)
        for number, (section, line) in enumerate(zip(sections, lines, strict=True))
    ]
    tracks = []
    while (track := _best_track(table, places)).odds > WORTH_A_TRY:
        tracks.append(track)
        for taken in track.places:
            first, last = taken.index, taken.index + taken.span - 1
            places[taken.section] = [
                p for p in places[taken.section] if p.index > last or p.index + p.span - 1 < first
            ]
    return tracks


def _has_few_lines(table: NormalisedTable, sections: list[Section]) -> bool:
    """One more is allowed above a flat bottom, as a dory has."""
    if table.having(*PLANES).any():
        return False
    counts, is_flat = [], False
    for y, z in (section.outline.T for section in sections):
        level = z <= z[0] + table.step
        is_flat |= y[level].max() > WIDEST_KEEL * table.beam
        counts.append((~level).sum() - 1)
    return bool(np.median(counts) <= FEW_LINES + is_flat)


def _places(
    table: NormalisedTable, number: int, section: Section, line: Polyline, panelled: bool, few: bool
) -> list[Place]:
    nodes = section.nodes
    if len(nodes) < 3:
        return []
    known = np.array([node.corner for node in nodes])
    rows = [node.source for node in nodes]
    loose = [row is not None and table.lines[table.line[row]].role is Role.SKIN for row in rows]
    ids = [
        int(table.line[row]) if row is not None and _is_a_line(table, row) else -1 for row in rows
    ]
    girths = np.concatenate([[0], np.cumsum(line.lengths)])
    # A round section turns a right angle, most of it in two thirds of its girth.
    unseen = 0.0 if panelled else 0.75 * np.pi / girths[-1]
    turns, places = np.where(known, 0.0, line.turns), []

    odds = corner_odds(line, 1, known, unseen)
    for index in (i for i in range(1, len(nodes) - 1) if loose[i] and not known[i]):
        sure = MOST_ODDS if abs(turns[index]) > SLIGHT else 0.0
        at, share = complex(line.points[index]), girths[index] / girths[-1]
        chance = sure if few else odds[index]
        places.append(Place(number, index, 1, chance, turns[index], at, share, ids[index]))
    # The last gap is left out: nothing above it would show where the corner is.
    odds = corner_odds(line, 2, known, unseen)
    for gap in (
        g for g in range(len(nodes) - 2) if not few and max(ids[g + 1], ids[max(g, 1)]) < 0
    ):
        # A point that is in line with the side above it shows only that the corner is no higher.
        if known[gap : gap + 2].any() or abs(turns[gap + 1]) < line.noises[gap + 1]:
            continue
        found = meeting_point(line, gap)
        at = complex(line.points[gap + 1]) if found is None else found[0]
        share = (girths[gap] + abs(at - line.points[gap])) / girths[-1]
        # With one offset on her bottom, nothing shows that it is straight, and not a firm bilge.
        chance = min(odds[gap], UNPROVED) if gap == 1 else odds[gap]
        places.append(Place(number, gap, 2, chance, turns[gap : gap + 2].sum(), at, share, -1))
    return [place for place in places if place.odds > LEAST_ODDS]


def _is_a_line(table: NormalisedTable, row: int) -> bool:
    """Whether it is on a line that runs fore and aft, and is neither a plane's nor loose."""
    fellows = table.station[table.line == table.line[row]]
    is_single = not (np.diff(fellows) == 0).any()
    return is_single and table.lines[table.line[row]].role is Role.SKIN


def _best_track(table: NormalisedTable, places: list[list[Place]]) -> Track:
    weight = min(1.0, STATIONS / len(places)) if places else 1.0
    depth = float(np.ptp(table.xyz[table.whole, 2])) or 1.0
    best = Track((), -np.inf)
    ending: list[list[Track]] = [[] for _ in places]
    for number, here in enumerate(places):
        for place in here:
            options = [Track((), -ENDING * (number > 0))]
            for back in (1, 2)[:number]:
                for earlier in ending[number - back]:
                    drift = _drift(earlier.places[-1], place, table.beam, depth)
                    options.append(
                        Track(earlier.places, earlier.odds - drift - ENDING * (back - 1))
                    )
            before = max(options, key=lambda track: track.odds)
            track = Track((*before.places, place), before.odds + weight * place.odds)
            ending[number].append(track)
            closed = Track(track.places, track.odds - ENDING * (number < len(places) - 1))
            best = max(best, closed, key=lambda track: track.odds)
    return best


def _drift(first: Place, second: Place, beam: float, depth: float) -> float:
    """Log odds against two places being one corner. It keeps its height, breadth or share."""
    if first.line >= 0 and second.line >= 0:
        return 0.0 if first.line == second.line else np.inf
    if first.turn * second.turn < 0:
        return np.inf
    move = second.at - first.at
    moved = min(abs(second.share - first.share), abs(move.imag) / depth)
    if first.turn < 0:
        moved = min(moved, abs(move.real) / beam)
    return float((moved / DRIFT) ** 2 / 2)
