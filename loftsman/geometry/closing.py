"""Close the sides of a hull with bottom, ends and deck.

Every free edge is joined to the centre plane by a patch that takes the edge's own poles,
so the shell is closed by construction. Across the boat such a patch is a parabola, whose
rise (its crown) is a deck's camber or a transom's curve, or else a straight line.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from math import inf

import numpy as np
from scipy.interpolate import BSpline, CubicSpline

from loftsman.core.arrays import Floats
from loftsman.geometry.hull import Hull
from loftsman.geometry.patch import (
    Kind,
    Patch,
    Side,
    clamped_knots,
    greville,
    interpolate_poles,
    subcurve,
)

ENDS: tuple[Side, Side] = ("low-x", "high-x")
COINCIDENT = 1e-9  # of the length: points this close are one point
HAIRLINE = 1e-5  # of the length: the least half-breadth of a land that has any at all
NARROW = 0.06  # of the greatest half-breadth: a stem or keel, not a transom or a flat bottom
FADE = 0.25  # of an edge's length: where a closure eases into the end that it meets


@dataclass(frozen=True)
class EndFace:
    """The surface of a transom, or of an end cut off short: x = base + rake z + curve y².

    Its methods take points of shape (..., 3).
    """

    base: float
    rake: float = 0.0
    curve: float = 0.0

    def x(self, points: Floats) -> Floats:
        return np.asarray(self.base + self.rake * points[..., 2] + self.curve * points[..., 1] ** 2)

    def normals(self, points: Floats) -> Floats:
        """Unit normals at these points, toward greater x."""
        y = points[..., 1]
        square = np.stack([1 + 0 * y, -2 * self.curve * y, -self.rake + 0 * y], axis=-1)
        return np.asarray(square / np.linalg.norm(square, axis=-1, keepdims=True))

    def onto(self, points: Floats) -> Floats:
        return np.concatenate([self.x(points)[..., None], points[..., 1:]], axis=-1)

    def unrolled(self, points: Floats) -> Floats:
        """Points on it, laid flat: across from the centreline, and up the rake."""
        up = np.array([self.rake, 0.0, 1.0]) / np.hypot(self.rake, 1.0)
        y = points[..., 1]
        slope = 2 * self.curve * up[2] * y
        across = y * (np.hypot(1, slope) + np.arcsinh(slope + 1e-30) / (slope + 1e-30)) / 2
        return np.stack([across, points @ up], axis=-1)

    @property
    def radius(self) -> float:
        return 1 / abs(2 * self.curve) if self.curve else inf


@dataclass(frozen=True)
class Crowns:
    """How the closures are rounded.

    `deck` gives the deck's rise above each of some points on the sheer. `radii` are those
    of the low-x and high-x ends, seen from above.
    """

    deck: Callable[[Floats], Floats] = lambda sheer: np.zeros(len(sheer))
    radii: tuple[float, float] = (inf, inf)


def cambered(camber: float, radii: tuple[float, float] = (inf, inf)) -> Crowns:
    """A deck whose crown is everywhere the same fraction of its beam."""
    return Crowns(lambda sheer: camber * 2 * sheer[:, 1], radii)


FLAT = Crowns()


def crowns_of(hull: Hull) -> Crowns:
    """The crowns that a hull was closed with, to close her again after a change to her sides."""
    deck = next(patch for patch in hull.closures if patch.kind == "deck")
    edge, centre = np.moveaxis(deck.grid(np.linspace(0, 1, 400), [0.0, 1.0]), 1, 0)
    radii = []
    for end in (0, 1):
        found = end_surface(hull, end)
        radii.append(inf if found is None else found.radius)

    def rise(sheer: Floats) -> Floats:
        return np.asarray(CubicSpline(edge[:, 0], centre[:, 2] - edge[:, 2])(sheer[:, 0]))

    return Crowns(rise if deck.degrees[1] > 1 else FLAT.deck, (radii[0], radii[1]))


def body_of(hull: Hull) -> Hull:
    """The hull without her keel or appendages, closed across the rabbet."""
    if hull.keel is None:
        return hull.bare
    closures = close_hull(hull.strakes, None, crowns_of(hull)).closures
    return replace(hull.bare, keel=None, closures=closures)


def has_flat_bottom(hull: Hull) -> bool:
    """Whether the land between her rabbets is a bottom to be planked, and not a keel."""
    widest = hull.rabbet(np.linspace(0, 1, 401))[:, 1].max()
    return hull.keel is None and bool(widest > NARROW * hull.bounds[1, 1])


def end_closures(hull: Hull, end: int) -> list[Patch]:
    """The faces across the strakes' low-x (0) or high-x (1) end, from the bottom up."""
    edges = [strake.poles[-end] for strake in hull.strakes]
    return [
        patch
        for patch in hull.closures
        if patch.kind == "end" and any(np.array_equal(patch.poles[end - 1], e) for e in edges)
    ]


def end_surface(hull: Hull, end: int) -> EndFace | None:
    """The surface of the transom at one end; None where she has a stem there."""
    shares = np.linspace(0, 1, 7)
    grids = [patch.grid(shares, shares).reshape(-1, 3) for patch in end_closures(hull, end)]
    if not grids or max(grid[:, 1].max() for grid in grids) <= NARROW * hull.bounds[1, 1]:
        return None
    x, y, z = np.concatenate(grids).T
    base, rake, curve = np.linalg.lstsq(np.column_stack([z**0, z, y**2]), x)[0].tolist()
    return EndFace(base, rake, curve if abs(curve) * y.max() ** 2 > 1e-5 * hull.length else 0.0)


def both_sides(closure: Patch) -> Patch:
    """A closure and its mirror image as one patch: the parabola carried right across."""
    axis = 0 if closure.kind == "end" else 1
    rows = np.moveaxis(closure.poles, axis, 0)
    from_edge = rows[0][:, 1].sum() > rows[-1][:, 1].sum()
    edge, centre = (rows[0], rows[-1]) if from_edge else (rows[-1], rows[0])
    whole = [edge, 2 * centre - edge * [1, 0, 1], edge * [1, -1, 1]][:: 1 if from_edge else -1]
    return replace(closure, poles=np.stack(whole if len(rows) == 3 else whole[::2], axis=axis))


def close_hull(strakes: Sequence[Patch], keel: Patch | None = None, crowns: Crowns = FLAT) -> Hull:
    """The hull that has these sides. `Hull` says what they must share."""
    sheer, rabbet = strakes[-1].edge("upper"), strakes[0].edge("lower")
    tiny = COINCIDENT * float(np.ptp(sheer.c[:, 0]))
    closures: list[Patch | None] = []
    heads, feet = [], []
    for end, side in enumerate(ENDS):
        edges = [strake.edge(side) for strake in strakes]
        rises = _end_crowns(edges, rabbet, end, crowns, tiny)
        closures += [_span("end", e, r, side, tiny) for e, r in zip(edges, rises, strict=True)]
        feet.append(rises[0][0])
        heads.append(rises[-1][-1])

    rise = np.outer(crowns.deck(sheer(greville(sheer.t, sheer.k))), [0.0, 0.0, 1.0])
    closures.append(_span("deck", sheer, _eased(sheer, rise, heads), "upper", tiny))

    level = np.zeros(3)
    stretches = [(rabbet, feet)]
    if keel is not None:
        start, stop = keel.u_knots[[0, -1]]
        stretches = [(keel.edge("lower"), [level, level])]
        if start > 0:
            stretches.append((subcurve(rabbet, 0.0, start), [feet[0], level]))
        if stop < 1:
            stretches.append((subcurve(rabbet, stop, 1.0), [level, feet[1]]))
        for side, foot, flush in zip(ENDS, feet, (start == 0, stop == 1), strict=True):
            edge = keel.edge(side)
            rise = np.outer(greville(edge.t, edge.k), foot if flush else level)
            closures.append(_span("end", edge, rise, side, tiny))
    for edge, corners in stretches:
        rise = _eased(edge, np.zeros_like(edge.c), corners)
        closures.append(_span("bottom", edge, rise, "lower", tiny))
    return Hull(tuple(strakes), keel, tuple(patch for patch in closures if patch is not None))


def separate_lands(nets: Sequence[Floats], hairline: float, keeled: bool) -> None:
    """Put each free edge of the strakes' nets wholly on the centre plane, or else clear of it.

    The land across an edge that was clear only in places would have no area in the others. Each net
    is a patch's poles, (u, v, 3), and is changed in place.
    """
    ends = [net[end] for net in nets for end in (0, -1)]
    for edge, clear in [(nets[0][:, 0], keeled), *((end, False) for end in ends)]:
        edge[edge[:, 1] < hairline / 10, 1] = 0.0
        if clear or edge[:, 1].any():
            edge[1:-1, 1] = np.maximum(edge[1:-1, 1], hairline)
    # Likewise a dead-flat floor is given a hair of deadrise where it meets a transom.
    for end in (0, -1):
        for below, net in zip([None, *nets], nets, strict=False):
            edge = net[end]
            if below is not None:
                edge[0] = below[end, -1]
            if np.ptp(edge[:, 1]) > hairline:
                rise = hairline * np.linspace(0, 1, len(edge))
                lift = np.maximum.accumulate(edge[:, 2] - rise) + rise - edge[:, 2]
                edge[:, 2] += np.where(lift < 20 * hairline, lift, 0.0)


def _end_crowns(
    edges: list[BSpline], rabbet: BSpline, end: int, crowns: Crowns, tiny: float
) -> list[Floats]:
    """Poles of the crown of one end, strake by strake.

    The deck's camber carries the end on upward in its own surface, so a flat transom stays flat.
    """
    outward = 1.0 if end else -1.0

    def bulge(points: Floats) -> Floats:
        return np.asarray(outward * points[..., 1] ** 2 / (2 * crowns.radii[end]))

    foot, head = edges[0].c[0], edges[-1].c[-1]
    height = head[2] - foot[2]
    if height <= tiny:
        return [np.zeros_like(edge.c) for edge in edges]
    rake = np.array([(head[0] + bulge(head) - foot[0] - bulge(foot)) / height, 0.0, 1.0])
    run = rabbet(end) - rabbet(abs(end - 0.02))
    slope = np.clip(run[2] * run[0] / max(run[0] ** 2, tiny**2), -1.0, 1.0)
    lifts = float(bulge(foot) * slope), float(crowns.deck(head[None])[0])
    rises = []
    for edge in edges:
        points = edge(greville(edge.t, edge.k))
        lift = lifts[0] + (lifts[1] - lifts[0]) * (points[:, 2] - foot[2]) / height
        rise = np.outer(lift, rake) + np.outer(bulge(points), [1.0, 0.0, 0.0])
        rises.append(interpolate_poles(edge.t, rise, edge.k))
    return rises


def _eased(edge: BSpline, rise: Floats, corners: Sequence[Floats]) -> Floats:
    """Poles of a crown that is `rise` at the Greville points but meets the given corners.

    `rise` and the result have the shape of the edge's poles, (n, 3).
    """
    x = edge(greville(edge.t, edge.k))[:, 0]
    for index, corner in zip((0, -1), corners, strict=True):
        nearness = np.clip(1 - np.abs(x - x[index]) / (FADE * np.ptp(x)), 0, 1) ** 3
        rise = rise + np.outer(nearness, corner - rise[index])
    return interpolate_poles(edge.t, rise, edge.k)


def _span(kind: Kind, edge: BSpline, rise: Floats, side: Side, tiny: float) -> Patch | None:
    """The patch between an edge and the centre plane, or None where it would have no area.

    `rise` has the shape of the edge's poles, (n, 3).
    """
    if edge.c[:, 1].max() <= tiny or np.ptp(edge.c, axis=0).max() <= tiny:
        return None
    rows = [edge.c * [1, 0, 1] + rise, edge.c * [1, 0.5, 1] + rise, edge.c]
    if np.abs(rise).max() <= tiny:
        del rows[1]
    if side in ("upper", "high-x"):
        rows.reverse()
    across = clamped_knots(np.array([0.0, 1.0]), len(rows) - 1)
    if side in ENDS:
        return Patch(kind, across, edge.t, np.stack(rows))
    return Patch(kind, edge.t, across, np.stack(rows, axis=1))


def stem_ends(hull: Hull) -> list[int]:
    """Not a transom, nor an end where her bottom sweeps up to the deck, as a scow's does."""
    sharp = [end for end in (0, 1) if end_surface(hull, end) is None]
    breadths = hull.sheer([0.0, 1.0])[:, 1]
    return [end for end in sharp if breadths[end] <= 1.01 * NARROW * hull.bounds[1, 1]]


def face_breadth(hull: Hull, end: int) -> float:
    """The greatest breadth of the flat that the hull has down one end."""
    return 2 * max(float(strake.poles[-end, :, 1].max()) for strake in hull.strakes)
