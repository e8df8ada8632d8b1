"""The backbone's timbers: each is what the planking leaves of its share of her profile."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely
from manifold3d import Manifold
from shapely import LineString

from loftsman.builders.common.framing.faces import largest
from loftsman.builders.moulds.deadwood import make_deadwood
from loftsman.builders.moulds.profile import Lines, Moulding, Timber, lines_of, mould, timbers_of
from loftsman.builders.moulds.shell import PlankedShell
from loftsman.builders.structure.openings import PLAN
from loftsman.builders.structure.pieces import (
    Need,
    Piece,
    fitted,
    in_profile,
    on_its_blank,
    through,
)
from loftsman.builders.structure.stem import InnerStem, all_round, make_stem, stem_name
from loftsman.core.arrays import Floats, norms
from loftsman.core.figures import Table
from loftsman.core.units import Measure
from loftsman.geometry.closing import close_hull, crowns_of, stem_ends
from loftsman.geometry.meshes.booleans import as_manifold, bounds_of, raw_mesh
from loftsman.geometry.meshes.extrusion import prism
from loftsman.geometry.meshes.slices import Plane, section_at
from loftsman.geometry.meshes.triangulation import triangulate
from loftsman.geometry.patch import Patch
from loftsman.geometry.plywood.bending import batten_surface, tightest_radius, unbend
from loftsman.geometry.polylines import lengths_along, points_at

KEY = "moulds.siding"
STEAMED = 12  # depths: the tightest radius that a keel or hog is bent to
RABBETED = ("stem", "keel", "horn-timber")
BACKBONE = (*RABBETED, "hog", "apron")


@dataclass(frozen=True, eq=False)
class Backbone:
    """`space` is all that its pieces take up in her."""

    lines: Lines
    moulding: Moulding
    timbers: tuple[Timber, ...]
    pieces: tuple[Piece, ...]
    space: Manifold


def make_backbone(shell: PlankedShell) -> Backbone:
    sizes, lines = shell.sizes, lines_of(shell)
    moulding, plan = mould(shell, lines), _plan(shell, lines)
    timbers = timbers_of(shell, moulding)
    reach, pieces = float(shell.hull.bounds[1, 1]), []
    # Unless it is cast, what her table has outside the rabbet belongs to the timbers above it.
    is_plain = shell.brief.hull.keel is None or "keel" in shell.brief.cast
    outside = shell.outside if is_plain else _with_keel(shell)
    under, deadwood = make_deadwood(shell, moulding, outside)
    wood = (outside ^ plan) - shell.planking.space
    for timber in timbers:
        tool = through(timber.outline - under, reach)
        if not (body := fitted(tool, wood, ())).is_empty():
            pieces.append(_timber(shell, moulding, lines, timber, body))
    space = through(moulding.whole, reach) ^ plan
    taken = [
        replace(
            pieces[0],
            space=through(
                shapely.union_all([t.outline for t in timbers]).buffer(
                    sizes.fit / 100, 1, join_style="mitre"
                ),
                reach,
            ),
        )
    ]
    for end in stem_ends(shell.hull):
        if (apron := _apron(shell, moulding, lines, end, taken)) is not None:
            pieces.append(apron)
            space += apron.space
    return Backbone(lines, moulding, tuple(timbers), (*pieces, *deadwood), space)


def _with_keel(shell: PlankedShell) -> Manifold:
    hull = shell.brief.hull.bare
    closures = close_hull(hull.strakes, hull.keel, crowns_of(shell.hull)).closures
    return as_manifold(triangulate(replace(hull, closures=closures), shell.sizes.tolerance))


def _plan(shell: PlankedShell, lines: Lines) -> Manifold:
    """It is sided to take in the bearding line, and to the rule's keel amidships."""
    sizes, (low, high) = shell.sizes, shell.hull.bounds
    x = low[0] + (high[0] - low[0]) * np.array([-0.05, 0.35, 0.65, 1.05])
    halves = np.maximum(sizes.siding, np.array([0, 1, 1, 0]) * sizes.keel_siding) / 2
    side = np.vstack(
        [
            lines.bearding[:, :2],
            lines.rabbet[:, :2] + [0, sizes.skin / 2],
            np.column_stack([x, halves]),
        ]
    )
    outline = shapely.MultiPoint(np.vstack([side, side * [1, -1]])).convex_hull
    outline = outline.buffer(sizes.fit, 1, join_style="mitre").simplify(sizes.fit)
    return prism(PLAN, outline, low[2] - shell.hull.length, high[2] + sizes.size)


def _timber(
    shell: PlankedShell, moulding: Moulding, lines: Lines, timber: Timber, body: Manifold
) -> Piece:
    """It is bent from a plank if it is broad and nearly straight, and otherwise sawn in profile."""
    sizes, siding = shell.sizes, 2 * float(bounds_of(body)[1, 1])
    lies: Plane | Patch = in_profile((thickness := sizes.wood_for(siding)) / 2)
    if timber.kind != "stem":
        points, inward = moulding.at(np.linspace(*timber.span, 60))
        depths = moulding.depths(moulding.outer, points)
        depths += moulding.depths(moulding.whole, points) * (timber.kind == "hog")
        line = np.insert(points + depths[:, None] / 2 * inward, 1, 0.0, axis=1)
        across = np.tile([0.0, 1.0, 0.0], (len(line), 1))
        corners = raw_mesh(body.refine_to_length(sizes.size / 8)).vertices
        depths = unbend(batten_surface(line, across, sizes.size / 3, 8), corners[::2])[:, 2]
        line[:, ::2] += (depths.max() + depths.min()) / 2 * inward
        surface = batten_surface(line, across, sizes.size / 3, 8)
        depth = sizes.wood_for(2 * float(np.abs(unbend(surface, corners)[:, 2]).max()))
        if (
            depth < siding
            and tightest_radius(surface, 0, lengths_along(line)[-1]) > STEAMED * depth
        ):
            lies, thickness = surface, depth
    piece = Piece(timber.name, timber.kind, body, shell.board(thickness), KEY, lies)
    return replace(piece, marks=_marks(shell, piece, lines))


def _marks(shell: PlankedShell, piece: Piece, lines: Lines) -> tuple[Floats, ...]:
    """The rabbet and the middle line; and on a stem, the waterline and where each seam ends."""
    low, high = bounds_of(piece.body)[:, 0] + np.array([-1, 1]) * shell.sizes.skin
    marks = []
    for line in (lines.rabbet, lines.middle):
        if len(near := line[(line[:, 0] > low) & (line[:, 0] < high)]) > 1:
            marks.append(on_its_blank(piece, near))
    if isinstance(piece.lies, Patch):
        centre = np.array([[piece.lies.u_knots[0], 0.0], [piece.lies.u_knots[-1], 0.0]])
        return (*marks, *(mark * [1, -1] for mark in marks), centre)
    if shell.hull.waterline is not None:
        marks.append(np.array([[low, shell.hull.waterline], [high, shell.hull.waterline]]))
    for _, outer, _ in shell.planking.seams() if shell.planking.skin.is_spiled else ():
        for run in (outer, outer[::-1]):
            tick = points_at(run, np.array([0, 4 * shell.sizes.skin]) / lengths_along(run)[-1])
            if low < tick[0, 0] < high and tick[0, 1] < 2 * np.abs(lines.rabbet[:, 1]).max():
                marks.append(tick[:, ::2] + np.outer([1, 0], tick[0, ::2] - tick[1, ::2]) / 4)
    return tuple(marks)


def _apron(
    shell: PlankedShell, moulding: Moulding, lines: Lines, end: int, taken: Sequence[Piece]
) -> Piece | None:
    """It gives the planks' ends their landing, and its foot is the knee over the stem's scarf."""
    sizes, face = shell.sizes, moulding.face
    heel = face.line[face.heels[end], 0] + (-1 if end else 1) * sizes.scarf
    near = lines.bearding[(lines.bearding[:, 0] > heel) == bool(end)]
    siding = sizes.wood_for(max(2 * near[:, 1].max(initial=0), sizes.siding))
    back = back_line(shell, moulding)
    head = float(norms(back[-end] - face.line[-end]))
    stem = InnerStem(
        "Stern apron" if end else "Apron",
        "apron",
        KEY,
        siding,
        back,
        max(sizes.skin, sizes.stem_moulding / 4),
        1.1 * sizes.scarf - head,
    )
    apron = make_stem(shell, face, end, stem, taken)
    host = stem_name(end)
    return apron and replace(apron, marks=_marks(shell, apron, lines)).needing(
        Need(host, sizes.skin / 2)
    )


def back_line(shell: PlankedShell, moulding: Moulding) -> Floats:
    """The inside of the backbone, in profile, from the bow: shape (n, 2)."""
    profile = largest(section_at(raw_mesh(shell.outside), 1, 0.0))
    pieces = shapely.get_parts(
        shapely.line_merge(largest(all_round(shell) - moulding.whole).boundary & profile)
    )
    line = shapely.get_coordinates(max(pieces, key=lambda piece: piece.length))
    return np.asarray(line[:: 1 if line[0, 0] < line[-1, 0] else -1])


def rabbet_table(shell: PlankedShell, backbone: Backbone, count: int = 40) -> Table:
    """Each line's place, the width there, and the angle between the planking and the side."""
    lines, turn = backbone.lines, np.array([shell.brief.aft, 1.0])
    along = lengths_along(lines.rabbet)
    rows = np.unique(
        np.searchsorted(along, np.linspace(0, along[-1], count)).clip(0, len(along) - 1)
    )
    rabbet, middle, bearding = (line[rows] for line in (lines.rabbet, lines.middle, lines.bearding))

    def nearest(line: Floats, points: Floats) -> Floats:
        links = shapely.shortest_line(LineString(line), shapely.points(points[:, ::2]))
        return np.asarray(shapely.get_coordinates(links)[::2])

    face, back = (
        nearest(backbone.moulding.face.line, rabbet),
        nearest(back_line(shell, backbone.moulding), bearding),
    )
    columns: dict[str, Measure | None] = {}
    for line in ("Face", "Rabbet", "Middle line", "Bearding", "Back"):
        columns |= {f"{line} x": "length", f"{line} z": "length"}
    columns |= {"Rabbet half-breadth": "length", "Half-siding": "length", "Bevel": "angle"}
    places = [
        each * turn for each in (face, rabbet[:, ::2], middle[:, ::2], bearding[:, ::2], back)
    ]
    bevels = np.degrees(np.arccos(shell.planking.rabbet.normals[rows, 1].clip(-1, 1)))
    figures = np.column_stack([*places, rabbet[:, 1], np.maximum(bearding, rabbet)[:, 1], bevels])
    return Table("Rabbet", columns, tuple(map(tuple, figures.tolist())))
