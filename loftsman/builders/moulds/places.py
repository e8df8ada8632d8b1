"""Where things stand along the boat."""

from math import ceil, floor

from loftsman.builders.moulds.settings import Places
from loftsman.builders.structure.brief import Brief
from loftsman.core.errors import InputError
from loftsman.geometry.hull import Hull

MOST = 200
WITHOUT_STATIONS = 12  # equal spaces, for a hull that came with no stations


def named_places(hull: Hull, at: Places, spacing: float, key: str) -> list[tuple[str, float]]:
    """Names and x, in order of x. Those that are not stations are numbered from the bow."""
    low, high = hull.bounds[:, 0].tolist()
    if at == "stations":
        if hull.stations:
            return _distinct([(name, x) for name, x in hull.stations if low <= x <= high])
        spacing = hull.length / WITHOUT_STATIONS
    if isinstance(at, str):
        middle = (low + high) / 2
        if hull.length / spacing > MOST:
            raise InputError(f"moulds.spacing would make over {MOST} frames: give a wider one.")
        steps = range(ceil((low - middle) / spacing), floor((high - middle) / spacing) + 1)
        at = tuple(middle + step * spacing for step in steps)
    elif len(at) > MOST:
        raise InputError(f"moulds.{key} has over {MOST} places: give fewer.")
    from_bow = sorted(at, reverse=hull.bow == "high-x")
    return sorted(((str(n), x) for n, x in enumerate(from_bow, start=1)), key=lambda p: p[1])


def _distinct(places: list[tuple[str, float]]) -> list[tuple[str, float]]:
    """With a number after any name that the table uses twice."""
    names = [name for name, _ in places]
    return [
        (f"{name} ({names[: index + 1].count(name)})" if names.count(name) > 1 else name, x)
        for index, (name, x) in enumerate(places)
    ]


def placed(brief: Brief, at: Places, spacing: float, key: str) -> list[tuple[str, float]]:
    """The same, as she is laid out."""
    return named_places(
        brief.hull.bare, at if isinstance(at, str) else tuple(brief.places(at)), spacing, key
    )
