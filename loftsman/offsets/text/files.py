"""A text file or a workbook, as rows of text."""

import codecs
import csv
import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, TypeAlias

from loftsman.core.errors import InputError
from loftsman.offsets.settings import MissingKeyError
from loftsman.offsets.text.cells import is_blank, is_value, is_word
from loftsman.offsets.text.labels import read_label

MOST_BYTES = 64 * 2**20
MOST_ROWS = 1_000_000
MOST_COLUMNS = 5_000
_LONGEST_LINE = 100_000
_SAMPLE_LINES = 200
_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_MARKDOWN_RULE = re.compile(r"\s*(?:(?:```|~~~)\w*|[|:+= -]*(?:---|===)[|:+= -]*|sep=.)\s*")
_WRAPPED_CELL = re.compile(r'(?<![^\n,;\t])"\w[^"\n]{0,200}(?:\n[^"\n]{0,200}){1,3}"(?![^\n,;\t])')
_PHRASE = re.compile(r"\S+(?: \S+)*")

RowTest: TypeAlias = Callable[[Sequence[str]], bool]


class Row(NamedTuple):
    """A row's number in the file, and its cells up to the last that is not empty.

    `typed` counts its cells, empty ones too, where separators show how many there are.
    """

    number: int
    cells: tuple[str, ...]
    typed: int | None = None


@dataclass(frozen=True)
class Worksheet:
    """The rows of a file. Unless `keeps_blanks`, an empty cell leaves no trace in its row."""

    rows: list[Row]
    keeps_blanks: bool = True


def read_sheet(path: Path, sheet_name: str | None, is_data: RowTest | None = None) -> Worksheet:
    """The file's cells. Its kind is told from its content, not its name.

    `is_data` knows a row of the table that is sought, if that is not a table of offsets.
    """
    is_data = is_data or _is_offsets
    try:
        with path.open("rb") as file:
            data = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot be read ({error.strerror}). Check the path.") from error
    if len(data) > MOST_BYTES:
        raise InputError(f"is larger than the limit of {MOST_BYTES // 2**20} MB. Thin it out.")
    if data.startswith((_ZIP, _OLD_EXCEL)):
        sheet = _read_workbook(data, sheet_name, is_data)
    else:
        sheet = _split_text(decode(data), is_data)
    _check_size(len(sheet.rows), max((len(row.cells) for row in sheet.rows), default=0))
    return sheet


def _check_size(rows: int, columns: int) -> None:
    if rows > MOST_ROWS or columns > MOST_COLUMNS:
        raise InputError(
            f"is past the limit of {MOST_ROWS:,} rows and {MOST_COLUMNS:,} columns. Thin it out."
        )


def _row(number: int, cells: list[str]) -> Row:
    typed = len(cells)
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return Row(number, tuple(cells), typed)


def decode(data: bytes) -> str:
    encodings = [name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)][:1]
    if not encodings and b"\0" in data[:200]:
        encodings = ["utf-16-le" if data[1:200:2].count(0) > data[:200:2].count(0) else "utf-16-be"]
    # Windows' Western code page goes before detection, which has too few letters to
    # work on in a table of numbers and would turn fractions into other alphabets.
    for encoding in encodings or ["utf-8", "cp1252"]:
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        break
    else:
        from charset_normalizer import from_bytes

        text = str(from_bytes(data).best() or "\0")
    if "\0" in text:
        raise InputError("is neither text nor a spreadsheet. Save the table as CSV or xlsx.")
    return re.sub("[\ufeff\u200b\x1a]", "", text).replace("\u00a0", " ")


def _split_text(text: str, is_data: RowTest) -> Worksheet:
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if '"' in text:
        text = _WRAPPED_CELL.sub(lambda match: match[0].replace("\n", " "), text)
    lines = text.split("\n")
    _check_size(len(lines) - 1, 0)
    if max(map(len, lines)) > _LONGEST_LINE:
        raise InputError(f"has a line past the limit of {_LONGEST_LINE:,} characters.")
    lines = ["" if _MARKDOWN_RULE.fullmatch(line) else line for line in lines]
    filled = [line for line in lines if line.strip() and not re.match(r'"?#\s', line)]
    sample = filled[:: 1 + len(filled) // _SAMPLE_LINES]
    splitters: list[Callable[[str], list[str]]] = [
        *(_splitter(delimiter) for delimiter in "\t;,"),
        _split_markdown,
        _PHRASE.findall,
        str.split,
    ]
    scores = [sum(is_data(split(line)) for line in sample) for split in splitters]
    # Single spaces find numbers in labels and prose too, so they must do clearly better.
    scores[-1] = round(0.7 * scores[-1])
    split = splitters[scores.index(max(scores))]
    if split == _PHRASE.findall:
        return _align(lines)
    rows = [_row(number, split(line)) for number, line in enumerate(lines, 1)]
    return (
        Worksheet(_join_labels(rows), keeps_blanks=False) if split is str.split else Worksheet(rows)
    )


def _is_offsets(cells: Sequence[str]) -> bool:
    """Whether a line split this way is mostly values, with no number left in a muddle."""
    cells = [cell.strip() for cell in cells]
    is_muddled = any(is_word(cell) and cell[0] in "-0123456789" for cell in cells[1:])
    values = sum(map(is_value, cells))
    return values > 1 and values >= sum(map(is_word, cells)) and not is_muddled


def _splitter(delimiter: str) -> Callable[[str], list[str]]:
    def split(line: str) -> list[str]:
        if '"' in line:
            # An unmatched quote is a ditto or an inch mark, and must not swallow the row.
            quoted = rf'(?:^|{delimiter}) *"(?:[^"]|"")*" *(?={delimiter}|$)'
            ditto = rf'(?<={delimiter})"(?={delimiter}"(?:{delimiter}|$))'
            if re.search(quoted, line) and not re.search(ditto, line):
                return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        return line.split(delimiter)

    return split


def _split_markdown(line: str) -> list[str]:
    return [cell.strip(" *`") for cell in line.strip().removeprefix("|").split("|")]


def _align(lines: list[str]) -> Worksheet:
    """Columns set out with spaces, placed by where they stand so that gaps are kept."""
    rows = [_row(number, _PHRASE.findall(line)) for number, line in enumerate(lines, 1)]
    tabular = {
        index: [match.span() for match in _PHRASE.finditer(lines[index])]
        for index, row in enumerate(rows)
        if len(row.cells) > 1 and not row.cells[0].startswith("# ")
        if len(row.cells) > 3 or not all(map(is_word, row.cells[1:]))
    }
    starts: list[int] = []
    reach = -1
    for start, end in sorted({span for spans in tabular.values() for span in spans}):
        if start > reach:
            starts.append(start)
        reach = max(reach, end)
    aligned = list(rows)
    for index, spans in tabular.items():
        columns = [bisect_right(starts, start) - 1 for start, _ in spans]
        if len(set(columns)) < len(columns):
            return Worksheet(rows, keeps_blanks=False)
        placed = dict(zip(columns, rows[index].cells, strict=True))
        aligned[index] = _row(index + 1, [placed.get(column, "") for column in range(len(starts))])
    # Right-aligned numbers of unlike width can fake columns that no one row fills.
    widest = max(map(len, tabular.values()), default=0)
    return Worksheet(aligned) if len(starts) <= widest + 1 else Worksheet(rows, keeps_blanks=False)


def _join_labels(rows: list[Row]) -> list[Row]:
    """Put together again the labels and notes that were split at single spaces."""
    widths = Counter(len(row.cells) for row in rows[:_SAMPLE_LINES] if _is_offsets(row.cells))
    width = min((width for width, count in widths.items() if count > 1), default=0)
    joined = []
    for row in rows:
        cells = row.cells
        if len(cells) > width > 0 and not is_value(cells[0]) and not is_blank(cells[0]):
            words = len(cells) - width + 1
            if sum(map(is_word, cells[words:])) <= 2 and not cells[0].startswith("#"):
                cells = (" ".join(cells[:words]), *cells[words:])
        joined.append(Row(row.number, cells))
    return joined


def _read_workbook(data: bytes, sheet_name: str | None, is_data: RowTest) -> Worksheet:
    from loftsman.offsets.text.workbooks import worksheets

    sheets = {
        name: [_row(number, cells) for number, cells in enumerate(rows, 1)]
        for name, rows in worksheets(data, sheet_name, _check_size).items()
    }
    tables = {
        name: rows
        for name, rows in sheets.items()
        if sum(is_data(row.cells) for row in rows[:_SAMPLE_LINES]) > 1
    }
    if len(tables) <= 1:
        return Worksheet(next(iter(tables.values()), []))
    if all(read_label(name).is_heading for name in tables):
        return Worksheet([row for name, rows in tables.items() for row in (Row(0, (name,)), *rows)])
    problem = f"has tables on several sheets: {', '.join(tables)}."
    raise MissingKeyError("sheet", problem, f'"{next(iter(tables))}"')
