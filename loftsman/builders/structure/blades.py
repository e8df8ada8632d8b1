"""What hangs under her and does not move: keel, fin, bulb and skeg."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely
from manifold3d import Manifold

from loftsman.builders.keel.bolts import spots_along
from loftsman.builders.keel.room import keel_body
from loftsman.builders.part import Form
from loftsman.builders.structure.cases import Slot, bed_log_height, floor_line, make_case
from loftsman.builders.structure.pieces import (
    Hole,
    Need,
    Passage,
    Piece,
    Stock,
    Work,
    in_profile,
    outline_of,
    through,
    without_crumbs,
)
from loftsman.builders.structure.shell import Shell
from loftsman.core.arrays import Floats
from loftsman.core.errors import InputError
from loftsman.geometry.appendages.settings import BladeSettings
from loftsman.geometry.hull import Hull
from loftsman.geometry.meshes.booleans import as_manifold, bounds_of, raw_mesh
from loftsman.geometry.meshes.slices import section_at
from loftsman.geometry.meshes.triangulation import triangulate

METAL = 2000.0  # kg/m³: anything denser is bought as plate
# Where a head leaves its blade, as shares of the chord; and its share of the blade's thickness.
HEAD = {"plate": (0.04, 0.96, 1.0), "foil": (0.12, 0.6, 0.65)}
UNDER_HER = ("keel", "deadwood", "sternpost")  # the kinds of timber that may hang below her
BOX = 0.6  # of her depth: the height of a fin's box
SCREWED = 0.012  # metres: a thinner skeg will not take screws in its edge, and is let into her


def solid_of(shell: Shell, body: Hull) -> Manifold:
    return as_manifold(triangulate(body, max(shell.sizes.tolerance, body.length / 50_000)))


def blade_piece(shell: Shell, kind: str, body: Manifold, *needs: Need) -> Piece:
    """A blade, cut in profile from stock as thick as it is."""
    settings = shell.brief.appendages[kind]
    assert isinstance(settings, BladeSettings)
    material = shell.brief.materials.get(kind, "pine")
    thickness = settings.thickness or shell.sizes.wood_for(2 * float(bounds_of(body)[1, 1]))
    form: Form = "sheet" if material == "plywood" or settings.material > METAL else "board"
    name = f"{kind.capitalize()}{' plate' if settings.thickness else ' blade'}"
    stock, plane = Stock(material, form, thickness), in_profile(thickness / 2)
    # It is shaped below the line of her bottom, and left square above.
    line = section_at(raw_mesh(shell.outside), 1, 0.0).geoms[0].exterior
    marks = (shapely.get_coordinates(line),) if kind != "rudder" else ()
    return Piece(name, kind, body, stock, f"{kind}.at", plane, needs=needs, kit=kind, marks=marks)


def root_of(shell: Shell, body: Manifold) -> Floats:
    """The corners, in (x, z), at which a blade's edges leave her bottom: forward, then aft."""
    outside = outline_of(body - shell.outside, in_profile(0.0))
    hull = section_at(raw_mesh(shell.outside), 1, 0.0).buffer(2 * shell.sizes.fit)
    points = shapely.get_coordinates(outside & hull)
    return np.asarray(points[[points[:, 0].argmin(), points[:, 0].argmax()]])


def across(name: str, diameter: float, spot: Floats, reach: float, *through: str) -> Hole:
    """A bolt athwartships, at a spot in (x, z)."""
    start, end = (np.array([spot[0], y, spot[1]]) for y in (-reach, reach))
    return Hole(name, "bolt", diameter, start, end, through)


def make_keel(shell: Shell) -> Work:
    """The keel that her table draws under the rabbet."""
    body = keel_body(shell.brief.hull.bare)
    if body is None:
        return Work()
    keel = without_crumbs(solid_of(shell, body), several=True)
    siding = shell.sizes.wood_for(2 * float(bounds_of(keel)[1, 1]))
    piece = Piece(
        "Keel", "keel", keel, shell.board(siding), "offsets.roles", in_profile(siding / 2)
    )
    return Work((replace(piece, cast="keel" in shell.brief.cast),))


def _outside(shell: Shell, kind: str, earlier: Sequence[Piece]) -> tuple[Manifold, Manifold]:
    """An appendage's whole body, and what of it is clear of her and of her keel."""
    body = shell.brief.appendage(kind)
    assert body is not None
    whole = solid_of(shell, body)
    showing = whole - shell.outside
    for piece in earlier:
        if piece.kind in (*UNDER_HER, "fin", "skeg"):
            showing -= piece.body
    if showing.is_empty():
        raise InputError(f"{kind}.draught: none of the {kind} shows below her. Give it more.")
    return whole, without_crumbs(showing, several=False)


def _head(shell: Shell, kind: str, whole: Manifold) -> tuple[float, float, float, Floats]:
    """From what x to what x a blade runs on up into her, half how thick, and its root."""
    settings, root = shell.brief.appendages[kind], root_of(shell, whole)
    assert isinstance(settings, BladeSettings)
    fore, aft, share = HEAD["plate" if settings.thickness else "foil"]
    start, stop = root[0, 0] + np.array([fore, aft]) * np.ptp(root[:, 0])
    return float(start), float(stop), share * float(bounds_of(whole)[1, 1]), root


def _with_head(shell: Shell, showing: Manifold, slot: Slot) -> Manifold:
    """A blade and its head, which starts a little way down inside it."""
    x = np.linspace(slot.start, slot.stop, 17)
    tops = [shell.heights(showing, at)[1] for at in x]
    line = np.column_stack([x, np.array(tops) - 2 * shell.sizes.fit])
    line = line[np.isfinite(line[:, 1])]
    outline = shapely.Polygon([*line, (line[-1, 0], slot.top), (line[0, 0], slot.top)])
    return showing + through(outline, slot.half)


def make_fin(shell: Shell, taken: Sequence[Piece]) -> Work:
    """Its head goes up into a box, and is bolted across. One that is cast has the keel's bolts."""
    if shell.brief.appendage("fin") is None:
        return Work()
    sizes = shell.sizes
    whole, showing = _outside(shell, "fin", taken)
    if "fin" in shell.brief.cast:
        fin = replace(blade_piece(shell, "fin", showing), cast=True)
        return Work((fin,)) + _bulb(shell, whole, "")
    start, stop, half, _ = _head(shell, "fin", whole)
    diameter = sizes.rod(1 / 120)
    floor = floor_line(shell, start, stop, half + 3 * sizes.frame)[:, 1]
    low, high = shell.heights(shell.outside, (start + stop) / 2)
    seat = float(np.nanmax([low, *floor])) + bed_log_height(shell)
    level = seat + 3 * diameter
    top = max(low + BOX * (high - low) - sizes.width / 2, level + 3 * diameter)
    slot = Slot(start, stop, half, top)
    box = make_case(shell, "Fin box", "fin-box", "fin.at", slot, taken, capped=True)
    side = box.pieces[0].name
    fin = blade_piece(
        shell, "fin", _with_head(shell, showing, slot), Need(side, diameter, "bolted")
    )
    count = int(np.clip((stop - start) / (sizes.size / 5), 2, 5))
    holes = [
        across(
            f"Fin bolt {n + 1}",
            diameter,
            np.array([x, (level + top - 3 * diameter) / 2]),
            half + 2 * sizes.frame,
            side,
            fin.name,
            side,
        )
        for n, x in enumerate(_clear_of_frames(shell, start, stop, count, 3 * diameter))
    ]
    fin = replace(fin, moves=True)
    return box + Work((fin,), tuple(holes)) + _bulb(shell, whole, fin.name)


def _clear_of_frames(
    shell: Shell, start: float, stop: float, count: int, clear: float
) -> list[float]:
    """Places spread along a stretch, each where a nut can be turned."""
    x = np.linspace(start + clear, stop - clear, 200)
    for frame in shell.frames:
        free = x[(x < frame.start - clear) | (x > frame.stop + clear)]
        x = free if len(free) else x
    wanted = start + (stop - start) * (np.arange(count) + 0.5) / count
    found = sorted({float(x[np.abs(x - at).argmin()]) for at in wanted})
    return [at for n, at in enumerate(found) if not n or at - found[n - 1] > clear]


def _bulb(shell: Shell, fin: Manifold, name: str) -> Work:
    """Slotted over the fin's tip, and bolted through it unless the keel's bolts will hold it."""
    body = shell.brief.appendage("bulb")
    if body is None:
        return Work()
    whole = as_manifold(triangulate(body, shell.sizes.tolerance))
    stock = Stock(shell.brief.materials.get("bulb", "lead"), "bulk")
    bulb = Piece(
        "Bulb",
        "bulb",
        without_crumbs(whole - fin, several=True),
        stock,
        "bulb.at",
        kit="bulb",
        moves=True,
    )
    if "bulb" in shell.brief.cast:
        return Work((replace(bulb, cast=True),))
    diameter, reach = shell.sizes.rod(1 / 120), float(bounds_of(whole)[1, 1])
    mesh, half = raw_mesh(whole), float(bounds_of(fin ^ whole)[1, 1])
    lap = section_at(mesh, 1, min(half + diameter, 0.7 * reach)) & section_at(
        raw_mesh(fin), 1, half / 2
    )
    lap = lap.buffer(-1.5 * diameter)
    spots = [] if lap.is_empty else spots_along(lap, 2)
    holes = [
        across(f"Bulb bolt {n}", diameter, spot, 2 * reach, bulb.name, name, bulb.name)
        for n, spot in enumerate(spots, start=1)
    ]
    bulb = bulb.needing(Need(name, half / 2, "bolted" if holes else "glued"))
    return Work((bulb,), tuple(holes))


def make_skeg(shell: Shell, taken: Sequence[Piece]) -> Work:
    """Screwed to her from inside; or, if it is too thin for that, let into a slot."""
    if shell.brief.appendage("skeg") is None:
        return Work()
    whole, showing = _outside(shell, "skeg", taken)
    start, stop, half, _ = _head(shell, "skeg", whole)
    if 2 * half >= SCREWED:
        return Work((blade_piece(shell, "skeg", showing),))
    start, stop = start + 0.2 * (stop - start), stop - 0.2 * (stop - start)
    x = np.linspace(start, stop, 17)
    floor = floor_line(shell, start, stop, half)
    if not np.isfinite(floor).all():
        raise InputError("skeg.at: she is too shallow there to let the skeg into. Move it forward.")
    tops = np.array([shell.heights(showing, at)[1] for at in x])
    under = np.column_stack([x, tops - 2 * shell.sizes.fit])[np.isfinite(tops)]
    tab = through(shapely.Polygon([*under, *floor[::-1]]), half)
    cut = through(
        shapely.Polygon(
            [*(under - [0, shell.sizes.skin]), *(floor[::-1] + np.array([0, shell.sizes.fit]))]
        ),
        half,
    )
    skeg = blade_piece(shell, "skeg", showing + tab)
    return Work((skeg,), passages=(Passage(cut, (skeg.name,)),))
