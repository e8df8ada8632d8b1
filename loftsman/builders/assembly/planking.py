"""The proof of her planking: that it wraps on to its place, has its landing, and is tight."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

import numpy as np
import shapely
from manifold3d import Manifold
from scipy.interpolate import CubicSpline
from scipy.spatial.transform import Rotation
from shapely import Geometry, LineString, Polygon

from loftsman.builders.assembly.solids import Solids, counted
from loftsman.builders.common.marking import polygons
from loftsman.core.arrays import Floats, norms, unit_vectors
from loftsman.core.check import Check
from loftsman.geometry.hull import Hull
from loftsman.geometry.meshes.booleans import as_manifold, bounds_of, union
from loftsman.geometry.meshes.contact import are_near, grown
from loftsman.geometry.meshes.deck import over_the_deck
from loftsman.geometry.meshes.mesh import Mesh
from loftsman.geometry.meshes.slices import section_at, slab_outline
from loftsman.geometry.meshes.triangulation import triangulate
from loftsman.geometry.patch import Patch
from loftsman.geometry.plywood.bending import bend, unbend, unbent
from loftsman.geometry.polylines import lengths_along

WRAP = 1e-4  # of a plank's length: half a millimetre in five metres
SHORTEST = (
    5.0  # metres: a shorter plank is allowed as much as one this long, unless the boat is shorter
)
SPOTS = 150  # round an outline
LANDING = 2.0  # times the planking
CUTS = 24  # through her keel, and half as many through each stem
BAYS = 12  # that a leak is looked for in
_BACKBONE = ("stem", "keel", "horn-timber", "hog", "apron")
_WETTED = ("plank", *_BACKBONE, "transom", "fashion-piece", "chine-log", "deadwood", "sternpost")


def check_wraps(solids: Solids, blanks: Mapping[str, Polygon]) -> Check:
    """That each outline, rolled on to its place from its middle, lands on the edge of its solid."""

    def faults() -> Iterator[str]:
        for name, outline in blanks.items():
            part = solids.assembly.parts[name]
            if part.spine is None or part.bent is None:
                continue
            allowed = max(WRAP * lengths_along(part.spine)[-1], min(WRAP * SHORTEST, solids.fit))
            miss, at = wrapped_miss(outline, part.spine, part.bent, solids.meshes[name])
            if miss > allowed:
                yield (
                    f"{name} misses by {solids.units.shop.length(miss)} "
                    f"{solids.at(at)}{solids.keys(name)}"
                )

    return counted("planks that do not wrap on to their places", faults())


def wrapped_miss(
    outline: Polygon, spine: Floats, surface: Patch, solid: Mesh
) -> tuple[float, Floats]:
    """How far an outline lands from a solid's own edge, at the worst, and where that is.

    The plank was spiled from the curvature of a line. Here the board is instead rolled without
    slipping along its spine, step by step from the middle, and the surface is asked only which way
    it faces. Each point of the edge is then set off square from the spine.
    """
    normals, centres = surface.normals(*spine.T), surface.at(*spine.T)
    middle, steps = len(spine) // 2, np.insert(np.diff(spine, axis=0), 2, 0.0, axis=1)
    ahead = unit_vectors(surface.at(spine[middle, 0], spine[middle, 1], du=1))
    frames = np.empty((len(spine), 3, 3))
    frames[middle] = np.array([ahead, np.cross(ahead, normals[middle]), -normals[middle]]).T
    axes = np.cross(normals[:-1], normals[1:])
    rolls = Rotation.from_rotvec(unit_vectors(axes) * np.arcsin(norms(axes))[:, None]).as_matrix()
    for n in range(middle, len(spine) - 1):
        frames[n + 1] = rolls[n] @ frames[n]
    for n in range(middle, 0, -1):
        frames[n - 1] = rolls[n - 1].T @ frames[n]
    moves = (
        unit_vectors(np.einsum("nij,nj->ni", frames[1:] + frames[:-1], steps))
        * norms(steps)[:, None]
    )
    path = np.cumsum(np.insert(moves, 0, 0.0, axis=0), axis=0)
    path += centres[middle] - path[middle]

    ring = outline.exterior
    edge = np.vstack(
        [
            shapely.get_coordinates(ring.simplify(ring.length / 5000)),
            shapely.get_coordinates(
                shapely.line_interpolate_point(ring, np.arange(SPOTS) / SPOTS, normalized=True)
            ),
        ]
    )
    sites = lengths_along(spine)
    at = shapely.line_locate_point(LineString(spine), shapely.points(edge))
    foot, place, frame = (CubicSpline(sites, each)(at) for each in (spine, path, frames))
    landed = place + np.einsum("nij,nj->ni", frame[..., :2], edge - foot)
    reach = norms(edge - foot)[:, None]
    for _ in range(2):  # swung down on to the surface, as with dividers
        down = bend(surface, unbend(surface, landed)[:, :2], 0.0)
        landed = place + reach * unit_vectors(down - place)
    shadow = slab_outline(unbent(surface, solid), 2)
    misses = shapely.distance(
        shapely.multilinestrings([each.exterior for each in polygons(shadow)]),
        shapely.points(unbend(surface, landed)[:, :2]),
    )
    return float(misses.max()), landed[misses.argmax()]


def check_rabbet(solids: Solids, thickness: float) -> list[Check]:
    """In sections through her keel and her stems: how far the planking lies on the backbone.

    Its square edge lies on that too, and is not counted.
    """
    kinds = {name: solids.assembly.parts[name].kind for name in solids.named("boat")}
    timbers = [name for name, kind in kinds.items() if kind in _BACKBONE]
    if not timbers:
        return []
    planks, backbone = (
        [solids.meshes[name] for name in names]
        for names in ([name for name, kind in kinds.items() if kind == "plank"], timbers)
    )
    shares = (np.arange(CUTS) + 0.5) / CUTS
    keel = np.concatenate(
        [solids.meshes[n].vertices for n in timbers if kinds[n] in ("keel", "horn-timber")]
        or [mesh.vertices for mesh in backbone]
    )
    cuts = [
        (0, x, backbone) for x in keel[:, 0].min() + np.ptp(keel[:, 0]) * (0.03 + 0.94 * shares)
    ]
    for name in (name for name in timbers if kinds[name] == "stem"):
        z = solids.meshes[name].vertices[:, 2]
        near = [n for n in timbers if are_near(solids.bodies[n], solids.bodies[name])]
        own = [solids.meshes[n] for n in near]
        cuts += [(2, level, own) for level in z.min() + np.ptp(z) * (0.45 + 0.35 * shares[::2])]
    least, where = np.inf, ""
    for axis, level, timber in cuts:
        wood, skin = (_section(mesh, axis, level, solids.fit) for mesh in (timber, planks))
        lying = (skin.boundary & wood.buffer(solids.fit, 1)).length
        if lying and (landing := lying - thickness - 2 * solids.fit) < least:
            least, where = landing, f"{'x' if axis == 0 else 'z'} = {solids.units.length(level)}"
    short = max(LANDING * thickness - least, 0.0)
    advice = (
        f"At {where} it lands on {solids.units.shop.length(least)} (moulds.siding, "
        "moulds.moulding)."
    )
    name = "Assembly: planking short of twice its thickness on the backbone, by"
    return [Check(name, short, 0, 0, "length", advice * bool(short))]


def _section(meshes: Sequence[Mesh], axis: int, level: float, fit: float) -> Geometry:
    """Of several solids that touch, as one."""
    crossed = (
        mesh
        for mesh in meshes
        if mesh.vertices[:, axis].min() < level < mesh.vertices[:, axis].max()
    )
    grown = [
        section_at(mesh, axis, level).buffer(fit / 2, 1, join_style="mitre") for mesh in crossed
    ]
    return shapely.union_all([Polygon(), *grown]).buffer(-fit / 2, 1, join_style="mitre")


def check_tight(solids: Solids, hull: Hull) -> Check:
    """That with a lid on her and her wells and bolt holes stopped, her skin shuts in a space."""
    fit, assembly = solids.fit, solids.assembly
    walls = [over_the_deck(hull, hull.length / 10, hull.length / 30).translate((0, 0, -4 * fit))]
    walls += [grown(well, fit) for well in assembly.wells]
    walls += [fastening.hole(1.2).manifold() for fastening in assembly.fastenings]
    for name in (name for name in solids.named("boat") if assembly.parts[name].kind in _WETTED):
        reach = solids.reaches[name]
        walls += [reach, reach.mirror((0, 1, 0))][: 1 + assembly.parts[name].mirrored]
    low, high = hull.bounds + np.array([[-1], [1]]) * hull.length / 4
    air = Manifold.cube(high - low).translate(low) - union(walls)
    volume = as_manifold(triangulate(hull, 4 * fit)).volume()

    def shut_in(spaces: Manifold, least: float) -> list[float]:
        """The x of the middle of each."""
        bodies = (
            body
            for body in spaces.decompose()
            if body.volume() > least and bounds_of(body)[1, 2] < high[2] - fit
        )
        return [float(bounds_of(body)[:, 0].mean()) for body in bodies]

    faults = []
    if not shut_in(air, volume / 4):
        stops = np.linspace(hull.bounds[0, 0], hull.bounds[1, 0], BAYS + 1)
        plates = (
            Manifold.cube((fit, *(high - low)[1:])).translate((x, *low[1:])) for x in stops[1:-1]
        )
        shut = shut_in(air - union(plates), volume / 2000)
        faults = [
            f"She is open between x = {solids.units.length(start)} and {solids.units.length(stop)}"
            for start, stop in pairwise(stops)
            if not any(start < x < stop for x in shut)
        ] or ["She is open"]
    return counted("leaks in her planking", faults)
