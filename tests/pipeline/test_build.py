import json
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import ezdxf
import numpy as np
import pytest
import shapely
import trimesh
from designs import MONSOON, run

import loftsman
from loftsman.exports.formats import stl
from loftsman.exports.formats.stl import write_stl
from loftsman.pipeline.folder import files_in

FOOT = 0.3048
COMMAND = [sys.executable, "-m", "loftsman"]


def contents(folder):
    return {name: Path(folder, name).read_bytes() for name in files_in(Path(folder))}


def test_monsoon_passes_every_check_and_displaces_what_her_table_does(monsoon_build):
    manifest = monsoon_build.manifest
    assert all(check["passed"] for check in manifest["checks"])
    assert all(check["name"] in monsoon_build.printed for check in manifest["checks"])
    assert manifest["hydrostatics"]["body_volume"] / FOOT**3 == pytest.approx(390.5, rel=0.005)


def test_the_manifest_lists_every_file_and_agrees_with_hydro(monsoon_build):
    manifest = monsoon_build.manifest
    assert manifest["files"] == files_in(monsoon_build.folder)
    assert {"hull.step", "hull.stl", "lines-plan.pdf", "lines-plan.dxf"} < set(manifest["files"])
    assert manifest["hydrostatics"] == json.loads(run("hydro", MONSOON, "--json").stdout)


def test_monsoons_faired_table_reads_back_as_the_same_boat(monsoon_build):
    boat = loftsman.load(monsoon_build.folder / "faired-offsets.csv")
    volume = monsoon_build.manifest["hydrostatics"]["volume"]
    assert boat.hydrostatics().volume == pytest.approx(volume, rel=0.002)


def test_each_lifts_dxf_placed_by_its_frame_just_covers_its_stl(monsoon_build):
    folder, total = monsoon_build.folder, 0.0
    for part in (part for part in monsoon_build.manifest["parts"] if part["kind"] == "lift"):
        space = ezdxf.readfile(folder / part["files"]["dxf"]).modelspace()
        outline, *holes = (cut.get_points("xy") for cut in space.query('*[layer=="CUT"]'))
        blank = shapely.Polygon(outline, holes)
        mesh = trimesh.load_mesh(folder / part["files"]["stl"])
        assert mesh.is_volume, part["name"]
        origin, x, y = (np.array(part["frame"][name]) for name in ("origin", "x", "y"))
        local = (mesh.vertices - origin) @ np.array([x, y, np.cross(x, y)]).T
        assert local[:, 2].min() > -0.01
        assert local[:, 2].max() < part["thickness"] * 1000 + 0.01
        assert shapely.distance(blank, shapely.points(local[:, :2])).max() < 0.01, part["name"]
        # A blank stands a chord tolerance proud, which on a level deck reaches a long way.
        assert blank.area < 1.01 * shapely.MultiPoint(local[:, :2]).convex_hull.buffer(10).area
        total += mesh.volume
    assert total == pytest.approx(trimesh.load_mesh(folder / "hull.stl").volume, rel=0.001)


def test_another_process_builds_the_same_bytes(box_design):
    assert loftsman.build(loftsman.load(box_design)).folder == Path("box-build")
    subprocess.run([*COMMAND, "build", "box.toml", "-o", "again"], check=True, capture_output=True)
    first, second = contents("box-build"), contents("again")
    assert [name for name in first | second if first.get(name) != second.get(name)] == []


def test_only_leaves_no_stale_parts_beside_a_new_hull(box_design):
    run("build", box_design)
    assert len(list(Path("box-build/lifts").glob("lift-*.dxf"))) == 4
    assert run("build", box_design, "--only", "hull").exit_code == 0
    assert not Path("box-build/lifts").exists()


def test_a_broken_mesh_fails_loudly_and_never_replaces_a_good_build(box_design, monkeypatch):
    def write_with_a_hole(mesh, path):
        write_stl(replace(mesh, faces=mesh.faces[1:]), path)

    run("build", box_design, "--only", "hull")
    good = contents("box-build")
    with monkeypatch.context() as patch:
        patch.setattr(stl, "write_stl", write_with_a_hole)
        result = run("build", box_design, "--only", "hull")
        assert run("build", box_design, "--only", "hull", "-o", "fresh").exit_code == 1
    assert result.exit_code == 1
    assert "FAILED" in result.stderr
    assert "watertight" in result.stderr
    assert good.items() < contents("box-build").items()
    for folder in (Path("box-build/failed"), Path("fresh")):
        assert json.loads((folder / "build.json").read_text())["passed"] is False
        assert "watertight" in (folder / "FAILED.txt").read_text()

    run("build", box_design, "--only", "hull")
    assert contents("box-build") == good


def test_an_interrupted_build_leaves_the_last_one_whole(box_design):
    def interrupt(step):
        if "lifts" in step:
            raise KeyboardInterrupt

    loftsman.build(loftsman.load(box_design))
    before = contents("box-build")
    with pytest.raises(KeyboardInterrupt):
        loftsman.build(loftsman.load(box_design, {"hull.scale": "1:2"}), progress=interrupt)
    assert contents("box-build") == before


@pytest.mark.skipif(sys.platform == "win32", reason="Windows ends a process without telling it")
def test_a_build_that_is_told_to_stop_leaves_quietly_and_tidily(box_design):
    with subprocess.Popen([*COMMAND, "build", MONSOON], stderr=subprocess.PIPE, text=True) as job:
        assert any("Making" in line for line in job.stderr)
        job.terminate()
        assert "Traceback" not in job.stderr.read()
    assert job.returncode == 130
    assert not Path("monsoon-build").exists()
