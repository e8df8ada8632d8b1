"""Segments for a 3-D printer, measured as their files hold them."""

import json
from itertools import combinations

import numpy as np
import pytest
import shapely
import shapes
import trimesh
from designs import ROOT, run
from manifold3d import Manifold
from shared_hulls import read_shared

from loftsman.builders.forms import Forms
from loftsman.builders.printing.bed import place_on_bed
from loftsman.builders.printing.checks import check_segments, check_wall_cover
from loftsman.builders.printing.kit import make_print
from loftsman.builders.printing.settings import PrintSettings
from loftsman.core.errors import InputError
from loftsman.exports.shop.parts import write_part
from loftsman.geometry.lofting.loft import loft
from loftsman.geometry.meshes.booleans import as_manifold, as_mesh
from loftsman.geometry.meshes.mesh import Mesh
from loftsman.geometry.meshes.slices import section_at

MM = 0.001
BOX = shapes.box(0.4, 0.1, 0.06, 0.02)


def printed(hull, bed=(220, 220, 250), **keys):
    settings = PrintSettings(bed=[f"{side} mm" for side in bed], **keys)
    kit = make_print(Forms(hull, 0.1 * MM), settings)
    assert [check for check in kit.checks if not check.passed] == []
    return kit


def volume_of(kit):
    return sum(part.mesh.volume for part in kit.parts)


def bounds_of(part):
    return np.array([part.mesh.vertices.min(axis=0), part.mesh.vertices.max(axis=0)])


def holes_in(part, axis, level):
    """The centre and area of each pin hole in a section, in millimetres."""
    pieces = section_at(part.mesh, axis, level).geoms
    holes = [shapely.Polygon(ring) for piece in pieces for ring in piece.interiors]
    return [(np.array(h.centroid.coords[0]) / MM, h.area / MM**2) for h in holes if h.area < 2e-5]


def assert_sound_on_the_bed(path, bed):
    mesh = trimesh.load_mesh(path)
    assert mesh.is_volume
    assert mesh.body_count == 1
    assert mesh.bounds[0, 2] == pytest.approx(0, abs=0.002)
    assert (mesh.bounds[0] > -0.005).all()
    assert (mesh.bounds[1] < np.add(bed, 0.005)).all()
    return mesh


def test_a_solid_box_is_cut_into_the_fewest_lengths_and_weighed():
    kit = printed(BOX, (120, 120, 150), pin="0 mm", filament="1000 kg/m3")
    assert [part.mesh.volume for part in kit.parts] == pytest.approx([0.4 * 0.1 * 0.06 / 3] * 3)
    assert {f.name: f.value for f in kit.figures}["Weight of filament"] == pytest.approx(2.4)


def test_a_hull_that_fills_the_bed_exactly_is_left_whole():
    assert len(printed(BOX, (100, 400, 60)).parts) == 1


def test_a_half_model_lies_on_its_back_and_cornerwise_if_that_saves_a_joint():
    (part,) = printed(BOX, (330, 330, 55), half=True).parts
    assert bounds_of(part)[:, 1] == pytest.approx([0, 0.05])
    assert part.mesh.volume == pytest.approx(0.4 * 0.05 * 0.06)
    assert np.linalg.det(part.on_bed) == pytest.approx(1)
    assert abs(part.on_bed[2, 1]) == pytest.approx(1)


def test_segments_are_numbered_from_the_bow():
    first, second = printed(BOX.mapped([-1, 1, 1])).parts
    assert (first.name, second.name) == ("Segment 1", "Segment 2")
    assert bounds_of(first)[0, 0] == pytest.approx(bounds_of(second)[1, 0])


def test_a_hollow_cylinder_has_the_wall_asked_for_and_a_flange_at_its_joint():
    hull = shapes.half_cylinder(0.4, 0.08, 0.04)
    first, _ = printed(hull, wall="2 mm", gunwale="2 mm", flange="8 mm", pin="0 mm").parts

    def ring(thickness):
        return np.pi / 2 * (0.08**2 - (0.08 - thickness) ** 2)

    assert section_at(first.mesh, 0, 0.1).area == pytest.approx(ring(2 * MM), rel=0.03)
    assert section_at(first.mesh, 0, 0.1995).area == pytest.approx(ring(10 * MM), rel=0.02)


def test_a_hollow_half_model_keeps_its_deck_and_has_a_flat_rim_behind():
    first, _ = printed(BOX, half=True, wall="3 mm", flange="6 mm").parts
    across = section_at(first.mesh, 0, 0.1)
    assert across.covers(shapely.box(0.0001, 0.057, 0.0499, 0.0599))
    assert not across.intersects(shapely.box(0, 0.015, 0.04, 0.045))
    rim = section_at(first.mesh, 1, 0.0) & shapely.box(0.09, 0, 0.11, 0.06)
    assert rim.area == pytest.approx(0.02 * 2 * 9 * MM, rel=0.03)


@pytest.mark.parametrize("wall", [None, "2 mm"])
def test_pin_holes_line_up_across_joints_in_every_direction(wall):
    kit = printed(shapes.tumblehome(0.2, 0.1, 0.05), (105, 105, 105), wall=wall, pin="2 mm")
    pinned = set()
    for one, other in combinations(kit.parts, 2):
        for axis in np.flatnonzero(np.abs(bounds_of(one)[1] - bounds_of(other)[0]) < 1e-5):
            level = bounds_of(one)[1, axis]
            low, high = np.delete(bounds_of(other), axis, axis=1) / MM
            facing = holes_in(other, axis, level + 0.5 * MM)
            for centre, area in holes_in(one, axis, level - 0.5 * MM):
                if ((low < centre) & (centre < high)).all():
                    assert min(np.linalg.norm(centre - c) for c, _ in facing) < 0.001
                    assert area == pytest.approx(np.pi * 2.25**2 / 4, rel=0.01)
                    pinned.add((one.name, other.name, int(axis)))
    assert {axis for *_, axis in pinned} == {0, 1, 2}
    assert {name for pair in pinned for name in pair[:2]} == {part.name for part in kit.parts}


def test_pin_holes_leave_the_outer_wall_whole():
    hull = shapes.wigley(0.4, 0.12, 0.05, 0.02)
    drilled, plain = (
        printed(hull, (150, 150, 110), wall="2 mm", flange="8 mm", pin=pin)
        for pin in ("2 mm", "0 mm")
    )
    assert volume_of(drilled) < volume_of(plain)
    for part in drilled.parts[:-1]:
        for x in bounds_of(part)[1, 0] - np.array([0.5, 3, 6]) * MM:
            z = np.linspace(0, 0.07, 100)
            y = shapes.wigley_breadth(x, z, 0.4, 0.12, 0.05)
            skin = shapely.LineString(np.column_stack([[*-y[::-1], *y], [*z[::-1], *z]]))
            wall = (skin.buffer(1.9 * MM) - skin.buffer(0.15 * MM)) & shapely.Polygon(skin.coords)
            assert (wall - section_at(part.mesh, 0, x)).area < 1e-9


def test_joints_with_no_room_for_pins_are_named():
    kit = printed(BOX, wall="1 mm", flange="0 mm")
    assert any("no room for two pins to fix Segment 2" in note for note in kit.notes)


@pytest.mark.parametrize(
    ("table", "bed", "keys"),
    [
        ("long-keel-yacht.csv", (110, 90, 130), {"wall": "1.2 mm"}),
        ("monsoon.csv", (100, 70, 50), {"half": True}),
    ],
)
def test_real_hulls_read_back_watertight_and_without_crumbs(table, bed, keys, tmp_path):
    hull = loft(read_shared(table), None).hull
    kit = printed(hull.mapped(0.5 / hull.length), bed, **keys)
    volumes = []
    for part in kit.parts:
        files = write_part(part, tmp_path, "segment", printable=True)
        assert trimesh.load_mesh(files["stl"]).is_volume
        volumes.append(assert_sound_on_the_bed(files["bed_stl"], bed).volume)
    assert sum(volumes) * MM**3 == pytest.approx(kit.figures[0].value, rel=1e-5)
    assert min(volumes) > 0.02 * np.mean(volumes)


def test_the_same_design_gives_the_same_segments():
    first, second = (printed(shapes.tumblehome(0.3, 0.05, 0.03), wall="2 mm") for _ in range(2))
    for one, other in zip(first.parts, second.parts, strict=True):
        assert np.array_equal(
            one.mesh.vertices[one.mesh.faces], other.mesh.vertices[other.mesh.faces]
        )


def test_the_printed_yacht_builds_and_her_3mf_reads_back_in_millimetres(tmp_path):
    result = run("build", ROOT / "examples/model-yacht/printed-yacht.toml", "-o", tmp_path)
    assert result.exit_code == 0, result.output
    parts = json.loads((tmp_path / "build.json").read_text())["parts"]
    assert [part["kind"] for part in parts] == ["segment"] * 4
    for part in parts:
        path = tmp_path / part["files"]["3mf"]
        assert trimesh.load_scene(path).units == "millimeter"
        mesh = assert_sound_on_the_bed(path, (220, 220, 250))
        assert mesh.extents[2] == pytest.approx(9 * 25.4, abs=0.05)
        in_hull = trimesh.load_mesh(tmp_path / part["files"]["stl"])
        assert mesh.volume == pytest.approx(in_hull.volume, rel=1e-5)


def test_each_check_can_fail():
    cube, bed = as_mesh(Manifold.cube([0.1] * 3)), np.full(3, 0.2)

    def passed(mesh, whole, bed):
        return [
            check.passed for check in check_segments([mesh], [place_on_bed(cube, bed)], whole, bed)
        ]

    assert passed(cube, 0.001, bed) == [True, True, True]
    assert not passed(Mesh(cube.vertices, cube.faces[1:]), 0.001, bed)[0]
    assert passed(cube, 0.00101, bed) == [True, False, True]
    assert passed(cube, 0.001, bed / 3) == [True, True, False]
    near_the_bottom = Manifold.cube([0.01] * 3).translate([0.1, 0, 1.5 * MM])
    check = check_wall_cover("Wall", Forms(BOX, 0.1 * MM), near_the_bottom, 2 * MM)
    assert (check.passed, check.value) == (False, pytest.approx(1.5 * MM))


def test_solids_that_all_but_touch_stay_apart_in_single_precision():
    cube = Manifold.cube([0.1] * 3)
    mesh = as_mesh(cube + cube.translate([0.1 + 1e-10, 0.1 + 1e-10, 0]))
    assert trimesh.Trimesh((mesh.vertices / MM).astype(np.float32), mesh.faces).is_watertight
    assert as_manifold(mesh).volume() == pytest.approx(0.002, rel=1e-5)


@pytest.mark.parametrize(
    ("hull", "keys", "named"),
    [
        (BOX, {"wall": "70 mm"}, "print.wall"),
        (BOX, {"flange": "5 mm"}, "print.flange"),
        (BOX, {"wall": "2 mm", "gunwale": "1 mm"}, "print.gunwale"),
        (shapes.box(), {}, "hull.scale"),
        (BOX, {"bed": (0.2, 0.2, 500)}, "print.bed"),
    ],
)
def test_what_cannot_be_printed_is_refused_by_key(hull, keys, named):
    with pytest.raises(InputError, match=named):
        printed(hull, **keys)
