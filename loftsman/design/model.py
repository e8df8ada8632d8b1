"""A design, validated. Outside `[offsets]`, values are in SI."""

from collections.abc import Iterator
from typing import Annotated, get_args

from pydantic import BaseModel, Field
from pydantic.fields import FieldInfo

from loftsman.analysis.variation.settings import VarySettings
from loftsman.builders.keel.settings import KeelSettings
from loftsman.builders.lifts.settings import LiftSettings
from loftsman.builders.moulds.settings import MouldSettings
from loftsman.builders.panels.settings import PanelSettings
from loftsman.builders.planks.settings import PlankSettings
from loftsman.builders.printing.settings import PrintSettings
from loftsman.core.errors import InputError
from loftsman.core.settings import Section, Thickness, fields_of, written_as
from loftsman.core.units import parse_density, parse_scale
from loftsman.design.loading import LoadingSettings
from loftsman.design.sailing import BalanceSettings, IncliningSettings, SailSettings
from loftsman.exports.shop.settings import SheetSettings
from loftsman.geometry.appendages.settings import BladeSettings, BulbSettings
from loftsman.geometry.parametric.settings import SharpieSettings, YachtSettings
from loftsman.offsets.settings import TableSettings
from loftsman.rules.ratings.settings import RatingSettings
from loftsman.rules.scantlings.settings import ScantlingSettings

SOURCES = ("offsets", "sharpie", "yacht")  # what a hull can come from: a design has one
WATERS = {"salt": 1025.0, "fresh": 1000.0}
_WATER_DENSITIES = (900.0, 1400.0)  # wide enough for the Dead Sea, yet catching a wrong unit


def _parse_water(text: str) -> float:
    if (name := text.strip().lower()) in WATERS:
        return WATERS[name]
    try:
        density = parse_density(text)
    except InputError as error:
        raise InputError(f'{error}; nor is it "salt" or "fresh"') from error
    lightest, heaviest = _WATER_DENSITIES
    if not lightest <= density <= heaviest:
        raise InputError(f'"{text}" is {density:.4g} kg/m3, and water is about 1000')
    return density


class HullSettings(Section):
    """The boat as built."""

    scale: Annotated[float, written_as(parse_scale)] = Field(default="1:1", validate_default=True)
    """Her size as built to her size in the table, or in the section that stands in for it."""

    water: Annotated[float, written_as(_parse_water)] = Field(default="salt", validate_default=True)
    """`"salt"` (1025 kg/m3), `"fresh"` (1000 kg/m3), or a density."""

    camber: Annotated[float, Field(ge=0, le=0.25, strict=True)] | None = Field(
        default=None, examples=[0.04]
    )
    """The deck's crown over its beam; 0 is flat. Left out: the table's deck line, or flat."""

    chord_tolerance: Thickness | None = Field(default=None, examples=["0.5 mm"])
    """The furthest that an STL or a cut outline may stray from the true surface.
    Left out: 1/20000 of her length, or finer for a shallow hull."""


class Design(Section):
    """Everything that a design file says. A builder runs when its section is present."""

    name: Annotated[str, Field(min_length=1, max_length=200, coerce_numbers_to_str=True)]
    """The boat's name, for drawings and reports. Left out: the file's name."""

    offsets: TableSettings | None = None
    sharpie: SharpieSettings | None = None
    yacht: YachtSettings | None = None
    hull: HullSettings = HullSettings()
    vary: VarySettings | None = None
    fin: BladeSettings | None = None
    bulb: BulbSettings | None = None
    skeg: BladeSettings | None = None
    rudder: BladeSettings | None = None
    centreboard: BladeSettings | None = None
    scantlings: ScantlingSettings = ScantlingSettings()
    lifts: LiftSettings | None = None
    moulds: MouldSettings | None = None
    planks: PlankSettings | None = None
    panels: PanelSettings | None = None
    print: PrintSettings | None = None
    loading: LoadingSettings | None = None
    keel: KeelSettings | None = None
    inclining: IncliningSettings | None = None
    balance: BalanceSettings = BalanceSettings()
    sails: SailSettings | None = None
    rating: RatingSettings | None = None
    sheet: SheetSettings = SheetSettings()


def keys(model: type[BaseModel] = Design, prefix: str = "") -> Iterator[tuple[str, FieldInfo]]:
    """Every section and key by its dotted name, in the order of the manual."""
    for name, field in fields_of(model).items():
        yield prefix + (field.alias or name), field
        if (section := section_of(field)) is not None:
            yield from keys(section, f"{prefix}{name}.")


def section_of(field: FieldInfo) -> type[BaseModel] | None:
    """The section that a field holds, or None if it is a plain key."""
    kinds = (field.annotation, *get_args(field.annotation))
    return next((k for k in kinds if isinstance(k, type) and issubclass(k, BaseModel)), None)
