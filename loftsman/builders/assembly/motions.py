"""The proof that what must move can: rudders turn, boards house, and the jig comes out."""

from collections.abc import Iterator

import numpy as np
from scipy.spatial.transform import Rotation

from loftsman.builders.assembly.solids import Solids, counted
from loftsman.builders.joining import Motion
from loftsman.core.arrays import Floats
from loftsman.core.check import Check
from loftsman.geometry.hull import Hull
from loftsman.geometry.meshes.booleans import as_manifold
from loftsman.geometry.meshes.contact import are_near, clash
from loftsman.geometry.meshes.triangulation import triangulate

POSES = 15


def check_motions(solids: Solids, hull: Hull) -> list[Check]:
    return [
        counted(f"what stops it, as {motion.name.lower()}", _faults(solids, motion, hull))
        for motion in solids.assembly.motions
    ]


def pose(motion: Motion, amount: float) -> Floats:
    """The matrix, of shape (3, 4), that makes so much of a motion."""
    origin, axis = np.array(motion.origin), np.array(motion.axis, float)
    if motion.kind == "slide":
        return np.column_stack([np.eye(3), amount * axis])
    turn = Rotation.from_rotvec(amount * axis, degrees=True).as_matrix()
    return np.column_stack([turn, origin - turn @ origin])


def _faults(solids: Solids, motion: Motion, hull: Hull) -> Iterator[str]:
    # A slide is most likely to be stopped as it starts.
    shares = np.linspace(0, 1, POSES) ** (2 if motion.kind == "slide" else 1)
    poses = [pose(motion, motion.start + share * (motion.stop - motion.start)) for share in shares]
    fixed = [name for name in solids.named("boat") if name not in (*motion.parts, *motion.before)]
    for name in motion.parts:
        places = [solids.wholes[name].transform(matrix) for matrix in poses]
        for other in fixed:
            body = solids.wholes[other]
            struck = (clash(moved, body, solids.fit) for moved in places if are_near(moved, body))
            if (at := next((each for each in struck if each is not None), None)) is not None:
                yield f"{name} strikes {other} {solids.at(at)} ({motion.key})"
        if motion.houses and _shows(solids, name, poses[-1], hull):
            yield f"{name} still shows below her when it is up ({motion.key})"


def _shows(solids: Solids, name: str, matrix: Floats, hull: Hull) -> bool:
    """Whether any corner of it has her bottom overhead, on the centreline."""
    body = as_manifold(triangulate(hull, solids.fit))
    points = solids.meshes[name].vertices @ matrix[:, :3].T + matrix[:, 3]
    low, high = hull.bounds[:, 2] + np.array([-1, 1]) * hull.length
    for x, _, z in points[np.argsort(points[:, 2])[:200]]:
        hits = body.ray_cast((x, 0.0, low), (x, 0.0, high))
        if hits and z < hits[0].position[2] - solids.fit:
            return True
    return False
