"""A chart of the skin, in which every seam is a straight line, and the solids over it.

Its first coordinate is a section's place. Its second counts strakes up from the keel, so that the
garboard lies between 0 and 1. Any plank is then a plain outline, cut short by the rabbet.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
import shapely
from contourpy import contour_generator
from manifold3d import Manifold
from scipy.interpolate import RegularGridInterpolator
from shapely import Geometry, LineString, Polygon

from loftsman.builders.common.framing.faces import largest
from loftsman.builders.planks.lining import Lining
from loftsman.builders.planks.sections import Rabbet, Sections
from loftsman.builders.planks.skin import Skin
from loftsman.builders.structure.pieces import polygon
from loftsman.core.arrays import Bools, Floats, Ints, norms, unit_vectors
from loftsman.geometry.meshes.extrusion import between, triangulated
from loftsman.geometry.nearest import parameters_of
from loftsman.geometry.patch import Patch, clamped_knots

LAP_LINE = 0.75  # of the way up a strake in the chart, wherever it is on the plank
OVER = 0.5  # strakes by which the chart runs on past the sheer
RUN_ON = 4  # thicknesses by which planks are carried past the sheer or a transom, to be cut off
FEWEST_COLUMNS = 40
HALVINGS = 5  # of the space between two rows, at the most


@dataclass(frozen=True, eq=False)
class Faces:
    """The two faces of some planking, at the nodes of a grid on the chart: (columns, rows, 3)."""

    columns: Floats
    rows: Floats
    outer: Floats
    inner: Floats

    def at(self, flat: Floats) -> tuple[Floats, Floats]:
        """The outer and inner points at places (..., 2) on the chart. Each is (..., 3)."""
        both = self._interpolate(flat)
        return both[..., :3], both[..., 3:]

    @cached_property
    def _interpolate(self) -> RegularGridInterpolator:
        both = np.concatenate([self.outer, self.inner], axis=-1)
        return RegularGridInterpolator(
            (self.columns, self.rows), both, bounds_error=False, fill_value=None
        )

    def with_columns(self, more: Iterable[float]) -> "Faces":
        columns = np.union1d(self.columns, list(more))
        return Faces(columns, self.rows, *self.at(lattice(columns, self.rows)))

    def unwarped(self, outline: Geometry, tolerance: float) -> "Faces":
        """With rows enough that two triangles follow the twist of each cell within an outline."""
        inner = self.inner
        along, across = inner[1:, :-1] - inner[:-1, :-1], inner[:-1, 1:] - inner[:-1, :-1]
        twists = np.diff(np.diff(inner, axis=0), axis=1)
        warps = np.abs((twists * unit_vectors(np.cross(along, across))).sum(axis=-1)) / 4
        middles = lattice(*((each[1:] + each[:-1]) / 2 for each in (self.columns, self.rows)))
        warps *= shapely.contains_xy(outline, middles[..., 0], middles[..., 1])
        counts = np.ceil(warps.max(axis=0) / tolerance).clip(1, 2**HALVINGS / 4).astype(int)
        steps = zip(pairwise(self.rows), counts, strict=True)
        rows = np.unique([row for (low, high), n in steps for row in np.linspace(low, high, n + 1)])
        return Faces(self.columns, rows, *self.at(lattice(self.columns, rows)))

    def between(self, outer: Floats | float, inner: Floats | float) -> "Faces":
        """Between two shares of the way in from the outer face, which may vary by column."""
        faces = (
            self.outer + np.reshape(share, (-1, 1, 1)) * (self.inner - self.outer)
            for share in (outer, inner)
        )
        return Faces(self.columns, self.rows, *faces)

    def solid(self, outline: Geometry) -> Manifold:
        if outline.is_empty:
            return Manifold()
        left, bottom, right, top = outline.bounds
        columns = self.columns[(self.columns > left) & (self.columns < right)]
        rows = self.rows[(self.rows > bottom) & (self.rows < top)]
        flat, triangles = triangulated(outline, columns, rows)
        return between(*self.at(flat), triangles)


@dataclass(frozen=True, eq=False)
class Chart:
    """`flush` is a smooth skin over all of it, and `region` is what lies outside the rabbet.

    `kept` are the sections that it has columns for, besides one that runs on at each end.
    `laps` are the girths to each strake's lap line: shape (sections, strakes).
    """

    sections: Sections
    lining: Lining
    laps: Floats
    kept: Ints
    flush: Faces
    region: Polygon

    def faces(self, rows: Floats, outer: Floats, inner: Floats) -> Faces:
        """From points at every section: each is (sections, rows, 3)."""
        return _faces(self.sections.places, self.kept, self.flush.columns, rows, outer, inner)

    def band(self, low: float, high: float) -> Geometry:
        """What there is to plank between two rows."""
        columns = self.flush.columns
        return self.region & shapely.box(columns[0], low, columns[-1], high)

    def runs(self, row: float, *, run_on: bool = False) -> list[tuple[float, float]]:
        """The places between which a row lies on the planking, and with `run_on` past her ends."""
        ends = (self.flush.columns if run_on else self.sections.places)[[0, -1]]
        line = self.region & LineString([(place, row) for place in ends])
        pieces = shapely.get_parts(shapely.line_merge(line))
        return sorted(piece.bounds[::2] for piece in pieces if piece.length)

    def station(self, x: float, *, inner: bool) -> Floats:
        """Places up the planking where one face of a smooth skin is at an x: (n, 2), or empty."""
        faces = self.flush
        field = contour_generator(
            faces.rows, faces.columns, (faces.inner if inner else faces.outer)[..., 0]
        )
        found = shapely.MultiLineString([np.asarray(line)[:, ::-1] for line in field.lines(x)])
        found &= self.band(0, self.lining.count + OVER * inner)
        pieces = [each for each in shapely.get_parts(shapely.line_merge(found)) if each.length]
        flat = shapely.get_coordinates(max(pieces, key=lambda each: each.bounds[3], default=None))
        return np.asarray(flat[::-1] if len(flat) and flat[0, 1] > flat[-1, 1] else flat)

    def along(self, row: float, start: float, stop: float) -> Floats:
        """Places on a row from one to another, with every column between: shape (n, 2)."""
        columns = self.flush.columns
        places = np.concatenate([[start], columns[(columns > start) & (columns < stop)], [stop]])
        return lattice(places, np.array([row]))[:, 0]


def lattice(columns: Floats, rows: Floats) -> Floats:
    """Every pairing: shape (columns, rows, 2)."""
    return np.stack(np.meshgrid(columns, rows, indexing="ij"), axis=-1)


def chart_of(sections: Sections, lining: Lining, laps: Floats, rabbet: Rabbet, skin: Skin) -> Chart:
    reach, count = RUN_ON * skin.thickness, lining.count
    known = np.append(np.add.outer(np.arange(count), [0, LAP_LINE]), [count, count + OVER])
    girths = np.stack([lining.girths[:, :-1], laps], axis=-1).reshape(len(laps), -1)
    girths = np.column_stack([girths, 0 * laps[:, 0], 0 * laps[:, 0] - reach])
    rows, girths, outer, normals = _refined(sections, known, girths, skin.tolerance)
    is_real = girths <= sections.depths[:, None]
    kept = _columns(outer, is_real, skin.tolerance / (1 + 3 * skin.is_lapped))
    ending = np.diff(sections.tops < sections.depths[:, None], axis=0).any(axis=1)
    kept = np.union1d(kept, np.flatnonzero(np.convolve(ending, np.ones(4))[1:-1]))
    places = sections.places
    columns = np.concatenate([[places[0] - reach], places[kept], [places[-1] + reach]])
    flush = _faces(places, kept, columns, rows, outer, outer - skin.thickness * normals)
    region = _region(flush, rabbet, skin.tolerance, float(-np.diff(lining.girths).min()))
    return Chart(sections, lining, laps, kept, flush.unwarped(region, skin.tolerance), region)


def _refined(
    sections: Sections, rows: Floats, girths: Floats, tolerance: float
) -> tuple[Floats, Floats, Floats, Floats]:
    """Rows, halved until their chords keep within a tolerance, and their girths, points and
    normals.
    """
    found = [girths[..., None], *sections.at(girths)]
    wanted = np.arange(len(rows) - 1)
    for _ in range(HALVINGS):
        middle = (found[0][:, wanted] + found[0][:, wanted + 1]) / 2
        new = [middle, *sections.at(middle[..., 0])]
        chords = (found[1][:, wanted] + found[1][:, wanted + 1]) / 2
        sags = np.abs(((new[1] - chords) * new[2]).sum(axis=-1))
        bent = (sags * (found[0][:, wanted + 1, 0] < sections.depths[:, None])).max(
            axis=0
        ) > tolerance
        if not bent.any():
            break
        at = wanted[bent] + 1
        rows = np.insert(rows, at, (rows[at - 1] + rows[at]) / 2)
        found = [
            np.insert(old, at, more[:, bent], axis=1) for old, more in zip(found, new, strict=True)
        ]
        wanted = np.add.outer(at + np.arange(len(at)), [-1, 0]).ravel()
    return rows, found[0][..., 0], found[1], found[2]


def _columns(points: Floats, is_real: Bools, tolerance: float) -> Ints:
    """The sections that are needed for the chords between them to keep within a tolerance."""
    steps = unit_vectors(np.diff(points, axis=0))
    sags = norms(np.diff(steps, axis=0)) * norms(points[2:] - points[:-2]) / 16
    sags = (sags * is_real[1:-1]).max(axis=1)
    density = np.sqrt(sags / tolerance).clip(FEWEST_COLUMNS / len(points), 1)
    counts = np.floor(np.concatenate([[0], np.cumsum(density)]))
    return np.union1d(
        np.unique(counts, return_index=True)[1], [1, len(points) - 2, len(points) - 1]
    )


def _faces(
    places: Floats, kept: Ints, columns: Floats, rows: Floats, outer: Floats, inner: Floats
) -> Faces:
    within = Faces(places[kept], rows, outer[kept], inner[kept])
    return within.with_columns(columns)


def _region(flush: Faces, rabbet: Rabbet, tolerance: float, widest: float) -> Polygon:
    """`widest` is the greatest girth of a strake."""
    columns, rows = flush.columns, flush.rows
    surface = Patch("skin", clamped_knots(columns, 1), clamped_knots(rows, 1), flush.outer)
    line = LineString(parameters_of(surface, rabbet.points) * [1, widest]).simplify(tolerance / 2)
    line = shapely.get_coordinates(line) / [1, widest]
    # Each end is carried straight out of the chart: up past the sheer, or aft past a transom.
    tips = []
    for place, row in line[[0, -1]]:
        is_at_sheer = row > rows[-1] - 1.2 * OVER
        beyond = columns[0] - 1 if place < columns.mean() else columns[-1] + 1
        tips.append(
            [(place, rows[-1] + 1), (beyond, rows[-1] + 1)] if is_at_sheer else [(beyond, row)] * 2
        )
    below = rows[0] - 1
    backbone = polygon(
        *tips[0][::-1], *line, *tips[1], (tips[1][1][0], below), (tips[0][1][0], below)
    )
    return largest(shapely.box(columns[0], rows[0], columns[-1], rows[-1]) - backbone)
