"""A boat's weights, summed."""

from dataclasses import dataclass

from loftsman.analysis.weights import Weight, total
from loftsman.boat import Boat
from loftsman.design.loading import LoadingSettings


@dataclass(frozen=True, eq=False)
class Loading:
    """The whole boat in kilograms, her centre of gravity in hull axes, and what makes her up.

    `vcg` is None if it is unknown. `notes` say what was assumed.
    """

    mass: float
    lcg: float
    vcg: float | None
    items: tuple[Weight, ...]
    notes: tuple[str, ...] = ()


def loading_of(boat: Boat) -> Loading:
    given = boat.design.loading or LoadingSettings()
    items = tuple(Weight(each.name, each.mass, each.lcg, each.vcg) for each in given.items)
    if not items:
        level = boat.hydrostatics(mass=given.mass)
        lcg = level.lcb if given.lcg is None else given.lcg
        items = (Weight("The whole boat", given.mass or level.displacement, lcg, given.vcg),)
    whole = total(items)
    return Loading(whole.mass, whole.lcg, whole.vcg, items)
