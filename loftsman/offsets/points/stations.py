"""Loose points -> stations, with their sheer, rabbet and chines."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from loftsman.core.arrays import Floats, Ints
from loftsman.core.errors import InputError
from loftsman.offsets.model import Cell, Line, Point, Role, Station
from loftsman.offsets.points.groups import runs_fore_and_aft, stations_along, with_raked_ends
from loftsman.offsets.points.lists import Cloud
from loftsman.offsets.points.sections import (
    corners,
    deck_start,
    girth_order,
    is_multihull,
    keel_top,
    lopsidedness,
    scanned_deck,
)
from loftsman.offsets.settings import TableSettings
from loftsman.offsets.tables.assemble import OUTBOARD
from loftsman.offsets.tables.roles import SHARP_TURN
from loftsman.offsets.tables.sides import MOST_LOPSIDED

_SCAN_SLICES = 40
_STATION_GAP = 0.002  # of the length: points nearer than this in x may share a station
_MOST_CURVES_AS_CHINES = 4
_SHEER, _RABBET = Line("Sheer", Role.SHEER), Line("Rabbet", Role.RABBET)
_SKIN, _KEEL = Line("Skin", Role.SKIN), Line("Keel", Role.KEEL)


@dataclass(frozen=True)
class _Section:
    """Indices of a station's points, and the line of each that is not plain skin."""

    members: Ints
    lines: dict[int, Line]


def stations_of_points(cloud: Cloud, settings: TableSettings, notes: list[str]) -> list[Station]:
    """Group the points into stations, on one side of the hull."""
    if settings.ignore or settings.roles:
        raise InputError(
            "is a list of points with no named lines. Remove offsets.ignore and roles."
        )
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
    middle = groups[len(groups) // 3 : len(groups) - len(groups) // 3]
    if 2 * sum(is_multihull(section[group]) for group in middle) > len(middle):
        raise InputError(
            "is a multihull or a tunnel hull, which is not supported. Give one symmetric hull "
            "with its centreline at y = 0."
        )
    if lengthwise:
        lines = _curve_lines(curves, z, settings, notes)
        sections = [_Section(group, lines) for group in groups]
    elif is_scan:
        notes.append(f"The points lie on no stations; they are sorted into {len(groups)} slices.")
        sections = [_Section(group, {}) for group in groups]
    else:
        sections = _waterlines(section, groups, cloud) or _edges(
            section, groups, cloud, settings, notes
        )
    centre = float(x.mean())
    return [_station(cloud, each, centre, is_scan) for each in sections]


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
        groups = with_raked_ends(groups)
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


def _curve_lines(
    curves: list[Ints], z: Floats, settings: TableSettings, notes: list[str]
) -> dict[int, Line]:
    """The line of each point, in a list whose blocks run fore and aft."""
    inner = len(curves) - 2
    is_hard = inner <= _MOST_CURVES_AS_CHINES if settings.chines is None else bool(settings.chines)
    role = Role.CHINE if is_hard else Role.SKIN
    lines = [_RABBET, *(Line(f"Line {number}", role) for number in range(1, inner + 1)), _SHEER]
    notes.append(
        "Each block of points runs fore and aft: the lowest is the rabbet, the highest the sheer, "
        f"and any others {'hard chines' if is_hard else 'fair lines'} (offsets.chines)."
    )
    upward = sorted(curves, key=lambda curve: z[curve].mean())
    return {int(i): line for curve, line in zip(upward, lines, strict=True) for i in curve}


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


def _edges(
    section: Floats, groups: list[Ints], cloud: Cloud, settings: TableSettings, notes: list[str]
) -> list[_Section]:
    """Each station from rabbet to sheer, without its deck or the inner part of a flat bottom."""
    outlines = []
    dropped: Counter[str] = Counter()
    for group in groups:
        ordered = group[girth_order(section[group])]
        y, z = section[ordered].T
        end = deck_start(section[ordered])
        is_flat = np.abs(z[:end] - z[0]) <= 1e-9
        start = 0 if is_flat.all() else int(np.argmin(is_flat)) - 1
        dropped["on the deck, inboard of the sheer"] += len(y) - end
        dropped["on a flat bottom, which its edge defines"] += start
        outlines.append(ordered[start:end])
    tops = _keel_tops([section[outline] for outline in outlines])
    dropped["on a keel's parallel side"] = sum(max(top - 1, 0) for top in tops)
    keels = [outline[: min(top, 1)] for outline, top in zip(outlines, tops, strict=True)]
    outlines = [outline[top:] for outline, top in zip(outlines, tops, strict=True)]
    notes += [
        f"{count} points are not needed {where}." for where, count in dropped.items() if count
    ]
    chines = _chines(section, outlines, cloud, notes) if settings.chines != () else {}
    sections = []
    for outline, keel_foot in zip(outlines, keels, strict=True):
        lines = {int(i): chines[i] for i in outline if i in chines}
        lines |= dict.fromkeys(keel_foot.tolist(), _KEEL)
        if len(outline) > 1:
            lines |= {int(outline[0]): _RABBET, int(outline[-1]): _SHEER}
        sections.append(_Section(np.concatenate([keel_foot, outline]), lines))
    return sections


def _keel_tops(outlines: list[Floats]) -> list[int]:
    """Where each section leaves a fin or skeg. A keel of full length stays a strake of the skin."""
    tops = [keel_top(outline) for outline in outlines]
    breadths = np.array([outline[:, 0].max() for outline in outlines])
    is_full_length = np.array(tops)[breadths > 0.75 * breadths.max()].all()
    return [0] * len(tops) if is_full_length else tops


def _chines(
    section: Floats, outlines: list[Ints], cloud: Cloud, notes: list[str]
) -> dict[int, Line]:
    """The corners that run through most of the stations, as lines numbered upward."""
    is_marked = bool(cloud.knuckles.any())
    found = [
        np.flatnonzero(cloud.knuckles[outline[1:-1]]) + 1
        if is_marked
        else corners(section[outline], SHARP_TURN)
        for outline in outlines
    ]
    counts = Counter(len(places) for places in found if len(places))
    if not counts:
        return {}
    count, stations = counts.most_common(1)[0]
    if not is_marked and 2 * stations < len(outlines):
        return {}
    # A corner softens toward the ends; where all sections are drawn alike it keeps its place.
    drawn = {(len(o), *p) for o, p in zip(outlines, found, strict=True) if len(p) == count}
    size, *usual = next(iter(drawn))
    lines = [Line(f"Chine {number}", Role.CHINE) for number in range(1, count + 1)]
    chines: dict[int, Line] = {}
    for outline, places in zip(outlines, found, strict=True):
        if len(places) != count and len(drawn) == 1 and len(outline) == size:
            places = np.array(usual)
        if len(places) == count:
            chines |= dict(zip(outline[places].tolist(), lines, strict=True))
    reason = "are marked as knuckles" if is_marked else "turn sharply"
    notes.append(f"{count} hard chine(s) run where the sections {reason} (offsets.chines).")
    return chines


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
