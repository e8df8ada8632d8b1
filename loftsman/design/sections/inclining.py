"""The `[inclining]` section."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from loftsman.core.settings import Position, PositionPair, Section, Thickness, written_as
from loftsman.core.units import parse_mass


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

    waterline: PositionPair | None = Field(default=None, examples=[["4 ft", "4 ft 1 in"]])
    """The z of the water at the forward and after ends of her design waterline, with the weight
    aboard. Left out: she weighs and trims as `[loading]` has it."""

    at: PositionPair | None = Field(default=None, examples=[["25 ft", "7 ft"]])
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
