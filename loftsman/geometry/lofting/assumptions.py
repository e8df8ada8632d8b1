"""Tell the user what the loft supplied that the table did not."""

from collections.abc import Sequence

import numpy as np

from loftsman.core.arrays import Ints
from loftsman.core.units import Units
from loftsman.geometry.hull import Hull
from loftsman.geometry.lofting.edges import Edges
from loftsman.geometry.lofting.guesses import WORTH_TELLING, Guess
from loftsman.geometry.nearest import nearest_points
from loftsman.geometry.reading.model import Reading
from loftsman.geometry.reading.table import BOW, STERN, NormalisedTable
from loftsman.offsets.model import Role

MOST_NAMED = 3


def assumptions(reading: Reading, edges: Edges, guesses: Sequence[Guess]) -> list[str]:
    table = reading.table
    notes = [*reading.notes, *_ends(reading), *_edges(reading, edges)]
    if guesses:
        largest = sorted(guesses, key=lambda guess: -guess.size)[:MOST_NAMED]
        units = Units(imperial=not table.offsets.notation.is_metric, model=True)
        places = [f"{units.length(guess.size)} between stations {guess.where}" for guess in largest]
        if others := [guess.where for guess in guesses if guess not in largest]:
            places.append(f"and by less between {', '.join(others)}")
        notes.append(
            f"The table leaves some of her to be guessed. She may be out by {'; '.join(places)}. "
            "The lines plan shades these. More offsets there would settle them."
        )
    if table.offsets.planking:
        thickness = table.offsets.notation.format(table.offsets.planking)
        notes.append(f"The hull is grown outward by its planking, {thickness} (offsets.to).")
    return notes


def question(reading: Reading, hull: Hull, rival: Reading, other: Hull) -> str | None:
    """To be asked where two readings do about as well, if their hulls differ."""
    table, shares = reading.table, np.linspace(0.02, 0.98, 25)
    points = np.concatenate(
        [
            side.grid(np.interp(shares, [0, 1], side.u_knots[[0, -1]]), shares).reshape(-1, 3)
            for side in other.sides
        ]
    )
    gaps = np.abs(nearest_points(hull.patches, points).distances)
    if gaps.max() < WORTH_TELLING * table.tolerance * abs(table.scale[0]):
        return None
    length = Units(imperial=not table.offsets.notation.is_metric, model=True).length(gaps.max())
    near = min(table.offsets.stations, key=lambda s: abs(s.x - points[gaps.argmax(), 0])).name
    corners = [len(each.seams) + bool(each.keel) for each in (reading, rival)]
    taken, passed = ("without", "with") if corners[0] < corners[1] else ("with", "without")
    return (
        f"CHECK: has she a corner that the table does not name? She is lofted {taken} one, but the "
        f"offsets fit about as well {passed} it, and the two differ by {length} near station "
        f"{near}. If she has, give its line and name it in offsets.chines; if not, set "
        "offsets.chines = []."
    )


def _ends(reading: Reading) -> list[str]:
    table, notes = reading.table, []
    ends = table.offsets.ends
    for number, name, key, rake in (
        (BOW, "bow", "stem_rake", ends.stem_rake),
        (STERN, "stern", "transom_rake", ends.transom_rake),
    ):
        end, station = reading.ends[number], table.station_name(number)
        traced = len({table.points[row].x for row in end.column}) > 1
        if end.kind == "not given":
            stem = "post" if number else "stem"
            notes.append(
                f"The table ends at station {station} with the {name} still open, so it is "
                f"closed there with an upright face. If that is only her last mould, set "
                f'offsets.{name}_end = "{stem}" to run her lines out; if not, "transom".'
            )
        elif end.face is not None and rake is None and not traced:
            notes.append(
                f"The table ends at station {station} with the {name} still open, so it is "
                f"closed there with an upright face (offsets.{key})."
            )
        elif rake and (traced or (end.face is None and len(end.column) < 2)):
            why = "gives its own positions" if traced else "has no foot to swing"
            notes.append(f"offsets.{key} is not used, as station {station} {why}.")
        heights = end.column[np.isfinite(table.xyz[end.column, 2])]
        if end.face is None and ends.asked[number] == ("stem", None) and not len(heights):
            notes.append(
                f"Her lines are run out to end at {table.position(number)} "
                f"(offsets.{'post' if number else 'stem'}_at)."
            )
        elif end.face is None and len(heights) and _is_one_point(table, heights):
            notes.append(
                f"Station {station} gives the {name} only at the sheer, so its profile is faired "
                "from there into her bottom. To shape it, give that station lower points too."
            )
    return notes


def _is_one_point(table: NormalisedTable, rows: Ints) -> bool:
    heights = table.xyz[rows[~table.written(Role.DECK)[rows]], 2]
    return not len(heights) or bool(np.ptp(heights) <= table.tolerance)


def _edges(reading: Reading, edges: Edges) -> list[str]:
    table, notes = reading.table, []
    _, y, z = table.xyz[table.having(Role.SHEER)].T
    if not np.isfinite(z).any():
        notes.append("The table has no sheer, so the deck is laid across the top of its sections.")
    elif not (y > table.narrow).any():
        notes.append("The table has no sheer breadths, so each section is carried up to the sheer.")
    heights = table.having(Role.SHEER) & np.isfinite(table.xyz[:, 2])
    for end in (BOW, STERN):
        column = reading.ends[end].column
        if (
            heights.any()
            and table.having(Role.SHEER)[column].any()
            and not heights[column].any()
            and table.offsets.ends.asked[end][0] != "stem"
        ):
            notes.append(
                f"The sheer has no height at station {table.station_name(end)}, so its curve is "
                "carried on. See that no cell of that row was left out."
            )
    if not table.having(Role.RABBET).any():
        flat = edges.lines[0].points[:, 1].max() > table.narrow
        notes.append(
            "The table has no keel line, so the bottom is closed flat below its lowest offsets."
            if flat
            else "The table has no keel line, so its lines are carried on to the centreline."
        )
    return notes
