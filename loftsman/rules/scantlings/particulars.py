"""The dimensions that the rules are entered with, measured or typed."""

from dataclasses import dataclass, replace

import numpy as np

from loftsman.analysis.upright.hydrostatics import at_waterline
from loftsman.core.errors import InputError
from loftsman.core.units import FOOT
from loftsman.geometry.hull import Hull
from loftsman.geometry.meshes.slices import section_at
from loftsman.geometry.meshes.triangulation import triangulate
from loftsman.rules.scantlings.settings import ScantlingSettings, YachtType

MEASURED_AT = 0.55  # of the waterline, from forward
DEEP = 0.55  # depth over beam. Herreshoff's own deep-keel example has 0.65.


@dataclass(frozen=True)
class Particulars:
    """In metres and kilograms. `ScantlingSettings` says what each is.

    `ballast_ratio` is the depth of the ballast's centre over the breadth of its top.
    """

    loa: float
    lwl: float
    beam: float
    depth: float
    volume: float
    type: YachtType = "deep-keel"
    ballast: float | None = None
    ballast_ratio: float | None = None
    bolts: int = 12
    straps: int = 5
    house_beam: float | None = None
    house_length: float | None = None
    rudder: tuple[float, ...] | None = None

    @property
    def cubic_feet(self) -> float:
        return self.volume / FOOT**3

    def scaled(self, factor: float) -> "Particulars":
        return replace(
            self,
            loa=self.loa * factor,
            lwl=self.lwl * factor,
            beam=self.beam * factor,
            depth=self.depth * factor,
            volume=self.volume * factor**3,
            ballast=self.ballast and self.ballast * factor**3,
            house_beam=self.house_beam and self.house_beam * factor,
            house_length=self.house_length and self.house_length * factor,
            rudder=self.rudder and tuple(side * factor for side in self.rudder),
        )


def particulars_of(
    hull: Hull | None, settings: ScantlingSettings, water: float
) -> tuple[Particulars, list[str]]:
    """What is typed, and the rest from the hull; with a note of whatever was assumed."""
    typed = {
        "loa": settings.loa,
        "lwl": settings.lwl,
        "beam": settings.beam,
        "depth": settings.depth,
        "displacement": settings.displacement,
    }
    found = {} if hull is None else _measured(hull, water)
    found |= {key: value for key, value in typed.items() if value is not None}
    if missing := [f"scantlings.{key}" for key in typed if key not in found]:
        raise InputError(f"Give offsets.file, for a hull to measure, or else {', '.join(missing)}.")
    loa, lwl, beam, depth, mass = (found[key] for key in typed)
    if lwl > loa * 1.001:
        raise InputError("scantlings.lwl is more than scantlings.loa: correct one of them.")
    if settings.ballast is not None and settings.ballast >= mass:
        raise InputError("scantlings.ballast is more than she displaces: give a smaller weight.")
    if (settings.ballast_depth is None) != (settings.ballast_breadth is None):
        raise InputError("Give both scantlings.ballast_depth and ballast_breadth, or neither.")

    notes = []
    kind = settings.type
    if kind is None:
        kind = "deep-keel" if depth >= DEEP * beam else "centreboard"
        if hull is not None and hull.keel is None and settings.ballast is None:
            kind = "inside-ballast"
        notes.append(f'She is taken to be of Herreshoff\'s "{kind}" type (scantlings.type).')
    if settings.ballast is None:
        notes.append("No outside ballast is given, so no bolts are sized (scantlings.ballast).")
    elif "bolts" not in settings.model_fields_set:
        notes.append(f"The ballast hangs from {settings.bolts} bolts (scantlings.bolts).")
    ratio = None
    if settings.ballast_depth and settings.ballast_breadth:
        ratio = settings.ballast_depth / settings.ballast_breadth
    particulars = Particulars(
        *(loa, lwl, beam, depth, mass / water, kind),
        ballast=settings.ballast,
        ballast_ratio=ratio,
        bolts=settings.bolts,
        straps=settings.straps,
        house_beam=settings.house_beam,
        house_length=settings.house_length,
        rudder=settings.rudder,
    )
    return particulars, notes


def _measured(hull: Hull, water: float) -> dict[str, float]:
    if hull.waterline is None:
        raise InputError("offsets.waterline is needed to measure her for a scantling rule.")
    afloat = at_waterline(hull, hull.waterline, water)
    x = afloat.waterline_forward + MEASURED_AT * (afloat.waterline_aft - afloat.waterline_forward)
    _, _, half_beam, deck = section_at(triangulate(hull), 0, x).bounds
    rabbet = hull.rabbet(np.linspace(0, 1, 2001))
    return {
        "loa": hull.length,
        "lwl": afloat.lwl,
        "beam": 2 * half_beam,
        "depth": deck - float(np.interp(x, rabbet[:, 0], rabbet[:, 2])),
        "displacement": afloat.displacement,
    }
