"""The `[vary]` section."""

from typing import Annotated, Literal, TypeAlias

from pydantic import BeforeValidator, Field, model_validator

from loftsman.core.errors import InputError
from loftsman.core.settings import Section, written_as
from loftsman.core.units import parse_length, parse_mass


def _stretch(value: object) -> tuple[str, float]:
    """A bare number is a factor. With a unit, it is the size to reach."""
    try:
        found = (
            ("times", float(value))
            if isinstance(value, int | float)
            else ("to", parse_length(str(value)))
        )
    except InputError as error:
        raise ValueError(f"{error}; or give a factor, such as 1.1") from error
    if not found[1] > 0:
        raise ValueError("it must be more than nothing")
    return found


Stretch: TypeAlias = Annotated[tuple[Literal["times", "to"], float], BeforeValidator(_stretch)]
Prismatic: TypeAlias = Annotated[float, Field(gt=0.2, lt=1)]
Centre: TypeAlias = Annotated[float, Field(gt=0.2, lt=0.8)]


class VarySettings(Section):
    """Change the hull by numbers: see [Variations](variations.md)."""

    length: Stretch | None = Field(default=None, examples=[1.1])
    """A factor for her length, or the length overall to reach, such as `"40 ft"`."""

    beam: Stretch | None = Field(default=None, examples=[0.95])
    """A factor for her beam, or the beam to reach."""

    depth: Stretch | None = Field(default=None, examples=[1.05])
    """A factor for all her heights, or the depth to reach from her lowest point to her highest."""

    displacement: Annotated[float, written_as(parse_mass), Field(gt=0)] | None = Field(
        default=None, examples=["12 lb"]
    )
    """The weight to reach, on the same waterline, by stretching whichever of beam and depth are
    not given."""

    cp: Prismatic | None = Field(default=None, examples=[0.54])
    """The prismatic coefficient to reach, by shifting her sections."""

    lcb: Centre | None = Field(default=None, examples=[0.53])
    """The centre of buoyancy to reach, as a share of the waterline from its forward end."""

    curve: Literal["wave-form"] | None = None
    """Shift her sections to Skene's curve of areas, for `cp` or for the one that she has."""

    @model_validator(mode="after")
    def _can_be_met(self) -> "VarySettings":
        if self.displacement and self.beam and self.depth:
            raise ValueError("a displacement needs beam or depth left free: leave one of them out")
        return self
