"""A design over ranges of its keys."""

import csv
from concurrent.futures import ThreadPoolExecutor

import pytest
from designs import run

import loftsman
from loftsman.pipeline.sweeps.ranges import parse_ranges


@pytest.fixture
def barge(box_design):
    return loftsman.load(box_design)


@pytest.fixture
def here():
    with ThreadPoolExecutor(1) as executor:
        yield executor


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("0.5:0.6:3", [0.5, 0.55, 0.6]),
        ("-0.1:0.2:4", [-0.1, 0, 0.1, 0.2]),
        ("8:4:3", [8, 6, 4]),
        ("7 in:9 1/2 in:3", ["7 in", "8.25 in", "9.5 in"]),
        ("4 ft 6 in:5 ft:2", ["54 in", "60 in"]),
        ("500mm:1 m:2", ["500 mm", "1000 mm"]),
        ("1 lb 8 oz:2 lb:2", ["24 oz", "32 oz"]),
        ("1000 sq in:1200 in2:2", ["1000 sq in", "1200 sq in"]),
        ("1000 kg/m3:1030 kg/m3:2", ["1000 kg/m3", "1030 kg/m3"]),
        ("50 Pa:60 Pa:3", ["50 Pa", "55 Pa", "60 Pa"]),
        ("salt, fresh", ["salt", "fresh"]),
        ("1:12,1:16", ["1:12", "1:16"]),
        ("1:12", ["1:12"]),
        ("3/4 in,1,true", ["3/4 in", 1, True]),
        ('["1 in", "2 in"],[]', [["1 in", "2 in"], []]),
    ],
)
def test_values_are_read(text, values):
    found = parse_ranges([f"key={text}"])["key"]
    assert (found, list(map(type, found))) == (values, list(map(type, values)))


@pytest.mark.parametrize(
    ("over", "cure"),
    [
        ("vary.beam", "write key=start:stop:count"),
        ("vary.beam=1:2:1", "a count of 2"),
        ("vary.beam=1 m:2 kg:3", "two quantities of one kind"),
        ("vary.beam=1:2 m:3", "two quantities of one kind"),
        ("vary.beam=1,,2", "missing"),
        ("vary.bean=1,2", "Did you mean vary.beam?"),
    ],
)
def test_a_bad_range_is_refused_before_any_work(box_design, over, cure):
    result = run("sweep", box_design, "--over", over)
    assert (result.exit_code, cure in result.stderr) == (2, True)


def test_the_command_writes_every_case_and_says_why_one_failed(box_design, tmp_path):
    over = ["--over", "vary.beam=2 m:3 m:2", "--over", "offsets.waterline=0.25,5"]
    assert run("sweep", box_design, *over).exit_code == 0
    with (tmp_path / "box-sweep/sweep.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    assert [row["vary.beam"] for row in rows] == ["2 m", "2 m", "3 m", "3 m"]
    assert [row["displacement (kg)"] for row in rows] == ["2050", "", "3075", ""]
    assert ["offsets.waterline" in row["error"] for row in rows] == [False, True] * 2
    plot = (tmp_path / "box-sweep/sweep.svg").read_text(encoding="utf-8")
    assert "vary.beam (m)" in plot
    assert "2 failed" in plot


def test_stability_and_a_swept_builder_are_reported(barge, here):
    over = {"lifts.thickness": ["250 mm", "500 mm"], "loading.vcg": ["0.5 m"]}
    cases = loftsman.sweep(barge, over, executor=here).cases
    assert cases[0].figures["lifts.parts"] - cases[1].figures["lifts.parts"] == 4 - 2
    assert cases[0].figures["gm"] == pytest.approx(0.2 + 2**2 / (12 * 0.4) - 0.5)


def test_a_fault_in_the_callers_own_figures_costs_only_that_case(barge, here):
    def figures(boat):
        return {"inverse": 1 / round(boat.hull.length - 4)}

    found = loftsman.sweep(barge, {"vary.length": [1, 2]}, figures=figures, executor=here)
    assert found.cases[0].error.startswith("ZeroDivisionError")
    assert found.cases[1].figures == {"inverse": 0.25}


@pytest.mark.parametrize("waters", [["salt", "fresh"], ["tea"]])
def test_words_and_failures_are_written_the_same_every_time(barge, here, waters):
    found = loftsman.sweep(barge, {"hull.water": waters}, executor=here)
    first, second = ([path.read_bytes() for path in found.write(name)] for name in "ab")
    assert first == second
    assert all(water.encode() in first[0] for water in waters)


@pytest.mark.parametrize("over", [{}, {"vary.beam": []}, {"hull.water": "salt"}, {"vary.cp": 0.5}])
def test_a_sweep_needs_lists_of_values(barge, over):
    with pytest.raises(loftsman.InputError, match="values"):
        loftsman.sweep(barge, over)


def test_a_dask_cluster_gives_the_same_cases_without_the_files(barge, box_design, here, tmp_path):
    distributed = pytest.importorskip("distributed")
    box_design.unlink()
    box_design.with_suffix(".csv").unlink()
    over = {"vary.beam": [1, 1.5, -1]}
    cluster = distributed.LocalCluster(
        n_workers=1,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        local_directory=str(tmp_path),
    )
    with cluster, distributed.Client(cluster) as client:
        cases = loftsman.sweep(barge, over, executor=client.get_executor()).cases
    assert cases == loftsman.sweep(barge, over, executor=here).cases
    assert cases[1].figures["displacement"] == pytest.approx(4920)
    assert "vary.beam" in cases[2].error
