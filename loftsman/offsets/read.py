"""Read a hull's offsets from a file, in whichever format it is."""

from collections.abc import Callable
from pathlib import Path

from loftsman.core.errors import InputError
from loftsman.offsets.model import Offsets
from loftsman.offsets.points.read import read_points
from loftsman.offsets.settings import TableSettings
from loftsman.offsets.source import Source
from loftsman.offsets.tables.read import read_table

# Tried in order. Each returns None for a file that is not of its format. A table comes last,
# since it has no mark to be known by: it takes whatever is left, or says why it cannot.
FORMATS: tuple[Callable[[Source], Offsets | None], ...] = (read_points, read_table)


def read_offsets(path: Path, settings: TableSettings, planking: float | None = None) -> Offsets:
    """The table in `path`, as points in metres.

    `planking`, in metres at the table's size, is used for offsets to the inside of the
    planking if `settings` gives no thickness. Raises `InputError`, naming the file and
    the cell or key, for whatever cannot be read safely.
    """
    source = Source(path, settings, planking)
    try:
        return next(offsets for read in FORMATS if (offsets := read(source)) is not None)
    except InputError as error:
        error.args = (f"{path}: {error}",)
        raise
