"""Which cells only say "not here": zeros, and a stem's siding written on every waterline."""

from dataclasses import replace

import numpy as np

from loftsman.core.arrays import Bools, Ints
from loftsman.geometry.reading.table import BOW, LEVEL, PLANES, STERN, NormalisedTable
from loftsman.offsets.model import Role

_EDGES = (Role.SHEER, Role.CHINE, Role.RABBET, Role.KEEL, Role.DECK, Role.SKIN)


def with_absences(table: NormalisedTable) -> NormalisedTable:
    """A zero height is kept where its line, or its section, is heading there.

    A waterline's zero is never a point of a section. It only bounds the profile, which is run out
    to it if the lines beside it lead there.
    """
    y, z = table.xyz[:, 1:].T
    no_height = np.array(
        [any(c.direction[2] and not c.value for c in p.cells) for p in table.points]
    )
    empty = table.written(Role.WATERLINE) & (y == 0) & ~_is_traced(table)
    buttocks = table.written(Role.BUTTOCK) & no_height
    sure = replace(table, absent=empty | buttocks | (table.written(Role.DIAGONAL) & no_height))
    absent = (sure.absent & ~buttocks) | _sidings(sure)
    zeros = no_height & ~(y > 0) & table.written(*_EDGES)
    for number in np.unique(table.line[zeros]).tolist():
        rows = np.flatnonzero((table.line == number) & np.isfinite(z))
        if len(rows) == len(set(table.station[rows].tolist())):  # a line, not loose points
            absent[_unforeseen(table, rows, zeros[rows])] = True
    for row in np.flatnonzero(table.written(Role.RABBET, Role.KEEL) & ~(y > 0)).tolist():
        absent[row] |= _is_under_nothing(sure, row, empty, zeros[row])
    for row in np.flatnonzero(buttocks).tolist():
        absent[row] = not _fits_section(table, row, ~absent & ~buttocks)
    return replace(table, absent=absent)


def _is_traced(table: NormalisedTable) -> Bools:
    """The rows that are given a position of their own, other than a zero."""
    positions = [[cell.value for cell in p.cells if cell.direction[0]] for p in table.points]
    is_moved = table.xyz[:, 0] != table.stations[table.station]
    return np.array(
        [any(own) if own else moved for own, moved in zip(positions, is_moved, strict=True)]
    )


def _sidings(table: NormalisedTable) -> Bools:
    """The waterlines that repeat one half-breadth down a stem's column."""
    found = np.zeros(len(table.points), bool)
    y = table.xyz[:, 1]
    for end in (BOW, STERN):
        column = (table.station == table.end_station(end)) & (y > 0) & ~table.absent
        if column.any() and y[column].max() <= table.narrow:
            same = column & (y == y[column].min())
            found |= same & table.written(Role.WATERLINE) & ~_is_traced(table) & (same.sum() > 1)
    return found


def _unforeseen(table: NormalisedTable, rows: Ints, zeros: Bools) -> Ints:
    """Of a line's `rows`, the zeros toward its ends that its other heights do not lead to."""
    is_bottom = table.lines[table.line[rows[0]]].role in (Role.RABBET, Role.KEEL)
    found = []
    for order, flags in ((rows, zeros), (rows[::-1], zeros[::-1])):
        count = int(np.argmin(flags))
        if not count or (is_bottom and 2 * count > len(rows)):  # a keel along the base line
            continue
        zero, *given = order[count - 1 : count + 2]
        x, z = table.stations[table.station[given]], table.xyz[given, 2]
        gap = table.stations[table.station[zero]] - x[0]
        step = 0.0 if not np.ptp(x) else (z[1] - z[0]) / (x[1] - x[0]) * gap
        # A line may level off before it gets there, or quicken to twice its slope.
        drop = table.xyz[zero, 2] - z[0]
        foreseen = min(0, 2 * step) - table.tolerance <= drop <= max(0, 2 * step) + table.tolerance
        found += order[: (0 if is_bottom else count - 1) if foreseen else count].tolist()
    return np.array(found, np.intp)


def _is_under_nothing(table: NormalisedTable, row: int, empty: Bools, is_zero: bool) -> bool:
    """Whether a keel's height has an empty waterline between it and the rest of its section."""
    here, (y, z) = table.station == table.station[row], table.xyz[:, 1:].T
    y = np.where(table.absent, 0.0, y)
    if table.station[row] in (0, len(table.stations) - 1) and not (y[here] > table.narrow).any():
        return is_zero and bool((here & empty & (z > z[row] + LEVEL)).any())  # it bounds a stem
    if table.written(Role.KEEL)[row] and not is_zero:
        return False
    above = here & (z > z[row] + LEVEL)
    top = np.flatnonzero(above & (y > 0) & table.written(*PLANES, Role.SHEER, Role.SKIN))
    between = z[above & empty & (z < z[top].min(initial=np.inf))]
    if is_zero or not len(top):
        return bool(len(between))
    # Just above her keel she may be so thin that a half-breadth rounds to nothing.
    lowest = top[z[top].argmin()]
    return bool((np.interp(between, z[[row, lowest]], [0, y[lowest]]) > table.tolerance).any())


def _fits_section(table: NormalisedTable, row: int, others: Bools) -> bool:
    """Whether a buttock's height lies between those of the points inboard and outboard of it."""
    y, z = np.nan_to_num(table.xyz[:, 1]), table.xyz[:, 2]
    here = others & (table.station == table.station[row]) & np.isfinite(z)
    here &= ~table.written(Role.DECK, Role.KEEL)
    lower = here & (z <= z[row] + table.tolerance)
    if not lower.any():
        return False
    higher = here & ~lower
    outboard = y[higher][z[higher].argmin()] if higher.any() else 0.0
    return bool(y[lower].min() <= y[row] <= max(outboard, y[lower].max()))
