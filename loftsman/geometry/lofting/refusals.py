"""Shapes that Loftsman cannot loft, and lofts that cannot be trusted, refused by name."""

from collections.abc import Sequence

import numpy as np

from loftsman.core.arrays import Floats
from loftsman.core.errors import InputError
from loftsman.geometry.lofting.normalised import NormalisedTable
from loftsman.geometry.patch import Patch
from loftsman.offsets.model import Role

BANDS = 24  # a section is judged by its greatest breadth in each of this many heights
FOREBODY = 0.15
WORST_MISFIT = 4e-3  # for three points in four


def refuse_overswung(table: NormalisedTable) -> None:
    """A rake must not carry the end of an edge back past that edge's own offsets."""
    edges = table.having(Role.SHEER, Role.CHINE, Role.RABBET) & np.isfinite(table.xyz[:, 2])
    for end, key in enumerate(("stem_rake", "transom_rake")):
        rake = getattr(table.offsets.ends, key)
        for row in table.columns[end][edges[table.columns[end]]] if rake else ():
            x = table.xyz[edges & (table.line == table.line[row]), 0][:: -1 if end else 1]
            if len(x) > 1 and (x[1] - x[0]) * (-1 if end else 1) < 2e-3:
                raise InputError(
                    f"offsets.{key}: {np.degrees(rake or 0):g}° swings the end of "
                    f"{table.points[row].line.name!r} past station {table.station_name(x[1])}. "
                    "Give degrees from the vertical, and check the units of offsets and positions."
                )


def refuse_unsupported(table: NormalisedTable) -> None:
    """One odd station is a slip, to be faired past; the same oddity at several is a shape."""
    known = table.whole & ~table.having(Role.BUTTOCK, Role.DIAGONAL)
    if not known.any():
        return
    beam, depth = table.xyz[known, 1].max(), np.ptp(table.xyz[known, 2])
    top = table.xyz[known & ~table.zeros, 2].max(initial=0.0)
    necks, overhangs, tunnels = [], [], []
    for station, x in enumerate(table.stations):
        rows = known & (table.station == station)
        _, y, z = table.xyz[rows & ~table.zeros].T
        if len(y) < 2 or not depth:
            continue
        if x < FOREBODY and y.max() > 0.04 * beam and z.max() < top - 0.45 * depth:
            necks.append(x)  # a bulb that stands out ahead of the stem
            continue
        low = z.argmin()
        inboard = (y < y[low] - 0.1 * beam) & (z > z[low] + 0.25 * depth)
        if inboard.any() and y.max() > y[low] + 0.05 * beam and y[low] > 0.3 * beam:
            tunnels.append(x)
        narrowing, slope = _neck(table.xyz[rows & (table.xyz[:, 2] <= z.max())], depth)
        if narrowing > 0.04 * beam:
            necks.append(x)
            overhangs += [x] if slope > 1.0 else []
    source = table.offsets.source
    if len(tunnels) > len(table.stations) / 3:
        raise InputError(
            f"{source}: this is a multihull or tunnel hull, which Loftsman does not loft. "
            "Give the offsets of one hull, measured from that hull's own centreline."
        )
    if sum(x < FOREBODY for x in necks) >= 2 and sum(x > 2 * FOREBODY for x in necks) < 2:
        raise InputError(
            f"{source}: this hull has a bulbous bow, which Loftsman does not loft. "
            "Take the bulb out of the forward stations to loft the rest."
        )
    if len(overhangs) >= 2:
        raise InputError(
            f"{source}: the sections swell into a bulb below a narrower neck, which Loftsman "
            "does not loft. Give the offsets of the hull without its bulb."
        )


def _neck(points: Floats, depth: float) -> tuple[float, float]:
    """How much a section narrows above a swelling, if it then stops narrowing; and how sharply."""
    bands, which = np.unique(np.rint(points[:, 2] / depth * BANDS), return_inverse=True)
    breadths = np.zeros(len(bands))
    np.maximum.at(breadths, which, points[:, 1])
    below = np.maximum.accumulate(breadths)
    necked = (breadths < 0.75 * below) & (breadths <= breadths[-1])
    necked[-1] = False
    if not necked.any():
        return 0.0, 0.0
    slopes = -np.diff(breadths) / (np.diff(bands) * depth / BANDS)
    return float((below - breadths)[necked].max()), float(slopes[necked[1:]].max())


def refuse_folded(table: NormalisedTable, sides: Sequence[Patch]) -> None:
    """A skin that doubles back on itself would still give a volume, and a wrong one."""
    shares = (np.arange(120) + 0.5) / 120
    for side in sides:
        u, v = np.interp(shares, [0, 1], side.u_knots[[0, -1]]), shares[2::5]
        areas = np.cross(side.grid(u, v, dv=1), side.grid(u, v, du=1))
        sizes = np.linalg.norm(areas, axis=-1)
        # No part of a skin faces both inboard and upward.
        facing = np.maximum(areas[..., 1], -areas[..., 2]) / np.maximum(sizes, 1e-30)
        wrong = np.where((facing < 0.02) & (areas[..., 1] < -0.1 * sizes), sizes, 0.0)
        if wrong.sum() > 0.002 * sizes.sum():
            x = side.grid(u, v)[..., 0].flat[wrong.argmax()]
            raise InputError(
                f"{table.offsets.source}: the hull folds over on itself near station "
                f"{table.station_name(x)}, where its lines cross. Check the heights there, and "
                "offsets.heights, offsets.chines and offsets.ignore."
            )


def refuse_unfair(table: NormalisedTable, misfits: Floats) -> None:
    if len(misfits) and np.quantile(misfits, 0.75) > WORST_MISFIT:
        raise InputError(
            f"{table.offsets.source}: these offsets do not lie on one fair hull: a quarter of "
            f"them are over {np.quantile(misfits, 0.75):.1%} of its length from the fairest. "
            "Check the units, the levels of the lines, and offsets.ignore."
        )
