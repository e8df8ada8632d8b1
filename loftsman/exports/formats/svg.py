"""SVG at true size: one user unit is a millimetre, and nothing is transformed."""

from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import numpy as np
from numpy.typing import ArrayLike

from loftsman.core.arrays import Floats
from loftsman.exports.formats.drawing import (
    FONT_SIZE,
    Dot,
    Drawing,
    Item,
    Layer,
    Polyline,
    printable,
)


def write_svg(drawing: Drawing, path: Path) -> None:
    """Write the drawing with a group for each layer."""
    (left, bottom), (right, top) = drawing.paper
    width, height = _number(right - left), _number(top - bottom)
    root = Element(
        "svg",
        xmlns="http://www.w3.org/2000/svg",
        width=f"{width}mm",
        height=f"{height}mm",
        viewBox=f"0 0 {width} {height}",
    )
    SubElement(root, "title").text = printable(drawing.title)
    for layer, items in drawing.layers.items():
        group = SubElement(root, "g", _pen(layer))
        group.extend([_element(item, np.array([left, top])) for item in items])
    indent(root)
    path.write_bytes(tostring(root, encoding="utf-8", xml_declaration=True) + b"\n")


def _pen(layer: Layer) -> dict[str, str]:
    pen = {
        "id": layer.name.replace(" ", "-"),
        "fill": "none",
        "stroke": layer.colour,
        "stroke-width": _number(layer.weight),
        "stroke-linejoin": "round",
        "font-family": "Helvetica, Arial, sans-serif",
    }
    if layer.dash:
        pen["stroke-dasharray"] = " ".join(map(_number, layer.dash))
    return pen


def _element(item: Item, top_left: Floats) -> Element:
    def place(point: ArrayLike) -> tuple[str, str]:
        across, up = np.asarray(point) - top_left
        return _number(across), _number(-up)

    if isinstance(item, Polyline):
        points = ((item.points - top_left) * (1, -1)).round(3) + 0.0
        steps = " L ".join(["%.10g %.10g"] * len(points)) % tuple(points.ravel().tolist())
        return Element("path", d=f"M {steps}{' Z' if item.closed else ''}")
    x, y = place(item.at)
    filled = {"fill": item.layer.colour, "stroke": "none"}
    if isinstance(item, Dot):
        return Element("circle", filled, cx=x, cy=y, r=_number(item.radius))
    setting = {"font-size": _number(FONT_SIZE * item.height), "text-anchor": item.anchor}
    text = Element("text", filled | setting, x=x, y=y)
    text.text = printable(item.text)
    return text


def _number(millimetres: float) -> str:
    return f"{millimetres:z.3f}".rstrip("0").rstrip(".")
