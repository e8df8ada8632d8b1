"""Loft a fair hull from a table of offsets. `docs/lofting.md` describes the method."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from itertools import islice
from math import inf

import numpy as np

from loftsman.core.arrays import Floats
from loftsman.core.errors import InputError
from loftsman.geometry.battens.batten import fit_batten
from loftsman.geometry.closing import Crowns, cambered, close_hull
from loftsman.geometry.hull import Hull
from loftsman.geometry.lofting.assumptions import assumptions, question
from loftsman.geometry.lofting.curves import Edge
from loftsman.geometry.lofting.edges import Edges, fair_edges
from loftsman.geometry.lofting.growing import grow_skin
from loftsman.geometry.lofting.guesses import Guess, find_guesses
from loftsman.geometry.lofting.keel import fair_keel
from loftsman.geometry.lofting.refusals import (
    refuse_folded,
    refuse_unfair,
)
from loftsman.geometry.lofting.review import doubtful_lines, review
from loftsman.geometry.lofting.skin import Skin, fair_skin
from loftsman.geometry.lofting.spanning import trace
from loftsman.geometry.reading.model import Reading
from loftsman.geometry.reading.read import readings
from loftsman.offsets.model import Offsets, Role, Suspect

SLIP_COST = 3.0  # log odds against each offset that a fit takes for a slip
USUAL_SLIPS = 0.02  # of a printed table's offsets: so many count against no reading
FAULT_COST = 10.0  # and against each check that it fails
CLOSE = 1.0  # log odds: readings nearer than this are put to the user
MOST_READINGS = 4


@dataclass(frozen=True, eq=False)
class Loft:
    """A hull at its table's size, and how well the table agreed with it.

    `misfits` are the distances from the surface, in metres, of all the points that were used.
    `notes` say what was assumed beyond the table's own notes. `guesses` are the places that
    the table leaves open, and `left_out` any line of it that disagrees with the rest from end to
    end. `moulded` is the hull to the face of the planking that the table gives. One that was drawn
    from parameters has neither that nor a `reading`.
    """

    hull: Hull
    suspects: tuple[Suspect, ...]
    misfits: Floats
    notes: tuple[str, ...]
    guesses: tuple[Guess, ...] = ()
    left_out: tuple[str, ...] = ()
    reading: Reading | None = None
    moulded: Hull | None = None


@dataclass(frozen=True, eq=False)
class Fit:
    """One reading, faired. `hull` and `misfits` are in its normalised units."""

    reading: Reading
    edges: Edges
    skin: Skin
    hull: Hull
    crowns: Crowns
    suspects: tuple[Suspect, ...]
    misfits: Floats
    notes: tuple[str, ...]
    left_out: tuple[str, ...] = ()

    @property
    def cost(self) -> float:
        """Log odds against it: its reading's, and those of all that it fails to explain."""
        slips = max(len(self.suspects), int((self.misfits > self.reading.table.tolerance).sum()))
        return self.reading.cost + SLIP_COST * max(slips - USUAL_SLIPS * len(self.misfits), 0)


def loft(
    offsets: Offsets, camber: float | None = None, faults: Callable[[Loft], float] = lambda _: 0
) -> Loft:
    """The fair hull that a table describes, faired past any suspect cells.

    `camber` is the deck's crown over its beam. Without it the deck follows the table's own
    deck line, or is flat if there is none.

    Where the table can be read in more ways than one, the likeliest is kept once each is fitted.
    `faults` is asked how badly each fails its checks. A reading that cannot win is not fitted.
    """
    finished = cache(_finished)

    @cache
    def cost(fit: Fit) -> float:
        return fit.cost + FAULT_COST * faults(finished(fit))

    fits: list[Fit] = []
    refusals = []
    for reading in islice(readings(offsets), MOST_READINGS):
        if fits and reading.cost >= min(map(cost, fits)) + CLOSE:
            break
        try:
            fits.append(_fit(reading, camber))
        except InputError as refusal:
            refusals.append(refusal)
    if not fits:
        raise refusals[0]
    best, *rivals = sorted(fits, key=cost) if len(fits) > 1 else fits
    lofted = finished(best)
    close = [finished(rival) for rival in rivals if cost(rival) < cost(best) + CLOSE]
    questions = (
        question(best.reading, lofted.hull, rival.reading, rival.hull)
        for rival in close
        if rival.reading
    )
    return replace(lofted, notes=(*filter(None, questions), *lofted.notes))


def _finished(fit: Fit) -> Loft:
    """At the table's size, and to the outside of her planking."""
    table, hull = fit.reading.table, fit.hull
    offsets, size = table.offsets, abs(float(table.scale[0]))
    if offsets.planking:
        grown = grow_skin(hull.strakes, hull.keel, offsets.planking / size, table.narrow)
        hull = close_hull(*grown, fit.crowns)
    hull = replace(
        hull.mapped(table.scale, table.shift),
        stations=tuple((station.name, station.x) for station in offsets.stations),
        waterline=offsets.waterline,
    )
    guesses = find_guesses(fit.reading, fit.edges, fit.skin)
    return Loft(
        hull,
        fit.suspects,
        fit.misfits * size,
        (*fit.notes, *assumptions(fit.reading, fit.edges, guesses)),
        guesses,
        fit.left_out,
        fit.reading,
        fit.hull.mapped(table.scale, table.shift),
    )


def _fit(reading: Reading, camber: float | None) -> Fit:
    table, edges = reading.table, fair_edges(reading)
    keel, notes = fair_keel(reading, edges.lines[0])
    crowns = _crowns(reading, edges.lines[-1], camber)

    def fit_without(line: int) -> Fit:
        skin = fair_skin(reading, edges, keel, line)
        hull = close_hull(*trace(skin.strakes, skin.keel), crowns)
        found = review(table, hull, skin, edges.slips + (keel.slips if keel else ()))
        return Fit(reading, edges, skin, hull, crowns, *found, tuple(notes))

    fit = fit_without(-1)
    # A line at the wrong level drags the skin with it, and so makes suspects of its neighbours.
    for number in doubtful_lines(table, fit.suspects)[:3]:
        without, name = fit_without(number), table.lines[number].name
        others = [sum(s.cell.line != name for s in each.suspects) for each in (without, fit)]
        if others[0] <= others[1] / 2:
            fault = (
                f"{name!r} disagrees with the other lines from end to end, so she is faired "
                "without it. Its label or level is probably wrong (offsets.levels)."
            )
            fit = replace(without, notes=(fault, *notes), left_out=(name,))
            break
    refuse_folded(table, fit.hull.sides)
    refuse_unfair(table, fit.misfits)
    return fit


def _crowns(reading: Reading, sheer: Edge, camber: float | None) -> Crowns:
    table = reading.table
    bow, stern = (inf if end.face is None else end.face.radius for end in reading.ends)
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
