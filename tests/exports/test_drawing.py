import os
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import ezdxf
import numpy as np
import pypdf
import pytest

from loftsman.exports.formats.drawing import Dot, Drawing, Layer, Polyline, Text
from loftsman.exports.formats.dxf import write_dxf
from loftsman.exports.formats.pdf import write_pdf
from loftsman.exports.formats.svg import write_svg

NAME = "Łódź <b> & co"
CUT, NOTE = Layer("CUT", "#ff0000"), Layer("NOTE", weight=0.5, dash=(3, 1))
DRAWING = Drawing(
    NAME,
    (
        Polyline(CUT, np.array([[0.0, 0.0], [200.0, 0.0], [200.0, 100.0]]), closed=True),
        Polyline(NOTE, np.array([[0.0, 10.0], [50.0, 10.0]])),
        Dot(NOTE, (30, 40)),
        Text(NOTE, (50, 50), f"{NAME}\n\x00"),
    ),
)


def write_all(folder):
    for write, suffix in ((write_dxf, "dxf"), (write_svg, "svg"), (write_pdf, "pdf")):
        write(DRAWING, Path(folder) / f"drawing.{suffix}")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("drawing")
    write_all(folder)
    return folder


def test_the_dxf_is_sound_and_in_millimetres_with_a_polyline_to_a_contour(folder):
    document = ezdxf.readfile(folder / "drawing.dxf")
    assert not document.audit().has_errors
    assert document.units == ezdxf.units.MM
    assert document.layers.get("CUT").color == ezdxf.colors.RED
    outline, mark, dot, text = document.modelspace()
    assert outline.closed
    assert outline.get_points("xy") == [(0, 0), (200, 0), (200, 100)]
    assert (outline.dxf.layer, mark.closed, dot.dxf.center) == ("CUT", False, (30, 40, 0))
    assert text.plain_text().strip() == NAME


def test_the_svg_is_true_size_and_right_way_up_and_keeps_text_as_text(folder):
    root = ElementTree.parse(folder / "drawing.svg").getroot()
    assert (root.get("width"), root.get("height")) == ("220mm", "120mm")
    assert root.get("viewBox") == "0 0 220 120"
    assert root.find(".//{*}path").get("d") == "M 10 110 L 210 110 L 210 10 Z"
    assert root.find(".//{*}text").text.strip() == NAME
    assert not any("transform" in element.attrib for element in root.iter())


def test_the_pdf_is_one_page_at_true_size(folder):
    (page,) = pypdf.PdfReader(folder / "drawing.pdf").pages
    points_per_mm = 72 / 25.4
    size = (page.mediabox.width, page.mediabox.height)
    assert size == pytest.approx((220 * points_per_mm, 120 * points_per_mm))
    places = {}
    page.extract_text(
        visitor_text=lambda text, ctm, tm, *_: places.setdefault(
            text.strip(), (ctm[4] + ctm[0] * tm[4], ctm[5] + ctm[3] * tm[5])
        )
    )
    assert places[NAME] == pytest.approx((60 * points_per_mm, 60 * points_per_mm))


@pytest.mark.parametrize("hash_seed", ["1", "4"])
def test_another_run_writes_the_same_bytes(folder, tmp_path, hash_seed):
    script = "import sys, test_drawing; test_drawing.write_all(sys.argv[1])"
    environment = os.environ | {"PYTHONHASHSEED": hash_seed}
    command = [sys.executable, "-c", script, tmp_path]
    subprocess.run(command, cwd=Path(__file__).parent, env=environment, check=True)
    for file in folder.iterdir():
        assert (tmp_path / file.name).read_bytes() == file.read_bytes(), file.name
