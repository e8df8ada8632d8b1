"""From a design file or a bare table, and any overrides, to a `Design`."""

import re
import tomllib
from collections.abc import Iterator, Mapping
from os import PathLike, fspath
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import ValidationError

from loftsman.core.errors import InputError
from loftsman.core.quantities import has_improper_fraction
from loftsman.design.messages import explain
from loftsman.design.model import SOURCES, Design
from loftsman.offsets.text.files import decode

_LARGEST_FILE = 1_000_000  # bytes


def load_design(path: Path, overrides: Mapping[str, object]) -> Design:
    """Read a design, and replace each of the dotted keys in `overrides`."""
    return design_of(overridden(read_keys(path), overrides), path, overrides)


def read_keys(path: Path) -> dict[str, Any]:
    """What a design file says, as it says it; or the keys that stand for a bare table."""
    if not path.is_file():
        raise InputError(f"{path}: {'is not a file' if path.exists() else 'no such file'}.")
    return _read_toml(path) if is_design_file(path) else {"offsets": {"file": path.name}}


def overridden(keys: Mapping[str, object], overrides: Mapping[str, object]) -> dict[str, Any]:
    """A copy, with each of the dotted keys replaced, or left out where its value is None."""
    changed: dict[str, Any] = _as_toml(keys)
    for key, value in overrides.items():
        _override(changed, _floated(changed, key), _as_toml(value))
    return changed


def design_of(keys: Mapping[str, object], source: Path, overrides: Mapping[str, object]) -> Design:
    """Validate the keys. `source` and `overrides` are what they came from, for messages."""
    where = f"{source}, with its overrides" if overrides else source
    if len(sources := [f"[{name}]" for name in SOURCES if name in keys]) > 1:
        raise InputError(f"{where}: {' and '.join(sources)} each give a hull. Keep only one.")
    try:
        return Design.model_validate({"name": source.stem, **keys})
    except ValidationError as error:
        raise InputError(f"{where}: {' '.join(explain(error))}") from error


def is_design_file(path: Path) -> bool:
    # Notepad adds ".txt" to a name unless it is told not to.
    return path.name.lower().endswith((".toml", ".toml.txt"))


def encoding_notes(path: Path) -> list[str]:
    """A warning, if a design file is in a code page, since a file cannot say which."""
    if not is_design_file(path):
        return []
    data = path.read_bytes()
    is_unicode = b"\0" in data or data.decode(errors="replace").encode() == data  # UTF-16 or 8
    note = (
        f"{path.name} is not Unicode, so its letters are guessed. If any is wrong, save as UTF-8."
    )
    return [] if is_unicode else [note]


def parse_override(assignment: str) -> tuple[str, object]:
    """The key and value of "section.key=value". A value that is not TOML is taken as text."""
    key, equals, text = (part.strip() for part in assignment.partition("="))
    if not (key and equals and text):
        raise InputError(f'--set {assignment}: write section.key=value, such as hull.scale="1:12".')
    try:
        value = tomllib.loads(f"value = {text}")["value"]
    except tomllib.TOMLDecodeError:
        return key, text
    return key, value if isinstance(value, str | int | float | list | dict) else text


def _floated(keys: dict[str, Any], dotted: str) -> str:
    """The key to override, clearing its way if it says how deep a hull with no table floats."""
    for name in SOURCES[1:]:
        if isinstance(section := keys.get(name), dict):
            dotted = f"{name}.waterline" if dotted == "offsets.waterline" else dotted
            if dotted in (f"{name}.waterline", f"{name}.displacement"):
                section.pop("waterline", None)
                section.pop("displacement", None)
    return dotted


def _override(keys: dict[str, Any], dotted: str, value: object) -> None:
    try:
        nested = tomllib.loads(f"{dotted} = 0")  # TOML's own rules for dots and quotes
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{dotted} is not a key: write section.key.") from error
    while nested:
        name, nested = nested.popitem()
        if value is None and (not nested or name not in keys):
            keys.pop(name, None)
            return
        if not nested:
            keys[name] = value
        elif not isinstance(keys := keys.setdefault(name, {}), dict):
            raise InputError(f"{dotted} is not a key, since {name} is not a section.")


def _as_toml(value: object) -> Any:
    """A copy in the plain types that a file would give, since a script may hand us others."""
    if isinstance(value, Mapping):
        return {key: _as_toml(each) for key, each in value.items() if each is not None}
    if isinstance(value, list | tuple):
        return [_as_toml(each) for each in value]
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    return fspath(value) if isinstance(value, PathLike) else value


def _read_toml(path: Path) -> dict[str, Any]:
    if path.stat().st_size > _LARGEST_FILE:
        raise InputError(f"{path}: is past the limit of {_LARGEST_FILE:,} bytes for a design file.")
    try:
        text = decode(path.read_bytes())
    except InputError as error:
        raise InputError(f"{path}: is not text. Save the design file as UTF-8.") from error
    lines = re.split(r"\r\n?|\n", text.replace("\u00a0", " "))
    try:
        return tomllib.loads("\n".join(lines) + "\n")
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path}: {error}.{_hint(str(error), lines)}") from error


def _hint(message: str, lines: list[str]) -> str:
    """The line at fault, and the likeliest cure."""
    place = re.search(r"at line (\d+)", message)
    if place is None or int(place[1]) > len(lines):
        return ""
    line = lines[int(place[1]) - 1].strip()
    if "twice" in message or "overwrite" in message:
        cure = "Give each section and key only once."
    elif "\\" in line:
        cure = "Write a path with / in place of \\."
    elif re.search("[\u2018\u2019\u201c\u201d]", line):
        cure = 'Use straight quotes ("), not curly ones.'
    else:
        cure = 'Write key = "text", with the quotes, and a point for decimals.'
    return f" The line reads: {line[:200]}\n{cure}"


def fraction_notes(keys: Mapping[str, object], section: str = "") -> Iterator[str]:
    """A note of each value such as "1 11/8 in", which may be a slip, as a table's would get."""
    for key, value in keys.items():
        for item in value if isinstance(value, list) else [value]:
            if isinstance(item, Mapping):
                yield from fraction_notes(item, f"{section}{key}.")
            elif isinstance(item, str) and has_improper_fraction(item):
                yield (
                    f'"{item}" has a fraction of more than a whole; it is read as written '
                    f"({section}{key})."
                )
