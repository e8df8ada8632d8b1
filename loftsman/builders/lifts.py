"""Waterline lifts: the boards that, glued in a stack and carved, make a solid hull."""

import math
from collections.abc import Iterator
from functools import reduce

import shapely
from shapely import LineString, Polygon
from shapely.ops import polylabel

from loftsman.analysis.check import Check
from loftsman.analysis.figures import Figure
from loftsman.arrays import Floats
from loftsman.builders.forms import Forms
from loftsman.builders.part import Frame, Kit, Label, Part
from loftsman.builders.settings.lifts import LiftSettings
from loftsman.errors import InputError
from loftsman.geometry import solid as solids
from loftsman.geometry.hull import Hull
from loftsman.geometry.mesh import Mesh
from loftsman.geometry.slices import slab_outline

MOST_LIFTS = 500
VOLUME_TOLERANCE = 1e-4  # relative
_Z = 2


def make_lifts(forms: Forms, settings: LiftSettings) -> Kit:
    """Lifts stacked from the hull's lowest point, each with its glue line on top.

    A lift's shape is the outline of all the hull within its thickness, so it is never too
    small, whichever way the sides lean. Its solid is what remains of it after carving.
    """
    pitch = settings.thickness[0] + settings.glue
    floors = _floors(forms, pitch)
    parts = []
    slabs = solids.split(forms.solid, _Z, floors[1:])
    for number, (floor, pieces) in enumerate(zip(floors, slabs, strict=True), start=1):
        name = f"Lift {number:0{len(str(len(floors)))}}"
        blanks = list(_blanks(pieces, forms.tolerance))
        for piece, (shape, solid, mesh) in enumerate(blanks, start=1):
            piece_name = name if len(blanks) == 1 else f"{name}.{piece}"
            part = Part(
                piece_name,
                "lift",
                shape=shape,
                thickness=settings.thickness[0],
                marks=_marks(shape, forms.hull),
                labels=(_label(piece_name, shape, forms.hull),),
                frame=Frame((0.0, 0.0, floor)),
                solid=solid,
                mesh=mesh,
            )
            parts.append(part)

    whole, _ = solids.measure(forms.solid)
    total = sum(solids.measure(part.solid)[0] for part in parts if part.solid is not None)
    check = Check("Lifts sum to the hull", total, whole, VOLUME_TOLERANCE * whole, "volume")
    figures = (
        Figure("Pitch of the stack", pitch, "length"),
        Figure("Height of the stack", pitch * len(floors) - settings.glue, "length"),
    )
    return Kit(tuple(parts), checks=(check,), figures=figures)


def _floors(forms: Forms, pitch: float) -> list[float]:
    """The height of each lift's lower face."""
    bottom, top = forms.hull.bounds[:, _Z].tolist()
    # No board is sawn for a peak lower than the tolerance: the top lift takes it.
    count = max(1, math.ceil((top - bottom - forms.tolerance) / pitch))
    if count > MOST_LIFTS:
        raise InputError(
            f"lifts.thickness would make {count} lifts, and the most is {MOST_LIFTS}. "
            "Use thicker boards or, if she is a model, set hull.scale."
        )
    return [bottom + index * pitch for index in range(count)]


def _blanks(
    pieces: list[solids.Solid], tolerance: float
) -> Iterator[tuple[Polygon, solids.Shape, Mesh]]:
    """Each blank of a lift, with what is carved from it. Pieces that overlap in plan share one.

    Outlines come from the pieces' own meshes, whose corners lie on the true joints. A slice of
    the hull's mesh would fall short by many times the tolerance where she is nearly level.
    """
    meshes = [solids.to_mesh(piece, tolerance) for piece in pieces]
    shadows = [slab_outline(mesh, _Z) for mesh in meshes]
    for shape in sorted(shapely.get_parts(shapely.union_all(shadows)), key=lambda s: s.bounds):
        own = [i for i, shadow in enumerate(shadows) if shape.intersects(shadow)]
        carved: list[solids.Shape] = [pieces[i] for i in own]
        solid = reduce(solids.Shape.fuse, carved)
        yield shape, solid, meshes[own[0]] if len(own) == 1 else solids.to_mesh(solid, tolerance)


def _marks(shape: Polygon, hull: Hull) -> tuple[Floats, ...]:
    """The centreline and the stations, by which each lift is lined up on the last."""
    reach = hull.length
    left, _, right, _ = shape.bounds
    lines = [LineString([(left - reach, 0), (right + reach, 0)])]
    lines += [LineString([(x, -reach), (x, reach)]) for _, x in hull.stations if left < x < right]
    pieces = shapely.get_parts(shapely.intersection(lines, shape))
    return tuple(shapely.get_coordinates(piece) for piece in pieces if piece.length > 0)


def _label(name: str, shape: Polygon, hull: Hull) -> Label:
    """The name where the lift is roomiest, small enough to lie within it."""
    centre = polylabel(shape, tolerance=shape.area / shape.length / 10)
    room = shape.boundary.distance(centre)
    return Label(name, (centre.x, centre.y), min(hull.length / 100, 2 * room / len(name)))
