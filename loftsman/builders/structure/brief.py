"""All that a boat is laid out from, turned so that her bow is at low x."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from loftsman.builders.structure.settings import FitOutSettings
from loftsman.core.arrays import Floats
from loftsman.core.units import Units
from loftsman.geometry.appendages.settings import BladeSettings, BulbSettings
from loftsman.geometry.hull import Hull


@dataclass(frozen=True, eq=False)
class Brief:
    """`drawn` is her hull with its appendages, and `section` is the name of her `settings`.

    `appendages` are their sections, by kind. `materials` are names as the design gives them, by
    kind, and for her "timber". `cast` are the kinds that a ballast keel takes the place of.
    `coaming` is the table's, as (x, half-breadth).
    """

    drawn: Hull
    settings: FitOutSettings
    section: str
    units: Units
    appendages: Mapping[str, BladeSettings | BulbSettings] = field(default_factory=dict)
    materials: Mapping[str, str] = field(default_factory=dict)
    cast: tuple[str, ...] = ()
    coaming: tuple[tuple[float, float], ...] = ()

    @property
    def aft(self) -> float:
        """What an x of the design is multiplied by, to be one of the layout, and back again."""
        return 1.0 if self.drawn.bow == "low-x" else -1.0

    @property
    def turn(self) -> Floats:
        """What a point is multiplied by, either way: nothing, or a half turn about z."""
        return np.array([self.aft, self.aft, 1.0])

    @cached_property
    def hull(self) -> Hull:
        return self.drawn.mapped((self.aft, 1, 1))

    def key(self, name: str) -> str:
        return f"{self.section}.{name}"

    def places(self, given: tuple[float, ...]) -> list[float]:
        """Some x of the design as those of the layout, from the bow."""
        return sorted(self.aft * x for x in given)

    def said(self, x: float) -> str:
        """An x of the layout, as the design would give it."""
        return f"x = {self.units.length(self.aft * x)}"

    def appendage(self, kind: str) -> Hull | None:
        return next((each.body for each in self.hull.appendages if each.kind == kind), None)
