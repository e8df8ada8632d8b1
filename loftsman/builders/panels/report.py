"""What a builder must know of each sheet before cutting it, and the checks on that."""

from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from loftsman.builders.common.framing.bevels import bevel_table, check_deduction
from loftsman.builders.common.framing.faces import FrameFace, FrameFaces, largest
from loftsman.builders.panels.frames import places_of
from loftsman.builders.panels.layout import PlywoodLayout
from loftsman.builders.panels.seams import Panel
from loftsman.builders.panels.sheets import PlySheet
from loftsman.builders.panels.skin import PlywoodShell
from loftsman.builders.part import ColourMap
from loftsman.builders.structure.battens import SITES
from loftsman.builders.structure.finish import Structure
from loftsman.core.arrays import Floats
from loftsman.core.check import Check
from loftsman.core.figures import Table
from loftsman.core.units import Measure
from loftsman.geometry.inside.inner_skin import InnerSkin
from loftsman.geometry.meshes.booleans import raw_mesh
from loftsman.geometry.meshes.mesh import grid_faces
from loftsman.geometry.meshes.slices import Plane, section_at
from loftsman.geometry.polylines import lengths_along

SEAM_TOLERANCE = 1e-4  # half a millimetre in five metres


def sheet_checks(sheet: PlySheet, most_strain: float, tightest: float) -> list[Check]:
    survey = sheet.survey
    return [
        Check(
            f"{sheet.name}: greatest strain, %",
            100 * float(survey.strains.max()),
            0,
            100 * most_strain,
        ),
        Check(
            f"{sheet.name}: bend, as a share of the limit",
            float(survey.curvatures.max()) * tightest,
            0,
            1,
        ),
    ]


def seam_check(shell: PlywoodShell) -> list[Check]:
    """The two sides of the seam that agree worst, each measured on its flat panel."""
    tolerance, checks = SEAM_TOLERANCE * shell.hull.length, []
    for seam in shell.seams:
        # At its ends a seam may fade out, and the middles of the panels not meet.
        middle = seam.corners(shell.sizes.skin / 2)[2:-2]
        first, second = (
            float(lengths_along(each.flat(middle))[-1]) for each in (seam.lower, seam.upper)
        )
        checks.append(Check("Worst seam, side against side", first, second, tolerance, "length"))
    return sorted(checks, key=lambda check: abs(check.value - check.expected))[-1:]


def sheet_table(sheets: Sequence[PlySheet], tightest: float) -> Table:
    rows = []
    for sheet in sheets:
        survey = sheet.survey
        curvature = float(survey.curvatures.max())
        rows.append(
            (
                sheet.name,
                float(survey.areas.sum()),
                round(100 * float(survey.strains.max()), 4),
                round(100 * float(np.average(survey.strains, weights=survey.areas)), 4),
                "" if sheet.rulings is None else round(np.degrees(sheet.rulings.twist), 2),
                1 / curvature if curvature * tightest > 1e-4 else "flat",
                tightest,
            )
        )
    columns: dict[str, Measure | None] = {
        "Panel": None,
        "Area": "area",
        "Greatest strain %": "ratio",
        "Mean strain %": "ratio",
        "Ruling twist": "angle",
        "Tightest bend": "length",
        "The ply will take": "length",
    }
    return Table("Panels", columns, tuple(rows))


def _places(shell: PlywoodShell, x: Floats) -> list[tuple[str, int]]:
    """Where a line that has these x passes each frame, or else its middle and near its ends."""
    places = [
        (p.name, int(np.abs(x - p.x).argmin())) for p in places_of(shell) if x[2] < p.x < x[-3]
    ]
    ends = [("forward end", len(x) // 40), ("after end", -1 - len(x) // 40)]
    return [
        ends[0],
        *sorted(places or [("middle", len(x) // 2)], key=lambda place: place[1]),
        ends[1],
    ]


def _seam_turns(shell: PlywoodShell) -> Iterator[tuple[str, Floats, Floats]]:
    """The name of each seam, its x, and how far the skin turns there in degrees."""
    lowest = shell.panels[0].sheet
    if lowest.paired:
        turns = 2 * np.arcsin(np.abs(lowest.outside[0].normals(SITES, 0.0)[:, 1]).clip(0, 1))
        yield f"{lowest.name} to its fellow", shell.hull.rabbet(SITES)[:, 0], np.degrees(turns)
    for seam in shell.seams:
        name = f"{seam.lower.name} to {seam.upper.name.lower()}"
        yield name, seam.points[:, 0], np.degrees(seam.turns)


def seam_bevel_table(shell: PlywoodShell) -> Table:
    """The angle between the panels, inside the boat and square to each seam."""
    rows = tuple(
        (name, place, shell.brief.aft * float(x[at]), 180 - float(turns[at]), float(turns[at]) / 2)
        for name, x, turns in _seam_turns(shell)
        for place, at in _places(shell, x)
    )
    columns: dict[str, Measure | None] = {
        "Seam": None,
        "At": None,
        "x": "length",
        "Angle between": "angle",
        "Mitre on each edge": "angle",
    }
    return Table("Chine bevels", columns, rows)


def stringer_table(structure: Structure[PlywoodLayout]) -> Table:
    """How far from square each one's edge is planed, for the panel below it or for the deck."""
    shell, rows = structure.layout.shell, list[tuple[float | str, ...]]()
    seams = list(_seam_turns(shell))
    logs = [piece.name for piece in structure.pieces if piece.kind == "chine-log"]
    bevels = [
        (log, x, 90 - turns) for log, (_, x, turns) in zip(logs[::-1], seams[::-1], strict=False)
    ]
    if shell.sizes.kelson is not None and shell.panels[0].sheet.paired:
        bevels.insert(0, ("Kelson", seams[0][1], seams[0][2] / 2))
    if shell.sizes.inwale is not None:
        deck = next(patch for patch in shell.hull.closures if patch.kind == "deck")
        inner = np.clip(SITES, 0.01, 0.99)
        cosines = (shell.hull.strakes[-1].normals(inner, 1.0) * deck.normals(inner, 0.0)).sum(
            axis=1
        )
        bevels.append(("Inwale", shell.hull.sheer(SITES)[:, 0], np.degrees(np.arcsin(-cosines))))
    for name, x, angles in bevels:
        rows += [
            (name, place, shell.brief.aft * float(x[at]), float(angles[at]))
            for place, at in _places(shell, x)
        ]
    columns: dict[str, Measure | None] = {"Part": None, "At": None, "x": "length", "Bevel": "angle"}
    return Table("Stringer bevels", columns, tuple(rows))


def frame_bevels(structure: Structure[PlywoodLayout]) -> tuple[list[Check], list[Table]]:
    """The bevels round whatever stands across her, and the proof that its edge is true."""
    shell = structure.layout.shell
    inner, hair = InnerSkin(shell.brief.drawn.bare, shell.sizes.skin), shell.sizes.fit / 10
    half = shapely.box(0, -1e6, 1e6, 1e6)
    members = {}
    for piece in (
        piece for piece in structure.pieces if piece.kind in ("frame", "floor", "bulkhead")
    ):
        assert isinstance(piece.lies, Plane)
        faces = []
        for depth in (hair, piece.stock.thickness - hair):
            x = piece.lies.origin[0] + depth * piece.lies.x[1]
            below = shapely.box(-1e6, -1e6, 1e6, shell.sheer_at(x)[1] - shell.sizes.skin) & half
            room, wood = (
                largest(section_at(m, 0, x) & below) for m in (shell.inside, raw_mesh(piece.body))
            )
            faces.append(FrameFace(shell.brief.aft * x, room.bounds[3], room, wood))
        if not any(face.notched.is_empty for face in faces):
            members[piece.name] = FrameFaces(*faces)
    edges = [face.bearing(shell.sizes.width / 2) for each in members.values() for face in each.both]
    if not sum(map(len, edges)):
        return [], []
    name = "Frames' edges, inside the outer skin"
    # A frame near either end may bear on a transom, whose ply need not be as thick.
    skin = [
        patch
        for patch in inner.skin
        if patch.kind != "end" or shell.sizes.transom == shell.sizes.skin
    ]
    check = check_deduction(name, skin, shell.sizes.skin, np.concatenate(edges))
    return [check], [bevel_table("Frame bevels", inner, members)]


def pictures(panels: Sequence[Panel], most_strain: float, tightest: float) -> list[ColourMap]:
    """Where the strain and the bend are, with the sheets one above another."""
    points, triangles, height, count = [], [], 0.0, 0
    sheets = [panel.sheet for panel in panels]
    for panel in panels:
        placed = panel.layout(panel.sheet.survey.points) + np.array([0, height])
        height = placed[..., 1].max() + 0.1 * np.ptp(placed[..., 1])
        points.append(placed.reshape(-1, 2))
        triangles.append(grid_faces(placed) + count)
        count += len(points[-1])
    strains = np.concatenate([sheet.survey.strains.ravel() for sheet in sheets])
    bends = np.concatenate([sheet.survey.curvatures.ravel() for sheet in sheets])
    order = f"from the bottom: {', '.join(sheet.name.lower() for sheet in sheets)}"
    shape = np.concatenate(points), np.concatenate(triangles)
    return [
        ColourMap("Strain", *shape, 100 * strains, f"Strain, % ({order})", (0, 100 * most_strain)),
        ColourMap(
            "Bend", *shape, bends * tightest, f"Bend, as a share of the limit ({order})", (0, 1)
        ),
    ]
