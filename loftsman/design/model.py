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
from loftsman.core.settings import Section, fields_of
from loftsman.design.sections.balance import BalanceSettings
from loftsman.design.sections.hull import HullSettings
from loftsman.design.sections.inclining import IncliningSettings
from loftsman.design.sections.loading import LoadingSettings
from loftsman.design.sections.sails import SailSettings
from loftsman.exports.shop.settings import SheetSettings
from loftsman.geometry.appendages.settings import (
    BladeSettings,
    BulbSettings,
    CentreboardSettings,
    RudderSettings,
)
from loftsman.geometry.parametric.settings import SharpieSettings, YachtSettings
from loftsman.offsets.settings import TableSettings
from loftsman.rules.ratings.settings import RatingSettings
from loftsman.rules.scantlings.settings import ScantlingSettings

SOURCES = ("offsets", "sharpie", "yacht")  # what a hull can come from: a design has one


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
    rudder: RudderSettings | None = None
    centreboard: CentreboardSettings | None = None
    scantlings: ScantlingSettings = ScantlingSettings()
    lifts: LiftSettings | None = None
    moulds: MouldSettings | None = None
    planks: PlankSettings | None = None
    print: PrintSettings | None = None
    panels: PanelSettings | None = None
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
