"""Loft a boat of the fleet from her table, and measure the loft against her true surface."""

import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.spatial import cKDTree
from trimesh.triangles import closest_point

import loftsman
from fleet.hulls import draw_boat
from fleet.tables import tabulate
from loftsman.geometry.patch import subdivide

STATION_COUNTS = (5, 7, 9, 9, 11, 11, 11, 13, 13, 17, 21, 21, 40)
MIDDLE, ENDS = 0.003, 0.015  # of her length: how near the loft must come


@dataclass(frozen=True)
class Score:
    """`middle` and `ends` are the greatest distances between the surfaces, over her length.

    The middle is from the second station to the last but one. `told` is whether Loftsman failed a
    check, or said that she is guessed, wherever she is out.
    """

    seed: int
    kind: str
    layout: str
    stations: int
    middle: float = np.inf
    ends: float = np.inf
    suspects: int = 0
    failed: tuple = ()
    told: bool = True
    refusal: str = ""

    @property
    def is_right(self):
        return self.middle <= MIDDLE and self.ends <= ENDS


def commission(seed):
    """The true boat of this number, and her table."""
    rng = np.random.default_rng(seed)
    count = int(rng.choice(STATION_COUNTS))
    boat = draw_boat(rng, count)
    return boat, tabulate(boat, rng, count)


def lofted(typed):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "table.csv").write_text(typed.text)
        return loftsman.make(offsets={"file": Path(folder, "table.csv"), **typed.keys})


def score(seed):
    truth, typed = commission(seed)
    about = (seed, truth.kind, typed.layout, len(typed.stations))
    try:
        boat = lofted(typed)
    except loftsman.LoftsmanError as error:
        return Score(*about, refusal=str(error))
    points, distances = errors(truth, typed, boat.hull)
    inner = (points[:, 0] >= typed.stations[1]) & (points[:, 0] <= typed.stations[-2])
    middle, ends = (float(distances[zone].max()) / truth.length for zone in (inner, ~inner))
    failed = tuple(check.name for check in boat.checks if not check.passed)
    out = distances > truth.length * np.where(inner, MIDDLE, ENDS)
    told = bool(failed) or _is_owned_up_to(boat, _as_tabled(points[out], truth, typed))
    return Score(*about, middle, ends, len(boat.loft.suspects), failed, told)


def errors(truth, typed, hull):
    """Points on both surfaces, in the true boat's axes, and how far each is from the other."""
    ours = [
        _as_tabled(
            patch.grid(_sites(patch.u_breaks, 200), _sites(patch.v_breaks, 40)), truth, typed
        )
        for patch in hull.patches
        if patch.kind != "deck"
    ]
    theirs = [grid for grid in truth.surfaces() if len(grid) > 1]
    theirs = [grid[:: 1 + len(grid) // 200, :: 1 + len(grid[0]) // 100] for grid in theirs]
    samples = [np.concatenate([g[::2].reshape(-1, 3) for g in grids]) for grids in (ours, theirs)]
    distances = [_distances(samples[0], theirs), _distances(samples[1], ours)]
    return np.concatenate(samples), np.concatenate(distances)


def _is_owned_up_to(boat, points):
    """Whether each lies between two stations where she is said to be guessed."""
    x = np.clip(points[:, 0], boat.hull.stations[0][1], boat.hull.stations[-1][1])
    inside = [(x >= guess.start - 1e-9) & (x <= guess.stop + 1e-9) for guess in boat.loft.guesses]
    return bool(np.any([np.zeros(len(x), bool), *inside], axis=0).all())


def _as_tabled(points, truth, typed):
    """From the true boat's axes to the table's, or back."""
    return points * [-1, 1, 1] + [truth.length, 0, 0] if typed.turned else points


def _sites(breaks, count):
    return np.union1d(subdivide(breaks, 2), np.linspace(breaks[0], breaks[-1], count))


def _distances(points, grids):
    """To the nearest of the triangles whose centres are nearest."""
    quads = [(g[:-1, :-1], g[1:, :-1], g[1:, 1:], g[:-1, 1:]) for g in grids]
    halves = [np.stack(half, axis=-2) for a, b, c, d in quads for half in ((a, b, c), (a, c, d))]
    triangles = np.concatenate([half.reshape(-1, 3, 3) for half in halves])
    sides = triangles[:, 1:] - triangles[:, :1]
    areas = np.linalg.norm(np.cross(sides[:, 0], sides[:, 1]), axis=1)
    triangles = triangles[areas > 1e-6 * np.median(areas[areas > 0])]
    _, near = cKDTree(triangles.mean(axis=1)).query(points, 4)
    repeated = np.repeat(points, 4, axis=0)
    found = closest_point(triangles[near.ravel()], repeated)
    return np.nanmin(np.linalg.norm(found - repeated, axis=1).reshape(-1, 4), axis=1)
