"""The casting, deadwood, pattern and mould as parts.

Each is made twice by the same steps, as a mesh and as a B-rep solid, and the two must agree.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from manifold3d import Manifold

from loftsman.builders.common.stock import stock_size
from loftsman.builders.joining import Stage, Supply
from loftsman.builders.keel import patterns, report
from loftsman.builders.keel.ballast import DEADWOOD, NAME, WEIGHT_TOLERANCE, Ballast
from loftsman.builders.keel.foundry import Foundry, plan_foundry
from loftsman.builders.keel.settings import KeelSettings
from loftsman.builders.part import Kit, Part, Scene
from loftsman.core.check import Check
from loftsman.core.figures import Table
from loftsman.core.materials import DENSITIES
from loftsman.core.units import Units
from loftsman.geometry.kernel import casting as kernel
from loftsman.geometry.kernel import solid as solids
from loftsman.geometry.meshes.booleans import as_manifold, as_mesh
from loftsman.geometry.meshes.mesh import Mesh
from loftsman.geometry.meshes.tools import Tool, carve_manifold

THICKEST_BOARD = 0.05
MELT = 1.5  # of a casting's weight (Daniels and Tucker)
CASTING = Stage(
    76,
    "Cast the ballast",
    advice="Glue up the keel's pattern from its lifts, carve it to its templates, and take a mould "
    "from it; or give the pattern to a foundry. Dry the mould through, since damp makes molten "
    "metal spit. Weigh the casting before you fit it, and carve any deadwood to its solid.",
)
BALLASTING = Stage(140, "Fit the ballast", ("keel-casting", "deadwood"), "Bed it in sealant.")
METAL, WOOD, PLASTER = "#6f7682", "#d2a86a", "#e6e1d6"


@dataclass(frozen=True, eq=False)
class _MeshAndSolid:
    """One shape as a mesh and as a solid."""

    mesh: Manifold
    solid: solids.Shape

    def carved(self, less: tuple[Tool, ...] = (), plus: tuple[Tool, ...] = ()) -> "_MeshAndSolid":
        return _MeshAndSolid(
            carve_manifold(self.mesh, less, plus), kernel.carve_solid(self.solid, less, plus)
        )

    def mirrored(self) -> "_MeshAndSolid":
        return _MeshAndSolid(self.mesh.mirror((0, 1, 0)), self.solid.mirror("XZ"))

    def part(self, name: str, kind: str) -> Part:
        return Part(name, kind, solid=self.solid, mesh=as_mesh(self.mesh), form="bulk")


def make_keel(ballast: Ballast, settings: KeelSettings, units: Units, bow: str) -> Kit:
    room = ballast.room
    shrinkage = report.USUAL_SHRINKAGE if settings.shrinkage is None else settings.shrinkage
    foundry = plan_foundry(ballast, shrinkage, settings.mould_wall)
    under, over = _parted(ballast)
    holes = ballast.holes
    parts = [
        Part(
            NAME,
            "keel-casting",
            solid=kernel.carve_solid(under, holes),
            mesh=ballast.casting,
            form="bulk",
            key="keel.within",
        )
    ]
    if over is not None:
        parts.append(over.carved(holes).part(DEADWOOD, "deadwood"))
    boat = [part.mesh for part in parts if part.mesh is not None]

    # Seen from above with her bow at low x, positive y is to starboard.
    hands = ("starboard", "port") if bow == "low-x" else ("port", "starboard")
    pattern, mould = _halves(under, foundry)
    sides = {
        "Pattern": (pattern, pattern.mirrored()),
        "Mould": (mould.carved(plus=foundry.keys), mould.mirrored().carved(foundry.sockets)),
    }
    for noun, pair in sides.items():
        for hand, shape in zip(hands, pair, strict=True):
            part = replace(shape.part(f"{noun} {hand}", f"keel-{noun.lower()}"), role="tooling")
            # A pattern is printed on its joint, and a mould on its back.
            parts.append(_lying(part, y_up=(hand == hands[0]) == (noun == "Pattern")))
    checks = [_agreement(part, room.tolerance) for part in parts]
    wrong = sum(not part.solid.isValid() for part in parts if part.solid is not None)
    checks.append(Check("Keel: parts whose solid is invalid", wrong, 0, 0))

    blank, half = foundry.blank, as_mesh(pattern.mesh)
    board = settings.lifts or stock_size(
        min(float(half.vertices[:, 1].max()) / 2.7, THICKEST_BOARD)
    )
    flat = [
        *patterns.pattern_lifts(half, board, room.tolerance),
        *patterns.pattern_templates(blank, room.tolerance),
    ]
    places = [(f"T{n}", x) for n, x in enumerate(patterns.template_places(blank).tolist(), start=1)]
    sources = report.by_sources(ballast.weight.mass, settings.density, shrinkage)
    draw_figures, draw_note = report.draught_of_pattern(blank, units)
    tables = (
        report.bolt_table(ballast, units),
        sources,
        Table("Template places", {"Template": None, "x": "length"}, tuple(places)),
    )
    shown = {part.name: part.mesh for part in parts if part.mesh is not None}
    far = hands[0]  # the pictures are taken from the side where y is negative
    return Kit(
        (*parts, *flat),
        checks=tuple(checks),
        notes=(*report.casting_notes(ballast, sources, settings, units), draw_note),
        figures=(*report.casting_figures(ballast, foundry, settings.density), *draw_figures),
        tables=tuple(table for table in tables if table.rows),
        exploded=(0.0, 1.0, 0.0),
        printable=units.model,
        supplies=tuple(_supplies(ballast, settings, parts, units)),
        stages=(CASTING, BALLASTING),
        pictures=(
            Scene("Casting", tuple(boat), (METAL, WOOD)),
            Scene("Pattern", (shown[f"Pattern {far}"],), (WOOD,)),
            Scene("Mould", (shown[f"Mould {far}"],), (PLASTER,)),
        ),
    )


def _supplies(
    ballast: Ballast, settings: KeelSettings, parts: list[Part], units: Units
) -> Iterator[Supply]:
    metal = next(
        (name for name in ("lead", "iron") if DENSITIES[name] == settings.density), "metal"
    )
    unit = units.unit("mass")
    melt = round(MELT * ballast.weight.mass / unit.size, 1)
    yield Supply(metal.capitalize(), f"{MELT:g} times the casting", melt, unit.symbol, (NAME,))
    volume = sum(_mesh_of(part).volume for part in parts if part.kind == "keel-mould")
    yield Supply("Plaster or sand", "for the mould", round(volume * 1000, 1), "litre", ("Mould",))
    for part in (part for part in parts if part.kind == "deadwood"):
        size = " x ".join(map(units.shop.length, np.sort(np.ptp(_mesh_of(part).vertices, axis=0))))
        yield Supply("Timber", f"at least {size}", 1, "block", (part.name,))


def _parted(ballast: Ballast) -> tuple[solids.Shape, _MeshAndSolid | None]:
    """The room under the lead line, and the deadwood over it. A hull's own bottom leaves none."""
    room, line = ballast.room, ballast.line
    whole: solids.Shape = solids.make_solid(room.bodies[0])
    for body in room.bodies[1:]:
        whole = kernel.unwrap_solids(whole.fuse(solids.make_solid(body)))
    if room.beyond is not None:
        whole = kernel.unwrap_solids(whole.cut(solids.make_solid(room.beyond)))
    under, over = kernel.split_by_plane(whole, line.height, line.slope)
    if room.ceiling is not None:
        if ballast.blank.vertices[:, 2].max() > room.ceiling - room.tolerance:
            under = [
                low for piece in under for low in kernel.split_by_plane(piece, room.ceiling, 0.0)[0]
            ]
        return solids.together(under), None
    if (rest := ballast.deadwood) is None:
        return solids.together(under), None
    return solids.together(under), _MeshAndSolid(rest, solids.together(over))


def _halves(under: solids.Shape, foundry: Foundry) -> tuple[_MeshAndSolid, _MeshAndSolid]:
    """The pattern and the mould where y is positive, the mould as yet without keys."""
    blank = _MeshAndSolid(
        as_manifold(foundry.blank), kernel.scale_about(under, foundry.factor, foundry.centre)
    )
    whole = blank.carved(plus=foundry.prints)
    box = _MeshAndSolid(foundry.box.manifold(), kernel.tool_solid(foundry.box))
    inside, outside = kernel.split_by_solid(box.solid, whole.solid)
    pattern = _MeshAndSolid(box.mesh ^ whole.mesh, inside).carved(foundry.dowels)
    mould = _MeshAndSolid(box.mesh - whole.mesh, outside)
    return pattern, mould.carved((foundry.pouring_hole, *foundry.vents))


def _lying(part: Part, *, y_up: bool) -> Part:
    """With its place on a printer's bed."""
    sense = 1.0 if y_up else -1.0
    placing = np.eye(4)
    placing[:3, :3] = np.array([[1, 0, 0], [0, 0, -sense], [0, sense, 0]])
    placing[:3, 3] = -(_mesh_of(part).vertices @ placing[:3, :3].T).min(axis=0)
    return replace(part, on_bed=placing)


def _agreement(part: Part, tolerance: float) -> Check:
    """The mesh may lie inside the solid by up to its tolerance, and by a third of it on average."""
    mesh = _mesh_of(part)
    a, b, c = mesh.vertices[mesh.faces.T]
    area = np.linalg.norm(np.cross(b - a, c - a), axis=1).sum() / 2
    found = 0.0 if part.solid is None else solids.volume_and_centroid(part.solid)[0]
    allowed = max(WEIGHT_TOLERANCE * mesh.volume, tolerance * float(area) / 3)
    return Check(f"Keel: {part.name.lower()}, solid to mesh", found, mesh.volume, allowed, "volume")


def _mesh_of(part: Part) -> Mesh:
    if part.mesh is None:
        raise ValueError(f"{part.name} has no mesh.")
    return part.mesh
