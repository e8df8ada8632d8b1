"""Weights: the published sums, the list of items, the structure, and where she floats."""

import json
import subprocess
import sys

import numpy as np
import pytest
from designs import BOX_DESIGN, BOX_TABLE, ROOT, run

import loftsman
from loftsman.analysis.weights import Weight, remainder, total_weight
from loftsman.core.errors import InputError
from loftsman.core.units import FOOT, INCH, OUNCE, POUND, parse_density
from loftsman.geometry.meshes.triangulation import triangulate
from loftsman.studies.weights.loading import flotation, loading_of
from loftsman.studies.weights.table import read_weights

RIG = {"name": "Rig", "mass": "100 kg", "lcg": "1 m", "vcg": "3 m"}
STORES = {"name": "Stores", "mass": "300 kg", "lcg": "3 m", "vcg": "0.2 m"}


@pytest.fixture
def barge(tmp_path):
    """4 m by 2 m by 1 m, drawing 0.4 m, with no builder."""
    (tmp_path / "box.csv").write_text(BOX_TABLE)
    (tmp_path / "box.toml").write_text(BOX_DESIGN.partition("[lifts]")[0], encoding="utf-8")
    return tmp_path / "box.toml"


def test_skenes_ballast_sum():
    """His thirty-footer, in pounds and in feet aft of the centre of buoyancy."""
    lead = remainder(Weight("", 24207, 0.0), [Weight("", 14400, 0.08)], "Lead")
    assert (lead.mass, round(lead.lcg, 2)) == (9807, -0.12)
    cast = remainder(Weight("Keel", 11020, 0.283), [Weight("Slot", 1202, 0.95)], "Casting")
    assert (cast.mass, round(cast.lcg, 2)) == (9818, 0.20)


def test_babettes_ballast_sum_and_centre_of_gravity():
    """Daniels and Tucker's, in pounds, and in inches from the LCB and the waterline."""
    lead = remainder(Weight("", 10.3, 0.0), [Weight("", 4.0, -0.5)], "Lead")
    assert (lead.mass, lead.lcg) == pytest.approx((6.3, 0.317), abs=5e-4)
    assert lead.mass * POUND / parse_density("6 oz/in3") / INCH**3 == pytest.approx(16.8)
    rows = [(0.8, 18.8), (1.0, 2.25), (1.7, 0.45), (0.5, -3.6), (6.3, -5.7)]
    assert round(total_weight([Weight("", mass, 0.0, z) for mass, z in rows]).vcg, 2) == -1.91


def test_with_no_weights_she_floats_level_and_her_height_is_unknown(barge):
    loading = loading_of(loftsman.load(barge))
    assert (loading.mass, loading.lcg, loading.vcg) == (pytest.approx(3280), pytest.approx(2), None)
    assert "loading.mass" in loading.notes[0]


def test_items_from_the_design_and_from_a_file_add_up(barge):
    barge.with_name("w.csv").write_text("Item,Weight (kg),LCG (m),VCG (m)\nHull,600,2,0.5\n")
    keys = {"loading.items": [RIG, STORES], "loading.file": "w.csv"}
    loading = loading_of(loftsman.load(barge, keys))
    assert (loading.mass, loading.lcg, loading.vcg) == pytest.approx((1000, 2.2, 0.66))


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({"loading.vcg": "-0.1 m"}, r"loading\.vcg .* table's base .* z = 0 mm .* z = 400 mm"),
        ({"loading.lcg": "-0.1 m"}, r"loading\.lcg .* x = 0 mm to 4\.000 m"),
        ({"loading.lcg": "4.1 m", "loading.mass": "1 t", "keel": {}}, r"loading\.lcg"),
        ({"loading.items": [STORES | {"vcg": "-0.2 m"}]}, r"vcg .*loading\.items"),
    ],
)
def test_a_centre_of_gravity_outside_her_is_refused_by_key(barge, keys, said):
    with pytest.raises(InputError, match=said):
        loading_of(loftsman.load(barge, keys))


def test_a_centre_may_lie_in_her_fin_and_one_item_beyond_her_ends(barge):
    fin = {"root_chord": "1 m", "draught": "1.4 m"}
    assert loading_of(loftsman.load(barge, {"fin": fin, "loading.vcg": "-0.1 m"})).vcg == -0.1
    items = [STORES, RIG | {"lcg": "-1 m"}]
    assert loading_of(loftsman.load(barge, {"loading.items": items})).lcg == pytest.approx(2)


def test_one_item_without_a_height_is_named(barge):
    anchor = {"name": "Anchor", "mass": "20 kg", "lcg": "0 m"}
    loading = loading_of(loftsman.load(barge, {"loading.items": [RIG, anchor]}))
    assert loading.vcg is None
    assert "vcg for Anchor" in loading.notes[-1]


@pytest.mark.parametrize(
    "text",
    [
        "Weights of Babette\n\nName,Mass,x,z\nRig,12 oz,1 ft 6 in,27 in\nTotal,12 oz,18 in,27 in\n",
        "Item;Weight [oz];LCG [in];VCG [ft]\nAloft\nRig;12;18;2.25\n",
        "Part\tVCG, in\tWt (lb)\tLCG (ft)\tNotes\nRig\t27\t3/4\t1.5\tspruce\n",
        "| Item | Weight | LCG | VCG |\n|---|---|---|---|\n| Rig | 12 oz | 18 in | 27 in |\n",
    ],
)
def test_a_list_is_read_however_it_is_set_out(text, tmp_path):
    (tmp_path / "w.txt").write_text(text)
    (rig,) = read_weights(tmp_path / "w.txt", None)
    assert rig.name == "Rig"
    assert (rig.mass, rig.lcg, rig.vcg) == pytest.approx((12 * OUNCE, 1.5 * FOOT, 27 * INCH))


def test_a_list_is_read_from_a_workbook(tmp_path):
    book = pytest.importorskip("openpyxl").Workbook()
    for sheet, mass in ((book.active, 2), (book.create_sheet("Heavy"), 5)):
        sheet.append(["Item", "Weight (kg)", "LCG (mm)"])
        sheet.append(["Rig", mass, 450])
    book.save(tmp_path / "w.xlsx")
    assert read_weights(tmp_path / "w.xlsx", "heavy") == [Weight("Rig", 5, pytest.approx(0.45))]
    with pytest.raises(InputError, match=r"loading\.sheet is needed"):
        read_weights(tmp_path / "w.xlsx", None)


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("Item,Weight,LCG\nRig,12,18\n", "row 2 .*no unit"),
        ("Item,Weight (lb),LCG (ft)\nRig,12,\nMast,3,4\n", "row 2 .*both a weight and an LCG"),
        ("Item,Weight (lb),LCG (ft)\nLead,1,200,18\n", "more cells than"),
        ("Rig,12,18\n", "headings"),
    ],
)
def test_a_doubtful_list_is_refused(text, complaint, tmp_path):
    (tmp_path / "w.csv").write_text(text)
    with pytest.raises(InputError, match=rf"loading\.file: .*{complaint}"):
        read_weights(tmp_path / "w.csv", None)


def test_the_whole_weight_and_a_list_cannot_both_be_given(barge):
    with pytest.raises(InputError, match=r"loading\.mass is the whole boat's"):
        loftsman.load(barge, {"loading.mass": "1 t", "loading.items": [RIG]})


def test_a_solid_carved_hull_weighs_its_volume(barge):
    keys = {"lifts.thickness": "0.3 m", "lifts.wood": "300 kg/m3", "loading.structure": "carved"}
    loading = loading_of(loftsman.load(barge, keys))
    assert (loading.mass, loading.lcg, loading.vcg) == pytest.approx((2400, 2, 0.5), rel=1e-4)


def test_planking_and_deck_weigh_what_their_solids_hold(barge):
    keys = {"moulds.planking": "20 mm", "loading.wood": "500 kg/m3", "loading.deck": "10 mm"}
    keys |= {"moulds.deck": True, "moulds.cockpit": [], "moulds.siding": "0 mm", "hull.camber": 0}
    loading = loading_of(loftsman.load(barge, keys | {"loading.items": [RIG]}))
    items = {item.name: (item.mass, item.lcg, item.vcg) for item in loading.items}
    section = 2 * 1 - 1.96 * 0.98
    height = (2 * 0.5 - 1.96 * 0.98 * 0.51) / section
    assert items["Planking"] == pytest.approx((4 * section * 500, 2, height), rel=1e-3)
    assert items["Deck"][:2] == pytest.approx((8 * 0.01 * 500, 2), rel=1e-3)


def test_a_plywood_box_weighs_what_its_closed_form_has(barge):
    frames = {"at": [], "legs": False, "kelson": ["100 mm", "20 mm"], "chine": ["40 mm", "20 mm"]}
    panels = {"thickness": "10 mm", "timber": "oak", "deck": False, "rubbing_strake": []}
    keys = {"panels": panels | {"frames": frames | {"inwale": []}}, "loading.structure": "panels"}
    items = {item.name: item for item in loading_of(loftsman.load(barge, keys)).items}
    shell = 4 * 2 * 1 - 3.98 * 1.98 * 0.99
    assert items["Panels"].mass == pytest.approx(550 * shell, rel=1e-6)
    assert items["Panels"].vcg == pytest.approx((4 - 3.98 * 1.98 * 0.99 * 0.505) / shell, rel=1e-6)
    # Each chine log loses a twentieth of its width to the plane.
    stringers = 3.98 * 0.02 * (0.1 + 2 * 0.038)
    assert items["Stringers"].mass == pytest.approx(760 * stringers, rel=1e-6)


def test_stability_weighs_a_plywood_boat_without_the_cad_kernel():
    script = f"""import sys, loftsman
boat = loftsman.load({str(ROOT / "examples/sharpie/sharpie.toml")!r})
assert loftsman.stability_of(boat).gm > 0
assert "cadquery" not in sys.modules"""
    subprocess.run([sys.executable, "-c", script], check=True)


def test_a_hull_built_two_ways_must_say_which_is_weighed(barge):
    keys = {"lifts.thickness": "0.3 m", "moulds.planking": "20 mm", "loading.items": [RIG]}
    with pytest.raises(InputError, match=r'loading\.structure .*"carved" or "planked"'):
        loading_of(loftsman.load(barge, keys))


@pytest.mark.parametrize(("bow", "sign"), [("low-x", 1), ("high-x", -1)])
def test_a_box_sinks_and_trims_as_its_closed_form_has_it(barge, bow, sign):
    boat = loftsman.load(barge, {"offsets.bow": bow})
    draught, slope, height = 0.5, 0.05, 0.4
    lcb = 2 + slope * 4**2 / 12 / draught
    vcb = draught / 2 + slope**2 * 4**2 / 24 / draught
    weight = Weight("", 1025 * 8 * draught, lcb - slope * (height - vcb), height)
    afloat = flotation(boat, triangulate(boat.hull), weight)
    assert afloat.sinkage == pytest.approx(0.1, abs=1e-5)
    assert afloat.trim == pytest.approx(sign * np.degrees(np.arctan(slope)), rel=1e-3)
    assert afloat.aft - afloat.forward == pytest.approx(sign * 4 * slope, rel=1e-3)


def test_a_build_lists_her_weights(barge, tmp_path):
    barge.with_name("w.csv").write_text("Item,Weight,LCG\nHull,4000 kg,2 m\nRig,100 kg,2 m\n")
    result = run("build", barge, "-o", tmp_path / "out", "--set", "loading.file=w.csv")
    weights = json.loads((tmp_path / "out/build.json").read_text(encoding="utf-8"))["weights"]
    assert (weights["mass"], weights["sinkage"]) == pytest.approx((4100, 0.1), rel=1e-4)
    assert [item["name"] for item in weights["items"]] == ["Hull", "Rig"]
    assert "Total,4100" in (tmp_path / "out/weights.csv").read_text(encoding="utf-8-sig")
    assert "Trim by the stern" in result.stdout


def test_weighing_a_ballasted_boat_needs_no_cad_kernel():
    script = (
        "import sys, loftsman, loftsman.weighing as w; w.loading_of(loftsman.load(sys.argv[1])); "
        "sys.exit('cadquery' in sys.modules)"
    )
    subprocess.run(
        [sys.executable, "-c", script, ROOT / "examples/sharpie/sharpie.toml"], check=True
    )
