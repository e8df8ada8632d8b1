"""The sizes that her fit-out goes by, however she is skinned."""

from dataclasses import dataclass

from loftsman.builders.common.framing.sizes import Scantling
from loftsman.builders.common.stock import RODS, SIZES, stock_for, stock_size
from loftsman.core.units import MILLIMETRE, Units

MODEL = 0.7  # metres: a boat whose `girth_size` is less carries no one
FIT_OF_A_MODEL = 0.15 * MILLIMETRE
FIT = 1e-4  # of her length


def fit_of(length: float, units: Units) -> float:
    """How far the parts of a boat of this length may overlap, or stand apart."""
    return FIT_OF_A_MODEL if units.model else FIT * length


@dataclass(frozen=True)
class Sizes:
    """`size` is what the rest go by. `fit` is how far two parts may be from touching exactly.

    `skin`, `transom`, `deck` and `frame` are thicknesses, the last being that of any plate that
    stands in her. `width` is the depth of a beam. `ribs` is how far bent ribs stand in from the
    skin. `timber` is the name of her solid wood.
    """

    size: float
    imperial: bool
    fit: float
    skin: float
    transom: float
    deck: float
    frame: float
    width: float
    ribs: float
    kelson: Scantling | None
    inwale: Scantling | None
    rubbing_strake: Scantling | None
    timber: str

    @property
    def is_model(self) -> bool:
        return self.size < MODEL

    @property
    def tolerance(self) -> float:
        """Of the chords of every mesh."""
        return self.fit / 4

    @property
    def batten(self) -> Scantling:
        """For carlins and cleats."""
        return self.inwale or Scantling(self.wood(1 / 40), self.wood(1 / 75))

    def wood(self, share: float) -> float:
        """The size sold that is nearest to a share of her own."""
        return stock_size(share * self.size, SIZES[self.imperial])

    def wood_for(self, size: float) -> float:
        """The least size sold that will give this one, as near as parts need fit."""
        return stock_for(size - self.fit / 2, SIZES[self.imperial])

    def rod(self, share: float) -> float:
        return stock_size(share * self.size, RODS[self.imperial])

    def landing(self, host: float) -> float:
        """The least that the skin may land on a piece whose lesser side is `host`."""
        return min(1.5 * self.skin, 0.6 * host)
