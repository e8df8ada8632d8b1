"""The `[scantlings]` section."""

from typing import Annotated, Literal, TypeAlias

from pydantic import Field

from loftsman.core.settings import Section, Thickness, written_as
from loftsman.core.units import parse_mass

RuleName: TypeAlias = Literal["herreshoff", "nevins", "skene"]
YachtType: TypeAlias = Literal["deep-keel", "centreboard", "inside-ballast"]
Weight: TypeAlias = Annotated[float, written_as(parse_mass), Field(gt=0)]


class ScantlingSettings(Section):
    """What the rules are entered with: see [Scantlings](scantlings.md). The first five keys are
    measured from the hull when left out, and are needed when there is no table."""

    loa: Thickness | None = Field(default=None, examples=["42 ft 3 in"])
    """Length overall."""

    lwl: Thickness | None = Field(default=None, examples=["30 ft"])
    """Length on the waterline."""

    beam: Thickness | None = Field(default=None, examples=["9 ft 2 in"])
    """Beam at 55 % of the waterline from forward."""

    depth: Thickness | None = Field(default=None, examples=["6 ft"])
    """Depth there, from the top of the deck beams to the rabbet."""

    displacement: Weight | None = Field(default=None, examples=["17600 lb"])
    """Her weight, loaded."""

    type: YachtType | None = Field(default=None, examples=["deep-keel"])
    """`"deep-keel"`, `"centreboard"` (or moderate draught, with outside ballast) or
    `"inside-ballast"` (or power). Left out: judged from her depth and keel."""

    stock: Literal["in", "mm"] | None = Field(default=None, examples=["mm"])
    """Whether sizes are rounded to inches or millimetres. Left out: as the table is, or else mm."""

    ballast: Weight | None = Field(default=None, examples=["11200 lb"])
    """The outside ballast. Left out: `keel.weight`, or its bolts and straps are not sized."""

    ballast_depth: Thickness | None = Field(default=None, examples=["2 ft 5 in"])
    """From the top of the ballast down to its centre of gravity, for Herreshoff's straps."""

    ballast_breadth: Thickness | None = Field(default=None, examples=["1 ft 1 in"])
    """The breadth of the top of the ballast, likewise."""

    bolts: Annotated[int, Field(ge=1, le=200, strict=True)] = 12
    """The number of bolts that carry the ballast."""

    straps: Annotated[int, Field(ge=5, le=8, strict=True)] = 5
    """The number of ballast straps on each side."""

    house_beam: Thickness | None = Field(default=None, examples=["6 ft"])
    """The longest beam of the deckhouse. Left out: Herreshoff's house beams are not sized."""

    house_length: Thickness | None = Field(default=None, examples=["12 ft"])
    """The length of the deckhouse, for its deck and the siding and spacing of its beams."""

    rudder: tuple[Thickness, ...] | None = Field(
        default=None, min_length=2, max_length=2, examples=[["4 ft", "2 ft"]]
    )
    """The blade's depth and mean width, hung by its leading edge. Left out: the stock is sized
    by her beam alone."""
