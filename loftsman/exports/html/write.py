"""A document as a page: its style, script and pictures inside it, and other files as links."""

import re
from base64 import b64encode
from hashlib import sha256
from importlib.resources import files
from pathlib import Path
from urllib.parse import quote

from jinja2 import Environment, StrictUndefined
from markupsafe import Markup

from loftsman.exports.file_names import file_stem
from loftsman.exports.formats.drawing import printable
from loftsman.exports.html.document import (
    Block,
    Chapter,
    Document,
    Figures,
    Gallery,
    Instructions,
    Links,
    Notes,
    TextGrid,
)
from loftsman.exports.html.embedding import data_address, outlines, packed

_FIGURE = re.compile(r"[-+±]?\d\S*( \S{1,7}){0,5}")
_LONGEST_UNBROKEN = 24  # characters of a cell; longer ones may wrap
_WIDEST_UPRIGHT = 115  # characters across a printed page


def write_book(document: Document, path: Path) -> None:
    """The files that the document shows must already be in the folder of `path`."""
    environment = Environment(
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        finalize=lambda value: printable(value) if type(value) is str else value,
    )
    environment.filters |= {
        "kind": lambda block: type(block).__name__,
        "address": quote,
        "embedded": lambda name: Markup(data_address(path.parent / name)),
        "outlines": lambda thumbnail: outlines(path.parent / thumbnail.path, thumbnail.layer),
        "packed": packed,
        "column_styles": _column_styles,
    }
    environment.tests["wide"] = _is_wide
    script = _asset("viewer.js")
    page = environment.from_string(_asset("page.html")).render(
        document=document,
        sections=_by_anchor(document.sections),
        style=Markup(_asset("page.css")),
        script=Markup(script),
        script_hash=b64encode(sha256(script.encode()).digest()).decode(),
    )
    path.write_bytes(page.encode())


def _asset(name: str) -> str:
    return (files("loftsman.exports.html") / name).read_text(encoding="utf-8")


def _by_anchor(sections: tuple[Chapter, ...]) -> dict[str, Chapter]:
    """Those that have anything to show, each under a name of its own to link to."""
    found: dict[str, Chapter] = {}
    for section in sections:
        if blocks := tuple(filter(_has_content, section.blocks)):
            anchor = file_stem(section.title)
            while anchor in found:
                anchor += "_"
            found[anchor] = Chapter(section.title, blocks)
    return found


def _has_content(block: Block) -> bool:
    match block:
        case Figures(pairs=()) | Notes(sentences=()) | TextGrid(rows=()):
            return False
        case Gallery(thumbnails=()) | Instructions(steps=()) | Links(links=()):
            return False
    return True


def _is_wide(grid: TextGrid) -> bool:
    """Whether it must be printed sideways. Headings and prose wrap, but figures may not."""
    width = 0
    for heading, *cells in zip(grid.headings, *grid.rows, strict=True):
        texts = [*str(heading).split(), *(cell for cell in cells if isinstance(cell, str))]
        width += min(max(map(len, texts), default=0), _LONGEST_UNBROKEN) + 2
    return width > _WIDEST_UPRIGHT


def _column_styles(grid: TextGrid) -> list[str]:
    """Figures are set to the right, short words are kept whole, and prose may wrap."""
    styles = []
    for index, column in enumerate(zip(*grid.rows, strict=True)):
        texts = [cell for cell in column if isinstance(cell, str) and cell]
        if any(len(text) > _LONGEST_UNBROKEN for text in texts):
            styles.append("prose")
        elif index and 2 * sum(bool(_FIGURE.fullmatch(text)) for text in texts) > len(texts):
            styles.append("figure")
        else:
            styles.append("word")
    return styles
