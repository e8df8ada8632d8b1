"""The planking of a hull that is built over moulds, as a kit."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np

from loftsman.builders.assembly.order import listed
from loftsman.builders.part import Cladding, Kit, Part, Scene
from loftsman.builders.planks.checks import check_butts, check_laps
from loftsman.builders.planks.drawing import lining_off_plan
from loftsman.builders.planks.laps import narrowest_lap
from loftsman.builders.planks.marks import Crossing, crossing_table, marked
from loftsman.builders.planks.planking import KIT, Plank, Planking
from loftsman.builders.planks.quantities import strips, veneers
from loftsman.builders.structure.blanks import Blanking, part_of
from loftsman.builders.structure.finish import Structure
from loftsman.builders.structure.layout import Layout
from loftsman.core.arrays import Floats
from loftsman.core.figures import Figure, Table
from loftsman.core.units import Measure

COLOURS = ("#e6d3ae", "#b98a5a")


def plank_kit(
    structure: Structure[Layout], planking: Planking, planks: Sequence[Plank], frames: Floats
) -> Kit:
    """`frames` are the x of hers, as she is laid out. Its parts have no solids yet."""
    shell, skin = structure.layout.shell, planking.skin
    hull, units = shell.hull, shell.brief.units
    by_name, parts, crossings = {plank.name: plank for plank in planks}, [], []
    for piece in (piece for piece in structure.pieces if piece.kit == KIT):
        if skin.is_spiled and piece.kind == "plank":
            ready, found = marked(piece, by_name[piece.name], planking, hull.stations, units)
            parts.append(part_of(ready, structure, Blanking()))
            crossings += found
        else:
            parts.append(part_of(piece, structure))
    hung = [part for part in parts if part.kind == "plank"]
    volume = sum(2 * part.mesh.volume for part in hung if part.mesh is not None)
    area = 2 * sum(belt.area for belt in planking.chart.sections.belts)
    if skin.is_spiled:
        kit = _spiled(hung, planks, crossings, structure, planking, frames)
    elif skin.settings.style == "strip":
        kit = strips(hung, skin, area)
    else:
        kit = veneers(hull, float(planking.chart.sections.depths.max()), skin, area, units)
    figures = (
        Figure("Thickness of the skin", skin.thickness, "length"),
        Figure("Area of the skin", area, "area"),
        Figure("Weight of the skin", volume * skin.settings.wood, "mass"),
    )
    names = {part.name for part in parts}
    return replace(
        kit,
        parts=tuple(parts),
        figures=(*kit.figures, *figures),
        pictures=(_picture(hung), lining_off_plan(planking, hull)) if planks else (),
        joints=tuple(each.joint for each in structure.landings if names & set(each.joint.parts)),
        stages=structure.layout.stages,
        skin=Cladding(skin.thickness, flush=not skin.is_lapped),
    )


def _spiled(
    planks: Sequence[Part],
    hung: Sequence[Plank],
    crossings: Sequence[Crossing],
    structure: Structure[Layout],
    planking: Planking,
    frames: Floats,
) -> Kit:
    skin, shell = planking.skin, structure.layout.shell
    given, units, lining = skin.settings, shell.brief.units, planking.chart.lining
    widest = {
        name: max(c.width for c in its) for name, its in groupby(crossings, lambda c: c.plank)
    }
    sizes = np.array(
        [np.ptp(np.reshape(part.shape.bounds, (2, 2)), axis=0) for part in planks if part.shape]
    )
    rows = tuple(
        (part.name, widest.get(part.name, width), length, width, part.thickness or 0.0, 2)
        for part, (length, width) in zip(planks, sizes.tolist(), strict=True)
    )
    columns: dict[str, Measure | None] = {"Plank": None}
    columns |= dict.fromkeys(
        ("Greatest width", "Board length", "Board width", "Thickness"), "length"
    )
    columns["Boards"] = "ratio"

    checks = [check_butts(planks, np.sort(frames * shell.brief.aft))]
    figures = [
        Figure("Strakes on each side", len({p.name.partition(".")[0] for p in planks}), "ratio")
    ]
    notes = []
    if given.strakes is None and given.width is None and given.widths is None:
        notes.append(f"She is lined off in {figures[0].value} strakes a side (planks.strakes).")
    if given.board is None:
        length, width = skin.board
        notes.append(
            f"Planks are to come out of {units.length(length)} by "
            f"{units.shop.length(width)} (planks.board)."
        )
        if over := [
            part.name for part, size in zip(planks, sizes, strict=True) if (size > skin.board).any()
        ]:
            notes.append(
                f"{listed(over)} will not. Get larger stock for those, or else "
                "the shop's plan joins them again wherever it must, with no shift."
            )
    if skin.is_lapped:
        under = {each.name for each in hung if each.strake.laps[1]}
        lapped = [part for part in planks if part.name in under]
        checks += check_laps(lapped, planking.chart.sections.belts, structure.turn, skin)
        figures += [Figure("Lap", skin.lap, "length"), Figure("Gains", skin.gain, "length")]
        if (least := narrowest_lap(planking.chart)) < 0.9 * skin.lap:
            notes.append(
                "Where she turns hardest a lap is narrowed, to "
                f"{units.shop.length(least)}, so as to leave a "
                "third of the plank (planks.strakes, planks.bilge)."
            )
    return Kit(
        (),
        checks=tuple(checks),
        notes=tuple(notes),
        figures=(*figures, Figure("Narrowing at the bilge", lining.bilge, "ratio")),
        tables=(Table("Boards", columns, rows), crossing_table(crossings, lapped=skin.is_lapped)),
    )


def _picture(planks: Sequence[Part]) -> Scene:
    meshes, colours = [], []
    for number, (_, strake) in enumerate(groupby(planks, lambda p: p.name.partition(".")[0])):
        for mesh in (plank.mesh for plank in strake if plank.mesh is not None):
            meshes += [mesh, mesh.other_hand]
            colours += [COLOURS[number % 2]] * 2
    return Scene("Lining-off", tuple(meshes), tuple(colours))
