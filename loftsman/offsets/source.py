"""The file that a hull is read from."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from loftsman.offsets.settings import TableSettings
from loftsman.offsets.text.files import Worksheet, read_sheet


@dataclass(frozen=True, eq=False)
class Source:
    """What every format's reader is handed. `read_offsets` describes `planking`."""

    path: Path
    settings: TableSettings
    planking: float | None = None

    @cached_property
    def sheet(self) -> Worksheet:
        """Its cells, split once for all the formats that are text or workbooks."""
        return read_sheet(self.path, self.settings.sheet)
