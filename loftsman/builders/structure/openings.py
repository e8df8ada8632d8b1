"""Where her deck is cut for a cockpit or a hatch."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from manifold3d import Manifold
from scipy.interpolate import PchipInterpolator
from shapely import Geometry

from loftsman.builders.structure.pieces import (
    Piece,
    Work,
    polygon,
)
from loftsman.builders.structure.shell import Shell
from loftsman.core.arrays import Floats
from loftsman.core.errors import InputError
from loftsman.geometry.meshes.booleans import bounds_of, union
from loftsman.geometry.meshes.extrusion import prism
from loftsman.geometry.meshes.slices import Plane

PLAN = Plane((0.0, 0.0, 0.0), (1.0, 0.0, 0.0), (0.0, 1.0, 0.0))
USUAL = {"cockpit": (0.36, 0.86), "hatch": (0.42, 0.62)}  # of her length from the bow
POINTS = 81


@dataclass(frozen=True, eq=False)
class Opening:
    """A cockpit or a hatch. `edge` is its starboard side where that meets the deck: (n, 3)."""

    kind: str
    key: str
    edge: Floats

    @property
    def ends(self) -> tuple[float, float]:
        return float(self.edge[0, 0]), float(self.edge[-1, 0])

    @property
    def plan(self) -> Geometry:
        return polygon(*self.edge[:, :2], *(self.edge[::-1, :2] * [1, -1]))


def plan_openings(shell: Shell, wells: Sequence[Piece]) -> tuple[list[Opening], Work]:
    """`wells` are any fin box and centreboard case, which an opening should give a way to."""
    brief, settings = shell.brief, shell.brief.settings
    asked = {"cockpit": settings.cockpit, "hatch": settings.hatch}
    if not shell.decked:
        for kind in (kind for kind, ends in asked.items() if ends):
            raise InputError(
                f"{brief.key(kind)} is an opening in the deck, but {brief.section}.deck = false."
            )
        return [], Work()
    usual = "hatch" if shell.sizes.is_model and not brief.coaming else "cockpit"
    openings, notes = [], []
    for kind, given in asked.items():
        if given:
            start, stop = brief.places(given)
            if (opening := _opening(shell, kind, start, stop)) is None:
                raise InputError(
                    f"{brief.section}.{kind}: there is no room for it from {brief.said(start)} to "
                    f"{brief.said(stop)}. Move its ends toward amidships"
                    + (
                        f", or make {brief.section}.side_deck narrower."
                        if kind == "cockpit"
                        else "."
                    )
                )
            openings.append(opening)
    if asked[usual] is None and not openings:
        kind = usual
        for opening in filter(None, [_usual_opening(shell, kind, wells)]):
            openings.append(opening)
            start, stop = opening.ends
            along = ", along the table's coaming" if brief.coaming else ""
            notes.append(
                f"Her {kind} runs from {brief.said(start)} to {brief.said(stop)}{along} "
                f"({brief.section}.{kind})."
            )
    spans = sorted(opening.ends for opening in openings)
    if len(spans) > 1 and spans[1][0] - spans[0][1] < 4 * shell.sizes.width:
        raise InputError(
            f"{brief.key('hatch')} is too near the cockpit for beams to go between. Move it."
        )
    return openings, Work(notes=tuple(notes))


def _usual_opening(shell: Shell, kind: str, wells: Sequence[Piece]) -> Opening | None:
    """As long as it usually is, or else as much of that as there is room for."""
    low, high = shell.hull.sheer([0.0, 1.0])[:, 0]
    ends = [low + share * (high - low) for share in USUAL[kind]]
    if shell.brief.coaming:
        ends = shell.brief.places(tuple(x for x, _ in shell.brief.coaming))
    for well in wells:
        ends += list(bounds_of(well.body)[:, 0] + np.array([-1, 1]) * shell.sizes.width)
    start, stop = min(ends), max(ends)
    step = (high - low) / 100
    while start < stop and _opening(shell, kind, start, start + step) is None:
        start += step
    while start < stop and _opening(shell, kind, stop - step, stop) is None:
        stop -= step
    return _opening(shell, kind, start, stop) if stop - start > 4 * shell.sizes.width else None


def _opening(shell: Shell, kind: str, start: float, stop: float) -> Opening | None:
    brief, sizes = shell.brief, shell.sizes
    # An end that is at a bulkhead is on its face, whichever side its thickness lies.
    for wall in (each for each in shell.frames if each.kind == "bulkhead"):
        to_start, to_stop = (abs((wall.start + wall.stop) / 2 - x) for x in (start, stop))
        if min(to_start, to_stop) < 2.5 * sizes.frame:
            start, stop = (wall.stop, stop) if to_start < to_stop else (start, wall.start)
    x = np.linspace(start, stop, POINTS)
    sheer = np.array([shell.sheer_at(at)[0] for at in x])
    narrowest = 2 * sizes.skin + sizes.ribs + 3 * sizes.batten.thickness + sizes.frame
    if kind == "hatch":
        y = np.full(POINTS, min(0.45 * sheer.min(), sheer.min() - narrowest))
    elif brief.coaming and brief.settings.side_deck is None:
        places, breadths = np.array(sorted((brief.aft * at, y) for at, y in brief.coaming)).T
        decks = np.array([shell.sheer_at(each)[0] for each in places]) - breadths
        y = sheer - np.maximum(
            PchipInterpolator(places, decks)(np.clip(x, places[0], places[-1])), narrowest
        )
    else:
        usual = 0.22 * float(shell.hull.bounds[1, 1])
        y = sheer - max(brief.settings.side_deck or usual, narrowest)
    y = np.polynomial.Polynomial.fit(x, y, 4)(x)  # a carlin takes no harder a curve
    z = np.array([shell.heights(shell.outside, *place)[1] for place in zip(x, y, strict=True)])
    clear = sizes.width + 2 * sizes.frame
    floors = [
        shell.heights(shell.room, at, y[end])[0]
        for end, at in ((0, start - clear), (-1, stop + clear))
    ]
    if not (y.min() > sizes.width and all(z[[0, -1]] - floors > 1.5 * sizes.width)):
        return None
    return Opening(kind, brief.key(kind), np.column_stack([x, y, z]))


def shafts(shell: Shell, openings: Sequence[Opening], wider: float = 0.0) -> Manifold:
    """The openings, carried plumb right through her."""
    low, high = shell.hull.bounds[:, 2] + np.array([-1, 1]) * shell.sizes.size
    plans = [opening.plan.buffer(wider, join_style="mitre") for opening in openings]
    return union(prism(PLAN, plan, low, high) for plan in plans)
