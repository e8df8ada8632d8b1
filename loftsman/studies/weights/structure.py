"""The parts of a boat that Loftsman can weigh from their shape and material."""

from dataclasses import dataclass

from loftsman.analysis.weights import Weight, total_weight, weigh
from loftsman.builders.forms import Forms
from loftsman.builders.keel.lead_line import LeadLine
from loftsman.builders.keel.room import BallastRoom, keel_body
from loftsman.builders.lifts.carving import carving
from loftsman.builders.lifts.settings import LiftSettings
from loftsman.builders.moulds import sizes as mould_sizes
from loftsman.builders.moulds.settings import MouldSettings
from loftsman.builders.planks.settings import PlankSettings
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
from loftsman.studies.scantlings import scantlings_of
from loftsman.studies.weights.members import (
    ruled_sizes,
    weigh_by_area,
    weigh_stringer,
)
from loftsman.studies.weights.plywood import layout_of, weigh_plywood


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
    if way == "planked":
        wood = given.wood or (design.planks or PlankSettings()).wood
        items = _planked(boat, given, wood)
    elif way == "panels" and design.panels is not None:
        wood = given.wood or design.panels.wood
        items = weigh_plywood(boat, given)
        if given.deck and not design.panels.deck:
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
    if way is not None and (keel := keel_body(forms.hull)) is not None:
        density = solids[0].density if solids else wood
        solids.append(
            Timber("Keel and deadwood", "keel", triangulate(keel, forms.tolerance), density)
        )
    solids += _appendages(boat, forms.tolerance, wood, in_plywood=way == "panels")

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


def _appendages(boat: Boat, tolerance: float, wood: float, *, in_plywood: bool) -> list[Timber]:
    hull, design = boat.hull, boat.design
    if not hull.appendages:
        return []
    # A bulb is lead unless the design says otherwise; but with `[keel]`, only up to the lead line.
    cast = design.keel is not None and design.keel.within == "keel"
    capped = cast and design.bulb is not None and "material" not in design.bulb.model_fields_set
    if in_plywood:  # each has a head that goes up into her
        layout = layout_of(boat)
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


def _planked(boat: Boat, given: LoadingSettings, wood: float) -> list[Weight]:
    """Ribs and beams are spread evenly over the skin and the deck."""
    hull, design, rules = boat.hull.bare, boat.design, scantlings_of(boat)
    moulds, timber = design.moulds or MouldSettings(), given.timber or DENSITIES["oak"]
    sizes = mould_sizes.choose_mould_sizes(
        hull, moulds, mould_sizes.choose_skin_sizes(moulds, rules, boat.added_planking), rules
    )
    ruled = ruled_sizes(boat)
    planking = (design.planks.thickness if design.planks else None) or sizes.skin.planking
    rib = ruled["frame_siding"] * (sizes.skin.ribs or ruled["frame_moulding"])
    decking = ruled["deck"] if given.deck is None else given.deck
    beam = sizes.beam.width * sizes.beam.thickness if decking else 0.0
    skin, deck = _shell(hull)
    return [
        weigh_by_area("Planking", skin, (planking or ruled["planking"]) * wood),
        weigh_by_area("Frames", hull.strakes, rib / sizes.skin.spacing * timber),
        weigh_stringer("Backbone", hull.rabbet, sizes.siding * sizes.moulding * timber),
        weigh_stringer("Clamps", hull.sheer, 2 * ruled["clamp"] ** 2 * timber),
        weigh_by_area("Deck", deck, decking * wood),
        weigh_by_area("Deck beams", deck, beam / sizes.skin.spacing * timber),
    ]
