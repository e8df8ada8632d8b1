"""A chine hull in plywood, as a kit: her panels laid flat, and all that goes inside them."""

from dataclasses import replace

import numpy as np

from loftsman.builders.panels import report
from loftsman.builders.panels.blanks import part_of
from loftsman.builders.panels.marks import plotting_points
from loftsman.builders.panels.stages import stages_of
from loftsman.builders.panels.structure import Structure
from loftsman.builders.panels.supplies import supplies_of
from loftsman.builders.part import Kit, Part
from loftsman.core.check import Check
from loftsman.core.figures import Figure, Table
from loftsman.geometry.meshes.booleans import raw_mesh
from loftsman.geometry.plywood.developable import is_round

BEND_RADIUS = 50  # thicknesses, at which the face veneers are strained by 1 %
TWISTED = np.radians(2)
STEP = 0.25  # metres between plotting points; or a half, a quarter or a tenth of it on a small boat
_FRAME_SIZES = (
    "thickness",
    "width",
    "floor_depth",
    "kelson",
    "chine",
    "inwale",
    "limber",
    "lightening",
    "datum",
    "stem",
    "clearance",
)


def parts_in(structure: Structure, kit: str) -> tuple[Part, ...]:
    """Those that a builder writes, each with its solid."""
    return _with_solids(_parts(structure, kit), structure)


def _parts(structure: Structure, kit: str) -> tuple[Part, ...]:
    return tuple(part_of(piece, structure) for piece in structure.pieces if piece.kit == kit)


def _with_solids(parts: tuple[Part, ...], structure: Structure) -> tuple[Part, ...]:
    from loftsman.geometry.kernel.from_mesh import solid_from

    tolerance = structure.layout.shell.sizes.fit / 2
    return tuple(
        part if part.mesh is None else replace(part, solid=solid_from(part.mesh, tolerance))
        for part in parts
    )


def make_panels(structure: Structure) -> Kit:
    kit = kit_without_solids(structure)
    parts = _with_solids(kit.parts, structure)
    return replace(kit, parts=parts, checks=(*kit.checks, _check_solids(parts, structure)))


def _check_solids(parts: tuple[Part, ...], structure: Structure) -> Check:
    """Each must be valid, and hold what its mesh does but for the tolerance over its surface."""
    from loftsman.geometry.kernel.solid import volume_and_centroid

    tolerance, wrong = structure.layout.shell.sizes.fit / 2, []
    for part in parts:
        if part.solid is not None and part.mesh is not None:
            error = abs(volume_and_centroid(part.solid)[0] - part.mesh.volume)
            if error > tolerance * part.mesh.areas.sum() / 2 or not part.solid.isValid():
                wrong.append(part.name)
    return Check("Parts whose solid is not their mesh", len(wrong), 0, 0, advice=", ".join(wrong))


def kit_without_solids(structure: Structure) -> Kit:
    """It has the joints and fastenings of the whole boat, her appendages' too."""
    shell, work = structure.layout.shell, structure.layout.work
    settings, hull = shell.brief.settings, shell.hull
    tightest = settings.bend_radius or BEND_RADIUS * shell.sizes.skin
    panels = [*shell.panels, shell.deck] if settings.deck else list(shell.panels)
    parts = _parts(structure, "panels")
    skin = [part for part in parts if part.kind in ("panel", "deck")]

    step = STEP * next((n for n in (1, 0.5, 0.25) if 12 * n * STEP < hull.length), 0.1)
    points = [row for part in skin for row in plotting_points(part.name, part.shape, step)]
    area = sum(part.shape.area * part.quantity for part in skin if part.shape)
    frame_check, frame_table = report.frame_bevels(structure)
    return Kit(
        parts,
        checks=(
            *(
                c
                for each in panels
                for c in report.sheet_checks(each.sheet, settings.strain, tightest)
            ),
            *report.seam_check(shell),
            *frame_check,
        ),
        notes=(*_notes(structure), *_larger_stock(structure, parts), *work.notes),
        figures=(
            Figure("Area of the panels", area, "area"),
            Figure("Weight of the panels", area * shell.sizes.skin * settings.wood, "mass"),
            Figure("Tightest bend allowed", tightest, "length"),
            *shell.sizes.figures(),
            *work.figures,
        ),
        tables=tuple(
            table
            for table in (
                report.sheet_table([panel.sheet for panel in panels], tightest),
                report.seam_bevel_table(shell),
                Table(
                    "Plotting points",
                    {"Panel": None, "Point": None, "Along": "length", "Up": "length"},
                    tuple(points),
                ),
                *frame_table,
                report.stringer_table(structure),
                *work.tables,
            )
            if table.rows
        ),
        pictures=tuple(report.pictures(panels, settings.strain, tightest)),
        joints=tuple(landing.joint for landing in structure.landings),
        fastenings=structure.fastenings,
        motions=structure.motions,
        supplies=tuple(supplies_of(structure)),
        stages=stages_of(shell.sizes, {piece.kind for piece in structure.pieces}),
        wells=tuple(raw_mesh(each.space.scale(structure.turn)) for each in work.passages),
    )


def _notes(structure: Structure) -> list[str]:
    shell = structure.layout.shell
    settings, notes = shell.brief.settings, []
    if settings.method is None:
        way = "by stitch and glue" if shell.sizes.stitched else "on chine logs"
        notes.append(f"She is built {way} (panels.method).")
    if settings.bend_radius is None:
        notes.append(
            f"The ply is taken to bend to a radius of {BEND_RADIUS} times its thickness: try an "
            "offcut (panels.bend_radius)."
        )
    for sheet in (panel.sheet for panel in shell.panels):
        name = sheet.name.lower()
        if sheet.rulings is not None and sheet.rulings.twist > TWISTED:
            notes.append(
                f"No developable surface spans the {name}: its rulings twist by up to "
                f"{np.degrees(sheet.rulings.twist):.1f}°. It is laid flat with the least strain."
            )
        elif sheet.kind == "skin" and is_round(sheet.outside[0]):
            notes.append(
                f"The {name} is round in section, and is laid flat as it is, with the least "
                "strain. If her lines are hard chines, list them in offsets.chines."
            )
    if settings.deck and shell.deck.sheet.paired:
        notes.append("The deck curves both ways too much for one piece, so it is in halves.")
    if chosen := [key for key in _FRAME_SIZES if getattr(settings.frames, key) is None]:
        notes.append(
            "The framing is sized in proportion to the boat, by no rule of strength "
            f"(panels.frames: {', '.join(chosen)})."
        )
    return notes


def _larger_stock(structure: Structure, parts: tuple[Part, ...]) -> list[str]:
    asked = {piece.name: piece.stock.section for piece in structure.pieces}
    return [
        f"The {part.name.lower()} must be planed to a hollow in the skin, so the cut list gives it "
        "larger stock than it finishes."
        for part in parts
        if part.section != asked[part.name]
    ]
