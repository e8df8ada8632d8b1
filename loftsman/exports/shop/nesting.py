"""Pieces laid on sheets by their true shapes: largest first, each in the best place left."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import shapely

from loftsman.errors import LoftsmanError
from loftsman.exports.shop.pieces import ROUNDING, Piece, turned
from loftsman.exports.shop.rows import NOTHING, ROWS, STEPS, Runs, free_places, runs_of
from loftsman.exports.shop.settings import SheetSettings

_LATEST = 3  # sheets that are tried for every piece
_SMALLER = 0.8  # any other that has refused a piece is tried again only for one this much smaller
_FEW = 60  # pieces, up to which it is worth nesting in several ways to keep the best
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
    reach = settings.gap / 2 + settings.tool
    # Outlines are simplified for speed, and grown by as much as that and faceting can take.
    slack = min(settings.room) / ROWS / 20
    reach += slack + 0.02 * (reach + slack)
    field_size = np.add(settings.room, 2 * (reach + ROUNDING))
    cell = (float(field_size[0] / STEPS), float(field_size[1] / ROWS))
    stances = {piece: _stances(piece, reach, slack, cell) for piece in dict.fromkeys(pieces)}
    sizes = {piece: min(s.rows * s.steps for s in stances[piece]) for piece in stances}
    order = sorted(pieces, key=lambda piece: -sizes[piece])
    attempts = [
        _fill(order, stances, sizes, pull) for pull in _PULLS[: None if len(order) <= _FEW else 1]
    ]
    boards = min(attempts, key=lambda boards: (len(boards), sum(board.used for board in boards)))
    origin = settings.margin + settings.tool - reach - ROUNDING
    return [
        [
            piece.moved(stance.angle, tuple(origin + np.multiply(box[:2], cell) - stance.corner))
            for (piece, stance), box in zip(board.laid, board.boxes, strict=True)
        ]
        for board in boards
    ]


def _stances(piece: Piece, reach: float, slack: float, cell: tuple[float, float]) -> list[_Stance]:
    grown = piece.shape.simplify(slack).buffer(reach, quad_segs=5)
    stances = []
    for quarters in (0, 2) if piece.grain else (0, 2, 1, 3):
        angle = quarters * np.pi / 2 - piece.along
        true = turned(piece.shape, angle)
        low, high = np.reshape(true.bounds, (2, 2)) + np.array([[-reach], [reach]])
        steps, rows = np.ceil((high - low) / cell).astype(int).tolist()
        if steps <= STEPS and rows <= ROWS:
            placed = shapely.affinity.translate(turned(grown, angle), *-low)
            runs = runs_of(shapely.transform(placed, lambda points: points / cell), rows, steps)
            centre = (true.centroid.coords[0] - low) / cell / (STEPS, ROWS)
            stances.append(_Stance(angle, tuple(low), runs, rows, steps, tuple(centre)))
    if not stances:
        raise LoftsmanError(f"{piece.name} does not fit the sheet.")
    return stances


def _fill(
    order: Sequence[Piece],
    stances: dict[Piece, list[_Stance]],
    sizes: dict[Piece, int],
    pull: float,
) -> list[_Board]:
    boards: list[_Board] = []
    free, refused = np.full(len(order), ROWS * STEPS), np.full(len(order), np.inf)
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
    return boards


def _lay(board: _Board, piece: Piece, stances: list[_Stance], pull: float) -> bool:
    """Put the piece in the best place on the board, if there is any."""
    best = None
    boxes = np.array(board.boxes).reshape(-1, 4).T[..., None]
    for stance in stances:
        rows, steps = free_places(board.taken, stance.runs, stance.rows, stance.steps)
        if not len(rows):
            continue
        corners = np.array([steps, rows, steps + stance.steps, rows + stance.rows])[:, None]
        # A place within another piece, as in its hole, uses wood that is otherwise waste.
        within = ((boxes[:2] <= corners[:2]) & (corners[2:] <= boxes[2:])).all(axis=0).any(axis=0)
        # Beside a piece over half the sheet's length there is room only above it.
        down = _PULLS[-1] if 2 * stance.steps > STEPS and pull == _PULLS[0] else pull
        lengthening = np.maximum(steps + stance.steps - board.used, 0) / STEPS
        costs = steps / STEPS + stance.centre[0] + lengthening - 100 * within
        costs += down * (rows / ROWS + stance.centre[1])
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
