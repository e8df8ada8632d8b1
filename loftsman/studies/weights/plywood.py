"""A plywood boat's layout, which is both weighed and built, and its weights."""

import atexit
from collections import defaultdict
from functools import lru_cache

from loftsman.analysis.weights import Weight, total_weight, weigh
from loftsman.builders.keel.room import kinds_cast
from loftsman.builders.panels.layout import PlywoodLayout, lay_out
from loftsman.builders.panels.sizes import PlywoodBrief
from loftsman.builders.panels.supplies import FILLER
from loftsman.builders.structure.pieces import PLYWOOD, Piece
from loftsman.core.materials import DENSITIES
from loftsman.design.boat import Boat
from loftsman.design.sections.loading import LoadingSettings
from loftsman.geometry.appendages.settings import APPENDAGES
from loftsman.geometry.meshes.booleans import raw_mesh

# What each kind of piece is listed under. Any other that is not an appendage is gear.
_ITEMS = {
    "Panels": "panel",
    "Deck": "deck hatch",
    "Frames": "frame floor bulkhead transom-frame",
    "Stringers": "kelson chine-log inwale rubbing-strake",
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
def layout_of(boat: Boat) -> PlywoodLayout:
    design = boat.design
    assert design.panels is not None
    sections = {kind: getattr(design, kind) for kind in APPENDAGES if getattr(design, kind)}
    materials = {
        kind: boat.material(
            f"{kind}.material",
            "lead"
            if kind == "bulb"
            else "timber"
            if "material" in section.model_fields_set
            else "pine",
        )
        for kind, section in sections.items()
    }
    usual = "timber" if "timber" in design.panels.model_fields_set else "fir"
    materials["timber"] = boat.material("panels.timber", usual)
    scale, table = design.hull.scale, boat.table
    coaming = tuple((scale * x, scale * y) for x, y in table.coaming) if table else ()
    cast = kinds_cast(boat.hull, design.keel) if design.keel else ()
    return lay_out(
        PlywoodBrief(
            boat.hull, design.panels, "panels", boat.units, sections, materials, cast, coaming
        )
    )


atexit.register(layout_of.cache_clear)  # or manifold3d reports what is held as leaked


def weigh_plywood(boat: Boat, given: LoadingSettings) -> list[Weight]:
    """Every piece of her but her keel and the blades themselves, which ballast may be cut from."""
    layout, items = layout_of(boat), defaultdict(list)
    turn = layout.shell.brief.turn
    for piece in layout.work.pieces:
        if piece.role == "boat" and piece.kind not in (*APPENDAGES, "keel"):
            density = _density(boat, given, piece) * (1 + piece.paired)
            item = _ITEM_OF.get(piece.kind, "Rudder and board gear")
            items[item].append(weigh(item, raw_mesh(piece.body.scale(turn)), density))
    return [total_weight(weights, item) for item, weights in items.items()]


def _density(boat: Boat, given: LoadingSettings, piece: Piece) -> float:
    panels, stock = boat.design.panels, piece.stock
    assert panels is not None
    if piece.kind == "panel":
        return panels.wood
    if _ITEM_OF.get(piece.kind) == "Deck":
        return (given.wood or panels.wood) * (
            1 if given.deck is None else given.deck / stock.thickness
        )
    if stock.round or stock.form == "bulk":
        return (
            FILLER if piece.kind == "fillet" else _FITTINGS.get(stock.material, DENSITIES["steel"])
        )
    return given.timber or (panels.wood if stock.material == PLYWOOD else panels.timber)
