"""The chine of a flat-sided boat whose table gives only waterlines.

Faired as a round hull, such a table loses its corner, which nearly always lies between
two waterlines. It is where the straight side meets the straight bottom.
"""

from dataclasses import replace
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from loftsman.offsets.model import Line, Point, Role, Station

Outline: TypeAlias = NDArray[np.complex128]  # y + iz, from the bottom up

_CHINE = Line("Chine", Role.CHINE)
_SHARP, _SOFTEST = np.radians(20), np.radians(3)  # as a rule; and toward the stem
_STRAIGHT = 0.002  # of a section's girth
_MOST_STATIONS = 0.6
_NARROWEST_FLAT = 0.3  # of the half-beam


class _Corner(NamedTuple):
    bend: float  # how far the bottom and the side are from straight
    y: float
    z: float
    turn: float
    is_proven: bool  # three points or more show the bottom to be straight


def with_chine(stations: list[Station], notes: list[str]) -> list[Station]:
    """The stations with a chine or a flat bottom's edge, if most are made of straight lines."""
    roles = {point.line.role for station in stations for point in station.points}
    if Role.WATERLINE not in roles or roles & {Role.CHINE, Role.SKIN}:
        return stations
    outlines = [_outline(station) for station in stations]
    enough = max(3, _MOST_STATIONS * sum(bool(outline.real.any()) for outline in outlines))
    return (
        _with_flat_bottom(stations, outlines, enough, notes)
        or _with_vee_bottom(stations, outlines, enough, notes)
        or stations
    )


def _with_flat_bottom(
    stations: list[Station], outlines: list[Outline], enough: float, notes: list[str]
) -> list[Station]:
    """Where no waterline ever cuts the bottom, the sides run down to the profile's height."""
    feet = [p for station in stations for p in station.points if p.line.role is Role.RABBET]
    if not feet or any(foot.y for foot in feet):
        return []
    breadths = {}
    for station, outline in zip(stations, outlines, strict=True):
        if len(outline) < 4 or outline[0].real:
            continue
        side = outline[1:]
        chord = side[-1] - side[0]
        if _bend(side) > _tolerance(outline) or chord.imag <= 0:
            return []
        drop = side[0].imag - outline[0].imag
        breadths[station.x] = max(float(side[0].real - drop * chord.real / chord.imag), 0.0)
    beam = max(outline.real.max(initial=0) for outline in outlines)
    if len(breadths) < enough or max(breadths.values()) < _NARROWEST_FLAT * beam:
        return []
    notes.append(
        "The sides are straight and no waterline cuts the bottom, so it is taken as flat, with a "
        "hard chine (offsets.chines = [] for none)."
    )

    def widened(point: Point) -> Point:
        if point.line.role is not Role.RABBET or point.x not in breadths:
            return point
        heights = tuple(cell for cell in point.cells if cell.direction[2])
        return replace(point, y=breadths[point.x], cells=heights)

    return [replace(station, points=tuple(map(widened, station.points))) for station in stations]


def _with_vee_bottom(
    stations: list[Station], outlines: list[Outline], enough: float, notes: list[str]
) -> list[Station]:
    corners = [_corner(outline) for outline in outlines]
    sharp = [corner for corner in corners if corner and corner.turn >= _SHARP]
    if len(sharp) < enough or sum(corner.is_proven for corner in sharp) < 2:
        return []
    notes.append(
        "Most sections are a straight bottom and a straight side, so a hard chine is run where "
        "those meet (offsets.chines = [] for none)."
    )
    return [
        replace(station, points=(*station.points, Point(_CHINE, station.x, corner.y, corner.z)))
        if corner
        else station
        for station, corner in zip(stations, corners, strict=True)
    ]


def _outline(station: Station) -> Outline:
    """A square station's points, without the zeros that may mean no hull."""
    known = {
        (point.z, point.y or 0.0)
        for point in station.points
        if point.z is not None and point.x == station.x
        if point.line.role not in (Role.KEEL, Role.DECK)
        if point.y or point.line.role is Role.RABBET
    }
    return np.array([complex(y, z) for z, y in sorted(known)], dtype=np.complex128)


def _tolerance(outline: Outline) -> float:
    return _STRAIGHT * float(np.abs(np.diff(outline)).sum())


def _bend(run: Outline) -> float:
    """The furthest that a run of points lies from its chord."""
    chord = run[-1] - run[0]
    return float(np.abs(((run - run[0]) * np.conj(chord)).imag).max() / abs(chord))


def _corner(outline: Outline) -> _Corner | None:
    """Where the outline's two straight runs meet, or None if it is not made of two."""
    tolerance = _tolerance(outline)
    if len(outline) < 5 or _bend(outline[1:]) <= tolerance:
        return None  # with every waterline on the side, the bottom's slope is unknown
    fits = []
    for split in range(2, len(outline) - 2):
        lower, upper = outline[:split], outline[split:]
        bottom, side = lower[-1] - lower[0], upper[-1] - upper[0]
        bend, turn = max(_bend(lower), _bend(upper)), float(np.angle(side / bottom))
        if bend > tolerance or turn < _SOFTEST:
            continue
        reach = ((upper[0] - lower[0]) * np.conj(side)).imag / (bottom * np.conj(side)).imag
        corner = lower[0] + reach * bottom
        if lower[-1].imag - tolerance <= corner.imag <= upper[0].imag + tolerance:
            fits.append(_Corner(bend, float(corner.real), float(corner.imag), turn, split > 2))
    return min(fits, default=None)
