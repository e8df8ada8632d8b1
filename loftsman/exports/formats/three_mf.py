"""3MF, in millimetres. trimesh's writer would put the time and random ids in every file."""

from pathlib import Path
from xml.sax.saxutils import quoteattr
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from loftsman.core.units import MILLIMETRE
from loftsman.exports.formats.drawing import printable
from loftsman.geometry.meshes.mesh import Mesh

_PACKAGE = "http://schemas.openxmlformats.org/package/2006"
_SCHEMAS = "http://schemas.microsoft.com/3dmanufacturing"
_CONTENT_TYPES = (
    f'<Types xmlns="{_PACKAGE}/content-types">'
    '<Default Extension="rels" '
    'ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
    '<Default Extension="model" '
    'ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/></Types>'
)
_RELATIONSHIPS = (
    f'<Relationships xmlns="{_PACKAGE}/relationships"><Relationship Target="/3D/3dmodel.model" '
    f'Id="model" Type="{_SCHEMAS}/2013/01/3dmodel"/></Relationships>'
)


def write_3mf(mesh: Mesh, name: str, path: Path) -> None:
    """Write one named object, where it lies."""
    coordinates = tuple((mesh.vertices / MILLIMETRE).ravel().tolist())
    corners = tuple(mesh.faces.ravel().tolist())
    vertices = '<vertex x="%.6f" y="%.6f" z="%.6f"/>\n' * len(mesh.vertices) % coordinates
    triangles = '<triangle v1="%d" v2="%d" v3="%d"/>\n' * len(mesh.faces) % corners
    model = (
        f'<model unit="millimeter" xmlns="{_SCHEMAS}/core/2015/02"><resources>'
        f'<object id="1" type="model" name={quoteattr(printable(name))}><mesh>'
        f"<vertices>\n{vertices}</vertices><triangles>\n{triangles}</triangles>"
        '</mesh></object></resources><build><item objectid="1"/></build></model>'
    )
    members = {
        "[Content_Types].xml": _CONTENT_TYPES,
        "_rels/.rels": _RELATIONSHIPS,
        "3D/3dmodel.model": model,
    }
    with ZipFile(path, "w") as package:
        for member, text in members.items():
            document = f'<?xml version="1.0" encoding="UTF-8"?>\n{text}\n'
            package.writestr(ZipInfo(member), document, ZIP_DEFLATED, compresslevel=1)
