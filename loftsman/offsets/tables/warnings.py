"""Lines that can be lofted as written, but look like slips in setting out the table."""

from collections.abc import Iterator

from loftsman.offsets.model import Role
from loftsman.offsets.tables.measuring import Run
from loftsman.offsets.tables.roles import NamedLine

_FEWEST_STATIONS = 2


def short_rows(battens: list[NamedLine], runs: list[Run]) -> Iterator[str]:
    """A note for each row that seems to have lost a cell, which shifts all that follow it.

    Good tables leave off empty cells at the ends of rows. So a row is doubted only if it
    leaves a sheer or chine with half a point, or is the only short row in the table.
    """
    is_alone = sum(len(run.left_off) for run in runs) == 1
    for batten in battens:
        is_edge = batten.role in (Role.SHEER, Role.CHINE)
        for noun, run, other in (
            ("height", batten.heights, batten.breadths),
            ("half-breadth", batten.breadths, batten.heights),
        ):
            if run is None:
                continue
            for station, row in run.left_off.items():
                if is_alone or (is_edge and other is not None and station in other.readings):
                    yield (
                        f'Row {row} is short: it gives "{run.label.name}" no {noun} at station '
                        f'"{station}". If a value was left out, all after it are read in the wrong '
                        "columns and the hull is wrong: put it back. If the row is right, write x "
                        "in each empty cell at its end."
                    )
                    break


def swapped_breadths(battens: list[NamedLine]) -> Iterator[str]:
    """A note for a chine that is outboard of the sheer from end to end."""
    sheer = next((batten for batten in battens if batten.role is Role.SHEER), None)
    if sheer is None:
        return
    inboard = sheer.y
    for chine in (batten for batten in battens if batten.role is Role.CHINE):
        beyond = [y - inboard[name] for name, y in chine.y.items() if name in inboard]
        if sum(gap > 0 for gap in beyond) >= _FEWEST_STATIONS and min(beyond) >= 0:
            yield (
                f'"{chine.label.name}" is wider than "{sheer.label.name}" all along, so she is '
                "lofted with tumblehome. If her sides should flare, the labels of their "
                "half-breadths are swapped."
            )
