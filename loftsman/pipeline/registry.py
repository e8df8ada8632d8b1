"""What each builder is handed of a design.

Builders are imported late, so that a build loads only those that it runs.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from math import isclose
from pkgutil import resolve_name
from typing import TYPE_CHECKING, TypeAlias

from loftsman.builders.forms import Forms
from loftsman.builders.keel.settings import KeelSettings
from loftsman.builders.moulds.settings import MouldSettings
from loftsman.builders.part import Kit
from loftsman.builders.planks.settings import PlankSettings
from loftsman.core.errors import InputError
from loftsman.design.boat import Boat
from loftsman.geometry.appendages.settings import APPENDAGES
from loftsman.offsets.model import Role
from loftsman.studies.scantlings import scantlings_of
from loftsman.studies.weights.ballast import assumed_of_ballast, ballast_of

if TYPE_CHECKING:
    from loftsman.builders.moulds.sizes import Skin

Order: TypeAlias = Callable[[Boat, Forms], Kit]


def from_section(section: str, builder: str) -> Order:
    """For a builder, named as "module:function", that needs only the hull and its own section."""
    return lambda boat, forms: resolve_name(builder)(forms.bare, getattr(boat.design, section))


def skin_of(boat: Boat) -> Skin:
    """Her planking, ribs and frame spacing, by `[moulds]` and its rule, or else by default."""
    from loftsman.builders.moulds.sizes import choose_skin

    return choose_skin(boat.design.moulds or MouldSettings(), scantlings_of(boat), _grown(boat))


def moulds_for(boat: Boat, forms: Forms) -> Kit:
    from loftsman.builders.moulds.kit import make_moulds
    from loftsman.builders.planks.lining import line_off

    planks = boat.design.planks
    spiled = planks is not None and planks.style in ("carvel", "lapstrake")
    return make_moulds(
        forms.bare,
        boat.design.moulds or MouldSettings(),
        scantlings_of(boat),
        grown=_grown(boat),
        camber=boat.design.hull.camber,
        waterlines=_levels(boat, Role.WATERLINE),
        buttocks=_levels(boat, Role.BUTTOCK),
        seams=line_off(boat.hull.bare, planks) if planks and spiled else (),
    )


def planks_for(boat: Boat, forms: Forms) -> Kit:
    from loftsman.builders.planks.kit import make_planks

    settings, moulds = boat.design.planks or PlankSettings(), boat.design.moulds
    if settings.thickness is None:
        skin = skin_of(boat)
        if not skin.planking:
            raise InputError("planks.thickness is needed, as moulds.planking is nothing.")
        kit = make_planks(forms.bare, settings, skin.planking)
        return kit if moulds else replace(kit, notes=(*kit.notes, *skin.notes))
    if moulds is not None and not isclose(skin_of(boat).planking, settings.thickness):
        raise InputError(
            "planks.thickness differs from what the moulds allow: give moulds.planking alone."
        )
    return make_planks(forms.bare, settings, settings.thickness)


def keel_for(boat: Boat, _forms: Forms) -> Kit:
    from loftsman.builders.keel.kit import make_keel

    kit = make_keel(ballast_of(boat), boat.design.keel or KeelSettings(), boat.units, boat.hull.bow)
    return replace(kit, notes=(*assumed_of_ballast(boat), *kit.notes))


def appendage(kind: str) -> Order:
    builder = "loftsman.builders.appendages.kit:make_appendage"
    return lambda boat, forms: resolve_name(builder)(forms, kind, getattr(boat.design, kind))


def _grown(boat: Boat) -> float:
    return boat.offsets.planking * boat.design.hull.scale if boat.offsets else 0.0


def _levels(boat: Boat, role: Role) -> list[float]:
    """Those of her table's lines, as built."""
    lines = boat.table.lines if boat.table else ()
    levels = [line.level for line in lines if line.role is role]
    return [level * boat.design.hull.scale for level in levels if level is not None]


# Each builder, under the name of the design section that starts it and the folder that it fills.
BUILDERS: Mapping[str, Order] = {
    "lifts": from_section("lifts", "loftsman.builders.lifts.kit:make_lifts"),
    "moulds": moulds_for,
    "planks": planks_for,
    "print": from_section("print", "loftsman.builders.printing.kit:make_print"),
    "panels": from_section("panels", "loftsman.builders.panels.kit:make_panels"),
    "keel": keel_for,
    **{kind: appendage(kind) for kind in APPENDAGES},
}
