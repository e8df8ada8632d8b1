"""The sections of a design file that stand in for `[offsets]`."""

import re
from typing import Annotated, Literal, Self, TypeAlias

from pydantic import (
    BeforeValidator,
    Field,
    ModelWrapValidatorHandler,
    PrivateAttr,
    model_validator,
)

from loftsman.core.settings import Allowance, Section, Thickness, as_list, written_as
from loftsman.core.units import parse_mass

Rises: TypeAlias = Annotated[
    tuple[Allowance, ...], BeforeValidator(as_list), Field(min_length=1, max_length=2)
]
Share: TypeAlias = Annotated[float, Field(gt=0, lt=1, strict=True)]
Rake: TypeAlias = Annotated[float, Field(ge=-60, le=70, strict=True)]


class Drawn(Section):
    """A section that gives a hull. Its first key is a length, whose unit sets those of reports."""

    _imperial: bool = PrivateAttr(default=False)

    @property
    def imperial(self) -> bool:
        return self._imperial

    @model_validator(mode="wrap")
    @classmethod
    def _note_units(cls, keys: object, handler: ModelWrapValidatorHandler[Self]) -> Self:
        section = handler(keys)
        if isinstance(keys, dict):
            # Every metric unit has an m in it, and no imperial one has.
            first = keys[next(iter(cls.model_fields))]
            section._imperial = not re.search("m", str(first), re.IGNORECASE)
        return section


class SharpieSettings(Drawn):
    """A constant-angle chine hull, in place of a table: see [A sharpie](sharpie.md)."""

    length: Thickness = Field(examples=["15 ft"])
    """Her length overall. Reports are metric or imperial as this is."""

    waterline: Thickness | None = Field(default=None, examples=["5 in"])
    """The waterline's height above her lowest point. Left out: found from `displacement`, or
    else a third of the way to her sheer."""

    displacement: Annotated[float, written_as(parse_mass), Field(gt=0)] | None = Field(
        default=None, examples=["600 lb"]
    )
    """The weight that she is to float level at, in place of `waterline`."""

    beam: Thickness | None = Field(default=None, examples=["4 ft"])
    """Her greatest beam, at the sheer. Left out: a quarter of her length."""

    depth: Thickness | None = Field(default=None, examples=["16 in"])
    """From her lowest point up to the lowest point of her sheer. Left out: a third of her beam."""

    rocker: Rises | None = Field(default=None, examples=[["4 in", "7 in"]])
    """How far her bottom rises to each end, or to [bow, stern]. Left out: 0.3 and 0.45 of her
    depth."""

    sheer: Rises | None = Field(default=None, examples=[["7 in", "2 in"]])
    """How far her sheer rises to [bow, stern]. One length is the bow's, and the stern has a third
    of it. Left out: 1/25 of her length."""

    flare: float = Field(default=15, ge=0, le=60, strict=True)
    """The sides' angle from the vertical, in degrees."""

    deadrise: float = Field(default=0, ge=0, le=45, strict=True)
    """The bottom's angle from the horizontal, in degrees; 0 is a flat bottom."""

    transom: Allowance | None = Field(default=None, examples=["32 in"])
    """The transom's breadth at the sheer; `"0 mm"` for a sharp stern. Left out: 0.65 of her
    beam."""

    transom_rake: Rake = 15
    """In degrees from the vertical, positive where the top overhangs the foot."""

    bow_transom: Allowance = Field(default="0 mm", validate_default=True)
    """The breadth of a bow transom at the sheer; `"0 mm"` for a stem."""

    bow_transom_rake: Rake = 25
    """As `transom_rake`. A stem's rake is no choice: it follows from the flare."""

    beam_at: Share | None = Field(default=None, examples=[0.55])
    """Where she is widest, as a share of her length from the bow. Left out: where one parabola
    puts it."""

    rocker_at: Share | None = Field(default=None, examples=[0.48])
    """Where she is deepest, likewise."""

    @model_validator(mode="after")
    def _floats_one_way(self) -> Self:
        if self.waterline is not None and self.displacement is not None:
            raise ValueError("give a waterline or a displacement, not both")
        return self


class YachtSettings(Drawn):
    """A round-bilge hull from particulars, in place of a table: see [Variations](variations.md)."""

    lwl: Thickness = Field(examples=["30 ft"])
    """Her length on the waterline. Reports are metric or imperial as this is."""

    beam: Thickness = Field(examples=["12 ft"])
    """Her greatest beam, at the sheer."""

    displacement: Annotated[float, written_as(parse_mass), Field(gt=0)] = Field(
        examples=["24000 lb"]
    )
    """Her weight, keel included but not any `[fin]`."""

    cp: Annotated[float, Field(gt=0.2, lt=1)] = 0.53
    """Her prismatic coefficient."""

    lcb: Annotated[float, Field(gt=0.2, lt=0.8)] = 0.535
    """Her centre of buoyancy, as a share of the waterline from its forward end."""

    overhangs: tuple[Thickness, Thickness] | None = Field(default=None, examples=[["7 ft", "9 ft"]])
    """Forward and aft. Left out: a fifth and a quarter of the waterline."""

    freeboards: tuple[Thickness, Thickness, Thickness] | None = Field(
        default=None, examples=[["43 in", "29 in", "32 in"]]
    )
    """Forward, least and aft. Left out: 12, 8 and 9 % of the waterline."""

    sheer: Literal["arc", "parabola"] = "parabola"
    """Davis's two sheers: one bends evenly, and the other more quickly towards the stern."""

    draught: Thickness | None = Field(default=None, examples=["5 ft"])
    """To the bottom of a long keel. Left out: she has none, and may be given a `[fin]`."""

    body_draught: Thickness | None = Field(default=None, examples=["3 ft"])
    """To the rabbet. Left out: whatever `midsection` calls for."""

    waterline_beam: Thickness | None = Field(default=None, examples=["11 ft 6 in"])
    """The nearer this is to her beam, the firmer her bilge. Left out: 94 % of it."""

    midsection: Annotated[float, Field(ge=0.4, le=0.9)] = 0.68
    """Her greatest section's area over waterline beam times body draught: 0.55 is a wineglass,
    0.8 a full U. Not used if `body_draught` is given."""

    transom: Share = 0.55
    """The transom's breadth, as a share of her beam."""

    transom_rake: Annotated[float, Field(ge=0, le=60)] = 40
    """Degrees by which its top overhangs its foot."""
