"""A shaded picture of closed meshes, drawn with a depth buffer: no OpenGL and no display.

It is a scan-line z-buffer (Catmull, 1974) with normals interpolated across each face (Phong, 1975),
supersampled. `screen` is each face's corners in pixels, with their depths: (face, 3, 3).
"""

from collections.abc import Sequence
from itertools import cycle, islice
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageColor
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from loftsman.core.arrays import Bools, Floats, Ints, unit_vectors
from loftsman.geometry.meshes.mesh import Mesh
from loftsman.offsets.model import Bow

WOODS = ("#e6d3ae", "#b98a5a")
ANTIFOULING = "#b5493a"
CREASE = np.radians(13)  # faces that meet at more than this are not shaded as one surface
SAMPLES = 2  # to a pixel, each way
MARGIN = 0.04
# Directions from the viewer's seat (right, up, towards), with their strengths.
LAMPS = (((-0.45, 0.6, 0.66), 0.62), ((0.5, -0.45, 0.74), 0.3))
AMBIENT, GLOSS, OUTLINE = 0.27, 0.14, 0.45
FAR = 1e9
STEP = 4  # samples: the least jump in depth that is outlined
Singles = NDArray[np.float32]


def render(
    meshes: Sequence[Mesh],
    path: Path,
    *,
    azimuth: float = -125.0,
    elevation: float = 15.0,
    size: tuple[int, int] = (1400, 700),
    colours: Sequence[str] = WOODS,
    waterline: float | None = None,
) -> None:
    """Write a PNG of the meshes, without perspective, as large as fits in `size` pixels.

    The eye lies `azimuth` degrees round from +x towards +y and `elevation` degrees up:
    (-90, 0) is the profile with x to the right. The meshes take the `colours` by turns,
    and whatever lies below `waterline` is painted as a boat's bottom.
    """
    width, height = SAMPLES * size[0], SAMPLES * size[1]
    axes = _view_axes(azimuth, elevation)
    corners = np.concatenate([mesh.vertices[mesh.faces] for mesh in meshes])
    normals = np.concatenate([_corner_normals(mesh) for mesh in meshes]) @ axes.T
    owners = np.repeat(np.arange(len(meshes)), [len(mesh.faces) for mesh in meshes])
    screen = _fitted(corners @ axes.T, width, height)

    facing = np.flatnonzero(_twice_area(screen) > 1e-9)
    screen = screen[facing]
    pixels, faces, depths = _nearest_faces(screen, width, height)
    rows, columns = np.divmod(pixels, width)
    wanted = np.concatenate([normals[facing], corners[facing, :, 2:]], axis=2)
    across, up = (columns + 0.5).astype(np.float32), (rows + 0.5).astype(np.float32)
    *normal, z = (
        level[faces] + by_x[faces] * across + by_y[faces] * up
        for level, by_x, by_y in _ramps(screen, wanted).astype(np.float32)
    )

    paints = [*islice(cycle(colours), len(meshes)), ANTIFOULING]
    palette = np.array([ImageColor.getrgb(paint)[:3] for paint in paints], np.float32)
    coats = owners[facing][faces]
    if waterline is not None:
        coats[z < waterline] = len(meshes)
    light, shine = _lighting(np.array(normal))
    light[_on_outlines(depths, pixels, width)] *= OUTLINE
    canvas = np.full((3, height * width), 255, np.uint8)
    for channel, paint in zip(canvas, palette.T, strict=True):
        channel[pixels] = np.minimum(paint[coats] * light + 255 * shine, 255)
    bands = [Image.fromarray(channel.reshape(height, width)[::-1]) for channel in canvas]
    Image.merge("RGB", [band.reduce(SAMPLES) for band in bands]).save(path, "PNG")


def off_the_bow(bow: Bow) -> float:
    """The azimuth from which her bow is nearest and her side is well seen."""
    return -125.0 if bow == "low-x" else -55.0


def _view_axes(azimuth: float, elevation: float) -> Floats:
    """Right, up and towards the eye, as rows. Shape (3, 3)."""
    turn, tilt = np.radians([azimuth, elevation])
    towards = np.array([np.cos(turn) * np.cos(tilt), np.sin(turn) * np.cos(tilt), np.sin(tilt)])
    right = np.array([-np.sin(turn), np.cos(turn), 0.0])
    return np.array([right, np.cross(towards, right), towards])


def _fitted(corners: Floats, width: int, height: int) -> Floats:
    low, high = np.array([(axis.min(), axis.max()) for axis in corners.reshape(-1, 3).T]).T
    scale = (1 - 2 * MARGIN) / max((high - low)[:2] / (width, height))
    return np.asarray((corners - (low + high) / 2) * scale + (width / 2, height / 2, 0))


def _twice_area(screen: Floats) -> Floats:
    first, second = screen[:, 1] - screen[:, 0], screen[:, 2] - screen[:, 0]
    return np.asarray(first[:, 0] * second[:, 1] - first[:, 1] * second[:, 0])


def _corner_normals(mesh: Mesh) -> Floats:
    """A normal for each corner of each face: the mean of those not parted from it by a crease.

    The mean is weighted by angle (Thürmer and Wüthrich, 1998). Shape (face, 3, 3).
    """
    corners = mesh.vertices[mesh.faces]
    ahead = unit_vectors(np.roll(corners, -1, axis=1) - corners)
    normals = unit_vectors(np.cross(ahead[:, 0], ahead[:, 1]))
    angles = np.arccos(np.clip(-(ahead * np.roll(ahead, 1, axis=1)).sum(axis=-1), -1, 1))

    # Corner i starts edge i. Its twin runs the other way, and so ends at the same vertex.
    index = np.arange(mesh.faces.size)
    following = np.roll(index.reshape(-1, 3), -1, axis=1).ravel()
    starts = mesh.faces.ravel()
    stops, count = starts[following], len(mesh.vertices)
    _, edges, twins = np.intersect1d(
        starts * count + stops, stops * count + starts, return_indices=True
    )
    smooth = (normals[edges // 3] * normals[twins // 3]).sum(axis=-1) > np.cos(CREASE)
    links = (edges[smooth], following[twins[smooth]])
    _, fans = connected_components(
        coo_array((np.ones(smooth.sum()), links), shape=(len(index),) * 2), directed=False
    )
    weighted = (angles[..., None] * normals[:, None]).reshape(-1, 3)
    means = np.column_stack([np.bincount(fans, column) for column in weighted.T]).astype(float)
    return np.asarray(unit_vectors(means)[fans].reshape(-1, 3, 3))


def _ramps(screen: Floats, values: Floats) -> Floats:
    """Values (face, corner, k) as level + by_x * x + by_y * y: shape (k, 3, face)."""
    (x1, x2), (y1, y2) = (screen[:, 1:, :2] - screen[:, :1, :2]).T
    first, second = (values[:, 1:] - values[:, :1]).transpose(1, 2, 0)
    area = _twice_area(screen)
    by_x, by_y = (first * y2 - second * y1) / area, (second * x1 - first * x2) / area
    level = values[:, 0].T - by_x * screen[:, 0, 0] - by_y * screen[:, 0, 1]
    return np.stack([level, by_x, by_y], axis=1)


def _nearest_faces(screen: Floats, width: int, height: int) -> tuple[Ints, Ints, Singles]:
    """The pixels that the triangles cover, the nearest triangle at each, and all the depths."""
    by_height = np.take_along_axis(screen, np.argsort(screen[..., 1])[..., None], axis=1)
    faces, rows = _centres_between(by_height[:, 0, 1], by_height[:, 2, 1])
    (foot, middle, head), y = by_height[faces].transpose(1, 2, 0), rows + 0.5

    def crossing(start: Floats, stop: Floats) -> Floats:
        return np.asarray(start[0] + (y - start[1]) / (stop[1] - start[1]) * (stop[0] - start[0]))

    lower = y < middle[1]
    long = crossing(foot, head)
    short = crossing(np.where(lower, foot, middle), np.where(lower, middle, head))
    runs, columns = _centres_between(np.minimum(long, short), np.maximum(long, short))

    level, by_x, by_y = _ramps(screen, screen[..., 2:])[0][:, faces]
    depths = (level + by_y * y + by_x / 2)[runs] + by_x[runs] * columns
    depths = depths.astype(np.float32)
    pixels = (rows * width)[runs] + columns
    nearest = np.full(width * height, -FAR, np.float32)
    np.maximum.at(nearest, pixels, depths)
    seen = depths == nearest[pixels]
    return pixels[seen], faces[runs[seen]], nearest


def _on_outlines(depths: Singles, pixels: Ints, width: int) -> Bools:
    """Where one surface stands in front of another, which may be shaded just like it."""
    ahead = 2 * depths[pixels]
    across, up = (ahead - depths[pixels - step] - depths[pixels + step] for step in (1, width))
    jumps = np.maximum(across, up)
    return np.asarray((jumps > STEP) & (jumps < FAR / 2))  # the background needs no line


def _centres_between(starts: Floats, stops: Floats) -> tuple[Ints, Ints]:
    """Every pixel whose centre lies in one of these ranges: the range's index, and the pixel's."""
    first, last = (np.ceil(edge - 0.5).astype(np.intp) for edge in (starts, stops))
    counts = last - first
    ranges = np.repeat(np.arange(len(counts)), counts)
    return ranges, np.arange(len(ranges)) + (last - np.cumsum(counts))[ranges]


def _lighting(normals: Singles) -> tuple[Singles, Singles]:
    """Diffuse light and highlight, for normals of shape (3, n)."""
    normals = normals / np.maximum(np.sqrt((normals * normals).sum(axis=0)), 1e-6)
    directions, strengths = (np.array(part, np.float32) for part in zip(*LAMPS, strict=True))
    # The light wraps round, since the edge of a shadow would look like a flaw in the hull.
    light = AMBIENT + strengths @ ((1 + directions @ normals) / 2) ** 2
    halfway = unit_vectors(np.add(LAMPS[0][0], (0, 0, 1))).astype(np.float32)
    return light, GLOSS * np.exp(40 * (halfway @ normals - 1))
