"""The hull as a B-rep solid, and the few things that are asked of the CAD kernel.

cadquery takes seconds to import, so import this module only where a solid is wanted.
Solids are in millimetres, as their files are; numbers in and out are in metres.
"""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from loftsman.core.arrays import Floats
from loftsman.core.errors import LoftsmanError
from loftsman.geometry.closing import both_sides
from loftsman.geometry.hull import Hull
from loftsman.geometry.meshes.mesh import Mesh, weld
from loftsman.geometry.patch import Patch

try:
    import cadquery as cq
    from OCP.BRep import BRep_Tool
    from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeFace, BRepBuilderAPI_Sewing
    from OCP.BRepGProp import BRepGProp
    from OCP.BRepMesh import BRepMesh_IncrementalMesh
    from OCP.Geom import Geom_BSplineSurface
    from OCP.gp import gp_Dir, gp_Pln, gp_Pnt
    from OCP.GProp import GProp_GProps
    from OCP.Message import Message, Message_Gravity
    from OCP.ShapeFix import ShapeFix_Face
    from OCP.TColgp import TColgp_Array2OfPnt
    from OCP.TColStd import TColStd_Array1OfInteger, TColStd_Array1OfReal
    from OCP.TopAbs import TopAbs_REVERSED
    from OCP.TopLoc import TopLoc_Location
except ImportError as error:
    if "libGL" not in str(error):
        raise
    raise LoftsmanError(
        "Solids need the system's OpenGL library. Install it with `apt install libgl1` "
        "(Debian, Ubuntu) or `dnf install mesa-libGL` (Fedora)."
    ) from error

Shape = cq.Shape
Solid = cq.Solid

MM = 1000.0
SEAM = 1e-5  # mm: shared edges have the same poles, so they differ by rounding alone
INTEGRATION = 1e-3  # any at all makes the kernel integrate span by span, which is good to 1e-7

# The kernel chatters on standard output whenever it writes a file.
for _printer in Message.DefaultMessenger_s().Printers():
    _printer.SetTraceLevel(Message_Gravity.Message_Fail)


def make_solid(hull: Hull) -> Solid:
    """The whole hull as one valid solid, with a face for each side and each closure."""
    mirrored = [replace(side, poles=side.poles * [1, -1, 1]) for side in hull.sides]
    body = enclosed([*hull.sides, *mirrored, *map(both_sides, hull.closures)])
    if not hull.appendages:
        return body
    joined = body.fuse(*(make_solid(appendage.body) for appendage in hull.appendages)).Solids()
    if len(joined) != 1 or not joined[0].isValid():
        raise LoftsmanError("The appendages do not join the hull as one solid: move them a little.")
    return joined[0]


def enclosed(patches: Sequence[Patch]) -> Solid:
    """The solid inside patches that share their edges."""
    sewing = BRepBuilderAPI_Sewing(SEAM)
    for patch in patches:
        sewing.Add(_face(patch).wrapped)
    sewing.Perform()
    shells = cq.Shape.cast(sewing.SewedShape()).Shells()
    if len(shells) == 1 and not sewing.NbFreeEdges():
        solid = cq.Solid.makeSolid(shells[0])
        if solid.isValid():
            return solid
    raise LoftsmanError("The faces do not join into one valid solid.")


def solid_below(solid: Shape, level: float) -> Shape:
    """All of a solid that lies under a level, cut by the kernel itself."""
    box = solid.BoundingBox().enlarge(1.0)
    if level * MM <= box.zmin:
        return together([])
    corner = (box.xmin, box.ymin, box.zmin)
    return solid.intersect(cq.Solid.makeBox(box.xlen, box.ylen, level * MM - box.zmin, corner))


def starboard_half(solid: Shape) -> Shape:
    """All of a solid on the +y side, cut by the kernel exactly on the centre plane."""
    box = solid.BoundingBox().enlarge(1.0)
    return solid.intersect(cq.Solid.makeBox(box.xlen, box.ymax, box.zlen, (box.xmin, 0, box.zmin)))


def volume_and_centroid(shape: Shape) -> tuple[float, Floats]:
    """Volume in cubic metres, and its centre."""
    properties = GProp_GProps()
    BRepGProp.VolumeProperties_s(shape.wrapped, properties, INTEGRATION)
    return float(properties.Mass()) / MM**3, np.array(properties.CentreOfMass().Coord()) / MM


def to_mesh(shape: Shape, tolerance: float) -> Mesh:
    """The kernel's own mesh of any solid, to a chord tolerance."""
    copy = shape.copy()  # the kernel stores its mesh in the shape
    BRepMesh_IncrementalMesh(copy.wrapped, tolerance * MM, False, 0.5, True)
    pieces = []
    for face in copy.Faces():
        location = TopLoc_Location()
        net = BRep_Tool.Triangulation_s(face.wrapped, location)
        if net is None:
            raise LoftsmanError("A face of the solid could not be meshed.")
        move = location.Transformation()
        nodes = [net.Node(i + 1).Transformed(move).Coord() for i in range(net.NbNodes())]
        faces = np.array([net.Triangle(i + 1).Get() for i in range(net.NbTriangles())]) - 1
        inward = face.wrapped.Orientation() == TopAbs_REVERSED
        pieces.append(Mesh(np.array(nodes) / MM, faces[:, ::-1] if inward else faces))
    return weld(pieces, SEAM / MM)


def save_step(shape: Shape, path: Path) -> None:
    shape.exportStep(str(path))


def read_step(path: Path) -> Shape:
    solids = cq.importers.importStep(str(path)).solids().vals()
    return together([solid for solid in solids if isinstance(solid, cq.Shape)])


def together(shapes: Sequence[Shape]) -> Shape:
    """Several solids as one shape, each left as it is."""
    return shapes[0] if len(shapes) == 1 else cq.Compound.makeCompound(shapes)


def kernel_surface(patch: Patch) -> Geom_BSplineSurface:
    net = TColgp_Array2OfPnt(1, patch.poles.shape[0], 1, patch.poles.shape[1])
    for i, row in enumerate((patch.poles * MM).tolist(), start=1):
        for j, pole in enumerate(row, start=1):
            net.SetValue(i, j, gp_Pnt(*pole))
    (u_breaks, u_repeats), (v_breaks, v_repeats) = map(kernel_knots, (patch.u_knots, patch.v_knots))
    return Geom_BSplineSurface(net, u_breaks, v_breaks, u_repeats, v_repeats, *patch.degrees)


def _face(patch: Patch) -> cq.Face:
    """A patch as a face: a true plane where it is flat, which CAD programs can sketch on."""
    poles = patch.poles * MM
    face = cq.Face(BRepBuilderAPI_MakeFace(kernel_surface(patch), SEAM / 10).Face())

    centre = poles.mean(axis=(0, 1))
    spread = poles.reshape(-1, 3) - centre
    normal = np.linalg.svd(spread, full_matrices=False)[2][-1]
    if np.abs(spread @ normal).max() > SEAM / 1000:
        return face
    edges = [edge for edge in face.Edges() if not BRep_Tool.Degenerated_s(edge.wrapped)]
    plane = gp_Pln(gp_Pnt(*centre), gp_Dir(*normal))
    flat = BRepBuilderAPI_MakeFace(plane, cq.Wire.assembleEdges(edges).wrapped, True).Face()
    fix = ShapeFix_Face(flat)
    fix.FixOrientation()
    return cq.Face(fix.Face())


def kernel_knots(knots: Floats) -> tuple[TColStd_Array1OfReal, TColStd_Array1OfInteger]:
    """A knot vector as the kernel takes it: distinct knots, and their multiplicities."""
    values, counts = np.unique(knots, return_counts=True)
    breaks = TColStd_Array1OfReal(1, len(values))
    repeats = TColStd_Array1OfInteger(1, len(values))
    for index, (value, count) in enumerate(zip(values, counts, strict=True), start=1):
        breaks.SetValue(index, float(value))
        repeats.SetValue(index, int(count))
    return breaks, repeats
