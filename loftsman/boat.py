"""A design, lofted: what every command and every script starts from."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path

import numpy as np

from loftsman.analysis.hydrostatics import Hydrostatics, at_waterline, for_mass, over_draughts
from loftsman.design.load import encoding_notes, load_design
from loftsman.design.model import Design
from loftsman.errors import InputError
from loftsman.geometry.hull import Hull
from loftsman.geometry.loft import Loft, loft
from loftsman.offsets.model import Offsets
from loftsman.offsets.read import read_offsets
from loftsman.units import Units


@dataclass(frozen=True, eq=False)
class Boat:
    """A lofted design.

    `hull` is at her size as built, and floats at `waterline`. `offsets` and `loft` are at
    the table's size. `assumptions` are whatever was inferred, each with the key that
    overrides it. `source` is the file that she was loaded from.
    """

    source: Path
    design: Design
    offsets: Offsets
    loft: Loft
    hull: Hull
    waterline: float
    assumptions: tuple[str, ...]

    @property
    def units(self) -> Units:
        """The units that her reports speak."""
        return Units.for_boat(self.hull.length, imperial=not self.offsets.notation.is_metric)

    def hydrostatics(
        self, *, waterline: float | None = None, mass: float | None = None
    ) -> Hydrostatics:
        """Floating level: on her design waterline, at another z, or at a weight in kilograms."""
        water = self.design.hull.water
        if mass is None:
            key = "offsets.waterline" if waterline is None else "waterline"
            level = self.waterline if waterline is None else waterline
            return at_waterline(self.hull, level, water, key=key, units=self.units)
        if waterline is not None:
            raise InputError("Give a waterline or a weight, not both.")
        return for_mass(self.hull, mass, water, key="weight", units=self.units)

    def over_draughts(self, count: int = 12) -> tuple[Hydrostatics, ...]:
        """Floating level at even steps of draught, up to the lowest point of her sheer."""
        return over_draughts(self.hull, self.design.hull.water, count)


def load(path: str | PathLike[str], overrides: Mapping[str, object] | None = None) -> Boat:
    """Loft a design file or a bare table.

    `overrides` replaces keys of the design, as in {"hull.scale": "1:12"}.
    """
    source = Path(path)
    design = load_design(source, overrides or {})
    offsets = read_offsets(_table(source, design), design.offsets)
    lofted = loft(offsets, design.hull.camber)
    assumptions = [*encoding_notes(source), *offsets.notes, *lofted.notes]
    waterline = offsets.waterline
    if waterline is None:
        waterline, note = _assume_waterline(lofted.hull, offsets)
        assumptions.append(note)
    if "water" not in design.hull.model_fields_set:
        assumptions.append(f"She floats in salt water, {design.hull.water:g} kg/m³ (hull.water).")
    scale = design.hull.scale
    hull = replace(lofted.hull, waterline=waterline).mapped(scale)
    notes = tuple(dict.fromkeys(assumptions))
    return Boat(source, design, offsets, lofted, hull, waterline * scale, notes)


def _table(source: Path, design: Design) -> Path:
    if design.offsets.file is None:
        raise InputError(f'{source}: offsets.file is needed, such as file = "table.csv".')
    # A design written on Windows must work elsewhere.
    table = source.parent / design.offsets.file.replace("\\", "/")
    if not table.is_file():
        raise InputError(f"{source}: offsets.file names {table}, and there is no such file.")
    return table


def _assume_waterline(hull: Hull, offsets: Offsets) -> tuple[float, str]:
    """A level a third of the way up the body, as the table could write it, and a note of it."""
    along = np.linspace(0, 1, 201)
    bottom, sheer = (float(edge(along)[:, 2].min()) for edge in (hull.rabbet, hull.sheer))
    sign = -1 if offsets.heights == "down" else 1
    text = offsets.notation.format(sign * (bottom + (sheer - bottom) / 3))
    note = (
        f"No waterline is given, so it is taken as {text}, a third of the way from her bottom "
        "to her sheer. Her hydrostatics depend on it (offsets.waterline)."
    )
    return sign * offsets.notation.parse(text), note
