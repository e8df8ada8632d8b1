import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from offsets_tables import INCH

from loftsman.core.errors import InputError
from loftsman.core.units import parse_length
from loftsman.design.load import fraction_notes
from loftsman.offsets.text.notation import Notation, evident_units, notation_of

NOTATIONS = [
    Notation("ft-in-eighths"),
    Notation("ft-in-eighths", separator=",", halves=True),
    Notation("ft-in-sixteenths", separator="."),
    Notation("ft", "marks"),
    Notation("in", "marks"),
    Notation("in", "fraction", denominator=32),
    Notation("m", places=3, point=","),
    Notation("mm", places=0),
    Notation("ft", places=3),
]


@pytest.mark.parametrize(
    ("text", "inches"),
    [
        ("2-7-4", 31.5),
        ("2-7-4+", 31.5625),
        ("2-7-4-", 31.4375),
        ("2,7,4", 31.5),
        ("2.7.4", 31.5),
        ("2 \u2013 7 \u2013 4", 31.5),
        ("02-07-04", 31.5),
        ("6-0", 72),
        ("0-54-0", 54),
        ("-0-6-0", -6),
        ("2' 7 1/2\"", 31.5),
        ("2\u2032-7\u00bd\u2033", 31.5),
        ("2'7.5''", 31.5),
        ('1/2"', 0.5),
        ("2 ft 6 in", 30),
        ("254 mm", 10),
        ("4", 48),
    ],
)
def test_feet_and_inches_are_read_in_every_form(text, inches):
    assert Notation("ft-in-eighths").parse(text) == pytest.approx(inches * INCH)


@pytest.mark.parametrize("text", ["7\u00bd", "7 1/2", "7-1/2", "7.5", "7,5", "+7.5", "0.75e1"])
def test_a_plain_number_is_in_the_tables_unit(text):
    assert Notation("in").parse(text) == pytest.approx(7.5 * INCH)


@pytest.mark.parametrize("text", ["", "-", "2-7-4", "1/0", "nan", "1e99", "1O5", "--1", "1..2"])
def test_what_is_no_length_in_metres_is_refused(text):
    with pytest.raises(InputError, match="not a dimension"):
        Notation("m").parse(text)


def test_rounding_carries_into_inches_and_feet():
    assert Notation("ft-in-eighths").format(23.99 * INCH) == "2-0-0"
    assert Notation("m", places=3).format(-1e-5) == "0.000"


def test_style_is_taken_from_the_cells():
    assert evident_units(["0", "2-7-4", "6-0"]) == "ft-in-eighths"
    assert evident_units(["0.5", "1.25"]) is None
    assert notation_of(["2.7.4", "1.0.3+"], "ft-in-eighths").format(31.5625 * INCH) == "2.7.4+"
    assert notation_of(["1,2345"], "m").format(0.5) == "0,5000"


@settings(derandomize=True, database=None, deadline=None)
@given(st.sampled_from(NOTATIONS), st.floats(-250, 250))
def test_what_is_written_reads_back_to_half_a_step(notation, metres):
    assert abs(notation.parse(notation.format(metres)) - metres) <= notation.resolution / 2 + 1e-12


@settings(derandomize=True, database=None, deadline=None, max_examples=500)
@given(st.sampled_from(NOTATIONS), st.text("0123456789-+.,/'\" e\u00bd\u00b2\u0663m", max_size=12))
def test_any_text_gives_a_finite_length_or_a_message(notation, text):
    try:
        assert abs(notation.parse(text)) <= 1e5
    except InputError as error:
        assert "not a dimension" in str(error)


@pytest.mark.parametrize("units", ["m", "in", "ft-in-eighths"])
@pytest.mark.parametrize(
    ("text", "metres"),
    [
        ("4 ft 6", 1.3716),
        ("4'-6 1/2\"", 1.3843),
        ("4 feet.5 in", 1.2319),
        ("4 ft.6 in.", 1.3716),
        ("1 m 20 cm", 1.2),
        ("-2 metres", -2.0),
        ("1⅛ ins", 0.028575),
        ("11/8 in", 0.034925),
    ],
)
def test_a_table_and_a_design_file_read_a_length_alike(text, metres, units):
    assert Notation(units).parse(text) == parse_length(text) == pytest.approx(metres)


def test_an_improper_fraction_is_read_alike_and_named_in_a_table_and_a_design(read):
    table = "Station,0,1,2\nPosition,0,10,20\nHalf-breadths\nWL 2,2,1 11/8,2\nWL 0,1,1,1\n"
    notes = read(table, units="in").notes
    assert any('"1 11/8" at row 4, column 3 has a fraction of more' in note for note in notes)
    assert parse_length("1 11/8 in") == Notation("in").parse("1 11/8")
    (note,) = fraction_notes({"lifts": {"thickness": "1 11/8 in", "wall": "1 1/8 in"}})
    assert '"1 11/8 in" has a fraction of more' in note
    assert "lifts.thickness" in note
