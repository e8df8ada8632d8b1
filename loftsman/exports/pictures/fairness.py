"""A picture to judge fairness by: reflection stripes on her skin, and curvature combs.

The stripes are isophotes, lines of equal angle between the skin and a light (Poeschl, 1984). Both
come from the surface's exact derivatives, so any wobble in them is the hull's.
"""

from pathlib import Path

import contourpy
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from loftsman.core.arrays import Floats, norms, unit_vectors
from loftsman.exports.formats.drawing import printable
from loftsman.geometry.curvature import section_curvatures
from loftsman.geometry.hull import Hull
from loftsman.geometry.patch import Patch

SAMPLES = (240, 70)  # along and round a patch
STRIPES = np.arange(0, 181, 5)  # degrees
SECTIONS, WATERLINES = 6, 3
WIDTH, MARGIN = 14.0, 0.35  # inches
INK, COMB, HOLLOW = "#14181f", "#2a6fb0", "#d9622b"


def draw_fairness(hull: Hull, title: str, path: Path) -> None:
    """Write a PNG. Her bow is to the right."""
    ahead = -1 if hull.bow == "low-x" else 1
    (first, _, foot), (last, half_beam, head) = hull.bounds.tolist()
    shares = np.array([head - foot, half_beam, 1.3 * half_beam, 0.0]) / hull.length * WIDTH + MARGIN
    shares[3] = 2.4
    figure = Figure(figsize=(WIDTH, min(shares.sum(), 2 * WIDTH) + 4 * MARGIN))
    rows = figure.add_gridspec(
        4, SECTIONS, height_ratios=shares, left=0.02, right=0.98, top=0.95, bottom=0.01, wspace=0.05
    )
    side, below, plan = (figure.add_subplot(rows[row, :]) for row in range(3))
    side.set_title(printable(f"{title}: reflections, in profile"), parse_math=False)
    below.set_title("Reflections, from below")
    plan.set_title("Curvature of waterlines, and of sections. A comb is orange where she is hollow")
    for patch in hull.sides:
        _stripe(side, patch, np.array([[ahead, 0], [0, 0], [0, 1]]), np.array([0.5, 0.1, 0.86]))
        _stripe(below, patch, np.array([[ahead, 0], [0, 1], [0, 0]]), np.array([0.5, 0.86, 0.1]))

    low, high = (float(e(np.linspace(0, 1, 101))[:, 2].min()) for e in (hull.rabbet, hull.sheer))
    levels = low + (high - low) * np.linspace(0.3, 0.95, WATERLINES)
    _comb([plan] * WATERLINES, hull, 2, levels, np.array([[ahead, 0], [0, 1], [0, 0]]))
    panels = [figure.add_subplot(rows[3, column]) for column in range(SECTIONS)]
    places = np.linspace(first, last, 2 * SECTIONS + 1)[1::2][::ahead]
    _comb(panels, hull, 0, places, np.array([[0, 0], [1, 0], [0, 1]]))
    for axes in panels:
        axes.set(xlim=(-0.1 * half_beam, 1.4 * half_beam), ylim=(foot - 0.3 * half_beam, head))
    for axes in (side, below, plan):
        axes.set_xlim(np.sort(ahead * hull.bounds[:, 0]) + hull.length * np.array([-0.01, 0.01]))
    for axes in figure.axes:
        axes.set_aspect("equal")
        axes.set_axis_off()
    figure.savefig(path, format="png", dpi=100, metadata={"Software": "Loftsman"})


def _sites(patch: Patch) -> tuple[Floats, Floats]:
    return np.linspace(patch.u_knots[0], patch.u_knots[-1], SAMPLES[0]), np.linspace(
        0, 1, SAMPLES[1]
    )


def _stripe(axes: Axes, patch: Patch, view: Floats, light: Floats) -> None:
    """`view`, (3, 2), takes hull axes to the paper."""
    u, v = _sites(patch)
    seen, normals = patch.grid(u, v) @ view, patch.normal_grid(u, v)
    angles = np.degrees(np.arccos(np.clip(normals @ unit_vectors(light), -1, 1)))
    toward = np.array([0, 1, 0]) if view[2].any() else np.array([0, 0, -1])
    facing = np.ma.masked_where(normals @ toward < -0.02, angles)
    if facing.count() > 3:
        axes.contourf(*seen.T, facing.T, STRIPES, colors=[INK, "#f2f2f2"], antialiased=True)
    for edge in (seen[0], seen[-1], seen[:, 0], seen[:, -1]):
        axes.plot(*edge.T, color=INK, linewidth=0.6)


def _comb(panels: list[Axes], hull: Hull, axis: int, levels: Floats, view: Floats) -> None:
    """Each level's cut in its panel. The teeth are to one scale, with the few longest cut short."""
    cuts = []
    for patch in hull.strakes:
        u, v = _sites(patch)
        contours = contourpy.contour_generator(v, u, patch.grid(u, v)[..., axis])
        for axes, level in zip(panels, levels.tolist(), strict=True):
            for line in contours.lines(level):
                along_v, along_u = np.asarray(line).T
                curvatures = section_curvatures(patch, along_u, along_v, np.eye(3)[axis])
                is_hollow = (curvatures * patch.normals(along_u, along_v)).sum(axis=1) > 0
                cuts.append((axes, patch.at(along_u, along_v), curvatures, is_hollow))
    sizes = np.concatenate([np.zeros(1), *(norms(curvatures) for _, _, curvatures, _ in cuts)])
    usual = max(float(np.quantile(sizes, 0.9)), 0.5 / hull.length)
    for axes, points, curvatures, is_hollow in cuts:
        shortened = curvatures / np.maximum(norms(curvatures) / 2, usual)[:, None]
        tips = (points - 0.14 * hull.bounds[1, 1] * shortened) @ view
        colours = np.where(is_hollow, HOLLOW, COMB).tolist()
        teeth = list(np.stack([points @ view, tips], axis=1))
        axes.add_collection(LineCollection(teeth, colors=colours, linewidths=0.35))
        axes.plot(*tips.T, color=COMB, linewidth=0.5)
        axes.plot(*(points @ view).T, color=INK, linewidth=1.0)
