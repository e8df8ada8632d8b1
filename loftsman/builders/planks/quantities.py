"""The wood for a skin that is not spiled: strips, or layers of veneer."""

from math import ceil

import numpy as np

from loftsman.builders.part import Kit
from loftsman.builders.planks.lining import belts
from loftsman.builders.planks.settings import PlankSettings
from loftsman.core.figures import Figure, Table
from loftsman.core.units import Measure
from loftsman.geometry.hull import Hull

WASTE = 0.2
DIAGONAL = 60.0  # degrees to the keel, as Daniels and Tucker lay their two outer veneers


def strips(hull: Hull, settings: PlankSettings, thickness: float, area: float) -> Kit:
    """Parallel strips, laid from the sheer. `area` is that of the whole skin."""
    width = settings.width or 2.5 * thickness
    longest = max(
        np.linalg.norm(np.diff(s.grid(np.linspace(0, 1, 200), [0.5, 1]), axis=0), axis=-1)
        .sum(axis=0)
        .max()
        for s in hull.strakes
    )
    figures = (
        Figure("Width of a strip", width, "length"),
        Figure("Strips on each side, amidships", ceil(_girth(hull) / width), "ratio"),
        Figure("Longest strip", float(longest), "length"),
        Figure("Length of strip on the hull", area / width, "length"),
        Figure("Length of strip to buy", (1 + WASTE) * area / width, "length"),
    )
    return Kit((), figures=figures, notes=_notes(settings, "strip"))


def veneers(hull: Hull, settings: PlankSettings, thickness: float, area: float) -> Kit:
    """The first layer square to the keel, and the rest crossing each other."""
    width, girth = settings.width or hull.length / 60, _girth(hull)
    rows = []
    for layer in range(settings.layers):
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
        Figure("Thickness of a veneer", thickness / settings.layers, "length"),
        Figure("Area of veneer to buy", (1 + WASTE) * area * settings.layers, "area"),
    )
    table = Table("Veneers", columns, tuple(rows))
    return Kit((), figures=figures, tables=(table,), notes=_notes(settings, "veneer"))


def _girth(hull: Hull) -> float:
    return float(sum(belt.girths.max() for belt in belts(hull, PlankSettings())))


def _notes(settings: PlankSettings, what: str) -> tuple[str, ...]:
    notes = [f"A fifth is added for waste. The former to lay the {what} on is what [moulds] makes."]
    if settings.width is None:
        notes.append(f"The width of the {what} is chosen to suit the hull (planks.width).")
    return tuple(notes)
