import numpy as np
import pytest
import shapes
from PIL import Image

from loftsman.exports.pictures.render import MARGIN, render
from loftsman.geometry.meshes.mesh import Mesh
from loftsman.geometry.meshes.triangulation import triangulate


def picture(tmp_path, meshes, **options):
    render(meshes, tmp_path / "hull.png", size=(400, 200), **options)
    with Image.open(tmp_path / "hull.png") as image:
        return np.asarray(image).astype(int)


def test_a_profile_covers_its_true_area_the_right_way_up(tmp_path):
    mesh = triangulate(shapes.rockered_punt(length=4.0, depth=1.0))
    pixels = picture(tmp_path, [mesh], azimuth=-90, elevation=0)[..., 2]
    cover = (255 - pixels) / (255 - pixels[100, 200])
    to_a_metre = 400 * (1 - 2 * MARGIN) / 4
    assert cover.sum() / to_a_metre**2 == pytest.approx(2 / 3 * 4, rel=0.01)
    assert cover[:100].sum() > cover[100:].sum()


def test_the_nearer_mesh_hides_the_further(tmp_path):
    near = triangulate(shapes.box())
    far = Mesh(near.vertices + np.array([0, 5, 0]), near.faces)
    for azimuth, channel in ((-90, 0), (90, 2)):
        pixels = picture(
            tmp_path, [near, far], azimuth=azimuth, elevation=0, colours=["#ff0000", "#0000ff"]
        )
        assert pixels[100, 200].argmax() == channel


def test_corners_are_sharp_and_a_round_bilge_is_smooth(tmp_path):
    box = picture(tmp_path, [triangulate(shapes.box())], azimuth=-120, elevation=30)
    _, counts = np.unique(box[..., 0], return_counts=True)
    assert np.sort(counts)[-4:].sum() > 0.98 * counts.sum()  # three faces and the paper

    barrel = triangulate(shapes.half_cylinder(), 0.005)
    shades = picture(tmp_path, [barrel], azimuth=-90, elevation=-90)[60:140, 200, 0]
    assert np.ptp(shades) > 40
    assert np.abs(np.diff(shades)).max() <= 5


def test_the_bottom_is_painted_up_to_the_waterline(tmp_path):
    pixels = picture(tmp_path, [triangulate(shapes.box())], azimuth=-90, elevation=0, waterline=0.5)
    red, green, _ = pixels[[97, 103], 200].T
    assert (red > 2 * green).tolist() == [False, True]
