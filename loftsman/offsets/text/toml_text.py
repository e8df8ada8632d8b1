"""Values as TOML text, whatever a table's labels hold."""

import json
from collections.abc import Mapping, Sequence


def toml_value(value: object) -> str:
    """A string, number, list or inline table, on one line."""
    if isinstance(value, Mapping):
        pairs = (f"{toml_value(key)} = {toml_value(item)}" for key, item in value.items())
        return "{ " + ", ".join(pairs) + " }"
    if isinstance(value, Sequence) and not isinstance(value, str):
        return "[" + ", ".join(map(toml_value, value)) + "]"
    # JSON's escapes are TOML's, but for the delete character.
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


def toml_comment(text: str) -> str:
    """The text as a comment on one line."""
    return "# " + "".join(character if character.isprintable() else " " for character in text)
