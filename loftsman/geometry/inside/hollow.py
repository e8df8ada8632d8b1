"""The space carved out of a hollow hull.

Offsetting a surface inward makes loops wherever the wall is thicker than a curve is tight,
which it is at every stem and keel. So the walls are filled with overlapping balls, rays are cast
at them from the deck opening, and a spline is fitted to the hits and then drawn clear of the walls.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.ndimage import gaussian_filter1d, maximum_filter
from scipy.spatial import cKDTree

from loftsman.core.arrays import Floats
from loftsman.core.errors import InputError
from loftsman.geometry.closing import close_hull, crowns_of
from loftsman.geometry.hull import Hull
from loftsman.geometry.nearest import nearest_points
from loftsman.geometry.patch import Patch, clamped_knots, greville, subdivide

SECTIONS, GIRTH = 56, 24  # poles along the hollow, and round half of it
RAYS = 80
PROBES = 4  # places gauged from each pole to the next
STEM_SLOPE = 0.35  # where the profile near a pointed end is steeper than this, it is the stem
SLACK = 0.002  # of the wall: near enough
MOST_TRIMS = 12


@dataclass(frozen=True)
class Walls:
    """The least wood between the hollow and the skin, the sheer, and the face of a stem."""

    skin: float
    gunwale: float
    stem: float


def outer_skin(hull: Hull) -> list[Patch]:
    """All that stays when the deck is carved open."""
    return [patch for patch in hull.patches if patch.kind != "deck"]


def thinnest_wall(hull: Hull, points: Floats) -> float:
    """The least distance from any of these points to the outer skin. They are (n, 3)."""
    starboard = np.column_stack([points[:, 0], np.abs(points[:, 1]), points[:, 2]])
    return float(np.abs(nearest_points(outer_skin(hull), starboard).distances).min())


def cavity(hull: Hull, walls: Walls) -> Hull:
    """A solid to be cut from the hull. It stands well above her, so it opens the deck."""
    # The keel is left solid, so the hollow sees her as closed across the rabbet.
    body = hull
    if hull.keel is not None:
        across = [
            p
            for p in close_hull(hull.strakes, None, crowns_of(hull)).closures
            if p.kind == "bottom"
        ]
        body = replace(hull, closures=(*hull.closures, *across))
    clearance = _Clearance(body, walls, cKDTree(hull.sheer(np.linspace(0, 1, 4000))), _stems(hull))
    net = _first_net(clearance)
    for _ in range(3):
        net = _unfolded(net + clearance.moves(net, both_ways=True))

    # A spline lies inside its poles on a bilge, which wastes wood: set them out to allow for it.
    u_knots, v_knots = (clamped_knots(np.linspace(0, 1, n - 2)) for n in (SECTIONS, GIRTH + 2))
    u, v = greville(u_knots), greville(v_knots)
    lid = hull.bounds[1, 2] + 0.5 * np.ptp(hull.bounds[:, 2])

    def surface(net: Floats) -> Patch:
        above = np.stack([net[:, -1] + [0, 0, walls.gunwale], net[:, -1]], axis=1)
        above[:, 1, 2] = lid + walls.gunwale
        return Patch("skin", u_knots, v_knots, np.concatenate([net, above], axis=1))

    spare = clearance.moves(surface(net).grid(u, v[: GIRTH - 2]), both_ways=True)
    net[:, : GIRTH - 2] += 0.8 * spare
    net = _unfolded(net)

    # Then draw in the poles over any place where the wall is still thin.
    fine_u, fine_v = subdivide(u, PROBES), subdivide(v[: GIRTH + 1], PROBES)
    gauged = np.full((len(fine_u), len(fine_v), 3), np.inf)
    for _ in range(MOST_TRIMS):
        points = surface(net).grid(fine_u, fine_v)
        fresh = np.abs(points - gauged).max(axis=-1) > SLACK * walls.skin / 10
        moves, gauged = np.zeros_like(points), points
        moves[fresh] = clearance.moves(points[fresh], both_ways=False)
        wants = np.linalg.norm(moves, axis=-1)
        wants[wants < SLACK * walls.skin] = 0.0
        if not wants.any():
            break
        moves *= 1.3 * (wants > 0)[..., None]
        # Each pole takes the greatest move wanted near it. Ranks let the filter say whose.
        order = np.argsort(wants, axis=None)
        ranks = np.argsort(order).reshape(wants.shape)
        greatest = maximum_filter(ranks, 2 * PROBES - 1)
        net = _unfolded(net + moves.reshape(-1, 3)[order[greatest[::PROBES, :-PROBES:PROBES]]])
    return close_hull([surface(net)])


@dataclass(frozen=True, eq=False)
class _Clearance:
    """Measures points against the walls."""

    hull: Hull
    walls: Walls
    sheer: cKDTree
    stems: cKDTree | None

    def moves(self, points: Floats, both_ways: bool) -> Floats:
        """The move that clears each point of the walls; or, `both_ways`, lands it on them.

        Points and moves have shape (..., 3).
        """
        flat = points.reshape(-1, 3)
        feet = nearest_points(outer_skin(self.hull), flat)
        away = np.where(feet.beyond[:, None], flat - feet.points, -feet.normals)
        spare = np.where(feet.beyond, np.abs(feet.distances), -feet.distances) - self.walls.skin
        for line, wall in ((self.sheer, self.walls.gunwale), (self.stems, self.walls.stem)):
            if line is not None:
                distances, index = line.query(flat, distance_upper_bound=2 * wall)
                tighter = distances - wall < spare
                spare[tighter] = distances[tighter] - wall
                away[tighter] = flat[tighter] - line.data[index[tighter]]
        away /= np.maximum(np.linalg.norm(away, axis=1, keepdims=True), 1e-30)
        # A point that is well clear is on the floor of a crevice, and is meant to be.
        spare[spare > (self.ball - 0.7 * self.walls.skin if both_ways else 0.0)] = 0.0
        moves = -spare[:, None] * away
        # A point that the far side of the boat would push back must rise along the middle.
        pinched = np.flatnonzero((flat[:, 1] + moves[:, 1] < 0) & (spare < 0))
        lengthwise = away[pinched] * [1, 0, 1]
        squares = np.maximum((lengthwise**2).sum(axis=1, keepdims=True), 0.02)
        short = -spare[pinched] + flat[pinched, 1] * away[pinched, 1]
        moves[pinched] = short[:, None] * lengthwise / squares - flat[pinched] * [0, 1, 0]
        return np.asarray(moves).reshape(points.shape)

    @property
    def ball(self) -> float:
        """A thin wall is first filled with larger balls, or there would be millions."""
        return max(self.walls.skin, self.hull.length / 400)

    def balls(self) -> Floats:
        """Rows of (x, y, z, radius), sorted by x: overlapping balls that fill the walls."""
        spacing = self.ball * 0.7
        clouds = [
            (_sample_points(patch, spacing), self.walls.skin) for patch in outer_skin(self.hull)
        ]
        clouds.append((self.sheer.data[::4], self.walls.gunwale))
        if self.stems is not None:
            clouds.append((self.stems.data[::4], self.walls.stem))
        balls = np.concatenate(
            [np.insert(cloud, 3, max(wall, self.ball), axis=1) for cloud, wall in clouds]
        )
        return np.asarray(balls[np.argsort(balls[:, 0], kind="stable")])


def _stems(hull: Hull) -> cKDTree | None:
    shares = np.linspace(0, 1, 1500)
    rabbet, tangents = hull.rabbet(shares), hull.rabbet(shares, 1)
    steep = np.abs(tangents[:, 2]) > STEM_SLOPE * np.abs(tangents[:, 0])
    found = []
    for end in (0, 1):
        edges = [s.edge("high-x" if end else "low-x")(shares[::4]) for s in hull.strakes]
        if max(edge[:, 1].max() for edge in edges) < 0.1 * hull.bounds[1, 1]:
            near = np.abs(rabbet[:, 0] - hull.bounds[end, 0]) < 0.15 * hull.length
            found += [rabbet[steep & near], *edges]
    return cKDTree(np.concatenate(found) * [1, 0, 1]) if found else None


def _sample_points(patch: Patch, spacing: float) -> Floats:
    """Points over a patch, about `spacing` apart at most. Shape (n, 3)."""
    sites = [subdivide(breaks, 4) for breaks in (patch.u_breaks, patch.v_breaks)]
    points = patch.grid(sites[0], sites[1])
    for axis in (0, 1):
        steps = np.linalg.norm(np.diff(points, axis=axis), axis=-1).max(axis=1 - axis)
        sites[axis] = _evenly(sites[axis], steps, int(steps.sum() / spacing) + 2)
    return patch.grid(sites[0], sites[1]).reshape(-1, 3)


def _evenly(sites: Floats, steps: Floats, count: int) -> Floats:
    """New sites that share the sum of the steps between the old ones equally."""
    total = np.concatenate([[0], np.cumsum(steps + 1e-12)])
    return np.asarray(np.interp(np.linspace(0, total[-1], count), total, sites))


def _first_net(clearance: _Clearance) -> Floats:
    """A first net: what can be reached from the centreline at the height of the sheer.

    Shape (section, girth, 3).
    """
    balls, sheer = clearance.balls(), clearance.sheer.data

    def roomy(xs: Floats) -> Floats:
        """Rows of (x, sheer height, depth, half-breadth), over the longest run that has room."""
        heights = np.interp(xs, sheer[:, 0], sheer[:, 2])
        sizes = np.array([_room(balls, x, z, clearance.ball / 2) for x, z in np.c_[xs, heights]])
        fit = np.flatnonzero((sizes.min(1) > clearance.walls.skin / 2) & np.isfinite(sizes).all(1))
        run = max(np.split(fit, np.flatnonzero(np.diff(fit) > 1) + 1), key=len)
        return np.column_stack([xs, heights, sizes])[run]

    rows = roomy(np.linspace(sheer[0, 0], sheer[-1, 0], 400))
    if len(rows) < 8:
        raise InputError("So thick a wall leaves no hollow in this hull.")
    # Search on in smaller steps at each end, or a transom would be left too thick.
    steps = np.linspace(0, rows[1, 0] - rows[0, 0], 12)
    before, after = roomy(rows[0, 0] - steps)[::-1], roomy(rows[-1, 0] + steps)
    rows = np.concatenate([before[:1], rows[1:-1], after[-1:]])
    xs, heights, sizes = rows[:, 0], rows[:, 1], rows[:, 2:]

    sections = []
    for x in _evenly(xs, _pole_shares(np.column_stack([xs, sizes])), SECTIONS):
        z, depth, width = (np.interp(x, xs, column) for column in (heights, *sizes.T))
        angles = np.linspace(0, np.pi / 2, RAYS)
        rays = np.column_stack([width * np.sin(angles), -depth * np.cos(angles)])
        rays /= np.linalg.norm(rays, axis=1, keepdims=True)
        reach = np.minimum(_reach(*_discs(balls, x, z), rays), 2 * np.hypot(depth, width))
        reach = np.minimum(reach, depth / np.maximum(-rays[:, 1], 1e-9))
        outline = rays * reach[:, None] + [0, z]
        places = _evenly(angles, _pole_shares(outline), GIRTH)
        sections.append([x + 0 * places, *(np.interp(places, angles, c) for c in outline.T)])
    return np.array(sections).swapaxes(1, 2)


def _pole_shares(curve: Floats) -> Floats:
    """Each step's share of the poles: some for its length, and some for how much it turns.

    From a curve of n points, as rows, to shape (n - 1,).
    """
    steps = np.diff(curve, axis=0)
    lengths = np.linalg.norm(steps, axis=1)
    headings = gaussian_filter1d(steps / lengths[:, None], 2.0, axis=0, mode="nearest")
    turns = np.linalg.norm(np.gradient(headings, axis=0), axis=1)
    return np.asarray(lengths / lengths.sum() + 0.5 * turns / max(turns.sum(), 1.0))


def _room(balls: Floats, x: float, z: float, gouge: float) -> tuple[float, float]:
    """The hollow's depth and half-breadth. It goes no deeper than a gouge's width will."""
    centres, squares = _discs(balls, x, z)
    below = centres[:, 1] + np.sqrt(
        np.maximum(squares - np.maximum(centres[:, 0] - gouge, 0) ** 2, 0)
    )
    blocks = (centres[:, 0] - gouge < np.sqrt(squares)) & (centres[:, 1] < 0)
    width = _reach(centres, squares, np.array([[1.0, 0.0]]))[0]
    return -float(below[blocks].max(initial=-np.inf)), float(width)


def _discs(balls: Floats, x: float, z: float) -> tuple[Floats, Floats]:
    """Where a station cuts the balls: centres from (0, z), and radii squared."""
    first, last = np.searchsorted(balls[:, 0], x + balls[:, 3].max() * np.array([-1, 1]))
    near = balls[first:last]
    squares = near[:, 3] ** 2 - (near[:, 0] - x) ** 2
    return near[squares > 0, 1:3] - [0, z], squares[squares > 0]


def _reach(centres: Floats, discs: Floats, rays: Floats) -> Floats:
    """How far each ray from the origin goes before it meets a disc.

    `centres` is (n, 2), `discs` their radii squared, and `rays` (m, 2) unit vectors.
    """
    along = rays @ centres.T
    inside = discs - (centres**2).sum(axis=1) + along**2
    half_chords = np.sqrt(np.maximum(inside, 0))
    met = (inside > 0) & (along + half_chords > 0)
    return np.asarray(np.where(met, along - half_chords, np.inf).min(axis=1, initial=np.inf))


def _unfolded(net: Floats) -> Floats:
    """The net drawn in until it cannot fold.

    Its first row is on the centre plane and no other is. Its sections all rise, and keep
    their order from amidships outward.
    """
    hair = 1e-4 * np.ptp(net[..., 0])
    around = hair * np.linspace(0, 1, net.shape[1])
    net[:, 0, 1] = 0.0
    net[..., 1] = np.maximum(net[..., 1], around)
    net[..., 2] = np.maximum.accumulate(net[..., 2] - around, axis=1) + around
    middle = len(net) // 2
    for x, inward in ((net[: middle + 1, :, 0], 1), (net[: middle - 1 : -1, :, 0], -1)):
        along = hair * np.arange(len(x))[:, None]
        x[:] = inward * (np.maximum.accumulate(inward * x - along, axis=0) + along)
    return net
