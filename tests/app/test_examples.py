"""The examples that come with Loftsman."""

import json
import tomllib

import pytest
from designs import MONSOON_MODEL, ROOT

import loftsman
from loftsman.app.examples import example_names, write_example
from loftsman.core.errors import InputError
from loftsman.core.units import INCH, POUND
from loftsman.design.load import load_design


@pytest.fixture(scope="module")
def yacht():
    """Her canoe body alone."""
    bare = dict.fromkeys(("fin", "bulb", "skeg", "rudder", "keel"))
    return loftsman.load(ROOT / "examples/model-yacht/model-yacht.toml", bare)


def test_every_design_file_is_an_example_with_a_name_of_its_own():
    assert sorted(example_names()) == sorted(p.stem for p in ROOT.glob("examples/*/*.toml"))


@pytest.mark.parametrize("name", example_names())
def test_an_example_is_written_out_with_its_table(name, tmp_path):
    path = write_example(name, tmp_path)
    offsets = load_design(path, {}).offsets
    tables = [offsets.file] if offsets else []
    assert {file.name for file in tmp_path.iterdir()} == {f"{name}.toml", *tables}


def test_examples_share_a_table_but_never_overwrite_an_edited_one(tmp_path):
    write_example("monsoon", tmp_path)
    write_example("half-model", tmp_path).unlink()
    (tmp_path / "monsoon.csv").write_text("edited")
    with pytest.raises(InputError, match=r"monsoon\.csv is there already"):
        write_example("half-model", tmp_path)


def test_the_half_model_is_monsoon_at_half_an_inch_to_the_foot():
    half, whole = (
        tomllib.loads(path.read_text(encoding="utf-8"))
        for path in (MONSOON_MODEL.with_name("half-model.toml"), MONSOON_MODEL)
    )
    assert half["offsets"] == whole["offsets"]
    assert (half["hull"]["scale"], half["lifts"]["half"]) == ("1:24", True)


def test_the_first_example_is_a_hollow_model_whose_lifts_each_come_from_one_board(tmp_path):
    boat = loftsman.load(MONSOON_MODEL)
    built = loftsman.build(boat, tmp_path)
    lifts = [part for part in built.kits["lifts"].parts if part.kind == "lift"]
    assert built.passed
    assert boat.hull.length < 1
    assert sum(lift.mesh.volume for lift in lifts) < 0.4 * loftsman.mesh_of(boat).volume
    sheets = json.loads((tmp_path / "build.json").read_text(encoding="utf-8"))["sheets"]
    boards = [sheet for sheet in sheets if sheet["thickness"] == pytest.approx(0.75 * INCH)]
    assert sorted(name for board in boards for name in board["pieces"]) == sorted(
        lift.name for lift in lifts
    )
    assert len(boards) <= 3


def test_the_model_yacht_lofts_with_no_suspects(yacht):
    assert not yacht.loft.suspects


def test_the_model_yacht_has_the_particulars_of_babette(yacht):
    """As Daniels and Tucker give them in Model Sailing Craft."""
    afloat = yacht.hydrostatics()
    lengths = [yacht.hull.length, afloat.lwl, 2 * yacht.hull.bounds[1, 1], afloat.bwl]
    assert [length / INCH for length in lengths] == pytest.approx([36, 28, 9, 8.6], abs=0.02)
    assert afloat.draught / INCH == pytest.approx(3, abs=0.02)
    assert (afloat.lcb - afloat.waterline_forward) / INCH == pytest.approx(14.73, abs=0.05)
    assert afloat.volume / INCH**3 == pytest.approx(242.76, rel=0.003)
    assert afloat.displacement / POUND == pytest.approx(8.779, rel=0.003)
    assert afloat.volume / (afloat.cp * afloat.lwl) / INCH**2 == pytest.approx(16.64, rel=0.005)
