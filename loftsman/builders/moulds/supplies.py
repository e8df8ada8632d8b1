"""What a planked boat uses up besides her parts, and the schedule of her fastenings."""

from collections import Counter
from collections.abc import Iterator
from math import ceil

from loftsman.builders.joining import Supply
from loftsman.builders.moulds.layout import PlankedLayout
from loftsman.builders.structure.finish import Structure
from loftsman.builders.structure.supplies import (
    GLUING,
    by_area,
    by_length,
    by_weight,
    fittings_of,
    paint_for,
    rate,
)
from loftsman.core.figures import Table
from loftsman.core.units import INCH, MILLIMETRE, Units, parse_length
from loftsman.rules.scantlings.fastenings import drills_for, gauge_of, nail_drill, nail_weight

SHEATHING = 0.6  # kg/m² of epoxy, to wet out glass cloth and fill its weave
COTTON = 0.005  # kg to the metre of seam, for each inch of planking


def supplies_of(structure: Structure[PlankedLayout]) -> Iterator[Supply]:
    shell, joints = structure.layout.shell, [each.joint for each in structure.landings]
    sizes, units, skin = shell.sizes, shell.brief.units, shell.planking.skin
    boat = [piece for piece in structure.pieces if piece.role == "boat"]
    glued = sum(
        j.landing * j.length
        for j in joints
        if j.kind == "glued" or (j.kind == "screwed" and skin.is_glued)
    )
    if glued:
        yield by_weight(
            "Epoxy, for glue",
            f"thickened, at {rate(GLUING, units)} of joint",
            GLUING * glued,
            units,
        )
    if not skin.is_glued:
        yield Supply(
            "Bedding compound", "for every faying surface", ceil(shell.hull.length / 4), "litre"
        )
    if caulked := sum(joint.length for joint in joints if joint.kind == "caulked"):
        yield by_weight("Caulking cotton", "stranded", COTTON * caulked * sizes.skin / INCH, units)
    if not skin.is_spiled:
        area = 4 * sum(belt.area for belt in shell.planking.chart.sections.belts)
        yield by_area("Glass cloth", f"{rate(0.2, units)}, for both faces", area, units)
        yield by_weight(
            "Epoxy, for sheathing", f"at {rate(SHEATHING, units)}", SHEATHING * area, units
        )
    for deck in (piece for piece in boat if piece.kind == "deck"):
        size = f"{units.stock(sizes.deck)} thick, with its covering boards"
        yield by_area(
            f"{deck.stock.material.capitalize()} decking",
            size,
            deck.body.volume() / sizes.deck,
            units,
        )
    if skin.settings.style == "carvel" and sizes.frames != "none":
        count = shell.brief.settings.ribband_count
        width, thickness = shell.brief.settings.ribband_notch or (
            sizes.wood_for(1.5 * sizes.skin),
            sizes.ribbands or sizes.wood_for(1.5 * sizes.skin),
        )
        yield by_length(
            "Ribbands, of softwood",
            f"{units.stock(thickness)} x {units.stock(width)}",
            2.1 * count * shell.hull.length,
            units,
        )
    yield paint_for(
        sum(piece.whole.surface_area() for piece in boat if piece.kind != "plank" or skin.is_spiled)
        + (0 if skin.is_spiled else area)
    )
    yield from fittings_of(structure)


def fastening_table(structure: Structure[PlankedLayout]) -> Table:
    """Every size, what it holds, and the drills and bungs for it."""
    kinds = {
        piece.name: piece.kind.replace("-", " ")
        for piece in structure.pieces
        if piece.role == "boat"
    }
    units, counts = structure.layout.shell.brief.units, Counter[tuple[str, str, str]]()
    for joint in (each.joint for each in structure.landings if each.joint.screws):
        if all(name in kinds for name in joint.parts):
            holds = " and ".join(sorted({kinds[name] for name in joint.parts}))
            counts[joint.fastener, joint.screw, holds] += joint.screws
    rows = [
        (
            fastener.capitalize(),
            size,
            holds.capitalize(),
            str(count),
            *_drills(fastener, size, count, units),
        )
        for (fastener, size, holds), count in sorted(counts.items())
    ]
    bolts = Counter(
        (each.name.rstrip(" 0123456789"), each.diameter) for each in structure.fastenings
    )
    rows += [
        ("Bolt", units.stock(diameter), f"{name}s", str(count), units.stock(diameter), "", "")
        for (name, diameter), count in bolts.items()
    ]
    columns = "Fastening", "Size", "Holds", "Number", "Body drill", "Lead drill", "Bung, or weight"
    return Table("Fastenings", dict.fromkeys(columns), tuple(rows))


def _drills(fastener: str, size: str, count: int, units: Units) -> tuple[str, str, str]:
    if fastener == "rivet":
        length = parse_length(size)
        return units.shop.length(nail_drill(length)), "", units.mass(count * nail_weight(length))
    first = size.partition(" x ")[0]
    if fastener == "bolt":
        return first, "", ""
    if not first[-1].isdigit():
        return "", "", ""
    gauge = int(first[4:]) if first.startswith("No. ") else gauge_of(float(first) * MILLIMETRE)
    body, lead, bung = drills_for(gauge)
    return (
        units.shop.length(body),
        units.shop.length(lead),
        units.shop.length(bung) if bung else "putty",
    )
