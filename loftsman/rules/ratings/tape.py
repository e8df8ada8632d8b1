"""What a measurer takes off a hull.

A half section, or `side`, has shape (n, 2): y and z, from the centreline up to the sheer.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely import LineString, MultiPoint, Polygon

from loftsman.analysis.upright.integrals import immerse, lowest_point
from loftsman.core.arrays import Floats
from loftsman.core.errors import InputError
from loftsman.core.units import INCH, POUND
from loftsman.geometry.hull import Hull
from loftsman.geometry.meshes.mesh import Mesh
from loftsman.geometry.meshes.slices import section_at
from loftsman.geometry.meshes.triangulation import triangulate

CHORD = 1e-5  # of her length: finer than a build's mesh, since long overhangs magnify its error
STATIONS = 40  # how many sections are searched for tumblehome and hollows


class UnmeasurableError(InputError):
    """The rule asks for a measurement at a place that this hull does not have."""


@dataclass(frozen=True, eq=False)
class MeasuredHull:
    """A hull on the measurer's bench: in inches, her bow towards low x."""

    hull: Hull

    @classmethod
    def of(cls, hull: Hull) -> "MeasuredHull":
        return cls(hull.mapped(np.array([1 if hull.bow == "low-x" else -1, 1, 1]) / INCH))

    @cached_property
    def body(self) -> Mesh:
        """Without her appendages."""
        return triangulate(self.hull.bare, CHORD * self.hull.length)

    @cached_property
    def whole(self) -> Mesh:
        return triangulate(self.hull) if self.hull.appendages else self.body

    @cached_property
    def sheer(self) -> Floats:
        """Points along it, from forward. Shape (n, 3)."""
        points = np.asarray(self.hull.sheer(np.linspace(0, 1, 2001)))
        return points[np.argsort(points[:, 0], kind="stable")]

    @cached_property
    def lowest(self) -> float:
        return lowest_point(self.hull)

    @property
    def beam(self) -> float:
        return 2 * float(self.hull.bare.bounds[1, 1])

    def has(self, kind: str) -> bool:
        return any(each.kind == kind for each in self.hull.appendages)

    def ends(self, z: float) -> tuple[float, float]:
        """Where a level line meets her stem and her stern."""
        x = immerse(self.hull.bare, z).waterline[:, 0] if self._reaches(z) else np.empty(0)
        if not len(x):
            raise UnmeasurableError(f"Her hull has no length {z:.2f} in above her base.")
        return float(x.min()), float(x.max())

    def beam_at(self, z: float) -> float:
        cut = section_at(self.body, 2, z)
        return 0.0 if cut.is_empty else 2 * float(cut.bounds[3])

    def buttock_length(self, y: float, z: float) -> float:
        """Between the two places where a buttock meets a level line; nothing if it does not."""
        fore, aft = self.hull.bounds[:, 0] + [-1, 1]
        inside = section_at(self.body, 2, z).intersection(LineString([(fore, y), (aft, y)]))
        return 0.0 if inside.is_empty else float(inside.bounds[2] - inside.bounds[0])

    def sheer_at(self, x: float) -> tuple[float, float]:
        """Its y and z. Beyond either end, those of that end."""
        y, z = (float(np.interp(x, self.sheer[:, 0], self.sheer[:, i])) for i in (1, 2))
        return y, z

    def deck_at(self, x: float) -> float:
        """Its z on the centreline, carried on level beyond her ends, as by a bowsprit."""
        if not self.sheer[0, 0] < x < self.sheer[-1, 0]:
            return self.sheer_at(x)[1]
        return float(self._section(self.body, x).bounds[3])

    def side(self, x: float, *, appendages: bool = False) -> Floats:
        """The (y, z) of half a section, from the centreline below up to the sheer."""
        section = self._section(self.whole if appendages else self.body, x)
        _, low, wide, high = section.bounds
        half = section.intersection(shapely.box(0, low - 1, wide + 1, high + 1))
        piece = shapely.orient_polygons(max(shapely.get_parts(half), key=lambda p: p.area))
        ring = shapely.get_coordinates(piece.exterior)[:-1]
        ring = np.roll(ring, -np.lexsort((ring[:, 1], ring[:, 0] > 0))[0], axis=0)
        # Where a transom leans forward the section stops short of the sheer, at its own corner.
        ring = ring[: 1 + np.flatnonzero(ring[:, 0] > 0)[-1]]
        top = int(np.argmin(np.linalg.norm(ring - self.sheer_at(x), axis=1)))
        return np.asarray(ring[: top + 1])

    @cached_property
    def sides(self) -> dict[float, Floats]:
        """Half sections at even steps along her sheer, by their x."""
        places = np.linspace(self.sheer[0, 0], self.sheer[-1, 0], STATIONS + 1)[1:-1]
        return {x: self.side(x) for x in places.tolist()}

    @property
    def tumblehome(self) -> float:
        """The most that her sheer stands inside her side."""
        return max(float(side[:, 0].max() - side[-1, 0]) for side in self.sides.values())

    @property
    def hog(self) -> float:
        """The most that her sheer rises above a string stretched beneath it."""
        profile = self.sheer[:, [0, 2]]
        above = profile[[0, -1]] + [0, self.hull.length]
        return _deepest(profile, MultiPoint(np.vstack([profile, above])).convex_hull.boundary)

    def hollow(self, above: float, forward_of: float = np.inf) -> float:
        """The deepest in any section, between a level and the sheer."""
        tops = (
            section_between(side, low=above) for x, side in self.sides.items() if x < forward_of
        )
        return max((_deepest(top, _string(top)) for top in tops if len(top) > 2), default=0.0)

    def garboard_gap(self, x: float, radius: float) -> float:
        """How far a disc stands off from the hollow between her keel and her body."""
        whole, body = self._section(self.whole, x), self._section(self.body, x)
        filled = whole.buffer(radius, quad_segs=64).buffer(-radius, quad_segs=64)
        corners = shapely.get_coordinates(whole)
        near = shapely.distance(shapely.points(corners), body) < radius / 2  # not about a bulb
        return _deepest(corners[near], filled.boundary)

    @property
    def bow_width(self) -> float:
        """The greatest breadth of her stem's face, or of her bow transom."""
        ends = [s.grid(s.u_knots[[0, -1]], np.linspace(0, 1, 21)) for s in self.hull.strakes]
        return 2 * max(float(end[np.argmin(end[:, :, 0].mean(axis=1)), :, 1].max()) for end in ends)

    def _reaches(self, z: float) -> bool:
        low, high = self.hull.bare.bounds[:, 2]
        return bool(low < z < high)

    def _section(self, mesh: Mesh, x: float) -> Polygon:
        """The piece that holds her deck. At her very end, it is taken just within."""
        margin = 2 * CHORD * self.hull.length
        fore, aft = self.body.vertices[:, 0].min(), self.body.vertices[:, 0].max()
        pieces = section_at(mesh, 0, float(np.clip(x, fore + margin, aft - margin))).geoms
        if not pieces:
            raise UnmeasurableError(f"She has no section {x - fore:.2f} in from her bow.")
        return max(pieces, key=lambda piece: piece.bounds[3])


@dataclass(frozen=True, eq=False)
class InTank:
    """A model in the measurer's tank: `waterline` is a z in inches, and `weight` is in pounds."""

    model: MeasuredHull
    waterline: float
    weight: float
    fresh: bool

    @classmethod
    def of(cls, model: MeasuredHull, waterline: float, mass: float, *, fresh: bool) -> "InTank":
        """From metres and kilograms."""
        return cls(model, waterline / INCH, mass / POUND, fresh)

    @cached_property
    def ends(self) -> tuple[float, float]:
        return self.model.ends(self.waterline)

    @property
    def lwl(self) -> float:
        return self.ends[1] - self.ends[0]

    @property
    def draught(self) -> float:
        return self.waterline - self.model.lowest

    def station(self, share: float) -> float:
        """The x that lies this share of the waterline from its forward end."""
        return self.ends[0] + share * self.lwl

    def freeboard(self, x: float) -> float:
        return self.model.sheer_at(x)[1] - self.waterline


def section_between(side: Floats, low: float = -np.inf, high: float = np.inf) -> Floats:
    """The part of a half section from where it last passes one level to where it meets another."""
    under = np.flatnonzero(side[:, 1] < low)
    if len(under) == len(side):
        return side[:0]
    if len(under):
        side = np.vstack([_at_level(side, under[-1], low), side[under[-1] + 1 :]])
    over = np.flatnonzero(side[:, 1] > high)
    if len(over) and over[0] == 0:
        return side[:0]
    return np.vstack([side[: over[0]], _at_level(side, over[0] - 1, high)]) if len(over) else side


def section_above(side: Floats, level: float) -> Floats:
    """A half section with all below a level cut away, as a plumb stem or transom needs."""
    above = section_between(side, low=level)
    return np.vstack([[0.0, level], above if len(above) else [side[-1, 0], level]])


def skin_girth(side: Floats) -> float:
    return float(np.linalg.norm(np.diff(side, axis=0), axis=1).sum())


def chain_girth(side: Floats) -> float:
    """The length of a string stretched round a half section, from one end of it to the other."""
    return float(_string(side).length) if len(side) > 1 else 0.0


def _string(side: Floats) -> LineString:
    beyond = [(-1.0, side[0, 1]), (-1.0, side[-1, 1] + 1e-9)]  # across the centreline
    around = shapely.orient_polygons(MultiPoint(np.vstack([side, beyond])).convex_hull)
    ring = shapely.get_coordinates(around)[:-1]
    ring = np.roll(ring, -np.lexsort((ring[:, 1], ring[:, 0]))[0], axis=0)
    return LineString(np.vstack([side[0], ring[ring[:, 0] >= 0], side[-1]]))


def _deepest(points: Floats, edge: shapely.Geometry) -> float:
    return float(shapely.distance(shapely.points(points), edge).max())


def _at_level(side: Floats, index: int | np.intp, z: float) -> Floats:
    start, stop = side[index], side[index + 1]
    return np.asarray(start + (stop - start) * (z - start[1]) / (stop[1] - start[1]))
