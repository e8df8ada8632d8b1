"""Real tables, as their owners saved them, against their published and rough figures."""

from functools import cache

import numpy as np
import pytest
import trimesh
from boats import BOATS, FOOT, INCH, cells_of, slip_trials
from designs import MONSOON
from shared_hulls import SETTINGS, read_shared

import loftsman
from loftsman.analysis.upright.hydrostatics import at_waterline
from loftsman.analysis.verify.verdict import judge_loft
from loftsman.geometry.kernel import solid
from loftsman.geometry.lofting.faired_table import faired_offsets
from loftsman.geometry.lofting.loft import loft
from loftsman.geometry.meshes.triangulation import triangulate
from loftsman.geometry.nearest import nearest_points
from loftsman.offsets.model import Role
from loftsman.offsets.read import read_offsets
from loftsman.offsets.settings import TableSettings
from loftsman.offsets.write import format_table

MISPRINTS = {("8", "Diagonal 2"), ("5", "W.L. 4"), ("7", "W.L. 3")}

# Volume, its tolerance, and its centre where one is given.
REFERENCES = {
    "long-keel-yacht.csv": (188.8 * FOOT**3, 0.03, 16.58 * FOOT),
    "block-island-boat.csv": (147.9 * FOOT**3, 0.03, 14.19 * FOOT),
    "fran-canoe.md": (263.4 * 0.45359237 / 1000, 0.03, 81.1 * INCH),
    "chesapeake-sharpie.csv": (13538 * INCH**3, 0.03, 80.9 * INCH),
    "sport-dory.csv": (20.1 * INCH**3, 0.03, None),
    "delft-sysser-1.csv": (9.183, 0.005, None),
    "series-60.csv": (33.8, 0.03, 9.7),
    "tug.xlsx": (43.048, 0.03, None),
}


@cache
def monsoon():
    return loftsman.load(MONSOON)


@cache
def lofted(name):
    return loft(read_shared(name))


def test_monsoon_displaces_what_her_offsets_say():
    assert monsoon().hydrostatics().body_volume == pytest.approx(390.5 * FOOT**3, rel=0.005)


def test_nine_in_ten_of_monsoons_offsets_lie_within_a_quarter_of_an_inch():
    points = [p for s in monsoon().offsets.stations for p in s.points]
    places = np.array([(p.x, p.y, p.z) for p in points if None not in (p.y, p.z)])
    distances = np.abs(nearest_points(monsoon().hull.sides, places).distances)
    assert len(places) > 170
    assert (distances < INCH / 4).mean() >= 0.9


def test_monsoons_misprints_are_named_and_leave_no_bump():
    suspects = {(s.cell.station, s.cell.line): s for s in monsoon().loft.suspects}
    assert set(suspects) >= MISPRINTS
    assert len(suspects) <= 10
    given = np.array([suspects[cell].given_point for cell in sorted(MISPRINTS)])
    distances = np.abs(nearest_points(monsoon().hull.sides, given).distances)
    assert distances == pytest.approx(np.array([1.3, 1.3, 2.7]) * INCH, abs=0.25 * INCH)


def test_a_pinned_cell_is_followed():
    boat = loftsman.load(MONSOON, {"offsets.pin": [["5", "W.L. 4"]]})
    point = next(p for p, cell in cells_of(boat.offsets) if cell.pinned)
    assert ("5", "W.L. 4") not in {(s.cell.station, s.cell.line) for s in boat.loft.suspects}
    off = nearest_points(boat.hull.sides, np.array([[point.x, point.y, point.z]])).distances
    assert abs(off[0]) < INCH / 8


def test_monsoons_lines_have_no_ripples():
    """A line may reverse its curve at the hollow of the bow and of the run, and nowhere else."""
    strake = monsoon().hull.strakes[0]
    grid = strake.grid(np.linspace(0, 1, 300), np.linspace(0, 1, 1500))
    lines = [a for a in monsoon().offsets.lines if a.level is not None]
    for line in lines:
        slope = line.slope or 0.0
        across = (
            grid[..., 1]
            if line.role is Role.BUTTOCK
            else grid[..., 2] + grid[..., 1] * np.tan(slope)
        )
        rows = np.flatnonzero((across[:, 0] < line.level) & (across[:, -1] > line.level))
        rising = np.maximum.accumulate(across, axis=1)
        x, offset = (
            np.array([np.interp(line.level, rising[r], grid[r, :, axis]) for r in rows])
            for axis in (0, 2 if line.role is Role.BUTTOCK else 1)
        )
        even = np.interp(np.arange(x[0], x[-1], FOOT), x, offset)
        sags = (even[4:] + even[:-4]) / 2 - even[2:-2]  # under a batten one station long
        signs = np.sign(sags[np.abs(sags) > INCH / 16])
        assert np.count_nonzero(np.diff(signs)) <= 2, line.name
    assert len(lines) == 17


@pytest.mark.parametrize("name", REFERENCES)
def test_a_real_table_meets_its_reference(name):
    volume, tolerance, centre = REFERENCES[name]
    hull = lofted(name).hull
    found = at_waterline(hull, hull.waterline, 1000)
    assert found.volume == pytest.approx(volume, rel=tolerance)
    assert centre is None or found.lcb == pytest.approx(centre, abs=0.005 * hull.length)


@pytest.mark.parametrize("name", SETTINGS)
def test_a_real_table_gives_a_solid_and_a_mesh_that_agree(name):
    hull = lofted(name).hull
    mesh = triangulate(hull)
    body = trimesh.Trimesh(mesh.vertices, mesh.faces)
    assert body.is_volume
    assert body.nondegenerate_faces(1e-9 * hull.length).all()
    assert solid.volume_and_centroid(solid.make_solid(hull))[0] == pytest.approx(
        body.volume, rel=1e-3
    )


@pytest.mark.parametrize("name", SETTINGS)
def test_the_faired_table_reads_back_alone_as_the_same_hull(name, tmp_path):
    hull, path = lofted(name).hull, tmp_path / "faired.csv"
    path.write_text(
        format_table(faired_offsets(lofted(name).reading.offsets, hull)), encoding="utf-8"
    )
    again = loft(read_offsets(path, TableSettings()))
    first, second = (at_waterline(h, h.waterline, 1000) for h in (hull, again.hull))
    assert second.volume == pytest.approx(first.volume, rel=0.004)
    assert again.hull.bounds == pytest.approx(hull.bounds, abs=1e-3 * hull.length)
    # A keel that swells suddenly is still queried, as it would be in any table.
    queried = {(suspect.cell.station, suspect.cell.line) for suspect in again.suspects}
    assert queried <= {("14", "Rabbet"), ("14", "WL - 3'")}


@pytest.mark.parametrize(
    ("name", "cell"),
    [
        ("long-keel-yacht.csv", ("14", "WL - 3'")),
        ("block-island-boat.csv", ("8", "Sheer")),
        ("sport-dory.csv", ("Transom", "bottom")),
    ],
)
def test_a_real_tables_slip_is_found(name, cell):
    assert cell in {(s.cell.station, s.cell.line) for s in lofted(name).suspects}


@pytest.mark.parametrize(
    "name", ["delft-sysser-1.csv", "series-60.csv", "fran-canoe.md", "tug.xlsx"]
)
def test_a_clean_table_has_no_suspects(name):
    assert not lofted(name).suspects


def test_planted_slips_are_found_and_good_cells_are_not_blamed():
    planted, found, good, blamed = np.sum([slip_trials(b, range(6)) for b in BOATS.values()], 0)
    assert found / planted >= 0.9
    assert blamed / good <= 0.01


@pytest.mark.parametrize("name", SETTINGS)
def test_a_real_table_passes_the_verdict(name):
    found = lofted(name)
    checks = judge_loft(found.reading.table.offsets, found.moulded, found.suspects).checks
    assert [check.advice for check in checks if not check.passed] == []
