"""A builder's diagram as a drawing, to a round scale."""

import numpy as np

from loftsman.builders.part import Diagram
from loftsman.core.units import MILLIMETRE
from loftsman.exports.formats.drawing import Drawing, Item, Layer, Polyline, Text

HEAVY, LIGHT = Layer("OUTLINE", weight=0.3), Layer("GUIDE", "#5f7d99", 0.15, depth=1)
WORDS = Layer("TEXT")
WIDEST = 570.0  # millimetres: it fits A2
SCALES = {
    False: (1, 2, 2.5, 5, 10, 20, 25, 50, 100, 200, 500),
    True: (1, 2, 4, 8, 12, 16, 24, 32, 48, 96, 192, 384),
}


def drawing_of(diagram: Diagram, title: str, *, imperial: bool) -> Drawing:
    points = np.concatenate([*diagram.heavy, *diagram.light]) / MILLIMETRE
    scales = SCALES[imperial]
    scale = next((each for each in scales if np.ptp(points[:, 0]) / each <= WIDEST), scales[-1])
    size = 1 / MILLIMETRE / scale
    items: list[Item] = [
        Polyline(layer, size * line)
        for layer, lines in ((HEAVY, diagram.heavy), (LIGHT, diagram.light))
        for line in lines
    ]
    for words in diagram.labels:
        at = size * words.at[0], size * (words.at[1] - words.height / 2)
        items.append(Text(WORDS, at, words.text, size * words.height, "middle"))
    left, bottom = points.min(axis=0) / scale
    items.append(Text(WORDS, (left, bottom - 14), f"{title}. Scale 1:{scale:g}.", 3.5))
    return Drawing(title, tuple(items))
