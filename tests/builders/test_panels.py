import numpy as np
import pytest
import shapely
from fleet.scoring import commission, lofted
from plywood import PLAIN, by_name, failures, kit_for, sides_of, structure_for
from scipy.linalg import orthogonal_procrustes
from shapes import box, half_cylinder, patch_of, wigley
from shared_hulls import read_shared

from loftsman.analysis.upright.integrals import whole_volume
from loftsman.builders.panels.sheets import skin_sheets
from loftsman.core.errors import InputError
from loftsman.geometry.closing import close_hull
from loftsman.geometry.lofting.loft import loft
from loftsman.geometry.meshes.slices import section_at
from loftsman.geometry.nearest import _parameters, _seeds, nearest_points
from loftsman.geometry.plywood import flattening
from loftsman.geometry.plywood.developable import developable
from loftsman.geometry.plywood.flattening import flatten
from loftsman.geometry.plywood.rulings import true_rulings

PLY = 0.006


def curved(surface, spans=(16, 4)):
    return patch_of(surface, degrees=(3, 3), spans=spans)


def length(line):
    return np.linalg.norm(np.diff(line, axis=0), axis=1).sum()


def failed(kit):
    return [check.name for check in kit.checks if not check.passed]


def oblique(u, v):
    """A cylinder whose rulings lean aft, seen between edges whose stations are not rulings."""
    foot = 1 + 4 * u - 0.6 * v
    return foot + 0.6 * v, 1.2 - 0.1 * (foot - 3) ** 2 + 0.2 * v, 0.7 * v


def straight_between_edges(surface):
    def straight(u, v):
        return tuple(
            a + v * (b - a) for a, b in zip(surface(u, 0 * v), surface(u, 0 * v + 1), strict=True)
        )

    return curved(straight)


def test_a_cylinder_develops_to_its_closed_form():
    # Cut off on a slant at the top, so that its flat edge is a sine curve.
    flat = flatten(
        curved(lambda u, v: (-2 * np.cos(2 * u), 2 * np.sin(2 * u), v * (2 + np.cos(2 * u))))
    )
    angles = np.linspace(0, 2, 20001)
    assert shapely.Polygon(flat.outline).area == pytest.approx(2 * (4 + np.sin(2)), rel=1e-4)
    assert length(flat.edge("lower")) == pytest.approx(4, rel=1e-4)
    sine = length(np.column_stack([2 * angles, np.cos(angles)]))
    assert length(flat.edge("upper")) == pytest.approx(sine, rel=1e-4)


def test_a_cone_develops_to_a_sector_of_a_ring():
    # Slant heights 2.5 and 5 from the apex; radius is 0.6 of that, so 2 radians unroll to 1.2.
    flat = flatten(
        curved(lambda u, v: (-1.5 * (1 + v) * np.cos(2 * u), 1.5 * (1 + v) * np.sin(2 * u), 2 * v))
    )
    assert shapely.Polygon(flat.outline).area == pytest.approx(0.6 * (25 - 6.25), rel=1e-4)
    for side, radius in (("lower", 2.5), ("upper", 5)):
        edge = flat.edge(side)
        assert length(edge) == pytest.approx(1.2 * radius, rel=1e-4)
        assert np.hypot(*(edge[-1] - edge[0])) == pytest.approx(2 * radius * np.sin(0.6), rel=1e-4)


@pytest.mark.parametrize("spans", [(12, 3), (48, 12)])
def test_a_twisted_strip_strains_as_theory_says_whatever_the_knots(spans, monkeypatch):
    """With its edges held to their length, its middle is crushed by (twist x width)² / 8."""
    monkeypatch.setattr(flattening, "FEWEST_SPANS", spans)
    twist, width = 0.3, 0.4
    strip = curved(
        lambda u, v: (
            5 * u,
            (v - 0.5) * width * np.sin(1.5 * u),
            (v - 0.5) * width * np.cos(1.5 * u),
        ),
        (6, 1),
    )
    middle = flatten(strip).strains(np.array([0.5]), np.array([0.5]))
    assert middle[0, 0] == pytest.approx((twist * width) ** 2 / 8, rel=0.02)


def test_true_rulings_are_found_where_they_lean():
    rulings = true_rulings(straight_between_edges(oblique))
    assert np.diff(rulings.ends, axis=1)[:, 0] == pytest.approx(
        np.tile([0.6, 0.2, 0.7], (len(rulings.ends), 1)), abs=0.01
    )
    assert np.degrees(rulings.twist) < 0.1


def test_the_hull_follows_the_ply_and_not_the_straight_sections():
    table = close_hull([straight_between_edges(oblique)])
    built = developable(table, PLY)
    shares = np.linspace(0.02, 0.98, 15)
    true = np.stack(oblique(*np.meshgrid(shares, shares)), axis=-1).reshape(-1, 3)
    # A parabola of 0.1 x² sags 0.1 x 0.3² under a chord 0.6 long.
    assert built.departures[0] == pytest.approx(0.009, rel=0.15)
    assert np.abs(nearest_points(built.hull.strakes, true).distances).max() < 1e-4
    assert whole_volume(built.hull) - whole_volume(table) == pytest.approx(
        2 * 4 * 0.7 * 0.006, rel=0.02
    )


def test_a_flat_panel_bent_back_along_its_rulings_lands_on_the_hull():
    """Fold the flat strip of triangles at each joint, by the angle that the hull turns there."""
    hull = developable(close_hull([straight_between_edges(oblique)]), PLY).hull
    side = next(sheet for sheet in skin_sheets(hull, PLY, PLY) if sheet.name == "Side")
    (piece,) = side.pieces
    zigzag = side.rulings.ends.reshape(-1, 3)
    seeds = _seeds(piece.surface)
    u, v = _parameters(piece.surface, zigzag, seeds.parameters[seeds.tree.query(zigzag)[1]])
    true, flat = piece.surface.at(u, v), piece.at(u, v) @ [1, 1j]

    def frame(a, b, c):
        along = (b - a) / np.linalg.norm(b - a)
        normal = np.cross(along, c - a) / np.linalg.norm(np.cross(along, c - a))
        return np.array([along, np.cross(normal, along), normal])

    bent = [np.array([p.real, p.imag, 0.0]) for p in flat[:3]]
    for i in range(3, len(flat)):
        _, back, up = frame(true[i - 2], true[i - 1], true[i - 3]) @ (true[i] - true[i - 2])
        fold = np.arctan2(up, back)
        step = (
            (flat[i] - flat[i - 2]) / (flat[i - 1] - flat[i - 2]) * abs(flat[i - 1] - flat[i - 2])
        )
        local = [step.real, abs(step.imag) * np.cos(fold), abs(step.imag) * np.sin(fold)]
        bent.append(bent[-2] + local @ frame(bent[-2], bent[-1], bent[-3]))
    bent, true = np.array(bent) - np.mean(bent, axis=0), true - true.mean(axis=0)
    assert len(bent) > 150
    assert np.abs(bent @ orthogonal_procrustes(bent, true)[0] - true).max() < 5e-4


def test_on_chine_logs_the_bottom_laps_the_sides_and_they_lap_the_transoms():
    parts = by_name(kit_for(box(4, 2, 1), cockpit=[]))
    skin = {n: (sides_of(p), p.quantity) for n, p in parts.items() if p.kind in ("panel", "deck")}
    assert skin == {
        "Bottom": (pytest.approx([4, 2]), 1),
        "Side": (pytest.approx([4, 0.994]), 2),
        "Bow transom": (pytest.approx([1.988, 0.994]), 1),
        "Transom": (pytest.approx([1.988, 0.994]), 1),
        "Deck": (pytest.approx([4, 2], abs=1e-3), 1),
    }


def test_in_stitch_and_glue_inner_corners_meet_and_a_fillet_fills_the_rest():
    parts = by_name(kit_for(box(4, 2, 1), method="stitch-and-glue", **PLAIN))
    assert sides_of(parts["Bottom"]) == pytest.approx([4, 1.988], abs=3e-4)
    assert sides_of(parts["Side"]) == pytest.approx([4, 0.994], abs=3e-4)
    assert not {"Kelson", "Chine log", "Stem"} & set(parts)
    section = section_at(parts["Chine fillet"].mesh, 0, 2.0)
    assert section.contains(shapely.MultiPoint([(0.997, 0.003), (0.99, 0.01)]))


def test_ply_is_drawn_as_thick_as_it_measures():
    side = by_name(kit_for(box(4, 2, 1), measured="5.4 mm", **PLAIN))["Side"]
    assert np.ptp(side.mesh.vertices[:, 1]) == pytest.approx(0.0054)


def test_both_sides_of_a_seam_get_the_same_stitch_holes():
    cut = by_name(kit_for(box(4, 2, 1), stitches="500 mm", allowance="10 mm", **PLAIN))
    assert sides_of(cut["Side"])[0] == pytest.approx(4.02)

    def along_the_chine(part):
        centres = np.array([ring.centroid.coords[0] for ring in part.shape.interiors])
        return np.sort(centres[centres[:, 1] < 0.05, 0])

    assert along_the_chine(cut["Side"]) == pytest.approx(np.arange(0.25, 4, 0.5), abs=1e-5)
    assert along_the_chine(cut["Bottom"]) == pytest.approx(along_the_chine(cut["Side"]), abs=1e-5)


def test_a_panel_bears_the_name_of_what_lands_on_it_and_where():
    frames = {"at": ["1.45 m"], "thickness": "12 mm", "toward": "midships"}
    side = by_name(kit_for(box(4, 2, 1), frames=frames))["Side"]
    names = {label.text: label.at for label in side.labels}
    assert {"Side", "Frame 1", "Chine log", "Inwale"} <= set(names)
    assert 1.45 < names["Frame 1"][0] < 1.6
    drawn = shapely.MultiLineString(side.marks) & shapely.LineString([(1, 0.5), (2, 0.5)])
    assert sorted(shapely.get_coordinates(drawn)[:, 0]) == pytest.approx([1.45, 1.462], abs=5e-4)


def test_the_tables_give_a_boxs_bevels_and_corners():
    tables = {table.name: table.rows for table in kit_for(box(4, 2, 1), **PLAIN).tables}
    assert {round(row[3], 6) for row in tables["Chine bevels"]} == {90}
    assert {round(row[3], 6) for row in tables["Stringer bevels"]} == {0}
    assert sum(row[:2] == ("Side", "corner") for row in tables["Plotting points"]) == 4


def test_ply_that_will_not_take_the_bend_fails_its_check():
    name = "Side: bend, as a share of the limit"
    assert name in failed(kit_for(half_cylinder(6, 1), bend_radius="1.2 m", **PLAIN))
    assert not failed(kit_for(half_cylinder(6, 1), bend_radius="0.9 m", **PLAIN))


def test_a_round_hull_is_not_flattened_in_silence():
    kit = kit_for(wigley(3, 1, 0.5), **PLAIN)
    assert "Side: greatest strain, %" in failed(kit)
    assert any("round in section" in note for note in kit.notes)


def test_ply_too_thick_for_the_boat_is_refused():
    with pytest.raises(InputError, match=r"panels\.thickness"):
        kit_for(box(0.2, 0.1, 0.05))


@pytest.mark.parametrize("method", ["chine-logs", "stitch-and-glue"])
def test_the_dory_goes_together(method):
    hull = loft(read_shared("sport-dory.csv")).hull.mapped(8)
    structure = structure_for(hull, method=method, deck=False)
    assert failures(structure) == []
    logs = sum(piece.kind == "chine-log" for piece in structure.pieces)
    assert logs == (5 if method == "chine-logs" else 0)


@pytest.mark.parametrize(
    ("seed", "keys"),
    [
        (9, {}),
        (14, {"method": "stitch-and-glue", "deck": False}),
        (16, {}),
        (20, {"method": "stitch-and-glue"}),
        (30, {"deck": False}),
    ],
)
def test_chine_boats_of_the_fleet_go_together(seed, keys):
    hull = lofted(commission(seed)[1]).hull
    assert failures(structure_for(hull, f"{hull.length / 0.9:.1f} mm", **keys)) == []
