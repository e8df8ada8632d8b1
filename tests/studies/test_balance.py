"""Wedges, the shelf and the sail plan, against closed forms and the books' sums."""

import json
import re
import tomllib
from dataclasses import replace
from types import SimpleNamespace
from xml.etree import ElementTree

import numpy as np
import pytest
import shapes
from designs import MONSOON, ROOT, run

import loftsman
from loftsman.analysis.heeled.balance import heeled_balance, shelf
from loftsman.analysis.heeled.sails import (
    centre_of_effort,
    heel_under,
    heeling_moment,
    pressure_to_heel,
    sail,
)
from loftsman.core.units import FOOT, INCH, parse_pressure
from loftsman.design.model import Design
from loftsman.geometry.closing import close_hull
from loftsman.geometry.meshes.triangulation import triangulate
from loftsman.rules.proportions import proportions
from loftsman.studies.context import StudyContext

SLOOP = """
[loading]
vcg = "0.3 m"

[sails]
pressure = "5 kg/m2"

[[sails.gaff]]
name = "Main $x$"
tack = ["1.5 m", "1.5 m"]
luff = "3 m"
foot = "2 m"
gaff = "2.5 m"
peak = 36.86989764584402

[[sails.headsails]]
tack = ["0 m", "1.2 m"]
head = ["1.2 m", "4.2 m"]
foot = "1.2 m"
leech = "3 m"
"""


def wedge_barge():
    """Wall-sided, 6 long, and widening from a point to a half-breadth of 1."""
    return close_hull([shapes.patch_of(lambda u, v: (6 * u, u, 2 * v))])


def test_a_cylinder_heels_with_equal_wedges_and_a_straight_shelf():
    mesh = triangulate(shapes.cylinder(6, 1, 0.9 * np.pi), 1e-5)
    found = heeled_balance(mesh, 1.0, 25, aft=1)
    for wedges in (found.pivoted, found.refloated):
        sector = 6 * np.radians(25) / 2
        assert (wedges.in_volume, wedges.out_volume) == pytest.approx((sector, sector), rel=1e-4)
        assert wedges.shift == pytest.approx(0, abs=1e-6)
    assert found.shelf.form == "straight"


def test_a_wall_sided_hull_has_triangular_wedges_and_no_shift():
    found, slope = (
        heeled_balance(triangulate(wedge_barge()), 1.0, 20, aft=1),
        np.tan(np.radians(20)),
    )
    breadths = np.array(found.x) / 6
    assert found.pivoted.in_areas == pytest.approx(breadths**2 * slope / 2)
    assert found.pivoted.out_areas == pytest.approx(breadths**2 * slope / 2)
    assert (found.pivoted.in_volume, found.pivoted.in_x) == pytest.approx((slope, 4.5), rel=1e-4)
    assert found.shifts.refloated == pytest.approx([0] * 9, abs=1e-7)
    # Each section's centre lies to leeward as the square of its breadth, whose mean is a half.
    lean = slope / 3 * np.cos(np.radians(20)) * (1 + slope**2 / 2)
    assert found.shelf.moments == pytest.approx(2 * breadths * lean * (breadths**2 - 0.5), abs=1e-5)
    assert found.shelf.form == "crossed"


def test_flare_aft_moves_her_buoyancy_aft_and_puts_her_head_down():
    """Sections are vees of half-breadth (0.2 + 0.6 u) z, whose heeled areas have a closed form."""
    hull = close_hull([shapes.patch_of(lambda u, v: (6 * u, (0.2 + 0.6 * u) * 3 * v, 3 * v))])
    found = heeled_balance(triangulate(hull, 3e-5), 1.0, 25, aft=1)
    x = np.linspace(0, 6, 6001)
    upright = 0.2 + x / 10
    heeled = upright / (1 - (upright * np.tan(np.radians(25))) ** 2)
    volume, before = np.trapezoid(heeled, x), np.trapezoid(upright * x, x) / 3
    shift = np.trapezoid(heeled * x, x) / volume - before
    assert (found.pivoted.volume, found.refloated.volume) == pytest.approx((volume, 3), rel=1e-4)
    assert (found.pivoted.shift, found.refloated.shift) == pytest.approx((shift, shift), rel=2e-3)
    assert found.pivoted.in_volume - found.pivoted.out_volume == pytest.approx(volume - 3, rel=2e-3)
    assert found.refloated.in_volume == pytest.approx(found.refloated.out_volume, rel=1e-3)
    rise = (1 - np.sqrt(3 / volume)) * np.cos(np.radians(25))
    assert found.shifts.rise[5] == pytest.approx(rise, rel=1e-3)
    assert found.shifts.trim[5] < 0

    turned = heeled_balance(triangulate(hull.mapped([-1, 1, 1]), 3e-5), 1.0, 25, aft=-1)
    assert turned.shifts.refloated == pytest.approx(found.shifts.refloated, abs=1e-4)
    assert turned.shifts.trim == pytest.approx(found.shifts.trim, abs=1e-2)
    assert turned.shelf.lobes == pytest.approx(found.shelf.lobes, rel=1e-3)


def test_a_hull_with_like_ends_has_a_shelf_with_like_lobes():
    found = heeled_balance(triangulate(shapes.wigley(freeboard=0.5)), 0.625, 25, aft=1)
    assert (found.shelf.form, len(found.shelf.lobes)) == ("bowed", 3)
    assert found.shelf.mismatch == pytest.approx(0, abs=2e-3)
    assert sum(found.shelf.lobes) == pytest.approx(0, abs=1e-9)


def test_the_shelfs_mismatch_is_of_its_end_lobes():
    found = shelf(np.ones(3), np.array([1.0, -4.0, 3.0]), step=2.0, beam=10.0, aft=1)
    assert (found.lobes, found.mismatch) == ((2, -8, 6), 0.5)


def test_babettes_sails_sum_as_in_daniels_and_tucker():
    """Their centre of effort is misprinted 17.88, and their heeling moment 135.5."""
    jib = sail("Jib", "headsail", [(0, 0), (15.75, 32.5), (10.5, 0)])
    main = sail("Main", "bermudan", [(14.25, 0), (14.25, 45), (35.25, 0)])
    assert (jib.area, main.area) == pytest.approx((170.6, 472.5), abs=0.03)
    assert (jib.centre[0], main.centre[0]) == pytest.approx((8.75, 21.25))
    assert centre_of_effort([jib, main])[0] == pytest.approx(17.93, abs=0.005)
    assert heeling_moment(0.111, 644, 20.15, 20) == pytest.approx(1354, abs=0.5)
    curve = SimpleNamespace(mass=10.3 * 16, heel=(0, 20), gz=(0, 1.118))
    assert pressure_to_heel(curve, 644, 20.15, 20) * 144 / 16 == pytest.approx(0.136, abs=5e-4)


def test_a_gaff_sail_with_a_roach_sums_as_in_daniels_and_tucker():
    peak = (np.sqrt(42**2 - 22**2), 0)
    corners = [(peak[0] - 43, 0), (20, 8), peak, (0, -22)]
    assert sail("", "gaff", corners).area == pytest.approx(645)
    assert sail("", "gaff", corners, roach=0.75).area == pytest.approx(666)


def test_a_roach_is_counted_where_it_is_drawn():
    round_sail = sail("", "bermudan", [(0, 0), (0, 4), (-3, 0)], roach=0.4)
    drawn = sail("", "bermudan", round_sail.outline())
    assert (drawn.area, *drawn.centre) == pytest.approx(
        (round_sail.area, *round_sail.centre), rel=1e-3
    )


def test_skenes_thirty_footer_heels_20_degrees_under_her_sail():
    heels = np.arange(91.0)
    arms = 1.41 * np.sin(np.radians(heels)) / np.sin(np.radians(20))
    curve = SimpleNamespace(mass=24200, heel=heels, gz=arms, vanishing_angle=90)
    assert heel_under(curve, 1.15, 1283, 24.6) == pytest.approx(20, abs=0.02)
    curve.vanishing_angle = 15
    assert heel_under(curve, 1.15, 1283, 24.6) is None


def test_pressure_may_be_written_several_ways():
    found = [
        parse_pressure(text) for text in ("1 lb/ft2", "1/9 oz/in²", "47.88 Pa", "4.8824 kg/m2")
    ]
    assert found == pytest.approx([4.8824] * 4, rel=1e-4)


def test_skenes_advice_places_her_against_each_range(box_design):
    afloat = replace(loftsman.load(box_design).hydrostatics(), cp=0.522)
    advice = {each.name: each for each in proportions(afloat, 3 * afloat.wetted_area, 0.405)}
    cp = [each.verdict for name, each in advice.items() if name.startswith("Cp")]
    assert cp == ["above", "within", "below"]
    assert advice["Lateral plane to midsection"].value == pytest.approx(2)
    assert advice["Sail to wetted area"].value == pytest.approx(3)
    assert advice["Ballast ratio, for a centreboard yacht"].verdict == "above"


@pytest.fixture
def sloop(box_design):
    box_design.write_text(box_design.read_text("utf-8") + SLOOP, encoding="utf-8")
    return box_design


def test_a_sloops_area_lead_and_heel(sloop):
    found = json.loads(run("balance", sloop, "--json").stdout)["sails"]
    area, arm = 6 + 1.5 + 1.8, (6 * 3 + 1.5 * 5 + 1.8 * 2.2) / 9.3 - 0.2
    lead = 2 - (6 * 2.5 + 1.5 * (1.5 + 4 / 3) + 1.8 * 0.8) / area
    assert (found["area"], found["arm"], found["lead"]) == pytest.approx((area, arm, lead))
    slope, bm = np.tan(np.radians(found["heel"])), 4 / 4.8
    righting = 3280 * slope * (0.2 + bm * (1 + slope**2 / 2) - 0.3)
    assert righting == pytest.approx(5 * area * arm, rel=1e-3)


def test_sails_run_aft_whichever_end_is_her_bow(sloop):
    turned = {
        "offsets.bow": "high-x",
        "sails.headsails": [],
        "sails.gaff": [],
        "sails.bermudan": [{"tack": ["3 m", "2 m"], "luff": "4 m", "foot": "3 m", "leech": "5 m"}],
    }
    rig = StudyContext.of(loftsman.load(sloop, turned)).rig
    assert np.array(rig.sails[0].corners) == pytest.approx(np.array([(3, 2), (3, 6), (0, 2)]))
    assert rig.lead == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize(
    ("assignment", "named"),
    [
        ("sails.pressure=12 knots", "sails.pressure"),
        ('sails.bermudan=[{tack=["1 m","2 m"], luff="4 m", foot="1 m", leech="6 m"}]', ".leech"),
        ('sails.bermudan=[{tack=["1 m","0 m"], luff="4 m", foot="1 m"}]', "sails.bermudan.tack"),
        ('sails.headsails=[{tack=["0 m","2 m"], head=["1 m","1 m"], foot="1 m"}]', ".head"),
    ],
)
def test_a_sail_that_cannot_be_is_refused_by_key(sloop, assignment, named):
    result = run("balance", sloop, "--set", assignment)
    assert result.exit_code == 2
    assert named in result.stderr


def test_a_build_files_what_the_commands_print(sloop):
    built = loftsman.build(loftsman.load(sloop), "built", only=["hull"])
    manifest = json.loads((built.folder / "build.json").read_text())
    assert manifest["stability"] == json.loads(run("stability", sloop, "--json").stdout)
    both = json.loads(run("balance", sloop, "--json").stdout)
    assert {name: manifest[name] for name in ("balance", "sails")} == both
    assert {"stability.svg", "cross-curves.csv", "balance.svg"} <= set(built.files)
    texts = ElementTree.parse(built.folder / "sail-plan.svg").findall(".//{*}text")
    down = {text.text[:9]: float(text.get("y", "nan")) for text in texts}
    assert "Main $x$," in down
    assert down["Centre of"] > down["x (m), bo"] + 24  # the legend's second line, in points
    assert len((built.folder / "stability.csv").read_text("utf-8").splitlines()) == 182


def test_with_no_centre_of_gravity_a_build_has_her_balance_alone(monsoon_build):
    assert {"stability", "balance", "sails"} & set(monsoon_build.manifest) == {"balance"}


def test_the_model_yacht_carries_babettes_sail_with_skenes_lead():
    context = StudyContext.of(loftsman.load(ROOT / "examples/model-yacht/model-yacht.toml"))
    assert context.rig.area / INCH**2 == pytest.approx(643.1, abs=0.1)
    assert context.rig.lead / context.afloat.lwl == pytest.approx(0.03, abs=0.005)


@pytest.mark.parametrize("page", ["stability", "balance"])
def test_the_manuals_example_suits_monsoon(page, monsoon):
    (shown,) = re.findall(r"```toml\n(.*?)```", (ROOT / f"docs/{page}.md").read_text("utf-8"), re.S)
    design = Design.model_validate({"name": "Monsoon"} | tomllib.loads(shown))
    context = StudyContext.of(replace(monsoon, design=design))
    if page == "stability":
        assert context.curve.vcg / FOOT == pytest.approx(3.8, abs=0.3)
    else:
        assert [each.kind for each in context.rig.sails] == ["bermudan", "gaff", "headsail"]


@pytest.fixture(scope="module")
def monsoon():
    return loftsman.load(MONSOON)
