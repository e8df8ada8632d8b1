"""Her skin as pieces: planks and their butt blocks, strips, or layers of veneer."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import shapely
from manifold3d import Manifold
from shapely import Geometry, Polygon

from loftsman.builders.common.framing.faces import largest
from loftsman.builders.common.marking import polygons
from loftsman.builders.planks.butts import SPARE, Run, shift_butts
from loftsman.builders.planks.chart import Chart, Faces, chart_of, lattice
from loftsman.builders.planks.laps import lap_lines, lapped_space, lapped_strakes
from loftsman.builders.planks.lining import line_off
from loftsman.builders.planks.sections import Rabbet, rabbet_of, sections_of
from loftsman.builders.planks.skin import SCARF, Skin
from loftsman.builders.planks.spiling import bent_board, middle_of, spile
from loftsman.builders.planks.strakes import Strake, edges_of, flush_space, flush_strakes
from loftsman.builders.structure.pieces import (
    Need,
    Piece,
    Stock,
    Work,
    board_plane,
    fitted,
    starboard,
    without_crumbs,
)
from loftsman.builders.structure.shell import Shell
from loftsman.core.arrays import Floats, norms
from loftsman.core.units import Units
from loftsman.geometry.hull import Hull
from loftsman.geometry.meshes.booleans import raw_mesh, with_other_hand
from loftsman.geometry.meshes.extrusion import GRID
from loftsman.geometry.patch import Patch
from loftsman.geometry.plywood.bending import layer, unbend
from loftsman.rules.scantlings.schedule import Size

KIT = "planks"
FEATHER = 0.02  # of the thickness: what is left at the tip of a scarf
LEAST_BLOCK = 0.4  # of a whole one
BLOCK_LAP = 0.5  # thicknesses by which a butt block laps each neighbouring strake


@dataclass(frozen=True, eq=False)
class Plank:
    """One length of a strake, over its own `outline` on the chart. `scarfs` are places."""

    name: str
    strake: Strake
    outline: Polygon
    scarfs: tuple[float, ...]


@dataclass(frozen=True, eq=False)
class Butt:
    """Where two planks of a strake meet end to end."""

    planks: tuple[Plank, Plank]
    place: float


@dataclass(frozen=True, eq=False)
class Planking:
    """`space` is all that lies outside its inner face, on both sides."""

    skin: Skin
    rabbet: Rabbet
    chart: Chart
    strakes: tuple[Strake, ...]
    space: Manifold

    def seams(self) -> Iterator[tuple[int, Floats, Floats]]:
        """Each strake's number, and the outer and inner corners of its upper edge: each (n, 3)."""
        for strake in self.strakes:
            row = strake.number + 1
            for start, stop in self.chart.runs(row):
                yield strake.number, *strake.plain.at(self.chart.along(row, start, stop))


def plank_her(
    hull: Hull, belts: tuple[Patch, ...], half: Callable[[Floats], Floats], skin: Skin
) -> Planking:
    """`half` gives half the backbone's breadth outside, at any x."""
    rabbet = rabbet_of(hull, belts, half)
    sections = sections_of(hull, belts, rabbet, half)
    lining = line_off(sections, skin)
    chart = chart_of(sections, lining, lap_lines(sections, lining, skin), rabbet, skin)
    strakes = lapped_strakes(chart, skin) if skin.is_lapped else flush_strakes(chart, skin)
    space = lapped_space(strakes) if skin.is_lapped else flush_space(chart, strakes)
    return Planking(skin, rabbet, chart, tuple(strakes), with_other_hand(starboard(space)))


@dataclass(frozen=True, eq=False)
class Hung:
    """The planks that are cut from her strakes, and the piece that each is."""

    planks: tuple[Plank, ...]
    pieces: tuple[Piece, ...]
    butts: tuple[Butt, ...] = ()


def hang_planks(planking: Planking, bays: Floats, ends: Manifold, units: Units) -> Hung:
    """`bays` are as `shift_butts` takes them. `ends` is all above her deck or abaft a transom."""
    skin = planking.skin

    def body(faces: Faces, outline: Geometry) -> Manifold:
        solid = starboard(faces.solid(outline)) - ends
        return without_crumbs(solid.as_original().simplify(skin.tolerance / 10), several=False)

    if skin.settings.style == "cold-moulded":
        return Hung((), tuple(_veneers(planking, body)))
    if skin.is_spiled:
        runs = shift_butts(planking.strakes, bays, skin, units)
    else:
        runs = [
            Run(each, piece, ()) for each in planking.strakes for piece in polygons(each.outline)
        ]
    planks: list[Plank] = []
    pieces: list[Piece] = []
    butts = []
    for run, names in zip(runs, _names(runs, skin), strict=True):
        lengths = _lengths(run, 0.0 if skin.is_butted else SCARF * skin.thickness)
        scarfs = () if skin.is_butted else tuple(place for _, place in run.joints)
        made = [
            Plank(name, run.strake, outline, scarfs[max(n - 1, 0) : n + 1])
            for n, (name, (_, outline)) in enumerate(zip(names, lengths, strict=True))
        ]
        for plank, (faces, outline) in zip(made, lengths, strict=True):
            if not (solid := body(faces, outline)).is_empty():
                planks.append(plank)
                pieces.append(_piece(plank, solid, skin, units))
        butts += [Butt(pair, at) for pair, (_, at) in zip(pairwise(made), run.joints, strict=True)]
    return Hung(tuple(planks), tuple(_of_one_stock(pieces)), tuple(butts) * skin.is_butted)


def _names(runs: Sequence[Run], skin: Skin) -> Iterator[list[str]]:
    """Strakes count from the keel, and the planks of each from the bow."""
    numbers = sorted({run.strake.number for run in runs})
    totals = Counter(run.strake.number for run in runs for _ in range(len(run.joints) + 1))
    done: Counter[int] = Counter()
    noun, digits = "Plank" if skin.is_spiled else "Strip", len(str(len(numbers)))
    for run in runs:
        number, count = run.strake.number, len(run.joints) + 1
        name = f"{noun} {numbers.index(number) + 1:0{digits}}"
        yield [name + f".{done[number] + n + 1}" * (totals[number] > 1) for n in range(count)]
        done[number] += count


def _lengths(run: Run, scarf: float) -> list[tuple[Faces, Polygon]]:
    """The faces and outline of each plank. A scarf's outer feather trails aft."""
    left, bottom, right, top = run.outline.bounds
    stops = [left - 1, *(place for _, place in run.joints), right + 1]
    faces = run.strake.faces.with_columns(
        np.add.outer(stops[1:-1], [-scarf / 2, scarf / 2]).ravel()
    )
    found = []
    for start, stop in pairwise(stops):
        outline = largest(
            run.outline & shapely.box(start - scarf / 2, bottom, stop + scarf / 2, top)
        )
        depths = [
            np.interp(faces.columns, [at - scarf / 2, at + scarf / 2], [1 - FEATHER, FEATHER], 1, 0)
            for at in (start, stop)
        ]
        found.append((faces.between(*depths) if scarf else faces, outline))
    return found


def _piece(plank: Plank, body: Manifold, skin: Skin, units: Units) -> Piece:
    """Its stock is as thick as the skin, or thicker if it must be hollowed to fit."""
    points = raw_mesh(body).vertices
    points = points[:: 1 + len(points) // 1500]
    spiling = spile(plank.strake, plank.outline, skin)

    def sold(size: float, least: float) -> float:
        return least if size <= least + 1.01 * skin.fit else Size(size).stock(units)

    if skin.is_spiled:
        middle = middle_of(plank.strake, plank.outline) if any(plank.strake.laps) else None
        surface, spine = bent_board(spiling, points, middle, skin.tolerance / 4)
        flat = unbend(surface, points)
        depth = float(np.abs(flat[:, 2]).max())
        # A flat plank's end may stray a hair from a fair board, and is the better for losing that.
        if middle is not None and skin.fit / 2 < depth - skin.thickness / 2 < 3 * skin.fit:
            depth = (skin.thickness + skin.fit) / 2
            board = shapely.MultiPoint(flat[:, :2]).convex_hull.buffer(skin.thickness, 1)
            body = fitted(body, layer(surface, board, -depth, depth, skin.tolerance / 2), ())
        thickness = sold(2 * depth, skin.thickness)
        long = max(skin.board[0], float(np.ptp(flat[:, 0])) * (1 + SPARE / 2))
        stock = Stock(skin.wood, "sheet" if skin.is_plywood else "board", thickness, long=long)
    else:
        surface, spine = spiling.strip, None
        _, width, thickness = np.ptp(unbend(surface, points), axis=0).tolist()
        section = sold(width, skin.strip), sold(thickness, skin.thickness)
        stock = Stock(skin.wood, "length", section[1], section, bends=0.0)
    key = "planks.strakes" if skin.is_spiled else "planks.width"
    return Piece(
        plank.name,
        "plank",
        body,
        stock,
        key,
        surface,
        paired=True,
        kit=KIT,
        scribed=False,
        spine=spine,
    )


def _of_one_stock(pieces: Sequence[Piece]) -> list[Piece]:
    """Strips are all ripped alike."""
    section = tuple(map(max, zip(*(piece.stock.section for piece in pieces), strict=True)))
    return [replace(each, stock=replace(each.stock, section=section)) for each in pieces]


def _veneers(planking: Planking, body: Callable[[Faces, Geometry], Manifold]) -> Iterator[Piece]:
    """From the inside out."""
    skin, count = planking.skin, planking.skin.settings.layers
    outline = shapely.union_all([strake.outline for strake in planking.strakes], grid_size=GRID)
    stock = Stock(skin.wood, "bulk", skin.thickness / count)
    for number in range(1, count + 1):
        faces = planking.chart.flush.between(1 - number / count, 1 - (number - 1) / count)
        yield Piece(
            f"Veneer layer {number}",
            "plank",
            body(faces, outline),
            stock,
            "planks.layers",
            paired=True,
            kit=KIT,
        )


def butt_blocks(
    shell: Shell, planking: Planking, butts: Sequence[Butt], spacing: float, taken: Sequence[Piece]
) -> Work:
    """Each is as thick as the planking, and stops short of the frames to let water by."""
    thickness, pieces = planking.skin.thickness, list[Piece]()
    faces = planking.chart.flush.between(0.9, 2.0)
    for butt in butts:
        plank = butt.planks[0]
        ((low, high),) = edges_of(plank.strake.outline, np.array([butt.place]))
        ends = faces.at(lattice(np.array([butt.place]), np.array([low, high])))[0][0]
        lap = BLOCK_LAP * thickness * (high - low) / float(norms(ends[1] - ends[0]))
        half = min(0.36 * spacing, 8 * thickness)
        box = shapely.box(butt.place - half, low - lap, butt.place + half, high + lap)
        tool = faces.solid(largest(box & planking.chart.region))
        body = fitted(starboard(tool), shell.room, [*taken, *pieces])
        name = plank.name.replace("Plank", "Butt block")
        if body.volume() < LEAST_BLOCK * tool.volume():  # the backbone is behind it
            continue
        plane, depth = board_plane(raw_mesh(body).vertices, np.array([1.0, 0.0, 0.0]))
        stock = shell.board(shell.sizes.wood_for(depth))
        block = Piece(
            name,
            "butt-block",
            body,
            stock,
            "planks.joint",
            plane,
            with_other_hand(tool),
            True,
            kit=KIT,
            scribed=False,
        )
        pieces.append(block.needing(*(Need(each.name, thickness / 4) for each in butt.planks)))
    return Work(tuple(pieces))
