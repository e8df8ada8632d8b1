"""The proof that her parts fit: none overlaps, each lands, and they make one tight boat."""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from loftsman.builders.assembly.solids import Solids, counted
from loftsman.builders.joining import Joint
from loftsman.core.arrays import Floats, unit_vectors
from loftsman.core.check import Check
from loftsman.geometry.hull import Hull
from loftsman.geometry.meshes.booleans import as_manifold, raw_mesh, union
from loftsman.geometry.meshes.contact import (
    Contact,
    are_near,
    clash,
    contact,
    grown,
    near_pairs,
    surface_from,
)
from loftsman.geometry.meshes.mesh import Mesh
from loftsman.geometry.meshes.triangulation import triangulate
from loftsman.geometry.nearest import nearest_points

_WITHIN = ("rib", "frame", "floor", "beam", "deck-beam", "butt-block", "deck")  # never in her skin


def check_overlaps(solids: Solids) -> Check:
    """Among the parts of the boat, among those of the jig, and between the jig and whatever goes
    on before she is turned over.
    """
    parts, names = solids.assembly.parts, (*solids.named("boat"), *solids.named("jig"))
    meshes = [solids.meshes[name] for name in names]
    # A twin is the image of its fellow, so all are folded to one side to see which are near.
    folded = [_folded(mesh) for mesh in meshes]

    def faults() -> Iterator[str]:
        pairs = [
            (names[a], names[b], solids.wholes[names[b]])
            for a, b in near_pairs(folded, 0.0)
            if parts[names[a]].role == parts[names[b]].role
            or solids.assembly.is_on_the_jig(names[a])
        ]
        pairs += [(n, n, solids.bodies[n].mirror((0, 1, 0))) for n in names if parts[n].mirrored]
        for first, second, other in pairs:
            body = solids.bodies[first]
            if are_near(body, other) and (at := clash(body, other, solids.fit)) is not None:
                met = "its twin" if first == second else second
                yield f"{first} runs into {met} {solids.at(at)}{solids.keys(first, second)}"

    return counted("parts that overlap", faults())


def _folded(mesh: Mesh) -> Mesh:
    """Its faces, as far out as they are on either side. One that spans her reaches the centre."""
    corners = mesh.vertices[mesh.faces]
    y = corners[..., 1]
    spans = (y.min(axis=1) < 0) & (y.max(axis=1) > 0)
    y[spans, np.abs(y[spans]).argmin(axis=1)] = 0.0
    corners[..., 1] = np.abs(y)
    return Mesh(corners.reshape(-1, 3), np.arange(y.size).reshape(-1, 3))


def check_joints(solids: Solids) -> list[Check]:
    """That each has its landing, and that by those that have she is one whole."""
    joints = [j for j in solids.assembly.joints if all(name in solids.meshes for name in j.parts)]
    faults, made = [], []
    for joint in joints:
        found = contact(solids.reaches[joint.parts[0]], solids.bodies[joint.parts[1]])
        if fault := _shortfall(solids, joint, found):
            faults.append(fault + solids.keys(*joint.parts))
        if found.width > 2 * solids.fit:
            made.append(joint)
    # Much of her hangs from her skin, and a design may leave that to the builder.
    has_skin = any(part.kind in ("panel", "plank") for part in solids.assembly.in_role("boat"))
    whole = [_check_whole(solids, made)] if has_skin else []
    return [counted("joints that lack their landing", faults), *whole]


def _shortfall(solids: Solids, joint: Joint, found: Contact) -> str:
    part, host = joint.parts
    length = solids.units.shop.length
    sides = 1 + any(solids.assembly.parts[name].mirrored for name in joint.parts)
    if not found.area:
        return f"{part} does not touch {host}"
    # It is judged by area, since a sliver in a mesh can lengthen its outline, but not fill it.
    if sides * found.area >= joint.landing * joint.length:
        return ""
    if found.width < joint.landing:
        return f"{part} lands on {length(found.width)} of {host}, and needs {length(joint.landing)}"
    return f"{part} lands on {host} for {length(sides * found.length)} of {length(joint.length)}"


def _check_whole(solids: Solids, joints: list[Joint]) -> Check:
    names = solids.named("boat")
    index = {name: number for number, name in enumerate(names)}
    pairs = [[index[name] for name in j.parts] for j in joints if all(n in index for n in j.parts)]
    links = coo_array(
        (np.ones(len(pairs)), np.reshape(pairs, (-1, 2)).astype(int).T), (len(names),) * 2
    )
    _, groups = connected_components(links, directed=False)
    main = np.bincount(groups).argmax()
    adrift = (name for name, group in zip(names, groups, strict=True) if group != main)
    return counted(
        "parts that are not joined to her",
        (f"Nothing holds {name}{solids.keys(name)}" for name in adrift),
    )


def check_skin(solids: Solids, hull: Hull) -> Check:
    """That there is some part at every place on her surface, but for her deck and her wells."""
    fit, assembly = solids.fit, solids.assembly
    surface = as_manifold(triangulate(hull, fit / 4)).as_original()
    covers = [grown(well, fit) for well in assembly.wells]
    for fastening in assembly.fastenings:
        covers.append(fastening.hole(1.2).manifold())
    outer = [name for name in solids.named("boat") if assembly.parts[name].kind not in _WITHIN]
    covers += [solids.reaches[name] for name in outer if not assembly.parts[name].mirrored]
    twins = union(solids.reaches[name] for name in outer if assembly.parts[name].mirrored)
    covers += [twins, twins.mirror((0, 1, 0))]
    bare = surface_from(surface - union(covers), surface)
    centres = bare.vertices[bare.faces].mean(axis=1)
    decks = [patch for patch in hull.closures if patch.kind == "deck"]
    folded = np.column_stack([centres[:, 0], np.abs(centres[:, 1]), centres[:, 2]])
    areas = (
        bare.areas * (np.abs(nearest_points(decks, folded).distances) > fit)
        if len(centres)
        else bare.areas
    )
    if areas.any():  # a flap of her surface that has no thickness needs nothing behind it
        a, b, c = bare.vertices[bare.faces.T]
        behind = centres - fit / 4 * unit_vectors(np.cross(b - a, c - a))
        areas *= np.array(surface.winding_number(behind)) > 0
        # A sharp corner is not grown truly, so each place is tried against the parts themselves.
        spots = centres[:, None] + fit * np.vstack([np.eye(3), -np.eye(3)]) * 0.9
        for name in outer:
            is_in = np.reshape(solids.wholes[name].winding_number(spots.reshape(-1, 3)), (-1, 6))
            areas *= ~is_in.any(axis=1)
    advice = ""
    if areas.any():
        at = centres[areas.argmax()]
        panels = [part.name for part in assembly.in_role("boat") if part.kind in ("panel", "plank")]
        nearest = min(panels, key=lambda name: _distance(solids, name, at))
        advice = f"The largest gap is {solids.at(at)}, by {nearest}{solids.keys(nearest)}."
    # Less than a hole as wide as the fit and ten times as long is only the meshes' corners.
    return Check("Assembly: gaps in her skin", float(areas.sum()), 0, 10 * fit**2, "area", advice)


def _distance(solids: Solids, name: str, point: Floats) -> float:
    return float(np.linalg.norm(raw_mesh(solids.wholes[name]).vertices - point, axis=1).min())
