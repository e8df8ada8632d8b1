"""The layout of a plywood or a planked boat, which is both weighed and built, and its weights."""

import atexit
from collections import defaultdict
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from loftsman.analysis.weights import Weight, total_weight, weigh
from loftsman.builders.keel.room import kinds_cast
from loftsman.builders.moulds import layout as planked
from loftsman.builders.moulds.brief import PlankedBrief
from loftsman.builders.moulds.layout import PlankedLayout
from loftsman.builders.moulds.settings import MouldSettings
from loftsman.builders.panels import layout as plywood
from loftsman.builders.panels.layout import PlywoodLayout
from loftsman.builders.panels.sizes import PlywoodBrief
from loftsman.builders.panels.supplies import FILLER
from loftsman.builders.planks.settings import PlankSettings
from loftsman.builders.structure.layout import Layout
from loftsman.builders.structure.pieces import PLYWOOD, Piece
from loftsman.core.materials import DENSITIES
from loftsman.design.boat import Boat
from loftsman.design.sections.loading import LoadingSettings
from loftsman.geometry.appendages.settings import APPENDAGES
from loftsman.geometry.meshes.booleans import raw_mesh
from loftsman.offsets.model import Role
from loftsman.studies.scantlings import scantlings_of

# What each kind of piece is listed under. Any other that is not an appendage is gear.
_ITEMS = {
    "Panels": "panel",
    "Planking": "plank butt-block",
    "Backbone": "keel horn-timber hog apron",
    "Deadwood": "deadwood sternpost",
    "Transom": "transom fashion-piece",
    "Clamps": "clamp",
    "Deck beams": "deck-beam",
    "Deck": "deck hatch",
    "Frames": "rib frame floor bulkhead transom-frame",
    "Stringers": "kelson chine-log inwale bilge-stringer rubbing-strake",
    "Stems": "stem cutwater",
    "Fillets": "fillet",
    "Deck framing": "beam carlin king-plank coaming",
    "Thwarts and knees": "thwart cleat knee thwart-knee transom-knee breasthook rowlock-block",
    "Case": "case",
    "Fin box": "fin-box",
}
_ITEM_OF = {kind: item for item, kinds in _ITEMS.items() for kind in kinds.split()}
_FITTINGS = {"brass": DENSITIES["brass"], "nylon washer": 1150.0}  # the rest are of steel


@lru_cache(maxsize=2)
def plywood_layout(boat: Boat) -> PlywoodLayout:
    settings = boat.design.panels
    assert settings is not None
    materials = {"timber": _named(boat, "panels.timber", "fir")}
    return plywood.lay_out(
        PlywoodBrief(boat.hull, settings, "panels", **_in_common(boat, materials))
    )


@lru_cache(maxsize=2)
def planked_layout(boat: Boat) -> PlankedLayout:
    return planked.lay_out(planked_brief(boat))


# Or manifold3d reports what is held as leaked.
atexit.register(plywood_layout.cache_clear)
atexit.register(planked_layout.cache_clear)


def planked_brief(boat: Boat) -> PlankedBrief:
    design, keel = boat.design, boat.design.keel
    materials = {
        "timber": _named(boat, "moulds.timber", "oak"),
        "planking": _named(boat, "planks.wood", "cedar"),
    }
    lines = boat.table.lines if boat.table else ()

    def levels(role: Role) -> list[float]:
        found = (line.level for line in lines if line.role is role)
        return [level * design.hull.scale for level in found if level is not None]

    return PlankedBrief(
        boat.hull,
        section="moulds",
        **_in_common(boat, materials),
        settings=design.moulds or MouldSettings(),
        planks=design.planks or PlankSettings(),
        rules=scantlings_of(boat),
        grown=boat.added_planking,
        camber=design.hull.camber,
        sheet=design.sheet.room,
        slot=(keel.slot[0], keel.slot[1], keel.slot_width)
        if keel and keel.slot and keel.slot_width
        else None,
        waterlines=levels(Role.WATERLINE),
        buttocks=levels(Role.BUTTOCK),
    )


def _named(boat: Boat, key: str, usual: str) -> str:
    """A wood that is given only by its density has no name."""
    section, _, name = key.partition(".")
    given = getattr(boat.design, section)
    return boat.material(key, "timber" if given and name in given.model_fields_set else usual)


def _in_common(boat: Boat, materials: Mapping[str, str]) -> dict[str, Any]:
    """What every brief has besides her hull and its own section."""
    design, table, scale = boat.design, boat.table, boat.design.hull.scale
    sections = {kind: getattr(design, kind) for kind in APPENDAGES if getattr(design, kind)}
    blades = {kind: _named(boat, f"{kind}.material", "pine") for kind in sections}
    return {
        "units": boat.units,
        "appendages": sections,
        "materials": {**blades, "bulb": boat.material("bulb.material", "lead"), **materials},
        "cast": kinds_cast(boat.hull, design.keel) if design.keel else (),
        "coaming": tuple((scale * x, scale * y) for x, y in table.coaming) if table else (),
    }


def weigh_layout(
    layout: Layout, given: LoadingSettings, skin: float, timber: float
) -> list[Weight]:
    """Every piece of her but the blades and what ballast is cut from. `skin` and `timber` are
    densities.
    """
    items, turn = defaultdict(list), layout.shell.brief.turn
    for piece in layout.work.pieces:
        if piece.role == "boat" and piece.kind not in APPENDAGES and not piece.cast:
            density = _density(piece, given, skin, timber) * (1 + piece.paired)
            item = _ITEM_OF.get(piece.kind, "Rudder and board gear")
            items[item].append(weigh(item, raw_mesh(piece.body.scale(turn)), density))
    return [total_weight(weights, item) for item, weights in items.items()]


def _density(piece: Piece, given: LoadingSettings, skin: float, timber: float) -> float:
    stock, item = piece.stock, _ITEM_OF.get(piece.kind)
    if item == "Panels":
        return skin
    if item in ("Planking", "Deck"):
        is_given = item == "Deck" and given.deck is not None
        return (given.wood or skin) * ((given.deck or 0.0) / stock.thickness if is_given else 1)
    if stock.round or stock.form == "bulk":
        return (
            FILLER if piece.kind == "fillet" else _FITTINGS.get(stock.material, DENSITIES["steel"])
        )
    return given.timber or (skin if stock.material == PLYWOOD else timber)
