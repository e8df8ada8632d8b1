"""The two faces of anything that stands across the boat: a frame, a bulkhead or a mould."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import Geometry, Polygon

from loftsman.builders.common.marking import polygons
from loftsman.builders.part import Frame
from loftsman.core.arrays import Floats
from loftsman.geometry.inside.inner_skin import InnerSkin

HAIR = 2e-6  # of her length: less than any tool will show


@dataclass(frozen=True, eq=False)
class FrameFace:
    """One face, at `x`. Its shapes are halves, in (y, z), and stop at the `sheer`.

    `section` is the inside of the skin, and `notched` what the notches leave of that.
    """

    x: float
    sheer: float
    section: Polygon
    notched: Polygon

    @property
    def head(self) -> float:
        """The half-breadth at the top, inside the inwale."""
        y, z = shapely.get_coordinates(self.notched).T
        return float(y[z >= z.max() - 1e-6 * np.ptp(z)].max())

    def is_stout(self, least: float) -> bool:
        """Whether the notches leave no neck narrower than this, nor a head."""
        core = with_mirror_image(self.notched).buffer(-least / 2)
        return 2 * self.head > least and len(polygons(core)) == 1

    def bearing(self, spacing: float) -> Floats:
        """Points in hull axes, all along those parts of the edge that the skin lies on.

        Shape (n, 3).
        """
        points = shapely.get_coordinates(shapely.segmentize(self.notched.exterior, spacing))
        hair = 1e-4 * spacing
        on_edge = shapely.dwithin(self.section.exterior, shapely.points(points), hair)
        on_edge &= (points[:, 0] > hair) & (points[:, 1] < self.sheer - hair)
        return np.asarray(np.insert(points[on_edge], 0, self.x, axis=1))


@dataclass(frozen=True, eq=False)
class FrameFaces:
    """The face on the station, and the other one."""

    station: FrameFace
    other: FrameFace

    @property
    def both(self) -> tuple[FrameFace, FrameFace]:
        return self.station, self.other

    @property
    def sense(self) -> float:
        """1 if the thickness lies toward high x, or else -1."""
        return 1.0 if self.other.x > self.station.x else -1.0

    @property
    def frame(self) -> Frame:
        return Frame((self.station.x, 0.0, 0.0), (0.0, self.sense, 0.0), (0.0, 0.0, 1.0))

    @property
    def placing(self) -> Floats:
        """As `blocks.bevelled` takes it. Shape (4, 3)."""
        frame, step = self.frame, (self.other.x - self.station.x, 0.0, 0.0)
        return np.array([frame.origin, frame.x, frame.y, step])


Notcher = Callable[[float, Polygon], Sequence[Polygon]]


def faces_at(
    inner: InnerSkin, x: float, thickness: float, notches: Notcher, *, to_smaller: bool
) -> FrameFaces | None:
    """None if there is no room there. `notches` gives those for an x and its half section.

    The thickness lies toward where the hull grows smaller, or else toward where it grows.
    """
    station = _face(inner, x, notches)
    if station is None:
        return None
    sections = {at: inner.section(at) for at in (x - thickness, x + thickness)}
    # The sheer is no guide: a frame may be taller toward the bow, yet be bevelled that way.
    below = shapely.box(
        *station.section.buffer(thickness).bounds[:3], min(map(inner.sheer_at, sections))
    )
    at = (min if to_smaller else max)(sections, key=lambda at: (sections[at] & below).area)
    other = _face(inner, at, notches, sections[at])
    return None if other is None else FrameFaces(station, other)


def _face(
    inner: InnerSkin, x: float, notches: Notcher, section: Polygon | None = None
) -> FrameFace | None:
    section = inner.section(x) if section is None else section
    if section.is_empty:
        return None
    sheer, hair = inner.sheer_at(x), HAIR * inner.hull.length
    notched = largest(without_slivers(section - shapely.union_all(notches(x, section)), hair))
    if notched.is_empty or notched.bounds[0] > hair:
        return None
    return FrameFace(x, sheer, section, notched)


def with_mirror_image(half: Geometry) -> Polygon:
    """A half shape and its mirror image."""
    right = shapely.transform(half, lambda points: np.where(abs(points) < [1e-7, 0], 0.0, points))
    return largest(right | shapely.transform(right, lambda points: points * [-1, 1]))


def largest(geometry: Geometry) -> Polygon:
    return max(polygons(geometry), key=lambda piece: piece.area, default=Polygon())


def without_slivers(shape: Geometry, hair: float) -> Geometry:
    return shape & shape.buffer(-hair, join_style="mitre").buffer(2 * hair, join_style="mitre")
