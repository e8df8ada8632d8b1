"""Dividing, nesting and tool paths, measured with exact geometry."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
import shapely
from designs import ROOT
from hypothesis import given, settings
from hypothesis import strategies as st
from shapely import Point, Polygon, affinity, box

import loftsman
from loftsman.builders.forms import Forms
from loftsman.builders.lifts.kit import make_lifts
from loftsman.builders.part import Part
from loftsman.core.errors import InputError
from loftsman.core.units import Units
from loftsman.exports.shop.plan import check_sheets, plan_cutting
from loftsman.exports.shop.settings import SheetSettings
from loftsman.exports.shop.toolpaths import toolpath
from loftsman.geometry.meshes.triangulation import default_tolerance


def flat(shape, name="Part", **more):
    return Part(name, "panel", shape=shape, **{"thickness": 0.006} | more)


def planned(parts, **keys):
    plan = plan_cutting(parts, SheetSettings(**keys), Units())
    assert [check for check in plan.checks if not check.passed] == []
    return plan


def pieces_of(part, **keys):
    return planned([part], **keys).divisions[part].pieces


def plank(length, width, sny):
    x = np.linspace(0, 1, 60)
    middle, half = 4 * sny * x * (1 - x), width * (0.25 + x * (1 - x))
    return Polygon([*np.c_[x * length, middle - half], *np.c_[x * length, middle + half][::-1]])


def length_for_boxes(sizes, length, width):
    """The least board that bounding boxes need, bottom-left first, over 200 orders."""
    shuffler, best = np.random.default_rng(0), np.inf
    for attempt in range(200):
        order = shuffler.permutation(sizes) if attempt else sorted(sizes, key=np.prod)[::-1]
        boards = [[] for _ in sizes]
        for along, across in order:
            board, x, y = next(
                (board, x, y)
                for board in boards
                for x in sorted({0, *(b[2] for b in board)})
                for y in sorted({0, *(b[3] for b in board)})
                if x + along <= length
                and y + across <= width
                and not any(
                    x < b[2] and b[0] < x + along and y < b[3] and b[1] < y + across for b in board
                )
            )
            board.append((x, y, x + along, y + across))
        best = min(best, sum(max(b[2] for b in board) for board in boards if board))
    return best


def test_the_model_yachts_lifts_take_a_quarter_less_board_than_their_boxes():
    boat = loftsman.load(ROOT / "examples/model-yacht/model-yacht.toml")
    kit = make_lifts(Forms(boat.hull, default_tolerance(boat.hull)), boat.design.lifts)
    lifts, stock = [part for part in kit.parts if part.kind == "lift"], boat.design.sheet
    nested = sum(sheet.used_length for sheet in plan_cutting(lifts, stock, Units()).sheets)
    apart = stock.gap + 2 * stock.tool
    sizes = [np.ptp(np.reshape(lift.shape.bounds, (2, 2)), axis=0) + apart for lift in lifts]
    boxed = length_for_boxes(sizes, *np.add(stock.room, apart))
    assert nested < 0.75 * boxed


@settings(max_examples=6, deadline=None, derandomize=True)
@given(st.integers(0, 10**6), st.sampled_from([("900 mm", "400 mm"), ("400 mm", "900 mm")]))
def test_any_shapes_keep_their_gap_their_margin_and_their_size(seed, size):
    dice, parts = np.random.default_rng(seed), []
    for number in range(8):
        turns = np.linspace(0, 2 * np.pi, dice.integers(5, 14), endpoint=False)
        reach = dice.uniform(0.4, 1, len(turns)) * dice.uniform(0.03, 0.6)
        star = Polygon(np.c_[np.cos(turns), np.sin(turns)] * reach[:, None])
        shape = star - affinity.scale(star, 0.5, 0.5, origin=(0, 0)) if number % 2 else star
        parts.append(flat(shape, str(number), quantity=2, grain=number % 3 == 0))
    plan = planned(parts, size=size, gap="4 mm", margin="7 mm", kerf="1 mm", joint="butt")
    for sheet in plan.sheets:
        assert box(0, 0, *sheet.size).buffer(-0.00699).contains(shapely.union_all(sheet.paths))
        assert all(a.shape.distance(b.shape) > 0.00599 for a, b in combinations(sheet.pieces, 2))
    laid = sum(piece.shape.area for sheet in plan.sheets for piece in sheet.pieces)
    assert laid == pytest.approx(2 * sum(part.shape.area for part in parts))


def test_a_small_part_goes_in_a_large_ones_hole():
    frame = flat(box(0, 0, 1, 1) - box(0.1, 0.1, 0.9, 0.9), "Frame")
    (sheet,) = planned([flat(Point(0, 0).buffer(0.35), "Disc"), frame]).sheets
    large, small = sheet.pieces
    assert Polygon(large.shape.interiors[0]).contains(small.shape)


def test_a_part_that_just_fills_the_sheet_is_not_divided():
    (sheet,) = planned([flat(box(0, 0, 2.44, 1.22))], margin="0 mm", gap="0 mm").sheets
    assert sheet.share_used == pytest.approx(1)


def test_grain_keeps_a_part_from_turning_to_fit():
    upright = flat(box(0, 0, 0.5, 2))
    assert len(pieces_of(upright)) == 1
    assert len(pieces_of(replace(upright, grain=True))) == 2
    assert len(pieces_of(upright, grain=True)) == 2
    assert len(pieces_of(replace(upright, grain=True), grain=False)) == 1


@pytest.mark.parametrize(("keys", "most"), [({}, 5), ({"grain": True}, 0)])
def test_parts_lie_as_near_the_grain_as_asked(keys, most):
    lens = flat(plank(0.8, 0.4, 0), quantity=5, grain=True)
    sheets = planned([lens], size=["2440 mm", "280 mm"], **keys).sheets
    slopes = [abs(np.sin(piece.along)) for sheet in sheets for piece in sheet.pieces]
    assert max(slopes) < np.sin(np.radians(most)) + 1e-9


def test_only_like_stock_shares_a_sheet():
    square = box(0, 0, 0.1, 0.1)
    parts = [flat(square), flat(square), flat(square, material="oak"), flat(square, thickness=0.01)]
    assert [len(sheet.pieces) for sheet in planned(parts).sheets] == [2, 1, 1]


def test_every_second_copy_of_a_handed_part_is_its_mirror_image():
    triangle = flat(Polygon([(0, 0), (0.4, 0), (0, 0.1)]), quantity=4, mirrored=True)
    (sheet,) = planned([triangle]).sheets
    assert sorted(piece.shape.exterior.is_ccw for piece in sheet.pieces) == [0, 0, 1, 1]


@pytest.mark.parametrize("joint", ["butt", "finger", "scarf"])
def test_a_part_too_large_both_ways_rejoins_with_its_marks_and_holes(joint):
    dowels = [Point(x, y).buffer(0.01) for x in (-1.07, 1.07) for y in (-0.79, 0, 0.42)]
    shape = affinity.scale(Point(0, 0).buffer(1), 3.5, 2) - shapely.union_all(dowels)
    centreline = np.array([(-3.0, 0.1), (3.0, 0.1)])
    pieces = pieces_of(flat(shape, marks=(centreline,), grain=True), joint=joint)
    shapes = [piece.shape for piece in pieces]
    assert shapely.union_all(shapes, grid_size=1e-9).symmetric_difference(shape).area < 1e-7
    assert len(pieces) <= 13
    assert min(piece.area for piece in shapes) > 0.03
    assert sum(len(piece.interiors) for piece in shapes) == len(dowels)
    lapped = sum(piece.area for piece in shapes) - shape.area
    assert lapped > 0.5 if joint == "scarf" else abs(lapped) < 1e-9
    marks = shapely.MultiLineString([mark for piece in pieces for mark in piece.marks])
    assert marks.buffer(1e-4).contains(shapely.LineString(centreline))


def test_a_scarf_laps_by_its_slope_and_says_which_side_to_plane():
    first, second = pieces_of(flat(box(0, 0, 4, 0.2)), joint="scarf", scarf=10)
    assert (first.shape & second.shape).area == pytest.approx(10 * 0.006 * 0.2)
    assert [first.labels[0].text, second.labels[0].text] == ["J1 scarf face", "J1 scarf back"]


def test_a_part_a_little_too_long_leaves_no_sliver():
    assert min(piece.shape.area for piece in pieces_of(flat(box(0, 0, 2.46, 1)))) > 0.25


def test_a_curved_plank_is_cut_shorter_and_not_ripped():
    pieces = pieces_of(flat(plank(7, 0.15, 0.8), grain=True), size=["4800 mm", "250 mm"])
    assert len(pieces) <= 5
    assert all(piece.shape.area > 0.05 for piece in pieces)


def test_kerf_goes_outward_on_outlines_and_inward_on_holes():
    path = toolpath(box(0, 0, 1, 1) - box(0.4, 0.4, 0.6, 0.6), SheetSettings(kerf="2 mm"))
    assert path.bounds == pytest.approx((-0.001, -0.001, 1.001, 1.001))
    assert path.interiors[0].bounds == pytest.approx((0.401, 0.401, 0.599, 0.599))


def test_dog_bones_let_a_round_bit_clear_a_square_notch():
    notch, hole = box(0.04, 0.07, 0.06, 0.1), Point(0.05, 0.03).buffer(0.01)
    shape = box(0, 0, 0.1, 0.1) - notch - hole

    def left_in_the_notch(outline):
        return (outline.buffer(0.003, 64).buffer(-0.003, 64) & notch).area

    boned = toolpath(shape, SheetSettings(bit="6 mm"))
    assert left_in_the_notch(shape) == pytest.approx(2 * (1 - np.pi / 4) * 0.003**2, rel=0.01)
    assert left_in_the_notch(boned) < 1e-8
    assert Polygon(boned.interiors[0]).area == pytest.approx(hole.area)


def test_a_hole_narrower_than_the_tool_is_marked_for_drilling():
    plan = planned([flat(box(0, 0, 0.1, 0.1) - Point(0.05, 0.05).buffer(0.001))], bit="6 mm")
    (piece,) = plan.sheets[0].pieces
    assert (len(piece.shape.interiors), len(piece.marks)) == (0, 2)
    assert any("drill" in note for note in plan.notes)


def test_the_checks_catch_a_bad_layout():
    plan, stock = planned([flat(box(0, 0, 3, 0.2))]), SheetSettings()
    (sheet,), ((part, division),) = plan.sheets, plan.divisions.items()

    def failures(sheet=sheet, division=division):
        checks = check_sheets([sheet], {part: division}, stock)
        return " ".join(check.name for check in checks if not check.passed)

    assert "too close" in failures(replace(sheet, pieces=sheet.pieces[:1] * 2))
    assert "margin" in failures(replace(sheet, size=(2.0, 1.22)))
    assert "laid out" in failures(replace(sheet, pieces=sheet.pieces[:1]))
    assert "sever" in failures(replace(sheet, paths=(shapely.union_all(sheet.paths),)))
    assert "miss" in failures(division=replace(division, pieces=division.pieces[:1] * 2))


@pytest.mark.parametrize(
    ("keys", "named"),
    [
        ({"size": ["2440 mm", "25 mm"]}, "sheet.margin"),
        ({"size": ["50 mm", "50 mm"]}, "sheet.size"),
        ({"size": ["140 mm", "140 mm"], "joint": "scarf"}, "sheet.scarf"),
    ],
)
def test_stock_that_will_not_do_is_refused_by_key(keys, named):
    with pytest.raises(InputError, match=named):
        planned([flat(box(0, 0, 3, 1))], **keys)
