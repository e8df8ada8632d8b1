"""Every check that her parts make a boat."""

from collections.abc import Mapping

from shapely import Polygon

from loftsman.builders.assembly.blanks import check_blanks
from loftsman.builders.assembly.fit import check_joints, check_overlaps, check_skin
from loftsman.builders.assembly.holes import check_holes
from loftsman.builders.assembly.motions import check_motions
from loftsman.builders.assembly.planking import check_rabbet, check_tight, check_wraps
from loftsman.builders.assembly.solids import Solids
from loftsman.core.check import Check
from loftsman.geometry.hull import Hull


def check_assembly(solids: Solids, blanks: Mapping[str, Polygon], hull: Hull) -> list[Check]:
    """`blanks` are the outlines that are to be cut, and `hull` is her body."""
    return [
        check_overlaps(solids),
        *check_joints(solids),
        *_skin_checks(solids, hull, blanks),
        check_blanks(solids, blanks),
        *([check_holes(solids)] if solids.assembly.fastenings else []),
        *check_motions(solids, hull),
    ]


def _skin_checks(solids: Solids, hull: Hull, blanks: Mapping[str, Polygon]) -> list[Check]:
    """Planks are tight only with their backbone, and she may have been given none."""
    kinds, skin = {part.kind for part in solids.assembly.in_role("boat")}, solids.assembly.skin
    if skin is None:
        return [check_skin(solids, hull)] if "panel" in kinds else []
    is_spiled = any(part.spine is not None for part in solids.assembly.parts.values())
    checks = [check_wraps(solids, blanks)] if is_spiled else []
    if "keel" in kinds:
        checks += check_rabbet(solids, skin.thickness)
        checks.append(check_skin(solids, hull) if skin.flush else check_tight(solids, hull))
    return checks
