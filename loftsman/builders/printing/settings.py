"""The `[print]` section."""

from pydantic import Field

from loftsman.builders.settings import BuilderSettings
from loftsman.core.settings import Allowance, Material, Thickness


class PrintSettings(BuilderSettings):
    """A hull or half model for a 3-D printer: see [3-D printing](printing.md)."""

    make_kit = "loftsman.builders.printing.kit:make_print"

    bed: tuple[Thickness, ...] = Field(
        default=["220 mm", "220 mm", "250 mm"], validate_default=True, min_length=3, max_length=3
    )
    """The width, depth and height that a segment may fill. Leave room for any brim."""

    half: bool = False
    """Only the half of the hull where y is positive: a half model with a flat back."""

    wall: Thickness | None = Field(default=None, examples=["1.6 mm"])
    """The least thickness of a hollow hull, square to the skin. Left out: she is solid."""

    gunwale: Thickness | None = Field(default=None, examples=["5 mm"])
    """The thickness about the sheer of a hollow hull. Left out: twice the wall."""

    flange: Allowance | None = Field(default=None, examples=["7 mm"])
    """How far the flange at each joint stands in from the wall; `"0 mm"` for none. Left out:
    enough to hold the pins."""

    pin: Allowance | None = Field(default=None, examples=["1.75 mm"])
    """The diameter of the pins that register each joint; `"0 mm"` for none. Left out: a stock
    size to suit the hull."""

    clearance: Allowance = Field(default="0.25 mm", validate_default=True)
    """How much wider a hole is than its pin."""

    filament: Material = Field(default="pla", validate_default=True)
    """`"pla"`, `"petg"`, `"abs"` or a density, for the weight."""
