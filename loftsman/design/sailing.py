"""The `[inclining]`, `[balance]` and `[sails]` sections."""

import re
from typing import Annotated, Self, TypeAlias

from pydantic import Field, model_validator

from loftsman.core.errors import InputError
from loftsman.core.settings import Allowance, Position, Section, Thickness, written_as
from loftsman.core.units import parse_length, parse_mass

GRAVITY = 9.80665  # m/s²

Pair: TypeAlias = Annotated[tuple[Position, ...], Field(min_length=2, max_length=2)]
Name: TypeAlias = Annotated[str, Field(min_length=1, max_length=60)]


def parse_pressure(text: str) -> float:
    """Kilograms weight to the square metre, from such as "1.15 lb/ft2" or "55 Pa"."""
    refusal = InputError(f'"{text}" is not a pressure, such as "1.15 lb/ft2" or "55 Pa"')
    if pascals := re.fullmatch(r"(\d+\.?\d*) ?(?:pa|n/m[2²])", text.strip().lower()):
        return float(pascals[1]) / GRAVITY
    weight, _, square = text.strip().rpartition("/")
    if not square.endswith(("2", "²")):
        raise refusal
    try:
        return parse_mass(weight) / parse_length(f"1 {square[:-1]}") ** 2
    except InputError as error:
        raise refusal from error


class IncliningSettings(Section):
    """An inclining experiment, to find her centre of gravity: see [Stability](stability.md)."""

    weight: Annotated[float, written_as(parse_mass), Field(gt=0)] = Field(examples=["400 lb"])
    """The weight that was moved athwartships."""

    shifts: Annotated[tuple[Position, ...], Field(min_length=1, max_length=100)] = Field(
        examples=[["5 ft", "-5 ft"]]
    )
    """How far it was, at each reading, from where it lay with her upright. One side is negative."""

    heels: tuple[Annotated[float, Field(gt=-45, lt=45, strict=True)], ...] = Field(
        default=(), examples=[[1.2, -1.2]]
    )
    """Her heel at each reading, in degrees, with the sign of the shift."""

    pendulum: Thickness | None = Field(default=None, examples=["6 ft"])
    """In place of `heels`: the length of a plumb line, from its pivot to the batten."""

    deflections: tuple[Position, ...] = Field(default=(), examples=[["1 1/2 in", "-1 1/2 in"]])
    """How far the line moved along the batten at each reading, with the sign of the shift."""

    waterline: Pair | None = Field(default=None, examples=[["4 ft", "4 ft 1 in"]])
    """The z of the water at the forward and after ends of her design waterline, with the weight
    aboard. Left out: she weighs and trims as `[loading]` has it."""

    at: Pair | None = Field(default=None, examples=[["25 ft", "7 ft"]])
    """The x and z of the weight, if it was brought aboard for the experiment and is to be taken
    off again. Left out: it is part of her."""

    @model_validator(mode="after")
    def _a_reading_for_each_shift(self) -> Self:
        by_pendulum = self.pendulum is not None
        if bool(self.heels) == by_pendulum or bool(self.deflections) != by_pendulum:
            raise ValueError("give either heels, or pendulum and deflections")
        readings, key = (self.deflections, "deflections") if by_pendulum else (self.heels, "heels")
        if len(readings) != len(self.shifts):
            raise ValueError(f"give one of inclining.{key} for each of inclining.shifts")
        if any(shift * reading <= 0 for shift, reading in zip(self.shifts, readings, strict=True)):
            raise ValueError(
                f"each of inclining.{key} needs the sign of its shift, and neither may be nothing"
            )
        return self


class BalanceSettings(Section):
    """How her balance is tried: see [Balance](balance.md)."""

    heel: Annotated[float, Field(ge=1, le=60, strict=True)] | None = Field(
        default=None, examples=[20]
    )
    """The heel, in degrees, for her wedges and her shelf. Left out: 25, or 20 if that would put
    her deck edge under."""


class _Sail(Section):
    name: Name | None = Field(default=None, examples=["Mizzen"])
    """What to call it. Left out: its kind."""

    tack: Pair = Field(examples=[["14 in", "12 in"]])
    """The x and z of its tack."""

    foot: Thickness = Field(examples=["21 in"])
    """From tack to clew."""

    leech: Thickness | None = Field(default=None, examples=["48 in"])
    """In a straight line from the head, or the peak, to the clew. Left out: the foot is level."""

    roach: Allowance = Field(default="0 mm", validate_default=True)
    """The depth of the leech's round."""


class HeadsailSettings(_Sail):
    """A sail set on a stay."""

    head: Pair = Field(examples=[["13 in", "42 in"]])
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
