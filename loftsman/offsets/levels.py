"""The height of each waterline and the half-breadth of each buttock."""

import re
from dataclasses import dataclass

import numpy as np

from loftsman.errors import InputError
from loftsman.offsets.agreement import Fit, fit_spacing
from loftsman.offsets.labels import Kind, Label
from loftsman.offsets.measuring import Run, parse_setting, parse_size, setting_for
from loftsman.offsets.notation import INCH, METRES, Notation, is_dimension, plain_number
from loftsman.offsets.remarks import Remarks
from loftsman.offsets.roles import listed
from loftsman.offsets.settings import MissingKeyError, TableSettings

_ROMAN = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii")
_SIDE = re.compile(r"(.*\d\W*?|.*[a-z] ) ?(a|b|above|below)|([ab]) ?(\d+)")


@dataclass(frozen=True)
class _Family:
    """The waterlines or the buttocks, sorted by what their labels give."""

    placed: dict[Label, float]  # a level in metres, as the table writes it
    numbered: dict[Label, float]  # a count of spaces
    from_waterline: dict[Label, float]  # metres above the design waterline
    unmarked: list[Label]


@dataclass(frozen=True)
class Levels:
    """True z of waterlines and y of buttocks, and the design waterline's z if it is known."""

    of: dict[Label, float]
    waterline: float | None


def find_levels(
    runs: list[Run],
    up: int,
    waterline: float | None,
    notation: Notation,
    settings: TableSettings,
    remarks: Remarks,
    notes: list[str],
) -> Levels:
    """Place the waterlines and buttocks among `runs`. `up` is -1 where heights run down."""
    waterlines = [run for run in runs if run.label.kind is Kind.WATERLINE]
    buttocks = [run for run in runs if run.label.kind is Kind.BUTTOCK]
    reach = max((abs(value) for run in runs for value in run.values.values()), default=0.0)
    rise = _spacing("waterline", settings.waterline_spacing, notation, remarks, notes)
    step = _spacing("buttock", settings.buttock_spacing, notation, remarks, notes)
    flat = _sort(waterlines, settings.waterline_spacing, reach, notation, settings, notes)
    upright = _sort(buttocks, settings.buttock_spacing, reach, notation, settings, notes)
    z = {label: up * level for label, level in flat.placed.items()}
    y = dict(upright.placed)
    design = next((run.label for run in waterlines if run.label.is_design_waterline), None)
    if design in z and waterline is None:
        waterline = z[design]

    # Waterlines still to place stand at z = base + rise * count.
    counts = _upward(flat.numbered, waterlines) or flat.from_waterline
    if flat.numbered and flat.from_waterline:
        raise _unplaced(list(flat.from_waterline))
    if flat.from_waterline:
        rise = 1.0
    datum = counts.get(design) if design else (0.0 if flat.from_waterline else None)
    anchor = (datum, waterline) if datum is not None and waterline is not None else None
    if (counts and (rise is None or anchor is None)) or (upright.numbered and step is None):
        fit = fit_spacing(
            [(count, run.values) for run in waterlines for count in _of(counts or z, run)],
            [
                (count, {name: up * value for name, value in run.values.items()})
                for run in buttocks
                for count in _of(upright.numbered or y, run)
            ],
            rise=rise if counts else 1.0,
            step=step if upright.numbered else 1.0,
            anchor=anchor if counts else (0.0, 0.0),
            notation=notation,
        )
        if fit is not None:
            _report(fit, counts, upright.numbered, rise, step, up, notation, notes)
            rise, step, anchor = fit.rise, fit.step, (0.0, fit.base)
    if counts:
        if rise is None:
            problem = "numbers its waterlines, and does not show how far apart they are."
            raise MissingKeyError("waterline_spacing", problem, '"6 in"')
        anchor = anchor or _assumed_anchor(flat, counts, datum, notes)
        z |= {label: anchor[1] + rise * (count - anchor[0]) for label, count in counts.items()}
    if upright.numbered:
        if step is None:
            problem = "numbers its buttocks, and does not show how far apart they are."
            raise MissingKeyError("buttock_spacing", problem, '"12 in"')
        y |= {label: step * count for label, count in upright.numbered.items()}

    if design is not None and design not in z:
        if waterline is None:
            problem = f'does not give the height of "{design.text}".'
            raise MissingKeyError("waterline", problem, f'"{notation.format(24 * INCH)}"')
        z[design] = waterline
    if unplaced := [label for label in (*flat.unmarked, *upright.unmarked) if label not in z]:
        raise _unplaced(unplaced)
    if waterline is None and design is not None:
        waterline = z[design]
    elif waterline is None and flat.from_waterline and anchor:
        waterline = anchor[1]
    return Levels(z | y, waterline)


def _of(values: dict[Label, float], run: Run) -> list[float]:
    return [values[run.label]] if run.label in values else []


def _unplaced(labels: list[Label]) -> InputError:
    problem = f"does not say where these lie: {listed([label.text for label in labels])}."
    return MissingKeyError("levels", problem, f'{{ "{labels[0].text}" = "6 in" }}')


def _spacing(
    noun: str, given: str | None, notation: Notation, remarks: Remarks, notes: list[str]
) -> float | None:
    text = given or remarks.spacing(noun)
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
    marks: dict[Label, str] = {}
    for run in runs:
        if (told := setting_for(run.label, settings.levels)) is not None:
            family.placed[run.label] = parse_setting(notation, "levels", told)
        elif run.label.mark.startswith("="):
            family.placed[run.label] = notation.parse(run.label.mark[1:])
        else:
            marks[run.label] = _signed(run.label.mark, [run.label.mark for run in runs])
    numbers = {label: n for label, mark in marks.items() if (n := plain_number(mark)) is not None}
    is_relative = any(mark.startswith("+") for mark in marks.values()) or (
        any(mark.startswith("-") for mark in marks.values())
        and any(label.is_design_waterline and not mark for label, mark in marks.items())
    )
    if numbers and (spacing is not None or _are_counts(numbers, is_relative)):
        family.numbered.update(numbers)
        _number_design_waterline(list(marks), family.numbered, is_relative)
    unit = _unit_of_marks(numbers, reach, notation, notes) if not family.numbered else 1.0
    for label, mark in marks.items():
        if label in family.numbered:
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


def _are_counts(numbers: dict[Label, float], is_relative: bool) -> bool:
    """Whether labels such as "WL 1, WL 2" count the lines rather than give their levels."""
    if any(is_dimension(label.name) or re.search(r"_|=|^z", label.name) for label in numbers):
        return False
    values = np.unique([*numbers.values(), *([0.0] if is_relative else [])])
    steps = np.diff(values) if len(values) > 1 else values
    return bool(np.all(values == values.round()) and steps.min() == 1)


def _number_design_waterline(
    labels: list[Label], numbered: dict[Label, float], is_relative: bool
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
    numbers: dict[Label, float], reach: float, notation: Notation, notes: list[str]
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


def _upward(numbered: dict[Label, float], runs: list[Run]) -> dict[Label, float]:
    """The counts, negated if they run downward, as they do when the lines narrow with them."""
    sizes = [(numbered[r.label], sum(r.values.values())) for r in runs if r.label in numbered]
    if len(sizes) > 1 and np.cov(np.transpose(sizes))[0, 1] < -1e-12:
        return {label: -count for label, count in numbered.items()}
    return numbered


def _assumed_anchor(
    family: _Family, counts: dict[Label, float], datum: float | None, notes: list[str]
) -> tuple[float, float]:
    if family.from_waterline or (datum == 0 and min(counts.values()) < 0):
        notes.append("Heights are taken from the design waterline (offsets.waterline).")
    elif counts == family.numbered:
        notes.append("Waterline 0 is taken to lie on the base (offsets.levels).")
    else:
        raise _unplaced(list(counts))
    return 0.0, 0.0


def _report(
    fit: Fit,
    waterlines: dict[Label, float],
    buttocks: dict[Label, float],
    rise: float | None,
    step: float | None,
    up: int,
    notation: Notation,
    notes: list[str],
) -> None:
    found = []
    if waterlines:
        lowest = min(waterlines, key=lambda label: waterlines[label])
        level = notation.format(up * (fit.base + fit.rise * waterlines[lowest]))
        found.append(f'"{lowest.text}" is at {level} (offsets.levels)')
        if rise is None:
            spacing = notation.format(fit.rise)
            found.append(f"waterlines are {spacing} apart (offsets.waterline_spacing)")
    if buttocks and step is None:
        found.append(f"buttocks are {notation.format(fit.step)} apart (offsets.buttock_spacing)")
    notes.append(f"From the agreement of waterlines with buttocks: {'; '.join(found)}.")
