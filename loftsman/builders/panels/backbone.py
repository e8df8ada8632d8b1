"""What lies along her centreline inside the skin: kelson and stems, or else fillets."""

from dataclasses import dataclass, replace

import numpy as np
import shapely
from shapely import Geometry, LineString

from loftsman.builders.common.framing.faces import largest
from loftsman.builders.panels.pieces import (
    Need,
    Piece,
    Work,
    fitted,
    in_profile,
    polygon,
    sawn,
    through,
)
from loftsman.builders.panels.skin import Shell
from loftsman.builders.panels.stringers import batten, fillet
from loftsman.core.arrays import Floats, unit_vectors
from loftsman.core.figures import Figure, Table
from loftsman.core.units import Measure
from loftsman.geometry.closing import end_surface, has_flat_bottom
from loftsman.geometry.meshes.booleans import bounds_of, raw_mesh
from loftsman.geometry.meshes.mesh import Mesh
from loftsman.geometry.meshes.slices import section_at
from loftsman.geometry.nearest import nearest_points
from loftsman.geometry.polylines import extended, lengths_along, points_at

FOREFOOT = np.radians(28)  # the stem gives way to the kelson where her profile is flatter
BEHIND = 0.6  # of the siding: the wood behind the bevel, for the stringers to land on
FOOT = 1.5  # sidings by which the stem's foot runs on along the kelson
SCARF = 12  # depths: the furthest that an outer stem runs on past its heel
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


def with_outer_stems(shell: Shell) -> Shell:
    """The shell with its ends planed off to where the panels meet inside, and capped."""
    caps = [
        cap for end in _ends_with_stems(shell) if shell.sizes.stem and (cap := _cap(shell, end))
    ]
    pieces = [replace(piece, body=fitted(piece.body, None, caps)) for piece in shell.pieces]
    return replace(shell, room=fitted(shell.room, None, caps), pieces=(*pieces, *caps))


def _cap(shell: Shell, end: int) -> Piece | None:
    """None if the end is too shallow for one, or the stem too thin to be planed back for it."""
    sizes, outer = shell.sizes, profile_of(shell, raw_mesh(shell.outside), 0.0)
    inner, bearding = (profile_of(shell, shell.inside, y) for y in (0.0, sizes.stem / 2))
    if outer is None or inner is None or bearding is None or len(line := outer.end(end)) < 3:
        return None
    meeting, full = (
        shapely.distance(LineString(each.line), shapely.points(line)) for each in (inner, bearding)
    )
    depth = float(np.clip(np.median(meeting), 1.5 * sizes.skin, 4 * sizes.skin))
    depth = min(depth, float(np.median(full)) - sizes.skin)
    if not sizes.skin / 2 < depth < lengths_along(line)[-1] / 2:
        return None
    # Run on straight, it tapers to nothing in a round forefoot, as a scarf would.
    run_on = LineString(extended(line, SCARF * depth)).simplify(sizes.tolerance)
    space = through(run_on.buffer(depth, 4, cap_style="flat"), 2 * float(shell.hull.bounds[1, 1]))
    body = fitted(space, shell.outside, ())
    siding = sizes.wood_for(2 * float(bounds_of(body)[1, 1]))
    name, stock = f"Outer {_name(end).lower()}", shell.board(siding)
    return Piece(name, "cutwater", body, stock, "panels.frames.stem", in_profile(siding / 2), space)


def make_backbone(shell: Shell) -> Work:
    sizes, centre = shell.sizes, profile_of(shell, shell.inside, 0.0)
    if centre is None:
        return Work()
    pieces: list[Piece] = []
    if sizes.kelson is not None:
        keel = np.insert(centre.keel, 1, 0.0, axis=1)
        across = np.tile([0.0, 1.0, 0.0], (len(keel), 1))
        up = unit_vectors(np.cross(np.gradient(keel, axis=0), across))
        middle = keel + sizes.kelson.thickness / 2 * up
        kelson = batten(
            shell, "Kelson", "kelson", "panels.frames.kelson", middle, across, sizes.kelson, ()
        )
        landing = sizes.landing(min(sizes.kelson.thickness, sizes.kelson.width / 2))
        pieces.append(kelson.needing(Need(shell.panels[0].name, landing)))
    ends = _ends_with_stems(shell)
    stems = [stem for end in ends if sizes.stem and (stem := _stem(shell, centre, end, pieces))]
    pieces += stems

    unbacked = [_about_the_end(shell, centre, end, sizes.fillet) for end in ends if not sizes.stem]
    if sizes.kelson is None and not has_flat_bottom(shell.hull):
        unbacked.append(_all_round(shell))
    if unbacked:
        land = float(shell.hull.rabbet(np.linspace(0, 1, 101))[:, 1].max())
        land *= not has_flat_bottom(shell.hull)
        land = max(
            [land, *(float(s.poles[-end, :, 1].max()) for s in shell.hull.strakes for end in ends)]
        )
        band = _band(shell, land + sizes.fillet / 2, sizes.skin / 2) & shapely.union_all(unbacked)
        tool = through(band, land + sizes.fillet)
        pieces += fillet(shell, "Centreline fillet", tool, pieces, paired=False)
    figures = tuple(Figure(f"{stem.name} siding", sizes.stem, "length") for stem in stems)
    return Work(tuple(pieces), figures=figures, tables=_stem_table(shell, centre, bool(stems)))


def _ends_with_stems(shell: Shell) -> list[int]:
    return [end for end in (0, 1) if end_surface(shell.hull, end) is None]


def _name(end: int) -> str:
    return "Sternpost" if end else "Stem"


def _all_round(shell: Shell) -> Geometry:
    (low, _, bottom), (high, _, top) = shell.hull.bounds
    return shapely.box(low, bottom, high, top).buffer(shell.sizes.size / 10, join_style="mitre")


def _band(shell: Shell, half: float, depth: float) -> Geometry:
    """In profile: all her bottom and ends, to a depth past where her inside is so wide."""
    everywhere, profile = _all_round(shell), profile_of(shell, shell.inside, half)
    if profile is None:
        return everywhere
    line = extended(profile.line, shell.sizes.size)
    above = line[:, 1].max() + shell.hull.length
    within = largest(polygon(*line, (line[-1, 0], above), (line[0, 0], above)))
    return everywhere - within.buffer(-depth, 4).simplify(shell.sizes.tolerance)


def _about_the_end(shell: Shell, centre: Profile, end: int, reach: float) -> Geometry:
    """In profile: one end of her, to some way past its stem."""
    left, bottom, right, top = _all_round(shell).bounds
    if end:
        return shapely.box(centre.line[centre.heels[1] :, 0].min() - reach, bottom, right, top)
    return shapely.box(left, bottom, centre.line[: centre.heels[0] + 1, 0].max() + reach, top)


def _stem(shell: Shell, centre: Profile, end: int, taken: list[Piece]) -> Piece | None:
    """Bevelled until it is its full siding, with a foot that stands on the kelson."""
    siding, bearding = shell.sizes.stem, profile_of(shell, shell.inside, shell.sizes.stem / 2)
    head = centre.line[-end]
    moulding = 0.0 if bearding is None else float(np.linalg.norm(bearding.line[-end] - head))
    outline = _band(shell, siding / 2, BEHIND * siding)
    outline &= _about_the_end(shell, centre, end, moulding + (BEHIND + FOOT) * siding)
    stock, plane = shell.board(siding), in_profile(siding / 2)
    stem = sawn(_name(end), "stem", stock, "panels.frames.stem", plane, outline, shell.room, taken)
    if stem.body.is_empty():
        return None
    marks = () if bearding is None else (bearding.line,)
    return replace(stem, marks=marks).needing(
        Need(shell.side.name, shell.sizes.landing(siding / 2))
    )


def _stem_table(shell: Shell, centre: Profile, wanted: bool) -> tuple[Table, ...]:
    """The angle between each stem's side and its bevel, at places down its face."""
    rows: list[tuple[float | str, ...]] = []
    for end in _ends_with_stems(shell) if wanted else ():
        if len(line := centre.end(end)) > 1:
            spots = points_at(line, np.linspace(0, 1, 7))
            normals = nearest_points(shell.hull.strakes, np.insert(spots, 1, 0.0, axis=1)).normals
            bevels = np.degrees(np.arccos(np.clip(normals[:, 1], -1, 1)))
            table = np.column_stack([spots * [shell.brief.aft, 1], bevels])
            rows += [(_name(end), *row) for row in table.tolist()]
    columns: dict[str, Measure | None] = {
        "Part": None,
        "Face x": "length",
        "Face z": "length",
        "Bevel": "angle",
    }
    return (Table("Stem bevels", columns, tuple(rows)),) if rows else ()
