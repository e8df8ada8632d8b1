"""The frames, floors, bulkheads and stems of a plywood hull, as parts."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
import shapely
from shapely import Polygon

from loftsman.builders.common.framing import notches
from loftsman.builders.common.framing.bevels import bevel_table, check_deduction
from loftsman.builders.common.framing.faces import Notcher, faces_at
from loftsman.builders.common.framing.frames import Kind, Member, limber_hole, make_member
from loftsman.builders.common.framing.settings import FramingSettings
from loftsman.builders.common.framing.sizes import (
    FramingSizes,
    choose_framing_sizes,
    girth_size,
    stock_size,
)
from loftsman.builders.common.framing.stem import (
    BEARDING,
    Stem,
    face_breadth,
    lay_off_stem,
    make_stem,
    stem_table,
)
from loftsman.builders.forms import Forms
from loftsman.builders.part import Kit
from loftsman.core.errors import InputError
from loftsman.core.figures import Figure
from loftsman.core.units import MILLIMETRE
from loftsman.geometry.closing import end_surface
from loftsman.geometry.hull import Hull
from loftsman.geometry.inside.inner_skin import InnerSkin

KEY = "panels.frames"
MOST = 16  # a table with more stations than this gets a frame at every second or third
_KEYS: dict[Kind, str] = {"frame": "at", "floor": "floors", "bulkhead": "bulkheads"}
_SIZES = ("thickness", "width", "floor_depth", "kelson", "chine", "inwale", "limber", "lightening")


def make_framing(
    forms: Forms, thickness: float, settings: FramingSettings, *, deck: float = 0.0
) -> Kit:
    """The framing inside a skin of this `thickness`.

    It stops short of the hull's top by `deck`, the thickness of any deck that lies within that.
    """
    hull, inner = forms.hull, InnerSkin(forms.hull, thickness)
    sizes = choose_framing_sizes(hull, settings, KEY)
    stems, stem_notes = _stems(hull, thickness, settings)
    members, member_notes = _members(inner, stems, sizes, settings)
    parts = [make_member(hull, member, sizes, deck, forms.tolerance) for member in members]
    parts += [make_stem(hull, stem, sizes.datum) for stem in stems]

    checks, tables = [], []
    if members:
        faces = [face for member in members for face in member.faces.both]
        edges = np.concatenate([face.bearing(sizes.width / 2) for face in faces])
        name = "Frames' edges, inside the outer skin"
        checks.append(check_deduction(name, inner.skin, thickness, edges))
        tables.append(bevel_table("Frame bevels", inner, {m.name: m.faces for m in members}))
    if stems:
        # The head is left out, where the line runs on a little past the sheer.
        lands = [stem.lines[BEARDING, :-2] for stem in stems]
        name = "Stem's bearding line, inside the outer skin"
        checks.append(check_deduction(name, hull.strakes, thickness, np.concatenate(lands)))
        tables.append(stem_table(hull, stems))
    sidings = [Figure(f"{stem.name} siding", stem.siding, "length") for stem in stems]
    notes = [*member_notes, *stem_notes]
    if chosen := [key for key in (*_SIZES, "datum", "stem") if getattr(settings, key) is None]:
        notes.append(
            "The framing is sized in proportion to the boat, by no rule of strength "
            f"({KEY}: {', '.join(chosen)})."
        )
    return Kit(
        tuple(parts), tuple(checks), tuple(notes), (*sizes.figures(), *sidings), tuple(tables)
    )


def _stems(hull: Hull, skin: float, settings: FramingSettings) -> tuple[list[Stem], list[str]]:
    """One at each end that has no transom."""
    stems, notes = [], []
    for end in (0, 1):
        if settings.stem == 0 or end_surface(hull, end) is not None:
            continue
        # Any thinner, and the two rabbets would meet or the hull's own face overhang it.
        least = max(2.5 * skin, 1.02 * face_breadth(hull, end))
        siding = settings.stem or stock_size(max(girth_size(hull) / 40, 4 * skin, 1.25 * least))
        if siding < least:
            raise InputError(
                f"{KEY}.stem is too thin to take this hull's rabbet: "
                f'give at least {least / MILLIMETRE + 0.05:.1f} mm, or "0 mm" for no stem.'
            )
        if (stem := lay_off_stem(hull, end, skin, siding)) is None:
            which = "bow" if (end == 0) == (hull.bow == "low-x") else "stern"
            notes.append(f"Her {which} is too shallow or fine for a rabbeted post: none is cut.")
        else:
            stems.append(stem)
            notes.append(
                f"The {stem.name.lower()} is rabbeted, and itself forms the cutwater: trim the "
                f'panels back to its rabbet line as they are hung ({KEY}.stem = "0 mm" for none).'
            )
    return stems, notes


def _members(
    inner: InnerSkin, stems: Sequence[Stem], sizes: FramingSizes, settings: FramingSettings
) -> tuple[list[Member], list[str]]:
    """In order of x. One that was asked for must fit; a station with no room is passed over."""
    hull = inner.hull
    low, high = hull.sheer([0.0, 1.0])[:, 0]
    members, passed_over = [], []
    for name, kind, x, asked in member_places(hull, sizes, settings):
        notcher = _notcher(inner, stems, sizes, watertight=kind == "bulkhead")
        faces = None
        if low < x < high:
            to_smaller = settings.toward == "ends"
            faces = faces_at(inner, x, sizes.thickness, notcher, to_smaller=to_smaller)
        if faces is not None and all(f.is_stout(sizes.thickness) for f in faces.both):
            members.append(Member(name, kind, faces))
        elif asked:
            raise InputError(
                f"{KEY}.{_KEYS[kind]}: there is no room for a {kind} at x = {_mm(x)}. Her sheer "
                f"runs from {_mm(low)} to {_mm(high)}: move it toward amidships, or make the "
                "kelson, chine and inwale smaller."
            )
        else:
            passed_over.append(name.removeprefix("Frame "))
    members.sort(key=lambda member: member.faces.station.x)
    for first, second in pairwise(members):
        if max(f.x for f in first.faces.both) > min(f.x for f in second.faces.both) + 1e-9:
            raise InputError(
                f"{KEY}: {first.name} and {second.name} run into each other at "
                f"x = {_mm(second.faces.station.x)}. Move one of them."
            )
    but = f", but for {', '.join(passed_over)}, where there is no room" if passed_over else ""
    return members, [f"Frames stand at her stations{but} ({KEY}.at)."] * (settings.at is None)


def member_places(
    hull: Hull, sizes: FramingSizes, settings: FramingSettings
) -> Iterator[tuple[str, Kind, float, bool]]:
    """Each one's name, kind and x, and whether it was asked for. They count from the bow."""
    taken = []
    for kind, key in _KEYS.items():
        places = sorted(getattr(settings, key) or (), reverse=hull.bow == "high-x")
        taken += places
        for number, x in enumerate(places, start=1):
            yield f"{kind.capitalize()} {number}", kind, x, True
    if settings.at is not None:
        return
    low, high = hull.sheer([0.0, 1.0])[:, 0]
    clear = 2 * sizes.thickness
    stations = [(name, x) for name, x in hull.stations if low + clear < x < high - clear]
    for name, x in stations[:: 1 + max(len(stations) - 1, 0) // MOST]:
        if all(abs(x - other) > clear for other in taken):
            taken.append(x)
            yield f"Frame {name}", "frame", x, False


def _notcher(
    inner: InnerSkin, stems: Sequence[Stem], sizes: FramingSizes, *, watertight: bool
) -> Notcher:
    hull, skin = inner.hull, inner.deduction
    stringers = notches.chine_stringers(hull, skin, sizes.chine) if sizes.chine else []
    stringers += [notches.inwale(hull, skin, sizes.inwale)] if sizes.inwale else []

    def notcher(x: float, section: Polygon) -> list[Polygon]:
        cuts = [member.notch(x) for member in stringers] + [stem.notch(x) for stem in stems]
        if sizes.kelson:
            cuts.append(notches.kelson_notch(hull, section, x, sizes.kelson))
        if sizes.limber and not watertight:
            cuts.append(limber_hole(section - shapely.union_all(cuts), section, sizes.limber))
        return cuts

    return notcher


def _mm(length: float) -> str:
    return f"{length / MILLIMETRE:.0f} mm"
