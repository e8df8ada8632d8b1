"""Stretch a hull, shift her sections, and bring her to a displacement, in that order."""

import numpy as np

from loftsman.analysis.upright.hydrostatics import at_waterline
from loftsman.analysis.variation.sections import wave_form, with_sections_shifted
from loftsman.analysis.variation.settings import VarySettings
from loftsman.core.errors import InputError
from loftsman.core.units import Units
from loftsman.geometry.hull import Hull

FURTHEST = 5.0  # times, either way: past this she is another boat, and the key is likely a slip


def vary_hull(
    hull: Hull, settings: VarySettings, water: float, units: Units
) -> tuple[Hull, list[str]]:
    """The hull as `settings` would have her, and notes of what that took."""
    factors = np.ones(3)
    for axis, key in enumerate(("length", "beam", "depth")):
        how, value = getattr(settings, key) or ("times", 1.0)
        size = float(np.ptp(hull.bounds[:, axis]))
        factors[axis] = value if how == "times" else value / size
        if not 1 / FURTHEST <= factors[axis] <= FURTHEST:
            raise InputError(
                f"vary.{key}: it can be stretched from {units.length(size / FURTHEST)} to "
                f"{units.length(size * FURTHEST)}. For a model, set hull.scale."
            )
    hull, notes = hull.mapped(factors), []
    if settings.cp or settings.lcb or settings.curve:
        hull = with_sections_shifted(hull, "vary", settings.cp, settings.lcb, bool(settings.curve))
    if settings.curve:
        afloat = at_waterline(hull, hull.waterline or 0.0, water)
        curve = afloat.area_curve
        wanted = wave_form(afloat.cp)(np.array([afloat.along_waterline(x) for x in curve.x]))
        worst = np.abs(np.divide(curve.areas, curve.greatest) - wanted).max()
        notes.append(
            f"Her curve of areas is within {worst:.1%} of the greatest of Skene's (vary.curve)."
        )
    if settings.displacement is not None:
        free = np.array([False, settings.beam is None, settings.depth is None])
        now = at_waterline(hull, hull.waterline or 0.0, water).displacement
        factor, reach = (settings.displacement / now) ** (1 / free.sum()), FURTHEST ** free.sum()
        if not 1 / FURTHEST <= factor <= FURTHEST:
            raise InputError(
                f"vary.displacement: she can be brought to between {units.mass(now / reach)} and "
                f"{units.mass(now * reach)}. For a model, set hull.scale."
            )
        hull = hull.mapped(np.where(free, factor, 1.0))
        which = " and ".join(np.array(["", "beam", "depth"])[free])
        notes.append(
            f"To reach her displacement, her {which} went by {factor:.4f} (vary.displacement)."
        )
    return hull, notes
