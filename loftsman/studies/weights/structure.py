"""The parts of a boat that Loftsman can weigh from their shape and material."""

from dataclasses import dataclass

from loftsman.analysis.weights import Weight, total_weight, weigh
from loftsman.builders.forms import Forms
from loftsman.builders.keel.lead_line import LeadLine
from loftsman.builders.keel.room import BallastRoom, keel_body
from loftsman.builders.lifts.carving import carving
from loftsman.builders.lifts.settings import LiftSettings
from loftsman.builders.moulds.settings import MouldSettings
from loftsman.builders.planks.settings import PlankSettings
from loftsman.builders.structure.layout import Layout
from loftsman.core.errors import InputError
from loftsman.core.materials import DENSITIES
from loftsman.design.boat import Boat
from loftsman.design.sections.loading import LoadingSettings
from loftsman.geometry.closing import body_of
from loftsman.geometry.hull import Hull
from loftsman.geometry.meshes.appendages import exposed_meshes
from loftsman.geometry.meshes.booleans import as_manifold, as_mesh, raw_mesh
from loftsman.geometry.meshes.mesh import Mesh
from loftsman.geometry.meshes.triangulation import triangulate
from loftsman.geometry.patch import Patch
from loftsman.studies.weights.layouts import planked_layout, plywood_layout, weigh_layout
from loftsman.studies.weights.members import (
    weigh_by_area,
)


@dataclass(frozen=True, eq=False)
class Timber:
    """A solid part of her. Its `kind` is "hull", "keel", or that of an appendage."""

    name: str
    kind: str
    mesh: Mesh
    density: float


@dataclass(frozen=True, eq=False)
class Structure:
    """`solids` are what ballast could be cut from. Their weight is among the `items`."""

    items: tuple[Weight, ...] = ()
    solids: tuple[Timber, ...] = ()
    notes: tuple[str, ...] = ()

    def replaced_by(self, room: BallastRoom, line: LeadLine) -> Weight:
        """What a casting takes the place of, as a negative weight."""
        kinds = room.kinds or ("keel",)
        if room.ceiling is not None and any(solid.kind == "hull" for solid in self.solids):
            kinds = ("hull",)
        cuts = []
        for solid in (solid for solid in self.solids if solid.kind in kinds):
            mesh = solid.mesh
            if room.ceiling is not None:
                mesh = as_mesh(as_manifold(mesh).trim_by_plane((0, 0, -1), -room.ceiling))
            if len(mesh.faces):
                cuts.append(line.weight_under(mesh, -solid.density))
        return total_weight(cuts, "Less what the ballast replaces")


def ways_built(boat: Boat) -> list[str]:
    """The words for `loading.structure` that her design's sections would bear out."""
    design = boat.design
    carved = design.lifts is not None and not design.lifts.half
    ways = {"carved": carved, "panels": design.panels, "planked": design.moulds or design.planks}
    return [way for way, found in ways.items() if found]


def structure_of(boat: Boat, given: LoadingSettings) -> Structure:
    design, ways = boat.design, ways_built(boat)
    if given.structure == "none":
        return Structure()
    if given.structure is None and len(ways) > 1:
        choice = " or ".join(f'"{way}"' for way in ways)
        raise InputError(
            f"loading.structure is needed, as she is built in more than one way: give {choice}, "
            'or "none" if the items include her hull.'
        )
    way = given.structure or (ways[0] if ways else None)
    forms = Forms(boat.hull.bare, boat.chord_tolerance)
    items: list[Weight] = []
    solids: list[Timber] = []
    layout: Layout | None = None
    if way == "planked" or (way == "panels" and design.panels is not None):
        skin, timber = (
            (design.planks or PlankSettings()).wood,
            (design.moulds or MouldSettings()).timber,
        )
        if design.panels is not None and way == "panels":
            skin, timber = design.panels.wood, design.panels.timber
        layout = plywood_layout(boat) if way == "panels" else planked_layout(boat)
        wood, items = given.wood or skin, weigh_layout(layout, given, skin, timber)
        if given.deck and not layout.shell.decked:
            items.append(weigh_by_area("Deck", _shell(forms.hull)[1], given.deck * wood))
    elif way == "carved" and design.lifts is not None and "carved" in ways:
        wood = given.wood or design.lifts.wood
        solids = [
            Timber("Carved hull", "hull", carving(forms, design.lifts).mesh, design.lifts.wood)
        ]
        items = _carved_deck(forms.hull, design.lifts, given, wood)
    elif way is None:
        wood = given.wood or DENSITIES["pine"]
    else:
        needed = "[panels]" if way == "panels" else "[lifts], of the whole hull"
        raise InputError(f'loading.structure = "{way}" needs {needed}.')
    is_laid_out = layout is not None and "keel" not in layout.shell.brief.cast
    if way is not None and not is_laid_out and (keel := keel_body(forms.hull)) is not None:
        density = solids[0].density if solids else wood
        solids.append(
            Timber("Keel and deadwood", "keel", triangulate(keel, forms.tolerance), density)
        )
    solids += _appendages(boat, forms.tolerance, wood, layout)

    # A carved hull's keel is part of it, and is not weighed again.
    apart = [each for each in solids if (way, each.kind) != ("carved", "keel")]
    items = [*(weigh(each.name, each.mesh, each.density) for each in apart), *items]
    items = [item for item in items if item.mass]
    notes = []
    if way is None:
        notes.append("Her hull is not weighed, so the items must include it (loading.structure).")
    if items:
        names = ", ".join(item.name.lower() for item in items)
        notes.append(
            f"Weighed from her shape: {names} (loading.structure, wood, timber, deck). Paint, "
            "fastenings, keel bolts, rig and fittings count only if they are listed as items."
        )
    return Structure(tuple(items), tuple(solids), tuple(notes))


def _appendages(boat: Boat, tolerance: float, wood: float, layout: Layout | None) -> list[Timber]:
    hull, design = boat.hull, boat.design
    if not hull.appendages:
        return []
    # A bulb is lead unless the design says otherwise; but with `[keel]`, only up to the lead line.
    cast = design.keel is not None and design.keel.within == "keel"
    capped = cast and design.bulb is not None and "material" not in design.bulb.model_fields_set
    if layout is not None:  # each has a head that goes up into her
        turn = layout.shell.brief.turn
        meshes = [
            raw_mesh(layout.work.of_kind(a.kind)[0].body.scale(turn)) for a in hull.appendages
        ]
    else:
        meshes = exposed_meshes(hull, tolerance)
    return [
        Timber(each.name, each.kind, mesh, wood if capped and each.kind == "bulb" else each.density)
        for each, mesh in zip(hull.appendages, meshes, strict=True)
    ]


def _shell(hull: Hull) -> tuple[list[Patch], list[Patch]]:
    """Her skin, closed across the rabbet, and her deck."""
    body = body_of(hull)
    deck = [patch for patch in body.patches if patch.kind == "deck"]
    return [patch for patch in body.patches if patch.kind != "deck"], deck


def _carved_deck(
    hull: Hull, lifts: LiftSettings, given: LoadingSettings, wood: float
) -> list[Weight]:
    thickness = (lifts.wall or 0.0) / 2 if given.deck is None else given.deck
    return [weigh_by_area("Deck", _shell(hull)[1], thickness * wood)]
