"""The moulds, backbone, transom, floors and beams, as parts."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

import numpy as np
from shapely import Polygon

from loftsman.builders.common.framing import notches
from loftsman.builders.common.framing.bevels import bevel_table, check_deduction
from loftsman.builders.common.framing.faces import FrameFaces, Notcher, faces_at
from loftsman.builders.common.framing.sizes import Scantling
from loftsman.builders.forms import Forms
from loftsman.builders.joining import Stage
from loftsman.builders.moulds import backbone as pieces
from loftsman.builders.moulds import timbers
from loftsman.builders.moulds.base import make_base, set_up
from loftsman.builders.moulds.places import named_places
from loftsman.builders.moulds.rabbet import Backbone, lay_off
from loftsman.builders.moulds.settings import MouldSettings
from loftsman.builders.moulds.shapes import Markings, make_mould, ribbands
from loftsman.builders.moulds.sizes import MouldSizes, choose_mould_sizes, choose_skin_sizes
from loftsman.builders.moulds.transom import make_transom
from loftsman.builders.part import Kit, Part
from loftsman.core.arrays import Floats
from loftsman.core.check import Check
from loftsman.core.errors import InputError
from loftsman.core.units import Units
from loftsman.geometry.hull import Hull
from loftsman.geometry.inside.inner_skin import InnerSkin
from loftsman.rules.scantlings.compare import Scantlings

_SIZES = ("thickness", "inwale", "strongback", "datum", "siding", "moulding", "transom")

STAGES = (
    Stage(
        110,
        "Lay down the base",
        ("building-board", "strongback"),
        "Level it both ways.",
        inverted=True,
    ),
    Stage(
        112,
        "Set up the moulds",
        ("mould",),
        "Stand each plumb on its line, and sight along their centrelines.",
        inverted=True,
    ),
    Stage(
        114,
        "Set up the transom",
        ("transom",),
        "Fit it to the backbone, which is cut from its templates.",
        inverted=True,
    ),
    Stage(
        130,
        "Fit the floors and beams",
        ("floor", "beam"),
        "Scribe each to her, once she is turned over.",
    ),
)


def make_moulds(
    forms: Forms,
    settings: MouldSettings,
    rules: Scantlings,
    *,
    grown: float = 0.0,
    camber: float | None = None,
    waterlines: Sequence[float] = (),
    buttocks: Sequence[float] = (),
    seams: Sequence[Floats] = (),
) -> Kit:
    """`rules` give what the settings leave out, and `grown` is as `choose_skin_sizes` takes it.

    `camber` is the design's own, if it has one. The rest are marked on the moulds: each of the
    `seams` is a polyline on the outer skin. Each of the `seams` has shape (n, 3).
    """
    hull = forms.hull
    skin = choose_skin_sizes(settings, rules, grown)
    deck = timbers.choose_deck(hull, camber, beams=settings.beams != ())
    sizes = choose_mould_sizes(hull, settings, skin, rules, deck.proud)
    backbone = lay_off(hull, sizes) if sizes.siding else None
    inner = InnerSkin(hull, skin.deduction)
    moulds, notes = _stand_moulds(inner, settings, sizes, backbone, rules.units)
    markings = Markings({z: f"WL {rules.units.length(z)}" for z in waterlines}, buttocks, seams)
    parts = [
        make_mould(name, faces, hull, sizes, settings, markings, forms.tolerance)
        for name, faces in moulds.items()
    ]
    faces = [face for each in moulds.values() for face in each.both]
    edges = np.concatenate([face.bearing(sizes.foot / 2) for face in faces])
    name = "Moulds' edges, inside the outer skin"
    checks = [check_deduction(name, inner.skin, skin.deduction, edges)]
    tables = [bevel_table("Mould bevels", inner, moulds)]

    if backbone is not None:
        stations = [each.station.x for each in moulds.values()]
        parts += pieces.make_backbone(hull, backbone, sizes, stations)
        parts += pieces.make_deadwood(hull, sizes, stations, forms.tolerance)
        checks += pieces.check_backbone(hull, backbone, skin.planking)
        tables.append(pieces.rabbet_table(hull, backbone))
        notes.append(
            "The backbone's outlines are templates, to mark the timber from. Outside its rabbet "
            "the backbone is itself the hull's surface: trim the planks to it as they are hung."
        )
    for end in (0, 1):
        kit = make_transom(hull, end, skin.planking, sizes.transom, backbone, deck.added_crown(end))
        parts += kit.parts
        checks += kit.checks
        tables += kit.tables
        notes += kit.notes
    parts.append(make_base(hull, moulds, [part for part in parts if part.kind == "stem"], sizes))
    planked = InnerSkin(hull, skin.planking) if skin.deduction > skin.planking else inner
    kit = _timbers(planked, settings, sizes, backbone, moulds, deck, rules.units)

    wrong = sum(not part.solid.isValid() for part in parts if part.solid is not None)
    checks.append(Check("Moulds and timbers whose solid is invalid", wrong, 0, 0))
    if chosen := [key for key in _SIZES if getattr(settings, key) is None]:
        notes.append(f"These are sized to suit the boat (moulds: {', '.join(chosen)}).")
    return Kit(
        (*parts, *kit.parts),
        tuple(checks),
        (*skin.notes, *notes, *kit.notes),
        sizes.figures(),
        tuple(tables),
        pictures=(set_up(parts),),
        stages=STAGES,
    )


def _stand_moulds(
    inner: InnerSkin,
    settings: MouldSettings,
    sizes: MouldSizes,
    backbone: Backbone | None,
    units: Units,
) -> tuple[dict[str, FrameFaces], list[str]]:
    """One that was asked for by its x must fit. A station with no room is passed over."""
    hull = inner.hull
    notcher = _notcher(hull, settings, sizes, backbone)
    low, high = hull.sheer([0.0, 1.0])[:, 0]
    moulds: dict[str, FrameFaces] = {}
    passed_over, taken = [], -np.inf
    for name, x in named_places(hull, settings.at, sizes.skin.spacing, "at"):
        faces = None
        if low < x < high:
            to_smaller = settings.toward == "ends"
            faces = faces_at(inner, x, sizes.thickness, notcher, to_smaller=to_smaller)
        if faces is not None and all(
            face.is_stout(sizes.thickness) and face.x >= taken - 1e-9 for face in faces.both
        ):
            moulds[f"Mould {name}"] = faces
            taken = max(face.x for face in faces.both)
        elif isinstance(settings.at, str):
            passed_over.append(name)
        else:
            raise InputError(
                f"moulds.at: there is no room for a mould at x = {units.length(x)}. Her sheer runs "
                f"from {units.length(low)} to {units.length(high)}: move it toward amidships, and "
                "clear of its neighbour."
            )
    if not moulds:
        raise InputError(
            "There is no room for any mould: give moulds.at, or less moulds.planking, ribs, "
            f"ribbands or inwale. The deduction is {units.length(sizes.skin.deduction)}."
        )
    but = f", but for {', '.join(passed_over)}, where there is no room" if passed_over else ""
    notes = [f"Moulds stand at her {settings.at}{but} (moulds.at)."]
    return moulds, notes if isinstance(settings.at, str) else []


def _notcher(
    hull: Hull, settings: MouldSettings, sizes: MouldSizes, backbone: Backbone | None
) -> Notcher:
    skin, stringers = sizes.skin, []
    if sizes.inwale is not None:
        stringers.append(notches.inwale(hull, skin.planking + skin.ribs, sizes.inwale))
    if settings.ribband_notch:
        size = Scantling(*settings.ribband_notch)
        stringers += ribbands(hull, skin.deduction, size, settings.ribband_count)

    def notcher(x: float, _section: Polygon) -> list[Polygon]:
        return [member.notch(x) for member in (*stringers, backbone) if member is not None]

    return notcher


def _timbers(
    inner: InnerSkin,
    settings: MouldSettings,
    sizes: MouldSizes,
    backbone: Backbone | None,
    moulds: Mapping[str, FrameFaces],
    deck: timbers.Deck,
    units: Units,
) -> Kit:
    """Floors and beams, each on the side of its station that a mould there leaves free."""
    hull, notes = inner.hull, []
    makers: dict[str, tuple[str, Callable[[str, InnerSkin, float, float], Part | None]]] = {
        "floors": ("Floor", partial(timbers.make_floor, size=sizes.floor, backbone=backbone)),
        "beams": ("Beam", partial(timbers.make_beam, size=sizes.beam, deck=deck)),
    }
    stations = np.array([faces.station.x for faces in moulds.values()])
    senses = [-faces.sense for faces in moulds.values()]
    parts = []
    for key, (noun, make) in makers.items():
        at = getattr(settings, key)
        places = [(name.removeprefix("Mould "), f.station.x) for name, f in moulds.items()]
        if at is None:
            notes.append(f"{noun}s are cut only beside the moulds, where they fit (moulds.{key}).")
        else:
            places = named_places(hull, at, sizes.skin.spacing, key)
        for name, x in places:
            part = make(f"{noun} {name}", inner, x, senses[np.argmin(np.abs(stations - x))])
            if part is not None:
                parts.append(part)
            elif isinstance(at, tuple):
                raise InputError(
                    f"moulds.{key}: there is no room at x = {units.length(x)}. "
                    "Move it toward amidships."
                )
    if settings.beams != ():
        parts.append(timbers.make_beam_mould(deck, sizes))
        if deck.camber is not None:
            notes.append("The beams are crowned 1/24 of her beam, all to one curve (hull.camber).")
        elif not timbers.is_flat_decked(hull):
            notes.append("Each beam is crowned as her deck is. The beam mould is for the widest.")
    return Kit(tuple(parts), notes=tuple(notes))
