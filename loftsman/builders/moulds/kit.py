"""A planked boat's timbers and her set-up, as a kit. Her planks are a kit of their own."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely

from loftsman.builders.common.framing.bevels import bevel_table, check_deduction
from loftsman.builders.moulds.backbone import rabbet_table
from loftsman.builders.moulds.drawing import set_up_picture, set_up_plan, set_up_table
from loftsman.builders.moulds.layout import PlankedLayout
from loftsman.builders.moulds.set_up import SetUp
from loftsman.builders.moulds.shell import PlankedShell, has_usual_camber
from loftsman.builders.moulds.standing import FacetedSkin
from loftsman.builders.moulds.supplies import fastening_table, supplies_of
from loftsman.builders.moulds.transom import transom_table
from loftsman.builders.part import Kit, Part
from loftsman.builders.planks.planking import KIT
from loftsman.builders.structure.blanks import part_of
from loftsman.builders.structure.finish import Structure
from loftsman.core.arrays import Floats
from loftsman.core.check import Check
from loftsman.core.figures import Table

_SIZES = ("thickness", "inwale", "strongback", "datum", "siding", "moulding", "transom")


def mould_kit(structure: Structure[PlankedLayout], set_up: SetUp) -> Kit:
    """It has the joints and fastenings of all but her planks. Its parts have no solids yet."""
    layout = structure.layout
    shell, work = layout.shell, layout.work
    sizes, settings = shell.sizes, shell.brief.settings
    pieces = [
        piece
        for piece in structure.pieces
        if not piece.kit and (settings.planking != 0 or piece.role != "boat")
    ]
    parts = [part_of(piece, structure) for piece in pieces]
    planks = {piece.name for piece in structure.pieces if piece.kit == KIT}
    tables = [
        _in_her_axes(bevel_table("Mould bevels", set_up.inner, set_up.moulds), shell.brief.aft),
        set_up_table(set_up),
    ]
    tables += [rabbet_table(shell, layout.backbone)] if layout.backbone else []
    tables += [transom_table(shell, piece) for piece in work.of_kind("transom")]
    tables.append(fastening_table(structure))
    return Kit(
        tuple(parts),
        (check_moulds(parts, set_up, structure.turn),),
        (*sizes.notes, *work.notes, *_notes(shell)),
        (*sizes.figures(), *work.figures),
        tuple(table for table in (*tables, *work.tables) if table.rows),
        pictures=(set_up_picture(parts), set_up_plan(set_up)),
        joints=tuple(
            each.joint for each in structure.landings if not planks & set(each.joint.parts)
        ),
        fastenings=structure.fastenings,
        motions=structure.motions,
        supplies=tuple(supplies_of(structure)),
        stages=layout.stages,
        wells=structure.wells,
    )


def _in_her_axes(bevels: Table, aft: float) -> Table:
    return replace(
        bevels, rows=tuple((name, aft * float(x), *rest) for name, x, *rest in bevels.rows)
    )


def check_moulds(parts: Sequence[Part], set_up: SetUp, turn: Floats) -> Check:
    """Each outline as it is to be cut, wherever the skin bears on it: between any notches, or at
    the corners of its facets.
    """
    inner, sizes, points = set_up.inner, set_up.layout.shell.sizes, []
    for part in (part for part in parts if part.kind == "mould"):
        face = set_up.moulds[part.name].station
        spots = face.bearing(sizes.foot / 2)[:, 1:]
        if isinstance(inner, FacetedSkin):
            spots = inner.corners(face.x)[1:-1]
            spots = spots[shapely.dwithin(face.notched, shapely.points(spots), 2 * sizes.fit)]
        assert part.shape is not None and part.frame is not None
        hand = [part.frame.x[1] * turn[1], 1]
        cut = shapely.shortest_line(part.shape.exterior, shapely.points(spots * hand))
        points.append(np.insert(shapely.get_coordinates(cut)[::2] * hand, 0, face.x, axis=1))
    return check_deduction(
        "Moulds' edges, inside the outer skin", inner.skin, sizes.deduction, np.concatenate(points)
    )


def _notes(shell: PlankedShell) -> Iterator[str]:
    settings, sizes = shell.brief.settings, shell.sizes
    if settings.planking == 0:
        yield "With no planking to allow for, only the set-up is made (moulds.planking)."
        return
    if settings.frames is None:
        kind = {"bent": "bent ribs", "sawn": "sawn frames", "none": "no frames"}[sizes.frames]
        yield f"She has {kind} (moulds.frames)."
    if settings.deck is None:
        yield f"She is {'decked' if shell.decked else 'open'} (moulds.deck)."
    if has_usual_camber(shell.brief):
        yield (
            "The beams are crowned 1/24 of her beam, all to one curve, and any transom with "
            "them (hull.camber)."
        )
    elif shell.decked:
        yield "Each beam is crowned as her deck is. The beam mould is for the widest."
    if chosen := [key for key in _SIZES if getattr(settings, key) is None]:
        yield f"These are sized to suit the boat (moulds: {', '.join(chosen)})."
