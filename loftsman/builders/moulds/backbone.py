"""The backbone's pieces, each as a template and a solid: stem, keel, horn timber and deadwood."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely
from scipy.interpolate import make_interp_spline
from shapely import LineString, Polygon

from loftsman.builders.common.framing.faces import largest
from loftsman.builders.common.framing.stem import (
    BACK,
    BEARDING,
    CUTWATER,
    FOREFOOT,
    MIDDLE,
    RABBET,
    block_of,
)
from loftsman.builders.common.marking import label, ruled, scribed
from loftsman.builders.moulds.depths import check_depth, depths_below_skin
from loftsman.builders.moulds.rabbet import Backbone, stem_ends
from loftsman.builders.moulds.sizes import MouldSizes
from loftsman.builders.part import Frame, Part
from loftsman.core.arrays import Floats
from loftsman.core.check import Check
from loftsman.core.figures import Table
from loftsman.core.units import Measure
from loftsman.geometry.closing import close_hull
from loftsman.geometry.hull import Hull
from loftsman.geometry.meshes.blocks import SAME
from loftsman.geometry.meshes.triangulation import triangulate
from loftsman.geometry.patch import subdivide
from loftsman.geometry.polylines import lengths_along

SCARF = 6  # times the moulding
DEEP = 0.25  # of the deadwood's greatest depth: the horn timber starts where it has less
TEMPLATE = "template"
PROFILE = Frame((0.0, 0.0, 0.0), (1.0, 0.0, 0.0), (0.0, 0.0, 1.0))


def make_backbone(
    hull: Hull, backbone: Backbone, sizes: MouldSizes, stations: Sequence[float]
) -> list[Part]:
    """Solids butt at each joint. The end piece's template runs on, for the scarf marked on both."""
    from loftsman.geometry.kernel.blocks import block_solid

    lines = backbone.lines
    along, last = lengths_along(lines[CUTWATER]), lines.shape[1] - 1
    (low_name, low), (high_name, high) = (_joint(hull, backbone, end) for end in (0, 1))
    lap = min(SCARF * sizes.moulding, (along[high] - along[low]) / 3)
    low_lap = int(np.searchsorted(along, along[low] + lap))
    high_lap = int(np.searchsorted(along, along[high] - lap)) - 1
    scarfs = [
        LineString([lines[CUTWATER, joint, ::2], lines[BACK, tip, ::2]])
        for name, joint, tip in ((low_name, low, low_lap), (high_name, high, high_lap))
        if name
    ]
    scribes = [LineString(lines[line, :, ::2]) for line in (RABBET, MIDDLE, BEARDING)] + scarfs
    pieces = [
        (low_name, (0, low), (0, low_lap), 0),
        ("Keel", (low, high), (low, high), None),
        (high_name, (high, last), (high_lap, last), last),
    ]
    parts = []
    for name, span, blank, head in (piece for piece in pieces if piece[0]):
        shape = profile = backbone.piece(name, *blank).profile
        heads = []
        if head is not None and "timber" not in name:
            top = lines[[CUTWATER, BACK], head, ::2]
            ear = Polygon([*top, (top[1, 0], sizes.datum), (top[0, 0], sizes.datum)])
            shape = largest(shapely.union_all([shape, ear], grid_size=SAME))
            heads = [LineString(top)]
        piece = backbone.piece(name, *span)
        # Its faces wind, and triangles follow them only if they are short.
        mesh = block_of(replace(piece, lines=_divided(piece.lines, 4))).mesh()
        part = _template(name, shape, [*scribes, *heads], hull, sizes, stations)
        labels = (label(name, profile, sizes.moulding / 2),)
        parts.append(replace(part, labels=labels, solid=block_solid(block_of(piece)), mesh=mesh))
    return parts


def make_deadwood(
    hull: Hull, sizes: MouldSizes, stations: Sequence[float], tolerance: float
) -> Iterator[Part]:
    """All of her keel that hangs below the rabbet, ballast included, if she has any."""
    from loftsman.geometry.kernel.solid import make_solid

    if (side := hull.keel) is None:
        return
    side = replace(side, u_knots=(side.u_knots - side.u_knots[0]) / np.ptp(side.u_knots))
    shares = np.linspace(0, 1, 301)
    edges = [side.at(shares, 0), side.at(1, shares), side.at(1 - shares, 1), side.at(0, 1 - shares)]
    outline = np.concatenate(edges)[:, ::2]
    shape = largest(shapely.make_valid(Polygon(outline)))
    body = close_hull([side])
    part = _template("Deadwood", shape, [], hull, sizes, stations)
    yield replace(part, solid=make_solid(body), mesh=triangulate(body, tolerance))


def _template(
    name: str,
    shape: Polygon,
    scribes: Sequence[LineString],
    hull: Hull,
    sizes: MouldSizes,
    stations: Sequence[float],
) -> Part:
    shape = shape.simplify(sizes.moulding / 2000)
    levels = [] if hull.waterline is None else [hull.waterline]
    marks = scribed(scribes, shape.buffer(-sizes.moulding / 200), sizes.moulding / 10)
    return Part(
        name,
        {"Sternpost": "stem"}.get(name, name.lower().replace(" ", "-")),
        shape=shape,
        thickness=sizes.template,
        marks=(*marks, *ruled(shape, stations, levels)),
        labels=(label(name, shape, sizes.moulding / 2),),
        frame=PROFILE,
        material=TEMPLATE,
        role="template",
    )


def _joint(hull: Hull, backbone: Backbone, end: int) -> tuple[str, int]:
    """The name of the piece at one end, if there is one, and the slice where the keel meets it."""
    order = np.arange(backbone.lines.shape[1])[:: -1 if end else 1]
    x, _, z = backbone.lines[CUTWATER, order].T
    inward = -1.0 if end else 1.0
    bow = (end == 0) == (hull.bow == "low-x")
    if end in stem_ends(hull):
        flat = np.arctan2(-np.diff(z), inward * np.diff(x)) < FOREFOOT
        wet = z[:-1] < (np.inf if hull.waterline is None else hull.waterline)
        past = (flat & wet) | (inward * (x[:-1] - backbone.fans[end]) > 0)
        return "Stem" if bow else "Sternpost", int(order[max(1, int(np.argmax(past)))])
    if hull.keel is not None and not bow:
        side = hull.keel.grid(subdivide(hull.keel.u_breaks, 12), [0.0, 1.0])
        drop = side[:, 1, 2] - side[:, 0, 2]
        post = side[drop >= DEEP * drop.max(), 1, 0][-end]
        joint = int(np.argmin(np.abs(x - post)))
        if hull.length / 50 < abs(post - x[0]) < 0.45 * hull.length:
            return "Horn timber", int(order[joint])
    return "", int(order[0])


def check_backbone(hull: Hull, backbone: Backbone, planking: float) -> list[Check]:
    """The lines as they are drawn: between the slices on which they were found, too."""
    lines = _divided(backbone.lines, 2)
    return [
        check_depth("Rabbet", hull, lines[RABBET], 0.0, planking),
        check_depth("Bearding line", hull, lines[BEARDING], planking, planking),
    ]


def _divided(lines: Floats, times: int) -> Floats:
    """The same straight lines from slice to slice, with more points on them.

    `lines` has shape (5, n, 3).
    """
    slices = np.arange(lines.shape[1], dtype=float)
    return np.asarray(make_interp_spline(slices, lines, k=1, axis=1)(subdivide(slices, times)))


def rabbet_table(hull: Hull, backbone: Backbone, count: int = 40) -> Table:
    """Each line's place, the width there, and the angle between the planking and the side."""
    along = lengths_along(backbone.lines[CUTWATER])
    rows = np.unique(np.searchsorted(along, np.linspace(0, along[-1], count)))
    lines: Floats = backbone.lines[:, rows]
    columns: dict[str, Measure | None] = {}
    for line in ("Face", "Rabbet", "Middle line", "Bearding", "Back"):
        columns |= {f"{line} x": "length", f"{line} z": "length"}
    columns |= {"Face half-breadth": "length", "Half-siding": "length", "Bevel": "angle"}
    bevels = np.degrees(np.arccos(np.clip(depths_below_skin(hull, lines[RABBET])[1][:, 1], -1, 1)))
    places = lines[..., ::2].swapaxes(0, 1).reshape(len(rows), -1)
    figures = np.column_stack([places, lines[CUTWATER, :, 1], lines[BACK, :, 1], bevels])
    return Table("Rabbet", columns, tuple(map(tuple, figures.tolist())))
