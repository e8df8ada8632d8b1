"""Whatever runs fore and aft along the skin: chine logs, inwales, rubbing strakes and fillets."""

from collections.abc import Sequence

import numpy as np
import shapely
from manifold3d import Manifold

from loftsman.builders.common.framing.sizes import Scantling
from loftsman.builders.panels.seams import Seam
from loftsman.builders.panels.skin import PlywoodShell
from loftsman.builders.structure.battens import (
    SITES,
    Corner,
    along_the_sheer,
    batten,
    chine_log,
    rubbing_strake,
)
from loftsman.builders.structure.pieces import (
    Need,
    Piece,
    Stock,
    Work,
    fitted,
    starboard,
)
from loftsman.core.arrays import unit_vectors
from loftsman.geometry.meshes.booleans import with_other_hand
from loftsman.geometry.plywood.bending import batten_surface, layer
from loftsman.geometry.polylines import lengths_along

EPOXY = Stock("thickened epoxy", "bulk")


def fillet(
    shell: PlywoodShell, name: str, tool: Manifold, taken: Sequence[Piece], *, paired: bool
) -> list[Piece]:
    """The angle inside a seam and the groove outside it, filled. There may be none to fill."""
    own = starboard(tool) if paired else tool
    body = fitted(own, shell.outside, [*shell.pieces, *taken], several=True)
    space = with_other_hand(tool) if paired else tool
    piece = Piece(name, "fillet", body, EPOXY, "panels.method", None, space, paired)
    return [] if body.is_empty() else [piece]


def make_stringers(shell: PlywoodShell, taken: Sequence[Piece]) -> Work:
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


def _chine_log(
    shell: PlywoodShell, name: str, seam: Seam, size: Scantling, taken: list[Piece]
) -> Piece:
    corner = Corner(seam.corners(shell.sizes.skin), seam.up, seam.inward, seam.turns)
    log = chine_log(shell, name, "panels.frames.chine", corner, size, taken)
    landing = shell.sizes.landing(min(size.thickness, size.width / 2))
    return log.needing(Need(seam.lower.name, landing), Need(seam.upper.name, landing))


def _inwale(shell: PlywoodShell, size: Scantling, taken: list[Piece]) -> Piece:
    """Flat against the side, its top bevelled to the deck."""
    sheer, up, inward = along_the_sheer(shell)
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


def _fillet_tool(shell: PlywoodShell, seam: Seam) -> Manifold:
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


def make_rubbing_strakes(shell: PlywoodShell, taken: Sequence[Piece]) -> Work:
    size, sizes, side = shell.sizes.rubbing_strake, shell.sizes, shell.side
    if size is None:
        return Work()
    along = shapely.LineString(side.flat(shell.hull.sheer(SITES))).buffer(2 * size.width, 2)
    skin = layer(side.surface, along, -sizes.skin / 2, 2 * sizes.skin, sizes.tolerance)
    return Work(
        (rubbing_strake(shell, size, skin, taken).needing(Need(side.name, size.width / 2)),)
    )
