"""The lining-off, drawn in profile and body plan."""

from collections.abc import Iterator

import numpy as np

from loftsman.builders.part import Diagram, Label
from loftsman.builders.planks.planking import Planking
from loftsman.core.arrays import Floats
from loftsman.geometry.closing import end_surface
from loftsman.geometry.hull import Hull
from loftsman.geometry.polylines import crossings


def lining_off_plan(planking: Planking, hull: Hull) -> Diagram:
    """Her bow is to the left. In the body plan her fore body is to the right."""
    chart, height = planking.chart, hull.length / 130
    seams = list(planking.seams())
    cuts = [
        (name, x, _station(planking, x))
        for name, x in hull.stations[:: 1 + len(hull.stations) // 30]
    ]
    cuts = [cut for cut in cuts if len(cut[2]) > 1]
    (start, _, low), (stop, half, _) = hull.bounds
    widest = max(cuts, key=lambda cut: cut[2][:, 1].max(), default=("", (start + stop) / 2))[1]
    larger = 2 if hull.length > 4.4 * half else 1
    origin = np.array([(start + stop) / 2, low - 8 * height - larger * hull.bounds[1, 2]])

    def in_body_plan(line: Floats) -> Iterator[Floats]:
        for side, run in ((1, line[line[:, 0] <= widest]), (-1, line[line[:, 0] >= widest])):
            if len(run) > 1:
                yield origin + larger * run[:, 1:] * [side, 1]

    edges = [planking.rabbet.points, *(outer for _, outer, _ in seams)]
    for end in (end for end in (0, 1) if end_surface(hull, end) is not None):
        edges.append(
            np.concatenate([s.grid([float(end)], np.linspace(0, 1, 40))[0] for s in hull.strakes])
        )
    heavy = [line for edge in edges for line in (edge[:, ::2], *in_body_plan(edge))]
    light = [np.array([[0, hull.bounds[0, 2]], [0, hull.bounds[1, 2]]]) * larger + origin]
    labels = [
        Label(
            "Lining-off", (start + 6 * height, float(hull.bounds[1, 2]) + 4 * height), 1.5 * height
        )
    ]
    title = "Body plan" + ", to twice the scale" * (larger > 1)
    labels.append(Label(title, (origin[0], origin[1] + larger * low - 3 * height), 1.5 * height))
    for name, x, line in cuts:
        sides = [side for side in (1, -1) if side * (widest - x) >= 0]
        light += [line[:, ::2], *(origin + larger * line[:, 1:] * [side, 1] for side in sides)]
        labels.append(Label(name, (x, float(line[:, 2].max()) + 1.5 * height), height))
    for number, outer, _ in seams if planking.skin.is_spiled else ():
        if number == chart.lining.count - 1 or not len(at := crossings(outer, widest)):
            continue
        y, z = origin + larger * at[0]
        labels.append(Label(f"{number + 1}", (y + 1.2 * height, z - 1.2 * height), 0.7 * height))
    return Diagram("Lining-off plan", tuple(heavy), tuple(light), tuple(labels))


def _station(planking: Planking, x: float) -> Floats:
    """Her outer skin at a station: shape (n, 3)."""
    return planking.chart.flush.at(planking.chart.station(x, inner=False))[0]
