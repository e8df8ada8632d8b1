"""What a builder must know of each sheet before cutting it, and the checks on that."""

from collections.abc import Sequence
from itertools import combinations, pairwise, product

import numpy as np

from loftsman.builders.panels.patterns import Pattern
from loftsman.builders.panels.sheets import PlySheet
from loftsman.builders.part import ColourMap
from loftsman.core.check import Check
from loftsman.core.figures import Table
from loftsman.core.units import Measure
from loftsman.geometry.meshes.mesh import grid_faces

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


def seam_check(patterns: Sequence[Pattern], length: float) -> list[Check]:
    """The two sides of the seam that agree worst. `length` is the boat's."""
    sides = [pattern for pattern in patterns if pattern.sheet.kind == "skin"]
    whole = [pattern for pattern in patterns if pattern.sheet.kind in ("bottom", "end")]
    # A sheet that spans the boat is one seam on each side, however many strakes run into it.
    seams = [([a], [b], 1) for a, b in (*pairwise(sides), *combinations(whole, 2))]
    seams += [([pattern], sides, 2) for pattern in whole]
    checks = []
    for these, those, times in seams:
        first, second = (
            sum(one.seam_with(other.sheet.name) for one, other in product(*groups))
            for groups in ((these, those), (those, these))
        )
        if first or second:
            tolerance = SEAM_TOLERANCE * max(second, length)
            checks.append(
                Check("Worst seam, side against side", first / times, second, tolerance, "length")
            )
    return sorted(checks, key=lambda check: abs(check.value - check.expected) / check.tolerance)[
        -1:
    ]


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


def seam_bevel_table(patterns: Sequence[Pattern], stations: Sequence[tuple[str, float]]) -> Table:
    """The angle between the panels, inside the boat and square to each seam."""
    rows, done = [], set()
    for pattern, border in ((p, border) for p in patterns for border in p.borders if border.meets):
        name, x = pattern.sheet.name, border.outer[:, 0]
        if ((border.meets, name) in done and border.meets != name) or border.outer[:, 1].max() < 0:
            continue
        done.add((name, border.meets))
        places = [
            (f"station {s}", int(np.abs(x - at).argmin()))
            for s, at in stations
            if x[2] < at < x[-3]
        ]
        if len(places) < 2:
            places = [("start", 8), ("middle", len(x) // 2), ("end", -9)]
        seam = f"{name} to {'its fellow' if border.meets == name else str(border.meets).lower()}"
        for place, index in places:
            turn = float(np.degrees(border.angles[index]))
            rows.append((seam, place, float(x[index]), 180 - turn, turn / 2))
    columns: dict[str, Measure | None] = {
        "Seam": None,
        "At": None,
        "x": "length",
        "Angle between": "angle",
        "Mitre on each edge": "angle",
    }
    return Table("Chine bevels", columns, tuple(rows))


def pictures(patterns: Sequence[Pattern], most_strain: float, tightest: float) -> list[ColourMap]:
    """Where the strain and the bend are, with the sheets one above another."""
    points, triangles, height, count = [], [], 0.0, 0
    sheets = [pattern.sheet for pattern in patterns]
    for pattern in patterns:
        placed = pattern.layout(pattern.sheet.survey.points) + np.array([0, height])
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
