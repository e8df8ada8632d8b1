"""The corners of a profile: a forefoot, a heel, the foot of a ramp."""

from dataclasses import replace

import numpy as np

from loftsman.core.arrays import Bools, as_complex
from loftsman.geometry.reading.corners import SLIGHT, Polyline, corner_odds, meeting_point
from loftsman.geometry.reading.nodes import Node, points_of
from loftsman.geometry.reading.table import LEVEL, NormalisedTable

# No table draws a fair curve by turns as large as this. Where a chine ends, half will do.
SHARP = np.radians(50)
LEAST_TURN = np.radians(15)  # a batten follows anything less, within the table's precision
SURE = 1.4  # log odds. A profile is one line, with no other to bear its corners out
NEAR = 0.003  # of her length: a node nearer than this shows no direction
# A forefoot that falls between two nodes may be sharp or round. This much of the way from their
# chord to the sharp corner is least wrong for both.
FOREFOOT = 0.7


def with_corners(table: NormalisedTable, nodes: list[Node]) -> list[Node]:
    """Nodes in order round a profile, with its corners marked and any hard turn between filled.

    An offset that comes marked as a corner is one where a chine or the keel line ends.
    """
    if len(nodes) < 3:
        return nodes
    line = _polyline(table, nodes)
    nodes = [
        node
        if node.source is None
        else replace(node, corner=node.corner and _turn(line, n) > SHARP / 2)
        for n, node in enumerate(nodes)
    ]
    known = np.array([node.corner for node in nodes])
    odds, turns, filled = corner_odds(line, 2, known, 0.0), line.turns, set()
    for gap in np.flatnonzero((odds > 0) & ~known[1:] & ~known[:-1])[::-1].tolist():
        found = meeting_point(line, gap)
        if found is not None and min(turns[gap : gap + 2] - line.noises[gap : gap + 2]) > SLIGHT:
            sides = nodes[gap : gap + 2]
            is_sure = odds[gap] > SURE and all(
                n.source is not None or table.is_at_a_station(n.x) for n in sides
            )
            filling = _forefoot(line.points[gap], line.points[gap + 1], found[0], is_sure)
            nodes[gap + 1 : gap + 1] = filling
            filled |= {*sides, *filling}

    line = _polyline(table, nodes)
    odds = corner_odds(line, 1, np.array([node.corner for node in nodes]), 0.0)
    for index, node in enumerate(nodes):
        # A keel that turns down to its last offset is not a corner, but may be a slip.
        ends = [end for end, beside in ((0, 1), (-1, len(nodes) - 2)) if index == beside]
        plunges = line.turns[index] < 0 and any(nodes[end].z < node.z for end in ends)
        if node not in filled and not plunges and (turn := _turn(line, index)) > LEAST_TURN:
            is_given = node.source is not None
            is_corner = (odds[index] > SURE and is_given) or (turn > SHARP and node.spread < NEAR)
            nodes[index] = replace(node, corner=node.corner or bool(is_corner))
    # A sternpost is straight from its heel to the tuck, where she turns back.
    for index in range(1, len(nodes) - 1):
        is_after_heel = any(
            nodes[n].corner and line.turns[n] > SHARP for n in (index - 1, index + 1)
        )
        is_at_a_station = table.is_at_a_station(nodes[index].x)
        if is_after_heel and line.turns[index] < -SHARP / 2 and is_at_a_station:
            nodes[index] = replace(nodes[index], corner=True)
    return nodes


def is_no_slip(table: NormalisedTable, nodes: list[Node]) -> Bools:
    """Where a run of the profile turns sharply, or ever faster, but not as a slip would make it.

    A slip turns both of its neighbours back, each by half as much. An end shows no turn.
    """
    line = _polyline(table, nodes)
    turns, least = line.turns, line.turns - line.noises
    least[[0, -1]] = -np.inf
    is_hard = (turns > LEAST_TURN) & (
        np.maximum(np.roll(least, 1), np.roll(least, -1)) > -turns / 4
    )
    is_spiral = (np.roll(least, 1) > turns) & (turns > np.roll(turns, -1))
    is_spiral |= (np.roll(least, -1) > turns) & (turns > np.roll(turns, 1))
    return np.asarray(is_hard | (is_spiral & (least > 0)))


def without_guessed_hollows(
    table: NormalisedTable, nodes: list[Node], has_transom: list[bool]
) -> list[Node]:
    """Lines carried on may shape her profile between offsets, but not hollow it where it is full.

    Next to a transom, at bow or stern, they may: a post turns there into a counter.
    """
    if len(nodes) < 3:
        return nodes
    inner = [n for n in nodes[1:-1] if n.source is not None or table.is_at_a_station(n.x)]
    given = [nodes[0], *inner, nodes[-1]]
    line = _polyline(table, given)
    is_full = line.turns > -line.noises
    is_full[[0, -1]] = np.logical_not(has_transom)
    gaps = np.cumsum([node in given for node in nodes])
    doubtful = {
        node
        for node, gap in zip(nodes, gaps, strict=True)
        if node not in given and not node.corner and is_full[gap - 1 : gap + 1].all()
    }
    while True:
        turns = _polyline(table, nodes).turns
        hollows = [index for index in np.argsort(turns) if turns[index] < -SLIGHT]
        causes = [nodes[n] for i in hollows for n in (i, i - 1, i + 1) if nodes[n] in doubtful]
        if not causes:
            return nodes
        nodes = [node for node in nodes if node is not causes[0]]


def _polyline(table: NormalisedTable, nodes: list[Node]) -> Polyline:
    errors = np.hypot(table.noise, [node.spread for node in nodes])
    return Polyline(as_complex(points_of(nodes)[:, ::2]), errors)


def _forefoot(start: complex, stop: complex, corner: complex, is_sure: bool) -> list[Node]:
    """The corner itself; or else points of a conic that is tangent to both its sides."""
    if is_sure:
        return [Node(corner.real, np.nan, corner.imag, 1e-6, corner=True)]
    arms = np.array([start, stop]) - corner
    start, stop = corner + arms * np.minimum(
        1, 1.5 * np.abs(arms).min() / np.maximum(np.abs(arms), LEVEL)
    )
    t = np.array([0.08, 0.25, 0.5, 0.75, 0.92])
    weights = np.array([(1 - t) ** 2, 2 * t * (1 - t) * FOREFOOT / (1 - FOREFOOT), t**2])
    points = np.array([start, corner, stop]) @ weights / weights.sum(axis=0)
    return [Node(point.real, np.nan, point.imag, 1e-5) for point in points.tolist()]


def _turn(line: Polyline, index: int) -> float:
    """At a node, between the nearest either side that are clear of it and of their own errors."""
    arms = line.points - line.points[index]
    clear = np.flatnonzero(np.abs(arms) > np.maximum(4 * line.errors, NEAR))
    before, after = clear[clear < index], clear[clear > index]
    if not (len(before) and len(after)):
        return 0.0
    return float(abs(np.angle(arms[after[0]] / -arms[before[-1]])))
