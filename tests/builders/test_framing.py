"""What goes inside a plywood boat, and the jig that she is built on."""

from functools import cache

import numpy as np
import pytest
import shapely
import shapes
from plywood import PLAIN, TAPER, WEDGE, by_name, failures, kit_for, structure_for

from loftsman.builders.common.framing.bevels import check_deduction
from loftsman.core.errors import InputError
from loftsman.core.units import Units
from loftsman.geometry.inside.inner_skin import InnerSkin
from loftsman.geometry.meshes.slices import section_at
from loftsman.geometry.parametric.settings import SharpieSettings
from loftsman.geometry.parametric.sharpie import draw_sharpie

SKIN = 0.01
SECANT = np.hypot(1, TAPER)
STOCK = {"kelson": ["100 mm", "20 mm"], "chine": ["40 mm", "20 mm"], "inwale": ["50 mm", "25 mm"]}
BARE = {"kelson": [], "chine": [], "inwale": [], "limber": "0 mm", "stem": "0 mm"}


def framed(hull, **frames):
    return kit_for(hull, "10 mm", frames=frames, **PLAIN)


@cache
def sharpie(**keys):
    settings = SharpieSettings(**({"length": "5 m", "deadrise": 12} | keys))
    return draw_sharpie(settings, None, Units())[0]


def test_a_bulkhead_in_a_box_is_the_box_less_skin_and_notches():
    kit = framed(shapes.box(), at=[], bulkheads=["1 m"], thickness="12 mm", legs=False, **STOCK)
    part = by_name(kit)["Bulkhead 1"]
    half = shapely.box(0, 0.01, 0.99, 1) - shapely.union_all(
        shapely.box([0, 0.97, 0.965], [0, 0, 0.95], [0.05, 1, 1], [0.03, 0.048, 1])
    )
    assert (part.shape & shapely.box(0, -1, 2, 2)).hausdorff_distance(half) < 1e-6
    assert part.mesh.volume == pytest.approx(2 * half.area * 0.012)


def test_stringers_are_parts_as_long_as_their_curve():
    parts = by_name(framed(WEDGE, at=["2 m"], stem="60 mm", **STOCK))
    wale = parts["Inwale"]
    assert (wale.section, wale.quantity, wale.layers) == ((0.05, 0.025), 2, 1)
    corners = wale.mesh.vertices
    along = np.ptp(corners @ np.array([1, TAPER, 0]) / SECANT)
    assert wale.length == pytest.approx(along + 2 * 0.05, abs=0.005)
    assert wale.length > 3


def test_a_stringer_that_is_bent_hard_is_laminated():
    thick = {"at": [], "inwale": ["40 mm", "40 mm"]}
    assert by_name(framed(sharpie(length="3 m", beam="1.5 m"), **thick))["Inwale"].layers > 1


@pytest.mark.parametrize(("toward", "sense"), [("ends", -1), ("midships", 1)])
def test_the_blank_covers_the_larger_face_and_the_smaller_is_marked(toward, sense):
    kit = framed(WEDGE, at=["2 m"], thickness="20 mm", toward=toward, **BARE)
    part, table = by_name(kit)["Frame 1"], next(t for t in kit.tables if t.name == "Frame bevels")
    small, large = sorted(TAPER * x - SKIN * SECANT for x in (2, 2 + sense * 0.02))
    assert np.cross(part.frame.x, part.frame.y) == pytest.approx([sense, 0, 0])
    assert part.frame.origin == (2, 0, 0)
    assert part.shape.bounds[2] == pytest.approx(large)
    assert any(np.isclose(mark[:, 0], small, atol=2e-4).sum() > 1 for mark in part.marks)
    assert table.rows[-1][-2:] == pytest.approx(
        (-sense * np.degrees(np.arctan(TAPER)), -sense * 0.02 * TAPER), rel=0.01
    )


def test_deducting_in_the_stations_plane_fails_the_check():
    skin = InnerSkin(WEDGE, SKIN).skin
    square, in_plane = (np.array([[2, 2 * TAPER - off, 0.3]]) for off in (SKIN * SECANT, SKIN))
    assert check_deduction("", skin, SKIN, square).passed
    assert not check_deduction("", skin, SKIN, in_plane).passed


def test_the_stem_is_bevelled_to_the_skin_and_capped_where_the_panels_meet():
    kit = framed(WEDGE, at=["2 m"], stem="60 mm", **STOCK)
    stem, cap = (section_at(by_name(kit)[n].mesh, 2, 0.3) for n in ("Stem", "Outer stem"))
    meeting = SKIN * SECANT / TAPER
    assert cap.bounds[::2] == pytest.approx((0, meeting), abs=2e-4)
    bearding = meeting + 0.03 / TAPER
    assert stem.bounds == pytest.approx((meeting, -0.03, bearding + 0.036, 0.03), abs=1e-3)
    (table,) = (table for table in kit.tables if table.name == "Stem bevels")
    assert [row[-1] for row in table.rows] == pytest.approx([np.degrees(np.arctan(TAPER))] * 7)


def test_legs_stand_on_the_floor_in_slots_cut_to_the_measured_ply():
    keys = {"thickness": "18 mm", "measured": "17.3 mm", "clearance": "0.3 mm", "datum": "1.4 m"}
    parts = by_name(framed(shapes.box(), at=["1 m"], **keys, **STOCK))
    frame, beam = parts["Frame 1"], parts["Jig beam"]
    assert (frame.shape.bounds[3], frame.mesh.vertices[:, 2].max()) == pytest.approx((1.4, 1.0))
    assert {label.text for label in frame.labels} == {"Frame 1", "Sheer", "LWL"}
    assert (beam.role, beam.quantity, beam.shape.bounds[3]) == ("jig", 2, pytest.approx(1.4))
    across_the_slots = shapely.LineString(
        [(0.9, beam.shape.bounds[1] + 0.01), (1.1, beam.shape.bounds[1] + 0.01)]
    )
    assert (across_the_slots - beam.shape).length == pytest.approx(0.0176)
    gaps = shapely.get_parts(parts["Test comb"].shape.envelope - parts["Test comb"].shape)
    widths = sorted(gap.bounds[2] - gap.bounds[0] for gap in gaps)
    assert widths == pytest.approx(0.0176 + 1e-4 * np.arange(-2, 3))


def test_floors_are_lightened_and_drained_and_bulkheads_are_not():
    keys = {"floor_depth": "200 mm", "lightening": "80 mm", "limber": "15 mm", "legs": False}
    parts = by_name(framed(shapes.box(), at=[], floors=["1 m"], bulkheads=["2 m"], **keys, **STOCK))
    floor, bulkhead = parts["Floor 1"], parts["Bulkhead 1"]
    widths = [np.ptp(ring.xy[0]) for ring in floor.shape.interiors]
    assert (max(widths), floor.shape.bounds[3]) == pytest.approx((0.08, 0.21))
    assert not bulkhead.shape.interiors
    assert [shapely.contains_xy(p.shape, 0.06, 0.015) for p in (floor, bulkhead)] == [False, True]


def test_notches_that_would_leave_a_tooth_are_run_together():
    # The chine log and this kelson are 5 mm apart.
    keys = STOCK | {"kelson": ["1930 mm", "20 mm"], "thickness": "12 mm", "legs": False}
    part = by_name(framed(shapes.box(), at=[], bulkheads=["1 m"], **keys))["Bulkhead 1"]
    assert part.shape.bounds[1] == pytest.approx(0.03, abs=1e-3)


def test_she_is_framed_alike_whichever_way_she_points():
    ahead, astern = (by_name(kit_for(hull)) for hull in (sharpie(), sharpie().mapped([-1, 1, 1])))
    assert list(ahead) == list(astern)
    # The part that is written is the starboard one, which is then where y is negative.
    for name in ("Side", "Inwale", "Frame 3"):
        assert astern[name].mesh.vertices.mean(axis=0) == pytest.approx(
            ahead[name].mesh.vertices.mean(axis=0) * [-1, -1, 1], abs=1e-6
        )


@pytest.mark.parametrize(
    "keys",
    [
        {"frames": {"at": []}},
        {"frames": {"at": [], "floors": ["1.5 m", "3 m"], "bulkheads": ["0.8 m"]}, "deck": False},
        {
            "frames": {"toward": "midships", "legs": False},
            "hatch": ["0.8 m", "1.3 m"],
            "cockpit": ["2 m", "4 m"],
        },
        {"frames": BARE, "transom": "18 mm", "deck": False},
    ],
)
def test_other_ways_of_framing_her_go_together(keys):
    assert failures(structure_for(sharpie(), **keys)) == []


@pytest.mark.parametrize(
    ("keys", "named"),
    [
        ({"frames": {"at": ["9 m"]}}, r"frames\.at: there is no room"),
        ({"frames": {"bulkheads": ["20 mm"]}}, r"frames\.bulkheads: there is no room"),
        ({"frames": {"at": ["1 m"], "floors": ["1 m"]}}, "run into each other"),
        ({"frames": {"datum": "0.1 m"}}, r"frames\.datum"),
        ({"frames": {"stem": "12 mm"}}, r"frames\.stem is too thin"),
        ({"frames": STOCK, "method": "stitch-and-glue"}, r"frames\.chine is at odds"),
        ({"cockpit": ["0.1 m", "3 m"]}, r"panels\.cockpit: there is no room"),
        ({"cockpit": ["2 m", "3 m"], "deck": False}, r"panels\.deck = false"),
        ({"thwarts": ["7 m"]}, r"panels\.thwarts: there is no room"),
        ({"rowlocks": ["7 m"], "deck": False}, r"panels\.rowlocks: there is no room"),
    ],
)
def test_what_cannot_be_made_is_refused_by_key(keys, named):
    with pytest.raises(InputError, match=named):
        structure_for(sharpie(), **keys)
