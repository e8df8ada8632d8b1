"""Each of the verdict's tests, shown a hull that is wrong in its own way."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from shapes import wigley_offsets

from loftsman.analysis.verify.table_volume import check_loft
from loftsman.analysis.verify.verdict import judge_loft
from loftsman.geometry.lofting.loft import loft
from loftsman.offsets.model import Cell, Role, Suspect

TABLE = wigley_offsets(stations=11, waterlines=6)  # 10 m by 1, with a station every metre


@cache
def right():
    return loft(TABLE).hull


def spoilt(move):
    """The hull with each pole moved by `move`(x, y, z)."""
    sites = np.linspace(0, 1, 121)[1:-1]
    strakes = [strake.refined(sites, sites[1::3]) for strake in right().strakes]
    moved = [
        replace(s, poles=s.poles + np.stack(move(*np.moveaxis(s.poles, -1, 0)), -1))
        for s in strakes
    ]
    return replace(right(), strakes=tuple(moved))


def bump(values, middle, reach):
    return np.cos(np.pi / 2 * np.clip((values - middle) / reach, -1, 1)) ** 2


def failed(hull, table=TABLE, suspects=()):
    checks = judge_loft(table, hull, suspects).checks
    return {check.name.removeprefix("Loft: "): check for check in checks if not check.passed}


def test_the_right_hull_passes():
    assert not failed(right())


def test_an_offset_that_she_misses_is_named():
    check = failed(spoilt(lambda x, y, z: (0 * x, 0.06 * y * bump(x, 4, 3), 0 * z)))[
        "furthest from an offset"
    ]
    assert check.value == pytest.approx(0.06 * 0.48, rel=0.05)
    assert "at station 4" in check.advice
    assert check.places[0][0] == pytest.approx(4)


def test_a_bulge_between_stations_is_found_though_every_offset_is_met():
    found = failed(spoilt(lambda x, y, z: (0 * x, 0.2 * y * bump(x, 4.5, 0.4), 0 * z)))
    assert list(found) == ["added shape"]
    assert "between stations 4 and 5" in found["added shape"].advice


def test_a_fin_beyond_the_last_section_is_found():
    stations = list(TABLE.stations)
    head = tuple(point for point in stations[0].points if point.line.role is Role.SHEER)
    table = replace(TABLE, stations=(replace(stations[0], points=head), *stations[1:]))
    fin = spoilt(lambda x, y, z: (0 * x, 0 * y, -0.2 * bump(x, 0, 0.9) * bump(z, 0, 0.6)))
    assert "bottom" in failed(fin, table)["added shape"].advice


def test_a_hollow_between_waterlines_is_found():
    levels = sorted(line.level for line in TABLE.lines if line.role is Role.WATERLINE)
    middle, reach = np.mean(levels[2:4]), (levels[3] - levels[2]) / 2
    found = failed(spoilt(lambda x, y, z: (0 * x, -0.06 * y * bump(z, middle, reach), 0 * z)))
    assert "added hollow" in found
    assert "furthest from an offset" not in found


def test_suspects_in_a_run_are_a_shape_and_lone_ones_are_slips():
    def named(station):
        cells = [
            (Cell(station.name, p.line.name, "", p.y or 1, (0, 1, 0)),) for p in station.points
        ]
        points = (replace(p, cells=c) for p, c in zip(station.points, cells, strict=True))
        return replace(station, points=tuple(points))

    table = replace(TABLE, stations=tuple(map(named, TABLE.stations)))

    def suspects(*numbers):
        cells = [table.stations[number].points[3].cells[0] for number in numbers]
        return [Suspect(cell, 0.0, (0, 0, 0), (0, 0, 0)) for cell in cells]

    assert not failed(right(), table, suspects(2, 4, 6, 8))
    assert failed(right(), table, suspects(3, 4, 5))["suspects in a run"].value == 3


@pytest.mark.parametrize("stations", [3, 5, 21])
def test_simpsons_rule_never_vouches_for_a_hull_two_per_cent_too_wide(stations):
    table = wigley_offsets(stations=stations, waterlines=stations)
    hull = loft(table).hull
    for true, wide in zip(
        *(check_loft(table, h, table.waterline) for h in (hull, hull.mapped([1, 1.02, 1]))),
        strict=True,
    ):
        assert true.passed
        assert not (wide.passed and wide.conclusive)
        assert true.conclusive is (stations == 21)
