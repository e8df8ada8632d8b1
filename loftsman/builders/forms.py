"""What every builder starts from."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from loftsman.geometry.hull import Hull
from loftsman.geometry.meshes.mesh import Mesh
from loftsman.geometry.meshes.triangulation import triangulate

if TYPE_CHECKING:
    from loftsman.geometry.kernel.solid import Solid


@dataclass(frozen=True, eq=False)
class Forms:
    """One hull as a surface, a mesh and a solid. The last two are made once, when first used.

    `tolerance` is the furthest that any mesh may stray from the surface.
    """

    hull: Hull
    tolerance: float

    @cached_property
    def bare(self) -> Forms:
        """Those of the hull without her appendages."""
        return Forms(self.hull.bare, self.tolerance) if self.hull.appendages else self

    @cached_property
    def mesh(self) -> Mesh:
        return triangulate(self.hull, self.tolerance)

    @cached_property
    def solid(self) -> Solid:
        """A cadquery solid, in millimetres."""
        from loftsman.geometry.kernel.solid import make_solid

        return make_solid(self.hull)
