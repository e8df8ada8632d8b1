"""STEP, in millimetres, the same from run to run."""

import re
from pathlib import Path

from loftsman.exports.folder import file_stem
from loftsman.geometry import solid

_TIME_STAMP = re.compile(rb"'\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d'")
# The kernel names each product after itself, with a count of those it has written so far.
_PRODUCT = re.compile(rb"'Open\s+CASCADE\s+STEP\s+translator\s+[\d.]+\s+[\d.]+'")
_PRODUCT_ENTITY = re.compile(rb"= PRODUCT\([^;]*;")


def write_step(shape: solid.Shape, path: Path) -> None:
    """Write a shape, named after its file and undated."""
    solid.write_step(shape, path)
    name = b"'%s'" % file_stem(path.stem).encode("ascii", "replace")
    text = _TIME_STAMP.sub(b"'1970-01-01T00:00:00'", path.read_bytes(), count=1)
    path.write_bytes(
        _PRODUCT_ENTITY.sub(lambda found: re.sub(rb"\n *", b"", _PRODUCT.sub(name, found[0])), text)
    )
