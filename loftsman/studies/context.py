"""What the studies share, since each leans on the results of another."""

from dataclasses import dataclass
from functools import cached_property

from loftsman.analysis.heeled.stability import Stability
from loftsman.analysis.upright.hydrostatics import Hydrostatics
from loftsman.design.boat import Boat
from loftsman.geometry.meshes.mesh import Mesh
from loftsman.geometry.meshes.triangulation import triangulate
from loftsman.studies.sails.rig import Rig, rig_of
from loftsman.studies.stability.righting import Righting, righting_of
from loftsman.studies.weights.loading import Loading, loading_of


@dataclass(frozen=True, eq=False)
class StudyContext:
    """A boat and her mesh. Each result is worked out once, when it is first used."""

    boat: Boat
    mesh: Mesh

    @classmethod
    def of(cls, boat: Boat) -> "StudyContext":
        """With the mesh that a build would export."""
        return cls(boat, triangulate(boat.hull, boat.design.hull.chord_tolerance))

    @cached_property
    def afloat(self) -> Hydrostatics:
        return self.boat.hydrostatics()

    @cached_property
    def loading(self) -> Loading:
        return loading_of(self.boat)

    @cached_property
    def righting(self) -> Righting | None:
        return righting_of(self.boat, self.mesh, self.loading)

    @property
    def curve(self) -> Stability | None:
        return self.righting.curve if self.righting else None

    @cached_property
    def rig(self) -> Rig | None:
        given = self.boat.design.sails
        return rig_of(self.boat, given, self.afloat, self.curve) if given else None
