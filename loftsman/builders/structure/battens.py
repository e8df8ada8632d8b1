"""Lengths of timber that are bent along her: inside the skin, and round her sheer."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import shapely
from manifold3d import Manifold

from loftsman.builders.common.framing.sizes import Scantling
from loftsman.builders.structure.pieces import (
    Piece,
    Stock,
    shaped,
)
from loftsman.builders.structure.shell import Shell
from loftsman.core.arrays import Floats, unit_vectors
from loftsman.geometry.plywood.bending import batten_surface, layer
from loftsman.geometry.polylines import lengths_along

SITES = np.linspace(0, 1, 161)


PROUD = 0.05  # of its width: what a chine log stands past its corner, to be planed off


@dataclass(frozen=True, eq=False)
class Corner:
    """The inside of a chine. At each of its (n, 3) `points`: the ways `up` the skin above it and
    `inward` from that, and the angle that the skin `turns` through.
    """

    points: Floats
    up: Floats
    inward: Floats
    turns: Floats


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
    spare: float | None = None,
) -> Piece:
    """A length of timber bent along a line inside her, and bevelled to the skin.

    Its width lies `across` the line, and the skin is on the side of lesser depth. It runs on at
    each end until it meets something, or by `run_on`. `above` is spare width to be cut off, and
    `spare` is spare thickness on the skin's side.
    """
    half, reach = size.width / 2, 3 * size.width + 6 * shell.sizes.transom
    surface = batten_surface(middle, across, 2 * reach)
    past = reach if run_on is None else run_on
    outline = shapely.box(-past, -half, lengths_along(middle)[-1] + past, half + above)
    into_skin = size.thickness / 2 + (shell.sizes.skin / 2 if spare is None else spare)
    tool = layer(surface, outline, -into_skin, size.thickness / 2, shell.sizes.tolerance)
    stock = Stock(shell.sizes.timber, "length", size.thickness, (size.width, size.thickness))
    return shaped(name, kind, stock, key, surface, tool, shell.room, taken, paired=paired)


def along_the_sheer(shell: Shell) -> tuple[Floats, Floats, Floats]:
    """Its points, and at each the ways up the side and square in from it. Each is (n, 3)."""
    hull = shell.hull
    outward = hull.strakes[-1].normals(SITES, 1.0)
    tangents = unit_vectors(hull.sheer(np.clip(SITES, 1e-4, 1 - 1e-4), 1))
    return hull.sheer(SITES), np.cross(tangents, outward), -outward


def chine_log(
    shell: Shell, name: str, key: str, corner: Corner, size: Scantling, taken: Iterable[Piece]
) -> Piece:
    """Flat against the skin above it, and bevelled to that below."""
    # Stock must reach past an obtuse corner to fill it, but never by over half its width.
    slopes = np.tan(np.clip(corner.turns, 0.01, np.pi / 2))
    past = np.minimum(size.thickness / slopes + PROUD * size.width, size.width / 2)
    hollow = past * np.tan(np.clip(-corner.turns, 0, np.pi / 4))
    middle = corner.points + (size.width / 2 - past)[:, None] * corner.up
    middle += (size.thickness / 2 - hollow)[:, None] * corner.inward
    return batten(shell, name, "chine-log", key, middle, corner.up, size, taken, paired=True)


def rubbing_strake(shell: Shell, size: Scantling, skin: Manifold, taken: Iterable[Piece]) -> Piece:
    """Outside her `skin`, with its top at the sheer."""
    sizes, (sheer, up, inward) = shell.sizes, along_the_sheer(shell)
    middle = sheer - size.thickness / 2 * inward - size.width / 2 * up
    surface = batten_surface(middle, up, 4 * size.width)
    outline = shapely.box(0, -size.width / 2, lengths_along(middle)[-1], size.width / 2)
    tool = layer(
        surface, outline, -size.thickness / 2, (size.thickness + sizes.skin) / 2, sizes.tolerance
    )
    stock = Stock(sizes.timber, "length", size.thickness, (size.width, size.thickness))
    name, key = "Rubbing strake", shell.brief.key("rubbing_strake")
    return shaped(
        name, "rubbing-strake", stock, key, surface, tool - skin, None, taken, paired=True
    )
