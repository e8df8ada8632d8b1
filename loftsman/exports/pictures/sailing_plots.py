"""Stability, balance and the sail plan, as SVG that is the same from run to run."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from shapely import MultiPolygon

from loftsman.analysis.heeled.balance import Balance
from loftsman.analysis.heeled.sails import Sail, centre_of_effort
from loftsman.analysis.heeled.stability import CrossCurves, Stability
from loftsman.analysis.upright.hydrostatics import Hydrostatics
from loftsman.core.units import Units
from loftsman.exports.formats.drawing import printable
from loftsman.exports.pictures.plots import INK, blank_figure, rule_grid, save_svg

SHEET = (11.7, 7.5)


def plot_stability(
    curve: Stability, cross: CrossCurves, wind: float | None, title: str, units: Units, path: Path
) -> None:
    """`wind` is the sails' heeling arm when she is upright, if she has any."""
    figure = _sheet(f"{title}: stability")
    panels = figure.subplot_mosaic("aaa;dtk", height_ratios=[3, 2])
    length, mass = units.unit("length"), units.unit("mass")
    _draw_arms(panels["a"], curve, wind, units)
    panels["d"].plot(curve.heel, np.divide(curve.dynamical, length.size), color=INK[0])
    panels["d"].set_ylabel(f"Dynamical stability ({length.symbol}·rad)")
    panels["t"].plot(curve.heel, np.round(curve.trim, 4), color=INK[0])
    panels["t"].set_ylabel("Trim by the stern (°)")
    for key, step in (("a", 10), ("d", 30), ("t", 30)):
        panels[key].set(xlabel="Heel (°)", xlim=(0, 180), xticks=range(0, 181, step))
    for index, (weight, kn) in enumerate(zip(cross.displacement, cross.kn, strict=True)):
        shade = 0.25 + 0.75 * (index + 1) / len(cross.kn)
        arms = np.divide([0, *kn], length.size)
        panels["k"].plot(
            [0, *cross.heel], arms, color=INK[0], alpha=shade, label=mass.format(weight)
        )
    panels["k"].set(xlabel="Heel (°)", ylabel=f"Cross curves, KN ({length.symbol})", xlim=(0, 90))
    _finish(figure, path)


def plot_balance(
    found: Balance, afloat: Hydrostatics, title: str, units: Units, path: Path
) -> None:
    """Heeled areas, wedges and shelf along her length, and the shift of buoyancy with heel."""
    figure = _sheet(f"{title}: balance at {found.heel:g}° of heel")
    (areas, wedges), (shelf, shifts) = figure.subplots(2, 2)
    length, area, volume = units.unit("length"), units.unit("area"), units.unit("volume")
    x = np.divide(found.x, length.size)
    areas.plot(x, np.divide(found.upright_areas, area.size), color="black", label="Upright")
    for way, heeled, moved, dashes in (
        ("pivoted", found.pivoted, found.shifts.pivoted, "--"),
        ("re-floated", found.refloated, found.shifts.refloated, "-"),
    ):
        for axes, values, colour, name in (
            (areas, heeled.areas, INK[0], "Heeled"),
            (wedges, heeled.in_areas, INK[0], "In"),
            (wedges, heeled.out_areas, INK[1], "Out"),
        ):
            axes.plot(x, np.divide(values, area.size), dashes, color=colour, label=f"{name}, {way}")
        shares = np.round(100 * np.divide(moved, afloat.lwl), 4)
        shifts.plot(found.shifts.heel, shares, dashes, color=INK[0], label=way.capitalize())
    areas.set_ylabel(f"Immersed area ({area.symbol})")
    wedges.set_ylabel(f"Wedges ({area.symbol})")
    moments = np.divide(found.shelf.moments, volume.size) * (found.shelf.form != "straight")
    shelf.plot(x, moments, color=INK[2], gid="shelf", label=f"Turner's shelf: {found.shelf.form}")
    shelf.fill_between(x, moments, color=INK[2], alpha=0.1, linewidth=0)
    shelf.set_ylabel(f"Moment about the mean axis, to leeward ({volume.symbol})")
    shifts.set(xlabel="Heel (°)", ylabel="Shift of buoyancy aft (% of LWL)")
    for axes in (shelf, shifts):
        axes.axhline(0, color="black", linewidth=0.7)
    for axes in (areas, wedges, shelf):
        _bow_to_the_right(axes, afloat, units)
    _finish(figure, path)


def plot_sail_plan(
    sails: Sequence[Sail],
    profile: MultiPolygon,
    afloat: Hydrostatics,
    title: str,
    units: Units,
    path: Path,
) -> None:
    """The sails over her profile, with the centres of effort and of lateral resistance."""
    figure = _sheet(f"{title}: sail plan", (8.3, 9.5))
    axes, length = figure.subplots(), units.unit("length")
    for piece in profile.geoms:
        edge = np.array(piece.exterior.simplify(afloat.lwl / 5000).coords) / length.size
        axes.fill(*edge.T, facecolor="#e9ecef", edgecolor="black", linewidth=0.9)
    axes.axhline(afloat.waterline / length.size, color=INK[0], linewidth=0.7)
    for sail in sails:
        edge, (x, z) = np.divide(sail.outline(), length.size), np.divide(sail.centre, length.size)
        axes.fill(*edge.T, facecolor=(INK[1], 0.1), edgecolor=INK[1])
        axes.plot(x, z, "+", color=INK[1])
        axes.annotate(
            printable(f"{sail.name}, {units.area(sail.area)}"),
            (x, z),
            (0, 7),
            textcoords="offset points",
            ha="center",
            fontsize="small",
            parse_math=False,
        )
    whole = units.area(sum(sail.area for sail in sails))
    for (x, z), colour, name in (
        (centre_of_effort(sails), INK[3], f"Centre of effort of {whole}"),
        ((afloat.lateral_x, afloat.lateral_z), INK[2], "Centre of the lateral plane"),
    ):
        label = f"{name}, {100 * afloat.along_waterline(x):.1f} % of LWL aft"
        axes.plot(x / length.size, z / length.size, "o", color=colour, label=label)
        plumb = np.divide([(x, x), (z, afloat.waterline)], length.size)
        axes.plot(*plumb, ":", color=colour)
    axes.set_aspect("equal", adjustable="datalim")
    axes.set_ylabel(f"z ({length.symbol})")
    _bow_to_the_right(axes, afloat, units)
    rule_grid(axes)
    axes.set_axisbelow(True)
    figure.subplots_adjust(bottom=1.15 / figure.get_figheight())  # inches, for the legend
    figure.legend(loc="lower center", fontsize="small")
    save_svg(figure, path)


def _draw_arms(axes: Axes, curve: Stability, wind: float | None, units: Units) -> None:
    length = units.unit("length")
    heel, arms = np.array(curve.heel), np.divide(curve.gz, length.size)
    greatest = f"GZ, greatest {units.length(curve.max_gz)} at {curve.max_gz_angle:.0f}°"
    axes.plot(heel, arms, color=INK[0], gid="gz", label=greatest)
    axes.fill_between(heel, arms, color=INK[0], alpha=0.1, linewidth=0)
    axes.axhline(0, color="black", linewidth=0.7)
    if wind is not None:
        heeling = wind / length.size * np.cos(np.radians(heel[heel <= 90]))
        axes.plot(heel[heel <= 90], heeling, color=INK[3], label="Heeling arm of the sails")
    axes.set_ylim(axes.get_ylim())  # the tangent would dwarf the curve of a stiff boat
    tangent = f"GM {units.length(curve.gm)}"
    axes.plot([0, np.degrees(1)], [0, curve.gm / length.size], ":", color="black", label=tangent)
    for name, angle, colour in (
        ("Deck edge under", curve.deck_edge_angle, INK[1]),
        ("Stability vanishes", curve.vanishing_angle, INK[2]),
    ):
        if angle is not None:
            label = f"{name} at {angle:.1f}°"
            axes.axvline(angle, color=colour, linewidth=1, linestyle="--", label=label)
    axes.set_ylabel(f"Righting arm ({length.symbol})")


def _sheet(title: str, size: tuple[float, float] = SHEET) -> Figure:
    figure = blank_figure(size)
    figure.suptitle(printable(title), parse_math=False)
    return figure


def _bow_to_the_right(axes: Axes, afloat: Hydrostatics, units: Units) -> None:
    axes.set_xlabel(f"x ({units.unit('length').symbol}), bow to the right")
    axes.xaxis.set_inverted(afloat.waterline_forward < afloat.waterline_aft)


def _finish(figure: Figure, path: Path) -> None:
    for axes in figure.axes:
        rule_grid(axes)
        if axes.get_legend_handles_labels()[0]:
            axes.legend(fontsize="small")
    save_svg(figure, path)
