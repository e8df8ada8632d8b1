"""Designs on disk, and a way to run the command on them."""

from pathlib import Path

from typer.testing import CliRunner

from loftsman.app.cli import app

ROOT = Path(__file__).parent.parent
MONSOON_MODEL = ROOT / "examples/monsoon/monsoon.toml"
MONSOON = ROOT / "tests/release/version-1/examples/monsoon/monsoon.toml"  # at full size

# A barge 4 m long, 2 m wide and 1 m deep.
BOX_TABLE = """\
Station,0,1,2,3,4
Position,0,1,2,3,4
Half-breadths
WL 1.0,1,1,1,1,1
WL 0.5,1,1,1,1,1
WL 0.0,1,1,1,1,1
"""
BOX_DESIGN = """\
name = "Bärge ½"

[offsets]
file = "box.csv"
units = "m"
waterline = 0.4
bow = "low-x"

[lifts]
thickness = "300 mm"
"""


def write_box(folder):
    (folder / "box.csv").write_text(BOX_TABLE)
    (folder / "box.toml").write_text(BOX_DESIGN, encoding="utf-8")
    return folder / "box.toml"


def run(*arguments):
    return CliRunner().invoke(
        app,
        [str(word) for word in arguments],
        catch_exceptions=False,
        env={"LOFTSMAN_PROCESSES": "1"},
    )
