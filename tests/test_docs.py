"""The manual says what the code does."""

import re
import runpy
import shlex
import tomllib

import pytest
import typer
from designs import ROOT, run

from loftsman.app.cli import app
from loftsman.app.examples import example_names
from loftsman.design.model import Design

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def text_of(page):
    return (ROOT / page).read_text(encoding="utf-8")


def blocks(page, kind):
    return re.findall(rf"```{kind}\n(.*?)```", text_of(page), re.DOTALL)


def test_the_key_reference_is_the_codes_own():
    written = runpy.run_path(ROOT / "docs/write_keys.py")["page"]()
    assert text_of("docs/design-file.md") == written, "run: python docs/write_keys.py"


def test_every_command_and_option_is_in_the_manual():
    page = text_of("docs/commands.md")
    for name, command in typer.main.get_command(app).commands.items():
        assert f"## `loftsman {name}" in page
        for option in (o for p in command.params for o in p.opts if o.startswith("-")):
            assert f"`{option}" in page


def test_every_example_is_in_the_manual():
    assert [n for n in example_names() if f"`{n}`" not in text_of("docs/commands.md")] == []


def test_the_readme_leads_to_every_page():
    assert [p.name for p in PAGES[1:] if f"(docs/{p.name})" not in text_of("README.md")] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_keys_and_commands_shown_are_valid(page):
    for shown in blocks(page, "toml"):
        Design.model_validate({"name": "Shown"} | tomllib.loads(shown))
    command = typer.main.get_command(app)
    for line in re.findall(r"^loftsman (.*)", text_of(page), re.MULTILINE):
        name, *arguments = shlex.split(line, comments=True)
        command.commands[name].make_context(name, arguments)


def test_the_readmes_script_runs(box_design, capsys):
    (script,) = blocks("README.md", "python")
    exec(script.replace("monsoon/monsoon.toml", box_design.name), {})
    displacement, passed = capsys.readouterr().out.split()
    assert (float(displacement), passed) == (pytest.approx(3280 / 20**3), "True")


def test_the_tutorial_can_be_followed(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page, printed = text_of("docs/tutorial.md"), ""
    for name, kind, text in re.findall(r"(?:`(\S+)`:\n\n)?```(\w+)\n(.*?)```", page, re.DOTALL):
        if name:
            (tmp_path / name).write_text(text)
        elif kind == "text":
            assert " ".join(text.split()) in " ".join(printed.split())
        else:
            for line in text.splitlines():
                result = run(*shlex.split(line, comments=True)[1:])
                assert result.exit_code == line.endswith("# exits 1"), result.output
                printed = result.stdout
    named = re.findall(r"`(\w+-build/\S+)`", page)
    assert named
    assert [path for path in named if not (tmp_path / path).exists()] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!https?:)([^)#]+)", text_of(page))
    assert [link for link in links if not (page.parent / link).exists()] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_files_named_are_there(page):
    named = re.findall(r"\b(?:tests|benchmarks|examples)/[\w/.-]+\w", text_of(page))
    assert [path for path in named if not (ROOT / path).exists()] == []
