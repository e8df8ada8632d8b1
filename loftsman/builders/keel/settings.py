"""The `[keel]` section."""

from typing import Annotated, Literal

from pydantic import Field

from loftsman.builders.settings import BuilderSettings
from loftsman.core.settings import Material, Position, Thickness, two_ends, written_as
from loftsman.core.units import parse_mass


class KeelSettings(BuilderSettings):
    """A cast ballast keel, with its pattern and mould: see [The ballast keel](keel.md)."""

    weight: Annotated[float, written_as(parse_mass), Field(gt=0)] | None = Field(
        default=None, examples=["7500 lb"]
    )
    """The finished casting's weight. Left out: what `[loading]` leaves of her displacement."""

    lcg: Position | None = Field(default=None, examples=["25 ft"])
    """The x of the casting's centre. Left out: where it trims her level."""

    density: Material = Field(default="lead", validate_default=True)
    """`"lead"` (11340 kg/m3), `"iron"` (7200 kg/m3), or the density of your own metal."""

    shrinkage: Annotated[float, Field(ge=0, le=0.05, strict=True)] | None = Field(
        default=None, examples=[0.0104]
    )
    """The share by which the pattern is grown each way. Left out: 0.0104, or 1/8 in to the foot."""

    within: Literal["keel", "hull"] = "keel"
    """Where the metal may lie: in her fin and bulb, or else below her rabbet; or anywhere in the
    lower half of her draught, as it may in a hull that has neither."""

    slot: Annotated[tuple[Position, ...], two_ends('["20 ft", "28 ft"]')] | None = Field(
        default=None, examples=[["20 ft", "28 ft"]]
    )
    """The x of each end of a centreboard slot; `[]` for none. Left out: at any `[centreboard]`."""

    slot_width: Thickness | None = Field(default=None, examples=["2 in"])
    """The slot's width. Left out: a quarter more than the board's thickness."""

    bolts: Annotated[int, Field(ge=0, le=200, strict=True)] | None = Field(
        default=None, examples=[12]
    )
    """The number of bolts. Left out: `scantlings.bolts`, or for a model two or three; or, if
    those will not fit, a number that will."""

    bolt_diameter: Thickness | None = Field(default=None, examples=["3/4 in"])
    """Left out: the greater of Herreshoff's and Nevins's sizes, or for a model twice that."""

    floors: tuple[Position, ...] | None = Field(default=None, examples=[["22 ft", "26 ft"]])
    """The x of each floor that the bolts must miss. Left out: those of `[moulds]` or `[panels]`."""

    lifts: Thickness | None = Field(default=None, examples=["18 mm"])
    """The thickness of the pattern's boards. Left out: a stock size that gives three a side."""

    mould_wall: Thickness | None = Field(default=None, examples=["2 in"])
    """The least thickness of the mould round the pattern. Left out: to suit the casting."""
