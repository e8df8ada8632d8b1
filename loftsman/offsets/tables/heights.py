"""Which way a table's heights run, and the signs of those that are written without."""

from itertools import combinations

import numpy as np

from loftsman.core.arrays import Floats
from loftsman.core.errors import InputError
from loftsman.offsets.model import Heights
from loftsman.offsets.settings import MissingKeyError, TableSettings
from loftsman.offsets.tables.measuring import Run, setting_for
from loftsman.offsets.tables.roles import NamedLine, rise
from loftsman.offsets.text.labels import Kind, name_key, unknown_name

# The waterlines say on which side a point lies; fairness only settles what they leave open.
_FAIRNESS_WEIGHT = 0.05
_MOST_UNSIGNED_STATIONS = 200


def evident_sense(battens: list[NamedLine], runs: list[Run]) -> Heights:
    """The sense in which the sheer comes out above the bottom and sections widen upward."""
    sheer = next((b.z for b in battens if b.label.kind is Kind.SHEER and b.z), {})
    lower = [b.z for b in battens if b.label.kind in (Kind.RABBET, Kind.KEEL, Kind.CHINE)]
    lower += [run.values for run in runs if run.label.kind is Kind.BUTTOCK]
    gaps = [np.array(rise(sheer, line)) for line in lower]
    inverted = [float(np.mean(gap[gap != 0] < 0)) for gap in gaps if np.count_nonzero(gap) > 1]
    if inverted and min(inverted) > 0.8:
        return "down"
    is_signed = any(z < 0 for line in (sheer, *lower) for z in line.values())
    return "about-waterline" if max(inverted, default=0) > 0.3 and not is_signed else "up"


def check_order(battens: list[NamedLine], heights: dict[NamedLine, dict[str, float]]) -> None:
    """Refuse heights that put the bottom above a chine, or either above the sheer."""
    rank = {Kind.SHEER: 2, Kind.CHINE: 1, Kind.RABBET: 0, Kind.KEEL: 0}
    ranked = [batten for batten in battens if batten.label.kind in rank]
    ranked.sort(key=lambda batten: rank[batten.label.kind])
    for lower, upper in combinations(ranked, 2):
        gaps = np.array(rise(heights[upper], heights[lower]))
        if rank[lower.label.kind] < rank[upper.label.kind] and np.sum(gaps < 0) > len(gaps) / 2:
            problem = f'has "{lower.label.name}" above "{upper.label.name}" at most stations.'
            if upper.label.kind is Kind.CHINE:
                problem += " If that is right, she is a tunnel hull, which is not supported."
            problem += ' Its heights may run "down", or be unsigned: "about-waterline".'
            raise MissingKeyError("heights", problem, '"down"')


def stations_below(
    run: Run,
    breadths: dict[str, float],
    waterlines: list[tuple[float, dict[str, float]]],
    positions: dict[str, float],
    settings: TableSettings,
) -> list[str]:
    """The stations at which an unsigned line lies below the waterline, in order of x.

    A line dips below the water once, so every unbroken stretch of stations is tried.
    """
    names = sorted(run.readings, key=lambda name: positions[name])
    if (told := setting_for(run.label, settings.below)) is not None:
        return _stretch(told, names, positions)
    if run.label.kind in (Kind.SHEER, Kind.DECK):
        return []
    if len(names) > _MOST_UNSIGNED_STATIONS:
        raise InputError("has too many stations to infer signs for. Set offsets.below.")
    x = np.array([positions[name] for name in names])
    size = np.abs([run.readings[name][0].value for name in names])
    above, below = (
        np.array(
            [
                _disagreement(name, breadths.get(name, 0.0), z, waterlines)
                for name, z in zip(names, sign * size, strict=True)
            ]
        )
        for sign in (1, -1)
    )

    def cost(stretch: tuple[int, int]) -> float:
        is_below = np.zeros(len(names), dtype=bool)
        is_below[slice(*stretch)] = True
        unfairness = _unfairness(x, np.where(is_below, -size, size))
        return float(np.where(is_below, below, above).sum()) + _FAIRNESS_WEIGHT * unfairness

    stretches = [*combinations(range(len(names) + 1), 2)]
    # A level line fits as well on either side: a keel is then below, anything else above.
    if run.label.kind in (Kind.RABBET, Kind.KEEL):
        stretches.append((0, 0))
    else:
        stretches.insert(0, (0, 0))
    return names[slice(*min(stretches, key=cost))]


def _stretch(ends: tuple[str, ...], names: list[str], positions: dict[str, float]) -> list[str]:
    by_key = {name_key(name): x for name, x in positions.items()}
    for end in ends:
        if name_key(end) not in by_key:
            raise unknown_name("below", end, positions)
    bounds = [by_key[name_key(end)] for end in ends]
    return [name for name in names if bounds and min(bounds) <= positions[name] <= max(bounds)]


def _disagreement(
    station: str, y: float, z: float, waterlines: list[tuple[float, dict[str, float]]]
) -> float:
    """How far the point lies above waterlines that are wider, and below those that are narrower."""
    given = [level for level, breadths in waterlines if breadths.get(station, 0.0) > 0]
    return sum(
        max(0.0, z - level if breadths.get(station, 0.0) > y else level - z)
        for level, breadths in waterlines
        if given and (station in breadths or level < min(given))
    )


def _unfairness(x: Floats, z: Floats) -> float:
    """The line's total bending, plus any hogging: a hull's lines sag between their ends."""
    if len(x) < 3:
        return 0.0
    spans = np.maximum(np.diff(x), 1e-9)
    bending = np.abs(np.diff(np.diff(z) / spans)).sum() * spans.mean()
    return float(bending + max(0.0, z[1:-1].mean() - (z[0] + z[-1]) / 2))
