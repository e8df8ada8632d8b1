"""A round-bilge hull from particulars, in the order that Skene designs one.

Profile, sheer and deck line come first. The midsection is then drawn to the area that the
displacement and prismatic call for, and the other sections are shifted to suit.
"""

from dataclasses import replace

import numpy as np
from scipy.optimize import least_squares

from loftsman.analysis.upright.hydrostatics import at_waterline
from loftsman.analysis.variation.sections import with_sections_shifted
from loftsman.core.arrays import Floats
from loftsman.core.errors import InputError
from loftsman.core.units import Units
from loftsman.geometry.hull import Hull
from loftsman.geometry.parametric.round_bilge import Outline, outline_of, round_hull
from loftsman.geometry.parametric.settings import YachtSettings

FIRMNESS, HOLLOW = (1.3, 14.0), (0.45, 3.5)  # the range of midsections that can be drawn
STATIONS = 10  # spaces on the waterline


def draw_yacht(
    settings: YachtSettings, camber: float | None, water: float, units: Units
) -> tuple[Hull, tuple[str, ...]]:
    volume = settings.displacement / water
    area = volume / (settings.cp * settings.lwl)
    outline, notes = outline_of(settings, area, camber or 0.0, units)
    wanted = area
    for _ in range(2):  # the second time, allowing for how the first came out
        firmness, hollow = _midsection(outline, wanted, settings, units).tolist()
        hull = round_hull(outline, firmness, hollow, camber or 0.0)
        greatest = at_waterline(hull, outline.waterline, water).area_curve.greatest
        wanted *= area / greatest
    hull = with_sections_shifted(hull, "yacht", volume / (greatest * settings.lwl), settings.lcb)

    space = settings.lwl / STATIONS
    numbers = range(
        -int(outline.forward / space - 0.2),
        int((outline.length - outline.forward) / space - 0.2) + 1,
    )
    stations = [(str(n), outline.forward + n * space) for n in numbers]
    return replace(hull, stations=(("Stem", 0.0), *stations, ("Transom", outline.length))), notes


def _midsection(outline: Outline, area: float, settings: YachtSettings, units: Units) -> Floats:
    """The firmness of bilge and hollow of garboard that give her greatest section and beam.

    The two are found together by bounded nonlinear least squares.
    """
    x = outline.forward + settings.lwl * np.linspace(0.3, 0.8, 101)[:, None]
    shares = (np.arange(400) + 0.5) / 400
    depths = outline.waterline - outline.rabbet(x)
    heights = np.append(shares, 1) * depths / (outline.sheer(x) - outline.rabbet(x))

    def figures(shape: Floats) -> Floats:
        breadths = outline.breadth(x, heights, *shape.tolist())
        areas = 2 * (breadths[:, :-1] * depths).mean(axis=1) + outline.keel_area(x[:, 0])
        return np.array([areas.max(), 2 * breadths[:, -1].max()])

    wanted = np.array([area, outline.waterline_beam])
    found = least_squares(
        lambda s: figures(s) / wanted - 1, [4, 1.2], bounds=np.transpose([FIRMNESS, HOLLOW])
    )
    if np.abs(found.fun).max() < 2e-4:
        return np.asarray(found.x)
    reached = []
    for hollow in HOLLOW[::-1]:
        fit = least_squares(
            lambda s, h=hollow: figures(np.append(s, h))[1] / wanted[1] - 1, [4], bounds=FIRMNESS
        )
        reached.append(figures(np.append(fit.x, hollow)))
    if min(abs(beam / wanted[1] - 1) for _, beam in reached) > 2e-4:
        raise InputError(
            f"yacht.waterline_beam: her sections cannot come to {units.length(wanted[1])} on the "
            f"waterline. The nearest is {units.length(reached[0][1])}."
        )
    least, most = (units.mass(settings.displacement * a / area) for a, _ in reached)
    raise InputError(
        f"yacht.displacement: with this beam, body draught and Cp she can displace from {least} to "
        f"{most}. Change one of those, or leave yacht.body_draught out."
    )
