"""Cut a solid into slabs.

The kernel's own splitter spends seconds tracing planes across a hull's faces, and loses the
trace in a tight hollow. A level on a patch is only a contour, so the curves are found in
`contours`, and the kernel is left to join up the pieces.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import cadquery as cq
import numpy as np
import shapely
from OCP.BOPAlgo import BOPAlgo_BuilderFace
from OCP.BOPTools import BOPTools_AlgoTools, BOPTools_AlgoTools3D
from OCP.BRep import BRep_Builder, BRep_Tool
from OCP.BRepAdaptor import BRepAdaptor_Curve, BRepAdaptor_Curve2d, BRepAdaptor_Surface
from OCP.BRepTools import BRepTools
from OCP.BRepTopAdaptor import BRepTopAdaptor_FClass2d
from OCP.Geom import Geom_BSplineCurve, Geom_Plane
from OCP.Geom2d import Geom2d_BSplineCurve
from OCP.GeomAbs import GeomAbs_BSplineCurve, GeomAbs_Plane
from OCP.gp import gp_Dir, gp_Pnt, gp_Pnt2d
from OCP.IntTools import IntTools_Context
from OCP.TColgp import TColgp_Array1OfPnt, TColgp_Array1OfPnt2d
from OCP.TopAbs import TopAbs_EDGE, TopAbs_FORWARD, TopAbs_OUT, TopAbs_REVERSED
from OCP.TopExp import TopExp, TopExp_Explorer
from OCP.TopoDS import (
    TopoDS,
    TopoDS_Edge,
    TopoDS_Face,
    TopoDS_Shell,
    TopoDS_Solid,
    TopoDS_Vertex,
    TopoDS_Wire,
)
from OCP.TopTools import TopTools_ListOfShape
from scipy.interpolate import BSpline
from scipy.optimize import brentq
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from loftsman.core.arrays import Floats
from loftsman.core.errors import LoftsmanError
from loftsman.geometry.kernel import contours
from loftsman.geometry.kernel.solid import MM, Shape, Solid, kernel_knots
from loftsman.geometry.patch import Patch, subdivide

# Of the solid's size:
TRACING = 2e-7  # how closely a cut edge lies on its face
SHY = 3e-6  # how far a level keeps from any corner of the solid

UNCUT = "The solid could not be cut at the levels asked for: move them a little."

_BUILDER = BRep_Builder()


@dataclass(frozen=True)
class _Crossing:
    """Where an edge passes through a level."""

    level: int
    parameter: float
    vertex: Any


def split_into_slabs(solid: Shape, axis: int, levels: Sequence[float]) -> list[list[Solid]]:
    """Cut by planes square to an axis (0, 1 or 2), at ascending levels.

    Returns the pieces in each of the len(levels) + 1 slabs, from low to high. A level that
    would pass through a corner or along a flat face is moved by a few millionths of the size.
    """
    solid = solid.copy()
    corners = np.array([vertex.toTuple() for vertex in solid.Vertices()])
    size = solid.BoundingBox().DiagonalLength
    heights = [_shy_of(level * MM, corners[:, axis], SHY * size) for level in levels]
    every = dict.fromkeys(map(cq.Edge, _edges(solid.wrapped)))
    crossings = {edge: _crossings(edge, axis, heights) for edge in every}
    parts = {edge: _divided(edge, found) for edge, found in crossings.items()}

    slabs: list[list[cq.Face]] = [[] for _ in range(len(levels) + 1)]
    rims: list[list[Any]] = [[] for _ in levels]
    context = IntTools_Context()
    for face in solid.Faces():
        forward = TopoDS.Face_s(face.wrapped.Oriented(TopAbs_FORWARD))
        cuts = _cuts(forward, axis, heights, crossings, TRACING * size)
        edges = TopTools_ListOfShape()
        for edge in _edges(forward):
            for part in parts[cq.Edge(edge)]:
                edges.Append(part.Oriented(edge.Orientation()))
        for level, cut in cuts:
            rims[level].append(cut)
            edges.Append(cut)
            edges.Append(cut.Reversed())
        areas = BOPAlgo_BuilderFace()
        areas.SetFace(forward)
        areas.SetShapes(edges)
        areas.SetContext(context)
        areas.Perform()
        for area in areas.Areas():
            height = _height(TopoDS.Face_s(area), axis, heights, context)
            oriented = area.Oriented(face.wrapped.Orientation())
            slabs[int(np.searchsorted(heights, height))].append(cq.Face(oriented))
    for level, rim in enumerate(rims):
        for cap in _caps(rim, axis):
            slabs[level].append(cq.Face(cap))
            slabs[level + 1].append(cq.Face(cap.Reversed()))
    return [_solids(faces) for faces in slabs]


def _shy_of(level: float, corners: Floats, gap: float) -> float:
    trials = level + 1.01 * gap * np.array([0, 1, -1, 2, -2, 3, -3, 5, -5])
    clearances = np.abs(trials[:, None] - corners).min(axis=1)
    return float(trials[np.minimum(clearances, gap).argmax()])


def _edges(shape: Any) -> list[Any]:
    found, explorer = [], TopExp_Explorer(shape, TopAbs_EDGE)
    while explorer.More():
        found.append(TopoDS.Edge_s(explorer.Current()))
        explorer.Next()
    return found


def _crossings(edge: cq.Edge, axis: int, levels: Sequence[float]) -> list[_Crossing]:
    if BRep_Tool.Degenerated_s(edge.wrapped):
        return []
    curve = BRepAdaptor_Curve(edge.wrapped)
    first, last = curve.FirstParameter(), curve.LastParameter()
    breaks = np.array([first, last])
    if curve.GetType() == GeomAbs_BSplineCurve:
        knots = np.array(list(curve.BSpline().Knots()))
        breaks = np.union1d(breaks, knots[(knots > first) & (knots < last)])
    sites = subdivide(breaks, 6 + 100 // len(breaks))

    def height(parameter: float, level: float = 0.0) -> float:
        return float(curve.Value(parameter).Coord(axis + 1) - level)

    sides = np.searchsorted(levels, [height(site) for site in sites])
    found = []
    for index in np.flatnonzero(np.diff(sides)):
        for level in range(*sorted(sides[index : index + 2])):
            parameter = brentq(height, *sites[index : index + 2], (levels[level],), xtol=1e-15)
            vertex = TopoDS_Vertex()
            _BUILDER.MakeVertex(vertex, curve.Value(parameter), BRep_Tool.Tolerance_s(edge.wrapped))
            found.append(_Crossing(level, parameter, vertex))
    return sorted(found, key=lambda crossing: crossing.parameter)


def _divided(edge: cq.Edge, crossings: Sequence[_Crossing]) -> list[Any]:
    """An edge's parts between its crossings, each still knowing its place on both faces."""
    whole = TopoDS.Edge_s(edge.wrapped.Oriented(TopAbs_FORWARD))
    if not crossings:
        return [whole]
    first, last = BRep_Tool.Range_s(whole)
    stops = [
        (TopExp.FirstVertex_s(whole), first),
        *((crossing.vertex, crossing.parameter) for crossing in crossings),
        (TopExp.LastVertex_s(whole), last),
    ]
    parts = []
    for start, stop in pairwise(stops):
        parts.append(TopoDS_Edge())
        BOPTools_AlgoTools.MakeSplitEdge_s(whole, *start, *stop, parts[-1])
    return parts


def _cuts(
    face: Any,
    axis: int,
    levels: Sequence[float],
    crossings: dict[cq.Edge, list[_Crossing]],
    tolerance: float,
) -> list[tuple[int, Any]]:
    """The new edges across a face, each with the number of its level."""
    patch = _patch(face)
    vertices: list[list[Any]] = [[] for _ in levels]
    places: list[list[tuple[float, float]]] = [[] for _ in levels]
    for edge in _edges(face):
        flat = BRepAdaptor_Curve2d(edge, face)
        for crossing in crossings[cq.Edge(edge)]:
            vertices[crossing.level].append(crossing.vertex)
            places[crossing.level].append(flat.Value(crossing.parameter).Coord())
    classifier = BRepTopAdaptor_FClass2d(face, 1e-12)
    known = [np.array(found).reshape(-1, 2) for found in places]
    cuts = []
    for level, found in enumerate(contours.trace_contours(patch, axis, levels, known)):
        for stretch in found:
            roughs, ends = [stretch.rough], []
            if stretch.ends is None:  # a loop goes as two halves, so that each has two ends
                middle = len(stretch.rough) // 2
                loop = contours.project_to_level(patch, axis, levels[level], stretch.rough)
                roughs = [loop[: middle + 1], loop[middle:]]
                ends = [cq.Vertex.makeVertex(*patch.at(*r[0])).wrapped for r in roughs]
                ends.append(ends[0])
            else:
                ends = [vertices[level][index] for index in stretch.ends]
            for rough, pair in zip(roughs, pairwise(ends), strict=True):
                curve, flat, gap = contours.fit_contour(
                    patch, axis, levels[level], rough, tolerance
                )
                if classifier.Perform(gp_Pnt2d(*flat(flat.t[-1] / 2))) != TopAbs_OUT:
                    cuts.append((level, _edge(face, curve, flat, pair, gap)))
    return cuts


def _patch(face: Any) -> Patch:
    """The surface under a face, in the kernel's own parameters and millimetres."""
    surface = BRepAdaptor_Surface(face)
    if surface.GetType() == GeomAbs_Plane:
        bounds = np.reshape(BRepTools.UVBounds_s(face), (2, 2))
        u, v = bounds + 0.01 * np.diff(bounds) * [-1, 1]
        poles = [[surface.Value(a, b).Coord() for b in v] for a in u]
        return Patch("skin", np.repeat(u, 2), np.repeat(v, 2), np.array(poles))
    net = surface.BSpline()
    rows, columns = range(1, net.NbUPoles() + 1), range(1, net.NbVPoles() + 1)
    poles = [[net.Pole(i, j).Coord() for j in columns] for i in rows]
    u_knots, v_knots = np.array(list(net.UKnotSequence())), np.array(list(net.VKnotSequence()))
    return Patch("skin", u_knots, v_knots, np.array(poles))


def _edge(face: Any, curve: BSpline, flat: BSpline, ends: tuple[Any, Any], gap: float) -> Any:
    poles, flat_poles = TColgp_Array1OfPnt(1, len(curve.c)), TColgp_Array1OfPnt2d(1, len(flat.c))
    for index, (pole, flat_pole) in enumerate(zip(curve.c.tolist(), flat.c.tolist(), strict=True)):
        poles.SetValue(index + 1, gp_Pnt(*pole))
        flat_poles.SetValue(index + 1, gp_Pnt2d(*flat_pole))
    knots = kernel_knots(curve.t)
    edge, tolerance = TopoDS_Edge(), 2 * gap + 1e-6
    _BUILDER.MakeEdge(edge, Geom_BSplineCurve(poles, *knots, 3), tolerance)
    _BUILDER.UpdateEdge(edge, Geom2d_BSplineCurve(flat_poles, *knots, 3), face, tolerance)
    for vertex, pole, sense in zip(
        ends, (1, len(curve.c)), (TopAbs_FORWARD, TopAbs_REVERSED), strict=True
    ):
        _BUILDER.UpdateVertex(vertex, tolerance + BRep_Tool.Pnt_s(vertex).Distance(poles(pole)))
        _BUILDER.Add(edge, vertex.Oriented(sense))
    _BUILDER.Range(edge, curve.t[0], curve.t[-1])
    return edge


def _height(face: Any, axis: int, levels: Sequence[float], context: Any) -> float:
    """The height of some point well within a face that lies between two levels."""
    curves = [BRepAdaptor_Curve(e) for e in _edges(face) if not BRep_Tool.Degenerated_s(e)]
    middles = [
        c.Value((c.FirstParameter() + c.LastParameter()) / 2).Coord(axis + 1) for c in curves
    ]
    middle = (min(middles) + max(middles)) / 2
    if np.abs(np.subtract(levels, middle)).min(initial=np.inf) > 1e-6:
        return float(middle)
    point = gp_Pnt()  # a cap or a basin, whose only edge is on a level
    BOPTools_AlgoTools3D.PointInFace_s(face, point, gp_Pnt2d(), context)
    return float(point.Coord(axis + 1))


def _caps(rim: list[Any], axis: int) -> list[Any]:
    """The flat faces within a level's edges, facing up the axis."""
    across = [(axis + 1) % 3, (axis + 2) % 3]
    loops = []
    for loop in _loops(rim):
        points = np.concatenate([_points_along(edge) for edge in loop])
        wire = TopoDS_Wire()
        _BUILDER.MakeWire(wire)
        for edge in loop:
            _BUILDER.Add(wire, edge)
        area = shapely.Polygon(points[:, across])
        x, y = (points - points[0])[:, across].T
        anticlockwise = x[:-1] @ y[1:] > x[1:] @ y[:-1]
        loops.append((area, wire if anticlockwise else wire.Reversed(), points[0]))
    faces: list[tuple[shapely.Polygon, Any]] = []
    for area, wire, start in sorted(loops, key=lambda loop: -loop[0].area):
        around = [entry for entry in faces if shapely.contains_xy(entry[0], *start[across])]
        if len(around) % 2:
            _BUILDER.Add(around[-1][1], wire.Reversed())
            faces.append((area, None))
            continue
        face = TopoDS_Face()
        _BUILDER.MakeFace(face, Geom_Plane(gp_Pnt(*start), gp_Dir(*np.eye(3)[axis])), 1e-7)
        _BUILDER.Add(face, wire)
        faces.append((area, face))
    return [face for _, face in faces if face is not None]


def _loops(edges: list[Any]) -> list[list[Any]]:
    """Edges chained head to tail."""
    leaving = defaultdict(list)
    for edge in edges:
        for way in (edge, TopoDS.Edge_s(edge.Reversed())):
            leaving[cq.Vertex(TopExp.FirstVertex_s(way, True))].append(way)
    if any(len(ways) != 2 for ways in leaving.values()):
        raise LoftsmanError(UNCUT)
    loops = []
    while leaving:
        loop = [leaving.pop(next(iter(leaving)))[0]]
        while ways := leaving.pop(cq.Vertex(TopExp.LastVertex_s(loop[-1], True)), None):
            loop.append(next(way for way in ways if not way.IsSame(loop[-1])))
        loops.append(loop)
    return loops


def _points_along(edge: Any) -> Floats:
    curve = BRepAdaptor_Curve(edge)
    points = np.array([curve.Value(knot).Coord() for knot in curve.BSpline().Knots()])
    points = np.insert(points, 1, curve.Value(curve.BSpline().Knot(2) / 2).Coord(), axis=0)
    return points if edge.Orientation() == TopAbs_FORWARD else points[::-1]


def _solids(faces: list[cq.Face]) -> list[Solid]:
    """The solid within each connected set of faces."""
    if not faces:
        return []
    sharing = defaultdict(list)
    for index, face in enumerate(faces):
        for edge in _edges(face.wrapped):
            if not BRep_Tool.Degenerated_s(edge):
                sharing[cq.Edge(edge)].append(index)
    if any(len(pair) != 2 for pair in sharing.values()):
        raise LoftsmanError(UNCUT)
    pairs = np.array(list(sharing.values()))
    links = coo_array((np.ones(len(pairs)), pairs.T), shape=(len(faces),) * 2)
    count, groups = connected_components(links, directed=False)
    solids = []
    for group in range(count):
        shell, solid = TopoDS_Shell(), TopoDS_Solid()
        _BUILDER.MakeShell(shell)
        for index in np.flatnonzero(groups == group).tolist():
            _BUILDER.Add(shell, faces[index].wrapped)
        shell.Closed(True)
        _BUILDER.MakeSolid(solid)
        _BUILDER.Add(solid, shell)
        solids.append(cq.Solid(solid))
    return sorted(solids, key=lambda solid: min(vertex.toTuple() for vertex in solid.Vertices()))
