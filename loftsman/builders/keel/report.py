"""What the builder and the foundry are told of a casting."""

from collections.abc import Iterator
from math import atan, ceil, degrees

import numpy as np
import shapely

from loftsman.builders.keel.ballast import Ballast
from loftsman.builders.keel.foundry import Foundry
from loftsman.builders.keel.patterns import draw_faults
from loftsman.builders.keel.settings import KeelSettings
from loftsman.core.arrays import Floats
from loftsman.core.figures import Figure, Table
from loftsman.core.materials import DENSITIES
from loftsman.core.units import INCH, MILLIMETRE, Measure, Units, parse_density
from loftsman.geometry.meshes.mesh import Mesh
from loftsman.geometry.meshes.slices import slab_outline
from loftsman.rules.scantlings.bolts import herreshoff_bolt, nevins_bolt

MELT = 1.5  # times the casting
USUAL_SHRINKAGE = 0.0104
LEAST_UNDERCUT = 1e-4  # of the pattern's area: any less is the mesh's own roughness
_DENSITIES = {
    "lead": (
        ("Skene", "710 lb/ft3"),
        ("Daniels and Tucker", "709.5 lb/ft3"),
        ("Daniels and Tucker", "6.36 oz/in3"),
        ("Daniels and Tucker", "6 oz/in3"),
    ),
    "iron": (("Skene", "450 lb/ft3"),),
}
_SHRINKAGES = {  # in 32nds of an inch to the foot
    "lead": (
        ("Keel builders", "1/16", 2),
        ("Contraction on cooling", "1/8", 4),
        ("Pattern-makers' tables", "7/32", 7),
        ("Pattern-makers' tables", "5/16", 10),
    ),
    "iron": (("Pattern-makers' tables", "1/8", 4),),
}


def metal_of(density: float) -> str | None:
    """Lead or iron, if the density is near enough to either for the sources to apply."""
    return next((name for name in _DENSITIES if abs(density / DENSITIES[name] - 1) < 0.12), None)


def top_of(ballast: Ballast) -> Floats:
    """The ends of the lead line on the casting, as (x, z), in order of x."""
    x, _, z = ballast.casting.vertices.T
    on_line = x[ballast.line.height + ballast.line.slope * x - z < ballast.room.tolerance]
    return np.array([(end, ballast.line.at(end)) for end in (on_line.min(), on_line.max())])


def casting_figures(ballast: Ballast, foundry: Foundry, density: float) -> Iterator[Figure]:
    weight, bolts = ballast.weight, ballast.bolts
    yield Figure("Weight", weight.mass, "mass")
    yield Figure("Centre x", weight.lcg, "length")
    yield Figure("Centre z", float(foundry.centre[2]), "length")
    yield Figure("Volume", weight.mass / density, "volume")
    yield Figure("Density", density, "density")
    yield Figure("Shrinkage", foundry.factor - 1, "ratio")
    yield Figure("Metal to melt", MELT * weight.mass, "mass")
    for name, (x, z) in zip(("start", "end"), top_of(ballast).tolist(), strict=True):
        yield Figure(f"Lead line {name} x", x, "length")
        yield Figure(f"Lead line {name} z", z, "length")
    yield Figure("Lead line slope", degrees(atan(ballast.line.slope)), "angle")
    if count := len(bolts.holes):
        yield Figure("Bolt diameter", bolts.diameter, "length")
        yield Figure("Bolt by Herreshoff", herreshoff_bolt(weight.mass, count), "length")
        yield Figure("Bolt by Nevins", nevins_bolt(weight.mass, count), "length")
    if foundry.dowels:
        yield Figure("Dowel diameter", 2 * foundry.dowels[0].radius, "length")
    yield Figure("Mould wall", foundry.wall, "length")


def drill_for(diameter: float, units: Units) -> str:
    """The next drill up, by 1/64 in or 0.1 mm, so that the bolt is sure to pass."""
    step = INCH / 64 if units.imperial else MILLIMETRE / 10
    return Units(units.imperial, model=True).length(step * ceil(diameter / step - 1e-6))


def bolt_table(ballast: Ballast, units: Units) -> Table:
    """Each where it leaves the top of the casting, or crosses the centre plane."""
    profile, rows = slab_outline(ballast.blank, 1), []
    for number, hole in enumerate(ballast.bolts.holes, start=1):
        (x, y, z), run = hole.start.tolist(), hole.axes[2]
        way = "athwartships"
        if abs(run[1]) < 0.5:
            inside = profile & shapely.LineString([hole.start[::2], hole.end[::2]])
            x, z = max(shapely.get_coordinates(inside).tolist(), key=lambda point: point[1])
            rake = degrees(atan(run[0] / run[2]))
            way = f"raked {rake:.1f}°" if abs(rake) > 0.05 else "plumb"
        made = "cored" if hole in ballast.bolts.cored else "drilled"
        drill = drill_for(2 * hole.radius, units)
        rows.append((str(number), x, y * (abs(run[1]) < 0.5), z, drill, way, made))
    columns: dict[str, Measure | None] = {"Bolt": None}
    columns |= {"x": "length", "y": "length", "z": "length", "Hole": None}
    return Table("Bolts", columns | {"Lies": None, "Made": None}, tuple(rows))


def by_sources(weight: float, density: float, shrinkage: float) -> Table:
    """What this same pattern would cast if each source's figure were the true one."""
    metal = metal_of(density) or ""
    ratios = [
        (source, text, parse_density(text) / density) for source, text in _DENSITIES.get(metal, ())
    ]
    ratios += [
        (source, f"{text} in to the foot", ((1 + shrinkage) / (1 + parts / 32 / 12)) ** 3)
        for source, text, parts in _SHRINKAGES.get(metal, ())
    ]
    rows = [(source, text, weight * ratio, 100 * (ratio - 1)) for source, text, ratio in ratios]
    return Table(
        "Weight by each source",
        {"Source": None, "Figure": None, "Casting": "mass", "Change, %": "ratio"},
        tuple(rows),
    )


def casting_notes(
    ballast: Ballast, sources: Table, settings: KeelSettings, units: Units
) -> Iterator[str]:
    room, bolts = ballast.room, ballast.bolts
    if "density" not in settings.model_fields_set:
        yield f"The metal is lead, at {units.format(settings.density, 'density')} (keel.density)."
    if settings.shrinkage is None:
        yield "The pattern is grown by 1/8 in to the foot (keel.shrinkage)."
    if len(weights := [float(row[2]) for row in sources.rows]) > 2:
        yield (
            "The sources disagree on density and shrinkage: by their figures this pattern casts "
            f"from {units.mass(min(weights))} to {units.mass(max(weights))}. Cast and weigh a "
            "test bar of your own metal."
        )
    if room.ceiling is not None:
        yield "The casting is cut from the bottom of the hull itself (keel.within)."
    if _leaves_the_line(ballast):
        upper = "hull" if room.beyond else "rabbet" if room.ceiling is None else "half draught"
        yield f"The metal reaches the {upper}, and there its top follows that, not the lead line."
    yield "Her other kits are cut whole: the casting takes the place of all that is under its top."
    if not bolts.holes and settings.bolts is None:
        yield "WARNING: there is no room for bolts, so nothing holds the casting on (keel.bolts)."
    elif bolts.holes:
        size = Units(units.imperial, model=True).length(bolts.diameter)
        yield f"It hangs on {len(bolts.holes)} bolts of {size} (keel.bolts, keel.bolt_diameter)."
        count, weight = len(bolts.holes), ballast.weight.mass
        if bolts.diameter < max(herreshoff_bolt(weight, count), nevins_bolt(weight, count)):
            yield "WARNING: those are thinner than the rules allow (keel.bolt_diameter)."
    if drilled := len(bolts.holes) - len(bolts.cored):
        yield f"{drilled} holes are not in the mould's joint: drill them. The weight is as drilled."
    if metal_of(settings.density) == "lead" and not units.model:
        yield "Herreshoff asks for bronze bolts, and 5 to 7.5 % antimony if the lead is her keel."
    yield "Pour with the lead line level. Bake the mould dry first: damp makes molten metal spit."


def _leaves_the_line(ballast: Ballast) -> bool:
    """Whether the casting rises to where its room meets the rest of the boat."""
    room, z = ballast.room, ballast.casting.vertices[:, 2]
    if room.plate is not None:
        return False
    if room.ceiling is not None:
        return bool((z > room.ceiling - room.tolerance).sum() > 2)
    edge = (room.beyond.rabbet if room.beyond else room.bodies[0].sheer)(np.linspace(0, 1, 400))
    under = edge[edge[:, 2] < ballast.line.height + ballast.line.slope * edge[:, 0]]
    profile = slab_outline(ballast.casting, 1)
    return bool(shapely.dwithin(shapely.points(under[:, ::2]), profile, room.tolerance).any())


def draught_of_pattern(blank: Mesh, units: Units) -> tuple[list[Figure], str]:
    """How the pattern will draw from its mould."""
    spots, undercut, plumb = draw_faults(blank)
    found = [
        Figure("Undercut area", undercut, "area"),
        Figure("Area without draught", plumb, "area"),
    ]
    if undercut <= LEAST_UNDERCUT * float(np.cbrt(blank.volume)) ** 2:
        return found, "The pattern has no undercuts. Give its flat top and ends a little draught."
    (left, _, bottom), (right, _, top) = spots.min(axis=0), spots.max(axis=0)
    return found, (
        f"WARNING: the pattern is undercut over {units.area(undercut)}, from x = "
        f"{units.length(left)} to {units.length(right)} and z = {units.length(bottom)} to "
        f"{units.length(top)}. It will not draw from a rigid mould until that is filled."
    )
