"""Where two solids touch, and how far one runs into another."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
from manifold3d import Manifold
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from loftsman.core.arrays import Floats, norms, unit_vectors
from loftsman.geometry.meshes.booleans import as_manifold, raw_mesh
from loftsman.geometry.meshes.mesh import Mesh
from loftsman.geometry.meshes.slices import free_edges

RIDGE = 0.003  # keeps a feather edge from being moved far, as its faces' planes would have it
SLICES = 80
_BALL = unit_vectors(np.array([way for way in product((-1.0, 0.0, 1.0), repeat=3) if any(way)]))


@dataclass(frozen=True, eq=False)
class Contact:
    """The part of one solid's surface that another lies on, and its mean `width`."""

    surface: Mesh
    area: float
    width: float

    @property
    def length(self) -> float:
        return self.area / self.width if self.width else 0.0


def grown(mesh: Mesh, distance: float) -> Manifold:
    """The solid with every face moved out by a distance that is small beside its features.

    Each vertex goes where the planes of its faces, weighted by their angles, best agree.
    """
    corners = mesh.vertices[mesh.faces]
    edges = np.roll(corners, -1, axis=1) - corners
    normals, ahead = np.cross(edges[:, 0], edges[:, 1]), unit_vectors(edges)
    angles = np.arccos(np.clip(-(ahead * np.roll(ahead, 1, axis=1)).sum(axis=-1), -1, 1))
    # A sliver's normal is only rounding.
    heights = norms(normals) / np.maximum(norms(edges).max(axis=1), 1e-300)
    weights = (angles * np.minimum(heights / abs(distance) * 10, 1)[:, None] ** 2).ravel()
    normals = np.repeat(unit_vectors(normals), 3, axis=0)
    gather = coo_array(
        (weights, (mesh.faces.ravel(), np.arange(len(weights)))), (len(mesh.vertices), len(weights))
    )
    planes = (gather @ (normals[:, :, None] * normals[:, None]).reshape(-1, 9)).reshape(-1, 3, 3)
    ridge = (RIDGE * np.trace(planes, axis1=1, axis2=2) + 1e-12)[:, None, None] * np.eye(3)
    steps = np.linalg.solve(planes + ridge, (gather @ normals)[..., None])[..., 0]
    return as_manifold(Mesh(mesh.vertices + distance * steps, mesh.faces))


def are_near(first: Manifold, second: Manifold, reach: float = 0.0) -> bool:
    """Whether the boxes round them come within reach of each other."""
    ours, theirs = first.bounding_box(), second.bounding_box()
    return all(
        ours[n] <= theirs[n + 3] + reach and theirs[n] <= ours[n + 3] + reach for n in range(3)
    )


def near_pairs(meshes: Sequence[Mesh], reach: float) -> list[tuple[int, int]]:
    """Those that may come within reach of each other, each as its two indices in order.

    A long or curved part fills little of its box, so each is boxed slice by slice along x.
    """
    start, stop = np.sort(np.concatenate([mesh.vertices[:, 0] for mesh in meshes]))[[0, -1]]
    step = (stop - start + 2 * reach) / SLICES
    low, high = (
        np.full((len(meshes), SLICES + 1, 2), np.inf),
        np.full((len(meshes), SLICES + 1, 2), -np.inf),
    )
    for number, mesh in enumerate(meshes):
        corners = mesh.vertices[mesh.faces]
        least, most = corners.min(axis=1) - reach, corners.max(axis=1)
        first, last = (((x[:, 0] - start + reach) / step).astype(int) for x in (least, most))
        counts = last - first + 1
        faces = np.repeat(np.arange(len(counts)), counts)
        slices = first[faces] + np.arange(len(faces)) - (np.cumsum(counts) - counts)[faces]
        np.minimum.at(low[number], slices, least[faces, 1:])
        np.maximum.at(high[number], slices, most[faces, 1:])
    return [
        (number, number + 1 + int(other))
        for number in range(len(meshes))
        for other in np.flatnonzero(
            ((low[number] <= high[number + 1 :]) & (low[number + 1 :] <= high[number]))
            .all(axis=2)
            .any(axis=1)
        )
    ]


def surface_from(result: Manifold, source: Manifold) -> Mesh:
    """The faces of a boolean's result that came from `source`, which must be an original."""
    found = result.to_mesh64()
    starts = np.array(found.run_index, np.intp)
    owners = np.repeat(found.run_original_id, (starts[1:] - starts[:-1]) // 3)
    faces = np.array(found.tri_verts, np.intp).reshape(-1, 3)[owners == source.original_id()]
    return Mesh(np.array(found.vert_properties)[:, :3], faces)


def contact(reach: Manifold, host: Manifold) -> Contact:
    """What lies of an original `host`'s surface within `reach`, which is another solid, grown.

    Each patch of it is about as wide as the rectangle that has its area and perimeter.
    """
    surface = surface_from(reach ^ host, host)
    if not (area := float(surface.areas.sum())):
        return Contact(surface, 0.0, 0.0)
    points, faces = surface.vertices, surface.faces
    links = (faces.ravel(), np.roll(faces, 1, axis=1).ravel())
    count, patches = connected_components(
        coo_array((np.ones(faces.size), links), (len(points),) * 2), directed=False
    )
    start, stop = free_edges(faces).T
    areas = np.bincount(patches[faces[:, 0]], surface.areas, count)
    quarters = np.bincount(patches[start], norms(points[stop] - points[start]), count) / 4
    # The exact side, with sqrt(1 - squareness) eased: that root is too touchy near a square.
    squareness = np.minimum(areas / (quarters**2 + 1e-30), 1)
    widths = areas / (quarters + 1e-15) / (2 - squareness / 2 - squareness**2 / 2)
    widths = np.minimum(widths, np.sqrt(areas))
    return Contact(surface, area, float(widths @ areas / area))


def clash(first: Manifold, second: Manifold, depth: float) -> Floats | None:
    """A point where two solids overlap by more than `depth`, or None if there is none.

    It is the centre of a ball of that diameter which lies in both. Balls are tried behind each
    face of what the two share.
    """
    shared = first ^ second
    if shared.volume() < depth**3 / 2:
        return None
    mesh = raw_mesh(shared)
    a, b, c = mesh.vertices[mesh.faces.T]
    centres = (a + b + c) / 3 - 0.51 * depth * unit_vectors(np.cross(b - a, c - a))
    centres = centres[mesh.areas > (depth / 10) ** 2]
    for way in (np.zeros(3), *_BALL):
        if len(centres):
            centres = centres[np.array(shared.winding_number(centres + way * depth / 2)) != 0]
    return centres[len(centres) // 2] if len(centres) else None
