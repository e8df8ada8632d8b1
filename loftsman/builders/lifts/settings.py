"""The `[lifts]` section."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from loftsman.builders.settings import BuilderSettings
from loftsman.core.settings import Allowance, Material, Thickness, as_list


class LiftSettings(BuilderSettings):
    """A hull glued up from sawn boards and carved: see [Bread and butter](lifts.md)."""

    make_kit = "loftsman.builders.lifts.kit:make_lifts"

    thickness: Annotated[tuple[Thickness, ...], BeforeValidator(as_list)] = Field(
        min_length=1, examples=["18 mm"]
    )
    """Each board's thickness, or a list from the bottom up (on buttocks, from the centre out)
    whose last is repeated."""

    on: Literal["waterlines", "buttocks"] = "waterlines"
    """Whether the boards lie level, or upright and fore and aft."""

    half: bool = False
    """Only the half of the hull where y is positive: a half model."""

    glue: Allowance = Field(default="0 mm", validate_default=True)
    """The thickness of each glue line."""

    allowance: Allowance = Field(default="0 mm", validate_default=True)
    """Spare wood left outside each blank and inside its hollow, for sawing."""

    wall: Thickness | None = Field(default=None, examples=["6 mm"])
    """The least thickness of the carved hull, square to the skin. Left out: she is solid."""

    gunwale: Thickness | None = Field(default=None, examples=["12 mm"])
    """The wood left about the sheer of a hollow hull. Left out: twice the wall."""

    stem: Thickness | None = Field(default=None, examples=["25 mm"])
    """The wood left behind a hollow hull's stem or sternpost. Left out: four times the wall."""

    dowel: Allowance | None = Field(default=None, examples=["6 mm"])
    """The diameter of the dowels that register each joint; `"0 mm"` for none. Left out: a stock
    size to suit the hull."""

    wood: Material = Field(default="pine", validate_default=True)
    """A wood by name, or a density, for the carved hull's weight."""

    templates: Allowance = Field(default="3 mm", validate_default=True)
    """The thickness of the section templates to carve against; `"0 mm"` for none."""
