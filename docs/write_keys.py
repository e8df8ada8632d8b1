"""Rewrite the table of keys in design-file.md from the code: `python docs/write_keys.py`."""

import inspect
import json
from pathlib import Path

from loftsman.design.model import Design, keys, section_of

PAGE = Path(__file__).with_name("design-file.md")
HEADING = "## Keys\n"
TABLE = ["", "| Key | Default | Meaning |", "|---|---|---|"]


def row(name, field):
    meaning = " ".join((field.description or "").split()).replace("|", "\\|")
    default = field.default
    if field.is_required() and "." in name:
        shown = "needed"
    else:
        shown = f"`{json.dumps(default)}`" if isinstance(default, str | int | float) else ""
    return f"| `{name}` | {shown} | {meaning} |"


def page():
    lines = [HEADING.strip(), *TABLE]
    for name, field in keys(Design):
        section = section_of(field)
        if section is not None and "." not in name:
            lines += ["", f"### `[{name}]`", "", inspect.getdoc(section), *TABLE]
        elif section is None or field.description:
            lines.append(row(name, field))
    introduction = PAGE.read_text(encoding="utf-8").partition(HEADING)[0]
    return introduction + "\n".join(lines) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
