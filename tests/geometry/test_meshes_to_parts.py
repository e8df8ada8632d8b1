"""Bending stock, measuring where solids meet, and fitting a B-rep to a mesh."""

import numpy as np
import pytest
import shapely
from manifold3d import Manifold

from loftsman.geometry.kernel.from_mesh import solid_from
from loftsman.geometry.kernel.solid import volume_and_centroid
from loftsman.geometry.meshes.booleans import as_mesh, raw_mesh
from loftsman.geometry.meshes.contact import clash, contact, grown
from loftsman.geometry.plywood.bending import batten_surface, layer, tightest_radius, unbend

RADIUS = 2.0
ANGLES = np.linspace(0, 1, 200)
ARC = batten_surface(
    RADIUS * np.column_stack([np.sin(ANGLES), 0 * ANGLES, 1 - np.cos(ANGLES)]),
    np.tile([0.0, 1.0, 0.0], (200, 1)),
    0.2,
)


def test_a_strip_bent_to_an_arc_keeps_its_volume_and_comes_flat_again():
    body = layer(ARC, shapely.box(0, -0.05, 2, 0.05), -0.01, 0.01, 1e-5)
    assert body.volume() == pytest.approx(2 * 0.1 * 0.02, rel=1e-4)
    corners = raw_mesh(body).vertices
    radii = np.hypot(corners[:, 0], corners[:, 2] - RADIUS)
    assert np.abs(radii - RADIUS) == pytest.approx(0.01, abs=5e-5)
    assert np.ptp(unbend(ARC, corners), axis=0) == pytest.approx([2, 0.1, 0.02], abs=1e-6)
    assert tightest_radius(ARC, 0, 2) == pytest.approx(RADIUS, rel=0.01)


def test_a_landing_is_as_wide_as_the_two_parts_lie_together():
    host, batten = Manifold.cube((1, 1, 0.1)).as_original(), Manifold.cube((0.5, 0.04, 0.02))
    found = contact(grown(raw_mesh(batten.translate((0.2, 0.2, 0.1))), 1e-4), host)
    assert (found.width, found.length) == pytest.approx((0.04, 0.5), rel=0.03)
    assert not contact(grown(raw_mesh(batten.translate((0.2, 0.2, 0.1002))), 1e-4), host).area


@pytest.mark.parametrize(("depth", "is_found"), [(0.9e-3, False), (1.2e-3, True)])
def test_an_overlap_is_judged_by_its_depth_and_not_its_volume(depth, is_found):
    slab = Manifold.cube((1, 1, 0.1)).rotate((20, 30, 0))
    for size in (0.003, 0.9):
        other = Manifold.cube((size, size, 0.1)).translate((0.05, 0.05, 0.1 - depth))
        assert (clash(slab, other.rotate((20, 30, 0)), 1e-3) is not None) == is_found


def test_a_bent_strips_solid_has_six_faces_and_its_volume():
    mesh = as_mesh(layer(ARC, shapely.box(0, -0.05, 2, 0.05), -0.01, 0.01, 5e-5))
    solid = solid_from(mesh, 1e-4)
    assert (solid.isValid(), len(solid.Faces())) == (True, 6)
    assert volume_and_centroid(solid)[0] == pytest.approx(2 * 0.1 * 0.02, rel=1e-3)
