"""The text of a first design file for a table: what was inferred, and what is still needed."""

import textwrap
from pathlib import Path

from loftsman.offsets.model import Offsets, Role
from loftsman.offsets.read import read_offsets
from loftsman.offsets.settings import MissingKeyError, TableSettings
from loftsman.offsets.text.toml_text import toml_comment, toml_value

_WIDTH = 90


def starter_design(
    table: Path, settings: TableSettings | None = None, file: str | None = None
) -> str:
    """A commented design file that ends in its `[offsets]` section; append others freely.

    `settings` are those already known. `file` is the table's path as the design file
    should give it: by default its bare name. A table that lacks only a setting gets a
    file that asks for it; one that cannot be read at all raises `InputError`.
    """
    settings = settings or TableSettings()
    given = settings.model_dump(exclude_defaults=True, exclude={"file"})
    lines = [
        *_comment(f"A design for {table.name}. Remove the # from a line to put it to use."),
        f"name = {toml_value(table.stem)}",
        "",
        "[offsets]",
        *_comment("Values in this section are in the table's own terms."),
        f"file = {toml_value(file or table.name)}",
        *(f"{key} = {toml_value(value)}" for key, value in given.items()),
    ]
    try:
        offsets = read_offsets(table, settings)
    except MissingKeyError as missing:
        lines += _needed(missing.key, f"The table {missing.problem}", missing.example)
        if "waterline" not in (*given, missing.key):
            reason = "Needed too, unless the table labels or states it. This is only an example."
            lines += ["", *_comment(f"{_description('waterline')} {reason}")]
            lines.append(toml_comment('waterline = "1"'))
        lines += ["", *_comment("Then `loftsman check` lists all that is assumed of the table.")]
    else:
        lines += _inferred(offsets, set(given))
    return "\n".join(lines) + "\n"


def _comment(text: str) -> list[str]:
    return [toml_comment(line) for line in textwrap.wrap(text, _WIDTH)]


def _description(key: str) -> str:
    return TableSettings.model_fields[key].description or key


def _needed(key: str, reason: str, example: str) -> list[str]:
    return ["", *_comment(f"NEEDED. {reason}"), toml_comment(f"{key} = {example}")]


def _offered(key: str, example: str) -> list[str]:
    return ["", *_comment(_description(key)), toml_comment(f"{key} = {example}")]


def _inferred(offsets: Offsets, given: set[str]) -> list[str]:
    """The inferred keys stay in comments, so that a build still reports them as assumptions."""
    notation = offsets.notation
    up = -1 if offsets.heights == "down" else 1
    lines = []
    if offsets.waterline is None:
        heights = [p.z for station in offsets.stations for p in station.points if p.z is not None]
        example = notation.format(up * (min(heights) + (max(heights) - min(heights)) / 3))
        reason = "The table does not give the height of the design waterline."
        lines += _needed("waterline", f"{reason} This one is only an example.", toml_value(example))
    lines += ["", *_comment("What was assumed in reading the table:")]
    for note in offsets.notes:
        lines += map(
            toml_comment, textwrap.wrap(note, _WIDTH, initial_indent="- ", subsequent_indent="  ")
        )
    values: dict[str, object] = {
        "units": notation.units,
        "position_units": offsets.position_notation.units,
        "bow": offsets.bow,
        "heights": offsets.heights,
        "chines": [line.name for line in offsets.lines if line.role is Role.CHINE],
        "ignore": [],
        "to": "outside",
    }
    if offsets.waterline is not None:
        values["waterline"] = notation.format_exactly(up * offsets.waterline)
    for key, value in values.items():
        if key not in given:
            lines += _offered(key, toml_value(value))
    if any("offsets.diagonals" in note for note in offsets.notes):
        example = '{ "Diagonal 1" = { height = "6 ft", angle = 30 } }'
        lines += _offered("diagonals", example)
    return lines
