"""Read a hull's offsets from a file, in whichever format it is."""

import tomllib
from collections.abc import Callable
from pathlib import Path

from loftsman.core.errors import InputError
from loftsman.offsets.model import Offsets
from loftsman.offsets.points.read import read_points
from loftsman.offsets.settings import MissingKeyError, TableSettings
from loftsman.offsets.source import Source
from loftsman.offsets.tables.read import read_table

# Tried in order. Each returns None for a file that is not of its format. A table comes last,
# since it has no mark to be known by: it takes whatever is left, or says why it cannot.
FORMATS: tuple[Callable[[Source], Offsets | None], ...] = (read_points, read_table)


def read_offsets(path: Path, settings: TableSettings, planking: float | None = None) -> Offsets:
    """The table in `path`, as points in metres.

    `planking`, in metres at the table's size, is used for offsets to the inside of the
    planking if `settings` gives no thickness. Raises `InputError`, naming the file and
    the cell, or every key that is needed, for whatever cannot be read safely.
    """
    offsets, needs = read_with_examples(path, settings, planking)
    if offsets is not None and not needs:
        return offsets
    error, *others = needs
    error.others = tuple(others)
    listing = "".join(f"\n- It {need}" for need in needs)
    error.args = (
        f"{path}: {len(needs)} keys are needed.{listing}" if others else f"{path}: {error}",
    )
    raise error


def read_with_examples(
    path: Path, settings: TableSettings, planking: float | None = None
) -> tuple[Offsets | None, list[MissingKeyError]]:
    """Every key that the table needs, found by answering each in turn with its own example.

    The offsets are those that the examples give, if they give any: good only for asking more.
    """
    needs: list[MissingKeyError] = []
    while True:
        source = Source(path, settings, planking)
        try:
            return next(found for read in FORMATS if (found := read(source)) is not None), needs
        except MissingKeyError as need:
            if need.key in (earlier.key for earlier in needs):
                return None, needs
            needs.append(need)
            answer = tomllib.loads(f"{need.key} = {need.example}")
            if isinstance(given := getattr(settings, need.key), dict):
                answer[need.key] |= given
            settings = TableSettings.model_validate(
                settings.model_dump(exclude_unset=True) | answer
            )
        except InputError as error:
            if needs:  # it may come of an example
                return None, needs
            error.args = (f"{path}: {error}",)
            raise
