"""pydantic's findings about a design, put in the words of the design file."""

from collections.abc import Sequence
from difflib import get_close_matches

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from loftsman.design.model import keys

_PHRASES = {
    "model_type": "should be a section, with keys of its own",
    "dict_type": "should be a table of names and values",
    "tuple_type": 'should be a list, such as ["a", "b"]',
    "list_type": 'should be a list, such as ["a", "b"]',
}


def explain(error: ValidationError) -> list[str]:
    """One sentence for each key at fault."""
    findings = error.errors()
    # A misspelt key also leaves the right one missing, which is the same mistake.
    unknown = [finding for finding in findings if finding["type"] == "extra_forbidden"]
    by_key: dict[str, ErrorDetails] = {}
    for finding in unknown or findings:
        # The first is the cause: a list with a bad item is next found to be too short.
        by_key.setdefault(_dotted(finding["loc"]), finding)
    return [_sentence(key, finding) for key, finding in by_key.items()]


def _dotted(location: Sequence[str | int]) -> str:
    return ".".join(step for step in location if isinstance(step, str))


def _sentence(key: str, finding: ErrorDetails) -> str:
    kind = finding["type"]
    if kind == "extra_forbidden":
        return f"unknown key {key}. {nearest_key(key)}"
    if kind == "missing":
        field = dict(keys()).get(key)
        return f"{key} is needed. {field.description or '' if field else ''}".rstrip()
    if kind == "value_error":
        reason = str(finding["ctx"]["error"]).rstrip(".")
        return f"{key}: {reason}."
    if kind in ("too_short", "too_long"):
        bound = "min_length" if kind == "too_short" else "max_length"
        limit = f"{'at least' if kind == 'too_short' else 'at most'} {finding['ctx'][bound]}"
        return f"{key} is {finding['input']!r}, but should list {limit}."
    phrase = _PHRASES.get(kind, finding["msg"].removeprefix("Input "))
    return f"{key} is {finding['input']!r}, but {phrase[0].lower()}{phrase[1:]}."


def nearest_key(key: str) -> str:
    """A sentence that offers what an unknown key may have meant."""
    steps = key.split(".")
    # Only the first two steps are keys: deeper ones may be names that the user chose.
    section, name = ".".join(steps[:-1][:2]), steps[-1]
    known = [(dotted, *dotted.rpartition(".")[::2]) for dotted, _ in keys()]
    beside = {leaf: dotted for dotted, parent, leaf in known if parent == section}
    elsewhere = [dotted for dotted, _, leaf in known if leaf == name.lower()]
    close = [beside[leaf] for leaf in get_close_matches(name.lower(), beside, n=1)]
    if offers := elsewhere or close:
        return f"Did you mean {' or '.join(offers)}?"
    return f"The keys {f'of [{section}]' if section else 'at the top'} are {', '.join(beside)}."
