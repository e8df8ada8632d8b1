"""The real tables, against what their sources say of them."""

import math

import pytest
from offsets_tables import INCH, noted, point_at, roles, rows_of, shape, text_of, transposed
from shared_hulls import SETTINGS, read_shared, shared_path


@pytest.mark.parametrize(
    ("name", "bow", "stations", "waterline"),
    [
        ("monsoon.csv", "low-x", 14, 48 * INCH),
        ("long-keel-yacht.csv", "low-x", 18, 0),
        ("block-island-boat.csv", "low-x", 18, 27 * INCH),
        ("fran-canoe.md", "high-x", 16, 4 * INCH),
        ("chesapeake-sharpie.csv", "low-x", 8, 14 * INCH),
        ("sport-dory.csv", "high-x", 8, INCH),
        ("delft-sysser-1.csv", "high-x", 41, 0.794),
        ("series-60.csv", "high-x", 25, 1.066667),
        ("tug.xlsx", "high-x", 32, 1.25),
    ],
)
def test_each_reads_unedited(name, bow, stations, waterline):
    offsets = read_shared(name)
    assert (offsets.bow, len(offsets.stations)) == (bow, stations)
    assert offsets.waterline == pytest.approx(waterline)


@pytest.mark.parametrize("name", [name for name in SETTINGS if name.endswith(".csv")])
def test_each_reads_the_same_turned_about(name, read):
    lines = shared_path(name).read_text(encoding="utf-8").splitlines()
    rows = rows_of("\n".join(line for line in lines if not line.startswith("# ")))
    settings = SETTINGS[name]
    assert shape(read(text_of(transposed(rows)), **settings)) == shape(read_shared(name))


def test_monsoons_spacings_follow_from_her_own_offsets():
    offsets = read_shared("monsoon.csv")
    levels = {line.name: line.level for line in offsets.lines}
    assert levels["W.L. 1"] == pytest.approx(24 * INCH)
    assert levels["W.L. 9"] == pytest.approx(72 * INCH)
    assert levels["Buttock 3"] == pytest.approx(36 * INCH)
    assert point_at(offsets, "6", "Rabbet").y == pytest.approx(6 * INCH)
    assert roles(offsets)["Bottom of iron keel"] == "keel"
    assert noted(offsets, "Diagonal 4", "offsets.diagonals")
    assert noted(offsets, "Under side wood keel")


@pytest.mark.parametrize(
    "settings",
    [
        {"waterline": "4-0-0"},
        {"waterline": "3-6-0"},
        {"waterline_spacing": "6 in"},
        {"waterline_spacing": "0-6-0", "buttock_spacing": "1-0-0", "waterline": "4-0-0"},
        {"levels": {"W.L. 1": "2-0-0"}},
    ],
)
def test_monsoon_keeps_her_shape_whichever_keys_are_given(settings):
    assert shape(read_shared("monsoon.csv", **settings)) == shape(read_shared("monsoon.csv"))


def test_a_diagonal_is_measured_down_its_slope():
    diagonals = {"Diagonal 4": {"height": "6-0-0", "through": ["3-0-0", "2-0-0"]}}
    point = point_at(read_shared("monsoon.csv", diagonals=diagonals), "11", "Diagonal 4")
    assert (point.y, point.z) == pytest.approx((0.6 * 14 * INCH, (72 - 0.8 * 14) * INCH))
    assert point.cells[0].direction == pytest.approx((0, 0.6, -0.8))


@pytest.mark.parametrize("heights", ["about-waterline", None])
def test_the_long_keel_yachts_signs_are_found(heights):
    offsets = read_shared("long-keel-yacht.csv", heights=heights)
    truth = {"B 3'": (12, 24), "B 2'": (8, 26), "B 1'": (6, 28), "Rabbet": (4, 30)}
    for name, (first, last) in (truth | {"Profile": (4, 30)}).items():
        points = [(s, p) for s in offsets.stations for p in s.points if p.line.name == name]
        assert [int(s.name) for s, p in points if p.z < 0] == list(range(first, last + 1, 2))
    assert point_at(offsets, "14", "Profile").z == pytest.approx(-56.5 * INCH)
    assert point_at(offsets, "18", "Sheer").y == pytest.approx(51 * INCH)


def test_floating_her_deeper_moves_none_of_the_long_keel_yachts_lines():
    deeper = read_shared("long-keel-yacht.csv", heights=None, waterline="0-3-0")
    assert shape(deeper) == shape(read_shared("long-keel-yacht.csv"))
    assert deeper.waterline == pytest.approx(3 * INCH)


def test_traced_ends_keep_their_own_positions():
    block_island = read_shared("block-island-boat.csv")
    point = point_at(block_island, "Stem", "0-9-0")
    assert (point.x, point.y, point.z) == pytest.approx((32.625 * INCH, 0.75 * INCH, 9 * INCH))
    canoe = read_shared("fran-canoe.md")
    assert [canoe.stations[end].x / INCH for end in (0, -1)] == pytest.approx([0, 172.1304])
    assert point_at(canoe, "End at 0", "Sheer").z == pytest.approx(17.98831 * INCH)


def test_rakes_come_from_a_row_of_angles_or_the_notes():
    dory, sharpie = read_shared("sport-dory.csv").ends, read_shared("chesapeake-sharpie.csv").ends
    rakes = (dory.stem_rake, dory.transom_rake, sharpie.stem_rake, sharpie.transom_rake)
    assert list(map(math.degrees, rakes)) == pytest.approx([23, 45, 18, 25])


def test_the_sharpies_notes_show_its_positions_to_be_inches():
    offsets = read_shared("chesapeake-sharpie.csv", position_units=None)
    assert offsets.stations[-1].x == pytest.approx(168 * INCH)
    assert roles(offsets) == {"sheer": "sheer", "chine": "chine", "bottom": "rabbet"}
