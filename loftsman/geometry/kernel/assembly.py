"""Named solids, together in one STEP file."""

from collections.abc import Sequence
from pathlib import Path

from loftsman.core.errors import LoftsmanError
from loftsman.geometry.kernel.solid import Shape

# isort: split
# `solid` comes first, since it explains a kernel that will not load.
from OCP.IFSelect import IFSelect_RetDone
from OCP.Interface import Interface_Static
from OCP.STEPCAFControl import STEPCAFControl_Writer
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDataStd import TDataStd_Name
from OCP.TDocStd import TDocStd_Document
from OCP.TopLoc import TopLoc_Location
from OCP.XCAFDoc import XCAFDoc_DocumentTool


def save_assembly(name: str, members: Sequence[tuple[str, Shape]], path: Path) -> None:
    """Write each shape where it stands, under its own name."""
    document = TDocStd_Document(TCollection_ExtendedString("XmlOcaf"))
    shapes = XCAFDoc_DocumentTool.ShapeTool_s(document.Main())
    whole = shapes.NewShape()
    TDataStd_Name.Set_s(whole, TCollection_ExtendedString(name))
    for member, shape in members:
        product = shapes.NewShape()
        shapes.SetShape(product, shape.wrapped)
        for label in (product, shapes.AddComponent(whole, product, TopLoc_Location())):
            TDataStd_Name.Set_s(label, TCollection_ExtendedString(member))
    shapes.UpdateAssemblies()
    writer = STEPCAFControl_Writer()
    writer.SetNameMode(True)
    Interface_Static.SetIVal_s("write.surfacecurve.mode", 1)
    if not writer.Transfer(document) or writer.Write(str(path)) != IFSelect_RetDone:
        raise LoftsmanError(f"{path.name} could not be written.")


def other_hand(shape: Shape) -> Shape:
    """The mirror image in the centre plane."""
    return shape.mirror("XZ")
