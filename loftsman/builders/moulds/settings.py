"""The `[moulds]` section."""

from typing import Annotated, Literal, TypeAlias

from pydantic import Field, PlainValidator

from loftsman.builders.common.framing.settings import Stock
from loftsman.builders.structure.settings import FitOutSettings
from loftsman.core.errors import InputError
from loftsman.core.settings import Allowance, Material, Position, Thickness
from loftsman.core.units import parse_length
from loftsman.rules.scantlings.settings import RuleName

Spacing: TypeAlias = Literal["stations", "frames"]
Framing: TypeAlias = Literal["bent", "sawn", "none"]


def _word_or_positions(value: object) -> object:
    if value in ("stations", "frames"):
        return value
    if not isinstance(value, list | tuple):
        raise ValueError('give "stations", "frames" or a list, such as ["4 ft", "8 ft"]')
    try:
        return tuple(parse_length(str(x)) for x in value)
    except InputError as error:
        raise ValueError(str(error)) from error


Places: TypeAlias = Annotated[tuple[float, ...] | Spacing, PlainValidator(_word_or_positions)]


class MouldSettings(FitOutSettings):
    """The timbers and the set-up of a planked hull: see [Timbers and set-up](moulds.md)."""

    rule: RuleName | None = Field(default=None, examples=["nevins"])
    """`"herreshoff"`, `"nevins"` or `"skene"`: the rule that gives whichever of planking, ribs,
    spacing and the timbers' sizes are left out."""

    planking: Allowance | None = Field(default=None, examples=["1 1/8 in"])
    """The planking's thickness, which is deducted. Left out: by `offsets.planking`, the rule, or
    else Herreshoff's."""

    ribs: Allowance | None = Field(default=None, examples=["0 mm"])
    """The ribs' depth, which is deducted too. Left out: they are as the rule has them, and are
    deducted only for carvel under a rule that is named."""

    frames: Framing | None = Field(default=None, examples=["sawn"])
    """`"bent"` ribs, `"sawn"` frames or `"none"`. Left out: none in a glued skin, sawn if she has
    chines or is over 40 ft on the waterline, and otherwise bent."""

    ribbands: Allowance = Field(default="0 mm", validate_default=True)
    """The thickness of ribbands that lie on the moulds and under the ribs, deducted too."""

    spacing: Thickness | None = Field(default=None, examples=["12 in"])
    """The frames' spacing. Left out: by the rule, or else Herreshoff's."""

    thickness: Thickness | None = Field(default=None, examples=["18 mm"])
    """The moulds' thickness. Left out, like every size below: to suit the boat."""

    at: Places = "stations"
    """Where the moulds stand: `"stations"`, `"frames"` (at that spacing), or a list of x."""

    toward: Literal["ends", "midships"] = "ends"
    """The side of its station on which a mould's thickness lies: toward the ends its edge is
    bevelled, and toward midships the planks touch only its corner."""

    hollow: Thickness | None = Field(default=None, examples=["150 mm"])
    """The width of wood left round a hollowed mould. Left out: moulds are solid."""

    halves: bool = False
    """Whether each mould is made in two halves, so as to come out of the hull."""

    inwale: Stock | None = Field(default=None, examples=[["40 mm", "20 mm"]])
    """The width down the skin and the thickness of her inwale, or under a deck her clamp; `[]` for
    none. Left out: by the rule."""

    stringer: Stock | None = Field(default=None, examples=[["100 mm", "40 mm"]])
    """Likewise a bilge stringer's. Left out: by a rule that is named and has one."""

    ribband_notch: Stock = Field(default=(), examples=[["40 mm", "20 mm"]])
    """The width and thickness of ribbands that are let in flush with the moulds' edges."""

    ribband_count: Annotated[int, Field(ge=1, le=40, strict=True)] = 6
    """How many of those there are on each side."""

    strongback: Stock | None = Field(default=None, examples=[["100 mm", "200 mm"]])
    """The width and depth of each of the strongback's two rails; `[]` for a building board
    instead."""

    datum: Position | None = Field(default=None, examples=["900 mm"])
    """The z of the strongback's top, which the moulds run on to. Left out: a little above her
    highest point."""

    siding: Allowance | None = Field(default=None, examples=["4 in"])
    """The backbone's least thickness athwartships; `"0 mm"` for no backbone."""

    moulding: Thickness | None = Field(default=None, examples=["3 in"])
    """The backbone's least depth, not counting the deadwood."""

    hog: bool | None = Field(default=None, examples=[True])
    """Whether the garboards land on a hog, or on the back rabbet of a keel in one piece. Left out:
    a hog, unless her table gives the rabbet's breadth."""

    transom: Thickness | None = Field(default=None, examples=["1 in"])
    """The transom's thickness. If that is too little for the planks' fastenings, it has fashion
    pieces."""

    floors: Places | None = Field(default=None, examples=["frames"])
    """Where floors stand, written as `at` is; `[]` for none. Left out: beside the frames."""

    beams: Places | None = Field(default=None, examples=["frames"])
    """Where deck beams stand, likewise."""

    deck: bool | None = Field(default=None, examples=[False])
    """Whether she has one. Left out: unless she is a small boat, or `beams` is `[]`."""

    timber: Material = Field(default="oak", validate_default=True)
    """A wood by name, or a density, for all but her planks and deck."""
