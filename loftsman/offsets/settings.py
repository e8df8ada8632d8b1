"""The `[offsets]` section of a design file: what a table leaves unsaid."""

from typing import Annotated, Literal, Self, TypeAlias

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, field_validator, model_validator

from loftsman.core.errors import InputError
from loftsman.offsets.model import Bow, EndKind, Heights
from loftsman.offsets.text.notation import TableUnits


def _number_as_text(value: object) -> object:
    is_number = isinstance(value, int | float) and not isinstance(value, bool)
    return str(value) if is_number else value


# A dimension or a label as the table would write it. TOML numbers are taken too.
Text: TypeAlias = Annotated[str, BeforeValidator(_number_as_text)]
Rake: TypeAlias = Annotated[float, Field(gt=-80, lt=80)]
RoleName: TypeAlias = Literal[
    "sheer", "chine", "rabbet", "keel", "deck", "waterline", "buttock", "diagonal", "skin"
]


class MissingKeyError(InputError):
    """The table cannot be read safely until the `[offsets]` key `key` is given.

    `example` is TOML. `others` are the further keys that will be needed once this one is given.
    """

    def __init__(self, key: str, problem: str, example: str) -> None:
        super().__init__(f"{problem} Set offsets.{key}, for example {key} = {example}.")
        self.key = key
        self.problem = problem
        self.example = example
        self.others: tuple[MissingKeyError, ...] = ()


class Diagonal(BaseModel):
    """Where a diagonal lies in the body plan."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    height: Text = Field(description="Height at which it leaves the centreline.")
    through: tuple[Text, Text] | None = Field(
        default=None, description="A half-breadth and a height that it passes through."
    )
    angle: float | None = Field(
        default=None, gt=-90, lt=90, description="Its slope, in degrees below the horizontal."
    )

    @model_validator(mode="after")
    def _has_one_slope(self) -> Self:
        if (self.through is None) == (self.angle is None):
            raise ValueError("give either `through` or `angle`")
        return self


class TableSettings(BaseModel):
    """How to read a table. Dimensions are in the table's own terms, or carry a unit."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    file: str | None = Field(default=None, description="The table, relative to the design file.")
    sheet: Text | None = Field(
        default=None, description="The sheet to read, in a workbook that holds several tables."
    )
    units: TableUnits | None = Field(
        default=None, description="Unit of the offsets. Needed where they are plain numbers."
    )
    position_units: TableUnits | None = Field(
        default=None, description="Unit of the stations' positions, where it differs."
    )
    waterline: Text | None = Field(default=None, description="Height of the design waterline.")
    bow: Bow | None = Field(
        default=None, description="Which end of the table is the bow: low-x or high-x."
    )
    heights: Heights | None = Field(
        default=None,
        description="Which way heights run: up, down, or about-waterline (unsigned).",
    )
    chines: tuple[Text, ...] | None = Field(
        default=None, description="Lines that are hard corners; [] for none."
    )
    ignore: tuple[Text, ...] = Field(default=(), description="Lines that are not on the shell.")
    to: Literal["outside", "inside"] | None = Field(
        default=None,
        description="The face of the planking that the offsets are to: outside or inside.",
    )
    planking: Text | None = Field(
        default=None, description="Thickness by which to grow offsets that are to the inside."
    )
    stations: Literal["rows", "columns"] | None = Field(
        default=None, description="Whether each station is a row or a column of the table."
    )
    axes: Literal["xyz", "xzy", "yxz", "yzx", "zxy", "zyx"] | None = Field(
        default=None,
        description="Column order of a list of points: x length, y half-breadth, z height.",
    )
    station_spacing: Text | None = Field(
        default=None, description="Distance between numbered stations that have no positions."
    )
    positions: dict[str, Text] = Field(
        default_factory=dict, description="Positions of stations, by name."
    )
    waterline_spacing: Text | None = Field(
        default=None, description="Distance between numbered waterlines."
    )
    buttock_spacing: Text | None = Field(
        default=None, description="Distance between numbered buttocks."
    )
    levels: dict[str, Text] = Field(
        default_factory=dict,
        description="Heights of waterlines and half-breadths of buttocks, by name.",
    )
    diagonals: dict[str, Diagonal] = Field(
        default_factory=dict,
        description="Each diagonal's `height` at the centreline, and `through` or `angle`.",
    )
    below: dict[str, tuple[Text, ...]] = Field(
        default_factory=dict,
        description="For unsigned heights: the first and last station at which each line lies "
        "below the waterline; [] if it never does.",
    )
    roles: dict[str, RoleName] = Field(
        default_factory=dict, description="What a line is, by name, where its label does not say."
    )
    pin: tuple[tuple[Text, Text], ...] = Field(
        default=(), description="Cells that are right however they look, as [station, line] pairs."
    )
    correct: tuple[tuple[Text, Text, Text], ...] = Field(
        default=(),
        description="Cells to read as something else, each as [station, line, value]. In a list "
        'of points: ["row 12", "z", value].',
    )
    bow_end: EndKind | None = Field(
        default=None,
        description="How she ends beyond her first station: stem, to run her lines out to one, "
        "or transom, to close her there.",
    )
    stern_end: Literal["post", "stem", "transom"] | None = Field(
        default=None, description="Likewise beyond her last station: post, or transom."
    )
    stem_at: Text | None = Field(
        default=None,
        description="Position of the head of a stem that her lines are run out to. Left out: "
        "where her sheer leads.",
    )
    post_at: Text | None = Field(default=None, description="Likewise for the head of a sternpost.")
    stem_rake: Rake | None = Field(
        default=None, description="Rake of the stem, in degrees from the vertical."
    )
    transom_rake: Rake | None = Field(
        default=None, description="Rake of the transom, in degrees from the vertical."
    )
    sternpost_rake: Rake | None = Field(
        default=None, description="Rake of the sternpost, in degrees from the vertical."
    )
    transom_radius: Text | None = Field(
        default=None, description="Radius to which a curved transom is bent."
    )

    @field_validator(
        "units",
        "position_units",
        "bow",
        "heights",
        "to",
        "stations",
        "axes",
        "bow_end",
        "stern_end",
        mode="before",
    )
    @classmethod
    def _in_any_case(cls, choice: object) -> object:
        return choice.strip().lower() if isinstance(choice, str) else choice
