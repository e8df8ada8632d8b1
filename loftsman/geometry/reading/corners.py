"""The evidence that a line of points has a corner, at one of them or between two.

A fair curve turns at each point about as fast as at the next. A corner turns much faster than its
neighbours on both sides, so the evidence is the logarithm of that ratio.
"""

from dataclasses import dataclass

import numpy as np

from loftsman.core.arrays import Bools, Complexes, Floats

# The firmest bilge of a table that shows it at all turns about this many times as fast as the
# points beside it. At that ratio a corner is as likely as not.
EVEN_ODDS = 3.0
MOST_ODDS = 2.5  # log odds: a slip can look like a corner, so no one section is sure of it
SLIGHT = np.radians(1.5)  # a panel of ply bulges this much from one offset to the next
REVERSED = 0.5  # a turn the other way counts for this much: the curve may be passing an inflection


@dataclass(frozen=True, eq=False)
class Polyline:
    """`points` are complex, and `errors` their standard deviations: each of shape (n,)."""

    points: Complexes
    errors: Floats

    @property
    def lengths(self) -> Floats:
        return np.asarray(np.maximum(np.abs(np.diff(self.points)), 1e-12))

    @property
    def turns(self) -> Floats:
        """To the left at each point, and nothing at the first and last."""
        chords = np.diff(self.points)
        return np.pad(np.angle(chords[1:] * chords[:-1].conj()), 1)

    @property
    def reaches(self) -> Floats:
        """The length of line that each point's turn stands for."""
        return np.convolve(self.lengths, [0.5, 0.5])

    @property
    def noises(self) -> Floats:
        """The turn at each point that could be noise, or too slight to mean anything."""
        swing = np.hypot(self.errors[1:], self.errors[:-1]) / self.lengths
        return np.asarray(np.convolve(swing, [1, 1]) + SLIGHT)


def corner_odds(line: Polyline, span: int, known: Bools, unseen: float) -> Floats:
    """Log odds of a corner at each point (`span` 1), or between it and the next (`span` 2).

    Points that are `known` corners show nothing of the curve, nor do the two ends. Beside those
    the line is taken to have the curvature `unseen`.
    """
    count = len(line.points)
    turns, reaches, noises = line.turns, line.reaches, line.noises
    hidden = known.copy()
    hidden[[0, -1]] = True
    own = np.where(hidden, 0.0, turns)
    first = np.arange(count - span + 1)
    turn, reach, noise = (
        np.convolve(values, np.ones(span), "valid") for values in (own, reaches * ~hidden, noises)
    )
    expected = np.zeros(len(first))
    for inside, beside in ((first, first - 1), (first + span - 1, first + span)):
        beside = np.clip(beside, 0, count - 1)
        curvature = np.where(hidden[beside] | hidden[inside], unseen, (turns / reaches)[beside])
        rate = np.where(curvature * turn < 0, REVERSED, 1.0) * np.abs(curvature)
        expected = np.maximum(expected, rate * reach)
    if span == 2:  # both its points must turn the same way
        turn = np.abs(turn) - 2 * np.where(
            own[1:] * own[:-1] < 0, np.abs([own[1:], own[:-1]]).min(0), 0
        )
    ratio = np.abs(turn) / (expected + noise / span)
    return np.asarray(np.clip(2 * np.log(np.maximum(ratio, 1e-9) / EVEN_ODDS), None, MOST_ODDS))


def is_polygon(line: Polyline) -> bool:
    """Whether it is straight at some points, and turns only at one or two in a row."""
    turning = (np.abs(line.turns) > 1.5 * line.noises)[1:-1]
    return bool(not turning.all() and not (turning[2:] & turning[1:-1] & turning[:-2]).any())


def meeting_point(line: Polyline, gap: int) -> tuple[complex, float] | None:
    """Where the chords before and after a gap meet, and its standard deviation along them."""
    if not 0 < gap < len(line.points) - 2:
        return None
    start, stop = line.points[gap : gap + 2]
    before, after = start - line.points[gap - 1], line.points[gap + 2] - stop
    sine = (before.conjugate() * after).imag
    if abs(sine) <= np.sin(SLIGHT) * abs(before * after):
        return None
    along = np.clip(
        ((stop - start).conjugate() * after).imag / sine, 0, abs((stop - start) / before)
    )
    corner = start + along * before
    swing = line.errors[gap - 1 : gap + 3].max() * (
        1 + 2 * abs(stop - start) / min(abs(before), abs(after))
    )
    return complex(corner), float(swing * abs(before * after) / abs(sine))
