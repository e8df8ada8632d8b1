"""A planked boat's backbone, transom, frames and floors, against closed forms."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
import shapely
from planked import DEADRISE, planked, trough
from shapes import half_cylinder, patch_of

from loftsman.builders.part import Kit
from loftsman.builders.structure.solids import solid_kit
from loftsman.core.errors import InputError
from loftsman.geometry.closing import Crowns, close_hull
from loftsman.geometry.meshes.slices import section_at

KEEL = {"planking": "20 mm", "siding": "100 mm"}


@cache
def v_bottom(**keys):
    return planked(trough(), **KEEL, **keys)


def section(part, x):
    return shapely.union_all(section_at(part.mesh, 0, x))


def test_the_rabbet_of_a_v_bottom():
    lines = v_bottom().layout.backbone.lines
    rabbet = np.array([0.05, 0.05 * np.tan(DEADRISE)])
    up, inward = (np.array([np.cos(a), np.sin(a)]) for a in (DEADRISE, DEADRISE + np.pi / 2))
    assert np.abs(lines.rabbet[:, 1:] - rabbet).max() < 1e-6
    assert np.abs(lines.middle[:, 1:] - rabbet - 0.02 * inward).max() < 1e-6
    assert np.abs(lines.bearding[:, 1:] - rabbet - 0.02 * inward - 0.05 * up).max() < 1e-6


@pytest.mark.parametrize(("hog", "host"), [(None, "hog"), (False, "keel")])
def test_the_garboard_lands_on_a_hog_or_a_back_rabbet(hog, host):
    boat = v_bottom(hog=hog)
    assert bool(boat.of_kind("hog")) == (host == "hog")
    garboard, timber = (section(boat.of_kind(kind)[0], 1.0) for kind in ("plank", host))
    landing = (garboard.boundary & timber.buffer(1e-5)).length - 0.02 * (host == "keel")
    assert landing == pytest.approx(0.05, abs=2e-3)
    assert boat.failures() == []


def test_a_long_keel_is_scarfed_and_each_scarf_has_four_bolts():
    boat = planked(half_cylinder(9.0), **KEEL)
    first, second = boat.of_kind("keel")[:2]
    lap = first.mesh.vertices[:, 0].max() - second.mesh.vertices[:, 0].min()
    assert lap == pytest.approx(boat.layout.shell.sizes.scarf, abs=1e-3)
    assert max(np.ptp(part.mesh.vertices[:, 0]) for part in boat.of_kind("keel")) < 4.8
    bolts = [
        each for each in boat.moulds.fastenings if {first.name, second.name} <= set(each.through)
    ]
    assert sum(each.name.startswith("Scarf") for each in bolts) >= 4
    assert boat.failures() == []


def test_a_raked_transom_is_expanded_to_an_ellipse():
    def surface(u, v):
        z = 1 - np.cos(np.pi / 2 * v)
        return u * (4 + 0.75 * z), np.sin(np.pi / 2 * v), z

    hull = replace(close_hull([patch_of(surface, (1, 5), (1, 16))]), waterline=0.5)
    boat = planked(hull, transom="20 mm", siding="0 mm")
    transom = boat.assembly.parts["Transom"]
    # The faces are ellipses 1.25 times as tall as they are wide, one shifted up the other.
    assert np.ptp(transom.shape.bounds[::2]) == pytest.approx(1.94, abs=3e-4)
    assert np.ptp(transom.shape.bounds[1::2]) == pytest.approx(0.97 * 1.25 + 0.02 * 0.75, abs=3e-4)
    points = transom.mesh.vertices
    assert np.hypot(points[:, 1], points[:, 2] - 1).max() == pytest.approx(0.97, abs=3e-4)
    frame = transom.frame
    assert np.cross(frame.x, frame.y) == pytest.approx([-0.8, 0, 0.6])
    assert frame.origin[0] - 0.75 * frame.origin[2] == pytest.approx(4)


def test_a_thin_transom_has_fashion_pieces_and_a_thick_one_needs_none():
    thin, thick = v_bottom(transom="20 mm"), v_bottom()
    assert [part.name for part in thin.of_kind("fashion-piece")] == [
        "Bow fashion piece",
        "Fashion piece",
    ]
    assert thick.of_kind("fashion-piece") == []
    assert thick.assembly.parts["Transom"].thickness >= 0.04
    assert len(thick.of_kind("transom-knee")) == 2
    assert thin.failures() == []


def barge(rake=0.0, **crowns):
    """2 m wide at x = 0 and 1.2 m at the other end, with her sheer at z = 1."""
    side = patch_of(lambda u, v: (u * (4 + rake * v), 1 - 0.4 * u, v))
    return replace(close_hull([side], crowns=Crowns(**crowns)), waterline=0.4)


def test_a_curved_transom_is_as_wide_as_its_arc_and_has_a_solid():
    side = patch_of(lambda u, v: (4 * u, 1.0, v))
    hull = replace(close_hull([side], crowns=Crowns(radii=(np.inf, 2.0))), waterline=0.4)
    boat = planked(hull, transom="2 mm")
    transom = boat.assembly.parts["Transom"]
    y = np.linspace(0, 0.97, 2001)
    arc = 2 * np.hypot(np.diff(y), np.diff(y**2 / 4)).sum()
    assert np.ptp(transom.shape.bounds[::2]) == pytest.approx(arc, abs=1.5e-3)
    assert transom.mesh.vertices[:, 0].max() == pytest.approx(4.25, abs=1e-3)
    kit = solid_kit(Kit((transom,)), 4e-4)
    assert kit.parts[0].solid.isValid()
    assert kit.checks[0].passed


@pytest.mark.parametrize("keys", [{}, {"rake": 0.5}, {"radii": (np.inf, 3.0)}])
def test_transoms_are_crowned_to_the_curve_of_the_beams(keys):
    boat = planked(barge(**keys), deck=True, cockpit=[], beams=["2.5 m"])
    for transom, half in zip(boat.of_kind("transom"), (1.0, 0.6), strict=True):
        assert transom.mesh.vertices[:, 2].max() == pytest.approx(1 + half**2 / 12, abs=2e-3)
    assert boat.of_kind("beam-mould")[0].shape.bounds[3] == pytest.approx(1 / 12)
    assert len(boat.of_kind("deck-beam")) == 1
    assert boat.failures() == []


@pytest.mark.parametrize("keys", [{}, {"deck": True, "brief": {"camber": 0.0}}])
def test_with_no_deck_or_a_flat_one_a_transom_is_straight_across(keys):
    tops = [part.mesh.vertices[:, 2].max() for part in planked(barge(), **keys).of_kind("transom")]
    assert tops == pytest.approx([1, 1], abs=1e-4)


def test_a_rib_is_as_long_as_its_arc_and_each_floor_has_limbers_and_a_bolt():
    keys = {
        "frames": "bent",
        "ribs": "25 mm",
        "spacing": "1 m",
        "floors": "frames",
        "at": ["2.5 m"],
    }
    boat = planked(half_cylinder(), **KEEL, **keys)
    rib, floor = boat.of_kind("rib")[2], boat.of_kind("floor")[2]
    heel = np.arcsin(boat.layout.backbone.lines.bearding[0, 1] / 0.98)
    arc = (0.98 - 0.0125) * (np.pi / 2 - heel)
    assert rib.length == pytest.approx(arc + 2 * rib.section[0], abs=0.015)
    assert (rib.quantity, rib.section[1], rib.layers) == (2, 0.025, 1)
    x = floor.mesh.vertices[:, 0].mean()
    across = [
        section(part, x)
        for kind in ("floor", "hog", "keel", "plank")
        for part in boat.of_kind(kind)
    ]
    (wood,) = shapely.get_parts(shapely.union_all(shapely.buffer(across, 5e-4)))
    limbers = [ring for ring in wood.interiors if ring.centroid.x > 0.05]
    assert len(limbers) == 1
    assert any(each.through[-1] == floor.name for each in boat.moulds.fastenings)
    assert boat.failures() == []


def test_a_chine_has_a_log_and_sawn_frames_that_lap_at_it():
    boat = planked(barge(), frames=None, spacing="1 m", at=["2.5 m"])
    assert len(boat.of_kind("chine-log")) == 1
    assert {"Frame 2.1", "Frame 2.2"} in [set(joint.parts) for joint in boat.assembly.joints]
    assert boat.failures() == []
    with pytest.raises(InputError, match=r"moulds\.frames"):
        planked(barge(), frames="bent")


def test_the_keel_is_wider_by_a_slot_and_has_a_case_over_it():
    boat = v_bottom().layout.shell
    slotted = planked(trough(), **KEEL, brief={"slot": (1.5, 2.5, 0.03)}, at=["1 m"])
    rabbet = slotted.layout.backbone.lines.rabbet
    assert np.interp(2.0, rabbet[:, 0], rabbet[:, 1]) == pytest.approx(
        boat.sizes.siding / 2 + 0.015
    )
    halves = shapely.get_parts(section(slotted.of_kind("keel")[0], 2.0))
    assert halves[0].distance(halves[1]) == pytest.approx(0.03)
    assert {"Case side", "Case fore post", "Case bed log"} <= set(slotted.assembly.parts)
    assert slotted.failures() == []


def test_no_plank_screw_comes_through_its_rib():
    keys = {
        "planking": "12 mm",
        "frames": "bent",
        "ribs": "14 mm",
        "spacing": "1 m",
        "at": ["2.5 m"],
    }
    joints = planked(half_cylinder(4.0), **keys).planks.joints
    sizes = {joint.screw for joint in joints if any("Rib" in name for name in joint.parts)}
    assert sizes == {"No. 8 x 23 mm"}
