"""B-rep solids for parts that were made as meshes."""

from dataclasses import replace

from loftsman.builders.part import Kit, Part
from loftsman.builders.structure.blanks import part_of
from loftsman.builders.structure.finish import Structure
from loftsman.builders.structure.layout import Layout
from loftsman.core.check import Check


def _with_solids(parts: tuple[Part, ...], fit: float) -> tuple[Part, ...]:
    from loftsman.geometry.kernel.from_mesh import solid_from

    tolerance = fit / 2
    return tuple(
        part if part.mesh is None else replace(part, solid=solid_from(part.mesh, tolerance))
        for part in parts
    )


def _check_solids(parts: tuple[Part, ...], fit: float) -> Check:
    """Each must be valid, and hold what its mesh does but for the tolerance over its surface."""
    from loftsman.geometry.kernel.solid import volume_and_centroid

    tolerance, wrong = fit / 2, []
    for part in parts:
        if part.solid is not None and part.mesh is not None:
            error = abs(volume_and_centroid(part.solid)[0] - part.mesh.volume)
            if error > tolerance * part.mesh.areas.sum() / 2 or not part.solid.isValid():
                wrong.append(part.name)
    return Check("Parts whose solid is not their mesh", len(wrong), 0, 0, advice=", ".join(wrong))


def parts_in(structure: Structure[Layout], kit: str) -> tuple[Part, ...]:
    """Those that an appendage's builder writes, each with its solid."""
    parts = tuple(part_of(piece, structure) for piece in structure.pieces if piece.kit == kit)
    return _with_solids(parts, structure.layout.shell.sizes.fit)


def solid_kit(kit: Kit, fit: float) -> Kit:
    parts = _with_solids(kit.parts, fit)
    return replace(kit, parts=parts, checks=(*kit.checks, _check_solids(parts, fit)))
