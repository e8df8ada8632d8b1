"""Planks, against closed forms; and each of their checks, made to fail."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
import shapely
from planked import planked
from shapely.affinity import scale
from shapes import box, half_cylinder, patch_of

from loftsman.builders.assembly.planking import check_rabbet, check_tight, check_wraps
from loftsman.builders.planks.checks import check_butts, check_laps
from loftsman.core.errors import InputError
from loftsman.geometry.closing import close_hull
from loftsman.geometry.meshes.booleans import as_manifold, raw_mesh
from loftsman.geometry.meshes.mesh import Mesh
from loftsman.geometry.meshes.slices import section_at
from loftsman.geometry.plywood.bending import bend, unbent

THIN = {"planking": "10 mm", "siding": "30 mm"}
LONG = ["20 m", "2 m"]


@cache
def round_trough(length=4.0, radius=1.0, **planks):
    return planked(
        half_cylinder(length, radius, radius / 2), planks, **THIN, at=[f"{length / 2} m"]
    )


def lapstrake(**planks):
    return round_trough(
        radius=0.5, **({"style": "lapstrake", "strakes": 7, "sheer_strake": 1} | planks)
    )


def sizes(parts):
    return np.array([np.ptp(np.reshape(part.shape.bounds, (2, 2)), axis=0) for part in parts])


def figure(kit, name):
    return next(figure.value for figure in kit.figures if figure.name == name)


def failed(checks):
    return [check.name for check in checks if not check.passed]


def test_a_trough_is_lined_off_by_girth_and_each_board_allows_for_its_round():
    boat = round_trough(strakes=8, sheer_strake=1.5, board=("20 m", "2 m"))
    planks, angle = boat.of_kind("plank"), np.pi / 2 / 8.5
    chords = 2 * np.sin(np.array([angle] * 6 + [1.5 * angle]) / 2)
    assert sizes(planks[1:]) == pytest.approx(np.column_stack([[4] * 7, chords]), rel=0.01)
    assert {(part.quantity, part.mirrored) for part in planks} == {(2, True)}
    sag = 0.99 * (1 - np.cos(angle / 2))
    assert planks[3].thickness == pytest.approx(0.01 + sag, abs=1e-3)
    assert boat.failures() == []


def test_each_edges_bevel_and_the_backing_out_are_given():
    hull = replace(half_cylinder(4.0), stations=(("A", 1.0),))
    boat = planked(hull, {"strakes": 8, "sheer_strake": 1, "board": LONG}, **THIN)
    _, table = boat.planks.tables
    name, station, _, upper, lower, backing = table.rows[3]
    half = np.pi / 32
    assert (name, station) == ("Plank 4", "A")
    assert (upper, lower) == pytest.approx([0.01 * np.sin(half)] * 2, rel=0.05)
    assert backing == pytest.approx(0.99 * (1 - np.cos(half)), rel=0.05)
    plank = boat.assembly.parts[name]
    assert any(np.allclose(mark[:, 0], 1, atol=1e-3) for mark in plank.marks)
    assert {words.text for words in plank.labels} == {"Plank 4", "A"}


def test_no_plank_is_wider_than_asked():
    assert 0.17 < sizes(round_trough(width="200 mm").of_kind("plank"))[:, 1].max() <= 0.2


def test_her_own_widths_are_kept():
    widths = sizes(round_trough(widths=(2, 1, 3, 1, 2, 1), board=("20 m", "2 m")).of_kind("plank"))
    assert widths[1:, 1] == pytest.approx(
        2 * np.sin(np.pi / 40 * np.array([1, 3, 1, 2, 1])), rel=0.01
    )


def cone():
    """Half of one, whose planks run out on her keel."""

    def surface(u, v):
        radius = 0.4 + 0.2 * 3 * u
        return 3 * u, radius * np.sin(np.pi / 2 * v), 2 - radius * np.cos(np.pi / 2 * v)

    return replace(close_hull([patch_of(surface, (1, 5), (1, 16))]), waterline=1.7)


def test_a_plank_on_a_flared_side_is_spiled_to_an_arc():
    """The side is part of a cone, 5 m in slant height at the sheer, that unrolls to 0.6 radians."""

    def side(u, v):
        radius, angle = 3 * (0.9 + 0.1 * v), u - 0.5
        return radius * np.sin(angle), radius * np.cos(angle) - 2, 0.4 * v

    hull = replace(close_hull([patch_of(side, (3, 1), (24, 1))]), waterline=0.2)
    boat = planked(hull, {"strakes": 7, "board": LONG, "sheer_strake": 1}, **THIN, at=["0 m"])
    spine = boat.of_kind("plank")[-1].spine
    a, b, c = spine[[10, 60, 110]] @ [1, 1j]
    radius = abs(a - c) / 2 / abs(np.sin(np.angle((c - b) / (b - a))))
    assert 4.85 < radius < 5
    assert boat.failures() == []


def test_a_plank_that_runs_out_is_nibbed():
    boat = planked(cone(), {"strakes": 12, "taper": 1, "board": LONG}, **THIN)
    short = [part for part in boat.of_kind("plank") if part.mesh.vertices[:, 0].min() > 0.1]
    assert len(short) > 3
    for part in short:
        end = section_at(part.mesh, 0, part.mesh.vertices[:, 0].min() + 0.005)
        assert 0.02 <= end.area / 0.01 < 0.024
    assert boat.failures() == []


def test_butts_suit_the_boards_and_are_shifted_by_nevins_rule():
    boards = {"board": ["3 m", "300 mm"], "strakes": 8}
    boat = planked(half_cylinder(7.0), boards, **THIN, spacing="250 mm")
    planks = boat.of_kind("plank")
    assert (sizes(planks) <= [3, 0.3]).all()
    butts = [
        (int(part.name[6]), round((part.mesh.vertices[:, 0].max() - 0.125) / 0.25))
        for part in planks
        if part.mesh.vertices[:, 0].max() < 6.9
    ]
    assert len(butts) == len(boat.of_kind("butt-block")) >= 16
    for strake, bay in butts:
        assert all(abs(other - bay) >= 3 for above, other in butts if above == strake + 1)
        assert all(other != bay for above, other in butts if 0 < above - strake <= 3)
    assert boat.failures() == []

    fore = [part for part in planks if part.name.startswith("Plank 3")]
    twins = [replace(part, name=part.name.replace("3", "4", 1)) for part in fore]
    assert not check_butts([*fore, *twins], boat.layout.frames).passed


def test_a_scarf_is_eight_thicknesses_long():
    boat = planked(half_cylinder(5.0), {"joint": "scarf", "strakes": 8}, **THIN)
    first, second = (boat.assembly.parts[f"Plank 3.{n}"].mesh.vertices[:, 0] for n in (1, 2))
    assert first.max() - second.min() == pytest.approx(0.08, abs=1e-3)
    assert boat.of_kind("butt-block") == []
    assert boat.failures() == []


@pytest.mark.parametrize(
    ("planks", "named"),
    [
        ({"width": "1 mm"}, "planks.width"),
        ({"strakes": 1}, "planks.strakes"),
        ({"strakes": 4, "board": ["4 m", "100 mm"]}, "planks.board"),
        ({"thickness": "12 mm"}, "planks.thickness"),
    ],
)
def test_what_cannot_be_planked_is_refused_by_key(planks, named):
    with pytest.raises(InputError, match=named):
        planked(box(), planks, **THIN)


def test_a_lap_is_bevelled_by_the_angle_between_its_planks():
    boat = lapstrake()
    lower, upper = (section_at(part.mesh, 0, 2.0) for part in boat.of_kind("plank")[3:5])
    assert (lower.boundary & upper.buffer(1e-6)).length == pytest.approx(
        0.02 / np.cos(np.pi / 14), rel=0.05
    )
    length = sizes(boat.of_kind("plank")[3:4])[0, 1]
    wedge = 0.01 * length - lower.area
    assert wedge == pytest.approx(0.02**2 * np.tan(np.pi / 14) / 2, abs=2e-5)
    assert {part.thickness for part in boat.of_kind("plank")} == {0.01}
    assert boat.failures() == []


def test_gains_bring_the_planks_flush_at_her_ends():
    def proud(x):
        corners = shapely.get_coordinates(section_at(lapstrake().of_kind("plank")[3].mesh, 0, x))
        return np.hypot(corners[:, 0], corners[:, 1] - 0.5).max() - 0.5

    assert proud(2.0) > 0.009
    assert proud(3.99) < 0.003
    assert proud(3.99) < proud(3.85) < proud(3.6) == pytest.approx(proud(2.0), abs=3e-4)


def test_too_few_strakes_narrow_the_laps_and_then_fail():
    narrowed = lapstrake(strakes=4).planks
    assert failed(narrowed.checks) == []
    assert any("lap is narrowed" in note for note in narrowed.notes)
    assert failed(lapstrake(strakes=2).planks.checks) == ["Flat planks inside her lines, by"]


def test_left_to_itself_she_has_strakes_enough_for_her_laps():
    boat = round_trough(radius=0.5, style="lapstrake", lap="35 mm")
    turn = np.pi / 2 / figure(boat.planks, "Strakes on each side")
    assert 0.035 * np.tan(turn) <= 2 / 3 * 0.01 or any("narrowed" in n for n in boat.planks.notes)
    assert boat.failures() == []


@pytest.mark.parametrize("spoil", ["wide", "short", "sny"])
def test_a_plank_that_is_spiled_wrong_does_not_wrap(spoil):
    boat = lapstrake()
    plank = boat.of_kind("plank")[3]
    assert check_wraps(boat.solids(), {plank.name: plank.shape}).passed
    spoilt = {
        "wide": scale(plank.shape, 1, 1.05),
        "short": scale(plank.shape, 0.9996, 1),
        "sny": shapely.transform(
            plank.shape.segmentize(0.1), lambda p: p + np.outer((p[:, 0] - 2) ** 2, [0, 2e-4])
        ),
    }[spoil]
    assert plank.name in check_wraps(boat.solids(), {plank.name: spoilt}).advice


def test_a_spiling_that_is_wrong_in_itself_does_not_wrap(monkeypatch):
    """The blank and the surface that it was taken from agree, and both have too much sny."""
    from loftsman.builders.planks.spiling import Spiling

    flat = Spiling.flat

    def curved(self, sites):
        points = flat(self, sites)
        return points + np.outer(points[:, 0] ** 2, [0, 5e-4])

    monkeypatch.setattr(Spiling, "flat", curved)
    boat = planked(half_cylinder(4.0), {"strakes": 8}, **THIN)
    assert not check_wraps(boat.solids(), boat.blanks).passed


def test_a_hog_that_is_too_narrow_fails_the_landing():
    boat = lapstrake()
    hog = as_manifold(boat.assembly.parts["Hog 1"].mesh)
    narrow = raw_mesh(hog.trim_by_plane((0, -1, 0), -0.03).trim_by_plane((0, 1, 0), -0.03))
    assert failed(check_rabbet(boat.solids(), 0.01)) == []
    assert len(failed(check_rabbet(boat.solids(**{"Hog 1": narrow}), 0.01))) == 1


def test_a_plank_that_stands_off_its_lap_leaks_and_the_place_is_named():
    boat = lapstrake()
    mesh = boat.assembly.parts["Plank 4"].mesh
    fine = raw_mesh(as_manifold(mesh).refine_to_length(0.1))
    sprung = fine.vertices - np.outer(np.abs(fine.vertices[:, 0] - 1.5) < 0.1, [0, -0.003, 0.003])
    assert check_tight(boat.solids(), boat.hull).passed
    leak = check_tight(boat.solids(**{"Plank 4": Mesh(sprung, fine.faces)}), boat.hull)
    assert leak.advice == "She is open between x = 1.333 m and 1.667 m."


def test_strips_are_parts_of_one_section():
    boat = round_trough(radius=0.5, style="strip", width="20 mm")
    assert len(strips := boat.of_kind("plank")) == 39
    assert {part.section for part in strips} == {(0.02, 0.01)}
    assert figure(boat.planks, "Length of strip on the hull") == pytest.approx(2 * np.pi / 0.02)
    assert boat.failures() == []


def test_veneers_are_layers_that_make_up_the_skin():
    boat = round_trough(style="cold-moulded", wood="400 kg/m3")
    assert len(boat.of_kind("plank")) == 3
    assert figure(boat.planks, "Area of veneer to buy") == pytest.approx(1.2 * 3 * 4 * np.pi)
    skin = 4 * (np.pi - 0.03) * 0.995 * 0.01
    assert figure(boat.planks, "Weight of the skin") == pytest.approx(skin * 400, rel=1e-3)
    assert boat.failures() == []


@pytest.mark.parametrize(
    ("scale", "shift", "name"), [(0.4, 0.0, "Laps bevelled"), (1.0, 0.001, "Planks' upper")]
)
def test_a_plank_that_is_planed_thin_or_hung_too_far_in_fails(scale, shift, name):
    boat = lapstrake()
    planks, shell = boat.of_kind("plank")[:-1], boat.layout.shell
    flat = unbent(planks[3].bent, planks[3].mesh).vertices
    depths = 0.005 + (flat[:, 2] - 0.005) * scale + shift
    planks[3] = replace(
        planks[3], mesh=Mesh(bend(planks[3].bent, flat[:, :2], depths), planks[3].mesh.faces)
    )
    (failure,) = failed(check_laps(planks, shell.hull.strakes, np.ones(3), shell.planking.skin))
    assert failure.startswith(name)
