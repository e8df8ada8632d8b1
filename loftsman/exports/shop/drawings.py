"""Pieces and sheets as drawings, in millimetres, on the three layers that a cutter expects."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
import shapely

from loftsman.core.arrays import Floats
from loftsman.core.units import MILLIMETRE
from loftsman.exports.formats.drawing import Drawing, Layer, Polyline
from loftsman.exports.shop.lettering import Lettering
from loftsman.exports.shop.pieces import Piece, lines_within, polygons_in
from loftsman.exports.shop.plan import Sheet

CUT = Layer("CUT", "#ff0000", 0.13)
MARK = Layer("MARK", "#0000ff", 0.13)
LABEL = Layer("LABEL", "#00a500", 0.13)


def part_drawing(whole: Piece) -> Drawing:
    """A part's true shape in its own coordinates: the outline first, then its holes."""
    strokes = [stroke for label in whole.labels for stroke in label.strokes]
    items = (*contours(whole.shape), *_lines(MARK, whole.marks), *_lines(LABEL, strokes))
    return Drawing(whole.name, items)


def sheet_drawing(sheet: Sheet, title: str, scribed: Sequence[Polyline]) -> Drawing:
    """A sheet in the order of work: scribing, then each cut before any that would free it."""
    cuts = [contour for path in sheet.paths for contour in contours(path)]
    cuts.sort(key=lambda contour: shapely.Polygon(contour.points).area)
    width, height = np.divide(sheet.size, MILLIMETRE).tolist()
    return Drawing(title, (*scribed, *cuts), (width, height))


def scribing(sheet: Sheet) -> list[Polyline]:
    """The marks and labels on a sheet, each kept to its own piece."""
    items = []
    for piece in sheet.pieces:
        strokes = [stroke for label in piece.labels for stroke in _upright(label).strokes]
        items += _lines(MARK, lines_within(piece.marks, piece.shape))
        items += _lines(LABEL, lines_within(strokes, piece.shape))
    return items


def contours(region: shapely.Geometry) -> list[Polyline]:
    """Outlines anticlockwise and holes clockwise: the waste is always to the right."""
    return [
        Polyline(CUT, shapely.get_coordinates(ring)[:-1] / MILLIMETRE, closed=True)
        for shape in polygons_in(region)
        for ring in shapely.get_rings(shapely.orient_polygons(shape))
    ]


def _upright(label: Lettering) -> Lettering:
    """Turned end for end, if it would otherwise be upside down."""
    return replace(label, angle=label.angle + np.pi) if np.cos(label.angle) < -1e-6 else label


def _lines(layer: Layer, lines: Iterable[Floats]) -> list[Polyline]:
    return [Polyline(layer, line / MILLIMETRE) for line in lines]
