"""Her skin as it is laid out, and the room that it leaves inside."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from manifold3d import Manifold

from loftsman.builders.structure.brief import Brief
from loftsman.builders.structure.pieces import Piece, Stock
from loftsman.builders.structure.sizes import Sizes
from loftsman.core.arrays import Floats
from loftsman.geometry.hull import Hull
from loftsman.geometry.meshes.booleans import raw_mesh
from loftsman.geometry.meshes.mesh import Mesh


@dataclass(frozen=True)
class Span:
    """From what x to what x a frame, floor or bulkhead stands."""

    kind: str
    start: float
    stop: float


@dataclass(frozen=True, eq=False)
class Shell:
    """`hull` is her body, closed across the rabbet. It is `outside` as a solid, and `room` is
    what its `pieces` leave of that. `frames` are where those are to stand.
    """

    brief: Brief
    sizes: Sizes
    hull: Hull
    outside: Manifold
    room: Manifold
    pieces: tuple[Piece, ...]
    decked: bool
    frames: tuple[Span, ...]

    @cached_property
    def inside(self) -> Mesh:
        return raw_mesh(self.room)

    @cached_property
    def _sheer(self) -> Floats:
        return np.asarray(self.hull.sheer(np.linspace(0, 1, 801)).T)

    def plate(self, thickness: float | None = None) -> Stock:
        """What a flat piece that stands in her is cut from."""
        return self.board(thickness or self.sizes.frame)

    def board(self, thickness: float) -> Stock:
        return Stock(self.sizes.timber, "board", thickness)

    def sheer_at(self, x: float) -> tuple[float, float]:
        """Its half-breadth and height."""
        along, y, z = self._sheer
        return float(np.interp(x, along, y)), float(np.interp(x, along, z))

    def heights(self, body: Manifold, x: float, y: float = 0.0) -> tuple[float, float]:
        """The lowest and highest z of a solid at a place in plan; NaN where it is not."""
        low, high = self.hull.bounds[:, 2] + np.array([-1, 1]) * self.hull.length
        found = [hit.position[2] for hit in body.ray_cast((x, y, low), (x, y, high))]
        return (found[0], found[-1]) if found else (np.nan, np.nan)
