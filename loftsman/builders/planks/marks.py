"""What is marked on a plank: its stations, and the lines to cut its edges, laps and ends to."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely
from contourpy import contour_generator

from loftsman.builders.common.framing.faces import largest
from loftsman.builders.common.marking import label, label_beside
from loftsman.builders.planks.chart import LAP_LINE
from loftsman.builders.planks.planking import Plank, Planking
from loftsman.builders.planks.skin import SCARF
from loftsman.builders.structure.pieces import Piece, on_its_blank, polygon
from loftsman.core.arrays import Floats, norms, unit_vectors
from loftsman.core.figures import Table
from loftsman.core.units import Measure, Units
from loftsman.geometry.patch import Patch
from loftsman.geometry.plywood.bending import unbend
from loftsman.geometry.polylines import lengths_along

MOST_STATIONS = 30


@dataclass(frozen=True)
class Crossing:
    """A plank at a station. Its upper and lower edges are bevelled by so much across its thickness,
    and it is hollowed by `backing`. A `lap` is bevelled to a `depth` at the upper edge.
    """

    plank: str
    station: str
    width: float
    upper: float
    lower: float
    backing: float
    lap: float
    depth: float


def marked(
    piece: Piece,
    plank: Plank,
    planking: Planking,
    stations: Sequence[tuple[str, float]],
    units: Units,
) -> tuple[Piece, list[Crossing]]:
    """The piece with its marks, and what a builder needs of it at each station."""
    strake, chart, thickness = plank.strake, planking.chart, planking.skin.thickness
    outline = plank.outline & shapely.box(-1e9, -1, 1e9, chart.lining.count)
    ring = shapely.get_coordinates(largest(outline).exterior.segmentize(4 * thickness))
    shape = largest(polygon(*on_its_blank(piece, strake.plain.at(ring)[0])))
    # The blank covers both faces, so each edge is bevelled to whichever line shows.
    marks = (
        []
        if planking.skin.is_lapped
        else [on_its_blank(piece, face) for face in strake.faces.at(ring)]
    )
    marks += [on_its_blank(piece, line) for line in _laps_and_scarfs(plank, planking)]
    height = min(shape.area / shape.length / 2.5, 2 * thickness)
    labels, crossings = [label(piece.name, shape, 2 * height)], []
    field = contour_generator(strake.plain.rows, strake.plain.columns, strake.plain.outer[..., 0])
    for name, x in stations[:: 1 + len(stations) // MOST_STATIONS]:
        cut = (
            shapely.MultiLineString([np.asarray(line)[:, ::-1] for line in field.lines(x)])
            & outline
        )
        if cut.length == 0:
            continue
        ends = shapely.get_coordinates(cut)
        ends = ends[[ends[:, 1].argmin(), ends[:, 1].argmax()]]
        marks.append(on_its_blank(piece, strake.plain.at(ends)[0]))
        crossing = _crossing(piece, plank, name, ends, planking)
        words = name + f" ({units.shop.length(crossing.depth)})" * (
            crossing.depth > planking.skin.fit
        )
        labels += label_beside(words, marks[-1], height, shape, labels)
        crossings.append(crossing)
    return replace(piece, marks=tuple(marks), labels=tuple(labels)), crossings


def _laps_and_scarfs(plank: Plank, planking: Planking) -> Iterator[Floats]:
    """The line of each lap, a tick across it where each gain starts, and a scarf's shoulders."""
    chart, skin, strake = planking.chart, planking.skin, plank.strake
    left, bottom, right, top = plank.outline.bounds
    laps = [
        (k + LAP_LINE, k + 1)
        for k in (strake.number - 1, strake.number)
        if k + LAP_LINE in strake.plain.rows
    ]
    for line, edge in laps if skin.is_lapped else ():
        row = line if edge > strake.number else edge
        for start, stop in chart.runs(line):
            places = chart.along(row, start, stop)
            points = strake.plain.at(places)[0]
            if (
                on := (places[:, 0] >= left - skin.gain / 4)
                & (places[:, 0] <= right + skin.gain / 4)
            ).sum() > 1:
                yield points[on]
            along = lengths_along(points)
            gain = min(skin.gain, along[-1] / 3)
            for place in np.interp([gain, along[-1] - gain], along, places[:, 0]):
                if left < place < right:
                    yield strake.plain.at(np.array([[place, line], [place, edge]]))[0]
    for joint in plank.scarfs:
        place = joint + SCARF * skin.thickness / 2 * (1 if joint - left < right - joint else -1)
        yield strake.plain.at(np.array([[place, bottom], [place, top]]))[0]


def _crossing(
    piece: Piece, plank: Plank, station: str, ends: Floats, planking: Planking
) -> Crossing:
    assert isinstance(piece.lies, Patch)
    strake, thickness = plank.strake, planking.skin.thickness
    across = np.linspace(ends[0], ends[1], 9)
    outer, inner = (unbend(piece.lies, face) for face in strake.plain.at(across))
    along = (
        unit_vectors(
            np.diff(piece.spine, axis=0)[np.searchsorted(piece.spine[1:-1, 0], outer[4, 0])]
        )
        if piece.spine is not None
        else np.array([1.0, 0.0])
    )
    square = np.array([-along[1], along[0], 0.0])
    backing = inner[:, 2] - np.linspace(inner[0, 2], inner[-1, 2], 9)
    lap = depth = 0.0
    if (
        strake.number + LAP_LINE in strake.plain.rows
        and planking.skin.is_lapped
        and ends[1, 1] > strake.number + LAP_LINE
    ):
        line = strake.plain.at(np.array([[ends[1, 0], strake.number + LAP_LINE]]))[0]
        lap = float((outer[-1] - unbend(piece.lies, line)[0]) @ square)
        depth = thickness - float(norms(np.subtract(*strake.faces.at(ends[1:])))[0])
    return Crossing(
        piece.name,
        station,
        float((outer[-1] - outer[0]) @ square),
        float((outer[-1] - inner[-1]) @ square),
        float((inner[0] - outer[0]) @ square),
        -float(backing[np.abs(backing).argmax()]),
        lap,
        max(depth, 0.0),
    )


def crossing_table(crossings: Sequence[Crossing], *, lapped: bool) -> Table:
    fields = {"Width": "width", "Lap": "lap", "Bevel at the upper edge": "depth"}
    if not lapped:
        fields = {
            "Width": "width",
            "Upper edge under by": "upper",
            "Lower edge under by": "lower",
            "Backing out": "backing",
        }
    columns: dict[str, Measure | None] = {"Plank": None, "Station": None}
    rows = tuple(
        (c.plank, c.station, *(getattr(c, name) for name in fields.values())) for c in crossings
    )
    return Table(
        "Lap bevels" if lapped else "Plank bevels",
        columns | dict.fromkeys(fields, "length"),
        rows,
        fine=True,
    )
