import json
import re
import subprocess
import sys
from pathlib import Path

import pytest
from designs import BOX_TABLE, MONSOON, MONSOON_MODEL, run

import loftsman


def hydro(*arguments):
    result = run("hydro", *arguments, "--json")
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout)


def test_hydro_gives_a_box_its_closed_forms(box_design):
    expected = {"volume": 3.2, "displacement": 3280, "lcb": 2, "vcb": 0.2, "bm_t": 4 / 4.8}
    found = hydro(box_design)
    assert {name: found[name] for name in expected} == pytest.approx(expected, rel=1e-9)


def test_hydro_floats_her_at_a_waterline_a_weight_or_each_draught(box_design):
    assert hydro(box_design, "--waterline", "0.75")["volume"] == pytest.approx(6)
    at_weight = hydro(box_design, "--weight", "2 t", "--set", "hull.water=fresh")
    assert at_weight["draught"] == pytest.approx(0.25)
    table = hydro(box_design, "--draughts", 4)
    assert [row["volume"] for row in table] == pytest.approx([2, 4, 6, 8])
    assert "Volume (m³)" in run("hydro", box_design, "--draughts", 4).stdout


def test_the_waterline_is_in_the_tables_terms_and_is_scaled_with_her(box_design):
    model = hydro(box_design, "--set", "hull.scale=1:10")
    assert (model["draught"], model["volume"]) == pytest.approx((0.04, 0.0032))


def test_a_missing_waterline_is_assumed_aloud(box_design):
    result = run("hydro", "box.csv", "--units", "m", "--json")
    assert json.loads(result.stdout)["draught"] == pytest.approx(1 / 3, abs=0.05)
    assert "No waterline is given" in result.stderr
    assert "offsets.waterline" in result.stderr


def test_a_name_is_printed_as_typed(box_design):
    name = "[bold]Tub[/red] :ship:"
    assert name in run("hydro", box_design, "--set", f"name={name}").stdout


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        (["hydro", "nothing.toml"], "nothing.toml: no such file"),
        (["hydro", "."], "is not a file"),
        (["hydro", "box.csv"], "offsets.units"),
        (["hydro", "box.toml", "--set", "offsets.file=gone.csv"], "gone.csv"),
        (["hydro", "box.toml", "--set", "hull"], "section.key=value"),
        (["hydro", "box.toml", "--weight", "100 t"], "cannot float"),
        (["hydro", "box.toml", "--weight", "1 t", "--draughts", "3"], "only one of"),
        (["check", "box.toml", "--json", "--set", "hul.scale=1:2"], "Did you mean hull?"),
        (["check", "box.toml", "--plot", "plan.doc"], ".svg"),
        (["check", "box.toml", "--plot", "nowhere/plan.svg"], "plan.svg"),
        (["build", "box.toml", "--waterline", "7"], "offsets.waterline"),
        (["build", "box.toml", "--only", "lofts"], "Choose from: hull, lifts"),
        (["build", "box.csv", "--units", "m", "--only", "lifts"], "no [lifts] section"),
        (["build", "box.toml", "-o", "box.csv"], "box.csv is a file"),
        (["init", "box.csv"], "box.toml is there already"),
        (["example", "../monsoon"], "Choose from: monsoon"),
    ],
)
def test_bad_input_gets_one_message_and_changes_nothing(box_design, arguments, named):
    result = run(*arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    assert result.stderr.count("Error: ") == 1
    assert named in result.stderr
    assert sorted(path.name for path in Path().iterdir()) == ["box.csv", "box.toml"]


def test_a_cell_that_is_no_dimension_is_named_by_file_and_row(box_design):
    Path("box.csv").write_text(BOX_TABLE.replace("WL 0.5,1,1,1", "WL 0.5,1,1,1q"))
    result = run("hydro", box_design)
    assert result.exit_code == 2
    assert all(word in result.stderr for word in ("box.csv", "row 5", "1q"))


def test_check_passes_a_clean_table(box_design):
    result = run("check", box_design, "--json")
    assert (result.exit_code, json.loads(result.stdout)["suspects"]) == (0, [])


def test_check_names_monsoons_misprints_and_draws_them(tmp_path):
    result = run("check", MONSOON, "--json", "--plot", tmp_path / "plan.svg")
    assert result.exit_code == 1
    found = {(s["station"], s["line"], s["given"]) for s in json.loads(result.stdout)["suspects"]}
    assert found >= {
        ("8", "Diagonal 2", "6-5-4"),
        ("5", "W.L. 4", "5-3-0"),
        ("7", "W.L. 3", "5-6-0"),
    }
    assert len(found) <= 10
    assert "SUSPECT" in (tmp_path / "plan.svg").read_text()


def test_init_writes_a_design_that_works_from_another_folder(box_design):
    path = Path("designs/barge.toml")
    assert run("init", "box.csv", "-o", path, "--units", "m", "--waterline", "0.5").exit_code == 0
    assert hydro(path)["volume"] == pytest.approx(4)
    # Every line that it offers beyond [offsets] is valid once its # is removed.
    offsets, _, rest = path.read_text(encoding="utf-8").partition("[hull]")
    lines = [line.removeprefix("# ") for line in rest.splitlines()]
    offered = [line for line in lines if re.fullmatch(r"\w+ = .*|\[[\w.]+\]", line)]
    path.write_text("\n".join([offsets, "[hull]", *offered]), encoding="utf-8")
    assert loftsman.load(path).design.lifts.thickness == pytest.approx((0.018,))


def test_init_asks_for_what_it_cannot_infer(box_design):
    assert run("init", "box.csv", "-o", "new.toml").exit_code == 0
    assert "NEEDED" in Path("new.toml").read_text()


def test_an_example_is_written_out_but_never_over_the_users_files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert run("example").exit_code == 0
    for name in ("monsoon.toml", "monsoon.csv"):
        assert Path("monsoon", name).read_bytes() == MONSOON_MODEL.with_name(name).read_bytes()
    assert run("example").exit_code == 2


@pytest.mark.parametrize("command", ["hydro", "check"])
def test_the_quick_commands_load_no_slow_library(box_design, command):
    script = "from loftsman.app.cli import main; main()"
    arguments = [sys.executable, "-X", "importtime", "-c", script, command, box_design]
    log = subprocess.run(arguments, capture_output=True, text=True, check=True).stderr
    loaded = {line.rpartition("|")[2].strip() for line in log.splitlines()}
    assert "numpy" in loaded
    assert not loaded & {"cadquery", "OCP", "matplotlib", "trimesh", "ezdxf", "reportlab"}
