"""B-spline patches: the one kind of surface that a hull is made of.

Terms and methods are those of Piegl and Tiller, The NURBS Book (1997), but that control points are
poles, as the CAD kernel calls them. Knots, breaks and sites are flat, ascending arrays.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import BSpline, NdBSpline

from loftsman.core.arrays import Floats

Kind: TypeAlias = Literal["skin", "keel", "bottom", "end", "deck"]
Side: TypeAlias = Literal["lower", "upper", "low-x", "high-x"]


@dataclass(frozen=True, eq=False)
class Patch:
    """A clamped, untrimmed, polynomial B-spline surface on the side of the boat where y >= 0.

    u runs the way x grows and v from keel to sheer, both carrying on round the corners
    onto ends, bottom and deck, so that dS/dv x dS/du always points out of the hull.
    `poles` has shape (along u, along v, 3). An edge may be collapsed to a point.
    """

    kind: Kind
    u_knots: Floats
    v_knots: Floats
    poles: Floats

    @property
    def degrees(self) -> tuple[int, int]:
        along_u, along_v, _ = self.poles.shape
        return len(self.u_knots) - along_u - 1, len(self.v_knots) - along_v - 1

    @property
    def u_breaks(self) -> Floats:
        """The distinct knots, between which the patch is one polynomial."""
        return np.unique(self.u_knots)

    @property
    def v_breaks(self) -> Floats:
        return np.unique(self.v_knots)

    @property
    def area(self) -> float:
        (u, u_weights), (v, v_weights) = gauss_points(self.u_breaks), gauss_points(self.v_breaks)
        areas = np.linalg.norm(np.cross(self.grid(u, v, du=1), self.grid(u, v, dv=1)), axis=-1)
        return float(u_weights @ areas @ v_weights)

    def grid(self, u: ArrayLike, v: ArrayLike, du: int = 0, dv: int = 0) -> Floats:
        """Points, or a derivative, at every pairing of u and v: shape (len(u), len(v), 3)."""
        u_degree, v_degree = self.degrees
        rows = BSpline(self.u_knots, self.poles, u_degree)(u, du)
        return np.asarray(BSpline(self.v_knots, rows, v_degree, axis=1)(v, dv))

    def at(self, u: ArrayLike, v: ArrayLike, du: int = 0, dv: int = 0) -> Floats:
        """Points, or a derivative, at (u[i], v[i]): shape (..., 3)."""
        return np.asarray(self._spline(np.stack(np.broadcast_arrays(u, v), axis=-1), nu=(du, dv)))

    @cached_property
    def _spline(self) -> NdBSpline:
        return NdBSpline((self.u_knots, self.v_knots), self.poles, self.degrees)

    def normals(self, u: ArrayLike, v: ArrayLike) -> Floats:
        """Outward unit normals at (u[i], v[i]): shape (..., 3)."""
        # A collapsed edge or a straight corner has no normal of its own: step just inside.
        u, v = _just_inside(u, self.u_knots), _just_inside(v, self.v_knots)
        normals = np.cross(self.at(u, v, dv=1), self.at(u, v, du=1))
        return np.asarray(normals / np.linalg.norm(normals, axis=-1, keepdims=True))

    def normal_grid(self, u: ArrayLike, v: ArrayLike) -> Floats:
        """Outward unit normals at every pairing of u and v. Shape (len(u), len(v), 3)."""
        u, v = _just_inside(u, self.u_knots), _just_inside(v, self.v_knots)
        normals = np.cross(self.grid(u, v, dv=1), self.grid(u, v, du=1))
        return np.asarray(normals / np.linalg.norm(normals, axis=-1, keepdims=True))

    def edge(self, side: Side) -> BSpline:
        """One of the four boundary curves, in the patch's own parameter."""
        u_degree, v_degree = self.degrees
        if side in ("lower", "upper"):
            return BSpline(self.u_knots, self.poles[:, 0 if side == "lower" else -1], u_degree)
        return BSpline(self.v_knots, self.poles[0 if side == "low-x" else -1], v_degree)

    def refined(self, u: Floats, v: Floats) -> "Patch":
        """The same surface, as a cubic with further knots at whichever of these it spans."""
        u_knots, v_knots = (
            clamped_knots(np.union1d(breaks, more[(more > breaks[0]) & (more < breaks[-1])]))
            for breaks, more in ((self.u_breaks, u), (self.v_breaks, v))
        )
        return interpolate_patch(
            self.kind, u_knots, v_knots, self.grid(greville(u_knots), greville(v_knots))
        )

    def passing(self, points: Floats) -> "Patch":
        """The cubic patch on the same knots through a grid of points at its Greville parameters.

        `points` has the shape of its poles.
        """
        return interpolate_patch(self.kind, self.u_knots, self.v_knots, points)

    def offset(self, distance: float) -> "Patch":
        """A cubic patch moved out along its normals. It must not curve as tightly as that."""
        u, v = greville(self.u_knots), greville(self.v_knots)
        return self.passing(self.grid(u, v) + distance * self.normal_grid(u, v))

    def mapped(self, scale: ArrayLike, shift: ArrayLike = 0.0) -> "Patch":
        """The patch scaled about the origin, axis by axis, and then shifted."""
        factors = np.broadcast_to(np.asarray(scale, float), 3)
        poles = self.poles * factors + np.asarray(shift, float)
        if factors[0] > 0:
            return replace(self, poles=poles)
        return replace(self, poles=poles[::-1], u_knots=1.0 - self.u_knots[::-1])


def _just_inside(parameters: ArrayLike, knots: Floats) -> Floats:
    margin = 1e-6 * (knots[-1] - knots[0])
    return np.asarray(np.clip(parameters, knots[0] + margin, knots[-1] - margin))


def clamped_knots(breaks: Floats, degree: int = 3) -> Floats:
    """The knots of a spline that is as smooth as can be between these breaks."""
    return np.concatenate([[breaks[0]] * degree, breaks, [breaks[-1]] * degree])


def subdivide(sites: Floats, times: int) -> Floats:
    """The sites, with each gap between them divided into `times` equal parts."""
    steps = np.arange(times * (len(sites) - 1) + 1) / times
    return np.asarray(np.interp(steps, np.arange(len(sites)), sites))


def spaced_among(breaks: Floats, spans: int) -> Floats:
    """Even breaks from 0 to 1, but for any that would crowd those that there are."""
    even = np.linspace(0, 1, spans + 1)
    return np.asarray(even[np.abs(even[:, None] - breaks).min(axis=1) > 0.4 / spans])


def gauss_points(breaks: Floats) -> tuple[Floats, Floats]:
    """Sites and weights that integrate over the spans between breaks.

    Three-point Gauss-Legendre on each span.
    """
    nodes, weights = np.polynomial.legendre.leggauss(3)
    halves = np.diff(breaks)[:, None] / 2
    return (breaks[:-1, None] + halves * (1 + nodes)).ravel(), (halves * weights).ravel()


def greville(knots: Floats, degree: int = 3) -> Floats:
    """The parameter that belongs to each pole: the best places to interpolate at.

    These are the Greville abscissae (de Boor, A Practical Guide to Splines, 1978).
    """
    means = np.convolve(knots[1:-1], np.ones(degree) / degree, mode="valid")
    means[0], means[-1] = knots[0], knots[-1]
    return np.asarray(means)


def interpolate_poles(knots: Floats, points: Floats, degree: int = 3, axis: int = 0) -> Floats:
    """Poles of the spline that passes through `points`, given at the Greville parameters.

    The points run along `axis`, and the poles have their shape.
    """
    basis = BSpline.design_matrix(greville(knots, degree), knots, degree).toarray()
    points = np.moveaxis(points, axis, 0)
    poles = np.linalg.solve(basis, points.reshape(len(points), -1)).reshape(points.shape)
    poles[0], poles[-1] = points[0], points[-1]  # to the last bit, so that neighbours agree
    return np.moveaxis(poles, 0, axis)


def interpolate_patch(kind: Kind, u_knots: Floats, v_knots: Floats, points: Floats) -> Patch:
    """The cubic patch through a grid of points, given at the Greville parameters.

    `points` has shape (along u, along v, 3).
    """
    poles = interpolate_poles(u_knots, interpolate_poles(v_knots, points, axis=1))
    return Patch(kind, u_knots, v_knots, poles)


def subcurve(curve: BSpline, start: float, stop: float) -> BSpline:
    """Exactly the part of a curve between two parameters, as a curve of its own."""
    inner = np.unique(curve.t[(curve.t > start) & (curve.t < stop)])
    knots = clamped_knots(np.concatenate([[start], inner, [stop]]), curve.k)
    return BSpline(
        knots, interpolate_poles(knots, curve(greville(knots, curve.k)), curve.k), curve.k
    )
