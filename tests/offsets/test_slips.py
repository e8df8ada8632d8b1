"""Slips in setting out a table: short rows, misplaced stations, swapped ends and labels."""

import tomllib
from dataclasses import replace

import pytest
from offsets_tables import SKIFF, noted, rows_of, shape, text_of
from shared_hulls import SETTINGS, read_shared

from loftsman.core.errors import InputError
from loftsman.offsets.settings import MissingKeyError
from loftsman.offsets.write import format_table

NAMES = "Transom,1,2,3,4,5,6,Stem"
PLACES = "0,600,1200,1800,2400,3000,3600,4200"
POSITIONS = f"Position,{PLACES}\n"
VEE = f"""\
Station,{NAMES}
{POSITIONS}Heights (mm)
Sheer,560,545,540,550,575,615,670,740
Chine,150,125,110,110,130,175,250,360
Keel,60,25,5,0,0,15,70,360
Half-breadths
Sheer,640,720,765,770,720,595,370,0
Chine,540,605,640,635,570,435,235,0
"""


def doubts(offsets):
    signs = ("is short", "even spacing", "tumblehome", "names suggest")
    return [sign for sign in signs if noted(offsets, sign)]


@pytest.mark.parametrize("name", SETTINGS)
def test_a_real_table_is_not_doubted(name):
    assert doubts(read_shared(name)) == []


@pytest.mark.parametrize(
    ("lost", "words"),
    [
        ("545,", ("Row 4", '"Sheer" no height')),
        ("25,5,", ("Row 6", '"Keel" no height')),
        ("770,", ("Row 8", '"Sheer" no half-breadth')),
        ("635,", ("Row 9", '"Chine" no half-breadth')),
    ],
)
def test_a_row_that_lost_a_cell_is_named(read, lost, words):
    short = VEE.replace(lost, lost.partition(",")[2])
    assert noted(read(short), *words, '"Stem"', "write x")


def test_each_of_two_short_rows_is_named(read):
    offsets = read(VEE.replace("545,", "").replace("635,", ""))
    assert noted(offsets, "Row 4 is short")
    assert noted(offsets, "Row 9 is short")


def test_cells_that_are_meant_to_be_empty_are_not_doubted(read):
    assert doubts(read(VEE.replace("235,0", "235,x"))) == []
    assert doubts(read(VEE.replace("235,0", "235,"))) == []
    assert doubts(read(VEE + "WL 200,552,625,666,662,594,444\n")) == []


@pytest.mark.parametrize(
    ("meant", "typed", "station"),
    [("2400", "2040", "4"), ("2400", "240", "4"), ("2400", "2100", "4"), ("600", "900", "1")],
)
def test_a_station_out_of_step_is_named(read, meant, typed, station):
    text = VEE.replace(f",{meant},", f",{typed},")
    assert noted(read(text), f'Station "{station}" is at {typed} (row 2', f"put it at {meant}.")
    assert doubts(read(text, positions={station: typed})) == []


@pytest.mark.parametrize("names", ["Transom,1,2,3,4,5,6,Stem", "Transom,A,B,C,D,E,F,Stem"])
def test_a_slip_is_found_among_rounded_positions(read, names):
    text = VEE.replace(NAMES, names).replace(PLACES, "0,610,1219,1892,2438,3048,3658,4100")
    assert noted(read(text), "is at 1892", "put it at 1829")


@pytest.mark.parametrize(
    ("names", "places"),
    [
        ("0,1,2,3,4,5,6,7", "130,600,1200,1800,2400,3000,3600,4010"),
        ("0,1/2,1,2,3,4,5,Stem", "0,350,600,1200,1800,2400,3000,3400"),
        ("0,1,2,4,6,8,9,10", "0,400,800,1600,2400,3200,3600,4000"),
        ("0,1,2,3,4,5,6,7", "0,300,600,1200,1800,2400,3000,3600"),
        (NAMES, "0,600,1200,1800,2400,3000,3300,3750"),
        (NAMES, "0,500,1150,1800,2500,3050,3600,4200"),
    ],
)
def test_ends_half_stations_and_free_spacing_are_not_doubted(read, names, places):
    assert doubts(read(VEE.replace(NAMES, names).replace(PLACES, places))) == []


def test_a_bow_is_checked_against_the_names_of_the_ends(read):
    with pytest.raises(InputError, match=r'offsets\.bow.*"Transom".*Set bow = "high-x"'):
        read(VEE, bow="low-x")
    assert doubts(read(VEE.replace("Stem", "7"), bow="low-x")) == ["names suggest"]
    assert doubts(read(VEE, bow="high-x")) == []
    assert doubts(read(VEE.replace("Stem", "Stern"), bow="low-x")) == []  # a pram


def test_a_chine_wider_than_the_sheer_all_along_is_noted(read):
    swapped = VEE.replace("Sheer,640", "Chine,640").replace("Chine,540", "Sheer,540")
    assert doubts(read(swapped)) == ["tumblehome"]
    assert doubts(read(VEE.replace("Sheer,640,720", "Sheer,500,600"))) == []


@pytest.mark.parametrize("given", [{}, {"Transom": "0"}])
def test_the_cure_for_stations_with_no_position_can_be_pasted(read, given):
    text = VEE.replace(POSITIONS, "")
    with pytest.raises(MissingKeyError) as caught:
        read(text, station_spacing=600, positions=given)
    cure = tomllib.loads(f"{caught.value.key} = {caught.value.example}")
    assert shape(read(text, station_spacing=600, **cure)) == shape(read(VEE))


def test_numbered_stations_are_spaced_before_the_ends_are_placed(read):
    with pytest.raises(MissingKeyError, match=r"offsets\.station_spacing"):
        read(VEE.replace(POSITIONS, ""))


@pytest.mark.parametrize(
    "row",
    ["Spacing,0,500" + ",600" * 6, "Interval,500" + ",600" * 6, "Spacing (m),,0.5" + ",0.6" * 6],
)
def test_a_row_of_spacings_is_summed(read, row):
    offsets = read(VEE.replace(POSITIONS, row + "\n"))
    assert shape(offsets) == shape(read(VEE.replace(PLACES, "0,500,1100,1700,2300,2900,3500,4100")))
    assert noted(offsets, "summed from the row")


@pytest.mark.parametrize("figures", ["500" + ",600" * 7, PLACES])
def test_an_unclear_row_of_spacings_is_named(read, figures):
    with pytest.raises(InputError, match='row "Spacing"'):
        read(VEE.replace(POSITIONS, f"Spacing,{figures}\n"))
    beside = read(VEE.replace(POSITIONS, f"{POSITIONS}Spacing,{figures}\n"))
    assert shape(beside) == shape(read(VEE))
    assert noted(beside, '"Spacing" is not used')


@pytest.mark.parametrize("text", [VEE, SKIFF], ids=["mm", "ft-in-eighths"])
def test_faired_ends_are_written_in_the_tables_notation(read, text):
    offsets = read(text)
    low, *inner, high = offsets.stations
    moved = (replace(low, x=low.x - 4.47e-5), *inner, replace(high, x=high.x + 3.5e-4))
    written = format_table(replace(offsets, stations=moved))
    assert text_of(rows_of(text)[1:2]) in written
