"""The weight of a skin or a stringer, from the hull's own surface."""

from collections.abc import Iterable

import numpy as np
from scipy.interpolate import BSpline

from loftsman.analysis.weights import Weight, total_weight
from loftsman.design.boat import Boat
from loftsman.geometry.meshes.mesh import grid_faces
from loftsman.geometry.patch import Patch, subdivide
from loftsman.studies.scantlings import scantlings_of


def ruled_sizes(boat: Boat) -> dict[str, float]:
    """Stock sizes by `moulds.rule`, and by Herreshoff's where that is silent."""
    rules, moulds = scantlings_of(boat), boat.design.moulds
    named = rules.schedules[(moulds.rule if moulds else None) or "herreshoff"]
    sizes = {**rules.schedules["herreshoff"].sizes, **named.sizes}
    return {member: size.stock(rules.units) for member, size in sizes.items()}


def weigh_by_area(name: str, patches: Iterable[Patch], per_area: float) -> Weight:
    """Both sides of some patches, at so many kilograms to the square metre."""
    pieces = []
    for patch in patches:
        grid = patch.grid(subdivide(patch.u_breaks, 8), subdivide(patch.v_breaks, 8))
        a, b, c = np.moveaxis(grid.reshape(-1, 3)[grid_faces(grid)], 1, 0)
        areas = np.linalg.norm(np.cross(b - a, c - a), axis=1) / 2
        if area := float(areas.sum()):
            x, _, z = (areas @ (a + b + c) / 3 / area).tolist()
            pieces.append(Weight(name, 2 * area * per_area, x, z))
    return total_weight(pieces, name)


def weigh_stringer(name: str, edge: BSpline, per_length: float) -> Weight:
    """A member that runs the length of one of the hull's edges."""
    points = edge(np.linspace(edge.t[0], edge.t[-1], 201))
    lengths = np.linalg.norm(np.diff(points, axis=0), axis=1)
    x, _, z = np.average((points[1:] + points[:-1]) / 2, axis=0, weights=lengths).tolist()
    return Weight(name, float(lengths.sum()) * per_length, x, z)
