"""Whatever runs fore and aft along the skin: chine logs, inwales, rubbing strakes and fillets."""

from collections.abc import Iterable, Sequence

import numpy as np
import shapely
from manifold3d import Manifold

from loftsman.builders.common.framing.sizes import Scantling
from loftsman.builders.panels.pieces import (
    Need,
    Piece,
    Stock,
    Work,
    fitted,
    shaped,
    starboard,
)
from loftsman.builders.panels.seams import SITES, Seam
from loftsman.builders.panels.skin import Shell
from loftsman.core.arrays import Floats, unit_vectors
from loftsman.geometry.meshes.booleans import with_other_hand
from loftsman.geometry.plywood.bending import batten_surface, layer
from loftsman.geometry.polylines import lengths_along

PROUD = 0.05  # of its width: what a chine log stands past its corner, to be planed off
EPOXY = Stock("thickened epoxy", "bulk")


def batten(
    shell: Shell,
    name: str,
    kind: str,
    key: str,
    middle: Floats,
    across: Floats,
    size: Scantling,
    taken: Iterable[Piece],
    *,
    paired: bool = False,
    run_on: float | None = None,
    above: float = 0.0,
) -> Piece:
    """A length of timber bent along a line inside her, and bevelled to the skin.

    Its width lies `across` the line, and the skin is on the side of lesser depth. It runs on at
    each end until it meets something, or by `run_on`. `above` is spare width to be cut off.
    """
    half, reach = size.width / 2, 3 * size.width + 6 * shell.sizes.transom
    surface = batten_surface(middle, across, 2 * reach)
    past = reach if run_on is None else run_on
    outline = shapely.box(-past, -half, lengths_along(middle)[-1] + past, half + above)
    into_skin = size.thickness / 2 + shell.sizes.skin / 2
    tool = layer(surface, outline, -into_skin, size.thickness / 2, shell.sizes.tolerance)
    stock = Stock(shell.sizes.timber, "length", size.thickness, (size.width, size.thickness))
    return shaped(name, kind, stock, key, surface, tool, shell.room, taken, paired=paired)


def fillet(
    shell: Shell, name: str, tool: Manifold, taken: Sequence[Piece], *, paired: bool
) -> list[Piece]:
    """The angle inside a seam and the groove outside it, filled. There may be none to fill."""
    own = starboard(tool) if paired else tool
    body = fitted(own, shell.outside, [*shell.pieces, *taken], several=True)
    space = with_other_hand(tool) if paired else tool
    piece = Piece(name, "fillet", body, EPOXY, "panels.method", None, space, paired)
    return [] if body.is_empty() else [piece]


def make_stringers(shell: Shell, taken: Sequence[Piece]) -> Work:
    pieces: list[Piece] = []
    for number, seam in enumerate(shell.seams, start=1):
        count = f" {number}" if len(shell.seams) > 1 else ""
        if shell.sizes.chine is None:
            tool = _fillet_tool(shell, seam)
            pieces += fillet(shell, f"Chine fillet{count}", tool, [*taken, *pieces], paired=True)
        else:
            pieces.append(
                _chine_log(shell, f"Chine log{count}", seam, shell.sizes.chine, [*taken, *pieces])
            )
    if shell.sizes.inwale is not None:
        pieces.append(_inwale(shell, shell.sizes.inwale, [*taken, *pieces]))
    return Work(tuple(pieces))


def _chine_log(shell: Shell, name: str, seam: Seam, size: Scantling, taken: list[Piece]) -> Piece:
    """Flat against the panel above, and bevelled to the one below."""
    # Stock must reach past an obtuse corner to fill it, but never by over half its width.
    slopes = np.tan(np.clip(seam.turns, 0.01, np.pi / 2))
    past = np.minimum(size.thickness / slopes + PROUD * size.width, size.width / 2)
    hollow = past * np.tan(np.clip(-seam.turns, 0, np.pi / 4))
    middle = seam.corners(shell.sizes.skin) + (size.width / 2 - past)[:, None] * seam.up
    middle += (size.thickness / 2 - hollow)[:, None] * seam.inward
    key = "panels.frames.chine"
    log = batten(shell, name, "chine-log", key, middle, seam.up, size, taken, paired=True)
    landing = shell.sizes.landing(min(size.thickness, size.width / 2))
    return log.needing(Need(seam.lower.name, landing), Need(seam.upper.name, landing))


def _along_the_sheer(shell: Shell) -> tuple[Floats, Floats, Floats]:
    """Its points, and at each the ways up the side and square in from it. Each is (n, 3)."""
    hull = shell.hull
    outward = hull.strakes[-1].normals(SITES, 1.0)
    tangents = unit_vectors(hull.sheer(np.clip(SITES, 1e-4, 1 - 1e-4), 1))
    return hull.sheer(SITES), np.cross(tangents, outward), -outward


def _inwale(shell: Shell, size: Scantling, taken: list[Piece]) -> Piece:
    """Flat against the side, its top bevelled to the deck."""
    sheer, up, inward = _along_the_sheer(shell)
    deck = next(patch for patch in shell.hull.closures if patch.kind == "deck")
    top = deck.normals(np.clip(SITES, 0.03, 0.97), 0.0)
    rise = -(inward * top).sum(axis=1) / np.maximum((up * top).sum(axis=1), 0.3)
    depths = shell.sizes.skin + np.array([0.0, size.thickness])
    highest = np.outer(rise, depths).max(axis=1)
    middle = sheer + depths.mean() * inward + (highest - size.width / 2)[:, None] * up
    key = "panels.frames.inwale"
    piece = batten(
        shell, "Inwale", "inwale", key, middle, up, size, taken, paired=True, above=size.width
    )
    return piece.needing(Need(shell.side.name, shell.sizes.landing(size.width)))


def _fillet_tool(shell: Shell, seam: Seam) -> Manifold:
    """A strip square to the line that halves the seam's angle, from outside her to within."""
    sizes = shell.sizes
    across = unit_vectors(seam.up - seam.down)
    tangents = unit_vectors(np.gradient(seam.points, axis=0))
    half_turns = np.abs(seam.turns) / 2
    depths = np.maximum(sizes.fillet * np.sin(half_turns) * (seam.turns > 0), sizes.skin / 3)
    face = seam.corners(sizes.skin) + depths[:, None] * np.cross(tangents, across)
    reach = 3 * sizes.fillet + 2 * sizes.transom
    surface = batten_surface(face, across, 2 * reach)
    outline = shapely.box(-reach, -sizes.fillet, lengths_along(face)[-1] + reach, sizes.fillet)
    deepest = (depths + sizes.skin / np.maximum(np.cos(half_turns), 0.25)).max()
    return layer(surface, outline, -deepest - sizes.skin / 2, 0.0, sizes.tolerance)


def make_rubbing_strakes(shell: Shell, taken: Sequence[Piece]) -> Work:
    """Outside her, with their tops at the sheer."""
    size, sizes, side = shell.sizes.rubbing_strake, shell.sizes, shell.side
    if size is None:
        return Work()
    sheer, up, inward = _along_the_sheer(shell)
    middle = sheer - size.thickness / 2 * inward - size.width / 2 * up
    surface = batten_surface(middle, up, 4 * size.width)
    outline = shapely.box(0, -size.width / 2, lengths_along(middle)[-1], size.width / 2)
    tool = layer(
        surface, outline, -size.thickness / 2, (size.thickness + sizes.skin) / 2, sizes.tolerance
    )
    along = shapely.LineString(side.flat(sheer)).buffer(2 * size.width, 2)
    tool -= layer(side.surface, along, -sizes.skin / 2, 2 * sizes.skin, sizes.tolerance)
    stock = Stock(sizes.timber, "length", size.thickness, (size.width, size.thickness))
    key = "panels.rubbing_strake"
    piece = shaped(
        "Rubbing strake", "rubbing-strake", stock, key, surface, tool, None, taken, paired=True
    )
    return Work((piece.needing(Need(side.name, size.width / 2)),))
