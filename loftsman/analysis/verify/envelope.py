"""How far a curve strays beyond what a batten through some of its points could do.

A curve that does not ripple lies, between two of its points, inside the triangle that their chord
makes with the chords on either side. This is the convexity bound that shape-preserving
interpolation rests on (Goodman, Shape preserving interpolation by curves, 2002).
"""

import numpy as np

from loftsman.core.arrays import Floats

# Of the turn at its ends: how far a curve may lean the other way, to pass through an inflection.
REVERSE = 0.3
UNKNOWN_TURN = 1.4  # radians: at its first or last point a line may turn nearly square


def excess(nodes: Floats, points: Floats) -> Floats:
    """How far each of `points`, (m, 2), lies outside the envelope of `nodes`, (n, 2), in order."""
    nodes = nodes @ [1, 1j]
    nodes = nodes[np.append(True, np.abs(np.diff(nodes)) > 1e-9 * np.abs(nodes).max())]
    if len(nodes) < 2:
        return np.asarray(np.abs(points @ [1, 1j] - nodes[0]))
    chords = np.diff(nodes)
    turns = np.angle(chords[1:] / chords[:-1])
    before, after = np.append(np.nan, turns), np.append(turns, np.nan)
    # Past a corner the curve may already be turning back, as a floor does beside a keel.
    earlier, later = np.append(0.0, before[:-1]), np.append(after[1:], 0.0)
    before = np.where(before * earlier < 0, before - earlier, before)
    after = np.where(after * later < 0, after - later, after)
    known = np.fmax(np.abs(before), np.abs(after))
    # An end chord has one turn to go by, which is nothing if an inflection falls there.
    known[[0, -1]] = np.fmax(
        known[[0, -1]], [abs(turns[:2]).max(initial=0), abs(turns[-2:]).max(initial=0)]
    )
    # In each chord's own axes, as shares of its length. A turn to the left bulges to the right.
    local = ((points @ [1, 1j])[:, None] - nodes[:-1]) / chords
    along = np.clip(local.real, 0, 1)
    right, left = (_bulge(sense * before, sense * after, known, along) for sense in (1, -1))
    outside = local - (along + 1j * np.clip(local.imag, -right, left))
    return np.asarray((np.abs(outside) * np.abs(chords)).min(axis=1))


def _bulge(before: Floats, after: Floats, known: Floats, along: Floats) -> Floats:
    """The most that each chord may bulge on the outside of positive turns. NaN is no neighbour.

    `known` is the greatest turn near it.
    """
    slopes = []
    for turn, other in ((before, after), (after, before)):
        # Beside a turn the other way, the curve may run on straight to a corner.
        least = np.where(other > 0, np.where(turn < 0, UNKNOWN_TURN, 0.0), REVERSE * known)
        slope = np.where(
            np.isnan(turn), np.where(other < 0, known, UNKNOWN_TURN), np.fmax(turn, least)
        )
        slopes.append(np.tan(np.clip(np.fmax(slope, REVERSE * known), 0, UNKNOWN_TURN)))
    return np.asarray(np.minimum(slopes[0] * along, slopes[1] * (1 - along)))
