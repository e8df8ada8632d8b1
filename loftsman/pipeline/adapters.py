"""Calls to the builders that need more of a boat than her hull and their own section.

Builders are imported late, so that a build loads only those that it runs.
"""

from __future__ import annotations

import atexit
from dataclasses import replace
from functools import lru_cache
from typing import TYPE_CHECKING

from loftsman.builders.forms import Forms
from loftsman.builders.keel.room import kinds_cast
from loftsman.builders.keel.settings import KeelSettings
from loftsman.builders.part import Kit
from loftsman.core.errors import InputError
from loftsman.design.boat import Boat
from loftsman.studies.weights.ballast import assumed_of_ballast, ballast_of
from loftsman.studies.weights.layouts import planked_layout, plywood_layout

if TYPE_CHECKING:
    from loftsman.builders.keel.ballast import Ballast
    from loftsman.builders.moulds.layout import PlankedLayout
    from loftsman.builders.moulds.set_up import SetUp
    from loftsman.builders.panels.layout import PlywoodLayout
    from loftsman.builders.structure.finish import Structure


@lru_cache(maxsize=2)
def planked_structure(boat: Boat) -> Structure[PlankedLayout]:
    """A planked boat, drilled for her ballast too. Several builders each write a part of her."""
    from loftsman.builders.structure.finish import finish

    return finish(
        _set_up_of(boat).layout if boat.design.moulds else planked_layout(boat), _ballast_in(boat)
    )


@lru_cache(maxsize=2)
def _set_up_of(boat: Boat) -> SetUp:
    from loftsman.builders.moulds.set_up import set_up

    return set_up(planked_layout(boat))


def _ballast_in(boat: Boat) -> Ballast | None:
    """One that is not cut from a keel or a fin would stand where her planking is."""
    keel = boat.design.keel
    return ballast_of(boat) if keel is not None and kinds_cast(boat.hull, keel) else None


def moulds_for(boat: Boat, _forms: Forms) -> Kit:
    from loftsman.builders.moulds.kit import mould_kit
    from loftsman.builders.structure.solids import solid_kit

    structure = planked_structure(boat)
    return solid_kit(mould_kit(structure, _set_up_of(boat)), structure.layout.shell.sizes.fit)


def planks_for(boat: Boat, _forms: Forms) -> Kit:
    from loftsman.builders.planks.kit import plank_kit
    from loftsman.builders.structure.solids import solid_kit

    if boat.design.moulds is not None and boat.design.moulds.planking == 0:
        raise InputError("moulds.planking is nothing, so there are no planks to cut: give it.")
    structure = planked_structure(boat)
    layout = structure.layout
    kit = plank_kit(structure, layout.shell.planking, layout.planks, layout.frames)
    notes = () if boat.design.moulds else layout.shell.sizes.notes
    return solid_kit(replace(kit, notes=(*kit.notes, *notes)), layout.shell.sizes.fit)


def keel_for(boat: Boat, _forms: Forms) -> Kit:
    from loftsman.builders.keel.kit import make_keel

    kit = make_keel(ballast_of(boat), boat.design.keel or KeelSettings(), boat.units, boat.hull.bow)
    return replace(kit, notes=(*assumed_of_ballast(boat), *kit.notes))


@lru_cache(maxsize=2)
def structure_of(boat: Boat) -> Structure[PlywoodLayout]:
    """A plywood boat, drilled for her ballast too. Several builders each write a part of her."""
    from loftsman.builders.structure.finish import finish

    return finish(plywood_layout(boat), ballast_of(boat) if boat.design.keel else None)


for _cached in (structure_of, planked_structure, _set_up_of):
    atexit.register(_cached.cache_clear)  # or manifold3d reports what is held as leaked


def panels_for(boat: Boat, _forms: Forms) -> Kit:
    from loftsman.builders.panels.kit import make_panels

    return make_panels(structure_of(boat))


def appendage_for(kind: str, boat: Boat, forms: Forms) -> Kit:
    """In a plywood or planked boat it is made to be fitted, and what is drawn of it gives only
    templates.
    """
    from loftsman.builders.appendages.kit import as_templates, make_appendage

    kit = make_appendage(
        forms, kind, getattr(boat.design, kind), boat.material(f"{kind}.material", "")
    )
    if boat.design.keel is not None and kind in kinds_cast(boat.hull, boat.design.keel):
        kit = as_templates(kit, ())
    if boat.design.panels is None and boat.design.moulds is None:
        return kit
    from loftsman.builders.structure.solids import parts_in

    structure = structure_of(boat) if boat.design.panels else planked_structure(boat)
    return as_templates(kit, parts_in(structure, kind))
