"""Files and programs that worked with the first release still do."""

import inspect
import json
import runpy
import shlex
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import cache
from pathlib import Path
from pkgutil import resolve_name
from typing import Annotated

import pytest
import typer
from designs import run
from json_fields import fields_in
from pydantic import TypeAdapter

import loftsman
from loftsman.app.cli import app
from loftsman.design.model import keys

RELEASE = Path(__file__).with_name("version-1")
EXAMPLES = RELEASE / "examples"
DESIGNS = sorted(EXAMPLES.glob("*/*.toml"))
SAME_HULL = 2e-3  # of her volume: as closely as a loft is known to match a published figure

# Positional parameters, and then those that are given by name.
SIGNATURES = {
    "load": ("path overrides", ""),
    "make": ("design", ""),
    "vary": ("boat overrides", ""),
    "stability_of": ("boat", ""),
    "scantlings_of": ("boat", ""),
    "rating_of": ("boat", ""),
    "mesh_of": ("boat", ""),
    "solid_of": ("boat", ""),
    "kit_of": ("boat builder", ""),
    "export": ("boat kit folder", ""),
    "build": ("boat folder", "only progress processes"),
    "sweep": ("boat over", "figures executor progress"),
    "Boat.hydrostatics": ("self", "waterline mass"),
    "Boat.over_draughts": ("self count", ""),
    "Sweep.write": ("self folder", ""),
}


def released(name):
    return json.loads((RELEASE / name).read_text(encoding="utf-8"))


def lacks(thing, names):
    return [name for name in names.split() if not hasattr(thing, name)]


@pytest.fixture(scope="module")
def manifest_of(tmp_path_factory):
    @cache
    def build(design):
        folder = tmp_path_factory.mktemp(design.stem)
        result = run("build", design, "-o", folder)
        assert result.exit_code == 0, result.output
        return json.loads((folder / "build.json").read_text(encoding="utf-8"))

    return build


@pytest.mark.parametrize(("name", "volume"), released("volumes.json").items())
def test_its_designs_and_faired_tables_give_the_same_hulls(name, volume):
    boat = loftsman.load(RELEASE / name)
    assert boat.hydrostatics().volume == pytest.approx(volume, rel=SAME_HULL)


@pytest.mark.parametrize("design", DESIGNS, ids=lambda design: design.stem)
def test_its_examples_build_and_pass(design, manifest_of):
    assert manifest_of(design)["passed"]


def test_every_json_field_is_still_written(manifest_of, monkeypatch):
    written = {field for design in DESIGNS for field in fields_in(manifest_of(design), "build")}
    monkeypatch.chdir(EXAMPLES)
    for line in (RELEASE / "runs.txt").read_text().splitlines():
        words = shlex.split(line)
        written.update(fields_in(json.loads(run(*words, "--json").stdout), words[0]))
    assert set((RELEASE / "json-fields.txt").read_text().splitlines()) - written == set()


def test_a_folder_that_it_built_is_built_over_and_other_files_are_spared(box_design):
    folder, earlier = Path("earlier"), released("build.json")["files"]
    for name in (*earlier, "lifts/my notes.txt"):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).touch()
    shutil.copy(RELEASE / "build.json", folder)
    built = loftsman.build(loftsman.load(box_design), folder, only=["hull"])
    left = {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}
    assert left == {*built.files, "lifts/my notes.txt"}


@pytest.mark.parametrize(("name", "options"), released("commands.json").items())
def test_every_command_has_its_options(name, options):
    command = typer.main.get_command(app).commands[name]
    assert set(options) <= {option for each in command.params for option in each.opts}


def test_every_key_has_its_default_and_takes_its_values():
    fields = dict(keys())
    for key, promise in released("keys.json").items():
        field = fields[key]
        if "default" in promise:
            assert field.default == promise["default"], key
        kind = Annotated[field.annotation, *field.metadata] if field.metadata else field.annotation
        for value in promise["takes"]:
            TypeAdapter(kind).validate_python(value)


@pytest.mark.parametrize("name", SIGNATURES)
def test_every_function_takes_its_arguments(name):
    positional, named = (names.split() for names in SIGNATURES[name])
    signature = inspect.signature(resolve_name(f"loftsman:{name}"))
    assert list(signature.parameters)[: len(positional)] == positional
    signature.bind(*positional, **dict.fromkeys(named))


def test_every_result_has_its_attributes(box_design):
    keys = {"loading.vcg": "0.3 m", "rating": {}}
    boat = loftsman.load(box_design, keys)
    assert isinstance(boat, loftsman.Boat)
    assert lacks(boat, "waterline assumptions") + lacks(boat.hull, "length bounds") == []
    assert lacks(boat.hydrostatics(), " ".join(released("build.json")["hydrostatics"])) == []
    curve = "heel gz trim dynamical mass lcg vcg gm gm_l max_gz max_gz_angle loll_angle"
    curve += " vanishing_angle deck_edge_angle positive_area negative_area"
    assert lacks(loftsman.stability_of(boat), curve) == []
    assert loftsman.scantlings_of(boat).schedules["nevins"].sizes["planking"].exact > 0
    rating = loftsman.rating_of(boat)
    assert rating.assumptions
    assert lacks(rating.classes["10-rater"], "in_class reasons rating most_sail terms limits") == []
    assert lacks(loftsman.mesh_of(boat), "vertices faces") == []
    assert loftsman.solid_of(boat).Volume() == pytest.approx(8e9)

    kit = loftsman.kit_of(boat, "lifts")
    assert isinstance(kit, loftsman.Kit)
    assert isinstance(kit.parts[0], loftsman.Part)
    assert lacks(kit, "notes figures") + lacks(kit.checks[0], "name passed") == []
    assert lacks(kit.parts[0], "name kind quantity thickness shape mesh solid") == []
    assert len(loftsman.export(boat, replace(kit, parts=kit.parts[:1]), "one-lift").parts) == 1

    built = loftsman.build(boat, only=["hull"])
    assert isinstance(built, loftsman.Build)
    assert lacks(built, "passed checks folder files hydrostatics kits") == []

    with ThreadPoolExecutor(1) as executor:
        (case,) = loftsman.sweep(boat, {"vary.beam": [1.1]}, executor=executor).cases
    figures = "displacement lwl bwl draught freeboard lcb vcb lcf bm_t waterplane_area wetted_area"
    figures += " cp gm max_gz vanishing_angle 10-rater.in_class 10-rater.most_sail"
    assert (case.values, case.error) == ({"vary.beam": 1.1}, None)
    assert set(figures.split()) <= set(case.figures)
    assert issubclass(loftsman.InputError, loftsman.LoftsmanError)


@pytest.mark.parametrize("name", ["stretch_and_cut", "drill_for_a_mast"])
def test_its_scripts_run(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    runpy.run_path(EXAMPLES / f"scripts/{name}.py")
    assert list(tmp_path.rglob("*.step"))


@pytest.mark.parametrize(
    "imports", ["import loftsman.weighing, loftsman.analysis.simpson", "import loftsman"]
)
def test_the_two_functions_that_its_manual_names_by_path(imports, box_design):
    script = f"""{imports}
import sys
boat = loftsman.load("box.toml")
print(loftsman.weighing.loading_of(boat).mass)
print(loftsman.analysis.simpson.summed([0, 1, 4], [0, 1, 2]).total)
assert "cadquery" not in sys.modules"""
    printed = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert list(map(float, printed.split())) == pytest.approx([3280, 8 / 3])


def test_the_names_in_its_sample_builder(box_design):
    from loftsman.builders.forms import Forms
    from loftsman.builders.part import Frame, Kit, Part
    from loftsman.geometry.slices import section_at
    from loftsman.keys import Section, Thickness

    class CradleSettings(Section):
        thickness: Thickness

    boat = loftsman.load(box_design)
    forms, thickness = Forms(boat.hull, 1e-3), CradleSettings(thickness="18 mm").thickness
    (shape,) = section_at(forms.mesh, 0, 1.0).geoms
    frame = Frame((1, 0, 0), (0, 1, 0), (0, 0, 1))
    kit = Kit((Part("Chock", "chock", shape=shape, thickness=thickness, frame=frame),))
    assert loftsman.export(boat, kit, "cradle").parts[0].shape.area == pytest.approx(2)
