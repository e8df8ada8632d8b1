"""Frames, floors, bulkheads and the stem."""

from functools import cache

import numpy as np
import pytest
import shapely
import shapes
import trimesh
from shared_hulls import read_shared

from loftsman.builders.common.framing.bevels import check_deduction
from loftsman.builders.common.framing.kit import make_framing
from loftsman.builders.common.framing.notches import inwale
from loftsman.builders.common.framing.settings import FramingSettings
from loftsman.builders.common.framing.sizes import Scantling
from loftsman.builders.common.framing.stem import BEARDING, MIDDLE, RABBET, lay_off_stem
from loftsman.builders.forms import Forms
from loftsman.core.errors import InputError
from loftsman.core.units import Units
from loftsman.geometry.closing import close_hull
from loftsman.geometry.inside.inner_skin import InnerSkin
from loftsman.geometry.kernel.solid import volume_and_centroid
from loftsman.geometry.lofting.loft import loft
from loftsman.geometry.parametric.settings import SharpieSettings
from loftsman.geometry.parametric.sharpie import draw_sharpie

SKIN, TAPER = 0.01, 0.4
SECANT = np.hypot(1, TAPER)
STOCK = {"kelson": ["100 mm", "20 mm"], "chine": ["40 mm", "20 mm"], "inwale": ["50 mm", "25 mm"]}
BARE = {"kelson": [], "chine": [], "inwale": [], "limber": "0 mm", "stem": "0 mm"}
WEDGE = close_hull([shapes.patch_of(lambda u, v: (3 * u, 3 * TAPER * u, 0.6 * v))])


def framed(hull, skin=SKIN, **keys):
    return make_framing(Forms(hull, hull.length / 20000), skin, FramingSettings(**keys))


@cache
def sharpie(deadrise=12):
    return draw_sharpie(SharpieSettings(length="5 m", deadrise=deadrise), 0.04, Units())[0]


def assert_sound(kit):
    assert [check.name for check in kit.checks if not check.passed] == []
    for part in kit.parts:
        mesh = trimesh.Trimesh(part.mesh.vertices, part.mesh.faces)
        assert (part.shape.is_valid, mesh.is_volume, part.solid.isValid()) == (True,) * 3, part.name
        assert volume_and_centroid(part.solid)[0] == pytest.approx(mesh.volume, rel=0.005)


def test_a_bulkhead_in_a_box_is_the_box_less_skin_and_notches():
    (part,) = framed(shapes.box(), bulkheads=["1 m"], thickness="12 mm", legs=False, **STOCK).parts
    half = shapely.box(0, 0.01, 0.99, 1) - shapely.union_all(
        shapely.box([0, 0.97, 0.965], [0, 0, 0.95], [0.05, 1, 1], [0.03, 0.05, 1])
    )
    assert (part.shape & shapely.box(0, -1, 2, 2)).hausdorff_distance(half) < 1e-6
    assert part.mesh.volume == pytest.approx(2 * half.area * 0.012)


@pytest.mark.parametrize(("toward", "sense"), [("ends", -1), ("midships", 1)])
def test_the_blank_covers_the_larger_face_and_the_smaller_is_marked(toward, sense):
    kit = framed(WEDGE, at=["2 m"], thickness="20 mm", toward=toward, **BARE)
    (part,), (table,) = kit.parts, kit.tables
    small, large = sorted(TAPER * x - SKIN * SECANT for x in (2, 2 + sense * 0.02))
    assert np.cross(part.frame.x, part.frame.y) == pytest.approx([sense, 0, 0])
    assert part.frame.origin == (2, 0, 0)
    assert part.shape.bounds[2] == pytest.approx(large)
    assert any(np.isclose(mark[:, 0], small).sum() > 1 for mark in part.marks)
    assert table.rows[-1][-2:] == pytest.approx(
        (-sense * np.degrees(np.arctan(TAPER)), -sense * 0.02 * TAPER)
    )
    assert table.rows[0][-2] == pytest.approx(0, abs=1e-6)


def test_deducting_in_the_stations_plane_fails_the_check():
    skin = InnerSkin(WEDGE, SKIN).skin
    square, in_plane = (np.array([[2, 2 * TAPER - off, 0.3]]) for off in (SKIN * SECANT, SKIN))
    assert check_deduction("", skin, SKIN, square).passed
    assert not check_deduction("", skin, SKIN, in_plane).passed


def test_a_notch_widens_where_its_stringer_crosses_aslant():
    inside, bottom, _, _ = inwale(WEDGE, SKIN, Scantling(0.05, 0.025)).notch(2.0).bounds
    assert (inside, bottom) == pytest.approx((2 * TAPER - (SKIN + 0.025) * SECANT, 0.55))


def test_legs_stand_on_the_datum_and_the_finished_frame_stops_at_the_sheer():
    (part,) = framed(shapes.box(), at=["1 m"], datum="1.3 m", **STOCK).parts
    assert (part.shape.bounds[3], part.mesh.vertices[:, 2].max()) == pytest.approx((1.3, 1.0))
    for level in (0.4, 1.0):
        assert any(np.allclose(mark[:, 1], level) for mark in part.marks)
    assert {label.text for label in part.labels} == {"Frame 1", "Sheer", "LWL"}


def test_floors_are_lightened_and_drained_and_bulkheads_are_not():
    keys = {"floor_depth": "200 mm", "lightening": "80 mm", "limber": "15 mm", "legs": False}
    floor, bulkhead = framed(shapes.box(), floors=["1 m"], bulkheads=["2 m"], **keys, **STOCK).parts
    widths = [np.ptp(ring.xy[0]) for ring in floor.shape.interiors]
    assert (max(widths), floor.shape.bounds[3]) == pytest.approx((0.08, 0.21))
    assert not bulkhead.shape.interiors
    assert [shapely.contains_xy(p.shape, 0.06, 0.015) for p in (floor, bulkhead)] == [False, True]


def test_a_wedges_rabbet_and_bearding_are_where_geometry_puts_them():
    lines = lay_off_stem(WEDGE, 0, SKIN, 0.06).lines
    rabbet = np.array([0.03 / TAPER, 0.03])
    assert np.allclose(lines[RABBET, :, :2], rabbet)
    assert np.allclose(lines[MIDDLE, :, :2], rabbet + SKIN * np.array([TAPER, -1]) / SECANT)
    assert np.allclose(lines[BEARDING, :, :2], rabbet + np.array([SKIN * SECANT / TAPER, 0]))
    assert lines[0, [0, -1], 2] == pytest.approx([SKIN, 0.6], abs=1e-5)


def test_the_stem_runs_to_the_datum_and_its_bevels_are_tabled():
    kit = framed(WEDGE, at=[], datum="0.8 m")
    (stem,), (table,) = kit.parts, kit.tables
    assert (stem.kind, stem.shape.bounds[3]) == ("stem", pytest.approx(0.8))
    assert [row[-1] for row in table.rows] == pytest.approx([np.degrees(np.arctan(TAPER))] * 9)


@pytest.mark.parametrize("deadrise", [0, 12])
def test_each_solid_is_sound_and_lies_within_its_blank(deadrise):
    kit = framed(sharpie(deadrise), at=["0.5 m", "4 m"], floors=["2 m"], bulkheads=["1 m"])
    assert_sound(kit)
    for part in kit.parts:
        frame = part.frame
        axes = np.array([frame.x, frame.y, np.cross(frame.x, frame.y)])
        local = (part.mesh.vertices - frame.origin) @ axes.T
        assert shapely.distance(part.shape, shapely.points(local[:, :2])).max() < 1e-4
        assert (local[:, 2].min(), local[:, 2].max()) == pytest.approx(
            (0, part.thickness), abs=1e-6
        )


def test_she_is_framed_alike_whichever_way_she_points():
    ahead, astern = (
        {part.name: part.shape.area for part in framed(hull).parts}
        for hull in (sharpie(), sharpie().mapped([-1, 1, 1]))
    )
    assert len(ahead) == 10
    assert astern == pytest.approx(ahead, rel=1e-3)


@pytest.mark.parametrize(
    ("keys", "named"),
    [
        ({"at": ["9 m"]}, r"frames\.at: there is no room"),
        ({"bulkheads": ["20 mm"]}, r"frames\.bulkheads: there is no room"),
        ({"at": ["1 m"], "floors": ["1 m"]}, "run into each other"),
        ({"datum": "0.1 m"}, r"frames\.datum"),
        ({"stem": "12 mm"}, r"frames\.stem is too thin"),
    ],
)
def test_what_cannot_be_made_is_refused_by_key(keys, named):
    with pytest.raises(InputError, match=named):
        framed(sharpie(), **keys)


@pytest.mark.parametrize("name", ["chesapeake-sharpie.csv", "sport-dory.csv"])
def test_real_chine_hulls_are_framed(name):
    hull = loft(read_shared(name)).hull
    kit = framed(hull, hull.length / 600)
    assert [part.kind for part in kit.parts].count("stem") == 1
    assert len(kit.parts) > 5
    assert_sound(kit)
