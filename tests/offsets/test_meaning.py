"""What is inferred, what is asked for, and what the keys override."""

import pytest
from offsets_tables import INCH, SKIFF, noted, point_at, roles, rows_of, shape, text_of

from loftsman.core.errors import InputError
from loftsman.offsets.read import read_offsets
from loftsman.offsets.settings import MissingKeyError, TableSettings

NUMBERED = """\
Station,0,1,2,3
WL 1,0,0.6,0.7,0.4
WL 2,0,0.8,0.9,0.6
WL 3,0.1,0.9,1.0,0.8
"""
VEE = """\
x,0,2,4,6
Sheer z,{},{},{},{}
Sheer y,0,0.8,1,0.8
Chine z,{},{},{},{}
Chine y,0,0.6,0.9,0.7
Keel z,{},{},{},{}
"""
VEE_HEIGHTS = (0.8, 0.7, 0.6, 0.6, 0.3, 0.1, -0.05, -0.1, 0.25, -0.15, -0.3, -0.25)


def asked_for(read, text, **settings):
    with pytest.raises(MissingKeyError) as caught:
        read(text, **settings)
    assert f"offsets.{caught.value.key}" in str(caught.value)
    return caught.value.key


def test_what_cannot_be_inferred_is_asked_for_by_key(read):
    assert asked_for(read, NUMBERED) == "units"
    assert asked_for(read, NUMBERED, units="m", station_spacing=2) == "waterline_spacing"
    assert asked_for(read, NUMBERED.replace("0.9", "1.9"), units="m") == "station_spacing"
    assert asked_for(read, SKIFF, to="inside") == "planking"
    in_inches = SKIFF.replace("0-0-0,3-0-0,6-0-0,9-0-0,12-0-0", "0,36,72,108,144")
    assert asked_for(read, in_inches) == "position_units"
    assert shape(read(in_inches, position_units="in")) == shape(read(SKIFF))


def test_spacings_come_from_keys_or_remarks(read):
    by_key = read(NUMBERED, units="m", station_spacing=2, waterline_spacing="250 mm")
    point = point_at(by_key, "2", "WL 3")
    assert (point.x, point.y, point.z) == (4, 1, 0.75)
    remarks = "All dimensions in metres. Stations 2 m apart. Waterline spacing: 0.25\n"
    assert shape(read(remarks + NUMBERED)) == shape(by_key)


def test_one_level_and_the_spacing_place_the_other_waterlines(read):
    offsets = read(
        NUMBERED, units="m", station_spacing=2, waterline_spacing=0.25, levels={"WL 2": 1}
    )
    assert sorted(line.level for line in offsets.lines) == [0.75, 1, 1.25]


def test_waterlines_above_and_below_count_from_the_design_waterline(read):
    text = NUMBERED.replace("WL 1", "WL 1B").replace("WL 2", "DWL").replace("WL 3", "WL 1A")
    offsets = read(text, units="m", station_spacing=2, waterline_spacing=0.25, waterline=0.6)
    assert [line.level for line in offsets.lines] == pytest.approx([0.35, 0.6, 0.85])


def test_heights_measured_down_are_negated(read):
    offsets = read(VEE.format(*(round(1 - z, 3) for z in VEE_HEIGHTS)), units="m", waterline=1)
    assert (offsets.heights, offsets.waterline) == ("down", -1)
    cell = point_at(offsets, "4", "Keel").cells[0]
    assert (cell.value, cell.direction) == (1.3, (0, 0, -1))
    assert point_at(offsets, "4", "Keel").z == -1.3


def test_unsigned_heights_take_the_signs_that_make_fair_lines(read):
    unsigned = VEE.format(*map(abs, VEE_HEIGHTS))
    below = {"Chine": ["4", "6"], "Keel": ["2", "6"]}
    signed = shape(read(VEE.format(*VEE_HEIGHTS), units="m"))
    assert shape(read(unsigned, units="m", heights="about-waterline")) == signed
    assert shape(read(unsigned, units="m", heights="about-waterline", below=below)) == signed
    assert asked_for(read, unsigned, units="m") == "heights"


def test_unnamed_lines_take_roles_from_their_places_and_turns(as_read):
    rows = rows_of(SKIFF.replace("Sheer", "Top").replace("Chine", "Mid").replace("Keel", "Low"))
    text = text_of([*rows, ["Low", *["0-0-6"] * 5]])
    assert roles(as_read(text)) == {"Top": "sheer", "Mid": "chine", "Low": "rabbet"}
    assert roles(as_read(text, chines=[]))["Mid"] == "skin"


def test_a_flat_bottoms_chine_is_the_skins_lower_edge(read):
    assert roles(read(SKIFF, ignore=["keel"])) == {"Sheer": "sheer", "Chine": "rabbet"}


def test_lines_off_the_shell_are_reported_and_can_be_put_back(read):
    text = SKIFF.replace("Chine", "Wale")
    assert noted(read(text), '"Wale"', "not on the shell")
    assert shape(read(text, roles={"wale": "chine"})) == shape(read(SKIFF))


def test_an_unknown_line_above_the_sheer_is_not_skin(read):
    rows = rows_of(SKIFF)
    text = text_of([*rows[:3], ["Cap", *["2-9-0"] * 5], *rows[3:], ["Cap", *["1-0-0"] * 5]])
    assert shape(read(text)) == shape(read(SKIFF))
    assert noted(read(text), "Not used", '"Cap"')


def test_a_misspelt_name_is_refused_with_the_nearest(read):
    with pytest.raises(InputError, match=r'offsets\.chines names "Chin".*"Chine"'):
        read(SKIFF, chines=["Chin"])


def test_a_pin_marks_only_its_cells(read):
    points = [p for station in read(SKIFF, pin=[[2, "chine"]]).stations for p in station.points]
    assert [c.text for p in points for c in p.cells if c.pinned] == ["0-6-5", "1-10-2"]


def test_planking_comes_from_the_key_before_the_callers(tmp_path):
    path = tmp_path / "skiff.csv"
    path.write_text(SKIFF + "Offsets are to the inside of the planking\n")
    assert read_offsets(path, TableSettings(), 0.01).planking == 0.01
    assert read_offsets(path, TableSettings(planking="0-1-0"), 0.01).planking == INCH
    assert read_offsets(path, TableSettings(to="outside"), 0.01).planking == 0


def test_the_bow_is_the_finer_end_when_no_name_says(read):
    assert read(SKIFF.replace("Stem", "0").replace("Transom", "4")).bow == "low-x"
