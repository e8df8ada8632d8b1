"""The backbone in profile: how deep it is moulded, and the scarfs that divide it into timbers.

The rabbet line is where the planking's outer face ends, the middle line is the rabbet's inner
corner, and the bearding line is where the planking has had its landing. Shapes are in (x, z), and
run on outside her.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from math import ceil

import numpy as np
import shapely
from shapely import Geometry, LineString, Polygon

from loftsman.builders.common.framing.faces import largest
from loftsman.builders.common.stock import LENGTHS
from loftsman.builders.moulds.shell import PlankedShell
from loftsman.builders.moulds.sizes import LANDING, PlankedSizes
from loftsman.builders.planks.sections import TOO_FINE
from loftsman.builders.structure.pieces import polygon
from loftsman.builders.structure.stem import Profile, all_round, band, profile_of
from loftsman.core.arrays import Floats, norms, unit_vectors
from loftsman.core.errors import InputError
from loftsman.geometry.closing import stem_ends
from loftsman.geometry.meshes.booleans import raw_mesh
from loftsman.geometry.nearest import nearest_points
from loftsman.geometry.patch import subdivide
from loftsman.geometry.polylines import extended, lengths_along, points_at, turns

SPARE_LANDING = 1.25  # over the least, for the chords and bevels
STEPS = 4
NIB = 0.2  # of a timber's depth, at each end of a scarf
CORNER = np.radians(25)  # a timber is not carried round a harder one
DEEP = 0.25  # of the deadwood's greatest depth: the horn timber starts where it has less


@dataclass(frozen=True, eq=False)
class Lines:
    """Each is (n, 3), on the starboard side."""

    rabbet: Floats
    middle: Floats
    bearding: Floats


@dataclass(frozen=True, eq=False)
class Timber:
    """Its `outline` reaches along her profile over a `span` of distances from the stem head."""

    name: str
    kind: str
    outline: Geometry
    span: tuple[float, float]


@dataclass(frozen=True, eq=False)
class Moulding:
    """`face` is her own profile, closed across the rabbet. The rabbeted timbers lie in `outer`,
    and they and any hog in `whole`.
    """

    face: Profile
    outer: Geometry
    whole: Geometry

    @cached_property
    def along(self) -> Floats:
        return lengths_along(self.face.line)

    def at(self, distances: Floats) -> tuple[Floats, Floats]:
        """Points on her face, and the way in from each. Both are (n, 2)."""
        reach = self.along[-1] / 100
        before, points, after = (
            points_at(self.face.line, (distances + step) / self.along[-1])
            for step in (-reach, 0, reach)
        )
        return points, unit_vectors(after - before)[:, ::-1] * [-1, 1]

    def depths(self, shape: Geometry, points: Floats) -> Floats:
        """How far in from points on her face a shape ends."""
        return np.asarray(shapely.distance(shapely.envelope(shape) - shape, shapely.points(points)))


def lines_of(shell: PlankedShell) -> Lines:
    """The bearding line is found in steps, since a garboard may be hollow."""
    rabbet, thickness = shell.planking.rabbet, shell.sizes.skin
    points, up = rabbet.points, rabbet.up
    for _ in range(STEPS):
        points = points + SPARE_LANDING * LANDING * thickness / STEPS * up
        feet = nearest_points(shell.planking.chart.sections.belts, points)
        normals = feet.normals
        points -= ((points - feet.points) * normals).sum(axis=1, keepdims=True) * normals
        up = unit_vectors(up - (up * normals).sum(axis=1, keepdims=True) * normals)
    middle = rabbet.points - thickness * rabbet.normals
    return Lines(rabbet.points, middle, points - thickness * normals)


def has_hog(shell: PlankedShell) -> bool:
    """Where the table gives the rabbet, the keel is all inside it and has a back rabbet instead."""
    return not shell.land if shell.brief.settings.hog is None else shell.brief.settings.hog


def mould(shell: PlankedShell, lines: Lines) -> Moulding:
    sizes, face = shell.sizes, profile_of(shell, raw_mesh(shell.outside), 0.0)
    if face is None:
        raise InputError(TOO_FINE)
    along, stems = lengths_along(face.line), stem_ends(shell.hull)
    # A stem runs down to the water at least, however flat it lies.
    wet = np.flatnonzero(face.line[:, 1] < (shell.hull.waterline or np.inf))
    last = len(along) - 1
    fore = int(np.clip(max(face.heels[0], wet.min(initial=last)), 1, 0.35 * last)) * (0 in stems)
    aft = (
        int(np.clip(min(face.heels[1], wet.max(initial=0)), 0.65 * last, last - 1))
        if 1 in stems
        else last
    )
    face = replace(face, heels=(fore, aft))
    # Each stem's moulding dies away along its scarf.
    shares = np.zeros(len(along))
    for end in stems:
        past = (along - along[face.heels[end]]) * (-1 if end else 1)
        shares = np.maximum(shares, (1 - past / (1.5 * sizes.scarf)).clip(0, 1))
    discs = shapely.buffer(shapely.points(face.line), shares * sizes.stem_moulding, quad_segs=6)
    swath = shapely.union_all(shapely.convex_hull(shapely.union(discs[1:], discs[:-1])))
    for end in stems:
        head = extended(face.line, sizes.size)[:: -1 if end else 1][:2]
        swath |= LineString(head).buffer(sizes.stem_moulding, 6)

    def rounded(shape: Geometry, radius: float) -> Geometry:
        inside = largest(all_round(shell) - shape).buffer(-radius, 8, join_style="mitre")
        return all_round(shell) - largest(inside).buffer(radius, 8).simplify(sizes.tolerance)

    face_only = band(shell, face.line, sizes.skin / 4)
    # A hog starts just under the planking's inner face, so the keel is left no feather there.
    under = [band(shell, line[:, ::2], -sizes.fit) for line in (lines.middle, lines.bearding)]
    outer = swath | face_only | (under[0] & under[1])
    whole = outer | shapely.union_all(
        [band(shell, line[:, ::2], sizes.skin / 3) for line in (lines.middle, lines.bearding)]
    )
    whole = rounded(whole | band(shell, face.line, sizes.moulding), sizes.moulding)
    outer = rounded(outer, sizes.skin)
    if not has_hog(shell):
        outer = rounded(outer | (whole & _between_the_heels(shell, face, 0.0)), sizes.skin)
    return Moulding(face, outer, whole | outer)


def _between_the_heels(shell: PlankedShell, face: Profile, clear: float) -> Geometry:
    """So far clear of the foot of each stem, and right out past an end that has none."""
    left, bottom, right, top = all_round(shell).bounds
    (fore, aft), stems = face.keel[[0, -1], 0], stem_ends(shell.hull)
    return shapely.box(
        fore + clear if 0 in stems else left, bottom, aft - clear if 1 in stems else right, top
    )


def ahead_of(shell: PlankedShell, cut: Floats) -> Geometry:
    """All that is forward of a cut, which runs from outside her to inside, and then plumb."""
    left, bottom, _, top = all_round(shell).buffer(shell.hull.length, 1).bounds
    return polygon((left, bottom), (cut[0, 0], bottom), *cut, (cut[-1, 0], top), (left, top))


def timbers_of(shell: PlankedShell, moulding: Moulding) -> list[Timber]:
    """From the bow: the rabbeted ones, and then the lengths of any hog."""
    sizes, along, stems = shell.sizes, moulding.along, stem_ends(shell.hull)
    start, stop = along[list(moulding.face.heels)]
    first = [start + sizes.scarf / 2] * (0 in stems)
    horn = None if 1 in stems else _horn(shell, moulding)
    last = [stop - sizes.scarf / 2] if 1 in stems else [horn] if horn else []
    ends = [*(first or [0.0]), *(last or [along[-1]])]
    joints = [*first, *_between(shell, _with_corners(moulding, ends, sizes)), *last]
    outlines = _divided(shell, moulding, moulding.outer, Polygon(), joints)
    names = [("Keel", "keel")] * len(outlines)
    names[0] = ("Stem", "stem") if first else names[0]
    names[-1] = (
        ("Sternpost", "stem")
        if 1 in stems
        else ("Horn timber", "horn-timber")
        if last
        else names[-1]
    )
    found = [*zip(names, outlines, pairwise([0.0, *joints, along[-1]]), strict=True)]
    if has_hog(shell):
        # Its scarfs are shifted from the keel's.
        splits = [
            at + 1.5 * sizes.scarf for at in _between(shell, [start, stop], 1.5 * sizes.scarf)
        ]
        keel = _between_the_heels(shell, moulding.face, sizes.scarf / 2)
        hogs = _divided(shell, moulding, moulding.whole, moulding.outer, splits)
        spans = pairwise([start, *splits, stop])
        found += [
            (("Hog", "hog"), each & keel, span) for each, span in zip(hogs, spans, strict=True)
        ]
    totals, done = Counter(name for (name, _), _, _ in found), Counter[str]()
    timbers = []
    for (name, kind), outline, (low, high) in found:
        done[name] += 1
        span = max(low - sizes.scarf / 2, 0.0), min(high + sizes.scarf / 2, along[-1])
        timbers.append(Timber(name + f" {done[name]}" * (totals[name] > 1), kind, outline, span))
    return timbers


def _horn(shell: PlankedShell, moulding: Moulding) -> float | None:
    """How far along her a horn timber starts: over the after end of her deadwood."""
    keel, line = shell.brief.hull.keel, moulding.face.line
    if keel is None:
        return None
    side = keel.grid(subdivide(keel.u_breaks, 12), [0.0, 1.0])
    drop = norms(side[:, 1] - side[:, 0])
    post = side[drop >= DEEP * drop.max(), 1][-1, ::2]
    at = float(moulding.along[norms(line - post).argmin()]) - shell.sizes.scarf / 2
    return (
        at
        if 0.55 < at / moulding.along[-1] < 1 - 1.5 * shell.sizes.scarf / moulding.along[-1]
        else None
    )


def _with_corners(moulding: Moulding, ends: Sequence[float], sizes: PlankedSizes) -> list[float]:
    """Two joints, and between them one just abaft each hard corner in her profile."""
    corners = shapely.get_coordinates(LineString(moulding.face.line).simplify(sizes.moulding / 2))
    hard = shapely.points(corners[1:-1][np.abs(turns(corners)) > CORNER])
    found = [ends[0]]
    for at in shapely.line_locate_point(LineString(moulding.face.line), hard) + sizes.scarf / 2:
        if found[-1] + 1.2 * sizes.scarf < at < ends[1] - 1.2 * sizes.scarf:
            found.append(float(at))
    return [*found, ends[1]]


def _between(shell: PlankedShell, joints: Sequence[float], spare: float = 0.0) -> list[float]:
    """All but the first and last of some joints, and more where a timber would be too long."""
    longest = 0.95 * LENGTHS[shell.sizes.imperial][-1] - shell.sizes.scarf - spare
    longest = max(longest, 3 * shell.sizes.scarf)
    runs = (np.linspace(a, b, 1 + ceil((b - a) / longest))[1:] for a, b in pairwise(joints))
    return np.concatenate(list(runs))[:-1].tolist()  # type: ignore[no-any-return]


def _divided(
    shell: PlankedShell,
    moulding: Moulding,
    shape: Geometry,
    under: Geometry,
    joints: Sequence[float],
) -> list[Geometry]:
    """What there is of a shape over another, cut at a nibbed scarf on each joint.

    The forward timber lies outside the after one, so that the water does not lift its end.
    """
    rest, pieces = shape - under, []
    for joint in joints:
        points, inward = moulding.at(joint + shell.sizes.scarf * np.linspace(0.5, -0.5, 9))
        high = moulding.depths(shape, points)
        low = moulding.depths(under, points) if under.area else 0 * high
        depths = low + (high - low) * np.linspace(NIB, 1 - NIB, 9)
        slope = points + depths[:, None] * inward
        ends = (
            points[[0, -1]]
            + np.array([-shell.sizes.skin, 1.2 * high[-1]])[:, None] * inward[[0, -1]]
        )
        ahead = ahead_of(shell, np.vstack([ends[0], slope, ends[1]]))
        pieces.append(rest & ahead)
        rest -= ahead
    return [*pieces, rest]
