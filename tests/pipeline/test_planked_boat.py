"""Real boats, planked: every check passes, and the written files say what a builder needs."""

import json
import re
from collections import Counter
from itertools import pairwise

import numpy as np
import pytest
import shapely
import trimesh
from designs import ROOT
from planked import Planked
from shared_hulls import SETTINGS, shared_path

import loftsman
from loftsman.core.units import INCH
from loftsman.geometry.meshes.mesh import Mesh
from loftsman.geometry.meshes.slices import section_at
from loftsman.studies.weights.ballast import ballast_of
from loftsman.studies.weights.layouts import planked_layout
from loftsman.weighing import loading_of


def in_memory(boat):
    return Planked(planked_layout(boat), ballast_of(boat) if boat.design.keel else None)


@pytest.fixture(scope="module")
def dinghy(tmp_path_factory):
    """The tutorial's, built as it says."""
    folder, page = tmp_path_factory.mktemp("dinghy"), (ROOT / "docs/tutorial.md").read_text("utf-8")
    (folder / "dinghy.csv").write_text(re.search(r"```csv\n(.*?)```", page, re.DOTALL)[1])
    (folder / "boat.toml").write_text(re.findall(r"```toml\n(.*?)```", page, re.DOTALL)[-1])
    boat = loftsman.load(folder / "boat.toml")
    built = loftsman.build(boat, folder / "out")
    return boat, built, json.loads((built.folder / "build.json").read_text("utf-8"))


def test_the_dinghy_passes_and_every_part_of_her_is_a_solid_in_one_step(dinghy):
    _, built, manifest = dinghy
    assert [check.name for check in built.checks if not check.passed] == []
    afloat = [part for part in manifest["parts"] if part["role"] == "boat"]
    kinds = {part["kind"] for part in afloat}
    assert {
        "stem",
        "apron",
        "keel",
        "hog",
        "transom",
        "transom-knee",
        "rib",
        "floor",
        "inwale",
        "thwart",
        "plank",
    } <= kinds
    assert not kinds & {"deck", "deck-beam"}
    stepped = Counter(name for step in manifest["steps"] for name in step["parts"])
    for part in afloat:
        assert {"stl", "step"} <= set(part["files"])
        assert stepped[part["name"]] == 1
    bought = {each["name"] for each in manifest["materials"]}
    assert {"Cedar", "Oak", "Copper nails, with roves"} <= bought
    for name in (
        "moulds/set-up-plan.pdf",
        "moulds/fastenings.csv",
        "planks/lining-off-plan.pdf",
        "planks/lap-bevels.csv",
        "boat.step",
    ):
        assert name in built.files


def test_her_garboard_and_her_laps_as_their_files_have_them(dinghy):
    _, built, manifest = dinghy

    def section(name, x):
        (part,) = (part for part in manifest["parts"] if part["name"] == name)
        mesh = trimesh.load_mesh(built.folder / part["files"]["stl"])
        return shapely.union_all(section_at(Mesh(mesh.vertices / 1000, mesh.faces), 0, x))

    thickness = 3 / 8 * INCH
    for x in (1.0, 1.9, 3.0):
        planks = [section(f"Plank {number}", x) for number in range(1, 9)]
        assert (planks[0].boundary & section("Hog", x).buffer(2e-4)).length > 2 * thickness
        for lower, upper in pairwise(planks):
            assert (lower.boundary & upper.buffer(2e-4)).length > 1.85 * thickness
            # Nothing of it is thinner than a third of the plank.
            assert (
                lower - lower.buffer(-thickness / 6.1).buffer(thickness, join_style="mitre")
            ).is_empty
    assert {part["thickness"] for part in manifest["parts"] if part["kind"] == "plank"} == {
        thickness
    }


def test_she_is_weighed_from_her_parts(dinghy):
    boat, built, _ = dinghy
    parts = built.whole.assembly.in_role("boat")
    mass = sum(p.quantity * p.mesh.volume * (370 if p.kind == "plank" else 760) for p in parts)
    loaded = loftsman.vary(
        boat,
        {"loading": {"items": [{"name": "Oars", "mass": "5 kg", "lcg": "6 ft", "vcg": "1 ft"}]}},
    )
    assert loading_of(loaded).mass == pytest.approx(mass + 5, rel=2e-3)


@pytest.mark.parametrize(
    ("table", "keys", "kinds"),
    [
        ("block-island-boat.csv", {"planks.style": "lapstrake"}, {"stem", "apron", "hog", "rib"}),
        (
            "long-keel-yacht.csv",
            {"moulds.rule": "nevins"},
            {"sternpost", "deadwood", "horn-timber", "bilge-stringer", "butt-block"},
        ),
        (
            "fran-canoe.md",
            {"offsets.to": "inside", "moulds.planking": "1/4 in", "planks.style": "strip"},
            {"stem", "end-form", "inwale"},
        ),
        ("chesapeake-sharpie.csv", {}, {"chine-log", "frame", "transom"}),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_real_hulls_make_boats(table, keys, kinds):
    given = {f"offsets.{key}": value for key, value in SETTINGS[table].items()}
    boat = in_memory(loftsman.load(shared_path(table), given | {"moulds": {}, "planks": {}} | keys))
    assert boat.failures() == []
    assert kinds <= {part.kind for part in boat.assembly.parts.values()}


def test_monsoons_planks_are_fair_to_their_ends_and_come_out_of_her_boards():
    boat = in_memory(loftsman.load(ROOT / "examples/monsoon/planked.toml"))
    assert boat.failures() == []
    for plank in boat.of_kind("plank"):
        length, width = np.ptp(np.reshape(plank.shape.bounds, (2, 2)), axis=0)
        assert length <= 192 * INCH and width <= 11.25 * INCH, plank.name
    # No seam hooks: over the last 900 mm, each keeps within 10 mm of where its batten would run.
    for _, seam, _ in boat.layout.shell.planking.seams():
        along = np.cumsum(np.linalg.norm(np.diff(seam, axis=0, prepend=seam[:1]), axis=1))
        for gap in (along, along[-1] - along):
            near = gap < 1.8
            fair = [
                np.polynomial.Polynomial.fit(gap[near], each[near], 2)(gap[near]) for each in seam.T
            ]
            assert np.linalg.norm(np.transpose(fair) - seam[near], axis=1).max() < 0.01
