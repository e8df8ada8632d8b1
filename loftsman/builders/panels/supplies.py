"""What a plywood boat uses up besides her parts: glue, tape, wire, paint and small fittings."""

from collections.abc import Iterator
from math import ceil

import numpy as np

from loftsman.builders.joining import Supply
from loftsman.builders.panels.layout import PlywoodLayout
from loftsman.builders.structure.finish import Structure
from loftsman.core.units import FOOT, INCH, OUNCE, POUND

# Kilograms of mixed epoxy to the square metre. They are usual figures, and come from no rule.
GLUING, SEALING, TAPING = 0.5, 0.3, 0.6
FILLER = 900.0  # kg/m³, of epoxy thickened for a fillet
COVERAGE, COATS = 10.0, 3  # square metres to the litre, of paint
SPARE = 1.2  # for what is left in the pot


def supplies_of(structure: Structure[PlywoodLayout]) -> Iterator[Supply]:
    shell, joints = structure.layout.shell, [each.joint for each in structure.landings]
    sizes, units = shell.sizes, shell.brief.units
    boat = [piece for piece in structure.pieces if piece.role == "boat"]

    def weighed(name: str, size: str, kilograms: float) -> Supply:
        amount, unit = (kilograms / POUND, "lb") if units.imperial else (kilograms, "kg")
        return Supply(name, size, ceil(10 * SPARE * amount) / 10, unit)

    def measured(name: str, size: str, metres: float) -> Supply:
        amount, unit = (metres / FOOT, "ft") if units.imperial else (metres, "m")
        return Supply(name, size, ceil(SPARE * amount), unit)

    def rate(kilograms: float) -> str:
        ounces = kilograms / OUNCE * FOOT**2
        return f"{ounces:.1f} oz/ft²" if units.imperial else f"{kilograms * 1000:.0f} g/m²"

    glued = sum(j.landing * j.length for j in joints if j.kind in ("glued", "screwed", "taped"))
    yield weighed("Epoxy, for glue", f"thickened, at {rate(GLUING)} of joint", GLUING * glued)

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
        yield weighed("Epoxy, for fillets", f"thickened, at {FILLER:.0f} kg/m³", FILLER * filled)
    width = (
        INCH * (1 if sizes.is_model else 3)
        if units.imperial
        else (0.025 if sizes.is_model else 0.075)
    )
    tape = seams * (1 + (sizes.chine is None)) + inside
    yield measured("Glass tape", f"{units.stock(width)} wide", tape)
    yield weighed("Epoxy, for tape", f"at {rate(TAPING)}", TAPING * tape * width)
    if sizes.chine is None and sizes.stitches:
        yield measured(
            "Copper wire", "1 mm, for stitches", seams / sizes.stitches * 16 * sizes.skin
        )

    wood = (piece for piece in boat if piece.stock.form in ("sheet", "board", "length"))
    bare = sum(piece.whole.surface_area() for piece in wood) - 2 * glued
    yield weighed("Epoxy, for sealing", f"two coats, at {rate(SEALING)} in all", SEALING * bare)
    litres = ceil(10 * SPARE * COATS * bare / COVERAGE) / 10
    yield Supply(
        "Paint or varnish", f"{COATS} coats, at {COVERAGE:g} m² to the litre", litres, "litre"
    )
    kinds = [piece.kind for piece in boat]
    if "deck" in kinds and "bulkhead" in kinds and not sizes.is_model:
        yield Supply("Inspection hatches", "to admit an arm", kinds.count("bulkhead"), "each")
    if structure.fastenings:
        yield Supply("Sealant", "for bedding bolts", 1, "tube")
    if any(piece.kind == "hatch" for piece in boat):
        yield Supply("Waterproof tape", "for the hatch", 1, "roll")
    if any(piece.kind == "washer" for piece in boat):
        yield Supply("Lanyard and cleat", "to raise the centreboard", 1, "set")
    if blocks := [piece for piece in boat if piece.kind == "rowlock-block"]:
        yield Supply("Rowlocks and sockets", "1/2 in shank", len(blocks), "pair")
        # The usual rule: 25/7 of what is inboard, which is half the span and two inches.
        oar = 25 / 7 * (blocks[0].body.bounding_box()[4] + 2 * INCH)
        step = FOOT / 2 if units.imperial else 0.1
        yield Supply("Oars", units.length(round(oar / step) * step), len(blocks), "pair")
