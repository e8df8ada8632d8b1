"""The printed kit: its segments, their weights, and what the user should know."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations

import numpy as np

from loftsman.builders.forms import Forms
from loftsman.builders.joining import Joint, Stage, Supply
from loftsman.builders.part import Kit, Part
from loftsman.builders.printing.bed import BedPlacement, place_on_bed
from loftsman.builders.printing.checks import check_segments, check_wall_cover
from loftsman.builders.printing.joints import Hole, union, unregistered
from loftsman.builders.printing.segments import PrintSizes, Segments, cut_segments
from loftsman.builders.printing.settings import PrintSettings
from loftsman.core.errors import InputError
from loftsman.core.figures import Figure, Table
from loftsman.core.units import MILLIMETRE
from loftsman.geometry.inside.hollow import Walls
from loftsman.geometry.meshes.booleans import as_manifold
from loftsman.geometry.meshes.contact import are_near, contact, grown
from loftsman.geometry.meshes.mesh import Mesh

STOCK_PINS = tuple(size * MILLIMETRE for size in (1.75, 3, 4, 5, 6, 8, 10))  # filament, then rod
LENGTH_TO_PIN = 400
FLANGE_TO_HOLE = 3.5


def make_print(forms: Forms, settings: PrintSettings) -> Kit:
    """Segments that fit the bed, numbered from the bow, each stood as it prints best."""
    pin, sizes = _sizes(forms.hull.length, settings)
    segments = cut_segments(forms, sizes)
    named = dict(_named(segments.meshes[:: 1 if forms.hull.bow == "low-x" else -1]))
    placements = {name: place_on_bed(mesh, sizes.bed) for name, mesh in named.items()}
    holes = segments.holes

    checks = check_segments([*named.values()], [*placements.values()], segments.volume, sizes.bed)
    if segments.hollow is not None:
        name = "The printed wall is nowhere thinned"
        checks.append(check_wall_cover(name, forms, segments.hollow, sizes.cover))
    if holes:
        bores = union([hole.bore for hole in holes])
        checks.append(
            check_wall_cover("Pin holes keep clear of the skin", forms, bores, sizes.cover)
        )

    rows = tuple(
        (name, *placement.size.tolist(), named[name].volume * settings.filament, placement.overhang)
        for name, placement in placements.items()
    )
    table = Table(
        "Segments",
        {"Segment": None, "Width": "length", "Depth": "length", "Height": "length"}
        | {"Weight": "mass", "Overhang": "area"},
        rows,
    )
    return Kit(
        tuple(
            Part(n, "segment", form="bulk", mesh=m, on_bed=placements[n].matrix)
            for n, m in named.items()
        ),
        tuple(checks),
        (
            *_assumptions(settings, sizes, pin, holes),
            *_warnings(segments, named, placements, sizes),
        ),
        (
            Figure("Printed volume", segments.volume, "volume"),
            Figure("Weight of filament", segments.volume * settings.filament, "mass"),
        ),
        (table,),
        exploded=(1.0, 0.0, 0.0),
        printable=True,
        joints=tuple(_joints(named, forms.tolerance)),
        supplies=(
            Supply(
                "Filament", "without supports", round(segments.volume * settings.filament, 2), "kg"
            ),
        ),
        stages=(Stage(105, "Join the segments", ("segment",), "Try each dry on its pins first."),),
    )


def _joints(segments: Mapping[str, Mesh], tolerance: float) -> Iterator[Joint]:
    for first, second in combinations(segments, 2):
        ours, theirs = (as_manifold(segments[name]).as_original() for name in (first, second))
        if are_near(ours, theirs, tolerance):
            shared = contact(grown(segments[second], tolerance), ours)
            if shared.width > 4 * tolerance:
                yield Joint((second, first), "glued", shared.width, shared.length)


def _sizes(length: float, settings: PrintSettings) -> tuple[float, PrintSizes]:
    """The pins' diameter, and the sizes to cut by."""
    stock = max((s for s in STOCK_PINS if s <= length / LENGTH_TO_PIN), default=STOCK_PINS[0])
    pin = stock if settings.pin is None else settings.pin
    hole = pin + settings.clearance if pin else 0.0
    if settings.wall is None:
        for key in ("gunwale", "flange"):
            if getattr(settings, key):
                raise InputError(f"print.{key} is for a hollow hull: give print.wall too.")
        return pin, PrintSizes(np.array(settings.bed), settings.half, None, 0.0, hole)
    gunwale = settings.gunwale or 2 * settings.wall
    if gunwale < settings.wall:
        raise InputError("print.gunwale must be at least as thick as print.wall.")
    flange = FLANGE_TO_HOLE * (hole or stock) if settings.flange is None else settings.flange
    walls = Walls(settings.wall, gunwale, 2 * settings.wall)
    return pin, PrintSizes(np.array(settings.bed), settings.half, walls, flange, hole)


def _named(lengths: Sequence[Sequence[Mesh]]) -> Iterator[tuple[str, Mesh]]:
    for number, pieces in enumerate(lengths, start=1):
        name = f"Segment {number:0{len(str(len(lengths)))}}"
        for piece, mesh in enumerate(pieces, start=1):
            yield name if len(pieces) == 1 else f"{name}.{piece}", mesh


def _assumptions(
    settings: PrintSettings, sizes: PrintSizes, pin: float, holes: Sequence[Hole]
) -> Iterator[str]:
    given = settings.model_fields_set
    if "bed" not in given:
        yield f"The bed is taken as {' by '.join(map(_mm, sizes.bed))} high (print.bed)."
    if "filament" not in given:
        yield f"The filament is taken as PLA, {settings.filament:g} kg/m³ (print.filament)."
    if sizes.walls is None:
        yield "She is solid (print.wall), and weighed as if printed with 100 % infill."
    elif settings.gunwale is None:
        yield f"The gunwale is {_mm(sizes.walls.gunwale)} thick (print.gunwale)."
    if sizes.flange and settings.flange is None:
        yield f"Flanges stand {_mm(sizes.flange)} in from the wall (print.flange)."
    if holes:
        # A pin a little short of its holes lets the joint close.
        lengths = np.array([2 * hole.depth - hole.diameter / 2 for hole in holes])
        cuts = zip(*np.unique(lengths, return_counts=True), strict=True)
        yield (
            f"Cut pins {_mm(pin)} in diameter (print.pin), for holes of {_mm(sizes.hole)} "
            f"(print.clearance): {', '.join(f'{n} of {_mm(size)}' for size, n in cuts)} long."
        )


def _warnings(
    segments: Segments,
    named: Mapping[str, Mesh],
    placements: Mapping[str, BedPlacement],
    sizes: PrintSizes,
) -> Iterator[str]:
    if sizes.hole and (loose := unregistered([*named.values()], segments.holes)):
        cure = "a thinner print.pin" if sizes.walls is None else "a wider print.flange"
        names = ", ".join([*named][index] for index in loose)
        yield f"There is no room for two pins to fix {names}. Line up by the skin, or give {cure}."
    if segments.crumbs:
        yield f"Very small segments: {segments.crumbs}. Another print.bed may avoid them."
    if hanging := [
        name for name, placement in placements.items() if placement.overhang > placement.footing
    ]:
        yield f"Print with supports: {', '.join(hanging)}."


def _mm(metres: float) -> str:
    return f"{round(metres / MILLIMETRE, 2):g} mm"
