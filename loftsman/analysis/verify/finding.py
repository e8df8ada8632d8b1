"""What one of the verdict's tests finds, and the `Check` that the worst finding makes."""

from collections.abc import Iterable
from dataclasses import dataclass

from loftsman.core.arrays import Floats
from loftsman.core.check import Check
from loftsman.core.units import Measure

MOST_NAMED = 3


@dataclass(frozen=True, eq=False)
class Finding:
    """`where` is in the table's own words, and `points`, (n, 3), show the place."""

    size: float
    where: str
    points: Floats


def check_of(
    name: str, findings: Iterable[Finding], most: float, cure: str, measure: Measure = "length"
) -> Check:
    """Passes if no finding is larger than `most`. Otherwise it names the largest of them."""
    ranked = sorted(findings, key=lambda finding: -finding.size)
    faults = [finding for finding in ranked if finding.size > most]
    size = max(float(ranked[0].size), 0.0) if ranked else 0.0
    if not faults:
        return Check(name, size, 0, most, measure)
    places = list(dict.fromkeys(fault.where for fault in faults))
    more = f"; and {len(places) - MOST_NAMED} more" if len(places) > MOST_NAMED else ""
    where = "; ".join(places[:MOST_NAMED]) + more
    points = tuple((x, y, z) for fault in faults for x, y, z in fault.points.tolist())
    return Check(name, size, 0, most, measure, f"{where[0].upper()}{where[1:]}. {cure}", points)
