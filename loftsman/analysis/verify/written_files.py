"""Proof that the exported files hold the hull: three independent measures must agree.

The surface's own integrals are set against OCCT's on the STEP file and trimesh's on the STL
file, each as read back from disk. This proves the exports; `table_volume` checks the loft.
"""

from pathlib import Path

import numpy as np
import trimesh

from loftsman.analysis.upright.integrals import immerse, whole_volume
from loftsman.core.check import Check
from loftsman.core.units import MILLIMETRE
from loftsman.geometry.hull import Hull

VOLUME_TOLERANCE = 1e-3  # of the volume
CENTRE_TOLERANCE = 5e-4  # of the length
THINNEST = 1e-9  # of the length: a triangle no higher than this is degenerate


def check_step(hull: Hull, path: Path, waterline: float | None) -> list[Check]:
    """Check a STEP file. Without a waterline, only the whole volume is compared."""
    from loftsman.geometry.kernel import solid  # slow to import, and an STL does not need it

    shape = solid.read_step(path)
    checks = [
        Check("STEP: solids", len(shape.Solids()), 1, 0),
        Check("STEP: invalid solids", sum(not part.isValid() for part in shape.Solids()), 0, 0),
        _whole("STEP", hull, solid.volume_and_centroid(shape)[0]),
    ]
    if waterline is not None:
        wet = [
            solid.volume_and_centroid(piece)
            for piece in solid.solid_below(shape, waterline).Solids()
        ]
        volume = sum(size for size, _ in wet)
        moment = sum(size * centre[0] for size, centre in wet)
        checks += _displaced("STEP", hull, waterline, volume, moment)
    return checks


def check_stl(hull: Hull, path: Path, waterline: float | None) -> list[Check]:
    """Check an STL file. Without a waterline, only its soundness and whole volume are."""
    mesh = trimesh.load_mesh(path, file_type="stl")
    mesh.vertices = mesh.vertices * MILLIMETRE
    _, sharers = np.unique(mesh.edges_unique_inverse, return_counts=True)
    # Two faces that are wound alike run along their common edge in opposite directions.
    rising = np.sign(mesh.edges[:, 1] - mesh.edges[:, 0])
    at_odds = (np.bincount(mesh.edges_unique_inverse, rising) != 0) & (sharers == 2)
    longest = mesh.edges_unique_length[mesh.faces_unique_edges].max(axis=1)
    degenerate = 2 * mesh.area_faces <= THINNEST * hull.length * longest
    checks = [
        Check("STL: edges that are not watertight", int((sharers != 2).sum()), 0, 0),
        Check("STL: edges wound at odds", int(at_odds.sum()), 0, 0),
        Check("STL: degenerate triangles", int(degenerate.sum()), 0, 0),
        _whole("STL", hull, float(mesh.volume)),  # negative if she is wound inward
    ]
    if waterline is not None:
        checks += _displaced("STL", hull, waterline, *_under_water(mesh, waterline))
    return checks


def _under_water(mesh: trimesh.Trimesh, waterline: float) -> tuple[float, float]:
    """The volume below a level, and its moment about x = 0."""
    vertices, faces, _ = trimesh.intersections.slice_faces_plane(  # type: ignore[no-untyped-call]
        mesh.vertices, mesh.faces, np.array([0.0, 0.0, -1.0]), np.array([0.0, 0.0, waterline])
    )
    if not len(faces):
        return 0.0, 0.0
    # trimesh finds both from the x parts of the normals, so a level cut needs no lid.
    wet = trimesh.triangles.mass_properties(vertices[faces], skip_inertia=True)
    return float(wet.volume), float(wet.volume * wet.center_mass[0])


def _whole(source: str, hull: Hull, volume: float) -> Check:
    expected = whole_volume(hull)
    return Check(f"{source}: whole volume", volume, expected, VOLUME_TOLERANCE * expected, "volume")


def _displaced(
    source: str, hull: Hull, waterline: float, volume: float, moment: float
) -> list[Check]:
    wet = immerse(hull, waterline)
    lcb = float(moment / volume) if volume else np.nan
    tolerance = VOLUME_TOLERANCE * wet.volume
    return [
        Check(f"{source}: displaced volume", volume, wet.volume, tolerance, "volume"),
        Check(f"{source}: LCB", lcb, wet.centre[0], CENTRE_TOLERANCE * hull.length, "length"),
    ]
