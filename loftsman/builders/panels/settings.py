"""The `[panels]` section."""

from typing import Annotated, Literal, TypeAlias

from pydantic import Field

from loftsman.builders.common.framing.settings import FramingSettings, Stock
from loftsman.builders.settings import BuilderSettings
from loftsman.core.settings import Allowance, Material, Position, Thickness, two_ends

Ends: TypeAlias = Annotated[tuple[Position, ...], two_ends('["5 ft", "11 ft"]')]


class PanelSettings(BuilderSettings):
    """A chine hull planked in plywood: see [Plywood boats](panels.md)."""

    thickness: Thickness = Field(examples=["6 mm"])
    """The thickness of the ply."""

    measured: Thickness | None = Field(default=None, examples=["5.7 mm"])
    """What that ply really measures, which is what she is drawn to. Left out: its thickness."""

    method: Literal["chine-logs", "stitch-and-glue"] | None = Field(
        default=None, examples=["stitch-and-glue"]
    )
    """`"chine-logs"` or `"stitch-and-glue"`: how her seams are made. Left out: on chine logs,
    unless `frames.chine` is `[]`, or is left out and there are `stitches`."""

    wood: Material = Field(default="plywood", validate_default=True)
    """A wood by name, or a density, for the panels' weight."""

    timber: Material = Field(default="fir", validate_default=True)
    """Likewise for her solid wood: stringers, stem, thwarts and knees."""

    transom: Thickness | None = Field(default=None, examples=["12 mm"])
    """The thickness of the transom's ply, inside which it is framed. Left out: as her skin."""

    bend_radius: Thickness | None = Field(default=None, examples=["600 mm"])
    """The tightest bend that the ply will take. Left out: 50 times its thickness."""

    strain: Annotated[float, Field(gt=0, le=0.05)] = 0.004
    """The most that the ply may be stretched or crushed in its own plane: 0.004 is 0.4 %."""

    allowance: Allowance = Field(default="0 mm", validate_default=True)
    """Spare left all round each panel, to trim after fitting. Its true edge is then marked."""

    stitches: Thickness | None = Field(default=None, examples=["150 mm"])
    """The greatest spacing of stitch holes along the seams. Left out: to suit the ply in stitch
    and glue, and none on chine logs."""

    deck: bool = True
    """Whether to cut a deck."""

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

    frames: FramingSettings = FramingSettings()
