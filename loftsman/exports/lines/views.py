"""The views of a lines plan. The bow is to the right, and so is the fore body.

Each is drawn at `size` millimetres of paper to the metre, about the hull's own origin.

Curves come in hull axes, of shape (n, 3), and are projected to the paper, (n, 2).
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from math import cos, tan
from typing import TypeAlias

import numpy as np

from loftsman.core.arrays import Floats
from loftsman.exports.formats.drawing import Layer
from loftsman.exports.lines import pens
from loftsman.exports.lines.board import SMALL, Board
from loftsman.exports.lines.curves import Curves
from loftsman.exports.lines.grid import Grid, GridLine
from loftsman.exports.lines.overlay import Spot
from loftsman.offsets.model import Role

OVERRUN = 5.0  # mm that the grid runs on past the hull
DOT, HALO, RING, CROSS = 0.5, 1.1, 1.8, 3.0

Projection: TypeAlias = Callable[[Floats], Floats]


@dataclass(frozen=True, eq=False)
class Lines:
    """All that the views show. `ahead` is 1 or -1: the way that x runs towards the bow.

    `guessed` and `faults` are as an `Overlay` has them.
    """

    grid: Grid
    curves: Curves
    bounds: Floats
    ahead: float
    spots: Sequence[Spot]
    guessed: Floats
    faults: Floats
    lead_line: Sequence[Floats] = ()

    @property
    def midships(self) -> float:
        """The x of the largest station, which parts the fore body from the aft.

        If that is near an end, as on a planing boat, half of the plan would be blank.
        """

        def area(grid_line: GridLine) -> float:
            pieces = self.curves.sections[grid_line]
            return float(np.abs([np.trapezoid(p[:, 1], p[:, 2]) for p in pieces]).sum())

        areas = np.array([area(grid_line) for grid_line in self.grid.stations])
        largest = np.flatnonzero(areas >= 0.999 * areas.max())
        index, count = int(largest[len(largest) // 2]), len(areas)
        return self.grid.stations[
            index if count / 4 <= index + 0.5 <= 3 * count / 4 else count // 2
        ].level


def profile(lines: Lines, size: float) -> Board:
    """The sheer plan, with the buttocks."""

    def seen(points: Floats) -> Floats:
        return points[..., ::2] * (lines.ahead * size, size)

    board = Board()
    (left, foot), (right, head) = _frame(seen(lines.bounds))
    for x, low, high, _ in _guessed(lines, size):
        board.line(pens.GUESSED, seen(np.array([(x, 0, low), (x, 0, high)])))
    _rule_stations(board, lines, size, foot, head)
    _rule_waterlines(board, lines.grid, size, (left, foot), (right, head))
    named = [_draw(board, m.name, pens.BUTTOCKS, c, seen) for m, c in lines.curves.buttocks.items()]
    if lines.lead_line:
        named.insert(0, _draw(board, "Lead line", pens.LEAD_LINE, lines.lead_line, seen))
    _draw(board, "", pens.DECK, lines.curves.deck, seen)
    _draw_edges(board, lines.curves, lambda curve: [seen(curve)])
    _draw_spots(board, _other_than(lines.spots, Role.WATERLINE, Role.DIAGONAL), seen)
    _draw_faults(board, lines.faults, seen)
    board.name_curves(named)
    return board


def half_breadths(lines: Lines, size: float) -> Board:
    """The plan, with the waterlines above the centreline and the diagonals laid out below it."""

    def seen(points: Floats) -> Floats:
        return points[..., :2] * (lines.ahead * size, size)

    def laid_out(slope: float) -> Projection:
        return lambda points: seen(points) * (1, -1 / cos(slope))

    board = Board()
    (left, _), (right, head) = _frame(seen(lines.bounds))
    for x, _, _, breadth in _guessed(lines, size):
        board.line(pens.GUESSED, seen(np.array([(x, 0, 0), (x, breadth, 0)])))
    _rule_stations(board, lines, size, -size * diagonal_reach(lines) - OVERRUN, head)
    board.line(pens.AXES, [(left, 0), (right, 0)])
    for grid_line in lines.grid.buttocks:
        board.line(pens.GRID, [(left, grid_line.level * size), (right, grid_line.level * size)])
    for edge, away in ((left, -1), (right, 1)):
        board.label("CL", (edge, 0), (away, 0))
        for grid_line in lines.grid.buttocks:
            board.label(grid_line.name, (edge, grid_line.level * size), (away, 0), pens.BUTTOCKS)

    named = [
        _draw(board, grid_line.name, _waterline_pen(grid_line, lines.grid), pieces, seen)
        for grid_line, pieces in lines.curves.waterlines.items()
    ]
    for grid_line, pieces in lines.curves.diagonals.items():
        named.append(
            _draw(board, grid_line.name, pens.DIAGONALS, pieces, laid_out(grid_line.slope))
        )
        _draw_spots(
            board, [s for s in lines.spots if s.line == grid_line.line], laid_out(grid_line.slope)
        )
    _draw_edges(board, lines.curves, lambda curve: [seen(curve)])
    _draw_spots(board, _other_than(lines.spots, Role.BUTTOCK, Role.DIAGONAL, Role.DECK), seen)
    board.name_curves(named)
    return board


def diagonal_reach(lines: Lines) -> float:
    """The length of the longest diagonal, from the centreline to the skin."""
    cuts = lines.curves.diagonals.items()
    return max((p[:, 1].max() / cos(m.slope) for m, pieces in cuts for p in pieces), default=0.0)


def body(lines: Lines, size: float) -> Board:
    """The sections, with each suspect tagged."""
    midships = lines.midships

    def side(x: float) -> int:
        return 1 if (x - midships) * lines.ahead >= 0 else -1

    def seen(points: Floats) -> Floats:
        return points[1:] * (side(points[0]) * size, size)

    def parted(curve: Floats) -> list[Floats]:
        return [piece[:, 1:] * (s * size, size) for s, piece in _parted(curve, midships, lines)]

    board = Board()
    (_, foot), (right, head) = _frame(lines.bounds[:, 1:] * size)
    _rule_body(board, lines.grid, size, right, foot, head)
    heads = []
    tips = lines.curves.sheer[[0, -1]]
    for grid_line, pieces in lines.curves.sections.items():
        gaps = np.abs(tips[:, 0] - grid_line.level) * size
        if gaps.min() < DOT:  # a stem or a transom, which the outline shows at its true rake
            heads.append((grid_line.name, seen(tips[gaps.argmin()])))
            continue
        for hand in (1, -1) if grid_line.level == midships else (side(grid_line.level),):
            drawn = [piece[:, 1:] * (hand * size, size) for piece in pieces]
            for points in drawn:
                board.line(pens.SECTIONS, points)
            if drawn:
                points = np.concatenate(drawn)
                heads.append(
                    (grid_line.name, points[np.lexsort((hand * points[:, 0], points[:, 1]))[-1]])
                )
    _draw_edges(board, lines.curves, parted)
    spots = _other_than(lines.spots, Role.DECK)
    _draw_spots(board, spots, seen)
    _draw_faults(board, lines.faults, seen)
    for name, point in sorted(heads, key=lambda named: -named[1][1]):
        board.label(name, point, (0, 1))

    for spot in spots:
        if spot.tag and spot.fair is not None:
            hand = 1 if seen(spot.at)[0] >= seen(spot.fair)[0] else -1
            board.label(spot.tag, seen(spot.at) + np.array([hand, 0]), (hand, 0), pens.SUSPECTS, 3)
    return board


def _rule_body(
    board: Board, grid: Grid, size: float, reach: float, foot: float, head: float
) -> None:
    board.line(pens.AXES, [(0, foot), (0, head)])
    board.label("CL", (0, foot), (0, -1))
    _rule_waterlines(board, grid, size, (-reach, foot), (reach, head))
    for hand in (-1, 1):
        for grid_line in grid.buttocks:
            y = hand * grid_line.level * size
            board.line(pens.GRID, [(y, foot), (y, head)])
            board.label(grid_line.name, (y, foot), (0, -1), pens.BUTTOCKS)
        for grid_line in grid.diagonals:
            top, fall = grid_line.level * size, tan(grid_line.slope)
            out = min(reach, (top - foot) / fall) if fall > 0 else reach
            start = max(0.0, (top - head) / fall) if fall > 0 else 0.0
            ends = np.array([(hand * y, top - y * fall) for y in (start, out)])
            board.line(pens.DIAGONAL_GRID, ends)
            board.label(
                grid_line.name, ends[1], (hand, 0) if out == reach else (0, -1), pens.DIAGONALS
            )


def _parted(curve: Floats, midships: float, lines: Lines) -> list[tuple[int, Floats]]:
    """A curve cut where it passes the midship section, each piece with its side of the plan."""
    ahead = (curve[:, 0] - midships) * lines.ahead
    cuts = np.flatnonzero(np.diff(ahead >= 0))
    share = ahead[cuts] / (ahead[cuts] - ahead[cuts + 1])
    crossings = curve[cuts] + share[:, None] * (curve[cuts + 1] - curve[cuts])
    doubled = np.insert(curve, np.repeat(cuts + 1, 2), np.repeat(crossings, 2, axis=0), axis=0)
    pieces = np.split(doubled, cuts + 2 + 2 * np.arange(len(cuts)))
    first = 1 if ahead[0] >= 0 else -1
    return [(first * (-1) ** index, piece) for index, piece in enumerate(pieces)]


def _frame(corners: Floats) -> Floats:
    return np.array([corners.min(axis=0) - OVERRUN, corners.max(axis=0) + OVERRUN])


def _rule_stations(board: Board, lines: Lines, size: float, foot: float, head: float) -> None:
    for grid_line in lines.grid.stations:
        x = grid_line.level * lines.ahead * size
        board.line(pens.GRID, [(x, foot), (x, head)])
        board.label(grid_line.name, (x, foot), (0, -1), height=1.25 * SMALL)


def _waterline_pen(grid_line: GridLine, grid: Grid) -> Layer:
    return pens.LOAD_WATERLINE if grid_line == grid.load else pens.WATERLINES


def _rule_waterlines(
    board: Board, grid: Grid, size: float, low: tuple[float, float], high: tuple[float, float]
) -> None:
    """The waterlines, and the base line if it is in view and is not one of them."""
    (left, foot), (right, head) = low, high
    rules = [
        (
            grid_line,
            pens.LOAD_WATERLINE if grid_line == grid.load else pens.GRID,
            _waterline_pen(grid_line, grid),
        )
        for grid_line in sorted(grid.waterlines, key=lambda grid_line: grid_line != grid.load)
    ]
    if foot <= 0 <= head and all(
        abs(grid_line.level * size) > 0.1 for grid_line in grid.waterlines
    ):
        rules.append((GridLine("Base", 0.0), pens.AXES, pens.LETTERING))
    for grid_line, pen, ink in rules:
        board.line(pen, [(left, grid_line.level * size), (right, grid_line.level * size)])
        for edge, away in ((left, -1), (right, 1)):
            board.label(grid_line.name, (edge, grid_line.level * size), (away, 0), ink)


def _draw(
    board: Board, name: str, pen: Layer, pieces: Sequence[Floats], seen: Projection
) -> tuple[str, Layer, list[Floats]]:
    drawn = [seen(piece) for piece in pieces]
    for points in drawn:
        board.line(pen, points)
    return name, pen, drawn


def _draw_edges(board: Board, curves: Curves, seen: Callable[[Floats], list[Floats]]) -> None:
    for pen, edges in (
        (pens.RABBET, [curves.rabbet]),
        (pens.CHINES, curves.chines),
        (pens.OUTLINE, curves.outline),
        (pens.SHEER, [curves.sheer]),
    ):
        for edge in edges:
            for points in seen(edge):
                board.line(pen, points)


def _other_than(spots: Sequence[Spot], *roles: Role) -> list[Spot]:
    return [spot for spot in spots if spot.line.role not in roles]


def _draw_spots(board: Board, spots: Sequence[Spot], seen: Projection) -> None:
    """A dot for each point that has both of a view's measurements; a ring round each suspect."""
    for spot in spots:
        at = seen(spot.at)
        if not np.isfinite(at).all():
            continue
        if (halo := HALO * min(abs(spot.misfit), 1.0)) > DOT / 4:
            board.dot(pens.OUTSIDE if spot.misfit > 0 else pens.INSIDE, at, DOT + halo)
        board.dot(pens.OFFSETS, at, DOT)
        if spot.fair is not None:
            fair = seen(spot.fair)
            board.ring(pens.SUSPECTS, at, RING)
            board.line(pens.SUSPECTS, [at, fair])
            board.dot(pens.SUSPECTS, fair, 1.3 * DOT)


def _draw_faults(board: Board, faults: Floats, seen: Projection) -> None:
    for fault in faults:
        for arm in CROSS * np.array([(1, 1), (1, -1)]):
            board.line(pens.FAULTS, [seen(fault) - arm, seen(fault) + arm])


def _guessed(lines: Lines, size: float) -> Iterator[tuple[float, float, float, float]]:
    """Strokes that shade the guesses: each one's x, lowest and highest z, and half-breadth."""
    curves, step = lines.curves, pens.GUESSED.weight / size
    edges = [curves.sheer, curves.rabbet, *curves.chines, *curves.outline]
    starts, stops = (
        np.concatenate([e[rows] for e in edges]) for rows in (slice(-1), slice(1, None))
    )
    for (start, low), (stop, high) in lines.guessed.tolist():
        margin = (stop - start) / 20  # so that a guess along one line still shows
        for x in np.arange(start + step / 2, stop, 0.9 * step).tolist():
            cut = (starts[:, 0] > x) != (stops[:, 0] > x)
            if cut.any():
                share = (x - starts[cut, :1]) / (stops - starts)[cut, :1]
                _, y, z = (starts[cut] + share * (stops - starts)[cut]).T
                foot, head = np.clip([low - margin, high + margin], z.min(), z.max()).tolist()
                yield x, foot, head, float(y.max())
