"""Boats of known shape, tabulated as people do it. `benchmarks/fleet.py` runs a thousand."""

from dataclasses import replace
from functools import cache

import pytest
from fleet.scoring import commission, errors, lofted, score

SEEDS = range(36)
scored = cache(score)


@pytest.mark.parametrize("seed", SEEDS)
def test_she_is_the_true_boat_or_says_where_she_is_not(seed):
    found = scored(seed)
    assert not found.refusal
    assert found.told
    assert not (found.is_right and found.failed)


def test_those_with_stations_enough_are_nearly_all_right():
    full = [found for found in map(scored, SEEDS) if found.stations >= 11]
    assert sum(found.is_right for found in full) >= 0.9 * len(full) > 15


def test_the_score_sees_a_hull_that_is_too_wide():
    truth, typed = commission(1)
    hull = lofted(typed).hull
    wide = replace(truth, grid=truth.grid * [1, 1.05, 1])
    expected = 0.05 * truth.grid[..., 1].max()
    assert (
        errors(wide, typed, hull)[1].max() >= 0.9 * expected > errors(truth, typed, hull)[1].mean()
    )
