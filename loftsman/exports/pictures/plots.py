"""Hydrostatic curves and the curve of areas, as SVG that is the same from run to run."""

from collections.abc import Sequence
from pathlib import Path

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from loftsman.analysis.upright.hydrostatics import Hydrostatics
from loftsman.core.units import Measure, Units
from loftsman.exports.formats.drawing import printable

INK = ("#0b3f91", "#a8641c", "#2e7d4f", "#8e2f5c")
# Each panel's title, what it measures, and the figures that it shows with their names.
PANELS: tuple[tuple[str, Measure, dict[str, str]], ...] = (
    ("Displacement", "mass", {"displacement": "Displacement"}),
    ("Areas", "area", {"wetted_area": "Wetted", "waterplane_area": "Waterplane"}),
    ("Centres, at x", "length", {"lcb": "LCB", "lcf": "LCF"}),
    ("Heights above the keel", "length", {"kb": "KB", "km_t": "KM, transverse"}),
    ("KM, longitudinal", "length", {"km_l": "KM"}),
    ("Weight to immerse", "mass/length", {"weight_to_immerse": "Weight"}),
    ("Moment to trim", "moment/length", {"moment_to_trim": "Moment"}),
    ("Coefficients", "ratio", {"cb": "Cb", "cp": "Cp", "cm": "Cm", "cw": "Cw"}),
)


def plot_hydrostatic_curves(
    table: Sequence[Hydrostatics], design: Hydrostatics, title: str, units: Units, path: Path
) -> None:
    """Each figure against draught, with the `design` draught ruled across."""
    figure = blank_figure((11.7, 7.5), wspace=0.12)
    figure.suptitle(printable(f"{title}: hydrostatic curves"), parse_math=False)
    rows = sorted([*table, design], key=lambda row: row.draught)
    length = units.unit("length")
    draughts = [row.draught / length.size for row in rows]
    panels = figure.subplots(2, 4, sharey=True)
    for axes, (name, measure, fields) in zip(panels.flat, PANELS, strict=True):
        unit = units.unit(measure)
        for (field, label), colour in zip(fields.items(), INK, strict=False):
            values = [getattr(row, field) / unit.size for row in rows]
            axes.plot(values, draughts, color=colour, label=label, gid=field)
        axes.axhline(design.draught / length.size, color="black", linewidth=0.7, linestyle="--")
        axes.set_xlabel(f"{name} ({unit.symbol})" if unit.symbol else name)
        axes.set_ylim(0, 1.03 * draughts[-1])
        if measure == "ratio":
            axes.set_xlim(0, 1.05)  # they run wild at draughts where only a fin is wet
        rule_grid(axes)
        if len(fields) > 1:
            axes.legend(fontsize="small")
    for axes in panels[:, 0]:
        axes.set_ylabel(f"Draught ({length.symbol})")
    save_svg(figure, path)


def plot_area_curve(floating: Hydrostatics, title: str, units: Units, path: Path) -> None:
    """Immersed area along her length, with the bow to the right as on the lines plan."""
    length, area = units.unit("length"), units.unit("area")
    x = np.array(floating.area_curve.x) / length.size
    areas = np.array(floating.area_curve.areas) / area.size
    figure = blank_figure((11.7, 4.5))
    axes = figure.subplots()
    axes.set_title(printable(f"{title}: curve of areas"), parse_math=False)
    axes.fill_between(x, areas, color=INK[0], alpha=0.1, linewidth=0)
    greatest = units.area(floating.area_curve.greatest)
    axes.plot(
        x, areas, color=INK[0], gid="areas", label=f"Greatest {greatest}, Cp {floating.cp:.3f}"
    )
    for name, place, colour in (("LCB", floating.lcb, INK[1]), ("LCF", floating.lcf, INK[2])):
        label = f"{name}, {100 * floating.along_waterline(place):.1f} % of LWL aft"
        axes.axvline(place / length.size, color=colour, linewidth=1, linestyle="--", label=label)
    axes.set_xlabel(f"x ({length.symbol}), bow to the right")
    axes.set_ylabel(f"Immersed area ({area.symbol})")
    axes.set_ylim(bottom=0)
    axes.xaxis.set_inverted(floating.waterline_forward < floating.waterline_aft)
    axes.legend(loc="upper left", fontsize="small")
    rule_grid(axes)
    save_svg(figure, path)


def blank_figure(size: tuple[float, float], wspace: float = 0.3) -> Figure:
    """With fixed margins, since matplotlib would draw it all twice over to find its own."""
    figure, (width, height) = Figure(figsize=size), size
    left, bottom, right, top = 0.9 / width, 0.6 / height, 1 - 0.3 / width, 1 - 0.65 / height
    figure.subplots_adjust(left, bottom, right, top, wspace, hspace=0.25)
    return figure


def rule_grid(axes: Axes) -> None:
    axes.grid(color="#d9dde2", linewidth=0.5)
    axes.ticklabel_format(useOffset=False)
    axes.spines[["top", "right"]].set_visible(False)


def save_svg(figure: Figure, path: Path) -> None:
    # Left to itself, matplotlib writes the date and makes up its ids at random.
    with matplotlib.rc_context({"svg.hashsalt": "loftsman", "svg.fonttype": "none"}):
        figure.savefig(path, format="svg", metadata={"Date": None, "Creator": "Loftsman"})
