import random

import numpy as np
import pytest
from offsets_tables import noted, shape, text_of, wigley, wigley_points

from loftsman.analysis.verify.raw_sections import raw_sections
from loftsman.core.errors import InputError

POINTS = wigley_points()
PLACES = (0, 2, 4, 6, 8)


def prism(section):
    return [(x, y, z) for x in PLACES for y, z in section]


def section_of(offsets):
    return [(p.line.role.value, p.y, p.z) for p in offsets.stations[2].points]


def test_each_station_runs_from_rabbet_to_sheer(read):
    offsets = read(text_of(POINTS), units="m")
    assert [point[1:] for point in sorted(shape(offsets), key=lambda p: p[1:])] == sorted(POINTS)
    for station in offsets.stations:
        assert [p.line.role.value for p in station.points] == ["rabbet", *["skin"] * 4, "sheer"]
        assert [p.z for p in station.points] == sorted(p.z for p in station.points)


@pytest.mark.parametrize(
    "text",
    [
        text_of([("x", "y", "z"), *random.Random(1).sample(POINTS, len(POINTS))]),
        text_of([("Z [m]", "X [m]", "Y [m]"), *((z, x, y) for x, y, z in POINTS)], ";"),
        text_of([("station", "x", "y", "z"), *((round(p[0]), *p) for p in POINTS)]),
        "# x y z\n" + text_of(POINTS, " "),
        text_of(POINTS, ";").replace(".", ","),
        text_of(POINTS, "\t").replace("0.625\n", "0.625\n\n"),
        text_of(POINTS + [(x, -y, z) for x, y, z in POINTS]),
        text_of([(x, -y, z) for x, y, z in POINTS]),
    ],
)
def test_order_header_and_side_change_nothing(read, text):
    assert shape(read(text, units="m")) == shape(read(text_of(POINTS), units="m"))


def test_freeship_text_gives_its_unit_and_knuckles(read):
    blocks = [f"{x} 0 0\n{x} 1 0.5\n{x} 2 1.1 1\n{x} 2.5 1.5\n{x} 3 2\n" for x in PLACES]
    offsets = read("1\n" + "\n".join(blocks) + "EOF\n")
    assert section_of(offsets)[2] == ("chine", 2 * 0.3048, pytest.approx(1.1 * 0.3048))


def test_a_box_keeps_its_corners_without_deck_or_floor(as_read):
    offsets = as_read(
        text_of(prism([(0, 0), (0.5, 0), (1, 0), (1, 0.5), (1, 1), (0, 1.05)])), units="m"
    )
    assert section_of(offsets)[1:] == [("rabbet", 1, 0), ("skin", 1, 0.5), ("sheer", 1, 1)]
    assert noted(offsets, "deck")


def test_a_corner_through_the_stations_is_a_chine(as_read):
    text = text_of(prism([(0, 0), (0.4, 0.1), (0.8, 0.2), (0.9, 0.6), (1, 1)]))
    assert section_of(as_read(text, units="m"))[2] == ("chine", 0.8, 0.2)
    assert section_of(as_read(text, units="m", chines=[]))[2] == ("skin", 0.8, 0.2)


def test_a_round_bilge_has_no_chine(as_read):
    arc = [(round(np.sin(a), 4), round(1 - np.cos(a), 4)) for a in np.linspace(0, 1.8, 6)]
    assert "chine" not in [
        point[0] for point in section_of(as_read(text_of(prism(arc)), units="m"))
    ]


def test_blocks_that_run_fore_and_aft_are_lines(read):
    blocks = [text_of([(x, y, z) for x in PLACES]) for y, z in ((1, 1), (0, 0), (0.8, 0.2))]
    assert sorted(section_of(read("\n".join(blocks), units="m"))) == [
        ("chine", 0.8, 0.2),
        ("rabbet", 0, 0),
        ("sheer", 1, 1),
    ]


def test_unsupported_hulls_are_refused_by_name(as_read):
    with pytest.raises(InputError, match="asymmetric"):
        as_read(text_of(POINTS + [(x, -0.8 * y, z) for x, y, z in POINTS]), units="m")
    with pytest.raises(InputError, match="multihull"):
        as_read(
            text_of([(x, 1.5 + side * y, z) for x, y, z in POINTS for side in (1, -1)]), units="m"
        )


def test_columns_in_another_order_are_asked_about(read):
    text = text_of([(y, z, x) for x, y, z in POINTS])
    with pytest.raises(InputError, match=r"offsets\.axes"):
        read(text, units="m")
    assert shape(read(text, units="m", axes="yzx")) == shape(read(text_of(POINTS), units="m"))


@pytest.mark.parametrize(
    ("row", "message"), [("5,0.3\n", "row 67 lacks"), ("5,oops,0\n", "row 67, column 2")]
)
def test_a_broken_row_is_named(read, row, message):
    with pytest.raises(InputError, match=message):
        read(text_of(POINTS) + row, units="m")


def test_a_formulas_error_is_no_comment(read):
    with pytest.raises(InputError, match="row 67, column 1"):
        read(text_of(POINTS) + "#DIV/0!,0.3,0.2\n", units="m")


def test_a_scan_is_sliced_and_loses_no_point(read):
    rng = np.random.default_rng(0)
    x, z = rng.uniform(0, 10, 100_000), rng.uniform(0, 0.625, 100_000)
    y = wigley(x, z) * rng.choice([-1, 1], len(x))
    offsets = read(text_of(np.column_stack([x, y, z]).round(3).tolist(), " "), units="m")
    points = np.array([(p.x, p.y, p.z) for s in offsets.stations for p in s.points])
    assert (len(offsets.stations), len(points)) == (40, 100_000)
    assert np.abs(points[:, 1] - wigley(points[:, 0], points[:, 2])).max() < 0.002


@pytest.mark.parametrize("gap", ["\n", ""])
def test_lines_with_their_own_positions_end_on_the_transom(read, gap):
    lines = ((0, 0, 5.4, 7), (0.8, 0.2, 5.6, 12), (1, 1, 6, 30))
    blocks = [
        text_of([(x, y, z) for x in np.linspace(0, end, n).tolist()]) for y, z, end, n in lines
    ]
    offsets = read(gap.join(blocks), units="m")
    transom = {(p.line.role.value, p.x) for p in offsets.stations[-1].points}
    assert transom == {("rabbet", 5.4), ("chine", 5.6), ("sheer", 6)}
    assert sum(len(station.points) for station in offsets.stations) == 49


def test_stray_points_at_the_ends_trace_a_raked_stem_and_transom(read):
    stem = [(0, 0, 0.1), (-0.2, 0, 0.3), (-0.6, 0, 1)]
    transom = [(8, 0, 0), (8.1, 0.8, 0.2), (8.4, 1, 1)]
    body = prism([(0, 0), (0.8, 0.2), (1, 1)])[3:-3]
    offsets = read(text_of(stem + body + transom), units="m")
    assert [station.x for station in offsets.stations] == [-0.6, 2, 4, 6, 8.4]
    assert [(p.x, p.y, p.z) for p in offsets.stations[-1].points] == transom


def test_a_skeg_inside_the_sections_is_a_keel_below_the_rabbet(as_read):
    skeg = [(x, y, z) for x in (4, 6, 8) for y, z in ((0, -0.3), (0.02, -0.3), (0.02, 0))]
    body = [(0, 0, 0), (2, 0, 0), *prism([(0.8, 0.2), (1, 1)])]
    assert section_of(as_read(text_of(skeg + body), units="m")) == [
        ("keel", 0.02, -0.3),
        ("rabbet", 0.02, 0),
        ("chine", 0.8, 0.2),
        ("sheer", 1, 1),
    ]


def test_raw_sections_read_lines_off_at_common_stations(read):
    lines = ((0, 0, 7), (0.8, 0.2, 8), (1, 1, 9))
    blocks = [
        text_of([(x, y * x / 6, z) for x in np.linspace(0, 6, count).tolist()])
        for y, z, count in lines
    ]
    sections = raw_sections(read("\n".join(blocks), units="m"), 0.2, ())
    assert len(sections) == 9
    assert [s.area for s in sections] == pytest.approx([0.16 * s.x / 6 for s in sections])
