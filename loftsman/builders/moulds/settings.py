"""The `[moulds]` section."""

from typing import Annotated, Literal, TypeAlias

from pydantic import Field, PlainValidator

from loftsman.builders.common.framing.settings import Stock
from loftsman.builders.settings import BuilderSettings
from loftsman.core.errors import InputError
from loftsman.core.settings import Allowance, Position, Thickness
from loftsman.core.units import parse_length
from loftsman.rules.scantlings.settings import RuleName

Spacing: TypeAlias = Literal["stations", "frames"]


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


class MouldSettings(BuilderSettings):
    """The set-up for a planked hull: see [Moulds and backbone](moulds.md)."""

    rule: RuleName | None = Field(default=None, examples=["nevins"])
    """`"herreshoff"`, `"nevins"` or `"skene"`: the rule that gives whichever of planking, ribs,
    spacing and the timbers' sizes are left out."""

    planking: Allowance | None = Field(default=None, examples=["1 1/8 in"])
    """The planking's thickness, which is deducted. Left out: by `offsets.planking`, the rule, or
    else Herreshoff's."""

    ribs: Allowance | None = Field(default=None, examples=["0 mm"])
    """The ribs' depth, deducted too. Left out: the named rule's frames, or else nothing."""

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
    """The inwale's width down the skin and thickness square to it; `[]` for no notch."""

    ribband_notch: Stock = Field(default=(), examples=[["40 mm", "20 mm"]])
    """The width and thickness of ribbands that are let in flush with the moulds' edges."""

    ribband_count: Annotated[int, Field(ge=1, le=40, strict=True)] = 6
    """How many of those there are on each side."""

    strongback: Stock | None = Field(default=None, examples=[["100 mm", "200 mm"]])
    """The strongback's width and depth; `[]` for a building board instead."""

    datum: Position | None = Field(default=None, examples=["900 mm"])
    """The z that moulds and stems run on to. Left out: a little above her highest point."""

    siding: Allowance | None = Field(default=None, examples=["4 in"])
    """The backbone's least thickness athwartships; `"0 mm"` for no backbone."""

    moulding: Thickness | None = Field(default=None, examples=["3 in"])
    """The backbone's least depth, not counting the deadwood."""

    transom: Thickness | None = Field(default=None, examples=["1 in"])
    """The transom's thickness."""

    floors: Places | None = Field(default=None, examples=["frames"])
    """Where floors stand, written as `at` is; `[]` for none. Left out: beside each mould."""

    beams: Places | None = Field(default=None, examples=["frames"])
    """Where deck beams stand, likewise."""
