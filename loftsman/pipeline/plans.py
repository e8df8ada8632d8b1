"""A boat's drawings, with her table's offsets and suspects on them."""

from loftsman.builders.keel.ballast import Ballast
from loftsman.design.boat import Boat
from loftsman.exports.formats.drawing import Drawing
from loftsman.exports.lines.overlay import Overlay
from loftsman.exports.lines.plans import body_plan, lines_plan


def lines_plan_of(boat: Boat, ballast: Ballast | None = None) -> Drawing:
    return lines_plan(
        boat.hull,
        boat.design.name,
        boat.units,
        hydrostatics=boat.hydrostatics(),
        overlay=_overlay(boat) if boat.table else Overlay(scale=boat.design.hull.scale),
        lead_line=() if ballast is None else ballast.lead_line(),
    )


def body_plan_of(boat: Boat) -> Drawing:
    return body_plan(
        # It is for judging the table, so it shows her as the table has her.
        boat.loft.hull.mapped(boat.design.hull.scale) if boat.design.vary else boat.hull,
        boat.design.name,
        boat.units,
        _overlay(boat),
    )


def _overlay(boat: Boat) -> Overlay:
    loft = boat.loft
    return Overlay(boat.offsets, loft.suspects, boat.design.hull.scale, boat.verdict, loft.guesses)
