"""The sizes that wood and metal are sold in."""

from math import ceil

from loftsman.core.units import FOOT, INCH, MILLIMETRE

_METRIC = (1, 1.5, 2, 3, 4, 5, 6, 8, 9, 12, 15, 18, 20, 25, 30, 35, 40, 45, 50, 60, 70, 80, 90, 100)
_SIXTEENTHS = (1, 1.5, 2, 3, 4, 6, 8, 10, 12, 16, 20, 24, 28, 32, 40, 48, 56, 64)
# Each is keyed by whether the boat is imperial.
SIZES = {
    False: tuple(size * MILLIMETRE for size in _METRIC),
    True: tuple(size * INCH / 16 for size in _SIXTEENTHS),
}
PLY = {
    False: tuple(size * MILLIMETRE for size in (1, 1.5, 2, 3, 4, 6, 9, 12, 15, 18, 25)),
    True: tuple(size * INCH / 16 for size in (1, 1.5, 2, 3, 4, 6, 8, 10, 12, 16)),
}
RODS = {
    False: tuple(size * MILLIMETRE for size in (1, 1.5, 2, 3, 4, 5, 6, 8, 10, 12, 16, 20, 25, 30)),
    True: tuple(size * INCH / 32 for size in (1, 2, 3, 4, 6, 8, 10, 12, 16, 20, 24, 32, 40)),
}
BOARD_WIDTHS = {  # planed all round
    False: tuple(size * MILLIMETRE for size in (25, 45, 70, 95, 120, 145, 195, 220, 270)),
    True: tuple(size * INCH for size in (1, 1.5, 2.5, 3.5, 5.5, 7.25, 9.25, 11.25)),
}
LENGTHS = {
    False: (0.3, 0.6, 1.0, 1.8, 2.4, 3.0, 3.6, 4.2, 4.8),
    True: tuple(size * FOOT for size in (1, 2, 3, 4, 6, 8, 10, 12, 14, 16)),
}
_ROUNDING = 1e-6  # metres


def stock_size(size: float, sold: tuple[float, ...] = SIZES[False]) -> float:
    """The nearest size that is sold, or beyond those a round one."""
    if size > sold[-1]:
        return round(size / _step(sold)) * _step(sold)
    return min(sold, key=lambda each: abs(each - size))


def stock_for(size: float, sold: tuple[float, ...]) -> float:
    """The least size sold that will give this one, or beyond those a round one."""
    enough = (each for each in sold if each >= size - _ROUNDING)
    return next(enough, ceil((size - _ROUNDING) / _step(sold)) * _step(sold))


def _step(sold: tuple[float, ...]) -> float:
    """Half an inch among sizes in inches, or else a centimetre."""
    quarters = 4 * sold[-1] / INCH
    return INCH / 2 if abs(quarters - round(quarters)) < _ROUNDING else 10 * MILLIMETRE
