"""Slips in the edges of a table that has too few stations to judge one edge alone."""

from dataclasses import replace

import numpy as np

from loftsman.core.arrays import Bools, Floats
from loftsman.geometry.battens.batten import level_gaps
from loftsman.geometry.battens.family_model import find_family_slips
from loftsman.geometry.reading.table import LEVEL, NormalisedTable
from loftsman.offsets.girth import upward_order
from loftsman.offsets.model import Role

MOST_STATIONS = 12  # a longer line is judged well enough by its own batten
FEWEST_ON_A_LINE = 5
MOST_OFFSETS = 80


def without_edge_slips(table: NormalisedTable) -> NormalisedTable:
    """With each such slip moved to its fair place, so that it does not mislead the reading."""
    edges = table.having(Role.SHEER, Role.CHINE, Role.RABBET)
    if len(table.stations) > MOST_STATIONS or not table.having(Role.CHINE).any():
        return table
    lines = [np.flatnonzero(edges & (table.line == n)) for n in np.unique(table.line[edges])]
    lines = [lines[n] for n in upward_order([np.nan_to_num(table.xyz[rows]) for rows in lines])]
    # A line may turn sharply into its end, and a stem's own breadth is on no fair curve.
    sure = table.pinned.copy()
    sure[[row for rows in lines for row in rows[[0, -1]]]] = True
    xyz, given = table.xyz.copy(), {}
    for axis in (1, 2):
        known = [rows[np.isfinite(xyz[rows, axis])] for rows in lines]
        known = [k for k in known if len(k) >= FEWEST_ON_A_LINE and np.ptp(xyz[k, axis]) > 0]
        if len(known) < 2 or sum(map(len, known)) > MOST_OFFSETS:
            continue
        trusted = sure.copy()
        for line in known:
            sites, values = xyz[line, 0], xyz[line, axis]
            is_level = np.convolve(level_gaps(values), [1, 1]) > 0
            trusted[line[is_level | _is_spiral(sites, values)]] = True
        rows, ranks = np.concatenate(known), np.repeat(np.arange(len(known)), list(map(len, known)))
        found = find_family_slips(ranks, xyz[rows, 0], xyz[rows, axis], table.noise, trusted[rows])
        for index, fair in found.items():
            given[int(rows[index])] = table.xyz[rows[index]]
            xyz[rows[index], axis] = max(fair, 0.0) if axis == 1 else fair
    return replace(table, xyz=xyz, slipped=given)


def _is_spiral(sites: Floats, values: Floats) -> Bools:
    """Where a line bends one way, ever harder, into an end: as a keel does into a stem."""
    slopes = np.diff(values) / np.maximum(np.diff(sites), LEVEL)
    bends, found = np.diff(slopes), np.zeros(len(sites), bool)
    for way in (1, -1):
        first, second, third = bends[::way][:3] * np.sign(bends[::way][0])
        found[::way][1:3] |= first > second >= third >= -first / 20
    return found
