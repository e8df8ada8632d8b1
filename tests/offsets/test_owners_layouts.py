"""Ways of setting out a table that must give the same hull as the plain way."""

from pathlib import Path

import pytest
from offsets_tables import SKIFF, noted, rows_of, shape, text_of, wigley_points

from loftsman.core.errors import InputError
from loftsman.offsets.settings import TableSettings

NAMES = ("Keel", "Chine", "Sheer")
TRIPLES = [
    [(0.5, 0, 0.2), (0.3, 0, 0.4), (0, 0, 1)],
    [(2, 0, 0), (2, 0.6, 0.2), (2, 0.8, 0.9)],
    [(4, 0, 0), (4, 0.8, 0.15), (4, 1, 0.8)],
    [(6, 0, 0.1), (6.1, 0.7, 0.2), (6.3, 0.9, 0.8)],
]


@pytest.mark.parametrize(
    "header",
    [
        [[f"{name}_{axis}" for name in NAMES for axis in "xyz"]],
        [[cell for name in NAMES for cell in (name, "", "")], "xyz" * 3],
        [["A skiff"], [cell for name in NAMES for cell in ("", name, "")], "XYZ" * 3],
        [],
    ],
)
def test_triples_side_by_side_keep_their_own_positions(as_read, header):
    body = [[value for point in row for value in point] for row in TRIPLES]
    offsets = as_read(text_of([*header, *body]), units="m")
    found = {(p.line.role.value, p.x, p.y, p.z) for s in offsets.stations for p in s.points}
    roles = ("rabbet", "chine", "sheer")
    assert found == {(r, *point) for row in TRIPLES for r, point in zip(roles, row, strict=True)}


def test_a_grid_unrolled_to_a_cell_a_row(read):
    points = wigley_points()
    plain = shape(read(text_of(points), units="m"))
    short = [("station", "waterline", "half_breadth"), *((x, z, y) for x, y, z in points)]
    indexed = [
        ("station_index", "station_x", "waterline_index", "waterline_z", "half_breadth_y"),
        *((round(x), x, round(8 * z), z, y) for x, y, z in points),
    ]
    assert shape(read(text_of(short), units="m")) == plain
    assert shape(read(text_of(indexed), units="m")) == plain


def test_a_column_of_codes_is_no_part_of_the_names(read):
    text = (
        "axis,name,id,0,1,2\nlength,station,st,0,2,4\nheight,Gunwale,gh,1,1,1\n"
        "height,Bottom,bh,0,0,0\nwidth,Gunwale,gw,0,1,0.8\nwidth,Bottom,bw,0,0.7,0.5\n"
    )
    assert {line.name for line in read(text, units="m").lines} == {"Gunwale", "Bottom"}


def test_particulars_above_and_below_are_remarks(read):
    offsets = read("Drawn by J. Smith,1952,sheet 3 of 4\n" + SKIFF + "LOA,14,Beam,5\n")
    assert shape(offsets) == shape(read(SKIFF))
    assert noted(offsets, "remarks")


def test_port_and_starboard_must_agree(read):
    *rows, chine = rows_of(SKIFF)
    both = [*rows, ["Chine (port)", *chine[1:]]]
    assert shape(read(text_of([*both, ["Chine (stbd)", *chine[1:]]]))) == shape(read(SKIFF))
    with pytest.raises(InputError, match="asymmetric"):
        read(text_of([*both, ["Chine (stbd)", *["1-0-0"] * 5]]))


def test_a_keel_above_the_chine_is_named_as_a_tunnel(read):
    text = "x,0,2,4\nSheer z,1,1,1\nSheer y,1,1,1\nChine z,0,0,0\nChine y,.8,.8,.8\nKeel z,.4,.4,.4"
    with pytest.raises(InputError, match="tunnel"):
        read(text, units="m")


def test_an_old_excel_workbook(read):
    assert shape(read(Path(__file__).with_name("skiff.xls").read_bytes())) == shape(read(SKIFF))


def test_choices_may_be_in_capitals():
    assert TableSettings(to="OUTSIDE", units="MM") == TableSettings(to="outside", units="mm")
