"""How a hull's buoyancy moves as she heels: the wedges, and Turner's metacentric shelf.

The methods are those of Daniels and Tucker's "Model Sailing Craft". She is heeled two ways:
pivoted, as they do it, about the line where her waterplane meets her centre plane; and
re-floated, at the same trim but risen until she displaces what she did upright.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import shapely

from loftsman.analysis.heeled.floating import (
    FloatingBody,
    Immersed,
    cut_by_water,
    find_sinkage,
    find_sinkage_and_trim,
)
from loftsman.core.arrays import Floats
from loftsman.geometry.meshes.mesh import Mesh
from loftsman.geometry.meshes.slices import section_at

SECTIONS = 100
HEELS = (0.0, 5.0, 10.0, 15.0, 20.0, 25.0, 30.0, 35.0, 40.0)
SLIGHT_LOBE = 0.02  # of all the lobes together
STRAIGHT = 1e-4  # of her beam: an axis that strays less than this, on average, is straight


@dataclass(frozen=True)
class Wedges:
    """One way of heeling her. `areas`, `in_areas` and `out_areas` are of each section.

    `shift` is how far aft her centre of buoyancy has gone. A wedge's `x` is of its centre.
    """

    volume: float
    shift: float
    in_volume: float
    out_volume: float
    in_x: float | None
    out_x: float | None
    areas: tuple[float, ...]
    in_areas: tuple[float, ...]
    out_areas: tuple[float, ...]


@dataclass(frozen=True)
class Shelf:
    """`moments` are of each section's area about the mean axis, positive to leeward.

    `lobes` are the areas under that curve, from forward. `mismatch` is the difference of the
    end ones over their sum, where they lie on one side.
    """

    moments: tuple[float, ...]
    lobes: tuple[float, ...]
    form: Literal["straight", "bowed", "crossed"]
    mismatch: float | None


@dataclass(frozen=True)
class Shifts:
    """At each heel: how far aft her buoyancy goes, either way, and what she does about it.

    `gain` is the share of her volume that pivoting adds, and `rise` how far she lifts to lose
    it. `trim` is by the stern, once she is free to trim.
    """

    heel: tuple[float, ...]
    pivoted: tuple[float, ...]
    refloated: tuple[float, ...]
    gain: tuple[float, ...]
    rise: tuple[float, ...]
    trim: tuple[float, ...]


@dataclass(frozen=True)
class Balance:
    """At one `heel`, with sections at `x`; and `shifts`, over a range of heels."""

    heel: float
    x: tuple[float, ...]
    upright_areas: tuple[float, ...]
    pivoted: Wedges
    refloated: Wedges
    shelf: Shelf
    shifts: Shifts


def heeled_balance(mesh: Mesh, waterline: float, heel: float, aft: int) -> Balance:
    """`aft` is 1 if x runs aft, and -1 if it runs forward."""
    body, pivot = FloatingBody.of(mesh), np.array([0.0, 0.0, waterline])
    start, stop = mesh.vertices[:, 0].min(), mesh.vertices[:, 0].max()
    step = float(stop - start) / SECTIONS
    x = start + step * (np.arange(SECTIONS) + 0.5)
    sections = np.array([section_at(mesh, 0, each) for each in x.tolist()], dtype=object)
    upright = cut_by_water(body, 0.0, 0.0, pivot)
    level = shapely.intersection(sections, _water(upright, body))

    def wedges(afloat: Immersed) -> Wedges:
        wet = shapely.intersection(sections, _water(afloat, body))
        gained = shapely.area(shapely.difference(wet, _water(upright, body)))
        lost = shapely.area(shapely.difference(level, _water(afloat, body)))
        return Wedges(
            volume=afloat.volume,
            shift=_shift(upright, afloat, aft),
            in_volume=step * float(gained.sum()),
            out_volume=step * float(lost.sum()),
            in_x=float(x @ gained / gained.sum()) if gained.any() else None,
            out_x=float(x @ lost / lost.sum()) if lost.any() else None,
            areas=tuple(shapely.area(wet).tolist()),
            in_areas=tuple(gained.tolist()),
            out_areas=tuple(lost.tolist()),
        )

    pivoted = cut_by_water(body, heel, 0.0, pivot)
    heeled = shapely.intersection(sections, _water(pivoted, body))
    areas, to_leeward = shapely.area(heeled), np.zeros(SECTIONS)
    centres = shapely.get_coordinates(shapely.centroid(heeled[areas > 0]))
    to_leeward[areas > 0] = centres @ pivoted.axes[1, 1:]
    return Balance(
        heel=heel,
        x=tuple(x.tolist()),
        upright_areas=tuple(shapely.area(level).tolist()),
        pivoted=wedges(pivoted),
        refloated=wedges(find_sinkage(body, upright.volume, heel, 0.0, pivoted)),
        shelf=shelf(areas, to_leeward, step, float(np.ptp(mesh.vertices[:, 1])), aft),
        shifts=_shifts(body, upright, pivot, aft),
    )


def shelf(areas: Floats, to_leeward: Floats, step: float, beam: float, aft: int) -> Shelf:
    """From the heeled sections' areas and the places of their centres, `step` apart.

    Both are (n,).
    """
    moments = areas * (to_leeward - areas @ to_leeward / areas.sum())
    curve, whole = tuple(moments.tolist()), float(np.abs(moments).sum())
    if whole <= STRAIGHT * beam * areas.sum():
        return Shelf(curve, (), "straight", None)
    runs = _summed_runs(moments[::aft])
    lobes = step * _summed_runs(runs[np.abs(runs) >= min(SLIGHT_LOBE * whole, np.abs(runs).max())])
    fore, after = float(lobes[0]), float(lobes[-1])
    if fore * after < 0:
        return Shelf(curve, tuple(lobes.tolist()), "crossed", None)
    return Shelf(curve, tuple(lobes.tolist()), "bowed", abs((fore - after) / (fore + after)))


def _summed_runs(values: Floats) -> Floats:
    """The sum of each run of values that have one sign."""
    values = values[values != 0]
    return np.add.reduceat(values, np.flatnonzero(np.diff(np.sign(values), prepend=0)))


def _shifts(body: FloatingBody, upright: Immersed, pivot: Floats, aft: int) -> Shifts:
    # A property of her lines alone, so her weight is put at her upright centre of buoyancy.
    gravity = (float(upright.buoyancy[0]), 0.0, float(upright.buoyancy[2]))
    rows = [(0.0,) * 5]
    for heel in HEELS[1:]:
        pivoted = cut_by_water(body, heel, 0.0, pivot)
        refloated = find_sinkage(body, upright.volume, heel, 0.0, pivoted)
        rows.append(
            (
                _shift(upright, pivoted, aft),
                _shift(upright, refloated, aft),
                pivoted.volume / upright.volume - 1,
                float(refloated.height_of(pivot)),
                -aft * find_sinkage_and_trim(body, upright.volume, gravity, heel, refloated).trim,
            )
        )
    return Shifts(HEELS, *zip(*rows, strict=True))


def _shift(upright: Immersed, heeled: Immersed, aft: int) -> float:
    return aft * float(heeled.buoyancy[0] - upright.buoyancy[0])


def _water(afloat: Immersed, body: FloatingBody) -> shapely.Polygon:
    """All that is under water, in the (y, z) of any section, when she has no trim."""
    corners = 2 * body.length * np.array([[-1, 0], [-1, -1], [1, -1], [1, 0]])
    return shapely.Polygon(afloat.flotation[1:] + corners @ afloat.axes[1:, 1:])
