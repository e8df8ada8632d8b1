"""The jig: two slotted beams on the floor, that frames, stem and transom drop into.

She is built upside down, so the floor is at a greater z than any of her.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import ceil

import numpy as np
import shapely
from manifold3d import Manifold
from shapely import Geometry

from loftsman.builders.common.framing.faces import largest
from loftsman.builders.common.framing.sizes import choose_datum
from loftsman.builders.joining import Motion
from loftsman.builders.panels.skin import PlywoodShell
from loftsman.builders.part import Label
from loftsman.builders.structure.pieces import (
    Need,
    Piece,
    Stock,
    Work,
    athwart,
    in_profile,
    outline_of,
    polygon,
    sawn,
    without_crumbs,
)
from loftsman.core.figures import Figure
from loftsman.core.units import MILLIMETRE
from loftsman.geometry.meshes.booleans import raw_mesh
from loftsman.geometry.meshes.extrusion import prism
from loftsman.geometry.meshes.slices import Plane, section_at

BEAM = "Jig beam"
KEY = "panels.frames.datum"
APART = 0.45  # of her half-breadth: from the centreline to each beam
SHALLOWEST = 4  # thicknesses: the least depth of a beam that is halved by slots
COMB = (-0.2, -0.1, 0.0, 0.1, 0.2)  # millimetres either side of the slot as drawn


@dataclass(frozen=True)
class Jig:
    """The beams stand on the floor at z = `datum`, `depth` deep, at y = ±`offset`."""

    datum: float
    depth: float
    offset: float
    thickness: float
    clearance: float
    margin: float

    @property
    def slot(self) -> float:
        return self.thickness + self.clearance

    def level(self, plane: Plane, z: float, depth: float) -> float:
        """How far up a plane a height is, at a depth behind it."""
        return float((z - plane.origin[2] - depth * plane.normal[2]) / plane.y[2])

    def halving(self, plane: Plane, thickness: float) -> float:
        """How far up a plate its slots and the beams' end on each other."""
        return self.level(plane, self.datum - self.depth / 2, thickness / 2)

    def spall(self, plane: Plane, thickness: float, half: float) -> tuple[Geometry, Geometry]:
        """The bar across the foot of a plate that stands athwart her, and its two slots."""
        top, foot = (
            min(self.level(plane, z, depth) for depth in (0, thickness))
            for z in (self.datum - self.depth, self.datum)
        )
        half, end = max(half, self.offset + self.margin), self.halving(plane, thickness)
        slots = [
            shapely.box(y - self.slot / 2, end, y + self.slot / 2, foot + self.depth)
            for y in (-self.offset, self.offset)
        ]
        return shapely.box(-half, top, half, foot), shapely.union_all(slots)


def plan_jig(shell: PlywoodShell) -> tuple[Jig | None, Work]:
    sizes, frames = shell.sizes, shell.brief.settings.frames
    if not frames.legs:
        return None, Work()
    hull, depth = shell.hull, max(sizes.wood(1 / 9), 2 * SHALLOWEST * sizes.frame)
    datum = choose_datum(hull, frames.datum, depth + sizes.width, "panels.frames")
    room, notes = datum - hull.bounds[1, 2] - sizes.width / 2, []
    if room < SHALLOWEST * sizes.frame:
        datum = choose_datum(hull, None, depth + sizes.width, "panels.frames")
        level = shell.brief.units.length(datum)
        notes.append(
            f"There is no room for the jig's beams, so its floor is at z = {level} ({KEY})."
        )
    else:
        depth = min(depth, float(room))
    offset = max(APART * float(hull.bounds[1, 1]), sizes.stem + 2 * sizes.frame)
    jig = Jig(datum, depth, offset, sizes.frame, sizes.clearance, max(sizes.width, 2 * sizes.frame))
    figures = Figure("Datum height", datum, "length"), Figure("Slot width", jig.slot, "length")
    return jig, Work(notes=tuple(notes), figures=figures)


def legs_of(piece: Piece, waste: Geometry) -> tuple[Piece, ...]:
    """A flat piece with waste on its blank, and that waste as a part of the jig."""
    assert isinstance(piece.lies, Plane)
    plane, stock = piece.lies, piece.stock
    beyond = largest(waste - outline_of(piece.body, plane))
    legs = Piece(
        f"{piece.name} legs" if piece.kind != "stem" else f"{piece.name} leg",
        "legs",
        without_crumbs(prism(plane, beyond, 0.0, stock.thickness), several=False),
        Stock(stock.material, "waste", stock.thickness),
        KEY,
        plane,
        role="jig",
        moves=True,
        needs=(Need(piece.name, 0.0, "uncut"),),
    )
    return replace(piece, waste=waste), legs


def stand_stem(jig: Jig, shell: PlywoodShell, stem: Piece) -> tuple[Piece, ...]:
    """The stem, run on plumb to the floor, and a cross-piece that holds it between the beams."""
    assert isinstance(stem.lies, Plane)
    shape = outline_of(stem.body, stem.lies)
    corners = shapely.get_coordinates(shape)
    way = -1.0 if stem.name == "Stem" else 1.0
    head = corners[
        corners[:, 1] > np.array([shell.sheer_at(x)[1] for x in corners[:, 0]]) - shell.sizes.skin
    ]
    head = head if len(head) > 1 else corners
    front, low = way * (way * head[:, 0]).max(), head[:, 1].min() - shell.sizes.skin
    back = front - way * min(np.ptp(head[:, 0]), 3 * shell.sizes.stem)
    x = front + way * jig.thickness
    leg = shapely.box(front, low, back, jig.datum) & _above_or_on(shape, jig.datum)
    leg -= section_at(raw_mesh(shell.outside), 1, 0.0).buffer(-shell.sizes.tolerance) - shape
    leg |= shapely.box(
        back, jig.datum - jig.depth, x + way * (jig.thickness + jig.margin), jig.datum
    )
    middle, gap = jig.datum - jig.depth / 2, way * jig.clearance / 2
    leg -= shapely.box(x - gap, middle, x + way * jig.thickness + gap, jig.datum + jig.depth)

    plane, half = athwart(x, way), (shell.sizes.stem + jig.clearance) / 2
    bar, slots = jig.spall(plane, jig.thickness, 0.0)
    bar -= slots | shapely.box(-half, jig.datum - 2 * jig.depth, half, middle)
    cross = sawn(
        f"{stem.name} cross-piece", "cross-piece", shell.plate(), KEY, plane, bar, None, ()
    )
    cross = replace(cross, role="jig", moves=True, space=Manifold())
    stem, legs = legs_of(stem, leg)
    return stem, legs.needing(Need(cross.name, jig.thickness / 2, "slotted")), cross


def _above_or_on(shape: Geometry, top: float) -> Geometry:
    """A shape carried plumb up to a level."""
    corners = shapely.get_coordinates(shape)
    lifted = np.column_stack([corners[:, 0], np.full(len(corners), top)])
    quads = np.stack([corners[:-1], corners[1:], lifted[1:], lifted[:-1]], axis=1)
    return shapely.union_all([shape, *shapely.convex_hull(shapely.multipoints(quads))])


def make_beams(jig: Jig, shell: PlywoodShell, pieces: Sequence[Piece]) -> Work:
    """Slotted for every part of the jig that stands across her."""
    across = [p for p in pieces if p.role == "jig" and isinstance(p.lies, Plane) and p.lies.x[1]]
    if not across:
        return Work()
    slots, labels = [], []
    for piece in across:
        assert isinstance(piece.lies, Plane)
        plane, thickness = piece.lies, piece.stock.thickness
        end, start = jig.halving(plane, thickness), jig.level(plane, jig.datum - 2 * jig.depth, 0.0)
        near, far = -jig.clearance / 2, thickness + jig.clearance / 2
        corners = [(start, near), (end, near), (end, far), (start, far)]
        points = plane.origin + np.array(corners) @ [plane.y, plane.normal]
        slots.append(polygon(*points[:, ::2]))
        name = piece.name.removesuffix(" legs").removesuffix(" cross-piece")
        labels.append(
            Label(name, (points[1:3, 0].mean(), jig.datum - jig.depth / 4), jig.depth / 12)
        )
    top = jig.datum - jig.depth
    left, _, right, _ = (shapely.union_all(slots) & shapely.box(-1e9, top, 1e9, jig.datum)).bounds
    margin = max(jig.margin, jig.depth / 2)
    outline = shapely.box(left - margin, top, right + margin, jig.datum) - shapely.union_all(slots)
    plane = in_profile(jig.offset + jig.thickness / 2)
    beam = sawn(BEAM, "jig-beam", shell.plate(), KEY, plane, outline, None, (), paired=True)
    needs = tuple(Need(piece.name, jig.thickness / 2, "slotted") for piece in across)
    beam = replace(
        beam, role="jig", moves=True, needs=needs, labels=tuple(labels), space=Manifold()
    )

    names = (BEAM, *(piece.name for piece in pieces if piece.role == "jig"))
    height = jig.datum - float(shell.hull.bounds[0, 2])
    lift = Motion("The jig comes out", names, "slide", (0, 0, 0), (0, 0, 1), 0.0, height, KEY)
    return Work((beam, _comb(jig, shell)), motions=(lift,))


def _comb(jig: Jig, shell: PlywoodShell) -> Piece:
    """Slots a little either side of the jig's, each marked with the clearance that it has."""
    pitch = max(3 * jig.thickness, 15 * MILLIMETRE)
    outline, labels = shapely.box(0, 0, (len(COMB) + 1) * pitch, 2.5 * pitch), []
    for number, step in enumerate(COMB, start=1):
        half, x = (jig.slot + step * MILLIMETRE) / 2, number * pitch
        outline -= shapely.box(x - half, 1.5 * pitch, x + half, 3 * pitch)
        hundredths = ceil(round(jig.clearance / MILLIMETRE + step, 4) * 100)
        labels.append(Label(f"{hundredths / 100:g}", (x, 1.2 * pitch), pitch / 6))
    plane = Plane((0.0, 0.0, 0.0), (1.0, 0.0, 0.0), (0.0, 1.0, 0.0))
    key = "panels.frames.clearance"
    return Piece(
        "Test comb",
        "comb",
        Manifold(),
        shell.plate(),
        key,
        plane,
        role="template",
        waste=outline,
        labels=tuple(labels),
    )
