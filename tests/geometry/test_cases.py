"""Small tables, each of a kind that is easily lofted wrong, against their right answers."""

from functools import cache

import numpy as np
import pytest
from designs import ROOT

import loftsman
from loftsman.analysis.verify.hull_samples import HullSamples
from loftsman.analysis.verify.table_volume import check_loft

CASES = ROOT / "tests/cases"

# Each table's displacement in m³. Those that were drawn from formulas are met within 0.4 %. Where
# a keel or an end is left open between stations, 1 % is all that the table can show.
VOLUMES = {
    "flat-bottom-line-order": (0.2155, 0.004),
    "sections-flat-amidships-only": (0.196, 0.004),
    "forefoot-blamed": (2.228, 0.004),
    "keel-with-heel-no-rabbet": (7.12, 0.01),
    "keel-line-up-the-stems": (0.1058, 0.01),
    "end-station-keel-only": (0.062, 0.004),
    "hab-hb-labels": (0.0999, 0.004),
    "pairs-in-one-cell": (0.0947, 0.004),
    "chine-a-hair-below-keel": (0.2155, 0.004),
    "freeship-export": (4 / 9 * 6 * 1.6 * 0.4, 0.004),
}
REFUSED = {
    "tunnel": "tunnel hull",
    "bulb-taken-for-transom": "bulbous bow",
    "bare-half-breadth-column": "no shape to her sections",
}
FAILING = {"s-shaped-transom": "station S10", "transom-not-in-one-plane": "station 3.000"}
SUSPECTS = {
    "rough-table-followed": [("4", "Keel height")],
    "keel-with-heel-no-rabbet": [("5", "Buttock 0.4 m")],
}
RIGHT = sorted({path.stem for path in CASES.glob("*.toml")} - {*REFUSED, *FAILING})


@cache
def case(name):
    return loftsman.load(CASES / f"{name}.toml")


def section(name, x):
    return HullSamples(case(name).hull).section(x)


@pytest.mark.parametrize("name", RIGHT)
def test_she_passes_and_no_good_cell_is_blamed(name):
    boat = case(name)
    simpson = check_loft(boat.loft.reading.offsets, boat.hull, boat.waterline)
    assert [check.name for check in (*boat.checks, *simpson) if not check.passed] == []
    assert [(s.cell.station, s.cell.line) for s in boat.loft.suspects] == SUSPECTS.get(name, [])


@pytest.mark.parametrize("name", VOLUMES)
def test_she_displaces_what_she_should(name):
    volume, within = VOLUMES[name]
    assert case(name).hydrostatics().volume == pytest.approx(volume, rel=within)


@pytest.mark.parametrize("name", REFUSED)
def test_she_is_refused_by_her_true_cause(name):
    with pytest.raises(loftsman.InputError, match=REFUSED[name]):
        case(name)


@pytest.mark.parametrize("name", FAILING)
def test_a_transom_that_is_not_held_fails_by_station(name):
    (failed,) = (check for check in case(name).checks if not check.passed)
    assert FAILING[name] in failed.advice
    assert "offsets.transom_rake" in failed.advice
    assert failed.places


def test_a_siding_in_the_stem_column_is_no_fin():
    # The table leaves her stem open, so 1 % of her length is near enough.
    assert section("siding-in-the-stem-column", 0.35)[0, 1] == pytest.approx(0.31, abs=0.07)


def test_zero_pairs_are_no_fishtail():
    assert case("zero-pairs-for-absent-lines").hydrostatics().draught == pytest.approx(
        0.11, abs=1e-3
    )


def test_a_knuckle_that_ends_is_not_carried_on():
    assert case("knuckle-ends-amidships").hull.bounds[1, 1] < 1.51
    assert section("knuckle-ends-amidships", 9.999)[:, 0].max() == pytest.approx(1.2127, abs=0.002)


def test_unnamed_chines_are_found_between_waterlines():
    heights = [float(chine(0.5)[2]) for chine in case("two-chines-unnamed").hull.chines]
    assert heights == pytest.approx([0.22, 0.68], abs=0.005)


def test_deep_tumblehome_keeps_its_circles():
    points = section("tumblehome-75", 5.5)
    terms = np.column_stack([2 * points, np.ones(len(points))])
    centre = np.linalg.lstsq(terms, (points**2).sum(axis=1), rcond=None)[0][:2]
    assert np.ptp(np.hypot(*(points - centre).T)) < 0.003


def test_a_transom_stands_over_a_cut_away_stern():
    assert 3 < section("transom-over-zeros", 0.01)[:, 1].min() < 4
    assert section("transom-over-zeros", 4.9)[:, 1].min() == pytest.approx(0, abs=0.01)


def test_a_hyphen_in_a_waterlines_name_is_no_minus():
    assert case("hyphen-numbered-waterlines").hull.bounds[:, 2] == pytest.approx([0, 2], abs=1e-3)


def test_a_block_of_positions_rakes_the_transom():
    assert case("positions-counted-as-breadths").hull.length == pytest.approx(10.3, abs=0.002)


@pytest.mark.parametrize(
    ("name", "x", "z", "within"),
    [
        ("keel-sweeps-up-from-level", 0.9, 0.131, 0.02),
        ("stem-given-at-its-head", 0.2286, 0.23, 0.07),
        ("flat-bottom-ends-in-a-point", 0.3048, 0.386, 0.01),
    ],
)
def test_her_stem_is_where_it_was_drawn(name, x, z, within):
    assert section(name, x)[:, 1].min() == pytest.approx(z, abs=within)


def test_a_parallel_body_does_not_swell():
    assert case("parallel-middle-body").hull.bounds[1, 1] == pytest.approx(8, abs=0.13)
