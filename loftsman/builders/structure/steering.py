"""What every rudder has, however it is hung: an axis, room to turn, and a tiller."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely
from manifold3d import Manifold
from shapely import Geometry

from loftsman.builders.structure.pieces import (
    Piece,
    in_profile,
    outline_of,
    polygon,
    sawn,
    through,
    vector,
    without_crumbs,
)
from loftsman.builders.structure.shell import Shell
from loftsman.core.arrays import Floats, unit_vectors
from loftsman.core.errors import InputError
from loftsman.geometry.meshes.booleans import bounds_of
from loftsman.geometry.meshes.slices import Plane
from loftsman.geometry.meshes.tools import Rod

KIT = "rudder"
KEY = "rudder.at"
HELM = 35.0  # degrees each way
FACETS = 48  # of a stock, which must turn in a bore that has as many
TILLER = 0.6  # of her size: its length


@dataclass(frozen=True, eq=False)
class Axis:
    """The line that it turns about, through `origin` in (x, z), leaning aft by `rake` in 1."""

    origin: Floats
    rake: float = 0.0

    @property
    def up(self) -> Floats:
        return unit_vectors(np.array([self.rake, 1.0]))

    @property
    def aft(self) -> Floats:
        return unit_vectors(np.array([1.0, -self.rake]))

    def in_profile(self, shape: Geometry) -> Geometry:
        """A shape given by its distances aft of the axis and up it, in (x, z)."""
        return shapely.transform(shape, lambda points: self.origin + points @ [self.aft, self.up])

    def point(self, aft: float, up: float) -> Floats:
        return np.insert(self.origin + aft * self.aft + up * self.up, 1, 0.0)

    def height(self, z: float) -> float:
        """How far up the axis a level is."""
        return float((z - self.origin[1]) / self.up[1])

    def rod(self, low: float, high: float, diameter: float) -> Manifold:
        return Rod(self.point(0, low), self.point(0, high), diameter / 2).manifold(FACETS)


def _fouled(axis: Axis, obstacles: Manifold, half: float, gap: float) -> Geometry:
    """In profile: wherever a blade twice `half` thick would strike something as it turned."""
    up, aft = np.insert(axis.up, 1, 0.0), np.insert(axis.aft, 1, 0.0)
    struck = []
    for angle in np.radians(np.linspace(0, HELM + 2, 13)):
        way = np.cos(angle) * aft + np.array([0.0, np.sin(angle), 0.0])
        plane = Plane(vector(axis.point(0, 0)), vector(way), vector(up))
        struck.append(outline_of(obstacles, plane, -half - gap, half + gap))
    return axis.in_profile(shapely.union_all(struck).buffer(gap, 2)).simplify(gap / 10)


def cut_free(shell: Shell, blade: Manifold, axis: Axis, fixed: Manifold) -> Manifold:
    """A blade, cut away wherever it would strike her."""
    (left, _, bottom), (right, half, top) = bounds_of(blade)
    gap = max(4 * shell.sizes.fit, shell.sizes.size / 400)
    reach = 2 * (right - left) + gap
    about = through(shapely.box(left - reach, bottom - gap, right + reach, top + reach), reach)
    fouled = _fouled(axis, (shell.outside ^ about) + (fixed ^ about), float(half), gap)
    free = without_crumbs(blade - through(fouled, 2 * half), several=False)
    if free.volume() < (blade - shell.outside - fixed).volume() / 2:
        raise InputError(f"{KEY}: the rudder has no room to turn there. Move it clear of her keel.")
    return free


def tiller_level(shell: Shell, x: float) -> float:
    """A height that clears her, and any coaming, as far as a tiller reaches."""
    places = np.linspace(x - _usual_length(shell), min(x, shell.hull.bounds[1, 0]), 15)
    crowns = [
        max(shell.sheer_at(at)[1], np.nan_to_num(shell.heights(shell.outside, at)[1], nan=-np.inf))
        for at in places
    ]
    coaming = shell.sizes.wood(1 / 35) * (shell.decked and not shell.sizes.is_model)
    return max(crowns) + 3 * shell.sizes.skin + coaming + shell.sizes.size / 100


def _usual_length(shell: Shell) -> float:
    """A model's is only an arm, for her steering gear."""
    return shell.sizes.size * (TILLER / 5 if shell.sizes.is_model else TILLER)


def make_tiller(
    shell: Shell,
    x: float,
    level: float,
    aft: float,
    breadth: float,
    less: Manifold,
    taken: Sequence[Piece],
) -> Piece:
    """A level bar with its underside at `level`, from `aft` of x, morticed for what it turns."""
    sizes = shell.sizes
    depth, fore = tiller_depth(shell), x - _usual_length(shell)
    # It stops short of a case, which a board may be drawn up out of.
    fore = max([fore, *(bounds_of(p.body)[1, 0] + depth for p in taken if p.kind == "case")])
    fore = min(fore, x - 3 * aft)
    outline = polygon(
        (fore, level),
        (x + aft, level),
        (x + aft, level + depth),
        (x - aft, level + depth),
        (fore, level + 0.6 * depth),
    )
    siding = sizes.wood_for(breadth)
    tiller = sawn(
        "Tiller", "tiller", shell.board(siding), KEY, in_profile(siding / 2), outline, None, ()
    )
    return replace(tiller, body=tiller.body - less, space=Manifold(), kit=KIT, moves=True)


def tiller_depth(shell: Shell) -> float:
    return shell.sizes.wood(1 / 30)
