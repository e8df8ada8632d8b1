"""The backbone laid off in one run, from end to end, so that its rabbet is unbroken.

It is found slice by slice. Slices are plumb amidships, fan round each stem from a point on the
sheer, and lean to lie in a transom, so that no two cross. In each are the five points of a
`Stem`: the face, the rabbet, the middle line, the bearding line and the back.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely import LineString, Polygon

from loftsman.builders.common.framing.notches import slot
from loftsman.builders.common.framing.stem import BACK, CUTWATER, MIDDLE, Stem, face_breadth, run_on
from loftsman.builders.moulds.depths import depth_tolerance, depths_below_skin, first_at_depth
from loftsman.builders.moulds.sizes import MouldSizes
from loftsman.core.arrays import Floats
from loftsman.core.errors import InputError
from loftsman.geometry.closing import NARROW, end_surface, has_flat_bottom
from loftsman.geometry.hull import Hull
from loftsman.geometry.polylines import lengths_along

SLICES = 70  # at the least; more are put wherever a line bends
REFINEMENTS = 8
FAIR = 1e-4  # of her length: the most that a line may stray from the chord of its neighbours


@dataclass(frozen=True, eq=False)
class Backbone:
    """`lines` are as a `Stem`'s, from the low-x end. `fans` are the x at which slices are plumb."""

    lines: Floats
    fans: tuple[float, float]

    def piece(self, name: str, start: int = 0, stop: int = -1) -> Stem:
        """From one slice to another, both included."""
        lines = self.lines[:, start : stop % self.lines.shape[1] + 1]
        return Stem(name, 2 * float(lines[..., 1].max()), lines)

    @cached_property
    def profile(self) -> Polygon:
        return self.piece("").profile

    def notch(self, x: float, rake: float = 0.0) -> Polygon:
        """What it takes, in (y, z), from anything in the plane that leans from x at z = 0."""
        _, bottom, _, top = self.profile.bounds
        cut = self.profile & LineString([(x + rake * z, z) for z in (bottom, top)])
        if cut.is_empty:
            return Polygon()
        back = self.lines[BACK]
        height = cut.bounds[3]
        gaps = np.hypot(back[:, 0] - x - rake * height, back[:, 2] - height)
        nearest = int(np.argmin(gaps))
        half = back[max(nearest - 1, 0) : nearest + 2, 1].max()
        return slot(2 * half, 2 * bottom - top - half, height)


def lay_off(hull: Hull, sizes: MouldSizes) -> Backbone:
    """It is as wide as the hull's own rabbet, and nowhere less than its siding."""
    planking, siding = sizes.skin.planking, sizes.siding
    if has_flat_bottom(hull):  # whose lower edge is a chine, so that only her stems have a say
        siding = max([siding, *(face_breadth(hull, end) for end in stem_ends(hull))])
    edge = _edge(hull)
    along = lengths_along(edge)
    corners = shapely.get_coordinates(LineString(edge[:, ::2]).simplify(FAIR * hull.length))
    bends = shapely.line_locate_point(LineString(edge[:, ::2]), shapely.points(corners))
    bends = np.interp(bends, lengths_along(edge[:, ::2]), along)
    even = np.linspace(0, along[-1], SLICES)
    apart = np.abs(even[:, None] - bends).min(axis=1) > even[1] / 4
    places = np.union1d(bends, even[apart])
    fans = _fans(hull)

    def sliced(at: Floats) -> Floats:
        face = np.column_stack([np.interp(at, along, column) for column in edge.T])
        return _slices(hull, face, fans, planking, siding)

    slices = sliced(places)
    for _ in range(REFINEMENTS):
        if not len(more := _wanted(hull, places, slices, planking)):
            break
        order = np.argsort(np.concatenate([places, more]))
        places = np.concatenate([places, more])[order]
        slices = np.concatenate([slices, sliced(more)], axis=1)[:, order]

    # An end may thin away to less than the planking, as a punt's does.
    found = np.flatnonzero(np.isfinite(slices).all(axis=(0, 2)))
    if len(found) < SLICES / 2 or np.diff(found).max() > 1:
        raise InputError(
            "She is too fine for so thick a backbone: give less moulds.siding or "
            'moulds.planking, or moulds.siding = "0 mm" for none.'
        )
    return Backbone(_completed(hull, slices[:, found], fans, sizes), fans)


def stem_ends(hull: Hull) -> list[int]:
    """Not a transom, nor an end where her bottom sweeps up to the deck, as a scow's does."""
    sharp = [end for end in (0, 1) if end_surface(hull, end) is None]
    breadths = hull.sheer([0.0, 1.0])[:, 1]
    return [end for end in sharp if breadths[end] <= 1.01 * NARROW * hull.bounds[1, 1]]


def _edge(hull: Hull) -> Floats:
    """The planking's edge: down any stem, along the bottom, and up any sternpost. Shape (n, 3)."""
    up = np.linspace(0, 1, 200)
    ends = [
        [strake.grid([float(end)], up)[0] for strake in hull.strakes]
        if end in stem_ends(hull)
        else []
        for end in (0, 1)
    ]
    bottom = hull.rabbet(np.linspace(0, 1, 2001))
    edge = np.concatenate([*(run[::-1] for run in ends[0][::-1]), bottom, *ends[1]])
    steps = np.diff(lengths_along(edge[:, ::2]), prepend=-np.inf)
    return np.asarray(edge[steps > 1e-7 * hull.length])


def _fans(hull: Hull) -> tuple[float, float]:
    low, high = hull.bounds[:, 0]
    reach = np.clip(np.ptp(hull.bounds[:, 2]), 0.15 * hull.length, 0.4 * hull.length)
    return float(low + reach), float(high - reach)


def _slices(
    hull: Hull, face: Floats, fans: tuple[float, float], planking: float, siding: float
) -> Floats:
    """Shape (4, n, 3): each slice's face, rabbet and bearding points, and the point it aims at."""
    half = np.full(len(face), siding / 2)
    if not has_flat_bottom(hull):
        half = np.maximum(half, face[:, 1])
    starts = np.column_stack([face[:, 0], half, face[:, 2]])
    sheer = hull.sheer(np.linspace(0, 1, 401))
    x = np.clip(face[:, 0], *fans)
    aims = np.column_stack([x, half, np.interp(x, sheer[:, 0], sheer[:, 2])])
    for end, fan in enumerate(fans):
        if end not in stem_ends(hull):
            transom = end_surface(hull, end)
            beyond = (face[:, 0] > fan) if end else (face[:, 0] < fan)
            foot = hull.rabbet(float(end))[0]
            lean = np.clip((face[beyond, 0] - fan) / ((foot - fan) or 1.0), 0, 1)
            lean *= transom.rake if transom else 0.0
            rise = np.interp(face[beyond, 0], sheer[:, 0], sheer[:, 2]) - face[beyond, 2]
            aims[beyond] = starts[beyond] + np.column_stack([lean * rise, 0 * rise, rise])

    def path(shares: Floats) -> Floats:
        return np.asarray(starts + shares[..., None] * (aims - starts))

    rabbet = np.where(face[:, 1] >= half, 0.0, first_at_depth(hull, path, 0.0))
    return np.array([face, path(rabbet), path(first_at_depth(hull, path, planking)), aims])


def _wanted(hull: Hull, places: Floats, slices: Floats, planking: float) -> Floats:
    """Midway between slices, wherever a line bends, or its chord strays from its true depth."""
    lines, fair = slices[1:3], FAIR * hull.length
    chords, reaches = lines[:, 2:] - lines[:, :-2], lines[:, 1:-1] - lines[:, :-2]
    sags = np.linalg.norm(np.cross(chords, reaches), axis=-1) / np.linalg.norm(chords, axis=-1)
    bent = np.pad((sags > fair).any(axis=0), 1)
    wanted = (bent[1:] | bent[:-1]) & (np.diff(places) > 10 * fair)
    middles = (lines[:, 1:] + lines[:, :-1]) / 2
    found = np.isfinite(middles).all(axis=(0, 2))
    for line, depth in zip(middles, (0.0, planking), strict=True):
        wanted[found] |= (
            np.abs(depths_below_skin(hull, line[found])[0] - depth) > depth_tolerance(planking) / 2
        )
    return np.asarray((places[1:] + places[:-1])[wanted] / 2)


def _completed(hull: Hull, slices: Floats, fans: tuple[float, float], sizes: MouldSizes) -> Floats:
    """All five lines. They are kept a hair apart, so that the solid has no face without area.

    From slices of shape (4, n, 3) to lines of shape (5, n, 3).
    """
    planking, hair = sizes.skin.planking, sizes.siding / 400
    face, rabbet, bearding, aims = slices
    starts = np.column_stack([face[:, 0], aims[:, 1], face[:, 2]])
    reach = np.linalg.norm(aims - starts, axis=1)
    ways = (aims - starts) / reach[:, None]
    to_rabbet, to_bearding = (((line - starts) * ways).sum(axis=1) for line in (rabbet, bearding))
    to_bearding = np.maximum(to_bearding, to_rabbet + 2 * hair)

    corner = run_on(rabbet - planking * depths_below_skin(hull, rabbet)[1], 4 * planking + hair)
    to_middle, middle_y = _last_crossing(corner, starts, ways, to_bearding + planking)
    to_middle = np.clip(to_middle, to_rabbet + hair, to_bearding - hair)

    def moulded(moulding: float) -> Floats:
        wood = LineString(face[:, ::2]).buffer(moulding)
        wood |= LineString(bearding[:, ::2]).buffer(max(planking / 2, moulding / 8))
        outline = np.insert(shapely.get_coordinates(wood.boundary), 1, 0.0, axis=1)
        return np.asarray(_first_crossing(outline, starts, ways, to_bearding).clip(0, 0.95 * reach))

    # The keel's moulding eases into a stem's over the inner half of its fan.
    share = np.zeros(len(face))
    for end in stem_ends(hull):
        share += np.clip(2 * (face[:, 0] - fans[end]) / (hull.bounds[end, 0] - fans[end]), 0, 1)
    share = share**2 * (3 - 2 * share)
    to_back = (1 - share) * moulded(sizes.moulding) + share * moulded(sizes.stem_moulding)
    to_back = np.maximum(to_back, to_bearding + hair)

    depths = np.array([0 * reach, to_rabbet, to_middle, to_bearding, to_back])
    lines = starts + depths[..., None] * ways
    lines[CUTWATER, :, 1] = np.minimum(face[:, 1], starts[:, 1] - hair)
    lines[MIDDLE, :, 1] = np.minimum(middle_y, starts[:, 1])
    return np.asarray(lines)


def _crossings(curve: Floats, starts: Floats, ways: Floats) -> tuple[Floats, Floats]:
    """How far along each slice each segment of a curve crosses it, or NaN; and the y there."""
    offsets = curve[None] - starts[:, None]
    aside = np.einsum("smi,si->sm", offsets, np.cross(ways, [0.0, 1.0, 0.0]))
    ahead = np.einsum("smi,si->sm", offsets, ways)
    crosses = (aside[:, :-1] > 0) != (aside[:, 1:] > 0)
    shares = aside[:, :-1] / np.where(crosses, -np.diff(aside), np.nan)
    return ahead[:, :-1] + shares * np.diff(ahead), curve[:-1, 1] + shares * np.diff(curve[:, 1])


def _first_crossing(curve: Floats, starts: Floats, ways: Floats, beyond: Floats) -> Floats:
    distances, _ = _crossings(curve, starts, ways)
    return np.asarray(np.where(distances > beyond[:, None], distances, np.inf).min(axis=1))


def _last_crossing(
    curve: Floats, starts: Floats, ways: Floats, within: Floats
) -> tuple[Floats, Floats]:
    """Inside a corner a line overruns itself, and the deeper branch is right."""
    distances, y = _crossings(curve, starts, ways)
    distances = np.where(distances <= within[:, None], distances, -np.inf)
    last = np.arange(len(starts)), distances.argmax(axis=1)
    return distances[last], np.where(np.isfinite(distances[last]), y[last], curve[1:-1, 1])
