"""The part of a boat that may be cast in metal."""

from dataclasses import dataclass, replace

import numpy as np
import shapely
from manifold3d import Manifold

from loftsman.builders.keel.settings import KeelSettings
from loftsman.core.errors import InputError
from loftsman.geometry.closing import close_hull
from loftsman.geometry.hull import Appendage, Hull
from loftsman.geometry.meshes.booleans import as_manifold, as_mesh
from loftsman.geometry.meshes.mesh import Mesh
from loftsman.geometry.meshes.shell import FINEST
from loftsman.geometry.meshes.tools import Prism
from loftsman.geometry.meshes.triangulation import default_tolerance, triangulate

FINENESS = 0.0015  # of volume over area: a mesh to this tolerance loses 0.05 % of its volume
PLAY = 1.25  # a slot's width over its board's thickness


@dataclass(frozen=True, eq=False)
class BallastRoom:
    """All of `bodies` that is outside the hull `beyond` and under `ceiling`, if there are those.

    `mesh` is that, to `tolerance`. `kinds` are the appendages that it is made of.
    `plate` is a plate fin that is let into it, and `slot` is for a centreboard.
    """

    name: str
    bodies: tuple[Hull, ...]
    mesh: Mesh
    tolerance: float
    kinds: tuple[str, ...] = ()
    beyond: Hull | None = None
    ceiling: float | None = None
    plate: Prism | None = None
    slot: Prism | None = None

    @property
    def shape(self) -> Manifold:
        """Made anew each time, since a manifold cannot be sent to another process."""
        return as_manifold(self.mesh)

    @property
    def pockets(self) -> tuple[Prism, ...]:
        return tuple(pocket for pocket in (self.plate, self.slot) if pocket is not None)


def room_in(hull: Hull, waterline: float, settings: KeelSettings) -> BallastRoom:
    hung = {appendage.kind: appendage for appendage in hull.appendages}
    keel = keel_body(hull)
    if settings.within == "keel" and "fin" in hung:
        room = _in_fin(hull.bare, hung["fin"], hung.get("bulb"))
    elif settings.within == "keel" and keel is not None:
        room = _in_bodies("keel", (keel,))
    else:
        tolerance = max(default_tolerance(hull.bare) / 3, 2 * FINEST * hull.length)
        ceiling = float(hull.bare.bounds[0, 2] + waterline) / 2
        whole = as_manifold(triangulate(hull.bare, tolerance))
        shape = whole.trim_by_plane((0, 0, -1), -ceiling)
        room = BallastRoom("bottom", (hull.bare,), as_mesh(shape), tolerance, ceiling=ceiling)
    return replace(room, slot=_slot(hull, hung.get("centreboard"), settings))


def kinds_cast(hull: Hull, settings: KeelSettings) -> tuple[str, ...]:
    """The appendages, or else the "keel", that `room_in` takes for the casting."""
    hung = {appendage.kind: appendage for appendage in hull.appendages}
    if settings.within != "keel":
        return ()
    if "fin" not in hung:
        return ("keel",) * (hull.keel is not None)
    if "bulb" not in hung:
        return ("fin",)
    return ("bulb",) if _is_plate(hung["fin"]) else ("fin", "bulb")


def _is_plate(blade: Appendage) -> bool:
    breadths = blade.body.strakes[0].poles[..., 1]
    return bool(np.ptp(breadths) < 1e-6 * breadths.max())


def keel_body(hull: Hull) -> Hull | None:
    """Her keel and deadwood alone, closed across the rabbet."""
    if hull.keel is None:
        return None
    knots = hull.keel.u_knots
    return close_hull([replace(hull.keel, kind="skin", u_knots=(knots - knots[0]) / np.ptp(knots))])


def _in_bodies(name: str, bodies: tuple[Hull, ...]) -> BallastRoom:
    shape, tolerances = Manifold(), []
    for body in bodies:
        rough = as_manifold(triangulate(body, body.length / 2000))
        wanted = FINENESS * rough.volume() / rough.surface_area()
        tolerances.append(max(wanted, 2 * FINEST * body.length))
        shape += as_manifold(triangulate(body, tolerances[-1]))
    return BallastRoom(name, bodies, as_mesh(shape), max(tolerances))


def _in_fin(hull: Hull, fin: Appendage, bulb: Appendage | None) -> BallastRoom:
    poles = fin.body.strakes[0].poles
    half = float(poles[..., 1].max())
    if bulb is not None and _is_plate(fin):
        # A plate carries its bulb, and is no part of the casting.
        profile = shapely.Polygon(poles[[0, -1, -1, 0], [0, 0, -1, -1]][:, ::2])
        room = _in_bodies("bulb", (bulb.body,))
        return replace(room, kinds=("bulb",), plate=Prism(profile, -half, half))
    parts = [fin] if bulb is None else [fin, bulb]
    kinds = tuple(part.kind for part in parts)
    room = _in_bodies(" and ".join(kinds), tuple(part.body for part in parts))
    return replace(
        room, kinds=kinds, beyond=hull, mesh=as_mesh(room.shape - as_manifold(triangulate(hull)))
    )


def _slot(hull: Hull, board: Appendage | None, settings: KeelSettings) -> Prism | None:
    ends, width = settings.slot, settings.slot_width
    if board is not None:
        (low, _, _), (high, half, _) = board.body.bounds.tolist()
        width = width or PLAY * 2 * half
        ends = (low - width / 2, high + width / 2) if ends is None else ends
    if ends is None and width is not None:
        raise InputError('keel.slot_width needs keel.slot, such as slot = ["20 ft", "28 ft"].')
    if not ends:
        return None
    if width is None:
        raise InputError('keel.slot needs keel.slot_width, such as slot_width = "2 in".')
    bottom, top = hull.bounds[:, 2] + np.array([-0.1, 0.1]) * hull.length
    return Prism(shapely.box(ends[0], bottom, ends[1], top), -width / 2, width / 2)
