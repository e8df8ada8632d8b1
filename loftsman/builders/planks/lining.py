"""Line off the planking: the girth to each seam, at every section.

Each belt's girth is shared out by length and by the angle that the skin turns through, so planks
are narrower at the bilge, and the shares are then faired along her. In the lowest belt the girth
is a fair curve that bridges the hull's own. So where the rabbet sweeps up a stem or a sternpost
the lower seams do not follow it, but run out on it.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely
from numpy.polynomial import Polynomial
from numpy.polynomial.polynomial import polyfit, polyval

from loftsman.builders.planks.sections import Sections
from loftsman.builders.planks.settings import PlankSettings
from loftsman.builders.planks.skin import USUAL_BOARD, Skin
from loftsman.core.arrays import Bools, Floats, Ints
from loftsman.core.errors import InputError

MOST_STRAKES = 200
FEWEST = {"carvel": 12, "lapstrake": 8}  # on a round bilge, unless her planks would be too narrow
NARROWEST = 4.0  # thicknesses: what the usual plank is kept wider than
OF_A_BOARD = 0.75  # of its width: what a plank may take, leaving the rest for its sny
BILGES = (0.4, 0.7, 1.0, 1.5, 2.5)  # as `planks.bilge`: the usual one, and those that laps may need
GARBOARD_SWELL = 0.5  # of a plank's width: how much wider the garboard may grow at her heel
DEEPEST_BEVEL = 2 / 3  # of the thickness


@dataclass(frozen=True, eq=False)
class Lining:
    """`girths` is (sections, strakes + 1), from under the garboard up to the sheer.

    `chines` says of each of those seams whether it is one. The first so many strakes are on a
    flat `bottom`. `bilge` is as the settings have it.
    """

    girths: Floats
    chines: Bools
    bottom: int
    bilge: float

    @property
    def count(self) -> int:
        return len(self.chines) - 1


def line_off(sections: Sections, skin: Skin) -> Lining:
    """As the settings ask; or in the fewest strakes that her boards and her laps allow."""
    given, girths = skin.settings, _belt_girths(sections)
    if given.style in ("strip", "cold-moulded"):
        width = skin.strip
        counts = np.ceil(girths / width) if given.style == "strip" else np.ones(len(girths))
        return _parallel(sections, _counted(counts.astype(int)), width * (given.style == "strip"))
    is_round = sections.turned(sections.depths[:, None]).max() > np.pi / 4 and len(girths) == 1
    asked = given.strakes or (len(given.widths) if given.widths else 0)
    if asked and asked < len(girths):
        key = "strakes" if given.strakes else "widths"
        raise InputError(f"planks.{key}: her chines need at least {len(girths)} strakes.")
    widest = given.width or OF_A_BOARD * min(skin.board[1], USUAL_BOARD[skin.imperial][1])
    most = max(int(girths.sum() / max(NARROWEST * skin.thickness, 2 * skin.lap)), len(girths))
    least = min(FEWEST[given.style], most) if is_round and not given.width else 1
    count = asked or max(least, int(np.ceil(girths / widest - 1e-9).clip(1).sum()))
    bilges = (BILGES if skin.is_lapped else BILGES[:1]) if given.bilge is None else (given.bilge,)
    while True:
        counts = _counted(_shared(girths, count))
        lined = [_tapered(sections, given, counts, bilge) for bilge in bilges]
        bevels = [_worst_bevel(sections, each, skin) if skin.is_lapped else 0.0 for each in lined]
        sound = [each for each, bevel in zip(lined, bevels, strict=True) if bevel <= 1]
        best = sound[0] if sound else lined[int(np.argmin(bevels))]
        is_narrow = _widest(sections, best, garboard=bool(given.width)) <= widest * (1 + 1e-9)
        is_narrow |= not given.width and count >= most
        if asked or (is_narrow and (sound or count >= most)):
            return best
        count += 1


def lap_turns(sections: Sections, girths: Floats) -> Floats:
    """The angle between each two neighbours, were they flat: (sections, strakes - 1).

    It is nothing where their seam has run out.
    """
    real = np.minimum(girths, sections.depths[:, None])
    shares = (np.arange(5) + 0.5) / 5
    across = real[:, :-1, None] + shares * np.diff(real)[..., None]
    turned = sections.turned(across.reshape(len(real), -1)).reshape(across.shape).mean(axis=-1)
    return np.asarray(-np.diff(turned) * (girths[:, 1:-1] < sections.depths[:, None]))


def _worst_bevel(sections: Sections, lining: Lining, skin: Skin) -> float:
    """As a share of the deepest that there may be. A chine's is beyond the lining-off to mend."""
    turns = lap_turns(sections, lining.girths)[:, ~lining.chines[1:-1]]
    depth = skin.lap * np.tan(min(turns.max(initial=0), 1.5))
    return float(depth / (DEEPEST_BEVEL * skin.thickness))


def _widest(sections: Sections, lining: Lining, *, garboard: bool) -> float:
    widths = -np.diff(np.minimum(lining.girths, sections.depths[:, None]))
    return float(widths[:, int(not garboard) :].max(initial=0))


def _belt_girths(sections: Sections) -> Floats:
    """The greatest of each."""
    edges = np.minimum(np.column_stack([sections.tops, sections.depths]), sections.depths[:, None])
    return np.asarray(np.diff(edges).max(axis=0))


def _shared(girths: Floats, count: int) -> Ints:
    counts = np.ones(len(girths), int)
    for _ in range(min(count, MOST_STRAKES + 1) - len(girths)):
        counts[np.argmax(girths / counts)] += 1
    return counts


def _counted(counts: Ints) -> Ints:
    if counts.sum() > MOST_STRAKES:
        raise InputError(f"planks.width would make over {MOST_STRAKES} strakes: give a wider one.")
    return counts.clip(1)


def _parallel(sections: Sections, counts: Ints, width: float) -> Lining:
    """Strips, laid down from the sheer. Between two chines they are tapered to fill the belt."""
    seams = [
        top[:, None] + np.outer(bottom - top, np.arange(count) / count)
        for (top, bottom), count in zip(pairwise(sections.tops.T), counts, strict=False)
    ]
    seams.append(sections.tops[:, -1:] + width * np.arange(counts[-1]))
    return _lining(sections, seams, 0.0)


def _tapered(sections: Sections, given: PlankSettings, counts: Ints, bilge: float) -> Lining:
    weights = np.ones(counts.sum())  # from the sheer down
    weights[0], weights[-1] = given.sheer_strake, weights[-1] * given.garboard
    if given.widths:
        weights, bilge = np.array(given.widths[::-1]), given.bilge or 0.0
    tops = sections.tops
    real = np.maximum(sections.depths - tops[:, -1], 0)
    fair = _bridged(sections.places, real, given.taper)
    fair += max((real - fair).max() - GARBOARD_SWELL * fair.max() / counts[-1], 0)
    girths = np.column_stack([np.diff(tops), fair])
    seams = [
        top[:, None] + girth[:, None] * _shares(sections, top, girth, its, bilge)
        for top, girth, its in zip(
            tops.T, girths.T, np.split(weights, np.cumsum(counts)), strict=False
        )
    ]
    return _lining(sections, seams, bilge)


def _lining(sections: Sections, seams: Sequence[Floats], bilge: float) -> Lining:
    """From the girth to the top of each strake, belt by belt from the sheer down."""
    girths = np.concatenate(seams, axis=1)
    lowest = max(1.05 * (sections.depths - girths[:, -1]).max(), sections.depths.max() / 100)
    chines = [n == 0 and belt > 0 for belt, its in enumerate(seams) for n in range(its.shape[1])]
    bottom = seams[-1].shape[1] * (sections.belts[-1].kind == "bottom")
    girths = np.column_stack([girths, girths[:, -1] + lowest])
    return Lining(girths[:, ::-1], np.array([*chines, False][::-1]), bottom, bilge)


def _bridged(places: Floats, girth: Floats, taper: float) -> Floats:
    """The cubic nearest to the girth's upper convex hull, kept above `taper` of its most."""
    floored = np.maximum(girth, taper * girth.max())
    corners = np.vstack([np.column_stack([places, floored]), [[places[0], -1], [places[-1], -1]]])
    roof = shapely.get_coordinates(shapely.MultiPoint(corners).convex_hull)
    roof = np.unique(roof[roof[:, 1] >= 0], axis=0)
    even = np.linspace(places[0], places[-1], 101)
    return np.asarray(Polynomial.fit(even, np.interp(even, *roof.T), 3)(places))


def _shares(
    sections: Sections, top: Floats, girth: Floats, weights: Floats, bilge: float
) -> Floats:
    """Of a belt's girth, down to the top of each of its strakes: shape (sections, strakes)."""
    steps = np.linspace(0, 1, 81)
    girths = top[:, None] + np.outer(girth, steps.clip(1e-4, 1 - 1e-4))
    turned = sections.turned(np.minimum(girths, sections.depths[:, None]))
    measures = steps + bilge * (turned - turned[:, :1]) / (np.pi / 2)
    wanted = np.concatenate([[0], np.cumsum(weights)]) / weights.sum()
    widths = np.diff([np.interp(wanted * each[-1], each, steps) for each in measures])
    # A section counts for as much of its girth as is there to be planked.
    there = ((sections.depths - top) / np.maximum(girth, 1e-9)).clip(0.05, 1)
    along = np.interp(sections.places, sections.places[[0, -1]], [-1, 1])
    fair = np.exp(polyval(along, polyfit(along, np.log(widths), 2, w=there))).T
    return np.asarray((np.cumsum(fair, axis=1) - fair) / fair.sum(axis=1, keepdims=True))
