import pytest

from loftsman.geometry.reading.read import readings
from loftsman.offsets.read import read_offsets
from loftsman.offsets.settings import TableSettings


@pytest.fixture(scope="session")
def read(tmp_path_factory):
    """Read a table from its text or bytes, with settings as keywords."""
    path = tmp_path_factory.mktemp("tables") / "table.csv"

    def read(content, **settings):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_offsets(path, TableSettings(**settings))

    return read


@pytest.fixture(scope="session")
def as_read(read):
    """Likewise, with the chines, keel and bottom that its likeliest reading finds."""
    return lambda content, **settings: next(readings(read(content, **settings))).offsets
