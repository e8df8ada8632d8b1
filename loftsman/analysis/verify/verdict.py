"""Whether a hull is her table's boat, by a road that knows nothing of how she was fitted."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np

from loftsman.analysis.verify import adds_nothing, meets_offsets
from loftsman.analysis.verify.finding import check_of
from loftsman.analysis.verify.hull_samples import HullSamples
from loftsman.analysis.verify.scans import is_scan
from loftsman.analysis.verify.table_points import TablePoints
from loftsman.core.arrays import Floats
from loftsman.core.check import Check
from loftsman.geometry.hull import Hull
from loftsman.offsets.model import Offsets, Point, Suspect
from loftsman.offsets.precision import tolerance_of

LONGEST_RUN = 2  # of four slips in a table, two fall side by side one time in seven
SCATTER = 6.0  # times its median misfit: four standard deviations of a scan's noise


@dataclass(frozen=True, eq=False)
class Verdict:
    """At the table's size. Each of `points` lies at a row of `places`, (n, 3), and has a misfit.

    That is its distance from the hull, and is within `tolerance` unless the point is suspect.
    """

    checks: tuple[Check, ...]
    points: tuple[Point, ...]
    places: Floats
    misfits: Floats
    tolerance: float


def judge_loft(
    offsets: Offsets, hull: Hull, suspects: Sequence[Suspect], left_out: Collection[str] = ()
) -> Verdict:
    """`hull` is to the face of the planking that the table gives.

    `left_out` names any lines that have been reported as wrong from end to end.
    """
    table, samples = TablePoints.of(offsets, suspects), HullSamples(hull)
    tolerance = tolerance_of(offsets)
    misfits = meets_offsets.misfits_of(table, samples, tolerance)
    if is_scan(offsets):
        tolerance = max(tolerance, SCATTER * float(np.median(np.abs(misfits.distances))))
    checks = (
        check_of(
            "Loft: furthest from an offset",
            chain(
                meets_offsets.missed_points(table, misfits),
                meets_offsets.filled_blanks(table, samples),
            ),
            tolerance,
            "If the table is right there, say what its lines are (offsets.roles, offsets.chines) "
            "or how she ends (offsets.transom_rake, offsets.transom_radius, offsets.stem_rake). "
            "A transom must be flat, or bent to one radius.",
        ),
        check_of(
            "Loft: suspects in a run",
            meets_offsets.runs_of_suspects(table, frozenset(left_out)),
            LONGEST_RUN,
            "Slips come singly, so this is a shape that she does not hold, or a row or column "
            "that is out of place. If there is a corner there, give its line and name it in "
            "offsets.chines. If the cells are right, list them in offsets.pin.",
            "ratio",
        ),
        check_of(
            "Loft: added shape",
            chain(
                adds_nothing.bulges_round_sections(table, samples),
                adds_nothing.bulges_along_her(table, samples),
                adds_nothing.fins(table, samples, tolerance),
                adds_nothing.waves(table, samples),
            ),
            tolerance,
            "Look for a slip there, and vouch for a cell that is right with offsets.pin. If there "
            "is a corner, give its line and name it in offsets.chines.",
        ),
        check_of(
            "Loft: added hollow",
            adds_nothing.hollows(table, samples, tolerance / 2),
            tolerance,
            "A skin ripples beside a corner that it does not know of. Give the corner's line, "
            "and name it in offsets.chines.",
        ),
    )
    points = tuple(table.points[row] for row in misfits.rows)
    return Verdict(checks, points, table.xyz[misfits.rows], misfits.distances, tolerance)
