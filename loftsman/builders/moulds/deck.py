"""A laid deck, where its beams go, and the mould that they are sawn to."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from manifold3d import Manifold

from loftsman.builders.moulds.frames import Station
from loftsman.builders.moulds.places import placed
from loftsman.builders.moulds.shell import PlankedShell
from loftsman.builders.structure.deck import hatch_cover, make_beams
from loftsman.builders.structure.openings import Opening, shafts
from loftsman.builders.structure.pieces import Piece, Stock, Work, athwart, fitted, polygon
from loftsman.core.errors import InputError
from loftsman.geometry.closing import crowns_of
from loftsman.geometry.meshes.deck import over_the_deck


def make_deck_beams(
    shell: PlankedShell,
    stations: Sequence[Station],
    openings: Sequence[Opening],
    taken: Sequence[Piece],
) -> Work:
    """One on the midship side of each frame, as Herreshoff has it, or where they are asked for; and
    one at each end of an opening.
    """
    brief, sizes, given = shell.brief, shell.sizes, shell.brief.settings.beams
    siding, middle = sizes.beam.thickness, float(shell.hull.bounds[:, 0].mean())
    if not shell.decked and not given:
        return Work()
    beside = {"bent": sizes.rib.width / 2, "sawn": sizes.rib.width, "none": 0.0}[sizes.frames]
    wanted = [athwart(each.x + each.inboard * beside, each.inboard) for each in stations]
    if given is not None and given != "frames":
        places = placed(brief, given, sizes.spacing, "beams")
        wanted = [athwart(x, 1.0 if x < middle else -1.0) for _, x in places]
    planes = [
        athwart(x, way) for each in openings for x, way in zip(each.ends, (-1, 1), strict=True)
    ]
    asked = [
        p
        for p in wanted
        if all(abs(p.origin[0] - other.origin[0]) > 2.5 * siding for other in planes)
    ]
    planes = sorted([*planes, *asked], key=lambda plane: plane.origin[0])
    work = make_beams(
        shell, planes, shell.board(siding), "deck-beam", "moulds.beams", openings, taken
    )
    for plane in asked if isinstance(given, tuple) else ():
        if all(piece.lies != plane for piece in work.pieces):
            raise InputError(
                f"moulds.beams: there is no room at {brief.said(plane.origin[0])}. Move "
                "it toward amidships."
            )
    return work + Work((_beam_mould(shell),))


def _beam_mould(shell: PlankedShell) -> Piece:
    """The curve of her widest beam, over a straight edge."""
    sheer, depth = shell.hull.sheer(np.linspace(0, 1, 201)), 2 * shell.sizes.width
    widest = sheer[[sheer[:, 1].argmax()]]
    shares = np.linspace(-1, 1, 81)
    arch = np.column_stack(
        [widest[0, 1] * shares, crowns_of(shell.hull).deck(widest) * (1 - shares**2)]
    )
    outline = polygon(*arch, (arch[-1, 0], -depth), (arch[0, 0], -depth))
    stock = Stock("template", "sheet", shell.sizes.wood(1 / 500))
    marks = (np.array([[0, -depth], [0, arch[:, 1].max()]]), arch[[0, -1]])
    plane = athwart(float(widest[0, 0]))
    plane = replace(plane, origin=(plane.origin[0], 0.0, float(widest[0, 2])))
    return Piece(
        "Beam mould",
        "beam-mould",
        Manifold(),
        stock,
        "hull.camber",
        plane,
        role="template",
        waste=outline,
        marks=marks,
    )


def make_deck(shell: PlankedShell, openings: Sequence[Opening], taken: Sequence[Piece]) -> Work:
    """It is laid plank by plank, so has no blank. The `taken` pieces stand up through it."""
    if not shell.decked:
        return Work()
    tool = over_the_deck(shell.hull, shell.sizes.deck) - shafts(shell, openings)
    stock = Stock(shell.planking.skin.wood, "bulk", shell.sizes.deck)
    deck = Piece("Deck", "deck", fitted(tool, None, taken), stock, "moulds.deck", space=tool)
    covers = (hatch_cover(shell, each, taken) for each in openings if each.kind == "hatch")
    return Work((deck, *(piece for each in covers for piece in each)))
