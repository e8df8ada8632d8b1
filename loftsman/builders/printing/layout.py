"""Where to cut a hull so that every piece fits the bed.

She is cut into equal lengths. A length whose section is too big is cut into columns, and a
column into tiers. Seen end on those cuts are lines, so they are sought on flat outlines.
"""

import math
from bisect import insort
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, pairwise

import numpy as np
import shapely

from loftsman.builders.printing.bed import ROUNDING, turn_to_fit
from loftsman.core.arrays import Floats
from loftsman.core.errors import InputError
from loftsman.geometry.meshes.mesh import Mesh
from loftsman.geometry.meshes.slices import section_at, slab_outline

MOST_SEGMENTS = 200
MOST_DIVISIONS = 16  # of one section, each way
AWKWARD = 1.6  # a segment that must lie where it wants support is as bad as this many that do not


@dataclass(frozen=True, eq=False)
class SegmentJoint:
    """Where two cells meet: the plane square to `axis` at `level`, within the (2, 3) `bounds`."""

    axis: int
    level: float
    bounds: Floats


@dataclass(frozen=True, eq=False)
class Layout:
    """`cells` are boxes of shape (2, 3) that share all space. Their outer bounds are infinite."""

    cells: tuple[Floats, ...]
    cost: float

    @property
    def joints(self) -> list[SegmentJoint]:
        found = []
        for one, other in combinations(self.cells, 2):
            low, high = np.maximum(one[0], other[0]), np.minimum(one[1], other[1])
            if (low < high).sum() == 2 and (low == high).any():
                axis = int(np.argmax(low == high))
                found.append(SegmentJoint(axis, float(low[axis]), np.array([low, high])))
        return found


def layouts(
    solid: Mesh, hollow: Mesh | None, reach: float, bed: Floats, on_back: bool
) -> Iterator[Layout]:
    """Ways to cut a solid, less its hollow, the best first.

    Flanges may later stand as far as `reach` into the hollow. A segment prints well
    standing on end; with `on_back` it prints as well lying on its side.
    """
    start, stop = solid.vertices[:, 0].min(), solid.vertices[:, 0].max()
    spans = (*bed, np.hypot(*bed[:2]), 0.85 * np.hypot(*bed[:2]))
    fewest = {math.ceil((stop - start - ROUNDING) / span) for span in spans}
    counts = {least + more for least in fewest for more in range(3)}
    waiting: list[Layout] = []
    given = False
    for count in [*sorted(n for n in counts if n <= MOST_SEGMENTS), None]:
        # No layout costs less than its number of lengths, so these cannot now be bettered.
        while waiting and (count is None or waiting[0].cost <= count):
            given = True
            yield waiting.pop(0)
        if count is not None:
            room = _BedFit((stop - start) / count, bed, on_back)
            if layout := _layout(solid, hollow, reach, _levels(start, stop, count), room):
                insort(waiting, layout, key=lambda layout: layout.cost)
    if not given:
        raise InputError(
            f"A hull {stop - start:.3g} m long would take more than {MOST_SEGMENTS} segments on "
            "this bed. Give a larger print.bed, or a smaller hull.scale."
        )


@dataclass(frozen=True, eq=False)
class _BedFit:
    """The bed, as it is for pieces of one length."""

    length: float
    bed: Floats
    on_back: bool

    def cost(self, profile: shapely.Geometry) -> float:
        """What it costs to print whatever has this outline end on; infinite if it will not fit."""
        pieces = [piece for piece in shapely.get_parts(profile) if piece.area > 0]
        return sum(self._cost(shapely.get_coordinates(piece.convex_hull)) for piece in pieces)

    def _cost(self, outline: Floats) -> float:
        width, depth = np.ptp(outline, axis=0)
        strip = np.array([[0, 0], [self.length, 0], [self.length, 1], [0, 1]])
        for height, footprint, cost in (
            (self.length, outline, 1.0),
            (width, strip * [1, depth], 1.0 if self.on_back else AWKWARD),
            (depth, strip * [1, width], AWKWARD),
        ):
            if height <= self.bed[2] + ROUNDING and turn_to_fit(footprint, self.bed) is not None:
                return cost
        return math.inf


def _layout(
    solid: Mesh, hollow: Mesh | None, reach: float, levels: list[float], room: _BedFit
) -> Layout | None:
    """The cheapest layout with these cuts across her; none if it has too many cells."""
    cells, cost = [], 0.0
    for low, high in pairwise(levels):
        profile = slab_outline(solid, 0, low, high)
        if hollow is not None and math.isfinite(high - low):
            sections = [section_at(hollow, 0, x) for x in np.linspace(low, high, 5)]
            profile -= shapely.intersection_all(sections).buffer(-reach, quad_segs=2)
        boxes, price = _divided(profile, room)
        cells += [np.column_stack([[low, high], box]) for box in boxes]
        cost += price
        if len(cells) > MOST_SEGMENTS or math.isinf(cost):
            return None
    return Layout(tuple(cells), cost)


def _divided(profile: shapely.Geometry, room: _BedFit) -> tuple[list[Floats], float]:
    """The cheapest columns and tiers, as (2, 2) boxes in y and z, and their cost."""
    best: tuple[list[Floats], float] = ([], math.inf)
    for columns in _divisions(profile, 0, room):
        if len(columns) >= best[1]:
            break
        boxes, cost = [], 0.0
        for across, column in columns:
            choices = (
                (sum(room.cost(tier) for _, tier in tiers), [up for up, _ in tiers])
                for tiers in _divisions(column, 1, room)
            )
            price, heights = min(choices, key=lambda choice: choice[0])
            boxes += [np.column_stack([across, up]) for up in heights]
            cost += price
            if cost >= best[1]:
                break
        else:
            best = boxes, cost
    return best


def _divisions(
    region: shapely.Geometry, axis: int, room: _BedFit
) -> Iterator[list[tuple[Floats, shapely.Geometry]]]:
    """The region whole, in halves, in thirds and so on: each part with its two levels."""
    bounds = np.reshape(region.bounds, (2, 2))
    start, stop = bounds[:, axis]
    enough = min(math.ceil((stop - start) / room.bed.min()), MOST_DIVISIONS)
    fewest = min(math.ceil((stop - start) / np.linalg.norm(room.bed)), enough)
    for count in range(fewest, enough + 1):
        parts = []
        for levels in pairwise(_levels(start, stop, count)):
            window = bounds.copy()
            window[:, axis] = np.clip(levels, start, stop)
            parts.append((np.array(levels), region & shapely.box(*window.flat)))
        yield [(levels, part) for levels, part in parts if part.area > 0]


def _levels(start: float, stop: float, count: int) -> list[float]:
    # Rounded, so that cuts that are meant to lie in one plane do, and the middle one at y = 0.
    inner = np.round(np.linspace(start, stop, count + 1)[1:-1], 9) + 0.0
    return [-math.inf, *inner.tolist(), math.inf]
