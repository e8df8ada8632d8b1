"""Moulds, backbone and transom, against closed forms and on real hulls."""

import json
from collections import Counter
from dataclasses import replace

import ezdxf
import numpy as np
import pytest
import shapely
import trimesh
from designs import run
from shapes import half_cylinder, patch_of, wigley
from shared_hulls import SETTINGS, shared_path

import loftsman
from loftsman.builders.common.framing.bevels import check_deduction
from loftsman.builders.common.framing.stem import BEARDING, MIDDLE, RABBET
from loftsman.builders.forms import Forms
from loftsman.builders.moulds.kit import make_moulds
from loftsman.builders.moulds.rabbet import lay_off
from loftsman.builders.moulds.settings import MouldSettings
from loftsman.builders.moulds.sizes import choose_mould_sizes, choose_skin_sizes
from loftsman.builders.moulds.transom import make_transom
from loftsman.core.errors import InputError
from loftsman.geometry.closing import Crowns, close_hull
from loftsman.geometry.inside.inner_skin import InnerSkin
from loftsman.geometry.kernel.solid import to_mesh, volume_and_centroid
from loftsman.pipeline.adapters import moulds_for
from loftsman.rules.scantlings.compare import apply_rules
from loftsman.rules.scantlings.settings import ScantlingSettings

BARE = {"inwale": [], "siding": "0 mm", "floors": [], "beams": [], "thickness": "20 mm"}
TAPER = 0.3  # of the cone's radius, for each unit of length


def cone():
    """Half a cone, whose skin runs in at the same angle all over."""

    def surface(u, v):
        radius = 0.5 + TAPER * 3 * u
        return 3 * u, radius * np.sin(np.pi / 2 * v), 2 - radius * np.cos(np.pi / 2 * v)

    return replace(close_hull([patch_of(surface, (1, 5), (1, 16))]), waterline=1.7)


def rules_for(hull):
    return apply_rules(hull, ScantlingSettings())


def kit_of(hull, seams=(), **keys):
    return make_moulds(Forms(hull, 2e-4), MouldSettings(**keys), rules_for(hull), seams=seams)


def parts_of(kit, kind):
    return [part for part in kit.parts if part.kind == kind]


def radii(points, centre=2.0):
    """Of those (y, z) points that lie below the centre."""
    below = points[points[:, 1] < centre - 0.01]
    return np.hypot(below[:, 0], below[:, 1] - centre)


def test_all_three_layers_are_deducted_square_to_the_skin():
    layers = {"planking": "30 mm", "ribs": "40 mm", "ribbands": "10 mm"}
    kit = kit_of(cone(), at=["2 m"], **layers, **BARE)
    (mould,) = parts_of(kit, "mould")
    radius = 0.5 + 2 * TAPER - 0.08 * np.hypot(1, TAPER)
    assert radii(shapely.get_coordinates(mould.shape)) == pytest.approx(radius, abs=1e-4)
    other_face = max(mould.marks, key=len)
    assert radii(other_face) == pytest.approx(radius - 0.02 * TAPER, abs=1e-4)
    assert mould.frame.origin == (2, 0, 0)
    assert np.cross(mould.frame.x, mould.frame.y)[0] == -1
    bevels = [row[5] for row in kit.tables[0].rows]
    assert bevels == pytest.approx([np.degrees(np.arctan(TAPER))] * len(bevels), abs=0.01)
    assert all(check.passed for check in kit.checks)


def test_deducting_in_the_stations_plane_fails_the_check():
    hull, deduction = cone(), 0.03
    inner = InnerSkin(hull, deduction)
    angles = np.linspace(0.1, 1.4, 9)

    def check(radius):
        points = np.column_stack(
            [0 * angles + 2, radius * np.sin(angles), 2 - radius * np.cos(angles)]
        )
        return check_deduction("", inner.skin, deduction, points)

    assert check(1.1 - deduction * np.hypot(1, TAPER)).passed
    assert not check(1.1 - deduction).passed


def test_toward_midships_the_mould_is_square_edged():
    kit = kit_of(cone(), at=["2 m"], planking="30 mm", toward="midships", **BARE)
    (mould,) = parts_of(kit, "mould")
    assert np.cross(mould.frame.x, mould.frame.y)[0] == 1
    assert volume_and_centroid(mould.solid)[0] == pytest.approx(mould.shape.area * 0.02, rel=1e-3)


def test_halves_and_hollows_keep_their_place_and_their_rim():
    keys = {"at": ["2 m"], "planking": "30 mm", **BARE}
    (whole,) = parts_of(kit_of(cone(), **keys), "mould")
    (half,) = parts_of(kit_of(cone(), halves=True, hollow="100 mm", **keys), "mould")
    assert (half.quantity, half.mirrored) == (2, True)
    assert shapely.Polygon(half.shape.exterior).area == pytest.approx(whole.shape.area / 2, 1e-5)
    assert half.shape.exterior.distance(half.shape.interiors[0]) == pytest.approx(0.1, abs=1e-3)
    assert half.mesh.vertices[:, 1].min() == pytest.approx(0, abs=1e-9)


def test_a_hollow_moulds_solid_has_the_hollow_that_is_cut():
    hull = half_cylinder(radius=3.0, waterline=2.0)
    (mould,) = parts_of(kit_of(hull, at=["3 m"], hollow="100 mm", **BARE), "mould")
    assert volume_and_centroid(mould.solid)[0] == pytest.approx(mould.shape.area * 0.02, rel=0.005)


def test_notches_for_ribbands_and_strongback_and_ticks_for_seams():
    hull, keys = half_cylinder(), {"at": ["3 m"], "planking": "30 mm", "datum": "1.5 m", **BARE}
    seam = np.array([[x, np.sin(0.7), 1 - np.cos(0.7)] for x in (0, 6)])
    board = kit_of(hull, [seam], strongback=[], **keys)
    let_in = {"ribband_notch": ["40 mm", "20 mm"], "ribband_count": 3}
    beam = kit_of(hull, strongback=["100 mm", "200 mm"], **let_in, **keys)
    (plain,), (notched,) = parts_of(board, "mould"), parts_of(beam, "mould")
    assert plain.shape.area == pytest.approx(np.pi * 0.97**2 / 2 + 0.5 * 1.94, rel=1e-4)
    assert plain.shape.area - notched.shape.area == pytest.approx(0.02 + 6 * 8e-4, rel=0.005)
    ticks = [
        m for m in plain.marks if np.allclose(np.arctan2(abs(m[:, 0]), 1 - m[:, 1]), 0.7, 1e-3)
    ]
    assert len(ticks) == 2
    assert parts_of(board, "building-board")[0].mesh.vertices[:, 2].min() == pytest.approx(1.5)
    assert parts_of(beam, "strongback")[0].mesh.vertices[:, 2].min() == pytest.approx(1.3)


def test_the_rabbet_of_a_v_bottom():
    slope = np.radians(30)
    skin = patch_of(lambda u, v: (4 * u, v, v * np.tan(slope)))
    hull = replace(close_hull([skin]), waterline=0.3)
    settings, rules = MouldSettings(planking="20 mm", siding="100 mm"), rules_for(hull)
    lines = lay_off(
        hull, choose_mould_sizes(hull, settings, choose_skin_sizes(settings, rules), rules)
    ).lines
    rabbet = np.array([0.05, 0.05 * np.tan(slope)])
    expected = {
        RABBET: rabbet,
        MIDDLE: rabbet + 0.02 * np.array([-np.sin(slope), np.cos(slope)]),
        BEARDING: rabbet + np.array([0, 0.02 / np.cos(slope)]),
    }
    for line, place in expected.items():
        assert np.abs(lines[line, :, 1:] - place).max() < 1e-5


def test_a_raked_transom_is_expanded_to_an_ellipse():
    def surface(u, v):
        z = 1 - np.cos(np.pi / 2 * v)
        return u * (4 + 0.75 * z), np.sin(np.pi / 2 * v), z

    hull = close_hull([patch_of(surface, (1, 5), (1, 16))])
    (transom,) = make_transom(hull, 1, 0.03, 0.02, None).parts
    # The faces are ellipses 1.25 times as tall as they are wide, one shifted up the other.
    shift = 0.02 * 0.75
    assert np.ptp(transom.shape.bounds[::2]) == pytest.approx(1.94, abs=2e-4)
    assert np.ptp(transom.shape.bounds[1::2]) == pytest.approx(0.97 * 1.25 + shift, abs=2e-4)
    points = transom.mesh.vertices
    assert np.hypot(points[:, 1], points[:, 2] - 1).max() == pytest.approx(0.97, abs=3e-4)
    frame = transom.frame
    assert np.cross(frame.x, frame.y) == pytest.approx([-0.8, 0, 0.6])
    assert frame.origin[0] - 0.75 * frame.origin[2] == pytest.approx(4)


def test_a_curved_transom_is_as_wide_as_its_arc():
    side = patch_of(lambda u, v: (4 * u, 1.0, v))
    hull = close_hull([side], crowns=Crowns(radii=(np.inf, 2.0)))
    kit = make_transom(hull, 1, 0.03, 0.02, None)
    (transom,) = kit.parts
    y = np.linspace(0, 0.97, 2001)
    arc = 2 * np.hypot(np.diff(y), np.diff(y**2 / 4)).sum()
    outer = min(
        np.abs(mark[:, 0]).max()
        for mark in transom.marks
        if np.ptp(mark[:, 1]) > 0.5 and mark[:, 0].any()
    )
    assert 2 * outer == pytest.approx(arc, abs=3e-4)
    assert trimesh.Trimesh(transom.mesh.vertices, transom.mesh.faces).is_volume
    assert transom.mesh.vertices[:, 0].max() == pytest.approx(4.25, abs=1e-3)
    assert all(check.passed for check in kit.checks)


def tapered_barge(rake=0.0, **crowns):
    """2 m wide at x = 0 and 1.2 m at the other end, with her sheer at z = 1."""
    side = patch_of(lambda u, v: (u * (4 + rake * v), 1 - 0.4 * u, v))
    return replace(close_hull([side], crowns=Crowns(**crowns)), waterline=0.4)


@pytest.mark.parametrize("keys", [{}, {"rake": 0.5}, {"radii": (np.inf, 3.0)}])
def test_transoms_are_crowned_to_the_curve_of_the_beams(keys):
    hull = tapered_barge(**keys)
    settings = {"at": ["2 m"], "planking": "30 mm", "transom": "1 mm", **BARE, "beams": ["2 m"]}
    kit = kit_of(hull, **settings)
    for transom, half in zip(parts_of(kit, "transom"), (1.0, 0.6), strict=True):
        _, y, z = transom.mesh.vertices[transom.mesh.vertices[:, 2] > 1.002].T
        assert z.max() == pytest.approx(1 + half**2 / 12, abs=6e-4)
        assert z == pytest.approx(1 + (half**2 - y**2) / 12, abs=3e-3)
    assert parts_of(kit, "beam-mould")[0].shape.bounds[3] == pytest.approx(1 / 12)
    assert parts_of(kit, "strongback")[0].mesh.vertices[:, 2].min() > 1 + 1 / 12
    assert sum("crowned to the beam mould" in note for note in kit.notes) == 2
    assert all(check.passed for check in kit.checks)
    with pytest.raises(InputError, match=r"moulds\.datum .* crown"):
        kit_of(hull, **settings, strongback=[], datum="1.05 m")


@pytest.mark.parametrize(("beams", "camber"), [([], None), (["2 m"], 0.0)])
def test_with_no_beams_or_flat_ones_a_transom_is_straight_across(beams, camber):
    hull, settings = tapered_barge(), MouldSettings(at=["2 m"], **(BARE | {"beams": beams}))
    kit = make_moulds(Forms(hull, 2e-4), settings, rules_for(hull), camber=camber)
    tops = [part.mesh.vertices[:, 2].max() for part in parts_of(kit, "transom")]
    assert tops == pytest.approx([1, 1], abs=1e-4)


@pytest.mark.parametrize("keys", [{}, {"halves": True, "hollow": "200 mm"}])
def test_every_level_on_a_mould_is_named_under_its_line_and_clear_of_the_rest(keys):
    hull, settings = cone(), MouldSettings(at=["2 m"], **BARE, **keys)
    waterlines = [1.2, 1.5, 1.7, 1.995]
    kit = make_moulds(Forms(hull, 2e-4), settings, rules_for(hull), waterlines=waterlines)
    (mould,) = parts_of(kit, "mould")
    levels = {"LWL": 1.7, "Sheer": 2, "WL 1.200 m": 1.2, "WL 1.500 m": 1.5, "WL 1.995 m": 1.995}
    assert [words.text for words in mould.labels[1:]] == list(levels)
    for words in mould.labels[1:]:
        assert 0.5 < (levels[words.text] - words.at[1]) / words.height < 1.5
    reaches = [np.array([0.8 * len(w.text), 1]) * w.height / 2 for w in mould.labels]
    boxes = [
        shapely.box(*(w.at - r), *(w.at + r)) for w, r in zip(mould.labels, reaches, strict=True)
    ]
    on_wood = shapely.union_all(boxes) & mould.shape
    assert on_wood.area == pytest.approx(shapely.area(boxes).sum())


def test_a_named_rule_gives_planking_ribs_and_spacing():
    hull = wigley(10, 2.5, 0.8, 0.5)
    rules = rules_for(hull)
    stock = {key: size.stock(rules.units) for key, size in rules.schedules["nevins"].sizes.items()}
    skin = choose_skin_sizes(MouldSettings(rule="nevins"), rules)
    assert (skin.planking, skin.ribs) == (stock["planking"], stock["frame_moulding"])
    assert skin.spacing == stock["frame_spacing"]
    assert choose_skin_sizes(MouldSettings(), rules, grown=0.006).deduction == 0.006

    kit = kit_of(cone(), at="frames", spacing="700 mm", **BARE)
    places = [part.frame.origin[0] for part in parts_of(kit, "mould")]
    assert places == pytest.approx([0.1, 0.8, 1.5, 2.2, 2.9])


@pytest.mark.parametrize(
    ("keys", "named"),
    [
        ({"at": ["9 m"]}, "moulds.at"),
        ({"at": ["2 m", "2.005 m"]}, "moulds.at"),
        ({"planking": "30 mm", "siding": "40 mm"}, "moulds.siding"),
        ({"datum": "2.01 m"}, "moulds.datum"),
        ({"at": "frames", "spacing": "1 mm"}, "moulds.spacing"),
        ({"at": ["2 m"], "floors": ["9 m"]}, "moulds.floors"),
    ],
)
def test_what_cannot_be_cut_is_refused_by_key(keys, named):
    with pytest.raises(InputError, match=named):
        kit_of(cone(), **(BARE | keys))


@pytest.mark.parametrize(
    ("table", "backbone"),
    [
        ("monsoon.csv", {"stem": 1, "keel": 1, "horn-timber": 1, "deadwood": 1, "transom": 1}),
        ("long-keel-yacht.csv", {"stem": 1, "keel": 1, "horn-timber": 1, "transom": 1}),
        ("block-island-boat.csv", {"stem": 2, "keel": 1}),
        ("fran-canoe.md", {"stem": 2, "keel": 1}),
    ],
)
def test_real_hulls_give_complete_sets(table, backbone):
    keys = {f"offsets.{key}": value for key, value in SETTINGS[table].items()} | {"moulds": {}}
    if "canoe" in table:
        keys |= {"offsets.to": "inside", "moulds.planking": "6 mm"}
    path = shared_path(table)
    boat = loftsman.load(path.with_suffix(".toml") if table == "monsoon.csv" else path, keys)
    kit = moulds_for(boat, Forms(boat.hull, boat.hull.length / 20000))
    assert [check.name for check in kit.checks if not check.passed] == []
    counts = Counter(part.kind for part in kit.parts)
    assert {kind: counts[kind] for kind in backbone} == backbone
    assert counts["mould"] == counts["floor"] == counts["deck-beam"] == len(boat.hull.stations) - 2
    for part in kit.parts:
        assert part.shape.is_valid, part.name
        if part.kind == "mould":
            assert volume_and_centroid(part.solid)[0] == pytest.approx(
                part.mesh.volume, rel=0.01
            ), part.name
        elif part.solid is not None:
            # The kernel's integrator is coarse on long faceted strips, so its mesh is measured.
            volume = to_mesh(part.solid, part.thickness / 50).volume
            assert volume == pytest.approx(part.mesh.volume, rel=0.01), part.name


def test_a_build_writes_each_mould_where_its_frame_says(box_design):
    keys = ["moulds.planking=25 mm", 'moulds.at=["1.5 m"]', "moulds.inwale=[]"]
    options = [word for key in keys for word in ("--set", key)]
    folder = box_design.parent / "out"
    assert run("build", box_design, "-o", folder, "--only", "moulds", *options).exit_code == 0
    parts = json.loads((folder / "build.json").read_text(encoding="utf-8"))["parts"]
    (mould,) = (part for part in parts if part["kind"] == "mould")
    (outline,) = ezdxf.readfile(folder / mould["files"]["dxf"]).query('*[layer=="CUT"]')
    frame = mould["frame"]
    points = frame["origin"] + np.array(outline.get_points("xy")) @ [frame["x"], frame["y"]]
    assert points.min(axis=0) == pytest.approx([1500, -975, 25], abs=0.01)
    assert (folder / "moulds/set-up.png").is_file()
