"""A `Block` as a B-rep solid, sewn from its own faces with no boolean."""

import numpy as np

from loftsman.core.arrays import Floats
from loftsman.core.errors import LoftsmanError
from loftsman.geometry.kernel.solid import MM, SEAM, Solid, kernel_knots
from loftsman.geometry.meshes.blocks import Block
from loftsman.geometry.patch import clamped_knots
from loftsman.geometry.polylines import lengths_along

# isort: split
# `solid` comes first, since it explains a kernel that will not load.
import cadquery as cq
from OCP.BRepBuilderAPI import (
    BRepBuilderAPI_MakeEdge,
    BRepBuilderAPI_MakeFace,
    BRepBuilderAPI_Sewing,
)
from OCP.Geom import Geom_BSplineSurface
from OCP.gp import gp_Pnt
from OCP.TColgp import TColgp_Array2OfPnt


def block_solid(block: Block) -> Solid:
    walls = [[_surface(strip * MM) for strip in wall] for wall in block.walls]
    sewing = BRepBuilderAPI_Sewing(SEAM)
    for wall in walls:
        for surface in wall:
            sewing.Add(BRepBuilderAPI_MakeFace(surface, SEAM / 10).Face())
    for face in (0.0, 1.0):
        outside, *holes = (
            cq.Wire.assembleEdges(
                [cq.Edge(BRepBuilderAPI_MakeEdge(surface.VIso(face)).Edge()) for surface in wall]
            )
            for wall in walls
        )
        sewing.Add(cq.Face.makeFromWires(outside, holes).wrapped)
    sewing.Perform()
    shells = cq.Shape.cast(sewing.SewedShape()).Shells()
    if len(shells) != 1 or sewing.NbFreeEdges():
        raise LoftsmanError("The faces of a part do not join into one solid.")
    return cq.Solid.makeSolid(shells[0])


def _surface(strip: Floats) -> Geom_BSplineSurface:
    """The surface that runs straight from each point of a grid to the next.

    `strip` has shape (round, through, 3).
    """
    net = TColgp_Array2OfPnt(1, strip.shape[0], 1, strip.shape[1])
    for i, j in np.ndindex(strip.shape[:2]):
        net.SetValue(i + 1, j + 1, gp_Pnt(*strip[i, j]))
    spans = (lengths_along(strip.mean(axis=axis)) for axis in (1, 0))
    (u, u_repeats), (v, v_repeats) = (kernel_knots(clamped_knots(s / s[-1], 1)) for s in spans)
    return Geom_BSplineSurface(net, u, v, u_repeats, v_repeats, 1, 1)
