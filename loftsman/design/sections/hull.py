"""The `[hull]` section."""

from typing import Annotated

from pydantic import Field

from loftsman.core.errors import InputError
from loftsman.core.settings import Section, Thickness, written_as
from loftsman.core.units import parse_density, parse_scale

WATERS = {"salt": 1025.0, "fresh": 1000.0}
_WATER_DENSITIES = (900.0, 1400.0)  # wide enough for the Dead Sea, yet catching a wrong unit


def _parse_water(text: str) -> float:
    if (name := text.strip().lower()) in WATERS:
        return WATERS[name]
    try:
        density = parse_density(text)
    except InputError as error:
        raise InputError(f'{error}; nor is it "salt" or "fresh"') from error
    lightest, heaviest = _WATER_DENSITIES
    if not lightest <= density <= heaviest:
        raise InputError(f'"{text}" is {density:.4g} kg/m3, and water is about 1000')
    return density


class HullSettings(Section):
    """The boat as built."""

    scale: Annotated[float, written_as(parse_scale)] = Field(default="1:1", validate_default=True)
    """Her size as built to her size in the table, or in the section that stands in for it."""

    water: Annotated[float, written_as(_parse_water)] = Field(default="salt", validate_default=True)
    """`"salt"` (1025 kg/m3), `"fresh"` (1000 kg/m3), or a density."""

    camber: Annotated[float, Field(ge=0, le=0.25, strict=True)] | None = Field(
        default=None, examples=[0.04]
    )
    """The deck's crown over its beam; 0 is flat. Left out: the table's deck line, or flat."""

    chord_tolerance: Thickness | None = Field(default=None, examples=["0.5 mm"])
    """The furthest that an STL or a cut outline may stray from the true surface.
    Left out: 1/20000 of her length, or finer for a shallow hull."""
