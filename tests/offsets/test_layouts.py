"""One hull, set out and saved in many ways."""

import datetime
import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from offsets_tables import (
    INCH,
    SKIFF,
    noted,
    point_at,
    roles,
    rows_of,
    shape,
    text_of,
    transposed,
    wigley,
)

from loftsman.core.errors import InputError
from loftsman.offsets.text import files

ROWS = rows_of(SKIFF)
STATIONS, POSITIONS, _, SHEER_Z, CHINE_Z, KEEL_Z, _, SHEER_Y, CHINE_Y = (row[1:] for row in ROWS)
PAIRED = [
    ["Station", *STATIONS],
    ["x", *POSITIONS],
    ["Sheer height", *SHEER_Z],
    ["Sheer half-breadth", *SHEER_Y],
    ["chine_z", *CHINE_Z],
    ["chine_y", *CHINE_Y],
    ["Height of keel above base", *KEEL_Z],
]
GROUPED = [
    ["Station", "", *STATIONS],
    ["Distance from bow", "", *POSITIONS],
    ["Heights above base", "Sheer", *SHEER_Z],
    ["", "Chine", *CHINE_Z],
    ["", "Keel", *KEEL_Z],
    ["Half breadths from CL", "Sheer", *SHEER_Y],
    ["", "Chine", *CHINE_Y],
]
MERGED = [
    ["Station", "", *STATIONS],
    ["Position", "", *POSITIONS],
    ["Sheer", "H", *SHEER_Z],
    ["", "HB", *SHEER_Y],
    ["Chine", "H", *CHINE_Z],
    ["", "HB", *CHINE_Y],
    ["Keel", "H", *KEEL_Z],
]
STACKED = [
    ["Heights"],
    *transposed([ROWS[i] for i in (0, 1, 3, 4, 5)]),
    [],
    ["Half-breadths"],
    *transposed([ROWS[i] for i in (0, 7, 8)]),
]
HEADERS_AS_HEADINGS = [
    ["Heights", *STATIONS],
    ROWS[1],
    *ROWS[3:6],
    ["Widths", *STATIONS],
    *ROWS[7:],
]
LAYOUTS = [ROWS, PAIRED, GROUPED, MERGED]


def workbook(sheets):
    openpyxl = pytest.importorskip("openpyxl")
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


def test_the_skiff_is_read_as_written(read):
    offsets = read(SKIFF)
    assert roles(offsets) == {"Sheer": "sheer", "Chine": "chine", "Keel": "rabbet"}
    point = point_at(offsets, "2", "Chine")
    assert (point.x, point.y, point.z) == pytest.approx((72 * INCH, 22.25 * INCH, 6.625 * INCH))
    assert [(cell.text, cell.place) for cell in point.cells] == [
        ("0-6-5", "row 5, column 4"),
        ("1-10-2", "row 9, column 4"),
    ]


@settings(derandomize=True, database=None, deadline=None, max_examples=200)
@given(
    rows=st.sampled_from(LAYOUTS),
    turned=st.booleans(),
    backward=st.booleans(),
    delimiter=st.sampled_from(",;\t"),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    case=st.sampled_from([str, str.upper, str.lower]),
    title=st.sampled_from([[], [["Skiff \u00bd size"], []], [["Drawn by", "A. N. Other"]]]),
    margin=st.integers(0, 2),
    padding=st.sampled_from(["", " "]),
)
def test_no_layout_or_way_of_saving_changes_the_hull(
    read, rows, turned, backward, delimiter, encoding, line_end, case, title, margin, padding
):
    if backward:
        rows = [row[:-5] + row[:-6:-1] for row in rows]
    rows = [*title, *(transposed(rows) if turned else rows), [], ["Check before cutting"]]
    rows = [[""] * margin + [padding + case(cell) + padding for cell in row] for row in rows]
    data = text_of(rows, delimiter).replace("\n", line_end).encode(encoding)
    assert shape(read(data)) == shape(read(SKIFF))


@pytest.mark.parametrize(
    "text",
    [
        text_of(STACKED),
        text_of(transposed(PAIRED[::-1])),
        text_of(PAIRED).replace("Sheer half-breadth", '"Sheer\nhalf-breadth"'),
        text_of(HEADERS_AS_HEADINGS),
        "\n".join("".join(cell.ljust(30) for cell in row) for row in PAIRED),
        "\n".join(" ".join(row) for row in ROWS),
        "\n".join(" ".join(row) for row in PAIRED),
        "\n".join(f"| {' | '.join(row)} |" for row in [ROWS[0], ["---"] * 6, *ROWS[1:]]),
        text_of(
            [
                [cell.replace("-", ",") if cell[:1].isdigit() else cell for cell in row]
                for row in ROWS
            ]
        ),
        text_of(
            [
                [*row, note]
                for row, note in zip(PAIRED, ["Notes", "", "fair", *[""] * 4], strict=True)
            ]
        ),
    ],
)
def test_other_layouts_give_the_same_hull(read, text):
    assert shape(read(text)) == shape(read(SKIFF))


def test_spaces_keep_a_gap_only_where_columns_line_up(read):
    rows = rows_of(SKIFF.replace("0-3-1", ""))
    aligned = "\n".join("".join(cell.ljust(15) for cell in row) for row in rows)
    assert shape(read(aligned)) == shape(read(text_of(rows)))
    with pytest.raises(InputError, match="row 6 is shorter"):
        read("\n".join(" ".join(filter(None, row)) for row in rows))


@pytest.mark.parametrize("corner", ["", "0", "x", "z", "Heights", "x\\z", "Station"])
@pytest.mark.parametrize("turn", [list, transposed])
@pytest.mark.parametrize("breadth", [wigley, lambda x, z: 1.0])
@pytest.mark.parametrize("levels", [(0, 0.25, 0.5, 0.625), (0, 0.5)])
def test_a_bare_grid_is_read_either_way_round(read, corner, turn, breadth, levels):
    places = (0, 2.5, 5, 7.5, 10)
    rows = [[corner, *levels], *([x, *(breadth(x, z) for z in levels)] for x in places)]
    expected = [("waterline", x, round(breadth(x, z), 7), z) for x in places for z in levels]
    assert shape(read(text_of(turn(rows)), units="m")) == sorted(expected)


@pytest.mark.parametrize(
    "labels",
    [
        ["WL 0.25", "WL 0.5"],
        ["wl_0.25", "wl_0.5"],
        ["z=0.25", "z=0.5"],
        ["WL250", "WL500"],
        ["250 mm WL", "Waterline 500mm"],
        ["0,25", "0,5"],
    ],
)
def test_levels_are_read_from_labels(read, labels):
    rows = [["x (m)", 0, 4, 8], [labels[0], 0, 0.8, 0.5], [labels[1], 0.1, 1, 0.7]]
    assert [line.level for line in read(text_of(rows)).lines] == pytest.approx([0.25, 0.5])


def test_numbered_waterlines_take_their_levels_from_a_second_header_row(read):
    text = "Station,x,WL1,WL2\n,,0.2,0.5\n0,0,0,0\n1,3,0.5,0.6\n2,6,0.3,0.4\n"
    assert [line.level for line in read(text, units="m").lines] == [0.2, 0.5]


def test_a_ditto_repeats_the_cell_before_it(read):
    plain = SKIFF.replace("2-0-1,2-1-6", "2-0-3,2-0-3")
    for ditto in ('"', '""""', "do."):
        assert shape(read(SKIFF.replace("2-0-1,2-1-6", f"{ditto},{ditto}"))) == shape(read(plain))


def test_a_workbooks_table_is_found_among_its_sheets(read):
    assert shape(read(workbook({"About": [["A skiff"]], "Lines": ROWS}))) == shape(read(SKIFF))
    split = {"Heights": ROWS[:2] + ROWS[3:6], "Half-breadths": ROWS[:1] + ROWS[7:]}
    assert shape(read(workbook(split))) == shape(read(SKIFF))
    with pytest.raises(InputError, match=r"offsets\.sheet"):
        read(workbook({"Old": ROWS, "New": ROWS}))
    assert shape(read(workbook({"Old": PAIRED[:4], "New": ROWS}), sheet="new")) == shape(
        read(SKIFF)
    )


@pytest.mark.parametrize("day_first", [False, True])
def test_cells_that_became_dates_are_recovered(read, day_first):
    def as_excel_would(cell):
        try:
            first, second, year = map(int, cell.split("-"))
            return datetime.date(2000 + year, *((second, first) if day_first else (first, second)))
        except ValueError:
            return cell

    offsets = read(workbook({"Lines": [list(map(as_excel_would, row)) for row in ROWS]}))
    assert shape(offsets) == shape(read(SKIFF))
    assert noted(offsets, "dates")


@pytest.mark.parametrize("spoilt", ["4-Feb", "37289", "2026-02-04"])
def test_a_date_that_cannot_be_undone_is_named(read, spoilt):
    with pytest.raises(InputError, match=r"row 4, column 3: .*date"):
        read(SKIFF.replace("2-2-4", spoilt))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("2-2-4", "2-2-A", r'table\.csv: row 4, column 3: "2-2-A" is not a dimension'),
        ("2-1-6", "2-1-6,2-2-0", "row 4, column 7: .* belongs to no station"),
        ("Stem,1,2", "Stem,1,1", 'station "1" comes twice'),
        ("6-0-0", "3-0-0", "same position"),
        ("6-0-0", "", r'station "2".*offsets\.positions'),
        ("1-7-2", "-1-7-2", "negative"),
        ("Keel,", "Chine,", '"Chine" is given twice'),
        ("Keel,", ",", "no label"),
    ],
)
def test_a_fault_is_named_by_its_place(read, old, new, message):
    with pytest.raises(InputError, match=message):
        read(SKIFF.replace(old, new))


@pytest.mark.parametrize("content", [b"", b"Only words\n", b"PK\x03\x04broken", bytes(range(256))])
def test_a_file_with_no_table_gets_a_message(read, content):
    with pytest.raises(InputError, match=r"table\.csv: "):
        read(content)


@pytest.mark.parametrize("limit", ["MOST_BYTES", "MOST_ROWS", "MOST_COLUMNS"])
def test_limits_are_enforced(read, monkeypatch, limit):
    monkeypatch.setattr(files, limit, 4)
    with pytest.raises(InputError, match="limit"):
        read(SKIFF)
