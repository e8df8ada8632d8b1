"""Weights and their centres, and the sums that a designer does with them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from loftsman.core.arrays import Floats
from loftsman.geometry.meshes.mesh import Mesh


@dataclass(frozen=True)
class Weight:
    """So many kilograms on the centre plane, at x = `lcg` and, if it is known, z = `vcg`."""

    name: str
    mass: float
    lcg: float
    vcg: float | None = None


def total_weight(weights: Sequence[Weight], name: str = "Total") -> Weight:
    """Their sum, whose height is unknown if any of theirs is."""
    mass = sum(each.mass for each in weights)
    if mass == 0:
        return Weight(name, 0.0, 0.0, 0.0)
    heights = [each.mass * each.vcg for each in weights if each.vcg is not None]
    vcg = sum(heights) / mass if len(heights) == len(weights) else None
    return Weight(name, mass, sum(each.mass * each.lcg for each in weights) / mass, vcg)


def remainder(whole: Weight, parts: Sequence[Weight], name: str) -> Weight:
    """What must be added to `parts` to make up `whole`: the ballast sum."""
    taken = [Weight(part.name, -part.mass, part.lcg, part.vcg) for part in parts]
    return total_weight([whole, *taken], name)


def volume_and_centre(mesh: Mesh) -> tuple[float, Floats]:
    """By signed tetrahedra from a common apex. The centre has shape (3,)."""
    if not len(mesh.faces):
        return 0.0, np.zeros(3)
    origin = mesh.vertices.mean(axis=0)
    a, b, c = np.moveaxis(mesh.vertices[mesh.faces] - origin, 1, 0)
    volumes = np.einsum("ij,ij->i", a, np.cross(b, c)) / 6
    volume = float(volumes.sum())
    return volume, origin + (volumes @ (a + b + c) / 4 / volume if volume else 0.0)


def weigh(name: str, mesh: Mesh, density: float) -> Weight:
    volume, centre = volume_and_centre(mesh)
    return Weight(name, volume * density, float(centre[0]), float(centre[2]))
