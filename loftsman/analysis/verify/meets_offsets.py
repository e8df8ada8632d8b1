"""She meets her offsets: each is on her surface, or is a lone suspect."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.sparse.csgraph import connected_components

from loftsman.analysis.verify.finding import Finding
from loftsman.analysis.verify.hull_samples import HullSamples
from loftsman.analysis.verify.table_points import TablePoints
from loftsman.core.arrays import Floats, Ints
from loftsman.geometry.nearest import nearest_points
from loftsman.offsets.model import Role


@dataclass(frozen=True, eq=False)
class Misfits:
    """For `rows` of the table, the distance from the hull: positive outside her."""

    rows: Ints
    distances: Floats


def misfits_of(table: TablePoints, samples: HullSamples, tolerance: float) -> Misfits:
    """Of every point that belongs on the hull, suspects too."""
    hull, xyz = samples.hull, table.xyz
    sheer = samples.grids[-1][:, -1]
    breadth, height = (np.interp(xyz[:, 0], sheer[:, 0], sheer[:, axis]) for axis in (1, 2))
    # Loose points may go on across the deck, and a table's planes up past its own sheer.
    on_deck = table.having(Role.SKIN) & (xyz[:, 1] < breadth - tolerance)
    planes = table.having(Role.WATERLINE, Role.BUTTOCK, Role.DIAGONAL)
    above = (on_deck | planes & table.having(Role.SHEER).any()) & (xyz[:, 2] > height - tolerance)
    # A keel that is given no thickness is only a line.
    thin = table.having(Role.KEEL) & ~(xyz[:, 1] > 0) & (hull.keel is None)
    rows = np.flatnonzero(~table.optional & ~table.having(Role.DECK) & ~above & ~thin)

    distances = np.empty(len(rows))
    on_edge = np.isnan(xyz[rows]).any(axis=1) | table.having(Role.SHEER)[rows]
    distances[on_edge] = [_from_segments(point, samples.borders) for point in xyz[rows[on_edge]]]
    points = xyz[rows[~on_edge]]
    found = nearest_points(hull.sides, points).distances
    # A point off her sides may be on a flat bottom, or within a transom.
    off = np.abs(found) > tolerance / 4
    closures = [patch for patch in hull.closures if patch.kind != "deck"]
    for kind, inboard in (("bottom", np.inf), ("end", np.inf if _is_loose(table) else tolerance)):
        patches, tried = [p for p in closures if p.kind == kind], off & (points[:, 1] <= inboard)
        if patches and tried.any():
            other = nearest_points(patches, points[tried]).distances
            found[tried] = np.where(np.abs(other) < np.abs(found[tried]), other, found[tried])
    distances[~on_edge] = found
    return Misfits(rows, distances)


def missed_points(table: TablePoints, misfits: Misfits) -> Iterator[Finding]:
    """Each believed point's distance. In a scan, whose strays have no cells to name, few are."""
    believed = ~table.suspect[misfits.rows]
    rows, distances = misfits.rows[believed], np.abs(misfits.distances[believed])
    strays = len(rows) // 100 if _is_loose(table) else 0
    for index in np.argsort(-distances, kind="stable")[strays : strays + 50]:
        row = int(rows[index])
        yield Finding(distances[index], table.name_of(row), np.nan_to_num(table.xyz[[row]]))


def runs_of_suspects(table: TablePoints, excused: frozenset[str]) -> Iterator[Finding]:
    """Each group of suspects that neighbour one another, but for those of the `excused` lines."""
    named = np.array([point.line.name not in excused for point in table.points])
    rows = np.flatnonzero(table.suspect & named)
    touching = np.array([np.isin(rows, _neighbours(table, row)) for row in rows.tolist()], np.bool_)
    count, groups = connected_components(touching.reshape(len(rows), len(rows)), directed=False)
    for group in range(count):
        run = rows[groups == group]
        where = f"from {table.name_of(run[0])} to {table.name_of(run[-1])}"
        yield Finding(len(run), where, np.nan_to_num(table.xyz[run]))


def filled_blanks(table: TablePoints, samples: HullSamples) -> Iterator[Finding]:
    """How far she reaches below a waterline that is left empty, where no keel line is believed."""
    offsets = table.offsets
    levels = [line.level for line in offsets.lines if line.role is Role.WATERLINE]
    clear = np.array([*levels, *offsets.empty_levels], dtype=float)
    places = np.array([station.x for station in offsets.stations])
    inward = 1e-4 * (places.mean() - places)
    bottoms = samples.bottom(places + inward)
    z, has_bottom = table.xyz[:, 2], table.having(Role.RABBET, Role.KEEL) & table.believed
    for number, (x, bottom) in enumerate(zip(places, bottoms, strict=True)):
        here = (table.station == number) & np.isfinite(z)
        given = z[here & ~table.optional & ~table.having(Role.SHEER, Role.RABBET, Role.KEEL)]
        if len(given) and not (here & has_bottom).any() and not np.ptp(table.xyz[here, 0]):
            # A zero is no blank: it may be the edge of a stem.
            level = clear[(clear < given.min()) & ~np.isin(clear, z[here])].max(initial=-np.inf)
            if bottom < level:
                where = f"her bottom {table.place_of(x)}, where a waterline has no offset"
                yield Finding(level - bottom, where, np.array([[x, 0.0, bottom]]))


def _is_loose(table: TablePoints) -> bool:
    return not any(point.cells for point in table.points)


def _neighbours(table: TablePoints, row: int) -> list[int]:
    """The points next to it round its section, and along its line."""
    point, number = table.xyz[row], table.station[row]
    same_line = np.array([other.line == table.points[row].line for other in table.points])
    found = []
    for station in (number - 1, number + 1):
        rows = np.flatnonzero(same_line & (table.station == station))
        if len(rows):
            found.append(rows[np.nansum((table.xyz[rows] - point)[:, 1:] ** 2, axis=1).argmin()])
    rows = np.flatnonzero((table.station == number) & ~table.optional)
    upward = rows[np.argsort(np.nan_to_num(table.xyz[rows, 1:]) @ [0.1, 1.0], kind="stable")]
    for at in np.flatnonzero(upward == row):
        found += upward[max(at - 1, 0) : at + 2].tolist()
    return found


def _from_segments(point: Floats, segments: Floats) -> float:
    """The distance to the nearest of (n, 2, 3) segments, in the axes that the point has."""
    known = np.isfinite(point)
    start, step = segments[:, 0, known], np.diff(segments[..., known], axis=1)[:, 0]
    along = ((point[known] - start) * step).sum(axis=1) / np.maximum((step**2).sum(axis=1), 1e-300)
    feet = start + np.clip(along, 0, 1)[:, None] * step
    return float(np.linalg.norm(feet - point[known], axis=1).min())
