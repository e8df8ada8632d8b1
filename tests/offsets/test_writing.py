"""The faired table, the starter design file, and the words for a suspect cell."""

import tomllib
from dataclasses import replace

import pytest
from offsets_tables import SKIFF, shape, text_of, wigley_points
from shared_hulls import REPOSITORY, SETTINGS, read_shared, shared_path

from loftsman.design.starter_offsets import starter_design
from loftsman.offsets.model import Cell, Suspect
from loftsman.offsets.read import read_offsets
from loftsman.offsets.settings import TableSettings
from loftsman.offsets.suspects import likely_slip, suggested_text
from loftsman.offsets.text.notation import Notation
from loftsman.offsets.write import format_table


def assert_reads_back(offsets, read):
    again = read(format_table(offsets))
    assert shape(again) == shape(offsets)
    assert (again.bow, again.ends, again.planking) == (offsets.bow, offsets.ends, offsets.planking)
    assert again.waterline == pytest.approx(offsets.waterline)
    assert again.notation.units == offsets.notation.units


@pytest.mark.parametrize("name", SETTINGS)
def test_a_written_table_reads_back_with_no_design_file(name, read):
    assert_reads_back(read_shared(name), read)


def test_diagonals_point_lists_and_downward_heights_read_back(read):
    diagonals = {"Diagonal 2": {"height": "7-3-6", "through": ["5-9-0", "3-6-0"]}}
    assert_reads_back(read_shared("monsoon.csv", diagonals=diagonals), read)
    assert_reads_back(read(text_of(wigley_points()), units="m"), read)
    downward = text_of([(x, y, round(1 - z, 6)) for x, y, z in wigley_points()])
    assert_reads_back(read(downward, units="m", heights="down", waterline=0.5), read)
    assert_reads_back(read(SKIFF, to="inside", planking="6 mm", transom_radius="4-0-0"), read)


@pytest.mark.parametrize("name", SETTINGS)
def test_a_starter_is_valid_whatever_is_known(name):
    section = tomllib.loads(starter_design(shared_path(name)))["offsets"]
    assert TableSettings(**section).file == name


def test_a_starters_offered_values_are_the_ones_inferred(tmp_path):
    path = tmp_path / "o'dd.csv"
    path.write_text(SKIFF.replace("Chine", 'Chine \\ 6"'))
    lines = starter_design(path).splitlines()
    keys = tuple(f"# {key} = " for key in TableSettings.model_fields)
    design = tomllib.loads("\n".join(line[2:] if line.startswith(keys) else line for line in lines))
    assert design["offsets"]["chines"] == ['Chine \\ 6"']
    settings = TableSettings(**design["offsets"])
    assert shape(read_offsets(path, settings)) == shape(read_offsets(path, TableSettings()))


def test_a_starter_asks_for_unknown_units(tmp_path):
    path = tmp_path / "wigley.txt"
    path.write_text(text_of(wigley_points()))
    assert "NEEDED" in starter_design(path)
    assert "# units = " in starter_design(path)


@pytest.mark.parametrize(
    ("units", "given", "fair", "slip"),
    [
        ("ft-in-eighths", "3-7-4", "2-7-5", "a foot out"),
        ("ft-in-eighths", "2-6-4", "2-7-4", "an inch out"),
        ("ft-in-eighths", "2-1-6", "2-6-1", "inches and eighths swapped"),
        ("ft-in-eighths", "2-3-4", "2-8-4", "one digit wrong"),
        ("mm", "1729", "1280", "digits swapped"),
        ("mm", "128", "1281", "the decimal point misplaced"),
        ("mm", "1999", "2040", None),
    ],
)
def test_a_suspect_is_told_in_the_tables_terms(read, units, given, fair, slip):
    notation = Notation(units, places=0)
    offsets = replace(read(SKIFF), notation=notation)
    cell = Cell("1", "Sheer", given, notation.parse(given), (0, 1, 0))
    suspect = Suspect(cell, notation.parse(fair), (0, 0, 0), (0, 0, 0))
    assert (suggested_text(suspect, offsets), likely_slip(suspect, offsets)) == (fair, slip)


def test_every_key_is_in_the_docs():
    page = (REPOSITORY / "docs" / "tables.md").read_text(encoding="utf-8")
    assert [key for key in TableSettings.model_fields if f"`{key}`" not in page] == []


def test_a_slip_is_explained_in_sixteenths(read):
    offsets = replace(read(SKIFF), notation=Notation("ft-in-sixteenths"))
    given, meant = map(offsets.notation.parse, ("1-10-2", "1-2-10"))
    suspect = Suspect(Cell("1", "Sheer", "1-10-2", given, (0, 1, 0)), meant, (0, 0, 0), (0, 0, 0))
    assert likely_slip(suspect, offsets) == "inches and sixteenths swapped"
