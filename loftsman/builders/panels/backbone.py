"""What lies along her centreline inside the skin: kelson and stems, or else fillets."""

from dataclasses import replace

import numpy as np
import shapely
from shapely import LineString

from loftsman.builders.panels.skin import PlywoodShell
from loftsman.builders.panels.stringers import fillet
from loftsman.builders.structure.battens import batten
from loftsman.builders.structure.pieces import (
    Need,
    Piece,
    Work,
    fitted,
    in_profile,
    through,
)
from loftsman.builders.structure.stem import (
    InnerStem,
    Profile,
    about_the_end,
    all_round,
    band,
    ends_with_stems,
    make_stem,
    profile_of,
    stem_name,
    stem_table,
)
from loftsman.core.arrays import Floats, unit_vectors
from loftsman.core.figures import Figure
from loftsman.geometry.closing import has_flat_bottom
from loftsman.geometry.meshes.booleans import bounds_of, raw_mesh
from loftsman.geometry.polylines import extended, lengths_along

BEHIND = 0.6  # of the siding: the wood behind the bevel, for the stringers to land on
FOOT = 1.5  # sidings by which the stem's foot runs on along the kelson
SCARF = 12  # depths: the furthest that an outer stem runs on past its heel


def with_outer_stems(shell: PlywoodShell) -> PlywoodShell:
    """The shell with its ends planed off to where the panels meet inside, and capped."""
    caps = [cap for end in ends_with_stems(shell) if shell.sizes.stem and (cap := _cap(shell, end))]
    pieces = [replace(piece, body=fitted(piece.body, None, caps)) for piece in shell.pieces]
    return replace(shell, room=fitted(shell.room, None, caps), pieces=(*pieces, *caps))


def _cap(shell: PlywoodShell, end: int) -> Piece | None:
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
    name, stock = f"Outer {stem_name(end).lower()}", shell.board(siding)
    return Piece(name, "cutwater", body, stock, "panels.frames.stem", in_profile(siding / 2), space)


def make_backbone(shell: PlywoodShell) -> Work:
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
    ends = ends_with_stems(shell)
    stems = [stem for end in ends if sizes.stem and (stem := _stem(shell, centre, end, pieces))]
    pieces += stems

    unbacked = [about_the_end(shell, centre, end, sizes.fillet) for end in ends if not sizes.stem]
    if sizes.kelson is None and not has_flat_bottom(shell.hull):
        unbacked.append(all_round(shell))
    if unbacked:
        land = float(shell.hull.rabbet(np.linspace(0, 1, 101))[:, 1].max())
        land *= not has_flat_bottom(shell.hull)
        land = max(
            [land, *(float(s.poles[-end, :, 1].max()) for s in shell.hull.strakes for end in ends)]
        )
        bearding = _bearding_line(shell, land + sizes.fillet / 2)
        outline = band(shell, bearding, sizes.skin / 2) & shapely.union_all(unbacked)
        tool = through(outline, land + sizes.fillet)
        pieces += fillet(shell, "Centreline fillet", tool, pieces, paired=False)
    figures = tuple(Figure(f"{stem.name} siding", sizes.stem, "length") for stem in stems)
    return Work(tuple(pieces), figures=figures, tables=stem_table(shell, centre, bool(stems)))


def _bearding_line(shell: PlywoodShell, half: float) -> Floats | None:
    """In profile, where her inside is so wide."""
    profile = profile_of(shell, shell.inside, half)
    return None if profile is None else profile.line


def _stem(shell: PlywoodShell, centre: Profile, end: int, taken: list[Piece]) -> Piece | None:
    siding, key = shell.sizes.stem, "panels.frames.stem"
    bearding = _bearding_line(shell, siding / 2)
    wanted = InnerStem(
        stem_name(end), "stem", key, siding, bearding, BEHIND * siding, FOOT * siding
    )
    stem = make_stem(shell, centre, end, wanted, taken)
    return stem and stem.needing(Need(shell.side.name, shell.sizes.landing(siding / 2)))
