"""The manual says what the code does."""

import re
import tomllib

import pytest
import typer
from designs import ROOT

from loftsman.cli import app
from loftsman.design.model import Design, keys, section_of
from loftsman.offsets.toml_text import toml_value

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def text_of(page):
    return (ROOT / page).read_text(encoding="utf-8")


def key_rows():
    for key, field in keys():
        if section_of(field) is None:
            words = " ".join(field.description.split())
            default = (
                f" Default: `{toml_value(field.default)}`."
                if isinstance(field.default, str)
                else ""
            )
            yield f"| `{key}` | {words}{default} |"


def test_the_key_reference_is_the_codes_own():
    rows = [row for row in text_of("docs/design-file.md").splitlines() if row.startswith("| `")]
    assert rows == list(key_rows())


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
