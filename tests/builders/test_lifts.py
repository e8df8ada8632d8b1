import math
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
import shapely
import shapes
import trimesh
from boats import BOATS, tabulate
from designs import MONSOON

import loftsman
from loftsman.builders.forms import Forms
from loftsman.builders.lifts import blanks, carving
from loftsman.builders.lifts import kit as lifts
from loftsman.builders.lifts.settings import LiftSettings
from loftsman.core.errors import InputError
from loftsman.geometry.closing import close_hull
from loftsman.geometry.inside.hollow import Walls, cavity
from loftsman.geometry.kernel import solid
from loftsman.geometry.lofting.loft import loft
from loftsman.geometry.meshes.triangulation import triangulate

TOLERANCE = 1e-4


def kit_of(hull, **settings):
    return lifts.make_lifts(Forms(hull, TOLERANCE), LiftSettings(**settings))


def lifts_of(hull, **settings):
    return [part for part in kit_of(hull, **settings).parts if part.kind == "lift"]


def outline(part):
    return shapely.Polygon(part.shape.exterior)


def failed(kit):
    return [check.name for check in kit.checks if not check.passed]


def figure(kit, name):
    return next(figure.value for figure in kit.figures if figure.name == name)


def body(mesh):
    return trimesh.Trimesh(mesh.vertices, mesh.faces)


@cache
def model(name):
    """A hull about a metre long, and her hollow kit."""
    if name == "long keel":
        hull = loftsman.load(MONSOON, {"hull.scale": "1:15"}).hull
    else:
        hull = loft(tabulate(BOATS["double-ender with tumblehome"])).hull.mapped(0.1)
    return hull, kit_of(hull, thickness="25 mm", wall="5 mm", allowance="1 mm", dowel="4 mm")


MODELS = pytest.mark.parametrize("name", ["long keel", "tumblehome"])


def test_the_pitch_of_the_stack_is_board_plus_glue():
    parts = lifts_of(shapes.box(4, 2, 1), thickness="290 mm", glue="10 mm")
    assert [part.frame.origin[2] for part in parts] == pytest.approx([0, 0.3, 0.6, 0.9])
    assert [part.thickness for part in parts] == pytest.approx([0.29] * 4)
    assert [solid.volume_and_centroid(part.solid)[0] for part in parts] == pytest.approx(
        [2.4, 2.4, 2.4, 0.8]
    )


def test_a_list_of_boards_runs_from_the_bottom_and_repeats_its_last():
    parts = lifts_of(shapes.box(4, 2, 1), thickness=["100 mm", "200 mm", "400 mm"])
    assert [part.thickness for part in parts] == pytest.approx([0.1, 0.2, 0.4, 0.4])


def test_boards_that_just_reach_the_deck_need_no_other():
    assert len(lifts_of(shapes.box(4, 2, 1), thickness="100 mm")) == 10


def test_the_sawing_allowance_goes_all_round():
    for part in lifts_of(shapes.box(4, 2, 1), thickness="500 mm", allowance="5 mm"):
        assert part.shape.bounds == pytest.approx((-0.005, -1.005, 4.005, 1.005), abs=2 * TOLERANCE)


def test_a_blank_covers_the_hull_through_its_thickness_even_with_tumblehome():
    # A circle of radius 1 about z = 1: widest at the top, within, and at the foot of a lift.
    half_breadths = [
        p.shape.bounds[3] for p in lifts_of(shapes.tumblehome(6, 1), thickness="600 mm")
    ]
    spare = np.subtract(half_breadths, [math.sqrt(0.84), 1, math.sqrt(0.96)])
    assert (spare >= 0).all()
    assert (spare < 2 * TOLERANCE).all()


def test_a_lift_that_the_sheer_cuts_in_two_gives_a_part_for_each_end():
    side = shapes.patch_of(lambda u, v: (4 * u, 1, v * (1 + (2 * u - 1) ** 2)), degrees=(2, 1))
    _, *ends = lifts_of(close_hull([side]), thickness="1250 mm")
    assert [part.name for part in ends] == ["Lift 2.1", "Lift 2.2"]
    for part, start in zip(ends, (0, 3), strict=True):
        assert part.shape.bounds == pytest.approx((start, -1, start + 1, 1), abs=1e-3)
        assert solid.volume_and_centroid(part.solid)[0] == pytest.approx(2 / 3)


def test_on_buttocks_a_lift_straddles_the_centreline():
    parts = lifts_of(shapes.half_cylinder(6, 1), thickness="800 mm", on="buttocks")
    assert [part.name for part in parts] == ["Lift 2 P", "Lift 1", "Lift 2 S"]
    assert [part.mesh.vertices[:, 1].max() for part in parts] == pytest.approx([-0.4, 0.4, 1])
    # Each blank is as deep as its inner face, and its board lies towards x cross y.
    depths = [1 - part.shape.bounds[1] for part in parts]
    assert depths == pytest.approx([math.sqrt(0.84), 1, math.sqrt(0.84)], abs=3 * TOLERANCE)
    assert [part.frame.origin[1] for part in parts] == pytest.approx([-0.4, 0.4, 1.2])
    assert np.cross(parts[0].frame.x, parts[0].frame.y) == pytest.approx([0, -1, 0])


@pytest.mark.parametrize("on", ["waterlines", "buttocks"])
def test_a_half_model_is_half_the_hull(on):
    kit = kit_of(shapes.wigley(), thickness="200 mm", half=True, on=on, wood="500 kg/m3")
    half = 4 / 9 * 10 * 0.625 / 2
    parts = [part for part in kit.parts if part.kind == "lift"]
    assert sum(solid.volume_and_centroid(part.solid)[0] for part in parts) == pytest.approx(half)
    assert min(part.mesh.vertices[:, 1].min() for part in parts) == pytest.approx(0, abs=1e-6)
    assert figure(kit, "Weight of the carved hull") == pytest.approx(500 * half)
    assert not failed(kit)


def test_a_hollow_trough_weighs_what_its_walls_do():
    kit = kit_of(shapes.half_cylinder(6, 1), thickness="400 mm", wall="50 mm", gunwale="50 mm")
    wood = math.pi / 2 * (6 - 5.9 * 0.95**2)
    assert figure(kit, "Wood left after carving") == pytest.approx(wood, rel=0.015)
    assert not failed(kit)


def test_the_hollow_is_set_by_the_narrowest_section_in_the_lift():
    parts = lifts_of(shapes.half_cylinder(6, 1), thickness="300 mm", wall="50 mm", dowel="0 mm")
    assert not parts[0].shape.interiors
    for part, floor in zip(parts[1:3], (0.3, 0.6), strict=True):
        (hollow,) = part.shape.interiors
        assert hollow.bounds[3] == pytest.approx(math.sqrt(0.95**2 - (1 - floor) ** 2), abs=0.002)


@MODELS
def test_a_models_kit_passes_its_checks_in_watertight_pieces(name):
    _, kit = model(name)
    assert not failed(kit)
    assert all(body(part.mesh).is_volume for part in kit.parts if part.kind == "lift")


@MODELS
def test_no_hollow_or_dowel_comes_near_the_skin(name):
    """Measured by trimesh, on a mesh of the hull with its deck left on."""
    hull, kit = model(name)
    skin = body(triangulate(hull, 2e-4))
    sides = skin.submesh([np.flatnonzero(skin.face_normals[:, 2] < 0.9)], append=True)
    hollows, dowels = [], []
    for part in (part for part in kit.parts if part.kind == "lift"):
        for ring in part.shape.interiors:
            points = shapely.get_coordinates(ring)[:: 1 + len(ring.coords) // 25]
            for z in part.frame.origin[2] + np.array([0, part.thickness]):
                (dowels if ring.length < 0.013 else hollows).append(np.insert(points, 2, z, axis=1))
    assert trimesh.proximity.closest_point(sides, np.concatenate(hollows))[1].min() > 0.005
    assert skin.contains(np.concatenate(dowels)[::5]).all()


@MODELS
def test_every_dowel_hole_meets_one_in_a_neighbour(name):
    parts = [part for part in model(name)[1].parts if part.kind == "lift"]

    def holes(part):
        blind = [shapely.LinearRing(m) for m in part.marks if len(m) > 20 and (m[0] == m[-1]).all()]
        return [r.centroid for r in (*part.shape.interiors, *blind) if r.length < 0.013]

    for part in parts:
        level = part.frame.origin[2]
        beside = [p for p in parts if abs(p.frame.origin[2] - level) == pytest.approx(0.025)]
        for hole in holes(part):
            assert min(hole.distance(other) for p in beside for other in holes(p)) < 1e-6
    assert all(len(holes(part)) >= 2 for part in parts if outline(part).area > 0.01)


@MODELS
def test_marks_and_labels_lie_on_their_part(name):
    for part in model(name)[1].parts:
        assert part.shape.buffer(1e-9).contains(shapely.MultiLineString(part.marks))
        assert all(part.shape.contains(shapely.Point(label.at)) for label in part.labels)


def test_more_wood_is_left_at_the_gunwale_and_the_stem():
    hull = shapes.wigley(freeboard=0.4)
    inside = triangulate(cavity(hull, Walls(0.02, 0.06, 0.9)), 1e-3).vertices
    amidships = inside[np.abs(inside[:, 0] - 5) < 0.3]
    assert amidships[:, 1].max() == pytest.approx(0.48, abs=0.002)
    assert 0.06 <= 0.5 - amidships[amidships[:, 2] > 1.025, 1].max() < 0.07
    assert inside[:, 0].min() == pytest.approx(0.9, abs=0.05)


def test_a_template_fits_its_station():
    hull = replace(shapes.half_cylinder(6, 1), stations=(("3", 3.0),))
    (template,) = [p for p in kit_of(hull, thickness="400 mm").parts if p.kind == "template"]
    assert template.frame.origin == (3, 0, 0)
    assert template.shape.distance(shapely.Point(0, 1)) == pytest.approx(1, abs=TOLERANCE)
    assert template.shape.area == pytest.approx(1.18**2 - math.pi / 4, rel=1e-3)


def test_a_lost_lift_fails_the_checks(monkeypatch):
    split = blanks.split_into_slabs
    monkeypatch.setattr(
        blanks, "split_into_slabs", lambda *arguments: [*split(*arguments)[:-1], []]
    )
    assert len(failed(kit_of(shapes.box(), thickness="300 mm"))) == 2


def test_a_blank_sawn_small_fails_the_check(monkeypatch):
    saw = lifts.saw
    monkeypatch.setattr(lifts, "saw", lambda *arguments: saw(*arguments[:-1], -0.002))
    assert failed(kit_of(shapes.box(), thickness="300 mm")) == ["Hull outside the stack of blanks"]


def test_a_thin_wall_fails_the_check(monkeypatch):
    monkeypatch.setattr(carving, "_cavity", lambda hull, _: cavity(hull, Walls(0.045, 0.1, 0.1)))
    assert failed(kit_of(shapes.box(), thickness="400 mm", wall="50 mm")) == ["Thinnest wall"]


def test_absurd_settings_are_refused_by_key():
    with pytest.raises(InputError, match=r"lifts\.thickness would make more than 500 lifts"):
        kit_of(shapes.box(), thickness="1 mm")
    with pytest.raises(InputError, match=r"lifts\.wall: So thick a wall leaves no hollow"):
        kit_of(shapes.box(), thickness="400 mm", wall="1 m")
