"""The text of a first design file for a table: what was inferred, and what is still needed."""

import textwrap
from pathlib import Path

from loftsman.core.errors import InputError
from loftsman.geometry.reading.model import Reading
from loftsman.geometry.reading.read import readings
from loftsman.offsets.model import Offsets, Role
from loftsman.offsets.read import read_with_examples
from loftsman.offsets.settings import TableSettings
from loftsman.offsets.text.toml_text import toml_comment, toml_value

_WIDTH = 90


def starter_design(
    table: Path, settings: TableSettings | None = None, file: str | None = None
) -> str:
    """A commented design file that ends in its `[offsets]` section; append others freely.

    `settings` are those already known. `file` is the table's path as the design file
    should give it: by default its bare name. A table that lacks only settings gets a
    file that asks for them all; one that cannot be read at all raises `InputError`.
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
    offsets, needs = read_with_examples(table, settings)
    for need in needs:
        lines += _needed(need.key, f"The table {need.problem}", need.example)
    if "waterline" not in (*given, *(need.key for need in needs)):
        lines += _waterline(offsets)
    reading = _reading(offsets, is_sure=not needs)
    if reading is not None:
        lines += _open_ends(reading)
    if needs or reading is None:
        lines += ["", *_comment("Then `loftsman check` lists all that is assumed of the table.")]
    else:
        lines += _inferred(reading, set(given))
    return "\n".join(lines) + "\n"


def _comment(text: str) -> list[str]:
    return [toml_comment(line) for line in textwrap.wrap(text, _WIDTH)]


def _description(key: str) -> str:
    return TableSettings.model_fields[key].description or key


def _needed(key: str, reason: str, example: str) -> list[str]:
    return ["", *_comment(f"NEEDED. {reason}"), toml_comment(f"{key} = {example}")]


def _offered(key: str, example: str) -> list[str]:
    return ["", *_comment(_description(key)), toml_comment(f"{key} = {example}")]


def _reading(offsets: Offsets | None, is_sure: bool) -> Reading | None:
    """Unless the offsets are sure, a refusal may only come of the examples that they rest on."""
    try:
        return None if offsets is None else next(readings(offsets))
    except InputError:
        if is_sure:
            raise
        return None


def _waterline(offsets: Offsets | None) -> list[str]:
    if offsets is None:
        reason = "Unless the table labels or states the height of the design waterline."
        return _needed("waterline", f"{reason} This one is only an example.", '"1"')
    if offsets.waterline is not None:
        return []
    up = -1 if offsets.heights == "down" else 1
    heights = [p.z for station in offsets.stations for p in station.points if p.z is not None]
    example = offsets.notation.format(up * (min(heights) + (max(heights) - min(heights)) / 3))
    reason = "The table does not give the height of the design waterline."
    return _needed("waterline", f"{reason} This one is only an example.", toml_value(example))


def _open_ends(reading: Reading) -> list[str]:
    lines = []
    for number, (name, timber) in enumerate((("bow", "stem"), ("stern", "post"))):
        if reading.ends[number].kind == "not given":
            reason = (
                f"The table stops at station {reading.table.station_name(number)}, with the "
                f'{name} still open. If that is only her last mould, "{timber}" runs her lines '
                f"out to a {timber}, and {timber}_at can say where its head is. If she ends "
                'there, write "transom".'
            )
            lines += _needed(f"{name}_end", reason, toml_value(timber))
    return lines


def _inferred(reading: Reading, given: set[str]) -> list[str]:
    """The inferred keys stay in comments, so that a build still reports them as assumptions."""
    offsets = reading.table.offsets
    notation = offsets.notation
    up = -1 if offsets.heights == "down" else 1
    lines = ["", *_comment("What was assumed in reading the table:")]
    for note in (*offsets.notes, *reading.notes):
        lines += map(
            toml_comment, textwrap.wrap(note, _WIDTH, initial_indent="- ", subsequent_indent="  ")
        )
    values: dict[str, object] = {
        "units": notation.units,
        "position_units": offsets.position_notation.units,
        "bow": offsets.bow,
        "heights": offsets.heights,
        "chines": [line.name for line in offsets.lines if line.role is Role.CHINE],
        "to": "outside",
    }
    if not values["chines"]:  # an empty list would stop the search for those that are unnamed
        del values["chines"]
    if offsets.waterline is not None:
        values["waterline"] = notation.format_exactly(up * offsets.waterline)
    for key, value in values.items():
        if key not in given:
            lines += _offered(key, toml_value(value))
    if any("offsets.diagonals" in note for note in offsets.notes):
        example = '{ "Diagonal 1" = { height = "6 ft", angle = 30 } }'
        lines += _offered("diagonals", example)
    return lines
