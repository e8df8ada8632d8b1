"""A design's sails, their centre of effort, and the heel that they give her."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import acos, atan2, cos, dist, radians, sin

from shapely import Polygon

from loftsman.analysis.heeled.sails import (
    Corner,
    Sail,
    centre_of_effort,
    heel_under,
    pressure_to_heel,
    sail,
)
from loftsman.analysis.heeled.stability import Stability
from loftsman.analysis.upright.hydrostatics import Hydrostatics
from loftsman.core.errors import InputError
from loftsman.design.boat import Boat
from loftsman.design.sections.sails import (
    BermudanSettings,
    GaffSettings,
    HeadsailSettings,
    SailSettings,
)
from loftsman.rules.proportions import EXAMPLE_LWL, WHOLE_SAIL_BREEZE, WHOLE_SAIL_HEEL
from loftsman.studies.study import aft_of


@dataclass(frozen=True)
class Rig:
    """docs/balance.md defines each figure. The last two are None if her stability is unknown."""

    sails: tuple[Sail, ...]
    area: float
    effort_x: float
    effort_z: float
    lead: float
    arm: float
    pressure: float
    heel: float | None
    pressure_at_20: float | None


def rig_of(boat: Boat, given: SailSettings, afloat: Hydrostatics, curve: Stability | None) -> Rig:
    sails = sails_of(boat, given)
    area, (x, z) = sum(each.area for each in sails), centre_of_effort(sails)
    arm = z - afloat.lateral_z
    pressure = given.pressure or WHOLE_SAIL_BREEZE * (
        afloat.lwl / EXAMPLE_LWL if boat.units.model else 1.0
    )
    return Rig(
        sails=sails,
        area=area,
        effort_x=x,
        effort_z=z,
        lead=aft_of(boat) * (afloat.lateral_x - x),
        arm=arm,
        pressure=pressure,
        heel=heel_under(curve, pressure, area, arm) if curve else None,
        pressure_at_20=pressure_to_heel(curve, area, arm, WHOLE_SAIL_HEEL) if curve else None,
    )


def sails_of(boat: Boat, given: SailSettings) -> tuple[Sail, ...]:
    kinds: tuple[tuple[str, str, Sequence[BermudanSettings | HeadsailSettings]], ...] = (
        ("bermudan", "bermudan", given.bermudan),
        ("gaff", "gaff", given.gaff),
        ("headsail", "headsails", given.headsails),
    )
    sails = []
    for kind, key, group in kinds:
        for number, each in enumerate(group, start=1):
            name = each.name or kind.capitalize() + (f" {number}" if len(group) > 1 else "")
            corners = _corners(boat, each, f"sails.{key}", name)
            sails.append(sail(name, kind, corners, each.roach))
    return tuple(sails)


def _corners(
    boat: Boat, given: BermudanSettings | HeadsailSettings, key: str, name: str
) -> list[Corner]:
    """From the tack, up the luff and round to the clew."""
    aft, (tack_x, tack_z) = aft_of(boat), given.tack
    if tack_z <= boat.waterline:
        raise InputError(
            f"{key}.tack: that of {name} is under water. Its z is from the base, and her "
            f"waterline is at {boat.units.length(boat.waterline)}."
        )

    def beyond(corner: Corner, length: float, elevation: float) -> Corner:
        return corner[0] + aft * length * cos(elevation), corner[1] + length * sin(elevation)

    corners = [(tack_x, tack_z)]
    if isinstance(given, HeadsailSettings):
        if given.head[1] <= tack_z:
            raise InputError(f"{key}.head: that of {name} must be higher than its tack.")
        corners.append((given.head[0], given.head[1]))
    else:
        corners.append(beyond(corners[0], given.luff, radians(90 - given.rake)))
    if isinstance(given, GaffSettings):
        corners.append(beyond(corners[1], given.gaff, radians(given.peak)))
    steeve = 0.0
    if given.leech is not None:
        top, reach = corners[-1], dist(corners[0], corners[-1])
        if not abs(reach - given.foot) < given.leech < reach + given.foot:
            least, most = map(boat.units.length, (abs(reach - given.foot), reach + given.foot))
            raise InputError(
                f"{key}.leech: that of {name} cannot meet its foot. "
                f"Give a length between {least} and {most}."
            )
        spread = acos((reach**2 + given.foot**2 - given.leech**2) / (2 * reach * given.foot))
        steeve = atan2(top[1] - tack_z, aft * (top[0] - tack_x)) - spread
    corners.append(beyond(corners[0], given.foot, steeve))
    if not Polygon(corners).is_valid:
        raise InputError(f"{key}: the edges of {name} cross. Check its peak, rake and leech.")
    if corners[-1][1] <= boat.waterline:
        raise InputError(f"{key}.leech: that of {name} is so long that its clew is under water.")
    return corners
