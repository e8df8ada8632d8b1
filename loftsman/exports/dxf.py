"""DXF in millimetres, in the plainest entities, so that any cutter's program reads it."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ezdxf import colors, units, zoom
from ezdxf._options import options
from ezdxf.document import Drawing as Document
from ezdxf.enums import TextEntityAlignment
from ezdxf.filemanagement import new
from ezdxf.layouts.layout import Modelspace
from ezdxf.lldxf.const import VALID_DXF_LINEWEIGHTS

from loftsman.exports.drawing import Dot, Drawing, Item, Layer, Polyline, printable

_ALIGNMENTS = {
    "start": TextEntityAlignment.LEFT,
    "middle": TextEntityAlignment.CENTER,
    "end": TextEntityAlignment.RIGHT,
}
_DECIMALS = 4
_BLACK_OR_WHITE = 7  # the colour that shows on any background


def write_dxf(drawing: Drawing, path: Path) -> None:
    """Write the drawing in its own coordinates, one LWPOLYLINE to a polyline."""
    with _without_dates():
        document = new("R2010", units=units.MM)
        space = document.modelspace()
        for layer, items in drawing.layers.items():
            _add_layer(document, layer)
            for item in items:
                _add_item(space, item)
        low, high = drawing.paper.round(_DECIMALS).tolist()
        space.reset_extents((*low, 0), (*high, 0))
        zoom.window(space, low, high)
        # Left to itself, ezdxf lists these in the order of a set, which varies by run.
        for kind in sorted(document.entitydb.dxf_types_in_use()):
            document.classes.add_class(kind)
        document.saveas(path)


@contextmanager
def _without_dates() -> Iterator[None]:
    """Have ezdxf write constants for its time stamps and GUIDs. It has only a global switch."""
    before = options.write_fixed_meta_data_for_testing
    options.write_fixed_meta_data_for_testing = True
    try:
        yield
    finally:
        options.write_fixed_meta_data_for_testing = before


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
        # Many cutters' programs know only the numbered palette.
        entry.color = min(range(1, 256), key=lambda n: math.dist(colors.aci2rgb(n), layer.rgb))
    else:
        entry.color = _BLACK_OR_WHITE


def _add_item(space: Modelspace, item: Item) -> None:
    on_layer = {"layer": item.layer.name}
    if isinstance(item, Polyline):
        points = (item.points.round(_DECIMALS) + 0.0).tolist()
        space.add_lwpolyline(points, format="xy", close=item.closed, dxfattribs=on_layer)
        return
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
