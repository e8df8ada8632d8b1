"""Plank screws by rule, the drills for them, and the weight of nails."""

from dataclasses import dataclass, replace

import numpy as np

from loftsman.core.units import INCH, POUND
from loftsman.rules.scantlings import herreshoff, nevins
from loftsman.rules.scantlings.clauses import DRILLS
from loftsman.rules.scantlings.schedule import read_off, row_for
from loftsman.rules.scantlings.settings import RuleName

# Skene's copper nails: their length in inches, and how many go to the pound.
NAILS = (
    *((0.75, 710), (0.875, 600), (1, 495), (1.25, 320), (1.5, 215), (1.75, 155)),
    *((2, 115), (2.25, 85), (2.5, 65), (3, 44), (3.5, 30), (4, 20)),
)
PUTTIED = 10  # a screw of a smaller gauge has no bung, and is 1/8 in longer (Herreshoff)
COPPER = 8940.0  # kg/m³


@dataclass(frozen=True)
class PlankScrew:
    """Its `length` is in metres."""

    gauge: int
    length: float

    def smaller(self, steps: int) -> "PlankScrew":
        """By so many gauges, as a deck's may be (Nevins)."""
        gauges = [int(row[2]) for row in herreshoff.SCREWS if row[2] <= self.gauge]
        return replace(self, gauge=gauges[max(len(gauges) - 1 - steps, 0)] if steps else self.gauge)


def plank_screw(rule: RuleName, planking: float) -> PlankScrew:
    """For the planking that she has, which may not be the rule's. Skene's table has none."""
    if rule == "nevins":
        return PlankScrew(int(row_for(nevins.SCREWS, planking / INCH)[1]), 2 * planking)
    _, _, gauge, length, _ = row_for(herreshoff.SCREWS, planking / INCH)
    return PlankScrew(int(gauge), max((length + (gauge < PUTTIED) / 8) * INCH, 1.6 * planking))


def gauge_of(diameter: float) -> int:
    """The American wood screw that is nearest to a diameter."""
    return round((diameter / INCH - 0.060) / 0.013)


def drills_for(gauge: int) -> tuple[float, float, float]:
    """The body drill, the lead drill and the bung, which is nothing for a head that is puttied."""
    body, lead = read_off(DRILLS, gauge, (1, 1))
    bung = next((row[4] for row in herreshoff.SCREWS if row[2] >= gauge), herreshoff.SCREWS[-1][4])
    return body * INCH, lead * INCH, bung * INCH * (gauge >= PUTTIED)


def nail_weight(length: float) -> float:
    """Of one copper nail, in kilograms."""
    (each,) = read_off([(inches, 1 / count) for inches, count in NAILS], length / INCH, [3])
    return each * POUND


def nail_drill(length: float) -> float:
    """The side of a square nail of that weight, which a hole must be a driving fit for."""
    return 0.9 * float(np.sqrt(nail_weight(length) / COPPER / length))
