"""A keel that the table gives with no rabbet: the narrow part of her sections, below the tuck.

Skin and keel are faired apart, since no one sheet can turn in to a keel at one station and pass
over its heel to the next. So a rabbet is drawn for them, like a buttock at the keel's siding.
"""

from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from loftsman.geometry.reading.nodes import Node, points_of
from loftsman.geometry.reading.sections import KEEL_SIDE, WIDEST_KEEL, Section, carried_down
from loftsman.geometry.reading.table import NormalisedTable
from loftsman.geometry.reading.tracks import Track
from loftsman.offsets.model import Role

HEEL = 3.0  # how many times faster than before her bottom must rise, to be a sternpost


@dataclass(frozen=True)
class Keel:
    """That she has one, which ends at the section numbered `last`."""

    last: int


def is_tuck(table: NormalisedTable, sections: list[Section], track: Track) -> bool:
    """Whether a corner is where her bottom turns in to a keel."""
    breadths = [sections[place.section].outline[place.index, 0] for place in track.places]
    return track.is_hollow and bool(np.median(breadths) <= WIDEST_KEEL * table.beam)


def find_heel(table: NormalisedTable, sections: list[Section]) -> tuple[int, float] | None:
    """The last section with a keel under it, if the next stands clear above that keel.

    Also returns the log odds of that, from how flat her bottom is above it: a fine stern has
    narrow sections and a steep post too, but needs no keel to be faired.
    """
    for index in range(len(sections) - 2, 0, -1):
        before, here, after = (section.outline[0, 1] for section in sections[index - 1 : index + 2])
        top = _keel_top(table, sections[index])
        if top is None or min(top[1], after) - here < HEEL * max(table.tolerance, here - before):
            continue
        beyond = _keel_top(table, sections[index + 1])
        if after >= (top[1] + here) / 2 and (beyond is None or beyond[1] - after < top[1] - here):
            outward, upward = np.diff(sections[index].outline[1:], axis=0).T
            flare = np.arctan2(outward, upward).max()
            return index, float(flare - np.radians(45)) / np.radians(10)
    return None


def with_keel(
    table: NormalisedTable, sections: list[Section], last: int
) -> tuple[list[Section], list[Node]]:
    """The sections standing on a rabbet, from the `last` forward, and the bottom of the keel."""
    tops = {n: top for n, s in enumerate(sections[: last + 1]) if (top := _keel_top(table, s))}
    if not tops:
        return sections, []
    sides = [next(y for y in sections[n].outline[:, 0] if y > 0) for n in tops]
    siding, aftmost = float(np.median(sides)), max(tops)
    body: list[Section] = list(sections)
    keel: list[Node] = []
    for number in range(last, -1, -1):
        foot = sections[number].foot
        if foot is None or np.isnan(foot.z):
            continue
        if foot.source is None and number not in tops:  # nothing shows a keel here
            if keel:
                break
            continue
        # A keel that thickens toward the heel takes the rabbet out with it.
        own = foot.y if foot.y > 0 else min([siding, *(n.y for n in sections[number].inner[:1])])
        breadth = max(own, np.interp(number, [min(tops) - 1, aftmost], [siding, tops[aftmost][0]]))
        rabbet, inner = _rabbet(table, sections[number], float(breadth))
        if rabbet.z - foot.z > table.tolerance + rabbet.spread:
            body[number] = replace(sections[number], foot=rabbet, inner=inner)
            keel.insert(0, replace(foot, y=own))
        elif keel:
            break
    return (_with_fair_rabbet(sections, body), keel) if len(keel) > 1 else (sections, [])


def _with_fair_rabbet(sections: list[Section], body: list[Section]) -> list[Section]:
    """With no hump in the rabbet forward, where her sections have no corner to hold it to."""
    drawn = [n for n, (whole, cut) in enumerate(zip(sections, body, strict=True)) if whole != cut]
    feet = points_of([foot for n in drawn if (foot := body[n].foot)])
    x, _, z = feet[: feet[:, 2].argmin() + 1].T
    faired = list(body)
    for index, number in enumerate(drawn[1 : len(x) - 1], start=1):
        pairs = product(range(index), range(index + 1, len(x)))
        lowest = min(np.interp(x[index], x[[a, b]], z[[a, b]]) for a, b in pairs)
        whole = sections[number]
        if whole.outline[0, 1] < lowest < z[index]:
            foot = Node(whole.x, whole.breadth_at(lowest), float(lowest), (z[index] - lowest) / 4)
            inner = tuple(node for node in whole.inner if node.z > lowest)
            faired[number] = replace(whole, foot=foot, inner=inner)
    return faired


def _keel_top(table: NormalisedTable, section: Section) -> tuple[float, float] | None:
    """The (y, z) up to which a wide section is narrow and steep, if it is so at all."""
    foot = section.foot
    # A keel that is given only its height says nothing of its own side, if waterlines do.
    has_side = len(section.inner) > 1 and section.inner[1].y <= WIDEST_KEEL * table.beam
    is_guessed = foot is not None and (foot.source is None or (has_side and np.isnan(foot.y)))
    outline, widest = section.outline[int(is_guessed) :], WIDEST_KEEL * table.beam
    if len(outline) < 3 or outline[:, 0].max() <= 2 * widest:
        return None
    outward, upward = np.diff(outline, axis=0).T
    is_keel = (outward <= KEEL_SIDE * upward) & (outline[1:, 0] <= widest)
    count = int(is_keel.argmin())
    if not count or not outward[count:].max() > 0 or not outline[count, 0] > 0:
        return None
    return float(outline[count, 0]), float(outline[count, 1])


def _rabbet(
    table: NormalisedTable, section: Section, breadth: float
) -> tuple[Node, tuple[Node, ...]]:
    """Where the skin comes in to a half-breadth, and the section's points above that."""
    outline, nodes = section.outline, section.nodes
    first = int(np.argmax(outline[:, 0] > breadth + table.step + 1e-9))
    if first == 0:
        return nodes[0], section.inner
    (y, z), inner = outline[first - 1], tuple(n for n in section.inner if n in nodes[first:])
    run, spread = carried_down(outline[first:], breadth, outline[first, 1] - z)
    height = outline[first, 1] - run
    # A list of points usually has one in the corner itself.
    below = nodes[first - 1]
    is_loose = below.source is not None and table.points[below.source].line.role is Role.SKIN
    is_near = y >= breadth - table.step and height - z <= 3 * spread + table.tolerance
    if first > 1 and is_loose and is_near:
        return below, inner
    return Node(section.x, breadth, float(height), spread), inner
