"""The wood for a skin that is fitted as it is laid: strips, or layers of veneer."""

from collections.abc import Sequence
from math import ceil

import numpy as np

from loftsman.builders.part import Kit, Part
from loftsman.builders.planks.skin import Skin
from loftsman.builders.structure.supplies import by_area
from loftsman.core.figures import Figure, Table
from loftsman.core.units import Measure, Units
from loftsman.geometry.hull import Hull

WASTE = 0.2
DIAGONAL = 60.0  # degrees to the keel, as Daniels and Tucker lay their two outer veneers


def strips(parts: Sequence[Part], skin: Skin, area: float) -> Kit:
    """`area` is that of the whole skin."""
    width = skin.strip
    figures = (
        Figure("Width of a strip", width, "length"),
        Figure(
            "Strips on each side, amidships",
            len({p.name.partition(".")[0] for p in parts}),
            "ratio",
        ),
        Figure("Longest strip", max(part.length or 0.0 for part in parts), "length"),
        Figure("Length of strip on the hull", area / width, "length"),
        Figure("Length of strip to buy", sum(2 * (part.length or 0.0) for part in parts), "length"),
    )
    return Kit((), figures=figures, notes=_notes(skin, "strip"))


def veneers(hull: Hull, girth: float, skin: Skin, area: float, units: Units) -> Kit:
    """The first layer square to the keel, and the rest crossing each other."""
    width, layers = skin.settings.width or hull.length / 60, skin.settings.layers
    rows = []
    for layer in range(layers):
        angle = 90.0 if layer == 0 else DIAGONAL * (-1) ** (layer + 1)
        slant = abs(np.sin(np.radians(angle)))
        count = 2 * ceil((hull.length * slant + girth * np.sqrt(1 - slant**2)) / width)
        rows.append((layer + 1, angle, count, girth / slant, (1 + WASTE) * area))
    columns: dict[str, Measure | None] = {
        "Layer": "ratio",
        "Angle to the keel": "angle",
        "Pieces": "ratio",
        "Longest": "length",
        "Area to buy": "area",
    }
    figures = (
        Figure("Width of a veneer", width, "length"),
        Figure("Thickness of a veneer", skin.thickness / layers, "length"),
        Figure("Area of veneer to buy", (1 + WASTE) * area * layers, "area"),
    )
    size = f"{units.stock(skin.thickness / layers)} x {units.stock(width)}"
    supply = by_area(f"{skin.wood.capitalize()} veneer", size, area * layers, units)
    table = Table("Veneers", columns, tuple(rows))
    return Kit(
        (), figures=figures, tables=(table,), notes=_notes(skin, "veneer"), supplies=(supply,)
    )


def _notes(skin: Skin, what: str) -> tuple[str, ...]:
    chosen = f"The width of the {what} is chosen to suit the hull (planks.width)."
    return (chosen,) * (skin.settings.width is None)
