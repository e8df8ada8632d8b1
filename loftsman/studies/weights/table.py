"""A list of weights from a CSV file or a spreadsheet."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path

from loftsman.analysis.weights import Weight
from loftsman.core.errors import InputError
from loftsman.core.units import parse_length, parse_mass
from loftsman.offsets.settings import MissingKeyError
from loftsman.offsets.text.cells import is_formula_error
from loftsman.offsets.text.files import Row, read_sheet

_HEADINGS = {
    "name": ("name", "item", "description", "part"),
    "mass": ("mass", "weight", "wt"),
    "lcg": ("lcg", "x"),
    "vcg": ("vcg", "z"),
}
_HEADING = re.compile(r"(?P<word>[a-z]+)[\s,(\[]*(?P<unit>[a-z'\"]*)[.)\]]*")
_BARE_NUMBER = re.compile(r"[-+]?[\d./ ]+")
_SUM = re.compile(r"(grand |sub-? ?)?totals?:?|sum:?")
_EXAMPLE = '"Item, Weight (lb), LCG (ft), VCG (ft)"'


def read_weights(path: Path, sheet_name: str | None) -> list[Weight]:
    """Units stand in the headings or the cells. Rows of totals and titles are passed over."""
    try:
        return _weights(read_sheet(path, sheet_name, _is_of_the_list).rows)
    except MissingKeyError as error:
        raise InputError(f"loading.sheet is needed: {path} {error.problem}") from error
    except InputError as error:
        problem = str(error).replace("offsets.sheet", "loading.sheet")
        raise InputError(f"loading.file: {path}: {problem}") from error


def _is_of_the_list(cells: Sequence[str]) -> bool:
    figures = sum(bool(re.match(r"\s*[-+]?\.?\d", cell)) for cell in cells)
    return _is_heading(cells) or (figures > 1 and len(cells) > 2)


def _columns(cells: Sequence[str]) -> dict[str, tuple[int, str]]:
    """Each field's column and unit."""
    found: dict[str, tuple[int, str]] = {}
    for index, cell in enumerate(cells):
        if heading := _HEADING.fullmatch(cell.strip().lower()):
            for field in (f for f, words in _HEADINGS.items() if heading["word"] in words):
                found.setdefault(field, (index, heading["unit"]))
    return found


def _is_heading(cells: Sequence[str]) -> bool:
    return {"mass", "lcg"} <= _columns(cells).keys()


def _weights(rows: Sequence[Row]) -> list[Weight]:
    top = next((index for index, row in enumerate(rows) if _is_heading(row.cells)), None)
    if top is None:
        raise InputError(f"has no list of weights under a row of headings such as {_EXAMPLE}.")
    columns = {"name": (0, "")} | _columns(rows[top].cells)
    weights = []
    for row in rows[top + 1 :]:
        cells = {f: row.cells[i] if i < len(row.cells) else "" for f, (i, _) in columns.items()}
        name = cells["name"] or f"Row {row.number}"
        spoilt = {columns[f][0] + 1: text for f, text in cells.items() if is_formula_error(text)}
        if spoilt and not _SUM.fullmatch(name.lower()):
            where = ", ".join(f"{text} in column {column}" for column, text in spoilt.items())
            raise InputError(
                f"row {row.number} ({name}) has {where}. Mend those formulas, and save it again."
            )
        is_title = not (cells["mass"] or cells["lcg"])
        if is_title or name.startswith("#") or _SUM.fullmatch(name.lower()):
            continue
        try:
            if len(row.cells) > len(rows[top].cells):
                raise InputError("it has more cells than there are headings")
            mass = _value(cells["mass"], columns["mass"][1], parse_mass)
            lcg = _value(cells["lcg"], columns["lcg"][1], parse_length)
            height = cells.get("vcg")
            vcg = _value(height, columns["vcg"][1], parse_length) if height else None
        except InputError as error:
            raise InputError(f"row {row.number} ({name}): {error}.") from error
        weights.append(Weight(name, mass, lcg, vcg))
    if not weights:
        raise InputError("has no weights under its headings.")
    return weights


def _value(cell: str, unit: str, parse: Callable[[str], float]) -> float:
    if not cell:
        raise InputError("it needs both a weight and an LCG")
    if not _BARE_NUMBER.fullmatch(cell):
        return parse(cell)
    if not unit:
        raise InputError(f'"{cell}" has no unit: give one there, or in headings like {_EXAMPLE}')
    return parse(f"{cell} {unit}")
