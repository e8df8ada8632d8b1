"""The hull: one closed surface that everything else is measured on or cut from."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import BSpline

from loftsman.core.arrays import Floats
from loftsman.geometry.patch import Patch, subdivide
from loftsman.offsets.model import Bow


@dataclass(frozen=True, eq=False)
class Appendage:
    """A fin, bulb, skeg, rudder or centreboard. Its `body` overlaps what it hangs from."""

    name: str
    kind: str
    body: "Hull"
    density: float


@dataclass(frozen=True, eq=False)
class Hull:
    """Half a hull, y >= 0, in metres. With its mirror image it is a closed shell.

    `strakes` are the skin from rabbet to sheer, one patch between each pair of hard
    edges; they share their u knots, and neighbours share an edge's poles. `keel` is the
    side of the keel and deadwood, hung from part of the rabbet. `closures` join every
    free edge to the centre plane: bottom, stem face, transom, sternpost and deck.
    `stations` are (name, x). `waterline` is the z at which she is meant to float.

    `appendages` are closed bodies of their own, so are not among her `patches`. They count in
    her `bounds`, her mesh, her solid and her hydrostatics.
    """

    strakes: tuple[Patch, ...]
    keel: Patch | None
    closures: tuple[Patch, ...]
    bow: Bow = "low-x"
    stations: tuple[tuple[str, float], ...] = ()
    waterline: float | None = None
    appendages: tuple[Appendage, ...] = ()

    @cached_property
    def bare(self) -> "Hull":
        """The hull without her appendages."""
        return replace(self, appendages=()) if self.appendages else self

    @property
    def sides(self) -> tuple[Patch, ...]:
        """The keel's side, if there is one, and the strakes, from the bottom up."""
        return self.strakes if self.keel is None else (self.keel, *self.strakes)

    @property
    def patches(self) -> tuple[Patch, ...]:
        return self.sides + self.closures

    @property
    def sheer(self) -> BSpline:
        """The sheer as a curve in space, for u from 0 to 1."""
        return self.strakes[-1].edge("upper")

    @property
    def rabbet(self) -> BSpline:
        """The skin's lower edge as a curve in space, for u from 0 to 1."""
        return self.strakes[0].edge("lower")

    @property
    def chines(self) -> tuple[BSpline, ...]:
        """The hard edges between strakes, from the bottom up."""
        return tuple(strake.edge("upper") for strake in self.strakes[:-1])

    @cached_property
    def bounds(self) -> Floats:
        """Least and greatest x, y and z of the whole hull, both sides: shape (2, 3)."""
        points = np.concatenate(
            [
                p.grid(subdivide(p.u_breaks, 12), subdivide(p.v_breaks, 12)).reshape(-1, 3)
                for p in self.patches
            ]
        )
        points = np.concatenate([points, *(a.body.bounds for a in self.appendages)])
        low, high = points.min(axis=0), points.max(axis=0)
        low[1] = -high[1]
        return np.array([low, high])

    @property
    def length(self) -> float:
        """Length overall, without any rudder."""
        return float(np.ptp(self.bare.bounds[:, 0]))

    def mapped(self, scale: ArrayLike, shift: ArrayLike = 0.0) -> "Hull":
        """The hull scaled about the origin, by one factor or one for each axis, then shifted.

        A negative factor in x turns her end for end.
        """
        along, _, up = np.broadcast_to(np.asarray(scale, float), 3).tolist()
        ahead, _, rise = np.broadcast_to(np.asarray(shift, float), 3).tolist()
        stations = [(name, x * along + ahead) for name, x in self.stations]
        turned: Bow = "high-x" if self.bow == "low-x" else "low-x"
        return replace(
            self,
            strakes=tuple(p.mapped(scale, shift) for p in self.strakes),
            keel=None if self.keel is None else self.keel.mapped(scale, shift),
            closures=tuple(p.mapped(scale, shift) for p in self.closures),
            bow=self.bow if along > 0 else turned,
            stations=tuple(sorted(stations, key=lambda station: station[1])),
            waterline=None if self.waterline is None else self.waterline * up + rise,
            appendages=tuple(replace(a, body=a.body.mapped(scale, shift)) for a in self.appendages),
        )
