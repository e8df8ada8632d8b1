"""The values of `--over`."""

import re
import tomllib
from collections.abc import Iterable
from contextlib import suppress

import numpy as np

from loftsman.core.errors import InputError
from loftsman.core.units import parse_area, parse_density, parse_length, parse_mass
from loftsman.design.load import parse_override

MOST_CASES = 100_000
_DECIMAL = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d{1,2})?")
_LAST_UNIT = re.compile(r"(?:sq\.? ?)?[^\d\s./][^\s]*$")


def parse_ranges(assignments: Iterable[str]) -> dict[str, list[object]]:
    """Each key's values, from "key=start:stop:count" or "key=a,b,c"."""
    ranges: dict[str, list[object]] = {}
    for assignment in assignments:
        key, _, text = (part.strip() for part in assignment.partition("="))
        if not (key and text):
            raise InputError(f"--over {assignment}: write key=start:stop:count, or key=a,b,c.")
        if key in ranges:
            raise InputError(f"--over {key} is given twice. Give all its values at once.")
        ranges[key] = _steps(key, text) if ":" in text and _is_range(text) else _list(key, text)
    return ranges


def on_one_scale(values: Iterable[object]) -> tuple[list[float], str] | None:
    """Values as numbers of the first one's last unit, and that unit; None if they have none."""
    texts = [str(value).strip() for value in values]
    if all(_DECIMAL.fullmatch(text) for text in texts):
        return [float(text) for text in texts], ""
    if unit := _LAST_UNIT.search(texts[0]):
        for parse in (parse_length, parse_mass, parse_area, parse_density):
            with suppress(InputError):
                return [parse(text) / parse(f"1 {unit[0]}") for text in texts], unit[0]
        bare = [text.removesuffix(unit[0]).strip() for text in texts if text.endswith(unit[0])]
        if len(bare) == len(texts) and all(map(_DECIMAL.fullmatch, bare)):
            return [float(text) for text in bare], unit[0]
    return None


def in_digits(number: float, digits: int) -> str:
    """To so many significant digits, with no exponent, and so 0.55 for 0.5500000000000001."""
    return np.format_float_positional(round(number, 12) + 0.0, digits, fractional=False, trim="-")


def _is_range(text: str) -> bool:
    """One colon is a scale, such as 1:12."""
    return text.count(":") > 1 and "," not in text


def _steps(key: str, text: str) -> list[object]:
    *ends, count = (part.strip() for part in text.split(":"))
    if (
        len(ends) != 2
        or not re.fullmatch(r"[0-9]{1,9}", count)
        or not 2 <= int(count) <= MOST_CASES
    ):
        raise InputError(
            f"--over {key}={text}: write start:stop:count, with a count of 2 to {MOST_CASES}."
        )
    scale = on_one_scale(ends)
    if scale is None:
        raise InputError(
            f"--over {key}={text}: there are no steps from {ends[0]} to {ends[1]}. Give two "
            "numbers, or two quantities of one kind, or list the values as a,b,c."
        )
    (start, stop), unit = scale
    numbers = [in_digits(step, 10) for step in np.linspace(start, stop, int(count)).tolist()]
    return [f"{n} {unit}" if unit else parse_override(f"{key}={n}")[1] for n in numbers]


def _list(key: str, text: str) -> list[object]:
    if text.startswith(("[", "{", '"', "'")):  # whose own commas must not part them
        with suppress(tomllib.TOMLDecodeError):
            return list(tomllib.loads(f"values = [{text}]")["values"])
    words = [word.strip() for word in text.split(",")]
    if not all(words):
        raise InputError(f"--over {key}={text}: a value is missing beside a comma.")
    return [parse_override(f"{key}={word}")[1] for word in words]
