"""Volume, centres and areas from the hull's own patches, by the divergence theorem.

The fields are chosen so that neither the waterplane nor the centre plane has to be
integrated over: the wet half of the shell is enough. Its mirror image doubles it.
"""

from dataclasses import dataclass
from math import nan

import numpy as np

from loftsman.analysis.upright.quadrature import wet_surface
from loftsman.core.arrays import Floats
from loftsman.geometry.closing import COINCIDENT
from loftsman.geometry.hull import Hull

_ZOOMS, _ZOOM_POINTS = 10, 9


@dataclass(frozen=True, eq=False)
class Immersion:
    """What lies under a level, both sides of the boat, in hull axes.

    Centres are (x, z), and are not numbers where there is nothing to have one. The
    waterplane's inertias are about its own centre. `waterline` is points (x, y) along one
    side of it, in order of x.
    """

    volume: float
    keel_volume: float
    centre: tuple[float, float]
    wetted_area: float
    lateral_area: float
    lateral_centre: tuple[float, float]
    waterplane_area: float
    waterplane_centre: float
    transverse_inertia: float
    longitudinal_inertia: float
    waterline: Floats


def immerse(hull: Hull, level: float) -> Immersion:
    """Integrate over all of the hull that is below a level. A face at the level is dry."""
    wet = {patch: wet_surface(patch, level, COINCIDENT * hull.length) for patch in hull.patches}
    points = np.concatenate([part.points for part in wet.values()])
    areas = np.concatenate([part.areas for part in wet.values()])
    waterline = np.concatenate([part.waterline[:, :2] for part in wet.values()])

    wetted = np.linalg.norm(areas, axis=1).sum()
    keel = None if hull.keel is None else wet[hull.keel]
    below_rabbet = 0.0 if keel is None else 2 * keel.points[:, 1] @ keel.areas[:, 1]
    if hull.appendages:
        from loftsman.analysis.upright.appendages import added_surface  # which loads mesh booleans

        more = added_surface(hull, level)
        points, areas = np.concatenate([points, more.points]), np.concatenate([areas, more.areas])
        wetted += np.linalg.norm(more.areas, axis=1) @ more.wetting
        below_rabbet += 2 * more.points[:, 1] @ more.areas[:, 1]
        # A rudder is no part of the waterline's length, unless the hull is clear of the water.
        waterline = waterline if len(waterline) else more.waterline
    x, y, z = points.T

    # Each element of the shell is the end of a prism that reaches across to its mirror
    # image, and of another that reaches up to the waterplane.
    lateral = areas[:, 1]
    volumes = 2 * y * lateral
    waterplane = -2 * areas[:, 2]
    flotation = _mean(x, waterplane)
    return Immersion(
        volume=float(volumes.sum()),
        keel_volume=float(below_rabbet),
        centre=(_mean(x, volumes), _mean(z, volumes)),
        wetted_area=float(2 * wetted),
        lateral_area=float(lateral.sum()),
        lateral_centre=(_mean(x, lateral), _mean(z, lateral)),
        waterplane_area=float(waterplane.sum()),
        waterplane_centre=flotation,
        transverse_inertia=float(y**2 @ waterplane),
        longitudinal_inertia=float((x - flotation) ** 2 @ waterplane),
        waterline=waterline[np.argsort(waterline[:, 0], kind="stable")],
    )


def whole_volume(hull: Hull) -> float:
    """The volume of the closed hull, up to her deck."""
    return immerse(hull, float(hull.bounds[1, 2]) + hull.length).volume


def lowest_point(hull: Hull) -> float:
    """The least z of the hull, closer than `Hull.bounds` has it.

    By a grid search, repeated on a finer grid about its best point.
    """
    lowest = min([float(hull.bounds[0, 2]), *(lowest_point(a.body) for a in hull.appendages)])
    for patch in hull.patches:
        if patch.poles[..., 2].min() >= lowest:
            continue
        u, v = (
            np.unique(np.linspace(breaks[:-1], breaks[1:], _ZOOM_POINTS))
            for breaks in (patch.u_breaks, patch.v_breaks)
        )
        for _ in range(_ZOOMS):
            heights = patch.grid(u, v)[..., 2]
            row, column = divmod(int(heights.argmin()), len(v))
            u, v = _around(u, row), _around(v, column)
        lowest = min(lowest, float(heights.min()))
    return lowest


def _around(samples: Floats, index: int) -> Floats:
    near = samples[max(index - 1, 0) : index + 2]
    return np.linspace(near[0], near[-1], _ZOOM_POINTS)


def _mean(values: Floats, weights: Floats) -> float:
    total = weights.sum()
    return float(values @ weights / total) if total else nan
