"""A B-rep solid from a mesh, with one face for each of its flat or smooth regions.

The faces share their edges by construction, so nothing is sewn, and the kernel cuts nothing.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import compress, pairwise
from typing import Any

import numpy as np

from loftsman.core.arrays import Floats, Ints, norms, unit_vectors
from loftsman.geometry.kernel.solid import MM, SEAM, Shape, kernel_knots, kernel_surface, together
from loftsman.geometry.meshes.booleans import as_manifold, raw_mesh
from loftsman.geometry.meshes.mesh import Mesh
from loftsman.geometry.meshes.regions import CREASES, Region, facets_of, regions_of, twin_edges
from loftsman.geometry.patch import Patch, clamped_knots
from loftsman.geometry.polylines import lengths_along

# isort: split
# `solid` comes first, since it explains a kernel that will not load.
import cadquery as cq
from OCP.BRep import BRep_Builder
from OCP.BRepCheck import BRepCheck_Analyzer
from OCP.Geom import Geom_BSplineCurve, Geom_Line, Geom_Plane
from OCP.Geom2d import Geom2d_BSplineCurve
from OCP.gp import gp_Dir, gp_Pnt, gp_Pnt2d
from OCP.TColgp import TColgp_Array1OfPnt, TColgp_Array1OfPnt2d
from OCP.TopAbs import TopAbs_FORWARD, TopAbs_REVERSED
from OCP.TopoDS import (
    TopoDS_Edge,
    TopoDS_Face,
    TopoDS_Shell,
    TopoDS_Solid,
    TopoDS_Vertex,
    TopoDS_Wire,
)

MOST_HALVINGS = 8
LEEWAY = 2.0  # over the misfit measured, which is only at samples
SPECK = 0.1  # of the tolerance: smaller features are taken out first


@dataclass(frozen=True, eq=False)
class _Edge:
    """`points` (n, 3) are in millimetres, and `sites` are their distances along it."""

    shape: Any
    points: Floats
    sites: Floats


def solid_from(mesh: Mesh, tolerance: float) -> Shape:
    """Within a tolerance of a closed mesh. One that has several bodies gives a compound."""
    bodies = as_manifold(mesh).simplify(SPECK * tolerance).decompose()
    return together([_valid(raw_mesh(b), tolerance) for b in bodies if b.volume() > tolerance**3])


def _valid(mesh: Mesh, tolerance: float) -> Shape:
    """A feather edge can be finer than a fitted surface is true, so a face that the kernel
    rejects is halved until it does not. In the end that would leave the mesh's own facets.
    """
    regions = regions_of(mesh, tolerance)
    for _ in range(MOST_HALVINGS):
        solid = _solid(mesh, regions)
        analysis = BRepCheck_Analyzer(solid.wrapped)
        if analysis.IsValid():
            return solid
        sound = [analysis.IsValid(face.wrapped) for face in solid.Faces()]
        rejected = [region.faces for region, ok in zip(regions, sound, strict=True) if not ok]
        regions = [*compress(regions, sound), *regions_of(mesh, tolerance, halved=rejected)]
    return _solid(mesh, facets_of(mesh))


def _solid(mesh: Mesh, regions: list[Region]) -> Shape:
    labels = np.empty(len(mesh.faces), np.intp)
    for number, region in enumerate(regions):
        labels[region.faces] = number
    twins, starts = twin_edges(mesh), mesh.faces.ravel()
    on_border = np.repeat(labels, 3) != labels[twins // 3]
    is_node = np.bincount(starts[on_border], minlength=len(mesh.vertices)) > 2
    misfits = np.array([LEEWAY * region.misfit * MM + SEAM for region in regions])
    leeway = np.zeros(len(mesh.vertices))
    np.maximum.at(leeway, starts, np.repeat(misfits[labels], 3))

    loops = [list(_loops(region, twins, on_border)) for region in regions]
    for loop in (loop for each in loops for loop in each):
        steps = unit_vectors(np.diff(mesh.vertices[starts[[loop[-1], *loop, loop[0]]]], axis=0))
        is_node[starts[loop]] |= (steps[1:] * steps[:-1]).sum(axis=1) < np.cos(CREASES[0])
        if is_node[starts[loop]].sum() < 2:
            is_node[starts[loop[:: (len(loop) + 1) // 2]]] = True

    builder, shell, solid = BRep_Builder(), TopoDS_Shell(), TopoDS_Solid()
    builder.MakeShell(shell)
    vertices = {index: TopoDS_Vertex() for index in np.flatnonzero(is_node).tolist()}
    for index, vertex in vertices.items():
        builder.MakeVertex(vertex, gp_Pnt(*mesh.vertices[index] * MM), 1.01 * leeway[index])
    edges: dict[int, _Edge] = {}
    for number, region in enumerate(regions):
        face = TopoDS_Face()
        builder.MakeFace(face, _surface(region), SEAM)
        for loop in loops[number]:
            wire, nodes = TopoDS_Wire(), np.flatnonzero(is_node[starts[loop]])
            builder.MakeWire(wire)
            for first, last in pairwise([*nodes, nodes[0] + len(loop)]):
                chain = loop[np.arange(first, last) % len(loop)]
                path = np.append(starts[chain], starts[twins[chain[-1]]])
                gap = float(max(misfits[number], misfits[labels[twins[chain[0]] // 3]]))
                edge = edges.get(int(twins[chain[-1]]))
                way = TopAbs_FORWARD if edge is None else TopAbs_REVERSED
                if edge is None:
                    ends = vertices[path[0]], vertices[path[-1]]
                    edge = edges[int(chain[0])] = _edge(
                        builder, mesh.vertices[path] * MM, ends, gap
                    )
                if region.surface is not None:
                    builder.UpdateEdge(edge.shape, _trace(edge, region), face, gap)
                builder.Add(wire, edge.shape.Oriented(way))
            wire.Closed(True)
            builder.Add(face, wire)
        builder.Add(shell, face)
    shell.Closed(True)
    builder.MakeSolid(solid)
    builder.Add(solid, shell)
    return cq.Solid(solid)


def _loops(region: Region, twins: Ints, on_border: Any) -> Iterator[Ints]:
    """A region's borders, each as the mesh's edges in order, with the region on their left."""
    edges = (3 * region.faces[:, None] + np.arange(3)).ravel()
    left = dict.fromkeys(edges[on_border[edges]].tolist())
    while left:
        edge, loop = next(iter(left)), []
        while edge in left:
            del left[edge]
            loop.append(edge)
            edge += 1 if edge % 3 < 2 else -2
            while not on_border[edge]:
                edge = int(twins[edge])
                edge += 1 if edge % 3 < 2 else -2
        yield np.array(loop)


def _surface(region: Region) -> Any:
    if (patch := region.surface) is None:
        return Geom_Plane(gp_Pnt(*region.origin * MM), gp_Dir(*region.axes[2]))
    return kernel_surface(Patch(patch.kind, patch.u_knots * MM, patch.v_knots * MM, patch.poles))


def _edge(builder: Any, points: Floats, ends: tuple[Any, Any], gap: float) -> _Edge:
    """A straight line if it is one, and otherwise the polyline itself."""
    way = unit_vectors(points[-1] - points[0])
    if norms(np.cross(points - points[0], way)).max() < SEAM / 10:
        points = points[[0, -1]]
    sites, shape = lengths_along(points), TopoDS_Edge()
    if len(points) == 2:
        curve = Geom_Line(gp_Pnt(*points[0]), gp_Dir(*way))
    else:
        poles = TColgp_Array1OfPnt(1, len(points))
        for index, point in enumerate(points.tolist(), start=1):
            poles.SetValue(index, gp_Pnt(*point))
        curve = Geom_BSplineCurve(poles, *kernel_knots(clamped_knots(sites, 1)), 1)
    builder.MakeEdge(shape, curve, gap)
    builder.Add(shape, ends[0].Oriented(TopAbs_FORWARD))
    builder.Add(shape, ends[1].Oriented(TopAbs_REVERSED))
    builder.Range(shape, 0.0, float(sites[-1]))
    return _Edge(shape, points, sites)


def _trace(edge: _Edge, region: Region) -> Any:
    """An edge in the parameters of a region's surface."""
    flat = (edge.points - region.origin * MM) @ region.axes[:2].T
    poles = TColgp_Array1OfPnt2d(1, len(flat))
    for index, point in enumerate(flat.tolist(), start=1):
        poles.SetValue(index, gp_Pnt2d(*point))
    return Geom2d_BSplineCurve(poles, *kernel_knots(clamped_knots(edge.sites, 1)), 1)
