"""Spile a plank: find the flat shape that will go on with no edge-set.

Its board is bent along a fair line down its middle, and stays straight across. Bending and twisting
change neither that line's length nor its geodesic curvature (do Carmo, Differential Geometry of
Curves and Surfaces, 1976, section 4.4), so the line is drawn on the flat with the same of each.
"""

from dataclasses import dataclass

import numpy as np
from scipy.integrate import cumulative_simpson
from scipy.interpolate import CubicSpline
from shapely import Polygon

from loftsman.builders.common.squaring import square_up
from loftsman.builders.planks.chart import lattice
from loftsman.builders.planks.skin import Skin
from loftsman.builders.planks.strakes import Strake, edges_of
from loftsman.core.arrays import Floats, norms, unit_vectors
from loftsman.geometry.nearest import parameters_of
from loftsman.geometry.patch import Patch
from loftsman.geometry.plywood.bending import batten_surface, bend, sheet_surface, unbend
from loftsman.geometry.polylines import lengths_along
from loftsman.geometry.surface_fit import fit_surface

SAMPLES = 121
STEPS = 5  # in finding the foot of a perpendicular
FINE = 801  # steps in which the line is drawn


@dataclass(frozen=True, eq=False)
class Spiling:
    """`strip` is the middle of the board as it lies in the boat, by distances along the line and
    across it. `line` takes the first of those to a place on the flat, as a complex number.
    """

    strip: Patch
    line: CubicSpline

    def flat(self, sites: Floats) -> Floats:
        """Places (n, 2) on the strip, as they lie on the flat: each as far from the line."""
        along, points = sites[:, 0], self.strip.at(sites[:, 0], sites[:, 1])
        for _ in range(STEPS):
            velocity = self.strip.at(along, 0.0, du=1)
            ahead = ((points - self.strip.at(along, 0.0)) * velocity).sum(axis=1)
            along = (along + ahead / norms(velocity) ** 2).clip(*self.strip.u_knots[[0, -1]])
        across = np.copysign(norms(points - self.strip.at(along, 0.0)), sites[:, 1])
        heading = self.line(along, 1)
        placed = self.line(along) + 1j * across * heading / np.abs(heading)
        return np.column_stack([placed.real, placed.imag])

    def outline(self, points: Floats) -> Floats:
        """Where points (n, 3) in the boat lie on the flat."""
        return self.flat(parameters_of(self.strip, points))


def spile(strake: Strake, outline: Polygon, skin: Skin) -> Spiling:
    """So much of a strake as lies over an outline on the chart."""
    left, _, right, _ = outline.bounds
    places = left + (right - left) * np.linspace(1e-6, 1 - 1e-6, SAMPLES)
    lower, upper = edges_of(outline, places).T
    known, top = np.isfinite(lower), np.full(SAMPLES, np.nanmax(upper))
    # The line keeps to the middle of the plank, but for nibs and the rabbet's corners.
    foot = np.polynomial.Polynomial.fit(places[known], lower[known], 3)(places)
    foot = foot.clip(np.nanmin(lower), top - (top - np.nanmin(lower)) / 10)
    rows = foot[:, None] + np.outer(top - foot, np.linspace(0, 1, 7))
    middle = np.mean(strake.plain.at(np.stack(np.broadcast_arrays(places[:, None], rows), -1)), 0)
    line = (middle[:, 0] + middle[:, -1]) / 2
    along = unit_vectors(np.gradient(line, axis=0))
    outward = unit_vectors(np.cross(middle[:, -1] - middle[:, 0], along))
    # A plank that is round across is hollowed from a thicker board, which must hold it all.
    heights = ((middle - line[:, None]) * outward[:, None]).sum(axis=-1)
    line += (heights.max() + heights.min()) / 2 * outward
    reach = float(norms(middle[:, -1] - middle[:, 0]).max()) * 2 + 8 * skin.thickness
    spans = int(np.clip(lengths_along(line)[-1] / (6 * skin.thickness), 2, SAMPLES // 2))
    # A flat plank is straight the way that its faces were ruled; a hollowed one, square across.
    rulings = (
        unit_vectors(middle[:, -1] - middle[:, 0]) if any(strake.laps) else np.cross(along, outward)
    )
    strip = batten_surface(line, rulings, reach, spans)

    u = np.linspace(strip.u_knots[0], strip.u_knots[-1], FINE)
    velocity, acceleration = strip.at(u, 0.0, du=1), strip.at(u, 0.0, du=2)
    sideways, speed = np.cross(velocity, strip.normals(u, 0.0)), norms(velocity)
    heading = cumulative_simpson((acceleration * sideways).sum(axis=1) / speed**2, x=u, initial=0)
    steps = np.column_stack([speed * np.cos(heading), speed * np.sin(heading)])
    drawn = cumulative_simpson(steps, x=u, axis=0, initial=0) @ [1, 1j]
    return Spiling(strip, CubicSpline(u, drawn))


def bent_board(
    spiling: Spiling, points: Floats, middle: Floats | None, tolerance: float
) -> tuple[Patch, Floats]:
    """The board that holds some (n, 3) points, lying square along them, and the line on it.

    A board that is not hollowed must follow the plank's own `middle`, which is given as points.
    """
    sites = parameters_of(spiling.strip, points)
    low, high = sites.min(axis=0), sites.max(axis=0)
    squared = square_up(spiling.flat(sites))
    along, across = np.linspace(low[0], high[0], 4 * SAMPLES), np.linspace(low[1], high[1], 7)
    sites = lattice(along, across).reshape(-1, 2)
    depths = np.zeros(len(sites))
    if middle is not None:
        found = unbend(spiling.strip, middle)
        box = np.array(
            [np.minimum(low, found.min(axis=0)[:2]), np.maximum(high, found.max(axis=0)[:2])]
        )
        fitted = fit_surface(found[:, :2], found, box, (SAMPLES // 2, 1))
        depths = fitted.at(*sites.T)[:, 2].clip(found[:, 2].min(), found[:, 2].max())
    middle = bend(spiling.strip, sites, depths)
    board = sheet_surface(
        squared(spiling.flat(sites)), middle, float(high[1] - low[1]) / 4, tolerance
    )
    spine = lattice(np.linspace(low[0], high[0], SAMPLES), np.zeros(1))[:, 0]
    return board, squared(spiling.flat(spine))


def middle_of(strake: Strake, outline: Polygon) -> Floats:
    """Points half way through a plank, all over it: shape (n, 3)."""
    left, _, right, _ = outline.bounds
    places = left + (right - left) * np.linspace(1e-6, 1 - 1e-6, 4 * SAMPLES)
    lower, upper = edges_of(outline, places).T
    rows = lower[:, None] + np.outer(upper - lower, np.linspace(0, 1, 9))
    flat = np.stack(np.broadcast_arrays(places[:, None], rows), axis=-1)[np.isfinite(lower)]
    return np.asarray(np.mean(strake.plain.at(flat.reshape(-1, 2)), axis=0))
