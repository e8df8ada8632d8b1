"""The `[loading]` section."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from loftsman.core.settings import Allowance, Material, Position, Section, written_as
from loftsman.core.units import parse_mass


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

    structure: Literal["carved", "panels", "planked", "none"] | None = Field(
        default=None, examples=["carved"]
    )
    """How she is built, for Loftsman to weigh and add to the items: `"carved"` (`[lifts]`),
    `"panels"` or `"planked"`; or `"none"` if the items include all her structure and appendages.
    Left out: whichever the design builds."""

    wood: Material | None = Field(default=None, examples=["cedar"])
    """A wood by name, or a density, for the deck, the deadwood and a planked hull's skin.
    Left out: that of her lifts, panels or planks."""

    timber: Material | None = Field(default=None, examples=["oak"])
    """Likewise for frames and stringers. Left out: oak if she is planked, or else as
    `[panels]` has them."""

    deck: Allowance | None = Field(default=None, examples=["3 mm"])
    """The deck's thickness; `"0 mm"` for none. Left out: half the wall of a hollow carved hull,
    the ply, or the rule's."""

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
        if self.includes_keel is False and self.mass is None:
            raise ValueError("loading.includes_keel = false needs loading.mass")
        return self
