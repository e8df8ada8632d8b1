from dataclasses import replace

import numpy as np
import pytest
import shapes
import trimesh
from pytest import approx
from shared_hulls import read_shared

from loftsman.analysis.simpson import integral, summed, transverse_inertia
from loftsman.analysis.verify.table_volume import check_loft, table_volume
from loftsman.core.units import FOOT, INCH, POUND
from loftsman.geometry.lofting.loft import loft
from loftsman.geometry.meshes.triangulation import triangulate
from loftsman.offsets.model import Ends, Line, Offsets, Point, Role, Station
from loftsman.offsets.read import read_offsets
from loftsman.offsets.settings import TableSettings

WIGLEY_VOLUME = 4 / 9 * 10 * 1 * 0.625


def test_davis_finds_his_displacement_and_its_centre():
    areas = [0, 5, 10.6, 16.7, 21.5, 23.7, 23, 19.7, 14.2, 6.8, 0]
    body = summed(areas, 3.5 * np.arange(-5, 6))
    assert body.total == approx(497.2, abs=0.05)
    assert body.centre == approx(0.636, abs=0.0005)


def test_skene_finds_the_displacement_and_stability_of_his_thirty_footer():
    x = 3.0 * np.arange(11)
    areas = 2 * 16 / 9 * np.array([0, 0.45, 1.65, 3.48, 5.41, 6.62, 6.71, 5.80, 3.79, 1.55, 0])
    halves = 4 / 3 * np.array([0, 1.43, 2.52, 3.31, 3.91, 4.29, 4.37, 4.19, 3.74, 2.88, 0])
    body, waterplane = summed(areas, x, "trapezoid"), summed(2 * halves, x, "trapezoid")
    across = transverse_inertia(halves, x, "trapezoid")
    assert (body.total, waterplane.total) == approx((378.2, 245.1), abs=0.05)
    assert (body.centre, waterplane.centre) == approx((16.42, 16.14), abs=0.005)
    assert (across, waterplane.inertia) == approx((2025, 11457), rel=5e-4)
    assert (across / body.total, waterplane.inertia / body.total) == approx((5.35, 30.29), abs=0.01)


@pytest.mark.parametrize("x", [[0, 1, 3], [0, 1, 1.5, 2.5, 3], [0, 0.5, 1.5, 2, 2.6, 3]])
def test_simpsons_rule_is_exact_for_a_parabola_however_spaced(x):
    assert integral(np.square(x), x) == approx(9, rel=1e-12)


def test_a_very_short_gap_does_not_throw_the_sum():
    assert integral([0, 1, 1, 1], [0, 0.001, 1, 2]) == approx(2, abs=0.001)


def test_a_box_is_exact():
    found = table_volume(shapes.box_offsets(4.0, 2.0, 1.0), 0.4)
    assert (found.volume, found.lcb) == approx((3.2, 2.0), rel=1e-12)


def only_waterlines(offsets):
    stations = [
        replace(s, points=tuple(p for p in s.points if p.line.role is Role.WATERLINE))
        for s in offsets.stations
    ]
    return replace(offsets, stations=tuple(stations))


@pytest.mark.parametrize("strip", [lambda offsets: offsets, only_waterlines])
def test_a_wigley_table_is_close_with_or_without_its_edges(strip):
    found = table_volume(strip(shapes.wigley_offsets()), 0.625)
    assert found.volume == approx(WIGLEY_VOLUME, rel=2e-4)


@pytest.mark.parametrize("stations", [4, 5, 6, 11, 21])
@pytest.mark.parametrize("waterlines", [3, 4, 9])
def test_an_honest_loft_passes_however_coarse_the_table(stations, waterlines):
    coarseness = {"stations": stations, "waterlines": waterlines}
    for offsets, hull in (
        (shapes.wigley_offsets(**coarseness), shapes.wigley()),
        (shapes.cylinder_offsets(**coarseness), shapes.half_cylinder()),
        (shapes.cylinder_offsets(depth=1.5, **coarseness), shapes.tumblehome()),
    ):
        assert [c for c in check_loft(offsets, hull, offsets.waterline) if not c.passed] == []


def test_a_loft_one_per_cent_too_full_fails():
    checks = check_loft(shapes.wigley_offsets(), shapes.wigley(beam=1.01), 0.625)
    assert [check.passed for check in checks] == [False, False]


def test_bad_topsides_fail_though_the_displacement_is_right():
    wall_sided = shapes.grid_offsets(
        shapes.wigley_breadth, np.linspace(0, 10, 21), np.linspace(0, 1.25, 17), 0.625
    )
    hull = shapes.wigley(freeboard=0.625)
    bottom, topsides = hull.strakes
    poles = topsides.poles.copy()
    poles[:, 1:-1, 1] *= 1.05
    swollen = replace(hull, strakes=(bottom, replace(topsides, poles=poles)))
    assert [check.passed for check in check_loft(wall_sided, swollen, 0.625)] == [True, False]


def test_a_model_is_checked_at_her_scale():
    model = shapes.wigley().mapped(0.1)
    displaced, _ = check_loft(shapes.wigley_offsets(), model, 0.0625, scale=0.1)
    assert displaced.expected == approx(WIGLEY_VOLUME / 1000, rel=2e-4)
    assert displaced.passed


def test_a_cell_that_is_left_out_does_no_harm():
    def slipped(x, z):
        return shapes.wigley_breadth(x, z) + 0.05 * (x == 5 and z == 0.3125)

    offsets = shapes.grid_offsets(slipped, np.linspace(0, 10, 21), np.linspace(0, 0.625, 9), 0.625)
    slip = offsets.stations[10].points[4].cells
    assert table_volume(offsets, 0.625).volume > 1.0005 * WIGLEY_VOLUME
    assert table_volume(offsets, 0.625, slip).volume == approx(WIGLEY_VOLUME, rel=2e-4)


def prism(*section, **options):
    """Four metres of one section, given as (role, y, z)."""
    stations = tuple(
        Station(str(x), x, tuple(Point(Line(r.value, r), x, y, z) for r, y, z in section))
        for x in (0.0, 1.0, 2.0, 3.0, 4.0)
    )
    return Offsets("prism", stations, "low-x", **options)


def test_sections_run_straight_between_chines_and_take_in_the_keel():
    table = prism(
        (Role.KEEL, None, -0.5), (Role.RABBET, 0.1, 0), (Role.CHINE, 1, 0.2), (Role.SHEER, 1.4, 1)
    )
    found = table_volume(table, 0.6)
    assert found.body_volume == approx(4 * (1.1 * 0.2 + 2.2 * 0.4))
    assert found.volume - found.body_volume == approx(4 * 0.2 * 0.5)


def test_raked_ends_lose_their_wedges():
    ends = Ends(stem_rake=np.arctan(0.5), transom_rake=np.arctan(0.25))
    table = prism((Role.RABBET, 1, 0), (Role.SHEER, 1, 1), ends=ends)
    assert table_volume(table, 0.4).volume == approx(0.8 * (4 - 0.8 * 0.75))


def test_planking_is_added_to_a_table_taken_inside_it():
    table = prism((Role.RABBET, 1, 0), (Role.SHEER, 1, 1), planking=0.01)
    found = table_volume(table, 0.4)
    assert abs(found.volume - 4.02 * 2.02 * 0.41) < found.uncertainty < 0.01 * found.volume


def test_a_waterline_may_end_between_stations():
    rabbet, sheer = Line("Rabbet", Role.RABBET), Line("Sheer", Role.SHEER)
    stations = tuple(
        Station(str(x), x, (Point(rabbet, x, 1.0, x / 10), Point(sheer, x, 1.0, 1.0)))
        for x in map(float, range(7))
    )
    found = table_volume(Offsets("wedge", stations, "low-x"), 0.46)
    assert found.volume == approx(4.6 * 0.46)
    assert found.lcb == approx(4.6 / 3)


def test_a_scan_is_summed_slice_by_slice():
    x, z = np.random.default_rng(1).uniform((0, 0), (10, 0.625), (20_000, 2)).T
    points = np.column_stack([x, shapes.wigley_breadth(x, z), z])
    skin = Line("Skin", Role.SKIN)
    slices = [points[(x * 4).astype(int) == index] for index in range(40)]
    stations = tuple(
        Station("", part[:, 0].mean(), tuple(Point(skin, *point) for point in part.tolist()))
        for part in slices
    )
    found = table_volume(Offsets("scan", stations, "low-x"), 0.625)
    assert abs(found.volume - WIGLEY_VOLUME) < found.uncertainty < 0.03 * WIGLEY_VOLUME


def test_monsoon_holds_her_known_volume_above_the_rabbet():
    offsets = read_shared("monsoon.csv")
    misprints = {("8", "Diagonal 2"), ("5", "W.L. 4"), ("7", "W.L. 3")}
    cells = [c for s in offsets.stations for p in s.points for c in p.cells]
    left_out = [cell for cell in cells if (cell.station, cell.line) in misprints]
    found = table_volume(offsets, offsets.waterline, left_out)
    assert found.body_volume / FOOT**3 == approx(390.5, rel=0.005)
    assert (found.volume - found.body_volume) / FOOT**3 == approx(26, abs=1)


@pytest.mark.parametrize(
    ("name", "published", "within"),
    [
        ("delft-sysser-1.csv", 9.183, 0.005),
        ("tug.xlsx", 43.048, 0.03),
        ("fran-canoe.md", 263.4 * POUND / 1000, 0.03),
        ("series-60.csv", 33.8, 0.03),
        ("long-keel-yacht.csv", 188.8 * FOOT**3, 0.03),
        ("block-island-boat.csv", 147.9 * FOOT**3, 0.03),
        ("chesapeake-sharpie.csv", 13_538 * INCH**3, 0.03),
    ],
)
def test_real_tables_give_their_reference_volumes(name, published, within):
    offsets = read_shared(name)
    assert table_volume(offsets, offsets.waterline).volume == approx(published, rel=within)


def test_a_dense_scan_of_a_real_hull_passes_her_and_fails_a_fuller_one(tmp_path):
    hull = loft(read_shared("monsoon.csv")).hull
    mesh = triangulate(hull)
    surface = trimesh.Trimesh(mesh.vertices, mesh.faces)
    np.savetxt(
        tmp_path / "scan.txt", trimesh.sample.sample_surface(surface, 60_000, seed=1)[0], "%.5f"
    )
    scan = read_offsets(tmp_path / "scan.txt", TableSettings(units="m"))
    assert all(check.passed for check in check_loft(scan, hull, hull.waterline))
    assert not any(c.passed for c in check_loft(scan, hull.mapped((1, 1.03, 1)), hull.waterline))
