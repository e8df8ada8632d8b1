"""Full-size patterns on paper, in millimetres: on a roll, or on tiles to be pasted together."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
import shapely

from loftsman.core.arrays import Floats
from loftsman.core.units import INCH, MILLIMETRE
from loftsman.exports.formats.drawing import Drawing, Item, Layer, Polyline, Text
from loftsman.exports.formats.pdf import LARGEST_PAGE
from loftsman.exports.shop.drawings import CUT, contours
from loftsman.exports.shop.lettering import Lettering
from loftsman.exports.shop.pieces import Piece, line_strings

PAPERS = {"A4": (297.0, 210.0), "A3": (420.0, 297.0), "Letter": (279.4, 215.9)}
OVERLAP = 10.0
_EDGE = 8.0  # that a printer cannot reach
_BAND = 12.0  # for the check bars, along the bottom and the left
_CORNER = _EDGE + _BAND
_BORDER = _CORNER + _EDGE + OVERLAP  # what a page has besides its own share of the pattern
_SHORTEST_PAGE = 200.0
_INK = Layer("PAGE", "#000000", 0.18)
_TRIM = Layer("TRIM", "#808080", 0.13, (3.0, 2.0))
_SAW = replace(CUT, weight=0.3)


@dataclass(frozen=True, eq=False)
class Tiling:
    """A pattern's lines, and the cells of `step` from `origin` that any of them touches.

    `cells` maps a column and a row to the lines that show on that page.
    """

    title: str
    lines: Sequence[Polyline]
    strings: shapely.Geometry
    page: tuple[float, float]
    origin: Floats
    cells: dict[tuple[int, int], list[int]]

    @property
    def step(self) -> Floats:
        return np.subtract(self.page, _BORDER)


def tile(title: str, lines: Sequence[Polyline], paper: str | float) -> Tiling:
    """Divide a pattern among pages. `paper` is a name in PAPERS, "roll", or a width in metres."""
    strings = line_strings(
        [
            np.vstack([line.points, line.points[:1]]) if line.closed else line.points
            for line in lines
        ]
    )
    low, high = shapely.total_bounds(strings).reshape(2, 2) + np.array([[-1.0], [1.0]])
    tree = shapely.STRtree(strings)
    tilings = []
    for page in _page_sizes(high - low, paper):
        step = np.subtract(page, _BORDER)
        columns, rows = np.ceil((high - low) / step - 1e-9).astype(int)
        cells = {}
        for row, column in product(range(rows), range(columns)):
            cell = shapely.box(*(low + step * (column, row)), *(low + step * (column + 1, row + 1)))
            if len(tree.query(cell, "intersects")):
                cells[column, row] = sorted(tree.query(cell.buffer(OVERLAP / 2)).tolist())
        tilings.append(Tiling(title, lines, strings, page, low, cells))
    return min(tilings, key=lambda tiling: len(tiling.cells))


def pages(tiling: Tiling) -> Iterator[Drawing]:
    """The map, where there is more than one page, and then the pages."""
    if len(tiling.cells) > 1:
        yield _map_page(tiling)
    for cell in tiling.cells:
        yield _tile_page(tiling, cell)


def joint_page(title: str, pieces: Sequence[Piece], page: tuple[float, float]) -> Drawing:
    """A small drawing of how a part's pieces go together, each with its number."""
    outlines = [line for piece in pieces for line in contours(piece.shape)]
    scale, shift = _to_fit(np.concatenate([line.points for line in outlines]), page)
    items: list[Item] = [replace(line, points=line.points * scale + shift) for line in outlines]
    for number, piece in enumerate(pieces, start=1):
        x, y = np.divide(piece.shape.point_on_surface().coords[0], MILLIMETRE) * scale + shift
        items.append(Text(_INK, (x, y - 1.25), str(number), anchor="middle"))
    heading = Text(_INK, (_CORNER, _CORNER), f"{title}: its pieces, at 1:{1 / scale:.3g}", 4.0)
    return Drawing(title, (*items, heading), page)


def _page_sizes(extent: Floats, paper: str | float) -> list[tuple[float, float]]:
    if paper in PAPERS:
        length, width = PAPERS[str(paper)]
        return [(length, width), (width, length)]
    # A pattern too long for any PDF page goes on several of one length.
    lengths = np.ceil(extent / (LARGEST_PAGE - _BORDER))
    length, width = np.maximum(extent / lengths + _BORDER, _SHORTEST_PAGE).tolist()
    if isinstance(paper, str):
        return [(length, width)]
    roll = min(paper / MILLIMETRE, LARGEST_PAGE)
    return [(length, roll) if extent[0] >= extent[1] else (roll, width)]


def _cell_name(cell: tuple[int, int]) -> str:
    """Rows are lettered from the bottom, and columns numbered from the left."""
    column, row = cell
    return f"{chr(ord('A') + row % 26) * (1 + row // 26)}{column + 1}"


def _tile_page(tiling: Tiling, cell: tuple[int, int]) -> Drawing:
    low = tiling.origin + tiling.step * cell - OVERLAP / 2
    high = low + tiling.step + OVERLAP
    shown = np.array(tiling.cells[cell])
    clipped = shapely.clip_by_rect(tiling.strings[shown], *low, *high)
    strokes, owners = shapely.get_parts(clipped, return_index=True)
    items: list[Item] = []
    for stroke, owner in zip(strokes, shown[owners], strict=True):
        layer = tiling.lines[owner].layer
        points = shapely.get_coordinates(stroke) - low + _CORNER
        items.append(Polyline(_SAW if layer == CUT else layer, points))
    title = tiling.title
    if len(tiling.cells) > 1:
        items += _registration(tiling, cell)
        title = f"Page {_cell_name(cell)}. {title}"
    return Drawing(title, (*items, *_furniture(title, tiling.page)), tiling.page)


def _registration(tiling: Tiling, cell: tuple[int, int]) -> list[Item]:
    """The line on which neighbours meet, targets along it, and the neighbours' names."""
    corner = _CORNER + OVERLAP / 2
    items: list[Item] = [Polyline(_TRIM, corner + _square() * tiling.step, closed=True)]
    diamond = np.array([(1.0, 0.0), (0.0, 1.0), (-1.0, 0.0), (0.0, -1.0)]) * 0.4 * OVERLAP
    for across, up in product((-1, 0, 1), repeat=2):
        if across or up:
            at = corner + tiling.step * (across + 1, up + 1) / 2
            items += [Polyline(_INK, at + diamond[first::2]) for first in (0, 1)]
            items.append(Polyline(_INK, at + diamond / 2, closed=True))
        neighbour = (cell[0] + across, cell[1] + up)
        if bool(across) != bool(up) and neighbour in tiling.cells:
            x, y = at - (9 * across, 8 * up + 1)
            items.append(Text(_TRIM, (x, y), _cell_name(neighbour), anchor="middle"))
    return items


def _map_page(tiling: Tiling) -> Drawing:
    # A map as large as a roll's pages would waste the roll.
    page = tiling.page if max(tiling.page) <= max(PAPERS["A3"]) else PAPERS["A4"]
    boxes = {cell: tiling.origin + (_square() + cell) * tiling.step for cell in tiling.cells}
    corners = np.concatenate(list(boxes.values()))
    page = max(page, page[::-1], key=lambda way: _to_fit(corners, way)[0])
    scale, shift = _to_fit(corners, page)
    items: list[Item] = [
        replace(line, points=line.points * scale + shift)
        for line in tiling.lines
        if line.layer == CUT
    ]
    height = min(4.0, scale * tiling.step.min() / 4)
    for cell, box in boxes.items():
        x, y = box.mean(axis=0) * scale + shift
        items.append(Polyline(_TRIM, box * scale + shift, closed=True))
        items.append(Text(_INK, (x, y - height / 2), _cell_name(cell), height, "middle"))
    advice = "Trim each page on its dashed line and lay it on the next, target on target."
    items.append(Text(_INK, (_CORNER + 5, _CORNER + 5), advice))
    title = f"Map of {len(boxes)} pages. {tiling.title}"
    return Drawing(title, (*items, *_furniture(title, page)), page)


def _to_fit(points: Floats, page: tuple[float, float]) -> tuple[float, Floats]:
    """The scale and then the shift that centre points on a page."""
    low, high = points.min(axis=0), points.max(axis=0)
    scale = float((np.subtract(page, 2 * _CORNER + 20) / (high - low)).min())
    return scale, np.divide(page, 2) - scale * (low + high) / 2


def _furniture(title: str, page: tuple[float, float]) -> list[Item]:
    """A page's title, and check bars both ways, since a printer can err in either."""
    times = 5 if min(page) > 600 else 1
    bars = (
        (f"{100 * times} mm", 100.0 * times, 10, _EDGE + 6),
        (f"{4 * times} in", 4 * times * INCH / MILLIMETRE, 4, _EDGE + 1),
    )
    items: list[Item] = []
    for name, length, divisions, offset in bars:
        ticks = _CORNER + np.linspace(0, length, divisions + 1)
        lines = [np.array([(ticks[0], offset), (ticks[-1], offset)])]
        lines += [np.array([(tick, offset), (tick, offset + 2.5)]) for tick in ticks]
        items += [Polyline(_INK, line[:, ::way]) for line in lines for way in (1, -1)]
        items.append(Text(_INK, (ticks[-1] + 2, offset), name, 2.0))
        upright = Lettering(name, (offset + 1, ticks[-1] + 9), 2.0, np.pi / 2)
        items += [Polyline(_INK, stroke) for stroke in upright.strokes]
    left = _CORNER + 102 * times + 16
    height = min(2.5, (page[0] - _EDGE - left) / (0.72 * len(title)))
    items.append(Text(_INK, (left, _EDGE + 6), title, height))
    items.append(Text(_INK, (left, _EDGE + 1), "Print at 100 %, and measure all four bars.", 1.8))
    return items


def _square() -> Floats:
    return np.array([(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0)])
