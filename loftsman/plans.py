"""A boat's drawings, with her table's offsets and suspects on them."""

from loftsman.boat import Boat
from loftsman.exports.drawing import Drawing
from loftsman.exports.lines_plan import body_plan, lines_plan


def lines_plan_of(boat: Boat) -> Drawing:
    return lines_plan(
        boat.hull,
        boat.design.name,
        boat.units,
        hydrostatics=boat.hydrostatics(),
        offsets=boat.offsets,
        suspects=boat.loft.suspects,
        scale=boat.design.hull.scale,
    )


def body_plan_of(boat: Boat) -> Drawing:
    return body_plan(
        boat.hull,
        boat.design.name,
        boat.units,
        offsets=boat.offsets,
        suspects=boat.loft.suspects,
        scale=boat.design.hull.scale,
    )
