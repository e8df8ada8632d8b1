"""The `[fin]`, `[bulb]`, `[skeg]`, `[rudder]` and `[centreboard]` sections."""

import re
from typing import Annotated, Literal

from pydantic import AfterValidator, Field, model_validator

from loftsman.core.settings import Material, Section, Thickness, written_as
from loftsman.core.units import parse_length

APPENDAGES = ("fin", "centreboard", "bulb", "skeg", "rudder")  # in the order that they are hung
_NACA = re.compile(r"naca[ -]?00(0[3-9]|[12]\d|30)")
Place = Annotated[float, written_as(parse_length)]


def _foil(text: str) -> str:
    if text.strip().lower() != "plate" and not _NACA.fullmatch(text.strip().lower()):
        raise ValueError('give "plate", or a symmetrical foil from "NACA 0003" to "NACA 0030"')
    return text.strip().lower()


class BladeSettings(Section):
    """A blade under the hull: see [Appendages](appendages.md)."""

    root_chord: Thickness = Field(examples=["200 mm"])
    """Its length fore and aft where it leaves the hull."""

    tip_chord: Thickness | None = Field(default=None, examples=["120 mm"])
    """Its length at the tip. Left out: the same."""

    draught: Thickness = Field(examples=["300 mm"])
    """The depth of its tip below the waterline."""

    at: Place | None = Field(default=None, examples=["400 mm"])
    """The x of its leading edge at the root. Left out: where such a blade usually goes."""

    sweep: Annotated[float, Field(ge=-45, le=85)] | None = None
    """Degrees by which its leading edge rakes aft. Left out: so that the trailing edge is plumb."""

    section: Annotated[str, AfterValidator(_foil)] | None = Field(
        default=None, examples=["NACA 0012"]
    )
    """A symmetrical foil, or `"plate"`. Left out: a plate if it has a thickness, else NACA 0009."""

    thickness: Thickness | None = Field(default=None, examples=["3 mm"])
    """The thickness of a plate."""

    material: Material = Field(default="pine", validate_default=True)
    """A material by name, or a density, for its weight."""

    lifts: Thickness | None = Field(default=None, examples=["12 mm"])
    """The thickness of boards to stack it from. Left out: it gets templates alone."""

    @model_validator(mode="after")
    def _has_one_thickness(self) -> "BladeSettings":
        if self.section == "plate" and self.thickness is None:
            raise ValueError('a plate needs its thickness, such as thickness = "3 mm"')
        if self.section not in (None, "plate") and self.thickness is not None:
            raise ValueError("a foil takes its thickness from its section: leave thickness out")
        return self

    @property
    def foil(self) -> float | None:
        """A foil's thickness over its chord; None for a plate."""
        return None if self.thickness else int((self.section or "09")[-2:]) / 100


class RudderSettings(BladeSettings):
    """A rudder: see [Appendages](appendages.md)."""

    hung: Literal["stock", "transom"] = "stock"
    """`"stock"`, in a tube through her bottom; or `"transom"`, on gudgeons and pintles."""

    stock: Thickness | None = Field(default=None, examples=["6 mm"])
    """The stock's diameter, in a plywood boat. Left out: to suit the blade."""


class CentreboardSettings(BladeSettings):
    """A centreboard or daggerboard, drawn lowered: see [Appendages](appendages.md)."""

    raised: Literal["pivot", "dagger"] | None = Field(default=None, examples=["pivot"])
    """`"pivot"` or `"dagger"`: how it is raised into the case of a plywood boat. Left out: on a
    pivot, if it would house that way."""


class BulbSettings(Section):
    """A round, streamlined bulb on the tip of the fin: see [Appendages](appendages.md)."""

    length: Thickness = Field(examples=["300 mm"])
    """From nose to tail."""

    diameter: Thickness = Field(examples=["50 mm"])
    """At its greatest, three tenths of the way from the nose."""

    at: Place | None = Field(default=None, examples=["350 mm"])
    """The x of its nose. Left out: so that its centre is under the middle of the fin's tip."""

    material: Material = Field(default="lead", validate_default=True)
    """A material by name, or a density, for its weight."""

    lifts: Thickness | None = Field(default=None, examples=["12 mm"])
    """The thickness of boards to stack it from. Left out: it gets templates alone."""
