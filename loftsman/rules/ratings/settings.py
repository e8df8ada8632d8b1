"""The `[rating]` section."""

from typing import Annotated, Literal, TypeAlias

from pydantic import Field

from loftsman.core.settings import Allowance, Section, written_as
from loftsman.core.units import parse_area

ClassName: TypeAlias = Literal["10-rater", "a-class", "6-metre", "marblehead", "36-inch"]


class DoubtfulFigures(Section):
    """Figures that are illegible in the scan of the rules, so that each default is doubtful."""

    beam_height: Annotated[float, Field(ge=0, le=1, strict=True)] = Field(
        default=0.333, examples=[0.25]
    )
    """6-metre: how far up her midship freeboard the least beam is taken, as a share of it."""

    deck_round: Annotated[float, Field(ge=0, le=1, strict=True)] = Field(
        default=0.0417, examples=[0.0625]
    )
    """A class: the most crown that her deck may have, over its beam. The default is 1/12 in for
    every 2 in."""

    most_deduction: Allowance | None = Field(default=None, examples=["0.5 in"])
    """A class: the most that is taken off the cube root of a light boat's displacement.
    Left out: there is no such limit."""


class RatingSettings(Section):
    """Her class, under the model yacht rules of about 1951: see [Rating](rating.md)."""

    class_name: ClassName | None = Field(default=None, alias="class", examples=["10-rater"])
    """`"10-rater"`, `"a-class"`, `"6-metre"`, `"marblehead"` or `"36-inch"`.
    Left out: she is tried in each."""

    sail_area: Annotated[float, written_as(parse_area), Field(gt=0)] | None = Field(
        default=None, examples=["1140 in2"]
    )
    """Her sail area as the class measures it. Left out: it is measured from `[sails]`, or
    without them her hull alone is judged."""

    doubtful: DoubtfulFigures = DoubtfulFigures()
