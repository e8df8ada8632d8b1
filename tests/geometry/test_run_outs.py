"""Ends that the table only leads to."""

import numpy as np
import pytest
from fleet.scoring import score
from scipy.interpolate import CubicSpline

from loftsman.geometry.reading.sheer_guide import SheerGuide

DISTANCES = np.linspace(0, 0.5, 6)


def sheer(distances):
    return np.sin(np.pi * distances)


@pytest.mark.parametrize("inset", [0.0, 0.03, 0.08])
def test_a_chine_set_in_from_the_sheer_closes_where_the_sheer_is_that_wide(inset):
    guide = SheerGuide(CubicSpline(DISTANCES, sheer(DISTANCES)), beam=0.15)
    chine = 0.15 * (sheer(DISTANCES[1:]) - sheer(inset))
    found, spread = guide.run_out(DISTANCES[1:], chine, noise=1e-5)
    assert found == pytest.approx(inset, abs=0.002)
    assert spread < guide.run_out(DISTANCES[1:], chine, noise=1e-3)[1]


@pytest.mark.parametrize(
    "seed",
    [
        pytest.param(356, id="a flat bottom of five stations"),
        pytest.param(868, id="a bottom whose point is on a station"),
        pytest.param(349, id="a chine that closes just above the forefoot"),
        pytest.param(935, id="a run-out that would hollow the stem"),
        pytest.param(888, id="a waterline that rounds to nothing above the keel"),
        pytest.param(142, id="a hollow entry on five stations"),
        pytest.param(484, id="a shallow keel with no half-breadths"),
        pytest.param(411, id="a keel that curves up to its toe"),
    ],
)
def test_she_ends_as_the_true_boat_does(seed):
    found = score(seed)
    assert found.is_right
    assert not found.failed
