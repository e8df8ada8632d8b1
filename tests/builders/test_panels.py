from dataclasses import replace
from functools import cache

import numpy as np
import pytest
import shapely
import trimesh
from scipy.linalg import orthogonal_procrustes
from shapes import box, half_cylinder, patch_of, wigley
from shared_hulls import read_shared

from loftsman.analysis.upright.integrals import whole_volume
from loftsman.builders.forms import Forms
from loftsman.builders.panels.kit import make_panels
from loftsman.builders.panels.patterns import pattern
from loftsman.builders.panels.settings import PanelSettings
from loftsman.builders.panels.sheets import skin_sheets
from loftsman.core.errors import InputError
from loftsman.geometry.closing import close_hull
from loftsman.geometry.lofting.loft import loft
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


def kit_of(hull, **settings):
    built = developable(hull, PLY).hull
    return make_panels(Forms(built, 2e-4), PanelSettings(thickness="6 mm", **settings))


def panels(kit):
    return {part.name: part for part in kit.parts if part.kind == "panel"}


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
    side = next(sheet for sheet in skin_sheets(hull, PLY) if sheet.name == "Side")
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


def test_a_boxs_panels_are_cut_at_the_middle_of_their_thickness():
    sizes = {
        name: (np.ptp(np.reshape(part.shape.bounds, (2, 2)), axis=0).tolist(), part.quantity)
        for name, part in panels(kit_of(box(4, 2, 1))).items()
    }
    assert sizes == {
        "Bottom": (pytest.approx([3.994, 1.994]), 1),
        "Side": (pytest.approx([3.994, 0.997]), 2),
        "Bow transom": (pytest.approx([1.994, 0.997]), 1),
        "Transom": (pytest.approx([1.994, 0.997]), 1),
        "Deck": (pytest.approx([4, 2]), 1),
    }


def test_both_sides_of_a_seam_get_the_same_stitch_holes():
    cut = panels(kit_of(box(4, 2, 1), stitches="500 mm", allowance="10 mm"))
    assert np.ptp(cut["Side"].shape.bounds[::2]) == pytest.approx(4.014)

    def along_the_chine(part):
        centres = np.array([ring.centroid.coords[0] for ring in part.shape.interiors])
        return np.sort(centres[centres[:, 1] < 0.05, 0])

    assert along_the_chine(cut["Side"]) == pytest.approx(np.arange(0.25, 4, 0.5), abs=1e-6)
    assert along_the_chine(cut["Bottom"]) == pytest.approx(along_the_chine(cut["Side"]), abs=1e-6)


def test_the_tables_give_a_boxs_bevels_and_corners():
    kit = kit_of(replace(box(4, 2, 1), stations=(("1", 1.0), ("3", 3.0))))
    tables = {table.name: table.rows for table in kit.tables}
    assert {round(row[3], 6) for row in tables["Chine bevels"]} == {90}
    assert sum(row[:2] == ("Side", "corner") for row in tables["Plotting points"]) == 4


def test_ply_that_will_not_take_the_bend_fails_its_check():
    assert "Side: bend, as a share of the limit" in failed(
        kit_of(half_cylinder(6, 1), bend_radius="1.2 m")
    )
    assert not failed(kit_of(half_cylinder(6, 1), bend_radius="0.9 m"))


def test_a_round_hull_is_not_flattened_in_silence():
    kit = kit_of(wigley(3, 1, 0.5))
    assert "Side: greatest strain, %" in failed(kit)
    assert any("round in section" in note for note in kit.notes)


def test_ply_too_thick_for_the_boat_is_refused():
    with pytest.raises(InputError, match=r"panels\.thickness"):
        kit_of(box(0.2, 0.1, 0.05))


@cache
def real(name, scale):
    return loft(read_shared(name)).hull.mapped(scale)


REAL = pytest.mark.parametrize(
    ("name", "scale", "count"), [("chesapeake-sharpie.csv", 1, 4), ("sport-dory.csv", 8, 8)]
)


@REAL
def test_a_real_boat_gives_a_whole_kit(name, scale, count):
    kit = kit_of(real(name, scale))
    assert not failed(kit)
    assert len(panels(kit)) == count
    for part in panels(kit).values():
        body = trimesh.Trimesh(part.mesh.vertices, part.mesh.faces)
        assert body.is_volume
        assert body.volume == pytest.approx(part.shape.area * PLY, rel=0.04)


def test_the_sharpies_chine_is_the_same_length_on_both_panels():
    hull = developable(real("chesapeake-sharpie.csv", 1), PLY).hull
    sheets = skin_sheets(hull, PLY)
    bottom, side = (pattern(sheet, sheets, hull, PLY) for sheet in sheets[:2])
    chine = length(hull.rabbet(np.linspace(0, 1, 2000)))
    assert bottom.seam_with("Side") / 2 == pytest.approx(side.seam_with("Bottom"), rel=1e-4)
    assert side.seam_with("Bottom") == pytest.approx(chine, abs=3 * PLY)
