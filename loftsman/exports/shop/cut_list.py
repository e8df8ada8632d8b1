"""The cut list."""

from collections.abc import Sequence

from loftsman.builders.part import Part
from loftsman.core.figures import Table
from loftsman.exports.shop.pieces import extents, lengthwise
from loftsman.exports.shop.plan import Plan


def cut_list(parts: Sequence[Part], plan: Plan) -> Table:
    """A row for each flat part, with the least rectangle that holds it along its grain, and for
    each that is cut from a length.
    """
    rows: list[tuple[float | str, ...]] = []
    for part in parts:
        start = (
            part.name,
            part.kind,
            str(part.quantity),
            "yes" if part.mirrored else "no",
            part.material,
        )
        if (division := plan.divisions.get(part)) is not None:
            is_square = part.grain or (division.pieces[0].grain and part.form != "board")
            size = extents(part.shape, 0.0 if is_square else lengthwise(part.shape)).tolist()
            joints = " and ".join(sorted({joint.kind for joint in division.joints}))
            made = (str(len(division.pieces)), joints, " ".join(plan.places[part]))
            rows.append((*start, part.thickness or 0.0, *size, *made))
        elif part.length is not None:
            width, thickness = part.section[:1] * 2 if part.round else part.section
            how = "laminated" if part.layers > 1 else ""
            rows.append((*start, thickness, part.length, width, str(part.layers), how, ""))
    return Table(
        "Cut list",
        {
            **dict.fromkeys(("Part", "Kind", "Quantity", "Handed", "Material")),
            **dict.fromkeys(("Thickness", "Length", "Width"), "length"),
            **dict.fromkeys(("Pieces", "Joints", "Sheets")),
        },
        tuple(rows),
    )
