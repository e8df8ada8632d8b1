"""The `[sails]` section."""

from typing import Annotated, Self, TypeAlias

from pydantic import Field, model_validator

from loftsman.core.settings import Allowance, PositionPair, Section, Thickness, written_as
from loftsman.core.units import parse_pressure

Name: TypeAlias = Annotated[str, Field(min_length=1, max_length=60)]


class _Sail(Section):
    name: Name | None = Field(default=None, examples=["Mizzen"])
    """What to call it. Left out: its kind."""

    tack: PositionPair = Field(examples=[["14 in", "12 in"]])
    """The x and z of its tack."""

    foot: Thickness = Field(examples=["21 in"])
    """From tack to clew."""

    leech: Thickness | None = Field(default=None, examples=["48 in"])
    """In a straight line from the head, or the peak, to the clew. Left out: the foot is level."""

    roach: Allowance = Field(default="0 mm", validate_default=True)
    """The depth of the leech's round."""


class HeadsailSettings(_Sail):
    """A sail set on a stay."""

    head: PositionPair = Field(examples=[["13 in", "42 in"]])
    """The x and z of its head."""


class BermudanSettings(_Sail):
    """A three-cornered sail set on a mast."""

    luff: Thickness = Field(examples=["45 in"])
    """From the tack to the head, or to the throat."""

    rake: Annotated[float, Field(ge=-30, le=45, strict=True)] = 0
    """How far the luff leans aft, in degrees."""


class GaffSettings(BermudanSettings):
    """A four-cornered sail."""

    gaff: Thickness = Field(examples=["18 in"])
    """From throat to peak."""

    peak: Annotated[float, Field(ge=0, le=85, strict=True)] = Field(examples=[50])
    """The gaff's angle above the level, in degrees."""


class SailSettings(Section):
    """Her sail plan: see [Balance](balance.md)."""

    pressure: Annotated[float, written_as(parse_pressure), Field(gt=0)] | None = Field(
        default=None, examples=["1.15 lb/ft2"]
    )
    """The wind's pressure, in `Pa` or as a weight over an area. Left out: Skene's whole-sail
    breeze of 1.15 lb/ft2, which for a model is scaled by her waterline over 30 ft."""

    bermudan: tuple[BermudanSettings, ...] = ()
    """Three-cornered sails on masts. Write `[[sails.bermudan]]` above each."""

    gaff: tuple[GaffSettings, ...] = ()
    """Four-cornered sails. Write `[[sails.gaff]]` above each."""

    headsails: tuple[HeadsailSettings, ...] = ()
    """Jibs and staysails. Write `[[sails.headsails]]` above each."""

    @model_validator(mode="after")
    def _some_sail(self) -> Self:
        if not (self.bermudan or self.gaff or self.headsails):
            raise ValueError(
                "give a sail, under [[sails.bermudan]], [[sails.gaff]] or [[sails.headsails]]"
            )
        return self
