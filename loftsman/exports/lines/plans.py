"""The lines plan, and the body plan on which a table's suspect cells are shown."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import ceil

import numpy as np

from loftsman.analysis.upright.hydrostatics import Hydrostatics
from loftsman.core.arrays import Floats
from loftsman.core.errors import LoftsmanError
from loftsman.core.units import Units
from loftsman.exports.formats.drawing import Drawing
from loftsman.exports.lines import pens, sheet, views
from loftsman.exports.lines.board import Board
from loftsman.exports.lines.curves import take_off
from loftsman.exports.lines.grid import Grid, choose_grid
from loftsman.exports.lines.overlay import NO_OVERLAY, TAGS, Overlay
from loftsman.exports.lines.views import Lines
from loftsman.geometry.hull import Hull

A1 = (841.0, 594.0)
BORDER, GAP = 10.0, 12.0  # mm: from the paper's edge to the frame, and between views
BODY_PLAN = 330.0  # mm: the most that a body plan on its own is drawn, either way


def lines_plan(
    hull: Hull,
    title: str,
    units: Units,
    *,
    hydrostatics: Hydrostatics | None = None,
    overlay: Overlay = NO_OVERLAY,
    lead_line: Sequence[Floats] = (),
) -> Drawing:
    """Body plan, profile, half-breadths and diagonals, at the largest scale that A1 holds.

    Each piece of the `lead_line` has shape (n, 3).
    """
    offsets = overlay.offsets
    lines = _lines(hull, choose_grid(hull, units, offsets, overlay.scale, hydrostatics), overlay)
    lines = replace(lines, spots=[replace(spot, tag="") for spot in lines.spots])
    lines = replace(lines, lead_line=lead_line)
    notes = ["Lines are to the outside of the planking."]
    if lines.spots:
        notes.append("Dots are the table's offsets.")
    if offsets and offsets.planking:
        notes.append("The table is to the inside of the planking, so they lie within the lines.")
    notes += _legend(overlay, units)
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
    overlay: Overlay = NO_OVERLAY,
) -> Drawing:
    """The sections alone, large, with each suspect's given and fair values beneath.

    If she has failed a check, her profile stands above, to show how far along that is.
    """
    offsets, suspects = overlay.offsets, overlay.suspects
    lines = _lines(hull, choose_grid(hull, units, offsets, overlay.scale), overlay)
    least = 1000 * np.ptp(hull.bounds, axis=0)[1:].max() / BODY_PLAN
    reduction = next((n for n in sheet.reductions(units) if n >= least), ceil(least))
    board = views.body(lines, 1000 / reduction)
    if len(overlay.faults):
        side = _captioned(views.profile(lines, BODY_PLAN / hull.length), "PROFILE, not to scale")
        board.paste(side, (-side.extent[:, 0].mean(), board.extent[1, 1] - side.extent[0, 1] + GAP))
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
        for row, words in enumerate([*key, *_legend(replace(overlay, guesses=()), units)]):
            pen = pens.SUSPECTS if row < len(key) else pens.LETTERING
            board.write(words, (-70, foot - 32 - 5.5 * row), height=3.0, layer=pen)
    return Drawing(f"{title}: body plan", tuple(board.items))


def _lines(hull: Hull, grid: Grid, overlay: Overlay) -> Lines:
    grid, ahead = overlay.widened(grid), -1 if hull.bow == "low-x" else 1
    marks = overlay.spots(grid), overlay.guessed, overlay.faults
    return Lines(grid, take_off(hull, grid), hull.bounds, ahead, *marks)


def _legend(overlay: Overlay, units: Units) -> Iterator[str]:
    if overlay.verdict is not None:
        allowed = Units(units.imperial, model=True).length(
            overlay.verdict.tolerance * overlay.scale
        )
        yield "An offset that she misses has a halo: orange outside her, blue inside."
        yield f"The largest halo is a misfit of {allowed}, the most that is allowed."
    if overlay.suspects:
        yield "A ringed offset is suspect: the red dot is its fair place."
    if overlay.guesses:
        yield "Where she is shaded, the table leaves her to be guessed."
    if len(overlay.faults):
        yield "A cross is where she failed a check: she is not the table's boat."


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
