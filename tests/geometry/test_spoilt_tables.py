"""One spoilt cell may be faired past, fail a check or be refused. It is never a traceback."""

import tomllib

import numpy as np
import pytest
from designs import ROOT
from fuzzing import spoilt
from shared_hulls import SETTINGS, shared_path

import loftsman

CASES = sorted((ROOT / "tests/cases").glob("*.toml"))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("design", CASES, ids=lambda path: path.stem)
def test_a_spoilt_case_is_lofted_or_refused_plainly(design, tmp_path):
    keys, path = tomllib.loads(design.read_text())["offsets"], tmp_path / "table.csv"
    rng = np.random.default_rng(CASES.index(design))
    for _ in range(2):
        path.write_text(spoilt(design.with_name(keys["file"]).read_text(), rng))
        try:
            said = [check.name for check in loftsman.make(offsets=keys | {"file": path}).checks]
        except loftsman.InputError as error:
            said = [str(error)]
        assert all(said)


def test_a_bottom_that_jumps_above_its_chines_is_named(tmp_path):
    path = tmp_path / "dory.csv"
    path.write_text(shared_path("sport-dory.csv").read_text().replace("0.622", "1.322"))
    boat = loftsman.make(offsets=SETTINGS["sport-dory.csv"] | {"file": path})
    assert ("1", "1.322") in [(s.cell.station, s.cell.text) for s in boat.loft.suspects]


@pytest.mark.parametrize(("right", "wrong"), [(",232,250,", ",232,272,"), (",24,20,", ",24,38,")])
def test_a_slip_in_a_short_chine_is_shown_up_by_its_neighbours(right, wrong, tmp_path):
    design, path = ROOT / "tests/cases/hab-hb-labels.toml", tmp_path / "table.csv"
    path.write_text(design.with_suffix(".csv").read_text().replace(right, wrong))
    boat = loftsman.load(design, {"offsets.file": str(path)})
    (suspect,) = boat.loft.suspects
    assert (suspect.cell.station, suspect.cell.text) == ("4", wrong.split(",")[2])
    assert 1000 * suspect.fair == pytest.approx(float(right.split(",")[2]), abs=2)
