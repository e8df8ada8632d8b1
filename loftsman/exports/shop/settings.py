"""The `[sheet]` section."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from loftsman.core.errors import InputError
from loftsman.core.settings import Allowance, Section, Thickness
from loftsman.core.units import parse_length

PLYWOOD = (2.44, 1.22)
_PAPERS = ("A4", "A3", "Letter", "roll", "none")
_NARROWEST_ROLL = 0.2


def _read_paper(value: object) -> str | float:
    names = {name.lower(): name for name in _PAPERS}
    if (name := str(value).strip().lower()) in names:
        return names[name]
    try:
        width = parse_length(str(value))
    except InputError as error:
        choices = ", ".join(f'"{name}"' for name in _PAPERS)
        raise ValueError(f'choose {choices}, or a roll\'s width such as "36 in"') from error
    if width < _NARROWEST_ROLL:
        raise ValueError("a roll must be at least 200 mm wide")
    return width


class SheetSettings(Section):
    """The stock that flat parts are cut from, and the tool: see [The shop](shop.md)."""

    size: tuple[Thickness, Thickness] | None = Field(
        default=None, examples=[["2440 mm", "1220 mm"]]
    )
    """A sheet's or board's two sides. Its grain runs along the longer. Left out: 2440 by
    1220 mm."""

    kerf: Allowance = Field(default="0 mm", validate_default=True)
    """The width of the cut. The sheets' paths run half of it into the waste, so leave it out
    if the cutter's own program allows for the tool."""

    bit: Thickness | None = Field(default=None, examples=["6 mm"])
    """A router bit's diameter: inside corners get dog-bones, and parts lie far enough apart
    for it to pass. Left out: a laser or a saw."""

    margin: Allowance = Field(default="5 mm", validate_default=True)
    """The wood left uncut round the edge of a sheet."""

    gap: Allowance = Field(default="3 mm", validate_default=True)
    """The least wood left between two cuts."""

    grain: bool | None = Field(default=None, examples=[True])
    """`true` lays every part exactly along the grain, and `false` lets any lie across it.
    Left out: parts that need the grain lie within 5° of it."""

    joint: Literal["scarf", "finger", "butt"] | None = Field(default=None, examples=["scarf"])
    """`"scarf"`, `"finger"` or `"butt"`: how a part too large for the sheet is joined.
    Left out: to suit its thickness."""

    scarf: Annotated[float, Field(ge=1, le=30, strict=True)] = 8
    """A scarf's length over the thickness of the wood."""

    paper: Annotated[str | float, BeforeValidator(_read_paper)] | None = Field(
        default=None, examples=["A4"]
    )
    """For the full-size patterns: `"A4"`, `"A3"`, `"Letter"`, `"roll"` (as wide as the sheet),
    a roll's width such as `"36 in"`, or `"none"`. Left out: A4, or Letter for an imperial
    design, unless that would take over 100 pages; then a roll."""

    @property
    def sides(self) -> tuple[float, float]:
        return self.size or PLYWOOD

    @property
    def tool(self) -> float:
        """The width of the wood that a cut takes away."""
        return max(self.kerf, self.bit or 0.0)

    @property
    def room(self) -> tuple[float, float]:
        """The length and width of the largest part that a sheet will give."""
        border = 2 * (self.margin + self.tool)
        return max(self.sides) - border, min(self.sides) - border
