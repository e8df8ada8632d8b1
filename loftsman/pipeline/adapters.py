"""Calls to the builders that need more of a boat than her hull and their own section.

Builders are imported late, so that a build loads only those that it runs.
"""

from __future__ import annotations

import atexit
from dataclasses import replace
from functools import lru_cache
from math import isclose
from typing import TYPE_CHECKING

from loftsman.builders.forms import Forms
from loftsman.builders.keel.room import kinds_cast
from loftsman.builders.keel.settings import KeelSettings
from loftsman.builders.moulds.settings import MouldSettings
from loftsman.builders.part import Kit
from loftsman.builders.planks.settings import PlankSettings
from loftsman.core.errors import InputError
from loftsman.design.boat import Boat
from loftsman.offsets.model import Role
from loftsman.studies.scantlings import scantlings_of
from loftsman.studies.weights.ballast import assumed_of_ballast, ballast_of
from loftsman.studies.weights.plywood import layout_of

if TYPE_CHECKING:
    from loftsman.builders.moulds.sizes import SkinSizes
    from loftsman.builders.panels.layout import PlywoodLayout
    from loftsman.builders.structure.finish import Structure


def skin_of(boat: Boat) -> SkinSizes:
    """Her planking, ribs and frame spacing, by `[moulds]` and its rule, or else by default."""
    from loftsman.builders.moulds.sizes import choose_skin_sizes

    return choose_skin_sizes(
        boat.design.moulds or MouldSettings(), scantlings_of(boat), boat.added_planking
    )


def moulds_for(boat: Boat, forms: Forms) -> Kit:
    from loftsman.builders.moulds.kit import make_moulds
    from loftsman.builders.planks.lining import line_off

    planks = boat.design.planks
    spiled = planks is not None and planks.style in ("carvel", "lapstrake")
    return make_moulds(
        forms.bare,
        boat.design.moulds or MouldSettings(),
        scantlings_of(boat),
        grown=boat.added_planking,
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


def _levels(boat: Boat, role: Role) -> list[float]:
    """Those of her table's lines, as built."""
    lines = boat.table.lines if boat.table else ()
    levels = [line.level for line in lines if line.role is role]
    return [level * boat.design.hull.scale for level in levels if level is not None]


@lru_cache(maxsize=2)
def structure_of(boat: Boat) -> Structure[PlywoodLayout]:
    """A plywood boat, drilled for her ballast too. Several builders each write a part of her."""
    from loftsman.builders.structure.finish import finish

    return finish(layout_of(boat), ballast_of(boat) if boat.design.keel else None)


atexit.register(structure_of.cache_clear)  # or manifold3d reports what is held as leaked


def panels_for(boat: Boat, _forms: Forms) -> Kit:
    from loftsman.builders.panels.kit import make_panels

    return make_panels(structure_of(boat))


def appendage_for(kind: str, boat: Boat, forms: Forms) -> Kit:
    """In a plywood boat it is made to be fitted, and what is drawn of it gives only templates."""
    from loftsman.builders.appendages.kit import as_templates, make_appendage

    kit = make_appendage(
        forms, kind, getattr(boat.design, kind), boat.material(f"{kind}.material", "")
    )
    if boat.design.keel is not None and kind in kinds_cast(boat.hull, boat.design.keel):
        kit = as_templates(kit, ())
    if boat.design.panels is None:
        return kit
    from loftsman.builders.structure.solids import parts_in

    return as_templates(kit, parts_in(structure_of(boat), kind))
