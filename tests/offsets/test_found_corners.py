"""Chines, flat bottoms and decks that a table shows but does not name."""

import numpy as np
import pytest
from offsets_tables import noted, text_of

from loftsman.geometry.reading.read import readings
from loftsman.offsets.model import Role

PLACES = (0, 2, 4, 6, 8)
LEVELS = np.arange(1, 10) / 10


def grid(section):
    """A prism's waterlines and the height of its keel."""
    y, z = np.transpose(section)
    rows = [[f"WL {level}", *[f"{np.interp(level, z, y):.6f}"] * 5] for level in LEVELS]
    return text_of([["x", *PLACES], ["Keel height", *[z[0]] * 5], *rows])


def lines(section, names):
    rows = [["x", *PLACES]]
    for name, (y, z) in zip(names, section, strict=True):
        rows += [[f"{name} y", *[y] * 5], [f"{name} z", *[z] * 5]]
    return text_of(rows)


def amidships(offsets, role):
    return [(p.y, p.z) for p in offsets.stations[2].points if p.line.role is role]


def test_a_vee_bottoms_chine_is_found_between_waterlines(as_read):
    text = grid([(0, 0), (0.8, 0.25), (1, 1)])
    assert amidships(as_read(text, units="m"), Role.CHINE) == [pytest.approx((0.8, 0.25), abs=1e-5)]
    assert not amidships(as_read(text, units="m", chines=[]), Role.CHINE)


def test_straight_sides_run_down_to_a_flat_bottom(read, as_read):
    offsets = as_read(grid([(0.7, 0.03), (1, 1)]), units="m")
    assert amidships(offsets, Role.RABBET) == [pytest.approx((0.7, 0.03), abs=1e-5)]
    (note,) = next(readings(read(grid([(0.7, 0.03), (1, 1)]), units="m"))).notes
    assert "taken as flat" in note


@pytest.mark.parametrize("radius", [0.2, 0.4, 0.9])
def test_a_round_bilge_under_a_straight_side_gains_no_corner(as_read, radius):
    turn = np.linspace(0, np.pi / 2, 50)
    bilge = zip(np.sin(turn), radius * (1 - np.cos(turn)), strict=True)
    assert not amidships(as_read(grid([*bilge, (1, 1)]), units="m"), Role.CHINE)


def test_the_softer_of_two_chines_is_kept_in_a_list_of_points(as_read):
    section = [(0, 0), (0.35, 0.04), (0.62, 0.2), (0.72, 0.55)]
    offsets = as_read(text_of([(x, *point) for x in PLACES for point in section]), units="m")
    assert amidships(offsets, Role.CHINE) == section[1:3]


def test_strakes_are_known_by_a_flat_bottom_or_by_name(as_read):
    strakes = [(0.42, 0.07), (0.57, 0.19), (0.67, 0.34)]

    def chines(foot, names):
        text = lines([foot, *strakes, (0.72, 0.5)], ["Bottom", *names, "Sheer"])
        return amidships(as_read(text, units="m"), Role.CHINE)

    assert chines((0.22, 0), "ABC") == strakes
    strakes.insert(0, (0.22, 0))  # now there are lines enough to draw a round bilge by
    assert chines((0, -0.05), "ABCD") == []
    assert chines((0, -0.05), ["Garboard", "Plank 2", "Plank 3", "Plank 4"]) == strakes


def test_a_scans_deck_is_left_out(read):
    rng = np.random.default_rng(0)
    turn, across = rng.uniform(0, np.pi / 2, 8000), rng.uniform(0, 1, 4000)
    y = np.concatenate([np.sin(turn), across])
    z = np.concatenate([1 - np.cos(turn), 1 + 0.08 * (1 - across**2)])
    scan = np.column_stack([rng.uniform(0, 6, len(y)), y, z]).round(5)
    offsets = read(text_of(scan.tolist()), units="m")
    kept = np.array([(p.y, p.z) for station in offsets.stations for p in station.points])
    assert np.abs(np.hypot(kept[:, 0], kept[:, 1] - 1) - 1).max() < 0.02
    assert len(kept) > 0.99 * len(turn)
    assert noted(offsets, "deck")
