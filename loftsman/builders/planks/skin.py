"""What her skin is to be made of, with every size settled."""

from dataclasses import dataclass

from loftsman.builders.common.stock import BOARD_WIDTHS, LENGTHS
from loftsman.builders.planks.settings import PlankSettings

# The length and width of the largest board that is commonly sold, by whether she is imperial.
USUAL_BOARD = {each: (LENGTHS[each][-1], BOARD_WIDTHS[each][-1]) for each in (False, True)}
LAP = 2.0  # thicknesses
GAIN = 32.0  # thicknesses: a foot, on a dinghy's planks of 3/8 in
NIB = 2.0  # thicknesses: the narrowest that a plank ends
STRIP = 2.5  # thicknesses
SCARF = 8.0  # thicknesses


@dataclass(frozen=True)
class Skin:
    """`wood` is its name, `sheet` the size of her plywood, and `fit` as in `Sizes`."""

    settings: PlankSettings
    thickness: float
    wood: str
    sheet: tuple[float, float]
    imperial: bool
    fit: float

    @property
    def is_lapped(self) -> bool:
        return self.settings.style == "lapstrake"

    @property
    def is_spiled(self) -> bool:
        return self.settings.style in ("carvel", "lapstrake")

    @property
    def is_plywood(self) -> bool:
        return self.wood == "plywood"

    @property
    def is_glued(self) -> bool:
        """Whether it is glued into one shell, which needs no ribs."""
        glued = self.is_plywood if self.settings.glued is None else self.settings.glued
        return not self.is_spiled or glued

    @property
    def is_butted(self) -> bool:
        """Whether the planks of a strake meet on a block, and not in a scarf."""
        usual = "scarf" if self.is_glued or self.is_lapped else "butt"
        return (self.settings.joint or usual) == "butt"

    @property
    def lap(self) -> float:
        return self.is_lapped * (self.settings.lap or LAP * self.thickness)

    @property
    def gain(self) -> float:
        return self.settings.gain or GAIN * self.thickness

    @property
    def strip(self) -> float:
        """The width of one."""
        return self.settings.width or STRIP * self.thickness

    @property
    def board(self) -> tuple[float, float]:
        """The length and width that a plank must come out of."""
        usual = self.sheet if self.is_plywood else USUAL_BOARD[self.imperial]
        width, length = sorted(self.settings.board or usual)
        return length, width

    @property
    def tolerance(self) -> float:
        """Of the chords of every mesh."""
        return self.fit / 4
