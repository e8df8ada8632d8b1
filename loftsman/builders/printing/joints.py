"""Flanges to glue the segments by, and the pin holes that register them."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
import shapely
from manifold3d import Manifold, OpType
from scipy.sparse.csgraph import connected_components

from loftsman.builders.printing.bed import ROUNDING
from loftsman.builders.printing.blocks import block, prism
from loftsman.builders.printing.layout import SegmentJoint
from loftsman.core.arrays import Floats
from loftsman.geometry.meshes.mesh import Mesh
from loftsman.geometry.meshes.slices import section_at

DEPTHS = (4.0, 2.5, 1.5, 1.0)  # of a hole each side of its joint, in diameters: best first
LIP = 0.6  # of a hole's diameter: the least that is left between it and a flange's edge
RAMP = 0.8  # a flange's rise over its run: stretching steepens it to 45 degrees at the bilge
MOST_PINS = 4  # to a joint
LEAST_SPACING = 3.0  # between holes, in diameters


@dataclass(frozen=True, eq=False)
class Hole:
    """One bore through a joint, which so lines up in both segments. `depth` is each way."""

    axis: int
    centre: Floats
    diameter: float
    depth: float

    @property
    def bore(self) -> Manifold:
        # The flats, not the corners, must clear the pin.
        radius = self.diameter / 2 / np.cos(np.pi / 24)
        disc = shapely.Point(np.delete(self.centre, self.axis)).buffer(radius, quad_segs=6)
        return prism(disc, self.axis, self.centre[self.axis] + np.array([-1, 1]) * self.depth)


def flanges(
    hollow: Manifold, mesh: Mesh, joints: Sequence[SegmentJoint], width: float, land: float
) -> Manifold:
    """What to take from a hollow (whose mesh is given) to leave a flange at each joint.

    A flange stands `width` in from the wall. It is `land` thick each side of the joint at its
    edge, and slopes back to the wall, so it prints either way up without support.
    """
    planes: defaultdict[tuple[int, float], list[Floats]] = defaultdict(list)
    for joint in joints:
        planes[joint.axis, joint.level].append(joint.bounds)
    slope = 2 * width  # further than the wall, which may itself be falling away
    found = []
    for (axis, level), patches in planes.items():
        run = np.full(3, land / 2)  # a flange that ends at another joint is buried in its flange
        run[axis] = land + 0.95 * slope
        slabs = union([block(bounds + np.array([-run, run]), hollow) for bounds in patches])
        levels = level + np.array([-land - slope, -land, land, land + slope])
        opening = section_at(mesh, axis, level).buffer(-width).simplify(width / 100)
        throats = [
            prism(shape, axis, levels, RAMP * np.array([slope, 0, 0, slope]))
            for shape in shapely.get_parts(opening)
            if shape.area > width**2
        ]
        found.append(slabs - union(throats))
    return union(found)


def pin_holes(
    solid: Mesh, body: Mesh, joints: Sequence[SegmentJoint], diameter: float, cover: float
) -> list[Hole]:
    """For each place where segments of the body meet, holes as far apart as there is room for.

    Every hole keeps `cover` inside the outside of the solid, in every direction.
    """

    @cache
    def face(axis: int, level: float) -> shapely.Geometry:
        return section_at(body, axis, level)

    @cache
    def buried(axis: int, level: float, depth: float) -> shapely.Geometry:
        # The cover is rounded over each end of the hole; the tenth is for what lies between steps.
        angles = np.linspace(0, np.pi / 2, 4)
        along, across = depth + 1.1 * cover * np.sin(angles), 1.1 * cover * np.cos(angles)
        steps = zip([0, *along, *-along], [across[0], *across, *across], strict=True)
        return shapely.intersection_all(
            [
                section_at(solid, axis, level + step).buffer(-spare - 0.51 * diameter)
                for step, spare in steps
            ]
        )

    found = []
    for joint in joints:
        window = np.delete(joint.bounds, joint.axis, axis=1)
        contact = _within(face(joint.axis, joint.level), window)
        for patch in (part for part in shapely.get_parts(contact) if part.area > 0):
            seat = patch.buffer(-(0.5 + LIP) * diameter)
            best: list[Hole] = []
            for depth in diameter * np.array(DEPTHS):
                # Clear of the holes that come in from the joints to either side.
                inset = np.array([[1], [-1]]) * (max(DEPTHS) + 1) * diameter
                room = _within(seat & buried(joint.axis, joint.level, depth), window + inset)
                centres = np.insert(_spread(room, diameter), joint.axis, joint.level, axis=1)
                if len(centres) > len(best):
                    best = [Hole(joint.axis, centre, diameter, depth) for centre in centres]
                if len(best) >= 2:
                    break
            found += best
    return found


def unregistered(segments: Sequence[Mesh], holes: Sequence[Hole]) -> list[int]:
    """The segments that no chain of joints, with two pins in each, fixes to most of the others."""
    centres = np.reshape([hole.centre for hole in holes], (-1, 3))
    drilled = np.array(
        [
            ((centres > low - ROUNDING) & (centres < high + ROUNDING)).all(axis=1)
            for low, high in ((m.vertices.min(axis=0), m.vertices.max(axis=0)) for m in segments)
        ],
        int,
    )
    _, groups = connected_components(drilled @ drilled.T >= 2, directed=False)
    return [int(index) for index in np.flatnonzero(groups != np.bincount(groups).argmax())]


def union(bodies: Sequence[Manifold]) -> Manifold:
    return Manifold.batch_boolean(list(bodies), OpType.Add)


def _within(region: shapely.Geometry, window: Floats) -> shapely.Geometry:
    if region.is_empty:
        return region
    bounds = np.reshape(region.bounds, (2, 2))
    low, high = np.maximum(window[0], bounds[0]), np.minimum(window[1], bounds[1])
    return region & shapely.box(*low, *high) if (low < high).all() else shapely.Polygon()


def _spread(room: shapely.Geometry, diameter: float) -> Floats:
    """Points on the edge of a region, each as far as can be from those before it.

    This is farthest-point sampling (Gonzalez, 1985). Shape (n, 2).
    """
    if room.area == 0:
        return np.empty((0, 2))
    points = shapely.get_coordinates(room.segmentize(diameter))
    chosen = [np.linalg.norm(points - points.mean(axis=0), axis=1).argmax()]
    gaps = np.linalg.norm(points - points[chosen[0]], axis=1)
    # A further pin close to another registers nothing more.
    least = max(LEAST_SPACING * diameter, gaps.max() / 3)
    while len(chosen) < MOST_PINS and gaps.max() >= least:
        chosen.append(gaps.argmax())
        gaps = np.minimum(gaps, np.linalg.norm(points - points[chosen[-1]], axis=1))
    return np.asarray(points[chosen])
