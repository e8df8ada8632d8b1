"""What the moulds stand on, and the picture of them standing there."""

from collections.abc import Mapping, Sequence

import numpy as np
import shapely

from loftsman.builders.common.framing.faces import FrameFaces
from loftsman.builders.common.marking import label, ruled
from loftsman.builders.moulds.backbone import TEMPLATE
from loftsman.builders.moulds.sizes import MouldSizes
from loftsman.builders.part import Frame, Part, Scene
from loftsman.geometry.hull import Hull
from loftsman.geometry.meshes.blocks import bevelled
from loftsman.geometry.meshes.mesh import Mesh

_COLOURS = {"mould": "#e6d3ae", "strongback": "#8d9299", "building-board": "#8d9299"}
_TIMBER = "#a9713f"


def make_base(
    hull: Hull, moulds: Mapping[str, FrameFaces], stems: Sequence[Part], sizes: MouldSizes
) -> Part:
    """A building board, or the template of a strongback's face. Both faces of a mould are marked.

    A board runs on beneath the stems. A strongback lies between them, for them to be fixed to.
    """
    from loftsman.geometry.kernel.blocks import block_solid

    places = [face.x for faces in moulds.values() for face in faces.both]
    low, high = hull.bounds[:, 0] + np.array([-1, 1]) * sizes.foot
    if (beam := sizes.strongback) is None:
        name, level, depth = "Building board", sizes.datum, sizes.thickness
        half = max(faces.station.head for faces in moulds.values()) + sizes.foot
    else:
        name, level, depth = "Strongback", sizes.datum - beam.thickness, beam.thickness
        half = beam.width / 2
        for stem in stems:
            left, _, right, _ = shapely.clip_by_rect(stem.shape, low, level, high, np.inf).bounds
            low, high = (right, high) if left < min(places) else (low, left)
    shape = shapely.box(low, -half, high, half)
    # Its working face looks down the hull's z, so that is the side from which it is drawn.
    frame = Frame((0.0, 0.0, level + depth), (1.0, 0.0, 0.0), (0.0, -1.0, 0.0))
    block = bevelled(shape, shape, [], np.array([frame.origin, frame.x, frame.y, (0, 0, -depth)]))
    labels, height = [], min(half / 2, sizes.foot)
    for text, faces in moulds.items():
        # The name stands on the side of the station that the mould does not cover.
        ends = faces.station.x - faces.sense * height * np.array([0.2, 5])
        room = shapely.box(ends.min(), 0, ends.max(), half) & shape
        if room.area:
            labels.append(label(text.removeprefix("Mould "), room, height))
    return Part(
        name,
        name.lower().replace(" ", "-"),
        shape=shape,
        thickness=depth if beam is None else sizes.template,
        marks=ruled(shape, places, [0.0]),
        labels=tuple(labels),
        frame=frame,
        solid=block_solid(block),
        mesh=block.mesh(),
        material="" if beam is None else TEMPLATE,
        role="jig",
    )


def set_up(parts: Sequence[Part]) -> Scene:
    """Everything that has a solid, upside down as she is built."""
    meshes, colours = [], []
    for part in parts:
        if part.mesh is not None:
            vertices, faces = part.mesh.vertices, part.mesh.faces
            hands = [Mesh(vertices * [1, -1, -1], faces)]
            hands += [Mesh(vertices * [1, 1, -1], faces[:, ::-1])] * part.mirrored
            meshes += hands
            colours += [_COLOURS.get(part.kind, _TIMBER)] * len(hands)
    return Scene("Set-up", tuple(meshes), tuple(colours))
