"""A table's volume by Simpson's rule on its raw offsets, to set the loft against."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from math import nan

import numpy as np

from loftsman.analysis.simpson import integral
from loftsman.analysis.upright.integrals import immerse
from loftsman.analysis.verify.raw_sections import RawSection, raw_sections
from loftsman.analysis.verify.scans import is_scan, scan_sums
from loftsman.core.arrays import Floats
from loftsman.core.check import Check
from loftsman.geometry.hull import Hull
from loftsman.offsets.model import Cell, Offsets

TELLING = 0.02  # a check that would pass her this much wider or narrower tells nothing


@dataclass(frozen=True)
class TableVolume:
    """What a table displaces, at its own size, and how much its coarseness leaves open."""

    volume: float
    body_volume: float
    lcb: float
    uncertainty: float


def table_volume(
    offsets: Offsets, waterline: float, left_out: Collection[Cell] = ()
) -> TableVolume:
    """Simpson's rule on the raw offsets, up to a waterline at the table's own size."""
    if is_scan(offsets):
        body, keel = scan_sums(offsets, waterline), np.zeros(3)
    else:
        sections = raw_sections(offsets, waterline, left_out)
        body, keel = (
            _body(sections, waterline),
            _keel(sections, -1 if offsets.bow == "low-x" else 0),
        )
    volume, moment, uncertainty = body + keel
    lcb = float(moment / volume) if volume else nan
    return TableVolume(float(volume), float(body[0]), lcb, float(uncertainty))


def check_loft(
    offsets: Offsets,
    hull: Hull,
    waterline: float | None,
    *,
    scale: float = 1.0,
    left_out: Collection[Cell] = (),
) -> list[Check]:
    """Set a hull against the table that she was lofted from.

    `hull` and `waterline` are as built, at `scale` times the table's size. The volume is
    compared at the waterline, if there is one, and again just under the lowest point of the
    sheer, so that the topsides are seen too.
    """
    foot, sheer = hull.bounds[0, 2], hull.sheer(np.linspace(0, 1, 201))[:, 2].min()
    levels = {"displaced volume": waterline, "volume to the sheer": sheer - (sheer - foot) / 100}
    checks = []
    for name, level in levels.items():
        if level is not None:
            table = table_volume(offsets, level / scale, left_out)
            expected, tolerance = table.volume * scale**3, table.uncertainty * scale**3
            lofted = immerse(hull, level).volume
            check = Check(f"Simpson's rule: {name}", lofted, expected, tolerance, "volume")
            would_see = abs(lofted - expected) + tolerance < TELLING * lofted
            checks.append(replace(check, conclusive=would_see or not check.passed))
    return checks


def _body(sections: Sequence[RawSection], waterline: float) -> Floats:
    """Volume, moment about x = 0, and uncertainty."""
    wet = [index for index, section in enumerate(sections) if section.area > 0]
    if not wet:
        return np.zeros(3)
    inner = _in_order(sections[wet[0] : wet[-1] + 1])
    ordinates = [(section.x, section.area, section.uncertainty) for section in inner]
    past_the_table = 0.0
    for run, beyond in ((inner, sections[: wet[0]][::-1]), (inner[::-1], sections[wet[-1] + 1 :])):
        if beyond:
            ending = _ending(run[0], beyond[0], waterline)
            if (ending - run[0].x) * (beyond[0].x - inner[len(inner) // 2].x) > 0:
                ordinates.append((ending, 0.0, 0.0))
        elif len(run) > 1 and 2 * run[0].area < run[1].area:
            # The table stops while her lines are closing, so the loft may have run them out.
            past_the_table += run[0].area * abs(run[1].x - run[0].x) / 2
    x, areas, uncertainties = np.array(sorted(ordinates)).T
    return np.asarray(
        _sums(areas, x) + np.array([0, 0, np.trapezoid(uncertainties, x) + past_the_table])
    )


def _in_order(sections: Sequence[RawSection]) -> Sequence[RawSection]:
    """Without an end column that rakes so far under the hull that its centre is inboard."""
    if len(sections) > 1 and sections[0].x >= sections[1].x:
        sections = sections[1:]
    if len(sections) > 1 and sections[-1].x <= sections[-2].x:
        sections = sections[:-1]
    return sections


def _sums(areas: Floats, x: Floats) -> Floats:
    """Volume, moment and uncertainty, which is the gap between Simpson's rule and trapezoids."""
    volume = integral(areas, x)
    # Hollow ends and a full middle can cancel in the whole, so each panel is heard as well.
    panels = [slice(first, first + 3) for first in range(len(x) - 2)]
    gaps = [integral(areas[p], x[p]) - integral(areas[p], x[p], "trapezoid") for p in panels]
    uncertainty = max(abs(volume - integral(areas, x, "trapezoid")), float(np.linalg.norm(gaps)))
    return np.array([volume, x[0] * volume + integral(areas * (x - x[0]), x), uncertainty])


def _ending(wet: RawSection, dry: RawSection, waterline: float) -> float:
    """The x at which the profile leaves the water, between a wet section and the next."""
    (x0, z0), (x1, z1) = wet.foot, dry.foot
    if z1 <= waterline:
        return dry.x  # a stem with no breadth, standing in the water
    return float(x0 + (x1 - x0) * (waterline - z0) / (z1 - z0))


def _keel(sections: Sequence[RawSection], aft: int) -> Floats:
    """Volume, moment and uncertainty. `aft` is the index, 0 or -1, of the sternpost's end.

    Forward, the keel is taken to run out at the next station.
    """
    given = [(i, s.x, s.keel_area) for i, s in enumerate(sections) if s.keel_area is not None]
    if not given:
        return np.zeros(3)
    _, x, areas = np.array(given).T
    ordered = np.append(True, np.diff(np.maximum.accumulate(x)) > 0)
    sums = _sums(areas[ordered], x[ordered])
    for end, outward in ((0, -1), (-1, 1)):
        neighbour = given[end][0] + outward
        if 0 <= neighbour < len(sections):
            reach = sections[neighbour].x - x[end]
            wedge = areas[end] * abs(reach) / 2
            volume = 0.0 if end == aft else wedge
            sums += (volume, volume * (x[end] + reach / 3), wedge)
    return sums
