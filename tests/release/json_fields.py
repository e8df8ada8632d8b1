"""A JSON record's fields, as lines that can be compared with those of a release."""

_TYPES = {
    bool: "boolean",
    int: "number",
    float: "number",
    str: "text",
    list: "list",
    dict: "object",
}


def fields_in(value, path):
    """Such as "build.checks[].name: text". A null has no type, so gives no line."""
    if value is not None:
        yield f"{path}: {_TYPES[type(value)]}"
    if isinstance(value, list):
        for item in value:
            yield from fields_in(item, f"{path}[]")
    elif isinstance(value, dict) and not path.endswith(".figures"):  # which no page names
        for name, item in value.items():
            yield from fields_in(item, f"{path}.{name}")
