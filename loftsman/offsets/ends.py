"""Which end is the bow, and how the ends are raked."""

import math
import re

import numpy as np

from loftsman.core.errors import InputError
from loftsman.offsets.model import Bow, EndKind, Ends, Station
from loftsman.offsets.settings import TableSettings
from loftsman.offsets.tables.measuring import parse_setting, parse_size
from loftsman.offsets.text.cells import Entry
from loftsman.offsets.text.metadata import Metadata
from loftsman.offsets.text.notation import Notation, plain_number

_FORE = re.compile(r"\b(?:stem(?:head)?|bow|f\.?p|fore|forward|fwd)\b", re.IGNORECASE)
_AFT = re.compile(r"\b(?:stern(?:post)?|transom|trans|post|a\.?p|aft|counter)\b", re.IGNORECASE)
_NEAR_THE_ENDS = np.linspace(0.0, 0.2, 5)  # of the length


def find_bow(stations: list[Station], notes: list[str]) -> Bow:
    """The bow, by the end stations' names, or else as the finer and higher end."""
    low, high = _named_end(stations[0]), _named_end(stations[-1])
    if low != high:
        lead, reason = float(low - high), "from the stations' names"
    else:
        lead, reason = _lead_of_low_end(stations), "as the finer, higher end"
    if abs(lead) < 1e-6:
        lead, reason = 1.0, "as the ends are alike"
    bow: Bow = "low-x" if lead > 0 else "high-x"
    name = stations[0 if lead > 0 else -1].name
    notes.append(f'The bow is taken to be at {bow}, station "{name}", {reason} (offsets.bow).')
    return bow


def check_bow(stations: list[Station], bow: Bow, notes: list[str]) -> None:
    """Refuse a bow that the names of both ends contradict, and doubt one that either does."""
    fore, aft = (stations[0], stations[-1]) if bow == "low-x" else (stations[-1], stations[0])
    against = _named_end(aft) - _named_end(fore)
    other = "high-x" if bow == "low-x" else "low-x"
    reading = f'puts the bow at station "{fore.name}" and the stern at "{aft.name}"'
    if against == 2:
        raise InputError(
            f'offsets.bow = "{bow}" {reading}. Set bow = "{other}", or rename those stations.'
        )
    if against == 1:
        notes.append(f'The setting "{bow}" {reading}; the names suggest "{other}" (offsets.bow).')


def _named_end(station: Station) -> int:
    """1 if the station is named as a bow, -1 as a stern, and 0 as neither."""
    return 1 if _FORE.search(station.name) else -1 if _AFT.search(station.name) else 0


def _lead_of_low_end(stations: list[Station]) -> float:
    """How much finer and higher the low-x end is than the other, in proportion."""
    x = np.array([station.x for station in stations])
    widths = np.array([max(point.y or 0.0 for point in station.points) for station in stations])
    heights = [[p.z for p in station.points if p.z is not None] for station in stations]
    has_top = np.array([bool(zs) for zs in heights])
    tops = np.array([max(zs) for zs in heights if zs])
    depth = tops.max() - min(min(zs) for zs in heights if zs)
    inset = _NEAR_THE_ENDS * np.ptp(x)
    low, high = (
        np.interp(places, x[has_top], tops).mean() / depth
        - np.interp(places, x, widths).mean() / widths.max()
        for places in (x[0] + inset, x[-1] - inset)
    )
    return float(low - high)


def find_ends(
    stations: list[Station],
    bow: Bow,
    angles: dict[str, Entry],
    notation: Notation,
    along: Notation,
    settings: TableSettings,
    metadata: Metadata,
    notes: list[str],
) -> Ends:
    """The rakes, from the keys, else from a row of angles to the base, else from the remarks."""
    fore, aft = (stations[0], stations[-1]) if bow == "low-x" else (stations[-1], stations[0])
    tilts = {name: _tilt(entry) for name, entry in angles.items()}
    for name, tilt in tilts.items():
        if tilt and name not in (fore.name, aft.name):
            raise InputError(f"{angles[name].place}: only an end station may be raked. Write 90.")

    def rake(noun: str, given: float | None, tilt: float | None) -> float | None:
        if given is not None:
            return math.radians(given)
        stated = tilt or metadata.rake(noun)
        if stated is None:
            return None
        notes.append(
            f"The {noun} is raked {stated:g} degrees from the vertical, top outward, as the "
            f"table states (offsets.{noun}_rake)."
        )
        return math.radians(stated)

    def asked(kind: str | None, key: str) -> tuple[EndKind | None, float | None]:
        place = getattr(settings, key)
        if place is None:
            return (None if kind is None else "transom" if kind == "transom" else "stem"), None
        if kind == "transom":
            raise InputError(f"offsets.{key} is for an end that is run out, and not a transom.")
        return "stem", parse_setting(along, key, place)

    radius = settings.transom_radius
    return Ends(
        stem_rake=rake("stem", settings.stem_rake, tilts.get(fore.name)),
        transom_rake=rake("transom", settings.transom_rake, tilts.get(aft.name)),
        transom_radius=None if radius is None else parse_size(notation, "transom_radius", radius),
        sternpost_rake=rake("sternpost", settings.sternpost_rake, None),
        asked=(asked(settings.bow_end, "stem_at"), asked(settings.stern_end, "post_at")),
    )


def _tilt(entry: Entry) -> float:
    angle = plain_number(re.sub(r"(?i)\s*(?:\u00b0|deg\w*)$", "", entry.text))
    if angle is None or not 10 < angle < 170:
        raise InputError(
            f'{entry.place}: "{entry.text}" is not an angle to the base line. Write 90 for plumb.'
        )
    return abs(angle - 90)
