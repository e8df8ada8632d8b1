"""Stability, balance and sail plan together, since each leans on the one before."""

from dataclasses import dataclass
from functools import cached_property

from loftsman.analysis.heeled.balance import Balance
from loftsman.analysis.heeled.stability import Stability
from loftsman.analysis.upright.hydrostatics import Hydrostatics
from loftsman.design.boat import Boat
from loftsman.geometry.meshes.mesh import Mesh
from loftsman.geometry.meshes.triangulation import triangulate
from loftsman.rules.proportions import proportions
from loftsman.studies.balance import balance_of, balance_study
from loftsman.studies.sails.rig import Rig, rig_of, rig_study
from loftsman.studies.stability.righting import Righting, righting_of, stability_study
from loftsman.studies.study import Study
from loftsman.studies.weights.ballast import ballast_of
from loftsman.studies.weights.loading import Loading, loading_of


@dataclass(frozen=True, eq=False)
class Trial:
    """A boat and her mesh. Each result is worked out once, when it is first used."""

    boat: Boat
    mesh: Mesh

    @classmethod
    def of(cls, boat: Boat) -> "Trial":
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
    def balance(self) -> Balance:
        return balance_of(self.boat, self.mesh)

    @cached_property
    def rig(self) -> Rig | None:
        given = self.boat.design.sails
        return rig_of(self.boat, given, self.afloat, self.curve) if given else None

    def stability_study(self) -> Study:
        """Asks for her centre of gravity if it is unknown."""
        return stability_study(self.boat, self.righting)

    def balance_studies(self) -> dict[str, Study]:
        """Of her hull, and of her sails if she has any, by their names in JSON."""
        ballast = ballast_of(self.boat).weight.mass if self.boat.design.keel else None
        advice = proportions(
            self.afloat,
            sail_area=self.rig.area if self.rig else None,
            ballast_ratio=ballast / self.loading.mass if ballast else None,
        )
        studies = {"balance": balance_study(self.boat, self.balance, self.afloat, advice)}
        if self.rig:
            studies["sails"] = rig_study(self.boat, self.rig, self.afloat, self.curve)
        return studies
