"""The `[planks]` section."""

from typing import Annotated, Literal, TypeAlias

from pydantic import Field, model_validator

from loftsman.builders.settings import BuilderSettings
from loftsman.core.settings import Allowance, Material, Thickness

Ratio: TypeAlias = Annotated[float, Field(ge=0.5, le=3)]


class PlankSettings(BuilderSettings):
    """The planking of a hull built over moulds: see [Planks](planks.md)."""

    style: Literal["carvel", "lapstrake", "strip", "cold-moulded"] = "carvel"
    """`"carvel"` and `"lapstrake"` are spiled; `"strip"` and `"cold-moulded"` are fitted as they
    are laid."""

    glued: bool | None = Field(default=None, examples=[True])
    """Whether spiled planks are glued to one another, and so need no ribs. Left out: if they are
    of plywood. Otherwise laps are riveted, and carvel seams caulked."""

    strakes: Annotated[int, Field(ge=1, le=200, strict=True)] | None = None
    """The number of strakes on each side. Left out: as many as `width`, her boards and her laps
    call for."""

    width: Thickness | None = Field(default=None, examples=["150 mm"])
    """The greatest width that a plank, strip or veneer may show. Left out: to suit the hull."""

    widths: (
        Annotated[
            tuple[Annotated[float, Field(ge=0.2, le=500)], ...], Field(min_length=1, max_length=200)
        ]
        | None
    ) = Field(default=None, examples=[[1.3, 1, 0.8, 0.8, 1, 1.2]])
    """Your own lining-off: a number for each strake from the garboard up, in proportion to its
    width."""

    thickness: Thickness | None = Field(default=None, examples=["12 mm"])
    """The thickness of the whole skin. Left out: `moulds.planking`, or the rule's."""

    sheer_strake: Ratio = 1.2
    """The width of the sheer strake over that of the others."""

    garboard: Ratio = 1.0
    """Likewise the garboard's."""

    bilge: Annotated[float, Field(ge=0, le=10)] | None = Field(default=None, examples=[1.0])
    """How much narrower planks are where she turns: at 0 they share the girth evenly, and at 1 a
    right angle counts for as much as the whole girth. Left out: 0.4, or what her laps need."""

    taper: Annotated[float, Field(ge=0.2, le=1)] = 0.6
    """About the least share of its width that a plank keeps at her ends. The lower ones run out
    on the rabbet sooner if it is greater."""

    lap: Allowance | None = Field(default=None, examples=["20 mm"])
    """How far each lapstrake plank covers the one below. Left out: twice its thickness."""

    gain: Thickness | None = Field(default=None, examples=["12 in"])
    """The length in which a lap sinks flush at each end. Left out: 32 times the thickness."""

    board: tuple[Thickness, Thickness] | None = Field(default=None, examples=[["16 ft", "10 in"]])
    """The length and width of the boards on offer. Left out: 16 ft by 11 1/4 in, 4.8 m by 270 mm,
    or a sheet of plywood."""

    joint: Literal["butt", "scarf"] | None = Field(default=None, examples=["scarf"])
    """How the lengths of a carvel strake are joined: `"butt"`, on a block, or `"scarf"`. Left out:
    butts, unless she is glued. Lapstrake is always scarfed."""

    layers: Annotated[int, Field(ge=2, le=7, strict=True)] = 3
    """The number of veneers in a cold-moulded skin."""

    wood: Material = Field(default="cedar", validate_default=True)
    """A wood by name, or a density, for the planking's weight. `"plywood"` is cut from sheets."""

    @model_validator(mode="after")
    def _is_lined_off_one_way(self) -> "PlankSettings":
        if sum(each is not None for each in (self.strakes, self.width, self.widths)) > 1:
            raise ValueError("give strakes, width or widths, and only one of them")
        if self.joint == "butt" and self.style == "lapstrake":
            raise ValueError('a lapstrake plank cannot be butted: leave joint out, or give "scarf"')
        return self
