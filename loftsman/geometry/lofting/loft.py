"""Loft a fair hull from a table of offsets. `docs/lofting.md` describes the method."""

from dataclasses import dataclass, replace
from math import inf

import numpy as np

from loftsman.core.arrays import Floats
from loftsman.geometry.closing import Crowns, cambered, close_hull
from loftsman.geometry.hull import Hull
from loftsman.geometry.lofting.assumptions import assumptions
from loftsman.geometry.lofting.batten import fit_batten
from loftsman.geometry.lofting.curves import Edge
from loftsman.geometry.lofting.edges import fair_edges
from loftsman.geometry.lofting.growing import grow_skin
from loftsman.geometry.lofting.keel import fair_keel
from loftsman.geometry.lofting.normalised import NormalisedTable, normalise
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
    moulded: Hull | None = None
    left_out: tuple[str, ...] = ()


def loft(offsets: Offsets, camber: float | None = None) -> Loft:
    """The fair hull that a table describes, faired past any suspect cells.

    `camber` is the deck's crown over its beam. Without it the deck follows the table's own
    deck line, or is flat if there is none.
    """
    table = normalise(offsets)
    refuse_overswung(table)
    refuse_unsupported(table)
    edges = fair_edges(table)
    keel, keel_notes = fair_keel(table, edges.lines[0])
    crowns = _crowns(table, edges.lines[-1], camber)

    def fit_hull(doubted: int = -1) -> tuple[Skin, Hull, tuple[Suspect, ...], Floats]:
        skin = fair_skin(table, edges, keel, doubted)
        hull = close_hull(*trace(skin.strakes, skin.keel), crowns)
        return skin, hull, *review(table, hull, skin, edges.slips + (keel.slips if keel else ()))

    skin, hull, suspects, misfits = fit_hull()
    faults, left_out = [], []
    # A line at the wrong level drags the skin with it, and so makes suspects of its neighbours.
    for number in doubtful_lines(table, suspects)[:3]:
        without, name = fit_hull(number), table.lines[number].name
        others = [sum(s.cell.line != name for s in found) for found in (without[2], suspects)]
        if others[0] <= others[1] / 2:
            skin, hull, suspects, misfits = without
            left_out.append(name)
            faults.append(
                f"{name!r} disagrees with the other lines from end to end, so she is fit_hull "
                "without it. Its label or level is probably wrong (offsets.levels)."
            )
            break
    refuse_folded(table, hull.sides)
    refuse_unfair(table, misfits)
    notes = (*faults, *assumptions(table, edges, skin, hull), *keel_notes)

    size = abs(float(table.scale[0]))
    moulded = hull.mapped(table.scale, table.shift)
    if offsets.planking:
        hull = close_hull(
            *grow_skin(hull.strakes, hull.keel, offsets.planking / size, table.narrow), crowns
        )
    hull = replace(
        hull.mapped(table.scale, table.shift),
        stations=tuple((station.name, station.x) for station in offsets.stations),
        waterline=offsets.waterline,
    )
    return Loft(hull, suspects, misfits * size, notes, moulded, tuple(left_out))


def _crowns(table: NormalisedTable, sheer: Edge, camber: float | None) -> Crowns:
    bow, stern = (inf if face is None else face.radius for face in table.faces)
    deck = table.xyz[table.having(Role.DECK) & np.isfinite(table.xyz[:, 2])]
    edge = sheer.at(deck[:, 0])
    wide = edge[:, 1] > table.narrow
    if camber is not None or not wide.any():
        return cambered(camber or 0.0, (bow, stern))
    # The camber is faired, not the height, so the crown dies away with the beam at a stem.
    x, beam = deck[wide, 0], 2 * edge[wide, 1]
    cambers = np.maximum(deck[wide, 2] - edge[wide, 2], 0) / beam
    batten = fit_batten(x, cambers, 1e-4 / beam, nailed=np.zeros(len(x), bool))

    def rise(points: Floats) -> Floats:
        return np.asarray(np.maximum(batten(points[:, 0]), 0) * 2 * points[:, 1])

    return Crowns(rise, (bow, stern))
