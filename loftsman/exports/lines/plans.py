"""The lines plan, and the body plan on which a table's suspect cells are shown.

`hull` is as built, at `scale` times the size of the `offsets` and their `suspects`.
"""

from collections.abc import Sequence
from dataclasses import replace
from math import ceil
from string import ascii_uppercase

import numpy as np

from loftsman.analysis.upright.hydrostatics import Hydrostatics
from loftsman.analysis.verify.raw_sections import raked_stations
from loftsman.analysis.verify.scans import is_scan
from loftsman.core.arrays import Floats
from loftsman.core.errors import LoftsmanError
from loftsman.core.units import Units
from loftsman.exports.formats.drawing import Drawing
from loftsman.exports.lines import pens, sheet, views
from loftsman.exports.lines.board import Board
from loftsman.exports.lines.curves import take_off
from loftsman.exports.lines.grid import Grid, GridLine, choose_grid
from loftsman.exports.lines.views import Lines, Spot
from loftsman.geometry.hull import Hull
from loftsman.offsets.model import Offsets, Role, Suspect

A1 = (841.0, 594.0)
BORDER, GAP = 10.0, 12.0  # mm: from the paper's edge to the frame, and between views
BODY_PLAN = 330.0  # mm: the most that a body plan on its own is drawn, either way
MOST_DOTS = 40  # to a station, of points that lie on no named line
TAGS = ascii_uppercase  # for suspects: any past the last are only ringed


def lines_plan(
    hull: Hull,
    title: str,
    units: Units,
    *,
    hydrostatics: Hydrostatics | None = None,
    offsets: Offsets | None = None,
    suspects: Sequence[Suspect] = (),
    scale: float = 1.0,
    lead_line: Sequence[Floats] = (),
) -> Drawing:
    """Body plan, profile, half-breadths and diagonals, at the largest scale that A1 holds.

    Each piece of the `lead_line` has shape (n, 3).
    """
    lines = _lines(
        hull, choose_grid(hull, units, offsets, scale, hydrostatics), offsets, suspects, scale
    )
    lines = replace(lines, spots=[replace(spot, tag="") for spot in lines.spots])
    lines = replace(lines, lead_line=lead_line)
    notes = ["Lines are to the outside of the planking."]
    if lines.spots:
        notes.append("Dots are the table's offsets.")
    if offsets and offsets.planking:
        notes.append("The table is to the inside of the planking, so they lie within the lines.")
    if suspects:
        notes.append("A ringed offset is suspect: the red dot is its fair place.")
    rows = sheet.particulars(hull, units, hydrostatics)

    room = np.array(A1) - 2 * (BORDER + GAP)
    length, beam, depth = np.ptp(hull.bounds, axis=0)
    stacked = 2 * depth + beam / 2 + views.diagonal_reach(lines)
    for reduction in sheet.reductions(units):
        size = 1000 / reduction
        if (size * np.array([length, stacked]) < room).all():
            block = sheet.title_block(title, rows, notes, reduction, units)
            board = _laid_out(lines, reduction, units, block, room)
            if board is not None:
                board.box(pens.BORDER, (BORDER, BORDER), np.array(A1) - BORDER)
                return Drawing(f"{title}: lines", tuple(board.items), A1)
    raise LoftsmanError("The hull is too large for a lines plan at any usual scale.")


def body_plan(
    hull: Hull,
    title: str,
    units: Units,
    *,
    offsets: Offsets | None = None,
    suspects: Sequence[Suspect] = (),
    scale: float = 1.0,
) -> Drawing:
    """The sections alone, large, with each suspect's given and fair values beneath."""
    lines = _lines(hull, choose_grid(hull, units, offsets, scale), offsets, suspects, scale)
    least = 1000 * np.ptp(hull.bounds, axis=0)[1:].max() / BODY_PLAN
    reduction = next((n for n in sheet.reductions(units) if n >= least), ceil(least))
    board = views.body(lines, 1000 / reduction)
    (_, foot), (_, head) = board.extent
    board.write(f"{title}: body plan", (0, head + 8), "middle", 5.0)
    board.write(f"Scale {sheet.scale_words(reduction, units)}", (0, foot - 9), "middle", 3.0)
    bar = sheet.scale_bar(reduction, units, 140.0)
    board.paste(bar, (-bar.extent[:, 0].mean(), foot - 16))
    if offsets:
        key = [
            f"{tag}   Station {suspect.cell.station}, {suspect.cell.line}: given "
            f"{suspect.cell.text}, fair {offsets.notation.format(suspect.fair)}"
            for tag, suspect in zip(TAGS, suspects, strict=False)
        ]
        if len(suspects) > len(TAGS):
            key.append(f"{len(suspects) - len(TAGS)} more are ringed.")
        for row, words in enumerate(key):
            board.write(words, (-70, foot - 32 - 5.5 * row), height=3.0, layer=pens.SUSPECTS)
    return Drawing(f"{title}: body plan", tuple(board.items))


def _lines(
    hull: Hull, grid: Grid, offsets: Offsets | None, suspects: Sequence[Suspect], scale: float
) -> Lines:
    spots: list[Spot] = []
    if offsets and not is_scan(offsets):
        # A suspect is no use without the section that it strays from.
        named = {suspect.cell.station for suspect in suspects[: len(TAGS)]}
        drawn = {grid_line.level for grid_line in grid.stations}
        wanted = [s for s in offsets.stations if s.name in named and s.x * scale not in drawn]
        stations = [*grid.stations, *(GridLine(s.name, s.x * scale) for s in wanted)]
        grid = replace(
            grid, stations=tuple(sorted(stations, key=lambda grid_line: grid_line.level))
        )
        spots = _offset_spots(offsets, grid, scale) + _suspect_spots(offsets, suspects, scale)
    return Lines(grid, take_off(hull, grid), spots, hull.bounds, -1 if hull.bow == "low-x" else 1)


def _offset_spots(offsets: Offsets, grid: Grid, scale: float) -> list[Spot]:
    """The table's points on the stations and lines that are drawn."""
    stations = {grid_line.level for grid_line in grid.stations}
    drawn = {grid_line.line for grid_line in (*grid.waterlines, *grid.buttocks, *grid.diagonals)}
    spots = []
    for station in raked_stations(offsets):
        if station.x * scale not in stations:
            continue
        loose = [point for point in station.points if point.line.role is Role.SKIN]
        lined = [
            point
            for point in station.points
            if point.line.role is not Role.SKIN
            and (point.line.level is None or point.line in drawn)
            and not (point.line.role is Role.WATERLINE and point.y == 0)  # may mean no hull
        ]
        for point in lined + loose[:: max(1, ceil(len(loose) / MOST_DOTS))]:
            spots.append(Spot(point.line, scale * np.array([point.x, point.y, point.z], float)))
    return spots


def _suspect_spots(offsets: Offsets, suspects: Sequence[Suspect], scale: float) -> list[Spot]:
    lines = {cell: p.line for s in offsets.stations for p in s.points for cell in p.cells}
    spots = []
    for number, suspect in enumerate(suspects):
        given, fair = scale * np.array([suspect.given_point, suspect.fair_point])
        spots.append(Spot(lines[suspect.cell], given, fair, TAGS[number : number + 1]))
    return spots


def _laid_out(
    lines: Lines, reduction: float, units: Units, block: Board, room: Floats
) -> Board | None:
    """Body plan and title block above, then profile, then plan. None if they do not fit."""
    size = 1000 / reduction
    side = _captioned(views.profile(lines, size), "PROFILE")
    plan = _captioned(views.half_breadths(lines, size), "HALF-BREADTHS AND DIAGONALS")
    lengthwise = np.concatenate([side.extent[:, 0], plan.extent[:, 0]])
    if np.ptp(lengthwise) > room[0]:
        return None
    # A slender hull's sections would be cramped at the scale of her profile.
    for times in (4, 2, 1):
        if times > 1 and size * times * np.ptp(lines.bounds[:, 1]) > room[0] / 2.5:
            continue
        caption = "BODY PLAN"
        if times > 1:
            caption += f", enlarged to {sheet.scale_words(reduction / times, units)}"
        body = _captioned(views.body(lines, size * times), caption)
        widths, heights = np.array([np.ptp(b.extent, axis=0) for b in (body, block, side, plan)]).T
        rows = np.array([heights[:2].max(), *heights[2:]])
        if widths[:2].sum() + GAP <= room[0] and rows.sum() + 2 * GAP <= room[1]:
            break
    else:
        return None

    spare = (room[1] - rows.sum() - 2 * GAP) / 4
    left, top = BORDER + GAP, A1[1] - BORDER - GAP
    tops = top - spare - np.concatenate([[0], np.cumsum(rows[:2] + GAP + spare)])
    board = Board()
    middle = left + (room[0] - widths[1] - GAP) / 2
    board.paste(body, (middle - body.extent[:, 0].mean(), tops[0] - body.extent[1, 1]))
    board.paste(block, (left + room[0] - widths[1], top))
    along = A1[0] / 2 - (lengthwise.min() + lengthwise.max()) / 2  # so that stations line up
    for view, height in zip((side, plan), tops[1:], strict=True):
        board.paste(view, (along, height - view.extent[1, 1]))
    return board


def _captioned(view: Board, caption: str) -> Board:
    extent = view.extent
    view.write(caption, (extent[:, 0].mean(), extent[0, 1] - 7), "middle", 3.5)
    return view
