"""The ways that a table can be read, the likeliest first."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from loftsman.core.errors import InputError
from loftsman.geometry.reading.absent import with_absences
from loftsman.geometry.reading.bottom import (
    with_flat_bottom,
    with_sides_run_down,
)
from loftsman.geometry.reading.ends import End, read_ends, with_stems
from loftsman.geometry.reading.keel import Keel, find_heel, is_tuck, with_keel
from loftsman.geometry.reading.model import Reading
from loftsman.geometry.reading.nodes import points_of, tabulated
from loftsman.geometry.reading.profile import read_profile
from loftsman.geometry.reading.seams import Seam, continued, named_seams, seam_of
from loftsman.geometry.reading.sections import Section, read_sections
from loftsman.geometry.reading.short_lines import without_edge_slips
from loftsman.geometry.reading.table import NormalisedTable, normalise
from loftsman.geometry.reading.tracks import Track, find_tracks
from loftsman.geometry.reading.unsupported import refuse_unsupported
from loftsman.offsets.girth import upward_order
from loftsman.offsets.model import Offsets, Role

AGAINST_A_CORNER = 5.0  # log odds against one that the table does not name, before looking


def readings(offsets: Offsets) -> Iterator[Reading]:
    """Each is worked out only when it is asked for, so a plain table costs one."""
    table = with_absences(normalise(offsets))
    if (extended := with_stems(table)) is not offsets:
        table = with_absences(normalise(extended))
    table, ends = read_ends(table)
    table = without_edge_slips(table)
    refuse_unsupported(table)
    sections = read_sections(table, ends)
    if not any(section.outline[:, 0].max() > 0 for section in sections):
        raise InputError(
            f"{offsets.source}: no station has both a half-breadth and a height. Check the labels."
        )
    sections, seams = _on_flat_lines(table, sections, named_seams(table))
    odds = _corners(table, sections) if offsets.seeks_chines and not table.is_scan else {}
    likely = [corner for corner in odds if odds[corner] > 0]
    yield (first := _reading(table, ends, sections, seams, likely))
    for corner in sorted(odds, key=lambda corner: abs(odds[corner])):
        chosen = [other for other in odds if (other in likely) != (other is corner)]
        rival = _reading(table, ends, sections, seams, chosen)
        if (rival.sections, rival.seams) != (first.sections, first.seams):
            yield replace(rival, cost=abs(odds[corner]))


def _corners(table: NormalisedTable, sections: list[Section]) -> dict[Track | Keel, float]:
    """The chines and the keel that she may have unnamed, with the log odds of each."""
    tracks = find_tracks(table, sections)
    tucks = [track for track in tracks if is_tuck(table, sections, track)]
    odds: dict[Track | Keel, float] = {
        t: t.odds - AGAINST_A_CORNER for t in tracks if t not in tucks
    }
    signs = [(tuck.places[-1].section, tuck.odds - AGAINST_A_CORNER) for tuck in tucks[:1]]
    signs += [heel] if (heel := find_heel(table, sections)) else []
    if signs and not table.having(Role.KEEL).any():
        is_told = table.offsets.ends.sternpost_rake is not None
        chance = AGAINST_A_CORNER if is_told else max(chance for _, chance in signs)
        odds[Keel(signs[-1][0])] = min(chance, AGAINST_A_CORNER)
    return odds


def _on_flat_lines(
    table: NormalisedTable, sections: list[Section], seams: list[Seam]
) -> tuple[list[Section], list[Seam]]:
    """The sections standing on the outermost line that is level with her keel all along."""
    while True:
        lowest = [s.inner[0] for s in sections if s.inner and s.foot is not None]
        seconds = [node.source for node in lowest if node.source is not None]
        if not seconds or table.having(Role.KEEL).any():
            return sections, seams
        line = int(np.bincount(table.line[seconds]).argmax())
        nodes = tabulated(table, (table.line == line) & ~table.absent)
        is_line = len(nodes) == len({int(table.station[node.source]) for node in nodes})
        flat = with_flat_bottom(table, sections, nodes) if is_line else None
        if flat is None:
            return sections, seams
        sections, seams = flat, [seam for seam in seams if seam.name != table.lines[line].name]


def _reading(
    table: NormalisedTable,
    ends: tuple[End, End],
    sections: list[Section],
    seams: list[Seam],
    corners: list[Track | Keel],
) -> Reading:
    notes, keel = [], tabulated(table, table.having(Role.KEEL))
    found = [(c, seam_of(table, sections, c)) for c in corners if isinstance(c, Track)]
    for unnamed in (corner for corner in corners if isinstance(corner, Keel)):
        sections, keel = with_keel(table, sections, unnamed.last)
        notes += [
            "Her sections turn in to a keel, so a rabbet is run along that corner "
            "(offsets.chines = [] for none)."
        ] * bool(keel)
    for track in (track for track, seam in found if seam is None and not track.is_hollow):
        before, sections = sections, with_sides_run_down(table, sections, track)
        notes += [
            "The sides are straight and no waterline cuts the bottom, so it is taken as flat, with "
            "a hard chine (offsets.chines = [] for none)."
        ] * (sections != before)
    seams = _upward([*seams, *(seam for _, seam in found if seam is not None)])
    if seams and (flat := with_flat_bottom(table, sections, list(seams[0].nodes))) is not None:
        sections, seams = flat, seams[1:]
    seams = [
        continued(table, sections, replace(seam, name=seam.name or f"Chine {number}"))
        for number, seam in enumerate(seams, start=1)
    ]
    if names := [f'"{seam.name}"' for seam in seams if seam.is_found]:
        notes.append(
            f"Taken as hard chines, since the sections turn sharply there: {', '.join(names)} "
            "(offsets.chines = [] for none)."
        )
    for seam in (seam for seam in seams if seam.fades):
        where = " and ".join(table.station_name(x) for x in seam.sharp if np.isfinite(x))
        notes.append(f'"{seam.name}" stops at station {where}, and fades into the skin beyond.')
    profile = read_profile(table, ends, sections, seams)
    return Reading(table, ends, tuple(sections), tuple(seams), profile, tuple(keel), tuple(notes))


def _upward(seams: list[Seam]) -> list[Seam]:
    lines = [points_of(seam.nodes) for seam in seams]
    whole = [line[np.isfinite(line).all(axis=1)] for line in lines]
    lines = [w if len(w) else np.nan_to_num(line) for w, line in zip(whole, lines, strict=True)]
    return [seams[index] for index in upward_order(lines)]
