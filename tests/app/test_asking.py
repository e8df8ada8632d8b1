"""What the commands ask of a table, and what they say when she is not its boat."""

import json
import tomllib

import numpy as np
import openpyxl
import pytest
from designs import ROOT
from typer.testing import CliRunner

import loftsman
from loftsman.app.cli import app
from loftsman.studies.weights.table import read_weights

CASES = ROOT / "tests/cases"
WRONG, MOULDS = CASES / "s-shaped-transom.toml", CASES / "hab-hb-labels.toml"


def run(*arguments):
    result = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
    return result.exit_code, " ".join(result.output.split())


@pytest.mark.parametrize("command", ["check", "hydro", "scantlings", "balance"])
def test_every_command_fails_on_a_wrong_shape_and_says_where(command):
    code, said = run(command, WRONG)
    assert code == 1
    assert "not her table's boat" in said
    assert "at station S10" in said


def test_a_build_of_a_wrong_shape_fails_and_draws_the_place(tmp_path):
    built = loftsman.build(loftsman.load(WRONG), tmp_path / "out")
    assert not built.passed
    assert "at station S10" in (built.folder / "FAILED.txt").read_text()
    assert 'id="FAULTS"' in (built.folder / "lines-plan.svg").read_text()
    assert {"misfits.csv", "fairness.png"} <= set(built.files)


def test_check_prints_the_reading_and_owns_to_a_short_table():
    code, said = run("check", MOULDS)
    assert code == 0
    assert "Chine 2 chine stations 1 to 7" in said
    assert "too short to judge" in said
    assert "too short" not in run("check", CASES / "tumblehome-75.toml")[1]


def test_all_the_keys_that_a_table_needs_are_asked_for_at_once(tmp_path):
    table, design = CASES / "hyphen-numbered-waterlines.csv", tmp_path / "boat.toml"
    code, said = run("check", table)
    assert code == 2
    assert run("init", table, "-o", design)[0] == 0
    for key in ("units", "waterline_spacing"):
        assert f"offsets.{key}" in said
        assert f"# {key} = " in design.read_text()
    assert "# waterline = " in design.read_text()


def test_init_asks_how_she_ends_and_the_answer_runs_her_lines_out(tmp_path):
    design = tmp_path / "boat.toml"
    run("init", MOULDS.with_suffix(".csv"), "-o", design)
    asked = [line[2:] for line in design.read_text().splitlines() if "_end = " in line]
    answers = tomllib.loads("\n".join(asked))
    assert answers == {"bow_end": "stem", "stern_end": "post"}
    whole = loftsman.load(MOULDS, {f"offsets.{key}": value for key, value in answers.items()})
    # Her sheer is a parabola in plan, which closes at 0 and 4 m.
    assert whole.hull.bounds[:, 0] == pytest.approx([0, 4], abs=0.04)
    assert all(check.passed for check in whole.checks)
    assert loftsman.load(MOULDS).hull.length == pytest.approx(3.2)
    assert loftsman.load(MOULDS, {"offsets.stem_at": "50"}).hull.bounds[0, 0] == pytest.approx(
        0.05, abs=1e-3
    )


def test_an_open_end_is_said_to_be_guessed_and_is_shaded(tmp_path):
    design = CASES / "siding-in-the-stem-column.toml"
    record = json.loads(CliRunner().invoke(app, ["check", str(design), "--json"]).stdout)
    assert [record["guesses"][end]["where"] for end in (0, -1)] == ["Stem and 1", "9 and Post"]
    assert not [guess for guess in record["guesses"] if guess["where"] == "4 and 5"]
    built = loftsman.build(loftsman.load(design), tmp_path / "out")
    assert 'id="GUESSED"' in (built.folder / "lines-plan.svg").read_text()


def test_a_cell_is_corrected_from_the_design():
    design = CASES / "rough-table-followed.toml"
    (suspect,) = loftsman.load(design).loft.suspects
    cure = [["4", "Keel height", f"{suspect.fair * 1000:.0f} mm"]]
    boat = loftsman.load(design, {"offsets.correct": cure})
    assert not boat.loft.suspects
    assert any(f"where the table has {suspect.cell.text}" in note for note in boat.assumptions)
    with pytest.raises(loftsman.InputError, match=r'offsets.correct names "Kel height".*Keel'):
        loftsman.load(design, {"offsets.correct": [["4", "Kel height", "1"]]})


def test_a_point_is_corrected_from_the_design():
    design = CASES / "keel-line-up-the-stems.toml"
    boat = loftsman.load(design, {"offsets.correct": [["row 20", "y", "0.325"]]})
    assert max(point.y for s in boat.offsets.stations for point in s.points) == 0.325


@pytest.mark.parametrize("turned", [False, True])
def test_a_row_of_totals_is_left_out_by_name(turned, tmp_path):
    design = CASES / "hyphen-numbered-waterlines.toml"
    rows = [line.split(",") for line in design.with_suffix(".csv").read_text().split()]
    rows = np.transpose(rows).tolist() if turned else rows
    rows.append(["Total", *map(str, np.array(rows[1:])[:, 1:].astype(float).sum(axis=0))])
    (tmp_path / "t.csv").write_text("\n".join(map(",".join, rows)))
    boat = loftsman.load(design, {"offsets.file": str(tmp_path / "t.csv")})
    assert boat.hydrostatics().volume == loftsman.load(design).hydrostatics().volume
    assert any('sums and not offsets: "Total"' in note for note in boat.assumptions)


def test_an_empty_list_in_the_design_overrides_the_tables_own_key(tmp_path):
    path = tmp_path / "t.csv"
    path.write_text('# offsets.ignore = ["Chine 1"]\n' + MOULDS.with_suffix(".csv").read_text())
    assert len(loftsman.load(path).hull.chines) == 1
    assert len(loftsman.load(path, {"offsets.ignore": []}).hull.chines) == 2


def test_a_formula_with_no_value_is_named_and_not_taken_for_a_blank(tmp_path):
    with pytest.raises(loftsman.InputError, match=r"row 4 \(Motor\) has #REF! in column 2"):
        read_weights(CASES / "weights-with-error-cells.xlsx", None)
    book = openpyxl.Workbook()
    for line in MOULDS.with_suffix(".csv").read_text().splitlines():
        book.active.append(line.split(","))
    for spoilt in ("#DIV/0!", "=C5+1"):
        book.active["D5"] = spoilt
        book.save(tmp_path / "t.xlsx")
        with pytest.raises(loftsman.InputError, match=r"row 5, column 4: .* formula that has no"):
            loftsman.load(tmp_path / "t.xlsx")
