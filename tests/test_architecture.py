"""The package is laid out, and extended, as docs/architecture.md says."""

import json
import re
import sys
import tomllib
from dataclasses import replace
from graphlib import TopologicalSorter
from importlib.metadata import packages_distributions
from types import ModuleType

import grimp
import pytest
from designs import ROOT, run

import loftsman
from loftsman.core.figures import Figure
from loftsman.design.model import Design
from loftsman.offsets import read
from loftsman.pipeline.registry import BUILDERS, builders_of
from loftsman.studies.registry import STUDIES
from loftsman.studies.study import Study

PACKAGE = ROOT / "loftsman"
PAGE = (ROOT / "docs/architecture.md").read_text(encoding="utf-8")


def folders_in(folder):
    return {path.parent.name for path in folder.glob("*/__init__.py")}


def test_the_page_lists_every_package():
    listed = {
        name: set(re.findall(r"`(\w+)/`", rest))
        for name, rest in re.findall(r"^\| `(\w+)` \|(.*)", PAGE, re.MULTILINE)
    }
    assert listed == {name: folders_in(PACKAGE / name) for name in folders_in(PACKAGE)}


def test_no_import_runs_in_a_circle_even_within_a_function():
    graph = grimp.build_graph("loftsman", cache_dir=None, exclude_type_checking_imports=True)
    imports = {name: graph.find_modules_directly_imported_by(name) for name in graph.modules}
    assert len(list(TopologicalSorter(imports).static_order())) == len(graph.modules)


def test_the_dependencies_declared_are_those_imported():
    def plain(name):
        return re.match(r"[\w-]+", name)[0].lower().replace("_", "-")

    graph = grimp.build_graph("loftsman", include_external_packages=True, cache_dir=None)
    imported = {name.partition(".")[0] for name in graph.modules}
    imported -= {"loftsman", *sys.stdlib_module_names}
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    declared, makers = set(map(plain, project["dependencies"])), packages_distributions()
    found = {name: declared & set(map(plain, makers.get(name, [name]))) for name in imported}
    assert [name for name, distributions in found.items() if not distributions] == []
    assert declared == set().union(*found.values())


def test_the_builder_shown_needs_only_its_line_in_the_design(box_design, monkeypatch):
    shown = ModuleType("loftsman.builders.cradle.kit")
    for name in ("loftsman.builders.cradle", shown.__name__):
        monkeypatch.setitem(sys.modules, name, shown)
    exec(re.search(r"```python\n(.*?)```", PAGE, re.DOTALL)[1], vars(shown))

    class Extended(Design):
        cradle: shown.CradleSettings | None = None

    monkeypatch.setitem(BUILDERS, "cradle", dict(builders_of(Extended))["cradle"])
    design = Extended(name="Barge", cradle={"thickness": "18 mm"})
    built = loftsman.build(replace(loftsman.load(box_design), design=design))
    (chock,) = built.kits["cradle"].parts
    assert chock.shape.area == pytest.approx(2.4 * 0.6 - 2 * 0.4)
    assert built.passed
    assert "cradle/chock.dxf" in built.files


def test_a_study_needs_only_its_line_in_the_registry(box_design, monkeypatch):
    def write_paint(context, folder):
        (folder / "paint.csv").write_text("Coat\nPrimer\n")
        area = context.afloat.wetted_area
        return Study("Paint", {"area": area}, (Figure("Area", area, "area"),), files=("paint.csv",))

    monkeypatch.setitem(STUDIES, "paint", write_paint)
    assert "Paint" in run("build", box_design, "--only", "hull").stdout
    folder = box_design.with_name("box-build")
    manifest = json.loads((folder / "build.json").read_text(encoding="utf-8"))
    assert manifest["paint"]["area"] == pytest.approx(8 + 12 * 0.4)
    assert "Primer" in (folder / "report.html").read_text(encoding="utf-8")


def test_a_format_needs_only_its_line_in_the_list(box_design, monkeypatch):
    offsets = loftsman.load(box_design).offsets

    def read_barge(source):
        return offsets if source.path.suffix == ".barge" else None

    monkeypatch.setattr(read, "FORMATS", (read_barge, *read.FORMATS))
    box_design.with_suffix(".barge").write_bytes(b"\0\1")
    assert loftsman.load("box.barge").hydrostatics().volume == pytest.approx(3.2)
    assert loftsman.load(box_design).offsets is not offsets
