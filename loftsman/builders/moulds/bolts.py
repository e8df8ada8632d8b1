"""The bolts through her backbone: at its scarfs, up each stem, and down through the floors."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from shapely import LineString

from loftsman.builders.assembly.holes import COVER, spans
from loftsman.builders.moulds.backbone import BACKBONE, Backbone
from loftsman.builders.moulds.shell import PlankedShell
from loftsman.builders.structure.pieces import Hole, Piece
from loftsman.core.arrays import Floats
from loftsman.geometry.closing import stem_ends
from loftsman.geometry.meshes.booleans import bounds_of
from loftsman.geometry.meshes.contact import are_near
from loftsman.geometry.meshes.tools import Rod, on_centre_plane

IN_A_SCARF = 4  # the least (Herreshoff)
APART = 3.0  # diameters, between any two
BREAKS_OUT = 5.0  # diameters by which the wood on one side of a bolt may be shorter
LET_IN = 1.5  # diameters
UP_A_STEM = 3.0  # mouldings between bolts
_BOLTED = (*BACKBONE, "deadwood", "sternpost", "floor", "transom-knee")


def make_bolts(
    shell: PlankedShell, backbone: Backbone, pieces: Sequence[Piece], others: Sequence[Hole]
) -> list[Hole]:
    """Each goes through whatever timbers lie on its line. One that would not have wood all round
    it, or would strike anything else, is moved a little; failing that, it is left out.
    """
    sizes, moulding = shell.sizes, backbone.moulding
    if sizes.is_model or (sizes.planking.is_glued and not shell.decked):
        return []
    solid = [piece for piece in pieces if piece.role == "boat"]
    holes = list(others)

    def drive(noun: str, diameter: float, lines: Iterable[tuple[Floats, Floats]]) -> None:
        count = 1 + sum(hole.name.startswith(noun) for hole in holes)
        for start, end in lines:
            if hole := _through(f"{noun} {count}", diameter, start, end, solid, holes):
                holes.append(hole)
                return

    def square_to_her(at: float) -> Iterator[tuple[Floats, Floats]]:
        points, inward = moulding.at(at + sizes.bolt * np.array([0, 2, -2, 4, -4, 6, -6]))
        for point, way, depth in zip(
            points, inward, moulding.depths(moulding.whole, points), strict=True
        ):
            reach = depth + sizes.stem_moulding + 2 * sizes.floor.width
            yield (
                on_centre_plane(point - sizes.size / 3 * way),
                on_centre_plane(point + reach * way),
            )

    for first, second in pairwise(backbone.timbers):
        if second.span[0] > first.span[0]:
            for share in (np.arange(IN_A_SCARF) + 0.5) / IN_A_SCARF:
                drive("Scarf bolt", sizes.bolt, square_to_her(second.span[0] + share * sizes.scarf))
    for floor in (piece for piece in solid if piece.kind == "floor" and not piece.paired):
        (fore, _, _), (aft, _, top) = bounds_of(floor.body)
        x, bottom = (fore + aft) / 2, float(shell.brief.hull.bare.bounds[0, 2])
        line = np.array([x, 0, bottom - sizes.skin]), np.array([x, 0, top + sizes.skin])
        drive("Floor bolt", sizes.floor_bolt, [line])
    for end in stem_ends(shell.hull):
        ends = moulding.along[[-end, moulding.face.heels[end]]]
        count = max(2, round(np.ptp(ends) / (UP_A_STEM * max(sizes.stem_moulding, 6 * sizes.skin))))
        for share in (np.arange(count) + 0.5) / count:
            drive("Stem bolt", sizes.bolt, square_to_her(ends[0] + share * (ends[1] - ends[0])))
    for knee in (piece for piece in solid if piece.kind == "transom-knee"):
        fore, aft = bounds_of(knee.body)[:, 0]
        for share in (0.3, 0.6):
            x = fore + (aft - fore) * (share if knee.name == "Transom knee" else 1 - share)
            drive(
                "Knee bolt",
                sizes.bolt,
                square_to_her(
                    float(
                        np.interp(
                            x, np.maximum.accumulate(moulding.face.line[:, 0]), moulding.along
                        )
                    )
                ),
            )
    return holes[len(others) :]


@dataclass(frozen=True, eq=False)
class _Met:
    """A piece on a bolt's line: how far along it starts and stops, and the wood all round."""

    piece: Piece
    start: float
    stop: float
    wood: Floats


def _through(
    name: str,
    diameter: float,
    start: Floats,
    end: Floats,
    pieces: Sequence[Piece],
    holes: Sequence[Hole],
) -> Hole | None:
    """It ends at the first air. Over the ballast, its head is let into the keel."""
    line, rod = LineString([start[::2], end[::2]]), Rod(start, end, diameter / 2)
    if any(line.dwithin(LineString([h.start[::2], h.end[::2]]), APART * diameter) for h in holes):
        return None
    within, met = Rod(start, end, COVER * diameter).manifold(8), []
    for piece in (piece for piece in pieces if are_near(piece.body, within)):
        wood, limits = spans(piece.whole, rod, COVER * diameter)
        if wood.any():
            met.append(_Met(piece, float(np.nanmin(limits)), float(np.nanmax(limits)), wood))
    is_let_in = any(each.piece.cast for each in met)
    met = sorted((each for each in met if not each.piece.cast), key=lambda each: each.start)
    reached = np.maximum.accumulate([each.stop for each in met])
    gaps = (n for n in range(1, len(met)) if met[n].start > reached[n - 1] + 2 * diameter)
    met = met[: next(gaps, None)]
    if len(met) < 2 or any(each.piece.kind not in _BOLTED for each in met):
        return None
    first, last = met[0].start + (LET_IN if is_let_in else -1) * diameter, reached[len(met) - 1]
    held = [
        each for each in met if each.wood.min() > diameter / 10 and each.stop > first + diameter
    ]
    is_sound = np.ptp(np.sum([each.wood for each in met], axis=0)) < BREAKS_OUT * diameter
    if not is_sound or len(held) < 2 or held[-1] is not met[-1] or last > rod.length - diameter:
        return None
    ends = start + np.outer([first, last + diameter], rod.axes[2])
    return Hole(name, "bolt", diameter, ends[0], ends[1], tuple(each.piece.name for each in held))
