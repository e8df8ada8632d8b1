"""The names at the top of the package, and the scripts that show them."""

import pkgutil
import re
import runpy
import subprocess
import sys
from dataclasses import replace
from math import pi
from pathlib import Path

import numpy as np
import pytest
import trimesh
from designs import ROOT

import loftsman
from loftsman.core.check import Check

SCRIPTS = ROOT / "examples/scripts"
SHARPIE = {"length": "1 m", "beam": "220 mm", "depth": "100 mm", "displacement": "3 kg"}


@pytest.fixture
def barge(box_design):
    return loftsman.load(box_design)


def test_every_public_name_is_documented_and_no_module_can_hide_it():
    page = (ROOT / "docs/python.md").read_text(encoding="utf-8")
    for name in loftsman.__all__:
        assert getattr(loftsman, name).__doc__
        assert re.search(rf"`{name}[`(]", page), name
    assert not {each.name for each in pkgutil.iter_modules(loftsman.__path__)} & {*loftsman.__all__}


def test_nothing_heavy_is_imported_before_it_is_needed():
    script = (
        "import sys, loftsman; assert 'numpy' not in sys.modules;"
        "loftsman.sweep, loftsman.mesh_of; assert 'cadquery' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script], check=True)


def test_a_boat_is_made_from_a_dictionary_or_from_keywords(barge):
    table = {"file": Path("box.csv"), "units": "m", "waterline": np.float32(0.5), "bow": "low-x"}
    made = loftsman.make({"offsets": table}, hull={"water": "fresh"})
    assert made.hydrostatics().displacement == pytest.approx(4000)
    assert loftsman.make(sharpie=SHARPIE).hydrostatics().displacement == pytest.approx(3)
    with pytest.raises(loftsman.InputError, match="Did you mean sharpie"):
        loftsman.make(sharpy=SHARPIE)


def test_varying_leaves_the_first_boat_alone_and_needs_no_files(barge, box_design):
    box_design.unlink()
    box_design.with_suffix(".csv").unlink()
    wide = loftsman.vary(barge, {"vary.beam": 1.5, "lifts": None, "fin.sweep": None})
    small = loftsman.vary(wide, {"hull.scale": "1:2", "panels.thickness": "6 mm"})
    volumes = [boat.hydrostatics().volume for boat in (barge, wide, small)]
    assert volumes == pytest.approx([3.2, 4.8, 0.6])
    assert (wide.design.lifts, wide.design.fin) == (None, None)
    assert loftsman.vary(barge, {}).design == barge.design


@pytest.mark.parametrize(
    ("first", "then"),
    [
        ({}, {"offsets.waterline": 0.6}),
        ({}, {"hull.camber": 0.1}),
        ({"offsets.waterline": None}, {"hull.water": "fresh"}),
        ({"offsets.to": "inside", "moulds.planking": "20 mm"}, {"moulds.planking": "50 mm"}),
        ({"offsets.to": "inside", "moulds.planking": "20 mm"}, {"hull.scale": "1:2"}),
        ({"offsets": None, "sharpie": SHARPIE}, {"hull.water": "fresh"}),
    ],
)
def test_varying_gives_what_loading_would(box_design, first, then):
    varied = loftsman.vary(loftsman.load(box_design, first), then)
    loaded = loftsman.load(box_design, first | then)
    assert varied.hydrostatics() == loaded.hydrostatics()
    assert varied.assumptions == loaded.assumptions
    assert np.array_equal(varied.hull.bounds, loaded.hull.bounds)


def test_a_barge_is_analysed(barge):
    with pytest.raises(loftsman.InputError, match=r"loading\.vcg"):
        loftsman.stability_of(barge)
    curve = loftsman.stability_of(loftsman.vary(barge, {"loading.vcg": "0.5 m"}))
    assert curve.gm == pytest.approx(0.2 + 2**2 / (12 * 0.4) - 0.5)
    assert loftsman.scantlings_of(barge).schedules["nevins"].sizes["planking"].exact > 0
    assert not loftsman.rating_of(barge).classes["36-inch"].in_class


def test_her_mesh_is_in_metres_and_her_solid_is_the_callers_own(barge):
    mesh = loftsman.mesh_of(barge)
    assert trimesh.Trimesh(mesh.vertices, mesh.faces).volume == pytest.approx(8)
    assert loftsman.solid_of(barge).Volume() == pytest.approx(8e9)
    loftsman.solid_of(barge).move(x=1000)
    assert loftsman.solid_of(barge).Center().x == pytest.approx(2000)


def test_a_kit_is_exported_but_never_over_other_files(barge, tmp_path):
    kit = loftsman.kit_of(barge, "lifts")
    lifts = [part for part in kit.parts if part.kind == "lift"]
    assert sum(part.solid.Volume() * part.quantity for part in lifts) == pytest.approx(8e9)
    spoilt = replace(kit, parts=kit.parts[:1], checks=(Check("Glue", 2, 1, 0.1, "ratio"),))
    loftsman.export(barge, spoilt, "one")
    assert "Glue" in (tmp_path / "one/FAILED.txt").read_text()
    with pytest.raises(loftsman.InputError, match="in the way"):
        loftsman.export(barge, kit, "one")
    for builder, cure in (("lift", "Choose from: lifts"), ("moulds", r"no \[moulds\]")):
        with pytest.raises(loftsman.InputError, match=cure):
            loftsman.kit_of(barge, builder)


def test_the_script_that_stretches_monsoon(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = runpy.run_path(SCRIPTS / "stretch_and_cut.py")
    first, model = (names[name].hydrostatics().volume for name in ("monsoon", "model"))
    assert model == pytest.approx(first * 1.1 * (16 / 24) ** 3)
    lifts = [part for part in names["kit"].parts if part.kind == "lift"]
    assert len(list(tmp_path.glob("stretched-lifts/lift*.dxf"))) == len(lifts) > 0


def test_the_script_that_drills_for_a_mast(tmp_path, monkeypatch):
    import cadquery as cq

    monkeypatch.chdir(tmp_path)
    names = runpy.run_path(SCRIPTS / "drill_for_a_mast.py")
    boat, drilled = names["boat"], cq.importers.importStep("sandpiper.step").val()
    sheer = boat.hull.sheer(np.linspace(0, 1, 501))
    depth = 1000 * (np.interp(0.4, sheer[:, 0], sheer[:, 2]) - boat.waterline)
    lost = names["hull"].Volume(1e-9) - drilled.Volume(1e-9)
    assert lost == pytest.approx(pi * 6**2 * depth, rel=0.01)


def test_the_script_that_sweeps_on_all_cores(tmp_path):
    script = [sys.executable, "-X", "utf8", SCRIPTS / "least_wetted_area.py"]
    done = subprocess.run(script, cwd=tmp_path, check=True, capture_output=True, encoding="utf-8")
    rows = (tmp_path / "sharpie-sweep/sweep.csv").read_text("utf-8-sig").splitlines()
    column = rows[0].split(",").index("wetted_area (cm²)")
    least = min(float(row.split(",")[column]) for row in rows[1:])
    assert len(rows) == 13
    assert f"{least / 1e4:.4f} m²" in done.stdout
