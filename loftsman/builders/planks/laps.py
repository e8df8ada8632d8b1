"""Lapstrake: flat planks, each of which bears on the moulds at its upper edge and on a bevel of the
last at its lower. Toward each end the two are rebated by halves, until they lie flush.

All is worked out at every section at once, so points are (sections, 3) and heights (sections, 1).
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely
from manifold3d import Manifold
from scipy.ndimage import gaussian_filter1d, minimum_filter1d
from shapely import Geometry, Polygon

from loftsman.builders.common.marking import polygons
from loftsman.builders.planks.chart import LAP_LINE, OVER, RUN_ON, Chart, Faces, lattice
from loftsman.builders.planks.lining import DEEPEST_BEVEL, Lining, lap_turns
from loftsman.builders.planks.sections import Sections
from loftsman.builders.planks.skin import NIB, Skin
from loftsman.builders.planks.strakes import Strake, without_specks
from loftsman.core.arrays import Bools, Floats, norms, unit_vectors
from loftsman.geometry.meshes.booleans import union
from loftsman.geometry.polylines import lengths_along

STEP = 1e-3  # of a strake in the chart: the width of a rebate's wall
NARROWEST_LAP = 1.0  # thicknesses
WIDEST_LAP = 0.6  # of the plank under it
STANDS_OUT = (
    2.0  # thicknesses by which a strake's space does, to take in all that its flat cuts off
)


@dataclass(frozen=True, eq=False)
class _Flat:
    """A plank's inner face. It passes through its `top` at the `girth` of that seam, and moves by
    `fall` for each unit of girth.
    """

    top: Floats
    girth: Floats
    fall: Floats
    normal: Floats

    def at(self, girth: Floats) -> Floats:
        return np.asarray(self.top + (girth - self.girth)[:, None] * self.fall)

    def height_over(self, points: Floats, way: Floats, beyond: float = 0.0) -> Floats:
        """How far it is from some points in a given direction, or a face so far `beyond` it is."""
        gap = ((self.top - points) * self.normal).sum(axis=1, keepdims=True) + beyond
        return np.asarray(gap / (way * self.normal).sum(axis=1, keepdims=True).clip(0.5))


def lapped_seams(sections: Sections, lining: Lining) -> Bools:
    """Of the seam at the top of each strake: whether it is a lap, and not a plain joint.

    A flat bottom is flush, and a chine too hard for the narrowest lap is mitred on a log.
    """
    hardest = np.arctan(DEEPEST_BEVEL / NARROWEST_LAP)
    is_hard = lining.chines[1:-1] & (lap_turns(sections, lining.girths).max(axis=0) > hardest)
    return np.append(~is_hard & (np.arange(1, lining.count) > lining.bottom), False)


def lap_lines(sections: Sections, lining: Lining, skin: Skin) -> Floats:
    """The girth to each strake's. A lap is narrowed wherever its bevel would be too deep."""
    girths, thickness = lining.girths, skin.thickness
    tops, widths = girths[:, 1:], -np.diff(girths)
    if not skin.is_lapped:
        return np.asarray(tops + (1 - LAP_LINE) * widths)
    points, below = (sections.at(tops + step)[0] for step in (0.0, thickness))
    along = unit_vectors(np.gradient(points, axis=0))
    rates = (norms(np.cross(below - points, along)) / thickness).clip(0.5, 2)
    # A plank leans out by its thickness in its width, but the lowest has no other to lean on.
    leans = thickness / np.maximum(widths, 2 * thickness)
    leans[:, ~np.roll(lapped_seams(sections, lining), 1)] = 0.0
    turns = np.pad(lap_turns(sections, girths) + np.diff(leans), ((0, 0), (0, 1)))
    laps = DEEPEST_BEVEL * thickness / np.tan(turns.clip(1e-3, 1.5))
    laps = laps.clip(min(NARROWEST_LAP * thickness, skin.lap), skin.lap)
    laps = gaussian_filter1d(minimum_filter1d(laps, 21, axis=0) / rates, 5, axis=0, mode="nearest")
    return np.asarray(tops + np.minimum(laps, WIDEST_LAP * widths))


def narrowest_lap(chart: Chart) -> float:
    """As a girth."""
    is_lap = (chart.laps < chart.sections.depths[:, None]) & lapped_seams(
        chart.sections, chart.lining
    )
    return float((chart.laps - chart.lining.girths[:, 1:])[is_lap].min(initial=np.inf))


def lapped_strakes(chart: Chart, skin: Skin) -> list[Strake]:
    count, thickness = chart.lining.count, skin.thickness
    is_lapped = lapped_seams(chart.sections, chart.lining)
    stands = [_stand(chart, k, skin) if is_lapped[k] else None for k in range(count)]
    flats: list[_Flat] = []
    for k in range(count):
        flats.append(_flat(chart, k, flats[-1] if k else None, stands[k - 1], thickness))
    strakes, nibs = [], Polygon()
    for k, flat in enumerate(flats):
        under = (
            _lap(chart, k - 1, flats, stands[k - 1], thickness)
            if k
            else _edge(chart, flat, thickness)
        )
        over = (
            _lap(chart, k, flats, stands[k], thickness)
            if k < count - 1
            else _sheer(chart, flat, thickness)
        )
        nodes = [*under.upper, *over.lower]
        rows = np.array([node.row for node in nodes])
        plain, faces = (
            chart.faces(rows, *np.stack([getattr(node, name) for node in nodes], axis=2))
            for name in ("plain", "cut")
        )
        outline = chart.band(rows[0], rows[-1])
        faces = _unrebated(faces, plain, nibs, len(under.upper), skin)
        faces = faces.unwarped(outline, skin.tolerance)
        nibs = _nibs(chart, k, outline, skin) if is_lapped[k] else Polygon()
        laps = bool(k and is_lapped[k - 1]), bool(is_lapped[k])
        outline = without_specks(chart.flush, outline - nibs, skin)
        strakes.append(Strake(k, outline, faces, plain, laps))
    return strakes


def lapped_space(strakes: Sequence[Strake]) -> Manifold:
    """All that lies outside their inner faces, on the starboard side."""
    spaces = []
    for strake in strakes:
        faces, beyond = strake.faces, strake.plain.between(-STANDS_OUT, 1.0)
        outer = beyond.at(lattice(faces.columns, faces.rows))[0]
        spaces.append(replace(faces, outer=outer).solid(strake.outline))
    return union(spaces)


def _stand(chart: Chart, k: int, skin: Skin) -> Floats:
    """How far the next plank stands out on this one's lap: 0 at its ends, and 1 between gains."""
    places = chart.sections.places
    along = lengths_along(chart.flush.at(lattice(places, np.array([k + LAP_LINE])))[0][:, 0])
    shares = np.zeros(len(places))
    for run in chart.runs(k + LAP_LINE):
        start, stop = np.interp(run, places, along)
        inside = np.minimum(along - start, stop - along) / min(skin.gain, (stop - start) / 3)
        shares = np.maximum(shares, inside.clip(0, 1))
    return np.asarray(shares**2 * (3 - 2 * shares))[:, None]


def _near_a_transom(chart: Chart, k: int) -> Floats:
    """From 1 at an end that a strake's lap runs right out to, down to 0 well before amidships."""
    places = chart.sections.places
    shares, ends = np.interp(places, places[[0, -1]], [-1, 1]), np.ravel(chart.runs(k + LAP_LINE))
    reached = [
        (way * shares).clip(0) ** 2 for way, end in ((-1, 0), (1, -1)) if places[end] in ends
    ]
    return np.asarray(sum(reached, 0 * places))[:, None]


def _flat(
    chart: Chart, k: int, last: _Flat | None, stand: Floats | None, thickness: float
) -> _Flat:
    sections, girths = chart.sections, chart.lining.girths
    top = girths[:, k + 1]
    edge = girths[:, k] if stand is None else chart.laps[:, k - 1]
    # Where its lower edge has run out, it lies in the rabbet instead.
    foot = np.maximum(np.minimum(edge, sections.depths), top + NIB * thickness)
    points, normals = sections.at(np.column_stack([top, foot, (top + foot) / 2]))
    head, heel, _ = (points - thickness * normals).swapaxes(0, 1)

    def through(heel: Floats) -> _Flat:
        across = unit_vectors(heel - head)
        normal = normals[:, 2] - (normals[:, 2] * across).sum(axis=1, keepdims=True) * across
        return _Flat(head, top, (heel - head) / (foot - top)[:, None], unit_vectors(normal))

    if last is None or stand is None:
        return through(heel)
    landing = np.where((edge <= sections.depths)[:, None], last.at(edge), heel)
    flat = through(landing + stand * thickness * last.normal)
    # In a hollow that would leave the top of the lap open, so it is let in at its lower edge.
    gap = stand * (flat.height_over(last.top, last.normal) - stand * thickness).clip(0)
    # On a transom their inner faces meet at the corner, as a mould's facets do.
    short = (-flat.height_over(last.top, last.normal)).clip(0) * _near_a_transom(chart, k - 1)
    lever = ((foot - top) / np.maximum(last.girth - top, thickness))[:, None].clip(1, 2)
    return through(landing + (stand * thickness + lever * (short - gap)) * last.normal)


@dataclass(frozen=True, eq=False)
class _Node:
    """A row of a plank: its outer and inner points there, as (2, sections, 3), before and after its
    laps are `cut`.
    """

    row: float
    plain: Floats
    cut: Floats


@dataclass(frozen=True, eq=False)
class _Seam:
    """The last rows of the `lower` plank, and the first of the `upper`."""

    lower: Sequence[_Node]
    upper: Sequence[_Node]


def _square(row: float, inner: Floats, step: Floats) -> _Node:
    both = np.array([inner + step, inner])
    return _Node(row, both, both)


def _edge(chart: Chart, flat: _Flat, thickness: float) -> _Seam:
    return _Seam((), [_square(0.0, flat.at(chart.lining.girths[:, 0]), thickness * flat.normal)])


def _sheer(chart: Chart, flat: _Flat, thickness: float) -> _Seam:
    count, step = chart.lining.count, thickness * flat.normal
    beyond = flat.at(flat.girth - RUN_ON * thickness)
    return _Seam([_square(count, flat.top, step), _square(count + OVER, beyond, step)], ())


def _lap(
    chart: Chart, k: int, flats: Sequence[_Flat], stand: Floats | None, thickness: float
) -> _Seam:
    """The seam at the top of a strake. Heights are taken out from that strake's inner face."""
    lower, upper = flats[k : k + 2]
    if stand is None:
        cosine = (lower.normal * upper.normal).sum(axis=1, keepdims=True).clip(-0.5)
        mitre = _square(k + 1, lower.top, thickness * (lower.normal + upper.normal) / (1 + cosine))
        return _Seam([mitre], [mitre])
    out, wall = lower.normal, 1e-3 * thickness * unit_vectors(lower.fall)
    below, above = [], []
    for row, foot, least in (
        (k + LAP_LINE, lower.at(chart.laps[:, k]), thickness),
        (k + 1, lower.top, (1 - DEEPEST_BEVEL) * thickness),
    ):
        inner, outer = (upper.height_over(foot, out, beyond) for beyond in (0.0, thickness))
        faying = stand * np.maximum(inner, least) + (1 - stand) * outer / 2
        faying = np.maximum(faying, inner).clip(thickness / 10, thickness)
        outer = np.maximum(outer, faying + thickness / 10)
        its_outer, face, its_inner = foot + outer * out, foot + faying * out, foot + inner * out
        below.append(_Node(row, np.array([foot + thickness * out, foot]), np.array([face, foot])))
        above.append(_Node(row, np.array([its_outer, its_inner]), np.array([its_outer, face])))
    shoulder, body = below[0].plain + wall, above[1].plain - wall
    return _Seam(
        [_Node(below[0].row - STEP, shoulder, shoulder), *below],
        [*above, _Node(k + 1 + STEP, body, body)],
    )


def _nibs(chart: Chart, k: int, outline: Geometry, skin: Skin) -> Geometry:
    """Where a plank would run on as a feather, with nothing of it showing under the next."""
    left, bottom, right, top = outline.bounds
    stops = [left, *np.ravel(chart.runs(k + LAP_LINE)), right]
    ends = chart.sections.places[[0, -1]]
    return shapely.MultiPolygon(
        [
            shapely.box(start, bottom - 1, stop, top + 1)
            for start, stop in np.reshape(stops, (-1, 2))
            if min(stop, ends[1]) - max(start, ends[0]) > NIB * skin.thickness
        ]
    )


def _unrebated(faces: Faces, plain: Faces, nibs: Geometry, rows: int, skin: Skin) -> Faces:
    """With its first so many rows left whole wherever the plank below has been nibbed off."""
    spans = np.reshape([nib.bounds[::2] for nib in polygons(nibs)], (-1, 2))
    wall = 1e-2 * skin.thickness
    more = (spans[..., None] + np.array([[0, wall], [-wall, 0]])).ravel()
    faces, plain = faces.with_columns(more), plain.with_columns(more)
    inner = faces.inner.copy()
    for start, stop in spans:
        whole = (faces.columns > start + wall / 2) & (faces.columns < stop - wall / 2)
        inner[whole, :rows] = plain.inner[whole, :rows]
    return replace(faces, inner=inner)
