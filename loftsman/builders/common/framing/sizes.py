"""The sizes of the framing: as given, or else to suit the boat."""

from dataclasses import dataclass
from math import ceil

import numpy as np

from loftsman.builders.common.framing.settings import FramingSettings
from loftsman.core.errors import InputError
from loftsman.core.figures import Figure
from loftsman.core.units import MILLIMETRE
from loftsman.geometry.hull import Hull

_STOCK = (1, 1.5, 2, 3, 4, 5, 6, 8, 9, 12, 15, 18, 20, 25, 30, 35, 40, 45, 50, 60, 70, 80, 90, 100)


@dataclass(frozen=True)
class Scantling:
    """A fore-and-aft member's `width` along the skin, and its `thickness` square to it."""

    width: float
    thickness: float


@dataclass(frozen=True)
class FramingSizes:
    """As `FramingSettings` describes them. With no `datum`, nothing has legs."""

    thickness: float
    width: float
    floor_depth: float
    kelson: Scantling | None
    chine: Scantling | None
    inwale: Scantling | None
    limber: float
    lightening: float
    datum: float | None

    def figures(self) -> tuple[Figure, ...]:
        lengths = {
            "Frame thickness": self.thickness,
            "Frame width": self.width,
            "Floor depth": self.floor_depth,
            "Limber radius": self.limber,
            "Largest lightening hole": self.lightening,
        }
        members = {"Kelson": self.kelson, "Chine stringer": self.chine, "Inwale": self.inwale}
        for name, member in members.items():
            if member is not None:
                lengths |= {f"{name} width": member.width, f"{name} thickness": member.thickness}
        if self.datum is not None:
            lengths["Datum height"] = self.datum
        return tuple(Figure(name, length, "length") for name, length in lengths.items())


def stock_size(size: float) -> float:
    """The nearest size that is sold, or beyond those a round number of centimetres."""
    millimetres = size / MILLIMETRE
    if millimetres > _STOCK[-1]:
        return round(size, 2)
    return min(_STOCK, key=lambda sold: abs(sold - millimetres)) * MILLIMETRE


def girth_size(hull: Hull) -> float:
    """The length that scantlings go by: the cube root of length, beam and depth of the body."""
    along = np.linspace(0, 1, 101)
    depth = hull.sheer(along)[:, 2].min() - hull.rabbet(along)[:, 2].min()
    beam = 2 * hull.bounds[1, 1]
    return float(np.cbrt(hull.length * beam * max(depth, beam / 10)))


def choose_framing_sizes(hull: Hull, settings: FramingSettings, key: str) -> FramingSizes:
    size = girth_size(hull)

    def member(given: tuple[float, ...] | None, width: float) -> Scantling | None:
        if given is None:
            return Scantling(stock_size(width * size), stock_size(size / 75))
        return Scantling(*given) if given else None

    kelson = member(settings.kelson, 1 / 20)
    chine, inwale = member(settings.chine, 1 / 40), member(settings.inwale, 1 / 40)
    deepest = max((each.thickness for each in (kelson, chine, inwale) if each), default=0.0)
    width = settings.width or stock_size(max(size / 22, 2.5 * deepest))
    limber = stock_size(0.6 * (kelson.thickness if kelson else size / 75))
    return FramingSizes(
        thickness=settings.thickness or stock_size(size / 110),
        width=width,
        floor_depth=settings.floor_depth or stock_size(2 * width),
        kelson=kelson,
        chine=chine,
        inwale=inwale,
        limber=limber if settings.limber is None else settings.limber,
        lightening=width if settings.lightening is None else settings.lightening,
        datum=choose_datum(hull, settings.datum, 1.5 * width, key) if settings.legs else None,
    )


def choose_datum(hull: Hull, given: float | None, clearance: float, key: str) -> float:
    """The level of the building board: by default, a round height `clearance` above her."""
    top = float(hull.bounds[1, 2])
    if given is None:
        step = 10.0 ** np.floor(np.log10(clearance))
        return float(ceil((top + clearance) / step) * step)
    if given <= top:
        raise InputError(
            f"{key}.datum is {given / MILLIMETRE:.0f} mm, but the building board must stand "
            f"clear of her highest point, at z = {top / MILLIMETRE:.1f} mm."
        )
    return given
