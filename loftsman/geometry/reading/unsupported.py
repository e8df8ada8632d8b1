"""Shapes that Loftsman does not loft, refused by name.

One odd offset is a slip, to be faired past. The same oddity in several is a shape.
"""

import numpy as np

from loftsman.core.arrays import Floats
from loftsman.core.errors import InputError
from loftsman.geometry.reading.table import NormalisedTable
from loftsman.offsets.girth import girth_order
from loftsman.offsets.model import Role

END = 0.15  # of her length: where a bulb is a bulbous bow, and not a keel's
BANDS = 24  # a section is judged by its greatest breadth in each of this many heights
NECK = 0.04  # of her half-beam: a ballast keel may swell by less than this below its garboard
TUNNEL = 4.0  # tolerances: how far her bottom may fall, going outboard, as a spray rail does
WING = 0.25  # of her depth: the same between named chines, whose flat panels loft as they are


def refuse_unsupported(table: NormalisedTable) -> None:
    known = table.whole & ~table.written(Role.BUTTOCK, Role.DIAGONAL)
    if not known.any() or not np.ptp(table.xyz[known, 2]):
        return
    z, source = table.xyz[:, 2], table.offsets.source
    depth, top = float(np.ptp(z[known])), z[known].max()
    empty = table.absent & table.written(Role.WATERLINE)
    has_skin = table.having(Role.SKIN).any()
    tunnels, necks, overhangs = [], [], []
    for number, x in enumerate(table.stations):
        rows = known & (table.station == number)
        if rows.sum() < 2:
            continue
        if _fall(table, table.xyz[rows, 1:]) > (
            TUNNEL * table.tolerance if has_skin else WING * depth
        ):
            tunnels.append(x)
        rows |= empty & (table.station == number) & (z < z[rows].max()) & (z > z[rows].min())
        count, slope = _neck(table.xyz[rows, 1:], depth, NECK * table.beam)
        # Ahead of the stem a bulb is all that there is of a section.
        stands_out = (
            z[rows].max() < top - depth / 2 and table.xyz[rows, 1].max() > NECK * table.beam
        )
        necks += [x] * min(count + (stands_out and min(x, 1 - x) < END), 2)
        overhangs += [x] if slope > 1 else []
    if len(tunnels) > 1:
        raise InputError(
            f"{source}: this is a multihull or tunnel hull, which Loftsman does not loft: her "
            f"bottom rises toward the centreline at station {table.station_name(tunnels[-1])}. "
            "Give one hull, measured from her own centreline, with any tunnel filled in."
        )
    for near in (np.array(necks), 1 - np.array(necks)):
        if (near < END).sum() > 1 and (near > 2 * END).sum() < 2:
            raise InputError(
                f"{source}: this hull has a bulbous bow, which Loftsman does not loft. Take the "
                f"bulb out of station {table.station_name(necks[near.argmin()])} and those beside "
                "it to loft the rest."
            )
    if len(overhangs) > 1:
        raise InputError(
            f"{source}: the sections swell into a bulb below a narrower neck, which Loftsman "
            "does not loft. Give the offsets of the hull without it, and add it as [bulb]."
        )


def _fall(table: NormalisedTable, section: Floats) -> float:
    """How far above its lowest point a section, (n, 2), stands anywhere inboard of that."""
    if table.is_scan:  # which has no order, so its lower edge is taken
        strips = np.rint(section[:, 0] / table.beam * BANDS)
        order = np.lexsort((section[:, 1], strips))
        z = section[order[np.unique(strips[order], return_index=True)[1]], 1]
        return float(z[0] - z.min()) if z.argmin() > 0.3 * len(z) else 0.0
    y, z = section[girth_order(section)].T
    lowest = int(z.argmin())
    return float(z[: lowest + 1].max() - z[lowest]) if y[lowest] > table.narrow else 0.0


def _neck(section: Floats, depth: float, least: float) -> tuple[int, float]:
    """How many heights are much narrower than one below, with no narrowing above them; and how
    sharply it closes in to them.
    """
    bands, which = np.unique(np.rint(section[:, 1] / depth * BANDS), return_inverse=True)
    breadths = np.zeros(len(bands))
    np.maximum.at(breadths, which, section[:, 0])
    # The second widest so far, since the widest alone may be a slip.
    below = np.array([np.sort(breadths[: n + 1])[max(n - 1, 0)] for n in range(len(bands))])
    necked = (breadths < 0.75 * below) & (below - breadths > least) & (breadths <= breadths[-1])
    necked[-1] = False
    if not necked.any():
        return 0, 0.0
    slopes = -np.diff(breadths) / (np.diff(bands) * depth / BANDS)
    return int(necked.sum()), float(slopes[necked[1:]].max())
