"""The manual says what the code does."""

import re
import runpy
import tomllib

import pytest
import typer
from designs import ROOT

from loftsman.cli import app
from loftsman.design.model import Design

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def text_of(page):
    return (ROOT / page).read_text(encoding="utf-8")


def test_the_key_reference_is_the_codes_own():
    written = runpy.run_path(ROOT / "docs/write_keys.py")["page"]()
    assert text_of("docs/design-file.md") == written, "run: python docs/write_keys.py"


def test_every_command_and_option_is_in_the_manual():
    page = text_of("docs/commands.md")
    for name, command in typer.main.get_command(app).commands.items():
        assert f"## `loftsman {name}" in page
        for option in (o for p in command.params for o in p.opts if o.startswith("-")):
            assert f"`{option}" in page


@pytest.mark.parametrize("page", ["README.md", "docs/design-file.md"])
def test_the_design_files_shown_are_valid(page):
    (shown,) = re.findall(r"```toml\n(.*?)```", text_of(page), re.DOTALL)
    assert Design.model_validate(tomllib.loads(shown)).lifts is not None


def test_the_readmes_script_runs(box_design, capsys):
    (script,) = re.findall(r"```python\n(.*?)```", text_of("README.md"), re.DOTALL)
    exec(script.replace("monsoon/monsoon.toml", box_design.name), {})
    displacement, passed = capsys.readouterr().out.split()
    assert (float(displacement), passed) == (pytest.approx(3280 / 12**3), "True")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!https?:)([^)#]+)", text_of(page))
    assert [link for link in links if not (page.parent / link).exists()] == []
