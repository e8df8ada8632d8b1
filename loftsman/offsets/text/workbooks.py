"""The cells of a workbook, as a person sees them."""

import io
import re
import zipfile
from collections.abc import Callable, Iterator

from python_calamine import CalamineError, CalamineWorkbook

from loftsman.core.errors import InputError

_MOST_UNPACKED_BYTES = 512 * 2**20
_ERROR_OR_FORMULA = re.compile(rb"""t="e"|<(?:\w+:)?f[ >]""")


def worksheets(
    data: bytes, sheet_name: str | None, check_size: Callable[[int, int], None]
) -> dict[str, list[list[str]]]:
    """Every sheet's rows, or only the named one's. `check_size` is told its rows and columns."""
    try:
        has_formulas = zipfile.is_zipfile(io.BytesIO(data)) and _has_formulas(data)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = workbook.sheet_names
        if sheet_name is not None:
            chosen = [name for name in names if name.casefold() == sheet_name.casefold()]
            if not chosen:
                raise InputError(f"offsets.sheet must be one of its sheets: {', '.join(names)}.")
            names = chosen
        sheets = {}
        for name in names:
            worksheet = workbook.get_sheet_by_name(name)
            check_size(*(worksheet.end or (0, 0)))
            sheets[name] = [
                [f"{cell:.12g}" if isinstance(cell, float) else str(cell) for cell in cells]
                for cells in worksheet.to_python(skip_empty_area=False)
            ]
        for name, row, column, text in _without_values(data, names) if has_formulas else ():
            check_size(row, column)
            rows = sheets[name]
            rows += [[] for _ in range(row - len(rows))]
            rows[row - 1] += [""] * (column - len(rows[row - 1]))
            rows[row - 1][column - 1] = text
    except (CalamineError, zipfile.BadZipFile, NotImplementedError, UnicodeError) as error:
        raise InputError(f"is not a readable spreadsheet ({error}). Save it again.") from error
    return sheets


def _has_formulas(data: bytes) -> bool:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(item.file_size for item in archive.infolist()) > _MOST_UNPACKED_BYTES:
            raise InputError("unpacks to more than any table needs. Save it as CSV.")
        sheets = (name for name in archive.namelist() if re.match(r"xl/worksheets/.*xml$", name))
        return any(_ERROR_OR_FORMULA.search(archive.read(name)) for name in sheets)


def _without_values(data: bytes, names: list[str]) -> Iterator[tuple[str, int, int, str]]:
    """The sheet, row, column and text of each error, and of each formula never worked out.

    Calamine gives both as empty cells, which would pass for a line that is not there.
    """
    from openpyxl import load_workbook

    saved, typed = (
        load_workbook(io.BytesIO(data), read_only=True, data_only=as_saved)
        for as_saved in (True, False)
    )
    for name in (sheet.title for sheet in saved.worksheets if sheet.title in names):
        rows = (book[name].iter_rows(min_row=1, min_col=1) for book in (saved, typed))
        for row, cells in enumerate(zip(*rows, strict=True), 1):
            for column, (value, source) in enumerate(zip(*cells, strict=True), 1):
                if value.data_type == "e":
                    yield name, row, column, str(value.value)
                elif source.data_type == "f" and value.value is None and value.data_type == "n":
                    yield name, row, column, "#UNSAVED!"
