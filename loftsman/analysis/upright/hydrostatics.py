"""A hull's upright hydrostatics: at a waterline, for a weight, or over a range of draughts."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.optimize import brentq

from loftsman.analysis.upright.areas import AreaCurve, area_curve
from loftsman.analysis.upright.integrals import immerse, lowest_point, whole_volume
from loftsman.core.arrays import Floats
from loftsman.core.errors import InputError
from loftsman.core.units import Units
from loftsman.geometry.closing import COINCIDENT
from loftsman.geometry.hull import Hull
from loftsman.geometry.meshes.mesh import Mesh
from loftsman.geometry.meshes.triangulation import triangulate

ENTRY = (0.01, 0.05)  # of the waterline, from forward: the chord that gives the angle of entry
METRIC = Units()


@dataclass(frozen=True)
class Hydrostatics:
    """In metres, kilograms and degrees. docs/hydrostatics.md defines each figure.

    `waterline`, `lcb`, `vcb`, `lcf` and the other places are in hull axes. `draught`, `kb`,
    `km_t` and `km_l` are measured up from the hull's lowest point.
    """

    waterline: float
    density: float
    volume: float
    body_volume: float
    displacement: float
    lcb: float
    vcb: float
    lcf: float
    waterplane_area: float
    wetted_area: float
    lwl: float
    bwl: float
    draught: float
    freeboard: float
    waterline_forward: float
    waterline_aft: float
    inertia_t: float
    inertia_l: float
    kb: float
    bm_t: float
    bm_l: float
    km_t: float
    km_l: float
    weight_to_immerse: float
    moment_to_trim: float
    cb: float
    cp: float
    cm: float
    cw: float
    entry_angle: float
    lateral_area: float
    lateral_x: float
    lateral_z: float
    area_curve: AreaCurve

    def along_waterline(self, x: float) -> float:
        """How far aft a place is, as a fraction of the waterline: as designers quote the LCB."""
        return (x - self.waterline_forward) / (self.waterline_aft - self.waterline_forward)


def at_waterline(
    hull: Hull,
    waterline: float,
    density: float,
    *,
    key: str = "offsets.waterline",
    units: Units = METRIC,
) -> Hydrostatics:
    """Floating level with the water at this z. `key` and `units` are for the error message."""
    mesh, lowest = _survey(hull)
    foot, highest = float(mesh.vertices[:, 2].min()), float(hull.bounds[1, 2])
    tiny = COINCIDENT * hull.length
    wet = immerse(hull, waterline) if foot + tiny < waterline <= highest + tiny else None
    if wet is None or wet.waterplane_area <= tiny * hull.length:
        raise InputError(
            f"{key}: a waterline at {units.length(waterline)} is clear of the hull, which as "
            f"built reaches from {units.length(lowest)} to {units.length(highest)} above the base."
        )
    x, y = wet.waterline.T
    forward, aft = (float(x[0]), float(x[-1]))[:: 1 if hull.bow == "low-x" else -1]
    lwl, bwl, draught = abs(aft - forward), 2 * float(y.max()), waterline - lowest
    bm_t, bm_l = wet.transverse_inertia / wet.volume, wet.longitudinal_inertia / wet.volume
    kb = wet.centre[1] - lowest
    curve = area_curve(mesh, waterline)
    return Hydrostatics(
        waterline=waterline,
        density=density,
        volume=wet.volume,
        body_volume=wet.volume - wet.keel_volume,
        displacement=density * wet.volume,
        lcb=wet.centre[0],
        vcb=wet.centre[1],
        lcf=wet.waterplane_centre,
        waterplane_area=wet.waterplane_area,
        wetted_area=wet.wetted_area,
        lwl=lwl,
        bwl=bwl,
        draught=draught,
        freeboard=_lowest_sheer(hull) - waterline,
        waterline_forward=forward,
        waterline_aft=aft,
        inertia_t=wet.transverse_inertia,
        inertia_l=wet.longitudinal_inertia,
        kb=kb,
        bm_t=bm_t,
        bm_l=bm_l,
        km_t=kb + bm_t,
        km_l=kb + bm_l,
        weight_to_immerse=density * wet.waterplane_area,
        moment_to_trim=density * wet.longitudinal_inertia / lwl,
        cb=wet.volume / (lwl * bwl * draught),
        cp=wet.volume / (lwl * curve.greatest),
        cm=curve.greatest / (bwl * draught),
        cw=wet.waterplane_area / (lwl * bwl),
        entry_angle=_entry_angle(wet.waterline, forward, aft),
        lateral_area=wet.lateral_area,
        lateral_x=wet.lateral_centre[0],
        lateral_z=wet.lateral_centre[1],
        area_curve=curve,
    )


def for_mass(
    hull: Hull, mass: float, density: float, *, key: str = "loading.mass", units: Units = METRIC
) -> Hydrostatics:
    """Floating level at this weight. `key` and `units` are for the error message.

    The waterline is found by Brent's method.
    """
    most = density * whole_volume(hull)
    if not 0 < mass < most:
        raise InputError(
            f"{key}: she cannot float at {units.mass(mass)}. Give a weight above nothing and "
            f"below {units.mass(most)}, which would put her deck under."
        )
    waterline = brentq(
        lambda level: density * immerse(hull, level).volume - mass,
        lowest_point(hull),
        hull.bounds[1, 2] + np.ptp(hull.bounds[:, 2]) / 100,
        xtol=1e-12 * hull.length,
    )
    return at_waterline(hull, float(waterline), density, key=key, units=units)


def over_draughts(hull: Hull, density: float, count: int = 12) -> tuple[Hydrostatics, ...]:
    """At even steps of draught, the last of which brings the water to the sheer."""
    levels = np.linspace(_survey(hull)[1], _lowest_sheer(hull), count + 1)[1:]
    return tuple(at_waterline(hull, level, density) for level in levels.tolist())


@lru_cache(maxsize=2)
def _survey(hull: Hull) -> tuple[Mesh, float]:
    """What every waterline of a hull needs: a mesh for her sections, and her lowest point."""
    return triangulate(hull), lowest_point(hull)


def _lowest_sheer(hull: Hull) -> float:
    return float(hull.sheer(np.linspace(0, 1, 2001))[:, 2].min())


def _entry_angle(waterline: Floats, forward: float, aft: float) -> float:
    """`waterline` is (n, 2): x and y, in order of x."""
    x = forward + (aft - forward) * np.array(ENTRY)
    near, far = np.interp(x, waterline[:, 0], waterline[:, 1])
    return float(np.degrees(np.arctan2(far - near, np.ptp(x))))
