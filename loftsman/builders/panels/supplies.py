"""What a plywood boat uses up besides her parts: glue, tape, wire, paint and small fittings."""

from collections.abc import Iterator

import numpy as np

from loftsman.builders.joining import Supply
from loftsman.builders.panels.layout import PlywoodLayout
from loftsman.builders.structure.finish import Structure
from loftsman.builders.structure.supplies import (
    GLUING,
    by_length,
    by_weight,
    fittings_of,
    paint_for,
    rate,
)
from loftsman.core.units import INCH

# Kilograms of mixed epoxy to the square metre. They are usual figures, and come from no rule.
SEALING, TAPING = 0.3, 0.6
FILLER = 900.0  # kg/m³, of epoxy thickened for a fillet


def supplies_of(structure: Structure[PlywoodLayout]) -> Iterator[Supply]:
    shell, joints = structure.layout.shell, [each.joint for each in structure.landings]
    sizes, units = shell.sizes, shell.brief.units
    boat = [piece for piece in structure.pieces if piece.role == "boat"]

    glued = sum(j.landing * j.length for j in joints if j.kind in ("glued", "screwed", "taped"))
    yield by_weight(
        "Epoxy, for glue", f"thickened, at {rate(GLUING, units)} of joint", GLUING * glued, units
    )

    inside = 2 * sum(joint.length for joint in joints if joint.kind == "taped")
    keel = shell.hull.length * shell.panels[0].sheet.paired
    seams = (
        keel
        + 2 * sum(seam.length for seam in shell.seams)
        + 4 * float(np.ptp(shell.hull.bounds[:, 2]))
    )
    filled = sum(piece.whole.volume() for piece in boat if piece.kind == "fillet")
    filled += inside * sizes.fillet**2 / 4
    if filled:
        yield by_weight(
            "Epoxy, for fillets", f"thickened, at {FILLER:.0f} kg/m³", FILLER * filled, units
        )
    width = (
        INCH * (1 if sizes.is_model else 3)
        if units.imperial
        else (0.025 if sizes.is_model else 0.075)
    )
    tape = seams * (1 + (sizes.chine is None)) + inside
    yield by_length("Glass tape", f"{units.stock(width)} wide", tape, units)
    yield by_weight("Epoxy, for tape", f"at {rate(TAPING, units)}", TAPING * tape * width, units)
    if sizes.chine is None and sizes.stitches:
        yield by_length(
            "Copper wire", "1 mm, for stitches", seams / sizes.stitches * 16 * sizes.skin, units
        )

    wood = (piece for piece in boat if piece.stock.form in ("sheet", "board", "length"))
    bare = sum(piece.whole.surface_area() for piece in wood) - 2 * glued
    yield by_weight(
        "Epoxy, for sealing", f"two coats, at {rate(SEALING, units)} in all", SEALING * bare, units
    )
    yield paint_for(bare)
    yield from fittings_of(structure)
