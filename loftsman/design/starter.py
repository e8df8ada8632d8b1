"""A first design file for a table, with the commonest other keys offered in comments."""

import inspect
import os
import re
from collections.abc import Iterator, Mapping
from pathlib import Path

from loftsman.core.errors import InputError
from loftsman.design.load import is_design_file, load_design
from loftsman.design.model import keys, section_of
from loftsman.design.starter_offsets import starter_design
from loftsman.offsets.settings import TableSettings
from loftsman.offsets.text.toml_text import toml_comment, toml_value

OFFERED = {
    "hull": ("scale", "water", "camber"),
    "lifts": ("thickness", "wall"),
    "moulds": ("planking", "thickness"),
    "planks": ("style",),
    "panels": ("thickness",),
    "print": ("bed",),
    "loading": ("mass", "lcg", "vcg"),
    "keel": ("weight",),
    "sheet": ("size", "kerf"),
}


def write_starter_design(table: Path, path: Path, overrides: Mapping[str, object]) -> None:
    """Write a design file at `path`, which must be new. `overrides` are `[offsets]` keys."""
    if is_design_file(table):
        raise InputError(f"{table} is a design file already: name a table of offsets.")
    if not is_design_file(path):
        raise InputError(f"{path}: a design file's name must end in .toml.")
    if path.exists():
        raise InputError(f"{path} is there already. Move it, or name another file with -o.")
    if others := [key for key in overrides if not key.startswith("offsets.")]:
        raise InputError(f"init takes only [offsets] keys: add {others[0]} to the file afterwards.")
    settings = load_design(table, overrides).offsets or TableSettings()
    text = starter_design(table, settings, _path_to(table, path.parent))
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text + "".join(f"{line}\n" for line in _other_sections()), encoding="utf-8")


def _path_to(table: Path, folder: Path) -> str:
    try:
        return Path(os.path.relpath(table.resolve(), folder.resolve())).as_posix()
    except ValueError:  # on another Windows drive
        return table.resolve().as_posix()


def _other_sections() -> Iterator[str]:
    fields = dict(keys())
    for name, offered in OFFERED.items():
        # An empty section would set its builder going, so that heading too is a comment.
        heading = f"[{name}]" if fields[name].default else toml_comment(f"[{name}]")
        about = inspect.getdoc(section_of(fields[name])) or name
        about = re.sub(r"\[[^]]+\]\((.+?)\)", r"docs/\1", about.partition("\n")[0])
        yield from ("", "", toml_comment(about), heading)
        for key in offered:
            entry = fields[f"{name}.{key}"]
            example = entry.examples[0] if entry.examples else entry.default
            yield from map(toml_comment, (entry.description or key).replace("`", "").splitlines())
            yield toml_comment(f"{key} = {toml_value(example)}")
    yield from ("", "", toml_comment("docs/design-file.md lists every section and key."))
