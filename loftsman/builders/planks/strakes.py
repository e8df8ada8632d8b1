"""Strakes that lie flush: carvel planks, strips and veneers. A plank that runs out is nibbed."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from manifold3d import Manifold
from shapely import Geometry, Polygon

from loftsman.builders.common.marking import polygons
from loftsman.builders.planks.chart import OVER, Chart, Faces, lattice
from loftsman.builders.planks.skin import NIB, Skin
from loftsman.core.arrays import Bools, Floats, Ints, norms, unit_vectors
from loftsman.geometry.meshes.extrusion import GRID

PROUD = 0.3  # thicknesses by which a strake's space stands outside her


@dataclass(frozen=True, eq=False)
class Strake:
    """It counts from 0 at the keel, and lies between its `faces` over an `outline` on the chart.

    `plain` are those faces before any lap is cut in them. `laps` says whether its lower edge and
    its upper are lapped.
    """

    number: int
    outline: Geometry
    faces: Faces
    plain: Faces
    laps: tuple[bool, bool] = (False, False)


def flush_strakes(chart: Chart, skin: Skin) -> list[Strake]:
    count, strakes, given = chart.lining.count, [], Polygon()
    for number in range(count):
        outline = chart.band(number, number + 1 + OVER * (number == count - 1))
        hooks, given = given, Polygon()
        if number < count - 1 and skin.settings.style == "carvel":
            # The plank above is hooked over each nib; or across a chine, the backbone is.
            given = outline & too_narrow(chart.flush, outline, NIB * skin.thickness)
            for start, stop in chart.runs(
                number, run_on=True
            ):  # where its lower edge is a seam, it is whole
                given -= shapely.box(start, number - 1, stop, number + 2)
            outline -= given
            given = Polygon() if chart.lining.chines[number + 1] else given
        outline = without_specks(chart.flush, outline | hooks, skin)
        strakes.append(Strake(number, outline, chart.flush, chart.flush))
    return strakes


def edges_of(outline: Geometry, places: Floats) -> Floats:
    """The rows of an outline's lower and upper edges at some places: shape (n, 2), NaN for none."""
    _, bottom, _, top = outline.bounds
    rungs = shapely.linestrings(lattice(places, np.array([bottom - 1, top + 1])))
    return np.asarray(shapely.bounds(shapely.intersection(rungs, outline))[:, 1::2])


def widths_of(faces: Faces, outline: Polygon, places: Floats) -> Floats:
    """On the outer face, square to its upper edge."""
    edges = np.nan_to_num(edges_of(outline, places), nan=outline.bounds[3])
    lower, upper = (faces.at(np.column_stack([places, rows]))[0] for rows in edges.T)
    seam = faces.at(lattice(places, np.array([outline.bounds[3]])))[0][:, 0]
    return norms(np.cross(upper - lower, unit_vectors(np.gradient(seam, axis=0))))


def too_narrow(faces: Faces, outline: Geometry, least: float) -> Geometry:
    """Every stretch of the chart in which an outline is narrower than this for over as far."""
    boxes = []
    for piece in polygons(outline):
        left, bottom, right, top = piece.bounds
        places = np.linspace(left, right, 801)
        spare = widths_of(faces, piece, places) - 1.03 * least
        for run in index_runs(spare < 0):
            start, stop = places[[max(run[0] - 1, 0), min(run[-1] + 1, len(places) - 1)]]
            if stop - start > least or len(run) == len(places):
                boxes.append(shapely.box(start, bottom - 1, stop, top + 1))
    return shapely.union_all(boxes) if boxes else Polygon()


def without_specks(faces: Faces, outline: Geometry, skin: Skin) -> Geometry:
    """The backbone takes the place of any piece that is too small to be a plank."""
    kept = []
    for piece in polygons(shapely.set_precision(outline, GRID)):
        left, _, right, _ = piece.bounds
        if (
            widths_of(faces, piece, np.linspace(left, right, 21)).max() > skin.thickness / 4
            and right - left > NIB * skin.thickness
        ):
            kept.append(piece)
    return shapely.MultiPolygon(kept)


def index_runs(flags: Bools) -> list[Ints]:
    """The indices of each run that is set."""
    indices = np.flatnonzero(flags)
    return [run for run in np.split(indices, np.flatnonzero(np.diff(indices) > 1) + 1) if len(run)]


def flush_space(chart: Chart, strakes: Sequence[Strake]) -> Manifold:
    """All that lies outside their inner faces, on the starboard side."""
    outline = shapely.union_all([strake.outline for strake in strakes], grid_size=GRID)
    return chart.flush.between(-PROUD, 1.0).solid(outline)
