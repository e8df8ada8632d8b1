"""The ballast keel: its lead line against closed forms, and its files read back."""

import json
import re
from dataclasses import replace

import numpy as np
import pytest
import shapes
import trimesh
from designs import MONSOON, ROOT
from manifold3d import Manifold

import loftsman
from loftsman.analysis.weights import Weight
from loftsman.builders.keel.ballast import solve_ballast
from loftsman.builders.keel.bolts import Surroundings, bolt_size
from loftsman.builders.keel.kit import make_keel
from loftsman.builders.keel.patterns import draw_faults
from loftsman.builders.keel.report import bolt_table, by_sources, drill_for
from loftsman.builders.keel.room import room_in
from loftsman.builders.keel.settings import KeelSettings
from loftsman.core.errors import InputError
from loftsman.core.units import FOOT, INCH, POUND, Units, parse_density
from loftsman.geometry.kernel import solid
from loftsman.geometry.meshes.booleans import as_manifold, as_mesh
from loftsman.geometry.meshes.slices import section_at
from loftsman.geometry.meshes.triangulation import triangulate
from loftsman.studies.weights.ballast import ballast_of
from loftsman.studies.weights.checks import check_casting
from loftsman.studies.weights.loading import loading_of

LEAD = 11340
YACHT = ROOT / "examples/model-yacht/model-yacht.toml"
SLOT = {"slot": ["1.7 m", "2.3 m"], "slot_width": "40 mm"}


def cast(mass, lcg, floors=(), hull=None, **keys):
    """In a plank keel from x = 1 to 3 m, 0.2 m thick and 0.5 m deep."""
    hull, settings = hull or shapes.keeled_box(), KeelSettings(**keys)
    around = Surroundings(triangulate(hull), hull.waterline, floors, 0.04, 12, Units())
    room = room_in(hull, hull.waterline, settings)
    return solve_ballast(room, lambda line: Weight("", mass, lcg), 4.0, around, settings)


@pytest.mark.parametrize(("metal", "density"), [("lead", LEAD), ("iron", 7200)])
def test_the_lead_line_of_a_plank_keel_is_the_closed_form(metal, density):
    ballast = cast(0.4 * 0.25 * density, 2.1, density=metal, bolts=0)
    foot = ballast.casting.vertices[:, 2].min()
    assert ballast.line.at(2.0) - foot == pytest.approx(0.25)
    assert ballast.line.slope == pytest.approx(0.1 * 12 * 0.25 / 2**2)


def test_holes_and_slot_are_made_up_for():
    ballast = cast(1000, 2.0, bolts=4, bolt_diameter="16 mm", **SLOT)
    area = 0.4 - 0.6 * 0.04 - 4 * np.pi * 0.0085**2
    foot = ballast.casting.vertices[:, 2].min()
    assert ballast.line.at(2.0) - foot == pytest.approx(1000 / LEAD / area, rel=1e-4)


def test_bolts_miss_the_floors_and_pair_off_beside_the_slot():
    floors = np.arange(1.25, 3, 0.25)
    bolts = cast(1000, 2.0, floors=floors, **SLOT).bolts
    x, y, _ = np.array([hole.start for hole in bolts.holes]).T
    assert len(x) == 12
    assert np.abs(x[:, None] - floors).min() >= 0.04 + bolts.diameter
    beside = (x > 1.7) & (x < 2.3)
    assert beside.any()
    assert np.abs(y[beside]).min() > 0.02 + bolts.diameter / 2
    assert y.sum() == pytest.approx(0)


def test_bolts_are_sized_by_the_stricter_rule_and_a_model_gets_rods():
    # Nevins: 1 in² for each 1,500 lb, which over twelve bolts is 0.728 in.
    assert bolt_size(7500 * POUND, 12, Units(imperial=True)) == pytest.approx(0.75 * INCH)
    assert bolt_size(6.3 * POUND, 2, Units(imperial=True, model=True)) == pytest.approx(INCH / 8)


def test_bolts_that_cannot_fit_are_refused():
    with pytest.raises(InputError, match=r"keel\.bolts"):
        cast(1000, 2.0, bolts=60, bolt_diameter="30 mm")


def test_too_much_metal_is_refused_with_what_the_keel_holds():
    with pytest.raises(InputError, match=r"keel\.weight: .*holds 2268 kg at the most"):
        cast(3000, 2.0, bolts=0)


def test_a_centre_out_of_reach_is_refused_with_a_range_that_can_be_cast():
    with pytest.raises(InputError, match=r"keel\.lcg") as refusal:
        cast(1134, 2.8, bolts=0)
    ends = re.search(r"from x = ([\d.]+) m to ([\d.]+) m", str(refusal.value)).groups()
    # Half the keel, cut at 45°: a block 0.75 m long and a wedge of 0.5 m.
    furthest = (0.375 * 0.375 + 0.125 * (0.75 + 0.5 / 3)) / 0.5
    assert [float(end) for end in ends] == pytest.approx([1 + furthest, 3 - furthest], abs=0.015)
    for end in map(float, ends):
        assert cast(1134, end, bolts=0).weight.lcg == pytest.approx(end)


def test_a_slot_that_would_sever_the_casting_is_refused():
    with pytest.raises(InputError, match="more than one piece"):
        cast(500, 2.0, slot=["0 m", "4 m"], slot_width="40 mm", bolts=0)


def test_a_hull_with_no_keel_gives_up_its_bottom():
    ballast = cast(0.05 * 8 * LEAD, 2.0, hull=shapes.box(), bolts=0)
    assert (ballast.line.at(2.0), ballast.line.slope) == pytest.approx((0.05, 0), abs=1e-6)


def test_an_undercut_is_found_and_a_plain_block_has_none():
    block = Manifold.cube((1, 1, 1), True)
    channel = Manifold.cube((2, 0.4, 0.5), True).translate((0, 0, 0.5))
    assert draw_faults(as_mesh(block))[1:] == pytest.approx((0, 4))
    assert draw_faults(as_mesh(block - channel))[1] == pytest.approx(2 * 0.25)


def test_the_sources_disagreement_is_put_in_weight():
    rows = {row[1]: row[3] for row in by_sources(1.0, parse_density("6 oz/in3"), 0.0104).rows}
    assert rows["709.5 lb/ft3"] == pytest.approx(9.5, abs=0.05)
    assert rows["5/16 in to the foot"] == pytest.approx(-4.5, abs=0.05)


def test_a_bolts_hole_is_given_as_the_next_drill_up():
    ballast = cast(1134, 2.0, bolts=2, bolt_diameter="1/2 in")
    for units, drill in ((Units(imperial=True), "17/32 in"), (Units(), "13.5 mm")):
        table = bolt_table(ballast, units)
        assert [row[list(table.columns).index("Hole")] for row in table.rows] == [drill] * 2
    assert drill_for(17 / 16 * INCH / 16, Units(imperial=True)) == "5/64 in"


@pytest.fixture(scope="module")
def plank():
    settings = {"bolts": 2, "shrinkage": 0.02, "lifts": "40 mm"}
    kit = make_keel(cast(1134, 2.0, **settings), KeelSettings(**settings), Units(), "low-x")
    assert all(check.passed for check in kit.checks)
    return {part.name: part for part in kit.parts}


def test_casting_and_deadwood_make_up_the_keel(plank):
    volumes = [
        solid.volume_and_centroid(plank[name].solid)[0] for name in ("Ballast keel", "Deadwood")
    ]
    hole = np.pi * (17 / 16 * bolt_size(1134, 2, Units()) / 2) ** 2 * 0.5
    assert volumes[0] == pytest.approx(0.1, rel=1e-4)
    assert sum(volumes) == pytest.approx(0.2 - 2 * hole, rel=1e-5)


def test_the_pattern_is_grown_and_halved_with_prints_and_dowels(plank):
    starboard, port = (plank[f"Pattern {hand}"].mesh for hand in ("starboard", "port"))
    assert np.ptp(starboard.vertices[:, 0]) == pytest.approx(2.04)
    assert starboard.vertices[:, 1].max() == pytest.approx(0.102)
    assert port.vertices[:, 1].max() == pytest.approx(0, abs=1e-6)
    assert len(section_at(starboard, 1, 0.001).geoms[0].interiors) >= 2
    below = plank["Ballast keel"].mesh.vertices[:, 2].min() - 0.01
    assert len(section_at(starboard, 2, below).geoms) == 2


def test_the_patterns_lifts_cover_it(plank):
    lifts = [part for part in plank.values() if part.kind == "pattern-lift"]
    assert len(lifts) == 3
    for lift in lifts:
        face = section_at(plank["Pattern starboard"].mesh, 1, lift.frame.origin[1] - 0.03)
        assert (face - lift.shape).area < 1e-3 * face.area


def test_the_mould_closes_on_the_pattern_and_is_open_to_the_air(plank):
    one, other, pattern = (
        as_manifold(plank[name].mesh) for name in ("Mould starboard", "Mould port", "Pattern port")
    )
    assert (one ^ other).volume() == pytest.approx(0, abs=1e-7)
    assert (other ^ pattern).volume() == pytest.approx(0, abs=1e-6)
    assert one.bounding_box()[1] < 0  # its keys stand out into the other half
    lid = section_at(as_mesh(one + other), 2, one.bounding_box()[5] - 0.02)
    assert sum(len(piece.interiors) for piece in lid.geoms) == 5  # a pouring hole and four vents


def test_monsoons_casting_read_back_has_its_weight_and_centre(tmp_path):
    boat = loftsman.load(ROOT / "examples/monsoon/ballasted.toml")
    assert loftsman.build(boat, tmp_path).passed
    parts = json.loads((tmp_path / "build.json").read_text(encoding="utf-8"))["parts"]
    (files,) = [part["files"] for part in parts if part["kind"] == "keel-casting"]
    mesh = trimesh.load_mesh(tmp_path / files["stl"])
    from_step = solid.volume_and_centroid(solid.read_step(tmp_path / files["step"]))
    for volume, centre in ((mesh.volume / 1e9, mesh.center_mass / 1000), from_step):
        assert volume * LEAD / POUND == pytest.approx(7500, rel=0.002)
        assert centre[0] == pytest.approx(25 * FOOT, abs=0.0005 * boat.hydrostatics().lwl)
    assert "Lead line" in (tmp_path / "lines-plan.svg").read_text(encoding="utf-8")


def test_a_plain_mass_with_no_keel_weight_is_all_but_the_ballast():
    keys = {"loading.mass": "19000 lb", "loading.lcg": "25 ft", "keel.density": "lead"}
    boat = loftsman.load(MONSOON, keys)
    level, loading = boat.hydrostatics(), loading_of(boat)
    assert ballast_of(boat).weight.mass == pytest.approx(level.displacement - 19000 * POUND)
    assert (loading.mass, loading.lcg) == pytest.approx((level.displacement, level.lcb))
    assert "loading.includes_keel" in loading.notes[0]


@pytest.mark.parametrize(
    ("keys", "complaint"),
    [
        ({}, r"keel\.weight is needed"),
        ({"loading.mass": "26500 lb"}, "next to nothing for ballast"),
        ({"keel.weight": "30000 lb"}, "the whole boat weighs only"),
    ],
)
def test_ballast_is_never_guessed(keys, complaint):
    boat = loftsman.load(ROOT / "examples/monsoon/ballasted.toml")
    given = {key.partition(".")[2]: value for key, value in keys.items()}
    sections = {"keel": {}, "loading": {}} | {key.partition(".")[0]: given for key in keys}
    design = type(boat.design).model_validate({"name": "Monsoon", **sections})
    with pytest.raises(InputError, match=complaint):
        ballast_of(replace(boat, design=design))


@pytest.mark.parametrize("design", [YACHT, ROOT / "examples/sharpie/sharpie.toml"])
def test_a_fin_or_a_bulb_floats_her_on_her_marks_and_a_wrong_casting_is_caught(design, tmp_path):
    boat = loftsman.load(design)
    ballast, hull = ballast_of(boat), triangulate(boat.hull)
    assert all(c.passed for c in make_keel(ballast, boat.design.keel, boat.units, "low-x").checks)
    assert len(ballast.bolts.holes) >= 2

    def failures(scale, shift):
        vertices = 1000 * (ballast.casting.vertices * scale + shift)
        trimesh.Trimesh(vertices, ballast.casting.faces).export(tmp_path / "ballast-keel.stl")
        return " ".join(c.name for c in check_casting(boat, hull, tmp_path) if not c.passed)

    assert not failures(1, 0)
    assert re.search("weight.*sinkage", failures([1, 1.005, 1], 0))
    assert re.search("centre.*trim", failures(1, [0.002, 0, 0]))


def test_the_lead_takes_the_place_of_its_own_volume_of_wood():
    boat = loftsman.load(YACHT, {"keel.bolts": 0})
    items = {item.name: item for item in loading_of(boat).items}
    lead, wood = items["Ballast keel"], items["Less what the ballast replaces"]
    assert wood.mass == pytest.approx(-lead.mass * 420 / LEAD, rel=0.002)
    assert wood.lcg == pytest.approx(lead.lcg, abs=1e-4)
