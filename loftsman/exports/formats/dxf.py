"""DXF in millimetres, in the plainest entities, so that any cutter's program reads it."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, lru_cache
from io import StringIO
from pathlib import Path

import ezdxf
from ezdxf import colors, units, zoom
from ezdxf.document import Drawing as Document
from ezdxf.enums import TextEntityAlignment
from ezdxf.layouts import Modelspace
from ezdxf.lldxf.const import VALID_DXF_LINEWEIGHTS

from loftsman.exports.formats.drawing import Dot, Drawing, Layer, Polyline, Text, printable

_ALIGNMENTS = {
    "start": TextEntityAlignment.LEFT,
    "middle": TextEntityAlignment.CENTER,
    "end": TextEntityAlignment.RIGHT,
}
_DECIMALS = 4
_POLYLINE_HANDLES = range(0x1000, 0x1000000)  # kept clear of those that ezdxf gives out
_BLACK_OR_WHITE = 7  # the colour that shows on any background


def write_dxf(drawing: Drawing, path: Path) -> None:
    """Write the drawing in its own coordinates, one LWPOLYLINE to a polyline.

    ezdxf writes all but the polylines, over which it would take most of a large kit's time.
    """
    layers = drawing.layers
    items = [item for layer in layers.values() for item in layer]
    others = tuple(item for item in items if not isinstance(item, Polyline))
    paper = tuple(drawing.paper.round(_DECIMALS).ravel().tolist())
    head, owner, tail = _document(tuple(layers), paper, others)
    polylines = (
        _polyline(item, handle, owner)
        for handle, item in enumerate(items, start=_POLYLINE_HANDLES.start)
        if isinstance(item, Polyline)
    )
    path.write_bytes("".join([head, *polylines, tail]).encode())


@lru_cache(maxsize=8)  # one sheet's is like the next
def _document(
    layers: tuple[Layer, ...], paper: tuple[float, ...], items: tuple[Dot | Text, ...]
) -> tuple[str, str, str]:
    """The text before a file's first entity, the handle of their owner, and the rest."""
    with _without_dates():
        document = ezdxf.new("R2010", units=units.MM)
        document.entitydb.handles.reset(f"{_POLYLINE_HANDLES.stop:X}")
        space = document.modelspace()
        for layer in layers:
            _add_layer(document, layer)
        for item in items:
            _add_item(space, item)
        low, high = paper[:2], paper[2:]
        space.reset_extents((*low, 0), (*high, 0))
        zoom.window(space, low, high)
        # Left to itself, ezdxf lists these in the order of a set, which varies by run.
        for kind in sorted(document.entitydb.dxf_types_in_use()):
            document.classes.add_class(kind)
        text = StringIO()
        document.write(text)
    head, section, tail = text.getvalue().partition("  2\nENTITIES\n")
    return head + section, space.layout_key, tail


def _polyline(polyline: Polyline, handle: int, owner: str) -> str:
    coordinates = (polyline.points.round(_DECIMALS) + 0.0).ravel().tolist()
    count = len(polyline.points)
    return (
        f"  0\nLWPOLYLINE\n  5\n{handle:X}\n330\n{owner}\n100\nAcDbEntity\n"
        f"  8\n{polyline.layer.name}\n100\nAcDbPolyline\n 90\n{count}\n 70\n{polyline.closed:d}\n"
    ) + " 10\n%.4f\n 20\n%.4f\n" * count % tuple(coordinates)


@contextmanager
def _without_dates() -> Iterator[None]:
    """Have ezdxf write constants for its time stamps and GUIDs. It has only a global switch."""
    before = ezdxf.options.write_fixed_meta_data_for_testing
    ezdxf.options.write_fixed_meta_data_for_testing = True
    try:
        yield
    finally:
        ezdxf.options.write_fixed_meta_data_for_testing = before


def _add_layer(document: Document, layer: Layer) -> None:
    linetype = "Continuous"
    if layer.dash:
        linetype = f"{layer.name}-DASH"
        strokes = [-length if gap % 2 else length for gap, length in enumerate(layer.dash)]
        document.linetypes.add(linetype, [sum(layer.dash), *strokes])
    weight = min(VALID_DXF_LINEWEIGHTS, key=lambda hundredths: abs(hundredths - 100 * layer.weight))
    entry = document.layers.add(layer.name, linetype=linetype, lineweight=weight)
    if any(layer.rgb):
        entry.rgb = layer.rgb
        entry.color = _nearest_in_palette(layer.rgb)
    else:
        entry.color = _BLACK_OR_WHITE


@cache
def _nearest_in_palette(rgb: tuple[int, int, int]) -> int:
    """Many cutters' programs know only the numbered colours."""
    return min(range(1, 256), key=lambda number: math.dist(colors.aci2rgb(number), rgb))


def _add_item(space: Modelspace, item: Dot | Text) -> None:
    on_layer = {"layer": item.layer.name}
    at = [round(float(coordinate), _DECIMALS) for coordinate in item.at]
    if isinstance(item, Dot):
        space.add_circle(at, item.radius, dxfattribs=on_layer)
    else:
        text = space.add_text(_literal(item.text), height=item.height, dxfattribs=on_layer)
        text.set_placement(at, align=_ALIGNMENTS[item.anchor])


def _literal(text: str) -> str:
    """Text in which DXF finds none of its codes, which begin with a caret or with "%%"."""
    text = printable(text).replace("^", "^ ")
    return text.replace("%", "%%%") if "%%" in text else text
