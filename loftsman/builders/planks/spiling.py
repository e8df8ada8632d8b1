"""Spile a plank: lay it flat so that it will go on with no edge-set.

This is development by triangulation: the plank is a strip of triangles, each laid out from its true
sides by the law of cosines.
"""

from dataclasses import dataclass

import numpy as np
import shapely
from shapely import Polygon

from loftsman.builders.common.marking import polygons
from loftsman.builders.common.squaring import square_up
from loftsman.builders.planks.lining import Belt, index_runs
from loftsman.core.arrays import Floats, Ints
from loftsman.geometry.patch import Patch

ACROSS = np.linspace(0, 1, 7)


@dataclass(frozen=True, eq=False)
class Spiled:
    """One length of plank. `rows` index its belt's samples.

    `true` is (rows, across, 3) on the skin, from its lower edge up. `flat` is (rows, 2, 2):
    its lower and upper edges on the board.
    """

    rows: Ints
    true: Floats
    flat: Floats

    @property
    def shape(self) -> Polygon:
        ring = np.concatenate([self.flat[:, 0], self.flat[::-1, 1]])
        return max(polygons(shapely.make_valid(Polygon(ring))), key=lambda piece: piece.area)

    def length(self, edge: int, rows: Ints) -> float:
        """The flat length of an edge (0 is the lower), between neighbours among some rows."""
        steps = np.linalg.norm(np.diff(self.flat[:, edge], axis=0), axis=1)
        within = np.isin(self.rows, rows)
        return float(steps[within[1:] & within[:-1]].sum())


def spile(belt: Belt, strake: int, lap: float = 0.0) -> list[Spiled]:
    """A strake, counted from the top of its belt, with its lower edge carried down by `lap`."""
    whole = belt.girths[:, 0]
    lower, upper = belt.v_at(belt.seams[strake + 1] + lap), belt.v_at(belt.seams[strake])
    planks = []
    for rows in index_runs(belt.seams[strake] <= whole + 1e-9 * whole.max()):
        u = belt.u[rows]
        feet, heads = np.column_stack([u, lower[rows]]), np.column_stack([u, upper[rows]])
        true = _between(belt.patch, feet, heads)
        slants = _lengths(_between(belt.patch, feet[1:], heads[:-1]))
        edges = [np.linalg.norm(np.diff(true[:, i], axis=0), axis=1) for i in (0, -1)]
        # Lengths across are taken round the skin, so a plank on the bilge is wide enough.
        flat = _unfolded(_lengths(true), slants, edges[0], edges[1])
        if Polygon(np.concatenate([flat[:, 0], flat[::-1, 1]])).area > 1e-7 * whole.max() ** 2:
            planks.append(Spiled(rows, true, square_up(flat.reshape(-1, 2))(flat)))
    return planks


def _between(patch: Patch, starts: Floats, stops: Floats) -> Floats:
    """Lines across the patch between parameters (n, 2): shape (n, across, 3)."""
    uv = starts[:, None] + ACROSS[:, None] * (stops - starts)[:, None]
    return patch.at(uv[..., 0], uv[..., 1])


def _lengths(lines: Floats) -> Floats:
    """Of polylines (n, points, 3): shape (n,)."""
    return np.asarray(np.linalg.norm(np.diff(lines, axis=1), axis=-1).sum(axis=1))


def _unfolded(rungs: Floats, slants: Floats, lower: Floats, upper: Floats) -> Floats:
    """A ladder of triangles with these sides. A slant runs from each head to the next foot.

    There are n `rungs` and n - 1 of the rest. Returns each rung's two ends: shape (n, 2, 2).
    """

    def angle(first: Floats, second: Floats, opposite: Floats) -> Floats:
        cosines = (first**2 + second**2 - opposite**2) / np.maximum(2 * first * second, 1e-300)
        return np.asarray(np.arccos(np.clip(cosines, -1, 1)))

    # The lower edge turns at each foot by what the three triangles there lack of a straight line.
    ahead = angle(lower, rungs[:-1], slants)
    behind = angle(lower, slants, rungs[:-1]) + angle(slants, rungs[1:], upper)
    headings = np.concatenate([[0], np.cumsum(np.pi - behind[:-1] - ahead[1:])])
    feet = np.concatenate([[0], np.cumsum(lower * np.exp(1j * headings))])
    leanings = np.append(headings + ahead, headings[-1] + np.pi - behind[-1])
    points = np.column_stack([feet, feet + rungs * np.exp(1j * leanings)])
    return np.stack([points.real, points.imag], axis=-1)
