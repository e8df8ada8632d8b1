"""Slide a hull's sections fore and aft, without changing any of them."""

from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise

import numpy as np

from loftsman.core.arrays import Floats
from loftsman.geometry.closing import Crowns, close_hull, crowns_of
from loftsman.geometry.hull import Hull
from loftsman.geometry.patch import Patch, greville, spaced_among, subcurve

SPANS = 16


def shift_sections(hull: Hull, move: Callable[[Floats], Floats]) -> Hull:
    """The hull whose section at x is now at x + move(x). They must keep their order."""
    along = spaced_among(hull.strakes[0].u_breaks, SPANS)

    def slid(side: Patch) -> Patch:
        side = side.refined(along, along[:0])
        x = side.grid(greville(side.u_knots), greville(side.v_knots))[..., :1]
        moves = side.passing(np.concatenate([move(x), 0 * x, 0 * x], axis=-1)).poles
        poles = side.poles + moves
        for end in (0, -1):
            if np.ptp(poles[end], axis=0).max() < 1e-12 * hull.length:
                poles[end] = poles[end, -1]
        return replace(side, poles=poles)

    strakes = [slid(strake) for strake in hull.strakes]
    for below, above in pairwise(strakes):
        above.poles[:, 0] = below.poles[:, -1]
    keel = None if hull.keel is None else slid(hull.keel)
    if keel is not None:
        top = subcurve(strakes[0].edge("lower"), *keel.u_knots[[0, -1]]).c
        keel.poles[:] += (top - keel.poles[:, -1])[:, None]

    crowns, was = crowns_of(hull), np.linspace(hull.bounds[0, 0], hull.bounds[1, 0], 2001)

    def rise(sheer: Floats) -> Floats:
        return crowns.deck(
            np.column_stack([np.interp(sheer[:, 0], was + move(was), was), sheer[:, 1:]])
        )

    closed = close_hull(strakes, keel, Crowns(rise, crowns.radii))
    return replace(hull, strakes=closed.strakes, keel=closed.keel, closures=closed.closures)
