import numpy as np
import pytest
import shapely
import shapes
import trimesh

from loftsman.core.errors import LoftsmanError
from loftsman.geometry.meshes.mesh import Mesh
from loftsman.geometry.meshes.slices import Plane, section_at, section_by, slab_outline
from loftsman.geometry.meshes.triangulation import triangulate


@pytest.fixture(scope="module")
def box():
    return triangulate(shapes.box(4.0, 2.0, 1.0))


@pytest.fixture(scope="module")
def ring():
    torus = trimesh.creation.torus(2.0, 0.5, major_sections=48, minor_sections=24)
    return Mesh(np.array(torus.vertices), np.array(torus.faces))


@pytest.mark.parametrize(
    ("axis", "levels", "bounds"),
    [
        (0, (0, 1.3, 2, 4), (-1, 0, 1, 1)),
        (1, (-1, 0, 0.3, 1), (0, 0, 4, 1)),
        (2, (0, 0.3, 0.5, 1), (0, -1, 4, 1)),
    ],
)
def test_a_box_is_cut_alike_between_vertices_through_them_and_in_a_face(box, axis, levels, bounds):
    for level in levels:
        cut = section_at(box, axis, level)
        assert cut.is_valid
        assert cut.symmetric_difference(shapely.box(*bounds)).area < 1e-12


def test_a_plane_that_misses_or_only_grazes_an_edge_cuts_nothing(box):
    assert section_at(box, 2, 1.5).is_empty
    assert section_at(triangulate(shapes.wigley()), 2, 0.0).is_empty
    assert slab_outline(box, 2, 1.0, 2.0).is_empty


def test_a_sloping_plane_is_measured_along_its_slope(box):
    cut = section_by(box, Plane((0, 0, 0.5), (1, 0, 0), (0, 0.6, -0.8)))
    assert cut.area == pytest.approx(4 * 1 / 0.8)


def test_a_ring_gives_a_hole_one_way_and_two_pieces_the_other(ring):
    (washer,) = section_at(ring, 2, 0.0).geoms
    assert len(washer.interiors) == 1
    assert washer.area == pytest.approx(24 * np.sin(np.pi / 24) * (2.5**2 - 1.5**2))
    assert len(section_at(ring, 0, 0.1).geoms) == 2


def test_an_open_mesh_is_refused(box):
    crossed = np.ptp(np.sign(box.vertices[box.faces, 2] - 0.3), axis=1) > 0
    holed = Mesh(box.vertices, np.delete(box.faces, np.argmax(crossed), axis=0))
    with pytest.raises(LoftsmanError, match="not closed"):
        section_at(holed, 2, 0.3)


def test_a_slab_is_as_wide_as_the_tumblehome_inside_it():
    mesh = triangulate(shapes.tumblehome(6.0, 1.0), 1e-5)
    assert slab_outline(mesh, 2, 0.7, 1.3).area == pytest.approx(12.0, rel=1e-5)
    assert slab_outline(mesh, 2, 1.2, 1.4).area == pytest.approx(12 * np.sqrt(0.96), rel=1e-5)


def test_a_slab_takes_nothing_from_a_face_that_only_touches_it():
    mesh = triangulate(shapes.keeled_box(4.0, 2.0, 1.0, siding=0.2, drop=0.5))
    assert slab_outline(mesh, 2, 0.25, 0.5).area == pytest.approx(2 * 0.2)
    assert slab_outline(mesh, 2, 0.5, 0.75).area == pytest.approx(4 * 2)
    assert slab_outline(mesh, 1, 0.1, 0.5).area == pytest.approx(4 * 1)
    assert slab_outline(mesh, 1).area == pytest.approx(4 * 1 + 2 * 0.5)


@pytest.mark.parametrize("axis", [0, 1, 2])
@pytest.mark.parametrize(("low", "high"), [(-0.2, 0.3), (0.0, 0.4), (0.3, 1.8), (-3, 3)])
def test_a_slab_is_the_union_of_the_shadows_of_its_triangles(ring, axis, low, high):
    vertices, faces = ring.vertices, ring.faces
    for level, sign in ((low, 1), (high, -1)):
        normal = np.eye(3)[axis]
        vertices, faces, _ = trimesh.intersections.slice_faces_plane(
            vertices, faces, sign * normal, level * normal
        )
    shadows = shapely.polygons(np.delete(vertices, axis, axis=1)[faces])
    expected = shapely.union_all(
        [*shadows[shapely.area(shadows) > 1e-14], section_at(ring, axis, low)], grid_size=1e-10
    )
    found = slab_outline(ring, axis, low, high)
    assert found.is_valid
    assert found.symmetric_difference(expected).area < 1e-8
