import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
import shapes
from pytest import approx
from scipy.integrate import dblquad, quad

from loftsman.analysis.upright.hydrostatics import at_waterline, for_mass, over_draughts
from loftsman.analysis.upright.integrals import immerse, whole_volume
from loftsman.core.errors import InputError
from loftsman.geometry.closing import cambered, close_hull

SEA = 1025.0


def assert_figures(found, rel, **expected):
    assert {name: getattr(found, name) for name in expected} == approx(expected, rel=rel)


@pytest.mark.parametrize("degree", [1, 3])
@pytest.mark.parametrize("draught", [0.01, 0.4, 0.5, 1.0])
def test_a_box_is_exact(draught, degree):
    side = shapes.patch_of(lambda u, v: (3 + 4 * u, 1.0, v - 2), (degree,) * 2, (3, 2))
    found = at_waterline(close_hull([side]), draught - 2, SEA)
    assert_figures(
        found,
        1e-9,
        volume=8 * draught,
        body_volume=8 * draught,
        displacement=8 * draught * SEA,
        lcb=5,
        vcb=draught / 2 - 2,
        lcf=5,
        waterplane_area=8,
        wetted_area=8 + 12 * draught,
        lwl=4,
        bwl=2,
        draught=draught,
        freeboard=1 - draught,
        bm_t=4 / 12 / draught,
        bm_l=16 / 12 / draught,
        km_t=draught / 2 + 4 / 12 / draught,
        km_l=draught / 2 + 16 / 12 / draught,
        weight_to_immerse=8 * SEA,
        moment_to_trim=SEA * 2 * 16 / 12,
        cb=1,
        cp=1,
        cm=1,
        cw=1,
        lateral_area=4 * draught,
        lateral_x=5,
        lateral_z=draught / 2 - 2,
    )
    assert found.area_curve.areas == approx([2 * draught] * 41, rel=1e-9)


@pytest.mark.parametrize("freeboard", [0.0, 0.3])
def test_a_wigley_hull_matches_her_closed_forms_even_when_decked_at_the_waterline(freeboard):
    length, beam, draught = 10.0, 1.0, 0.625
    found = at_waterline(shapes.wigley(length, beam, draught, freeboard), draught, SEA)

    def stretch(s, t):
        by_x, by_z = 2 * beam / length * t * (1 - s**2), beam / draught * s * (1 - t**2)
        return np.sqrt(1 + by_x**2 + by_z**2)

    assert_figures(
        found,
        1e-8,
        volume=4 / 9 * length * beam * draught,
        lcb=length / 2,
        vcb=5 / 8 * draught,
        waterplane_area=2 / 3 * length * beam,
        wetted_area=2 * length * draught * dblquad(stretch, 0, 1, 0, 1)[0],
        lwl=length,
        bwl=beam,
        bm_t=3 / 35 * beam**2 / draught,
        bm_l=3 / 40 * length**2 / draught,
        cb=4 / 9,
        cw=2 / 3,
        lateral_area=length * draught,
    )
    assert_figures(found, 1e-3, cp=2 / 3, cm=2 / 3)
    assert found.entry_angle == approx(np.degrees(np.arctan(0.2 * 0.94)), rel=0.01)
    x = np.array(found.area_curve.x)
    areas = 2 / 3 * beam * draught * (1 - (2 * x / length - 1) ** 2)
    assert found.area_curve.areas == approx(areas, abs=1e-3 * areas.max())


@pytest.mark.parametrize("draught", [0.05, 0.6, 1.0, 1.4])
def test_a_cylinder_with_tumblehome_displaces_a_segment(draught):
    angle = np.arccos(1 - draught)
    segment = angle - np.sin(angle) * np.cos(angle)
    assert_figures(
        at_waterline(shapes.tumblehome(6.0, 1.0), draught, SEA),
        1e-7,
        volume=6 * segment,
        vcb=1 - 2 / 3 * np.sin(angle) ** 3 / segment,
        bwl=2 * np.sin(angle),
        wetted_area=12 * angle + 2 * segment,
        km_t=1.0,
    )


@pytest.mark.parametrize(("lowest", "draught"), [(0.5, 0.3), (0.5, 1.0), (0.41, 0.002)])
def test_a_waterline_may_end_on_the_bottom_or_at_a_collapsed_edge(lowest, draught):
    lwl = 8 * max(lowest, 1 - lowest) * np.sqrt(draught)
    assert_figures(
        at_waterline(shapes.rockered_punt(4.0, 2.0, 1.0, lowest), draught, SEA),
        1e-8,
        volume=2 / 3 * lwl * 2 * draught,
        lcb=4 * lowest,
        vcb=3 / 5 * draught,
        lwl=lwl,
        waterplane_area=2 * lwl,
        draught=draught,
    )


@pytest.mark.parametrize("centre", [0.0, 0.45])
def test_a_waterline_may_turn_back_inside_a_patch(centre):
    """A bowl: half of one on the centreline, or a whole one out on each side."""

    def surface(u, v):
        return 4 * u, v, 4 * (u - 0.47) ** 2 + 4 * (v - centre) ** 2

    found = immerse(close_hull([shapes.patch_of(surface, (2, 2), (3, 2))]), 0.36)
    waterplane = (2 if centre else 1) * np.pi * 1.2 * 0.3
    assert_figures(found, 1e-7, waterplane_area=waterplane, volume=waterplane * 0.36 / 2)
    assert np.ptp(found.waterline[:, 0]) == approx(2.4, rel=1e-5)
    assert found.waterline[:, 1].max() == approx(centre + 0.3, rel=1e-7)


def test_a_cambered_deck_may_be_awash():
    hull = close_hull(shapes.box(4.0, 2.0, 1.0).strakes, crowns=cambered(0.1))
    dry = np.sqrt(0.5)  # the half-breadth at which a crown of 0.2 is half under
    girth = quad(lambda y: np.hypot(1, 0.4 * y), dry, 1)[0]
    section = 2 + 2 / 3 * 2 * 0.2 - 2 / 3 * 2 * dry * 0.1
    assert whole_volume(hull) == approx(4 * (2 + 2 / 3 * 2 * 0.2), rel=1e-12)
    found = at_waterline(hull, 1.1, SEA)
    assert_figures(
        found,
        1e-7,
        volume=4 * section,
        waterplane_area=8 * dry,
        bwl=2 * dry,
        wetted_area=16 + 8 * girth + 2 * section,
        freeboard=-0.1,
    )
    assert found.area_curve.greatest == approx(section, rel=1e-3)


def test_the_keel_counts_in_all_but_the_body_volume():
    hull = shapes.keeled_box(4.0, 2.0, 1.0, siding=0.2, drop=0.5)
    assert_figures(
        at_waterline(hull, 0.9, SEA),
        1e-9,
        volume=3.2 + 0.2,
        body_volume=3.2,
        draught=0.9,
        lateral_area=1.6 + 1.0,
        lateral_z=(1.6 * 0.7 + 1.0 * 0.25) / 2.6,
        cp=3.4 / (4 * 0.9),
    )
    assert_figures(at_waterline(hull, 0.3, SEA), 1e-9, volume=0.12, lwl=2, bwl=0.2)


def test_scaling_shifting_and_turning_her_change_nothing():
    def surface(u, v):
        return 5 * u - (1 - u) * v, v * (2 - v) * u * (1.3 - u) * 2, v + 0.3 * u**2 * (1 - v)

    hull = close_hull([shapes.patch_of(surface, (3, 3), (3, 2))])
    before = at_waterline(hull, 0.6, SEA)
    after = at_waterline(hull.mapped((-0.1, 0.1, 0.1), (70, 0, -3)), 0.06 - 3, SEA)
    assert_figures(
        after,
        1e-8,
        volume=before.volume / 1000,
        wetted_area=before.wetted_area / 100,
        lcb=70 - before.lcb / 10,
        bm_l=before.bm_l / 10,
        km_t=before.km_t / 10,
        cw=before.cw,
        entry_angle=before.entry_angle,
    )
    assert after.along_waterline(after.lcb) == approx(before.along_waterline(before.lcb))
    assert after.cp == approx(before.cp, rel=1e-4)


def test_the_entry_is_measured_at_the_bow():
    wedge = close_hull([shapes.patch_of(lambda u, v: (4 * u, u, v))])
    angle = np.degrees(np.arctan(1 / 4))
    assert at_waterline(wedge, 0.5, SEA).entry_angle == approx(angle)
    assert at_waterline(replace(wedge, bow="high-x"), 0.5, SEA).entry_angle == approx(-angle)


def test_a_weight_finds_its_waterline():
    found = for_mass(shapes.half_cylinder(6.0, 1.0), SEA * 6 * (np.pi / 3 - 3**0.5 / 4), SEA)
    assert found.waterline == approx(0.5, rel=1e-7)


def test_the_table_runs_up_to_the_sheer():
    table = over_draughts(shapes.box(4.0, 2.0, 1.0), SEA, count=4)
    assert [row.volume for row in table] == approx([2, 4, 6, 8])


@pytest.mark.parametrize("waterline", [-0.1, 0.0, 1.001, np.nan])
def test_a_waterline_clear_of_the_hull_is_refused_by_key(waterline):
    with pytest.raises(InputError, match=r"offsets\.waterline.*clear of the hull"):
        at_waterline(shapes.box(), waterline, SEA)


@pytest.mark.parametrize("mass", [0.0, -1.0, 8.01 * SEA])
def test_a_weight_that_she_cannot_float_is_refused_by_key(mass):
    with pytest.raises(InputError, match=r"loading\.mass.*8200 kg"):
        for_mass(shapes.box(4.0, 2.0, 1.0), mass, SEA)


def test_no_heavy_library_is_imported():
    script = (
        "import sys, loftsman.analysis.upright.hydrostatics\n"
        "sys.exit(bool({'cadquery', 'trimesh', 'matplotlib'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
