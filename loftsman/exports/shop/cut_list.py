"""The cut list."""

from loftsman.core.figures import Table
from loftsman.exports.shop.pieces import extents, lengthwise
from loftsman.exports.shop.plan import Plan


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
