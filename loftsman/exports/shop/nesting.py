"""Pieces laid on sheets by their true shapes: largest first, each in the best place left."""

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
_EFFORT = 200  # pieces laid in search of a better layout: a count, so that builds repeat
# How far a piece is drawn to the sheet's lower edge, as against its left end.
_PULLS = (0.3, 0.01, 8.0)


@dataclass(frozen=True, eq=False)
class _Stance:
    """A piece turned by `angle`, with its clearance. `corner` is its box's lower left."""

    angle: float
    corner: tuple[float, float]
    runs: Runs
    rows: int
    steps: int
    all_rows: int  # the sheet's
    centre: tuple[float, float]  # of its area, as shares of the sheet's length and width


@dataclass(eq=False)
class _Board:
    """A sheet as it fills. Each box is a piece's first step and row, and then its last."""

    taken: Runs = NOTHING
    boxes: list[tuple[int, int, int, int]] = field(default_factory=list)
    laid: list[tuple[Piece, _Stance]] = field(default_factory=list)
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
    stances = {
        piece: _stances(piece, skews, reach, slack, cell, rows) for piece in dict.fromkeys(pieces)
    }
    sizes = {piece: min(s.rows * s.steps for s in stances[piece]) for piece in stances}
    order = sorted(pieces, key=lambda piece: -sizes[piece])
    boards = _search(order, stances, sizes)
    origin = settings.margin + settings.tool - reach - ROUNDING
    return [
        [
            piece.moved(stance.angle, tuple(origin + np.multiply(box[:2], cell) - stance.corner))
            for (piece, stance), box in zip(board.laid, board.boxes, strict=True)
        ]
        for board in boards
    ]


def _stances(
    piece: Piece,
    skews: Sequence[float],
    reach: float,
    slack: float,
    cell: tuple[float, float],
    all_rows: int,
) -> list[_Stance]:
    grown = piece.shape.simplify(slack).buffer(reach, quad_segs=5)
    stances = []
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
            stances.append(_Stance(angle, tuple(low), runs, rows, steps, all_rows, tuple(centre)))
    if not stances:
        raise LoftsmanError(f"{piece.name} does not fit the sheet.")
    return stances


def _search(
    order: list[Piece], stances: dict[Piece, list[_Stance]], sizes: dict[Piece, int]
) -> list[_Board]:
    """The best of as many layouts as the effort allows: each pull, then changes of order."""
    dice = Random(0)  # whose random() is promised to repeat in every version of Python
    best, best_pull = _fill(order, stances, sizes, _PULLS[0]), _PULLS[0]
    for attempt in range(1, min(_EFFORT // len(order), len(order) ** 2)):
        trial, pull = list(order), best_pull
        if attempt < len(_PULLS):
            pull = _PULLS[attempt]
        elif sum(board.used for board in best) < STEPS / 4:
            break  # there is too little wood at stake
        else:
            source, target = (int(dice.random() ** 1.5 * len(order)) for _ in range(2))
            trial.insert(target, trial.pop(source))
            if trial == order:
                continue
        boards = _fill(trial, stances, sizes, pull, to_beat=best)
        if boards:
            best, best_pull, order = boards, pull, trial
    return best


def _wood_used(boards: Sequence[_Board]) -> tuple[int, int]:
    return len(boards), sum(board.used for board in boards)


def _fill(
    order: Sequence[Piece],
    stances: dict[Piece, list[_Stance]],
    sizes: dict[Piece, int],
    pull: float,
    to_beat: Sequence[_Board] = (),
) -> list[_Board]:
    """Lay the pieces in order. Gives no boards at all once they take more wood than `to_beat`."""
    boards: list[_Board] = []
    free, refused = (
        np.full(len(order), stances[order[0]][0].all_rows * STEPS),
        np.full(len(order), np.inf),
    )
    for piece in order:
        area = min(int((s.runs.stops - s.runs.starts).sum()) for s in stances[piece])
        hopeful = sizes[piece] < _SMALLER * refused[: len(boards)]
        hopeful[-_LATEST:] = True
        for index in [*np.flatnonzero(hopeful & (free[: len(boards)] >= area)), len(boards)]:
            if index == len(boards):
                boards.append(_Board())
            if _lay(boards[index], piece, stances[piece], pull):
                free[index] -= area
                break
            refused[index] = sizes[piece]
        if to_beat and _wood_used(boards) > _wood_used(to_beat):
            return []
    return boards


def _lay(board: _Board, piece: Piece, stances: list[_Stance], pull: float) -> bool:
    """Put the piece in the best place on the board, if there is any."""
    best = None
    boxes = np.array(board.boxes).reshape(-1, 4).T[..., None]
    for stance in stances:
        last = stance.all_rows - stance.rows, STEPS - stance.steps
        rows, steps = free_places(board.taken, stance.runs, *last)
        if not len(rows):
            continue
        corners = np.array([steps, rows, steps + stance.steps, rows + stance.rows])[:, None]
        # A place within another piece, as in its hole, uses wood that is otherwise waste.
        within = ((boxes[:2] <= corners[:2]) & (corners[2:] <= boxes[2:])).all(axis=0).any(axis=0)
        # Beside a piece over half the sheet's length there is room only above it.
        down = _PULLS[-1] if 2 * stance.steps > STEPS and pull == _PULLS[0] else pull
        lengthening = np.maximum(steps + stance.steps - board.used, 0) / STEPS
        costs = steps / STEPS + stance.centre[0] + lengthening - 100 * within
        costs += down * (rows / stance.all_rows + stance.centre[1])
        index = int(costs.argmin())
        if best is None or costs[index] < best[0] - ROUNDING:
            best = costs[index], stance, corners[:, 0, index].tolist()
    if best is None:
        return False
    _, stance, (step, row, last_step, last_row) = best
    board.taken = board.taken.joined(stance.runs, row, step)
    board.boxes.append((step, row, last_step, last_row))
    board.laid.append((piece, stance))
    board.used = max(board.used, last_step)
    return True
