"""The solid between an outer surface and an inner one: a panel, or a plank."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from loftsman.core.arrays import Floats
from loftsman.geometry.closing import COINCIDENT
from loftsman.geometry.meshes.mesh import Mesh, grid_faces, weld
from loftsman.geometry.patch import Patch, subdivide

ACROSS = np.array([0.0, 0.0, 1.0, 1.0])
DIVISIONS = {1: 1, 2: 16}  # of each span, by its degree; a cubic has spans enough to need only 3


def inner_face(outer: Patch, thickness: float) -> Patch:
    """The inner face of a plate on one side of the boat. It stops at the centre plane."""
    inner = outer.offset(-thickness)
    poles = inner.poles.copy()
    poles[..., 1] = np.maximum(poles[..., 1], 0.0)
    for end in (0, -1):
        if not np.ptp(outer.poles[end], axis=0).max() > COINCIDENT * np.ptp(outer.poles):
            poles[end] = poles[end].mean(axis=0)
    return replace(inner, poles=poles)


def plate(outers: Sequence[Patch], inners: Sequence[Patch]) -> list[Patch]:
    """The faces of a plate. The outers are stacked in v, and each inner has its outer's knots."""
    faces = []
    for index, (outer, inner) in enumerate(zip(outers, inners, strict=True)):
        a, b = outer.poles, inner.poles
        flipped = inner.v_knots[0] + inner.v_knots[-1] - inner.v_knots[::-1]
        faces += [outer, replace(inner, v_knots=flipped, poles=b[:, ::-1])]
        rims = [
            replace(outer, u_knots=ACROSS, poles=np.stack(p))
            for p in ((b[0], a[0]), (a[-1], b[-1]))
        ]
        lengthwise = [(b[:, 0], a[:, 0])] * (index == 0) + [(a[:, -1], b[:, -1])] * (
            outer is outers[-1]
        )
        rims += [replace(outer, v_knots=ACROSS, poles=np.stack(p, axis=1)) for p in lengthwise]
        tiny = 10 * COINCIDENT * np.ptp(a)
        faces += [
            r for r in rims if min(np.ptp(r.poles, axis=axis).max() for axis in (0, 1)) > tiny
        ]
    return faces


def plate_mesh(faces: Sequence[Patch]) -> Mesh:
    pieces = []
    for face in faces:
        u, v = map(_samples, (face.u_breaks, face.v_breaks), face.degrees)
        points = face.grid(u, v)
        pieces.append(Mesh(points.reshape(-1, 3), grid_faces(points)))
    return weld(pieces, 10 * COINCIDENT * np.ptp(faces[0].poles))


def _samples(breaks: Floats, degree: int) -> Floats:
    return subdivide(breaks, DIVISIONS.get(degree, 3))
