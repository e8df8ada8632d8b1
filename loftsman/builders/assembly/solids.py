"""Her parts as solids to be measured, each as its file has it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from manifold3d import Manifold

from loftsman.builders.assembly.model import Assembly
from loftsman.core.arrays import Floats
from loftsman.core.check import Check
from loftsman.core.units import Units
from loftsman.geometry.meshes.booleans import as_manifold, with_other_hand
from loftsman.geometry.meshes.contact import grown
from loftsman.geometry.meshes.mesh import Mesh

MOST_NAMED = 5  # faults, in one check's advice


@dataclass(frozen=True, eq=False)
class Solids:
    """`meshes` are by name. `fit` is how far two parts may overlap, or stand apart."""

    assembly: Assembly
    meshes: Mapping[str, Mesh]
    fit: float
    units: Units

    @cached_property
    def bodies(self) -> dict[str, Manifold]:
        """Of a handed pair, the one that was written."""
        return {name: as_manifold(mesh).as_original() for name, mesh in self.meshes.items()}

    @cached_property
    def wholes(self) -> dict[str, Manifold]:
        """Of a handed pair, both."""
        return {
            name: with_other_hand(body) if self.assembly.parts[name].mirrored else body
            for name, body in self.bodies.items()
        }

    @cached_property
    def reaches(self) -> dict[str, Manifold]:
        """Each grown by the fit, so that it overlaps whatever it touches."""
        return {name: grown(mesh, self.fit) for name, mesh in self.meshes.items()}

    def named(self, role: str) -> list[str]:
        return [part.name for part in self.assembly.in_role(role) if part.name in self.meshes]

    def keys(self, *names: str) -> str:
        """Those that govern some parts, in brackets."""
        found = dict.fromkeys(key for name in names if (key := self.assembly.parts[name].key))
        return f" ({', '.join(found)})" if found else ""

    def at(self, point: Floats) -> str:
        return f"at x = {self.units.length(point[0])}, z = {self.units.length(point[2])}"


def counted(name: str, faults: Iterable[str]) -> Check:
    """A check that there are no faults, whose advice is the first few."""
    found: Sequence[str] = list(faults)
    more = [f"And {len(found) - MOST_NAMED} more."] * (len(found) > MOST_NAMED)
    advice = " ".join([*(f"{fault}." for fault in found[:MOST_NAMED]), *more])
    return Check(f"Assembly: {name}", len(found), 0, 0, advice=advice)
