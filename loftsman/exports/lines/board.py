"""A drawing board: it takes lines first, then finds each label a place of its own.

A place is (x, y) on the paper, and a line has shape (n, 2).
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import chain, count, product

import numpy as np
import shapely
from numpy.typing import ArrayLike

from loftsman.core.arrays import Floats
from loftsman.exports.formats.drawing import Anchor, Dot, Item, Layer, Polyline, Text
from loftsman.exports.lines import pens

SMALL = 2.4  # mm: the height of a label's capitals
CLEARANCE = 0.3
# Places to try for a label, best first: steps away from its point, and steps to one side.
NEARBY = sorted(product(range(14), range(-8, 9)), key=lambda at: np.hypot(at[0], 1.5 * at[1]))
FIDELITY = 0.01  # mm: points that bend a curve by less are dropped


class Board:
    """Items in millimetres on the paper. No two of its texts overlap."""

    def __init__(self) -> None:
        self.items: list[Item] = []
        self._boxes: Floats = np.empty((0, 2, 2))

    @property
    def extent(self) -> Floats:
        points = np.concatenate([item.extent for item in self.items])
        return np.array([points.min(axis=0), points.max(axis=0)])

    def line(self, layer: Layer, points: ArrayLike) -> None:
        curve = shapely.simplify(shapely.LineString(points), FIDELITY, preserve_topology=False)
        if curve.length > FIDELITY:
            self.items.append(Polyline(layer, shapely.get_coordinates(curve)))

    def box(self, layer: Layer, low: ArrayLike, high: ArrayLike) -> None:
        (left, bottom), (right, top) = np.asarray(low), np.asarray(high)
        corners = np.array([(left, bottom), (right, bottom), (right, top), (left, top)])
        self.items.append(Polyline(layer, corners, closed=True))

    def dot(self, layer: Layer, at: Floats, radius: float) -> None:
        self.items.append(Dot(layer, _pair(at), radius))

    def ring(self, layer: Layer, at: Floats, radius: float) -> None:
        turn = np.linspace(0, 2 * np.pi, 32, endpoint=False)
        circle = at + radius * np.column_stack([np.cos(turn), np.sin(turn)])
        self.items.append(Polyline(layer, circle, closed=True))

    def write(
        self,
        words: str,
        at: ArrayLike,
        anchor: Anchor = "start",
        height: float = SMALL,
        layer: Layer = pens.LETTERING,
    ) -> None:
        """Text where the caller has made room for it."""
        self._add(Text(layer, _pair(at), words, height, anchor))

    def label(
        self,
        words: str,
        at: ArrayLike,
        away: tuple[int, int],
        layer: Layer = pens.LETTERING,
        height: float = SMALL,
    ) -> None:
        """Text beside a point, or as much further `away` as it must go, on a leader.

        If every leader would strike out other text, it goes without, in line with its point.
        """
        anchors: dict[int, Anchor] = {-1: "end", 0: "middle", 1: "start"}
        drop = np.array([0.0, height * (away[1] - 1) / 2])
        start, ahead, aside = np.asarray(at, float), np.array(away), np.array(away[::-1])
        for tried, (out, across) in enumerate(chain(NEARBY, ((out, 0) for out in count()))):
            foot = start + ahead * (1.5 + 1.2 * out) + aside * 1.2 * across
            text = Text(layer, _pair(foot + drop), words, height, anchors[away[0]])
            if (across and out < 2) or not self._is_free(text):
                continue
            if out > 1:
                leader = shapely.LineString([start, foot - ahead / 2])
                if not self._crosses_text(leader):
                    self.line(pens.LEADERS, leader.coords)
                elif tried < len(NEARBY):
                    continue
            self._add(text)
            return

    def name_curves(self, named: Iterable[tuple[str, Layer, Sequence[Floats]]]) -> None:
        """Letter each curve where it has most room. One that has none goes unnamed."""
        drawn = [item for item in self.items if isinstance(item, Polyline) and not item.layer.depth]
        inked = shapely.STRtree([shapely.LineString(item.points) for item in drawn])
        for words, layer, pieces in named:
            if not pieces:
                continue
            curve = max(map(shapely.LineString, pieces), key=lambda line: line.length)
            shares = np.linspace(0.03, 0.97, 95)
            spots = shapely.get_coordinates(curve.interpolate(shares, normalized=True))
            texts = [
                Text(layer, (x, y + lift), words, 0.8 * SMALL, "middle")
                for lift in (0.9, 1.5)
                for x, y in spots.tolist()
            ]
            boxes = shapely.box(*np.array([text.extent.ravel() for text in texts]).T)
            # Further from the label than its own curve is, so there is no doubt which is meant.
            others = [line for line in inked.geometries if not _follows(line, curve)]
            room = shapely.distance(boxes, shapely.MultiLineString(others))
            own = shapely.distance(boxes, curve)
            merit = np.where((own > 0) & (room > own), np.minimum(room, 4.0) - own, -1.0)
            free = (i for i in np.argsort(-merit, kind="stable") if self._is_free(texts[i]))
            if (best := next(free, None)) is not None and merit[best] > 0:
                self._add(texts[best])

    def paste(self, other: "Board", shift: ArrayLike) -> None:
        for item in other.items:
            if isinstance(item, Polyline):
                self.items.append(replace(item, points=item.points + np.asarray(shift)))
            elif isinstance(item, Dot):
                self.items.append(replace(item, at=_pair(np.add(item.at, shift))))
            else:
                self._add(replace(item, at=_pair(np.add(item.at, shift))))

    def _is_free(self, text: Text) -> bool:
        low, high = text.extent
        apart = (self._boxes[:, 0] > high + CLEARANCE) | (self._boxes[:, 1] < low - CLEARANCE)
        return bool(apart.any(axis=1).all())

    def _crosses_text(self, line: shapely.LineString) -> bool:
        return bool(line.intersects(shapely.box(*self._boxes.reshape(-1, 4).T)).any())

    def _add(self, text: Text) -> None:
        self.items.append(text)
        self._boxes = np.concatenate([self._boxes, [text.extent]])


def _follows(line: shapely.LineString, curve: shapely.LineString) -> bool:
    return bool(line.coords[0] == curve.coords[0] and line.coords[-1] == curve.coords[-1])


def _pair(point: ArrayLike) -> tuple[float, float]:
    x, y = np.asarray(point, float).tolist()
    return x, y
