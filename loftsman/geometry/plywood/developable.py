"""Reshape a chine hull to the surface that plywood will really give her."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from loftsman.geometry.closing import EndFace, close_hull, crowns_of, end_surface
from loftsman.geometry.hull import Hull
from loftsman.geometry.nearest import nearest_points
from loftsman.geometry.patch import Patch, greville, spaced_among
from loftsman.geometry.plywood.flattening import relax_sheet
from loftsman.geometry.plywood.rulings import Rulings, true_rulings

ROUND = 0.08  # a strake that bulges by more than this share of its width is no flat panel
TRUE = np.radians(1)  # rulings that twist by no more than this strain the ply by 0.004 %
SAME = 1e-5  # of the length
SHARES = np.linspace(0, 1, 61)


@dataclass(frozen=True, eq=False)
class Developable:
    """`departures` say how far each strake has moved from the table's shape, at the most."""

    hull: Hull
    departures: tuple[float, ...]


def is_round(strake: Patch) -> bool:
    foot, middle, head = np.moveaxis(strake.grid(SHARES, [0.0, 0.5, 1.0]), 1, 0)
    widths = np.linalg.norm(head - foot, axis=1)
    bulges = np.linalg.norm(np.cross(head - foot, middle - foot), axis=1) / np.maximum(
        widths, 1e-30
    )
    return bool(bulges.max() > ROUND * widths.max())


def developable(hull: Hull, thickness: float) -> Developable:
    """Chines, sheer and stems stay where they are. Between them the sections bulge.

    Each strake is laid on its true rulings. Where those twist, or cannot meet the stem as it is
    drawn, ply of this thickness is then sprung into place. A round strake is left as it is.
    """
    along = spaced_among(hull.strakes[0].u_breaks, 24)
    faces = end_surface(hull, 0), end_surface(hull, 1)
    strakes, departures = [], []
    for strake in hull.strakes:
        shaped = strake.refined(along, along[:0])
        rulings = None if is_round(strake) else true_rulings(strake)
        if rulings is not None:
            across = spaced_among(strake.v_breaks, 5)
            laid, forced = _laid_on(strake.refined(along, across), rulings, faces)
            if rulings.twist > TRUE or forced > SAME * hull.length:
                laid = relax_sheet(laid, thickness)
            shaped = laid if _departure(strake, laid) > SAME * hull.length else shaped
        strakes.append(shaped)
        departures.append(_departure(strake, shaped))
    if max(departures) < SAME * hull.length:
        return Developable(hull, tuple(departures))
    keel = None if hull.keel is None else hull.keel.refined(along, along[:0])
    closed = close_hull(strakes, keel, crowns_of(hull))
    reshaped = replace(hull, strakes=closed.strakes, keel=closed.keel, closures=closed.closures)
    return Developable(reshaped, tuple(departures))


def _departure(strake: Patch, surface: Patch) -> float:
    points = strake.grid(SHARES, SHARES[10:-1:10]).reshape(-1, 3)
    feet = nearest_points([surface], points)
    return float(np.abs(((points - feet.points) * feet.normals).sum(axis=1)).max())


def _laid_on(
    strake: Patch, rulings: Rulings, faces: Sequence[EndFace | None]
) -> tuple[Patch, float]:
    """The strake moved onto the rulings, and how far it had to be forced back to meet a stem."""
    u, v = greville(strake.u_knots), greville(strake.v_knots)
    points, normals = strake.grid(u, v), strake.normal_grid(u, v)
    flat = points.reshape(-1, 3)
    feet = nearest_points([rulings.surface], flat)
    facing = np.maximum((feet.normals * normals.reshape(-1, 3)).sum(axis=1), 0.5)
    gaps = (((feet.points - flat) * feet.normals).sum(axis=1) / facing).reshape(len(u), -1)
    gaps[:, [0, -1]] = 0.0
    nearness = np.clip(1 - 4 * np.abs(u[:, None] - [0, 1]), 0, 1) ** 3
    forced, kept = 0.0, [face is None or rulings.twist > TRUE for face in faces]
    for end in np.flatnonzero(kept).tolist():
        forced = max(forced, float(np.abs(gaps[-end]).max()))
        gaps -= np.outer(nearness[:, end], gaps[-end])
    points = points + gaps[..., None] * normals
    for end, face in enumerate(faces):
        if face is not None and not kept[end]:  # slide along the panel, back onto the transom
            ahead = strake.grid(u[[-end]], v, du=1)[0]
            short = (face.x(points[-end]) - points[-end, :, 0]) / (ahead @ [1, 0, -face.rake])
            slide = face.onto(points[-end] + short[:, None] * ahead) - points[-end]
            points += (
                nearness[:, end, None, None] * slide * np.isin(v, [0, 1], invert=True)[:, None]
            )
    poles = strake.passing(points).poles
    poles[:, [0, -1]] = strake.poles[:, [0, -1]]
    poles[-np.flatnonzero(kept)] = strake.poles[-np.flatnonzero(kept)]
    return replace(strake, poles=poles), forced
