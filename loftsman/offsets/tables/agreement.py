"""The spacing at which numbered waterlines and buttocks describe the same sections."""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from loftsman.core.arrays import Floats
from loftsman.core.units import INCH
from loftsman.offsets.text.notation import Notation

# A line's count of spaces, and its offsets by station.
Counted: TypeAlias = list[tuple[float, dict[str, float]]]

_ROUND_INCHES = np.array(
    [0.5, 0.75, 1, 1.5, 2, 2.5, 3, 4, 4.5, 5, 6, 7, 7.5, 8, 9, 10, 12, 14, 15, 16, 18, 20, 21, 24]
)
_ROUND_FEET = np.array([2.5, 3, 4, 5, 6, 8, 10])
_ROUND_METRES = np.outer([0.01, 0.1, 1], [1, 1.2, 1.25, 1.5, 1.75, 2, 2.5, 3, 3.5, 4, 5, 6, 7.5, 8])
_FEWEST_CROSSINGS = 6
_CLOSE = 0.08  # the misfit that still counts as agreement, in waterline spaces
_DECISIVE = 2.0  # how many times worse every other spacing must fit


@dataclass(frozen=True)
class Fit:
    """Waterline n stands at z = `base` + n * `rise`, and buttock n at y = n * `step`."""

    base: float
    rise: float
    step: float
    misfit: float


def fit_spacing(
    waterlines: Counted,
    buttocks: Counted,
    rise: float | None,
    step: float | None,
    anchor: tuple[float, float] | None,
    notation: Notation,
) -> Fit | None:
    """The round spacings that fit decisively best, or None.

    `rise` and `step` are kept if given, as is `anchor`, one waterline's count and z.
    """
    if len(waterlines) < 2 or not buttocks:
        return None
    inches = np.concatenate([_ROUND_INCHES, 12 * _ROUND_FEET])
    figures = _ROUND_METRES.ravel() if notation.is_metric else inches * INCH
    sections = _sections(waterlines)
    fits = []
    for trial_step in figures if step is None else [step]:
        counts, heights = _crossings(sections, buttocks, trial_step)
        if len(counts) < _FEWEST_CROSSINGS or np.ptp(counts) == 0:
            continue
        for trial_rise in figures if rise is None else [rise]:
            bases = heights - trial_rise * counts
            if anchor is None:
                base = _round_base(float(np.median(bases)), trial_rise, notation)
            else:
                base = anchor[1] - trial_rise * anchor[0]
            misfit = float(np.quantile(np.abs(bases - base), 0.75))
            fits.append(Fit(float(base), float(trial_rise), float(trial_step), misfit))
    if not fits:
        return None
    best, *others = sorted(fits, key=lambda fit: fit.misfit)
    space = best.rise * float(np.median(np.diff(sorted(count for count, _ in waterlines))))
    is_decisive = all(other.misfit > _DECISIVE * best.misfit for other in others)
    return best if is_decisive and best.misfit < _CLOSE * space else None


def _round_base(base: float, rise: float, notation: Notation) -> float:
    """The base as a whole number of spaces, or else of inches or centimetres, if it nearly is."""
    small = 0.01 if notation.is_metric else INCH
    for unit in (rise, small):
        if abs(base - unit * round(base / unit)) < min(_CLOSE * rise, 0.4 * small):
            return unit * round(base / unit)
    return notation.resolution * round(base / notation.resolution)


def _sections(waterlines: Counted) -> dict[str, Floats]:
    """Each station's (count, half-breadth) points, as far up as the section widens."""
    sections = {}
    for name in {name for _, offsets in waterlines for name in offsets}:
        points = np.array(sorted((n, at[name]) for n, at in waterlines if at.get(name, 0.0) > 0))
        if len(points) > 1:
            narrowing = np.flatnonzero(np.diff(points[:, 1]) <= 0)
            sections[name] = _rounded(points[: narrowing[0] + 1] if len(narrowing) else points)
    return sections


def _rounded(points: Floats) -> Floats:
    """The polyline with a point added on the curve in each span, by the four-point rule."""
    if len(points) < 3:
        return points
    before, after = (3 * end[0] - 3 * end[1] + end[2] for end in (points, points[::-1]))
    padded = np.vstack([before, points, after])
    middles = (9 * (padded[1:-2] + padded[2:-1]) - padded[:-3] - padded[3:]) / 16
    middles = np.clip(middles, points[:-1], points[1:])
    return np.insert(points, np.arange(1, len(points)), middles, axis=0)


def _crossings(sections: dict[str, Floats], buttocks: Counted, step: float) -> Floats:
    """Where each buttock cuts each section: the waterline count there, and the table's z."""
    crossings = [
        (np.interp(count * step, section[:, 1], section[:, 0]), z)
        for count, heights in buttocks
        for name, z in heights.items()
        if (section := sections.get(name)) is not None
        and section[0, 1] <= count * step <= section[-1, 1]
    ]
    return np.array(crossings).reshape(-1, 2).T
