"""What turns a casting's shape into a pattern and a mould: prints, dowels, gates and keys.

The mould parts on the centre plane, and stands for the pour with the lead line level.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from math import ceil

import numpy as np
import shapely
from shapely import Geometry, Polygon, affinity

from loftsman.builders.common.marking import polygons
from loftsman.builders.common.stock import stock_size
from loftsman.builders.keel.ballast import Ballast
from loftsman.builders.keel.bolts import spots_along
from loftsman.core.arrays import Floats
from loftsman.geometry.meshes.mesh import Mesh
from loftsman.geometry.meshes.slices import section_at, slab_outline
from loftsman.geometry.meshes.tools import Prism, Rod, Tool, on_centre_plane

WALL = 0.43  # of the cube root of the casting's volume: 2 in for an A-class model's 40 lb
WALLS = (0.02, 0.15)
PRINT = 0.4  # of the wall: how far a core print stands out
KEY_PLAY = 1.02
DOWELS_APART = 1.0  # metres, at the most
SITES = 300  # tried along the top for a pouring hole or a vent


@dataclass(frozen=True, eq=False)
class Foundry:
    """The `blank` is the casting without its holes, grown by `factor` about `centre`.

    With the `prints` it is the pattern. `box` is the half of the mould where y is positive.
    """

    factor: float
    centre: Floats
    blank: Mesh
    prints: tuple[Tool, ...]
    dowels: tuple[Rod, ...]
    wall: float
    box: Prism
    pouring_hole: Rod
    vents: tuple[Rod, ...]
    keys: tuple[Rod, ...]
    sockets: tuple[Rod, ...]


def plan_foundry(ballast: Ballast, shrinkage: float, wall: float | None) -> Foundry:
    factor, axes = 1 + shrinkage, ballast.line.axes
    centre = np.array([ballast.weight.lcg, 0.0, ballast.weight.vcg])
    mesh = Mesh(centre + factor * (ballast.blank.vertices - centre), ballast.blank.faces)
    size = float(np.cbrt(mesh.volume))
    wall = wall or stock_size(float(np.clip(WALL * size, *WALLS)))
    profile = slab_outline(mesh, 1)

    reach = PRINT * wall
    prints: list[Tool] = [
        _bolt_print(hole, factor, centre, profile, reach) for hole in ballast.bolts.cored
    ]
    for pocket in ballast.room.pockets:
        core = affinity.scale(pocket.profile, factor, factor, origin=tuple(centre[::2]))
        if (cut := core & profile).area:
            outline = core & _boxed(cut, axes, reach)
            prints.append(Prism(outline, factor * pocket.low, factor * pocket.high))
    cores = shapely.union_all([_shadow(each) for each in prints])

    half_breadth = float(mesh.vertices[:, 1].max())
    box = _boxed(profile | cores, axes, wall)
    pouring_hole, vents = _gates(mesh, axes, cores, box, size, wall)
    corners = shapely.get_coordinates(_boxed(box, axes, -wall / 2))[:4]
    return Foundry(
        factor,
        centre,
        mesh,
        tuple(prints),
        _dowels(mesh, half_breadth),
        wall,
        Prism(box, 0.0, half_breadth + wall),
        pouring_hole,
        vents,
        keys=tuple(_key(corner, wall / 5) for corner in corners),
        sockets=tuple(_key(corner, KEY_PLAY * wall / 5) for corner in corners),
    )


def _turned(shape: Geometry, axes: Floats) -> Geometry:
    """In the lead line's axes; or back again, given their transpose.

    `axes` has shape (2, 2).
    """
    return shapely.transform(shape, lambda points: points @ axes.T)


def _boxed(shape: Geometry, axes: Floats, clear: float) -> Polygon:
    """The rectangle, square to the lead line, that stands clear of a shape by so much."""
    bounds = np.array(_turned(shape, axes).bounds) + clear * np.array([-1, -1, 1, 1])
    return _turned(shapely.box(*bounds), axes.T)


def _shadow(tool: Tool) -> Polygon:
    if isinstance(tool, Prism):
        return tool.profile
    return shapely.LineString([tool.start[::2], tool.end[::2]]).buffer(
        tool.radius, cap_style="flat"
    )


def _bolt_print(hole: Rod, factor: float, centre: Floats, profile: Geometry, reach: float) -> Rod:
    start, end = (centre + factor * (point - centre) for point in (hole.start, hole.end))
    along, radius = hole.axes[2], factor * hole.radius
    inside = shapely.get_coordinates(_shadow(Rod(start, end, radius)) & profile)
    run = (inside - start[::2]) @ along[::2]
    return Rod(start + (run.min() - reach) * along, start + (run.max() + reach) * along, radius)


def _key(at: Floats, radius: float) -> Rod:
    """A cone that stands out of the half where y is positive, and is rooted a little within it."""
    return Rod(on_centre_plane(at, radius / 4), on_centre_plane(at, -radius), radius, radius / 2)


def _dowels(blank: Mesh, half_breadth: float) -> tuple[Rod, ...]:
    """Blind holes across the joint, where the pattern is thick enough to hide them."""
    thick = section_at(blank, 1, 0.6 * half_breadth)
    diameter = stock_size(min(0.6 * half_breadth, thick.area / thick.length / 1.5, 0.02))
    room = thick.buffer(-diameter)
    if room.is_empty:
        return ()
    depth = min(0.45 * half_breadth, 2 * diameter)
    count = max(2, ceil((room.bounds[2] - room.bounds[0]) / DOWELS_APART))
    return tuple(
        Rod(on_centre_plane(spot, -depth), on_centre_plane(spot, depth), diameter / 2)
        for spot in spots_along(room, count)
    )


def _gates(
    blank: Mesh, axes: Floats, cores: Geometry, box: Polygon, size: float, wall: float
) -> tuple[Rod, tuple[Rod, ...]]:
    """The pouring hole, at the top where the metal is deepest; and the vents.

    There is one of those on each side of it, at each end, and wherever else air could lodge.
    """
    lid = _turned(box, axes).bounds[3] + wall / 100
    taken = _turned(cores, axes)

    def gate(along: float, foot: float, radius: float, flare: float | None = None) -> Rod:
        start, end = np.array([[along, foot - radius / 2], [along, lid]]) @ axes
        return Rod(on_centre_plane(start), on_centre_plane(end), radius, flare)

    radius = min(size / 8, 0.03, 0.6 * float(blank.vertices[:, 1].max()))
    for _ in range(8):
        sites = _sites(blank, axes, radius, [taken])
        if len(sites):
            break
        radius /= 1.5
    else:  # a slot runs its whole length, so the metal goes in over the core and round it
        radius = 0.9 * float(blank.vertices[:, 1].max())
        sites = _sites(blank, axes, radius / 4, [])
    along, top, depth = sites.T
    depth = np.where(top >= top.max() - radius / 2, depth, 0.0)
    deepest = np.flatnonzero(depth >= 0.98 * depth.max())
    pour = deepest[len(deepest) // 2]
    pouring_hole = gate(along[pour], top[pour], radius, 1.6 * radius)

    small, poured_at = radius / 4, along[pour]
    funnel = shapely.box(poured_at - 1.6 * radius, -1e9, poured_at + 1.6 * radius, 1e9)
    sites = _sites(blank, axes, small, [taken, funnel])
    if not len(sites):
        return pouring_hole, ()
    along, top, _ = sites.T
    peaks = _summits(top.round(7), small)
    beside = [int(np.abs(along - poured_at - side * 4 * radius).argmin()) for side in (-1, 1)]
    chosen: list[int] = []
    for index in (0, len(along) - 1, *peaks, *beside):
        if all(abs(along[index] - along[other]) > 6 * small for other in chosen):
            chosen.append(index)
    return pouring_hole, tuple(gate(along[i], top[i], small) for i in sorted(chosen))


def _summits(heights: Floats, least: float) -> list[int]:
    """The middle of each summit from which the ground falls `least` both ways before rising higher.

    scipy.signal would do this, but takes longer to load than the mould takes to make.
    """
    summits = []
    for height, run in groupby(range(len(heights)), heights.__getitem__):
        level = list(run)
        falls = [
            side[np.maximum.accumulate(side) <= height].min()
            for side in (heights[level[0] :: -1], heights[level[-1] :])
        ]
        if height - max(falls) >= least:
            summits.append(level[(len(level) - 1) // 2])
    return summits


def _sites(blank: Mesh, axes: Floats, radius: float, taken: Sequence[Geometry]) -> Floats:
    """Where a hole can enter the top: rows of its place along, the top's height and the depth."""
    sites = []
    for piece in polygons(_turned(section_at(blank, 1, 1.2 * radius), axes)):
        left, bottom, right, top = piece.bounds
        along = np.linspace(left, right, SITES)
        sides = along[:, None] + 1.2 * radius * np.array([-1, 0, 1])
        plumbs = np.stack(np.broadcast_arrays(sides[..., None], [bottom, top]), axis=-1)
        cuts = shapely.bounds(shapely.intersection(shapely.linestrings(plumbs), piece))
        foot, head = cuts[..., 1].max(axis=1), cuts[..., 3].min(axis=1)
        free = head - foot > radius
        for shape in taken:
            free &= ~shapely.intersects(
                shapely.box(along - 2 * radius, bottom, along + 2 * radius, 1e9), shape
            )
        sites.append(np.column_stack([along, head, head - foot])[free])
    found = np.concatenate([np.empty((0, 3)), *sites])
    return found[np.argsort(found[:, 0])]
