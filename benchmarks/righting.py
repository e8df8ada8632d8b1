"""Monsoon's righting arms at 11 heels to 50°, free to trim, side by side with navaltoolbox.

navaltoolbox is AGPL, so only `make bench` installs it. Both float the same mesh, and neither is
timed setting up.
"""

import tempfile
import timeit
from pathlib import Path

import navaltoolbox
import numpy as np
import trimesh

import loftsman
from loftsman.analysis.heeled.floating import FloatingBody
from loftsman.analysis.heeled.stability import heel_through
from loftsman.core.units import FOOT
from loftsman.geometry.meshes.triangulation import triangulate

MONSOON = Path(__file__).resolve().parents[1] / "examples/monsoon/planked.toml"  # full size
HEELS = [float(heel) for heel in range(0, 51, 5)]
COARSE, FINE = 0.00125, 0.00005  # chord tolerances: the first gives about 20,000 faces


def measure():
    """Seconds for Loftsman, and for navaltoolbox."""
    boat = loftsman.load(MONSOON)
    level, mesh = boat.hydrostatics(), triangulate(boat.hull, COARSE)
    gravity = (level.lcb, 0.0, 3.8 * FOOT)

    def ours(body):
        states = heel_through(body, level.volume, gravity, HEELS)
        return [state.righting_arm(gravity) for state in states]

    with tempfile.TemporaryDirectory() as folder:
        trimesh.Trimesh(mesh.vertices, mesh.faces).export(f"{folder}/hull.stl")
        vessel = navaltoolbox.Vessel(navaltoolbox.Hull(f"{folder}/hull.stl"))
    peer, body = navaltoolbox.StabilityCalculator(vessel, level.density), FloatingBody.of(mesh)
    truth, times = ours(FloatingBody.of(triangulate(boat.hull, FINE))), []
    for name, arms in (
        ("Loftsman", lambda: ours(body)),
        ("navaltoolbox", lambda: peer.gz_curve(level.displacement, gravity, HEELS).values()),
    ):
        times.append(np.median(timeit.repeat(arms, number=1, repeat=7)))
        error = np.abs(np.subtract(arms(), truth)).max()
        print(f"  {name}: {len(mesh.faces)} faces, within {1000 * error:.2f} mm of a fine mesh")
    return tuple(times)
