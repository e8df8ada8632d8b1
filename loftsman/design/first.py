"""A first design file for a table, with every other section offered in comments."""

import os
from collections.abc import Iterator, Mapping
from pathlib import Path

from pydantic import BaseModel

from loftsman.design.load import is_design_file, load_design
from loftsman.design.model import SOURCES, Design, section_of
from loftsman.errors import InputError
from loftsman.keys import fields_of
from loftsman.offsets.settings import TableSettings
from loftsman.offsets.starter import starter_design
from loftsman.offsets.toml_text import toml_comment, toml_value


def write_first_design(table: Path, path: Path, overrides: Mapping[str, object]) -> None:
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
    for name, field in Design.model_fields.items():
        section = section_of(field)
        if section is not None and name not in SOURCES:
            # An empty section would set its builder going, so that heading too is a comment.
            yield from _offered(name, section, is_live=field.default is not None)


def _offered(name: str, section: type[BaseModel], *, is_live: bool) -> Iterator[str]:
    heading = f"[{name}]" if is_live else toml_comment(f"[{name}]")
    yield from ("", "", toml_comment(section.__doc__ or name), heading)
    inner = {key: section_of(entry) for key, entry in section.model_fields.items()}
    for key, entry in fields_of(section).items():
        if inner[key] is None:
            example = entry.examples[0] if entry.examples else entry.default
            yield ""
            yield from map(toml_comment, (entry.description or key).replace("`", "").splitlines())
            yield toml_comment(f"{key} = {toml_value(example)}")
    for key, nested in inner.items():
        if nested is not None:
            yield from _offered(f"{name}.{key}", nested, is_live=is_live)
