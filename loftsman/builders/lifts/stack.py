"""Where the joints of a stack of lifts fall."""

from dataclasses import dataclass
from itertools import chain, repeat

from loftsman.builders.lifts.settings import LiftSettings
from loftsman.builders.part import Frame
from loftsman.core.errors import InputError
from loftsman.geometry.hull import Hull

MOST_LIFTS = 500


@dataclass(frozen=True)
class Slab:
    """The space of one board and its glue, between two levels along the stack's axis."""

    name: str
    axis: int
    low: float
    high: float
    thickness: float

    @property
    def frame(self) -> Frame:
        """Lifts are drawn as seen from above, or from the side with x to the right."""
        if self.axis == 2:
            return Frame((0.0, 0.0, self.low))
        return Frame((0.0, self.high, 0.0), y=(0.0, 0.0, 1.0))


def stack(hull: Hull, settings: LiftSettings, tolerance: float) -> list[Slab]:
    """Slabs in order along their axis. No board is sawn for a peak lower than `tolerance`."""
    if settings.on == "waterlines":
        return _piled(settings, 2, hull.bounds[0, 2], hull.bounds[1, 2] - tolerance)
    if settings.half:
        return _piled(settings, 1, 0.0, hull.bounds[1, 1] - tolerance)
    # Keel bolts pass down the centreline, so no joint falls there.
    middle = (settings.thickness[0] + settings.glue) / 2
    centre, *outer = _piled(settings, 1, -middle, hull.bounds[1, 1] - tolerance)
    # Seen from above with her bow at low x, positive y is to starboard.
    plus, minus = ("S", "P") if hull.bow == "low-x" else ("P", "S")
    return [
        *(Slab(f"{s.name} {minus}", 1, -s.high, -s.low, s.thickness) for s in reversed(outer)),
        centre,
        *(Slab(f"{s.name} {plus}", 1, s.low, s.high, s.thickness) for s in outer),
    ]


def _piled(settings: LiftSettings, axis: int, start: float, stop: float) -> list[Slab]:
    boards: list[float] = []
    levels = [float(start)]
    for board in chain(settings.thickness, repeat(settings.thickness[-1])):
        if boards and levels[-1] >= stop:
            break
        if len(boards) == MOST_LIFTS:
            raise InputError(
                f"lifts.thickness would make more than {MOST_LIFTS} lifts. "
                "Use thicker boards or, if she is a model, set hull.scale."
            )
        boards.append(board)
        levels.append(levels[-1] + board + settings.glue)
    digits = len(str(len(boards)))
    return [
        Slab(f"Lift {number:0{digits}}", axis, levels[number - 1], levels[number], board)
        for number, board in enumerate(boards, start=1)
    ]
