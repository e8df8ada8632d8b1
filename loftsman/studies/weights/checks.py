"""The proof of a casting: its exported mesh, weighed by trimesh and put aboard."""

from pathlib import Path

import trimesh

from loftsman.analysis.weights import Weight, total_weight
from loftsman.builders.keel.ballast import CENTRE_TOLERANCE, NAME, WEIGHT_TOLERANCE
from loftsman.builders.keel.settings import KeelSettings
from loftsman.core.check import Check
from loftsman.core.units import MILLIMETRE
from loftsman.design.boat import Boat
from loftsman.exports.file_names import file_stem
from loftsman.geometry.meshes.mesh import Mesh
from loftsman.studies.weights.aboard import aboard
from loftsman.studies.weights.ballast import ballast_of
from loftsman.studies.weights.loading import flotation


def check_casting(boat: Boat, hull: Mesh, folder: Path) -> list[Check]:
    """`folder` is the keel's. What the design fixes is not expected to float her level."""
    settings, ballast = boat.design.keel or KeelSettings(), ballast_of(boat)
    level, wanted = boat.hydrostatics(), ballast.wanted
    mesh = trimesh.load_mesh(folder / f"{file_stem(NAME)}.stl", file_type="stl")
    x, _, z = (mesh.center_mass * MILLIMETRE).tolist()
    cast = Weight(NAME, float(mesh.volume) * MILLIMETRE**3 * settings.density, x, z)
    spare, play = WEIGHT_TOLERANCE * wanted.mass, CENTRE_TOLERANCE * level.lwl
    checks = [
        Check("Keel: casting's STL is watertight", float(mesh.is_volume), 1, 0),
        Check("Keel: casting's weight", cast.mass, wanted.mass, spare, "mass"),
        Check("Keel: casting's centre", cast.lcg, wanted.lcg, play, "length"),
    ]
    if (rest := aboard(boat)) is None:
        return checks
    whole = total_weight(
        [*rest.items, rest.structure.replaced_by(ballast.room, ballast.line), cast]
    )
    afloat = flotation(boat, hull, whole)
    # She may be as far from her marks as those two tolerances would put her.
    if settings.weight is None and settings.lcg is None:
        sinkage = spare / level.weight_to_immerse
        checks.append(Check("Keel: sinkage with it aboard", afloat.sinkage, 0, sinkage, "length"))
    if settings.lcg is None:
        trim = (wanted.mass * play + spare * abs(wanted.lcg - level.lcf)) / level.moment_to_trim
        by_the_stern = afloat.aft - afloat.forward
        checks.append(Check("Keel: trim with it aboard", by_the_stern, 0, trim, "length"))
    return checks
