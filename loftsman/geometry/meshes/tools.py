"""Plain shapes to cut a solid with, or add to it. Each can be a mesh or a B-rep solid."""

from dataclasses import dataclass
from math import pi, sin, sqrt
from typing import TypeAlias

import numpy as np
import shapely
from manifold3d import CrossSection, Manifold
from shapely import Polygon

from loftsman.core.arrays import Floats

FACETS = 24


@dataclass(frozen=True, eq=False)
class Rod:
    """A cylinder between two points or, if its `end_radius` differs, part of a cone."""

    start: Floats
    end: Floats
    radius: float
    end_radius: float | None = None

    @property
    def length(self) -> float:
        return float(np.linalg.norm(self.end - self.start))

    @property
    def axes(self) -> Floats:
        """Right-handed unit vectors as rows, the last along the rod. Shape (3, 3)."""
        along = (self.end - self.start) / self.length
        across = np.cross(along, [0, 1, 0] if abs(along[1]) < 0.9 else [0, 0, 1])
        # Turned so that neither a seam nor a facet's edge lies in the centre plane.
        across = across + 0.9 * np.cross(along, across)
        across /= np.linalg.norm(across)
        return np.array([across, np.cross(along, across), along])

    def manifold(self, facets: int = FACETS) -> Manifold:
        full = sqrt(2 * pi / facets / sin(2 * pi / facets))  # gives the polygon the circle's area
        radii = full * self.radius, full * (self.end_radius or self.radius)
        upright = Manifold.cylinder(self.length, *radii, facets)
        return upright.transform(np.column_stack([self.axes.T, self.start]))


@dataclass(frozen=True, eq=False)
class Prism:
    """A `profile` in (x, z), carried from y = `low` to y = `high`."""

    profile: Polygon
    low: float
    high: float

    @property
    def corners(self) -> Floats:
        """The profile's, anticlockwise: shape (n, 2)."""
        return np.asarray(shapely.get_coordinates(shapely.orient_polygons(self.profile))[:-1])

    def manifold(self) -> Manifold:
        # A cross-section rounds its corners to a grid, which in micrometres is fine enough.
        flat = CrossSection([self.corners * 1e6]).extrude(self.high - self.low)
        return flat.transform(np.array([[1e-6, 0, 0, 0], [0, 0, -1, self.high], [0, 1e-6, 0, 0]]))


Tool: TypeAlias = Rod | Prism


def carve_manifold(
    body: Manifold, less: tuple[Tool, ...] = (), plus: tuple[Tool, ...] = ()
) -> Manifold:
    for tool in less:
        body -= tool.manifold()
    for tool in plus:
        body += tool.manifold()
    return body


def on_centre_plane(point: Floats, y: float = 0.0) -> Floats:
    """A point of the profile, (x, z), in hull axes."""
    return np.array([point[0], y, point[1]])
