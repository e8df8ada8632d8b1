"""What a document is made of. All text is plain: none of it is ever read as markup.

Paths are relative to the folder that the document is written in, with forward slashes.
"""

from dataclasses import dataclass
from typing import TypeAlias

from loftsman.geometry.meshes.mesh import Mesh


@dataclass(frozen=True)
class Link:
    text: str
    path: str


@dataclass(frozen=True)
class Links:
    links: tuple[Link, ...]


@dataclass(frozen=True)
class Figures:
    """Names with their values."""

    pairs: tuple[tuple[str, str], ...]
    title: str = ""


@dataclass(frozen=True)
class Notes:
    """Sentences, as a list. A `warning` is set apart."""

    sentences: tuple[str, ...]
    title: str = ""
    warning: bool = False


Cell: TypeAlias = str | Links


@dataclass(frozen=True)
class TextGrid:
    """A table. `alarms` are the numbers, from 0, of the rows that must catch the eye.

    One that is `folded` shows only its title until it is opened, and is not printed.
    """

    title: str
    headings: tuple[str, ...]
    rows: tuple[tuple[Cell, ...], ...]
    alarms: frozenset[int] = frozenset()
    folded: bool = False


@dataclass(frozen=True)
class Picture:
    """A PNG or SVG file, which is copied into the document."""

    path: str
    caption: str


@dataclass(frozen=True)
class Thumbnail:
    """The closed outlines on one `layer` of a drawing's SVG file, small and simplified."""

    path: str
    layer: str
    title: str
    caption: str
    links: Links


@dataclass(frozen=True)
class Gallery:
    title: str
    thumbnails: tuple[Thumbnail, ...]


Block: TypeAlias = Figures | Notes | TextGrid | Picture | Gallery | Links


@dataclass(frozen=True)
class Chapter:
    """Blocks with nothing in them are left out, and so is a section with none left."""

    title: str
    blocks: tuple[Block, ...]


@dataclass(frozen=True, eq=False)
class HullView:
    """A mesh to turn, z up, painted below z = `waterline`. `still` stands in for it on paper.

    Each of the `views` is a name, an azimuth and an elevation, as `pictures.render` takes
    them. It opens on the first.
    """

    mesh: Mesh
    waterline: float
    views: tuple[tuple[str, float, float], ...]
    still: Picture


@dataclass(frozen=True, eq=False)
class Document:
    """`alarm` goes above all else. `headline` is the few figures that stand under the title."""

    title: str
    subtitle: str
    alarm: Notes | None
    model: HullView
    headline: Figures
    sections: tuple[Chapter, ...]
    colophon: str
