"""A sharpie from parameters, and a design that has no table."""

import numpy as np
import pytest
from designs import ROOT
from typer.testing import CliRunner

import loftsman
from loftsman.app.cli import app
from loftsman.core.errors import InputError
from loftsman.core.units import INCH, POUND
from loftsman.geometry.parametric.curves import fit_fair_curve
from loftsman.offsets.write import format_table
from loftsman.studies.summary import misfits

SIZE = {"length": "5 m", "beam": "1.4 m", "depth": "0.5 m"}
BOATS = {
    "barge": {},
    "sharpie": {"deadrise": 12, "flare": 20, "beam_at": 0.55, "rocker_at": 0.48},
    "double-ender": {"deadrise": 8, "transom": "0 mm"},
    "punt": {"bow_transom": "0.8 m", "transom_rake": -20},
    "garvey": {"bow_transom": "0.8 m", "deadrise": 6},
    "plumb": {"flare": 0, "deadrise": 10, "transom_rake": 0},
}
SHARES = np.linspace(0.02, 0.98, 25)


@pytest.fixture
def design(tmp_path):
    path = tmp_path / "boat.toml"
    path.write_text('[sharpie]\nlength = "15 ft"\n')
    return path


def drawn(design, **keys):
    return loftsman.load(design, {f"sharpie.{key}": value for key, value in (SIZE | keys).items()})


@pytest.mark.parametrize("name", BOATS)
def test_every_panel_is_a_cylinder_at_its_angle(design, name):
    boat = drawn(design, **BOATS[name])
    flare, deadrise = np.radians([boat.design.sharpie.flare, boat.design.sharpie.deadrise])
    rulings = [[0, np.cos(deadrise), np.sin(deadrise)], [0, np.sin(flare), np.cos(flare)]]
    assert len(boat.hull.strakes) == (2 if deadrise else 1)
    for strake, ruling in zip(boat.hull.strakes[::-1], rulings[::-1], strict=False):
        assert np.abs(strake.normal_grid(SHARES, SHARES) @ ruling).max() < 1e-6


@pytest.mark.parametrize("name", BOATS)
def test_she_has_the_size_asked_for(design, name):
    hull = drawn(design, **BOATS[name], rocker=["0.1 m", "0.2 m"], sheer=["0.2 m", "0.05 m"]).hull
    sheer = hull.sheer(np.linspace(0, 1, 2001))
    assert hull.bounds == pytest.approx(np.array([[0, -0.7, 0], [5, 0.7, 0.7]]), abs=1e-5)
    assert (sheer[:, 2].min(), sheer[-1, 2]) == pytest.approx((0.5, 0.55), abs=1e-6)
    assert hull.rabbet([0.0, 1.0])[:, 2] == pytest.approx([0.1, 0.2])


def test_she_is_widest_and_deepest_where_asked(design):
    hull, along = drawn(design, **BOATS["sharpie"]).hull, np.linspace(0, 1, 5001)
    sheer, keel = hull.sheer(along), hull.rabbet(along)
    assert sheer[np.argmax(sheer[:, 1]), 0] == pytest.approx(0.55 * 5, abs=2e-3)
    assert keel[np.argmin(keel[:, 2]), 0] == pytest.approx(0.48 * 5, abs=2e-3)


def test_a_wall_sided_punt_displaces_two_thirds_of_her_block(design):
    ends = {"transom": "1.4 m", "bow_transom": "1.4 m", "transom_rake": 0, "bow_transom_rake": 0}
    afloat = drawn(design, **ends, flare=0, rocker="0.4 m", waterline="0.1 m").hydrostatics()
    assert (afloat.lwl, afloat.volume) == pytest.approx((2.5, 2 / 3 * 2.5 * 1.4 * 0.1), rel=1e-4)


def test_a_sweep_meets_its_ends_with_no_hollow():
    curve, x = fit_fair_curve((0, 4), (1, 0.2), 2.0), np.linspace(0, 4, 41)
    assert curve([0, 2, 4]) == pytest.approx([1, 0, 0.2])
    assert np.diff(curve(x), 2).min() > 0


@pytest.mark.parametrize("name", BOATS)
def test_her_table_lofts_into_the_same_hull(design, name):
    boat, table = drawn(design, **BOATS[name]), design.with_name("table.csv")
    table.write_text(format_table(boat.faired_offsets()))
    again = loftsman.load(table)
    assert not again.loft.suspects
    assert again.hydrostatics().volume == pytest.approx(boat.hydrostatics().volume, rel=3e-3)


def test_length_alone_gives_a_boat_in_its_own_units_and_says_what_was_assumed(design):
    boat = loftsman.load(design)
    assert boat.units.imperial
    assert not drawn(design).units.imperial
    assert "sharpie.beam, 3 ft 9 in" in boat.assumptions[0]
    assert "sharpie.waterline" in boat.assumptions[1]


def test_she_floats_at_her_displacement_and_scales_like_a_table(design):
    keys = {"sharpie.displacement": "300 kg", "hull.scale": "1:2"}
    assert loftsman.load(design, keys).hydrostatics().displacement == pytest.approx(300 / 8)


def test_the_waterline_option_takes_the_place_of_a_displacement():
    boat = loftsman.load(ROOT / "examples/sharpie/sharpie.toml", {"offsets.waterline": "2 in"})
    assert boat.waterline == pytest.approx(2 * INCH)


@pytest.mark.parametrize(
    ("keys", "named"),
    [
        ({"transom": "2 m"}, "sharpie.transom is wider"),
        ({"transom": "0.1 m", "transom_rake": 0}, "sharpie.transom is too narrow"),
        ({"rocker": "0.9 m"}, "sharpie.rocker"),
        ({"deadrise": 44}, "sharpie.deadrise"),
        ({"flare": 60}, "flare"),
        ({"flare": 50, "deadrise": 40}, "no chine"),
        ({"beam_at": 0.1}, "sharpie.beam_at.*aft"),
        ({"rocker_at": 0.95}, "sharpie.rocker_at.*forward"),
        ({"displacement": "9 t"}, "sharpie.displacement"),
        ({"beam": 4}, "sharpie.beam"),
    ],
)
def test_a_boat_that_cannot_be_drawn_is_refused_by_key(design, keys, named):
    with pytest.raises(InputError, match=named):
        drawn(design, **keys)


def test_a_design_has_one_hull(design):
    with pytest.raises(InputError, match="Keep only one"):
        loftsman.load(design, {"offsets.file": "table.csv"})


def test_check_has_nothing_to_find(design):
    result = CliRunner().invoke(app, ["check", str(design), "--plot", str(design) + ".svg"])
    assert (result.exit_code, "no table" in result.stdout) == (0, True)
    assert misfits(loftsman.load(design)) == ()


def test_she_builds(design):
    built = loftsman.build(drawn(design, **BOATS["sharpie"]), design.with_name("built"))
    assert built.passed
    assert {"hull.step", "lines-plan.pdf", "faired-offsets.csv"} <= set(built.files)


def test_the_example_has_the_particulars_of_diamond():
    afloat = loftsman.load(ROOT / "examples/sharpie/sharpie.toml").hydrostatics()
    assert afloat.lwl / INCH == pytest.approx(52.5, abs=0.02)
    assert afloat.displacement / POUND == pytest.approx(26.75, abs=1 / 32)


def test_offsets_to_the_inside_grow_by_the_panels_at_the_tables_size():
    skiff = ROOT / "examples/skiff/skiff.toml"
    keys = {"offsets.to": "inside", "hull.scale": "1:8", "panels.thickness": "2 mm", "skeg": None}
    assert loftsman.load(skiff, keys).offsets.planking == pytest.approx(0.016)
    assert not loftsman.load(skiff).loft.suspects
