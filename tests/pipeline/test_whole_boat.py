"""The plywood examples as whole boats, and the proof that fails when a written part is spoilt."""

import csv
import json
import shutil
from dataclasses import replace
from functools import cache
from types import SimpleNamespace

import ezdxf
import numpy as np
import pytest
import trimesh
from book_pages import PHONE, drawn, opened, sections
from designs import ROOT
from manifold3d import Manifold
from plywood import failures
from shared_hulls import SETTINGS, shared_path

import loftsman
from loftsman.builders.assembly.model import Assembly
from loftsman.builders.assembly.order import listed, steps_of
from loftsman.builders.joining import Joint, Stage
from loftsman.builders.part import Kit, Part
from loftsman.core.units import Units
from loftsman.exports.formats.stl import write_stl
from loftsman.exports.shop.bill import bill_of
from loftsman.geometry.kernel.solid import read_step, volume_and_centroid
from loftsman.geometry.meshes.booleans import as_manifold, as_mesh, bounds_of
from loftsman.pipeline.adapters import structure_of
from loftsman.pipeline.proof import prove, read_stl

EXAMPLES = ("skiff", "dinghy", "sharpie")


def example(name, overrides=None):
    return loftsman.load(ROOT / f"examples/{name}/{name}.toml", overrides)


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    @cache
    def build(name):
        boat = example(name)
        found = loftsman.build(boat, tmp_path_factory.mktemp(name))
        manifest = json.loads((found.folder / "build.json").read_bytes())
        parts = {part["name"]: part for part in manifest["parts"]}
        return SimpleNamespace(
            boat=boat, build=found, folder=found.folder, manifest=manifest, parts=parts
        )

    return build


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_part_of_her_has_a_solid_a_joint_and_one_step(built, name):
    each = built(name)
    assert each.build.passed
    afloat = sorted(name for name, part in each.parts.items() if part["role"] == "boat")
    stepped = [name for step in each.manifest["steps"] for name in step["parts"]]
    assert sorted(name for name in stepped if name in afloat) == afloat
    assert set(afloat) <= {name for joint in each.manifest["joints"] for name in joint["parts"]}

    volume = 0.0
    for part in (each.parts[name] for name in afloat):
        mesh = trimesh.load_mesh(each.folder / part["files"]["stl"])
        assert mesh.is_volume, part["name"]
        volume += part["quantity"] * mesh.volume / 1e9
    whole = read_step(each.folder / "boat.step")
    assert volume_and_centroid(whole)[0] == pytest.approx(volume, rel=0.005)


def test_the_examples_have_what_their_kind_of_boat_needs(built):
    wanted = {
        "skiff": "thwart knee breasthook rubbing-strake rowlock-block skeg transom-knee jig-beam",
        "dinghy": "fillet deck beam carlin coaming case centreboard rudder gudgeon pintle tiller",
        "sharpie": "deck beam hatch fin fin-box keel-casting skeg rudder stock tube chine-log",
    }
    for name, kinds in wanted.items():
        assert set(kinds.split()) <= {part["kind"] for part in built(name).parts.values()}


def spoilt(each, folder, name, spoil, kind="stl"):
    """The advice of each check that fails, by its name, once one file has been changed."""
    files = {
        part: {key: each.folder / path for key, path in record["files"].items()}
        for part, record in each.parts.items()
    }
    copy = folder / f"spoilt.{kind}"
    shutil.copy(files[name][kind], copy)
    if kind == "stl":
        write_stl(as_mesh(spoil(as_manifold(read_stl(copy)))), copy)
    else:
        spoil(copy)
    files[name][kind] = copy
    checks = prove(each.boat, each.build.whole.proved, files)
    return {c.name.removeprefix("Assembly: "): c.advice for c in checks if not c.passed}


def block(low, high):
    return Manifold.cube(tuple(np.subtract(high, low))).translate(tuple(low))


def test_a_part_that_is_a_millimetre_too_deep_overlaps(built, tmp_path):
    found = spoilt(
        built("skiff"), tmp_path, "Thwart 2", lambda body: body.translate((0, 0, -0.001))
    )
    assert "Thwart 2 cleat" in found["parts that overlap"]
    assert "panels.thwarts" in found["parts that overlap"]


def test_a_models_part_may_overlap_by_a_tenth_of_a_millimetre_but_not_by_two(built, tmp_path):
    for depth, fails in ((1e-4, False), (2e-4, True)):
        found = spoilt(
            built("sharpie"), tmp_path, "Hatch cover", lambda b, d=depth: b.translate((0, 0, -d))
        )
        assert ("parts that overlap" in found) == fails


def test_a_part_that_stands_clear_lacks_its_landing_and_is_adrift(built, tmp_path):
    found = spoilt(built("skiff"), tmp_path, "Skeg plate", lambda b: b.translate((0, 0, -0.002)))
    assert "Skeg plate does not touch Bottom" in found["joints that lack their landing"]
    assert "Nothing holds Skeg plate" in found["parts that are not joined to her"]


def test_a_kelson_that_is_too_narrow_lacks_its_landing(built, tmp_path):
    found = spoilt(built("skiff"), tmp_path, "Kelson", lambda body: body.scale((1, 0.5, 1)))
    assert "Kelson lands on" in found["joints that lack their landing"]


def test_a_slit_in_a_panel_is_a_gap(built, tmp_path):
    slit = block((2.0, 0.2, -1), (2.002, 0.25, 1))
    found = spoilt(built("skiff"), tmp_path, "Bottom", lambda body: body - slit)
    assert (
        "x = 6 ft 6 3/4 in" in found["gaps in her skin"]
        or "x = 6 ft 6 13/16" in found["gaps in her skin"]
    )


@pytest.mark.parametrize("name", ["Bottom", "Side", "Frame 3"])
def test_a_blank_that_is_cut_small_does_not_hold_its_part(built, tmp_path, name):
    def narrow(path):
        drawing = ezdxf.readfile(path)
        for line in drawing.modelspace():
            line.scale(0.997, 1, 1)
        drawing.save()

    found = spoilt(built("skiff"), tmp_path, name, narrow, "dxf")
    assert list(found) == ["parts that their blanks do not hold"]


@pytest.mark.parametrize("change", [{"length": 4.0}, {"section": (0.03, 0.019)}])
def test_timber_that_is_too_short_or_thin_does_not_hold_its_part(built, change):
    each = built("skiff")
    kits = dict(each.build.whole.proved.kits)
    parts = [replace(p, **change) if p.name == "Inwale" else p for p in kits["panels"].parts]
    kits["panels"] = replace(kits["panels"], parts=tuple(parts))
    files = {n: {k: each.folder / v for k, v in p["files"].items()} for n, p in each.parts.items()}
    (check,) = (c for c in prove(each.boat, Assembly(kits), files) if not c.passed)
    assert "Inwale is l" in check.advice


def test_holes_that_do_not_line_up_or_break_out_fail(built, tmp_path):
    each, name = built("sharpie"), "holes that are blocked, or break out"
    found = spoilt(each, tmp_path, "Fin plate", lambda body: body.translate((0.001, 0, 0)))
    assert "Fin plate is not drilled for Fin bolt 1" in found[name]
    bolt = next(f for f in each.manifest["fastenings"] if f["name"] == "Fin bolt 1")
    level = bolt["start"][2] + 0.7 * bolt["diameter"]
    found = spoilt(each, tmp_path, "Fin plate", lambda b: b.trim_by_plane((0, 0, -1), -level))
    assert "Fin bolt 1 has too little of Fin plate" in found[name]


def test_a_rudder_with_something_beside_it_does_not_turn(built, tmp_path):
    each = built("sharpie")
    low, high = bounds_of(
        as_manifold(read_stl(each.folder / each.parts["Rudder plate"]["files"]["stl"]))
    )
    stop = block((low[0] + 0.03, 0.015, low[2]), (high[0], 0.02, low[2] + 0.01))
    found = spoilt(each, tmp_path, "Skeg plate", lambda body: body + stop)
    assert "Rudder plate strikes Skeg plate" in found["what stops it, as the rudder turns"]
    assert "parts that overlap" not in found


def test_a_board_that_is_too_long_or_too_broad_does_not_house(built, tmp_path):
    each, name = built("dinghy"), "what stops it, as the centreboard houses"
    found = spoilt(each, tmp_path, "Centreboard plate", lambda b: b + b.translate((0, 0, -0.06)))
    assert "strikes" in found[name]
    toe = block((1.2, -0.005, -0.5), (1.55, 0.005, -0.45))
    found = spoilt(each, tmp_path, "Centreboard plate", lambda body: body + toe)
    assert "still shows below her" in found[name]


def test_a_leg_that_hooks_under_the_inwale_does_not_come_out(built, tmp_path):
    each = built("skiff")
    wale = read_stl(each.folder / each.parts["Inwale"]["files"]["stl"]).vertices
    _, y, z = wale[np.abs(wale[:, 0] - 2.2) < 0.1].min(axis=0)
    hook = block((2.19, y - 0.02, z - 0.02), (2.21, y + 0.012, z - 0.01))
    found = spoilt(each, tmp_path, "Frame 3 legs", lambda body: body + hook)
    assert "Frame 3 legs strikes Inwale" in found["what stops it, as the jig comes out"]


def test_a_solid_with_a_face_missing_is_unsound(built, tmp_path):
    each = built("skiff")
    files = {n: {k: each.folder / v for k, v in p["files"].items()} for n, p in each.parts.items()}
    mesh = read_stl(files["Stem"]["stl"])
    files["Stem"]["stl"] = tmp_path / "open.stl"
    write_stl(replace(mesh, faces=mesh.faces[1:]), files["Stem"]["stl"])
    (check,) = prove(each.boat, each.build.whole.proved, files)
    assert (check.passed, check.advice) == (False, "Stem is not watertight.")


def test_the_bill_covers_the_sheets_the_screws_and_the_timber(built):
    each = built("skiff")
    bill, sheets = each.manifest["materials"], each.manifest["sheets"]
    assert sum(m["quantity"] for m in bill if "plywood" in m["name"]) == sum(
        not s["board"] for s in sheets
    )
    screws = sum(joint["screws"] for joint in each.manifest["joints"])
    assert 200 < screws < sum(m["quantity"] for m in bill if m["name"].startswith("Screws"))
    assert {m["unit"] for m in bill if m["name"] == "Fir"} == {"length"}
    assert {
        "name": "Fir",
        "size": "3/4 in x 1 1/2 in x 16 ft",
        "quantity": 2,
        "unit": "length",
        "used_for": ["Chine log", "Inwale"],
    } in bill
    with (each.folder / "cut-list.csv").open(encoding="utf-8-sig") as file:
        names = {row["Part"] for row in csv.DictReader(file)}
    assert {"Side", "Inwale", "Thwart 1", "Skeg plate"} <= names
    assert {"Side, port", "Side, starboard"} <= {
        piece.replace(" (1/2)", "") for sheet in sheets for piece in sheet["pieces"]
    }


def test_timber_too_long_to_buy_is_scarfed_and_short_pieces_share_a_length():
    parts = (
        Part("Long", "inwale", 2, form="length", material="ash", length=7.0, section=(0.04, 0.02)),
        Part(
            "Short", "carlin", 4, form="length", material="ash", length=0.55, section=(0.03, 0.02)
        ),
    )
    bill = bill_of(Assembly({"a": Kit(parts)}), (), Units())
    assert [(each.size, each.quantity) for each in bill] == [
        ("20 mm x 40 mm x 3.6 m", 4),
        ("20 mm x 30 mm x 2.4 m", 1),
    ]


def test_stock_keeps_the_name_that_it_was_given():
    units = example("skiff", {"panels.thickness": "6 mm", "panels.measured": "5.6 mm"}).units
    assert [units.stock(size) for size in (0.006, 0.0056, 0.01905)] == ["6 mm", "6 mm", "3/4 in"]


def test_a_part_waits_for_what_it_is_joined_to():
    stages = tuple(Stage(rank, kind, (kind,)) for rank, kind in enumerate(("hull", "mast", "step")))
    parts = tuple(Part(kind.title(), kind) for kind in ("hull", "mast", "step"))
    joints = (Joint(("Mast", "Step"), "bearing", 0.01), Joint(("Step", "Hull"), "glued", 0.01))
    steps = steps_of(Assembly({"a": Kit(parts, joints=joints, stages=stages)}), Units())
    assert [step.text for step in steps] == [
        "",
        "Glue Step to Hull.",
        "With no glue, fit Mast to Step.",
    ]
    assert listed(["Stem", "Frame 1", "Frame 2", "Frame 3"]) == "Stem and Frame 1, 2 and 3"


def test_some_kits_alone_prove_nothing(tmp_path):
    found = loftsman.build(example("skiff"), tmp_path, only=["panels"])
    assert "Assembly: not proved without skeg" in [check.name for check in found.inconclusive]
    assert not any(check.name.startswith("Assembly") for check in found.checks)


BOARD = {"thickness": "3/4 in", "material": "plywood"}


@pytest.mark.parametrize(
    ("board", "hung", "motion"),
    [
        (
            {"root_chord": "44 in", "tip_chord": "6 in", "sweep": 72, **BOARD},
            "stock",
            "centreboard",
        ),
        ({"root_chord": "14 in", "raised": "dagger"}, "transom", "daggerboard"),
    ],
)
def test_the_chesapeake_sharpie_goes_together_and_has_her_own_coaming(board, hung, motion):
    name = "chesapeake-sharpie.csv"
    boat = loftsman.make(
        offsets={"file": shared_path(name), **SETTINGS[name]},
        panels={"thickness": "3/8 in"},
        centreboard=board | {"draught": "16 in"},
        rudder={"root_chord": "16 in", "draught": "14 in", "hung": hung, **BOARD},
    )
    structure = structure_of(boat)
    assert failures(structure) == []
    assert f"The {motion} houses" in [each.name for each in structure.motions]
    (blade,) = (piece for piece in structure.pieces if piece.kind == "centreboard")
    assert blade.body.genus() == 1  # a hole for the bolt or for a hand, and no crack
    (coaming,) = (piece for piece in structure.pieces if piece.name == "Side coaming")
    assert bounds_of(coaming.body)[1, 1] == pytest.approx(22.75 * 0.0254, abs=0.01)


def test_a_board_that_cannot_house_is_refused_by_key():
    with pytest.raises(loftsman.InputError, match=r"centreboard\.raised"):
        structure_of(example("dinghy", {"centreboard.root_chord": "900 mm"}))


def test_the_book_opens_on_the_boat_and_a_rowing_boat_has_no_balance(built):
    found = sections(built("skiff").folder)
    assert found[:4] == ["Construction", "What to buy", "What to cut", "What to do"]
    assert "Balance" not in found
    assert built("skiff").manifest["balance"]["notes"] == []
    assert "Balance" in sections(built("dinghy").folder)


def test_parts_are_picked_exploded_and_stepped_through(browser, built):
    def is_new(pixels):
        return ((pixels[..., 0] > 1.8 * pixels[..., 1]) & (pixels[..., 1] > pixels[..., 2])).any()

    with opened(browser, built("skiff").folder) as page:
        page.get_by_role("button", name="Profile").click()
        whole = drawn(page)
        assert not is_new(whole)
        page.locator("canvas").click()
        assert page.inner_text("output") == "Side, starboard"
        assert is_new(drawn(page))
        page.get_by_label("Step").fill("1")
        assert page.inner_text("output") == "2. Lay down the jig"
        assert drawn(page).shape[0] < whole.shape[0] / 2
        page.get_by_label("Step").fill(str(len(built("skiff").manifest["steps"])))
        page.get_by_label("Explode").fill("100")
        assert drawn(page).shape[0] > 1.3 * whole.shape[0]


def test_the_cut_list_fits_a_phone(browser, built):
    with opened(browser, built("skiff").folder, **PHONE) as page:
        scroll = page.locator("#what-to-cut .scroll")
        assert scroll.evaluate("each => each.scrollWidth <= each.clientWidth")
        assert page.evaluate("document.documentElement.scrollWidth") == 375


@pytest.mark.parametrize(("at", "kind"), [("13 ft 2 in", "tube"), ("13 ft 7 in", "gudgeon")])
def test_a_rudder_at_her_very_stern_is_hung_as_it_can_be(at, kind):
    rudder = {"at": at, "root_chord": "14 in", "draught": "16 in", "thickness": "3/4 in"}
    structure = structure_of(example("skiff", {"rudder": rudder, "skeg": None}))
    assert kind in {piece.kind for piece in structure.pieces}
    assert failures(structure) == []


def test_a_skegs_screws_reach_it_through_the_kelson_and_the_bottom(built):
    (joint,) = (j for j in built("skiff").manifest["joints"] if "Skeg plate" in j["parts"])
    assert joint["screw"] == "No. 12 x 2 1/2 in"


def test_stitched_panels_are_glued_only_once_she_is_trued_up(built):
    texts = {step["title"]: step["text"] for step in built("dinghy").manifest["steps"]}
    assert "Glue" not in texts["Hang the side"] + texts["Hang the bottom"]
    assert "Side (both) to Inwale" in texts["True her up"]
    assert "Fillet and tape" in texts["Fillet the seams"]
