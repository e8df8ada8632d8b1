"""A plywood deck, and where its beams go."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from loftsman.builders.common.framing.sizes import Scantling
from loftsman.builders.panels.skin import PlywoodShell
from loftsman.builders.structure.battens import batten
from loftsman.builders.structure.deck import hatch_cover
from loftsman.builders.structure.openings import POINTS, Opening, shafts
from loftsman.builders.structure.pieces import (
    PLYWOOD,
    Need,
    Piece,
    Stock,
    Work,
    athwart,
    shaped,
)
from loftsman.geometry.meshes.booleans import bounds_of
from loftsman.geometry.meshes.slices import Plane
from loftsman.geometry.plywood.bending import layer

SPAN = (70, 1 / 9)  # the most between beams: in the deck's thicknesses, or of her length if more


def beam_planes(
    shell: PlywoodShell, openings: Sequence[Opening], taken: Sequence[Piece]
) -> list[Plane]:
    """One against each frame and at each end of an opening, and more where those are too few."""
    sizes = shell.sizes
    walls = [bounds_of(piece.body)[:, 0].mean() for piece in taken if piece.kind == "bulkhead"]
    wanted = [
        athwart(x, way) for each in openings for x, way in zip(each.ends, (-1, 1), strict=True)
    ]
    for piece in (piece for piece in taken if piece.kind == "frame"):
        assert isinstance(piece.lies, Plane)
        wanted.append(athwart(piece.lies.origin[0], -piece.lies.x[1]))
    planes, held = [], [*walls]
    for plane in wanted:
        middle = plane.origin[0] + plane.x[1] * sizes.frame / 2
        if all(abs(middle - other) > 2.5 * sizes.frame for other in held):
            planes.append(plane)
            held.append(middle)
    span = max(SPAN[0] * sizes.skin, SPAN[1] * shell.hull.length)
    for start, stop in pairwise(sorted([*held, *bounds_of(shell.room)[:, 0]])):
        count = int(np.ceil((stop - start) / span))
        planes += [athwart(x) for x in np.linspace(start, stop, count + 1)[1:-1].tolist()]
    return sorted(planes, key=lambda plane: plane.origin[0])


def make_deck(shell: PlywoodShell, openings: Sequence[Opening], taken: Sequence[Piece]) -> Work:
    """It lies on top of the sheer. `taken` are the pieces that stand up through it."""
    if not shell.brief.settings.deck:
        return Work()
    sizes, panel = shell.sizes, shell.deck
    half, stock = sizes.skin / 2, Stock(PLYWOOD, "sheet", sizes.skin)
    outline = panel.outline.simplify(sizes.tolerance / 2)
    tool = layer(panel.surface, outline, -half, half, sizes.tolerance) - shafts(shell, openings)
    paired = panel.sheet.paired
    deck = shaped(
        "Deck",
        "deck",
        stock,
        "panels.deck",
        panel.surface,
        tool,
        None,
        taken,
        paired=paired,
        several=True,
    )
    if sizes.inwale is not None:
        deck = deck.needing(Need("Inwale", sizes.landing(sizes.inwale.thickness)))
    pieces = [deck]
    for opening in openings:
        pieces += hatch_cover(shell, opening, taken) if opening.kind == "hatch" else []
    return Work(tuple(pieces))


def make_king_planks(
    shell: PlywoodShell, openings: Sequence[Opening], taken: Sequence[Piece]
) -> Work:
    """Under the seam of a deck that is in halves."""
    if not (shell.decked and shell.deck.sheet.paired):
        return Work()
    sizes, pieces = shell.sizes, list[Piece]()
    low, high = bounds_of(shell.room)[:, 0]
    stops = [
        low + sizes.width,
        *sorted(x for each in openings for x in each.ends),
        high - sizes.width,
    ]
    size = Scantling(sizes.wood(1 / 25), sizes.wood(1 / 110))
    runs = [(a, b) for a, b in zip(stops[::2], stops[1::2], strict=True) if b - a > 2 * sizes.width]
    for number, (start, stop) in enumerate(runs, start=1):
        x = np.linspace(start, stop, POINTS)
        z = np.array([shell.heights(shell.outside, at)[1] for at in x]) - size.thickness / 2
        middle, across = np.column_stack([x, 0 * x, z]), np.tile([0.0, -1.0, 0.0], (POINTS, 1))
        name = f"King plank {number}" if len(runs) > 1 else "King plank"
        pieces.append(
            batten(
                shell,
                name,
                "king-plank",
                "panels.strain",
                middle,
                across,
                size,
                [*taken, *pieces],
                run_on=0.0,
            )
        )
    return Work(tuple(piece for piece in pieces if not piece.body.is_empty()))
