"""The real tables beside the repository, with the short settings that each needs."""

from pathlib import Path

import pytest

from loftsman.offsets.read import read_offsets
from loftsman.offsets.settings import TableSettings

REPOSITORY = Path(__file__).resolve().parents[1]
HULLS = REPOSITORY.parent / "shared" / "hulls"

SETTINGS = {
    "monsoon.csv": {},
    "long-keel-yacht.csv": {"heights": "about-waterline"},
    "block-island-boat.csv": {"waterline": "2-3-0", "ignore": ["Wale"]},
    "fran-canoe.md": {"waterline": 4},
    "chesapeake-sharpie.csv": {"waterline": "1-2-0", "position_units": "in"},
    "sport-dory.csv": {
        "units": "in",
        "waterline": 1.0,
        "chines": ["line1", "line2", "line3", "line4"],
    },
    "delft-sysser-1.csv": {},
    "series-60.csv": {},
    "tug.xlsx": {"units": "m", "waterline": 1.25},
    "ferrocement-boat.csv": {
        "units": "mm",
        "waterline": 1270,
        "positions": {name: 750 * n for n, name in enumerate(["T", *map(str, range(1, 13))])},
        "buttock_spacing": 380,
        "levels": {f"WL {n}": 245 + 205 * n for n in range(1, 9)},
        "roles": {"Deck": "skin"},
    },
}


def shared_path(name):
    """Where the table is. Skips the test if it is not there."""
    path = REPOSITORY / "examples" / "monsoon" / name if name == "monsoon.csv" else HULLS / name
    if not path.exists():
        pytest.skip(f"{name} is not ours to ship, and is not in {HULLS}")
    return path


def read_shared(name, **overrides):
    return read_offsets(shared_path(name), TableSettings(**(SETTINGS[name] | overrides)))
