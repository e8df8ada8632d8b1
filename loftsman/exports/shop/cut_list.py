"""The cut list, and tables made safe to open in a spreadsheet."""

import re

from loftsman.core.figures import Table
from loftsman.exports.drawing import printable
from loftsman.exports.shop.pieces import extents, lengthwise
from loftsman.exports.shop.plan import Plan

# A spreadsheet runs whatever starts so, unless it is a mere signed number or a dash.
_FORMULA = re.compile(r"\s*[=@]|\s*[+-](?![\d.]*$)")


def cut_list(plan: Plan) -> Table:
    """A row for each flat part, with the least rectangle that holds it along its grain."""
    rows = []
    for part, division in plan.divisions.items():
        along = 0.0 if division.pieces[0].grain else lengthwise(part.shape)
        rows.append(
            (
                part.name,
                part.kind,
                str(part.quantity),
                "yes" if part.mirrored else "no",
                part.material,
                part.thickness or 0.0,
                *extents(part.shape, along).tolist(),
                str(len(division.pieces)),
                " and ".join(sorted({joint.kind for joint in division.joints})),
                " ".join(plan.places[part]),
            )
        )
    return Table(
        "Cut list",
        {
            **dict.fromkeys(("Part", "Kind", "Quantity", "Handed", "Material")),
            **dict.fromkeys(("Thickness", "Length", "Width"), "length"),
            **dict.fromkeys(("Pieces", "Joints", "Sheets")),
        },
        tuple(rows),
    )


def without_formulas(table: Table) -> Table:
    """The table with an apostrophe before any text that a spreadsheet would take to be one."""
    rows = tuple(
        tuple(_inert(cell) if isinstance(cell, str) else cell for cell in row) for row in table.rows
    )
    return Table(table.name, {_inert(name): unit for name, unit in table.columns.items()}, rows)


def _inert(text: str) -> str:
    text = printable(text)
    return f"'{text}" if _FORMULA.match(text) else text
