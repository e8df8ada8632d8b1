"""Her profile, and the timber that stands inside each sharp end for the skin to land on."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely
from shapely import Geometry

from loftsman.builders.common.framing.faces import largest
from loftsman.builders.structure.pieces import (
    Piece,
    in_profile,
    polygon,
    sawn,
)
from loftsman.builders.structure.shell import Shell
from loftsman.core.arrays import Floats
from loftsman.core.figures import Table
from loftsman.core.units import Measure
from loftsman.geometry.closing import end_surface
from loftsman.geometry.meshes.mesh import Mesh
from loftsman.geometry.meshes.slices import section_at
from loftsman.geometry.nearest import nearest_points
from loftsman.geometry.polylines import extended, points_at

FOREFOOT = np.radians(28)  # the stem gives way to the kelson where her profile is flatter
STEPS = 400


@dataclass(frozen=True, eq=False)
class Profile:
    """A line in (x, z) down her bow, along her keel and up her stern, leaving out any transom.

    Its points are evenly spaced. The keel runs between those of index `heels`.
    """

    line: Floats
    heels: tuple[int, int]

    @property
    def keel(self) -> Floats:
        return self.line[self.heels[0] : self.heels[1] + 1]

    def end(self, end: int) -> Floats:
        """The stem (0) or sternpost (1) from its head down, clear of the corner at its heel."""
        line, heel = (self.line[::-1], STEPS - self.heels[1]) if end else (self.line, self.heels[0])
        return line[: max(heel - 1, 0)]


def profile_of(shell: Shell, mesh: Mesh, y: float) -> Profile | None:
    """That of a buttock through her outside or her inside. None if she is not so wide."""
    hull, margin = shell.hull, shell.sizes.skin
    ring = largest(section_at(mesh, 1, y)).exterior
    (low, _, bottom), (high, _, top) = hull.bounds + np.array([[-1], [1]]) * hull.length
    sheer = hull.sheer(np.linspace(0, 1, 201))[:, ::2] - [0, margin]
    ring -= polygon((low, sheer[0, 1]), *sheer, (high, sheer[-1, 1]), (high, top), (low, top))
    for end, far in ((0, low), (1, high)):
        if (face := end_surface(hull, end)) is not None:
            inboard = (shell.sizes.transom + margin) * np.hypot(1, face.rake) * (-1 if end else 1)
            edge = [(face.x(np.array([0, y, z])) + inboard, z) for z in (bottom, top)]
            ring -= polygon(*edge, *[(x + 4 * (far - x), z) for x, z in edge[::-1]])
    if ring.is_empty:
        return None
    longest = max(shapely.get_parts(shapely.line_merge(ring)), key=lambda piece: piece.length)
    line = points_at(shapely.get_coordinates(longest), np.linspace(0, 1, STEPS + 1))
    line = line[:: 1 if line[0, 0] < line[-1, 0] else -1]
    run, rise = np.diff(line, axis=0).T
    steep = np.flatnonzero(np.arctan2(np.abs(rise), run) > FOREFOOT)
    fore, aft = steep[steep < STEPS // 2], steep[steep >= STEPS // 2]
    # A stem is a stem right down to her bottom's end, however far it rakes.
    feet = [
        int(np.linalg.norm(line - foot[::2], axis=1).argmin()) for foot in hull.rabbet([0.0, 1.0])
    ]
    fore = np.append(fore, feet[:1] if feet[0] else [])
    aft = np.append(aft, [feet[1] - 1] if feet[1] < STEPS else [])
    return Profile(line, (int(fore.max(initial=-2)) + 2, int(aft.min(initial=STEPS + 1)) - 1))


def stem_name(end: int) -> str:
    return "Sternpost" if end else "Stem"


def all_round(shell: Shell) -> Geometry:
    (low, _, bottom), (high, _, top) = shell.hull.bounds
    return shapely.box(low, bottom, high, top).buffer(shell.sizes.size / 10, join_style="mitre")


def band(shell: Shell, line: Floats | None, depth: float) -> Geometry:
    """In profile: all her bottom and ends, to a depth past a line. With none, all of her."""
    everywhere = all_round(shell)
    if line is None:
        return everywhere
    line = extended(line, shell.sizes.size)
    above = line[:, 1].max() + shell.hull.length
    within = largest(polygon(*line, (line[-1, 0], above), (line[0, 0], above)))
    return everywhere - within.buffer(-depth, 4).simplify(shell.sizes.tolerance)


def about_the_end(shell: Shell, centre: Profile, end: int, reach: float) -> Geometry:
    """In profile: one end of her, to some way past its stem."""
    left, bottom, right, top = all_round(shell).bounds
    if end:
        return shapely.box(centre.line[centre.heels[1] :, 0].min() - reach, bottom, right, top)
    return shapely.box(left, bottom, centre.line[: centre.heels[0] + 1, 0].max() + reach, top)


@dataclass(frozen=True, eq=False)
class InnerStem:
    """It is bevelled to the skin as far in as the `bearding` line, which runs the whole length of
    her profile, or is None if she is nowhere so wide. It has so much wood `behind` that line, and a
    `foot` that runs on so far along whatever lies on her bottom.
    """

    name: str
    kind: str
    key: str
    siding: float
    bearding: Floats | None
    behind: float
    foot: float


def make_stem(
    shell: Shell, centre: Profile, end: int, stem: InnerStem, taken: Sequence[Piece]
) -> Piece | None:
    """Inside her bow (0) or her stern (1). None if there is no room for it."""
    line = stem.bearding
    moulding = 0.0 if line is None else float(np.linalg.norm(line[-end] - centre.line[-end]))
    outline = band(shell, line, stem.behind)
    outline &= about_the_end(shell, centre, end, moulding + stem.behind + stem.foot)
    stock, plane = shell.board(stem.siding), in_profile(stem.siding / 2)
    piece = sawn(stem.name, stem.kind, stock, stem.key, plane, outline, shell.room, taken)
    return None if piece.body.is_empty() else replace(piece, marks=() if line is None else (line,))


def stem_table(shell: Shell, centre: Profile, wanted: bool) -> tuple[Table, ...]:
    """The angle between each stem's side and its bevel, at places down its face."""
    rows: list[tuple[float | str, ...]] = []
    for end in ends_with_stems(shell) if wanted else ():
        if len(line := centre.end(end)) > 1:
            spots = points_at(line, np.linspace(0, 1, 7))
            normals = nearest_points(shell.hull.strakes, np.insert(spots, 1, 0.0, axis=1)).normals
            bevels = np.degrees(np.arccos(np.clip(normals[:, 1], -1, 1)))
            table = np.column_stack([spots * [shell.brief.aft, 1], bevels])
            rows += [(stem_name(end), *row) for row in table.tolist()]
    columns: dict[str, Measure | None] = {
        "Part": None,
        "Face x": "length",
        "Face z": "length",
        "Bevel": "angle",
    }
    return (Table("Stem bevels", columns, tuple(rows)),) if rows else ()


def ends_with_stems(shell: Shell) -> list[int]:
    return [end for end in (0, 1) if end_surface(shell.hull, end) is None]
