"""The keys for her fit-out, which `[panels]` and `[moulds]` share."""

from typing import Annotated, TypeAlias

from pydantic import Field

from loftsman.builders.common.framing.settings import Stock
from loftsman.builders.settings import BuilderSettings
from loftsman.core.settings import Position, Thickness, two_ends

Ends: TypeAlias = Annotated[tuple[Position, ...], two_ends('["5 ft", "11 ft"]')]


class FitOutSettings(BuilderSettings):
    cockpit: Ends | None = Field(default=None, examples=[["5 ft", "11 ft"]])
    """The x of each end of an opening in the deck, with a coaming; `[]` for none. Left out: along
    the table's coaming, or else amidships. A model has none."""

    side_deck: Thickness | None = Field(default=None, examples=["150 mm"])
    """The deck's width beside the cockpit. Left out: to the table's coaming, or to suit her."""

    hatch: Ends | None = Field(default=None, examples=[["24 in", "40 in"]])
    """The x of each end of an opening with a cover; `[]` for none. Left out: a model has one."""

    thwarts: tuple[Position, ...] | None = Field(default=None, examples=[["4 ft", "8 ft"]])
    """The x of the middle of each thwart; `[]` for none. Left out: two or three in an open boat,
    one in a cockpit, and none in a model."""

    seat: Position | None = Field(default=None, examples=["14 in"])
    """The z of the thwarts' tops. Left out: a little over half way up her side."""

    rowlocks: tuple[Position, ...] | None = Field(default=None, examples=[["9 ft"]])
    """The x of each pair; `[]` for none. Left out: abaft the midship thwart of an open boat."""

    knees: bool | None = Field(default=None, examples=[True])
    """Whether she has knees at her quarters and on her thwarts. Left out: if she is open."""

    breasthook: bool | None = Field(default=None, examples=[True])
    """Whether she has one behind each stem. Left out: unless she is a model."""

    rubbing_strake: Stock | None = Field(default=None, examples=[["30 mm", "15 mm"]])
    """Its width down her side and its thickness; `[]` for none. Left out: to suit her, and none
    on a model."""
