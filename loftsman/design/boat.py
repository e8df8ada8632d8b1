"""A design, lofted: what every command and every script starts from.

What only some designs need is imported when they need it, so that `hydro` starts quickly.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial
from math import log
from os import PathLike
from pathlib import Path

import numpy as np

from loftsman.analysis.upright.hydrostatics import (
    Hydrostatics,
    at_waterline,
    for_mass,
    over_draughts,
)
from loftsman.analysis.verify.verdict import Verdict, judge_loft
from loftsman.core.check import Check
from loftsman.core.errors import InputError
from loftsman.core.materials import DENSITIES
from loftsman.core.units import Units
from loftsman.design.load import design_of, encoding_notes, fraction_notes, overridden, read_keys
from loftsman.design.model import SOURCES, Design
from loftsman.design.stock_names import stock_names
from loftsman.exports.file_names import file_stem
from loftsman.geometry.appendages.settings import APPENDAGES
from loftsman.geometry.hull import Hull
from loftsman.geometry.lofting.faired_table import faired_offsets, own_offsets
from loftsman.geometry.lofting.loft import Loft, loft
from loftsman.geometry.meshes.triangulation import default_tolerance
from loftsman.offsets.model import Offsets
from loftsman.offsets.read import read_offsets
from loftsman.offsets.text.notation import Notation

AWASH = 0.03  # of her depth: a draught this small is likely a slip of the unit


@dataclass(frozen=True, eq=False)
class Boat:
    """A lofted design.

    `hull` is at her size as built, and floats at `waterline`. `offsets` and `loft` are at
    the table's size. `assumptions` are whatever was inferred, each with the key that
    overrides it. `source` is the file that she was loaded from, and `section` the part
    of it that gave the hull. One drawn from parameters has no `offsets`, suspects or misfits.
    `keys` are her design as it was written, before it was read into SI.
    """

    source: Path
    design: Design
    section: str
    offsets: Offsets | None
    notation: Notation
    loft: Loft
    hull: Hull
    waterline: float
    assumptions: tuple[str, ...]
    keys: Mapping[str, object]

    @cached_property
    def units(self) -> Units:
        """The units that her reports speak."""
        units = Units.for_boat(self.hull.length, imperial=not self.notation.is_metric)
        return replace(units, names=tuple(stock_names(self.keys)))

    def material(self, key: str, usual: str) -> str:
        """What a key such as "fin.material" calls for by name; or `usual`, if it gives none."""
        section, _, name = key.partition(".")
        given = self.keys.get(section)
        word = str(given.get(name, "")).strip().lower() if isinstance(given, Mapping) else ""
        return word if word in DENSITIES else usual

    @property
    def table(self) -> Offsets | None:
        """Her offsets, if she still lies on them: a variation leaves them behind."""
        return None if self.design.vary else self.offsets

    @cached_property
    def verdict(self) -> Verdict | None:
        """How her loft agrees with her table, if she has one."""
        return None if self.offsets is None else _judged(self.offsets, self.loft)

    @property
    def checks(self) -> tuple[Check, ...]:
        """That she is her table's boat: she meets its offsets, and adds nothing to them."""
        return self.verdict.checks if self.verdict else ()

    @property
    def chord_tolerance(self) -> float:
        """The furthest that any mesh or outline of her may stray from her surface."""
        return self.design.hull.chord_tolerance or default_tolerance(self.hull)

    @property
    def added_planking(self) -> float:
        """The thickness by which offsets to the inside of her skin were grown, as built."""
        return self.offsets.planking * self.design.hull.scale if self.offsets else 0.0

    def faired_offsets(self) -> Offsets:
        """The table of the hull that will be built, at the size that she was drawn."""
        hull = self.hull.bare.mapped(1 / self.design.hull.scale)
        if self.table is None or self.loft.reading is None:
            return own_offsets(hull, self.notation)
        return faired_offsets(self.loft.reading.offsets, hull)

    def hydrostatics(
        self, *, waterline: float | None = None, mass: float | None = None
    ) -> Hydrostatics:
        """Floating level: on her design waterline, at another z, or at a weight in kilograms."""
        water = self.design.hull.water
        if mass is None:
            key = f"{self.section}.waterline" if waterline is None else "waterline"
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
    source, changes = Path(path), overrides or {}
    boat = _boat(source, overridden(read_keys(source), changes), changes)
    return replace(boat, assumptions=(*encoding_notes(source), *boat.assumptions))


def make(design: Mapping[str, object] | None = None, /, **sections: object) -> Boat:
    """Loft a design that has no file: from a dictionary, from keywords, or from both.

    Keys and values are those of a design file. `offsets.file` is from the working directory.
    """
    keys = overridden({"name": "Boat", **(design or {})}, sections)
    return _boat(Path(file_stem(str(keys.get("name", "boat")))), keys, {})


def vary(boat: Boat, overrides: Mapping[str, object]) -> Boat:
    """A new boat with some keys replaced, as in {"vary.beam": 1.1}. None leaves a key out.

    She is lofted again only if a key that her lines depend on has changed.
    """
    return _boat(boat.source, overridden(boat.keys, overrides), overrides, like=boat)


def _boat(
    source: Path,
    keys: Mapping[str, object],
    overrides: Mapping[str, object],
    like: Boat | None = None,
) -> Boat:
    design = design_of(keys, source, overrides)
    section = next((name for name in SOURCES if getattr(design, name)), "offsets")
    if like is not None and _same_lines(like, design):
        offsets, notation, lofted = like.offsets, like.notation, like.loft
    else:
        offsets, notation, lofted = _lines(source, design, section)
    notes = [*fraction_notes(keys), *lofted.notes]
    if "water" not in design.hull.model_fields_set:
        notes.append(f"She floats in salt water, {design.hull.water:g} kg/m³ (hull.water).")
    scale = design.hull.scale
    hull = lofted.hull.mapped(scale)
    units = Units.for_boat(hull.length, imperial=not notation.is_metric)
    if design.vary is not None:
        from loftsman.analysis.variation.vary import vary_hull

        hull, varying = vary_hull(hull, design.vary, design.hull.water, units)
        notes += varying
    if design.panels is not None:
        hull, reshaping = _in_plywood(
            hull, design.panels.measured or design.panels.thickness, notation
        )
        notes += reshaping
    blades = {kind: getattr(design, kind) for kind in APPENDAGES if getattr(design, kind)}
    if blades:
        from loftsman.geometry.appendages.fitting import fit_appendages

        hull, placing = fit_appendages(hull, blades, units)
        notes += placing
    assumptions = tuple(dict.fromkeys(notes))
    level = hull.waterline or 0.0
    return Boat(source, design, section, offsets, notation, lofted, hull, level, assumptions, keys)


def _lines(source: Path, design: Design, section: str) -> tuple[Offsets | None, Notation, Loft]:
    """Her loft, with a waterline and with every note of how it was come by."""
    offsets = None
    if section != "offsets":
        lofted, notation = _drawn(design)
    else:
        offsets = _read_table(source, design)
        lofted = loft(offsets, design.hull.camber, partial(_faults, offsets))
        notation = offsets.notation
    hull, notes = lofted.hull, [*(offsets.notes if offsets else ()), *lofted.notes]
    if hull.waterline is None:
        sign = -1 if offsets and offsets.heights == "down" else 1
        waterline, note = _assume_waterline(hull, notation, sign, section)
        hull = replace(hull, waterline=waterline)
        notes.append(note)
    elif 0 < hull.waterline - hull.bounds[0, 2] < AWASH * np.ptp(hull.bounds[:, 2]):
        notes.append(f"Her waterline is barely above her keel: check it ({section}.waterline).")
    return offsets, notation, replace(lofted, hull=hull, notes=tuple(notes))


def _judged(offsets: Offsets, lofted: Loft) -> Verdict:
    return judge_loft(offsets, lofted.moulded or lofted.hull, lofted.suspects, lofted.left_out)


def _faults(offsets: Offsets, lofted: Loft) -> float:
    """One for each check that she fails, and more if she fails it badly."""
    failed = [check for check in _judged(offsets, lofted).checks if not check.passed]
    return sum(1 + log(check.value / check.tolerance) for check in failed)


def _same_lines(boat: Boat, design: Design) -> bool:
    """Whether `_lines` would make of this design what it made of hers."""
    old = boat.design
    if any(getattr(old, name) != getattr(design, name) for name in SOURCES):
        return False
    if old.hull.camber != design.hull.camber:
        return False
    if boat.offsets is None:
        return old.hull.water == design.hull.water
    # A table to the outside is grown by nothing, whatever her planking is.
    to_outside = not boat.offsets.planking and _planking(old) != 0
    return to_outside or _planking(old) == _planking(design)


def _in_plywood(hull: Hull, thickness: float, notation: Notation) -> tuple[Hull, list[str]]:
    """The hull that ply will really give, and a note of how it differs."""
    from loftsman.geometry.plywood.developable import developable

    built = developable(hull, thickness)
    if built.hull is hull:
        return hull, []
    most = Units(imperial=not notation.is_metric, model=True).length(max(built.departures))
    return built.hull, [
        f"Her panels twist, so in ply their sections bulge from the table's by up to {most}. "
        "The hull, her frames and her hydrostatics follow the ply ([panels])."
    ]


def _read_table(source: Path, design: Design) -> Offsets:
    if design.offsets is None or design.offsets.file is None:
        others = " or ".join(f"[{name}]" for name in SOURCES[1:])
        raise InputError(
            f'{source}: offsets.file is needed, such as file = "table.csv". '
            f"A hull with no table needs {others}."
        )
    # A design written on Windows must work elsewhere.
    table = source.parent / design.offsets.file.replace("\\", "/")
    if not table.is_file():
        raise InputError(f"{source}: offsets.file names {table}, and there is no such file.")
    return read_offsets(table, design.offsets, _planking(design))


def _planking(design: Design) -> float | None:
    """The thickness of the skin that she is to be built with, at the table's size."""
    skin = design.moulds.planking if design.moulds else None
    if skin is None and design.panels:
        skin = design.panels.measured or design.panels.thickness
    return None if skin is None else skin / design.hull.scale


def _drawn(design: Design) -> tuple[Loft, Notation]:
    """A hull from parameters, and a way to write her offsets."""
    from loftsman.analysis.variation.yacht import draw_yacht
    from loftsman.geometry.parametric.sharpie import draw_sharpie

    camber, water = design.hull.camber, design.hull.water
    sharpie, yacht = design.sharpie, design.yacht
    if yacht is not None:
        units = Units.for_boat(yacht.lwl, imperial=yacht.imperial)
        hull, notes = draw_yacht(yacht, camber, water, units)
    elif sharpie is not None:
        units = Units.for_boat(sharpie.length, imperial=sharpie.imperial)
        hull, notes = draw_sharpie(sharpie, camber, units)
        waterline = sharpie.waterline
        if sharpie.displacement is not None:
            key = "sharpie.displacement"
            waterline = for_mass(hull, sharpie.displacement, water, key=key, units=units).waterline
        hull = replace(hull, waterline=waterline)
    notation = Notation("in", places=3) if units.imperial else Notation("mm", places=1)
    return Loft(hull, (), np.empty(0), notes), notation


def _assume_waterline(hull: Hull, notation: Notation, sign: int, section: str) -> tuple[float, str]:
    """A level a third of the way up the body, as the table could write it, and a note of it."""
    along = np.linspace(0, 1, 201)
    bottom, sheer = (float(edge(along)[:, 2].min()) for edge in (hull.rabbet, hull.sheer))
    text = notation.format(sign * (bottom + (sheer - bottom) / 3))
    shown = f"{text} {notation.units}" if section != "offsets" else text
    note = (
        f"No waterline is given, so it is taken as {shown}, a third of the way from her bottom "
        f"to her sheer. Her hydrostatics depend on it ({section}.waterline)."
    )
    return sign * notation.parse(text), note
