"""Templates, and lifts if they are wanted, for a fin, bulb, skeg, rudder or centreboard."""

from dataclasses import replace

import numpy as np
import shapely

from loftsman.builders.common.marking import label, polygons, ruled, scribed
from loftsman.builders.forms import Forms
from loftsman.builders.lifts.kit import make_lifts
from loftsman.builders.lifts.settings import LiftSettings
from loftsman.builders.part import Frame, Kit, Part
from loftsman.core.figures import Figure
from loftsman.geometry.appendages.settings import BladeSettings, BulbSettings
from loftsman.geometry.meshes.appendages import exposed_meshes
from loftsman.geometry.meshes.slices import section_at, slab_outline

TEMPLATE = 0.003
SECTIONS = {"bulb": (0.1, 0.3, 0.5, 0.7, 0.85), "blade": (0.01, 0.45, 0.9)}


def make_appendage(
    forms: Forms, kind: str, settings: BladeSettings | BulbSettings, material: str = ""
) -> Kit:
    """`forms` are those of the hull with her appendages."""
    hull = forms.hull
    index = [appendage.kind for appendage in hull.appendages].index(kind)
    appendage, outside = hull.appendages[index], exposed_meshes(hull, forms.tolerance)[index]
    own = Forms(appendage.body, forms.tolerance / 4)
    plate = settings.thickness if isinstance(settings, BladeSettings) else None

    # A bulb is templated across its length, and a blade up the part of it that shows.
    axis = 0 if kind == "bulb" else 2
    reach = (own.mesh if kind == "bulb" else outside).vertices[:, axis]
    shares = () if plate else SECTIONS["bulb" if kind == "bulb" else "blade"]
    levels = [float(reach.min() + share * np.ptp(reach)) for share in shares]
    shape = polygons(slab_outline(own.mesh, 1))[0]
    showing = slab_outline(outside, 1).boundary
    profile = Part(
        f"{appendage.name} {'plate' if plate else 'profile'}",
        "blade" if plate else "template",
        shape=shape,
        thickness=plate or TEMPLATE,
        marks=(
            *ruled(shape, levels if axis == 0 else (), levels if axis == 2 else ()),
            *scribed([showing], shape.buffer(-4 * forms.tolerance), 20 * forms.tolerance),
        ),
        labels=(label(appendage.name, shape, own.hull.length / 14),),
        frame=Frame((0.0, (plate or 0.0) / 2, 0.0), y=(0.0, 0.0, 1.0)),
        solid=None if settings.lifts else own.solid,
        mesh=None if settings.lifts else own.mesh,
        material=material if plate else "template",
        role="boat" if plate else "template",
    )
    templates = [
        _template(f"{appendage.name} section {number}", own, axis, level)
        for number, level in enumerate(levels, start=1)
    ]
    kit = Kit(())
    if settings.lifts:
        stack = {"thickness": f"{settings.lifts:.9f} m", "templates": "0 mm", "wood": "pine"}
        kit = make_lifts(own, LiftSettings.model_validate(stack))
    figures = (
        Figure("Volume outside the hull", outside.volume, "volume"),
        Figure("Area in profile", float(slab_outline(outside, 1).area), "area"),
        Figure("Weight", outside.volume * appendage.density, "mass"),
    )
    checks = tuple(replace(check, name=f"{appendage.name}: {check.name}") for check in kit.checks)
    notes = kit.notes
    if kind in ("fin", "bulb"):
        notes += (
            f"The {kind}'s weight is as if it were of one material throughout ({kind}.material). "
            "It takes no account of a lead line: for any ballast cast in it, see [keel].",
        )
    parts = (profile, *templates, *kit.parts)
    return replace(kit, parts=parts, figures=figures, checks=checks, notes=notes, stages=())


def as_templates(kit: Kit, fitted: tuple[Part, ...]) -> Kit:
    """The kit of an appendage that is cast, or is made as some `fitted` parts instead."""
    names = {part.name for part in fitted}
    rest = (replace(part, role="template") for part in kit.parts if part.name not in names)
    return replace(kit, parts=(*fitted, *rest))


def _template(name: str, own: Forms, axis: int, level: float) -> Part:
    """A card that fits one side of a section, with its straight edge on the centre plane."""
    section = section_at(own.mesh, axis, level)
    left, bottom, right, top = section.bounds
    border = own.hull.length / 8
    card = shapely.box(left - border, 0, right + border, top + border)
    frame = Frame((0.0, 0.0, level))
    if axis == 0:
        card = shapely.box(0, bottom - border, right + border, top + border)
        frame = Frame((level, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0))
    shape = max(polygons(card - section), key=lambda piece: piece.area)
    words = label(name.replace(" section", ""), shape, border / 3)
    return Part(
        name,
        "template",
        1,
        shape,
        TEMPLATE,
        (),
        (words,),
        frame,
        material="template",
        role="template",
    )
