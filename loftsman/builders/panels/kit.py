"""A chine hull in plywood, as a kit: her panels laid flat, and all that goes inside them."""

import numpy as np
from shapely import Geometry, Polygon

from loftsman.builders.panels import report
from loftsman.builders.panels.layout import PlywoodLayout
from loftsman.builders.panels.marks import centreline, plotting_points, seam_marks
from loftsman.builders.panels.supplies import supplies_of
from loftsman.builders.part import Kit, Part
from loftsman.builders.structure.blanks import Blanking, part_of
from loftsman.builders.structure.finish import Structure
from loftsman.builders.structure.pieces import Piece
from loftsman.builders.structure.solids import solid_kit
from loftsman.core.figures import Figure, Table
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


def _part(piece: Piece, structure: Structure[PlywoodLayout]) -> Part:
    shell = structure.layout.shell

    def marked(true: Polygon) -> tuple[list[Geometry], list[Polygon]]:
        ticks, holes = seam_marks(piece, shell, true)
        return [*ticks, *([] if piece.paired else [centreline(piece, true)])], holes

    skin = Blanking(shell.brief.settings.allowance, marked)
    return part_of(piece, structure, skin if piece.kind in ("panel", "deck") else None)


def make_panels(structure: Structure[PlywoodLayout]) -> Kit:
    return solid_kit(kit_without_solids(structure), structure.layout.shell.sizes.fit)


def kit_without_solids(structure: Structure[PlywoodLayout]) -> Kit:
    """It has the joints and fastenings of the whole boat, her appendages' too."""
    shell, work = structure.layout.shell, structure.layout.work
    settings, hull = shell.brief.settings, shell.hull
    tightest = settings.bend_radius or BEND_RADIUS * shell.sizes.skin
    panels = [*shell.panels, shell.deck] if settings.deck else list(shell.panels)
    parts = tuple(_part(piece, structure) for piece in structure.pieces if not piece.kit)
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
        stages=structure.layout.stages,
        wells=structure.wells,
    )


def _notes(structure: Structure[PlywoodLayout]) -> list[str]:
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


def _larger_stock(structure: Structure[PlywoodLayout], parts: tuple[Part, ...]) -> list[str]:
    asked = {piece.name: piece.stock.section for piece in structure.pieces}
    return [
        f"The {part.name.lower()} must be planed to a hollow in the skin, so the cut list gives it "
        "larger stock than it finishes."
        for part in parts
        if part.section != asked[part.name]
    ]
