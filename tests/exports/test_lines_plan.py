from dataclasses import replace
from itertools import combinations

import ezdxf
import numpy as np
import pytest
import shapely
import shapes
from designs import ROOT
from pytest import approx
from shared_hulls import SETTINGS, read_shared

import loftsman
from loftsman.analysis.upright.hydrostatics import at_waterline
from loftsman.analysis.verify.verdict import judge_loft
from loftsman.core.units import Units
from loftsman.exports.formats.drawing import Text
from loftsman.exports.formats.dxf import write_dxf
from loftsman.exports.lines.curves import take_off
from loftsman.exports.lines.grid import MOST_STATIONS, MOST_WATERLINES, choose_grid
from loftsman.exports.lines.overlay import Overlay
from loftsman.exports.lines.plans import body_plan, lines_plan
from loftsman.geometry.closing import close_hull
from loftsman.geometry.lofting.loft import loft
from loftsman.offsets.model import Suspect
from loftsman.pipeline.plans import body_plan_of

METRIC = Units()


def layer(drawing, name):
    return [item for item in drawing.items if item.layer.name == name]


def texts(drawing):
    return [item for item in drawing.items if isinstance(item, Text)]


def millimetres_to_a_metre(drawing):
    (stated,) = [item.text for item in texts(drawing) if item.text.startswith("Scale 1:")]
    return 1000 / float(stated.split()[1].removeprefix("1:"))


def assert_legible(drawing):
    boxes = [(item.text, shapely.box(*item.extent.ravel())) for item in texts(drawing)]
    assert [
        (a, b) for (a, one), (b, other) in combinations(boxes, 2) if one.intersects(other)
    ] == []
    points = np.concatenate([item.extent for item in drawing.items])
    assert ((points >= drawing.paper[0]) & (points <= drawing.paper[1])).all()


def test_every_curve_lies_on_the_hull_and_in_its_plane():
    hull = shapes.wigley(freeboard=0.3)
    curves = take_off(hull, choose_grid(hull, METRIC, None, 1.0))
    for axis, cuts in enumerate((curves.sections, curves.buttocks, curves.waterlines)):
        assert len(cuts) > 3
        for mark, pieces in cuts.items():
            points = np.concatenate(pieces)
            x, y, z = points.T
            assert points[:, axis] == approx(mark.level, abs=1e-4)
            assert y == approx(shapes.wigley_breadth(x, z), abs=1e-9)
    for mark, pieces in curves.diagonals.items():
        _, y, z = np.concatenate(pieces).T
        assert z == approx(mark.level - y * np.tan(mark.slope), abs=1e-4)


def test_the_stated_scale_and_the_scale_bar_are_true_in_the_file(tmp_path):
    drawing = lines_plan(shapes.wigley(freeboard=0.3), "Wigley", METRIC)
    size = millimetres_to_a_metre(drawing)
    write_dxf(drawing, tmp_path / "lines.dxf")
    sheers = ezdxf.readfile(tmp_path / "lines.dxf").modelspace().query("*[layer=='SHEER']")
    assert max(np.ptp(np.array(s.get_points("xy"))[:, 0]) for s in sheers) == approx(10 * size)
    bar = {item.text: item.at[0] for item in texts(drawing)}
    assert bar["1.000 m"] - bar["500 mm"] == approx(size / 2)


@pytest.mark.parametrize("turn", [1, -1])
def test_the_bow_and_the_fore_body_are_to_the_right(turn):
    side = shapes.patch_of(lambda u, v: (6 * u, u * (1.3 - u) * 2, v * (2 - u)), (2, 1))
    drawing = lines_plan(close_hull([side]).mapped((turn, 1, 1)), "High bow", METRIC)
    size = millimetres_to_a_metre(drawing)
    sheers = [item.points for item in layer(drawing, "SHEER")]
    profile = next(
        points for points in sheers if np.ptp(points, axis=0) == approx([6 * size, size])
    )
    assert profile[:, 0].argmax() == profile[:, 1].argmax()

    aft, fore = sorted(
        (item.points for item in layer(body_plan(close_hull([side]), "", METRIC), "SHEER")),
        key=lambda points: points[:, 1].max(),
    )
    assert aft[:, 0].max() < 0 <= fore[:, 0].min()


@pytest.mark.parametrize("scale", [1.0, 0.1])
def test_the_dots_of_an_exact_table_lie_on_the_sections(scale):
    offsets = shapes.wigley_offsets(stations=11)
    drawing = body_plan(shapes.wigley().mapped(scale), "", METRIC, Overlay(offsets, scale=scale))
    drawn = layer(drawing, "SECTIONS") + layer(drawing, "OUTLINE")
    sections = shapely.MultiLineString([item.points for item in drawn])
    dots = shapely.points([dot.at for dot in layer(drawing, "OFFSETS")])
    assert len(dots) >= 9 * 8
    assert shapely.distance(dots, sections).max() < 0.05


def test_a_dense_table_is_thinned_but_keeps_its_load_waterline():
    offsets = shapes.wigley_offsets(stations=41, waterlines=41)
    grid = choose_grid(shapes.wigley(), METRIC, offsets, 1.0)
    assert [mark.name for mark in grid.stations] == [str(n) for n in range(0, 41, 2)]
    assert len(grid.stations) <= MOST_STATIONS
    assert 8 < len(grid.waterlines) <= MOST_WATERLINES
    assert grid.waterlines[-1] == grid.load


def test_a_suspect_is_ringed_and_named_even_on_a_station_that_was_thinned_out():
    offsets = shapes.wigley_offsets(stations=41)
    point = offsets.stations[7].points[4]
    cell = point.cells[0]
    given, fair = (point.x, point.y + 0.05, point.z), (point.x, point.y, point.z)
    suspect = Suspect(cell, point.y, given, fair)
    drawing = body_plan(shapes.wigley(), "Wigley", METRIC, Overlay(offsets, [suspect]))
    size = millimetres_to_a_metre(drawing)
    ring, _, dot, *_ = layer(drawing, "SUSPECTS")
    assert ring.points.mean(axis=0) == approx(size * np.array(given[1:]))
    assert dot.at == approx(size * np.array(fair[1:]))
    words = [item.text for item in texts(drawing)]
    assert "7" in words
    assert f"A   Station 7, WL 4: given {cell.text}, fair {point.y:.4f}" in words


@pytest.mark.parametrize(
    "hull",
    [
        shapes.box(),
        shapes.keeled_box(),
        shapes.tumblehome().mapped(0.02),
        shapes.wigley().mapped(30.0),
        replace(shapes.rockered_punt(), waterline=None),
    ],
)
@pytest.mark.parametrize("imperial", [False, True])
def test_a_hull_with_no_table_is_given_a_grid(hull, imperial):
    drawing = lines_plan(hull, "A long name " * 8, Units.for_boat(hull.length, imperial=imperial))
    assert all(layer(drawing, name) for name in ("SECTIONS", "WATERLINES", "BUTTOCKS", "DIAGONALS"))
    assert_legible(drawing)


@pytest.mark.parametrize("name", SETTINGS)
def test_real_boats_fit_the_sheet_with_no_label_on_another(name):
    offsets = read_shared(name)
    lofted = loft(offsets)
    verdict = judge_loft(offsets, lofted.moulded, lofted.suspects)
    units = Units.for_boat(lofted.hull.length, imperial=not offsets.notation.is_metric)
    table = {"overlay": Overlay(offsets, lofted.suspects, 1.0, verdict, lofted.guesses)}
    floating = at_waterline(lofted.hull, offsets.waterline, 1025.0)
    assert_legible(lines_plan(lofted.hull, name, units, hydrostatics=floating, **table))
    assert_legible(body_plan(lofted.hull, name, units, **table))


def test_both_halves_are_drawn_when_she_is_widest_at_the_transom():
    drawing = body_plan_of(loftsman.load(ROOT / "tests/cases/widest-at-transom.toml"))
    middles = [item.points[:, 0].mean() for item in drawing.items if item.layer.name == "SECTIONS"]
    assert min(sum(y > 0 for y in middles), sum(y < 0 for y in middles)) >= 2
