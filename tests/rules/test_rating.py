"""The rules against Daniels and Tucker's worked examples, and the tape against closed forms."""

import json
from dataclasses import replace
from math import acos, hypot, pi, sqrt

import numpy as np
import pytest
import shapes
from designs import ROOT, run

import loftsman
from loftsman.analysis.heeled.sails import sail
from loftsman.core.errors import InputError
from loftsman.core.units import INCH, POUND, parse_area
from loftsman.geometry.closing import close_hull
from loftsman.rules.ratings import a_class, marblehead, restricted, six_metre, ten_rater
from loftsman.rules.ratings.canvas import Canvas, Rigging, measure_sails
from loftsman.rules.ratings.settings import DoubtfulFigures
from loftsman.rules.ratings.tape import InTank, MeasuredHull
from loftsman.studies.context import StudyContext
from loftsman.studies.rating import rating_of, write_rating

DOUBTFUL = DoubtfulFigures()
YACHT = ROOT / "examples/model-yacht/model-yacht.toml"
SHARPIE = ROOT / "examples/sharpie/sharpie.toml"
AMETHYST = a_class.AClassMeasures(
    lwl=50,
    waterline_beam=14,
    quarter_beam_length=48.7,
    weight=1329.75 * 0.037,  # the volume that the book works with
    draught=11.3,
    freeboards=(4.95, 4.04, 3.96),
)
# The book does not give her waterline, weight, draught or beam: these pay no penalty.
PEARL = six_metre.SixMetreMeasures(
    lwl=39,
    length=43.8,
    bow_girth=5.36,
    stern_girth=11.96,
    stern_side=3.38,
    girth_difference=0.08,
    freeboards=(4.17, 4.17, 4.17),
    weight=24,
    draught=8.9,
    rule_beam=11,
    beam=11.5,
)


def area(square_inches, rigging=None):
    return Canvas(square_inches, square_inches, rigging)


def inches(certificate):
    return {each.name: each.value / INCH for each in (*certificate.terms, *certificate.limits)}


def bound(certificate, name):
    return next(each for each in certificate.limits if each.name == name)


def afloat(hull, weight=10.0):
    """Of a shape drawn in inches."""
    return InTank(MeasuredHull(hull), hull.waterline, weight, fresh=False)


@pytest.mark.parametrize(("lwl", "canvas", "printed"), [(50, 1195, 9.96), (52.5, 1140, 9.98)])
def test_brilliant_and_diamond_are_ten_raters(lwl, canvas, printed):
    found = ten_rater.rate(lwl, area(canvas))
    assert found.rating == pytest.approx(printed, abs=0.0051)
    assert found.in_class
    assert found.most_sail / INCH**2 == pytest.approx(60000 / lwl)
    assert not ten_rater.rate(lwl, area(canvas + 10)).in_class


def test_amethyst_rates_38_87():
    found = a_class.rate(AMETHYST, area(1713), DOUBTFUL)
    assert found.rating / INCH == pytest.approx(38.87, abs=0.005)
    assert found.in_class
    assert inches(found)["Rated length, L"] == pytest.approx(50.6)
    assert bound(found, "Quarter-beam length").most / INCH == pytest.approx(47.5)
    assert bound(found, "Draught").most / INCH == pytest.approx(11.5)
    assert bound(found, "Mean freeboard").least / INCH == pytest.approx(4.08, abs=0.005)


def test_pearl_rates_32_82_and_so_is_in_class_only_in_fresh_water():
    found = six_metre.rate(PEARL, area(1083), DOUBTFUL)
    names = ("Bow tax", "Stern tax", "Rated length, L", "Rated freeboard, F", "Rating")
    assert [inches(found)[name] for name in names] == pytest.approx(
        [3.18, 1.73, 48.71, 4.0, 32.82], abs=0.005
    )
    assert found.reasons == ("Rating is 32.82 in, and must be at most 32.80 in.",)
    assert six_metre.rate(replace(PEARL, fresh=True), area(1083), DOUBTFUL).in_class


def test_the_six_metre_table_is_met_in_every_row():
    weights = """17.78 18.05 18.33 18.61 18.89 19.18 19.47 19.76 20.05 20.35 20.65 20.95 21.25 21.56
        21.87 22.19 22.51 22.83 23.15 23.48 23.81 24.14 24.47 24.81 25.15 25.50 25.85 26.20 26.56
        26.91 27.28 27.64 28.00 28.37 28.75 29.13 29.50 29.89 30.28 30.67"""
    draughts = """8.33 8.37 8.40 8.43 8.46 8.49 8.53 8.56 8.59 8.62 8.65 8.69 8.72 8.75 8.78 8.81
        8.85 8.88 8.91 8.94 8.97 9.01 9.04 9.07 9.10 9.13 9.16 9.19 9.23 9.26 9.29 9.32 9.35 9.39
        9.42 9.45 9.48 9.51 9.55 9.58"""
    lengths = np.linspace(35, 42.8, 40)
    for fit, table in ((six_metre.least_weight, weights), (six_metre.most_draught, draughts)):
        assert fit(lengths) == pytest.approx([float(cell) for cell in table.split()], abs=0.01)


@pytest.mark.parametrize(
    ("change", "added"),
    [
        ({"draught": 0.16 * 39 + 2.734 + 0.2}, 0.6),
        ({"tumblehome": 0.33}, 0.3),
        ({"rule_beam": 9.5}, 2 / 2.37),
        ({"weight": six_metre.least_weight(38)}, 2 / 2.37),
        ({"weight": six_metre.least_weight(39) * 35 / 36, "fresh": True}, 0),
        ({"bow_girth": 3.3}, (1.5 * 0.98 - 3.18) / 2.37),
    ],
)
def test_six_metre_penalties(change, added):
    plain, changed = (
        six_metre.rate(boat, area(1083), DOUBTFUL) for boat in (PEARL, replace(PEARL, **change))
    )
    assert (changed.rating - plain.rating) / INCH == pytest.approx(added, abs=1e-9)


def test_a_class_penalties():
    def rated(boat, rigging=None):
        return a_class.rate(boat, area(1713, rigging), DOUBTFUL).rating / INCH

    plain, least_freeboard = rated(AMETHYST), 0.28 * 1329.75 ** (1 / 3) + 1
    assert rated(replace(AMETHYST, draught=11.7)) - plain == pytest.approx(0.6)
    low = replace(AMETHYST, freeboards=(4, 4, 4))
    assert rated(low) - plain == pytest.approx(least_freeboard - 4)
    assert rated(AMETHYST, Rigging(86.3, 60, 20, 3, 0)) - plain == pytest.approx(1)


@pytest.mark.parametrize(
    ("root", "doubtful", "rated"),
    [(12, {}, 11), (10.7, {}, 10.7), (10, {}, 9.6), (10, {"most_deduction": "0.1 in"}, 9.9)],
)
def test_the_a_class_holds_the_cube_root_between_its_limits(root, doubtful, rated):
    boat = replace(AMETHYST, weight=0.037 * root**3)
    found = a_class.rate(boat, None, DoubtfulFigures(**doubtful))
    assert inches(found)["Rated cube root of D"] == pytest.approx(rated)


@pytest.mark.parametrize(
    ("rule", "boat", "top"), [(a_class, AMETHYST, 39.37), (six_metre, PEARL, 32.8)]
)
def test_the_most_sail_takes_up_the_whole_rating(rule, boat, top):
    deep = replace(boat, draught=boat.draught + 0.5)
    most = rule.rate(deep, None, DOUBTFUL).most_sail / INCH**2
    assert rule.rate(deep, area(most), DOUBTFUL).rating / INCH == pytest.approx(top)


def test_brilliants_sail_plan_measures_1194():
    """Her jib is set short of both ends of its stay, which must change nothing."""
    main = sail("Main", "bermudan", [(20, 7), (20, 72.5), (43.75, 7)], roach=1.5)
    jib = sail("Jib", "headsail", [(2.5 + 1.75, 5 + 5.6), (20 - 1.75, 61 - 5.6), (17, 10)])
    canvas = measure_sails([main, jib], lambda x: 5.0)
    assert canvas.rated == pytest.approx(416.5 + 777.81, abs=0.01)
    assert canvas.rigging == Rigging(*map(pytest.approx, (67.5, 56, 17.5, 2, 1.5)))
    assert canvas.actual == pytest.approx(777.81 + jib.area, abs=0.01)


def test_a_jib_that_never_meets_the_mast_is_refused():
    main = sail("Main", "bermudan", [(20, 7), (20, 70), (40, 7)])
    jib = sail("Jib", "headsail", [(5, 6), (4, 50), (17, 6)])
    with pytest.raises(InputError, match=r"rating\.sail_area"):
        measure_sails([main, jib], lambda x: 5.0)


@pytest.mark.parametrize("way", [1, -1])
def test_a_punts_lengths_and_girths(way):
    """Her bottom is z = 8 ((x - 24) / 36)^2, and her sides are plumb."""
    hull = shapes.rockered_punt(60, 10, 8, lowest=0.4, waterline=1.5)
    model = MeasuredHull.of(hull.mapped(np.array([way, 1, 1]) * INCH))
    punt = InTank(model, 1.5, 10, fresh=False)
    six, a = six_metre.measure(punt, DOUBTFUL), a_class.measure(punt)
    lengths = [72 * sqrt(z / 8) for z in (1.5, 2.0, 2.5)]
    assert [six.lwl, six.length, a.quarter_beam_length] == pytest.approx(lengths, abs=0.005)
    girths = [six.bow_girth, six.stern_girth, six.stern_side, six.girth_difference]
    assert girths == pytest.approx([10 + 3.24, 10 + 12, 6, 0], abs=0.005)
    assert [*six.freeboards, six.draught, six.rule_beam] == pytest.approx([6.5] * 3 + [1.5, 10])
    assert punt.station(0) - model.sheer[0, 0] == pytest.approx(24 - lengths[0] / 2, abs=0.005)


def test_the_quarter_beam_length_of_a_wigley_hull():
    """Above water her half-breadth is 5 (1 - t^2), which is 2.5 where t^2 is a half."""
    found = a_class.measure(afloat(shapes.wigley(50, 10, 4, freeboard=3)))
    assert found.quarter_beam_length == pytest.approx(50 / sqrt(2), abs=0.005)
    assert (found.hollow, found.hog, found.crown) == pytest.approx((0, 0, 0), abs=0.002)


def test_girths_and_tumblehome_of_a_cylinder():
    """Her ends are plumb, so are measured from the plane of her length: z = 3, at 60 degrees."""
    found = six_metre.measure(afloat(shapes.tumblehome(40, 6, waterline=2.5)), DOUBTFUL)
    across = 12 * sqrt(3) / 2
    assert found.tumblehome == pytest.approx(6 - across / 2, abs=0.002)
    assert found.stern_girth == pytest.approx(across + 12 * pi / 3, abs=0.005)
    assert found.bow_girth == pytest.approx(across + 12 * (acos(1.38 / 6) - pi / 3), abs=0.005)
    assert found.rule_beam == pytest.approx(2 * sqrt(36 - (3.5 - 0.333 * 6.5) ** 2), abs=0.005)


def test_the_girth_difference_bridges_the_garboard():
    hull = shapes.keeled_box(40, 10, 5, siding=1, drop=6, waterline=7.1)
    found = six_metre.measure(afloat(hull), DOUBTFUL)
    assert found.girth_difference == pytest.approx(2 * (3 + 4.5 - hypot(3, 4.5)))
    assert MeasuredHull(hull).hollow(above=3) == pytest.approx(3 * 4.5 / hypot(3, 4.5))


def test_a_square_garboard_and_a_hogged_sheer_are_found():
    keeled = afloat(shapes.keeled_box(50, 10, 5, siding=1, drop=6, waterline=7))
    found = marblehead.rate(keeled, area(801))
    assert inches(found)["Gap under the garboard disc"] == pytest.approx(sqrt(2) - 1, abs=0.001)
    assert [each.name for each in found.limits if each.bars][1:] == ["Sail area"]
    assert marblehead.rate(afloat(shapes.box(50.2, 10, 5, 2)), area(800)).in_class
    side = shapes.patch_of(lambda u, v: (50 * u, 5, v * (5 + 2 * u * (1 - u))), (2, 1))
    assert MeasuredHull(close_hull([side])).hog == pytest.approx(0.5)


def test_a_boat_too_deep_for_the_box_may_be_slewed_in_it():
    """A plate that is 12 deep and all but flat lies across the box's 14.2 in diagonal."""
    slewed = restricted.rate(afloat(shapes.wigley(35, 1, 6, freeboard=6)))
    assert slewed.in_class
    assert bound(slewed, "Depth, slewed").value / INCH <= 11
    assert not restricted.rate(afloat(shapes.wigley(35, 8, 6, freeboard=9))).in_class


def test_the_best_slew_of_a_rod_is_along_the_diagonal():
    """It then has the same to spare each way: 1 in, for a rod of this length."""
    length = sqrt(35**2 + 8**2 + 10**2)
    corners = [(x, y, z) for x in (0, length) for y in (0, 1e-6) for z in (0, 1e-6)]
    sizes = restricted.slewed_sizes(np.array(corners), np.array([36.0, 9.0, 11.0]))
    assert sizes == pytest.approx([35, 8, 10], abs=0.01)


def test_a_pram_and_a_heavy_boat_are_out_of_the_36_inch_class():
    found = restricted.rate(afloat(shapes.box(36, 9, 5, 2), weight=12.1))
    assert [each.name for each in found.limits if each.bars] == ["Weight", "Width of the bow"]


def test_the_model_yacht_is_a_36_and_her_build_says_so(tmp_path):
    record = write_rating(StudyContext.of(loftsman.load(YACHT)), tmp_path).record
    assert {name: each["in_class"] for name, each in record["classes"].items()} == {"36-inch": True}
    assert "1951" in record["caution"]
    assert "Beam,9.00 in,at most 9.00 in,ok" in (tmp_path / "rating.csv").read_text("utf-8")


def test_the_sharpie_is_a_ten_rater_until_she_has_more_sail():
    result = run("rate", SHARPIE, "--json")
    found = json.loads(result.stdout)["classes"]["10-rater"]
    assert (result.exit_code, found["rating"]) == (0, pytest.approx(9.975, abs=0.005))
    result = run("rate", SHARPIE, "--set", "rating.sail_area=1200 sq in")
    assert result.exit_code == 1
    assert "Rating is 10.50, and must be at most 10.00." in result.stdout


def test_with_no_class_named_every_class_gives_its_reasons(box_design):
    result = run("rate", box_design, "--json", "--set", "hull.scale=1:4")
    classes = json.loads(result.stdout)["classes"]
    assert list(classes) == ["10-rater", "a-class", "6-metre", "marblehead", "36-inch"]
    assert all(each["in_class"] != bool(each["reasons"]) for each in classes.values())
    assert classes["marblehead"]["reasons"] == [
        "Length overall is 39.37 in, and must be 49.75 to 50.25 in."
    ]
    assert result.exit_code == 0


def test_she_is_floated_at_her_weight_in_the_rules_own_water(box_design):
    """At 1:4 the barge is 1 m by 0.5 m."""
    keys = {"hull.scale": "1:4", "hull.water": "fresh", "loading.mass": "41 kg"}
    found = rating_of(loftsman.load(box_design, keys)).classes
    assert bound(found["a-class"], "Draught").value == pytest.approx(41 / 1025 / 0.5)
    assert bound(found["6-metre"], "Draught").value == pytest.approx(41 / 1000 / 0.5)
    assert bound(found["36-inch"], "Weight").most == pytest.approx(12 * POUND)


@pytest.mark.parametrize("text", ["144 in2", "144 in²", "144 sq. in.", "1 sq ft", "929.0304 cm2"])
def test_areas_are_read(text):
    assert parse_area(text) == pytest.approx(0.09290304)


@pytest.mark.parametrize(
    ("assignment", "cure"),
    [
        ("rating.sail_area=1140", "1140 in2"),
        ("rating.class=IOM", "marblehead"),
        ("rating.clas=36-inch", "rating.class?"),
    ],
)
def test_a_bad_rating_section_is_refused(box_design, assignment, cure):
    result = run("rate", box_design, "--set", assignment)
    assert (result.exit_code, cure in result.stderr) == (2, True)
