"""A kit's files, read back and measured."""

import csv
import re
from dataclasses import replace
from xml.etree import ElementTree

import cadquery as cq
import ezdxf
import numpy as np
import pytest
import shapely
import trimesh
from designs import write_box
from PIL import Image
from pypdf import PdfReader
from pypdf.generic import ContentStream
from shapely import LineString, Polygon, box

import loftsman
from loftsman.builders.forms import Forms
from loftsman.builders.part import ColourMap, Kit, Label, Part, Scene
from loftsman.core.figures import Table
from loftsman.exports.shop.lettering import Lettering
from loftsman.exports.shop.settings import SheetSettings
from loftsman.geometry.kernel.solid import read_step, to_mesh, volume_and_centroid
from loftsman.pipeline.folder import files_in
from loftsman.pipeline.kits import write_kit

POINT = 25.4 / 72
FRAME = Part(
    "Frame",
    "mould",
    shape=box(0, 0, 1.0, 0.8) - box(0.05, 0.05, 0.95, 0.75),
    thickness=0.006,
    marks=(np.array([(0.5, 0.0), (0.5, 0.8)]),),
    labels=(Label("Frame", (0.2, 0.025), 0.02),),
)


@pytest.fixture(scope="module")
def boat(tmp_path_factory):
    return loftsman.load(write_box(tmp_path_factory.mktemp("box")))


@pytest.fixture
def write(boat, tmp_path):
    def written(kit, name="kit", **keys):
        design = boat.design.model_copy(update={"sheet": SheetSettings(**keys)})
        return write_kit(replace(boat, design=design), kit, tmp_path / name, Forms(boat.hull, 1e-4))

    return written


def block(name, x):
    return Part(name, "block", solid=cq.Solid.makeBox(10, 20, 30, (x, 5, 0)))


def cuts_in(path):
    document = ezdxf.readfile(path)
    audit = document.audit()
    assert (audit.errors, audit.fixes, document.units) == ([], [], ezdxf.units.MM)
    space = document.modelspace()
    assert {entity.dxftype() for entity in space} == {"LWPOLYLINE"}
    assert len({document.layers.get(name).color for name in ("CUT", "MARK", "LABEL")}) == 3
    cuts = space.query('*[layer=="CUT"]')
    assert all(cut.closed for cut in cuts)
    return [Polygon(cut.get_points("xy")) for cut in cuts]


def lines_on(page):
    """Each stroke's colour and points, in millimetres on the paper."""
    lines, colour, scale = [], None, 1.0
    for operands, operator in ContentStream(page.get_contents(), page.pdf).operations:
        if operator == b"cm":
            scale *= float(operands[0])
        elif operator == b"RG":
            colour = tuple(map(float, operands))
        elif operator in (b"m", b"l"):
            lines += [(colour, [])] * (operator == b"m")
            lines[-1][1].append([float(number) * scale * POINT for number in operands])
    return [(colour, np.array(points)) for colour, points in lines]


def test_a_sheet_has_the_kerf_and_the_parts_own_file_has_not(write, tmp_path):
    kit = write(Kit((FRAME,)), size=["1200 mm", "900 mm"], kerf="2 mm", paper="none")
    outline, hole = cuts_in(tmp_path / kit.parts[0]["files"]["dxf"])
    assert (outline.bounds, hole.bounds) == ((0, 0, 1000, 800), (50, 50, 950, 750))
    (sheet,) = kit.sheets
    hole, outline = cuts_in(tmp_path / sheet["files"]["dxf"])
    assert (outline.area, hole.area) == pytest.approx((1002 * 802, 898 * 698))
    assert sheet["yield"] == pytest.approx(0.17 / 1.08)

    text = (tmp_path / sheet["files"]["svg"]).read_text(encoding="utf-8")
    root = ElementTree.fromstring(text)
    size = [root.get(name) for name in ("width", "height", "viewBox")]
    assert size == ["1200mm", "900mm", "0 0 1200 900"]
    assert "transform" not in text
    assert "<text" not in text
    drawn = {
        group.get("id"): [np.reshape(re.findall(r"[\d.]+", p.get("d")), (-1, 2)) for p in group]
        for group in root.findall("{*}g")
    }
    assert Polygon(drawn["CUT"][1].astype(float)).area == pytest.approx(1002 * 802)
    # The centreline stops at the hole, in which another part might lie.
    scribed = sum(LineString(mark.astype(float)).length for mark in drawn["MARK"])
    assert scribed == pytest.approx(100, abs=0.1)


@pytest.mark.parametrize(
    ("paper", "size"), [("A4", (210, 297)), ("a3", (297, 420)), ("Letter", (215.9, 279.4))]
)
def test_tiles_have_true_check_bars_and_paste_up_into_the_part(write, tmp_path, paper, size):
    kit = write(Kit((FRAME,)), paper=paper, kerf="2 mm")
    plan, *tiles = pages = PdfReader(tmp_path / kit.files["patterns"]).pages
    for page in pages:
        sides = np.array([page.mediabox.width, page.mediabox.height]) * POINT
        assert sorted(sides) == pytest.approx(size, abs=0.01)
        spans = {tuple(np.ptp(points, axis=0).round(2)) for _, points in lines_on(page)}
        assert {(100, 0), (0, 100), (101.6, 0), (0, 101.6)} <= spans
    pasted, cells = [], []
    for page in tiles:
        row, column = re.search(r"Page ([A-Z])(\d+)", page.extract_text()).groups()
        assert row + column in plan.extract_text()
        cells.append((int(column) - 1, ord(row) - ord("A")))
        lines = lines_on(page)
        (trim,) = (points for colour, points in lines if 0.4 < colour[0] < 0.6)
        shift = np.ptp(trim, axis=0) * cells[-1] - trim.min(axis=0)
        pasted += [LineString(points + shift) for colour, points in lines if colour == (1, 0, 0)]
    whole = shapely.union_all(pasted, grid_size=0.01)
    assert whole.envelope.area == pytest.approx(1000 * 800, rel=1e-4)
    assert whole.length == pytest.approx(3600 + 3200, abs=0.1)
    assert sum(line.length for line in pasted) > whole.length + 100  # the overlaps
    assert len(cells) < np.prod(np.max(cells, axis=0) + 1)  # the blank middle


def test_a_roll_keeps_to_its_width_and_to_the_largest_page(write, tmp_path):
    long = replace(FRAME, shape=box(0, 0, 7, 0.5))
    kit = write(Kit((long,)), size=["8 m", "1 m"], paper="36 in")
    _, *pages = PdfReader(tmp_path / kit.files["patterns"]).pages
    assert [page.mediabox.height / 72 for page in pages] == pytest.approx([36, 36])
    assert all(3500 / POINT < page.mediabox.width <= 14400 for page in pages)


def test_a_large_kit_goes_on_a_roll_and_says_so(write, tmp_path):
    kit = write(Kit((replace(FRAME, shape=box(0, 0, 9, 2)),)))
    assert any("a roll (sheet.paper)" in note for note in kit.kit.notes)
    assert any("2440 by 1220" in note for note in kit.kit.notes)
    assert len(PdfReader(tmp_path / kit.files["patterns"]).pages) == len(kit.sheets)
    assert "Frame" in PdfReader(tmp_path / kit.files["joints"]).pages[0].extract_text()
    assert [cut.area for cut in cuts_in(tmp_path / "kit/frame.dxf")] == [9000 * 2000]


def test_typed_names_stay_text_and_stay_in_the_folder(write, tmp_path):
    names = ["=1+1", "../../up", "-1", "1", "@A1", "assembly"]
    parts = tuple(replace(FRAME, name=name, shape=box(0, 0, 0.2, 0.1)) for name in names)
    table = Table("Cut list", {"Name": None}, (("+SUM(A1)",),))
    kit = write(Kit(parts, tables=(table,)), paper="none")
    assert len({part["files"]["dxf"] for part in kit.parts}) == len(names)
    assert all(name.startswith("kit/") for name in files_in(tmp_path))
    with (tmp_path / kit.files["cut_list"]).open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    assert [row["Part"] for row in rows] == ["'=1+1", "../../up", "-1", "1", "'@A1", "assembly"]
    sizes = [float(rows[0][f"{side} (mm)"]) for side in ("Length", "Width", "Thickness")]
    assert sizes == [200, 100, 6]
    assert "'+SUM" in (tmp_path / "kit/cut-list_2.csv").read_text(encoding="utf-8")


def test_lettering_is_as_tall_as_asked_and_spells_out_what_the_font_lacks():
    def strokes(text):
        return np.concatenate(Lettering(text, (1.0, 2.0), 0.01).strokes)

    assert np.ptp(strokes("H")[:, 1]) == pytest.approx(0.01)
    assert strokes("H").mean(axis=0) == pytest.approx((1, 2), abs=1e-3)
    assert np.array_equal(strokes("Ærø 1½"), strokes("Aero 1 1/2"))


def test_the_assembly_names_its_parts_and_is_the_same_each_time(write, tmp_path):
    parts = (block("Bow's; é", 0), replace(block("Side", 10), quantity=2, mirrored=True))
    path = tmp_path / write(Kit(parts, exploded=(1, 0, 0))).files["assembly"]
    names = [child.name for child in cq.Assembly.importStep(str(path)).children]
    assert names == ["Bow's; e", "Side", "Side mirrored"]
    volume, centre = volume_and_centroid(read_step(path))
    assert (volume, centre[1]) == pytest.approx((3 * 6e-6, 0.005))
    first = {name: (tmp_path / "kit" / name).read_bytes() for name in files_in(tmp_path / "kit")}
    (tmp_path / "kit").rename(tmp_path / "first")
    write(Kit(parts, exploded=(1, 0, 0)))
    assert [name for name in first if (tmp_path / "kit" / name).read_bytes() != first[name]] == []


def test_a_printable_part_lies_on_the_bed_and_its_stl_stays_in_the_hull(write, tmp_path):
    on_side = np.array([[0, 0, -1, 0.03], [0, 1, 0, -0.005], [1, 0, 0, -0.1], [0, 0, 0, 1]])
    kit = write(Kit((replace(block("<A&B>", 100), on_bed=on_side),), printable=True))
    files = kit.parts[0]["files"]
    assert trimesh.load_mesh(tmp_path / files["stl"]).bounds[0] == pytest.approx((100, 5, 0))
    for kind in ("bed_stl", "3mf"):
        mesh = trimesh.load_mesh(tmp_path / files[kind])
        assert mesh.is_volume
        assert mesh.bounds.ravel() == pytest.approx((0, 0, 0, 30, 20, 10), abs=1e-4)


def test_a_builders_pictures_are_drawn_in_their_colours(write, tmp_path):
    scene = Scene("Block", (to_mesh(block("A", 0).solid, 1e-4),), ("#ff0000",))
    corners = np.array([(0.0, 0), (2, 0), (2, 1), (0, 1)])
    strain = ColourMap("Strain", corners, np.array([(0, 1, 2), (0, 2, 3)]), np.arange(2.0), "%")
    write(Kit((), pictures=(scene, strain)))
    drawn = Image.open(tmp_path / "kit/block.png")
    red, green, _ = drawn.getpixel((drawn.width // 2, drawn.height // 3))
    assert red > 3 * green
    pixels = np.array(Image.open(tmp_path / "kit/strain.png").convert("RGB"))
    low, high = ((pixels == end).all(axis=-1).mean() for end in ((68, 1, 84), (253, 231, 37)))
    assert low == pytest.approx(high, rel=0.05)
    assert low > 0.2
