"""The examples that come with Loftsman."""

import shutil
import tomllib
from pathlib import Path

from loftsman.core.errors import InputError

_PACKAGE = Path(__file__).parents[1]
# A wheel carries the examples inside the package; a checkout keeps them beside it.
_EXAMPLES = (_PACKAGE if (_PACKAGE / "examples").is_dir() else _PACKAGE.parent) / "examples"
_FIRST = "monsoon"  # the one to start with


def example_names() -> list[str]:
    """Each design file is an example. Those in one folder share its table."""
    return sorted(_designs(), key=lambda name: (name != _FIRST, name))


def write_example(name: str, folder: Path) -> Path:
    """Copy an example's design file and table into a folder, overwriting neither.

    Returns the design file. A table that another example has put there already is shared.
    """
    design = _designs().get(name)
    if design is None:
        raise InputError(
            f'There is no example "{name}". Choose from: {", ".join(example_names())}.'
        )
    copies = {design: folder / design.name}
    if offsets := tomllib.loads(design.read_text(encoding="utf-8")).get("offsets"):
        table = design.parent / offsets["file"]
        there = folder / table.name
        if not (there.is_file() and there.read_bytes() == table.read_bytes()):
            copies[table] = there
    for copy in sorted(copies.values()):
        if copy.exists():
            raise InputError(f"{copy} is there already. Move it, or name another folder with -o.")
    folder.mkdir(parents=True, exist_ok=True)
    for file, copy in copies.items():
        shutil.copyfile(file, copy)
    return copies[design]


def _designs() -> dict[str, Path]:
    return {path.stem: path for path in _EXAMPLES.glob("*/*.toml")}
