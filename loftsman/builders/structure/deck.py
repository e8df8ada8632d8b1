"""What carries a deck and edges it: beams, carlins, coamings and a hatch."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from loftsman.builders.common.framing.faces import largest
from loftsman.builders.common.framing.sizes import Scantling
from loftsman.builders.structure.openings import POINTS, Opening, shafts
from loftsman.builders.structure.pieces import (
    Need,
    Piece,
    Stock,
    Work,
    athwart,
    blunted,
    polygon,
    sawn,
    shaped,
)
from loftsman.builders.structure.shell import Shell
from loftsman.geometry.meshes.extrusion import prism
from loftsman.geometry.meshes.slices import Plane, section_by
from loftsman.geometry.plywood.bending import batten_surface, layer, sheet_surface
from loftsman.geometry.polylines import lengths_along


def make_carlins(shell: Shell, openings: Sequence[Opening], taken: Sequence[Piece]) -> Work:
    """One down each side of an opening."""
    sizes, pieces = shell.sizes, list[Piece]()
    depth = min(sizes.batten.width, 0.7 * sizes.width)
    size = Scantling(sizes.wood(depth / sizes.size), sizes.batten.thickness)
    for opening in openings:
        edge = opening.edge
        tangents = np.gradient(edge[:, :2], axis=0)
        outward = tangents[:, ::-1] * [-1, 1] / np.linalg.norm(tangents, axis=1, keepdims=True)
        middle = edge + np.column_stack(
            [size.thickness / 2 * outward, 0 * edge[:, 2] - size.width / 2]
        )
        surface = batten_surface(middle, np.tile([0.0, 0.0, 1.0], (POINTS, 1)), 4 * sizes.width, 8)
        housed = 1.2 * sizes.frame
        outline = shapely.box(
            -housed, -size.width / 2, lengths_along(middle)[-1] + housed, size.width
        )
        tool = layer(surface, outline, -size.thickness / 2, size.thickness / 2, sizes.tolerance)
        stock = Stock(sizes.timber, "length", size.thickness, (size.width, size.thickness))
        name = f"{opening.kind.capitalize()} carlin"
        carlin = shaped(
            name, "carlin", stock, opening.key, surface, tool, shell.room, taken, paired=True
        )
        pieces.append(carlin.needing(Need("Deck", sizes.landing(size.thickness))))
    return Work(tuple(piece for piece in pieces if not piece.body.is_empty()))


def make_beams(
    shell: Shell,
    planes: Sequence[Plane],
    stock: Stock,
    kind: str,
    key: str,
    openings: Sequence[Opening],
    taken: Sequence[Piece],
) -> Work:
    """One on each plane where there is room. Beside an opening it is a pair of half beams."""
    sizes, pieces = shell.sizes, list[Piece]()
    for plane in planes:
        section = largest(section_by(shell.inside, plane))
        if section.is_empty:
            continue
        x, (left, _, right, top) = plane.origin[0], section.bounds
        y = np.linspace(left, right, POINTS)[1:-1]
        crown = np.array([shell.heights(shell.outside, x, at)[1] for at in y])
        known = np.isfinite(crown)
        camber = np.polynomial.Polynomial.fit(y[known], crown[known], 2)
        y = np.linspace(left - sizes.width, right + sizes.width, POINTS)
        outline = polygon(
            *np.column_stack([y, camber(y) - sizes.width]),
            (y[-1], top + sizes.width),
            (y[0], top + sizes.width),
        )
        middle = x + plane.normal[0] * stock.thickness / 2
        half = any(each.ends[0] < middle < each.ends[1] for each in openings)
        name = f"{'Half' if half else 'Deck'} beam"
        name += f" {1 + sum(piece.name.startswith(name) for piece in pieces)}"
        tool = prism(plane, outline, 0.0, stock.thickness)
        if half:
            # Whatever is inboard of the carlin's outer face goes, and the beam butts on that.
            tool -= shafts(shell, openings, sizes.batten.thickness / 2)
        beam = shaped(
            name,
            kind,
            stock,
            key,
            plane,
            tool,
            shell.room,
            [*taken, *pieces],
            paired=half,
            several=not half,
        )
        if not beam.body.is_empty() and not (beam := blunted(beam, sizes)).body.is_empty():
            pieces.append(beam)
    return Work(tuple(pieces))


def hatch_cover(shell: Shell, opening: Opening, taken: Sequence[Piece]) -> list[Piece]:
    """A piece as thick as the deck, that laps the hatch all round."""
    sizes = shell.sizes
    lap = sizes.batten.thickness
    (start, stop), half = opening.ends, float(opening.edge[0, 1]) + lap
    x, y = np.meshgrid(np.linspace(start - lap, stop + lap, 21), np.linspace(-half, half, 11))
    z = [
        shell.heights(shell.outside, *place)[1] for place in zip(x.ravel(), y.ravel(), strict=True)
    ]
    points = np.column_stack([x.ravel(), y.ravel(), z])
    grid = points.reshape(*x.shape, 3)
    along = lengths_along(grid[5])[None] + 0 * x
    across = np.array(
        [lengths_along(column) - lengths_along(column)[5] for column in grid.swapaxes(0, 1)]
    ).T
    flat = np.column_stack([along.ravel(), -across.ravel()])
    under = sheet_surface(flat, points, sizes.width, sizes.tolerance)
    surface = under.offset(1.5 * sizes.deck)
    outline = shapely.MultiPoint(flat).envelope
    tool = layer(surface, outline, -sizes.deck / 2, sizes.deck / 2, sizes.tolerance)
    stock = shell.plate(sizes.deck)
    cover = shaped("Hatch cover", "hatch", stock, opening.key, surface, tool, None, taken)
    return [replace(cover, moves=True).needing(Need("Deck", lap / 2, "bearing"))]


def make_coamings(shell: Shell, openings: Sequence[Opening], taken: Sequence[Piece]) -> Work:
    """Strips as thick as the deck round the inside of a cockpit, standing above the deck."""
    sizes, pieces = shell.sizes, list[Piece]()
    stock, thickness = shell.plate(sizes.deck), sizes.deck
    rise, drop = sizes.wood(1 / 35) + thickness, min(sizes.batten.width, 0.7 * sizes.width)
    for opening in (opening for opening in openings if opening.kind == "cockpit"):
        edge, key = opening.edge, opening.key
        ends = []
        for name, index, way in (("Fore coaming", 0, 1.0), ("After coaming", -1, -1.0)):
            x, side, _ = edge[index]
            y = np.linspace(-side, side, POINTS)
            z = np.array([shell.heights(shell.outside, x, at)[1] for at in y])
            outline = polygon(
                *np.column_stack([y, z - drop]), *np.column_stack([y, z + rise])[::-1]
            )
            ends.append(
                sawn(
                    name,
                    "coaming",
                    stock,
                    key,
                    athwart(x, way),
                    outline,
                    shafts(shell, [opening]),
                    taken,
                )
            )
        tangents = np.gradient(edge[:, :2], axis=0)
        inboard = tangents[:, ::-1] * [1, -1] / np.linalg.norm(tangents, axis=1, keepdims=True)
        line = np.column_stack(
            [edge[:, :2] + thickness / 2 * inboard, np.full(POINTS, edge[:, 2].mean())]
        )
        reach = 2 * (np.ptp(edge[:, 2]) + rise + drop)
        surface = batten_surface(line, np.tile([0.0, 0.0, 1.0], (POINTS, 1)), reach, 8)
        along, up = lengths_along(line), edge[:, 2] - line[:, 2]
        along[[0, -1]] += thickness / 2, -thickness / 2
        outline = polygon(
            *np.column_stack([along, up - drop]), *np.column_stack([along, up + rise])[::-1]
        )
        tool = layer(surface, outline, -thickness / 2, thickness / 2, sizes.tolerance)
        side = shaped(
            "Side coaming", "coaming", stock, key, surface, tool, None, [*taken, *ends], paired=True
        )
        pieces += [*ends, side.needing(Need("Cockpit carlin", drop / 3))]
    return Work(tuple(piece for piece in pieces if not piece.body.is_empty()))
