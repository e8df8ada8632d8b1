"""Monsoon's solid, 15 lifts, 24 sections and an STL, side by side with a plain cadquery script.

Both start from the table already read, and with their libraries imported. The plain script lofts
only her body from station 1 to 12, with no ends, keel or deck, and finds no misprints.
"""

import tempfile
import time
from itertools import pairwise
from pathlib import Path

import cadquery as cq
import numpy as np

import loftsman
from loftsman.core.units import MILLIMETRE
from loftsman.exports.formats.stl import write_stl
from loftsman.geometry.kernel.solid import make_solid
from loftsman.geometry.kernel.split import split_into_slabs
from loftsman.geometry.lofting.loft import loft
from loftsman.geometry.meshes.slices import section_at
from loftsman.geometry.meshes.triangulation import triangulate
from loftsman.offsets.model import Role

MONSOON = Path(__file__).resolve().parents[1] / "examples/monsoon/planked.toml"  # full size
LIFTS, SECTIONS, TOLERANCE = 15, 24, 0.001
ON_THE_SKIN = (Role.RABBET, Role.WATERLINE, Role.BUTTOCK, Role.SHEER)


def ours(offsets, stl):
    hull = loft(offsets, None).hull
    (start, _, foot), (stop, _, top) = hull.bounds
    lifts = split_into_slabs(make_solid(hull), 2, np.linspace(foot, top, LIFTS + 1)[1:-1].tolist())
    mesh = triangulate(hull, TOLERANCE)
    sections = [section_at(mesh, 0, x) for x in np.linspace(start, stop, SECTIONS + 2)[1:-1]]
    write_stl(mesh, stl)
    return sum(map(bool, lifts)), sum(each.area > 0 for each in sections)


def plain(offsets, stl):
    solid = cq.Solid.makeLoft([_wire(station) for station in offsets.stations[1:-1]])
    box = solid.BoundingBox()
    lifts = [
        solid.intersect(
            cq.Solid.makeBox(
                box.xlen + 2, box.ylen + 2, high - low, (box.xmin - 1, box.ymin - 1, low)
            )
        )
        for low, high in pairwise(np.linspace(box.zmin, box.zmax, LIFTS + 1))
    ]
    size = 2 * box.DiagonalLength
    sections = [
        solid.intersect(cq.Face.makePlane(size, size, (x, 0, 0), (1, 0, 0)))
        for x in np.linspace(box.xmin, box.xmax, SECTIONS + 2)[1:-1]
    ]
    solid.exportStl(str(stl), tolerance=TOLERANCE / MILLIMETRE, relative=False)
    return sum(bool(each.Solids()) for each in lifts), sum(bool(each.Faces()) for each in sections)


def _wire(station):
    """A spline up each side, and a straight line across the top and the bottom."""
    points = [p for p in station.points if p.line.role in ON_THE_SKIN and None not in (p.y, p.z)]
    half = np.array(sorted((p.z, p.y) for p in points)) / MILLIMETRE
    half = half[np.append(True, np.linalg.norm(np.diff(half, axis=0), axis=1) > 50)]
    x = station.x / MILLIMETRE
    port, starboard = ([cq.Vector(x, side * y, z) for z, y in half] for side in (-1, 1))
    return cq.Wire.assembleEdges(
        [
            cq.Edge.makeSpline(starboard),
            cq.Edge.makeLine(starboard[-1], port[-1]),
            cq.Edge.makeSpline(port[::-1]),
            cq.Edge.makeLine(port[0], starboard[0]),
        ]
    )


def measure():
    """Seconds for Loftsman, and for the plain script."""
    offsets = loftsman.load(MONSOON).offsets

    def timed(work):
        with tempfile.TemporaryDirectory() as folder:
            start = time.perf_counter()
            lifts, sections = work(offsets, Path(folder, "hull.stl"))
            print(f"  {work.__name__}: {lifts} lifts and {sections} sections")
            return time.perf_counter() - start

    return timed(ours), timed(plain)
