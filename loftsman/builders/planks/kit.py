"""The planking of a hull that is built over moulds."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise, product

import numpy as np
from shapely import LineString

from loftsman.builders.common.marking import label, label_beside, scribed
from loftsman.builders.forms import Forms
from loftsman.builders.joining import Joint, Stage
from loftsman.builders.part import Kit, Part, Scene
from loftsman.builders.planks.lining import Belt, belts
from loftsman.builders.planks.quantities import strips, veneers
from loftsman.builders.planks.settings import PlankSettings
from loftsman.builders.planks.spiling import Spiled, spile
from loftsman.core.arrays import Floats
from loftsman.core.check import Check
from loftsman.core.figures import Figure, Table
from loftsman.core.units import Measure
from loftsman.geometry.closing import has_flat_bottom
from loftsman.geometry.hull import Hull
from loftsman.geometry.meshes.mesh import Mesh, grid_faces

AREA_TOLERANCE, SEAM_TOLERANCE = 0.005, 1e-4
COLOURS = ("#e6d3ae", "#b98a5a")

PLANKING = Stage(
    120, "Plank her", ("plank",), "Hang each on both sides before the next.", inverted=True
)


def make_planks(forms: Forms, settings: PlankSettings, thickness: float) -> Kit:
    hull = forms.hull
    side = sum(strake.area for strake in hull.strakes)
    if settings.style in ("strip", "cold-moulded"):
        bottom = sum(p.area for p in hull.closures if p.kind == "bottom" and has_flat_bottom(hull))
        side += bottom
        kit = (strips if settings.style == "strip" else veneers)(
            hull, settings, thickness, 2 * side
        )
    else:
        kit = _spiled(hull, settings, thickness, side)
    figures = (
        Figure("Thickness of the skin", thickness, "length"),
        Figure("Area of the skin", 2 * side, "area"),
        Figure("Weight of the skin", 2 * side * thickness * settings.wood, "mass"),
    )
    return replace(kit, figures=(*kit.figures, *figures))


def _spiled(hull: Hull, settings: PlankSettings, thickness: float, side: float) -> Kit:
    lap = 0.0
    if settings.style == "lapstrake":
        lap = 2 * thickness if settings.lap is None else settings.lap
    lined = belts(hull, settings)
    strakes = [(belt, k) for belt in lined for k in reversed(range(len(belt.seams) - 1))]
    showing = [spile(belt, k) for belt, k in strakes]

    parts, rows, digits = [], [], len(str(len(strakes)))
    joints, last = [], list[tuple[str, Floats]]()
    for number, ((belt, k), seen) in enumerate(zip(strakes, showing, strict=True), start=1):
        planks = spile(belt, k, lap) if lap else seen
        for piece, plank in enumerate(planks, start=1):
            name = f"Plank {number:0{digits}}" + (f".{piece}" if len(planks) > 1 else "")
            parts.append(_part(name, plank, hull, thickness, lap if k else 0.0))
            left, bottom, right, top = plank.shape.bounds
            widest = max(_across(plank))
            rows.append((name, widest, right - left, top - bottom, thickness, 2))
        spans = [
            (part.name, plank.true[[0, -1], 0, 0])
            for part, plank in zip(parts[len(parts) - len(planks) :], planks, strict=True)
        ]
        joints += [
            Joint((name, other), "screwed" if lap else "glued", lap or thickness, 2 * shared)
            for (name, ours), (other, theirs) in product(spans, last)
            if (shared := float(min(ours[1], theirs[1]) - max(ours[0], theirs[0]))) > 0
        ]
        last = spans
    columns: dict[str, Measure | None] = {"Plank": None}
    columns |= dict.fromkeys(
        ("Greatest width", "Board length", "Board width", "Thickness"), "length"
    )
    columns["Boards"] = "ratio"

    area = sum(plank.shape.area for planks in showing for plank in planks)
    checks = [
        Check(
            "Planks' areas sum to the skin's", 2 * area, 2 * side, 2 * AREA_TOLERANCE * side, "area"
        )
    ]
    notes = []
    if settings.strakes is None and settings.width is None:
        notes.append(f"She is lined off in {len(strakes)} strakes a side (planks.strakes).")
    if has_flat_bottom(hull):
        notes.append("Her flat bottom is not lined off: plank it across, or cut it with [panels].")
    return Kit(
        tuple(parts),
        checks=(*checks, *_seam_check(strakes, showing)),
        notes=tuple(notes),
        figures=(Figure("Strakes on each side", len(strakes), "ratio"),),
        tables=(Table("Boards", columns, tuple(rows)),),
        pictures=(_picture(showing),),
        joints=tuple(joints),
        stages=(PLANKING,),
    )


def _part(name: str, plank: Spiled, hull: Hull, thickness: float, land: float) -> Part:
    """`land` is how much of its upper edge the next plank covers."""
    shape = plank.shape.simplify(hull.length / 400_000)
    size, room = 0.22 * max(_across(plank)), shape.buffer(-hull.length / 1e6)
    labels = [label(name.removeprefix("Plank "), shape, 2 * size)]
    marks: list[Floats] = []
    for station, x in hull.stations[:: 1 + len(hull.stations) // 30]:
        ends = [_at(x, plank.true[:, edge, 0], plank.flat[:, edge]) for edge in (0, -1)]
        if ends[0] is not None and ends[1] is not None:
            found = scribed([LineString(ends)], room)
            marks += found
            labels += label_beside(station, found[0], size, shape, labels) if found else []
    if land:
        marks += scribed(
            [LineString(plank.flat[:, 1]).offset_curve(-land).simplify(land / 100)], room
        )
    return Part(
        name,
        "plank",
        2,
        shape,
        thickness,
        tuple(marks),
        tuple(labels),
        material="planking",
        mirrored=True,
        grain=True,
    )


def _at(x: float, along: Floats, edge: Floats) -> list[float] | None:
    """Where a station crosses an edge, on the flat."""
    along = np.maximum.accumulate(along)
    return (
        [float(np.interp(x, along, column)) for column in edge.T]
        if along[0] < x < along[-1]
        else None
    )


def _across(plank: Spiled) -> list[float]:
    """Its widths, square to its upper edge."""
    ahead = np.gradient(plank.flat[:, 1] @ [1, 1j])
    rungs = (plank.flat[:, 1] - plank.flat[:, 0]) @ [1, 1j]
    return list(np.abs((rungs * ahead.conj()).imag / np.maximum(np.abs(ahead), 1e-300)).tolist())


def _seam_check(strakes: Sequence[tuple[Belt, int]], planks: Sequence[list[Spiled]]) -> list[Check]:
    """The two edges, on the boards, of the seam where they agree worst."""
    lengths = []
    for ((belt, _), below), ((other, _), above) in pairwise(zip(strakes, planks, strict=True)):
        # The seam is as long as the lower plank; the upper may run on along the rabbet.
        if belt is other and below:
            rows = np.concatenate([plank.rows for plank in below])
            lengths.append(
                (sum(p.length(1, rows) for p in below), sum(p.length(0, rows) for p in above))
            )
    if not lengths:
        return []
    first, second = max(lengths, key=lambda pair: abs(pair[0] - pair[1]) / pair[1])
    return [
        Check("Worst seam, plank against plank", first, second, SEAM_TOLERANCE * second, "length")
    ]


def _picture(strakes: Sequence[list[Spiled]]) -> Scene:
    meshes, colours = [], []
    for number, plank in ((n, plank) for n, planks in enumerate(strakes) for plank in planks):
        points, faces = plank.true.reshape(-1, 3), grid_faces(plank.true)
        both = np.concatenate([faces, faces[:, ::-1] + len(points)])
        for mirror in (1, -1):
            meshes.append(Mesh(np.tile(points * [1, mirror, 1], (2, 1)), both))
            colours.append(COLOURS[number % 2])
    return Scene("Lining-off", tuple(meshes), tuple(colours))
