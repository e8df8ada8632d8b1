"""Where the table is silent, and how far out she may be there."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from loftsman.core.arrays import Floats, as_complex
from loftsman.geometry.lofting.curves import SAME, Edge, projection_for
from loftsman.geometry.lofting.edges import Edges
from loftsman.geometry.lofting.height_field import HeightField
from loftsman.geometry.lofting.profile_corners import LEAST_TURN
from loftsman.geometry.lofting.skin import Skin
from loftsman.geometry.reading.model import Reading
from loftsman.geometry.reading.nodes import Node, points_of

DEVIATIONS = 2.5  # standard deviations: "may be out by" is meant to hold nineteen times in twenty
WORTH_TELLING = 1.5  # tolerances
UNEVEN = 0.15  # of a chord, for each radian by which the turns at its two ends differ
MOST = 0.7  # of the worst that could be
GRID = (120, 12)  # along and round each strake


@dataclass(frozen=True)
class Guess:
    """Between two neighbouring stations, at `start` and `stop`, she may be out by `size`.

    That is so from the height `low` up to `high`. `where` names the stations. All are at the
    table's size.
    """

    where: str
    start: float
    stop: float
    low: float
    high: float
    size: float


def find_guesses(reading: Reading, edges: Edges, skin: Skin) -> tuple[Guess, ...]:
    table = reading.table
    doubts = [
        *_in_the_skin(skin),
        *_on_the_profile(reading, edges.profile),
        *_on_the_keel(reading, edges.profile),
        *_on_the_edges(reading),
    ]
    points = np.concatenate([np.zeros((0, 3)), *(points for points, _ in doubts)])
    sizes = np.concatenate([np.zeros(0), *(sizes for _, sizes in doubts)])
    bays = np.searchsorted(table.stations[1:-1], points[:, 0])
    told = sizes > WORTH_TELLING * table.tolerance
    guesses = []
    for bay in np.unique(bays[told]).tolist():
        own, ends = told & (bays == bay), table.stations[bay : bay + 2]
        box = table.to_table(
            [[ends[0], 0, points[own, 2].min()], [ends[1], 0, points[own, 2].max()]]
        )
        (start, stop), (low, high) = np.sort(box[:, 0]).tolist(), box[:, 2].tolist()
        names = [table.station_name(x) for x in ends[:: int(np.sign(table.scale[0]))]]
        size = float(sizes[own].max() * abs(table.scale[0]))
        guesses.append(Guess(" and ".join(names), start, stop, low, high, size))
    return tuple(sorted(guesses, key=lambda guess: guess.start))


def _in_the_skin(skin: Skin) -> Iterator[tuple[Floats, Floats]]:
    """Points, (n, 3), and the doubt at each: from the variance of each sheet, given its offsets."""
    for panel in (*skin.strakes, skin.keel):
        if panel is not None and isinstance(panel.field, HeightField):
            u, v = np.linspace(*panel.span, GRID[0]), np.linspace(0, 1, GRID[1])
            points = panel.grid(u, v).reshape(-1, 3)
            yield points, DEVIATIONS * panel.field.deviation(points)


def _on_the_profile(reading: Reading, profile: Edge) -> Iterator[tuple[Floats, Floats]]:
    """Likewise from each point of her profile that a station gives, to the next."""
    projection = projection_for(reading.table)
    feet = {section.foot.x for section in reading.sections if section.foot is not None}
    given = [n for n in reading.profile.nodes if n.source is not None or n.x in feet]
    given = [node for node in given if np.isfinite(node.z)]
    ends = [Node(*profile.end(end).tolist()) for end in (0, 1)]
    nodes = sorted(
        [*given, *ends], key=lambda n: (round(projection.place(n.point), 6), not n.corner)
    )
    places = projection(points_of(nodes))[0]
    nodes = [
        n for n, step in zip(nodes, np.diff(places, prepend=-1), strict=True) if step > 1e3 * SAME
    ]
    corners, places = as_complex(points_of(nodes)[:, ::2]), projection(points_of(nodes))[0]
    chords = np.diff(corners)
    # Above a stemhead or transom nothing bounds her but the plumb.
    headings = np.concatenate([[-1j], chords, [1j]])
    turns = np.angle(headings[1:] / headings[:-1])
    for end in (0, 1):
        turns[-end] *= reading.ends[end].face is None
    turns[[node.corner and node.source is not None for node in nodes]] = 0.0
    spreads = DEVIATIONS * np.array([node.spread for node in nodes])
    sizes = np.array([_open_by(complex(c), *turns[gap : gap + 2]) for gap, c in enumerate(chords)])
    sizes = np.max([sizes, spreads[1:], spreads[:-1]], axis=0)
    # A batten that is out in one gap is somewhat out in the next.
    sizes = np.maximum(sizes, UNEVEN * np.convolve(sizes, [1, 0, 1])[1:-1])
    points, along = profile.points, projection(profile.points)[0]
    for gap, size in enumerate(sizes):
        between = points[(along > places[gap] + SAME) & (along < places[gap + 1] - SAME)]
        yield between, np.full(len(between), size)


def _on_the_keel(reading: Reading, profile: Edge) -> Iterator[tuple[Floats, Floats]]:
    table = reading.table
    for node in reading.keel[:1]:  # its toe runs out somewhere before the next station
        foot = profile.at([node.x])
        ahead = table.stations[table.stations < node.x][-1:]
        if len(ahead):
            toe = np.array([[(node.x + ahead[0]) / 2, 0, z] for z in (node.z, foot[0, 2])])
            yield toe, np.full(2, (foot[0, 2] - node.z) / 2)
    if reading.keel and table.offsets.ends.sternpost_rake is None:  # and so does its heel
        heel = reading.keel[-1]
        top, beyond = profile.at(heel.x)[2], table.stations[table.stations > heel.x + SAME][:1]
        if len(beyond) and np.isfinite(heel.z):
            post = np.array([[(heel.x + beyond[0]) / 2, 0, z] for z in (heel.z, top)])
            yield post, np.full(2, min(beyond[0] - heel.x, top - heel.z) / 2)


def _on_the_edges(reading: Reading) -> Iterator[tuple[Floats, Floats]]:
    """Likewise along her sheer, chines and keel, in plan and in profile."""
    for line in (reading.profile.sheer, reading.keel, *(seam.corners for seam in reading.seams)):
        nodes = [node for node in line if np.isfinite(node.z)]
        points, spreads = np.nan_to_num(points_of(nodes)), np.array([n.spread for n in nodes])
        sizes = DEVIATIONS * np.maximum(spreads[1:], spreads[:-1])
        for axis in (1, 2) if len(nodes) > 2 else ():
            chords = np.diff(as_complex(points[:, [0, axis]]))
            turns = np.angle(chords[1:] * chords[:-1].conj())
            if len(turns) == 1:  # nothing shows how it is shared between the two chords
                sizes = np.maximum(sizes, np.abs(chords * turns) * UNEVEN)
                continue
            uneven = np.abs(chords[1:-1]) * np.abs(np.diff(turns)) * UNEVEN
            sizes = np.maximum(sizes, np.pad(uneven, 1, mode="edge"))
        yield (points[1:] + points[:-1]) / 2, sizes


def _open_by(chord: complex, before: float, after: float) -> float:
    """How far a curve may be out over one chord, given the turns at its two ends."""
    least, most = sorted((before, after))
    if most < LEAST_TURN or -LEAST_TURN <= least <= 0:
        return UNEVEN * abs(chord) * (min(most, LEAST_TURN) - max(least, -LEAST_TURN))
    if least < 0:  # a heel and a tuck, which may be anywhere between
        return MOST * abs(chord.real)
    # Most of the height of the triangle that a convex curve must lie in.
    first, second = np.tan(np.minimum([before, after], 1.5))
    return float(MOST * abs(chord) * first * second / (first + second))
