"""Plywood boats for tests: laid out from a bare hull, and proved without writing any file."""

from dataclasses import replace

import numpy as np
import shapes

from loftsman.builders.assembly.model import Assembly
from loftsman.builders.assembly.proof import check_assembly
from loftsman.builders.assembly.solids import Solids
from loftsman.builders.panels.kit import kit_without_solids
from loftsman.builders.panels.layout import lay_out
from loftsman.builders.panels.settings import PanelSettings
from loftsman.builders.panels.sizes import PlywoodBrief
from loftsman.builders.structure.blanks import part_of
from loftsman.builders.structure.finish import finish
from loftsman.core.units import Units
from loftsman.geometry.closing import close_hull
from loftsman.geometry.plywood.developable import developable

TAPER = 0.4
WEDGE = close_hull([shapes.patch_of(lambda u, v: (3 * u, 3 * TAPER * u, 0.6 * v))])
PLAIN = {"deck": False, "thwarts": [], "knees": False, "breasthook": False, "rubbing_strake": []}


def structure_for(hull, thickness="6 mm", **keys):
    settings = PanelSettings(thickness=thickness, **keys)
    drawn = developable(hull, settings.thickness).hull
    return finish(lay_out(PlywoodBrief(drawn, settings, "panels", Units())))


def kit_for(hull, thickness="6 mm", **keys):
    return kit_without_solids(structure_for(hull, thickness, **keys))


def by_name(kit):
    return {part.name: part for part in kit.parts}


def sides_of(part):
    return np.ptp(np.reshape(part.shape.bounds, (2, 2)), axis=0).tolist()


def failures(structure):
    """Of the kit's own checks and of the assembly's, with their advice."""
    kit, shell = kit_without_solids(structure), structure.layout.shell
    others = (part_of(piece, structure) for piece in structure.pieces if piece.kit)
    parts = (*kit.parts, *others)
    meshes = {part.name: part.mesh for part in parts if part.mesh is not None}
    assembly = Assembly({"panels": replace(kit, parts=parts)})
    solids, hull = Solids(assembly, meshes, shell.sizes.fit, Units()), shell.brief.drawn.bare
    blanks = {part.name: part.shape for part in parts if part.shape is not None}
    checks = (*kit.checks, *check_assembly(solids, blanks, hull))
    return [f"{check.name} {check.advice}".strip() for check in checks if not check.passed]
