import numpy as np
import pytest
from shapes import cylinder_offsets

from loftsman.geometry.curvature import section_curvatures
from loftsman.geometry.lofting.loft import loft


def test_a_cylinders_sections_point_to_its_axis_and_its_waterlines_are_straight():
    (skin,) = loft(cylinder_offsets(waterlines=21)).hull.strakes
    u, v = np.full(5, 0.4), np.linspace(0.3, 0.7, 5)
    centres = skin.at(u, v) + section_curvatures(skin, u, v, np.array([1.0, 0, 0]))
    assert centres[:, 1:] == pytest.approx(np.tile([0, 1], (5, 1)), abs=0.03)
    assert section_curvatures(skin, u, v, np.array([0, 0, 1.0])) == pytest.approx(0, abs=1e-3)
