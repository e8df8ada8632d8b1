"""A design's scantlings, and what is told of them."""

import math
from collections.abc import Mapping
from dataclasses import asdict, replace
from pathlib import Path

from loftsman.core.figures import Figure
from loftsman.core.units import INCH, MILLIMETRE, Unit, Units
from loftsman.design.boat import Boat, load
from loftsman.design.load import load_design
from loftsman.design.model import SOURCES
from loftsman.rules.scantlings.compare import CAUTION, Scantlings, apply_rules
from loftsman.rules.scantlings.schedule import Size


def scantlings_of(boat: Boat) -> Scantlings:
    """The sizes of her timbers, by the rules of Herreshoff, Nevins and Skene."""
    hull, settings, keel = boat.design.hull, boat.design.scantlings, boat.design.keel
    if settings.ballast is None and keel is not None:
        settings = settings.model_copy(update={"ballast": keel.weight})
    return apply_rules(
        boat.hull,
        settings,
        water=hull.water,
        scale=hull.scale,
        imperial=boat.units.imperial,
    )


def load_scantlings(path: Path, overrides: Mapping[str, object]) -> tuple[Boat | None, Scantlings]:
    """Of a design with a hull; or of one with only `[scantlings]`, which has no boat."""
    design = load_design(path, overrides)
    drawn = any(getattr(design, name) for name in SOURCES[1:])
    if not drawn and (design.offsets is None or design.offsets.file is None):
        water, scale = design.hull.water, design.hull.scale
        return None, apply_rules(None, design.scantlings, water=water, scale=scale)
    boat = load(path, overrides)
    found = scantlings_of(boat)
    return boat, replace(found, assumptions=(*boat.assumptions, *found.assumptions))


def scantling_record(found: Scantlings) -> dict[str, object]:
    """For JSON: each rule's exact sizes by name, with the rest of what it says beside them."""
    rules: dict[str, object] = {
        name: {key: size.exact for key, size in schedule.sizes.items()}
        | {
            "stock": {key: size.stock(found.units) for key, size in schedule.sizes.items()},
            "woods": dict(schedule.woods),
            "notes": schedule.notes,
            "warnings": schedule.warnings,
        }
        for name, schedule in found.schedules.items()
    }
    particulars = asdict(found.particulars)
    return rules | {
        "particulars": particulars,
        "assumptions": found.assumptions,
        "caution": CAUTION,
    }


def entered_with(found: Scantlings) -> tuple[Figure, ...]:
    yacht = found.particulars
    return (
        Figure("Length overall", yacht.loa, "length"),
        Figure("LWL", yacht.lwl, "length"),
        Figure("Beam at 55 %", yacht.beam, "length"),
        Figure("Depth at 55 %", yacht.depth, "length"),
        Figure("Displacement", yacht.volume, "volume"),
    )


def side_by_side(found: Scantlings) -> list[list[str]]:
    """A row for each member, under a row of headings: exact and stock, rule by rule."""
    keys: list[str] = []
    for schedule in found.schedules.values():
        for key in (key for key in schedule.sizes if key not in keys):
            # A member that only a later rule names goes after the last that begins as it does.
            kin = [i for i, other in enumerate(keys) if other.split("_")[0] == key.split("_")[0]]
            keys.insert(kin[-1] + 1 if kin else len(keys), key)
    rows = [["", *(word for name in found.schedules for word in (name.capitalize(), "stock"))]]
    for key in keys:
        sizes = [schedule.sizes.get(key) for schedule in found.schedules.values()]
        rows.append([in_words(key), *(c for size in sizes for c in _cells(size, found.units))])
    return rows


def in_words(key: str) -> str:
    return key.replace("_", " ").capitalize()


def _cells(size: Size | None, units: Units) -> tuple[str, str]:
    if size is None:
        return "", ""
    if size.kind == "number":
        return f"{size.exact:g}", ""
    unit = INCH if units.imperial else MILLIMETRE

    def on_the_rule(metres: float) -> str:
        return Units(units.imperial, model=True).length(metres).rpartition(" ")[0]

    stock = size.stock(units)
    if size.kind == "area":
        return Unit("", unit**2).figure(size.exact, 3), f"{on_the_rule(math.sqrt(stock))} sq"
    return Unit("", unit).figure(size.exact, 3), on_the_rule(stock)
