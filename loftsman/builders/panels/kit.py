"""A chine hull in plywood: her panels laid flat, and the frames to bend them round."""

import numpy as np

from loftsman.builders.common.framing.kit import make_framing
from loftsman.builders.forms import Forms
from loftsman.builders.panels import report
from loftsman.builders.panels.marks import panel_part, plotting_points
from loftsman.builders.panels.patterns import pattern
from loftsman.builders.panels.settings import PanelSettings
from loftsman.builders.panels.sheets import PlySheet, deck_sheet, skin_sheets
from loftsman.builders.part import Kit
from loftsman.core.errors import InputError
from loftsman.core.figures import Figure, Table
from loftsman.geometry.plywood.developable import is_round

BEND_RADIUS = 50  # thicknesses, at which the face veneers are strained by 1 %
THICKEST = 0.1  # of the half-breadth or the depth
TWISTED = np.radians(2)


def make_panels(forms: Forms, settings: PanelSettings, step: float = 0.25) -> Kit:
    """The kit for a hull that `geometry.plywood.developable` has already reshaped.

    Plotting points are `step` apart, or a half or a tenth of that on a small boat.
    """
    hull, thickness = forms.hull, settings.thickness
    if thickness > THICKEST * min(hull.bounds[1, 1], np.ptp(hull.bounds[:, 2])):
        raise InputError(
            "panels.thickness is too much for so small a boat. Use thinner ply, or set hull.scale."
        )
    tightest = settings.bend_radius or BEND_RADIUS * thickness
    skin = skin_sheets(hull, thickness)
    sheets = [*skin, deck_sheet(hull, thickness, settings.strain)] if settings.deck else skin
    patterns = [pattern(sheet, skin, hull, thickness) for sheet in sheets]
    framing = make_framing(forms, thickness, settings.frames)

    lines = list(hull.stations[:: 1 + len(hull.stations) // 30])
    for part in framing.parts:
        if part.frame is not None and part.frame.x[0] == part.frame.y[0] == 0:
            x = part.frame.origin[0]
            lines += [("", x)] * all(abs(x - other) > forms.tolerance for _, other in lines)
    parts = [panel_part(p, lines, settings, hull.length) for p in patterns]

    step *= next(
        share for share in (1, 0.5, 0.25, 0.1) if share * step * 12 < hull.length or share == 0.1
    )
    points = [row for p in patterns for row in plotting_points(p, step)]
    area = sum(p.shape.area * (2 if p.sheet.paired else 1) for p in patterns)
    checks = [c for sheet in sheets for c in report.sheet_checks(sheet, settings.strain, tightest)]
    return Kit(
        (*parts, *framing.parts),
        checks=(*checks, *report.seam_check(patterns, hull.length), *framing.checks),
        notes=(*_notes(sheets, settings), *framing.notes),
        figures=(
            Figure("Area of the panels", area, "area"),
            Figure("Weight of the panels", area * thickness * settings.wood, "mass"),
            Figure("Tightest bend allowed", tightest, "length"),
            *framing.figures,
        ),
        tables=(
            report.sheet_table(sheets, tightest),
            report.seam_bevel_table(patterns, hull.stations),
            Table(
                "Plotting points",
                {"Panel": None, "Point": None, "Along": "length", "Up": "length"},
                tuple(points),
            ),
            *framing.tables,
        ),
        pictures=(*report.pictures(patterns, settings.strain, tightest), *framing.pictures),
    )


def _notes(sheets: list[PlySheet], settings: PanelSettings) -> list[str]:
    notes = []
    if settings.bend_radius is None:
        notes.append(
            f"The ply is taken to bend to a radius of {BEND_RADIUS} times its thickness: try an "
            "offcut (panels.bend_radius)."
        )
    for sheet in sheets:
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
        elif sheet.name == "Deck" and sheet.paired:
            notes.append("The deck curves both ways too much for one piece, so it is in halves.")
    return notes
