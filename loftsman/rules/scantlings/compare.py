"""Every rule, applied to one boat."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from loftsman.core.units import Units
from loftsman.geometry.hull import Hull
from loftsman.rules.scantlings.herreshoff import herreshoff
from loftsman.rules.scantlings.nevins import nevins
from loftsman.rules.scantlings.particulars import Particulars, particulars_of
from loftsman.rules.scantlings.schedule import Schedule
from loftsman.rules.scantlings.settings import RuleName, ScantlingSettings
from loftsman.rules.scantlings.skene import skene

RULES: Mapping[RuleName, Callable[[Particulars], Schedule]] = {
    "herreshoff": herreshoff,
    "nevins": nevins,
    "skene": skene,
}
CAUTION = (
    "These are historical rules for plank-on-frame yachts. They are no substitute for a "
    "present-day standard, such as ISO 12215, or for a naval architect."
)


@dataclass(frozen=True)
class Scantlings:
    """`particulars` and `schedules` are of the boat as built. `units` are those of her stock."""

    particulars: Particulars
    schedules: Mapping[RuleName, Schedule]
    units: Units
    assumptions: tuple[str, ...]


def apply_rules(
    hull: Hull | None,
    settings: ScantlingSettings,
    *,
    water: float = 1025.0,
    scale: float = 1.0,
    imperial: bool = False,
) -> Scantlings:
    """`hull` is as built, at `scale` times her table's size. `imperial` is the default stock."""
    yacht, notes = particulars_of(hull, settings, water)
    inches = imperial if settings.stock is None else settings.stock == "in"
    units = Units.for_boat(yacht.loa, imperial=inches)
    reduction = scale if units.model and scale < 1 else 1.0
    if reduction < 1:
        notes.append(
            f"At 1:{1 / scale:.4g} she is a model, outside the range of every rule. Each is "
            "applied to the full-size boat, and its sizes are then scaled down: they are true to "
            "scale, and say nothing of a model's strength. Counts and screw gauges are the "
            "full-size boat's (hull.scale)."
        )
    elif scale != 1:
        notes.append("The rules are applied at her size as built, not the table's (hull.scale).")
    full_size = yacht.scaled(1 / reduction)
    schedules = {name: rule(full_size).scaled(reduction) for name, rule in RULES.items()}
    return Scantlings(yacht, schedules, units, tuple(notes))
