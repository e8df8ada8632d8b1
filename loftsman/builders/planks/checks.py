"""The planks as parts, measured against what a planker asks of them."""

from collections.abc import Iterator, Sequence
from itertools import combinations, groupby, pairwise

import numpy as np
import shapely
from shapely import Polygon

from loftsman.builders.common.framing.bevels import check_deduction
from loftsman.builders.common.framing.faces import largest
from loftsman.builders.part import Part
from loftsman.builders.planks.butts import CLEAR_PLANKS, SPACES_APART
from loftsman.builders.planks.chart import lattice
from loftsman.builders.planks.lining import DEEPEST_BEVEL
from loftsman.builders.planks.skin import Skin
from loftsman.core.arrays import Floats
from loftsman.core.check import Check
from loftsman.geometry.meshes.mesh import Mesh
from loftsman.geometry.meshes.slices import section_at
from loftsman.geometry.nearest import nearest_points
from loftsman.geometry.patch import Patch
from loftsman.geometry.plywood.bending import bend, unbent

CUTS = 24  # across each plank
DEEPEST_FLAT = 2.0  # thicknesses, at the middle of a plank
LEAST_LEFT = 1 - DEEPEST_BEVEL


def check_laps(
    planks: Sequence[Part], belts: Sequence[Patch], turn: Floats, skin: Skin
) -> list[Check]:
    """From sections of those that others lap, clear of their gains: what the laps leave of each
    plank, and how it lies to her lines. `turn` takes them to where the `belts` lie.
    """
    thinnest, corners, middles = (skin.thickness, ""), [], []
    for plank in planks:
        assert plank.bent is not None and plank.mesh is not None
        for along, section in _sections(unbent(plank.bent, plank.mesh), skin):
            low, _, high, _ = section.bounds  # its own x is across the plank
            middles.append(
                bend(plank.bent, np.array([[along, (low + high) / 2]]), -skin.thickness / 2)[0]
            )
            # An edge may be out of square, so the last of it is left out.
            across = np.linspace(low + skin.thickness, high - skin.thickness / 3, 60)
            cuts = shapely.linestrings(lattice(across, np.array([-1.0, 1.0])))
            thinnest = min(
                thinnest,
                (float(shapely.length(shapely.intersection(cuts, section)).min()), plank.name),
            )
            points = shapely.get_coordinates(section)
            edge, depth = points[np.argmax(points.sum(axis=1))]
            corners.append(bend(plank.bent, np.array([[along, edge]]), depth)[0])
    cure = "Give more planks.strakes or planks.bilge."
    short = max(LEAST_LEFT * skin.thickness - thinnest[0], 0.0)
    depths = (
        -nearest_points(belts, np.reshape(middles, (-1, 3)) * turn).distances
        if middles
        else np.zeros(1)
    )
    flat, deepest = max(float(depths.max()), 0.0), DEEPEST_FLAT * skin.thickness
    return [
        Check(
            "Laps bevelled past two thirds of the plank, by",
            short,
            0,
            skin.fit,
            "length",
            f"{thinnest[1]} turns too sharply from its neighbour. {cure}" * (short > skin.fit),
        ),
        Check(
            "Flat planks inside her lines, by", flat, 0, deepest, "length", cure * (flat > deepest)
        ),
        check_deduction(
            "Planks' upper edges, inside the outer skin",
            belts,
            skin.thickness,
            np.reshape(corners, (-1, 3)) * turn,
        ),
    ]


def _sections(flat: Mesh, skin: Skin) -> Iterator[tuple[float, Polygon]]:
    """Across a plank that has been taken flat, wherever it is wider than its two laps."""
    start, stop = np.sort(flat.vertices[:, 0])[[0, -1]] + np.array([1, -1]) * skin.gain
    for along in np.linspace(start, stop, CUTS).tolist() if start < stop else ():
        section = largest(section_at(flat, 0, along))
        if section.bounds[2] - section.bounds[0] > 2 * skin.lap:
            yield along, section


def check_butts(planks: Sequence[Part], frames: Floats) -> Check:
    """Nevins's shift, from where the solids of each strake meet among the `frames`, which are x."""
    butts = []
    for number, (_, strake) in enumerate(groupby(planks, lambda p: p.name.partition(".")[0])):
        spans = ((part.mesh.vertices[:, 0], part.name) for part in strake if part.mesh is not None)
        for (_, stop, name), (start, _, _) in pairwise(
            sorted((x.min(), x.max(), n) for x, n in spans)
        ):
            if start <= stop:
                butts.append((number, int(np.searchsorted(frames, (start + stop) / 2)), name))
    close = [
        f"{first[2]} and {second[2]}"
        for first, second in combinations(butts, 2)
        if 0 < (apart := second[0] - first[0]) <= CLEAR_PLANKS
        and abs(first[1] - second[1]) < (SPACES_APART if apart == 1 else 1)
    ]
    advice = f"Those of {', '.join(close[:5])} (planks.board)." if close else ""
    return Check("Joints in the planking that are not shifted", len(close), 0, 0, advice=advice)
