"""A drawing in whichever format its file's name asks for."""

from pathlib import Path

from loftsman.core.errors import InputError
from loftsman.exports.formats.drawing import Drawing

SUFFIXES = (".dxf", ".pdf", ".svg")


def write_drawing(drawing: Drawing, path: Path) -> None:
    """Write a drawing, loading only the library that its format needs."""
    match path.suffix.lower():
        case ".dxf":
            from loftsman.exports.formats.dxf import write_dxf

            write_dxf(drawing, path)
        case ".pdf":
            from loftsman.exports.formats.pdf import write_pdf

            write_pdf(drawing, path)
        case ".svg":
            from loftsman.exports.formats.svg import write_svg

            write_svg(drawing, path)
        case _:
            raise InputError(f"{path}: a drawing's name must end in one of {', '.join(SUFFIXES)}.")
