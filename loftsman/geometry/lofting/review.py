"""Measure the table against the finished hull, and name the cells that it does not honour."""

from collections.abc import Sequence

import numpy as np

from loftsman.core.arrays import Floats, Vector
from loftsman.geometry.hull import Hull
from loftsman.geometry.lofting.curves import Slip
from loftsman.geometry.lofting.skin import Skin
from loftsman.geometry.nearest import nearest_points
from loftsman.geometry.patch import Patch
from loftsman.geometry.reading.table import NormalisedTable
from loftsman.offsets.model import Cell, Suspect

FEWEST_FOR_A_FAULT = 4  # suspects in one line
GLANCING = 0.05  # a cell measured this nearly along the skin says nothing of where it is


def review(
    table: NormalisedTable, hull: Hull, skin: Skin, slips: Sequence[Slip]
) -> tuple[tuple[Suspect, ...], Floats]:
    """The suspects, and every used point's distance from the hull."""
    rows = np.flatnonzero(table.whole)
    feet = nearest_points(_shell(hull), table.xyz[rows])
    distances = np.abs(feet.distances)
    odd = skin.strays[rows] | (skin.placed[rows] & ~feet.beyond & (distances > table.tolerance))
    found = [(slip.row, _by_batten(table, slip)) for slip in slips]
    as_given = table.moved(
        np.array(list(table.slipped), np.intp), np.reshape(list(table.slipped.values()), (-1, 3))
    )
    found = [(row, suspect) for row, suspect in found if row not in table.slipped]
    found += [(row, _by_batten(as_given, Slip(row, table.xyz[row]))) for row in table.slipped]
    found += _by_skin(table, hull, rows[odd].tolist())
    suspects = [suspect for _, suspect in sorted(found, key=lambda pair: pair[0]) if suspect]
    return tuple(suspects), distances


def doubtful_lines(table: NormalisedTable, suspects: Sequence[Suspect]) -> list[int]:
    """Waterlines, buttocks and diagonals that are mostly suspect, the furthest out first."""
    errors = {suspect.cell: abs(suspect.fair - suspect.cell.value) for suspect in suspects}
    typical = {}
    for number, line in enumerate(table.lines):
        cells = [cell for point in table.points if point.line == line for cell in point.cells]
        if line.level is not None and sum(cell in errors for cell in cells) >= FEWEST_FOR_A_FAULT:
            typical[number] = np.median([errors.get(cell, 0.0) for cell in cells])
    return sorted(filter(typical.get, typical), key=lambda number: -typical[number])


def _shell(hull: Hull) -> list[Patch]:
    return [*hull.sides, *(patch for patch in hull.closures if patch.kind == "bottom")]


def _by_batten(table: NormalisedTable, slip: Slip) -> Suspect | None:
    move = np.nan_to_num(slip.fair - table.xyz[slip.row])
    moves = [(float(move @ table.direction(c)), c) for c in table.points[slip.row].cells]
    if not moves:
        return None
    shift, cell = max(moves, key=lambda pair: abs(pair[0]))
    return _suspect(table, slip.row, cell, shift)


def _by_skin(
    table: NormalisedTable, hull: Hull, rows: list[int]
) -> list[tuple[int, Suspect | None]]:
    """For each row, the least change to one cell that would put its point on the hull."""
    pairs = [(row, cell) for row in rows for cell in table.points[row].cells]
    if not pairs:
        return []
    points = table.xyz[[row for row, _ in pairs]]
    directions = np.array([table.direction(cell) for _, cell in pairs])
    shifts = np.zeros(len(pairs))
    for _ in range(5):
        moved = points + shifts[:, None] * directions
        feet = nearest_points(_shell(hull), np.abs(moved * [0, 1, 0]) + moved * [1, 0, 1])
        facing = (feet.normals * directions).sum(axis=1)
        step = ((feet.points - moved) * feet.normals).sum(axis=1)
        step /= np.copysign(np.maximum(np.abs(facing), GLANCING), facing)
        shifts += np.clip(step, -0.05, 0.05)
    least: dict[int, tuple[float, Cell]] = {}
    for (row, cell), shift in zip(pairs, shifts.tolist(), strict=True):
        if row not in least or abs(shift) < abs(least[row][0]):
            least[row] = (shift, cell)
    return [(row, _suspect(table, row, cell, shift)) for row, (shift, cell) in least.items()]


def _suspect(table: NormalisedTable, row: int, cell: Cell, shift: float) -> Suspect | None:
    if abs(shift) < table.tolerance or cell.pinned:
        return None
    given = np.nan_to_num(table.xyz[row])
    fair = given + shift * table.direction(cell)
    value = cell.value + shift * abs(float(table.scale[0]))
    return Suspect(cell, value, _vector(table.to_table(given)), _vector(table.to_table(fair)))


def _vector(point: Floats) -> Vector:
    x, y, z = point.tolist()
    return x, y, z
