"""The `[panels.frames]` section."""

from typing import Annotated, Literal, TypeAlias

from pydantic import AfterValidator, Field

from loftsman.core.settings import Allowance, Position, Section, Thickness


def _two_or_none(sizes: tuple[float, ...]) -> tuple[float, ...]:
    if len(sizes) not in (0, 2):
        raise ValueError('give width and thickness, such as ["40 mm", "20 mm"], or [] for none')
    return sizes


Stock: TypeAlias = Annotated[tuple[Thickness, ...], AfterValidator(_two_or_none)]


class FramingSettings(Section):
    """Frames, floors, bulkheads and the stem: see [Framing and fit-out](frames.md)."""

    at: tuple[Position, ...] | None = Field(default=None, examples=[["4 ft", "8 ft"]])
    """The x of each frame; `[]` for none. Left out: at her stations."""

    floors: tuple[Position, ...] = Field(default=(), examples=[["6 ft"]])
    """The x of each floor."""

    bulkheads: tuple[Position, ...] = Field(default=(), examples=[["2 ft"]])
    """The x of each watertight bulkhead."""

    thickness: Thickness | None = Field(default=None, examples=["12 mm"])
    """The thickness of frames, floors and bulkheads. Left out, like every size here: to suit
    the boat."""

    measured: Thickness | None = Field(default=None, examples=["11.6 mm"])
    """What that ply really measures, which its slots are cut to. Left out: its thickness."""

    clearance: Allowance | None = Field(default=None, examples=["0.2 mm"])
    """How much wider than that a slot in the jig is. Cut the test comb to find it."""

    toward: Literal["ends", "midships"] = "ends"
    """The side of its station on which each one's thickness lies."""

    width: Thickness | None = Field(default=None, examples=["70 mm"])
    """How far a frame stands in from the skin."""

    floor_depth: Thickness | None = Field(default=None, examples=["120 mm"])
    """The height of a floor's top above the inside of the bottom, on the centreline."""

    kelson: Stock | None = Field(default=None, examples=[["70 mm", "20 mm"]])
    """The kelson's width and thickness; `[]` for none."""

    chine: Stock | None = Field(default=None, examples=[["40 mm", "20 mm"]])
    """Each chine stringer's width along the skin and thickness square to it; `[]` for none."""

    inwale: Stock | None = Field(default=None, examples=[["40 mm", "20 mm"]])
    """The inwale's width down the skin and thickness square to it; `[]` for none."""

    limber: Allowance | None = Field(default=None, examples=["12 mm"])
    """The radius of the limber holes beside the kelson; `"0 mm"` for none."""

    lightening: Allowance | None = Field(default=None, examples=["50 mm"])
    """The diameter of the largest lightening hole; `"0 mm"` for none."""

    legs: bool = True
    """Whether frames and stem run on into a slotted jig, for building upside down."""

    datum: Position | None = Field(default=None, examples=["900 mm"])
    """The z of the floor that the jig stands on. Left out: as near her as the jig allows."""

    stem: Allowance | None = Field(default=None, examples=["45 mm"])
    """The stem's siding, which is its thickness athwartships; `"0 mm"` for no stem."""
