"""Offsets that their own line would call slips, but that the lines beside them bear out.

Slips are lone. A real corner shows in its section, or in the next line too.
"""

import numpy as np

from loftsman.core.arrays import Floats
from loftsman.geometry.lofting.curves import Slip
from loftsman.geometry.reading.model import Reading
from loftsman.geometry.reading.sections import Section
from loftsman.geometry.reading.table import NormalisedTable


def is_borne_out(reading: Reading, slip: Slip) -> bool:
    table = reading.table
    section = next((s for s in reading.sections if s.station == table.station[slip.row]), None)
    rows = [] if section is None else [node.source for node in section.nodes]
    if section is None or slip.row not in rows:
        return False
    if section.outline[:, 0].max() <= table.narrow:  # it is her stem, where every line has a corner
        return True
    index, move = rows.index(slip.row), np.nan_to_num(slip.fair - table.xyz[slip.row])
    beside = [row for row in rows[max(index - 1, 0) : index + 2] if row not in (None, slip.row)]
    axis = int(np.abs(move).argmax())
    own, *others = (_departure(table, row, axis) for row in (slip.row, *beside) if row is not None)
    if any(abs(own - other) < min(abs(own) / 3, table.tolerance) for other in others):
        return True
    return _section_leads_there(table, section, index, move)


def _departure(table: NormalisedTable, row: int, axis: int) -> float:
    """From the cubic through the four nearest offsets of its line; NaN if it has too few."""
    fellows = (table.line == table.line[row]) & (table.station != table.station[row])
    points = table.xyz[fellows & ~table.absent & np.isfinite(table.xyz[:, axis])] - table.xyz[row]
    nearest = points[np.argsort(np.abs(points[:, 0]), kind="stable")[:4]]
    if len(np.unique(nearest[:, 0])) < 4:
        return np.nan
    return float(-np.polyfit(nearest[:, 0], nearest[:, axis], 3)[-1])


def _section_leads_there(
    table: NormalisedTable, section: Section, index: int, move: Floats
) -> bool:
    """Whether a smooth run of the section heads for its node as given, and not as faired."""
    points = section.outline @ [1, 1j]
    moved = points[index] + move[1:] @ [1, 1j]
    for way in (-1, 1):
        beside = [i for i in index + way * np.arange(1, 4) if 0 <= i < len(points)]
        plain = [section.nodes[i] in section.inner and not section.nodes[i].corner for i in beside]
        run = points[beside[: [*plain, False].index(False) + 1]]
        if len(run) > 1 and run[0] != run[-1]:
            heading = (run[0] - run[-1]) / abs(run[0] - run[-1])
            local = (np.append(run, [points[index], moved]) - run[0]) / heading
            terms = np.vander(local.real, len(run))
            curve = np.linalg.lstsq(terms[:-2], local.imag[:-2], rcond=None)[0]
            given, fair = np.abs(terms[-2:] @ curve - local.imag[-2:])
            if given < min(fair / 2, table.tolerance):
                return True
    return False
