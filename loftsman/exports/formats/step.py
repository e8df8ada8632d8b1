"""STEP, in millimetres, the same from run to run."""

import re
from collections.abc import Sequence
from itertools import count
from pathlib import Path

from anyascii import anyascii

from loftsman.exports.file_names import file_stem
from loftsman.exports.formats.drawing import printable
from loftsman.geometry.kernel import assembly, solid

_LONGEST_NAME = 60
_TIME_STAMP = re.compile(rb"'\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d'")
# The kernel names each product after itself, with a count of those it has written so far.
_PRODUCT = re.compile(rb"'Open\s+CASCADE\s+STEP\s+translator\s+[\d.]+\s+[\d.]+'")
_OCCURRENCE = re.compile(rb"= NEXT_ASSEMBLY_USAGE_OCCURRENCE\(\s*'\d+'")
_ENTITY = re.compile(rb"= (?:PRODUCT|NEXT_ASSEMBLY_USAGE_OCCURRENCE)\((?:'[^']*'|[^';])*;")


def write_step(shape: solid.Shape, path: Path) -> None:
    """Write a shape, named after its file and undated."""
    solid.save_step(shape, path)
    _make_repeatable(path)


def write_assembly(name: str, members: Sequence[tuple[str, solid.Shape]], path: Path) -> None:
    """Write named shapes as one assembly. Names are spelt in ASCII, which every reader takes."""
    named = [(_plain(member), shape) for member, shape in members]
    assembly.save_assembly(_plain(name), named, path)
    _make_repeatable(path)


def _plain(name: str) -> str:
    # A backslash would begin one of STEP's escapes, and a long name would be broken over lines.
    return anyascii(printable(name)).replace("\\", "/")[:_LONGEST_NAME]


def _make_repeatable(path: Path) -> None:
    """Take out the time, and the counts that the kernel keeps from one file to the next."""
    name = b"'%s'" % file_stem(path.stem).encode("ascii", "replace")
    numbers = count(1)

    def settled(entity: re.Match[bytes]) -> bytes:
        text = re.sub(rb"\n *", b"", _PRODUCT.sub(name, entity[0]))
        return _OCCURRENCE.sub(b"= NEXT_ASSEMBLY_USAGE_OCCURRENCE('%d'" % next(numbers), text)

    text = _TIME_STAMP.sub(b"'1970-01-01T00:00:00'", path.read_bytes(), count=1)
    path.write_bytes(_ENTITY.sub(settled, text))
