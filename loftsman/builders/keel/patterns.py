"""The flat parts that a wooden pattern is stacked from and carved to, and whether it will draw."""

from math import ceil, radians, sin

import numpy as np
import shapely

from loftsman.builders.common.marking import label, polygons, scribed
from loftsman.builders.part import Frame, Part
from loftsman.core.arrays import Floats
from loftsman.core.errors import InputError
from loftsman.geometry.meshes.mesh import Mesh
from loftsman.geometry.meshes.slices import section_at, slab_outline

MOST_LIFTS = 50
TEMPLATES = 7
CARD = 0.003
PLUMB = sin(radians(0.5))  # a face this near to square with the joint has no draught to speak of


def pattern_lifts(half: Mesh, thickness: float, tolerance: float) -> list[Part]:
    """Pairs of boards, from the joint outward. Each is marked with the line to carve it to."""
    count = ceil((half.vertices[:, 1].max() - tolerance) / thickness)
    if count > MOST_LIFTS:
        raise InputError(f"keel.lifts would make over {MOST_LIFTS} a side: use thicker boards.")
    parts = []
    for index in range(count):
        low, high = index * thickness, (index + 1) * thickness
        face = section_at(half, 1, high).simplify(tolerance)
        pieces = polygons(slab_outline(half, 1, low, high), (20 * tolerance) ** 2)
        for number, piece in enumerate(pieces, start=1):
            name = f"{index + 1}.{number}" if len(pieces) > 1 else f"{index + 1}"
            shape = piece.simplify(tolerance / 2)
            lines = [] if face.is_empty else [face.boundary]
            parts.append(
                Part(
                    f"Pattern lift {name}",
                    "pattern-lift",
                    quantity=2,
                    shape=shape,
                    thickness=thickness,
                    marks=scribed(lines, shape.buffer(-4 * tolerance), 30 * tolerance),
                    labels=(label(f"P{name}", shape, shape.area / shape.length),),
                    frame=Frame((0.0, high, 0.0), y=(0.0, 0.0, 1.0)),
                    mirrored=True,
                    role="tooling",
                )
            )
    return parts


def template_places(blank: Mesh) -> Floats:
    """The x of each template."""
    x = blank.vertices[:, 0]
    return np.linspace(x.min(), x.max(), TEMPLATES + 2)[1:-1]


def pattern_templates(blank: Mesh, tolerance: float) -> list[Part]:
    """Cards that bridge a half pattern as it lies on the bench, their feet on its joint."""
    parts = []
    border = float(np.cbrt(blank.volume)) / 5
    for number, x in enumerate(template_places(blank).tolist(), start=1):
        section = section_at(blank, 0, x)
        _, bottom, side, top = section.bounds
        card = shapely.box(0, bottom - border, side + border, top + border)
        shape = max(polygons(card - section), key=lambda piece: piece.area).simplify(tolerance / 2)
        parts.append(
            Part(
                f"Pattern template {number}",
                "template",
                shape=shape,
                thickness=CARD,
                labels=(label(f"T{number}", shape, border / 2),),
                frame=Frame((x, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)),
                material="template",
                role="template",
            )
        )
    return parts


def draw_faults(blank: Mesh) -> tuple[Floats, float, float]:
    """For a pattern drawn square from the centre plane: the middles of its undercut faces,
    their area, and the area that has no draught."""
    corners = blank.vertices[blank.faces]
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]) / 2
    areas, middles = np.linalg.norm(normals, axis=1), corners.mean(axis=1)
    outward = normals[:, 1] * np.sign(middles[:, 1])
    undercut = outward < -PLUMB * areas
    plumb = np.abs(outward) <= PLUMB * areas
    return middles[undercut], float(areas[undercut].sum()), float(areas[plumb].sum())
