"""Figures against a swept key, a panel for each."""

from collections.abc import Mapping, Sequence
from math import ceil
from pathlib import Path

import matplotlib
import numpy as np
from matplotlib.figure import Figure

from loftsman.exports.formats.drawing import printable
from loftsman.exports.pictures.plots import INK, rule_grid, save_svg

COLUMNS = 4
MOST_NAMED = 24  # lines: a longer legend would crowd out the panels


def plot_sweep(
    title: str,
    key: str,
    places: Sequence[float] | Sequence[str],
    panels: Mapping[str, Mapping[str, Sequence[float]]],
    path: Path,
) -> None:
    """`panels` maps each heading to its lines by name, with a value or a NaN for each place."""
    columns = min(max(len(panels), 1), COLUMNS)
    rows = max(ceil(len(panels) / columns), 1)
    named = [name for name in next(iter(panels.values()), {}) if name]
    named = named if len(named) <= MOST_NAMED else []
    size = (max(3.0 * columns, 7.0), 0.6 + 2.4 * rows + 0.25 * ceil(len(named) / 2))
    words = isinstance(places[0], str)
    x = np.arange(len(places)) if words else np.array(places, float)
    order, margin = np.argsort(x, kind="stable"), 0.05 * (np.ptp(x) or 1.0)
    with matplotlib.rc_context({"text.parse_math": False}):
        figure = Figure(figsize=size, layout="constrained")
        figure.suptitle(printable(title))
        for number, (heading, lines) in enumerate(panels.items(), start=1):
            axes = figure.add_subplot(rows, columns, number)
            shades = matplotlib.colormaps["viridis"](np.linspace(0, 0.9, len(lines)))
            colours = INK if len(lines) <= len(INK) else shades
            for values, colour in zip(lines.values(), colours, strict=False):
                style = "o" if words else "o-"
                axes.plot(x[order], np.array(values)[order], style, color=colour, markersize=4)
            rule_grid(axes)
            axes.set_title(printable(heading), fontsize="medium")
            axes.set_xlabel(printable(key))
            axes.set_xlim(x.min() - margin, x.max() + margin)  # so that failed cases show as gaps
            if words:
                axes.set_xticks(x, [printable(str(place))[:20] for place in places])
        if named:
            labels = list(map(printable, named))
            figure.legend(axes.lines, labels, loc="outside lower center", ncols=2, frameon=False)
        save_svg(figure, path)
