"""Divide the strakes into planks that will come out of the boards on offer.

Joints fall midway between frames, and are shifted by Nevins's rule: two in one frame space have
three clear planks between them, and those of neighbours are three frame spaces apart.
"""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import product

import numpy as np
import shapely
from shapely import Polygon

from loftsman.builders.common.marking import polygons
from loftsman.builders.common.squaring import square_up
from loftsman.builders.planks.skin import NIB, SCARF, Skin
from loftsman.builders.planks.spiling import spile
from loftsman.builders.planks.strakes import Strake, edges_of, widths_of
from loftsman.core.arrays import Floats
from loftsman.core.errors import InputError
from loftsman.core.units import Units

CLEAR_PLANKS, SPACES_APART = 3, 3
SHORTEST = 3  # frame spaces, of any plank that has a joint

SPARE = 0.02  # of a board's length and width, for its ends to be trimmed and its edges shot
LARGER = (1.0, 1.25, 1.6, 2.0, 3.0, 5.0)  # what the usual board may have to be widened by


@dataclass(frozen=True, eq=False)
class Run:
    """An unbroken stretch of a strake, and its joints: each a frame space and its place."""

    strake: Strake
    outline: Polygon
    joints: tuple[tuple[int, float], ...]


@dataclass(frozen=True, eq=False)
class _Choices:
    """Where a stretch of a strake might be cut. Its `stops` are as a run's joints, between its two
    ends, and `size` gives the board that is needed between any two of them.
    """

    strake: Strake
    outline: Polygon
    stops: Sequence[tuple[int, float]]
    size: Callable[[int, int], Floats]


def shift_butts(strakes: Sequence[Strake], bays: Floats, skin: Skin, units: Units) -> list[Run]:
    """`bays` are the x of the middle of each frame space, in order.

    Strakes are taken in turn, each in the most even lengths that are left to it. If that leaves one
    with none, they are tried again in regular steps. Only then is the usual board exceeded.
    """
    stretches = [
        _choices(strake, piece, bays, skin)
        for strake in strakes
        for piece in polygons(strake.outline)
    ]
    length, width = skin.board
    larger = [(length * longer, width * wider) for longer in LARGER for wider in LARGER]
    larger = larger[:1] if skin.settings.board else larger
    # One that would not come out of the board even if it had no neighbours is no test of a shift.
    least = [
        next((n for n, board in enumerate(larger) if _fewest(each, board, set()) is not None), 0)
        for each in stretches
    ]
    longest = int(length / np.diff(bays).mean()) if len(bays) > 1 else 0
    periods = range(longest - 1, max(longest - 5, 2 * SPACES_APART), -1)
    for period, reach in (*product((0, *periods), [1]), (0, len(larger))):
        runs: list[Run] = []
        for each, first in zip(stretches, least, strict=True):
            barred = _barred(runs, each.strake.number)
            tries = (
                _fewest(each, board, barred, period) for board in larger[first : first + reach]
            )
            joints = next((found for found in tries if found is not None), None)
            if joints is None and (reach == 1 or skin.settings.board):
                break
            runs.append(Run(each.strake, each.outline, joints or ()))
        else:
            return runs
    needed = each.size(0, len(each.stops) - 1)
    raise InputError(
        f"planks.board: strake {each.strake.number + 1} will not come out of boards of "
        f"{units.length(length)} by {units.shop.length(width)}, with its joints shifted from its "
        f"neighbours'. In one length it needs {units.length(needed[0])} by "
        f"{units.shop.length(needed[1])}. Give larger boards, or more planks.strakes."
    )


def _barred(runs: Sequence[Run], number: int) -> set[int]:
    """The frame spaces in which a strake may have no joint, for those of the strakes below it."""
    return {
        bay + step
        for run in runs
        if 0 < (apart := number - run.strake.number) <= CLEAR_PLANKS
        for bay, _ in run.joints
        for step in (range(1 - SPACES_APART, SPACES_APART) if apart == 1 else (0,))
    }


def _choices(strake: Strake, outline: Polygon, bays: Floats, skin: Skin) -> _Choices:
    left, _, right, _ = outline.bounds
    ring = shapely.get_coordinates(outline.exterior.segmentize((right - left) / 150))
    ring[:, 1] = np.minimum(ring[:, 1], strake.number + 1)  # the sheer strake runs on past its edge
    flat = spile(strake, outline, skin).outline(np.concatenate(strake.plain.at(ring)))
    along = np.tile(ring[:, 0], 2)

    places = np.linspace(left, right, 201)[1:-1]
    middle = np.column_stack([places, edges_of(outline, places).mean(axis=1)])
    x = np.mean(strake.plain.at(middle), axis=0)[:, 0]
    cuts = np.interp(bays, np.maximum.accumulate(x), places, np.nan, np.nan)
    within = np.flatnonzero(np.isfinite(cuts))[SHORTEST - 1 : 1 - SHORTEST]
    widths = np.interp(cuts, places, widths_of(strake.plain, outline, places))
    inner = [(int(n), float(cuts[n])) for n in within if widths[n] >= NIB * skin.thickness]
    stops = [(-SHORTEST, left), *inner, (len(bays) + SHORTEST, right)]
    overlap = SCARF * skin.thickness / 2 + (right - left) / 150

    @cache
    def size(first: int, last: int) -> Floats:
        held = flat[(along >= stops[first][1] - overlap) & (along <= stops[last][1] + overlap)]
        return np.asarray(np.ptp(square_up(held)(held), axis=0) / (1 - SPARE))

    return _Choices(strake, outline, stops, size)


def _fewest(
    choices: _Choices, board: tuple[float, float], barred: Collection[int], period: int = 0
) -> tuple[tuple[int, float], ...] | None:
    """The joints of the fewest planks, as a shortest path among the stops.

    They are as even as can be; or with a `period`, so many frame spaces long, and stepped along
    from strake to strake.
    """
    stops, end = choices.stops, len(choices.stops) - 1
    if (choices.size(0, end) <= board).all():
        return ()
    best: dict[int, tuple[tuple[int, float], tuple[int, ...]]] = {0: ((0, 0.0), ())}
    for last, (bay, place) in enumerate(stops):
        is_in_step = not period or (bay - SPACES_APART * choices.strake.number) % period == 0
        if last < end and bay in barred:
            continue
        ways = (
            (
                (count + 1 + (not is_in_step), spread + (place - stops[first][1]) ** 2),
                (*path, first),
            )
            for first, ((count, spread), path) in best.items()
            if bay - stops[first][0] >= SHORTEST and place - stops[first][1] < 1.2 * board[0]
        )
        fitting = (way for way in sorted(ways) if (choices.size(way[1][-1], last) <= board).all())
        if (way := next(fitting, None)) is not None:
            best[last] = way
    return tuple(stops[n] for n in best[end][1][1:]) if end in best else None
