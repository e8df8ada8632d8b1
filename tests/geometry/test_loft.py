"""The loft against shapes that are known exactly."""

import re
from dataclasses import replace

import numpy as np
import pytest
import trimesh
from boats import BOATS, FOOT, INCH, LENGTH, as_lines, scan, tabulate
from designs import ROOT
from scipy.integrate import dblquad
from shapes import box_offsets, cylinder_offsets, grid_offsets, wigley_breadth, wigley_offsets

import loftsman
from loftsman.analysis.upright.hydrostatics import at_waterline
from loftsman.core.errors import InputError
from loftsman.geometry.kernel import solid
from loftsman.geometry.kernel.split import split_into_slabs
from loftsman.geometry.lofting.curves import Edge, Projection
from loftsman.geometry.lofting.loft import loft
from loftsman.geometry.meshes.triangulation import triangulate
from loftsman.geometry.nearest import nearest_points
from loftsman.offsets.model import Ends, Line, Offsets, Point, Role, Station
from loftsman.offsets.text.notation import Notation


def afloat(offsets, **options):
    return at_waterline(loft(offsets, **options).hull, offsets.waterline, 1000.0)


def whole_volume(hull):
    return solid.volume_and_centroid(solid.make_solid(hull))[0]


def without_edges(offsets):
    stations = [
        replace(s, points=tuple(p for p in s.points if p.line.role is Role.WATERLINE))
        for s in offsets.stations
    ]
    return replace(offsets, stations=tuple(stations))


def from_lines(positions, waterline, **lines):
    """A table of (half-breadth, height) for each line, lowest first; None for an empty cell."""
    roles = [Role.RABBET, *[Role.CHINE] * (len(lines) - 2), Role.SHEER]
    stations = [
        Station(
            str(index),
            x,
            tuple(
                Point(Line(name, role), x, *cells[index])
                for (name, cells), role in zip(lines.items(), roles, strict=True)
                if cells[index] is not None
            ),
        )
        for index, x in enumerate(positions)
    ]
    return Offsets("lines", tuple(stations), "low-x", waterline)


BOXES = {
    "grid": box_offsets(),
    "bare grid": without_edges(box_offsets()),
    "two stations": box_offsets(stations=2, waterlines=2),
    "lines": from_lines([0, 2, 4], 0.4, keel=[(0, 0)] * 3, chine=[(1, 0)] * 3, sheer=[(1, 1)] * 3),
}


@pytest.mark.parametrize("table", BOXES)
def test_a_box_is_exact(table):
    found = afloat(BOXES[table])
    expected = {"volume": 3.2, "lcb": 2, "vcb": 0.2, "waterplane_area": 8, "wetted_area": 12.8}
    for name, value in (expected | {"bm_t": 2**2 / (12 * 0.4)}).items():
        assert getattr(found, name) == pytest.approx(value, rel=1e-9), name


@pytest.mark.parametrize("prepare", [lambda table: table, without_edges], ids=["edges", "bare"])
def test_a_wigley_hull_is_not_blurred(prepare):
    length, beam, draught = 10, 1, 0.625

    def area(z, x):
        by_x = (wigley_breadth(x + 1e-6, z) - wigley_breadth(x - 1e-6, z)) / 2e-6
        by_z = (wigley_breadth(x, z + 1e-6) - wigley_breadth(x, z - 1e-6)) / 2e-6
        return 2 * np.sqrt(1 + by_x**2 + by_z**2)

    found = afloat(prepare(wigley_offsets()))
    assert found.volume == pytest.approx(4 / 9 * length * beam * draught, rel=5e-4)
    assert found.waterplane_area == pytest.approx(2 / 3 * length * beam, rel=5e-4)
    assert found.bm_t == pytest.approx(3 / 35 * beam**2 / draught, rel=2e-3)
    assert found.bm_l == pytest.approx(3 / 40 * length**2 / draught, rel=2e-3)
    wetted = dblquad(area, 0, length, 0, draught, epsabs=1e-5)[0]
    assert found.wetted_area == pytest.approx(wetted, rel=2e-3)


def test_tumblehome_is_kept():
    lofted = loft(cylinder_offsets(depth=1.5, waterlines=13))
    angles = np.radians(np.linspace(60, 118, 30))
    circle = np.column_stack([3 + 0 * angles, np.sin(angles), 1 - np.cos(angles)])
    assert np.abs(nearest_points(lofted.hull.sides, circle).distances).max() < 1e-3
    assert not lofted.suspects


def placed(offsets, scale, shift):
    def point(p):
        y, z = (None if v is None else v * abs(scale) + s for v, s in ((p.y, 0), (p.z, shift)))
        level = p.line.level
        if level is not None:
            level = level * abs(scale) + shift * (p.line.role is not Role.BUTTOCK)
        line, cells = (
            replace(p.line, level=level),
            [replace(c, value=c.value * abs(scale)) for c in p.cells],
        )
        return Point(line, p.x * scale + shift, y, z, tuple(cells))

    class Scaled(Notation):
        resolution = offsets.notation.resolution * abs(scale)

    stations = [
        Station(s.name, s.x * scale + shift, tuple(map(point, s.points))) for s in offsets.stations
    ]
    return replace(
        offsets,
        stations=tuple(sorted(stations, key=lambda station: station.x)),
        bow="low-x" if scale > 0 else "high-x",
        waterline=offsets.waterline * abs(scale) + shift,
        empty_levels=(),
        notation=Scaled(**vars(offsets.notation)),
    )


@pytest.mark.parametrize(("scale", "shift"), [(1 / 12, 0), (37, 0), (1, -123.4), (-1, 5)])
def test_a_table_may_be_scaled_shifted_or_turned(scale, shift):
    from designs import MONSOON

    offsets = loftsman.load(MONSOON).offsets
    first, second = afloat(offsets), afloat(placed(offsets, scale, shift))
    assert second.volume == pytest.approx(first.volume * abs(scale) ** 3, rel=1e-7)
    assert second.wetted_area == pytest.approx(first.wetted_area * scale**2, rel=1e-7)
    assert second.lcb - shift == pytest.approx(first.lcb * scale, rel=1e-7)


# Each kind of table, and how closely it can be expected to fix the volume.
TABLES = {
    "exact": (tabulate, 0.002),
    "to the nearest eighth": (lambda boat: tabulate(boat, step=INCH / 8), 0.003),
    "seven stations": (lambda boat: tabulate(boat, 7, FOOT, 2, step=INCH / 8), 0.006),
    "longitudinal lines": (as_lines, 0.003),
    "zeros and no edges": (lambda b: tabulate(b, 21, buttocks=0, edges=False, zeros=True), 0.01),
}


@pytest.mark.parametrize("table", TABLES)
@pytest.mark.parametrize("name", BOATS)
def test_every_kind_of_table_gives_the_boat(name, table):
    boat, (make, tolerance) = BOATS[name], TABLES[table]
    lofted = loft(make(boat))
    assert at_waterline(lofted.hull, boat.waterline, 1000).volume == pytest.approx(
        boat.volume, rel=tolerance
    )
    assert (
        np.median(np.abs(nearest_points(lofted.hull.sides, scan(boat, 500)).distances)) < 0.1 * INCH
    )
    assert not lofted.suspects
    mesh = triangulate(lofted.hull)
    assert trimesh.Trimesh(mesh.vertices, mesh.faces).is_volume
    assert whole_volume(lofted.hull) == pytest.approx(mesh.volume, rel=1e-3)


@pytest.mark.parametrize("name", BOATS)
def test_a_scan_gives_the_boat(name, tmp_path):
    boat, path = BOATS[name], tmp_path / "scan.txt"
    np.savetxt(path, scan(boat, 20_000, noise=0.001), fmt="%.4f", header="x y z", comments="")
    lofted = loftsman.load(path, {"offsets.units": "m", "offsets.waterline": boat.waterline})
    assert lofted.hydrostatics().volume == pytest.approx(boat.volume, rel=0.005)
    assert lofted.hull.length == pytest.approx(LENGTH, rel=0.005)


def test_a_chine_stays_sharp_and_its_panels_straight():
    x = np.linspace(0, 6, 7)
    chine, sheer = 0.8 * np.sin(x / 2.6), np.sin(x / 2.6)
    table = from_lines(
        x,
        0.3,
        keel=[(0, 0)] * 7,
        chine=[(y, 0.25) for y in chine],
        sheer=[(y, 1) for y in sheer],
    )
    hull = loft(table).hull
    bottom = np.column_stack([x, chine / 2, 0 * x + 0.125])
    side = np.column_stack([x, (chine + sheer) / 2, 0 * x + 0.625])
    assert len(hull.strakes) == 2
    assert np.abs(nearest_points(hull.sides, np.vstack([bottom, side])).distances).max() < 3e-4


def test_a_chine_that_stops_short_runs_out_on_the_stem():
    table = from_lines(
        [0, 1, 2, 3, 4, 5],
        0.3,
        keel=[None, (0, 0.25), (0, 0.05), (0, 0), (0, 0), (0, 0.05)],
        chine=[None, (0.2, 0.5), (0.55, 0.35), (0.72, 0.27), (0.78, 0.25), (0.75, 0.27)],
        sheer=[(0, 1.1), (0.5, 1.0), (0.8, 0.93), (0.94, 0.89), (0.97, 0.88), (0.9, 0.9)],
    )
    hull = loft(table).hull
    x, y, _ = hull.chines[0](0.0)
    assert 0.3 < x < 0.8
    assert y == 0
    assert whole_volume(hull) == pytest.approx(triangulate(hull).volume, rel=1e-3)


def test_a_twisted_panel_is_straight_at_its_stations():
    x = np.linspace(0, 6, 7)
    chine, sheer = 0.05 + 0.7 * np.sin(x / 2.6) ** 2, 0.05 + np.sin(x / 2.6)
    table = from_lines(x, 0.3, chine=[(y, 0) for y in chine], sheer=[(y, 1) for y in sheer])
    hull = loft(replace(table, ends=Ends(stem_rake=np.radians(35)))).hull
    middles = np.column_stack([x, (chine + sheer) / 2, 0 * x + 0.5])[2:]
    assert np.abs(nearest_points(hull.sides, middles).distances).max() < 5e-4


def test_a_v_bottom_may_flatten_at_the_transom():
    table = from_lines(
        [0, 2, 4],
        0.3,
        keel=[(0, 0)] * 3,
        chine=[(0, 0.5), (0.7, 0.15), (0.8, 0)],
        sheer=[(0, 1), (0.9, 1), (0.9, 1)],
    )
    hull = loft(table).hull
    mesh = triangulate(hull)
    body = trimesh.Trimesh(mesh.vertices.astype(np.float32), mesh.faces)
    assert body.is_volume
    assert body.area_faces.min() > 0
    assert whole_volume(hull) == pytest.approx(body.volume, rel=1e-3)


def test_raked_ends_swing_about_the_sheer():
    table = replace(
        box_offsets(), ends=Ends(stem_rake=np.radians(30), transom_rake=np.radians(-10))
    )
    cut_away = np.tan(np.radians([30, -10])).sum() / 2
    assert whole_volume(loft(table).hull) == pytest.approx(2 * (4 - cut_away), rel=1e-7)


def test_a_curved_transom_and_a_cambered_deck_add_their_segments():
    table = replace(box_offsets(), ends=Ends(transom_radius=5.0))
    assert whole_volume(loft(table).hull) == pytest.approx(8 + 2 / 3 * 2 * 0.1, rel=1e-6)
    assert whole_volume(loft(box_offsets(), camber=0.05).hull) == pytest.approx(
        8 + 4 * 2 / 3 * 2 * 0.1, rel=1e-6
    )


def test_a_box_to_the_inside_grows_on_every_side_but_the_top():
    hull = loft(replace(box_offsets(), planking=0.05)).hull
    assert whole_volume(hull) == pytest.approx(4.1 * 2.1 * 1.05, rel=1e-7)


@pytest.mark.parametrize("name", BOATS)
def test_planking_grows_square_to_the_skin(name):
    table = tabulate(BOATS[name])
    inside, outside = loft(table).hull, loft(replace(table, planking=INCH)).hull
    shares = np.linspace(0.08, 0.92, 25)
    # Not where the sides all but touch: there the planking is cut off blunt, short of a spike.
    points = inside.strakes[0].grid(shares, shares).reshape(-1, 3)
    points = points[points[:, 1] > 4 * INCH]
    assert nearest_points(outside.sides, points).distances == pytest.approx(-INCH, rel=0.02)
    assert whole_volume(outside) == pytest.approx(triangulate(outside).volume, rel=1e-3)


def ship(swelling):
    def breadth(x, z):
        return np.maximum(
            wigley_breadth(x, z, 10, 2, 1), swelling(x) * np.sin(np.pi * min(z / 0.6, 1))
        )

    return grid_offsets(breadth, np.linspace(0, 10, 41), np.linspace(0, 1.5, 16), 1.0)


def test_a_bulbous_bow_is_refused_by_name():
    with pytest.raises(InputError, match="bulbous bow"):
        loft(ship(lambda x: 0.45 * np.sqrt(max(1 - ((x - 0.7) / 0.71) ** 2, 0))))


def test_a_multihull_is_refused_by_name():
    line, section = Line("points", Role.SKIN), [(1, 1), (1.1, 0.4), (1.5, 0), (1.9, 0.4), (2, 1)]
    stations = [
        Station(str(x), x, tuple(Point(line, x, y, z) for y, z in section)) for x in range(6)
    ]
    with pytest.raises(InputError, match="multihull"):
        loft(Offsets("cat", tuple(stations), "low-x"))


def test_lines_that_cross_are_refused_by_station():
    heights = [0.3, 0.6, 1.2, 1.5, 1.2, 0.6, 0.3]
    table = from_lines(
        range(7), 0.2, keel=[(0, 0)] * 7, chine=[(1, z) for z in heights], sheer=[(1, 1)] * 7
    )
    with pytest.raises(InputError, match="near station 3"):
        loft(table)


def test_a_stem_given_only_at_its_head_stands_out_no_further(tmp_path):
    (table,) = re.findall(r"```csv\n(.*?)```", (ROOT / "docs/tutorial.md").read_text(), re.DOTALL)
    (tmp_path / "dinghy.csv").write_text(table)
    boat = loftsman.load(tmp_path / "dinghy.csv")
    assert boat.hull.length == pytest.approx(12 * FOOT, abs=INCH / 32)
    assert any("only at the sheer" in note for note in boat.assumptions)


KEELBOAT = ROOT / "tests/data/keelboat.csv"


def test_a_keel_that_rises_to_the_counter_does_not_fold_at_its_sternpost():
    hull = loftsman.load(KEELBOAT).hull
    shares = np.linspace(0.02, 0.98, 400)
    assert hull.keel.normal_grid(shares, shares[::40])[..., 1].min() > 0
    pieces = split_into_slabs(solid.make_solid(hull), 2, np.linspace(0.15, 1.95, 13).tolist())
    volumes = [solid.volume_and_centroid(piece)[0] for slab in pieces for piece in slab]
    assert sum(volumes) == pytest.approx(triangulate(hull).volume, rel=1e-3)


def test_a_line_at_the_wrong_level_is_named_and_blames_no_other(tmp_path):
    path = tmp_path / "slip.csv"
    path.write_text(KEELBOAT.read_text().replace("Buttock 24in", "Buttock 18in"))
    right, wrong = loftsman.load(KEELBOAT), loftsman.load(path)
    blamed = {s.cell.line for s in wrong.loft.suspects} - {s.cell.line for s in right.loft.suspects}
    assert blamed == {"Buttock 18in"}
    assert any("'Buttock 18in' disagrees" in note for note in wrong.assumptions)
    assert wrong.hydrostatics().volume == pytest.approx(right.hydrostatics().volume, rel=2e-3)


def test_a_rake_that_passes_the_next_station_is_refused_by_key():
    with pytest.raises(InputError, match=r"offsets\.transom_rake: 78° swings .* past station 8"):
        loftsman.load(KEELBOAT, {"offsets.transom_rake": 78})


def test_a_waterline_in_the_wrong_unit_is_queried():
    boat = loftsman.load(KEELBOAT, {"offsets.waterline": "0-0-4"})
    assert any("barely above her keel" in note for note in boat.assumptions)


def test_a_sheer_with_no_height_at_an_end_is_queried(tmp_path):
    path = tmp_path / "short.csv"
    path.write_text(KEELBOAT.read_text().replace("5-10-3,5-11-4,6-1-0", "5-11-4,6-1-0,"))
    assert any("no height at station Transom" in note for note in loftsman.load(path).assumptions)


def test_an_edge_that_doubles_back_is_refused_by_place():
    edge = Edge((np.array([[0, 0, 0], [0.3, 0, 0], [0.2, 0, 0.1], [1, 0, 0.1]]),))
    with pytest.raises(InputError, match="doubles back, 30% of the way aft"):
        edge.curve(Projection())
