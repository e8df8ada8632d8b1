"""Pieces laid on sheets by their true shapes: largest first, each in the best place left.

This is first-fit decreasing with a bottom-left rule on a semi-discrete raster (see `rows`),
improved by a local search over the order. Bennell and Oliveira survey such methods in A tutorial in
irregular shape packing problems (2009).
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from random import Random

import numpy as np
import shapely

from loftsman.core.errors import LoftsmanError
from loftsman.exports.shop.pieces import ROUNDING, Piece, turned
from loftsman.exports.shop.rows import MOST_ROWS, NOTHING, STEPS, Runs, free_places, runs_of
from loftsman.exports.shop.settings import SheetSettings

SKEW = np.radians(5)  # off the grain: enough to let pointed ends pass on a narrow board
_ROW = 0.002  # metres: narrower rows would cost more time than they save wood
_FEW = 30  # pieces, up to which there is time to try that
_LATEST = 3  # sheets that are tried for every piece
_SMALLER = 0.8  # any other that has refused a piece is tried again only for one this much smaller
_MOST_PLACEMENTS = 200  # pieces laid in search of a better layout: a count, so that builds repeat
# How far a piece is drawn to the sheet's lower edge, as against its left end.
_EDGE_WEIGHTS = (0.3, 0.01, 8.0)


@dataclass(frozen=True, eq=False)
class _Orientation:
    """A piece turned by `angle`, with its clearance. `corner` is its box's lower left."""

    angle: float
    corner: tuple[float, float]
    runs: Runs
    rows: int
    steps: int
    all_rows: int  # the sheet's
    centre: tuple[float, float]  # of its area, as shares of the sheet's length and width


@dataclass(eq=False)
class _FilledSheet:
    """A sheet as it fills. Each box is a piece's first step and row, and then its last."""

    taken: Runs = NOTHING
    boxes: list[tuple[int, int, int, int]] = field(default_factory=list)
    laid: list[tuple[Piece, _Orientation]] = field(default_factory=list)
    used: int = 0


def nest(pieces: Sequence[Piece], settings: SheetSettings) -> list[list[Piece]]:
    """For each sheet, its pieces moved into place, with its length along x.

    Every piece must fit a sheet when laid as its `along` says.
    """
    rows = int(np.clip(min(settings.room) / _ROW, MOST_ROWS / 4, MOST_ROWS))
    reach = settings.gap / 2 + settings.tool
    # Outlines are simplified for speed, and grown by as much as that and faceting can take.
    slack = min(settings.room) / rows / 20
    reach += slack + 0.02 * (reach + slack)
    field_size = np.add(settings.room, 2 * (reach + ROUNDING))
    cell = (float(field_size[0] / STEPS), float(field_size[1] / rows))
    skews = (0.0, SKEW, -SKEW) if settings.grain is None and len(pieces) <= _FEW else (0.0,)
    orientations = {
        piece: _orientations(piece, skews, reach, slack, cell, rows)
        for piece in dict.fromkeys(pieces)
    }
    sizes = {piece: min(s.rows * s.steps for s in orientations[piece]) for piece in orientations}
    order = sorted(pieces, key=lambda piece: -sizes[piece])
    boards = _search(order, orientations, sizes)
    origin = settings.margin + settings.tool - reach - ROUNDING
    return [
        [
            piece.moved(
                orientation.angle, tuple(origin + np.multiply(box[:2], cell) - orientation.corner)
            )
            for (piece, orientation), box in zip(board.laid, board.boxes, strict=True)
        ]
        for board in boards
    ]


def _orientations(
    piece: Piece,
    skews: Sequence[float],
    reach: float,
    slack: float,
    cell: tuple[float, float],
    all_rows: int,
) -> list[_Orientation]:
    grown = piece.shape.simplify(slack).buffer(reach, quad_segs=5)
    orientations = []
    turns = (
        np.add.outer(skews, (0, np.pi)).ravel() if piece.grain else np.pi / 2 * np.r_[0, 2, 1, 3]
    )
    for angle in (turns - piece.along).tolist():
        true = turned(piece.shape, angle)
        low, high = np.reshape(true.bounds, (2, 2)) + np.array([[-reach], [reach]])
        steps, rows = np.ceil((high - low) / cell).astype(int).tolist()
        if steps <= STEPS and rows <= all_rows:
            placed = shapely.affinity.translate(turned(grown, angle), *-low)
            runs = runs_of(shapely.transform(placed, lambda points: points / cell), rows, steps)
            centre = (true.centroid.coords[0] - low) / cell / (STEPS, all_rows)
            orientations.append(
                _Orientation(angle, tuple(low), runs, rows, steps, all_rows, tuple(centre))
            )
    if not orientations:
        raise LoftsmanError(f"{piece.name} does not fit the sheet.")
    return orientations


def _search(
    order: list[Piece], orientations: dict[Piece, list[_Orientation]], sizes: dict[Piece, int]
) -> list[_FilledSheet]:
    """The best of a fixed number of layouts: one for each edge weight, then changes of order."""
    generator = Random(0)  # whose random() is promised to repeat in every version of Python
    best, best_weight = _fill(order, orientations, sizes, _EDGE_WEIGHTS[0]), _EDGE_WEIGHTS[0]
    for attempt in range(1, min(_MOST_PLACEMENTS // len(order), len(order) ** 2)):
        trial, edge_weight = list(order), best_weight
        if attempt < len(_EDGE_WEIGHTS):
            edge_weight = _EDGE_WEIGHTS[attempt]
        elif sum(board.used for board in best) < STEPS / 4:
            break  # there is too little wood at stake
        else:
            source, target = (int(generator.random() ** 1.5 * len(order)) for _ in range(2))
            trial.insert(target, trial.pop(source))
            if trial == order:
                continue
        boards = _fill(trial, orientations, sizes, edge_weight, to_beat=best)
        if boards:
            best, best_weight, order = boards, edge_weight, trial
    return best


def _wood_used(boards: Sequence[_FilledSheet]) -> tuple[int, int]:
    return len(boards), sum(board.used for board in boards)


def _fill(
    order: Sequence[Piece],
    orientations: dict[Piece, list[_Orientation]],
    sizes: dict[Piece, int],
    edge_weight: float,
    to_beat: Sequence[_FilledSheet] = (),
) -> list[_FilledSheet]:
    """Lay the pieces in order. Gives no boards at all once they take more wood than `to_beat`."""
    boards: list[_FilledSheet] = []
    free, refused = (
        np.full(len(order), orientations[order[0]][0].all_rows * STEPS),
        np.full(len(order), np.inf),
    )
    for piece in order:
        area = min(int((s.runs.stops - s.runs.starts).sum()) for s in orientations[piece])
        hopeful = sizes[piece] < _SMALLER * refused[: len(boards)]
        hopeful[-_LATEST:] = True
        for index in [*np.flatnonzero(hopeful & (free[: len(boards)] >= area)), len(boards)]:
            if index == len(boards):
                boards.append(_FilledSheet())
            if _lay(boards[index], piece, orientations[piece], edge_weight):
                free[index] -= area
                break
            refused[index] = sizes[piece]
        if to_beat and _wood_used(boards) > _wood_used(to_beat):
            return []
    return boards


def _lay(
    board: _FilledSheet, piece: Piece, orientations: list[_Orientation], edge_weight: float
) -> bool:
    """Put the piece in the best place on the board, if there is any."""
    best = None
    boxes = np.array(board.boxes).reshape(-1, 4).T[..., None]
    for orientation in orientations:
        last = orientation.all_rows - orientation.rows, STEPS - orientation.steps
        rows, steps = free_places(board.taken, orientation.runs, *last)
        if not len(rows):
            continue
        corners = np.array([steps, rows, steps + orientation.steps, rows + orientation.rows])[
            :, None
        ]
        # A place within another piece, as in its hole, uses wood that is otherwise waste.
        within = ((boxes[:2] <= corners[:2]) & (corners[2:] <= boxes[2:])).all(axis=0).any(axis=0)
        # Beside a piece over half the sheet's length there is room only above it.
        down = (
            _EDGE_WEIGHTS[-1]
            if 2 * orientation.steps > STEPS and edge_weight == _EDGE_WEIGHTS[0]
            else edge_weight
        )
        lengthening = np.maximum(steps + orientation.steps - board.used, 0) / STEPS
        costs = steps / STEPS + orientation.centre[0] + lengthening - 100 * within
        costs += down * (rows / orientation.all_rows + orientation.centre[1])
        index = int(costs.argmin())
        if best is None or costs[index] < best[0] - ROUNDING:
            best = costs[index], orientation, corners[:, 0, index].tolist()
    if best is None:
        return False
    _, orientation, (step, row, last_step, last_row) = best
    board.taken = board.taken.joined(orientation.runs, row, step)
    board.boxes.append((step, row, last_step, last_row))
    board.laid.append((piece, orientation))
    board.used = max(board.used, last_step)
    return True
