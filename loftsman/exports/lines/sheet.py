"""The sheet of a lines plan: the choice of scale, the title block and the scale bar."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from loftsman.analysis.upright.hydrostatics import Hydrostatics
from loftsman.core.units import Units
from loftsman.exports.lines import pens
from loftsman.exports.lines.board import SMALL, Board
from loftsman.exports.lines.grid import round_step
from loftsman.geometry.hull import Hull

BLOCK_WIDTH = 170.0
_ROW, _PAD = 5.5, 5.0
_ENLARGED = (0.05, 0.1, 0.2, 0.25, 0.5)
_METRIC = (*_ENLARGED, 1, 2, 2.5, 4, 5, 7.5, 10, 12.5, 15, 20, 25, 30, 40, 50, 75)
_IMPERIAL = (*_ENLARGED, 1, 2, 3, 4, 5, 6, 8, 10, 12, 16, 20, 24, 32, 40, 48, 64, 96)
_SHIPS = tuple(step * 10**power for power in (2, 3, 4) for step in (1, 1.5, 2, 2.5, 4, 5, 7.5))


def reductions(units: Units) -> tuple[float, ...]:
    """The scales that a rule is made for, as the n of 1:n, from the largest drawing down."""
    return (*(_IMPERIAL if units.imperial else _METRIC), *_SHIPS)


def scale_words(reduction: float, units: Units) -> str:
    if reduction < 1:
        return f"{1 / reduction:g}:1"
    if not units.imperial or units.model or 96 % reduction:
        return f"1:{reduction:g}"
    whole, part = divmod(Fraction(12, int(reduction)), 1)
    return f"1:{reduction:g}  ({' '.join(str(n) for n in (whole, part) if n)} in = 1 ft)"


def particulars(hull: Hull, units: Units, floating: Hydrostatics | None) -> list[tuple[str, str]]:
    rows = [
        ("Length overall", units.length(hull.length)),
        ("Beam", units.length(2 * float(hull.bounds[1, 1]))),
    ]
    if floating is None:
        return rows
    return [
        *rows,
        ("Waterline length", units.length(floating.lwl)),
        ("Waterline beam", units.length(floating.bwl)),
        ("Draught", units.length(floating.draught)),
        ("Displacement", units.mass(floating.displacement)),
        ("LCB, of LWL", f"{100 * floating.along_waterline(floating.lcb):.1f} % aft"),
        ("Prismatic", f"{floating.cp:.3f}"),
        ("Waterplane", units.area(floating.waterplane_area)),
        ("Wetted surface", units.area(floating.wetted_area)),
    ]


def title_block(
    title: str,
    rows: Sequence[tuple[str, str]],
    notes: Sequence[str],
    reduction: float,
    units: Units,
    heading: str = "LINES",
) -> Board:
    """The block hangs from its upper left corner, at the origin."""
    board = Board()
    inside = BLOCK_WIDTH - 2 * _PAD
    board.write(title, (_PAD, -13), height=min(7.0, inside / max(len(title), 1) / 0.9))
    board.write(heading, (_PAD, -21), height=3.2)
    board.write(f"Scale {scale_words(reduction, units)}", (_PAD + inside, -21), "end", 3.2)
    board.line(pens.AXES, [(0, -25), (BLOCK_WIDTH, -25)])
    depth = (len(rows) + 1) // 2
    for index, (name, figure) in enumerate(rows):
        column, row = divmod(index, depth)
        left, y = _PAD + column * BLOCK_WIDTH / 2, -32 - row * _ROW
        board.write(name, (left, y), height=2.5)
        board.write(figure, (left + BLOCK_WIDTH / 2 - 2 * _PAD, y), "end", 2.5)
    y = -30.5 - depth * _ROW
    board.line(pens.AXES, [(0, y), (BLOCK_WIDTH, y)])
    board.paste(scale_bar(reduction, units, inside - 24), (_PAD + 2, y - 7))
    y -= 13
    for note in notes:
        y -= 4.5
        board.write(note, (_PAD, y))
    board.box(pens.AXES, (0, y - 4), (BLOCK_WIDTH, 0))
    return board


def scale_bar(reduction: float, units: Units, longest: float) -> Board:
    """A bar that stays true when the sheet is printed at another size."""
    size = 1000 / reduction
    step = round_step(longest / size / 6, units)
    marks = step * np.arange(int(longest / size / step) + 1)
    board = Board()
    board.box(pens.AXES, (0, 0), (marks[-1] * size, 2))
    for index, mark in enumerate(marks.tolist()):
        board.line(pens.AXES, [(mark * size, -1), (mark * size, 2)])
        board.label(units.length(mark) if mark else "0", (mark * size, -0.5), (0, -1), height=SMALL)
        if index % 2:
            board.line(pens.BORDER, [((mark - step) * size, 1), (mark * size, 1)])
    return board
