"""Grow a hull's skin outward by the thickness of its planking.

Each point moves along the true normal. At an edge it must also stay true to whatever is
across that edge, so chines, transoms and stems come out mitred, as planking does.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from loftsman.core.arrays import Floats, unit_vectors
from loftsman.geometry.closing import HAIRLINE, separate_lands
from loftsman.geometry.nearest import nearest_points
from loftsman.geometry.patch import Patch, greville, subcurve

ABEAM = np.array([0.0, 1.0, 0.0])
LONGEST_MITRE = 4.5  # thicknesses; a finer entry is left blunt, not drawn out to a spike


def grow_skin(
    strakes: Sequence[Patch], keel: Patch | None, thickness: float, narrow: float
) -> tuple[list[Patch], Patch | None]:
    """The sides of the planked hull. A land narrower than `narrow` is a stem or keel.

    The planking runs into those at their own siding; wider bottoms and ends are planked too.
    """
    # The mitres change quickly near an edge, where the inner skin may have needed few knots.
    along = _near_edges(strakes[0].u_breaks, 1 / 256)
    strakes = [strake.refined(along, _near_edges(strake.v_breaks, 1 / 16)) for strake in strakes]
    u = greville(strakes[0].u_knots)
    points = [s.grid(u, greville(s.v_knots)) for s in strakes]
    normals = [s.normals(u[:, None], greville(s.v_knots)) for s in strakes]
    # Each point's move m obeys rows of (direction, distance): m . direction = distance.
    rules = [np.zeros((*normal.shape[:2], 3, 4)) for normal in normals]
    for index, (rule, normal) in enumerate(zip(rules, normals, strict=True)):
        rule[:, :, 0] = _rule(normal, 1)
        if index > 0:
            rule[:, 0, 1] = _rule(normals[index - 1][:, -1], 1)
        if index + 1 < len(strakes):
            rule[:, -1, 1] = _rule(normals[index + 1][:, 0], 1)
        for end, outward in ((0, -1), (-1, 1)):
            rise = points[-1][end, -1] - points[0][end, 0]
            wide = max(p[end, :, 1].max() for p in points) > narrow and rise[2] > 0
            rule[end, :, 2] = _rule(_square_to(outward * rise), 1) if wide else _rule(ABEAM, 0)
    rabbet, sheer = strakes[0].edge("lower"), strakes[-1].edge("upper")
    flat = keel is None and rabbet.c[:, 1].max() > narrow
    rules[0][:, 0, 1] = _rule(_square_to(rabbet(u, 1)), 1) if flat else _rule(ABEAM, 0)
    rules[-1][:, -1, 1] = _rule(_square_to(sheer(u, 1)), 0)

    grown: list[Patch] = []
    for strake, point, normal, rule in zip(strakes, points, normals, rules, strict=True):
        moves = thickness * _eased(_obeying(rule), normal, u, greville(strake.v_knots), point)
        # Sliding along a curved skin leaves it: bring each inner point back to the thickness.
        inner = (point + moves)[1:-1, 1:-1]
        feet = nearest_points([strake], inner.reshape(-1, 3))
        short = thickness - ((inner.reshape(-1, 3) - feet.points) * feet.normals).sum(axis=1)
        moves[1:-1, 1:-1] += (short[:, None] * feet.normals).reshape(inner.shape)
        poles = strake.passing(point + moves).poles
        poles[..., 1] = np.maximum(poles[..., 1], 0.0)  # a fine head must not cross its twin
        if grown:
            poles[:, 0] = grown[-1].poles[:, -1]
        for end in (0, -1):
            if np.ptp(strake.poles[end], axis=0).max() < 1e-12:
                poles[end] = poles[end, 0 if grown else -1]
        grown.append(replace(strake, poles=poles))
    length = float(np.ptp(sheer.c[:, 0]))
    separate_lands([strake.poles for strake in grown], HAIRLINE * length, keeled=keel is not None)
    return grown, None if keel is None else _rehung(keel.refined(along, u[:0]), grown[0])


def _near_edges(breaks: Floats, finest: float) -> Floats:
    steps = np.geomspace(finest, 0.25, round(np.log2(0.25 / finest)) + 1).round(12)
    wanted = np.concatenate([steps, [0.375, 0.625], 1 - steps, [3 / 16, 3 / 32, 13 / 16, 29 / 32]])
    return np.asarray(wanted[np.abs(wanted[:, None] - breaks).min(axis=1) > finest / 2])


def _rule(directions: Floats, distance: float) -> Floats:
    return np.concatenate([directions, np.full((*directions.shape[:-1], 1), distance)], axis=-1)


def _square_to(tangents: Floats) -> Floats:
    """Unit vectors in the centre plane, square to these: downward for one that runs up x.

    Shape (..., 3).
    """
    square = np.cross(ABEAM, tangents)
    return np.asarray(square / np.maximum(np.linalg.norm(square, axis=-1, keepdims=True), 1e-30))


def _obeying(rules: Floats) -> Floats:
    """The shortest move that obeys each point's rules, for a thickness of one.

    This is the pseudo-inverse's solution. From rules (u, v, 3, 4) to moves (u, v, 3).
    """
    moves = (np.linalg.pinv(rules[..., :3], rcond=1e-4) @ rules[..., 3:])[..., 0]
    normals = rules[..., 0, :3]
    slides = moves - normals * (moves * normals).sum(axis=-1, keepdims=True)
    lengths = np.maximum(np.linalg.norm(slides, axis=-1, keepdims=True), 1e-30)
    return np.asarray(normals + slides * np.minimum(1, LONGEST_MITRE / lengths))


def _eased(moves: Floats, normals: Floats, u: Floats, v: Floats, points: Floats) -> Floats:
    """Let the inside of a patch slide along with its mitred edges, so that it does not pucker.

    `moves`, `normals` and `points` have shape (u, v, 3).
    """
    for end in (0, -1):
        if np.ptp(points[end], axis=0).max() < 1e-12:
            moves[end] = moves[end, -1]
            # The upper edge slides along itself with the head, or it would double back to meet
            # that.
            tangents = unit_vectors(np.gradient(points[:, -1], u, axis=0))
            beside = 1 if end == 0 else -2
            slid = (moves[end, -1] - moves[beside, -1]) @ tangents[beside]
            moves[1:-1, -1] += (slid * (u if end else 1 - u)[:, None] ** 4 * tangents)[1:-1]
    slide = moves - normals
    along, around = np.array([1 - u, u]).T ** 4, np.array([1 - v, v]).T ** 2
    blend = np.einsum("je,iek->ijk", around, slide[:, [0, -1]])
    blend += np.einsum("ie,ejk->ijk", along, (slide - blend)[[0, -1]])
    blend -= normals * (blend * normals).sum(axis=-1, keepdims=True)
    moves[1:-1, 1:-1] = (normals + blend)[1:-1, 1:-1]
    return moves


def _rehung(keel: Patch, garboard: Patch) -> Patch:
    """The keel hung from the new rabbet. Its bottom moves only where it would be swallowed."""
    top = subcurve(garboard.edge("lower"), *keel.u_knots[[0, -1]]).c
    moves = top - keel.poles[:, -1]
    depths = np.linalg.norm(keel.poles[:, -1] - keel.poles[:, 0], axis=1)
    follows = np.clip(1 - depths / np.maximum(4 * np.linalg.norm(moves, axis=1), 1e-30), 0, 1)
    v = greville(keel.v_knots)
    poles = keel.poles + (v + np.outer(follows, 1 - v))[..., None] * moves[:, None]
    return replace(keel, poles=poles)
