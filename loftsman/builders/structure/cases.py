"""A case over a slot in her bottom: a box for the head of a fin, or a centreboard's trunk."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely
from manifold3d import Manifold

from loftsman.builders.structure.pieces import (
    Need,
    Passage,
    Piece,
    Work,
    in_profile,
    polygon,
    sawn,
    through,
)
from loftsman.builders.structure.shell import Shell
from loftsman.core.arrays import Floats
from loftsman.core.errors import InputError

POINTS = 33


@dataclass(frozen=True)
class Slot:
    """It runs from x = `start` to `stop`, is `half` wide each side, and its case ends at `top`."""

    start: float
    stop: float
    half: float
    top: float


def floor_line(shell: Shell, start: float, stop: float, half: float) -> Floats:
    """What a case would stand on, in (x, z): the kelson's top, or else the skin `half` out."""
    x = np.linspace(start, stop, POINTS)
    kelson = shell.sizes.kelson.thickness if shell.sizes.kelson else 0.0
    centre, beside = (
        np.array([shell.heights(shell.room, at, y)[0] for at in x]) for y in (0.0, half)
    )
    return np.column_stack([x, np.maximum(centre + kelson, beside)])


def bed_log_height(shell: Shell) -> float:
    """A model's case needs none."""
    return 0.0 if shell.sizes.is_model else shell.sizes.wood(1 / 20)


def open_above(shell: Shell, start: float, stop: float, half: float) -> Manifold:
    """Her inside, and the air above it over a narrow stretch."""
    level = min(shell.heights(shell.room, x, half)[1] for x in (start, stop, (start + stop) / 2))
    sky = shapely.box(start, level - shell.sizes.width / 2, stop, level + shell.sizes.size)
    return shell.room + through(sky, half)


def make_case(
    shell: Shell,
    name: str,
    kind: str,
    key: str,
    slot: Slot,
    taken: Sequence[Piece],
    *,
    capped: bool,
) -> Work:
    """Two sides with a post between them at each end, and a bed log along the foot of each."""
    sizes, kit = shell.sizes, key.partition(".")[0]
    post = max(sizes.wood(1 / 35), 2 * sizes.frame)
    start, stop, outer = slot.start - post, slot.stop + post, slot.half + sizes.frame
    log = sizes.wood(1 / 55) * bool(bed_log_height(shell))
    floor = floor_line(shell, start - post, stop + post, outer + log)
    if not np.isfinite(floor).all() or floor[:, 1].max() > slot.top - sizes.frame:
        raise InputError(
            f"{key}: she is too shallow or narrow there for the {name.lower()}. "
            f"Move the {kit} toward amidships, or shorten {kit}.root_chord."
        )
    within = open_above(shell, start - post, stop + post, outer + log)
    bottom = float(shell.hull.bounds[0, 2]) - sizes.width
    whole = shapely.box(start, bottom, stop, slot.top)
    side = sawn(
        f"{name} side",
        kind,
        shell.plate(),
        key,
        in_profile(outer),
        whole,
        within,
        taken,
        paired=True,
    )
    pieces = [replace(side, space=through(whole, outer))]
    for end, span in (("fore", (start, slot.start)), ("after", (slot.stop, stop))):
        outline = shapely.box(span[0], bottom, span[1], slot.top)
        stock, plane = shell.board(2 * slot.half), in_profile(slot.half)
        piece = sawn(f"{name} {end} post", kind, stock, key, plane, outline, within, taken)
        pieces.append(piece.needing(Need(side.name, post / 2)))
    if log:
        line = floor_line(shell, start, stop, outer + log)
        straight = np.polynomial.Polynomial.fit(line[:, 0], line[:, 1], 1)
        rise = (line[:, 1] - straight(line[:, 0])).max() + bed_log_height(shell)
        top = straight(np.array([stop, start])) + rise
        outline = polygon((start, bottom), (stop, bottom), (stop, top[0]), (start, top[1])) & whole
        piece = sawn(
            f"{name} bed log",
            kind,
            shell.board(log),
            key,
            in_profile(outer + log),
            outline,
            within,
            taken,
            paired=True,
        )
        pieces.append(piece.needing(Need(side.name, log / 2)))
    if capped:
        outline = shapely.box(start, -outer, stop, outer)
        plane = replace(in_profile(0.0), origin=(0.0, 0.0, slot.top), y=(0.0, 1.0, 0.0))
        cap = sawn(f"{name} cap", kind, shell.plate(), key, plane, outline, within, taken)
        pieces.append(cap.needing(Need(side.name, sizes.frame / 2)))
    cut = through(shapely.box(slot.start, bottom, slot.stop, slot.top), slot.half)
    return Work(tuple(pieces), passages=(Passage(cut, tuple(piece.name for piece in pieces)),))
