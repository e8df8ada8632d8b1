"""What her table has below the rabbet: deadwood in layers, and the sternpost that closes it."""

from dataclasses import replace
from itertools import pairwise
from math import ceil

import numpy as np
import shapely
from manifold3d import Manifold
from shapely import Geometry, LineString, Polygon

from loftsman.builders.common.framing.faces import largest
from loftsman.builders.common.stock import BOARD_WIDTHS, LENGTHS
from loftsman.builders.keel.room import keel_body
from loftsman.builders.moulds.profile import Moulding
from loftsman.builders.moulds.shell import PlankedShell
from loftsman.builders.structure.blades import solid_of
from loftsman.builders.structure.pieces import (
    Piece,
    fitted,
    in_profile,
    outline_of,
    polygon,
    through,
    without_crumbs,
)
from loftsman.geometry.closing import end_surface
from loftsman.geometry.meshes.booleans import bounds_of
from loftsman.geometry.polylines import extended

KEY = "offsets.roles"
POST = np.radians(35)  # the after edge of her keel has a post if it is any steeper


def make_deadwood(
    shell: PlankedShell, moulding: Moulding, outside: Manifold
) -> tuple[Geometry, list[Piece]]:
    """The part of her profile that it takes, and its pieces, cut from her whole `outside`.

    If her ballast is cut from it, the keel's own builder makes it, and it is here only for the
    rest to be fitted to.
    """
    sizes, keel = shell.sizes, keel_body(shell.brief.hull.bare)
    if keel is None:
        return Polygon(), []
    body = without_crumbs(solid_of(shell, keel), several=True)
    if "keel" in shell.brief.cast:
        return Polygon(), [replace(_piece(shell, "Deadwood", "deadwood", body), cast=True)]
    line = moulding.face.line
    side = outline_of(body, in_profile(0.0))
    # Where it is shallower than the keel is deep, it is in one with the timber above.
    deep = largest(side.buffer(-sizes.moulding / 4))
    if deep.is_empty:
        return Polygon(), []
    start, bottom, stop, _ = deep.buffer(sizes.moulding / 4 + sizes.fit).bounds
    stop += sizes.moulding / 2
    bottom = min(bottom, side.bounds[1]) - sizes.size
    over = extended(line, sizes.size)
    under = polygon(*over, (over[-1, 0], bottom), (over[0, 0], bottom))
    under &= shapely.box(start, bottom, stop, side.bounds[3] + sizes.size)
    reach = 2 * float(bounds_of(body)[1, 1])
    post = _post(shell, side & under)
    outlines = [("Sternpost", "sternpost", post & under)] if post.area else []
    _, low, _, high = (side & under).bounds
    levels = np.linspace(
        low, high, 1 + ceil((high - low) / (0.95 * BOARD_WIDTHS[sizes.imperial][-1]))
    )
    levels[[0, -1]] += -sizes.size, sizes.size
    for number, (foot, top) in enumerate(pairwise(levels), start=1):
        layer = (under - post) & shapely.box(start, foot, stop, top)
        if (layer & side).area == 0:
            continue
        # Its butts are shifted from those of the layer under it.
        fore, _, aft, _ = (layer & side).bounds
        count = ceil((aft - fore) / (0.8 * LENGTHS[sizes.imperial][-1]))
        butts = fore + (aft - fore) * (np.arange(1, count) + 0.1 * (-1) ** number) / count
        name = "Deadwood" + f" {number}" * (len(levels) > 2 or count > 1)
        for length, (ahead, abaft) in enumerate(pairwise([start, *butts, stop]), start=1):
            outline = layer & shapely.box(ahead, foot, abaft, top)
            outlines.append((name + f".{length}" * (count > 1), "deadwood", outline))
    pieces, wood = [], (outside ^ through(under, reach)) - shell.planking.space
    for name, kind, outline in outlines:
        cut = fitted(through(outline, reach), wood, (), several=True)
        pieces += [] if cut.is_empty() else [_piece(shell, name, kind, cut)]
    return under, pieces


def _post(shell: PlankedShell, side: Geometry) -> Geometry:
    """A straight timber inside the after edge, if that is steep and long enough for one."""
    sizes = shell.sizes
    ring = shapely.orient_polygons(largest(side).simplify(sizes.moulding / 2)).exterior
    points = shapely.get_coordinates(ring)
    run, rise = np.diff(points, axis=0).T
    rises = rise * (np.arctan2(rise, np.abs(run)) > POST)
    if end_surface(shell.hull, 1) is None or rises.max() < 2 * sizes.stem_moulding:
        return Polygon()
    edge = extended(points[rises.argmax() :][:2], sizes.size)
    return LineString(edge).buffer(sizes.stem_moulding, cap_style="flat")


def _piece(shell: PlankedShell, name: str, kind: str, body: Manifold) -> Piece:
    siding = shell.sizes.wood_for(2 * float(bounds_of(body)[1, 1]))
    return Piece(name, kind, body, shell.board(siding), KEY, in_profile(siding / 2))
