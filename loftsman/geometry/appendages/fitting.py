"""Hang appendages from a hull. Each is sunk a little into what it hangs from, so the two join."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from loftsman.core.arrays import Floats
from loftsman.core.errors import InputError
from loftsman.core.units import Units
from loftsman.geometry.appendages.bodies import blade, bulb
from loftsman.geometry.appendages.settings import (
    APPENDAGES,
    BladeSettings,
    BulbSettings,
    RudderSettings,
)
from loftsman.geometry.closing import end_surface
from loftsman.geometry.hull import Appendage, Hull
from loftsman.geometry.meshes.booleans import as_manifold
from loftsman.geometry.meshes.mesh import Mesh
from loftsman.geometry.meshes.slices import section_at
from loftsman.geometry.meshes.triangulation import triangulate

# Where each usually has the middle of its root, as a share of the waterline from forward.
USUAL = {"fin": 0.54, "centreboard": 0.5}
BULB_CENTRE = 0.37  # of its length from the nose
SUNK = 0.004  # of the hull's length


def fit_appendages(
    hull: Hull, sections: Mapping[str, BladeSettings | BulbSettings], units: Units
) -> tuple[Hull, list[str]]:
    """The hull with an appendage for each of `sections`, by kind; and what was assumed."""
    if hull.waterline is None:
        raise ValueError("Appendages are hung from a hull that has a waterline.")
    # Work with the bow at low x, so that aft is always the way x grows.
    aft = 1.0 if hull.bow == "low-x" else -1.0
    mesh = triangulate(hull.mapped((aft, 1, 1)), hull.length / 10_000)
    bodies: dict[str, Hull] = {}
    notes = []
    for kind in (kind for kind in APPENDAGES if kind in sections):
        settings = sections[kind]
        at = None if settings.at is None else aft * settings.at
        if isinstance(settings, BulbSettings):
            bodies[kind], at = _hang_bulb(settings, at, bodies.get("fin"))
        elif isinstance(settings, RudderSettings) and settings.hung == "transom":
            bodies[kind] = _hang_astern(settings, hull.mapped((aft, 1, 1)), units)
            continue
        else:
            at = _usual(kind, settings, mesh, hull, bodies.get("skeg")) if at is None else at
            bodies[kind] = _hang_blade(kind, settings, at, mesh, hull.waterline, units)
        if settings.at is None:
            notes.append(f"The {kind} starts at x = {units.length(aft * at)} ({kind}.at).")
    appendages = tuple(
        Appendage(kind.capitalize(), kind, body.mapped((aft, 1, 1)), sections[kind].material)
        for kind, body in bodies.items()
    )
    return replace(hull, appendages=appendages), notes


def _usual(kind: str, settings: BladeSettings, mesh: Mesh, hull: Hull, skeg: Hull | None) -> float:
    forward, _, aft, _ = section_at(mesh, 2, hull.waterline or 0.0).bounds
    if kind in USUAL:
        return float(forward + USUAL[kind] * (aft - forward) - settings.root_chord / 2)
    lap = 0.02 * settings.root_chord
    if kind == "rudder" and skeg is not None:
        return float(skeg.strakes[0].poles[-1, :, 0].min() - lap)
    if kind == "rudder" and hull.keel is not None:
        heel = hull.keel.poles[-1 if hull.bow == "low-x" else 0, 0]
        if heel[2] < (hull.waterline or 0.0) - settings.draught / 2:  # on the sternpost
            return float((1 if hull.bow == "low-x" else -1) * heel[0] - lap)
    share = 0.92 if kind == "skeg" else 0.98
    return float(forward + share * (aft - forward) - settings.root_chord)


def _hang_blade(
    kind: str, settings: BladeSettings, at: float, mesh: Mesh, waterline: float, units: Units
) -> Hull:
    root_chord, tip_chord = settings.root_chord, settings.tip_chord or settings.root_chord
    thickness = settings.thickness or (settings.foil or 0.0) * root_chord
    along = at + root_chord * np.linspace(0, 1, 41)
    bottom, beside = _underside(mesh, 0.0, along), _underside(mesh, 0.55 * thickness, along)
    if np.isnan(beside).mean() > 0.5:
        raise InputError(f"{kind}.at: there is no hull over the {kind} there. Move it under her.")
    root, tip = float(np.nanmedian(bottom)), waterline - settings.draught
    if tip > root - 0.05 * root_chord:
        raise InputError(
            f"{kind}.draught: the hull itself draws {units.length(waterline - root)} there. "
            f"Give the {kind} more than that."
        )
    rake = root_chord - tip_chord
    if settings.sweep is not None:
        rake = (root - tip) * np.tan(np.radians(settings.sweep))
    foot, head = np.array([at + rake, tip_chord, tip]), np.array([at, root_chord, root])

    # Its edges run on up until the whole of its top is buried, wherever there is hull over it.
    top, sunk = head, SUNK * float(np.ptp(mesh.vertices[:, 0]))
    for _ in range(6):
        over = _underside(mesh, 0.55 * thickness, top[0] + top[1] * np.linspace(0, 1, 41))
        top = foot + (head - foot) * (np.nanmax(np.append(over, top[2] - sunk)) + sunk - tip) / (
            root - tip
        )
    if top[1] < 0.05 * root_chord:
        raise InputError(
            f"{kind}.root_chord: the {kind} narrows to nothing before it meets the hull."
        )
    body = blade(foot, top, settings.foil, thickness)
    if (as_manifold(triangulate(body, sunk / 10)) ^ as_manifold(mesh)).is_empty():
        raise InputError(f"{kind}.at: the {kind} does not touch the hull. Move it under her.")
    return body


def _hang_astern(settings: RudderSettings, hull: Hull, units: Units) -> Hull:
    """Its root is level with the foot of the transom, and just laps that."""
    if (face := end_surface(hull, 1)) is None:
        raise InputError('rudder.hung: she has no transom. Give "stock".')
    if settings.at is not None:
        raise InputError(
            "rudder.at cannot move a rudder that is hung on the transom: leave it out."
        )
    sunk, waterline = SUNK * hull.length, hull.waterline or 0.0
    root, tip = float(hull.rabbet(1.0)[2]), waterline - settings.draught
    if tip > root - 0.05 * settings.root_chord:
        raise InputError(
            f"rudder.draught: her transom itself draws {units.length(waterline - root)}. "
            "Give the rudder more than that."
        )
    at = float(face.x(np.array([0.0, 0.0, root]))) - sunk / 2
    tip_chord = settings.tip_chord or settings.root_chord
    rake = settings.root_chord - tip_chord
    if settings.sweep is not None:
        rake = (root - tip) * np.tan(np.radians(settings.sweep))
    foot, head = np.array([at + rake, tip_chord, tip]), np.array([at, settings.root_chord, root])
    top = foot + (head - foot) * (root + sunk - tip) / (root - tip)
    top[0] = min(top[0], float(face.x(np.array([0.0, 0.0, top[2]]))) - sunk / 2)
    thickness = settings.thickness or (settings.foil or 0.0) * settings.root_chord
    return blade(foot, top, settings.foil, thickness)


def _underside(mesh: Mesh, y: float, along: Floats) -> Floats:
    """The height of her bottom at each x, on one buttock; NaN where there is none."""
    found = np.full(len(along), np.inf)
    for piece in section_at(mesh, 1, y).geoms:
        ring = np.array(piece.exterior.coords)
        start, step = ring[:-1], np.diff(ring, axis=0)
        shares = (along[:, None] - start[:, 0]) / np.where(step[:, 0] == 0, np.nan, step[:, 0])
        heights = np.where((shares >= 0) & (shares <= 1), start[:, 1] + shares * step[:, 1], np.inf)
        found = np.minimum(found, heights.min(axis=1))
    return np.where(np.isfinite(found), found, np.nan)


def _hang_bulb(settings: BulbSettings, at: float | None, fin: Hull | None) -> tuple[Hull, float]:
    if fin is None:
        raise InputError("[bulb] hangs from the tip of a fin: add [fin].")
    (leading, _, z), (trailing, _, _) = fin.strakes[0].poles[[0, -1], 0].tolist()
    at = (leading + trailing) / 2 - BULB_CENTRE * settings.length if at is None else at
    if not at + 0.05 * settings.length < trailing or not leading < at + 0.9 * settings.length:
        raise InputError("bulb.at: the bulb does not touch the tip of the fin. Move it under that.")
    # A hair above the tip, so that the fin's flat end does not lie on the bulb's own axis.
    body = bulb(settings.length, settings.diameter)
    return body.mapped(1.0, (at, 0.0, z + settings.diameter / 1000)), at
