"""The built folder: filled out of sight, put in place whole, and sparing what is not ours.

Its manifest, build.json, lists under `files` everything that the build wrote. Those are the
only files that a later build may replace or remove.
"""

import json
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path, PurePosixPath
from typing import Any

from loftsman.core.errors import InputError

MANIFEST = "build.json"
GENERATOR = "Loftsman"
_WORKSPACE = ".loftsman-"


def files_in(folder: Path) -> list[str]:
    """Every file at any depth, as the manifest names them."""
    return sorted(p.relative_to(folder).as_posix() for p in folder.rglob("*") if p.is_file())


def read_manifest(folder: Path) -> dict[str, Any] | None:
    """The manifest of the build in a folder, or None if it holds no build of ours."""
    try:
        manifest = json.loads((folder / MANIFEST).read_bytes())
    except (FileNotFoundError, NotADirectoryError, IsADirectoryError, ValueError):
        return None
    ours = isinstance(manifest, dict) and manifest.get("generator") == GENERATOR
    return manifest if ours and isinstance(manifest.get("files"), list) else None


@contextmanager
def staging(folder: Path) -> Iterator[Path]:
    """An empty, hidden place to build in, gone afterwards.

    It lies within `folder`, the one place sure to be writable and on the same disk.
    """
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file: name a folder to build in.")
    made = [path for path in (folder, *folder.parents) if not path.exists()]
    folder.mkdir(parents=True, exist_ok=True)
    stage = Path(tempfile.mkdtemp(prefix=_WORKSPACE, dir=folder))
    try:
        yield stage
    finally:
        shutil.rmtree(stage)
        for path in made:
            _remove_if_empty(path)


def publish(stage: Path, folder: Path) -> None:
    """Put the staged build in place of the folder's earlier one: all of it, or none."""
    old, new = _built_files(folder), files_in(stage)
    for name in sorted(set(new) - set(old)):
        if (obstacle := _obstacle(folder, name)) is not None:
            raise InputError(
                f"{obstacle} is in the way, and no earlier build wrote it. "
                "Move it, or build in another folder."
            )
    # The manifest leaves first and arrives last, so it never vouches for a mixture.
    old.sort(key=lambda name: name != MANIFEST)
    new.sort(key=lambda name: name == MANIFEST)
    aside = Path(tempfile.mkdtemp(prefix=_WORKSPACE, dir=stage))
    _move_all(
        [(folder / name, aside / name) for name in old]
        + [(stage / name, folder / name) for name in new]
    )
    _prune(folder, old)


def withdraw(folder: Path) -> None:
    """Remove the build in a folder, and the folder too if it holds nothing else."""
    if names := _built_files(folder):
        for name in names:
            (folder / name).unlink()
        _prune(folder, names)
        _remove_if_empty(folder)


def _built_files(folder: Path) -> list[str]:
    """The manifest's entries that are plain files inside the folder. It may have been edited."""
    manifest = read_manifest(folder)
    if manifest is None:
        return []
    root = folder.resolve()
    names = {name for name in [*manifest["files"], MANIFEST] if isinstance(name, str)}
    return [
        name
        for name in sorted(names)
        if (path := root / name).is_file()
        and path.resolve().is_relative_to(root)
        and path.resolve().relative_to(root).as_posix() == name
    ]


def _obstacle(folder: Path, name: str) -> Path | None:
    """Whatever stands where a new file would go, or would lead it out of the folder."""
    path = folder / name
    for parent in PurePosixPath(name).parents[:-1]:
        if (folder / parent).is_symlink() or (folder / parent).is_file():
            return folder / parent
    return path if path.exists() or path.is_symlink() else None


def _move_all(moves: list[tuple[Path, Path]]) -> None:
    """Make every move, or on any error or interruption put everything back."""
    begun: list[tuple[Path, Path]] = []
    try:
        for source, target in moves:
            target.parent.mkdir(parents=True, exist_ok=True)
            begun.append((source, target))
            source.replace(target)
    except BaseException:
        for source, target in reversed(begun):
            if not source.exists():
                target.replace(source)
        raise


def _prune(folder: Path, names: list[str]) -> None:
    """Remove the subfolders that held these files and now hold nothing."""
    parents = {parent for name in names for parent in PurePosixPath(name).parents[:-1]}
    for parent in sorted(parents, reverse=True):
        _remove_if_empty(folder / parent)


def _remove_if_empty(folder: Path) -> None:
    with suppress(OSError):
        folder.rmdir()
