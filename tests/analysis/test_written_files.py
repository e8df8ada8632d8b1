import numpy as np
import pytest
import shapes

from loftsman.analysis.verify.written_files import check_step, check_stl
from loftsman.exports.formats.stl import write_stl
from loftsman.geometry.kernel.solid import make_solid, save_step
from loftsman.geometry.meshes.mesh import Mesh
from loftsman.geometry.meshes.triangulation import triangulate

HULLS = {
    "box": shapes.box(),
    "decked at the waterline": shapes.wigley(),
    "tumblehome": shapes.tumblehome().mapped(1.0, (20.0, 0.0, -3.0)),
    "lopsided punt": shapes.rockered_punt(lowest=0.3),
    "keel": shapes.keeled_box(deadrise=0.2),
}


def failures(checks):
    return {check.name for check in checks if not check.passed}


def stl_failures(tmp_path, hull, mesh):
    write_stl(mesh, tmp_path / "hull.stl")
    return failures(check_stl(hull, tmp_path / "hull.stl", hull.waterline))


def step_failures(tmp_path, hull, written):
    save_step(make_solid(written), tmp_path / "hull.step")
    return failures(check_step(hull, tmp_path / "hull.step", hull.waterline))


@pytest.mark.parametrize("hull", HULLS.values(), ids=HULLS)
def test_honest_files_agree_with_the_surface(tmp_path, hull):
    assert not stl_failures(tmp_path, hull, triangulate(hull))
    assert not step_failures(tmp_path, hull, hull)


def holed(mesh):
    return Mesh(mesh.vertices, mesh.faces[1:])


def one_face_turned(mesh):
    return Mesh(mesh.vertices, np.vstack([mesh.faces[:1, ::-1], mesh.faces[1:]]))


def inside_out(mesh):
    return Mesh(mesh.vertices, mesh.faces[:, ::-1])


def one_face_flattened(mesh):
    vertices, (a, b, _) = mesh.vertices.copy(), mesh.faces[0]
    vertices[a] = vertices[b]
    return Mesh(vertices, mesh.faces)


def too_wide(mesh):
    return Mesh(mesh.vertices * (1, 1.002, 1), mesh.faces)


def moved_aft(mesh):
    return Mesh(mesh.vertices + np.array([0.006, 0, 0]), mesh.faces)


@pytest.mark.parametrize(
    ("damage", "caught_by"),
    [
        (holed, "STL: edges that are not watertight"),
        (one_face_turned, "STL: edges wound at odds"),
        (inside_out, "STL: whole volume"),
        (one_face_flattened, "STL: degenerate triangles"),
        (too_wide, "STL: displaced volume"),
        (moved_aft, "STL: LCB"),
    ],
)
def test_a_broken_mesh_fails(tmp_path, damage, caught_by):
    hull = shapes.wigley(freeboard=0.3)
    assert caught_by in stl_failures(tmp_path, hull, damage(triangulate(hull)))


def test_the_wrong_solid_fails(tmp_path):
    hull = shapes.box()
    assert step_failures(tmp_path, hull, hull.mapped((1.002, 1, 1))) == {
        "STEP: whole volume",
        "STEP: displaced volume",
        "STEP: LCB",
    }
