"""The examples that come with Loftsman."""

import shutil
from pathlib import Path

from loftsman.errors import InputError

_PACKAGE = Path(__file__).parent
# A wheel carries the examples inside the package; a checkout keeps them beside it.
_EXAMPLES = (_PACKAGE if (_PACKAGE / "examples").is_dir() else _PACKAGE.parent) / "examples"


def example_names() -> list[str]:
    return sorted(
        path.name for path in _EXAMPLES.iterdir() if (path / f"{path.name}.toml").exists()
    )


def write_example(name: str, folder: Path) -> Path:
    """Copy an example's files into a folder, overwriting none, and return its design file."""
    if name not in example_names():
        raise InputError(
            f'There is no example "{name}". Choose from: {", ".join(example_names())}.'
        )
    copies = {file: folder / file.name for file in (_EXAMPLES / name).iterdir() if file.is_file()}
    for copy in sorted(copies.values()):
        if copy.exists():
            raise InputError(f"{copy} is there already. Move it, or name another folder with -o.")
    folder.mkdir(parents=True, exist_ok=True)
    for file, copy in copies.items():
        shutil.copyfile(file, copy)
    return folder / f"{name}.toml"
