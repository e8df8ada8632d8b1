"""Small tables, each of a kind that is easily lofted wrong."""

import pytest
from designs import ROOT

import loftsman

CASES = ROOT / "tests/cases"
WRONG = """siding-in-the-stem-column zero-pairs-for-absent-lines flat-bottom-line-order
sections-flat-amidships-only forefoot-blamed knuckle-ends-amidships chine-fades-forward
two-chines-unnamed transom-not-in-one-plane s-shaped-transom transom-over-zeros tumblehome-75
rough-table-followed tunnel bulb-taken-for-transom"""


@pytest.mark.parametrize("name", WRONG.split())
def test_a_wrong_shape_fails_the_verdict(name):
    assert not all(check.passed for check in loftsman.load(CASES / f"{name}.toml").checks)
