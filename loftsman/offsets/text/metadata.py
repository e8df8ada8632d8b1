"""What the titles and notes around a table state outright."""

import re
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

from pydantic import ValidationError

from loftsman.core.errors import InputError
from loftsman.core.quantities import plain_text
from loftsman.offsets.settings import TableSettings
from loftsman.offsets.text.cells import Entry
from loftsman.offsets.text.notation import UNIT_WORDS, TableUnits, is_dimension

_LONGEST_REMARK = 500
_UNIT = "|".join(sorted(UNIT_WORDS, key=len, reverse=True))
_LENGTH = rf"(-?\d[\d.,/-]*(?: \d+/\d+)?(?: ?(?:{_UNIT})\b|'(?:[ -]?\d[\d /]*\")?|\")?)"
_UNITS = re.compile(
    rf"(?:\bunits?\b(?: are)?[ :=]*(?:in )?|\b(?:dimensions|offsets|measurements|values|breadths"
    rf"|heights)(?: are)?(?: given)? in (?:decimal )?|^in |[(\[](?:in )?(?=\w+[)\]]))({_UNIT})\b"
    r"(?!\W+(?:and )?in|\W+eigh| (?:the|a|feet)\b)"
)
_WATERLINE = re.compile(
    rf"(?:design waterline|load waterline|\bdwl)(?: height| is| at| z| ?[=:])+ ?{_LENGTH}"
)
_SETTING = re.compile(r"#\s*(offsets\.\w.*=.*)")


@dataclass(frozen=True)
class Metadata:
    """The text of a table that is not offsets."""

    entries: Sequence[Entry]

    def _find(self, pattern: str | re.Pattern[str]) -> list[str]:
        texts = (plain_text(e.text[:_LONGEST_REMARK]).lstrip("# ") for e in self.entries)
        return [match[1] for text in texts for match in re.finditer(pattern, text)]

    def _length(self, pattern: str | re.Pattern[str]) -> str | None:
        lengths = {text.rstrip(".,") for text in self._find(pattern)}
        return next(filter(is_dimension, lengths), None) if len(lengths) == 1 else None

    def says(self, pattern: str) -> bool:
        return bool(self._find(f"({pattern})"))

    def units(self) -> set[TableUnits]:
        return {UNIT_WORDS[word] for word in self._find(_UNITS)}

    def waterline(self) -> str | None:
        return self._length(_WATERLINE)

    def spacing(self, noun: str) -> str | None:
        """The stated distance between stations, waterlines or buttocks."""
        apart = self._length(rf"\b{noun}s(?: are)?(?: spaced)? {_LENGTH}\.? apart")
        return apart or self._length(
            rf"\b{noun}s?(?: are)? (?:spaced|spacing|interval)(?: at| is| of| ?[:=])? ?{_LENGTH}"
        )

    def rake(self, noun: str) -> float | None:
        found = self._find(
            rf"\b{noun} (?:is )?raked?(?: angle)?(?: is| of| ?[:=])? ?"
            r"([0-7]?\d(?:\.\d+)?) ?(?:deg|\u00b0)(?!\w*\.? (?:from|to) (?:the )?(?:horiz|base))"
        )
        return float(found[0]) if len(set(found)) == 1 else None

    def under(self, settings: TableSettings) -> TableSettings:
        """`settings`, filled out by the table's own lines of the form `# offsets.key = value`."""
        if settings.units is None and self.says(r"inches\W+(?:and )?sixteenths"):
            settings = settings.model_copy(update={"units": "ft-in-sixteenths"})
        lines = [match[1] for entry in self.entries if (match := _SETTING.fullmatch(entry.text))]
        if not lines:
            return settings
        try:
            stated = tomllib.loads("\n".join(lines))["offsets"]
            for key, value in settings.model_dump(exclude_unset=True, exclude_none=True).items():
                is_table = isinstance(value, dict) and isinstance(stated.get(key), dict)
                stated[key] = stated[key] | value if is_table else value
            return TableSettings.model_validate(stated)
        except (tomllib.TOMLDecodeError, ValidationError) as error:
            raise InputError(f'a "# offsets." line is not a valid setting: {error}') from error

    def note(self) -> list[str]:
        """A note of the rows that held text, so that none is passed over in silence."""
        rows = sorted({e.row for e in self.entries if e.row and not _SETTING.fullmatch(e.text)})
        runs = [
            [row for _, row in run]
            for _, run in groupby(enumerate(rows), lambda pair: pair[1] - pair[0])
        ]
        spans = ", ".join(f"{run[0]}-{run[-1]}" if run[1:] else f"{run[0]}" for run in runs)
        noun = "rows" if len(rows) > 1 else "row"
        return [f"Text in {noun} {spans} is taken as remarks, not offsets."] if rows else []
