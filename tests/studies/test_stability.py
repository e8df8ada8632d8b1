"""Righting arms against closed forms, the books' sums, and an independent cut of the STL."""

import json
import subprocess
import sys

import numpy as np
import pytest
import shapes
import trimesh
from designs import MONSOON, ROOT, run
from scipy.optimize import root
from scipy.spatial.transform import Rotation

import loftsman
from loftsman.analysis.heeled.floating import (
    FloatingBody,
    cut_by_water,
    equilibrium,
    find_sinkage,
    find_sinkage_and_trim,
)
from loftsman.analysis.heeled.stability import cross_curves, heel_through, righting_curve
from loftsman.core.errors import InputError
from loftsman.exports.formats.stl import write_stl
from loftsman.geometry.meshes.triangulation import triangulate
from loftsman.studies.context import StudyContext

WATER = 1000.0
PRAM = """\
[sharpie]
length = "3 m"
beam = "1.6 m"
depth = "0.45 m"
rocker = ["0.2 m", "0.12 m"]
flare = 20
deadrise = 8
transom = "1.3 m"
displacement = "90 kg"

[loading]
vcg = "0.3 m"
"""


def curve_of(hull, volume, gravity, tolerance=None):
    body = FloatingBody.of(triangulate(hull, tolerance))
    return righting_curve(body, hull.sheer(np.linspace(0, 1, 11)), WATER * volume, gravity, WATER)


def box_arm(heel, beam, depth, vcg):
    """Half immersed, so the water always passes through the middle of her section."""
    turn = np.radians(np.minimum(heel, 180 - heel))

    def wall_sided(angle, width, height):
        return np.sin(angle) * (width**2 / (6 * height) * (1 + np.tan(angle) ** 2 / 2) - height / 4)

    about_middle = np.where(
        np.tan(turn) <= depth / beam,
        wall_sided(turn, beam, depth),
        -wall_sided(np.pi / 2 - turn, depth, beam),
    )
    return np.sign(90 - heel) * about_middle + (depth / 2 - vcg) * np.sin(np.radians(heel))


def test_a_box_has_its_closed_form_at_every_angle():
    curve = curve_of(shapes.box(8, 2, 1), 8.0, (4, 0, 0.4))
    assert curve.gz == pytest.approx(box_arm(np.arange(181.0), 2, 1, 0.4), abs=1e-8)
    assert (curve.gm, curve.gm_l) == pytest.approx((0.25 + 4 / 6 - 0.4, 0.25 + 64 / 6 - 0.4))
    assert curve.deck_edge_angle == pytest.approx(np.degrees(np.arctan(0.5)), abs=0.002)
    fine = np.linspace(0, 180, 180_001)
    arms = box_arm(fine, 2, 1, 0.4)
    assert curve.max_gz == pytest.approx(arms.max(), abs=1e-8)
    assert curve.max_gz_angle == pytest.approx(fine[arms.argmax()], abs=0.01)
    assert curve.vanishing_angle == pytest.approx(fine[arms > 1e-12][-1], abs=0.003)
    areas = [np.trapezoid(np.maximum(side * arms, 0), np.radians(fine)) for side in (1, -1)]
    assert [curve.positive_area, curve.negative_area] == pytest.approx(areas, rel=1e-3)
    assert curve.loll_angle is None


def test_a_cylinder_rights_as_the_sine_of_her_heel():
    curve = curve_of(shapes.cylinder(6, 1, 0.999 * np.pi), 5.0, (3, 0, 0.7), 2e-5)
    heel = np.radians(curve.heel)
    assert curve.gz == pytest.approx(0.3 * np.sin(heel), abs=2e-6)
    assert curve.dynamical == pytest.approx(0.3 * (1 - np.cos(heel)), abs=2e-5)
    assert (curve.vanishing_angle, curve.negative_area) == (180, 0)


def test_a_box_with_negative_gm_lolls_where_the_wall_sided_formula_says():
    curve = curve_of(shapes.box(8, 2, 2), 16.0, (4, 0, 0.85))
    gm, bm = 0.5 + 1 / 3 - 0.85, 1 / 3
    assert curve.gm == pytest.approx(gm)
    assert curve.loll_angle == pytest.approx(np.degrees(np.arctan(np.sqrt(-2 * gm / bm))), abs=2e-3)


def test_a_top_heavy_hull_has_no_range_of_stability():
    curve = curve_of(shapes.box(20, 2, 1), 20.0, (10, 0, 2.0))
    assert (curve.vanishing_angle, curve.max_gz, curve.positive_area) == (0, 0, 0)


def test_a_box_trims_as_the_wall_sided_formula_says():
    slope, bm, gm = 0.05, 16 / (12 * 0.4), 0.2 + 16 / (12 * 0.4) - 0.5
    lcg = 2 - slope * (gm + bm * slope**2 / 2)
    afloat = equilibrium(triangulate(shapes.box()), 3200, lcg, 0.5, WATER)
    assert [afloat.waterline_at(x) for x in (0, 4)] == pytest.approx([0.5, 0.3])


def test_she_does_not_rest_at_a_trim_that_is_unstable():
    body, gravity = FloatingBody.of(triangulate(shapes.box(2, 4, 2))), (1, 0, 0.85)
    assert find_sinkage(body, 8.0, 0, 0).trimming_arm(gravity) == pytest.approx(0, abs=1e-12)
    lolling = np.degrees(np.arctan(np.sqrt(6 * (0.85 - 0.5 - 1 / 3))))
    assert abs(find_sinkage_and_trim(body, 8.0, gravity, 0).trim) == pytest.approx(lolling)


@pytest.mark.parametrize("side", [1, -1])
def test_with_two_stable_trims_she_keeps_to_the_nearer(side):
    body, gravity = FloatingBody.of(triangulate(shapes.box(2, 4, 2))), (1, 0, 0.85)
    assert (
        side
        * find_sinkage_and_trim(body, 8.0, gravity, 1, find_sinkage(body, 8.0, 0, side * 30)).trim
        > 15
    )


def test_a_hull_that_sinks_or_stands_on_end_is_refused():
    mesh = triangulate(shapes.box())
    with pytest.raises(InputError, match=r"loading\.mass"):
        equilibrium(mesh, 8001, 2, 0.5, WATER)
    with pytest.raises(InputError, match=r"loading\.lcg"):
        equilibrium(mesh, 4000, -1, 0.9, WATER)


def test_cross_curves_are_the_arms_about_her_keel():
    cross = cross_curves(
        FloatingBody.of(triangulate(shapes.box(8, 2, 1))), 8000, (4, 0, 0.4), WATER
    )
    assert cross.displacement == (4000, 6000, 8000, 10000, 12000)
    assert cross.kn[2] == pytest.approx(box_arm(np.array(cross.heel), 2, 1, 0.0))
    light = np.sin(np.radians(10)) * (0.125 + 4 / 3 * (1 + np.tan(np.radians(10)) ** 2 / 2))
    assert cross.kn[0][0] == pytest.approx(light)


def independent_arms(stl, curve, density):
    """trimesh cuts the file as it is read back, and scipy finds her sinkage and trim."""
    mesh = trimesh.load_mesh(stl)
    points = mesh.vertices / 1000 - [curve.lcg, 0, curve.vcg]
    length = np.ptp(points[:, 0])

    def cut(heel, sinkage, trim):
        turned = Rotation.from_euler("xy", [-np.radians(heel), trim]).apply(points)
        # With the origin in the water's surface, the open top adds nothing to either sum.
        corners, faces, _ = trimesh.intersections.slice_faces_plane(
            turned - [0, 0, sinkage * length], mesh.faces, np.array([0, 0, -1.0]), np.zeros(3)
        )
        volumes = np.linalg.det(corners[faces]) / 6
        x, y, _ = volumes @ corners[faces].sum(axis=1) / 4 / volumes.sum()
        return [volumes.sum() * density / curve.mass - 1, x / length], y

    arms, state = [], np.zeros(2)
    for heel in curve.heel:
        found = root(lambda s, heel=heel: cut(heel, *(s - 1))[0], state + 1, tol=1e-8)
        state = found.x - 1
        misfit, arm = cut(heel, *state)
        assert np.abs(misfit).max() < 1e-6
        arms.append(arm)
    return arms


@pytest.fixture(params=["Monsoon", "a light pram"])
def context(request, tmp_path):
    if request.param == "Monsoon":
        overrides = {"loading.vcg": "3.8 ft", "hull.chord_tolerance": "6 mm"}
        return StudyContext.of(loftsman.load(MONSOON, overrides))
    (tmp_path / "pram.toml").write_text(PRAM)
    return StudyContext.of(loftsman.load(tmp_path / "pram.toml", {"hull.chord_tolerance": "1 mm"}))


def test_every_arm_matches_an_independent_cut_of_the_exported_mesh(context, tmp_path):
    write_stl(context.mesh, tmp_path / "hull.stl")
    arms = independent_arms(tmp_path / "hull.stl", context.curve, context.boat.design.hull.water)
    assert context.curve.gz == pytest.approx(arms, abs=1e-4 * context.boat.hull.length)


def test_the_work_to_heel_her_is_the_rise_of_her_weight_over_her_buoyancy(context):
    curve, gravity = context.curve, (context.curve.lcg, 0, context.curve.vcg)
    states = heel_through(
        FloatingBody.of(context.mesh), curve.mass / 1025, gravity, curve.heel[:61]
    )
    rise = states[-1].separation(gravity) - states[0].separation(gravity)
    arms = curve.gz * np.cos(np.radians(curve.trim))  # about her own axis, which trim tilts
    assert np.trapezoid(arms[:61], np.radians(curve.heel[:61])) == pytest.approx(rise, rel=5e-4)


def test_her_curve_is_the_same_with_her_bow_at_either_end():
    hull = shapes.rockered_punt(lowest=0.6)
    one, other = (
        curve_of(hull, 1.5, (2.3, 0, 0.5)),
        curve_of(hull.mapped([-1, 1, 1]), 1.5, (-2.3, 0, 0.5)),
    )
    assert one.gz == pytest.approx(other.gz, abs=1e-5)
    assert one.trim == pytest.approx(-np.array(other.trim), abs=1e-3)


def test_the_waterplane_is_that_of_the_hydrostatics():
    boat = loftsman.load(ROOT / "examples/skiff/skiff.toml")
    level, body = boat.hydrostatics(), FloatingBody.of(triangulate(boat.hull))
    cut = cut_by_water(body, 0, 0, np.array([0, 0, boat.waterline]))
    found = (cut.volume, cut.waterplane_area, cut.inertia_t, cut.inertia_l, cut.flotation[0])
    wanted = (level.volume, level.waterplane_area, level.inertia_t, level.inertia_l, level.lcf)
    assert found == pytest.approx(wanted, rel=1e-3)


def stability_json(design, *assignments):
    result = run("stability", design, "--json", *(w for a in assignments for w in ("--set", a)))
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout)


def test_the_command_gives_lists_from_0_to_180(box_design):
    found = stability_json(box_design, "loading.vcg=0.4 m", "loading.mass=4100 kg")
    assert found["heel"] == list(range(181))
    assert found["gz"] == pytest.approx(box_arm(np.arange(181.0), 2, 1, 0.4), abs=1e-6)
    assert "Stability vanishes" in run("stability", box_design, "--set", "loading.vcg=0.4 m").stdout


def test_with_no_centre_of_gravity_the_command_asks_for_one(box_design):
    result = run("stability", box_design, "--json")
    assert (result.exit_code, result.stdout) == (2, "")
    assert "loading.vcg" in result.stderr


def test_the_command_loads_no_heavy_library(box_design):
    arguments = ["stability", str(box_design), "--set", "loading.vcg=0.4 m"]
    script = (
        f"import sys; from loftsman.app.cli import app; app({arguments}, standalone_mode=False); "
        "print({'cadquery', 'trimesh', 'matplotlib'} & set(sys.modules))"
    )
    printed = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True).stdout
    assert b"Righting arms" in printed
    assert printed.split()[-1] == b"set()"


def inclining(tangents, vcg, draught=0.4):
    """The shifts of 200 kg that would heel the barge so, by the wall-sided formula."""
    mass, bm = 1025 * 8 * draught, 4 / (12 * draught)
    shifts = [mass / 200 * t * (draught / 2 + bm * (1 + t**2 / 2) - vcg) for t in tangents]
    return [
        "inclining.weight=200 kg",
        f"inclining.shifts={[f'{shift:.9f} m' for shift in shifts]}",
        "inclining.pendulum=2 m",
        f"inclining.deflections={[f'{2 * t} m' for t in tangents]}",
    ]


def test_an_inclining_experiment_gives_back_her_centre_of_gravity(box_design):
    found = stability_json(box_design, *inclining([0.03, -0.06, 0.15], vcg=0.55))
    assert found["inclining"]["readings"] == pytest.approx([0.55] * 3, abs=1e-6)
    assert (found["vcg"], found["gm"]) == pytest.approx((0.55, 0.2 + 4 / 4.8 - 0.55), abs=1e-6)


def test_her_marks_give_her_weight_and_a_visiting_weight_is_taken_off(box_design):
    marks = ['inclining.waterline=["0.5 m", "0.5 m"]', 'inclining.at=["2 m", "1.1 m"]']
    found = stability_json(box_design, *inclining([0.05], vcg=0.55, draught=0.5), *marks)
    assert (found["mass"], found["vcg"]) == pytest.approx((3900, (4100 * 0.55 - 220) / 3900))


def test_marks_that_show_her_trimmed_put_her_weight_where_it_would_trim_her_so(box_design):
    marks = 'inclining.waterline=["0.5 m", "0.3 m"]'
    found = stability_json(box_design, *inclining([0.05], vcg=0.55), marks)
    assert found["trim"][0] == pytest.approx(-np.degrees(np.arctan(0.05)), abs=1e-4)


@pytest.mark.parametrize(
    ("assignment", "named"),
    [
        ("inclining.heels=[1.0]", "either heels"),
        ('inclining.deflections=["-1 cm"]', "sign of its shift"),
        ('inclining.deflections=["1 cm", "2 cm"]', "for each of inclining.shifts"),
        ('inclining.waterline=["3 m", "3 m"]', "inclining.waterline is clear"),
        ("inclining.weight=9 t", "inclining.weight"),
    ],
)
def test_a_bad_experiment_is_refused_by_key(box_design, assignment, named):
    assignments = [*inclining([0.05], vcg=0.55), assignment]
    result = run("stability", box_design, *(w for a in assignments for w in ("--set", a)))
    assert result.exit_code == 2
    assert named in result.stderr
