"""The proportions that Skene found in cruising yachts: "Elements of Yacht Design", 1904."""

from dataclasses import dataclass
from typing import Literal

from loftsman.analysis.upright.hydrostatics import Hydrostatics
from loftsman.core.units import FOOT, POUND

WHOLE_SAIL_BREEZE = 1.15 * POUND / FOOT**2  # kg/m², under which a cruiser should heel...
WHOLE_SAIL_HEEL = 20.0  # ...this far
EXAMPLE_LWL = 30 * FOOT
LEAD = 0.03  # of the waterline
PRISMATICS = {"keel": (0.46, 0.50), "semi-keel": (0.50, 0.54), "centreboard": (0.53, 0.61)}
BALLAST_RATIOS = {"keel": (0.40, 0.55), "semi-keel": (0.30, 0.45), "centreboard": (0.25, 0.40)}


@dataclass(frozen=True)
class Proportion:
    """One of her ratios, beside the range that Skene gives for it."""

    name: str
    value: float
    low: float
    high: float
    verdict: Literal["below", "within", "above"]


def proportions(
    afloat: Hydrostatics, sail_area: float | None = None, ballast_ratio: float | None = None
) -> tuple[Proportion, ...]:
    """Where his range depends on her type, she is set against each type in turn."""
    midsection = afloat.area_curve.greatest
    rows = [
        ("LCB, of LWL from forward", afloat.along_waterline(afloat.lcb), 0.52, 0.54),
        ("Lateral centre, likewise", afloat.along_waterline(afloat.lateral_x), 0.54, 0.58),
        ("Lateral plane to midsection", afloat.lateral_area / midsection, 4.0, 6.0),
        *((f"Cp, for a {kind} yacht", afloat.cp, *span) for kind, span in PRISMATICS.items()),
    ]
    if ballast_ratio is not None:
        rows += [
            (f"Ballast ratio, for a {kind} yacht", ballast_ratio, *span)
            for kind, span in BALLAST_RATIOS.items()
        ]
    if sail_area is not None:
        rows.append(("Sail to wetted area", sail_area / afloat.wetted_area, 2.0, 4.0))
    return tuple(_judged(*row) for row in rows)


def _judged(name: str, value: float, low: float, high: float) -> Proportion:
    if low <= value <= high:
        return Proportion(name, value, low, high, "within")
    return Proportion(name, value, low, high, "below" if value < low else "above")
