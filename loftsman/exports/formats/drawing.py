"""A flat drawing, ready for any format: millimetres, x to the right and y up.

An `extent` is points that bound an item, as rows of x and y.
"""

import unicodedata
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from loftsman.core.arrays import Floats

Anchor: TypeAlias = Literal["start", "middle", "end"]

# Proportions of the plain sans-serif faces that text is set in, to the height of a capital.
FONT_SIZE = 1.39
_LETTER_WIDTH = 0.9
_DESCENT = 0.3


@dataclass(frozen=True)
class Layer:
    """A named pen. `colour` is "#rrggbb"; `dash` is lengths drawn and skipped by turns.

    Layers are drawn in order of `depth`, the deepest first.
    """

    name: str
    colour: str = "#000000"
    weight: float = 0.25
    dash: tuple[float, ...] = ()
    depth: int = 0

    @property
    def rgb(self) -> tuple[int, int, int]:
        red, green, blue = bytes.fromhex(self.colour.removeprefix("#"))
        return red, green, blue


@dataclass(frozen=True, eq=False)
class Polyline:
    """`points` has shape (n, 2). A closed one does not repeat its first point."""

    layer: Layer
    points: Floats
    closed: bool = False

    @property
    def extent(self) -> Floats:
        return self.points


@dataclass(frozen=True)
class Dot:
    """A filled circle."""

    layer: Layer
    at: tuple[float, float]
    radius: float = 0.4

    @property
    def extent(self) -> Floats:
        return np.array([np.subtract(self.at, self.radius), np.add(self.at, self.radius)])


@dataclass(frozen=True)
class Text:
    """One level line of text. `at` is on its baseline and `height` is that of a capital."""

    layer: Layer
    at: tuple[float, float]
    text: str
    height: float = 2.5
    anchor: Anchor = "start"

    @property
    def extent(self) -> Floats:
        """A generous estimate, since the reader's program chooses the font."""
        width = _LETTER_WIDTH * self.height * len(self.text)
        left = -width * {"start": 0.0, "middle": 0.5, "end": 1.0}[self.anchor]
        corners = [[left, -_DESCENT * self.height], [left + width, self.height]]
        return np.asarray(np.add(self.at, corners))


Item: TypeAlias = Polyline | Dot | Text


@dataclass(frozen=True, eq=False)
class Drawing:
    """Items to be drawn layer by layer, those of one depth in order of first appearance.

    `size` is the paper's width and height, with its lower left corner at the origin.
    Without one, the paper is whatever holds the items with a `margin` all round.
    """

    title: str
    items: tuple[Item, ...]
    size: tuple[float, float] | None = None
    margin: float = 10.0

    @property
    def layers(self) -> dict[Layer, list[Item]]:
        layers: dict[Layer, list[Item]] = {}
        for item in self.items:
            layers.setdefault(item.layer, []).append(item)
        return dict(sorted(layers.items(), key=lambda pair: -pair[0].depth))

    @property
    def paper(self) -> Floats:
        """The paper's lower left and upper right corners: shape (2, 2)."""
        if self.size is not None:
            return np.array([(0.0, 0.0), self.size])
        points = np.concatenate([item.extent for item in self.items])
        return np.array([points.min(axis=0) - self.margin, points.max(axis=0) + self.margin])


def printable(text: str) -> str:
    """The text with a space for each control character, which no format can carry."""
    unprintable = ("Cc", "Cs", "Cn", "Zl", "Zp")
    return "".join(" " if unicodedata.category(c) in unprintable else c for c in text)
