"""What is told of a boat, whether to a person or to a program."""

from collections.abc import Iterable, Sequence
from dataclasses import asdict

import numpy as np

from loftsman.analysis.upright.hydrostatics import Hydrostatics
from loftsman.core.check import Check
from loftsman.core.figures import Figure, Table
from loftsman.core.units import Measure, Units
from loftsman.design.boat import Boat
from loftsman.geometry.reading.nodes import Node
from loftsman.geometry.reading.table import PLANES
from loftsman.offsets.model import Role
from loftsman.offsets.suspects import likely_slip, suggested_text

FEWEST_STATIONS, FEWEST_STATIONS_OF_EDGES = 7, 11  # with fewer, most small slips pass unseen
_HYDROSTATICS: dict[str, tuple[str, Measure]] = {
    "waterline": ("Waterline, z", "length"),
    "draught": ("Draught", "length"),
    "freeboard": ("Least freeboard", "length"),
    "lwl": ("LWL", "length"),
    "bwl": ("BWL", "length"),
    "displacement": ("Displacement", "mass"),
    "volume": ("Volume", "volume"),
    "body_volume": ("Volume less keel", "volume"),
    "lcb": ("LCB, x", "length"),
    "vcb": ("VCB, z", "length"),
    "lcf": ("LCF, x", "length"),
    "waterplane_area": ("Waterplane", "area"),
    "wetted_area": ("Wetted area", "area"),
    "bm_t": ("BMt", "length"),
    "bm_l": ("BMl", "length"),
    "km_t": ("KMt", "length"),
    "km_l": ("KMl", "length"),
    "weight_to_immerse": ("Weight to immerse", "mass/length"),
    "moment_to_trim": ("Moment to trim", "moment/length"),
    "cb": ("Cb", "ratio"),
    "cp": ("Cp", "ratio"),
    "cm": ("Cm", "ratio"),
    "cw": ("Cw", "ratio"),
    "entry_angle": ("Half angle of entry", "angle"),
    "lateral_area": ("Lateral plane", "area"),
    "lateral_x": ("Lateral centre, x", "length"),
    "lateral_z": ("Lateral centre, z", "length"),
}


def particulars(boat: Boat) -> tuple[Figure, ...]:
    """Her extreme dimensions as built."""
    _, beam, depth = np.ptp(boat.hull.bounds, axis=0).tolist()
    return (
        Figure("Length overall", boat.hull.length, "length"),
        Figure("Beam", beam, "length"),
        Figure("Height overall", depth, "length"),
    )


def misfits(boat: Boat) -> tuple[Figure, ...]:
    """How near the surface runs to the offsets that were believed, at the table's size."""
    if not len(boat.loft.misfits):
        return ()
    half, most, all_of_them = np.quantile(boat.loft.misfits, [0.5, 0.9, 1]).tolist()
    return (
        Figure("Half within", half, "length"),
        Figure("Nine in ten within", most, "length"),
        Figure("All within", all_of_them, "length"),
    )


def misfit_table(boat: Boat) -> Table | None:
    """Each offset's distance from the surface, positive outside her, at the table's size."""
    verdict = boat.verdict
    if verdict is None:
        return None
    rows = tuple(
        (point.cells[0].station, point.cells[0].line, " / ".join(c.text for c in point.cells), gap)
        for point, gap in zip(verdict.points, verdict.misfits.tolist(), strict=True)
        if point.cells
    )
    columns: dict[str, Measure | None] = dict.fromkeys(("Station", "Line", "Given"))
    return Table("Each offset's misfit", columns | {"Misfit": "length"}, rows) if rows else None


def reading_rows(boat: Boat) -> list[list[str]]:
    """How her table was read: her ends, and her edges from the top down."""
    if boat.loft.reading is None:
        return []
    reading = boat.loft.reading
    name = reading.table.station_name

    def extent(nodes: Sequence[Node]) -> str:
        return f"stations {name(nodes[0].x)} to {name(nodes[-1].x)}" if nodes else ""

    ends = zip(("Bow", "Stern"), reading.ends, strict=True)
    feet = [section.foot for section in reading.sections if section.foot is not None]
    is_flat = np.median([np.nan_to_num(foot.y) for foot in feet] or [0]) > reading.table.narrow
    bottom = "the edge of a flat bottom" if is_flat else "on her keel or centreline"
    return [
        *([title, end.kind, f"station {name(n)}"] for n, (title, end) in enumerate(ends)),
        ["Sheer", "top edge", extent(reading.profile.sheer)],
        *(
            [seam.name, "chine, fading beyond" if seam.fades else "chine", extent(seam.corners)]
            for seam in reversed(reading.seams)
        ),
        ["Rabbet", f"lower edge, {bottom}", extent(feet)],
        *([["Keel", "below the rabbet", extent(reading.keel)]] if boat.loft.hull.keel else []),
    ]


def failures(checks: Iterable[Check]) -> list[str]:
    """The name of each that failed, with any advice."""
    return [f"{c.name}. {c.advice}" if c.advice else c.name for c in checks if not c.passed]


def check_records(checks: Iterable[Check]) -> list[dict[str, object]]:
    return [asdict(check) | {"passed": check.passed} for check in checks]


def hydrostatic_figures(afloat: Hydrostatics) -> tuple[Figure, ...]:
    return tuple(
        Figure(label, getattr(afloat, field), measure)
        for field, (label, measure) in _HYDROSTATICS.items()
    )


def draught_table(draughts: Sequence[Hydrostatics]) -> Table:
    rows = tuple(tuple(getattr(afloat, field) for field in _HYDROSTATICS) for afloat in draughts)
    return Table("Hydrostatics by draught", dict(_HYDROSTATICS.values()), rows)


def area_table(afloat: Hydrostatics) -> Table:
    rows = tuple(zip(afloat.area_curve.x, afloat.area_curve.areas, strict=True))
    return Table("Curve of areas", {"x": "length", "Immersed area": "area"}, rows)


def suspects_warning(boat: Boat) -> str:
    """What checks that passed do not vouch for."""
    count = len(boat.loft.suspects)
    some = "1 offset was" if count == 1 else f"{count} offsets were"
    return f"{some} not believed: look at the suspects before you cut." if count else ""


def shortness_warning(boat: Boat) -> str:
    """That finding no suspect proves little, if her table is too short for slips to stand out."""
    if boat.loft.reading is None:
        return ""
    table = boat.loft.reading.table
    count, has_planes = len(table.stations), table.having(*PLANES, Role.SKIN).any()
    if count >= (FEWEST_STATIONS if has_planes else FEWEST_STATIONS_OF_EDGES):
        return ""
    alone = "" if has_planes else ", and no waterlines to check them by"
    return (
        f"This table is too short to judge: it has {count} stations{alone}. Only a gross slip "
        "would stand out, so read each cell against the original."
    )


def suspect_records(boat: Boat) -> list[dict[str, str]]:
    """Each suspect cell, in the table's own words."""
    if boat.offsets is None:
        return []
    return [
        {
            "station": suspect.cell.station,
            "line": suspect.cell.line,
            "given": suspect.cell.text,
            "suggested": suggested_text(suspect, boat.offsets),
            "slip": likely_slip(suspect, boat.offsets) or "",
            "place": suspect.cell.place,
        }
        for suspect in boat.loft.suspects
    ]


def check_row(check: Check, units: Units) -> list[str]:
    """Its verdict and name, what was found and expected, and how near the two must be."""
    verdict = "FAIL" if not check.passed else "ok" if check.conclusive else "unsure"
    if check.measure == "ratio":
        figures = [f"{figure:.6g}" for figure in (check.value, check.expected, check.tolerance)]
        return [verdict, check.name, *figures]
    unit = units.unit(check.measure)
    found, expected = unit.format(check.value, 5), unit.figure(check.expected, 5)
    return [verdict, check.name, found, expected, unit.figure(check.tolerance, 2)]
