"""What holds an outside ballast keel on. Weights are in kilograms and sizes in metres."""

import math
from dataclasses import dataclass

from loftsman.core.units import INCH, POUND
from loftsman.rules.scantlings.schedule import read_off

LONG_TON = 2240 * POUND
NEVINS_LOAD = 1500 * POUND / INCH**2  # of ballast, for each unit of the bolts' section
# Skene's working load for a bronze bolt in pounds, and its diameter in inches.
SKENE_LOADS = (
    *((200, 0.5), (300, 0.625), (440, 0.75), (600, 0.875), (790, 1.0)),
    *((990, 1.125), (1230, 1.25), (1480, 1.375), (1770, 1.5)),
)


@dataclass(frozen=True)
class Strap:
    """One bronze strap between the ballast and the timbers, and the screws that fasten it."""

    area: float
    breadth: float
    thickness: float
    screw: float


def herreshoff_bolt(ballast: float, count: int) -> float:
    """The least diameter of each of `count` bronze bolts."""
    return math.sqrt(ballast / LONG_TON / count) * INCH


def nevins_bolt(ballast: float, count: int) -> float:
    """The least diameter of each of `count` bolts of 60,000 lb/in² bronze."""
    return math.sqrt(4 / math.pi * ballast / NEVINS_LOAD / count)


def skene_bolt(ballast: float, count: int) -> float:
    """The diameter at which each bolt's share is its working load."""
    squares = [(load, diameter**2) for load, diameter in SKENE_LOADS]
    (square,) = read_off(squares, ballast / POUND / count, [1])
    return math.sqrt(square) * INCH


def herreshoff_strap(ballast: float, each_side: int, depth_over_breadth: float) -> Strap:
    """The ratio is the depth of the ballast's centre below its top, over the top's breadth."""
    area = max(depth_over_breadth, 1.0) * ballast / LONG_TON / (1.8 * 2 * each_side) * INCH**2
    breadth = 4 * math.sqrt(area)
    return Strap(area, breadth, area / breadth, breadth / 9)
