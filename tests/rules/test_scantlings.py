"""The three rules, against their own tables and Herreshoff's worked example."""

import json
import math
from dataclasses import replace

import numpy as np
import pytest
from designs import MONSOON, ROOT, run
from shapes import keeled_box

from loftsman.core.units import FOOT, INCH, POUND, Units
from loftsman.rules.scantlings import bolts
from loftsman.rules.scantlings.clauses import herreshoff_clauses
from loftsman.rules.scantlings.compare import RULES, apply_rules
from loftsman.rules.scantlings.fastenings import PlankScrew, drills_for, nail_weight, plank_screw
from loftsman.rules.scantlings.herreshoff import Factors, herreshoff, members, table_row
from loftsman.rules.scantlings.nevins import nevins
from loftsman.rules.scantlings.particulars import Particulars
from loftsman.rules.scantlings.schedule import Size
from loftsman.rules.scantlings.settings import ScantlingSettings
from loftsman.rules.scantlings.skene import skene

DATA = ROOT / "tests/data"
EXAMPLE = Particulars(
    *(feet * FOOT for feet in (42.25, 30, 9 + 1 / 6, 6)),
    volume=275 * FOOT**3,
    ballast=5 * 2240 * POUND,
    ballast_ratio=29 / 13,
)
WORKED = {
    **{"frame_spacing": 11.86, "keel_moulding": 2.72, "stem_siding": 3.92, "stem_moulding": 5.49},
    **{"transom": 0.92, "transom_reinforcing": 1.75, "frame_at_head": 1.57, "frame_siding": 1.88},
    **{"frame_taper_length": 56.45, "floor_siding": 1.45, "planking": 1.02, "clamp": 2.33},
    **{"clamp_chamfer": 0.48, "deck_beam_moulding": 2.42, "deck_beam_at_ends": 1.73},
    **{"deck_beam_siding": 1.33, "partner_beam_siding": 1.80, "large_hatch_beam_siding": 2.35},
    **{"half_beam_moulding": 1.73, "half_beam_siding": 1.33, "planksheer_breadth": 3.69},
    **{"deck": 1.02, "ceiling": 0.44, "sole": 0.54, "sole_beam_siding": 0.73},
}
TYPED = """
[scantlings]
loa = "42 ft 3 in"
lwl = "30 ft"
beam = "9 ft 2 in"
depth = "6 ft"
displacement = "17600 lb"
ballast = "11200 lb"
stock = "in"
"""


def in_inches(sizes):
    return {key: size.scaled(1 / INCH).exact for key, size in sizes.items()}


def displacing(root):
    return replace(EXAMPLE, volume=(root * FOOT) ** 3)


def test_every_row_of_herreshoffs_factors():
    printed = np.loadtxt(DATA / "herreshoff-factors.csv", delimiter=",")
    assert printed.shape == (120, 4)
    assert printed[-1, 1] == 25.12
    printed[-1, 1] = 25.02
    assert np.array([table_row(x) for x in printed[:, 0]]) == pytest.approx(
        printed[:, 1:], abs=0.007
    )


def test_the_worked_example_from_his_own_rounded_factors():
    found = in_inches(members(Factors(11.86, 9.72, 7.84, 8.64), "deep-keel"))
    assert {key: found[key] for key in WORKED} == pytest.approx(WORKED, abs=0.0065)


def test_the_worked_example_from_its_particulars():
    schedule = herreshoff(EXAMPLE)
    found = in_inches(schedule.sizes)
    # He enters the table to the nearest tenth, and reads a to two places: 0.4 % in all.
    expected = WORKED | {"keel_bolt": 0.65, "rudder_stock": 1.42, "strap_area": 0.62}
    for key, figure in expected.items():
        assert abs(found[key] - figure) <= 0.005 + 0.004 * figure, key
    assert schedule.warnings == ()


def test_his_straps_are_as_printed_when_the_ballast_is_shallow():
    strap = bolts.herreshoff_strap(EXAMPLE.ballast, 5, 0.5)
    found = (strap.area / INCH**2, strap.breadth / INCH, strap.thickness / INCH)
    assert found == pytest.approx((0.278, 2.11, 0.13), abs=0.003)


@pytest.mark.parametrize(
    ("kind", "keel", "timber", "siding", "belt"),
    [
        ("deep-keel", 2.8, 24, None, 23),
        ("centreboard", 3.5, 23, 5.5, 23),
        ("inside-ballast", 8.0, 22, 5.5, None),
    ],
)
def test_his_three_types(kind, keel, timber, siding, belt):
    found = in_inches(members(Factors(1, 10, 100, 1000), kind))
    keys = ("keel_moulding", "frame_siding", "keel_siding", "belt_frame_siding")
    assert [found.get(key) for key in keys] == pytest.approx([keel, timber, siding, belt])


def test_house_beams_screws_straps_and_a_large_rudder():
    yacht = replace(
        EXAMPLE, house_beam=6 * FOOT, house_length=10 * FOOT, rudder=(6 * FOOT, 3 * FOOT)
    )
    found = in_inches(herreshoff(yacht).sizes)
    assert found["house_beam_moulding"] == pytest.approx(0.28 * (275 * 6) ** 0.275)
    assert found["house_deck"] == pytest.approx(2 / 3 * found["deck"])
    assert found["rudder_stock"] == pytest.approx((0.02 * 1.5 * 18 * 102.25 / 3) ** 0.25)
    assert (found["screw_gauge"], found["screw_length"]) == pytest.approx((18, 2.25))
    assert (found["hull_straps_each_side"], found["deck_strap_pairs"]) == (3, 1)


def test_every_row_of_nevins():
    printed = np.loadtxt(DATA / "nevins-table.csv", delimiter=",")
    assert printed.shape == (64, 6)
    printed[printed[:, 0] == 8.6, 3] = 2.37
    printed[printed[:, 0] == 14.0, 5] = 12.50
    keys = ("planking", "frame_area", "frame_siding", "frame_spacing", "deck_beam_area")
    for root, *row in printed:
        found = in_inches(nevins(displacing(root)).sizes)
        assert [found[key] for key in keys] == pytest.approx(row)
        assert found["frame_siding"] == pytest.approx(math.sqrt(found["frame_area"]), abs=0.011)


def test_nevins_between_rows_and_his_allowances():
    found = in_inches(nevins(displacing(6.5)).sizes)
    expected = {"planking": 0.98, "teak_planking": 0.882, "canvassed_deck": 0.855}
    expected |= {"keel_moulding": 4.55, "sawn_frame_area": 4.08, "screw_gauge": 14}
    assert {key: found[key] for key in expected} == pytest.approx(expected)
    assert 12 * math.pi / 4 * found["keel_bolt"] ** 2 == pytest.approx(11200 / 1500)


@pytest.mark.parametrize(
    ("lwl", "plank", "spacing", "frame"),
    [(15, 0.625, 8, 0.9), (30, 1.125, 12, 4.8), (37.5, 1.3125, 13, 6.85), (90, 2.625, 24, 43)],
)
def test_skenes_table(lwl, plank, spacing, frame):
    found = in_inches(skene(replace(EXAMPLE, lwl=lwl * FOOT)).sizes)
    keys = ("planking", "frame_spacing", "frame_area")
    assert [found[key] for key in keys] == pytest.approx([plank, spacing, frame])
    assert bolts.skene_bolt(7900 * POUND, 10) == pytest.approx(INCH)


@pytest.mark.parametrize("factor", [0.25, 4])
@pytest.mark.parametrize("name", RULES)
def test_each_rule_says_when_it_is_stretched(name, factor):
    usual, stretched = RULES[name](EXAMPLE), RULES[name](EXAMPLE.scaled(factor))
    assert not usual.warnings
    assert "outside the table's range" in stretched.warnings[0]
    ratio = stretched.sizes["planking"].exact / usual.sizes["planking"].exact
    assert ratio == pytest.approx(factor, rel=0.3)


def test_stock_errs_on_the_safe_side():
    imperial, metric = Units(imperial=True), Units()
    assert Size(1.02 * INCH).stock(imperial) == pytest.approx(1.0625 * INCH)
    assert Size(1.125 * INCH).stock(imperial) == pytest.approx(1.125 * INCH)
    assert Size(11.86 * INCH, "spacing").stock(imperial) == pytest.approx(11.75 * INCH)
    assert Size(0.0251).stock(metric) == pytest.approx(0.026)
    assert Size(0.0245, "rod").stock(metric) == pytest.approx(0.027)


def test_depth_is_measured_to_the_rabbet():
    yacht = apply_rules(keeled_box(deadrise=0.1), ScantlingSettings()).particulars
    assert (yacht.loa, yacht.lwl, yacht.beam, yacht.depth) == pytest.approx((4, 4, 2, 1.1))


def test_the_command_needs_no_hull(tmp_path):
    design = tmp_path / "typed.toml"
    design.write_text(TYPED)
    found = json.loads(run("scantlings", design, "--json").stdout)
    assert found["herreshoff"]["planking"] == pytest.approx(1.02 * INCH, rel=0.005)
    assert found["skene"]["stock"]["frame_spacing"] == pytest.approx(12 * INCH)
    text = " ".join(run("scantlings", design).stdout.split())
    assert "Planking 1.02 1 1/16 0.981 1 1.12 1 1/8" in text
    assert "historical rules" in text

    design.write_text(TYPED.replace('depth = "6 ft"', ""))
    refused = run("scantlings", design)
    assert (refused.exit_code, "scantlings.depth" in refused.stderr) == (2, True)


def test_a_model_has_the_full_size_scantlings_to_scale():
    full, model = (
        json.loads(run("scantlings", MONSOON, "--json", "--set", f"hull.scale={scale}").stdout)
        for scale in ("1:1", "1:12")
    )
    for name in RULES:
        assert model[name]["planking"] == pytest.approx(full[name]["planking"] / 12, rel=1e-4)
    assert any("is a model" in note for note in model["assumptions"])


def test_a_floor_keeps_its_proportion_to_a_bolt_that_is_rounded_up():
    inches = Units(imperial=True)
    floor = Size(3 * 0.64 * INCH, bolt=0.64 * INCH, bolts=3)
    assert Size(0.64 * INCH, "rod").stock(inches) == pytest.approx(11 / 16 * INCH)
    assert floor.stock(inches) == pytest.approx(33 / 16 * INCH)


def test_the_clauses_give_the_figures_of_herreshoffs_example():
    main = {"planking": 1.02, "frame_spacing": 11.9, "frame_siding": 1.88, "keel_moulding": 2.72}
    yacht = Particulars(loa=12.88, lwl=9.14, beam=2.79, depth=1.83, volume=7.79)
    sizes = {key: Size(value * INCH) for key, value in main.items()}
    found = herreshoff_clauses(yacht, 9.7 * INCH, 7.83 * INCH, sizes)
    # His inner skin is 7/16 in, and his deck planks 2.13 in wide.
    assert (
        found["planking_inner_skin"].exact
        < 7 / 16 * INCH
        < found["planking_inner_skin_at_most"].exact
    )
    assert (
        found["deck_plank_breadth"].exact < 2.13 * INCH < found["deck_plank_breadth_at_most"].exact
    )
    assert found["transom_unreinforced"].exact == pytest.approx(1.75 * INCH, abs=2e-4)


def test_a_small_plank_screw_is_puttied_and_longer_and_has_nevins_drills():
    assert plank_screw("herreshoff", INCH / 2) == PlankScrew(8, pytest.approx(1.125 * INCH))
    assert np.array(drills_for(8)) / INCH == pytest.approx([5 / 32, 0.098, 0])
    assert np.array(drills_for(14)) / INCH == pytest.approx([15 / 64, 0.1495, 1 / 2])
    assert 215 * nail_weight(1.5 * INCH) == pytest.approx(POUND)
