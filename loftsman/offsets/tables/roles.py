"""Rows -> lines of the hull: pairing heights with half-breadths, and giving each its role."""

import re
from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np

from loftsman.core.errors import InputError
from loftsman.offsets.girth import OUTWARD
from loftsman.offsets.model import Role
from loftsman.offsets.settings import TableSettings
from loftsman.offsets.tables.measuring import Run, setting_for
from loftsman.offsets.text.labels import Kind, LineLabel, Measure, name_key

_KEEL_SIDING = 0.2  # of the greatest half-breadth: anything wider is a bottom, not a keel
_PLANK_EDGE = re.compile(r"(?<![a-z])(?:strake|plank|seam|lap|panel|garboard)", re.IGNORECASE)
_FAMILIES = (Kind.WATERLINE, Kind.BUTTOCK, Kind.DIAGONAL)
_ROLE_OF_KIND = {Kind.SHEER: Role.SHEER, Kind.DECK: Role.DECK, Kind.RABBET: Role.RABBET}


@dataclass(eq=False)
class NamedLine:
    """A line that runs fore and aft, with its row of heights, of half-breadths, or both."""

    label: LineLabel
    heights: Run | None = None
    breadths: Run | None = None
    role: Role = Role.SKIN
    is_told: bool = False  # the user gave its role

    @property
    def z(self) -> dict[str, float]:
        return self.heights.values if self.heights else {}

    @property
    def y(self) -> dict[str, float]:
        return self.breadths.values if self.breadths else {}


def sort_runs(runs: list[Run], settings: TableSettings, notes: list[str]) -> list[Run]:
    """The rows that are on the shell, each with its kind and its measure settled."""
    kept = []
    left_out = []
    has_breadths = any(r.measure is Measure.BREADTH or r.label.kind is Kind.WATERLINE for r in runs)
    if not has_breadths:
        # With no other half-breadths, "Heights" over bare levels names the levels themselves.
        runs = [
            replace(run, measure=Measure.BREADTH)
            if run.label.kind is Kind.LEVEL and run.measure is Measure.HEIGHT
            else run
            for run in runs
        ]
    for run in runs:
        told = setting_for(run.label, settings.roles)
        is_chine = any(map(run.label.answers_to, settings.chines or ()))
        if run.label.kind is Kind.OFF_SHELL and told is None and not is_chine:
            left_out.append(run.label.name)
            continue
        kind = _kind(run, told)
        measure = run.measure
        if measure not in (Measure.POSITION, Measure.END_PROFILE):
            implied = {Kind.WATERLINE: Measure.BREADTH, Kind.BUTTOCK: Measure.HEIGHT}
            measure = implied.get(kind, measure)
        kept.append(replace(run, label=replace(run.label, kind=kind), measure=measure))
    if left_out:
        notes.append(f"Left out as not on the shell: {listed(left_out)} (offsets.roles).")
    return [_with_measure(index, kept, notes) for index in range(len(kept))]


def listed(names: list[str]) -> str:
    return ", ".join(f'"{name}"' for name in dict.fromkeys(names))


def _kind(run: Run, told: str | None) -> Kind:
    if told is not None:
        return Kind.OTHER if told == "skin" else Kind(told)
    if run.measure is Measure.DIAGONAL and run.label.kind in (Kind.LEVEL, Kind.OTHER):
        return Kind.DIAGONAL
    if run.label.kind is Kind.LEVEL and run.measure in (Measure.HEIGHT, Measure.BREADTH, None):
        return Kind.BUTTOCK if run.measure is Measure.HEIGHT else Kind.WATERLINE
    return run.label.kind


def _with_measure(index: int, runs: list[Run], notes: list[str]) -> Run:
    """The row, with a measure found for it if it has no heading to give one."""
    run = runs[index]
    if run.label.kind in _FAMILIES or run.measure not in (None, Measure.DIAGONAL):
        return run
    twins = [other for other in runs if name_key(other.label.name) == name_key(run.label.name)]
    if len(twins) > 1 and all(twin.measure is None for twin in twins):
        # Lines stand beside the waterlines among half-breadths, beside the buttocks among heights.
        family = next((r.label.kind for r in runs if r.label.kind in _FAMILIES[:2]), None)
        families = {r.label.kind for r in runs} & set(_FAMILIES[:2])
        breadths_first = len(families) == 2 and family is Kind.WATERLINE
        is_breadth = (twins[0] is run) == breadths_first
    elif any(r.label.kind is run.label.kind and r.measure is Measure.BREADTH for r in runs):
        return replace(run, measure=Measure.HEIGHT)
    else:
        is_breadth = any(twin.measure is Measure.HEIGHT for twin in twins) or (
            run.label.kind is Kind.SHEER and _follows_waterlines(run, runs)
        )
    measure = Measure.BREADTH if is_breadth else Measure.HEIGHT
    place = next(iter(run.readings.values()))[0].place
    notes.append(
        f'"{run.label.text}" (from {place}) is taken as {measure.value}; a heading or a label '
        'such as "Sheer height" would settle it.'
    )
    return replace(run, measure=measure)


def _follows_waterlines(run: Run, runs: list[Run]) -> bool:
    """Whether the row swells amidships as the widest waterline does, unlike a sheer's heights."""
    waterlines = [other.values for other in runs if other.label.kind is Kind.WATERLINE]
    widest = [max((line.get(name, 0.0) for line in waterlines), default=0.0) for name in run.values]
    gaps = np.abs(np.subtract(list(run.values.values()), widest))
    return bool(np.mean(gaps) < 0.15 * max(widest))


def pair_battens(runs: list[Run], settings: TableSettings) -> list[NamedLine]:
    """Each fore-and-aft line with both its rows, though they may go by different names."""
    by_name: dict[str, NamedLine] = {}
    for run in runs:
        if run.label.kind in _FAMILIES or run.measure not in (Measure.HEIGHT, Measure.BREADTH):
            continue
        is_told = setting_for(run.label, settings.roles) is not None
        batten = by_name.setdefault(name_key(run.label.name), NamedLine(run.label, is_told=is_told))
        if batten.heights if run.measure is Measure.HEIGHT else batten.breadths:
            raise repeated(run)
        if run.measure is Measure.HEIGHT:
            batten.heights = run
        else:
            batten.breadths = run
    battens = list(by_name.values())
    edge = (Kind.RABBET, Kind.KEEL)
    for wanting, giving in (
        (Kind.SHEER, (Kind.SHEER,)),
        (Kind.RABBET, edge),
        (Kind.KEEL, edge),
        (Kind.CHINE, (Kind.CHINE,)),
    ):
        takers = [b for b in battens if b.label.kind is wanting and not b.breadths]
        givers = [b for b in battens if b.label.kind in giving and not b.heights]
        if takers and givers and (wanting is not Kind.CHINE or len(takers) == len(givers) == 1):
            giver = min(givers, key=lambda batten: batten.label.kind is not wanting)
            takers[0].breadths = giver.breadths
            battens.remove(giver)
    return battens


def repeated(run: Run) -> InputError:
    place = next(iter(run.readings.values()))[0].place
    return InputError(
        f'{place}: "{run.label.text}" is given twice. Give each line its own name, under a '
        'heading of "Heights" or "Half-breadths".'
    )


def rise(upper: dict[str, float], lower: dict[str, float]) -> list[float]:
    """How far one line stands above another at each station that has both."""
    return [upper[name] - lower[name] for name in upper if name in lower]


def assign_roles(
    battens: list[NamedLine],
    heights: dict[NamedLine, dict[str, float]],
    widest: float,
    stands_alone: bool,
    settings: TableSettings,
    notes: list[str],
) -> list[NamedLine]:
    """The battens that shape the hull, each with its role.

    `heights` are their true z, by station. They `stand_alone` if the table has no
    waterlines or buttocks.
    """
    rank = _ranks(battens, heights)
    upward = sorted(battens, key=lambda batten: rank[batten])
    for kind, role in _ROLE_OF_KIND.items():
        named = [b for b in upward if b.label.kind is kind and (b.heights or kind is not Kind.DECK)]
        named.sort(key=lambda batten: (batten.is_told, bool(batten.heights)))
        if named:
            named[-1].role = role
    unused = _assign_keel(upward, heights, widest)
    whole = [b for b in upward if b.heights and b.breadths and b not in unused]
    whole = [b for b in whole if b.role is Role.SKIN and not b.is_told]
    if whole and stands_alone and not any(batten.role is Role.RABBET for batten in battens):
        _promote(whole.pop(0), Role.RABBET, notes)
    sheer = next((batten for batten in battens if batten.role is Role.SHEER), None)
    if sheer is not None:
        # A line that stands above the sheer is a rail or a coaming, whatever it is called.
        unused += [b for b in whole if np.median(rise(heights[b], heights[sheer]) or [0.0]) > 0]
    elif whole and (stands_alone or not _is_named_chine(whole[-1], settings)):
        _promote(whole[-1], Role.SHEER, notes)
    for batten in battens:
        if batten.role is Role.SKIN and _is_named_chine(batten, settings):
            batten.role = Role.CHINE
    if stands_alone and settings.chines is None:
        edges = [b for b in whole if b.role is Role.SKIN and _PLANK_EDGE.search(b.label.name)]
        for batten in edges:
            batten.role = Role.CHINE
        if edges:
            names = listed([batten.label.name for batten in edges])
            notes.append(f"Taken as hard chines, being planks' edges: {names} (offsets.chines).")
    unused += [b for b in battens if b.role is Role.SKIN and not (b.heights and b.breadths)]
    if unused:
        notes.append(
            f"Not used, being neither an edge of the hull nor a whole line on its skin: "
            f"{listed([batten.label.name for batten in unused])} (offsets.roles)."
        )
    return [batten for batten in battens if batten not in unused]


def _promote(batten: NamedLine, role: Role, notes: list[str]) -> None:
    batten.role = role
    notes.append(f'"{batten.label.name}" is taken as the {role.value} (offsets.roles).')


def _ranks(
    battens: list[NamedLine], heights: dict[NamedLine, dict[str, float]]
) -> dict[NamedLine, float]:
    """Each line's mean height above the middle of the lines at its own stations.

    A little of its breadth is added, to put a flat bottom's edge after its keel.
    """
    at_station = defaultdict(list)
    for batten in battens:
        for name, z in heights[batten].items():
            at_station[name].append(z)
    middle = {name: (max(zs) + min(zs)) / 2 for name, zs in at_station.items()}
    return {
        batten: float(np.mean(rise(heights[batten], middle) or [0.0]))
        + OUTWARD * float(np.mean([*batten.y.values()] or [0.0]))
        for batten in battens
    }


def _assign_keel(
    upward: list[NamedLine], heights: dict[NamedLine, dict[str, float]], widest: float
) -> list[NamedLine]:
    """Settle which keel-like lines are the rabbet and the keel, and return the rest."""
    keels = [batten for batten in upward if batten.label.kind is Kind.KEEL and batten.heights]
    for batten in keels:
        if batten.is_told:
            batten.role = Role.KEEL
            return [other for other in keels if other is not batten]
    narrow = [b for b in keels if max(b.y.values(), default=0.0) <= _KEEL_SIDING * widest]
    keels = narrow or keels[:1]
    rabbet = next((batten for batten in upward if batten.role is Role.RABBET), None)
    if rabbet is None and keels:
        rabbet = keels.pop()
        rabbet.role = Role.RABBET
    if rabbet and keels and max(rise(heights[rabbet], heights[keels[0]]), default=0.0) > 0:
        keels.pop(0).role = Role.KEEL
    return keels


def _is_named_chine(batten: NamedLine, settings: TableSettings) -> bool:
    if settings.chines is None:
        return batten.label.kind is Kind.CHINE
    labels = [run.label for run in (batten.heights, batten.breadths) if run]
    is_listed = any(label.answers_to(name) for label in labels for name in settings.chines)
    return is_listed or (batten.is_told and batten.label.kind is Kind.CHINE)
