"""The skin cut into sections, so that any place on it is named by a section and a girth.

Sections are plumb amidships, and lean toward each end to lie in a transom or clear a recurved
stem. So each starts at the sheer, however the hull's own patches run. Girths are taken down from
there as they show in the body plan. Her bow is at low x.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from contourpy import contour_generator
from scipy.interpolate import make_interp_spline
from shapely import LineString

from loftsman.core.arrays import Floats, unit_vectors
from loftsman.core.errors import InputError
from loftsman.geometry.closing import EndFace, end_surface, has_flat_bottom, stem_ends
from loftsman.geometry.hull import Hull
from loftsman.geometry.nearest import nearest_points
from loftsman.geometry.patch import Patch, subdivide
from loftsman.geometry.polylines import lengths_along, turns

ALONG, ROUND = 240, 60  # samples of each patch
COLUMNS = 200
CORNER = np.radians(15)
LEAN = 4  # the power of her length by which the sections take up an end's lean
INSET = 1e-5  # of her length: how far inside the planking the end sections are taken


@dataclass(frozen=True, eq=False)
class Rabbet:
    """Where the planking's outer face ends: down any stem, along her keel, and up any sternpost.

    It has (n, 3) `points`, at each of which are the skin's outward normal, and the way `up` the
    skin, square to the line.
    """

    points: Floats
    normals: Floats
    up: Floats


@dataclass(frozen=True, eq=False)
class Sections:
    """`belts` are the patches to be planked, from the sheer down. Each cut is at one of `places`,
    and has a row of girth, belt, u and v for each of its points. `depths` are the girths at which
    the planking ends. A cut stops where she is `finest`, which is some way past that.
    """

    belts: tuple[Patch, ...]
    places: Floats
    cuts: tuple[Floats, ...]
    depths: Floats
    finest: float

    @cached_property
    def tops(self) -> Floats:
        """The girth to each belt: shape (places, belts). A chine that ends is carried on fair."""
        tops = np.zeros((len(self.places), len(self.belts)))
        for belt in range(1, len(self.belts)):
            found = np.array([cut[cut[:, 1] == belt, 0].min(initial=np.inf) for cut in self.cuts])
            known = np.flatnonzero(np.isfinite(found))
            if len(known) < 2:  # it lies wholly within her backbone
                tops[:, belt] = np.maximum(tops[:, belt - 1], 2 * self.depths.max())
                continue
            line = make_interp_spline(self.places[known], found[known], k=1)
            tops[:, belt] = np.maximum(line(self.places), tops[:, belt - 1])
        return tops

    @cached_property
    def turns(self) -> tuple[Floats, ...]:
        """For each cut: its girths, and the angle that the skin has turned through by each."""
        normals = self._placed(np.concatenate(self.cuts)[:, 1:])[1]
        starts = np.cumsum([len(cut) for cut in self.cuts])[:-1]
        return tuple(
            np.array([cut[:, 0], lengths_along(each)])
            for cut, each in zip(self.cuts, np.split(normals, starts), strict=True)
        )

    def turned(self, girths: Floats) -> Floats:
        """That angle at girths of shape (places, n)."""
        return np.array([np.interp(g, *turn) for g, turn in zip(girths, self.turns, strict=True)])

    def at(self, girths: Floats) -> tuple[Floats, Floats]:
        """Points and outward normals at girths of shape (places, n): each is (places, n, 3).

        At a chine the normal is that of the mitre, and is long enough to offset both sides by one.
        Past its edges the skin runs on in its tangent planes.
        """
        hair = 1e-3 * INSET * np.ptp(self.places)
        (points, above), (_, below) = (self._beside(girths + way * hair) for way in (-1, 1))
        return points, (above + below) / (1 + (above * below).sum(axis=-1, keepdims=True))

    def _beside(self, girths: Floats) -> tuple[Floats, Floats]:
        rows, past = [], []
        for wanted, cut in zip(girths, self.cuts, strict=True):
            index = np.searchsorted(cut[:, 0], wanted).clip(0, len(cut) - 1)
            rows.append([cut[index, 1], *(np.interp(wanted, cut[:, 0], cut[:, k]) for k in (2, 3))])
            past.append(wanted - wanted.clip(0, cut[-1, 0]))
        places, beyond = np.swapaxes(rows, 1, 2).reshape(-1, 3), np.ravel(past)
        points, normals = self._placed(places)
        wanted, tops = girths.ravel(), np.repeat(self.tops, girths.shape[1], axis=0)
        bottoms = np.column_stack([tops[:, 1:], np.full(len(tops), np.inf)])
        points += np.minimum(beyond, 0)[:, None] * _downward(normals)
        for belt, patch in enumerate(self.belts):
            ends = (np.clip(g, tops[:, belt], bottoms[:, belt]) for g in (wanted, wanted - beyond))
            run = np.subtract(*ends)
            off = np.flatnonzero(run > 0)
            if len(later := off[places[off, 0] < belt]):  # past a chine that has run out
                normals[later] = nearest_points([patch], points[later]).normals
            points[off] += run[off, None] * _downward(normals[off])
            # Where an edge runs down the sections, it is nearer than the place where a cut left it.
            feet = nearest_points([patch], points[off])
            sound = feet.points[:, 1] >= self.finest
            heights = ((points[off] - feet.points) * feet.normals).sum(axis=1, keepdims=True)
            points[off[sound]] -= (heights * feet.normals)[sound]
            normals[off[sound]] = feet.normals[sound]
        return points.reshape(*girths.shape, 3), normals.reshape(*girths.shape, 3)

    def _placed(self, places: Floats) -> tuple[Floats, Floats]:
        """Points and normals, from rows of belt, u and v."""
        points, normals = np.empty((2, len(places), 3))
        for belt, patch in enumerate(self.belts):
            on = places[:, 0] == belt
            points[on], normals[on] = patch.at(*places[on, 1:].T), patch.normals(*places[on, 1:].T)
        return points, normals


def _downward(normals: Floats) -> Floats:
    return unit_vectors(np.cross(normals, [1.0, 0.0, 0.0]))


def belts_of(hull: Hull) -> tuple[Patch, ...]:
    """Her strakes from the sheer down, and then any flat bottom."""
    bottom = [patch for patch in hull.closures if patch.kind == "bottom"]
    return (*hull.strakes[::-1], *(bottom if has_flat_bottom(hull) else ()))


def rabbet_of(hull: Hull, belts: Sequence[Patch], half: Callable[[Floats], Floats]) -> Rabbet:
    """Where she is so wide as `half` gives for each x; or the skin's own edge, if that is wider."""
    u, v = _samples(belts[0]), np.linspace(0, 1, 2 * ROUND + 1)
    points = np.concatenate([belt.grid(u, v) for belt in belts[::-1]], axis=1)
    rows = np.concatenate([number + v for number in range(len(belts))])
    # An edge that the backbone lies along is repeated with no breadth, to hold the line to it.
    pads = tuple(int(end in stem_ends(hull)) for end in (0, 1)), (1, 0)
    spare = np.pad(points[..., 1] - half(points[..., 0]), pads, constant_values=-hull.length)
    grid = np.meshgrid(np.pad(u, pads[0], "edge"), np.pad(rows, pads[1], "edge"), indexing="ij")
    lines = contour_generator(*grid, spare).lines(0.0)
    if not lines:
        raise InputError(TOO_FINE)
    line = max(map(np.asarray, lines), key=len)
    line = line[:: 1 if line[0, 0] < line[-1, 0] else -1]
    levels = np.minimum(line[:, 1].astype(int), len(belts) - 1)
    found = np.empty((len(line), 6))
    for level, belt in enumerate(belts[::-1]):
        along, round_her = (line[levels == level] - [0, level]).T
        found[levels == level] = np.hstack(
            [belt.at(along, round_her), belt.normals(along, round_her)]
        )
    found = found[np.diff(lengths_along(found[:, :3]), prepend=-np.inf) > INSET * hull.length]
    tangents = unit_vectors(np.gradient(found[:, :3], axis=0))
    return Rabbet(found[:, :3], found[:, 3:], unit_vectors(np.cross(tangents, found[:, 3:])))


TOO_FINE = (
    "She is too fine for so thick a backbone: give less moulds.siding or moulds.planking, or "
    'moulds.siding = "0 mm" for none.'
)


def sections_of(
    hull: Hull, belts: tuple[Patch, ...], rabbet: Rabbet, half: Callable[[Floats], Floats]
) -> Sections:
    place_of, stems = _placing(hull, rabbet), stem_ends(hull)
    u, v = _samples(belts[0]), np.linspace(0, 1, ROUND + 1)
    fields = [contour_generator(v, u, place_of(belt.grid(u, v))) for belt in belts]
    reach = place_of(rabbet.points)
    ends = [
        (reach.min(), reach.max())[end] if end in stems else hull.sheer(float(end))[0]
        for end in (0, 1)
    ]
    even = np.linspace(0, 1, COLUMNS)
    shares = (even + (1 - np.cos(np.pi * even)) / 2) / 2  # closer at her ends
    places = ends[0] + (ends[1] - ends[0]) * shares.clip(INSET, 1 - INSET)
    # Where her profile has a corner, the skin changes quickly beside it.
    step, turning = (
        hull.length / COLUMNS,
        LineString(rabbet.points[:, ::2]).simplify(hull.length / 2000),
    )
    corners = shapely.get_coordinates(turning)
    corners = np.insert(corners[1:-1][np.abs(turns(corners)) > CORNER], 1, 0.0, axis=1)
    for place in np.add.outer(place_of(corners), step * np.arange(-10, 11) / 5).ravel():
        if places[0] < place < places[-1] and np.abs(places - place).min() > step / 12:
            places = np.union1d(places, [place])
    finest = float(half(places).min()) / 4
    cuts, depths = [], []
    for number, place in enumerate(places):
        lines = [[np.asarray(line)[:, ::-1] for line in each.lines(place)] for each in fields]
        for end in (0, 1):
            if end not in stems and number == end * (len(places) - 1):
                lines = [[np.column_stack([0 * v + end, v])] for _ in belts]
        cut, points = _cut(belts, lines)
        spare = points[:, 1] - half(points[:, 0])
        last = np.flatnonzero(spare >= 0).max(initial=0)
        depths.append(np.interp(0, -spare[last : last + 2], cut[last : last + 2, 0]))
        cuts.append(cut[: max(np.flatnonzero(points[:, 1] >= finest).max(initial=0), last + 1) + 1])
    return Sections(belts, places, tuple(cuts), np.array(depths), finest)


def _samples(patch: Patch) -> Floats:
    return np.union1d(
        subdivide(patch.u_breaks, 1 + ALONG // len(patch.u_breaks)).round(9),
        np.linspace(0, 1, ALONG // 2 + 1).round(9),
    )


def _placing(hull: Hull, rabbet: Rabbet) -> Callable[[Floats], Floats]:
    """From points (..., 3) to the x at which the sections through them leave the sheer."""
    heads = hull.sheer([0.0, 1.0])
    faces = []
    for end, (head, outward) in enumerate(zip(heads, (-1, 1), strict=True)):
        x, _, z = (rabbet.points - head).T
        lean = outward * np.clip(outward * x / (np.abs(z) + hull.length / 500), 0, 1).max()
        faces.append(end_surface(hull, end) or EndFace(head[0] + lean * head[2], -lean))

    def place_of(points: Floats) -> Floats:
        x, (fore, aft) = points[..., 0], (face.x(points) for face in faces)
        share = ((x - fore) / np.maximum(aft - fore, hull.length / 10)).clip(0, 1)
        shifts = (1 - share) ** LEAN * (fore - heads[0, 0]), share**LEAN * (aft - heads[1, 0])
        return np.asarray(x - shifts[0] - shifts[1])

    return place_of


def _cut(belts: Sequence[Patch], lines: Sequence[Sequence[Floats]]) -> tuple[Floats, Floats]:
    """A cut and its points, from each belt's share of it as lines of (u, v)."""
    rows, points = [], []
    for number, (belt, found) in enumerate(zip(belts, lines, strict=True)):
        downward = (line[:: 1 if line[0, 1] > line[-1, 1] else -1] for line in found)
        for line in sorted(downward, key=lambda line: -line[0, 1]):
            rows.append(np.insert(line, 0, number, axis=1))
            points.append(belt.at(*line.T))
    every = np.concatenate(points)
    return np.column_stack([lengths_along(every[:, 1:]), np.concatenate(rows)]), every
