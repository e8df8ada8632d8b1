"""The kernel's part in a casting: a slanting cut, and booleans with plain tools."""

from collections.abc import Sequence
from math import atan, cos, degrees

from loftsman.core.arrays import Floats
from loftsman.geometry.kernel.solid import MM, Shape, together
from loftsman.geometry.kernel.split import split_into_slabs
from loftsman.geometry.meshes.tools import Rod, Tool

# isort: split
# `solid` comes first, since it explains a kernel that will not load.
import cadquery as cq
from OCP.BOPAlgo import BOPAlgo_PaveFiller
from OCP.BRepAlgoAPI import BRepAlgoAPI_Common, BRepAlgoAPI_Cut
from OCP.BRepPrimAPI import BRepPrimAPI_MakeCone, BRepPrimAPI_MakeCylinder
from OCP.gp import gp_Ax2, gp_Dir, gp_Pnt
from OCP.TopTools import TopTools_ListOfShape

_Y_AXIS = (0, 0, 0), (0, 1, 0)


def split_by_plane(solid: Shape, height: float, slope: float) -> tuple[list[Shape], list[Shape]]:
    """The pieces under and over the plane z = height + slope x."""
    angle = atan(slope)
    under, over = (
        [piece.rotate(*_Y_AXIS, -degrees(angle)) for piece in pieces]
        for pieces in split_into_slabs(
            solid.rotate(*_Y_AXIS, degrees(angle)), 2, [height * cos(angle)]
        )
    )
    return [*under], [*over]


def scale_about(solid: Shape, factor: float, centre: Floats) -> Shape:
    """`centre` is in metres, of shape (3,)."""
    return solid.scale(factor).translate(cq.Vector(*(centre * MM * (1 - factor))))


def carve_solid(solid: Shape, less: Sequence[Tool] = (), plus: Sequence[Tool] = ()) -> Shape:
    if less:
        solid = solid.cut(*map(tool_solid, less))
    if plus:
        solid = solid.fuse(*map(tool_solid, plus))
    return unwrap_solids(solid)


def unwrap_solids(shape: Shape) -> Shape:
    """The solids of a boolean's result, out of their wrapping."""
    return together(shape.Solids())


def tool_solid(tool: Tool) -> Shape:
    if isinstance(tool, Rod):
        across, _, along = tool.axes
        axes = gp_Ax2(gp_Pnt(*(tool.start * MM)), gp_Dir(*along), gp_Dir(*across))
        radius, length = tool.radius * MM, tool.length * MM
        if tool.end_radius is None:
            return cq.Solid(BRepPrimAPI_MakeCylinder(axes, radius, length).Solid())
        return cq.Solid(BRepPrimAPI_MakeCone(axes, radius, tool.end_radius * MM, length).Solid())
    corners = [(x, tool.low * MM, z) for x, z in (tool.corners * MM).tolist()]
    face = cq.Face.makeFromWires(cq.Wire.makePolygon(corners, close=True))
    return cq.Solid.extrudeLinear(face, (0, (tool.high - tool.low) * MM, 0))


def split_by_solid(solid: Shape, by: Shape) -> tuple[Shape, Shape]:
    """What of a solid is inside another, and what is outside. Their meeting is traced once."""
    both = TopTools_ListOfShape()
    for shape in (solid, by):
        both.Append(shape.wrapped)
    meeting = BOPAlgo_PaveFiller()
    meeting.SetArguments(both)
    meeting.Perform()
    inside, outside = (
        unwrap_solids(cq.Shape.cast(operation(solid.wrapped, by.wrapped, meeting).Shape()))
        for operation in (BRepAlgoAPI_Common, BRepAlgoAPI_Cut)
    )
    return inside, outside
