"""The proof that her parts fit: none overlaps, each lands, and they make one tight boat."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from loftsman.builders.assembly.solids import Solids, counted
from loftsman.builders.joining import Joint
from loftsman.core.arrays import Floats
from loftsman.core.check import Check
from loftsman.geometry.hull import Hull
from loftsman.geometry.meshes.booleans import as_manifold, raw_mesh, union, with_other_hand
from loftsman.geometry.meshes.contact import Contact, are_near, clash, contact, grown, surface_from
from loftsman.geometry.meshes.triangulation import triangulate
from loftsman.geometry.nearest import nearest_points


def check_overlaps(solids: Solids) -> Check:
    """Among the parts of the boat, and among those of the jig."""

    def faults() -> Iterator[str]:
        for role in ("boat", "jig"):
            names = solids.named(role)
            pairs = [(a, b, solids.wholes[b]) for a, b in combinations(names, 2)]
            twinned = (name for name in names if solids.assembly.parts[name].mirrored)
            pairs += [(name, name, solids.bodies[name].mirror((0, 1, 0))) for name in twinned]
            for first, second, other in pairs:
                body = solids.bodies[first]
                if are_near(body, other) and (at := clash(body, other, solids.fit)) is not None:
                    met = "its twin" if first == second else second
                    yield f"{first} runs into {met} {solids.at(at)}{solids.keys(first, second)}"

    return counted("parts that overlap", faults())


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
    return [counted("joints that lack their landing", faults), _check_whole(solids, made)]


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
    for name in solids.named("boat"):
        reach = solids.reaches[name]
        covers.append(with_other_hand(reach) if assembly.parts[name].mirrored else reach)
    bare = surface_from(surface - union(covers), surface)
    centres = bare.vertices[bare.faces].mean(axis=1)
    decks = [patch for patch in hull.closures if patch.kind == "deck"]
    folded = np.column_stack([centres[:, 0], np.abs(centres[:, 1]), centres[:, 2]])
    areas = (
        bare.areas * (np.abs(nearest_points(decks, folded).distances) > fit)
        if len(centres)
        else bare.areas
    )
    advice = ""
    if areas.any():
        at = centres[areas.argmax()]
        panels = [part.name for part in assembly.in_role("boat") if part.kind == "panel"]
        nearest = min(panels, key=lambda name: _distance(solids, name, at))
        advice = f"The largest gap is {solids.at(at)}, by {nearest}{solids.keys(nearest)}."
    # Less than a hole as wide as the fit and ten times as long is only the meshes' corners.
    return Check("Assembly: gaps in her skin", float(areas.sum()), 0, 10 * fit**2, "area", advice)


def _distance(solids: Solids, name: str, point: Floats) -> float:
    return float(np.linalg.norm(raw_mesh(solids.wholes[name]).vertices - point, axis=1).min())
