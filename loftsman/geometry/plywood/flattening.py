"""Lay a patch flat with the least strain.

The flat shape is a spline over the patch's own parameters, fitted so that lengths on it match
the true lengths on the surface. There is no mesh for the strain to depend on, a developable
surface comes out exactly, and any point of the patch has its place on the flat.

The fit is Gauss-Newton with a backtracking line search (Nocedal and Wright, Numerical Optimization,
2006, chapter 10) on the membrane strain, plus a thin plate's bending energy where the surface may
move.
"""

from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np
from contourpy import contour_generator
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.interpolate import BSpline
from scipy.sparse.linalg import spsolve

from loftsman.core.arrays import Floats
from loftsman.core.errors import LoftsmanError
from loftsman.geometry.patch import Patch, Side, gauss_points, greville, subdivide

FEWEST_SPANS = (12, 3)
SEAM_STIFFNESS = 12.0  # against the sheet's own
MOST_STEPS = 200
SETTLED = 2e-3  # the least share of its energy that a step must shed to be worth another
SIDES: tuple[Side, ...] = ("lower", "upper", "low-x", "high-x")


@dataclass(frozen=True, eq=False)
class Flattened:
    """`flat` is the patch laid in the plane z = 0, as seen from inside the boat."""

    surface: Patch
    flat: Patch

    def at(self, u: ArrayLike, v: ArrayLike) -> Floats:
        """The place on the flat of (u[i], v[i]): shape (..., 2)."""
        return self.flat.at(u, v)[..., :2]

    def edge(self, side: Side) -> Floats:
        """Close points along one side. Shape (n, 2)."""
        curve = self.flat.edge(side)
        breaks = np.unique(curve.t)
        return np.asarray(curve(subdivide(breaks, 4 + 300 // len(breaks)))[:, :2])

    def crossing(self, axis: int, level: float) -> list[Floats]:
        """Where a plane square to an axis crosses the surface, on the flat.

        Lines of shape (n, 2).
        """
        u, v = (
            subdivide(b, 2 + count // len(b))
            for b, count in ((self.flat.u_breaks, 300), (self.flat.v_breaks, 40))
        )
        flat, heights = self.flat.grid(u, v), self.surface.grid(u, v)[..., axis]
        lines = map(np.asarray, contour_generator(flat[..., 0], flat[..., 1], heights).lines(level))
        return [line for line in lines if np.ptp(line, axis=0).any()]

    @property
    def outline(self) -> Floats:
        """Shape (n, 2)."""
        lower, upper, start, stop = map(self.edge, SIDES)
        return np.concatenate([lower, stop, upper[::-1], start[::-1]])

    def strains(self, u: Floats, v: Floats) -> Floats:
        """On a grid: the most that the sheet is stretched or crushed in any direction.

        From the singular values of the deformation gradient. Shape (len(u), len(v)).
        """
        frames = _orthonormal_steps(self.surface.grid(u, v, du=1), self.surface.grid(u, v, dv=1))
        flat = np.stack([self.flat.grid(u, v, du=1), self.flat.grid(u, v, dv=1)], axis=-2)
        stretches = np.linalg.svd((frames @ flat)[..., :2], compute_uv=False)
        return np.asarray(np.abs(1 / stretches - 1).max(axis=-1))


def flatten(surface: Patch, seams: Collection[Side] = SIDES) -> Flattened:
    """The flat shape of least strain whose `seams` keep their true length, so that they meet."""
    u_breaks, v_breaks = (
        subdivide(breaks, -(-fewest // (len(breaks) - 1)))
        for breaks, fewest in zip((surface.u_breaks, surface.v_breaks), FEWEST_SPANS, strict=True)
    )
    cubic = surface.refined(u_breaks, v_breaks)
    flat, _ = _minimise_energy(cubic, seams, thickness=None)
    return Flattened(surface, replace(cubic, poles=np.insert(flat, 2, 0.0, axis=-1)))


def relax_sheet(surface: Patch, thickness: float) -> Patch:
    """The shape that a sheet takes when it is fastened to a cubic patch's four edges.

    It settles where the work of bending it and the work of stretching it are least together.
    """
    _, poles = _minimise_energy(surface, SIDES, thickness)
    return replace(surface, poles=poles)


@dataclass(frozen=True, eq=False)
class _StrainOperators:
    """At Gauss points on a patch. `first` and `second` take its poles to pairs of unit steps.

    A pair's dot product is the same on the flat as in space if the sheet is not strained there.
    `bends` take the poles to second derivatives, whose parts along `normals` are curvatures.
    """

    first: sparse.csr_array
    second: sparse.csr_array
    bends: sparse.csr_array
    normals: Floats


def _strain_operators(surface: Patch, seams: Collection[Side]) -> _StrainOperators:
    (u, u_weights), (v, v_weights) = gauss_points(surface.u_breaks), gauss_points(surface.v_breaks)

    def slope(u: ArrayLike, v: ArrayLike, du: int, dv: int) -> sparse.csr_array:
        along, across = (
            sparse.csr_array(BSpline(knots, np.eye(len(knots) - 4), 3)(sites, order))
            for knots, sites, order in ((surface.u_knots, u, du), (surface.v_knots, v, dv))
        )
        return sparse.csr_array(sparse.kron(along, across))

    by_u, by_v = surface.grid(u, v, du=1), surface.grid(u, v, dv=1)
    areas = (np.linalg.norm(np.cross(by_u, by_v), axis=-1) * np.outer(u_weights, v_weights)).ravel()
    frames, shares = (
        _orthonormal_steps(by_u, by_v).reshape(-1, 2, 2),
        np.sqrt(areas / areas.sum())[:, None],
    )
    d_u, d_v, d_uu, d_uv, d_vv = (slope(u, v, *o) for o in ((1, 0), (0, 1), (2, 0), (1, 1), (0, 2)))
    firsts, seconds, bends = [], [], []
    for i, j, times in ((0, 0, 1.0), (1, 1, 1.0), (0, 1, 2**0.5)):
        (a, b), (c, d) = frames[:, i].T[..., None], frames[:, j].T[..., None]
        firsts.append((d_u * a + d_v * b) * (shares * times))
        seconds.append(d_u * c + d_v * d)
        bends.append((d_uu * (a * c) + d_uv * (a * d + b * c) + d_vv * (b * d)) * (shares * times))
    for side in seams:
        lengthwise, at = side in ("lower", "upper"), 0 if side in ("lower", "low-x") else -1
        sites, weights = (u, u_weights) if lengthwise else (v, v_weights)
        speeds = np.linalg.norm(surface.edge(side)(sites, 1), axis=1)[:, None]
        length = float(weights @ speeds[:, 0])
        if length > 1e-6 * np.sqrt(areas.sum()):
            ends = surface.u_knots[[at]], surface.v_knots[[at]]
            along = slope(u, ends[1], 1, 0) if lengthwise else slope(ends[0], v, 0, 1)
            seconds.append(along / np.maximum(speeds, 0.05 * speeds.mean()))
            firsts.append(
                seconds[-1] * (SEAM_STIFFNESS * np.sqrt(speeds * weights[:, None] / length))
            )
    first, second, bend = (sparse.csr_array(sparse.vstack(r)) for r in (firsts, seconds, bends))
    return _StrainOperators(
        first, second, bend, np.tile(surface.normal_grid(u, v).reshape(-1, 3), (3, 1))
    )


def _minimise_energy(
    surface: Patch, seams: Collection[Side], thickness: float | None
) -> tuple[Floats, Floats]:
    """Poles on the flat and in space. With a `thickness`, the surface may move as well."""
    u, v = greville(surface.u_knots), greville(surface.v_knots)
    guess = surface.passing(_unrolled(surface, u, v))
    flat, space = guess.poles[..., :2].reshape(-1, 2), surface.poles.reshape(-1, 3)
    operators, size = _strain_operators(surface, seams), float(np.ptp(flat, axis=0).max())
    first, second = operators.first, operators.second

    inner = (
        np.arange(len(space))
        .reshape(len(u), -1)[1:-1, 1:-1]
        .ravel()[: 0 if thickness is None else None]
    )
    ways = surface.normal_grid(u, v).reshape(-1, 3)[inner]
    pushes = [
        sparse.csr_array((way, (inner, np.arange(len(inner)))), (len(space), len(inner)))
        for way in ways.T
    ]
    # Residuals are twice the strain, and a sheet's stiffness goes as its thickness squared / 12.
    stiffness = 2 * (thickness or 0.0) / np.sqrt(12) * operators.normals
    flexing = sum((operators.bends * stiffness[:, [i]]) @ pushes[i] for i in range(3))
    # Two poles are pinned, or the sheet could slide and turn as a whole.
    pinned = [len(v) // 2, len(flat) + len(v) // 2]
    chord = np.abs(flat[-1 - len(v) // 2] - flat[len(v) // 2])
    pinned.append((1 + int(chord[0] > chord[1])) * len(flat) - 1 - len(v) // 2)

    def residuals(flat: Floats, space: Floats) -> Floats:
        on_flat, in_space = (((first @ p) * (second @ p)).sum(axis=1) for p in (flat, space))
        return np.concatenate(
            [on_flat - in_space, ((operators.bends @ space) * stiffness).sum(axis=1)]
        )

    def jacobian(poles: Floats) -> list[sparse.csr_array]:
        pairs = zip((second @ poles).T, (first @ poles).T, strict=True)
        return [first * b[:, None] + second * a[:, None] for b, a in pairs]

    now = residuals(flat, space)
    for _ in range(MOST_STEPS):
        moving = -sum(part @ push for part, push in zip(jacobian(space), pushes, strict=True))
        system = sparse.block_array(
            [[*jacobian(flat), moving], [None, None, flexing]], format="csr"
        )
        normal = system.T @ system
        held = 1e-13 * normal.diagonal()
        held[pinned] = normal.diagonal().max()
        step = spsolve(
            (normal + sparse.diags_array(held)).tocsc(), -system.T @ now, "MMD_AT_PLUS_A"
        )
        slide = step[: flat.size].reshape(2, -1).T
        push = np.column_stack([part @ step[flat.size :] for part in pushes])
        for share in 0.5 ** np.arange(8):
            then = residuals(flat + share * slide, space + share * push)
            if then @ then < now @ now:
                flat, space = flat + share * slide, space + share * push
                break
        if then @ then > (1 - SETTLED) * (now @ now) or np.abs(step).max() < 1e-7 * size:
            return flat.reshape(len(u), -1, 2), space.reshape(len(u), -1, 3)
        now = then
    raise LoftsmanError("A part of the hull is too far from flat to be laid out.")


def _orthonormal_steps(by_u: Floats, by_v: Floats) -> Floats:
    """Steps in (u, v) that are unit steps on the surface, square to each other: (..., 2, 2)."""
    speed = np.linalg.norm(by_u, axis=-1)
    skew = (by_u * by_v).sum(axis=-1) / speed**2
    across = np.linalg.norm(by_v - skew[..., None] * by_u, axis=-1)
    rows = [[1 / speed, 0 * speed], [-skew / across, 1 / across]]
    return np.asarray(np.moveaxis(np.array(rows), (0, 1), (-2, -1)))


def _unrolled(surface: Patch, u: Floats, v: Floats) -> Floats:
    """A first guess: the middle line laid out by its own turning, and the rest hung from it.

    Shape (len(u), len(v), 3), with z = 0.
    """
    steps = 6
    fine_u, fine_v = subdivide(u, steps), subdivide(v, steps)
    points, middle = surface.grid(fine_u, fine_v), len(fine_v) // 2
    normals = surface.normal_grid(fine_u, fine_v[[middle]])[:, 0]
    chords = np.diff(points[:, middle], axis=0)
    turns = np.arctan2(
        (np.cross(chords[1:], chords[:-1]) * normals[1:-1]).sum(axis=1),
        (chords[1:] * chords[:-1]).sum(axis=1),
    )
    headings = np.exp(1j * np.concatenate([[0], np.cumsum(turns)]))
    line = np.concatenate([[0], np.cumsum(headings * np.linalg.norm(chords, axis=1))])
    tangents = np.gradient(points[:, middle], axis=0)
    tangents /= np.linalg.norm(tangents, axis=1, keepdims=True)
    rungs = np.diff(points, axis=1)
    ahead = (rungs * tangents[:, None]).sum(axis=-1)
    aside = np.sqrt(np.maximum((rungs**2).sum(axis=-1) - ahead**2, 0))
    hung = np.cumsum(np.insert(ahead + 1j * aside, 0, 0, axis=1), axis=1)
    directions = np.exp(1j * np.angle(np.gradient(line)))
    flat = (line[:, None] + directions[:, None] * (hung - hung[:, [middle]]))[::steps, ::steps]
    return np.stack([flat.real, flat.imag, 0 * flat.real], axis=-1)


def tightest_curvatures(surface: Patch, u: Floats, v: Floats) -> Floats:
    """On a grid: one over the radius of the tightest bend, in any direction.

    That is the larger principal curvature. Shape (len(u), len(v)).
    """
    frames = _orthonormal_steps(surface.grid(u, v, du=1), surface.grid(u, v, dv=1))
    normals = surface.normal_grid(u, v)
    orders = [[(2, 0), (1, 1)], [(1, 1), (0, 2)]]
    second = np.array(
        [[(surface.grid(u, v, *o) * normals).sum(axis=-1) for o in row] for row in orders]
    )
    shape = frames @ np.moveaxis(second, (0, 1), (-2, -1)) @ frames.swapaxes(-1, -2)
    return np.asarray(np.abs(np.linalg.eigvalsh(shape)).max(axis=-1))
