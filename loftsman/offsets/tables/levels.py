"""The height of each waterline and the half-breadth of each buttock."""

import re
from dataclasses import dataclass, replace

import numpy as np

from loftsman.core.errors import InputError
from loftsman.core.units import INCH
from loftsman.offsets.model import Heights
from loftsman.offsets.settings import MissingKeyError, TableSettings
from loftsman.offsets.tables.agreement import Fit, fit_spacing
from loftsman.offsets.tables.measuring import Run, parse_setting, parse_size, setting_for
from loftsman.offsets.tables.roles import listed
from loftsman.offsets.text.labels import Kind, LineLabel
from loftsman.offsets.text.metadata import Metadata
from loftsman.offsets.text.notation import METRES, Notation, is_dimension, plain_number
from loftsman.offsets.text.toml_text import toml_value

_ROMAN = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii")
_SIDE = re.compile(r"(.*\d\W*?|.*[a-z] ) ?(a|b|above|below)|([ab]) ?(\d+)")


@dataclass(frozen=True)
class _Family:
    """The waterlines or the buttocks, sorted by what their labels give."""

    placed: dict[LineLabel, float]  # a level in metres, as the table writes it
    numbered: dict[LineLabel, float]  # a count of spaces; such a line may be placed by a key too
    from_waterline: dict[LineLabel, float]  # metres above the design waterline
    unmarked: list[LineLabel]


@dataclass(frozen=True)
class _Ladder:
    """Evenly spaced lines, at `anchor`'s level plus `space` for each count beyond its own."""

    counts: dict[LineLabel, float]
    space: float | None
    anchor: tuple[float, float] | None

    def levels(self) -> dict[LineLabel, float]:
        if self.space is None or self.anchor is None:
            return {}
        count, level = self.anchor
        return {label: level + self.space * (n - count) for label, n in self.counts.items()}


@dataclass(frozen=True)
class Levels:
    """True z of waterlines and y of buttocks, and the z of the table's design waterline."""

    of: dict[LineLabel, float]
    waterline: float | None


def find_levels(
    runs: list[Run],
    sense: Heights,
    waterline: float | None,
    notation: Notation,
    settings: TableSettings,
    metadata: Metadata,
    notes: list[str],
) -> Levels:
    """Place the waterlines and buttocks among `runs`. `waterline` is a true z."""
    up = -1 if sense == "down" else 1
    waterlines = [run for run in runs if run.label.kind is Kind.WATERLINE]
    buttocks = [run for run in runs if run.label.kind is Kind.BUTTOCK]
    reach = max((abs(value) for run in runs for value in run.values.values()), default=0.0)
    flat = _sort(waterlines, settings.waterline_spacing, reach, notation, settings, notes)
    upright = _sort(buttocks, settings.buttock_spacing, reach, notation, settings, notes)
    z = {label: up * level for label, level in flat.placed.items()}
    design = next((run.label for run in waterlines if run.label.is_design_waterline), None)
    if sense == "about-waterline":
        waterline = 0.0

    if flat.numbered and flat.from_waterline:
        raise _unplaced(list(flat.from_waterline))
    rise = _spacing("waterline", settings.waterline_spacing, notation, metadata, notes)
    step = _spacing("buttock", settings.buttock_spacing, notation, metadata, notes)
    ladder = _ladder(_upward(flat.numbered, waterlines), rise, z, None)
    if flat.from_waterline:
        ladder = _Ladder(flat.from_waterline, 1.0, (0.0, z[design]) if design in z else None)
    across = _ladder(upright.numbered, step, upright.placed, (0.0, 0.0))
    datum = 0.0 if flat.from_waterline else ladder.counts.get(design) if design else None
    by_waterline = None if datum is None or waterline is None else (datum, waterline)

    # The user may float the boat at another waterline than the table's, so the buttocks
    # are heard before the waterline key is trusted to say where the table's own lies.
    is_open = ladder.counts and (ladder.space is None or ladder.anchor is None)
    if sense != "about-waterline" and (is_open or (across.counts and across.space is None)):
        rows = ladder if ladder.counts else _Ladder(z, 1.0, (0.0, 0.0))
        columns = across if across.counts else _Ladder(upright.placed, 1.0, (0.0, 0.0))
        anchors = [rows.anchor] if rows.anchor else [by_waterline, None]
        fits = (_fit(rows, columns, anchor, runs, up, notation) for anchor in anchors)
        if fit := next(filter(None, fits), None):
            _report(fit, ladder, across, up, notation, notes)
            ladder = _Ladder(ladder.counts, fit.rise, (0.0, fit.base))
            across = replace(across, space=fit.step)
    for noun, family in (("waterline", ladder), ("buttock", across)):
        if family.counts and family.space is None:
            problem = f"numbers its {noun}s, and does not show how far apart they are."
            example = notation.format(reach / (1 + max(map(abs, family.counts.values()))))
            raise MissingKeyError(f"{noun}_spacing", problem, toml_value(example))
    if ladder.counts and ladder.anchor is None:
        ladder = replace(ladder, anchor=_assumed_anchor(flat, ladder, datum, by_waterline, notes))
    z |= ladder.levels()

    if design is not None and design not in z:
        if waterline is None:
            problem = f'does not give the height of "{design.text}".'
            raise MissingKeyError("waterline", problem, f'"{notation.format(24 * INCH)}"')
        notes.append(f'"{design.text}" is taken to lie at the waterline (offsets.levels).')
        z[design] = waterline
    if unplaced := [label for label in (*flat.unmarked, *upright.unmarked) if label not in z]:
        raise _unplaced(unplaced)
    if design is not None:
        waterline = z[design]
    elif flat.from_waterline and ladder.anchor:
        waterline = ladder.anchor[1]
    return Levels(z | upright.placed | across.levels(), waterline)


def _ladder(
    counts: dict[LineLabel, float],
    space: float | None,
    placed: dict[LineLabel, float],
    anchor: tuple[float, float] | None,
) -> _Ladder:
    """The numbered lines still to place, spaced and anchored by those that a key has placed."""
    known = sorted({(counts[label], placed[label]) for label in counts if label in placed})
    if anchor:
        known.insert(0, anchor)
    if space is None and known and known[-1][0] != known[0][0]:
        space = (known[-1][1] - known[0][1]) / (known[-1][0] - known[0][0])
    open_counts = {label: count for label, count in counts.items() if label not in placed}
    return _Ladder(open_counts, space, known[0] if known else None)


def _fit(
    rows: _Ladder,
    columns: _Ladder,
    anchor: tuple[float, float] | None,
    runs: list[Run],
    up: int,
    notation: Notation,
) -> Fit | None:
    waterlines = [(rows.counts[run.label], run.values) for run in runs if run.label in rows.counts]
    buttocks = [
        (columns.counts[run.label], {name: up * value for name, value in run.values.items()})
        for run in runs
        if run.label in columns.counts
    ]
    return fit_spacing(waterlines, buttocks, rows.space, columns.space, anchor, notation)


def _unplaced(labels: list[LineLabel]) -> InputError:
    problem = f"does not say where these lie: {listed([label.text for label in labels])}."
    example = {label.text: f"{6 * count} in" for count, label in enumerate(labels, start=1)}
    return MissingKeyError("levels", problem, toml_value(example))


def _spacing(
    noun: str, given: str | None, notation: Notation, metadata: Metadata, notes: list[str]
) -> float | None:
    text = given or metadata.spacing(noun)
    if text is not None and given is None:
        notes.append(f"The {noun}s are {text} apart, as stated (offsets.{noun}_spacing).")
    return None if text is None else parse_size(notation, f"{noun}_spacing", text)


def _sort(
    runs: list[Run],
    spacing: str | None,
    reach: float,
    notation: Notation,
    settings: TableSettings,
    notes: list[str],
) -> _Family:
    family = _Family({}, {}, {}, [])
    marks: dict[LineLabel, str] = {}
    for run in runs:
        if (told := setting_for(run.label, settings.levels)) is not None:
            family.placed[run.label] = parse_setting(notation, "levels", told)
        elif run.label.mark.startswith("="):
            family.placed[run.label] = notation.parse(run.label.mark[1:])
        mark = run.label.mark.removeprefix("-" * _has_hyphens(runs))
        marks[run.label] = _signed(mark, [run.label.mark for run in runs])
    numbers = {label: n for label, mark in marks.items() if (n := plain_number(mark)) is not None}
    is_relative = any(mark.startswith("+") for mark in marks.values()) or (
        any(mark.startswith("-") for mark in marks.values())
        and any(label.is_design_waterline and not mark for label, mark in marks.items())
    )
    if numbers and (spacing is not None or _are_counts(numbers, is_relative)):
        family.numbered.update(numbers)
        _number_design_waterline(list(marks), family.numbered, is_relative)
    unplaced = {label: n for label, n in numbers.items() if label not in family.placed}
    unit = _unit_of_marks({} if family.numbered else unplaced, reach, notation, notes)
    for label, mark in marks.items():
        if label in family.numbered or label in family.placed:
            continue
        levels = family.from_waterline if is_relative else family.placed
        if label in numbers and not re.fullmatch(rf"\d+[{notation.separator}]\d+", mark):
            levels[label] = numbers[label] * (METRES[label.units] if label.units else unit)
        elif is_dimension(mark):
            levels[label] = notation.parse(mark)
        elif is_relative and not mark:
            levels[label] = 0.0
        else:
            family.unmarked.append(label)
    return family


def _has_hyphens(runs: list[Run]) -> bool:
    """Whether "WL-1" is waterline 1: it is if all are so written, and widen as they count."""
    marked = [run for run in runs if run.label.mark]
    if not marked or not all(re.search(r"[A-Za-z.]-\d", run.label.text) for run in marked):
        return False
    numbers = {run.label: abs(plain_number(run.label.mark) or 0.0) for run in marked}
    return marked[0].label.kind is Kind.BUTTOCK or _upward(numbers, marked) == numbers


def _signed(mark: str, marks: list[str]) -> str:
    """The mark as a number or a dimension: "2A" is +2, "6 in below" -6 in, "III" or "C" 3."""
    if match := _SIDE.fullmatch(mark):
        side, size = match[2] or match[3], match[1] or match[4]
        return ("+" if side.startswith("a") else "-") + size.strip(" -")
    if mark in _ROMAN and all(other in _ROMAN for other in marks if other):
        return str(_ROMAN.index(mark) + 1)
    if re.fullmatch("[a-z]", mark):
        return str(ord(mark) - ord("a") + 1)
    return mark


def _are_counts(numbers: dict[LineLabel, float], is_relative: bool) -> bool:
    """Whether labels such as "WL 1, WL 2" count the lines rather than give their levels."""
    if any(is_dimension(label.name) or re.search(r"_|=|^z", label.name) for label in numbers):
        return False
    values = np.unique([*numbers.values(), *([0.0] if is_relative else [])])
    steps = np.diff(values) if len(values) > 1 else values
    return bool(np.all(values == values.round()) and steps.min() == 1)


def _number_design_waterline(
    labels: list[LineLabel], numbered: dict[LineLabel, float], is_relative: bool
) -> None:
    """Give an unnumbered L.W.L. the number that is missing where it stands, if one is."""
    counts = [np.nan, *(numbered.get(label, np.nan) for label in labels), np.nan]
    for label, before, after in zip(labels, counts, counts[2:], strict=False):
        if label.is_design_waterline and label not in numbered:
            if is_relative:
                numbered[label] = 0.0
            elif abs(before - after) == 2:
                numbered[label] = (before + after) / 2


def _unit_of_marks(
    numbers: dict[LineLabel, float], reach: float, notation: Notation, notes: list[str]
) -> float:
    """The unit of levels such as "WL 12" or "WL 500", which may be smaller than the table's."""
    unit = METRES[notation.units]
    highest = max(map(abs, numbers.values()), default=0.0)
    name, smaller = ("mm", METRES["mm"]) if notation.is_metric else ("inches", INCH)
    is_named = not any(is_dimension(label.name) or label.units for label in numbers)
    if is_named and highest * unit > 4 * reach and 0.2 * reach < highest * smaller < 4 * reach:
        names = listed([label.text for label in numbers])
        notes.append(f"The levels of {names} are taken to be in {name} (offsets.levels).")
        return smaller
    return unit


def _upward(numbered: dict[LineLabel, float], runs: list[Run]) -> dict[LineLabel, float]:
    """The counts, negated if they run downward, as they do when the lines narrow with them."""
    sizes = [(numbered[r.label], sum(r.values.values())) for r in runs if r.label in numbered]
    if len(sizes) > 1 and np.cov(np.transpose(sizes))[0, 1] < -1e-12:
        return {label: -count for label, count in numbered.items()}
    return numbered


def _assumed_anchor(
    family: _Family,
    ladder: _Ladder,
    datum: float | None,
    by_waterline: tuple[float, float] | None,
    notes: list[str],
) -> tuple[float, float]:
    """A waterline's count and z, where nothing in the table confirms them."""
    if by_waterline is not None:
        if by_waterline[1] != 0:
            notes.append(
                "The table's waterlines are placed about the height in offsets.waterline "
                "(offsets.levels)."
            )
        return by_waterline
    if family.from_waterline or (datum == 0 and min(ladder.counts.values()) < 0):
        notes.append("Heights are taken from the design waterline (offsets.waterline).")
    elif ladder.counts == family.numbered:
        notes.append("Waterline 0 is taken to lie on the base (offsets.levels).")
    else:
        raise _unplaced(list(ladder.counts))
    return 0.0, 0.0


def _report(
    fit: Fit, waterlines: _Ladder, buttocks: _Ladder, up: int, notation: Notation, notes: list[str]
) -> None:
    found = []
    if waterlines.counts and waterlines.anchor is None:
        lowest, count = min(waterlines.counts.items(), key=lambda item: item[1])
        level = notation.format(up * (fit.base + fit.rise * count))
        found.append(f'"{lowest.text}" is at {level} (offsets.levels)')
    for noun, ladder, space in (
        ("waterline", waterlines, fit.rise),
        ("buttock", buttocks, fit.step),
    ):
        if ladder.counts and ladder.space is None:
            found.append(f"{noun}s are {notation.format(space)} apart (offsets.{noun}_spacing)")
    notes.append(f"From the agreement of waterlines with buttocks: {'; '.join(found)}.")
