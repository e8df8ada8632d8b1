import json
import os
import shutil
from types import SimpleNamespace

import pytest
from designs import MONSOON, run, write_box
from playwright.sync_api import sync_playwright


@pytest.fixture
def box_design(tmp_path, monkeypatch):
    """A barge's design file, in a working directory of its own."""
    monkeypatch.chdir(tmp_path)
    return write_box(tmp_path)


@pytest.fixture(scope="session")
def monsoon_build(tmp_path_factory):
    """Monsoon, built once by the command. Tests must leave the folder as it is."""
    folder = tmp_path_factory.mktemp("monsoon")
    result = run("build", MONSOON, "-o", folder)
    assert result.exit_code == 0, result.output
    manifest = json.loads((folder / "build.json").read_text())
    return SimpleNamespace(folder=folder, printed=result.stdout, manifest=manifest)


QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@pytest.fixture(scope="module")
def browser():
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if program is None:
        pytest.skip("Chromium is not on the PATH")
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    with sync_playwright() as driver:
        yield driver.chromium.launch(
            executable_path=program, args=QUIET, chromium_sandbox=not is_root
        )
