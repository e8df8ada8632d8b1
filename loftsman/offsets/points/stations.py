"""Loose points -> stations, with their sheer, rabbet and chines."""

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from loftsman.core.arrays import Floats, Ints
from loftsman.core.errors import InputError
from loftsman.offsets.girth import girth_order, upward_order
from loftsman.offsets.model import Cell, Line, Point, Role, Station
from loftsman.offsets.points.groups import runs_fore_and_aft, stations_along, with_raked_ends
from loftsman.offsets.points.lists import Cloud
from loftsman.offsets.points.sections import deck_start, lopsidedness, scanned_deck
from loftsman.offsets.settings import TableSettings
from loftsman.offsets.tables.assemble import OUTBOARD
from loftsman.offsets.tables.sides import MOST_LOPSIDED
from loftsman.offsets.text.labels import name_key, unknown_name

_SCAN_SLICES = 40
_STATION_GAP = 0.002  # of the length: points nearer than this in x may share a station
_MOST_CURVES_AS_CHINES = 4
_PLANES = (Role.WATERLINE, Role.BUTTOCK, Role.DIAGONAL)
_SHEER, _RABBET = Line("Sheer", Role.SHEER), Line("Rabbet", Role.RABBET)
_SKIN = Line("Skin", Role.SKIN)


@dataclass(frozen=True)
class _Section:
    """Indices of a station's points, and the line of each that is not plain skin."""

    members: Ints
    lines: dict[int, Line]


def stations_of_points(cloud: Cloud, settings: TableSettings, notes: list[str]) -> list[Station]:
    """Group the points into stations, on one side of the hull."""
    x, y, z = cloud.points.T
    if min(np.ptp(x), np.abs(y).max(), np.ptp(z)) <= 0:
        raise InputError("has points that lack length, breadth or depth. Check offsets.axes.")
    curves = _split(cloud.blocks)
    lengthwise = 2 * sum(np.ptp(x[curve]) > np.ptp(x) / 2 for curve in curves) > len(curves) > 1
    groups = _stations(cloud, [] if lengthwise else curves)
    if groups is None and len(curves) == 1 and (runs := runs_fore_and_aft(x)):
        curves, lengthwise = runs, True
    if lengthwise:
        groups = stations_along(curves, x)
    is_scan = groups is None
    if groups is None:
        slices = min(_SCAN_SLICES, max(2, len(x) // 4))
        groups = _split(np.minimum(((x - x.min()) / np.ptp(x) * slices).astype(int), slices - 1))
        if (is_deck := scanned_deck(cloud.points, groups)).any():
            notes.append(f"{is_deck.sum()} points are not needed on the deck.")
            groups = [group[~is_deck[group]] for group in groups]
    groups = _one_side(cloud.points, groups, is_scan, notes)
    section = np.column_stack([np.abs(y), z])
    if lengthwise:
        lines = _curve_lines(curves, np.insert(section, 0, x, axis=1), settings, notes)
        sections = [_Section(group, lines) for group in groups]
    elif is_scan:
        notes.append(f"The points lie on no stations; they are sorted into {len(groups)} slices.")
        sections = [_Section(group, {}) for group in groups]
    else:
        sections = _waterlines(section, groups, cloud) or _ranked(section, groups, cloud, notes)
    sections = _as_told(sections, settings, notes)
    centre = float(x.mean())
    return [_station(cloud, each, centre, is_scan) for each in sections if len(each.members)]


def _split(keys: Ints) -> list[Ints]:
    """The indices that share each key, in order of key."""
    order = np.argsort(keys, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(keys[order])) + 1)


def _stations(cloud: Cloud, blocks: list[Ints]) -> list[Ints] | None:
    """The points of each station, or None if they lie on no stations."""
    x = cloud.points[:, 0]
    length = np.ptp(x)
    spans = [np.ptp(x[block]) for block in blocks]
    is_blocked = len(blocks) > 2 and np.median(spans) < _STATION_GAP * length
    if is_blocked and min(map(len, blocks)) > 1 and max(spans) > _STATION_GAP * length:
        return sorted(blocks, key=lambda block: x[block].mean())  # some trace a raked end
    order = np.argsort(x, kind="stable")
    for gap in (1e-9, _STATION_GAP):
        groups = np.split(order, np.flatnonzero(np.diff(x[order]) > gap * length) + 1)
        is_thin = all(np.ptp(x[group]) < 2.5 * _STATION_GAP * length for group in groups)
        groups = with_raked_ends(groups, cloud.points)
        if len(groups) > len(x) / 2:
            continue
        sections = [group for group in groups if len(group) > 1]
        # A scan rounded to the millimetre also shares positions, but its groups span no section.
        is_regular = len(groups) <= 1 / _STATION_GAP or len(set(map(len, groups))) == 1
        if is_thin and is_regular and sum(map(len, sections)) > 0.8 * len(x):
            return groups
    return None


def _one_side(points: Floats, groups: list[Ints], is_scan: bool, notes: list[str]) -> list[Ints]:
    y = points[:, 1]
    half_beam = np.abs(y).max()
    if min(y.max(), -y.min()) < 0.1 * half_beam:
        if y.min() < 0:
            notes.append("Negative half-breadths are mirrored across the centreline.")
        return groups
    misfits = [misfit for g in groups if (misfit := lopsidedness(points[g, 1:])) is not None]
    if misfits and np.median(misfits) > MOST_LOPSIDED * half_beam:
        raise InputError(
            "is an asymmetric hull, which is not supported: its sides differ about y = 0. If it "
            "is meant to be symmetric, centre it or give one side only."
        )
    notes.append("The points cover both sides of a symmetric hull, and are folded onto one.")
    if is_scan:
        return groups
    # Mirror images would double each point of a section and hide its corners.
    return [
        g[y[g] >= 0] if 2 * np.sum(y[g] > 0) >= np.sum(y[g] != 0) else g[y[g] <= 0] for g in groups
    ]


def _waterlines(section: Floats, groups: list[Ints], cloud: Cloud) -> list[_Section]:
    """The points as waterlines, if they are a grid whose zeros stand where there is no hull."""
    levels = np.unique(section[:, 1])
    is_grid = all(len(group) == len(levels) for group in groups)
    if not is_grid or not any(1 < np.sum(section[g, 0] == 0) < len(g) for g in groups):
        return []
    lines = {
        z: Line(f"WL {cloud.notation.format(cloud.up * z)}", Role.WATERLINE, z)
        for z in levels.tolist()
    }
    return [_Section(group, {int(i): lines[section[i, 1]] for i in group}) for group in groups]


def _curve_lines(
    curves: list[Ints], points: Floats, settings: TableSettings, notes: list[str]
) -> dict[int, Line]:
    """The line of each point, in a list whose blocks run fore and aft, as files of chines do."""
    inner = len(curves) - 2
    is_hard = inner <= _MOST_CURVES_AS_CHINES and settings.chines is None
    role = Role.CHINE if is_hard else Role.SKIN
    lines = [_RABBET, *(Line(f"Line {number}", role) for number in range(1, inner + 1)), _SHEER]
    notes.append(
        "Each block of points runs fore and aft: the lowest is the rabbet, the highest the sheer, "
        f"and any between are Line 1 upward{', taken as hard chines' * is_hard} (offsets.chines)."
    )
    upward = [curves[index] for index in upward_order([points[curve] for curve in curves])]
    return {int(i): line for curve, line in zip(upward, lines, strict=True) for i in curve}


def _ranked(section: Floats, groups: list[Ints], cloud: Cloud, notes: list[str]) -> list[_Section]:
    """Each station from rabbet to sheer, without its deck.

    If most have as many points as each other, those of one rank are a line. They are ranked from
    the sheer, since a stem cuts a section short at its foot.
    """
    outlines = []
    for group in groups:
        distinct = group[np.sort(np.unique(section[group], axis=0, return_index=True)[1])]
        outlines.append(distinct[girth_order(section[distinct])])
    counts = [deck_start(section[outline]) for outline in outlines]
    if on_deck := sum(map(len, outlines)) - sum(counts):
        notes.append(f"{on_deck} points are not needed on the deck, inboard of the sheer.")
    outlines = [outline[:count] for outline, count in zip(outlines, counts, strict=True)]
    knuckles = [outline[1:-1][cloud.knuckles[outline[1:-1]]] for outline in outlines]
    marked = Counter(len(each) for each in knuckles if len(each)).most_common(1)
    usual, alike = Counter(counts).most_common(1)[0]
    sections = []
    for outline, corners in zip(outlines, knuckles, strict=True):
        lines = {}
        if 2 * alike > len(outlines):
            ranks = zip(outline[-2:0:-1].tolist(), range(usual - 2, 0, -1), strict=False)
            lines = {index: Line(f"Line {rank}", Role.SKIN) for index, rank in ranks}
        if marked and len(corners) == marked[0][0]:
            lines |= {i: Line(f"Chine {n}", Role.CHINE) for n, i in enumerate(corners.tolist(), 1)}
        if len(outline) > 1:
            lines |= {int(outline[0]): _RABBET, int(outline[-1]): _SHEER}
        sections.append(_Section(outline, lines))
    if marked:
        notes.append(f"{marked[0][0]} hard chine(s) run where the points are marked as knuckles.")
    return sections


def _as_told(sections: list[_Section], settings: TableSettings, notes: list[str]) -> list[_Section]:
    """With the lines that the design names given their roles, or left out."""
    lines = {line for section in sections for line in section.lines.values()}
    names = {name_key(line.name): line for line in lines}
    for key in ("roles", "ignore"):
        for name in getattr(settings, key):
            if name_key(name) not in names:
                raise unknown_name(key, name, sorted(line.name for line in lines))
    roles = {names[name_key(name)]: Role(role) for name, role in settings.roles.items()}
    if planes := [role.value for role in roles.values() if role in _PLANES]:
        raise InputError(f"offsets.roles: a line in a list of points cannot be a {planes[0]}.")
    chines = [names[key] for key in map(name_key, settings.chines or ()) if key in names]
    if settings.chines is not None:
        roles = {
            a: Role.SKIN for a in lines if a.role is Role.CHINE and not settings.chines
        } | roles
        roles |= dict.fromkeys(chines, Role.CHINE)
    if settings.chines and not chines:  # by other names: those that the sections show, then
        notes.append("offsets.chines names no line of this list, so its chines are sought.")
    # A role that only one line may have is taken from the line that had it.
    taken = set(roles.values()) - {Role.CHINE, Role.SKIN}
    roles = {line: Role.SKIN for line in lines if line.role in taken} | roles
    ignored = {names[name_key(name)] for name in settings.ignore}
    if ignored:
        notes.append(f"Left out: {', '.join(settings.ignore)} (offsets.ignore).")
    return [
        _Section(
            np.array([i for i in s.members if s.lines.get(i) not in ignored], np.intp),
            {i: replace(line, role=roles.get(line, line.role)) for i, line in s.lines.items()},
        )
        for s in sections
    ]


def _station(cloud: Cloud, section: _Section, centre: float, is_scan: bool) -> Station:
    coordinates = cloud.points[section.members]
    along = coordinates[:, 0]
    x = float(along.mean() if is_scan else along[np.argmax(np.abs(along - centre))])
    name = cloud.position_notation.format(x)
    _, across, upward = cloud.source.columns
    points = []
    for index, (own_x, y, z) in zip(section.members.tolist(), coordinates.tolist(), strict=True):
        line = section.lines.get(index, _SKIN)
        cells: tuple[Cell, ...] = ()
        if not is_scan:  # nobody typed a scan, so it has no slips to trace to a cell
            number, texts, _ = cloud.source.rows[index]
            label = f"row {number}"
            outboard = OUTBOARD if y >= 0 else (0.0, -1.0, 0.0)
            up = (0.0, 0.0, float(cloud.up))
            cells = (
                Cell(name, label, texts[across], y, outboard, f"{label}, column {across + 1}"),
                Cell(name, label, texts[upward], cloud.up * z, up, f"{label}, column {upward + 1}"),
            )
        points.append(Point(line, own_x, abs(y), z, cells))
    return Station(name, x, tuple(points))
