"""Bread and butter: the boards that, glued in a stack and carved, make a hull."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise, product

import numpy as np
import shapely
from shapely import Point, Polygon

from loftsman.analysis.upright.integrals import whole_volume
from loftsman.builders.common.marking import label, ruled, scribed
from loftsman.builders.forms import Forms
from loftsman.builders.joining import Fastening, Joint, Stage
from loftsman.builders.lifts import checks
from loftsman.builders.lifts.blanks import Blank, saw
from loftsman.builders.lifts.carving import carving
from loftsman.builders.lifts.dowels import Dowel, drilled, place_dowels, stock_dowel
from loftsman.builders.lifts.settings import LiftSettings
from loftsman.builders.lifts.stack import stack
from loftsman.builders.lifts.templates import section_templates
from loftsman.builders.part import Kit, Part
from loftsman.core.arrays import Floats
from loftsman.core.check import Check
from loftsman.core.figures import Figure
from loftsman.geometry.inside.hollow import outer_skin
from loftsman.geometry.kernel import solid as solids
from loftsman.geometry.meshes.mesh import Mesh
from loftsman.geometry.meshes.slices import section_at

SUM_TOLERANCE = 2e-4  # of the hull's volume

STAGES = (
    Stage(
        100,
        "Glue up the lifts",
        ("lift",),
        "Line each up by its centreline, its stations and any dowels, and cramp the stack.",
    ),
    Stage(
        102,
        "Carve her",
        (),
        "Cut away the steps until they just vanish, trying her with the templates.",
    ),
)


def make_lifts(forms: Forms, settings: LiftSettings) -> Kit:
    hull, tolerance = forms.hull, forms.tolerance
    slabs = stack(hull, settings, tolerance)
    carved = carving(forms, settings)
    solid: solids.Shape = forms.solid
    if carved.hollow is not None:
        solid = solid.cut(solids.make_solid(carved.hollow))
    if settings.half:
        solid = solids.starboard_half(solid)
    lifts = saw(carved.mesh, solid, slabs, tolerance, settings.allowance)
    blanks = [blank for lift in lifts for blank in lift]

    diameter = stock_dowel(hull, slabs) if settings.dowel is None else settings.dowel
    dowels = place_dowels(carved.outside, lifts, diameter) if diameter else []
    parts = {blank: _part(blank, forms, carved.mesh, dowels, diameter) for blank in blanks}

    skin = checks.surface_points(
        hull.patches if carved.hollow is None else outer_skin(hull), settings.half
    )
    shapes = [[parts[blank].shape for blank in lift] for lift in lifts]
    whole = whole_volume(hull) / (2 if settings.half else 1)
    wood = whole if carved.hollow is None else solids.volume_and_centroid(solid)[0]
    volumes = [
        0.0 if blank.solid is None else solids.volume_and_centroid(blank.solid)[0]
        for blank in blanks
    ]
    proofs = [
        Check("Lifts sum to the hull", sum(volumes), wood, SUM_TOLERANCE * whole, "volume"),
        checks.check_solids(blanks, volumes, tolerance),
        checks.check_cover(skin, slabs, shapes, tolerance),
    ]
    if carved.hollow is not None and settings.wall is not None:
        inside = checks.surface_points(outer_skin(carved.hollow), half=True)[::5]
        hollows = [(blank.slab, blank.shape) for blank in blanks]
        proofs.append(checks.check_wall(hull, settings.wall, inside, hollows))
    figures = [
        Figure("Height of the stack", slabs[-1].high - slabs[0].low - settings.glue, "length"),
        Figure("Wood left after carving", wood, "volume"),
        Figure("Density of the wood", settings.wood, "density"),
        Figure("Weight of the carved hull", wood * settings.wood, "mass"),
    ]
    if dowels:
        proofs.append(checks.check_dowels(hull, dowels, diameter))
        figures.append(Figure("Diameter of the dowels", diameter, "length"))
    templates = section_templates(forms, slabs, settings.templates) if settings.templates else []
    return Kit(
        (*parts.values(), *templates),
        checks=tuple(proofs),
        notes=tuple(_notes(settings, blanks, dowels)),
        figures=tuple(figures),
        exploded=(0.0, 0.0, 1.0) if slabs[0].axis == 2 else (0.0, 1.0, 0.0),
        joints=tuple(_joints(lifts, parts)),
        fastenings=tuple(_fastening(n, each, parts, diameter) for n, each in enumerate(dowels, 1)),
        stages=STAGES,
    )


def _joints(lifts: Sequence[Sequence[Blank]], parts: Mapping[Blank, Part]) -> Iterator[Joint]:
    """Wherever one blank lies on another. The landing is the mean width that they share."""
    for lower, upper in pairwise(lifts):
        for below, above in product(lower, upper):
            if (shared := below.shape & above.shape).area:
                length = shared.length / 2
                yield Joint(
                    (parts[above].name, parts[below].name), "glued", shared.area / length, length
                )


def _fastening(
    number: int, dowel: Dowel, parts: Mapping[Blank, Part], diameter: float
) -> Fastening:
    x, across = dowel.at
    start, end = (
        (x, across, at) if dowel.blanks[0].slab.axis == 2 else (x, at, across) for at in dowel.span
    )
    names = tuple(parts[blank].name for blank in dowel.blanks)
    return Fastening(f"Dowel {number}", "dowel", diameter, start, end, names)


def _part(
    blank: Blank, forms: Forms, carved: Mesh, dowels: Sequence[Dowel], diameter: float
) -> Part:
    hull, slab = forms.hull, blank.slab
    shape, blind = drilled(blank, dowels, diameter)
    datum = [0.0] if slab.axis == 2 else [hull.waterline] if hull.waterline is not None else []
    stations = [x for _, x in hull.stations][:: 1 + len(hull.stations) // 30]
    marks = ruled(shape, stations, datum) + _joint_lines(blank, shape, carved, forms.tolerance)
    for centre in blind:
        marks += _drill_mark(centre, diameter)
    return Part(
        blank.name,
        "lift",
        shape=shape,
        thickness=slab.thickness,
        marks=marks,
        labels=(
            label(blank.name.removeprefix("Lift "), _one_side(shape, datum), hull.length / 70),
        ),
        frame=slab.frame,
        solid=blank.solid,
        mesh=blank.mesh,
        grain=True,
    )


def _joint_lines(
    blank: Blank, shape: Polygon, carved: Mesh, tolerance: float
) -> tuple[Floats, ...]:
    """The lines to carve to, outside and in, on both faces: wherever they are not the saw line."""
    slab, hair = blank.slab, tolerance / 100
    room = shape.buffer(-4 * tolerance, 2)
    marks: tuple[Floats, ...] = ()
    for level in (slab.low + hair, slab.high - hair):
        face = section_at(carved, slab.axis, level).boundary
        if face is not None and not face.is_empty:
            face = face.simplify(tolerance / 2)
            marks += scribed([face], room, shortest=30 * tolerance)
            room -= face.buffer(3 * tolerance, 2)
    return marks


def _drill_mark(centre: Point, diameter: float) -> tuple[Floats, ...]:
    """A ring with a saltire in it."""
    arm = diameter / 2 / np.sqrt(2)
    strokes = np.array([[[-arm, -arm], [arm, arm]], [[-arm, arm], [arm, -arm]]]) + centre.coords[0]
    return (shapely.get_coordinates(centre.buffer(diameter / 2, 6)), *strokes)


def _one_side(shape: Polygon, datum: list[float]) -> Polygon:
    """The part of a shape to one side of its datum line, so that the line misses the label."""
    left, _, right, top = shape.bounds
    if not datum or top <= datum[0]:
        return shape
    pieces = shapely.get_parts(shape & shapely.box(left, datum[0], right, top))
    side = max(pieces, key=lambda piece: piece.area)
    return side if side.area > 0.2 * shape.area else shape


def _notes(settings: LiftSettings, blanks: Sequence[Blank], dowels: Sequence[Dowel]) -> list[str]:
    notes = []
    if "wood" not in settings.model_fields_set:
        notes.append("The carved hull is weighed as pine (lifts.wood).")
    blind = dict.fromkeys(
        blank.name
        for dowel in dowels
        for blank, through in zip(dowel.blanks, dowel.through, strict=True)
        if not through
    )
    if blind:
        notes.append(
            f"A dowel hole right through would break the skin in {', '.join(blind)}. Drill those "
            "at the crossed rings, a third of the way through from the face of their joint."
        )
    held = {blank for dowel in dowels for blank in dowel.blanks}
    loose = [blank.name for blank in blanks if blank not in held]
    if loose and settings.dowel != 0 and len(blanks) > 1:
        notes.append(
            f"No room for a dowel in {', '.join(loose)}: line up by the marks (lifts.dowel)."
        )
    return notes
