"""What each end of a table is: a stem, a transom, or only her last mould."""

from dataclasses import dataclass, replace
from math import tan
from typing import Literal

import numpy as np

from loftsman.core.arrays import Floats, Ints
from loftsman.core.errors import InputError
from loftsman.geometry.closing import EndFace
from loftsman.geometry.reading.nodes import run_to_centreline
from loftsman.geometry.reading.table import BOW, STERN, NormalisedTable
from loftsman.offsets.model import Line, Offsets, Point, Role, Station

NAMES = ("bow", "stern")
SCAN_BANDS = 14  # heights at each of which a scan's last slice gives one point of her outline
# Of her length. Moulds stop about one station short, and a transom's sides would run on further.
LONGEST_MISSING_END = 0.15


@dataclass(frozen=True, eq=False)
class End:
    """`column` holds the rows of its station. Lines meet a stem or post at its half `siding`.

    An end that is not a stem is closed by its `face`. It is "not given" if her lines are closing
    in there, and nothing says that she has a transom.
    """

    kind: Literal["stem", "transom", "not given"]
    column: Ints
    face: EndFace | None
    siding: float


def with_stems(table: NormalisedTable) -> Offsets:
    """The table's offsets, with a station added at each end that the design says to run out."""
    offsets = table.offsets
    stations = list(offsets.stations)
    sheer = next((a for a in table.lines if a.role is Role.SHEER), Line("Sheer", Role.SHEER))
    for end, (kind, place) in enumerate(offsets.ends.asked):
        if kind != "stem" or (place is None and _is_stem(table, end, _column(table, end))):
            continue
        last, outward = float(table.stations[-end]), 1 if end else -1
        key, name = ("offsets.post_at", "Post") if end else ("offsets.stem_at", "Stem")
        run = _sheer_run_out(table, end)
        if place is not None:
            run = outward * ((place - table.shift[0]) / table.scale[0] - last)
        if not 0 < run < 1:
            why = "do not close in beyond" if place is None else "must end a little way beyond"
            raise InputError(
                f"{offsets.source}: her lines {why} station {table.station_name(last)}. "
                f"Give the position of the head of her {name.lower()} as {key}."
            )
        x = float(table.to_table([last + outward * run, 0, 0])[0])
        stations.append(Station(name, x, (Point(sheer, x, 0.0, None),)))
    if len(stations) == len(offsets.stations):
        return offsets
    return replace(offsets, stations=tuple(sorted(stations, key=lambda station: station.x)))


def read_ends(table: NormalisedTable) -> tuple[NormalisedTable, tuple[End, End]]:
    """The ends, and the table with its end columns swung to any rake that they are given."""
    ends = []
    for end in (BOW, STERN):
        column = _column(table, end)
        face = _face(table, end, column) if len(column) else None
        if face is not None and np.ptp(table.xyz[column, 0]) == 0:
            swung = table.xyz[column].copy()
            swung[:, 0] = face.x(_filled(table, column))
            table = _without_overrun(table.moved(column, swung), end, column, face)
        if _is_stem(table, end, column):
            ends.append(End("stem", column, None, _siding(table, end)))
        elif _is_transom(table, end, column):
            ends.append(End("transom", column, face, _siding(table, end)))
        else:
            ends.append(End("not given", column, face, _siding(table, end)))
    return table, (ends[0], ends[1])


def _column(table: NormalisedTable, end: int) -> Ints:
    """The points of an end station; of a scan's last slice, only its outline."""
    column = np.flatnonzero((table.station == table.end_station(end)) & ~table.absent)
    if not table.is_scan:
        return column
    x, _, z = table.xyz[column].T
    bands = np.rint((z - z.min()) / max(np.ptp(z), 1e-30) * SCAN_BANDS)
    order = np.lexsort((-x if end else x, bands))
    return column[order[np.unique(bands[order], return_index=True)[1]]]


def _filled(table: NormalisedTable, column: Ints) -> Floats:
    """A column's points, with what each lacks borrowed from its nearest fellow on the line."""
    filled = table.xyz[column].copy()
    for row, axis in np.argwhere(np.isnan(filled)):
        is_fellow = (table.line == table.line[column[row]]) & ~np.isnan(table.xyz[:, axis])
        fellows = table.xyz[is_fellow & ~table.absent]
        nearness = np.abs(fellows[:, 0] - filled[row, 0])
        filled[row, axis] = fellows[nearness.argmin(), axis] if len(fellows) else 0.0
    return filled


def _face(table: NormalisedTable, end: int, column: Ints) -> EndFace:
    """The surface that an end column lies on, from its own positions or else its rake."""
    x, y, z = _filled(table, column).T
    ends, outward = table.offsets.ends, 1.0 if end else -1.0
    if np.ptp(x) > 0:
        plane, miss = _least_squares(np.column_stack([z**0, z]), x)
        curved, curved_miss = _least_squares(np.column_stack([z**0, z, y**2]), x)
        # She is bent only if that explains most of a miss that rounding does not.
        is_bent = len(x) > 3 and curved[2] * outward < 0 and curved_miss < miss / 3
        return EndFace(*(curved if is_bent and miss > max(table.step, 2e-4) else plane).tolist())
    rake = outward * tan((ends.transom_rake if end else ends.stem_rake) or 0.0)
    radius = ends.transom_radius if end else None
    curve = -abs(table.scale[0]) / (2 * radius) if radius else 0.0
    head = z.argmax()
    return EndFace(float(x[head] - rake * z[head] - curve * y[head] ** 2), rake, float(curve))


def _least_squares(terms: Floats, values: Floats) -> tuple[Floats, float]:
    weights = np.asarray(np.linalg.lstsq(terms, values, rcond=None)[0], float)
    return weights, float(np.abs(terms @ weights - values).max())


def _without_overrun(
    table: NormalisedTable, end: int, column: Ints, face: EndFace
) -> NormalisedTable:
    """Refuse a rake that swings an edge's end back past its own offsets, unless they are on it."""
    outward, key = (1, "transom_rake") if end else (-1, "stem_rake")
    edges = table.having(Role.SHEER, Role.CHINE, Role.RABBET) & np.isfinite(table.xyz[:, 2])
    for last in column[edges[column]] if face.rake else ():
        rows = np.flatnonzero(edges & (table.line == table.line[last]))
        rows = rows[(outward * (table.xyz[rows, 0] - table.xyz[last, 0]) > 0) & (rows != last)]
        beyond = outward * (table.xyz[rows, 0] - face.x(np.nan_to_num(table.xyz[rows])))
        if (beyond > 3 * table.tolerance).any():
            rake = np.degrees(getattr(table.offsets.ends, key))
            raise InputError(
                f"offsets.{key}: {rake:g}° swings the end of {table.points[last].line.name!r} "
                f"past station {table.station_name(table.xyz[rows[beyond.argmax()], 0])}. "
                "Give degrees from the vertical, and check the units of offsets and positions."
            )
    return table


def _is_stem(table: NormalisedTable, end: int, column: Ints) -> bool:
    breadths = table.xyz[column, 1]
    if np.isfinite(breadths).any() or not len(column):
        return bool(np.nanmax(breadths, initial=0.0) <= table.narrow)
    # A column of heights alone is a stem if her sides would be narrow there, give or take.
    x, widths = _widths(table, end)
    return len(x) > 1 and bool(
        np.polyval(np.polyfit(x[-2:], widths[-2:], 1), end) <= 4 * table.narrow
    )


def _is_transom(table: NormalisedTable, end: int, column: Ints) -> bool:
    ends = table.offsets.ends
    shape = (ends.transom_rake, ends.transom_radius) if end else (ends.stem_rake,)
    is_shaped = any(each is not None for each in shape) or np.ptp(table.xyz[column, 0]) > 0
    is_named = "trans" in table.station_name(end).lower() or ends.asked[end][0] == "transom"
    return bool(
        is_shaped or is_named or _sheer_run_out(table, end) > LONGEST_MISSING_END * (2 - end)
    )


def _widths(table: NormalisedTable, end: int) -> tuple[Floats, Floats]:
    """The x and greatest half-breadth of each station that has one, toward an end."""
    sided = table.whole | (table.having(Role.SHEER) & np.isfinite(table.xyz[:, 1]))
    numbers = np.unique(table.station[sided])[:: 1 if end else -1]
    widths = [table.xyz[sided & (table.station == number), 1].max() for number in numbers]
    return table.stations[numbers], np.array(widths)


def _sheer_run_out(table: NormalisedTable, end: int) -> float:
    """How far beyond the end station her sides would meet."""
    x, widths = _widths(table, end)
    if len(x) < 2:
        return np.inf
    straight, turning = run_to_centreline(x if end else -x, widths, 0.0)
    return float((straight if np.isinf(turning) else turning) - abs(end - x[-1]))


def _siding(table: NormalisedTable, end: int) -> float:
    """The least of the nearest rabbet's and those in the end column, if it is narrow."""
    rabbet = table.xyz[table.having(Role.RABBET), 1][:: -1 if end else 1]
    column = table.xyz[(table.station == table.end_station(end)) & ~table.written(Role.KEEL), 1]
    breadths = np.append(rabbet[np.isfinite(rabbet)][:1], column[column > 0])
    least = float(breadths.min(initial=np.inf))
    is_sharp = not np.isfinite(rabbet).any() and (column == 0).any()
    return least if least <= table.narrow and not is_sharp else 0.0
