"""Loft a fair hull from a table of offsets. `docs/lofting.md` describes the method."""

from dataclasses import dataclass, replace
from math import inf

import numpy as np

from loftsman.core.arrays import Floats
from loftsman.geometry.closing import Crowns, cambered, close
from loftsman.geometry.hull import Hull
from loftsman.geometry.lofting.assumptions import assumptions
from loftsman.geometry.lofting.batten import spring
from loftsman.geometry.lofting.curves import Edge
from loftsman.geometry.lofting.edges import fair_edges
from loftsman.geometry.lofting.floor import Floor, lay_out
from loftsman.geometry.lofting.growing import grow
from loftsman.geometry.lofting.keel import fair_keel
from loftsman.geometry.lofting.refusals import (
    refuse_folded,
    refuse_overswung,
    refuse_unfair,
    refuse_unsupported,
)
from loftsman.geometry.lofting.review import doubtful_lines, review
from loftsman.geometry.lofting.skin import Skin, fair_skin
from loftsman.geometry.lofting.spanning import trace
from loftsman.offsets.model import Offsets, Role, Suspect


@dataclass(frozen=True, eq=False)
class Loft:
    """A hull at its table's size, and how well the table agreed with it.

    `misfits` are the distances from the surface, in metres, of all the points that were used.
    `notes` say what was assumed beyond the table's own notes.
    """

    hull: Hull
    suspects: tuple[Suspect, ...]
    misfits: Floats
    notes: tuple[str, ...]


def loft(offsets: Offsets, camber: float | None = None) -> Loft:
    """The fair hull that a table describes, faired past any suspect cells.

    `camber` is the deck's crown over its beam. Without it the deck follows the table's own
    deck line, or is flat if there is none.
    """
    floor = lay_out(offsets)
    refuse_overswung(floor)
    refuse_unsupported(floor)
    edges = fair_edges(floor)
    keel, keel_notes = fair_keel(floor, edges.lines[0])
    crowns = _crowns(floor, edges.lines[-1], camber)

    def faired(doubted: int = -1) -> tuple[Skin, Hull, tuple[Suspect, ...], Floats]:
        skin = fair_skin(floor, edges, keel, doubted)
        hull = close(*trace(skin.strakes, skin.keel), crowns)
        return skin, hull, *review(floor, hull, skin, edges.slips + (keel.slips if keel else ()))

    skin, hull, suspects, misfits = faired()
    faults = []
    # A line at the wrong level drags the skin with it, and so makes suspects of its neighbours.
    for number in doubtful_lines(floor, suspects)[:3]:
        without, name = faired(number), floor.lines[number].name
        others = [sum(s.cell.line != name for s in found) for found in (without[2], suspects)]
        if others[0] <= others[1] / 2:
            skin, hull, suspects, misfits = without
            faults.append(
                f"{name!r} disagrees with the other lines from end to end, so she is faired "
                "without it. Its label or level is probably wrong (offsets.levels)."
            )
            break
    refuse_folded(floor, hull.sides)
    refuse_unfair(floor, misfits)
    notes = (*faults, *assumptions(floor, edges, skin, hull), *keel_notes)

    size = abs(float(floor.scale[0]))
    if offsets.planking:
        hull = close(*grow(hull.strakes, hull.keel, offsets.planking / size, floor.narrow), crowns)
    hull = replace(
        hull.mapped(floor.scale, floor.shift),
        stations=tuple((station.name, station.x) for station in offsets.stations),
        waterline=offsets.waterline,
    )
    return Loft(hull, suspects, misfits * size, notes)


def _crowns(floor: Floor, sheer: Edge, camber: float | None) -> Crowns:
    bow, stern = (inf if face is None else face.radius for face in floor.faces)
    deck = floor.xyz[floor.having(Role.DECK) & np.isfinite(floor.xyz[:, 2])]
    edge = sheer.at(deck[:, 0])
    wide = edge[:, 1] > floor.narrow
    if camber is not None or not wide.any():
        return cambered(camber or 0.0, (bow, stern))
    # The camber is faired, not the height, so the crown dies away with the beam at a stem.
    x, beam = deck[wide, 0], 2 * edge[wide, 1]
    cambers = np.maximum(deck[wide, 2] - edge[wide, 2], 0) / beam
    batten = spring(x, cambers, 1e-4 / beam, nailed=np.zeros(len(x), bool))

    def rise(points: Floats) -> Floats:
        return np.asarray(np.maximum(batten(points[:, 0]), 0) * 2 * points[:, 1])

    return Crowns(rise, (bow, stern))
