"""The moulds and the strongback, against closed forms."""

import json
from dataclasses import replace

import ezdxf
import numpy as np
import pytest
import shapely
from designs import run
from planked import brief_for, planked
from shapes import half_cylinder, patch_of, wigley

from loftsman.builders.common.framing.bevels import check_deduction
from loftsman.builders.moulds.kit import check_moulds
from loftsman.builders.moulds.sizes import choose_sizes
from loftsman.core.errors import InputError
from loftsman.core.units import Units
from loftsman.geometry.closing import close_hull
from loftsman.geometry.inside.inner_skin import InnerSkin

TAPER = 0.3  # of the cone's radius, for each unit of length


def cone():
    """Half a cone, whose skin runs in at the same angle all over."""

    def surface(u, v):
        radius = 0.5 + TAPER * 3 * u
        return 3 * u, radius * np.sin(np.pi / 2 * v), 2 - radius * np.cos(np.pi / 2 * v)

    return replace(close_hull([patch_of(surface, (1, 5), (1, 16))]), waterline=1.7)


def kit_of(hull, **keys):
    return planked(hull, **({"siding": "0 mm"} | keys)).moulds


def parts_of(kit, kind):
    return [part for part in kit.parts if part.kind == kind]


def radii(points, centre=2.0):
    """Of those (y, z) points that lie below the centre."""
    below = points[points[:, 1] < centre - 0.01]
    return np.hypot(below[:, 0], below[:, 1] - centre)


def test_all_three_layers_are_deducted_square_to_the_skin():
    layers = {"planking": "30 mm", "ribs": "40 mm", "ribbands": "10 mm"}
    kit = kit_of(cone(), at=["2 m"], **layers)
    (mould,) = parts_of(kit, "mould")
    radius = 0.5 + 2 * TAPER - 0.08 * np.hypot(1, TAPER)
    assert radii(shapely.get_coordinates(mould.shape)) == pytest.approx(radius, abs=1e-4)
    other_face = max(mould.marks, key=len)
    assert radii(other_face) == pytest.approx(radius - 0.02 * TAPER, abs=1e-4)
    assert mould.frame.origin == (2, 0, 0)
    assert np.cross(mould.frame.x, mould.frame.y)[0] == -1
    bevels = [row[5] for row in kit.tables[0].rows]
    assert bevels == pytest.approx([np.degrees(np.arctan(TAPER))] * len(bevels), abs=0.01)
    assert all(check.passed for check in kit.checks)


def test_deducting_in_the_stations_plane_fails_the_check():
    hull, deduction = cone(), 0.03
    inner = InnerSkin(hull, deduction)
    angles = np.linspace(0.1, 1.4, 9)

    def check(radius):
        points = np.column_stack(
            [0 * angles + 2, radius * np.sin(angles), 2 - radius * np.cos(angles)]
        )
        return check_deduction("", inner.skin, deduction, points)

    assert check(1.1 - deduction * np.hypot(1, TAPER)).passed
    assert not check(1.1 - deduction).passed


def test_toward_midships_the_mould_is_square_edged():
    kit = kit_of(cone(), at=["2 m"], planking="30 mm", toward="midships")
    (mould,) = parts_of(kit, "mould")
    assert np.cross(mould.frame.x, mould.frame.y)[0] == 1
    assert mould.mesh.volume == pytest.approx(mould.shape.area * 0.02, rel=1e-3)


def test_halves_and_hollows_keep_their_place_and_their_rim():
    keys = {"at": ["2 m"], "planking": "30 mm"}
    (whole,) = parts_of(kit_of(cone(), **keys), "mould")
    (half,) = parts_of(kit_of(cone(), halves=True, hollow="100 mm", **keys), "mould")
    assert (half.quantity, half.mirrored) == (2, True)
    assert shapely.Polygon(half.shape.exterior).area == pytest.approx(whole.shape.area / 2, 1e-5)
    assert half.shape.exterior.distance(half.shape.interiors[0]) == pytest.approx(0.1, abs=1e-3)
    assert half.mesh.vertices[:, 1].min() == pytest.approx(0, abs=1e-9)


def test_a_hollow_moulds_solid_has_the_hollow_that_is_cut():
    hull = half_cylinder(radius=3.0, waterline=2.0)
    (mould,) = parts_of(kit_of(hull, at=["3 m"], hollow="100 mm"), "mould")
    assert mould.mesh.volume == pytest.approx(mould.shape.area * 0.02, rel=0.005)


def test_notches_for_ribbands_and_ticks_for_seams():
    hull, keys = half_cylinder(), {"at": ["3 m"], "datum": "1.5 m"}
    lined = {"strakes": 2, "sheer_strake": 1}
    board = kit_of(hull, planks=lined, strongback=[], **keys)
    let_in = kit_of(hull, ribband_notch=["40 mm", "20 mm"], ribband_count=3, **keys)
    (plain,), (notched,) = parts_of(board, "mould"), parts_of(let_in, "mould")
    assert plain.shape.area == pytest.approx(np.pi * 0.97**2 / 2 + 0.5 * 1.94, rel=1e-4)
    assert plain.shape.area - notched.shape.area == pytest.approx(6 * 8e-4, rel=0.02)
    angles = (np.arctan2(abs(mark[:, 0]), 1 - mark[:, 1]) for mark in plain.marks)
    assert sum(np.allclose(each, np.pi / 4, 2e-3) for each in angles) == 2
    assert parts_of(board, "building-board")[0].mesh.vertices[:, 2].min() == pytest.approx(1.5)


def test_lapstrake_moulds_are_faceted_from_seam_to_seam():
    lined = {"style": "lapstrake", "strakes": 6, "sheer_strake": 1}
    boat = planked(half_cylinder(), lined, planking="10 mm", at=["3 m"], siding="30 mm")
    (mould,) = boat.of_kind("mould")
    corners = shapely.get_coordinates(mould.shape.simplify(1e-3))[:-1]
    corners = corners[(corners[:, 0] > 0.1) & (corners[:, 1] < 0.95)]
    assert radii(corners, 1.0) == pytest.approx([0.99] * 5, abs=3e-4)
    angles = np.sort(np.arctan2(corners[:, 0], 1 - corners[:, 1]))
    assert np.diff(angles) == pytest.approx(np.pi / 12, rel=0.02)


def test_a_mould_cut_full_fails_its_check():
    boat = planked(cone(), siding="0 mm")
    (mould,) = boat.of_kind("mould")
    full = replace(mould, shape=mould.shape.buffer(1e-3))
    assert check_moulds([mould], boat.set_up, boat.structure.turn).passed
    assert not check_moulds([full], boat.set_up, boat.structure.turn).passed


def test_the_strongback_is_two_level_rails_on_legs_that_reach_one_floor():
    boat = planked(
        half_cylinder(), at=["1 m", "3 m", "5 m"], strongback=["40 mm", "150 mm"], datum="1.2 m"
    )
    (rail,) = boat.of_kind("strongback")
    assert (rail.quantity, rail.section) == (2, (0.15, 0.04))
    assert rail.mesh.vertices[:, 2].min() == pytest.approx(1.2)
    feet = [
        part.mesh.vertices[:, 2].max() for part in boat.of_kind("leg") if "Brace" not in part.name
    ]
    assert feet == pytest.approx([1.8] * len(feet))
    joined = {frozenset(joint.parts) for joint in boat.assembly.joints}
    for pair in (
        ("Mould 2", "Cleat 2"),
        ("Cleat 2", "Strongback"),
        ("Leg 1", "Strongback"),
        ("Transom form", "Mould 3"),
    ):
        assert frozenset(pair) in joined
    assert boat.failures() == []

    # Its drawing gives each mould's place, from the rails' fore end.
    (plan,) = (each for each in boat.moulds.pictures if each.name == "Set-up plan")
    start = rail.mesh.vertices[:, 0].min()
    assert {Units().length(x - start) for x in (1, 3, 5)} <= {words.text for words in plan.labels}


@pytest.mark.parametrize("keys", [{}, {"halves": True, "hollow": "200 mm"}])
def test_every_level_on_a_mould_is_named_under_its_line_and_clear_of_the_rest(keys):
    kit = kit_of(cone(), brief={"waterlines": [1.2, 1.5, 1.7, 1.995]}, **keys)
    (mould,) = parts_of(kit, "mould")
    levels = {"LWL": 1.7, "Sheer": 2, "WL 1.200 m": 1.2, "WL 1.500 m": 1.5, "WL 1.995 m": 1.995}
    assert [words.text for words in mould.labels[1:]] == list(levels)
    for words in mould.labels[1:]:
        assert 0.5 < (levels[words.text] - words.at[1]) / words.height < 1.5
    reaches = [np.array([0.8 * len(w.text), 1]) * w.height / 2 for w in mould.labels]
    boxes = [
        shapely.box(*(w.at - r), *(w.at + r)) for w, r in zip(mould.labels, reaches, strict=True)
    ]
    on_wood = shapely.union_all(boxes) & mould.shape
    assert on_wood.area == pytest.approx(shapely.area(boxes).sum())


def test_a_named_rule_gives_planking_ribs_and_spacing():
    hull = wigley(10, 2.5, 0.8, 0.5)
    brief = brief_for(hull, rule="nevins", frames="sawn", ribs="40 mm")
    rules, sizes = brief.rules, choose_sizes(brief)
    stock = {key: size.stock(rules.units) for key, size in rules.schedules["nevins"].sizes.items()}
    assert sizes.deduction == pytest.approx(stock["planking"] + 0.04)
    sizes = choose_sizes(brief_for(half_cylinder(), rule="nevins"))
    assert sizes.deduction == sizes.skin + sizes.rib.thickness
    assert sizes.floor.thickness >= 3 * sizes.floor_bolt
    assert choose_sizes(brief_for(hull, brief={"grown": 0.006})).deduction == 0.006

    kit = kit_of(cone(), at="frames", spacing="700 mm")
    places = [part.frame.origin[0] for part in parts_of(kit, "mould")]
    assert places == pytest.approx([0.1, 0.8, 1.5, 2.2, 2.9])


@pytest.mark.parametrize(
    ("keys", "named"),
    [
        ({"at": ["9 m"]}, "moulds.at"),
        ({"at": ["2 m", "2.005 m"]}, "moulds.at"),
        ({"planking": "30 mm", "siding": "40 mm"}, "moulds.siding"),
        ({"datum": "1.99 m"}, "moulds.datum"),
        ({"at": "frames", "spacing": "1 mm"}, "moulds.spacing"),
        ({"floors": ["9 m"]}, "moulds.floors"),
        ({"beams": ["9 m"]}, "moulds.beams"),
    ],
)
def test_what_cannot_be_cut_is_refused_by_key(keys, named):
    with pytest.raises(InputError, match=named):
        kit_of(cone(), **keys)


def test_a_build_writes_each_mould_where_its_frame_says(box_design):
    keys = ["moulds.planking=25 mm", 'moulds.at=["1.5 m"]', "moulds.inwale=[]"]
    options = [word for key in keys for word in ("--set", key)]
    folder = box_design.parent / "out"
    assert run("build", box_design, "-o", folder, "--only", "moulds", *options).exit_code == 0
    parts = json.loads((folder / "build.json").read_text(encoding="utf-8"))["parts"]
    (mould,) = (part for part in parts if part["kind"] == "mould")
    (outline,) = ezdxf.readfile(folder / mould["files"]["dxf"]).query('*[layer=="CUT"]')
    frame = mould["frame"]
    points = frame["origin"] + np.array(outline.get_points("xy")) @ [frame["x"], frame["y"]]
    assert points.min(axis=0) == pytest.approx([1500, -975, 25], abs=0.01)
    assert (folder / "moulds/set-up.png").is_file()
