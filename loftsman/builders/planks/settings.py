"""The `[planks]` section."""

from typing import Annotated, Literal

from pydantic import Field, model_validator

from loftsman.builders.settings import BuilderSettings
from loftsman.core.settings import Allowance, Material, Thickness


class PlankSettings(BuilderSettings):
    """The planking of a hull built over moulds: see [Planks](planks.md)."""

    style: Literal["carvel", "lapstrake", "strip", "cold-moulded"] = "carvel"
    """Carvel and lapstrake give spiled planks. The other two give quantities."""

    strakes: Annotated[int, Field(ge=1, le=200, strict=True)] | None = None
    """The number of strakes on each side. Left out: as many as `width` calls for."""

    width: Thickness | None = Field(default=None, examples=["150 mm"])
    """The greatest width that a plank, strip or veneer may show. Left out: to suit the hull."""

    thickness: Thickness | None = Field(default=None, examples=["12 mm"])
    """The thickness of the whole skin. Left out: `moulds.planking`, or the rule's."""

    sheer_strake: Annotated[float, Field(ge=0.5, le=3)] = 1.2
    """The width of the sheer strake over that of the others."""

    lap: Allowance | None = Field(default=None, examples=["20 mm"])
    """How far each lapstrake plank covers the one below. Left out: twice its thickness."""

    layers: Annotated[int, Field(ge=2, le=7, strict=True)] = 3
    """The number of veneers in a cold-moulded skin."""

    wood: Material = Field(default="cedar", validate_default=True)
    """A wood by name, or a density, for the planking's weight."""

    @model_validator(mode="after")
    def _is_lined_off_one_way(self) -> "PlankSettings":
        if self.strakes is not None and self.width is not None:
            raise ValueError("give strakes or width, not both")
        return self
