"""Lofts that are no hull at all, refused by their place."""

from collections.abc import Sequence

import numpy as np

from loftsman.core.arrays import Floats
from loftsman.core.errors import InputError
from loftsman.geometry.patch import Patch
from loftsman.geometry.reading.table import NormalisedTable

WORST_MISFIT = 4e-3  # for three points in four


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
