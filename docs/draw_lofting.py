"""Draw the figures of lofting.md. Run it from the project's folder."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from PIL import Image

import loftsman
from loftsman.analysis.verify.envelope import excess
from loftsman.analysis.verify.hull_samples import HullSamples
from loftsman.exports.pictures.fairness import draw_fairness

DOCS, BLUE, RED, SAND = Path("docs"), "#2a6fb0", "#d81e1e", "#f6e3a1"


def case(name):
    return loftsman.load(f"tests/cases/{name}.toml")


def height_field(axes):
    section = HullSamples(case("forefoot-blamed").hull).section(4.0)
    up, out = np.array([[1, 1], [1, -1]]) / np.sqrt(2)
    behind = (section @ out).min() - 0.15
    for point in section[::6]:
        axes.plot(*np.array([point, (point @ up) * up + behind * out]).T, color=BLUE, lw=0.7)
    axes.plot(*(np.outer((section @ up)[[0, -1]], up) + behind * out).T, color=BLUE)
    axes.plot(*section.T, "k")
    axes.set_title("A section as heights")


def fading_seam(axes):
    hull = case("chine-fades-forward").hull
    for x in np.arange(1, 10):
        axes.plot(*HullSamples(hull).section(x).T, "k", lw=0.7)
    axes.plot(*hull.chines[0](np.linspace(0, 1, 99))[:, 1:].T, color=BLUE)
    axes.set_title("A seam that fades")


def envelope(axes):
    turns = np.radians([-5, 15, 42, 70, 92])
    nodes = np.column_stack([np.sin(turns), -np.cos(turns)])
    y, z = np.meshgrid(np.linspace(-0.15, 1.15, 500), np.linspace(-1.15, 0.1, 500))
    outside = excess(nodes, np.column_stack([y.ravel(), z.ravel()])).reshape(y.shape)
    axes.contourf(y, z, outside, [-1, 0.003], colors=[SAND])
    axes.plot(*nodes.T, "o-", color=RED, lw=0.6, ms=4)
    axes.set_title("Where a batten may lie")


def shrink(path, width):
    picture = Image.open(path).convert("RGB")
    picture.thumbnail((width, width))
    picture.quantize(32).save(path, optimize=True)


if __name__ == "__main__":
    figure = Figure(figsize=(9, 3), layout="constrained")
    for axes, draw in zip(
        figure.subplots(1, 3), (height_field, fading_seam, envelope), strict=True
    ):
        draw(axes)
        axes.set_aspect("equal")
        axes.set_axis_off()
    figure.savefig(DOCS / "lofting.png", dpi=100)
    shrink(DOCS / "lofting.png", 900)
    monsoon = loftsman.load("examples/monsoon/planked.toml")
    draw_fairness(monsoon.hull, "Monsoon", DOCS / "fairness.png")
    shrink(DOCS / "fairness.png", 800)
