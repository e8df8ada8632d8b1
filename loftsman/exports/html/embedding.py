"""Pictures, drawings and meshes, made small enough to ride inside a page."""

from base64 import b64encode
from pathlib import Path
from xml.etree.ElementTree import parse

import numpy as np
import shapely

from loftsman.exports.html.document import HullView, ViewedPart
from loftsman.exports.pictures.render import ANTIFOULING
from loftsman.exports.pictures.steps import NEW

_MEDIA = {".png": "image/png", ".svg": "image/svg+xml"}
_DOTS = 1000  # along a thumbnail's longer side
_FULL_SCALE = np.iinfo(np.int16).max


def data_address(path: Path) -> str:
    return f"data:{_MEDIA[path.suffix]};base64,{b64encode(path.read_bytes()).decode()}"


def outlines(path: Path, layer: str) -> tuple[int, int, str]:
    """Width, height and SVG path data, in whole dots, of a layer that `write_svg` wrote."""
    root = parse(path).getroot()
    size = np.array(root.attrib["viewBox"].split()[2:], float)
    scale = _DOTS / size.max()
    steps = []
    for line in root.iterfind(f"{{*}}g[@id='{layer}']/{{*}}path"):
        points = scale * np.array(line.attrib["d"].strip("MZ").replace("L", "").split(), float)
        ring = shapely.simplify(shapely.LinearRing(points.reshape(-1, 2)), 0.5)
        dots = shapely.get_coordinates(ring)[:-1].round().astype(int)
        moves = " ".join(map(str, np.diff(dots, axis=0).ravel()))
        steps.append(f"M{dots[0, 0]} {dots[0, 1]}l{moves}z".replace(" -", "-"))
    width, height = np.ceil(size * scale).astype(int).tolist()
    return width, height, "".join(steps)


def packed(model: HullView) -> dict[str, object]:
    """For viewer.js: the meshes about their middle, in a unit sphere, as little-endian integers."""
    vertices = np.concatenate([part.mesh.vertices for part in model.parts])
    middle = (vertices.min(axis=0) + vertices.max(axis=0)) / 2 * [1, 0, 1]
    radius = np.linalg.norm(vertices - middle, axis=1).max()

    def of_part(part: ViewedPart) -> dict[str, object]:
        points = np.round((part.mesh.vertices - middle) / radius * _FULL_SCALE).astype("<i2")
        index_bytes = 2 if len(points) <= 2**16 else 4
        return {key: value for key, value in vars(part).items() if key != "mesh"} | {
            "points": b64encode(points.tobytes()).decode(),
            "faces": b64encode(part.mesh.faces.astype(f"<u{index_bytes}").tobytes()).decode(),
            "indexBytes": index_bytes,
        }

    level = -2.0 if model.waterline is None else (model.waterline - middle[2]) / radius
    return {
        "parts": [of_part(part) for part in model.parts],
        "steps": model.steps,
        "waterline": round(float(level), 6),
        "below": ANTIFOULING,
        "picked": NEW,
    }
