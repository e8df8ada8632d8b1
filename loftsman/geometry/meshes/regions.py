"""A mesh divided into regions, each of which is one plane or one smooth surface.

Regions are parted at creases: first the sharp ones, and then, wherever no surface fits, fainter
ones. One that still does not fit is halved.
"""

from dataclasses import dataclass
from itertools import chain

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from loftsman.core.arrays import Floats, Ints, norms, unit_vectors
from loftsman.geometry.meshes.mesh import Mesh
from loftsman.geometry.patch import Patch
from loftsman.geometry.surface_fit import fit_surface

CREASES = np.radians([20, 6, 2])
STEEPEST = np.cos(np.radians(70))  # a face's normal, from that of its region
FLAT = 0.02  # of the tolerance: what a plane may miss by
SPANS = (1, 6, 24)  # along a surface, in the order tried
SAMPLES = 60  # along a region, at the least


@dataclass(frozen=True, eq=False)
class Region:
    """`axes` (3, 3) are two in its mean plane through `origin`, and the outward normal.

    A curved one has a `surface`, whose parameters are distances along those two. `misfit` is the
    furthest that its faces stray from that.
    """

    faces: Ints
    origin: Floats
    axes: Floats
    surface: Patch | None
    misfit: float


def twin_edges(mesh: Mesh) -> Ints:
    """For edge 3 f + k of a closed mesh, from corner k of face f, the one that runs back."""
    starts, stops = mesh.faces.ravel(), np.roll(mesh.faces, -1, axis=1).ravel()
    count = len(mesh.vertices)
    twins = np.empty(len(starts), np.intp)
    twins[np.argsort(starts * count + stops)] = np.argsort(stops * count + starts)
    return twins


def facets_of(mesh: Mesh) -> list[Region]:
    """Every face as a region of its own."""
    a, b, c = mesh.vertices[mesh.faces.T]
    along, normals = unit_vectors(b - a), unit_vectors(np.cross(b - a, c - a))
    axes = np.stack([along, np.cross(normals, along), normals], axis=1)
    return [Region(np.array([n]), a[n], axes[n], None, 0.0) for n in range(len(a))]


def regions_of(mesh: Mesh, tolerance: float, halved: list[Ints] | None = None) -> list[Region]:
    """Those of the whole mesh; or of some sets of its faces, each of which is first `halved`."""
    a, b, c = mesh.vertices[mesh.faces.T]
    areas = np.cross(b - a, c - a)
    normals, count = unit_vectors(areas), len(mesh.faces)
    first, second = np.arange(3 * count) // 3, twin_edges(mesh) // 3
    cosines = (normals[first] * normals[second]).sum(axis=1)

    def parted(faces: Ints, crease: float) -> list[Ints]:
        local = np.full(count, -1)
        local[faces] = np.arange(len(faces))
        edges = (3 * faces[:, None] + np.arange(3)).ravel()
        edges = edges[(local[second[edges]] >= 0) & (cosines[edges] >= np.cos(crease))]
        links = coo_array(
            (np.ones(len(edges)), (local[first[edges]], local[second[edges]])), (len(faces),) * 2
        )
        _, labels = connected_components(links, directed=False)
        order = np.argsort(labels, kind="stable")
        return np.split(faces[order], np.flatnonzero(np.diff(labels[order])) + 1)

    def in_halves(faces: Ints) -> list[Ints]:
        halves = _halves(faces, normals, (a + b + c) / 3)
        return [each for half in halves if len(half) for each in parted(half, np.pi)]

    whole = parted(np.arange(count), CREASES[0]) if halved is None else []
    waiting = [(faces, 1) for faces in (*whole, *chain(*map(in_halves, halved or ())))]
    found = []
    while waiting:
        faces, level = waiting.pop()
        if (region := _fitted(mesh, faces, areas[faces], tolerance)) is not None:
            found.append(region)
            continue
        pieces = [faces]
        while len(pieces) == 1 and level < len(CREASES):
            pieces, level = parted(faces, CREASES[level]), level + 1
        if len(pieces) == 1:
            pieces = in_halves(faces)
        waiting += [(piece, level) for piece in pieces]
    return found


def _halves(faces: Ints, normals: Floats, centres: Floats) -> list[Ints]:
    """Across its length; or, if it faces all ways, by the way that it faces."""
    is_round = norms(normals[faces].mean(axis=0)) < 0.8
    values = (normals if is_round else centres)[faces]
    values = values - values.mean(axis=0)
    order = np.argsort(values @ np.linalg.eigh(values.T @ values)[1][:, -1], kind="stable")
    return np.array_split(faces[order], 2)


def _fitted(mesh: Mesh, faces: Ints, areas: Floats, tolerance: float) -> Region | None:
    points = mesh.vertices[np.unique(mesh.faces[faces])]
    origin, normal = points.mean(axis=0), unit_vectors(areas.sum(axis=0))
    if norms(areas.sum(axis=0)) <= 1e-9 * norms(areas).sum():
        return None
    level = points - origin - np.outer((points - origin) @ normal, normal)
    along = np.linalg.eigh(level.T @ level)[1][:, -1]
    axes = np.array([along, np.cross(normal, along), normal])
    if (unit_vectors(areas) @ normal).min() < STEEPEST:
        return None
    height = float(np.abs((points - origin) @ normal).max())
    if len(faces) == 1 or height <= FLAT * tolerance:
        return Region(faces, origin, axes, None, height)

    sides = np.ptp(level @ axes[:2].T, axis=0)
    points = np.concatenate([points, _on_edges(mesh, faces, sides[0] / SAMPLES)])
    sites = (points - origin) @ axes[:2].T
    box = np.array([sites.min(axis=0), sites.max(axis=0)]) + np.array([[-1], [1]]) * (
        sides[0] / 100 + tolerance
    )
    for spans in SPANS:
        across = int(np.clip(np.ceil(spans * sides[1] / sides[0]), 1, 8))
        surface = fit_surface(sites, points, box, (spans, across))
        if (misfit := float(norms(surface.at(*sites.T) - points).max())) <= tolerance:
            return Region(faces, origin, axes, surface, misfit)
    return None


def _on_edges(mesh: Mesh, faces: Ints, spacing: float) -> Floats:
    """Points along the faces' edges, so that a surface cannot wander between vertices."""
    starts, stops = mesh.faces[faces].ravel(), np.roll(mesh.faces[faces], -1, axis=1).ravel()
    pairs = np.unique(np.sort(np.column_stack([starts, stops]), axis=1), axis=0)
    start, step = mesh.vertices[pairs[:, 0]], np.diff(mesh.vertices[pairs], axis=1)[:, 0]
    counts = 1 + (norms(step) / spacing).astype(np.intp)
    edges = np.repeat(np.arange(len(pairs)), counts)
    shares = (np.arange(len(edges)) - (np.cumsum(counts) - counts)[edges] + 1) / (counts[edges] + 1)
    return np.asarray(start[edges] + shares[:, None] * step[edges])
