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

    One that is `folded` shows only its title until it is opened, and is not printed unless
    `printed`. On a narrow screen each row of one that is `stacked` is a paragraph.
    """

    title: str
    headings: tuple[str, ...]
    rows: tuple[tuple[Cell, ...], ...]
    alarms: frozenset[int] = frozenset()
    folded: bool = False
    printed: bool = False
    stacked: bool = False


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


@dataclass(frozen=True)
class Instruction:
    """One step of the work. `picture` is a PNG file."""

    title: str
    text: str
    parts: tuple[str, ...]
    fastenings: tuple[str, ...]
    picture: str | None


@dataclass(frozen=True)
class Instructions:
    steps: tuple[Instruction, ...]


Block: TypeAlias = Instructions | Figures | Notes | TextGrid | Picture | Gallery | Links


@dataclass(frozen=True)
class Chapter:
    """Blocks with nothing in them are left out, and so is a section with none left."""

    title: str
    blocks: tuple[Block, ...]


@dataclass(frozen=True, eq=False)
class ViewedPart:
    """One that has `hands` is shown with its mirror image. It goes on at the `step` of that index,
    and if it is `temporary` is shown only in steps where she is upside down.
    """

    name: str
    mesh: Mesh
    colour: str
    hands: tuple[str, ...] = ()
    step: int = 0
    temporary: bool = False


@dataclass(frozen=True, eq=False)
class HullView:
    """Parts to turn, z up, painted below any `waterline`. `still` stands in for them on paper.

    Each of the `views` is a name, an azimuth and an elevation, as `pictures.render` takes
    them. It opens on the first. Each of the `steps` is a title, and whether she is upside down.
    """

    parts: tuple[ViewedPart, ...]
    waterline: float | None
    views: tuple[tuple[str, float, float], ...]
    still: Picture
    steps: tuple[tuple[str, bool], ...] = ()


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
