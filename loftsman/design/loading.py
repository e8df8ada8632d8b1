"""The `[loading]` section."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from loftsman.builders.settings.framing import Position
from loftsman.keys import Material, Section, written_as
from loftsman.units import parse_mass


class Item(Section):
    """One weight aboard. Write `[[loading.items]]` above each."""

    name: Annotated[str, Field(min_length=1, max_length=200)] = Field(examples=["Rig"])
    """What it is."""

    mass: Annotated[float, written_as(parse_mass)] = Field(examples=["13 oz"])
    """Its weight; negative for something cut away."""

    lcg: Position = Field(examples=["17 in"])
    """The x of its centre."""

    vcg: Position | None = Field(default=None, examples=["27 in"])
    """The z of its centre, which only her stability needs."""


class LoadingSettings(Section):
    """What she weighs, as a whole or item by item: see [Weights](weights.md)."""

    mass: Annotated[float, written_as(parse_mass), Field(gt=0)] | None = Field(
        default=None, examples=["26600 lb"]
    )
    """Her weight. Left out: the sum of the items, or else her displacement on her waterline."""

    lcg: Position | None = Field(default=None, examples=["25.3 ft"])
    """The x of her centre of gravity. Left out: by the items, or else where she floats level."""

    vcg: Position | None = Field(default=None, examples=["3.8 ft"])
    """The z of her centre of gravity. Left out: by the items, or else unknown."""

    includes_keel: bool | None = Field(default=None, examples=[True])
    """Whether those three count the ballast of `[keel]`. Left out: they do, unless there is a
    `mass` and no `keel.weight`, for then the ballast is what `mass` leaves of her displacement."""

    items: tuple[Item, ...] = Field(
        default=(), examples=[[{"name": "Rig", "mass": "13 oz", "lcg": "17 in", "vcg": "27 in"}]]
    )
    """In place of those three: each weight's `name`, `mass`, `lcg` and `vcg`. Leave out the
    ballast of `[keel]` and the structure that Loftsman weighs."""

    file: str | None = Field(default=None, examples=["weights.csv"])
    """More items, in a CSV file or a spreadsheet, relative to the design file."""

    sheet: str | None = Field(default=None, examples=["Weights"])
    """The sheet to read, in a workbook that has several."""

    structure: Literal["lifts", "panels", "moulds", "none"] | None = Field(
        default=None, examples=["lifts"]
    )
    """The section whose hull is weighed and added to the items, or `"none"` if the items
    include her structure. Left out: whichever the design has."""

    wood: Material | None = Field(default=None, examples=["cedar"])
    """A wood by name, or a density, for the deck, the deadwood and a planked hull's skin.
    Left out: that of the lifts or panels, or else fir."""

    timber: Material | None = Field(default=None, examples=["oak"])
    """Likewise for frames and stringers. Left out: oak if she is planked, or else as `wood`."""

    @property
    def itemised(self) -> bool:
        return bool(self.items or self.file or self.structure not in (None, "none"))

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        whole = [key for key in ("mass", "lcg", "vcg") if getattr(self, key) is not None]
        if whole and self.itemised:
            raise ValueError(
                f"loading.{whole[0]} is the whole boat's, which her items and structure already "
                "give: leave out one or the other"
            )
        return self
